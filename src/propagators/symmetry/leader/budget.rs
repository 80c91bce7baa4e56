//! Keeps optional checks to a small share of the run, unless they prune.
//!
//! Work is counted in steps of some nanoseconds rather than timed, so that runs are repeatable.

/// Enough to settle a small problem in full.
const OPENING_CREDIT: u64 = 1_000_000;
/// For each node of the search, which itself takes microseconds.
const INCOME: u64 = 40;
/// For each branch cut, on top of a refund: it stands for the subtree that was saved.
const REWARD: u64 = 20_000;
/// So that a run of success long ago does not pay for fruitless checks now.
const MAX_CREDIT: u64 = 8 * OPENING_CREDIT;
/// A check with fewer steps than this for each entry would hardly get past reading them.
const MIN_STEPS_PER_ENTRY: u64 = 8;

pub struct Budget {
    credit: u64,
    last_node: u64,
    /// Multiplies all credit.
    scale: u64,
}

impl Budget {
    pub fn new(scale: u64) -> Self {
        Self { credit: scale * OPENING_CREDIT, last_node: 0, scale }
    }

    /// The work that a check of so many entries may do at `node`, if it is worth starting.
    pub fn allow(&mut self, node: u64, entries: usize) -> Option<u64> {
        let nodes = node - std::mem::replace(&mut self.last_node, node);
        self.credit = (self.credit + self.scale * nodes * INCOME).min(self.scale * MAX_CREDIT);
        // One hard check must leave something for the easy ones after it.
        Some(self.credit / 4).filter(|&allowance| allowance >= MIN_STEPS_PER_ENTRY * entries as u64)
    }

    pub fn settle(&mut self, spent: u64, has_pruned: bool) {
        self.credit = if has_pruned { self.credit + self.scale * REWARD } else { self.credit - spent };
    }
}
