//! `size = |set|`, for a wide set.
//!
//! Consistent on subset bounds and on the bounds of `size`. O(r).

use super::ALL;
use crate::engine::{Domains, IntVar, Outcome, Propagator, SetVar, Span, Subscriptions, Trigger};

pub struct WideSize {
    pub set: SetVar,
    pub size: IntVar,
}

impl Propagator for WideSize {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.trigger(Trigger::Refined(self.set));
        on.bounds(self.size);
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        for sign in [true, false] {
            let (ranges, var) = (domains.ranges(self.set), self.size.with_sign(sign));
            let least = if sign { ranges.required.len() as i64 } else { -(ranges.possible.len() as i64) };
            let is_saturated = least == domains.ub(var) && !ranges.is_fixed();
            if least <= domains.lb(var) && !is_saturated {
                continue;
            }
            let mut premises = Vec::new();
            domains.cite(self.set, Span::new(ALL, sign), &mut premises);
            domains.set_lb(var, least, &premises[..])?;
            if is_saturated {
                premises.push(domains.ub_atom(var));
                domains.assign_ranges(self.set, &domains.ranges(self.set).undecided(), !sign, &premises[..])?;
            }
        }
        Ok(())
    }
}
