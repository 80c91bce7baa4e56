//! Keeps a set's length-lex interval, subset bounds and size in step.
//!
//! At its fixpoint both bounds of the interval lie within the subset bounds, and those are the hull
//! of the sets that satisfy all three: bound consistency of the hybrid domain (Yip, Definition 29).
//! O(c) word operations per run.

use crate::engine::{Atom, Domains, IntVar, Lazy, Outcome, Past, Priority, Propagator, SetVar, Subscriptions, Trigger};
use crate::sets::{Bits, Lattice, PfInterval, Side};

pub struct IntervalChannel<const W: usize> {
    set: SetVar,
    size: IntVar,
    pieces: Vec<PfInterval<W>>,
}

// A hint is the side in its lowest bit, and one of these above it.
const BOUND_FROM_SIZE: u32 = 0;
const BOUND_FROM_ELEMENTS: u32 = 1;
const SIZE_FROM_BOUND: u32 = 2;
const ELEMENTS_FROM_BOUNDS: u32 = 3;
/// The elements that both bounds start with, which owe nothing to the subset bounds.
const COMMON_PREFIX: u32 = 4;

fn because(rule: u32, side: Side) -> Lazy {
    Lazy(rule << 1 | side as u32)
}

impl<const W: usize> IntervalChannel<W> {
    /// The domain of `size` must lie within the size of the universe.
    pub fn new(set: SetVar, size: IntVar) -> Self {
        Self { set, size, pieces: Vec::new() }
    }
}

impl<const W: usize> Propagator for IntervalChannel<W> {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.trigger(Trigger::Interval(self.set));
        on.elements(self.set);
        on.bounds(self.size);
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    #[inline(always)]
    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let (set, n) = (self.set, domains.members(self.set).len());
        for (side, size) in [(Side::Lower, domains.lb(self.size)), (Side::Upper, domains.ub(self.size))] {
            domains.narrow(
                set,
                side,
                Bits::<W>::extreme_of_size(side, size as usize, n),
                because(BOUND_FROM_SIZE, side),
            )?;
        }
        domains.interval::<W>(set).split(&domains.lattice(set), &mut self.pieces);
        let (Some(first), Some(last)) = (self.pieces.first(), self.pieces.last()) else {
            return domains.fail(because(ELEMENTS_FROM_BOUNDS, Side::Lower));
        };
        let (lower, upper) = (first.bound(Side::Lower), last.bound(Side::Upper));
        domains.narrow(set, Side::Lower, lower, because(BOUND_FROM_ELEMENTS, Side::Lower))?;
        domains.narrow(set, Side::Upper, upper, because(BOUND_FROM_ELEMENTS, Side::Upper))?;

        if lower.len() == upper.len() {
            let prefix = Bits::below((lower ^ upper).first().unwrap_or(n));
            domains.assign_elements(set, prefix & lower, true, because(COMMON_PREFIX, Side::Lower))?;
            domains.assign_elements(set, prefix - lower, false, because(COMMON_PREFIX, Side::Lower))?;
        }
        let hull = self.pieces.iter().map(PfInterval::hull).fold(first.hull(), |all, hull| Lattice {
            required: all.required & hull.required,
            possible: all.possible | hull.possible,
        });
        domains.assign_elements(set, hull.required, true, because(ELEMENTS_FROM_BOUNDS, Side::Lower))?;
        domains.assign_elements(set, !hull.possible, false, because(ELEMENTS_FROM_BOUNDS, Side::Lower))?;
        domains.set_lb(self.size, lower.len() as i64, because(SIZE_FROM_BOUND, Side::Lower))?;
        domains.set_ub(self.size, upper.len() as i64, because(SIZE_FROM_BOUND, Side::Upper))
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let (rule, side) = (hint >> 1, Side::BOTH[hint as usize & 1]);
        match rule {
            BOUND_FROM_SIZE => premises.push(past.lb_atom(self.size.with_sign(side == Side::Lower))),
            BOUND_FROM_ELEMENTS | SIZE_FROM_BOUND => premises.push(past.interval_atom(self.set, side)),
            _ => past.blame(Trigger::Interval(self.set), premises),
        }
        if matches!(rule, BOUND_FROM_ELEMENTS | ELEMENTS_FROM_BOUNDS) {
            [true, false].into_iter().for_each(|sign| past.blame(Trigger::Element(self.set, sign), premises));
        }
    }
}
