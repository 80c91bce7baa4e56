//! Common subexpressions. Of two constraints that give a value to one expression, the second need only say that the
//! two values are equal. A predicate that is stated twice is the case where both values are `true`.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::domains::{Bounds, Domains};
use super::literal::{Guard, Lit};
use super::reader::{Form, Reader};
use super::row::Row;
use super::{Pass, Simplifier};
use crate::model::{Arithmetic, Bool, Comparison, Constraint, Control, Extreme, Int, Predicate, Variable};
use crate::sets::Sorting;

#[derive(Default)]
pub struct Subexpressions {
    /// By the hash of an expression: a constraint that had it when it was last visited.
    known: FxHashMap<u64, u32>,
    /// Buffers for the two expressions that are compared.
    own: Expression,
    other: Expression,
}

impl Subexpressions {
    pub fn with_capacity(constraints: usize) -> Self {
        Self { known: FxHashMap::with_capacity_and_hasher(constraints, FxBuildHasher), ..Self::default() }
    }
}

/// An expression in a form that does not depend on how it is spelt.
#[derive(Default, PartialEq, Eq, Hash)]
struct Expression {
    operator: Operator,
    /// Variables with their weights, or literals, in ascending order.
    operands: Vec<(Variable, i64)>,
}

#[derive(Default, PartialEq, Eq, Hash)]
enum Operator {
    #[default]
    Or,
    SumIs(i64),
    SumAtMost(i64),
    BoolToInt(Bool),
    Arithmetic(Arithmetic, [Int; 2]),
    Abs(Int),
    /// With the extreme of the constant items.
    Extremum(Extreme, Option<i64>),
    IntElement(Int, Arc<[Int]>),
    BoolElement(Int, Arc<[Bool]>),
    Test(Predicate),
}

#[derive(PartialEq, Eq)]
enum Value {
    Truth(Lit),
    Number(Int),
}

impl Simplifier<'_> {
    /// The reader holds the constraint, in this `form`.
    pub(super) fn share_subexpression(&mut self, number: usize, form: Form) {
        let Subexpressions { known, own, other } = &mut self.subexpressions;
        let Some(constraint) = self.model.constraint(number) else { return };
        let Some(value) = own.read((form, constraint), &mut self.reader, &self.domains) else { return };
        let holder = known.entry(FxBuildHasher.hash_one(&*own)).or_insert(number as u32);
        if *holder == number as u32 {
            return;
        }
        // The holder may have changed or gone since it was entered.
        let earlier = self.model.constraint(*holder as usize).and_then(|earlier| {
            let form = self.reader.read(earlier, &self.domains, &mut self.steps);
            other.read((form, earlier), &mut self.reader, &self.domains).filter(|_| own == other)
        });
        match (earlier, value) {
            (Some(earlier), value) if earlier == value => self.remove(number, Pass::Subexpressions),
            (Some(Value::Truth(a)), Value::Truth(b)) => self.replace(number, a.equals(b), Pass::Subexpressions),
            (Some(Value::Number(a)), Value::Number(b)) => {
                let equality = Constraint::Test(Predicate::Compare(a, Comparison::Eq, b), Control::Holds);
                self.replace(number, equality, Pass::Subexpressions);
            }
            _ => *holder = number as u32,
        }
    }
}

impl Expression {
    /// Becomes the expression of the constraint that `reader` holds. Returns the value that the constraint gives it.
    fn read(
        &mut self,
        (form, constraint): (Form, &Constraint),
        reader: &mut Reader,
        domains: &Domains,
    ) -> Option<Value> {
        self.operands.clear();
        match form {
            Form::Row => self.read_row(&mut reader.row, domains).map(Value::Truth),
            // Subsumption finds the plain clauses that are stated twice. A gate with one input is an equivalence, and
            // could be replaced by itself again and again.
            Form::Disjunction if reader.disjunction.is_gate() && reader.disjunction.lits.len() > 1 => {
                let operand = |lit: &Lit| Some((Variable::Bool(lit.id()?), lit.is_positive().into()));
                for lit in &reader.disjunction.lits {
                    self.operands.push(operand(lit)?);
                }
                self.operator = Operator::Or;
                Some(Value::Truth(reader.disjunction.guard.holds))
            }
            Form::Disjunction => None,
            Form::Other => self.read_function(constraint, domains),
        }
    }

    fn read_row(&mut self, row: &mut Row, domains: &Domains) -> Option<Lit> {
        row.orient();
        let (mut truth, mut is_equation, mut bound) = (row.guard.truth()?, row.is_equation, row.bound);
        match row.terms[..] {
            // `a != b` gives `a` the value `not b`, so that all negations of `a` become one.
            [(a @ Variable::Bool(_), 1), (Variable::Bool(b), -1)]
                if is_equation && bound == 0 && truth == Lit::FALSE =>
            {
                self.operator = Operator::Or;
                self.operands.push((a, 1));
                return Some(Lit::new(b, false));
            }
            // At the ends of a domain, an equality is a bound.
            [(variable, _)] if row.truth_within(domains.bounds(variable)).is_none() => {
                let Bounds { low, high } = domains.bounds(variable);
                if is_equation && bound == high {
                    (truth, is_equation, bound) = (!truth, false, high - 1);
                }
                is_equation &= bound != low;
                if !is_equation {
                    bound = domains.value_at_or_below(variable, bound);
                }
            }
            [] => return None,
            _ => {}
        }
        self.operator = if is_equation { Operator::SumIs(bound) } else { Operator::SumAtMost(bound) };
        self.operands.extend_from_slice(&row.terms);
        Some(truth)
    }

    fn read_function(&mut self, constraint: &Constraint, domains: &Domains) -> Option<Value> {
        let number = |result: &Int| Value::Number(domains.int(*result));
        let (operator, value) = match constraint {
            Constraint::Test(predicate, control) => {
                let truth = Guard::of(*control, domains).truth()?;
                (Operator::Test(predicate.clone()), Value::Truth(truth))
            }
            Constraint::BoolToInt(flag, result) => (Operator::BoolToInt(*flag), number(result)),
            Constraint::Arithmetic { operator, left, right, result } => {
                let is_swapped = *operator == Arithmetic::Times && left.variable() > right.variable();
                let operands = if is_swapped { [*right, *left] } else { [*left, *right] };
                (Operator::Arithmetic(*operator, operands), number(result))
            }
            Constraint::Abs { value, result } => (Operator::Abs(*value), number(result)),
            Constraint::Extremum { extreme, items, result } => {
                self.operands.extend(items.iter().filter_map(Int::variable).map(|variable| (variable, 1)));
                self.operands.order_by_key(|operand| operand.0);
                let constants = items.iter().filter_map(|item| if let Int::Const(c) = item { Some(*c) } else { None });
                let constant = if *extreme == Extreme::Max { constants.max() } else { constants.min() };
                (Operator::Extremum(*extreme, constant), number(result))
            }
            Constraint::IntElement { index, items, result } => {
                (Operator::IntElement(*index, items.clone()), number(result))
            }
            Constraint::BoolElement { index, items, result } => {
                (Operator::BoolElement(*index, items.clone()), Value::Truth(domains.lit(*result)))
            }
            _ => return None,
        };
        self.operator = operator;
        Some(value)
    }
}
