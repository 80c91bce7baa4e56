//! `least <= |x ∩ y| <= most`, on length-lex intervals: at most, at least or exactly k shared
//! elements, and disjointness. It can take in `x ⪯ y` or `x ≺ y` as well.
//!
//! This is Yip's amortised binary propagator (Algorithm 21), his unary one when a set is fixed
//! (Algorithm 18), and his combination with an order (section 6.2). It makes both bounds of each
//! interval part of a solution, within the subset bounds if `is_hybrid`. A bound that moves takes
//! O(c³) word operations, or O(c² log n) more under an order, and one that stays O(c).

use crate::engine::{Atom, Domains, IntVar, Lazy, Outcome, Past, Priority, Propagator, SetVar, Subscriptions, Trigger};
use crate::propagators::run_limit::RunLimit;
use crate::sets::{Interval, Lattice, Order, Partner, Pieces, Side};

pub struct IntervalOverlap<const W: usize> {
    /// Each has an interval or is fixed.
    sets: [SetVar; 2],
    /// The lower bound of the first and the upper bound of the second count. Neither is negative.
    limits: [IntVar; 2],
    /// The subset bounds at the root, which are all that it may use unless `is_hybrid`.
    universes: [Lattice<W>; 2],
    is_hybrid: bool,
    /// If the first set precedes the second, whether strictly.
    is_strict: Option<bool>,
    pieces: [Pieces<W>; 2],
    run_limit: RunLimit,
}

// A hint is the side in its lowest bit, the set in the next, and then these flags.
const PARTNER_IS_FIXED: u32 = 4;
const FAILED: u32 = 8;

impl<const W: usize> IntervalOverlap<W> {
    pub fn new(domains: &Domains, sets: [SetVar; 2], limits: [IntVar; 2], is_hybrid: bool) -> Self {
        let (universes, (pieces, run_limit)) = (sets.map(|set| domains.lattice(set)), Default::default());
        Self { sets, limits, universes, is_hybrid, is_strict: None, pieces, run_limit }
    }

    /// Makes use of an order from the first set to the second, which something else must enforce.
    pub fn ordered(self, is_strict: bool) -> Self {
        Self { is_strict: Some(is_strict), ..self }
    }

    #[inline(always)]
    fn lattice(&self, domains: &Domains, index: usize) -> Lattice<W> {
        if self.is_hybrid { domains.lattice(self.sets[index]) } else { self.universes[index] }
    }

    /// Set `index` as a partner, and whether it is fixed. An order with a fixed set is just a bound.
    #[inline(always)]
    fn partner(&self, domains: &Domains, index: usize) -> (Partner<W>, bool) {
        let (least, most) = (domains.lb(self.limits[0]) as usize, domains.ub(self.limits[1]) as usize);
        let lattice = domains.lattice::<W>(self.sets[index]);
        if lattice.undecided().is_empty() {
            let interval = Interval { lower: lattice.required, upper: lattice.required };
            return (Partner { interval, lattice, least, most, order: None }, true);
        }
        let (interval, lattice) = (domains.interval(self.sets[index]), self.lattice(domains, index));
        let order = self.is_strict.map(|is_strict| Order { side: Side::BOTH[index], is_strict });
        (Partner { interval, lattice, least, most, order }, false)
    }

    #[inline(always)]
    fn narrow(&mut self, domains: &mut Domains, own: usize) -> Outcome {
        let (set, other) = (self.sets[own], 1 - own);
        let (partner, is_partner_fixed) = self.partner(domains, other);
        for side in Side::BOTH {
            let interval = domains.interval(set);
            if partner.supports(interval.bound(side), &mut self.pieces[other]) {
                continue;
            }
            let hint = (u32::from(is_partner_fixed) * PARTNER_IS_FIXED) | ((own as u32) << 1) | side as u32;
            match partner.next_bound(interval, &self.lattice(domains, own), side, &mut self.pieces[other]) {
                Some(bound) => domains.narrow(set, side, bound, Lazy(hint))?,
                None => domains.fail(Lazy(hint | FAILED))?,
            }
        }
        Ok(())
    }
}

impl<const W: usize> Propagator for IntervalOverlap<W> {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.trigger(Trigger::Lower(self.limits[0]));
        on.trigger(Trigger::Lower(-self.limits[1]));
        for set in self.sets {
            on.trigger(Trigger::Interval(set));
            if self.is_hybrid {
                on.elements(set);
            }
        }
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    #[inline(always)]
    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        if self.run_limit.allows_interval_run(domains) || self.sets.iter().all(|&set| domains.is_set_fixed(set)) {
            for own in 0..2 {
                if domains.has_interval(self.sets[own]) {
                    self.narrow(domains, own)?;
                }
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let (side, own) = (Side::BOTH[hint as usize & 1], hint as usize >> 1 & 1);
        let (set, partner) = (self.sets[own], self.sets[1 - own]);
        premises.extend([past.lb_atom(self.limits[0]), past.ub_atom(self.limits[1]), past.interval_atom(set, side)]);
        if hint & FAILED != 0 {
            premises.push(past.interval_atom(set, side.opposite()));
        }
        if hint & PARTNER_IS_FIXED == 0 {
            past.blame(Trigger::Interval(partner), premises);
        }
        for sign in [true, false] {
            if self.is_hybrid {
                past.blame(Trigger::Element(set, sign), premises);
            }
            // What a fixed partner lacks matters only to a lower limit.
            let matters =
                if hint & PARTNER_IS_FIXED == 0 { self.is_hybrid } else { sign || past.lb(self.limits[0]) > 0 };
            if matters {
                past.blame(Trigger::Element(partner, sign), premises);
            }
        }
    }
}
