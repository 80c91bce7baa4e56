//! The first worker. It presolves the model and starts the main search.
//!
//! An easy model needs no symmetry breaking and can suffer from it. So where it may, this worker first searches for
//! a few failures without, and only then pays for seeking symmetry.

use std::sync::Arc;

use super::problem::Problem;
use super::search::TreeSearch;
use super::unbroken::Unbroken;
use super::{Exhausted, census, companions, threads};
use crate::context::Context;
use crate::model::Model;
use crate::presolve::{CensusPlan, Presolved, Recognised, Request, Symmetry};
use crate::search::{Counters, SearchThread};
use crate::solver::{Enumeration, Options, Overview, Status, Turn, Worker};

pub struct Opening<'a> {
    model: &'a Model,
    options: Options,
    request: Request,
    context: Context,
    /// `None` before its first turn.
    trial: Option<Trial<'a>>,
}

/// The search without symmetry breaking.
struct Trial<'a> {
    search: TreeSearch<'a>,
    failure_limit: u64,
    /// The problem for the main search. It has no symmetry broken until that is sought.
    problem: Problem<'a>,
    /// What symmetry is sought in. `None` once that is done.
    recognised: Option<Recognised<'a>>,
}

impl<'a> Worker<'a> for Opening<'a> {
    fn run(&mut self, turn: &mut Turn<'_, 'a>) -> Status<'a> {
        let status = match &mut self.trial {
            Some(trial) if trial.search.counters().failures < trial.failure_limit => {
                return trial.search.run_until(trial.failure_limit, turn);
            }
            _ => match self.trial.take() {
                None => self.presolve(turn),
                Some(trial) => self.finish_trial(trial, turn),
            },
        };
        status.unwrap_or_else(|proof| {
            turn.count(Counters { failures: turn.own.failures + 1, ..turn.own });
            Status::Exhausted(proof)
        })
    }
}

/// An error means that the model fails at the root.
type Step<'a> = Result<Status<'a>, Exhausted>;

impl<'a> Opening<'a> {
    pub fn new(model: &'a Model, options: Options, context: &Context) -> Self {
        Self { model, options, request: options.request(model), context: context.clone(), trial: None }
    }

    fn presolve(&mut self, turn: &mut Turn<'_, 'a>) -> Step<'a> {
        let (model, options, tuning) = (self.model, self.options, self.context.tuning.portfolio);
        let recognised = Recognised::of(model, &self.context);
        if options.enumeration == Enumeration::Search
            && turn.pool.observer.canvas().is_none()
            && let Some(plan) = CensusPlan::new(model, &recognised, self.request)
            && let Some(status) = census::start(model, plan, options, &self.context, turn)
        {
            return Ok(status);
        }
        // All shards must break symmetry alike, and from the start.
        let is_optional = !self.request.enumerates && options.symmetry == Symmetry::Auto && options.shard.is_none();
        if is_optional && self.promises_first_solution() && !model.plan.is_lexicographic() {
            return self.start_trial(recognised, tuning.long_opening_failures, turn);
        } else if is_optional && self.is_trial_worthwhile() && !recognised.is_about_set_systems() {
            return self.start_trial(recognised, tuning.opening_failures, turn);
        }
        let presolved = recognised.finish(self.request);
        if is_optional && self.is_opposed(&presolved) {
            return self.start_trial(Recognised::of(model, &self.context), tuning.long_opening_failures, turn);
        }
        start_main_search(Problem::new(model, presolved, options, &self.context), turn)
    }

    /// Whether the user expects the first solution in the order of the model's search.
    fn promises_first_solution(&self) -> bool {
        !self.request.is_free && self.model.objective.is_none()
    }

    /// Whether symmetry breaking prefers other values than that search does.
    fn is_opposed(&self, presolved: &Presolved) -> bool {
        self.promises_first_solution() && presolved.symmetry.is_some_and(|report| report.opposes_search)
    }

    fn is_trial_worthwhile(&self) -> bool {
        let mut shown = 0;
        self.model.outputs.iter().for_each(|output| output.terms.for_each_variable(|_| shown += 1));
        self.model.objective.is_none() || shown >= self.context.tuning.portfolio.min_variables_for_opening
    }

    fn start_trial(&mut self, recognised: Recognised<'a>, failure_limit: u64, turn: &mut Turn<'_, 'a>) -> Step<'a> {
        let plain = recognised.clone().finish(Request { symmetry: Symmetry::Off, ..self.request });
        let problem = Problem::new(self.model, plain, self.options, &self.context);
        let search = TreeSearch::announced(&problem, SearchThread::default(), turn)?;
        self.trial = Some(Trial { search, failure_limit, problem, recognised: Some(recognised) });
        Ok(Status::Paused)
    }

    /// Seeks symmetry, now that the trial has had its failures. If there is none, the trial simply goes on.
    fn finish_trial(&mut self, mut trial: Trial<'a>, turn: &mut Turn<'_, 'a>) -> Step<'a> {
        match trial.recognised.take().map(|recognised| recognised.finish_if_symmetric(self.request)) {
            None => {}
            Some(Ok(presolved)) => {
                let is_opposed = self.is_opposed(&presolved);
                trial.problem.presolved = presolved;
                if is_opposed {
                    let failure_limit = self.context.tuning.portfolio.long_opening_failures;
                    self.trial = Some(Trial { failure_limit, ..trial });
                    return Ok(Status::Paused);
                }
            }
            Some(Err(symmetry)) if self.options.threads > 1 => trial.problem.presolved.symmetry = symmetry,
            Some(Err(symmetry)) => {
                turn.pool.begin(Overview { symmetry, ..trial.search.overview.clone() });
                companions::join_first_thread(Arc::new(trial.problem), trial.search.start_work(), turn);
                return Ok(Status::Replaced(Box::new(trial.search)));
            }
        }
        if turn.pool.best_objective().is_some() {
            trial.search.report_cut(turn.pool);
        }
        drop(trial.search);
        start_main_search(trial.problem, turn)
    }
}

/// The main search goes on from the counters of the trial.
fn start_main_search<'a>(problem: Problem<'a>, turn: &mut Turn<'_, 'a>) -> Step<'a> {
    let unbroken = Unbroken::beside(&problem).filter(|_| turn.pool.observer.canvas().is_none());
    let problem = Arc::new(problem);
    let (start_work, worker): (u64, Box<dyn Worker<'a> + 'a>) = if problem.options.threads > 1 {
        let first = threads::start(problem.clone(), turn)?;
        (first.tree.start_work(), Box::new(first))
    } else {
        let mut search = TreeSearch::announced(&problem, SearchThread::default(), turn)?;
        search.continue_counting(turn.own);
        (search.start_work(), Box::new(search))
    };
    if let Some(unbroken) = unbroken {
        turn.add(unbroken, -(start_work as i64));
    }
    companions::join_first_thread(problem, start_work, turn);
    Ok(Status::Replaced(worker))
}
