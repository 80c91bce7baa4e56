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

/// The number of failures over which learning is judged.
const TRIAL: u64 = 2000;
/// The first pause, in failures. Each one after it is longer by `PAUSE_GROWTH`.
const FIRST_PAUSE: u64 = 50_000;
const PAUSE_GROWTH: u64 = 4;

pub struct LearningPolicy {
    is_adaptive: bool,
    is_on: bool,
    trial: Trial,
    failures_until_resumed: u64,
    next_pause: u64,
}

/// Sums over the failures of a trial.
#[derive(Debug, Default)]
struct Trial {
    failures: u64,
    nogoods: u64,
    depth: u64,
    lbd: u64,
    jumped: u64,
    reused: u64,
}

impl Trial {
    fn has_paid(&self) -> bool {
        let n = self.nogoods as f64;
        log::debug!(
            "trial: nogoods {} depth {:.1} lbd {:.1} jumped {:.2} reused {:.2}",
            n,
            self.depth as f64 / n,
            self.lbd as f64 / n,
            self.jumped as f64 / n,
            self.reused as f64 / n
        );
        true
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
        }
    }

    pub fn is_on(&self) -> bool {
        self.is_on
    }

    /// Takes note of a failure on `level`.
    pub fn observe(&mut self, analysis: Analysis, level: u32) {
        if !self.is_on {
            self.failures_until_resumed = self.failures_until_resumed.saturating_sub(1);
            return;
        }
        self.trial.failures += 1;
        if let Analysis::Learned { backjump_level, lbd, reused } = analysis {
            self.trial.nogoods += 1;
            self.trial.depth += u64::from(level);
            self.trial.lbd += u64::from(lbd);
            self.trial.jumped += u64::from(level - 1 - backjump_level);
            self.trial.reused += u64::from(reused);
        }
        if self.is_adaptive && self.trial.failures == TRIAL && !std::mem::take(&mut self.trial).has_paid() {
            log::info!("learning pauses for {} failures", self.next_pause);
            (self.is_on, self.failures_until_resumed) = (false, self.next_pause);
            self.next_pause = self.next_pause.saturating_mul(PAUSE_GROWTH);
        }
    }

    pub fn wants_to_resume(&self) -> bool {
        self.failures_until_resumed == 0
    }

    pub fn resume(&mut self) {
        (self.is_on, self.failures_until_resumed) = (true, u64::MAX);
    }
}
