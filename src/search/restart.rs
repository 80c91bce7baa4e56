//! When to restart.
//!
//! Search counts its failures in a [`RestartSchedule`], and asks at each node whether a restart is due. Free search
//! also restarts early when [`LbdTrend`] sees its nogoods get worse.

use super::fraction;
use crate::context::SearchTuning;
use crate::model::Restart;

pub struct RestartSchedule {
    kind: Restart,
    /// How many runs in a row have the same length, so that strategies get equal turns.
    repeats: u64,
    /// The number of runs that have ended.
    run: u64,
    failures_left: u64,
}

impl RestartSchedule {
    pub fn new(kind: Restart, repeats: usize) -> Self {
        Self { kind, repeats: repeats as u64, run: 0, failures_left: cutoff(kind, 1) }
    }

    pub fn set_repeats(&mut self, repeats: usize) {
        self.repeats = repeats as u64;
    }

    pub fn count_failure(&mut self) {
        self.failures_left = self.failures_left.saturating_sub(1);
    }

    pub fn lengthen_run(&mut self, factor: f64) {
        self.failures_left = (self.failures_left as f64 * factor).ceil() as u64;
    }

    /// For a caller that counts failures itself: how many the current run may have. The next one then begins.
    pub fn take_run(&mut self) -> u64 {
        let failures = std::mem::take(&mut self.failures_left);
        self.is_due();
        failures
    }

    /// Whether the run is over. If so, the next one begins.
    pub fn is_due(&mut self) -> bool {
        let is_due = self.failures_left == 0;
        if is_due {
            self.run += 1;
            self.failures_left = cutoff(self.kind, 1 + self.run / self.repeats);
        }
        is_due
    }
}

/// Calls for a restart when the latest nogoods span more levels than usual (Audemard and Simon,
/// "Refining restarts strategies for SAT and UNSAT", 2012), by moving averages (Biere and Fröhlich, 2015).
#[derive(Default)]
pub struct LbdTrend {
    recent: f64,
    usual: f64,
    nogoods: u64,
    since_restart: u64,
}

impl LbdTrend {
    pub fn observe(&mut self, lbd: u32, tuning: &SearchTuning) {
        (self.nogoods, self.since_restart) = (self.nogoods + 1, self.since_restart + 1);
        for (average, window) in
            [(&mut self.recent, tuning.recent_lbd_window), (&mut self.usual, tuning.usual_lbd_window)]
        {
            *average += (f64::from(lbd) - *average) / self.nogoods.min(window) as f64;
        }
    }

    pub fn is_due(&mut self, tuning: &SearchTuning) -> bool {
        let is_due = self.since_restart >= tuning.min_nogoods_between_restarts
            && self.recent > fraction(tuning.restart_lbd_percent) * self.usual;
        if is_due {
            self.since_restart = 0;
        }
        is_due
    }
}

fn cutoff(kind: Restart, run: u64) -> u64 {
    let failures = match kind {
        Restart::Never => u64::MAX,
        Restart::Constant { scale } => scale,
        Restart::Linear { scale } => scale.saturating_mul(run),
        Restart::Luby { scale } => scale.saturating_mul(luby(run)),
        Restart::Geometric { base, scale } => (scale as f64 * base.powf(run as f64 - 1.0)) as u64,
    };
    failures.max(1)
}

/// 1, 1, 2, 1, 1, 2, 4, ... (Luby, Sinclair and Zuckerman, 1993).
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cutoffs_follow_their_sequences() {
        let first = |kind| (1..=8).map(|run| cutoff(kind, run)).collect::<Vec<_>>();
        assert_eq!(first(Restart::Luby { scale: 10 }), [10, 10, 20, 10, 10, 20, 40, 10]);
        assert_eq!(first(Restart::Linear { scale: 3 }), [3, 6, 9, 12, 15, 18, 21, 24]);
        assert_eq!(first(Restart::Geometric { base: 2.0, scale: 5 }), [5, 10, 20, 40, 80, 160, 320, 640]);
        assert_eq!(first(Restart::Constant { scale: 0 }), [1; 8]);
    }
}
