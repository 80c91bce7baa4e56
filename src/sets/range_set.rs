//! Sets of integers as lists of ranges.
//!
//! The model holds every finite domain and every value of a set as a [`RangeSet`], and the engine the bounds of a wide
//! set. The cost of an operation depends on the number of ranges, not of elements.

use std::fmt;
use std::ops::RangeInclusive;

/// A set of 64-bit integers. Its size in memory follows the number of ranges, not of elements.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct RangeSet {
    /// Inclusive, ascending, and with a gap between neighbours, so that equal sets compare equal.
    ranges: Vec<(i64, i64)>,
}

impl RangeSet {
    /// The integers from `low` to `high`: empty if `high < low`.
    pub fn interval(low: i64, high: i64) -> Self {
        let ranges = if low <= high { vec![(low, high)] } else { Vec::new() };
        Self { ranges }
    }

    /// The union of inclusive ranges, which may be empty, overlap or come in any order.
    pub fn from_ranges(ranges: impl IntoIterator<Item = (i64, i64)>) -> Self {
        Self::from_range_list(ranges.into_iter().collect())
    }

    /// The part of `from_ranges` that its many callers can share.
    fn from_range_list(mut ranges: Vec<(i64, i64)>) -> Self {
        ranges.retain(|(low, high)| low <= high);
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1.saturating_add(1);
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self { ranges }
    }

    /// Replaces the contents by strictly ascending `elements`, keeping the allocation.
    pub fn refill(&mut self, elements: impl IntoIterator<Item = i64>) {
        self.ranges.clear();
        for element in elements {
            match self.ranges.last_mut() {
                Some((_, high)) if *high + 1 == element => *high = element,
                _ => self.ranges.push((element, element)),
            }
        }
    }

    pub fn ranges(&self) -> &[(i64, i64)] {
        &self.ranges
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = i64> + '_ {
        Elements { front: Elements::NONE, middle: self.ranges.iter(), back: Elements::NONE }
    }

    pub fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    /// The number of elements, which may be 2^64.
    pub fn len(&self) -> u128 {
        self.ranges.iter().map(|&(low, high)| u128::from(high.abs_diff(low)) + 1).sum()
    }

    pub fn min(&self) -> Option<i64> {
        self.ranges.first().map(|range| range.0)
    }

    pub fn max(&self) -> Option<i64> {
        self.ranges.last().map(|range| range.1)
    }

    pub fn contains(&self, element: i64) -> bool {
        self.at_or_above(element) == Some(element)
    }

    /// The least element that is not below `bound`.
    pub fn at_or_above(&self, bound: i64) -> Option<i64> {
        let index = self.ranges.partition_point(|range| range.1 < bound);
        self.ranges.get(index).map(|range| range.0.max(bound))
    }

    /// The greatest element that is not above `bound`.
    pub fn at_or_below(&self, bound: i64) -> Option<i64> {
        let index = self.ranges.partition_point(|range| range.0 <= bound);
        self.ranges[..index].last().map(|range| range.1.min(bound))
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.ranges.iter().all(|&range| other.covers(range))
    }

    /// Whether it holds all of a range. That is not empty, here and in the next three.
    pub fn covers(&self, (low, high): (i64, i64)) -> bool {
        let index = self.ranges.partition_point(|range| range.1 < low);
        self.ranges.get(index).is_some_and(|range| range.0 <= low && high <= range.1)
    }

    pub fn meets(&self, (low, high): (i64, i64)) -> bool {
        self.at_or_above(low).is_some_and(|element| element <= high)
    }

    pub fn insert(&mut self, (low, high): (i64, i64)) {
        let start = self.ranges.partition_point(|range| range.1 < low.saturating_sub(1));
        let end = self.ranges.partition_point(|range| range.0 <= high.saturating_add(1));
        let touched = &self.ranges[start..end];
        let merged = (touched.first().map_or(low, |r| r.0.min(low)), touched.last().map_or(high, |r| r.1.max(high)));
        self.ranges.splice(start..end, [merged]);
    }

    pub fn remove(&mut self, (low, high): (i64, i64)) {
        let start = self.ranges.partition_point(|range| range.1 < low);
        let end = self.ranges.partition_point(|range| range.0 <= high);
        let touched = &self.ranges[start..end];
        let before = touched.first().filter(|range| range.0 < low).map(|range| (range.0, low - 1));
        let after = touched.last().filter(|range| range.1 > high).map(|range| (high + 1, range.1));
        self.ranges.splice(start..end, before.into_iter().chain(after));
    }

    /// The range that holds `element`.
    pub fn range_around(&self, element: i64) -> Option<(i64, i64)> {
        self.ranges.get(self.ranges.partition_point(|range| range.1 < element)).copied().filter(|r| r.0 <= element)
    }

    /// The element that has `rank` smaller ones, and the range that it lies in.
    pub fn nth(&self, mut rank: u64) -> Option<(i64, (i64, i64))> {
        for &(low, high) in &self.ranges {
            if rank <= high.abs_diff(low) {
                return Some((low.wrapping_add_unsigned(rank), (low, high)));
            }
            rank -= high.abs_diff(low) + 1;
        }
        None
    }

