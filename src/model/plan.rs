//! The search that a model's annotations ask for.

use std::sync::Arc;

use super::{Bool, Int, Occurrences, Set, Terms};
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
        self.branchings.iter().all(|Branching { terms, variable, value }| {
            let is_monotone = match terms {
                Terms::Sets(_) => matches!(value, Min | ExcludeMin),
                Terms::Bools(_) => matches!(value, Min | Max | Split | ReverseSplit | ExcludeMin | ExcludeMax),
                Terms::Ints(_) => matches!(value, Min | Max | Split | ReverseSplit | Interval),
            };
            *variable == VariableChoice::InputOrder && is_monotone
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
