//! The way from a model to its checked solutions: presolve, lowering, search, and back.

mod pool;
mod problem;
mod ray;
mod team;
mod unbroken;
mod worker;

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use self::problem::Problem;
use self::worker::Worker;
use crate::lower::Density;
use crate::model::{Assignment, Model, SetDomain};
use crate::presolve::{Dominance, DominanceReport, Presolved, Recognised, Request, Symmetry, SymmetryReport};
use crate::search::{Counters, Learning, Role, SearchOptions, Shard};

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub set_domain: SetDomain,
    pub density: Density,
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

/// A search for one solution has this many failures to itself before symmetry is sought, as an easy model needs
/// no breaking. It has the second number if breaking could rule out the solution that its order leads to. Tests
/// wait less, so that they see the change.
const SHORT_OPENING: u64 = if cfg!(test) { 1 } else { 20 };
const LONG_OPENING: u64 = if cfg!(test) { 2 } else { 1000 };

pub fn solve(model: &Model, mut options: Options, audience: &impl Audience) {
    let enumerates = options.search.enumerates && model.objective.is_none();
    if !enumerates {
        options.enumeration = Enumeration::Search;
    } else if options.enumeration == Enumeration::Oracle {
        options.search = SearchOptions { learning: Learning::Off, is_free: false, ..options.search };
    }
    let is_free = options.search.is_free || model.plan.branchings.is_empty();
    let request = Request { symmetry: options.symmetry, is_free, enumerates };
    // All shards must break symmetry alike, and from the start.
    let wants_one =
        !enumerates && model.objective.is_none() && options.symmetry == Symmetry::Auto && options.shard.is_none();
    let recognised = Recognised::of(model);
    if !wants_one {
        return search(Problem::new(model, recognised.finish(request), options), Counters::default(), audience);
    }
    let opening = Opening { model, request, options };
    let is_lexicographic = is_free || model.plan.is_lexicographic();
    if !is_lexicographic || !recognised.is_about_set_systems() {
        return opening.run(recognised, if is_lexicographic { SHORT_OPENING } else { LONG_OPENING }, audience);
    }
    let presolved = recognised.finish(request);
    if opening.is_opposed(&presolved) {
        opening.run(Recognised::of(model), LONG_OPENING, audience);
    } else {
        search(Problem::new(model, presolved, options), Counters::default(), audience);
    }
}

struct Opening<'a> {
    model: &'a Model,
    request: Request,
    options: Options,
}

impl<'a> Opening<'a> {
    /// Whether breaking prefers other values than the search that the model asks for.
    fn is_opposed(&self, presolved: &Presolved) -> bool {
        !self.request.is_free && presolved.symmetry.is_some_and(|report| report.opposes_search)
    }

    /// Searches on one thread for so many `failures`, and then starts again with symmetry broken, if there is any.
    fn run(&self, recognised: Recognised<'a>, failures: u64, audience: &impl Audience) {
        let Self { model, request, options } = *self;
        let plain =
            Problem::new(model, recognised.clone().finish(Request { symmetry: Symmetry::Off, ..request }), options);
        let Some(mut worker) = Worker::start(&plain, Role::default(), audience) else { return };
        if worker.run_alone(failures, audience).is_break() {
            return;
        }
        let presolved = match recognised.finish_if_symmetric(request) {
            Ok(presolved) if self.is_opposed(&presolved) && worker.run_alone(LONG_OPENING, audience).is_break() => {
                return;
            }
            Ok(presolved) => presolved,
            Err(symmetry) if options.threads > 1 => {
                let mut presolved = plain.presolved;
                presolved.symmetry = symmetry;
                presolved
            }
            Err(symmetry) => {
                audience.begin(Overview { symmetry, ..worker.overview.clone() });
                drop(plain);
                _ = worker.run_alone(u64::MAX, audience);
                return;
            }
        };
        let earlier = worker.counters();
        drop(worker);
        search(Problem::new(model, presolved, options), earlier, audience);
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
