//! Looks for a smaller image of a matrix of two values whose rows each fit a word, under permutations of all its rows
//! and columns.
//!
//! It is the search of `images.rs`, with sets of columns in place of sorted lists. A row is the set of columns in which
//! it has the lower value.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::images::MAX_EFFORT;
use crate::sets::accelerated;

pub const MAX_WIDTH: usize = u64::BITS as usize;

/// The columns must be in order. Rows are compared by size first if `is_size_first`.
pub fn is_least(rows: &[u64], width: usize, is_size_first: bool) -> bool {
    let all = u64::MAX.checked_shr((MAX_WIDTH - width) as u32).unwrap_or(0);
    let mut groups = vec![vec![all]];
    let mut counts = Vec::new();
    for (depth, &row) in rows.iter().enumerate() {
        counts.push(groups[depth].iter().map(|group| (group & row).count_ones()).collect());
        groups.push(split(&groups[depth], row).collect());
    }
    let size = |row: &u64| if is_size_first { row.count_ones() } else { 0 };
    let rows: Vec<(u32, u64)> = rows.iter().map(|row| (size(row), *row)).collect();
    let mut search = Search { target: &rows, counts, order: rows.clone(), width, effort: 0 };
    search.run(0, &mut groups, true) != Less
}

/// The columns of a group that are in `row` go before the others.
#[inline(always)]
fn split(groups: &[u64], row: u64) -> impl Iterator<Item = u64> {
    groups.iter().flat_map(move |group| [group & row, group & !row]).filter(|&part| part != 0)
}

struct Search<'a> {
    /// The rows, each after its size if that counts.
    target: &'a [(u32, u64)],
    /// By row: how many columns it has in each group of those that agree above it.
    counts: Vec<Vec<u32>>,
    /// The rows that have been chosen, and then the others.
    order: Vec<(u32, u64)>,
    width: usize,
    effort: usize,
}

impl Search<'_> {
    /// `groups` starts with the columns that agree in the chosen rows, and has room for the deeper ones.
    fn run(&mut self, depth: usize, groups: &mut [Vec<u64>], is_identity: bool) -> Ordering {
        let Some((own, deeper)) = groups.split_first_mut().filter(|_| depth < self.order.len()) else { return Equal };
        self.effort += (self.order.len() - depth) * self.width;
        accelerated(
            #[inline(always)]
            || {
                for index in depth..self.order.len() {
                    let (size, row) = self.order[index];
                    let counts = own.iter().map(|group| (group & row).count_ones());
                    let by_size = size.cmp(&self.target[depth].0);
                    match by_size.then_with(|| self.counts[depth].iter().copied().cmp(counts)) {
                        Less => return Less,
                        Equal if self.effort < MAX_EFFORT => {}
                        _ => continue,
                    }
                    deeper[0].clear();
                    split(own, row).for_each(|part| deeper[0].push(part));
                    self.order.swap(depth, index);
                    let order = self.run(depth + 1, deeper, is_identity && index == depth);
                    self.order.swap(depth, index);
                    // A branch that ties beside the identity's is its mirror image.
                    if order == Less || (order == Equal && !is_identity) {
                        return order;
                    }
                }
                Greater
            },
        )
    }
}
