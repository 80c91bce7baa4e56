//! What a run returns.
//!
//! A program reads the [`Status`] of the [`Outcome`] first, as that says what its solution is worth.

use std::time::Duration;

use super::Solution;

/// The result of [`Model::solve`](crate::Model::solve).
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(super) status: Status,
    pub(super) solution: Option<Solution>,
    pub(super) statistics: Statistics,
}

/// What a run has shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// There is a solution. There may be others, or better ones.
    Satisfied,
    /// All solutions of a satisfaction problem were found, and there is at least one.
    AllSolutions,
    /// The last solution is optimal.
    Optimal,
    /// There is no solution.
    Unsatisfiable,
    /// The objective can be improved without end.
    Unbounded,
    /// There is neither a solution nor a proof: the run was stopped, or 64-bit numbers did not suffice.
    Unknown,
}

/// The effort of a run, summed over its threads.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Statistics {
    /// How many solutions the callback was given.
    pub solutions: u64,
    /// The nodes of the search trees.
    pub nodes: u64,
    /// The nodes at which propagation failed.
    pub failures: u64,
    /// How often search restarted.
    pub restarts: u64,
    /// How often a propagator ran.
    pub propagations: u64,
    /// A value of an integer objective that no solution beats, if one is known.
    pub objective_bound: Option<i64>,
    /// The time that the run took.
    pub elapsed: Duration,
}

impl Outcome {
    /// What the run has shown.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The last solution, which is the best if there is an objective. It is there even if the run was stopped.
    pub fn solution(&self) -> Option<&Solution> {
        self.solution.as_ref()
    }

    /// The effort of the run.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }
}
