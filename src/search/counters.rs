//! The effort of a search.
//!
//! Each search keeps its own [`Counters`]. The portfolio joins those of its workers, and the observer those of all
//! threads, for the statistics.

use crate::model::Extreme;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    pub nodes: u64,
    pub failures: u64,
    pub restarts: u64,
    pub nogoods: u64,
    pub backjumps: u64,
    pub propagations: u64,
    pub peak_depth: u64,
    pub oracle_calls: u64,
    /// No solution has a better objective than this.
    pub objective_bound: Option<i64>,
}

impl Counters {
    /// Those of two searches together. `direction` is that of the objective.
    pub fn join(self, other: Self, direction: Option<Extreme>) -> Self {
        let bounds = self.objective_bound.into_iter().chain(other.objective_bound);
        Self {
            nodes: self.nodes + other.nodes,
            failures: self.failures + other.failures,
            restarts: self.restarts + other.restarts,
            nogoods: self.nogoods + other.nogoods,
            backjumps: self.backjumps + other.backjumps,
            propagations: self.propagations + other.propagations,
            peak_depth: self.peak_depth.max(other.peak_depth),
            oracle_calls: self.oracle_calls + other.oracle_calls,
            objective_bound: if direction == Some(Extreme::Max) { bounds.min() } else { bounds.max() },
        }
    }
}
