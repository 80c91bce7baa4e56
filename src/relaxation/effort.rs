//! How much work a relaxation gets inside a search that it does not steer.
//!
//! It starts with a small share, and so solves at only some nodes. If a part `p` of those fail, a search with the
//! relaxation everywhere would have about `1 - p` of the nodes. The share grows with those odds, and fades with them.

use crate::engine::Engine;

pub struct Effort {
    /// The engine's work from which it may go on.
    due: u64,
    /// The first solve and its cuts were paid for by the wait, up to this much work of the engine.
    prepaid_until: u64,
    /// A moving average of whether a sampled node failed.
    failure_rate: f64,
    /// After a failure the node above is tried at once, as it often fails too. That is no fair sample.
    is_following_up: bool,
}

impl Effort {
    /// It waits until its share would pay for building it.
    pub fn new(engine: &Engine) -> Self {
        let tuning = engine.domains.context.tuning.relaxation;
        let size = (engine.domains.boolean_count() + engine.propagator_count()) as u64;
        let price = tuning.start_work + tuning.start_work_per_literal * size;
        let due = engine.work() + price * 1000 / tuning.least_share_per_mille;
        Self { due, prepaid_until: due + price, failure_rate: 0.0, is_following_up: false }
    }

    #[inline(always)]
    pub fn is_due(&self, engine: &Engine) -> bool {
        engine.work() >= self.due || self.is_following_up
    }

    pub fn stop_following_up(&mut self) {
        self.is_following_up = false;
    }

    /// `work` is part of the engine's already. `has_failed` is `None` while a node is unfinished.
    pub fn charge(&mut self, engine: &Engine, work: u64, has_failed: Option<bool>) {
        let tuning = &engine.domains.context.tuning.relaxation;
        if let Some(has_failed) = has_failed
            && !std::mem::replace(&mut self.is_following_up, has_failed)
        {
            self.failure_rate += (f64::from(has_failed) - self.failure_rate) / f64::from(tuning.failure_window);
        }
        if engine.work() < self.prepaid_until {
            return;
        }
        let odds = self.failure_rate / (1.0 - self.failure_rate);
        let earned =
            (odds * odds * f64::from(tuning.even_odds_share_percent)).min(tuning.most_share_percent.into()) / 100.0;
        let share = tuning.least_share_per_mille as f64 / 1000.0 + earned;
        let saved_since = engine.work().saturating_sub(work + tuning.max_saved_work);
        self.due = self.due.max(saved_since) + work + (work as f64 / share) as u64;
    }
}
