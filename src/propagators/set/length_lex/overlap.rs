//! `least <= |x ∩ y| <= most`, on length-lex intervals: at most, at least or exactly k shared
//! elements, and disjointness.
//!
//! This is Yip's generic binary propagator (Algorithms 6 to 8) and, when one set is fixed, his
//! generic unary one (Algorithms 2 to 4). It makes both bounds of each interval part of a solution,
//! within the subset bounds if `is_hybrid`. O(c² log n) word operations for a bound that moves, and
//! O(c) for one that stays.

use super::Allowance;
use crate::engine::{Atom, Domains, IntVar, Lazy, Outcome, Past, Priority, Propagator, SetVar, Subscriptions, Trigger};
use crate::sets::{Lattice, PfInterval, Side, can_overlap, extreme_member};

pub struct IntervalOverlap<const W: usize> {
    /// Each has an interval or is fixed.
    sets: [SetVar; 2],
    /// The lower bound of the first and the upper bound of the second count. Neither is negative.
    limits: [IntVar; 2],
    /// The subset bounds at the root, which are all that it may use unless `is_hybrid`.
    universes: [Lattice<W>; 2],
    is_hybrid: bool,
    pieces: [Vec<PfInterval<W>>; 2],
    allowance: Allowance,
}

// A hint is the side in its lowest bit, the set in the next, and then these flags.
const PARTNER_IS_FIXED: u32 = 4;
const FAILED: u32 = 8;

impl<const W: usize> IntervalOverlap<W> {
    pub fn new(domains: &Domains, sets: [SetVar; 2], limits: [IntVar; 2], is_hybrid: bool) -> Self {
        let universes = sets.map(|set| domains.lattice(set));
        Self { sets, limits, universes, is_hybrid, pieces: Default::default(), allowance: Allowance::default() }
    }

    #[inline(always)]
    fn split(&mut self, domains: &Domains, index: usize) {
        let lattice = if self.is_hybrid { domains.lattice(self.sets[index]) } else { self.universes[index] };
        domains.interval(self.sets[index]).split(&lattice, &mut self.pieces[index]);
    }

    #[inline(always)]
    fn narrow(&mut self, domains: &mut Domains, own: usize) -> Outcome {
        let (set, other) = (self.sets[own], 1 - own);
        let (least, most) = (domains.lb(self.limits[0]) as usize, domains.ub(self.limits[1]) as usize);
        let partner = domains.lattice::<W>(self.sets[other]);
        let is_partner_fixed = partner.undecided().is_empty();
        if is_partner_fixed {
            self.pieces[other].clear();
            self.pieces[other].push(PfInterval::single(partner.required));
        } else {
            self.split(domains, other);
        }
        for side in Side::BOTH {
            let is_supported = |pieces: &[Vec<_>; 2], piece: &PfInterval<W>| {
                pieces[other].iter().any(|support| can_overlap(piece, support, least, most))
            };
            if is_supported(&self.pieces, &PfInterval::single(domains.interval(set).bound(side))) {
                continue;
            }
            self.split(domains, own);
            let hint = (u32::from(is_partner_fixed) * PARTNER_IS_FIXED) | ((own as u32) << 1) | side as u32;
            match extreme_member(&self.pieces[own], side, |piece| is_supported(&self.pieces, piece)) {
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
        if self.allowance.take(domains) || self.sets.iter().all(|&set| domains.is_set_fixed(set)) {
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
