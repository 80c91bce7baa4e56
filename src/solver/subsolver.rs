//! A run inside a worker: a portfolio on a model of its own, which goes on for a budget at a time.
//!
//! A worker derives a relaxation or a restriction, hands it to [`Subsolver::new`], and calls [`Subsolver::run`] in
//! each of its turns. What the results mean for the original model is for that worker to say.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Mutex;

use self_cell::self_cell;

use super::{Ending, Observer, Options, Pool, Portfolio, lock, portfolio_for};
use crate::context::Context;
use crate::model::{Assignment, Model};
use crate::search::Counters;

pub struct Subsolver(OwnedRun);

self_cell! {
    struct OwnedRun {
        owner: (Model, Collector),
        #[not_covariant]
        dependent: Run,
    }
}

struct Run<'a> {
    pool: Pool<'a>,
    portfolio: Portfolio<'a>,
}

struct Collector {
    wants_one: bool,
    solutions: Mutex<Vec<Assignment>>,
    ending: Mutex<Option<Ending>>,
}

impl Observer for Collector {
    fn progress(&self, _: usize, _: Counters) {}

    fn solution(&self, _: usize, _: Counters, values: &Assignment) -> ControlFlow<()> {
        lock(&self.solutions).push(values.clone());
        if self.wants_one { Break(()) } else { Continue(()) }
    }

    fn end(&self, ending: Ending) {
        *lock(&self.ending) = Some(ending);
    }
}

impl Subsolver {
    /// Does no work yet. It searches on the calling thread, whatever the options say, and obeys the context's token.
    pub fn new(model: Model, options: Options, context: &Context) -> Self {
        let wants_one = model.objective.is_none() && !options.enumerates(&model);
        let collector = Collector { wants_one, solutions: Mutex::default(), ending: Mutex::default() };
        Self(OwnedRun::new((model, collector), |(model, collector)| Run {
            pool: Pool::new(model, context, collector),
            portfolio: portfolio_for(model, Options { threads: 1, shard: None, ..options }, context),
        }))
    }

    pub fn model(&self) -> &Model {
        &self.0.borrow_owner().0
    }

    /// Goes on for about `budget`, and returns the work that it took, presolve and lowering included.
    pub fn run(&mut self, budget: u64) -> u64 {
        self.0.with_dependent_mut(|_, run| run.portfolio.run(&run.pool, budget))
    }

    /// The solutions since the last call, in the order in which they were found.
    pub fn take_solutions(&mut self) -> Vec<Assignment> {
        std::mem::take(&mut lock(&self.0.borrow_owner().1.solutions))
    }

    /// Whether it has ended, or has found the one solution that was wanted.
    pub fn is_over(&self) -> bool {
        self.0.with_dependent(|_, run| run.pool.is_over())
    }

    /// `None` until it ends, and after the one solution that was wanted.
    pub fn ending(&self) -> Option<Ending> {
        lock(&self.0.borrow_owner().1.ending).clone()
    }

    /// From now on it seeks only solutions that beat `objective`, and [`Ending::Exhausted`] means that none does.
    pub fn cut_off(&mut self, objective: i64) {
        self.0.with_dependent(|_, run| run.pool.cut_off(objective));
    }

    /// Tells it of a value that provably no solution of its model beats, so that it ends on reaching that.
    pub fn offer_bound(&mut self, bound: i64) {
        _ = self.0.with_dependent(|_, run| run.pool.tighten_bound(bound));
    }

    /// A value that no solution of its model beats, if it has proved one. It is never worse than the cutoff.
    pub fn bound(&self) -> Option<i64> {
        self.0.with_dependent(|_, Run { pool, portfolio }| {
            let (best, bound) = (pool.best_objective(), portfolio.counters().objective_bound);
            match self.ending() {
                Some(Ending::Exhausted) => best,
                None => bound.map(|bound| best.filter(|&best| pool.beats(best, bound)).unwrap_or(bound)),
                Some(_) => None,
            }
        })
    }

    /// Its effort so far, for [`Turn::count`](super::Turn::count). They hold no bound, as that is of another model.
    pub fn counters(&self) -> Counters {
        Counters { objective_bound: None, ..self.0.with_dependent(|_, run| run.portfolio.counters()) }
    }
}
