//! Solves a model in which presolve has recognised a design, with the methods of a specialist.
//!
//! [`solve`] runs the usual portfolio on the model, lifted to sets if it can be. More workers search the design
//! alone: a [`Ladder`] of set models, and the hunts. A [`Realiser`] turns what they find into solutions.

mod hunt;
mod realiser;
mod scout;

use std::ops::ControlFlow;
use std::sync::Arc;

use self::hunt::{Hunt, Method};
pub use self::realiser::Realiser;
pub use self::scout::Scout;
use super::local::add_local_search;
use super::tree::{Ladder, Opening};
use super::{Ending, Observer, Options, Overview, Pool, Portfolio, Restricting};
use crate::context::Context;
use crate::designs::Axis;
use crate::model::{Assignment, Model};
use crate::presolve::Class;
use crate::presolve::incidence::{Lifted, Recognition};
use crate::search::Counters;

pub fn solve(
    model: &Model,
    mut recognition: Recognition,
    options: Options,
    context: &Context,
    observer: &dyn Observer,
) {
    let request = options.request(model);
    let lifted = recognition.lift(model, request, &context.tuning.incidence);
    let (recognition, lifted, tuning) = (&recognition, lifted.as_ref(), &context.tuning.designs);
    let realiser = Realiser { model, recognition, lifted, options, context, ladder_share: Default::default() };
    let searched = lifted.map_or(model, |lifted| &lifted.model);

    // A pure model is its own ladder.
    let needs_ladder = !request.enumerates && options.shard.is_none() && !lifted.is_some_and(|lifted| lifted.is_pure);
    let is_design_first =
        !recognition.is_possible || (needs_ladder && options.may_hunt(model) && !recognition.has_side_constraints);
    let (mut portfolio, mut start_cost) = (Portfolio::new(context), 0);
    if needs_ladder || is_design_first {
        realiser.ladder_share.set(if is_design_first { tuning.ladder_share.into() } else { 1.0 });
        portfolio.add(Ladder::new(realiser.clone()), 0);
    }
    if is_design_first {
        start_cost = i64::from(tuning.start_cost_per_constraint) * searched.constraints.len() as i64;
    }
    portfolio.add(Opening::new(searched, options, context), -start_cost);
    if options.may_hunt(model) {
        hunts(&realiser).for_each(|hunt| portfolio.add(hunt, -i64::from(tuning.hunting_delay)));
        if recognition.has_side_constraints || (model.objective.is_some() && recognition.design.goal.is_none()) {
            Restricting { model: searched, options, context }.join(&mut portfolio);
            add_local_search(&mut portfolio, searched, options, context);
        }
    }
    let restorer = Restorer { model, recognition, lifted, observer, structure: recognition.design.to_string().into() };
    portfolio.run_to_end(&Pool::new(searched, context, &restorer));
}

fn hunts<'a>(realiser: &Realiser<'a>) -> impl Iterator<Item = Hunt<'a>> {
    let methods = [Method::Groups, Method::Annealing].into_iter().filter(|_| realiser.recognition.is_possible);
    methods.map(|method| Hunt::new(realiser.clone(), method))
}

/// Passes a run on to the caller's observer, in the terms of the model as it was read.
struct Restorer<'a> {
    model: &'a Model,
    recognition: &'a Recognition,
    lifted: Option<&'a Lifted>,
    observer: &'a dyn Observer,
    structure: Arc<str>,
}

impl Observer for Restorer<'_> {
    fn begin(&self, overview: Overview) {
        self.observer.begin(Overview { structure: Some(self.structure.clone()), ..overview });
    }

    fn room_for_threads(&self, stack_size: usize, build: &mut dyn FnMut()) -> usize {
        self.observer.room_for_threads(stack_size, build)
    }

    fn class(&self, mut class: Option<Class>) {
        // It is the blocks of a design that have no order.
        if self.lifted.is_some_and(|lifted| lifted.sets.axis == Axis::Points) {
            class.iter_mut().flat_map(|class| &mut class.families).for_each(|families| families.reverse());
        }
        self.observer.class(class);
    }

    fn name_method(&self, method: &str) {
        self.observer.name_method(method);
    }

    fn progress(&self, thread: usize, counters: Counters) {
        self.observer.progress(thread, counters);
    }

    fn solution(&self, thread: usize, counters: Counters, values: &Assignment) -> ControlFlow<()> {
        let Some(lifted) = self.lifted else { return self.observer.solution(thread, counters, values) };
        let values = self.recognition.restore(self.model, lifted, values);
        match self.model.check(&values) {
            Ok(()) => self.observer.solution(thread, counters, &values),
            Err(violation) => {
                self.observer.end(Ending::fault(format_args!("a solution of the design violates {violation}")));
                ControlFlow::Break(())
            }
        }
    }

    fn end(&self, ending: Ending) {
        self.observer.end(ending);
    }
}
