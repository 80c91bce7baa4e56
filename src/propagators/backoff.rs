//! Runs a costly, redundant propagator less and less often while it finds nothing.
//!
//! Lowering wraps the propagator in [`Backoff`]. Each run costs credit, and pruning and failing earn it. Without credit
//! it skips a growing number of wake-ups, and it also rests while a dive makes its assumptions. So other propagators
//! must check the constraint. The schedule counts runs and not time, so a search can be repeated exactly.

use crate::engine::{Atom, Domains, Outcome, Outline, Past, Priority, Propagator, Subscriptions};

pub struct Backoff<P> {
    inner: P,
    credit: u32,
    pause: u32,
    skipped: u32,
}

impl<P> Backoff<P> {
    pub fn new(domains: &Domains, inner: P) -> Self {
        Self { inner, credit: domains.tuning().backoff_credit, pause: 0, skipped: 0 }
    }
}

impl<P: Propagator> Propagator for Backoff<P> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.inner.subscribe(on);
    }

    fn priority(&self) -> Priority {
        self.inner.priority()
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        if domains.is_hurried && domains.level() > 0 {
            return Ok(());
        } else if self.credit == 0 && self.skipped < self.pause && domains.level() > 0 {
            self.skipped += 1;
            return Ok(());
        }
        let before = domains.changes_on_level();
        let outcome = self.inner.propagate(domains);
        let tuning = domains.tuning();
        let earned = match outcome {
            Err(_) => tuning.backoff_failure_reward,
            Ok(()) if domains.changes_on_level() > before => tuning.backoff_pruning_reward,
            Ok(()) => 0,
        };
        self.credit = (self.credit + earned).saturating_sub(1).min(tuning.backoff_credit);
        self.pause = if earned > 0 {
            self.pause / 2
        } else {
            (self.pause + u32::from(self.credit == 0)).min(tuning.max_backoff_pause)
        };
        self.skipped = 0;
        outcome
    }

    fn explain(&self, past: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        self.inner.explain(past, hint, bound, premises);
    }

    fn relax(&self, domains: &Domains, outline: &mut Outline) {
        self.inner.relax(domains, outline);
    }
}
