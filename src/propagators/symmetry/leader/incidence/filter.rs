//! A quick test that most rows fail, as they lose to the original's next row.
//!
//! A row that is to win or tie must meet the first cell that the original meets, or an earlier one. If the original fills
//! that cell, the same goes for the second, and so on. All sets of columns have their words laid over each other.

use std::ops::Range;

/// How many of the original's cells are looked at.
pub const GATES: usize = 3;

/// A row loses unless it meets each of these sets of columns, or wins by its size.
pub type Filter = [u64; GATES];

pub const OPEN: Filter = [u64::MAX; GATES];

#[inline(always)]
pub fn overlaid(words: &[u64]) -> u64 {
    words.iter().fold(0, |all, word| all | word)
}

/// `gates` are the ranges of cells that the original meets, and `masks` has so many `words` for each cell.
#[inline(always)]
pub fn filter(gates: &[Range<usize>], masks: &[u64], words: usize) -> Filter {
    let (mut filter, mut avoided, mut start) = (OPEN, 0, 0);
    for (columns, gate) in filter.iter_mut().zip(gates) {
        avoided |= overlaid(&masks[start * words..gate.start * words]);
        (*columns, start) = (avoided | overlaid(&masks[gate.start * words..gate.end * words]), gate.end);
    }
    filter
}

/// A bit for each of up to 64 `pairs`, which is set if the row passes. A branch for each would be hard to predict.
#[inline(always)]
pub fn passing(pairs: impl Iterator<Item = (Filter, u64)>) -> u64 {
    let passes = |(filter, row): (Filter, u64)| filter.iter().fold(true, |passes, gate| passes & (gate & row != 0));
    pairs.enumerate().fold(0, |bits, (bit, pair)| bits | u64::from(passes(pair)) << bit)
}
