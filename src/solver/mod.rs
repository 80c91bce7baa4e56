//! The way from a model to its checked solutions: presolve, lowering, search, and back.

mod opening;
mod pool;
mod problem;
mod ray;
mod team;
mod unbroken;
mod worker;

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use self::opening::Opening;
use self::problem::Problem;
use self::worker::Worker;
use crate::context::Context;
use crate::model::{Assignment, Model, SetDomain};
use crate::presolve::{Dominance, DominanceReport, Request, Symmetry, SymmetryReport};
use crate::search::{Counters, Learning, Role, SearchOptions, Shard};

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub set_domain: SetDomain,
    pub symmetry: Symmetry,
    pub dominance: Dominance,
    pub enumeration: Enumeration,
    pub search: SearchOptions,
    /// 0 and 1 both mean that the calling thread searches alone.
    pub threads: usize,
    pub shard: Option<Shard>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Enumeration {
    #[default]
    Search,
    /// Descends only where an [`Oracle`](crate::search::Oracle) sees a solution.
    Oracle,
}

impl Enumeration {
    pub const NAMES: [(&str, Self); 2] = [("search", Self::Search), ("oracle", Self::Oracle)];
}

/// Hears of a run, from any of its threads. Each worker has an index and counters of its own.
pub trait Audience: Sync {
    /// Comes before any solution, and again if search starts afresh, with symmetry broken or with fewer threads.
    fn begin(&self, overview: Overview);
    /// How many threads memory has room for beside the first. To find out, it may `build` the first one's engine.
    fn room_for_helpers(&self, _stack_size: usize, _build: impl FnOnce()) -> usize {
        usize::MAX
    }
    fn progress(&self, worker: usize, counters: Counters);
    /// Each solution comes once or, when optimising, only if it beats all before it. A break ends the run.
    fn solution(&self, worker: usize, counters: Counters, values: &Assignment) -> ControlFlow<()>;
    /// Comes last, unless the audience broke off. Other threads may not have stopped yet.
    fn end(&self, ending: Ending);
}

#[derive(Clone, Default)]
pub struct Overview {
    pub propagator_count: usize,
    /// `None` if no symmetry was sought.
    pub symmetry: Option<SymmetryReport>,
    /// `None` if no dominance is sought. It changes during search, which may be stopped at any time.
    pub dominance: Option<Arc<Mutex<DominanceReport>>>,
    /// The same for all shards of one split.
    pub split_digest: u64,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Ending {
    /// There is no further solution, or no better one.
    Exhausted,
    /// The objective can be improved without end.
    Unbounded,
    /// There is none within 64 bits, which proves nothing.
    OutOfRange,
    /// A fault in the solver or the system, with its message.
    Failed(String),
}

impl Ending {
    fn of_search(is_cut: bool) -> Self {
        if is_cut { Self::OutOfRange } else { Self::Exhausted }
    }
}

pub fn solve(model: &Model, mut options: Options, context: &Context, audience: &impl Audience) {
    let enumerates = options.search.enumerates && model.objective.is_none();
    if !enumerates {
        options.enumeration = Enumeration::Search;
    } else if options.enumeration == Enumeration::Oracle {
        options.search = SearchOptions { learning: Learning::Off, is_free: false, ..options.search };
    }
    let is_free = options.search.is_free || model.plan.branchings.is_empty();
    let request = Request { symmetry: options.symmetry, is_free, enumerates };
    if let Some((problem, earlier)) = (Opening { model, request, options, context }).play(audience) {
        search(problem, earlier, audience);
    }
}

/// Counts the work of an `earlier` search as well.
fn search(problem: Problem, earlier: Counters, audience: &impl Audience) {
    if problem.options.threads > 1 {
        team::run(&problem, earlier, audience);
    } else if let Some(mut worker) = Worker::start(&problem, Role::default(), audience) {
        drop(problem);
        worker.search.continue_counting(earlier);
        _ = worker.run_alone(u64::MAX, audience);
    }
}
