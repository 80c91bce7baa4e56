//! Finds optional tasks, however the model spells them.

mod machines;
mod starts;

use std::sync::Arc;

use super::Presolved;
use crate::model::{Bool, Constraint, IndexedModel, IntGlobal, Literal};

pub fn find_optional_tasks(presolved: &mut Presolved) {
    if !starts::may_apply(&presolved.model) && !machines::may_apply(&presolved.model) {
        return;
    }
    let indexed = IndexedModel::of(&presolved.model);
    let (replacements, machines) = (starts::share_starts(&indexed), machines::find(&indexed, &presolved.context));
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
}

/// `None` for a constant.
fn literal(indexed: &IndexedModel, flag: Bool, is_positive: bool) -> Option<Literal> {
    Some(indexed.literal(flag.variable()?)?.with_sign(is_positive))
}
