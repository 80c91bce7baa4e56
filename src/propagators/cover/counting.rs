//! The sets that an open union picks must have room, in total, for the elements that it covers.
//!
//! This bounds their number from below and rules out sets that are too full (Yip, Rules 8 and 9 or,
//! with a channel, 11 and 12). It also picks a set whose room the others cannot make up. Bound
//! consistency would be NP-hard. O(m) per word for m sets, and a sort of them.

use super::open_union::{InferenceLog, OpenUnion};
use crate::engine::{Atom, Domains, IntVar, Outcome, Past, Priority, Propagator, Subscriptions, Trigger};
use crate::sets::Bits;

pub struct CoverCounting<const W: usize> {
    union: OpenUnion<W>,
    /// The number of picked sets.
    count: IntVar,
    /// The capacities and indices of the undecided sets.
    open: Vec<(i64, usize)>,
    journal: InferenceLog<Shortfall<W>>,
}

/// For any `rate` from 0 on, `|wanted| <= rate * count + the sum of (capacity - rate)` over the picked
/// sets. Each inference has a rate at which its opposite breaks this, and a set that is close to the
/// rate then needs few premises or none.
#[derive(Clone, Copy)]
struct Shortfall<const W: usize> {
    wanted: Bits<W>,
    rate: i64,
    conclusion: Conclusion,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Conclusion {
    /// At rate 0 no count is enough, and this is a failure.
    MoreSets,
    Pick(usize, bool),
}

impl<const W: usize> CoverCounting<W> {
    pub fn new(domains: &mut Domains, union: OpenUnion<W>, count: IntVar) -> Self {
        Self { open: Vec::with_capacity(union.suppliers.len()), union, count, journal: InferenceLog::new(domains) }
    }

    /// Fills `open`, roomiest first. Returns how many sets are picked, and their capacity.
    #[inline(always)]
    fn collect_open_sets(&mut self, domains: &Domains, wanted: Bits<W>) -> (i64, i64) {
        self.open.clear();
        let (mut picked, mut supply) = (0, 0);
        for (index, supplier) in self.union.suppliers.iter().enumerate() {
            if !domains.is_false(supplier.pick) {
                let capacity = self.union.capacity(&domains.lattice(supplier.set), domains.ub(supplier.size), wanted);
                if domains.is_true(supplier.pick) {
                    (picked, supply) = (picked + 1, supply + capacity);
                } else {
                    self.open.push((capacity, index));
                }
            }
        }
        self.open.sort_unstable_by_key(|&(capacity, _)| -capacity);
        (picked, supply)
    }
}

impl<const W: usize> Propagator for CoverCounting<W> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.union.subscribe(on);
        on.trigger(Trigger::Lower(-self.count));
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    #[inline(always)]
    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let wanted = self.union.uncovered(domains);
        if wanted.is_empty() {
            return Ok(());
        }
        let (picked, supply) = self.collect_open_sets(domains, wanted);
        let Self { union, count, open, journal } = self;
        let capacity_at = |rank: usize| open.get(rank).map_or(0, |entry| entry.0);
        let mut because =
            |domains: &mut Domains, rate, conclusion| journal.write(domains, Shortfall { wanted, rate, conclusion });

        let (mut slack, mut needed) = (supply - wanted.len() as i64, 0);
        while slack < 0 {
            if capacity_at(needed) == 0 {
                let reason = because(domains, 0, Conclusion::MoreSets);
                return domains.fail(reason);
            }
            (slack, needed) = (slack + capacity_at(needed), needed + 1);
        }
        if needed > 0 && picked + needed as i64 > domains.lb(*count) {
            let reason = because(domains, capacity_at(needed - 1), Conclusion::MoreSets);
            domains.set_lb(*count, picked + needed as i64, reason)?;
        }

        // The best that can be done is to pick as many of the roomiest as the count allows.
        let allowed @ 1.. = (domains.ub(*count) - picked).max(0) as usize else { return Ok(()) };
        slack += open.iter().take(allowed).skip(needed).map(|entry| entry.0).sum::<i64>();
        let (worst_taken, best_left) = (capacity_at(allowed - 1), capacity_at(allowed));
        for &(capacity, index) in open.iter() {
            let is_needed = capacity - best_left > slack;
            if is_needed || worst_taken - capacity > slack {
                let rate = if is_needed { best_left } else { worst_taken };
                let reason = because(domains, rate, Conclusion::Pick(index, is_needed));
                domains.assign(union.suppliers[index].pick.with_sign(is_needed), reason)?;
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let Shortfall { wanted, rate, conclusion } = self.journal.read(hint);
        past.blame_known(self.union.covered, wanted, true, premises);
        if rate > 0 && conclusion != Conclusion::MoreSets {
            premises.push(past.ub_atom(self.count));
        }
        for (index, supplier) in self.union.suppliers.iter().enumerate() {
            let mut blame_capacity = |tolerated| self.union.blame_capacity(past, supplier, wanted, tolerated, premises);
            if conclusion == Conclusion::Pick(index, true) {
                continue;
            } else if conclusion == Conclusion::Pick(index, false) {
                blame_capacity(0);
            } else if past.is_true(supplier.pick) {
                let is_below_rate = blame_capacity(0) < rate;
                premises.extend(is_below_rate.then_some(Atom::from(supplier.pick)));
            } else if !past.is_true(!supplier.pick) {
                blame_capacity(rate);
            } else if self.union.root_capacity(past.now, supplier, wanted) > rate {
                premises.push((!supplier.pick).into());
            }
        }
    }
}
