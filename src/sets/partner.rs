//! Finds the bounds of an interval that have support in another, under a limit on their overlap
//! and, optionally, an order between them.
//!
//! Yip pushes an order into a symmetric constraint by slicing both intervals (section 6.2). It is
//! enough to cut the partner's interval off at the far end of the piece that is being tested: if a
//! pair that remains is out of order then both its sets lie within the piece, and they can swap
//! (his Lemma 5). Where subset bounds forbid the swap the test is too lenient, which is sound, and
//! for a single set it is always exact.

use super::{Bits, Interval, Lattice, PfInterval, Quotas, Side, accelerated, can_overlap};

/// The other set of a binary constraint, and what is asked of the pair.
pub struct Partner<const W: usize> {
    pub interval: Interval<W>,
    pub lattice: Lattice<W>,
    pub least: usize,
    pub most: usize,
    pub order: Option<Order>,
}

#[derive(Clone, Copy)]
pub struct Order {
    /// On which side of a set its partner lies.
    pub side: Side,
    pub is_strict: bool,
}

/// The pieces of the interval that was split last. It is often asked for again.
#[derive(Default)]
pub struct Pieces<const W: usize> {
    source: Option<(Interval<W>, Lattice<W>)>,
    list: Vec<PfInterval<W>>,
}

impl<const W: usize> Pieces<W> {
    #[inline(always)]
    fn of(&mut self, interval: Interval<W>, lattice: Lattice<W>) -> &[PfInterval<W>] {
        if self.source != Some((interval, lattice)) {
            self.source = Some((interval, lattice));
            interval.split(&lattice, &mut self.list);
        }
        &self.list
    }
}

impl<const W: usize> Partner<W> {
    /// Whether `set` has a partner.
    #[inline(always)]
    pub fn supports(&self, set: Bits<W>, pieces: &mut Pieces<W>) -> bool {
        accelerated(
            #[inline(always)]
            || self.supports_kernel(set, pieces),
        )
    }

    #[inline(always)]
    fn supports_kernel(&self, set: Bits<W>, pieces: &mut Pieces<W>) -> bool {
        let own = PfInterval::single(set);
        let Some(interval) = self.within_reach(&own) else { return false };
        // One of the partner's bounds usually serves, which saves splitting its interval.
        for bound in [interval.upper, interval.lower] {
            let most = self.most_with(&own, &PfInterval::single(bound));
            if most.is_some_and(|most| (self.least..=most).contains(&(set & bound).len()))
                && self.lattice.contains(bound)
            {
                return true;
            }
        }
        for piece in pieces.of(interval, self.lattice) {
            if let Some(most) = self.most_with(&own, piece)
                && Quotas::new(piece, self.least, most).admit(set)
            {
                return true;
            }
        }
        false
    }

    /// A new bound on `side` for `own`, whose present one has no support: no set of `lattice` between
    /// the two has any. It may lie beyond the opposite bound (Yip, Algorithm 21).
    #[inline(always)]
    pub fn next_bound(
        &self,
        own: Interval<W>,
        lattice: &Lattice<W>,
        side: Side,
        pieces: &mut Pieces<W>,
    ) -> Option<Bits<W>> {
        accelerated(
            #[inline(always)]
            || {
                own.find_inwards(
                    side,
                    lattice,
                    #[inline(always)]
                    |piece| self.extreme(piece, side, pieces),
                )
            },
        )
    }

    #[inline(always)]
    fn extreme(&self, own: &PfInterval<W>, side: Side, pieces: &mut Pieces<W>) -> Option<Bits<W>> {
        let mut best = None;
        for piece in pieces.of(self.within_reach(own)?, self.lattice) {
            if let Some(most) = self.most_with(own, piece)
                && let Some(set) = Quotas::new(piece, self.least, most).extreme(own, side)
                && best.is_none_or(|best| side.is_tighter(best, set))
            {
                best = Some(set);
            }
        }
        // The construction knows of the order only through the cut, so its result may break it.
        if self.order.is_none() || self.supports(best?, pieces) {
            return best;
        }
        Some(own.extreme(
            side,
            #[inline(always)]
            |part| self.may_support(part, pieces),
        ))
    }

    #[inline(always)]
    fn may_support(&self, own: &PfInterval<W>, pieces: &mut Pieces<W>) -> bool {
        accelerated(
            #[inline(always)]
            || self.may_support_kernel(own, pieces),
        )
    }

    #[inline(always)]
    fn may_support_kernel(&self, own: &PfInterval<W>, pieces: &mut Pieces<W>) -> bool {
        let Some(interval) = self.within_reach(own) else { return false };
        for piece in pieces.of(interval, self.lattice) {
            if let Some(most) = self.most_with(own, piece)
                && can_overlap(own, piece, self.least, most)
            {
                return true;
            }
        }
        false
    }

    /// The part of the interval that is in order with some member of `own`.
    #[inline(always)]
    fn within_reach(&self, own: &PfInterval<W>) -> Option<Interval<W>> {
        let Some(order) = self.order else { return Some(self.interval) };
        let far = order.side.opposite();
        self.interval.cut(far, own.bound(far))
    }

    /// The upper limit between two pieces, unless it is below the lower one. A strict order also
    /// makes the sets differ, which for sets of one size is such a limit.
    #[inline(always)]
    fn most_with(&self, own: &PfInterval<W>, piece: &PfInterval<W>) -> Option<usize> {
        if self.order.is_some_and(|order| order.is_strict) && own.size() == piece.size() {
            return (self.least < own.size()).then(|| self.most.min(own.size() - 1));
        }
        Some(self.most)
    }
}
