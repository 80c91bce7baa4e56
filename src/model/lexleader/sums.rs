//! What the other constraints of a model say about the rows under a lexleader constraint.
//!
//! Presolve finds these sums, and the leader's propagator lists the candidates for a row by them. They follow from the
//! model, so they are no part of the constraint's meaning.

use std::sync::Arc;

/// A set counts as a row with 0 for each element that it has and 1 for each other.
#[derive(Debug)]
pub struct RowSums {
    pub width: usize,
    /// All that an entry can take, in ascending order.
    pub values: Vec<i64>,
    /// Each sum is under the last row that it mentions.
    pub by_row: Vec<Vec<RowSum>>,
}

/// The weighted sum of `terms` lies from `low` to `high`. No term mentions two entries of the last row.
#[derive(Clone, Debug)]
pub struct RowSum {
    pub terms: Vec<(i64, EntryFunction)>,
    pub low: i64,
    pub high: i64,
}

/// A function of a few entries of the matrix.
#[derive(Clone, Debug)]
pub struct EntryFunction {
    /// Their positions, row by row. They ascend, and there is at least one.
    pub entries: Arc<[usize]>,
    /// By the ranks of their values, as the digits of a number whose last digit is the last entry's.
    pub table: Arc<[i64]>,
}

impl EntryFunction {
    pub fn last_entry(&self) -> usize {
        self.entries[self.entries.len() - 1]
    }

    /// Its values by the rank of the last entry, given the `rank` of each other. Ranks are below `base`.
    pub fn by_last_entry(&self, base: usize, rank: impl Fn(usize) -> usize) -> &[i64] {
        let earlier = &self.entries[..self.entries.len() - 1];
        &self.table[earlier.iter().fold(0, |index, &entry| (index + rank(entry)) * base)..][..base]
    }
}
