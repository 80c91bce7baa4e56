//! Each predicate as a sum that must have one of some values.
//!
//! A clause is a sum of at least 1. So `x + y <= 1` and `not x \/ not y` give the same nogoods.

use super::{Reader, Term};
use crate::model::{Bool, Comparison, Control, Int, Predicate, Variable};
use crate::presolve::dominance::network::Form;
use crate::sets::RangeSet;

/// `constant + Σ weight * variable`, compared with zero.
pub(super) struct Inequality {
    pub terms: Vec<(i64, Variable)>,
    constant: i64,
    pub comparison: Comparison,
}

impl Inequality {
    pub fn of(predicate: &Predicate) -> Option<Self> {
        match predicate {
            Predicate::Compare(left, comparison, right) => Self::new(&[1], &[*left], *comparison, right),
            Predicate::BoolCompare(left, Comparison::Ne, right) => {
                Self::new(&[1, 1], &[*left, *right], Comparison::Eq, &Int::Const(1))
            }
            Predicate::BoolCompare(left, comparison, right) => Self::new(&[1], &[*left], *comparison, right),
            Predicate::Linear { weights, terms, comparison, total } => Self::new(weights, terms, *comparison, total),
            Predicate::BoolLinear { weights, terms, comparison, total } => {
                Self::new(weights, terms, *comparison, total)
            }
            Predicate::Clause { positive, negative } => {
                let weights: Vec<i64> = positive.iter().map(|_| -1).chain(negative.iter().map(|_| 1)).collect();
                let terms = [&positive[..], negative].concat();
                Self::new(&weights, &terms, Comparison::Lt, &Int::Const(negative.len() as i64))
            }
            Predicate::All(terms) => {
                Self::new(&vec![-1; terms.len()], terms, Comparison::Le, &Int::Const(-(terms.len() as i64)))
            }
            _ => None,
        }
    }

    fn new(weights: &[i64], terms: &[impl Term], comparison: Comparison, total: &impl Term) -> Option<Self> {
        let mut inequality = Self { terms: Vec::new(), constant: 0, comparison };
        weights.iter().zip(terms).try_for_each(|(&weight, term)| inequality.add(weight, term))?;
        inequality.add(-1, total)?;
        if comparison == Comparison::Lt {
            (inequality.constant, inequality.comparison) = (inequality.constant.checked_add(1)?, Comparison::Le);
        }
        Some(inequality)
    }

    fn add(&mut self, weight: i64, term: &impl Term) -> Option<()> {
        self.terms.extend(term.variable().map(|variable| (weight, variable)));
        self.constant = self.constant.checked_add(weight.checked_mul(term.constant().unwrap_or(0))?)?;
        Some(())
    }

    fn allowed(&self) -> RangeSet {
        match self.comparison {
            Comparison::Eq => RangeSet::interval(0, 0),
            Comparison::Ne => RangeSet::interval(0, 0).complement(),
            Comparison::Le | Comparison::Lt => RangeSet::interval(i64::MIN, 0),
        }
    }
}

impl Reader<'_> {
    pub(super) fn test(&mut self, predicate: &Predicate, control: Control) -> Option<()> {
        if control == Control::Holds
            && let Some(equation) = Inequality::of(predicate)
            && let Some(&(weight, result)) = equation.terms.iter().find(|term| self.is_result(term.1))
        {
            let rest = self.sum_without(&equation, Some(result))?;
            let value = self.network.affine(-weight, &rest, 0)?;
            return self.define(result, value);
        }
        let (sum, allowed) = self.condition(predicate)?;
        let flag = match control {
            Control::Holds | Control::Iff(Bool::Const(true)) => return self.network.restrict(&sum, &allowed).map(drop),
            Control::Iff(Bool::Const(false)) => return self.network.restrict(&sum, &allowed.complement()).map(drop),
            Control::Iff(flag) | Control::If(flag) | Control::OnlyIf(flag) => flag,
        };
        let truth = self.network.indicator(&sum, &allowed)?;
        match control {
            Control::If(_) => self.term(&flag).and_then(|flag| self.require_at_most(&flag, &truth)),
            Control::OnlyIf(_) => self.term(&flag).and_then(|flag| self.require_at_most(&truth, &flag)),
            _ => self.equate(&flag, truth),
        }
    }

    fn condition(&mut self, predicate: &Predicate) -> Option<(Form, RangeSet)> {
        match predicate {
            Predicate::Odd(terms) => {
                let count = self.terms(terms).and_then(|terms| self.network.total(&terms))?;
                Some((self.network.parity(&count)?, RangeSet::interval(1, 1)))
            }
            Predicate::Member(element, set) => self.membership(element, set),
            Predicate::SetCompare(left, relation, right) => self.set_comparison(left, *relation, right),
            _ => {
                let inequality = Inequality::of(predicate)?;
                Some((self.sum_without(&inequality, None)?, inequality.allowed()))
            }
        }
    }

    pub(super) fn sum_without(&mut self, inequality: &Inequality, left_out: Option<Variable>) -> Option<Form> {
        let mut terms = vec![(1, Form::constant(inequality.constant)?)];
        for &(weight, variable) in inequality.terms.iter().filter(|term| Some(term.1) != left_out) {
            terms.push((weight, self.variable(variable)?));
        }
        self.network.sum(terms.iter().map(|(weight, form)| (*weight, form)))
    }
}
