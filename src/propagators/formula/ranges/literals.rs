//! The ranges of a wide set agree with the literals that have been assigned about it.
//!
//! O(r) for each new literal, and for each range that a literal says is not wholly in or out.

use super::Operand;
use crate::engine::{Cell, Domains, Outcome, Propagator, SetVar, Subscriptions, Trigger};
use crate::sets::RangeSet;

pub struct SpanLiterals {
    set: SetVar,
    /// How many of the set's assertions are enforced.
    enforced: Cell,
}

impl SpanLiterals {
    pub fn new(domains: &mut Domains, set: SetVar) -> Self {
        Self { set, enforced: domains.new_cell(0) }
    }
}

impl Propagator for SpanLiterals {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.trigger(Trigger::Refined(self.set));
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let count = domains.ranges(self.set).assertions.len();
        for index in domains.cell(self.enforced) as usize..count {
            let (span, lit) = domains.ranges(self.set).assertions[index];
            domains.assign_ranges(self.set, &RangeSet::interval(span.low, span.high), span.sign, lit)?;
            domains.set_cell(self.enforced, index as i64 + 1);
        }
        for index in 0..domains.ranges(self.set).denials.len() {
            let (span, lit) = domains.ranges(self.set).denials[index];
            if domains.ranges(self.set).truth(span) != Some(false) {
                Operand::Wide(self.set).demand(domains, span.range(), !span.sign, &mut vec![lit.into()])?;
            }
        }
        Ok(())
    }
}
