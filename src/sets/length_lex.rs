//! The length-lex order, by size and then by sorted elements, and its intervals (Yip, section 3.2).
//!
//! The engine stores the length-lex bounds of a set as an [`Interval`], and its subset bounds make a [`Lattice`].
//! Propagators tighten one [`Side`] at a time.

use std::cmp::Ordering;

use super::{Bits, PfInterval, accelerated};

impl<const W: usize> Bits<W> {
    #[inline(always)]
    pub fn length_lex_cmp(self, other: Self) -> Ordering {
        self.len().cmp(&other.len()).then_with(|| match (self ^ other).first() {
            None => Ordering::Equal,
            Some(element) if self.contains(element) => Ordering::Less,
            Some(_) => Ordering::Greater,
        })
    }

    /// The neighbouring subset of `0..n`: the next one for a lower bound, else the one before.
    #[inline(always)]
    pub fn step_inwards(self, side: Side, n: usize) -> Option<Self> {
        // Taking complements reverses the order.
        let flip = if side == Side::Lower { Self::EMPTY } else { Self::below(n) };
        let set = self ^ flip;
        let last_gap = (Self::below(n) - set).last()?;
        let next = match set.before(last_gap).last() {
            Some(moved) => set.before(moved) | Self::below(moved + 1 + set.from(moved).len()).from(moved + 1),
            None => Self::below(set.len() + 1),
        };
        Some(next ^ flip)
    }

    /// The first or the last subset of `0..n` with `size` elements.
    #[inline(always)]
    pub fn extreme_of_size(side: Side, size: usize, n: usize) -> Self {
        if side == Side::Lower { Self::below(size) } else { Self::below(n).from(n - size) }
    }
}

/// An end of an interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    pub fn opposite(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }

    /// Whether `set` lies strictly on the inner side of `bound`, a bound on this side.
    #[inline(always)]
    pub fn is_tighter<const W: usize>(self, set: Bits<W>, bound: Bits<W>) -> bool {
        set.length_lex_cmp(bound) == if self == Self::Lower { Ordering::Greater } else { Ordering::Less }
    }
}

/// The sets that lie between two others by inclusion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lattice<const W: usize> {
    pub required: Bits<W>,
    pub possible: Bits<W>,
}

impl<const W: usize> Lattice<W> {
    #[cfg(test)]
    pub fn subsets_of(universe: Bits<W>) -> Self {
        Self { required: Bits::EMPTY, possible: universe }
    }

    #[inline(always)]
    pub fn contains(&self, set: Bits<W>) -> bool {
        self.required.is_subset(set) && set.is_subset(self.possible)
    }

    #[inline(always)]
    pub fn undecided(&self) -> Bits<W> {
        self.possible - self.required
    }
}

/// The sets from `lower` to `upper` in the length-lex order. `lower` does not come after `upper`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval<const W: usize> {
    pub lower: Bits<W>,
    pub upper: Bits<W>,
}

impl<const W: usize> Interval<W> {
    #[inline(always)]
    pub fn bound(&self, side: Side) -> Bits<W> {
        if side == Side::Lower { self.lower } else { self.upper }
    }

    #[inline(always)]
    pub fn is_single(&self) -> bool {
        self.lower == self.upper
    }

    #[cfg(test)]
    pub fn contains(&self, set: Bits<W>) -> bool {
        self.lower.length_lex_cmp(set).is_le() && set.length_lex_cmp(self.upper).is_le()
    }

    /// What is left when the bound on `side` is at least as tight as `bound`.
    #[inline(always)]
    pub fn cut(self, side: Side, bound: Bits<W>) -> Option<Self> {
        if !side.is_tighter(bound, self.bound(side)) {
            return Some(self);
        }
        let cut = if side == Side::Lower { Self { lower: bound, ..self } } else { Self { upper: bound, ..self } };
        (!side.is_tighter(bound, self.bound(side.opposite()))).then_some(cut)
    }

    /// The first result of `visit` on the pieces of `lattice` that follow the bound on `side`, going
    /// inwards. They are made one at a time, since one of the first usually serves, and of the other
    /// bound only the size counts (Yip, section B.1.3).
    #[inline(always)]
    pub fn find_inwards<R>(
        &self,
        side: Side,
        lattice: &Lattice<W>,
        mut visit: impl FnMut(&PfInterval<W>) -> Option<R>,
    ) -> Option<R> {
        let (bound, end) = (self.bound(side), Bits::<W>::CAPACITY);
        let (mut prefix, mut size, last_size) = (bound, bound.len(), self.bound(side.opposite()).len());
        loop {
            let piece = if let Some(element) = prefix.last() {
                prefix = prefix.before(element);
                let earlier = prefix.last().map_or(0, |previous| previous + 1)..element;
                PfInterval::new(prefix, if side == Side::Lower { element + 1..end } else { earlier }, size, lattice)
            } else if size == last_size {
                return None;
            } else {
                size = if side == Side::Lower { size + 1 } else { size - 1 };
                let empty = (size == 0 && lattice.required.is_empty()).then(|| PfInterval::single(Bits::EMPTY));
                empty.or(PfInterval::new(Bits::EMPTY, 0..end, size, lattice))
            };
            if let Some(piece) = piece
                && let Some(result) = visit(&piece)
            {
                return Some(result);
            }
        }
    }

