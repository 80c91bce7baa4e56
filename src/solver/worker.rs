//! The one trait behind which every method of solving stands.
//!
//! To add a method, implement [`Worker`] and add it to the portfolio in `portfolio_for`. Its constructor should be
//! cheap: what it builds in its first turn is never paid for if an earlier worker ends the run.

use std::io;
use std::ops::ControlFlow;

use super::Pool;
use super::pool::Origin;
use super::tree::Exhausted;
use crate::model::Assignment;
use crate::presolve::Class;
use crate::search::{Counters, Incumbent};

/// A method that can pause and resume. Its effort is counted as *work* and never timed, so a seed fixes a run on
/// one thread. A unit of work is about one step of propagation.
pub trait Worker<'a> {
    /// Works for about the turn's budget, and records that with [`Turn::spend`]. It may do less, and is then called
    /// again, or more, and then waits longer for its next turn.
    fn run(&mut self, turn: &mut Turn<'_, 'a>) -> Status<'a>;

    /// Its positive share of its thread's work, that of the main tree search being 1. It may change at any time.
    fn share(&self, _pool: &Pool) -> f64 {
        1.0
    }
}

/// How a turn ended.
pub enum Status<'a> {
    Paused,
    /// It can do nothing until another worker has had a turn.
    Waiting,
    /// It has nothing more to offer, which says nothing about the model.
    Retired,
    /// This worker takes its place, with its credit and its counters.
    Replaced(Box<dyn Worker<'a> + 'a>),
    /// No solution that is still wanted is left. Only the complete tree searches can make the value inside.
    Exhausted(Exhausted),
}

/// Makes a worker on the thread that will run it, as an engine cannot move between threads.
pub type Builder<'a> = Box<dyn FnOnce() -> Box<dyn Worker<'a> + 'a> + Send + 'a>;

/// A worker's way to the pool and the portfolio, for one call of [`Worker::run`].
pub struct Turn<'t, 'a> {
    pub pool: &'t Pool<'t>,
    pub budget: u64,
    pub(super) spent: u64,
    pub(super) thread: usize,
    /// The counters of this worker, and those of all others on its thread.
    pub(super) own: Counters,
    pub(super) others: Counters,
    pub(super) added: Vec<(Box<dyn Worker<'a> + 'a>, i64)>,
    pub(super) spawn: &'t dyn Fn(Builder<'a>) -> io::Result<()>,
}

impl<'a> Turn<'_, 'a> {
    pub fn spend(&mut self, work: u64) {
        self.spent = self.spent.saturating_add(work);
    }

    /// Records the worker's totals so far, for the statistics. A bound among them must hold for the pool's model.
    pub fn count(&mut self, totals: Counters) {
        self.own = totals;
    }

    /// Offers a solution of the model as it was read. One that does not beat the best is ignored, and one that the
    /// evaluator rejects ends the run with a fault. `method` tells the user how it was found. Breaks if the run is over.
    ///
    /// The pool does not look for repeats. So an enumeration, or a shard, can have no workers but complete ones.
    pub fn offer_solution(&self, values: &Assignment, method: &str) -> ControlFlow<()> {
        self.pool.check(values)?;
        self.offer_checked_by(values, method)
    }

    /// Of the solution that it offers next. Breaks after a stop, which may have cut the classification short.
    pub(super) fn announce_class(&self, class: Option<Class>) -> ControlFlow<()> {
        if class.is_none() && self.pool.is_stopped() {
            return ControlFlow::Break(());
        }
        self.pool.observer.class(class);
        ControlFlow::Continue(())
    }

    pub(super) fn offer_checked_by(&self, values: &Assignment, method: &str) -> ControlFlow<()> {
        self.pool.accept((self.thread, self.totals()), values, Origin::Method(method))
    }

    pub(super) fn offer_checked_solution(&self, values: &Assignment, incumbent: Option<Incumbent>) -> ControlFlow<()> {
        self.pool.accept((self.thread, self.totals()), values, Origin::Tree(incumbent))
    }

    /// Offers a value of the objective that provably no solution beats. The run ends as optimal when the best
    /// solution meets it. Breaks if the run is over.
    pub fn offer_bound(&self, bound: i64) -> ControlFlow<()> {
        self.pool.tighten_bound(bound)
    }

    /// Adds a worker to this thread, as [`Portfolio::add`](super::Portfolio::add) does.
    pub fn add(&mut self, worker: impl Worker<'a> + 'a, credit: i64) {
        self.added.push((Box::new(worker), credit));
    }

    /// Starts a worker on a thread of its own. That fails in a subsolver, and on any thread but the first.
    pub fn spawn(&self, build: Builder<'a>) -> io::Result<()> {
        (self.spawn)(build)
    }

    /// Of all workers on this thread, with the best bound known to them or to the pool.
    pub(super) fn totals(&self) -> Counters {
        let (pool, direction) = (self.pool, self.pool.direction());
        let totals = self.own.join(self.others, direction);
        match pool.version() {
            0 => totals,
            _ => totals.join(Counters { objective_bound: pool.best().bound, ..Counters::default() }, direction),
        }
    }
}
