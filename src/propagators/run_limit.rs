//! Limits how often a propagator runs at one node of the search.
//!
//! A fixpoint of length-lex bounds (Yip, chapter 7) or of decision diagrams can take exponentially many runs. Each
//! propagator that could take part in one keeps a [`RunLimit`] and asks it before each run. That only weakens pruning,
//! as long as sets that are fixed are still checked.

use crate::engine::Domains;

#[derive(Default)]
pub struct RunLimit {
    node: u64,
    runs_left: u32,
}

impl RunLimit {
    /// Counts a run on length-lex bounds, and says whether it may go ahead.
    #[inline(always)]
    pub fn allows_interval_run(&mut self, domains: &Domains) -> bool {
        self.allows(domains, || domains.tuning().interval_runs_per_node)
    }

    /// The same for a run on decision diagrams.
    pub fn allows_diagram_run(&mut self, domains: &Domains) -> bool {
        self.allows(domains, || domains.tuning().diagram_runs_per_node)
    }

    #[inline(always)]
    fn allows(&mut self, domains: &Domains, limit: impl FnOnce() -> u32) -> bool {
        if self.node != domains.node() {
            *self = Self { node: domains.node(), runs_left: limit() };
        }
        self.runs_left.checked_sub(1).map(|left| self.runs_left = left).is_some()
    }
}
