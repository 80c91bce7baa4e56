//! Runs a costly, redundant propagator only as often as it earns.
//!
//! Other propagators must check the constraint, since any run of this one may be skipped. The
//! schedule counts runs, not time, so a search can be repeated exactly.

use crate::engine::{Atom, Domains, Outcome, Past, Priority, Propagator, Subscriptions};

/// Each run costs one credit.
const MAX_CREDIT: u32 = 200;
const CREDIT_FOR_PRUNING: u32 = 3;
const CREDIT_FOR_FAILURE: u32 = 30;
/// Without credit, the pause between runs grows up to this many wake-ups.
const MAX_PAUSE: u32 = 256;

pub struct Occasional<P> {
    inner: P,
    credit: u32,
    pause: u32,
    skipped: u32,
}

impl<P> Occasional<P> {
    pub fn new(inner: P) -> Self {
        Self { inner, credit: MAX_CREDIT, pause: 0, skipped: 0 }
    }
}

impl<P: Propagator> Propagator for Occasional<P> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.inner.subscribe(on);
    }

    fn priority(&self) -> Priority {
        self.inner.priority()
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        if self.credit == 0 && self.skipped < self.pause && domains.level() > 0 {
            self.skipped += 1;
            return Ok(());
        }
        let before = domains.changes_on_level();
        let outcome = self.inner.propagate(domains);
        let earned = match outcome {
            Err(_) => CREDIT_FOR_FAILURE,
            Ok(()) if domains.changes_on_level() > before => CREDIT_FOR_PRUNING,
            Ok(()) => 0,
        };
        self.credit = (self.credit + earned).saturating_sub(1).min(MAX_CREDIT);
        self.pause =
            if earned > 0 { self.pause / 2 } else { (self.pause + u32::from(self.credit == 0)).min(MAX_PAUSE) };
        self.skipped = 0;
        outcome
    }

    fn explain(&self, past: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        self.inner.explain(past, hint, bound, premises);
    }
}
