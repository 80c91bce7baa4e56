//! `the weights of the elements of set add up to at most total`, on a length-lex interval.
//!
//! The lightest member of a PF-interval is found greedily, which is all that the generic search for
//! a bound needs (Yip, chapter 4). Both ends of the interval and the lower bound of `total` get a
//! support within the subset bounds. O(c n log n) per run. It blames its whole scope, and relies on
//! [`SizedSum`](super::SizedSum) to check a fixed set.

use crate::engine::{Domains, IntVar, Lazy, Outcome, Priority, Propagator, SetVar, Subscriptions, Trigger};
use crate::propagators::run_limit::RunLimit;
use crate::sets::{PfInterval, Side, Sorting, extreme_member};

pub struct IntervalSum<const W: usize> {
    set: SetVar,
    total: IntVar,
    /// By element.
    weights: Box<[i64]>,
    lightest_first: Box<[usize]>,
    pieces: Vec<PfInterval<W>>,
    /// The two halves of an equation can push a bound through exponentially many sets at one node.
    run_limit: RunLimit,
}

impl<const W: usize> IntervalSum<W> {
    /// No sum of `weights` may overflow.
    pub fn new(set: SetVar, weights: Box<[i64]>, total: IntVar) -> Self {
        let mut lightest_first: Box<[usize]> = (0..weights.len()).collect();
        lightest_first.order_by_key(|&element| weights[element]);
        Self { set, total, weights, lightest_first, pieces: Vec::new(), run_limit: RunLimit::default() }
    }

    /// Some lightest member of a piece has the lightest element of `next`, so that one comes first.
    #[inline(always)]
    fn least_weight(&self, piece: &PfInterval<W>) -> i64 {
        let ascending = self.lightest_first.iter().copied();
        let first = ascending.clone().find(|&element| piece.next.contains(element));
        let others = ascending.filter(|&element| piece.free.contains(element) && Some(element) != first);
        let completion = first.into_iter().chain(others).take(piece.missing);
        piece.required.iter().chain(completion).map(|element| self.weights[element]).sum()
    }
}

impl<const W: usize> Propagator for IntervalSum<W> {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.trigger(Trigger::Interval(self.set));
        on.elements(self.set);
        on.trigger(Trigger::Lower(-self.total));
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    #[inline(always)]
    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        if !self.run_limit.allows_interval_run(domains) {
            return Ok(());
        }
        domains.interval::<W>(self.set).split(&domains.lattice(self.set), &mut self.pieces);
        let Some(least) = self.pieces.iter().map(|piece| self.least_weight(piece)).min() else {
            return domains.fail(Lazy(0));
        };
        domains.set_lb(self.total, least, Lazy(0))?;
        let limit = domains.ub(self.total);
        for side in Side::BOTH {
            if let Some(bound) = extreme_member(&self.pieces, side, |piece| self.least_weight(piece) <= limit) {
                domains.narrow(self.set, side, bound, Lazy(0))?;
            }
        }
        Ok(())
    }
}
