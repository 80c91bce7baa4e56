//! The longest waits for the next solution, or for the end of the search after the last.
//!
//! The report records each solution in [`Delays`], and prints the longest waits among the statistics.

use std::time::Duration;

use lenlex::internals::Counters;

/// A point of a run, or the distance between two.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub time: Duration,
    pub failures: u64,
    pub oracle_calls: u64,
}

#[derive(Clone, Copy, Default)]
pub struct Delays {
    last: Effort,
    /// Each field is the longest of its kind.
    pub longest: Effort,
}

impl Delays {
    /// Ends a wait, `time` into the search.
    pub fn record(&mut self, time: Duration, Counters { failures, oracle_calls, .. }: Counters) {
        let (last, longest) = (self.last, &mut self.longest);
        longest.time = longest.time.max(time.saturating_sub(last.time));
        longest.failures = longest.failures.max(failures.saturating_sub(last.failures));
        longest.oracle_calls = longest.oracle_calls.max(oracle_calls.saturating_sub(last.oracle_calls));
        self.last = Effort { time, failures, oracle_calls };
    }
}
