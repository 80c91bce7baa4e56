//! Whether to learn from the next failure.
//!
//! Search shows each conflict analysis to its [`LearningPolicy`]. Where nogoods do not pay, the policy pauses learning,
//! and asks for another trial later.

use crate::context::SearchTuning;
use crate::engine::Analysis;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Learning {
    /// On, with pauses wherever the nogoods turn out not to pay.
    #[default]
    Auto,
    On,
    Off,
}

impl Learning {
    pub const NAMES: [(&str, Self); 3] = [("auto", Self::Auto), ("on", Self::On), ("off", Self::Off)];
}

pub struct LearningPolicy {
    is_adaptive: bool,
    is_on: bool,
    trial: Trial,
    failures_until_resumed: u64,
    next_pause: u64,
    paid_in_a_row: u32,
}

/// Sums over the nogoods of a trial.
#[derive(Default)]
struct Trial {
    failures: u64,
    /// Those of an enumeration.
    solutions: u64,
    nogoods: u64,
    depth: u64,
    lbd: u64,
    /// Levels that backjumping skipped.
    skipped: u64,
    /// Learned clauses that took part in conflicts.
    reused: u64,
}

impl Trial {
    /// Learning loses only if it behaves like depth-first search at a higher price: it hardly ever
    /// jumps, and its nogoods are long and either span most of the path or serve only once.
    /// Amid solutions, short and reused nogoods show only that the tree is shallow.
    fn has_paid(&self, tuning: &SearchTuning) -> bool {
        let has_few_solutions = tuning.failures_per_solution * self.solutions < self.failures;
        let is_short = self.lbd < tuning.short_lbd * self.nogoods;
        let jumps = tuning.nogoods_per_skipped_level * self.skipped >= self.nogoods;
        let generalises = 100 * self.lbd < tuning.general_lbd_percent * self.depth
            && 100 * self.reused >= tuning.reuse_percent * self.nogoods;
        !self.is_swamped(tuning) && (jumps || (has_few_solutions && (is_short || generalises)))
    }

    /// Whether there are so many solutions that watching the nogoods costs more than the failures could.
    fn is_swamped(&self, tuning: &SearchTuning) -> bool {
        self.solutions >= tuning.learning_trial.max(tuning.solutions_per_failure * self.failures)
    }
}

impl LearningPolicy {
    /// `is_needed` if the search steers by what it learns, and so must not pause.
    pub fn new(learning: Learning, is_needed: bool, tuning: &SearchTuning) -> Self {
        Self {
            is_adaptive: learning == Learning::Auto && !is_needed,
            is_on: learning != Learning::Off,
            trial: Trial::default(),
            failures_until_resumed: u64::MAX,
            next_pause: tuning.first_learning_pause,
            paid_in_a_row: 0,
        }
    }

    pub fn is_on(&self) -> bool {
        self.is_on
    }

    /// Takes note of a failure on `level`. Says whether a pause begins.
    pub fn observe(&mut self, analysis: Analysis, level: u32, tuning: &SearchTuning) -> bool {
        if !self.is_on || !self.is_adaptive {
            self.failures_until_resumed = self.failures_until_resumed.saturating_sub(1);
            return false;
        }
        self.trial.failures += 1;
        if let Analysis::Learned { backjump_level, lbd, reused } = analysis {
            self.trial.nogoods += 1;
            self.trial.depth += u64::from(level);
            self.trial.lbd += u64::from(lbd);
            self.trial.skipped += u64::from(level - 1 - backjump_level);
            self.trial.reused += u64::from(reused);
        }
        if self.trial.failures < tuning.learning_trial && !self.trial.is_swamped(tuning) {
            return false;
        }
        if std::mem::take(&mut self.trial).has_paid(tuning) {
            self.paid_in_a_row += 1;
            if self.paid_in_a_row == tuning.trials_to_reset_pause {
                self.next_pause = tuning.first_learning_pause;
            }
            return false;
        }
        log::info!("learning pauses for {} failures", self.next_pause);
        (self.is_on, self.failures_until_resumed, self.paid_in_a_row) = (false, self.next_pause, 0);
        self.next_pause = self.next_pause.saturating_mul(2);
        true
    }

    pub fn note_solution(&mut self) {
        self.trial.solutions += u64::from(self.is_on);
    }

    pub fn wants_to_resume(&self) -> bool {
        self.failures_until_resumed == 0
    }

    pub fn resume(&mut self) {
        (self.is_on, self.failures_until_resumed) = (true, u64::MAX);
    }
}
