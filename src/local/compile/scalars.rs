//! Predicates, equations, arithmetic and `element` on integers and Booleans.

use std::sync::Arc;

use super::{Compiler, Scalar};
use crate::local::network::{Function, Term};
use crate::model::{Arithmetic, Comparison, Control, Int, Predicate};

/// A weighted sum, and how it compares with 0.
type Linear = (Vec<(i64, Scalar)>, Comparison);

fn as_linear(predicate: &Predicate) -> Option<Linear> {
    let (int, flag) = (|int: &Int| Scalar::Int(*int), Scalar::Bool);
    Some(match predicate {
        Predicate::Compare(left, comparison, right) => (vec![(1, int(left)), (-1, int(right))], *comparison),
        Predicate::BoolCompare(left, Comparison::Ne, right) => {
            (vec![(1, flag(*left)), (1, flag(*right)), (-1, int(&Int::Const(1)))], Comparison::Eq)
        }
        Predicate::BoolCompare(left, comparison, right) => (vec![(1, flag(*left)), (-1, flag(*right))], *comparison),
        Predicate::Linear { weights, terms, comparison, total } => {
            (weights.iter().copied().zip(terms.iter().map(int)).chain([(-1, int(total))]).collect(), *comparison)
        }
        Predicate::BoolLinear { weights, terms, comparison, total } => {
            let terms = terms.iter().copied().map(flag);
            (weights.iter().copied().zip(terms).chain([(-1, int(total))]).collect(), *comparison)
        }
        _ => return None,
    })
}

impl Compiler<'_> {
    pub(super) fn test(&mut self, predicate: &Predicate, control: Control) {
        let truth = match as_linear(predicate) {
            Some((parts, Comparison::Eq)) if control == Control::Holds => return self.equation(parts),
            Some((parts, comparison)) => {
                let terms = self.weighted(&parts);
                self.compare_with_zero(&terms, comparison)
            }
            None => self.truth(predicate),
        };
        match control {
            Control::Holds => self.net.require_true(truth),
            Control::Iff(flag) => self.bind(Scalar::Bool(flag), truth),
            Control::If(flag) if self.is_pending(Scalar::Bool(flag)) => self.bind(Scalar::Bool(flag), truth),
            Control::If(flag) => {
                let flag = self.bool(flag);
                self.require_implication(flag, truth);
            }
            Control::OnlyIf(flag) => {
                let flag = self.bool(flag);
                self.require_implication(truth, flag);
            }
        }
    }

    pub(super) fn require_implication(&mut self, premise: Term, conclusion: Term) {
        self.net.require(&[premise, conclusion.negated()], i64::MIN, 0);
    }

    fn weighted(&mut self, parts: &[(i64, Scalar)]) -> Vec<Term> {
        let weigh = |&(weight, scalar): &(i64, Scalar)| {
            let term = self.term(scalar);
            self.net.affine(term, weight, 0)
        };
        parts.iter().map(weigh).collect()
    }

    pub(super) fn compare_with_zero(&mut self, terms: &[Term], comparison: Comparison) -> Term {
        match comparison {
            Comparison::Eq => self.net.within(terms, 0, 0),
            Comparison::Ne => self.net.within(terms, 0, 0).complement(),
            Comparison::Le => self.net.within(terms, i64::MIN, 0),
            Comparison::Lt => self.net.within(terms, i64::MIN, -1),
        }
    }

    /// The sum of `parts` is 0.
    fn equation(&mut self, mut parts: Vec<(i64, Scalar)>) {
        let unknown = parts.iter().position(|&(weight, scalar)| matches!(weight, 1 | -1) && self.is_pending(scalar));
        let unknown = unknown.map(|place| parts.remove(place));
        let terms = self.weighted(&parts);
        let Some((weight, result)) = unknown else { return self.net.require(&terms, 0, 0) };
        let rest = self.net.sum(&terms);
        self.bind(result, if weight == 1 { rest.negated() } else { rest });
    }

    /// Of a predicate that is not linear.
    fn truth(&mut self, predicate: &Predicate) -> Term {
        match predicate {
            Predicate::Clause { positive, negative } => {
                let mut flags = self.bools(positive);
                flags.extend(self.bools(negative).into_iter().map(Term::complement));
                self.net.any(&flags)
            }
            Predicate::All(flags) => {
                let flags = self.bools(flags);
                self.net.all(&flags)
            }
            Predicate::Odd(flags) => {
                let flags = self.bools(flags);
                let count = self.net.sum(&flags);
                self.net.function(Function::Mod, &[count, Term::constant(2)], (0, 1))
            }
            Predicate::Member(element, set) => {
                let element = self.int(*element);
                self.contains(set, element)
            }
            Predicate::SetCompare(left, relation, right) => self.compare_sets(left, *relation, right),
            Predicate::Compare(..)
            | Predicate::BoolCompare(..)
            | Predicate::Linear { .. }
            | Predicate::BoolLinear { .. } => unreachable!("these are linear"),
        }
    }

    pub(super) fn arithmetic(&mut self, operator: Arithmetic, left: Int, right: Int) -> Term {
        let (left, right) = (self.int(left), self.int(right));
        let [(least, most), (low, high)] =
            [left, right].map(|term| self.net.bounds(term)).map(|(a, b)| (i128::from(a), i128::from(b)));
        let reach = most.max(-least);
        let (function, bounds) = match operator {
            Arithmetic::Times => return self.net.times(left, right),
            Arithmetic::Pow => return self.net.power(left, right),
            Arithmetic::Div if low > 0 => {
                (Function::Div, ((least / low).min(least / high), (most / low).max(most / high)))
            }
            Arithmetic::Div => (Function::Div, (-reach, reach)),
            Arithmetic::Mod => {
                let largest = (high.max(-low) - 1).max(0);
                (Function::Mod, (least.clamp(-largest, 0), most.clamp(0, largest)))
            }
        };
        let is_undefined = self.net.equals(right, 0);
        self.net.require_true(is_undefined.complement());
        self.net.function(function, &[left, right], bounds)
    }

    pub(super) fn int_element(&mut self, index: Int, items: &Arc<[Int]>) -> Term {
        let place = self.place(index, 1);
        let table = *self.tables.entry(items.as_ptr() as usize).or_insert_with(|| {
            let constant = |item: &Int| if let Int::Const(value) = item { Some(*value) } else { None };
            items.iter().map(constant).collect::<Option<Arc<[i64]>>>().map(|entries| self.net.table(entries))
        });
        if let Some(table) = table {
            return self.net.lookup(place, table);
        }
        // Only the items that the index can reach are translated, as a row is often picked from a large matrix.
        let (least, most) = self.net.bounds(place);
        let [start, end] = [least, most + 1].map(|end| end.clamp(0, items.len() as i64) as usize);
        let (place, items) = (self.net.affine(place, 1, -(start as i128)), self.ints(&items[start..end]));
        self.net.element(place, &items)
    }
}
