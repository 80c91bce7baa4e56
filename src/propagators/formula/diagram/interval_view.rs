//! Keeps a set's family in step with its length-lex interval, so that the propagators on intervals
//! work on a diagram variable (Pekczynski, equation 4.4).
//!
//! At its fixpoint the interval is the hull of the family. O(nodes) per run, times the greatest size.

use std::rc::Rc;

use super::{SCOPE, run_budget};
use crate::engine::{Domains, Outcome, Priority, Propagator, SetVar, Subscriptions, Trigger};
use crate::sets::{Bits, Diagram, Side, TotalOrder};

pub struct IntervalView<const W: usize> {
    pub set: SetVar,
}

impl<const W: usize> IntervalView<W> {
    /// The part of the family within the interval. `None` if that is over the budget.
    fn fitting(&self, domains: &Domains) -> Option<Diagram> {
        let (budget, family) = (run_budget(domains), domains.family(self.set)?);
        let interval = domains.interval::<W>(self.set);
        let bounds = [&interval.lower.0[..], &interval.upper.0[..]];
        family.intersection(&Diagram::between(family.levels(), TotalOrder::LengthLex, bounds, &budget)?, &budget)
    }
}

impl<const W: usize> Propagator for IntervalView<W> {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.trigger(Trigger::Refined(self.set));
        on.trigger(Trigger::Interval(self.set));
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let Some(family) = self.fitting(domains).map(Rc::new) else { return Ok(()) };
        domains.refine(self.set, family.clone(), SCOPE)?;
        Side::BOTH.into_iter().try_for_each(|side| {
            let words = family.extreme(TotalOrder::LengthLex, side);
            let bound = Bits::<W>(std::array::from_fn(|index| words.get(index).copied().unwrap_or(0)));
            domains.narrow(self.set, side, bound, SCOPE)
        })
    }
}
