//! Whether to learn from the next failure.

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

/// The number of failures over which learning is judged. Tests judge early, so that small models
/// exercise pauses.
const TRIAL: u64 = if cfg!(test) { 10 } else { 2000 };
/// A pause lasts this many failures, and twice as many after each further trial that did not pay.
const FIRST_PAUSE: u64 = if cfg!(test) { 10 } else { 20 * TRIAL };
/// After this many trials in a row that paid, pauses start short again. A single one is often luck.
const TRIALS_TO_FORGIVE: u32 = 5;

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
    fn has_paid(&self) -> bool {
        let is_barren = 100 * self.solutions < self.failures;
        let is_short = self.lbd < if cfg!(test) { 2 } else { 8 } * self.nogoods;
        let jumps = 10 * self.skipped >= self.nogoods;
        let generalises = 4 * self.lbd < 3 * self.depth && 5 * self.reused >= 6 * self.nogoods;
        jumps || (is_barren && (is_short || generalises))
    }
}

impl LearningPolicy {
    /// `is_needed` if the search steers by what it learns, and so must not pause.
    pub fn new(learning: Learning, is_needed: bool) -> Self {
        Self {
            is_adaptive: learning == Learning::Auto && !is_needed,
            is_on: learning != Learning::Off,
            trial: Trial::default(),
            failures_until_resumed: u64::MAX,
            next_pause: FIRST_PAUSE,
            paid_in_a_row: 0,
        }
    }

    pub fn is_on(&self) -> bool {
        self.is_on
    }

    /// Takes note of a failure on `level`. Says whether a pause begins.
    pub fn observe(&mut self, analysis: Analysis, level: u32) -> bool {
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
        if self.trial.failures < TRIAL {
            return false;
        }
        if std::mem::take(&mut self.trial).has_paid() {
            self.paid_in_a_row += 1;
            if self.paid_in_a_row == TRIALS_TO_FORGIVE {
                self.next_pause = FIRST_PAUSE;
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
