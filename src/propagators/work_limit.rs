//! Keeps a large, redundant propagator from slowing a search that does not need it.
//!
//! Lowering wraps the propagator in [`WorkLimit`], which allows it a fixed number of steps below the root and some more
//! for each failure. A small propagator never reaches that limit, and a large one waits until the problem has turned out
//! to be hard. Other propagators must check the constraint.

use crate::engine::{Atom, Domains, Outcome, Outline, Past, Priority, Propagator, Subscriptions};

pub struct WorkLimit<P> {
    inner: P,
    cost: u64,
    spent: u64,
}

impl<P> WorkLimit<P> {
    /// `cost` is about the number of steps in one run.
    pub fn new(inner: P, cost: u64) -> Self {
        Self { inner, cost, spent: 0 }
    }
}

impl<P: Propagator> Propagator for WorkLimit<P> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.inner.subscribe(on);
    }

    fn priority(&self) -> Priority {
        self.inner.priority()
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        if domains.level() == 0 {
            return self.inner.propagate(domains);
        }
        let tuning = domains.tuning();
        if self.spent + self.cost > tuning.first_work_limit + tuning.work_per_failure * domains.failure_count() {
            return Ok(());
        }
        let stored = domains.stored_count();
        let outcome = self.inner.propagate(domains);
        // Long reasons can cost more than the run.
        self.spent += self.cost + (domains.stored_count() - stored) as u64;
        outcome
    }

    fn explain(&self, past: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        self.inner.explain(past, hint, bound, premises);
    }

    fn relax(&self, domains: &Domains, outline: &mut Outline) {
        self.inner.relax(domains, outline);
    }
}
