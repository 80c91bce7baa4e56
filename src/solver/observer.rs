//! What a run tells its caller. The command line, the library and the tests each implement [`Observer`].

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use crate::model::{Assignment, Extreme};
use crate::presolve::{Class, Classifier, DominanceReport, SymmetryReport};
use crate::search::{Canvas, Counters};

/// Hears of a run, from any of its threads. Each thread has an index, and counters that sum up its workers.
pub trait Observer: Sync {
    /// Comes before any solution or proof, and again whenever the main tree search starts afresh.
    fn begin(&self, _overview: Overview) {}

    /// How many threads memory has room for beside the first. To find out, it may `build` the first one's engine.
    fn room_for_threads(&self, _stack_size: usize, _build: &mut dyn FnMut()) -> usize {
        usize::MAX
    }

    /// Where the main search should draw its tree. With one, there is no other search for solutions.
    fn canvas(&self) -> Option<Arc<dyn Canvas>> {
        None
    }

    /// Says how the next solution is found, and those after it. Until it first comes, that is by tree search.
    fn name_method(&self, _method: &str) {}

    fn progress(&self, thread: usize, counters: Counters);

    /// Comes before each solution and on its thread, if the options ask for that. `None` if the class is not known.
    fn class(&self, _class: Option<Class>) {}

    /// Each solution comes once or, when optimising, only if it beats all before it. A break ends the run.
    fn solution(&self, thread: usize, counters: Counters, values: &Assignment) -> ControlFlow<()>;

    /// Comes once, unless the observer broke off. Other threads may not have stopped yet.
    fn end(&self, ending: Ending);
}

/// What presolve and lowering made of the model.
#[derive(Clone, Default)]
pub struct Overview {
    pub propagator_count: usize,
    /// The design that was recognised, in a modeller's words.
    pub structure: Option<Arc<str>>,
    /// `None` if no symmetry was sought.
    pub symmetry: Option<SymmetryReport>,
    pub classifier: Option<Arc<Classifier>>,
    /// `None` if no dominance is sought. It changes during search, which may be stopped at any time.
    pub dominance: Option<Arc<Mutex<DominanceReport>>>,
    /// The same for all shards of one split.
    pub split_digest: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// There is no further solution, or no better one.
    Exhausted,
    /// The objective can be improved without end.
    Unbounded,
    /// There is no further solution within 64 bits, or that floating point can find, which proves nothing.
    OutOfRange,
    /// The stop token was set, so nothing is concluded.
    Stopped,
    /// A fault in the solver or the system, with its message.
    Failed(String),
}

impl Ending {
    pub fn fault(cause: impl std::fmt::Display) -> Self {
        Self::Failed(format!("internal fault: {cause}; please report this model"))
    }
}

/// The latest counters of each thread, which an observer keeps for its statistics.
#[derive(Clone, Default)]
pub struct ThreadCounters(Vec<Counters>);

impl ThreadCounters {
    pub fn set(&mut self, thread: usize, counters: Counters) {
        if self.0.len() <= thread {
            self.0.resize(thread + 1, Counters::default());
        }
        self.0[thread] = counters;
    }

    pub fn get(&self, thread: usize) -> Counters {
        self.0.get(thread).copied().unwrap_or_default()
    }

    /// Their sum. `direction` is that of the objective, and `best` its value in the best solution.
    pub fn total(&self, direction: Option<Extreme>, best: Option<i64>, is_complete: bool) -> Counters {
        let mut total = self.0.iter().fold(Counters::default(), |sum, &own| sum.join(own, direction));
        // A thread's bound may rest on a solution that it has not yet heard of.
        total.objective_bound = match (total.objective_bound, best) {
            _ if is_complete => best,
            (Some(bound), Some(best)) if direction == Some(Extreme::Max) => Some(bound.max(best)),
            (Some(bound), Some(best)) => Some(bound.min(best)),
            (bound, _) => bound,
        };
        total
    }
}
