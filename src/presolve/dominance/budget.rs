//! When generation has its turns, and how much work it may do in them.
//!
//! It gets a small share of the search's work unasked, and must earn the rest with nogoods that cut
//! nodes at which the search has been. Work is counted, not timed, so that runs repeat. A unit of
//! the search's takes about four times as long as one of generation's.

use crate::context::PresolveTuning;

/// What the search has done so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    pub failures: u64,
    pub work: u64,
}

pub struct Budget {
    tuning: PresolveTuning,
    last_turn: Effort,
    /// The search's work between the last two turns.
    sampled_work: u64,
    /// How many samples have been cut in all turns.
    cuts: u64,
    earned: u64,
    pub spent: u64,
}

impl Budget {
    pub fn new(is_limited: bool, tuning: PresolveTuning) -> Self {
        let earned = if is_limited { tuning.dominance_advance } else { u64::MAX / 2 };
        Self { tuning, last_turn: Effort::default(), sampled_work: 0, cuts: 0, earned, spent: 0 }
    }

    fn period(&self) -> u64 {
        (self.last_turn.failures / 2).max(self.tuning.dominance_period)
    }

    /// The number of failures at which the next turn comes.
    pub fn next_turn(&self) -> u64 {
        self.last_turn.failures + self.period()
    }

    /// The first number after `failures` at which a sample is due.
    pub fn next_sample(&self, failures: u64) -> u64 {
        failures + self.period().div_ceil(self.tuning.dominance_samples)
    }

    pub fn begin_turn(&mut self, effort: Effort) {
        self.sampled_work = effort.work - self.last_turn.work;
        self.last_turn = effort;
        // Nogoods that have cut samples go on earning that part of all later work, but no more than the whole.
        self.earned += self.sampled_work
            * (self.tuning.dominance_reward * self.cuts).min(self.tuning.dominance_samples)
            / self.tuning.dominance_samples;
    }

    /// For nogoods that cut `cuts` more of the samples.
    pub fn reward(&mut self, cuts: u64) {
        self.cuts += cuts;
        self.earned += self.sampled_work * self.tuning.dominance_reward * cuts / self.tuning.dominance_samples;
    }

    /// The work that generation may still do.
    pub fn credit(&self) -> u64 {
        let tuning = &self.tuning;
        let grants = [
            (tuning.dominance_early_price, tuning.dominance_early_limit),
            (tuning.dominance_late_price, tuning.dominance_late_limit),
        ];
        let granted: u64 = grants.iter().map(|&(price, limit)| (self.last_turn.work / price).min(limit)).sum();
        (granted + self.earned).saturating_sub(self.spent)
    }
}
