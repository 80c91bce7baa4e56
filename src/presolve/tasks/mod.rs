//! Finds optional tasks, machines, resources and packings of rectangles, however the model spells them.

mod machines;
mod rectangles;
mod resources;
mod starts;

use std::sync::Arc;

use self::rectangles::Packing;
pub use self::resources::gather_resources;
use super::{Presolved, retain_constraints};
use crate::model::{Bool, Constraint, IndexedModel, IntGlobal, Literal};

pub fn find_tasks(presolved: &mut Presolved) {
    if !starts::may_apply(&presolved.model) && !machines::may_apply(&presolved.model) {
        return;
    }
    let indexed = IndexedModel::of(&presolved.model);
    let (replacements, machines) = (starts::share_starts(&indexed), machines::find(&indexed, &presolved.context));
    let packings = rectangles::find(&indexed, &presolved.context);
    drop(indexed);
    for (number, global) in replacements {
        presolved.model.to_mut().constraints[number] = Constraint::IntGlobal(Arc::new(global));
    }
    if !machines.is_empty() {
        log::info!("presolve: found {} machines among the choices of which task goes first", machines.len());
    }
    for machine in machines {
        let model = presolved.model.to_mut();
        let tasks = machine.into_iter().map(|task| task.declared_in(model)).collect();
        model.constraints.push(Constraint::IntGlobal(Arc::new(IntGlobal::ImpliedMachine { tasks })));
    }
    if !packings.is_empty() {
        log::info!("presolve: found {} packings among the choices of where rectangles lie", packings.len());
        let model = presolved.model.to_mut();
        let mut is_kept = vec![true; model.constraints.len()];
        for Packing { rectangles, replaced } in packings {
            replaced.into_iter().for_each(|number| is_kept[number] = false);
            model.constraints.push(Constraint::IntGlobal(Arc::new(IntGlobal::Diffn { rectangles, is_strict: true })));
        }
        retain_constraints(model, &is_kept);
    }
}

/// `None` for a constant.
fn literal(indexed: &IndexedModel, flag: Bool, is_positive: bool) -> Option<Literal> {
    Some(indexed.literal(flag.variable()?)?.with_sign(is_positive))
}
