//! The search that a model's annotations ask for.

use std::sync::Arc;

use super::{Bool, Float, Int, Occurrences, Set, Terms};
use crate::sets::RangeSet;

#[derive(Clone, Debug, Default)]
pub struct SearchPlan {
    /// Each takes over when the one before has fixed its variables.
    pub branchings: Vec<Branching>,
    /// Other searches that suit the model, best first, for free search to take turns with.
    pub strategies: Vec<Strategy>,
    /// `None` leaves the choice to the solver.
    pub restart: Option<Restart>,
    /// Each with the number of `branchings` that come before it.
    pub warm_start: Vec<(Hint, usize)>,
    pub relaxation: Option<Relaxation>,
    /// How often each variable occurred before presolve removed constraints, if a branching goes by that.
    pub degrees: Option<Occurrences>,
    pub hooks: Vec<RestartHook>,
}

/// A part of MiniZinc's `on_restart`. All but the first give an integer its value for one run between restarts.
#[derive(Clone, Copy, Debug)]
pub enum RestartHook {
    /// The search is over once this is 1.
    Complete(Int),
    /// How the last run ended.
    Status(Int),
    /// The value that `source` had in the last solution or, unless `is_of_solution`, when it last had one.
    Copy {
        source: Int,
        target: Int,
        is_of_solution: bool,
    },
    Uniform {
        low: i64,
        high: i64,
        target: Int,
    },
    /// These two give the bits of a float. `first` serves until there is a solution.
    FloatCopy {
        source: Float,
        first: f64,
        bits: Int,
    },
    FloatUniform {
        low: f64,
        high: f64,
        bits: Int,
    },
}

/// A neighbourhood of the best solution: each of `terms` keeps its value with this chance.
#[derive(Clone, Debug)]
pub struct Relaxation {
    pub terms: Terms,
    pub kept_percent: u8,
}

impl SearchPlan {
    /// Whether a branching chooses its variable by how often that occurs.
    pub fn goes_by_degree(&self) -> bool {
        use VariableChoice::{DomWDeg, MostConstrained, Occurrence};
        self.branchings.iter().any(|branching| matches!(branching.variable, Occurrence | MostConstrained | DomWDeg))
    }

    /// Whether it meets the solutions in a lexicographic order, whatever is propagated.
    pub fn is_lexicographic(&self) -> bool {
        use ValueChoice::{ExcludeMax, ExcludeMin, Interval, Max, Min, ReverseSplit, Split};
        self.branchings.iter().all(|Branching { terms, variable, value, delegates }| {
            let is_monotone = match terms {
                Terms::Sets(_) => matches!(value, Min | ExcludeMin),
                Terms::Bools(_) => matches!(value, Min | Max | Split | ReverseSplit | ExcludeMin | ExcludeMax),
                Terms::Ints(_) => matches!(value, Min | Max | Split | ReverseSplit | Interval),
            };
            *variable == VariableChoice::InputOrder && is_monotone && delegates.is_empty()
        })
    }
}

#[derive(Clone, Debug)]
pub enum Strategy {
    Branchings(Vec<Branching>),
    /// For `sets` that must hold each subset of `size` elements: the subset that fewest can still hold.
    LeastCovered {
        sets: Arc<[Set]>,
        size: usize,
    },
}

#[derive(Clone, Debug)]
pub struct Branching {
    pub terms: Terms,
    pub variable: VariableChoice,
    pub value: ValueChoice,
    /// One for each `priority_search` that it lies in, outermost first.
    pub delegates: Vec<Delegate>,
}

/// Speaks for one part of a `priority_search`, which takes next the unfinished part whose delegate `choice` prefers.
#[derive(Clone, Copy, Debug)]
pub struct Delegate<T = Int> {
    /// These two are the same for the branchings of one search, and of one part of it.
    pub search: usize,
    pub part: usize,
    pub choice: VariableChoice,
    pub term: T,
}

impl Branching {
    pub fn new(terms: Terms, variable: VariableChoice, value: ValueChoice) -> Self {
        Self { terms, variable, value, delegates: Vec::new() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableChoice {
    InputOrder,
    FirstFail,
    AntiFirstFail,
    Smallest,
    Largest,
    Occurrence,
    MostConstrained,
    MaxRegret,
    DomWDeg,
    Impact,
    /// The set with the fewest elements so far.
    FewestRequired,
    /// The least upper bound.
    SmallestLargest,
    /// The greatest lower bound.
    LargestSmallest,
    Random,
}

/// The first branch to try. The second is its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueChoice {
    Min,
    Max,
    Middle,
    Median,
    Random,
    Split,
    SplitRandom,
    ReverseSplit,
    Interval,
    ExcludeMin,
    ExcludeMax,
    ExcludeMedian,
    ExcludeRandom,
}

/// When to restart, counted in failures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Restart {
    Never,
    Constant { scale: u64 },
    Linear { scale: u64 },
    Luby { scale: u64 },
    Geometric { base: f64, scale: u64 },
}

/// A value to try first.
#[derive(Clone, Debug)]
pub enum Hint {
    Int(Int, i64),
    Bool(Bool, bool),
    Set(Set, Arc<RangeSet>),
}
