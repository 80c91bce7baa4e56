//! Lets neighbourhood search move on from the best solution, to others that are as good or a little worse.
//!
//! Some dives demand a lower cost than the current solution has. The others *kick*: they force one change, and take any
//! cost up to a ceiling. That ceiling falls to the best cost in the course of an *excursion* (Dueck, "New optimization
//! heuristics: the great deluge algorithm and the record-to-record travel", 1993).

use fastrand::Rng;

use crate::context::SearchTuning;
use crate::search::fraction;
use crate::search::target::Target;

#[derive(Default)]
pub struct Walk {
    /// The best solution and its cost.
    home: Target,
    best: i64,
    /// The cost of the solution that dives start from.
    current: i64,
    /// The most that any later excursion may add to the best cost.
    reach: u64,
    /// The most that this one may, and its number of dives, in all and still to come.
    height: u64,
    length: u64,
    left: u64,
    excursions: u64,
}

/// What the next dive is for.
pub struct Step {
    pub most_cost: i64,
    pub is_kick: bool,
}

impl Walk {
    /// Starts afresh from a new best solution. Returns a cost that no later dive exceeds, given that none is below `least`.
    pub fn note_best(&mut self, cost: i64, least: i64, solution: &Target, tuning: &SearchTuning) -> i64 {
        let scale = cost.abs_diff(least).min(cost.unsigned_abs());
        self.reach = (scale as f64 * fraction(tuning.walk_reach_percent)).ceil() as u64;
        (self.best, self.current, self.height) = (cost, cost, self.height.min(self.reach));
        self.home.clone_from(solution);
        cost.saturating_add_unsigned(self.reach)
    }

    pub fn current_cost(&self) -> i64 {
        self.current
    }

    pub fn note_move(&mut self, cost: i64) {
        self.current = cost;
    }

    /// May set `solution` back to the best one.
    pub fn next(&mut self, solution: &mut Target, random: &mut Rng, tuning: &SearchTuning) -> Step {
        if self.left == 0 {
            if self.current > self.best {
                solution.clone_from(&self.home);
                self.current = self.best;
            }
            self.excursions += 1;
            self.height = if self.excursions % 2 == 1 { 0 } else { self.reach.div_ceil(1 << random.u32(..4)) };
            self.length = tuning.excursion_dives * self.excursions.isqrt();
            self.left = self.length;
        }
        self.left -= 1;
        let allowance = (self.height as f64 * self.left as f64 / self.length as f64).round() as u64;
        let is_kick = random.u32(..100) < tuning.kick_percent;
        let ceiling = self.best.saturating_add_unsigned(allowance).max(self.current);
        Step { most_cost: if is_kick { ceiling } else { self.current.saturating_sub(1) }, is_kick }
    }
}
