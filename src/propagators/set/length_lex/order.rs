//! `x ⪯ y`, or `x ≺ y`, in the length-lex order.
//!
//! Bound consistent on the intervals (Gervet and Van Hentenryck, "Length-lex ordering for set
//! CSPs", 2006). O(1) word operations per run.

use crate::engine::{Atom, Domains, Lazy, Outcome, Past, Priority, Propagator, SetVar, Subscriptions, Trigger};
use crate::propagators::run_limit::RunLimit;
use crate::sets::Side;

pub struct IntervalOrder<const W: usize> {
    x: SetVar,
    y: SetVar,
    is_strict: bool,
    run_limit: RunLimit,
}

impl<const W: usize> IntervalOrder<W> {
    pub fn new(x: SetVar, y: SetVar, is_strict: bool) -> Self {
        Self { x, y, is_strict, run_limit: RunLimit::default() }
    }

    /// The set whose bound on `side` pushes, and the one whose bound is pushed.
    fn roles(&self, side: Side) -> (SetVar, SetVar) {
        if side == Side::Lower { (self.x, self.y) } else { (self.y, self.x) }
    }
}

impl<const W: usize> Propagator for IntervalOrder<W> {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.trigger(Trigger::Interval(self.x));
        on.trigger(Trigger::Interval(self.y));
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    #[inline(always)]
    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let is_fixed = |set| domains.interval::<W>(set).is_single();
        let must_check = is_fixed(self.x) && is_fixed(self.y);
        if !must_check && !self.run_limit.allows_interval_run(domains) {
            return Ok(());
        }
        for side in Side::BOTH {
            let (source, target) = self.roles(side);
            let bound = domains.interval::<W>(source).bound(side);
            match if self.is_strict { bound.step_inwards(side, domains.members(source).len()) } else { Some(bound) } {
                Some(bound) => domains.narrow(target, side, bound, Lazy(side as u32))?,
                None => domains.fail(Lazy(side as u32))?,
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let side = Side::BOTH[hint as usize];
        premises.push(past.interval_atom(self.roles(side).0, side));
    }
}
