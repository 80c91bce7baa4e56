//! PF-intervals, and the generic search for a bound that rests on them (Yip, chapter 4).
//!
//! A length-lex interval splits into few [`PfInterval`]s, on which feasibility is easy to decide. A propagator supplies
//! that test, and [`extreme_member`] finds the new bound.

use std::ops::Range;

use super::{Bits, Lattice, Side};

/// The sets of one size that start with a fixed prefix, take their next element from a range, and
/// are free after it. It is cut down to a lattice, so that it serves the hybrid domain too, and is
/// never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PfInterval<const W: usize> {
    /// The prefix, and whatever else the lattice requires.
    pub required: Bits<W>,
    /// A member takes exactly `missing` of these. Empty if nothing is missing.
    pub free: Bits<W>,
    /// The first few of `free`. A member takes at least one, if anything is missing.
    pub next: Bits<W>,
    pub missing: usize,
}

impl<const W: usize> PfInterval<W> {
    pub fn single(set: Bits<W>) -> Self {
        Self { required: set, free: Bits::EMPTY, next: Bits::EMPTY, missing: 0 }
    }

    /// The members of `lattice` with `size` elements whose first one after `prefix` is in `next`.
    #[inline(always)]
    pub fn new(prefix: Bits<W>, next: Range<usize>, size: usize, lattice: &Lattice<W>) -> Option<Self> {
        Bits::<W>::shared_if_wide(
            #[inline(always)]
            || Self::new_kernel(prefix, next, size, lattice),
        )
    }

    #[inline(always)]
    fn new_kernel(prefix: Bits<W>, next: Range<usize>, size: usize, lattice: &Lattice<W>) -> Option<Self> {
        if !prefix.is_subset(lattice.possible) || !lattice.required.before(next.start).is_subset(prefix) {
            return None;
        }
        let required = prefix | lattice.required;
        let missing = size.checked_sub(required.len())?;
        let free = lattice.undecided().from(next.start);
        let next_is_required = !required.from(next.start).before(next.end).is_empty();
        if missing == 0 {
            return next_is_required.then(|| Self::single(required));
        }
        let next = if next_is_required { free } else { free.before(next.end) };
        (missing <= free.len() && !next.is_empty()).then_some(Self { required, free, next, missing })
    }

    #[inline(always)]
    pub fn size(&self) -> usize {
        self.required.len() + self.missing
    }

    #[inline(always)]
    pub fn possible(&self) -> Bits<W> {
        self.required | self.free
    }

    #[inline(always)]
    pub fn contains(&self, set: Bits<W>) -> bool {
        let fits = self.required.is_subset(set) && set.is_subset(self.possible()) && set.len() == self.size();
        fits && (self.missing == 0 || !(set & self.next).is_empty())
    }

    /// The elements that are in all members, and those that are in some.
    #[inline(always)]
    pub fn hull(&self) -> Lattice<W> {
        let forced = if self.missing == self.free.len() {
            self.free
        } else if self.next.len() == 1 {
            self.next
        } else {
            Bits::EMPTY
        };
        let allowed = if self.missing == 1 { self.next } else { self.free };
        Lattice { required: self.required | forced, possible: self.required | allowed }
    }

    /// The least or greatest member.
    #[inline(always)]
    pub fn bound(&self, side: Side) -> Bits<W> {
        Bits::<W>::shared_if_wide(
            #[inline(always)]
            || self.bound_kernel(side),
        )
    }

    #[inline(always)]
    fn bound_kernel(&self, side: Side) -> Bits<W> {
        if side == Side::Lower {
            return self.free.iter().take(self.missing).fold(self.required, |set, e| set | Bits::single(e));
        }
        let last: Bits<W> = self.free.iter().rev().take(self.missing).collect();
        match (last.first(), self.next.last()) {
            (Some(first), Some(next)) if next < first => self.required | last.from(first + 1) | Bits::single(next),
            _ => self.required | last,
        }
    }

    /// The least or greatest member that is a solution. `has_solution` must be exact and must hold
    /// for `self`. Takes O(c log n) calls of it (Yip, Algorithm 4).
    #[inline(always)]
    pub fn extreme(mut self, side: Side, mut has_solution: impl FnMut(&Self) -> bool) -> Bits<W> {
        while self.missing > 0 {
            let mut candidates = self.next;
            // The outermost candidate usually works, so it is tried before any bisection.
            let mut is_first_try = true;
            while let (Some(low), Some(high)) = (candidates.first(), candidates.last())
                && low < high
            {
                let middle = (low + high).div_ceil(2);
                candidates = if side == Side::Lower {
                    let cut = if is_first_try { low + 1 } else { middle };
                    let early = Self { next: self.next.before(cut), ..self };
                    if has_solution(&early) { candidates.before(cut) } else { candidates.from(cut) }
                } else {
                    let cut = if is_first_try { high } else { middle };
                    let late = Self { next: self.next.from(cut), free: self.free.from(cut), ..self };
                    let is_feasible = late.missing <= late.free.len() && has_solution(&late);
                    if is_feasible { candidates.from(cut) } else { candidates.before(cut) }
                };
                is_first_try = false;
            }
            self.required = self.required | candidates;
            self.missing -= 1;
            self.free = self.free.from(candidates.first().map_or(0, |element| element + 1));
            self.next = self.free;
        }
        self.required
    }
}

