//! A short search before symmetry is sought, as an easy model needs no breaking and can suffer from it.

use super::problem::Problem;
use super::worker::Worker;
use super::{Audience, Options, Overview};
use crate::context::Context;
use crate::model::Model;
use crate::presolve::{Presolved, Recognised, Request, Symmetry};
use crate::search::{Counters, Role};

/// Its failures: the second number if breaking could rule out the solution that the model's search leads to.
/// Tests wait less, so that they see the change.
const SHORT: u64 = if cfg!(test) { 1 } else { 20 };
const LONG: u64 = if cfg!(test) { 2 } else { 1000 };
/// An optimum usually needs the breaking for its proof, and on fewer shown variables than this it costs little.
const MIN_VARIABLES_WITH_OBJECTIVE: usize = if cfg!(test) { 8 } else { 200 };

#[derive(Clone, Copy)]
pub struct Opening<'a> {
    pub model: &'a Model,
    pub request: Request,
    pub options: Options,
    pub context: &'a Context,
}

/// The problem for the main search, and the work so far. `None` if the run is over.
type Sequel<'a> = Option<(Problem<'a>, Counters)>;

impl<'a> Opening<'a> {
    /// Presolves the model, and searches first if that suits it.
    pub fn play(self, audience: &impl Audience) -> Sequel<'a> {
        let Self { model, request, options, context } = self;
        let recognised = Recognised::of(model, context);
        // All shards must break symmetry alike, and from the start.
        let is_optional = !request.enumerates && options.symmetry == Symmetry::Auto && options.shard.is_none();
        if is_optional && self.promises_first_solution() && !model.plan.is_lexicographic() {
            return self.search(recognised, LONG, audience);
        } else if is_optional && self.is_worthwhile() && !recognised.is_about_set_systems() {
            return self.search(recognised, SHORT, audience);
        }
        let presolved = recognised.finish(request);
        if is_optional && self.is_opposed(&presolved) {
            return self.search(Recognised::of(model, context), LONG, audience);
        }
        Some((Problem::new(model, presolved, options, context), Counters::default()))
    }

    /// Whether the user expects the first solution in the order of the model's search.
    fn promises_first_solution(&self) -> bool {
        !self.request.is_free && self.model.objective.is_none()
    }

    /// Whether breaking prefers other values than that search does.
    fn is_opposed(&self, presolved: &Presolved) -> bool {
        self.promises_first_solution() && presolved.symmetry.is_some_and(|report| report.opposes_search)
    }

    fn is_worthwhile(&self) -> bool {
        let mut shown = 0;
        self.model.outputs.iter().for_each(|output| output.terms.for_each_variable(|_| shown += 1));
        self.model.objective.is_none() || shown >= MIN_VARIABLES_WITH_OBJECTIVE
    }

    /// Searches on one thread for so many `failures`. If there is no symmetry, that search simply goes on.
    fn search(self, recognised: Recognised<'a>, failures: u64, audience: &impl Audience) -> Sequel<'a> {
        let Self { model, request, options, context } = self;
        let plain = recognised.clone().finish(Request { symmetry: Symmetry::Off, ..request });
        let mut problem = Problem::new(model, plain, options, context);
        let mut worker = Worker::start(&problem, Role::default(), audience)?;
        worker.run_alone(failures, audience).continue_value()?;
        match recognised.finish_if_symmetric(request) {
            Ok(presolved) => {
                if self.is_opposed(&presolved) {
                    worker.run_alone(LONG, audience).continue_value()?;
                }
                problem.presolved = presolved;
            }
            Err(symmetry) if options.threads > 1 => problem.presolved.symmetry = symmetry,
            Err(symmetry) => {
                audience.begin(Overview { symmetry, ..worker.overview.clone() });
                drop(problem);
                _ = worker.run_alone(u64::MAX, audience);
                return None;
            }
        }
        problem.best_objective = worker.search.best_objective();
        problem.part.is_cut = problem.best_objective.is_some() && worker.search.domains().is_cut();
        Some((problem, worker.counters()))
    }
}
