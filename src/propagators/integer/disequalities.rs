//! `y != x + offset` for one `x` and many `y`, all with equality literals.
//!
//! With its mirror images it is domain consistent on each disequality. It runs once, when `x` is
//! fixed, in O(1) per neighbour: one wake-up where separate propagators would need one each.

use crate::engine::{Domains, IntVar, Outcome, Propagator, Subscriptions, Trigger};

pub struct Disequalities {
    pub x: IntVar,
    /// Each `y` with its offset. No sum of an offset and a value overflows.
    pub neighbours: Box<[(IntVar, i64)]>,
}

impl Propagator for Disequalities {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.trigger(Trigger::Fixed(self.x));
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let Some(value) = domains.value(self.x) else { return Ok(()) };
        let Some(is_fixed) = domains.find_equal(self.x, value) else { return Ok(()) };
        for &(y, offset) in &self.neighbours {
            if let Some(clash) = domains.find_equal(y, value + offset) {
                domains.assign(!clash, is_fixed)?;
            }
        }
        Ok(())
    }
}
