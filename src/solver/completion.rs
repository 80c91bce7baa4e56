//! Finishes an assignment that some method has made for part of a model's variables.

use super::{Options, Subsolver, Turn};
use crate::context::Context;
use crate::model::{Assignment, Model};
use crate::presolve::{Partial, Symmetry};

/// Searches briefly for the other variables. `None` unless the evaluator accepts the result.
pub fn complete(
    model: &Model,
    mut partial: Partial,
    options: Options,
    context: &Context,
    turn: &mut Turn,
) -> Option<Assignment> {
    turn.spend(model.constraints.len() as u64);
    if !partial.is_complete(model) {
        let (rest, renumbering) = partial.remainder(model);
        let mut search =
            Subsolver::new(rest, Options { symmetry: Symmetry::Off, ..options.for_derived_model() }, context);
        turn.spend(search.run(context.tuning.designs.completion_work));
        renumbering.copy_back(search.take_solutions().last()?, &mut partial);
    }
    Some(partial.values).filter(|values| model.check(values).is_ok())
}
