//! Keeps optional checks to a small share of the run, unless they prune.
//!
//! Work is counted in steps of some nanoseconds rather than timed, so that runs are repeatable.

use crate::engine::Domains;

pub struct Budget {
    credit: u64,
    last_node: u64,
    /// Multiplies all credit.
    scale: u64,
}

impl Budget {
    pub fn new(domains: &Domains, scale: u64) -> Self {
        Self { credit: scale * domains.tuning().first_leader_credit, last_node: 0, scale }
    }

    /// The work that a check of so many entries may do now, if it is worth starting.
    pub fn allow(&mut self, domains: &Domains, entries: usize) -> Option<u64> {
        let (tuning, node) = (domains.tuning(), domains.node());
        let nodes = node - std::mem::replace(&mut self.last_node, node);
        self.credit =
            (self.credit + self.scale * nodes * tuning.leader_income).min(self.scale * tuning.max_leader_credit);
        // One hard check must leave something for the easy ones after it.
        Some(self.credit / 4).filter(|&allowance| allowance >= tuning.min_leader_steps_per_entry * entries as u64)
    }

    /// Books a check. One that has pruned is free, and earns a reward.
    pub fn charge(&mut self, domains: &Domains, spent: u64, has_pruned: bool) {
        self.credit =
            if has_pruned { self.credit + self.scale * domains.tuning().leader_reward } else { self.credit - spent };
    }
}