    /// Partitions the members that are also in `lattice` into ascending, non-empty PF-intervals:
    /// at most 2c - 1 if both bounds have c elements (Yip, Algorithm 1, with the recursion unrolled).
    #[inline(always)]
    pub fn split(&self, lattice: &Lattice<W>, pieces: &mut Vec<PfInterval<W>>) {
        accelerated(
            #[inline(always)]
            || self.split_kernel(lattice, pieces),
        )
    }

    #[inline(always)]
    fn split_kernel(&self, lattice: &Lattice<W>, pieces: &mut Vec<PfInterval<W>>) {
        pieces.clear();
        let Self { lower, upper } = *self;
        let (least_size, greatest_size) = (lower.len(), upper.len());
        if lower == upper || least_size == 0 {
            pieces.extend(lattice.contains(lower).then(|| PfInterval::single(lower)));
            if lower == upper {
                return;
            }
        }
        let end = Bits::<W>::CAPACITY;
        let mut push = |prefix, next, size| pieces.extend(PfInterval::new(prefix, next, size, lattice));

        // After its pivot a bound is as extreme as can be, so one piece covers all those positions.
        let skipped = (lattice.possible - lower).before(lower.last().unwrap_or(0));
        let head_pivot = lower.from(skipped.last().unwrap_or(0)).first().unwrap_or(0);
        let skipped = lattice.possible - upper;
        let tail_pivot = upper.before(skipped.last().unwrap_or(0)).last().or(upper.first()).unwrap_or(0);

        // Bounds of one size share the elements before a fork, where each takes its own next one.
        let fork = (lower ^ upper).first().filter(|_| least_size == greatest_size);
        let fork = fork.and_then(|low| Some((low, upper.from(low).first()?)));
        let (head_start, tail_start) = fork.map_or((0, 0), |(low, high)| (low + 1, high + 1));

        for element in lower.from(head_start).before(head_pivot + 1).iter().rev() {
            push(lower.before(element), element + usize::from(element != head_pivot)..end, least_size);
        }
        if let Some((low, high)) = fork {
            let next = low + usize::from(head_pivot > low)..high + usize::from(tail_pivot <= high);
            push(lower.before(low), next, least_size);
        }
        for size in least_size + 1..greatest_size {
            push(Bits::EMPTY, 0..end, size);
        }
        let mut start = tail_start;
        for element in upper.from(tail_start).before(tail_pivot + 1).iter() {
            push(upper.before(element), start..element + usize::from(element == tail_pivot), greatest_size);
            start = element + 1;
        }
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;

    /// A set in the thesis's notation, which counts elements from 1.
    pub fn set(elements: &[usize]) -> Bits<1> {
        elements.iter().map(|element| element - 1).collect()
    }

    pub fn split(lower: &[usize], upper: &[usize], n: usize) -> Vec<PfInterval<1>> {
        let mut pieces = Vec::new();
        Interval { lower: set(lower), upper: set(upper) }.split(&Lattice::subsets_of(Bits::below(n)), &mut pieces);
        pieces
    }

    pub fn pf(prefix: &[usize], low: usize, high: usize, n: usize, size: usize) -> PfInterval<1> {
        PfInterval::new(set(prefix), low - 1..high, size, &Lattice::subsets_of(Bits::below(n))).unwrap()
    }

    /// All subsets of `elements`, in length-lex order.
    pub fn subsets<const W: usize>(elements: &[usize]) -> Vec<Bits<W>> {
        let pick = |mask: usize| (0..elements.len()).filter(move |i| mask >> i & 1 == 1).map(|i| elements[i]);
        let mut lists: Vec<Vec<usize>> = (0..1 << elements.len()).map(|mask| pick(mask).collect()).collect();
        lists.sort_by_key(|list| (list.len(), list.clone()));
        lists.into_iter().map(Bits::from_iter).collect()
    }

    pub fn lattices<const W: usize>(elements: &[usize]) -> Vec<Lattice<W>> {
        let sets = subsets(elements);
        let pairs = sets.iter().flat_map(|&required| sets.iter().map(move |&possible| Lattice { required, possible }));
        pairs.filter(|lattice| lattice.required.is_subset(lattice.possible)).collect()
    }

    #[test]
    fn example_9_orders_by_size_then_elements() {
        let sets = subsets::<1>(&[0, 1, 2, 3]);
        assert_eq!(sets[4..9], [set(&[4]), set(&[1, 2]), set(&[1, 3]), set(&[1, 4]), set(&[2, 3])]);
        for (i, left) in sets.iter().enumerate() {
            assert!(sets.iter().enumerate().all(|(j, &right)| left.length_lex_cmp(right) == i.cmp(&j)));
        }
    }

    #[test]
    fn steps_visit_the_neighbours() {
        let sets = subsets::<1>(&[0, 1, 2, 3, 4]);
        for (i, set) in sets.iter().enumerate() {
            assert_eq!(set.step_inwards(Side::Lower, 5), sets.get(i + 1).copied());
            assert_eq!(set.step_inwards(Side::Upper, 5), sets[..i].last().copied());
        }
    }

    #[test]
    fn example_10_spans_two_sizes() {
        let interval = Interval { lower: set(&[1, 3]), upper: set(&[1, 2, 4]) };
        let members = subsets(&[0, 1, 2, 3]).into_iter().filter(|&s| interval.contains(s));
        let expected: [&[usize]; 7] = [&[1, 3], &[1, 4], &[2, 3], &[2, 4], &[3, 4], &[1, 2, 3], &[1, 2, 4]];
        assert!(members.eq(expected.map(set)));
    }

    #[test]
    fn examples_18_to_26_split_as_printed() {
        let members = |pieces: &[PfInterval<1>]| -> Vec<Vec<Bits<1>>> {
            let sets = subsets(&[0, 1, 2, 3, 4, 5, 6, 7]);
            pieces.iter().map(|piece| sets.iter().copied().filter(|&s| piece.contains(s)).collect()).collect()
        };
        let check = |found: Vec<_>, printed: &[_]| assert_eq!(members(&found), members(printed));
        check(split(&[1, 3, 4, 5], &[1, 3, 6, 8], 8), &[pf(&[1, 3], 4, 6, 8, 4)]);
        assert!(split(&[1, 3, 5, 7], &[1, 3, 6, 8], 8).len() > 1);
        check(
            split(&[1, 2, 5, 6], &[4, 5, 7, 8], 8),
            &[pf(&[1, 2], 5, 7, 8, 4), pf(&[1], 3, 6, 8, 4), pf(&[], 2, 3, 8, 4), pf(&[4], 5, 5, 8, 4)],
        );
        check(split(&[1, 2, 5], &[4, 6, 7], 7), &[pf(&[1, 2], 5, 7, 7, 3), pf(&[1], 3, 6, 7, 3), pf(&[], 2, 4, 7, 3)]);
        check(split(&[1, 2, 3], &[2, 4, 7], 7), &[pf(&[], 1, 1, 7, 3), pf(&[2], 3, 4, 7, 3)]);
    }

    #[test]
    fn example_54_is_visited_from_the_lower_bound() {
        let (mut visited, lattice) = (Vec::new(), Lattice::subsets_of(Bits::below(8)));
        let interval = Interval { lower: set(&[1, 3, 5, 6]), upper: set(&[5, 6, 7, 8]) };
        interval.find_inwards(Side::Lower, &lattice, |piece| {
            visited.push(piece.bound(Side::Lower));
            None::<()>
        });
        assert_eq!(visited, [set(&[1, 3, 5, 7]), set(&[1, 3, 6, 7]), set(&[1, 4, 5, 6]), set(&[2, 3, 4, 5])]);
    }

    #[test]
    fn going_inwards_meets_every_later_set_in_order() {
        let elements = [3, 63, 64, 127];
        for (lattice, side) in lattices::<2>(&elements).into_iter().flat_map(|l| Side::BOTH.map(|side| (l, side))) {
            let mut sets = subsets::<2>(&elements);
            let whole = Interval { lower: sets[0], upper: sets[sets.len() - 1] };
            if side == Side::Upper {
                sets.reverse();
            }
            for (i, &bound) in sets.iter().enumerate() {
                let mut met: Vec<&Bits<2>> = Vec::new();
                whole.cut(side, bound).unwrap().find_inwards(side, &lattice, |piece| {
                    met.extend(sets.iter().filter(|&&s| piece.contains(s)));
                    None::<()>
                });
                assert!(met.into_iter().eq(sets[i + 1..].iter().filter(|&&s| lattice.contains(s))), "{lattice:?}");
            }
        }
    }

    #[test]
    fn pieces_partition_every_interval_in_every_lattice() {
        let elements = [3, 62, 63, 64, 127];
        let sets = subsets::<2>(&elements);
        let mut pieces = Vec::new();
        for lattice in lattices(&elements) {
            for (i, j) in (0..sets.len()).flat_map(|j| (0..=j).map(move |i| (i, j))) {
                Interval { lower: sets[i], upper: sets[j] }.split(&lattice, &mut pieces);
                let covered = pieces.iter().flat_map(|piece| {
                    assert!(sets.iter().any(|&s| piece.contains(s)), "empty piece");
                    sets.iter().filter(|&&s| piece.contains(s))
                });
                assert!(covered.eq(sets[i..=j].iter().filter(|&&s| lattice.contains(s))), "{i}..{j} in {lattice:?}");
                if sets[i].len() == sets[j].len() {
                    assert!(pieces.len() < 2 * sets[i].len().max(1));
                }
            }
        }
    }
}
