//! The way back from the variables of a presolved model to those of the original.
//!
//! A pass records a [`Definition`] for each variable that it takes out. They are applied to each solution, last first.

use std::sync::Arc;

use crate::model::{
    Arithmetic, Assignment, Bool, BoolId, Constraint, Extreme, Int, IntId, Model, Set, SetId, SetOperator, Variable,
};
use crate::sets::RangeSet;

/// How to compute the variables that presolve took out.
#[derive(Clone, Default)]
pub struct Eliminated {
    definitions: Vec<Definition>,
    /// How many integers, Booleans and sets the original has. Presolve appends its own.
    counts: [usize; 3],
}

#[derive(Clone)]
pub(super) enum Definition {
    Constant {
        result: SetId,
        value: Arc<RangeSet>,
    },
    Operation {
        result: SetId,
        operator: SetOperator,
        left: Set,
        right: Set,
    },
    Size {
        result: IntId,
        set: SetId,
    },
    Truth {
        result: BoolId,
        test: Constraint,
    },
    ZeroOne {
        result: IntId,
        flag: Bool,
    },
    /// Of two integers or two Booleans.
    Copy {
        result: Variable,
        source: Variable,
    },
    Sum {
        result: IntId,
        terms: Box<[(Variable, i64)]>,
        constant: i64,
    },
    /// By an arithmetic function or an element constraint that cannot fail.
    Function {
        result: Variable,
        constraint: Constraint,
    },
    /// True exactly when one of the clauses would otherwise be false. A literal is a variable with the value that makes
    /// it true, and `None` ends a clause.
    Resolved {
        result: BoolId,
        clauses: Box<[Option<(BoolId, bool)>]>,
    },
    /// A variable that presolve has fixed to one of several possible values. It needs no restoring.
    Chosen(Variable),
}

impl Eliminated {
    pub(super) fn none_of(model: &Model) -> Self {
        Self { definitions: Vec::new(), counts: [model.ints.len(), model.bool_count as usize, model.sets.len()] }
    }

    /// `definition` may use only variables that are still in the model.
    pub(super) fn push(&mut self, definition: Definition) {
        self.definitions.push(definition);
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.definitions.iter().map(|definition| match *definition {
            Definition::Constant { result, .. } | Definition::Operation { result, .. } => Variable::Set(result),
            Definition::Truth { result, .. } | Definition::Resolved { result, .. } => Variable::Bool(result),
            Definition::Size { result, .. } | Definition::ZeroOne { result, .. } | Definition::Sum { result, .. } => {
                Variable::Int(result)
            }
            Definition::Copy { result, .. } | Definition::Function { result, .. } | Definition::Chosen(result) => {
                result
            }
        })
    }

    pub fn restore(&self, values: &mut Assignment) {
        for definition in self.definitions.iter().rev() {
            match definition {
                Definition::Constant { result, value } => values.sets[result.index()].clone_from(value),
                Definition::Operation { result, operator, left, right } => {
                    values.sets[result.index()] = operator.apply(values.set(left), values.set(right));
                }
                Definition::Size { result, set } => values.ints[result.index()] = values.sets[set.index()].len() as i64,
                Definition::Truth { result, test } => values.bools[result.index()] = values.satisfies(test),
                Definition::ZeroOne { result, flag } => values.ints[result.index()] = values.bool(*flag).into(),
                Definition::Copy { result, source } => store(values, *result, load(values, *source)),
                Definition::Sum { result, terms, constant } => {
                    let sum: i64 = terms.iter().map(|&(variable, weight)| weight * load(values, variable)).sum();
                    values.ints[result.index()] = sum + constant;
                }
                // If the values were no solution, the check against the original model says so.
                Definition::Function { result, constraint } => {
                    store(values, *result, result_of(constraint, values).unwrap_or(0))
                }
                Definition::Resolved { result, clauses } => {
                    let is_false = |clause: &[Option<(BoolId, bool)>]| {
                        clause.iter().flatten().all(|&(id, value)| values.bools[id.index()] != value)
                    };
                    values.bools[result.index()] = clauses.split_inclusive(Option::is_none).any(is_false);
                }
                Definition::Chosen(_) => {}
            }
        }
        let [ints, bools, sets] = self.counts;
        values.ints.truncate(ints);
        values.bools.truncate(bools);
        values.sets.truncate(sets);
    }
}

/// The value of an integer, or that of a Boolean as 0 or 1.
fn load(values: &Assignment, variable: Variable) -> i64 {
    match variable {
        Variable::Int(id) => values.ints[id.index()],
        Variable::Bool(id) => values.bools[id.index()].into(),
        Variable::Set(_) => unreachable!("a set is no number"),
    }
}

fn store(values: &mut Assignment, variable: Variable, value: i64) {
    match variable {
        Variable::Int(id) => values.ints[id.index()] = value,
        Variable::Bool(id) => values.bools[id.index()] = value != 0,
        Variable::Set(_) => unreachable!("a set is no number"),
    }
}

fn result_of(constraint: &Constraint, values: &Assignment) -> Option<i64> {
    let place = |index: Int| usize::try_from(values.int(index)).ok()?.checked_sub(1);
    match *constraint {
        Constraint::BoolToInt(flag, _) => Some(values.bool(flag).into()),
        Constraint::Arithmetic { operator, left, right, .. } => {
            let (left, right) = (values.int(left), values.int(right));
            match operator {
                Arithmetic::Times => left.checked_mul(right),
                Arithmetic::Div => left.checked_div(right),
                Arithmetic::Mod => left.checked_rem(right),
                Arithmetic::Pow => None,
            }
        }
        Constraint::Abs { value, .. } => values.int(value).checked_abs(),
        Constraint::Extremum { extreme, ref items, .. } => {
            let items = items.iter().map(|&item| values.int(item));
            if extreme == Extreme::Max { items.max() } else { items.min() }
        }
        Constraint::IntElement { index, ref items, .. } => Some(values.int(*items.get(place(index)?)?)),
        Constraint::BoolElement { index, ref items, .. } => Some(values.bool(*items.get(place(index)?)?).into()),
        _ => None,
    }
}
