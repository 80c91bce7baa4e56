//! The way back from the variables of a presolved model to those of the original.

use std::sync::Arc;

use crate::model::{Assignment, Bool, BoolId, Constraint, Int, IntId, Model, Set, SetId, SetOperator, Variable};
use crate::sets::RangeSet;

/// How to compute the variables that presolve took out.
#[derive(Clone)]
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
    /// Of two factors that are 0 or 1.
    Product {
        result: IntId,
        factors: [Int; 2],
    },
}

impl Eliminated {
    pub(super) fn none_of(model: &Model) -> Self {
        Self { definitions: Vec::new(), counts: [model.ints.len(), model.bool_count as usize, model.sets.len()] }
    }

    /// `definition` may use only variables that are still in the model.
    pub(super) fn push(&mut self, definition: Definition) {
        self.definitions.push(definition);
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = Variable> {
        self.definitions.iter().map(|definition| match *definition {
            Definition::Constant { result, .. } | Definition::Operation { result, .. } => Variable::Set(result),
            Definition::Truth { result, .. } => Variable::Bool(result),
            Definition::Size { result, .. }
            | Definition::ZeroOne { result, .. }
            | Definition::Product { result, .. } => Variable::Int(result),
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
                Definition::Product { result, factors: [a, b] } => {
                    values.ints[result.index()] = values.int(*a) * values.int(*b);
                }
            }
        }
        let [ints, bools, sets] = self.counts;
        values.ints.truncate(ints);
        values.bools.truncate(bools);
        values.sets.truncate(sets);
    }
}
