//! When generation has its turns, and how much work it may do in them.
//!
//! It gets a small share of the search's work unasked, and must earn the rest with nogoods that cut
//! nodes at which the search has been. Work is counted, not timed, so that runs repeat. A unit of
//! the search's takes about four times as long as one of generation's.

/// How many nodes of the search are sampled between two turns.
pub const SAMPLES: u64 = if cfg!(test) { 2 } else { 64 };
/// The failures between the first turns. Tests wait less, so that small models get nogoods.
const LEAST_PERIOD: u64 = if cfg!(test) { 1 } else { 4 } * SAMPLES;
const TEST_GRANT: u64 = if cfg!(test) { 4000 } else { 0 };

/// The shares that it gets unasked: one unit for so many of the search's, up to a limit.
const GRANTS: [(u64, u64); 2] = [(16, 1_000_000), (48, 50_000_000)];
/// Nogoods that cut a part of the samples earn this many times that part of the work since the last
/// turn. They earn as much of all later work, but no more than the whole.
const REWARD: u64 = 8;

/// What the search has done so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    pub failures: u64,
    pub work: u64,
}

pub struct Budget {
    last_turn: Effort,
    /// The search's work between the last two turns.
    sampled_work: u64,
    /// How many samples have been cut in all turns.
    cuts: u64,
    earned: u64,
    pub spent: u64,
}

impl Budget {
    pub fn new(is_limited: bool) -> Self {
        let earned = if is_limited { TEST_GRANT } else { u64::MAX / 2 };
        Self { last_turn: Effort::default(), sampled_work: 0, cuts: 0, earned, spent: 0 }
    }

    fn period(&self) -> u64 {
        (self.last_turn.failures / 2).max(LEAST_PERIOD)
    }

    /// The number of failures at which the next turn comes.
    pub fn next_turn(&self) -> u64 {
        self.last_turn.failures + self.period()
    }

    /// The first number after `failures` at which a sample is due.
    pub fn next_sample(&self, failures: u64) -> u64 {
        failures + self.period().div_ceil(SAMPLES)
    }

    pub fn begin_turn(&mut self, effort: Effort) {
        self.sampled_work = effort.work - self.last_turn.work;
        self.last_turn = effort;
        self.earned += self.sampled_work * (REWARD * self.cuts).min(SAMPLES) / SAMPLES;
    }

    /// For nogoods that cut `cuts` more of the samples.
    pub fn reward(&mut self, cuts: u64) {
        self.cuts += cuts;
        self.earned += self.sampled_work * REWARD * cuts / SAMPLES;
    }

    pub fn credit(&self) -> u64 {
        let granted: u64 = GRANTS.iter().map(|&(price, limit)| (self.last_turn.work / price).min(limit)).sum();
        (granted + self.earned).saturating_sub(self.spent)
    }
}
