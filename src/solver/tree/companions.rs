//! The workers that take turns with the main search, on its first thread and on the others.
//!
//! The first thread has each of them, as a run on one thread does. With many threads, further searches of the tree add
//! little. So most threads then host a *guest*: another of those workers, with its own seed and a larger share.

use std::sync::Arc;

use super::problem::Problem;
use super::steered::Steered;
use super::wanderer::Wanderer;
use crate::search::{Learning, SearchThread};
use crate::solver::local::LocalWorker;
use crate::solver::{Pool, Status, Turn, Worker};

#[derive(Clone, Copy)]
enum Kind {
    Wanderer,
    Steered,
    Local,
}

/// By thread, and then again from the start. Each goes to a thread whose own search has a like aim.
const GUESTS: [Option<Kind>; 6] =
    [None, Some(Kind::Wanderer), Some(Kind::Steered), Some(Kind::Local), Some(Kind::Wanderer), None];

/// Adds those of the first thread, other than local search. `start_work` is what the main search took to build.
pub fn join_first_thread<'a>(problem: Arc<Problem<'a>>, start_work: u64, turn: &mut Turn<'_, 'a>) {
    if is_free_optimisation(&problem, turn.pool) {
        let (tuning, thread) = (problem.context.tuning.clone(), SearchThread::default());
        turn.add(Steered::new(problem.clone(), thread), -((start_work + tuning.relaxation.start_work) as i64));
        if let Some(wanderer) = Wanderer::new(problem, thread) {
            turn.add(wanderer, -((start_work + tuning.portfolio.wandering_delay) as i64));
        }
    }
}

pub fn host_guest<'a>(problem: Arc<Problem<'a>>, host: SearchThread, start_work: u64, turn: &mut Turn<'_, 'a>) {
    let (Problem { model, options, context, .. }, tuning) = (&*problem, problem.context.tuning.portfolio);
    let (thread, is_follower) =
        (SearchThread { index: host.index, count: 1 }, host.role(options.search.has_follower).1);
    let worker: Option<Box<dyn Worker<'a> + 'a>> = match GUESTS[host.index % GUESTS.len()] {
        _ if is_follower || host.count < tuning.min_threads_for_guests || model.continuum().is_some() => None,
        Some(Kind::Wanderer) if is_free_optimisation(&problem, turn.pool) => {
            Wanderer::new(problem.clone(), thread).map(|worker| Box::new(worker) as _)
        }
        Some(Kind::Steered) if is_free_optimisation(&problem, turn.pool) => {
            Some(Box::new(Steered::new(problem.clone(), thread)))
        }
        Some(Kind::Local) => LocalWorker::new(model, *options, thread, context).map(|worker| Box::new(worker) as _),
        _ => None,
    };
    let [factor, least] = [tuning.guest_percent_per_thread, tuning.least_guest_percent_per_thread]
        .map(|own| f64::from(own) * host.count as f64 / 100.0);
    worker.into_iter().for_each(|worker| turn.add(Guest { worker, factor, least }, -(start_work as i64)));
}

fn is_free_optimisation(Problem { model, options, .. }: &Problem, pool: &Pool) -> bool {
    // The floats have a relaxation of their own, and a drawing shows one search.
    let is_alone = model.continuum().is_some() || pool.observer.canvas().is_some();
    !is_alone && model.objective.is_some() && options.request(model).is_free && options.search.learning != Learning::Off
}

struct Guest<'a> {
    worker: Box<dyn Worker<'a> + 'a>,
    factor: f64,
    least: f64,
}

impl<'a> Worker<'a> for Guest<'a> {
    fn run(&mut self, turn: &mut Turn<'_, 'a>) -> Status<'a> {
        self.worker.run(turn)
    }

    fn share(&self, pool: &Pool) -> f64 {
        (self.factor * self.worker.share(pool)).max(self.least)
    }
}
