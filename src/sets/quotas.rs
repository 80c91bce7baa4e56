//! Which sets can overlap some member of a PF-interval, and the first or last of them in another.
//!
//! This is Yip's specialised construction for disjointness (Algorithm 20), extended to any range of
//! overlaps and to the hybrid domain. It takes O(c) word operations, where the generic one makes
//! O(c log n) feasibility tests.

use super::{Bits, PfInterval, Side, accelerated};

/// A set has a partner in the piece exactly when it takes a suitable number from each of three
/// nested groups: the required elements, those with the next ones, and all possible ones.
pub struct Quotas<const W: usize>([Quota<W>; 3]);

#[derive(Clone, Copy)]
struct Quota<const W: usize> {
    group: Bits<W>,
    least: usize,
    most: usize,
}

impl<const W: usize> Quotas<W> {
    /// For sharing from `least` to `most` elements with a member of `piece`.
    #[inline(always)]
    pub fn new(piece: &PfInterval<W>, least: usize, most: usize) -> Self {
        let PfInterval { required, free, next, missing } = *piece;
        // A member takes from `fewest` to all of its missing elements from `open`, and can avoid the rest.
        let quota = |open: Bits<W>, fewest: usize| Quota {
            group: required | open,
            least: least.saturating_sub(missing - fewest),
            most: most + open.len() - fewest,
        };
        Self([quota(Bits::EMPTY, 0), quota(next, missing.min(1)), quota(free, missing)])
    }

    #[inline(always)]
    pub fn admit(&self, set: Bits<W>) -> bool {
        let is_met = |quota: Quota<W>| (quota.least..=quota.most).contains(&(set & quota.group).len());
        is_met(self.0[0]) && is_met(self.0[1]) && is_met(self.0[2])
    }

    /// The least or greatest member of `piece` that meets the quotas.
    #[inline(always)]
    pub fn extreme(&self, piece: &PfInterval<W>, side: Side) -> Option<Bits<W>> {
        let size = piece.size();
        let best = self.complete(piece.required, piece.free, size, side)?;
        if piece.missing == 0 || !(best & piece.next).is_empty() {
            return Some(best);
        }
        // No solution starts earlier than the least one. The greatest may just start too late.
        let mut starts = if side == Side::Upper { piece.next } else { Bits::EMPTY };
        while let Some(start) = starts.last() {
            let best = self.complete(piece.required | Bits::single(start), piece.free.from(start + 1), size, side);
            if best.is_some() {
                return best;
            }
            let alike = |all: Bits<W>, quota: &Quota<W>| {
                if quota.group.contains(start) { all & quota.group } else { all - quota.group }
            };
            starts = starts - self.0.iter().fold(starts, alike);
        }
        None
    }

    /// Extends `chosen` to `size` with the least or greatest of `free` that the quotas allow. The
    /// solutions are the bases of a matroid, so greed is right: from the innermost group outwards,
    /// take what it must have and drop what it cannot.
    #[inline(always)]
    fn complete(&self, chosen: Bits<W>, free: Bits<W>, size: usize, side: Side) -> Option<Bits<W>> {
        accelerated(
            #[inline(always)]
            || self.complete_kernel(chosen, free, size, side),
        )
    }

    #[inline(always)]
    fn complete_kernel(&self, mut chosen: Bits<W>, mut free: Bits<W>, size: usize, side: Side) -> Option<Bits<W>> {
        let whole = Quota { group: !Bits::EMPTY, least: size, most: size };
        for Quota { group, least, most } in [self.0[0], self.0[1], self.0[2], whole] {
            let (held, options) = ((chosen & group).len(), free & group);
            if held > most || held + options.len() < least {
                return None;
            }
            let kept = options.outermost(side, most - held);
            let taken = if least == most { kept } else { kept.outermost(side, least.saturating_sub(held)) };
            (chosen, free) = (chosen | taken, (free - group) | (kept - taken));
        }
        Some(chosen)
    }
}

impl<const W: usize> Bits<W> {
    #[inline(always)]
    fn outermost(self, side: Side, count: usize) -> Self {
        if side == Side::Lower { self.least(count) } else { self.greatest(count) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sets::length_lex::tests::{pf, set, subsets};
    use crate::sets::pf_interval::tests::all_pieces;

    #[test]
    fn example_58_leaves_the_partner_a_next_element() {
        let quotas = Quotas::new(&pf(&[2], 3, 4, 7, 3), 0, 0);
        assert_eq!(quotas.extreme(&pf(&[1], 2, 6, 7, 3), Side::Lower), Some(set(&[1, 3, 5])));
    }

    #[test]
    fn quotas_and_extremes_are_exact_on_all_small_pieces() {
        let sets = subsets::<1>(&[0, 1, 2, 3, 4]);
        let members = |piece| sets.iter().copied().filter(|&s| PfInterval::contains(&piece, s)).collect::<Vec<_>>();
        let pieces: Vec<_> = all_pieces(5).into_iter().map(|piece| (piece, members(piece))).collect();
        for (y, ys) in &pieces {
            for (least, most) in [(0, 0), (0, 1), (0, 2), (1, 1), (2, 2), (1, 2), (2, 5), (3, 3)] {
                let quotas = Quotas::new(y, least, most);
                for &x in &sets {
                    let has_partner = ys.iter().any(|&y| (least..=most).contains(&(x & y).len()));
                    assert_eq!(quotas.admit(x), has_partner, "{x:?} {y:?} {least}..={most}");
                }
                for (x, xs) in &pieces {
                    let mut solutions = xs.iter().copied().filter(|&x| quotas.admit(x));
                    let expected = [solutions.clone().next(), solutions.next_back()];
                    assert_eq!(
                        Side::BOTH.map(|side| quotas.extreme(x, side)),
                        expected,
                        "{x:?} {y:?} {least}..={most}"
                    );
                }
            }
        }
    }
}