/// The least or greatest solution among ascending `pieces`: locates the first piece that has one,
/// then builds it (Yip, Algorithm 3). `has_solution` is all that a constraint has to supply. For a
/// binary one it asks whether any piece of the other variable gives support (Algorithm 7).
#[inline(always)]
pub fn extreme_member<const W: usize>(
    pieces: &[PfInterval<W>],
    side: Side,
    mut has_solution: impl FnMut(&PfInterval<W>) -> bool,
) -> Option<Bits<W>> {
    let piece = match side {
        Side::Lower => pieces.iter().find(|piece| has_solution(piece)),
        Side::Upper => pieces.iter().rfind(|piece| has_solution(piece)),
    };
    Some(piece?.extreme(side, has_solution))
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::sets::length_lex::tests::{lattices, pf, set, split, subsets};

    /// Every PF-interval over `0..n`, in every lattice.
    pub fn all_pieces(n: usize) -> Vec<PfInterval<1>> {
        let elements: Vec<usize> = (0..n).collect();
        let mut pieces = Vec::new();
        for lattice in lattices(&elements) {
            for (end, size) in (1..=n).flat_map(|end| (0..=n).map(move |size| (end, size))) {
                pieces.extend(PfInterval::new(Bits::EMPTY, 0..end, size, &lattice));
                let next = lattice.undecided().before(end);
                let piece = PfInterval { required: lattice.required, free: lattice.undecided(), next, missing: size };
                pieces.extend((size > 0 && size <= piece.free.len() && !next.is_empty()).then_some(piece));
            }
        }
        pieces.sort_by_key(|piece| (piece.required.0, piece.free.0, piece.next.0, piece.missing));
        pieces.dedup();
        pieces
    }

    fn bounds_holding(element: usize, pieces: &[PfInterval<1>]) -> [Option<Bits<1>>; 2] {
        Side::BOTH.map(|side| extreme_member(pieces, side, |piece| piece.hull().possible.contains(element - 1)))
    }

    #[test]
    fn example_17_has_nine_members() {
        let piece = pf(&[1, 2], 4, 5, 8, 5);
        assert_eq!(subsets(&[0, 1, 2, 3, 4, 5, 6, 7]).into_iter().filter(|&s| piece.contains(s)).count(), 9);
    }

    #[test]
    fn examples_11_to_24_propagate_membership() {
        let bounds = |lower, upper| [Some(set(lower)), Some(set(upper))];
        assert_eq!(bounds_holding(1, &split(&[1, 3], &[1, 2, 4], 4)), bounds(&[1, 3], &[1, 2, 4]));
        assert_eq!(bounds_holding(2, &split(&[1, 3], &[1, 2, 4], 4)), bounds(&[2, 3], &[1, 2, 4]));
        assert_eq!(bounds_holding(5, &split(&[1, 2, 3], &[3, 5, 6], 6)), bounds(&[1, 2, 5], &[3, 5, 6]));
        assert_eq!(bounds_holding(1, &split(&[2, 3, 4], &[3, 5, 6], 6)), [None, None]);
        assert_eq!(bounds_holding(6, &split(&[1, 2, 7, 8], &[4, 6, 7, 8], 8)), bounds(&[1, 3, 4, 6], &[4, 6, 7, 8]));
        assert_eq!(bounds_holding(6, &[pf(&[1], 3, 6, 8, 4)])[0], Some(set(&[1, 3, 4, 6])));
    }

    #[test]
    fn hulls_and_extremes_are_exact() {
        let sets = subsets::<1>(&[0, 1, 2, 3, 4, 5]);
        let mut random = fastrand::Rng::with_seed(1);
        for piece in all_pieces(6) {
            let members: Vec<_> = sets.iter().copied().filter(|&s| piece.contains(s)).collect();
            let required = members.iter().fold(!Bits::EMPTY, |all, &s| all & s);
            let possible = members.iter().fold(Bits::EMPTY, |any, &s| any | s);
            assert_eq!(piece.hull(), Lattice { required, possible });
            assert_eq!(Side::BOTH.map(|side| piece.bound(side)), [members[0], members[members.len() - 1]]);

            let solutions: Vec<_> = members.into_iter().filter(|_| random.bool()).collect();
            let has_solution = |part: &PfInterval<1>| solutions.iter().any(|&s| part.contains(s));
            assert_eq!(extreme_member(&[piece], Side::Lower, has_solution), solutions.first().copied());
            assert_eq!(extreme_member(&[piece], Side::Upper, has_solution), solutions.last().copied());
        }
    }
}
