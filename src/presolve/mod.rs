//! Passes from model to model.

mod facts;
mod fuse;
mod limits;
mod systems;

use std::borrow::Cow;

use crate::model::{Assignment, IntId, Model, Set, SetId, SetOperator};

/// A model with the same solutions as another, once its eliminated variables are restored.
///
/// Variables keep their numbers. An eliminated one stays declared, with a single dummy value.
pub struct Presolved<'a> {
    pub model: Cow<'a, Model>,
    pub eliminated: Eliminated,
}

pub fn presolve(model: &Model) -> Presolved<'_> {
    let mut presolved = Presolved { model: Cow::Borrowed(model), eliminated: Eliminated::default() };
    if !model.sets.is_empty() {
        recognise(&mut presolved);
    }
    presolved
}

/// Rebuilds the set systems that the modeller meant.
fn recognise(presolved: &mut Presolved) {
    fuse::fuse_counted_sets(presolved);
    systems::gather_systems(presolved);
}

/// Drops the constraints that `is_kept` marks false, and keeps those beyond its end.
fn retain_constraints(model: &mut Model, is_kept: &[bool]) {
    let mut is_kept = is_kept.iter().copied();
    model.constraints.retain(|_| is_kept.next().unwrap_or(true));
}

/// How to compute the variables that presolve took out.
#[derive(Default)]
pub struct Eliminated(Vec<Definition>);

enum Definition {
    Operation { result: SetId, operator: SetOperator, left: Set, right: Set },
    Size { result: IntId, set: SetId },
}

impl Eliminated {
    pub fn restore(&self, values: &mut Assignment) {
        // A variable is defined from those that were still there when it was eliminated.
        for definition in self.0.iter().rev() {
            match definition {
                Definition::Operation { result, operator, left, right } => {
                    values.sets[result.index()] = operator.apply(values.set(left), values.set(right));
                }
                Definition::Size { result, set } => values.ints[result.index()] = values.sets[set.index()].len() as i64,
            }
        }
    }
}
