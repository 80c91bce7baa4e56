//! A wide set needs a place for each of some disjoint ranges that it must meet. That is redundant, but
//! without it search would fill the last places with one useless element after another.
//!
//! It finds the most such ranges greedily. O(r + m log m) for m ranges.

use super::ALL;
use crate::engine::{Atom, Domains, IntVar, Lit, Outcome, Priority, Propagator, SetVar, Span, Subscriptions, Trigger};
use crate::sets::{RangeSet, Sorting};

pub struct Places {
    pub set: SetVar,
    pub size: IntVar,
    /// Integers, each of which is in the set if its literal is true.
    pub members: Vec<(Lit, IntVar)>,
}

impl Places {
    /// Disjoint ranges that the set must meet and does not yet, each with the premises for that.
    fn demands(&self, domains: &Domains) -> Vec<((i64, i64), [Atom; 3])> {
        let ranges = domains.ranges(self.set);
        let members = self.members.iter().filter(|&&(lit, x)| domains.is_true(lit) && !domains.is_unbounded(x));
        let members = members
            .map(|&(lit, x)| ((domains.lb(x), domains.ub(x)), [lit.into(), domains.lb_atom(x), domains.ub_atom(x)]));
        let windows = ranges.denials.iter().filter(|denial| !denial.0.sign);
        let windows = windows.map(|&(span, lit)| (span.range(), [lit.into(), Atom::TRUE, Atom::TRUE]));
        let mut demands = Vec::from_iter(members.chain(windows).filter(|demand| !ranges.required.meets(demand.0)));
        demands.order_by_key(|&((low, high), _)| (high, std::cmp::Reverse(low)));
        demands.dedup_by(|next, kept| next.0.0 <= kept.0.1);
        demands
    }
}

impl Propagator for Places {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.trigger(Trigger::Refined(self.set));
        on.trigger(Trigger::Lower(-self.size));
        for &(lit, x) in &self.members {
            on.truth(lit);
            on.bounds(x);
        }
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let demands = self.demands(domains);
        let least = domains.ranges(self.set).required.len() as i64 + demands.len() as i64;
        if demands.is_empty() || (least <= domains.lb(self.size) && least < domains.ub(self.size)) {
            return Ok(());
        }
        let mut premises = Vec::from_iter(demands.iter().flat_map(|demand| demand.1));
        domains.cite(self.set, Span::new(ALL, true), &mut premises);
        domains.set_lb(self.size, least, &premises[..])?;
        if least < domains.ub(self.size) {
            return Ok(());
        }
        premises.push(domains.ub_atom(self.size));
        let demanded = RangeSet::from_ranges(demands.iter().map(|demand| demand.0));
        let useless = domains.ranges(self.set).undecided().difference(&demanded);
        domains.assign_ranges(self.set, &useless, false, &premises[..])
    }
}
