//! `condition -> x in set` if `sign`, else `condition -> x not in set`, for a wide set.
//!
//! Consistent on subset bounds and on the bounds of `x`, which also loses the values that have a
//! literal. O(r), plus those literals.

use super::Operand;
use crate::engine::{Domains, IntVar, Lit, Outcome, Priority, Propagator, SetVar, Span, Subscriptions, Trigger};

pub struct Member {
    pub condition: Lit,
    pub x: IntVar,
    pub set: SetVar,
    pub sign: bool,
}

impl Propagator for Member {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.truth(self.condition);
        on.bounds(self.x);
        on.trigger(Trigger::Refined(self.set));
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let Self { condition, x, set, sign } = *self;
        if domains.is_false(condition) {
            return Ok(());
        }
        let operand = Operand::Wide(set);
        let forbidden = operand.bounds(domains).known(!sign);
        // A side without a bound has values beyond 64 bits, so nothing follows from it.
        let range = (domains.lb(x), domains.ub(x));
        if forbidden.covers(range) && !domains.is_unbounded(x) {
            let mut premises = vec![domains.lb_atom(x), domains.ub_atom(x)];
            domains.cite(set, Span::new(range, !sign), &mut premises);
            return domains.assign(!condition, &premises[..]);
        } else if !domains.is_true(condition) {
            return Ok(());
        }
        for (side, bound, is_lower) in [(x, range.0, true), (-x, range.1, false)] {
            let Some((low, high)) = forbidden.range_around(bound).filter(|_| !domains.is_unbounded_above(-side)) else {
                continue;
            };
            let (passed, last) =
                if is_lower { ((bound, high), i128::from(high)) } else { ((low, bound), -i128::from(low)) };
            let mut premises = vec![condition.into(), domains.lb_atom(side)];
            domains.cite(set, Span::new(passed, !sign), &mut premises);
            domains.set_wide_lb(side, last + 1, &premises[..])?;
        }
        let values =
            domains.equalities(x).iter().map(|&(value, lit)| (if x.is_positive() { value } else { -value }, lit));
        let lost: Vec<_> = values.filter(|&(value, lit)| !domains.is_false(lit) && forbidden.contains(value)).collect();
        for (value, lit) in lost {
            let mut premises = vec![condition.into()];
            domains.cite(set, Span::new((value, value), !sign), &mut premises);
            domains.assign(!lit, &premises[..])?;
        }
        if domains.is_unbounded(x) {
            return Ok(());
        }
        let mut premises = vec![condition.into(), domains.lb_atom(x), domains.ub_atom(x)];
        operand.demand(domains, (domains.lb(x), domains.ub(x)), sign, &mut premises)
    }
}
