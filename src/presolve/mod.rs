//! Passes from model to model. `docs/presolve.md` says what each finds.

mod counting;
mod eliminated;
mod facts;
mod fuse;
mod limits;
mod spellings;
mod systems;

use std::borrow::Cow;

pub use self::eliminated::Eliminated;
use crate::model::Model;

/// A model with the same solutions as another, once its eliminated variables are restored.
///
/// Variables keep their numbers. An eliminated one stays declared, with a single dummy value, and
/// an added one is a function of the others.
pub struct Presolved<'a> {
    pub model: Cow<'a, Model>,
    pub eliminated: Eliminated,
}

pub fn presolve(model: &Model) -> Presolved<'_> {
    let mut presolved = Presolved { model: Cow::Borrowed(model), eliminated: Eliminated::none_of(model) };
    if !model.sets.is_empty() {
        recognise(&mut presolved);
        counting::add_what_follows(&mut presolved);
    }
    presolved
}

/// Rebuilds the set systems that the modeller meant.
fn recognise(presolved: &mut Presolved) {
    spellings::rewrite_membership_sums(presolved);
    fuse::fuse_counted_sets(presolved);
    systems::gather_systems(presolved);
}

/// Drops the constraints that `is_kept` marks false, and keeps those beyond its end.
fn retain_constraints(model: &mut Model, is_kept: &[bool]) {
    let mut is_kept = is_kept.iter().copied();
    model.constraints.retain(|_| is_kept.next().unwrap_or(true));
}
