//! A wide set has no element below `bound` if `is_lower`, else none above it. With a
//! [`Member`](super::Member), that makes `bound` its least or greatest element.
//!
//! Consistent on subset bounds and on the bounds of `bound`. O(r).

use crate::engine::{Domains, IntVar, Outcome, Priority, Propagator, SetVar, Span, Subscriptions, Trigger};
use crate::sets::RangeSet;

pub struct NothingBeyond {
    pub set: SetVar,
    pub bound: IntVar,
    pub is_lower: bool,
}

impl Propagator for NothingBeyond {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.trigger(Trigger::Refined(self.set));
        on.bounds(self.bound);
    }

    /// After the inequalities between members, so that the engine sees a cycle of those as one.
    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let (side, required) = (self.bound.with_sign(self.is_lower), &domains.ranges(self.set).required);
        if let Some(element) = if self.is_lower { required.min() } else { required.max() } {
            let mut premises = Vec::new();
            domains.cite(self.set, Span::new((element, element), true), &mut premises);
            let limit = if self.is_lower { i128::from(element) } else { -i128::from(element) };
            domains.set_wide_ub(side, limit, &premises[..])?;
        }
        if domains.is_unbounded_above(-side) {
            return Ok(());
        }
        let within = match self.is_lower {
            true => RangeSet::interval(domains.lb(self.bound), i64::MAX),
            false => RangeSet::interval(i64::MIN, domains.ub(self.bound)),
        };
        domains.assign_ranges(self.set, &within.complement(), false, [domains.lb_atom(side)])
    }
}