    /// Cuts the set wherever one of up to 16 `others` starts or ends. Each piece comes with a bit for
    /// each of those, which says whether it holds the piece.
    pub fn pieces<'a>(&'a self, others: &[&'a Self]) -> impl Iterator<Item = ((i64, i64), u16)> + use<'a> {
        let mut rests: Vec<&[(i64, i64)]> = others.iter().map(|other| other.ranges()).collect();
        let (mut own, mut next) = (self.ranges(), i64::MIN);
        std::iter::from_fn(move || {
            let &(start, end) = own.first()?;
            let (low, mut high, mut holders) = (next.max(start), end, 0);
            for (index, rest) in rests.iter_mut().enumerate() {
                *rest = &rest[rest.iter().take_while(|range| range.1 < low).count()..];
                match rest.first() {
                    Some(range) if range.0 <= low => (high, holders) = (high.min(range.1), holders | 1 << index),
                    Some(range) => high = high.min(range.0 - 1),
                    None => {}
                }
            }
            (own, next) = (&own[usize::from(high == end)..], high.saturating_add(1));
            Some(((low, high), holders))
        })
    }

    pub fn union(&self, other: &Self) -> Self {
        Self::from_ranges(self.ranges.iter().chain(&other.ranges).copied())
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let (mut left, mut right) = (self.ranges(), other.ranges());
        let mut ranges = Vec::new();
        while let (Some(a), Some(b)) = (left.first(), right.first()) {
            let (low, high) = (a.0.max(b.0), a.1.min(b.1));
            if low <= high {
                ranges.push((low, high));
            }
            if a.1 < b.1 {
                left = &left[1..];
            } else {
                right = &right[1..];
            }
        }
        Self { ranges }
    }

    pub fn difference(&self, other: &Self) -> Self {
        self.intersection(&other.complement())
    }

    /// The 64-bit integers that are not in the set.
    pub fn complement(&self) -> Self {
        let mut ranges = Vec::with_capacity(self.ranges.len() + 1);
        let mut gap_start = Some(i64::MIN);
        for &(low, high) in &self.ranges {
            ranges.extend(gap_start.zip(low.checked_sub(1)));
            gap_start = high.checked_add(1);
        }
        ranges.extend(gap_start.map(|start| (start, i64::MAX)));
        Self { ranges }
    }
}

/// The elements of a set, in ascending order.
///
/// `flat_map` would do, but it compiles the body of each loop over it six times, and there are hundreds of those.
struct Elements<'a> {
    /// What is left of the ranges that have been begun from either end.
    front: RangeInclusive<i64>,
    back: RangeInclusive<i64>,
    middle: std::slice::Iter<'a, (i64, i64)>,
}

impl Elements<'_> {
    const NONE: RangeInclusive<i64> = RangeInclusive::new(1, 0);
}

impl Iterator for Elements<'_> {
    type Item = i64;

    #[inline]
    fn next(&mut self) -> Option<i64> {
        if self.front.is_empty() {
            let Some(&(low, high)) = self.middle.next() else { return self.back.next() };
            self.front = low..=high;
        }
        self.front.next()
    }

    /// The next range counts, so that collecting an interval allocates once.
    fn size_hint(&self) -> (usize, Option<usize>) {
        let next = self.middle.as_slice().first().map_or(0, |&(low, high)| (low..=high).size_hint().0);
        (self.front.size_hint().0.saturating_add(next), None)
    }
}

impl DoubleEndedIterator for Elements<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<i64> {
        if self.back.is_empty() {
            let Some(&(low, high)) = self.middle.next_back() else { return self.front.next_back() };
            self.back = low..=high;
        }
        self.back.next_back()
    }
}

impl FromIterator<i64> for RangeSet {
    fn from_iter<I: IntoIterator<Item = i64>>(elements: I) -> Self {
        Self::from_ranges(elements.into_iter().map(|element| (element, element)))
    }
}

impl fmt::Debug for RangeSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.ranges.iter().map(|&(low, high)| low..=high)).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Small enough to exhaust, and touching both ends of the 64-bit range.
    const POINTS: [i64; 6] = [i64::MIN, i64::MIN + 1, 0, 1, 2, i64::MAX];

    fn subset(mask: u32) -> RangeSet {
        (0..POINTS.len()).rev().filter(|i| mask >> i & 1 == 1).map(|i| POINTS[i]).collect()
    }

    #[test]
    fn operations_agree_with_bit_masks() {
        for (a, b) in (0..64).flat_map(|a| (0..64).map(move |b| (a, b))) {
            let (x, y) = (subset(a), subset(b));
            assert_eq!(x.union(&y), subset(a | b));
            assert_eq!(x.intersection(&y), subset(a & b));
            assert_eq!(x.difference(&y), subset(a & !b));
            assert_eq!(x.is_subset(&y), a & !b == 0);

            let (mut grown, mut shrunk) = (x.clone(), x.clone());
            y.ranges().iter().for_each(|&range| (grown.insert(range), shrunk.remove(range)).0);
            assert_eq!((grown, shrunk), (subset(a | b), subset(a & !b)));
            let all = subset(63);
            for holders in 0..4 {
                let pieces = all.pieces(&[&x, &y]).filter(|piece| piece.1 == holders).map(|piece| piece.0);
                let side = |mask: u32, bit: u16| if holders & bit == 0 { !mask } else { mask };
                assert_eq!(RangeSet::from_ranges(pieces), subset(side(a, 1) & side(b, 2)));
            }
        }
    }

    #[test]
    fn queries_agree_with_the_list_of_elements() {
        for set in (0..64).map(subset) {
            assert_eq!(set.len() + set.complement().len(), 1 << 64);
            for bound in POINTS.into_iter().chain([-7, 7]) {
                assert_eq!(set.at_or_above(bound), set.iter().find(|&e| e >= bound));
                assert_eq!(set.at_or_below(bound), set.iter().rfind(|&e| e <= bound));
            }
            let listed: Vec<i64> = set.ranges().iter().flat_map(|&(low, high)| low..=high).collect();
            let mut elements = set.iter();
            let last = elements.next_back();
            assert_eq!(Vec::from_iter(elements.chain(last)), listed);
            let mut copy = RangeSet::interval(5, 9);
            copy.refill(set.iter());
            assert_eq!(copy, set);
        }
    }
}
