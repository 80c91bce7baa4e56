//! How much each strategy of free search refutes for its work, which sets the lengths of their turns in a proof.
//!
//! A nogood on `k` decision levels rules out about `2^-k` of the search space. A model's own search often decides a few
//! variables that settle all others. Its nogoods then span far fewer levels than those of activity, and its tree is the
//! smaller one.

use super::fraction;
use crate::context::SearchTuning;

#[derive(Clone, Copy, Default)]
struct Record {
    refuted: f64,
    work: f64,
    nogoods: f64,
    levels: f64,
}

pub struct Yields {
    /// By strategy, with activity last. Older nogoods count for less.
    records: Vec<Record>,
    work_at_last_nogood: u64,
}

impl Yields {
    pub fn new(strategies: usize) -> Self {
        Self { records: vec![Record::default(); strategies], work_at_last_nogood: 0 }
    }

    /// `strategy` is `None` in a dive. `work` is all that the search has done so far.
    pub fn note_nogood(&mut self, strategy: Option<usize>, lbd: u32, work: u64, tuning: &SearchTuning) {
        let spent = work.saturating_sub(std::mem::replace(&mut self.work_at_last_nogood, work));
        let Some(Record { refuted, work, nogoods, levels }) = strategy.map(|index| &mut self.records[index]) else {
            return;
        };
        let kept = 1.0 - 1.0 / tuning.yield_window as f64;
        let additions = [0.5_f64.powi(lbd as i32), spent as f64, 1.0, lbd.into()];
        for (total, addition) in [refuted, work, nogoods, levels].into_iter().zip(additions) {
            *total = kept * *total + addition;
        }
    }

    /// The factor on the length of a turn of `strategy`.
    pub fn factor(&self, strategy: usize, tuning: &SearchTuning) -> f64 {
        let (own, activity) = (self.records[strategy], self.records[self.records.len() - 1]);
        let is_known = own.nogoods.min(activity.nogoods) >= tuning.min_nogoods_for_yield as f64;
        // Among long nogoods, the rare short one is chance.
        if !is_known || own.levels > tuning.max_yield_lbd as f64 * own.nogoods {
            return 1.0;
        }
        let ratio = own.refuted * activity.work / (activity.refuted * own.work).max(f64::MIN_POSITIVE);
        let factor = (ratio / fraction(tuning.neutral_yield_percent)).powi(2);
        factor.clamp(1.0, tuning.max_yield_factor.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn factor_after(nogoods: u64, lbds: [u32; 2]) -> f64 {
        let (tuning, mut yields) = (SearchTuning::default(), Yields::new(2));
        for count in 0..2 * nogoods {
            let strategy = count as usize % 2;
            yields.note_nogood(Some(strategy), lbds[strategy], 100 * (count + 1), &tuning);
        }
        yields.factor(0, &tuning)
    }

    #[test]
    fn short_nogoods_earn_longer_turns() {
        assert!(factor_after(1000, [4, 12]) > 4.0);
        assert_eq!(factor_after(1000, [12, 4]), 1.0);
        assert_eq!(factor_after(10, [4, 12]), 1.0);
        assert_eq!(factor_after(1000, [200, 5000]), 1.0);
    }
}
