//! `size = |set|`, for a wide set.
//!
//! Consistent on subset bounds and on the bounds of `size`. O(r).

use crate::engine::{Atom, Domains, IntVar, Lazy, Outcome, Past, Propagator, SetVar, Subscriptions, Trigger};

pub struct WideSize {
    pub set: SetVar,
    pub size: IntVar,
}

/// A hint has the sign of the elements that were counted, and this bit if they left room for no more.
const SATURATED: u32 = 2;

impl Propagator for WideSize {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.trigger(Trigger::Refined(self.set));
        on.bounds(self.size);
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        for sign in [true, false] {
            let (ranges, var) = (domains.ranges(self.set), self.size.with_sign(sign));
            let least = if sign { ranges.required.len() as i64 } else { -(ranges.possible.len() as i64) };
            domains.set_lb(var, least, Lazy(sign.into()))?;
            if least == domains.ub(var) {
                let rest = domains.ranges(self.set).undecided();
                domains.assign_ranges(self.set, &rest, !sign, Lazy(SATURATED | u32::from(sign)))?;
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let sign = hint & 1 == 1;
        past.blame_ranges(self.set, sign, premises);
        premises.extend((hint & SATURATED != 0).then(|| past.ub_atom(self.size.with_sign(sign))));
    }
}
