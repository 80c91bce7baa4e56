//! Sets of integers as lists of ranges.

use std::fmt;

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
        let mut ranges: Vec<_> = ranges.into_iter().filter(|(low, high)| low <= high).collect();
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
        self.ranges.iter().flat_map(|&(low, high)| low..=high)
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
        self.ranges.iter().all(|&(low, high)| {
            let index = other.ranges.partition_point(|range| range.1 < low);
            other.ranges.get(index).is_some_and(|range| range.0 <= low && high <= range.1)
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
            let mut copy = RangeSet::interval(5, 9);
            copy.refill(set.iter());
            assert_eq!(copy, set);
        }
    }
}
