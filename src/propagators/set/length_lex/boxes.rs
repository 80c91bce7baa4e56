//! Boxes: subset bounds with a range of sizes, which is all that most propagators understand.
//!
//! This follows sections 6.2 and 6.3 of Dooms, Mercier, Van Hentenryck, van Hoeve and Michel,
//! "Length-lex open constraints", 2007.

use crate::engine::{Domains, SetVar, Trigger};
use crate::sets::{Bits, Lattice, PfInterval, Side};

/// The members of `lattice` with from `least` to `most` elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SetBox<const W: usize> {
    pub lattice: Lattice<W>,
    pub least: usize,
    pub most: usize,
}

impl<const W: usize> SetBox<W> {
    pub fn single(set: Bits<W>) -> Self {
        Self { lattice: Lattice { required: set, possible: set }, least: set.len(), most: set.len() }
    }

    /// One box around the domain of a set with an interval.
    pub fn around(domains: &Domains, set: SetVar) -> Self {
        let interval = domains.interval::<W>(set);
        Self { lattice: domains.lattice(set), least: interval.lower.len(), most: interval.upper.len() }
    }

    /// The changes that can alter the boxes of `set`.
    pub fn triggers(set: SetVar) -> [Trigger; 3] {
        [Trigger::Interval(set), Trigger::Element(set, true), Trigger::Element(set, false)]
    }

    /// Restates the ascending `pieces` of an interval as ascending, non-empty boxes: at most 2n for
    /// n elements. A piece needs a box for each element that can come next, unless all can.
    pub fn partition(pieces: &[PfInterval<W>], boxes: &mut Vec<Self>) {
        boxes.clear();
        for piece in pieces {
            let size = piece.size();
            let mut push = |required, free| {
                let lattice = Lattice { required, possible: required | free };
                match boxes.last_mut() {
                    Some(last) if last.lattice == lattice && last.most + 1 == size => last.most = size,
                    _ => boxes.push(Self { lattice, least: size, most: size }),
                }
            };
            if piece.missing == 0 || (piece.free - piece.next).len() < piece.missing {
                push(piece.required, piece.free);
            } else {
                piece.next.iter().for_each(|next| push(piece.required | Bits::single(next), piece.free.from(next)));
            }
        }
    }

    /// The least or greatest solution, in O(n) calls of `has_solution`, which must hold for `self`.
    /// If that errs towards true, the result may be no solution, but no solution lies beyond it.
    pub fn extreme(mut self, side: Side, mut has_solution: impl FnMut(Self) -> bool) -> Bits<W> {
        self.least = self.least.max(self.lattice.required.len());
        self.most = self.most.min(self.lattice.possible.len());
        // A bound that has not moved since the last run costs one call.
        let outermost = self.outermost(side);
        if has_solution(Self::single(outermost)) {
            return outermost;
        }
        while let Some([earlier, later]) = self.halves(side) {
            let [outer, inner] = if side == Side::Lower { [earlier, later] } else { [later, earlier] };
            self = if has_solution(outer) { outer } else { inner };
        }
        self.outermost(side)
    }

    fn outermost(&self, side: Side) -> Bits<W> {
        let (required, free) = (self.lattice.required, self.lattice.undecided());
        match side {
            Side::Lower => required | free.least(self.least - required.len()),
            Side::Upper => required | free.greatest(self.most - required.len()),
        }
    }

    /// Two boxes, in order, unless this one has a single member. The size on `side` is split off
    /// first, and then the sets that hold the first open element.
    fn halves(self, side: Side) -> Option<[Self; 2]> {
        if self.least < self.most {
            let most = if side == Side::Lower { self.least } else { self.most - 1 };
            return Some([Self { most, ..self }, Self { least: most + 1, ..self }]);
        }
        let Lattice { required, possible } = self.lattice;
        let has_choice = required.len() < self.least && self.least < possible.len();
        let element = Bits::single(self.lattice.undecided().first().filter(|_| has_choice)?);
        let lattices =
            [Lattice { required: required | element, possible }, Lattice { required, possible: possible - element }];
        Some(lattices.map(|lattice| Self { lattice, ..self }))
    }

    #[cfg(test)]
    pub fn contains(&self, set: Bits<W>) -> bool {
        self.lattice.contains(set) && (self.least..=self.most).contains(&set.len())
    }
}
