//! Finds `cumulative` in a model that limits the use of a resource at each point in time.
//!
//! Such a model has a *row* for each time: a sum of the needs of the tasks that may then be running. Whether a task runs
//! depends on whether its start lies in a *window* of values. Rows are only ever replaced by a resource that says
//! exactly the same, so a wrong guess about their times costs the recognition and no more.

mod choices;
mod clock;
mod resource;
mod rows;

use std::sync::Arc;

use self::choices::Choices;
use self::resource::Resource;
use self::rows::Start;
use crate::model::{
    Comparison, Constraint, Control, Extent, IndexedModel, Int, IntDomain, IntGlobal, Model, Predicate,
};
use crate::presolve::{Presolved, retain_constraints};

/// With times and weights up to this, no sum of them overflows.
const MAX_NUMBER: i64 = 1 << 30;

pub fn gather_resources(presolved: &mut Presolved) {
    let tuning = *presolved.tuning();
    let mut limits = presolved.model.constraints.iter().filter(|own| rows::may_be_row(own));
    if limits.nth(tuning.min_resource_rows - 1).is_none() {
        return;
    }
    let indexed = IndexedModel::of(&presolved.model);
    let choices = Choices::find(&indexed);
    let rows = rows::read(&indexed, &choices, &presolved.context);
    if rows.iter().flat_map(|row| &row.windows).all(|window| window.values.0 == window.values.1) {
        return;
    }
    let mut resources = resource::group(clock::tell_times(rows), &tuning);
    resources.retain(|resource| resource.is_worthwhile(&tuning) && resource.is_implied());
    if resources.is_empty() {
        return;
    }
    log::info!("presolve: found {} resources among the sums for each point in time", resources.len());
    let chosen = resources.iter().flat_map(|resource| &resource.tasks).filter_map(|(start, task)| match start {
        Start::Choice(choice) => Some((*choice, task.timing.offset)),
        Start::Int(_) => None,
    });
    let numbering = choices.number(&indexed, chosen.collect());
    drop(indexed);

    let model = presolved.model.to_mut();
    let mut is_kept = vec![true; model.constraints.len()];
    let numbers = numbering.apply(model, &mut is_kept);
    for resource in resources {
        resource.replaced().for_each(|number| is_kept[number] = false);
        let global = cumulative(&resource, model, |model, start, offset| match start {
            Start::Int(id) => shifted(model, Int::Var(id), offset),
            Start::Choice(choice) => numbers[&choice],
        });
        model.constraints.push(Constraint::IntGlobal(Arc::new(global)));
    }
    retain_constraints(model, &is_kept);
}

fn cumulative(resource: &Resource, model: &mut Model, time_of: impl Fn(&mut Model, Start, i64) -> Int) -> IntGlobal {
    let mut tasks = Vec::new();
    for (&start, task) in &resource.tasks {
        let extent =
            Extent { start: time_of(model, start, task.timing.offset), length: Int::Const(task.timing.length) };
        tasks.push((extent, Int::Const(task.need)));
    }
    for ((first, last), shortfall) in resource.shortfalls() {
        let extent = Extent { start: Int::Const(first), length: Int::Const(last - first + 1) };
        tasks.push((extent, Int::Const(shortfall)));
    }
    let capacity = shifted(model, resource.supply.map_or(Int::Const(0), |supply| supply.term), resource.capacity());
    IntGlobal::Cumulative { tasks, capacity }
}

/// `term + offset`, for a term with small bounds.
fn shifted(model: &mut Model, term: Int, offset: i64) -> Int {
    let (low, high) = match term {
        _ if offset == 0 => return term,
        Int::Const(value) => return Int::Const(value + offset),
        Int::Var(id) => rows::declared_bounds(model, id).expect("the rows were read within those bounds"),
    };
    let sum = model.new_int(IntDomain::interval(low + offset, high + offset));
    let (weights, terms) = ([1, -1].into(), [sum, term].into());
    let equation = Predicate::Linear { weights, terms, comparison: Comparison::Eq, total: Int::Const(offset) };
    model.constraints.push(Constraint::Test(equation, Control::Holds));
    sum
}
