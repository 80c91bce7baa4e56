//! Looks for a smaller image of an assignment under its symmetries.
//!
//! Whether there is one is NP-complete to decide, so each search ends after `MAX_EFFORT` steps and
//! then accepts. The answer is exact on small cases, and a least assignment is never rejected.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::{Matrix, ValueSymmetry, words};
use crate::groups::Group;
use crate::sets::RangeSet;

/// In entries read, which take some tens of milliseconds. It is no tuning value, so that tuning cannot weaken the check.
pub const MAX_EFFORT: usize = 4_000_000;

/// Combines the results of the branches of a search, of which the first keeps everything in place
/// if `is_identity`. Any other that ties is a mirror image of that one, and holds nothing new.
fn best(is_identity: bool, branches: impl Iterator<Item = Ordering>) -> Ordering {
    let mut deciding = branches.filter(|&order| order == Less || (order == Equal && !is_identity));
    deciding.next().unwrap_or(Greater)
}

pub fn is_least_in_orbit(items: &[i64], group: &Group) -> bool {
    fn search(items: &[i64], image: &[i64], group: &Group, depth: usize, effort: &mut usize) -> Ordering {
        let Some((point, transversal)) = group.levels.get(depth) else { return Equal };
        let settled = *point..group.levels.get(depth + 1).map_or(items.len(), |level| level.0);
        let branches = transversal.iter().map(|permutation| {
            let moved = |position: usize| image[permutation[position] as usize];
            *effort += 1;
            match settled.clone().map(moved).cmp(items[settled.clone()].iter().copied()) {
                Equal if *effort < MAX_EFFORT => {
                    *effort += items.len();
                    let next: Vec<i64> = (0..items.len()).map(moved).collect();
                    // An image that has not changed would only repeat the first branch.
                    let is_repeat = permutation[*point] as usize != *point && next == image;
                    if is_repeat { Greater } else { search(items, &next, group, depth + 1, effort) }
                }
                Less => Less,
                _ => Greater,
            }
        });
        best(image == items, branches)
    }
    search(items, items, group, 0, &mut 0) != Less
}

pub fn is_least_matrix(entries: &[i64], matrix: &Matrix) -> bool {
    let rows: Vec<&[i64]> = entries.chunks(matrix.width).collect();
    let read = |row: usize, of: usize| reading(matrix.width, matrix.is_snake, row).map(move |column| (of, column));
    let at = |(row, column): (usize, usize)| rows[row][column];
    let rows_ascend = (1..=1 + usize::from(matrix.is_snake))
        .all(|gap| (gap..rows.len()).all(|i| read(i - gap, i - gap).map(at).le(read(i - gap, i).map(at))));
    let columns_ascend = (1..matrix.width).all(|j| {
        let differing = rows.iter().enumerate().find(|(_, row)| row[j - 1] != row[j]);
        differing.is_none_or(|(i, row)| (row[j - 1] < row[j]) != (matrix.is_snake && i % 2 == 1))
    });
    if !rows_ascend || !columns_ascend {
        return false;
    }
    let leading = &entries[..matrix.row_limit.min(rows.len()) * matrix.width];
    let (low, high) = (entries.iter().min(), entries.iter().max());
    let is_two_valued = || leading.iter().all(|entry| Some(entry) == low || Some(entry) == high);
    if matches!(matrix.values, ValueSymmetry::None)
        && !matrix.is_snake
        && matrix.width <= words::MAX_WIDTH
        && is_two_valued()
    {
        let word = |row: &[i64]| row.iter().rfold(0, |word, entry| word << 1 | u64::from(Some(entry) == low));
        return words::is_least(&leading.chunks(matrix.width).map(word).collect::<Vec<_>>(), matrix.width, false);
    }
    let mut search = RowSearch::new(leading, &vec![true; matrix.width], matrix.is_snake, &matrix.values);
    let ValueSymmetry::Interchangeable(values) = &matrix.values else { return search.run(leading, true) != Less };
    let mut seen = Vec::new();
    for value in (0..rows.len()).flat_map(|row| read(row, row)).map(at) {
        if !seen.contains(&value) {
            seen.push(value);
        }
    }
    if !seen.iter().copied().eq(values.iter().take(seen.len())) {
        return false;
    }
    seen.retain(|value| leading.contains(value));
    let ranks: Vec<usize> = leading.iter().map(|value| seen.partition_point(|other| other < value)).collect();
    let mut is_identity = true;
    loop {
        let renamed: Vec<i64> = ranks.iter().map(|&rank| seen[rank]).collect();
        if search.run(&renamed, std::mem::take(&mut is_identity)) == Less {
            return false;
        }
        if search.effort >= MAX_EFFORT || !next_permutation(&mut seen) {
            return true;
        }
    }
}

/// As a matrix, a set is its size and then 0 for each element that it has and 1 for each other.
pub fn is_least_family(sets: &[&RangeSet], elements: &RangeSet, is_exact: bool) -> bool {
    let used = RangeSet::from_ranges(sets.iter().flat_map(|set| set.ranges()).copied());
    let columns = used.union(&elements.iter().take(used.len() as usize).collect());
    let row = |set: &&RangeSet| -> Vec<i64> {
        [set.len() as i64].into_iter().chain(columns.iter().map(|element| i64::from(!set.contains(element)))).collect()
    };
    let rows: Vec<Vec<i64>> = sets.iter().map(row).collect();
    let is_movable: Vec<bool> = [false].into_iter().chain(columns.iter().map(|e| elements.contains(e))).collect();
    let movable = (0..is_movable.len()).filter(|&column| is_movable[column]);
    let is_least = || {
        let width = is_movable.len() - 1;
        if width <= words::MAX_WIDTH && columns.is_subset(elements) {
            let word = |row: &Vec<i64>| row[1..].iter().rfold(0, |word, &entry| word << 1 | u64::from(entry == 0));
            return words::is_least(&rows.iter().map(word).collect::<Vec<_>>(), width, true);
        }
        let entries = rows.concat();
        RowSearch::new(&entries, &is_movable, false, &ValueSymmetry::None).run(&entries, true) != Less
    };
    let column = |column: usize| rows.iter().map(move |row| row[column]);
    rows.is_sorted() && movable.is_sorted_by(|&a, &b| column(a).le(column(b))) && (!is_exact || is_least())
}

/// The columns in the order in which a row is read.
fn reading(width: usize, is_snake: bool, row: usize) -> impl Iterator<Item = usize> {
    (0..width).map(move |step| if is_snake && row % 2 == 1 { width - 1 - step } else { step })
}

fn next_permutation(items: &mut [i64]) -> bool {
    let Some(pivot) = items.windows(2).rposition(|pair| pair[0] < pair[1]) else { return false };
    items[pivot + 1..].reverse();
    let successor = pivot + 1 + items[pivot + 1..].partition_point(|&item| item < items[pivot]);
    items.swap(pivot, successor);
    true
}

/// Tries the orders of the rows, and sorts the columns for each.
struct RowSearch<'a> {
    target: &'a [i64],
    width: usize,
    is_snake: bool,
    values: &'a ValueSymmetry,
    /// By row: the groups of columns that may trade places as they agree above it, in reading order.
    ties: Vec<Vec<Vec<usize>>>,
    chosen: Vec<usize>,
    sorted: Vec<(i64, usize)>,
    effort: usize,
}

impl<'a> RowSearch<'a> {
    fn new(target: &'a [i64], is_movable: &[bool], is_snake: bool, values: &'a ValueSymmetry) -> Self {
        let width = is_movable.len();
        // Each column is labelled with the first one that it is tied with.
        let first_movable = is_movable.iter().position(|&is_movable| is_movable).unwrap_or(0);
        let mut labels: Vec<usize> = (0..width).map(|j| if is_movable[j] { first_movable } else { j }).collect();
        let ties = target.chunks(width).enumerate().map(|(index, row)| {
            let mut groups = indexmap::IndexMap::<usize, Vec<usize>, rustc_hash::FxBuildHasher>::default();
            reading(width, is_snake, index).for_each(|column| groups.entry(labels[column]).or_default().push(column));
            for run in groups.values().flat_map(|group| group.chunk_by(|&a, &b| row[a] == row[b])) {
                run.iter().for_each(|&column| labels[column] = run[0]);
            }
            groups.into_values().collect()
        });
        let ties = ties.collect();
        Self { target, width, is_snake, values, ties, chosen: Vec::new(), sorted: Vec::new(), effort: 0 }
    }

    /// Compares the least image of `source` with the target, which it equals if `is_identity`.
    fn run(&mut self, source: &[i64], is_identity: bool) -> Ordering {
        self.effort += source.len();
        self.search(source, &(0..self.width).collect::<Vec<_>>(), is_identity)
    }

    /// `columns` says which column of the source is in each place.
    fn search(&mut self, source: &[i64], columns: &[usize], is_identity: bool) -> Ordering {
        let (depth, height) = (self.chosen.len(), self.ties.len());
        if depth == height {
            return Equal;
        }
        let mut next = columns.to_vec();
        let branches = (0..height).map(|row| {
            if self.chosen.contains(&row) || self.effort >= MAX_EFFORT {
                return Greater;
            }
            let order = self.place(source, row, columns, &mut next);
            if order != Equal {
                return order;
            }
            self.chosen.push(row);
            let order = self.search(source, &next, is_identity && row == depth);
            self.chosen.pop();
            order
        });
        best(is_identity, branches)
    }

    /// Sorts each group of tied columns by `row`, and compares the result with the target's next row.
    fn place(&mut self, source: &[i64], row: usize, columns: &[usize], next: &mut [usize]) -> Ordering {
        let depth = self.chosen.len();
        let step = |place: usize| if self.is_snake && depth % 2 == 1 { self.width - 1 - place } else { place };
        let mut first_difference = (usize::MAX, Equal);
        let mut sorted = std::mem::take(&mut self.sorted);
        for group in &self.ties[depth] {
            if step(group[0]) > first_difference.0 {
                break;
            }
            self.effort += group.len();
            sorted.clear();
            sorted.extend(group.iter().map(|&place| (self.entry(source, row, columns[place], place), columns[place])));
            sorted.sort_unstable_by_key(|entry| entry.0);
            for (&place, &(value, column)) in group.iter().zip(&sorted) {
                next[place] = column;
                let order = value.cmp(&self.target[depth * self.width + place]);
                if order != Equal {
                    first_difference = first_difference.min((step(place), order));
                    break;
                }
            }
        }
        self.sorted = sorted;
        first_difference.1
    }

    /// The least that an entry can become while the chosen rows of its column match those at `place`.
    fn entry(&self, source: &[i64], row: usize, column: usize, place: usize) -> i64 {
        let own = source[row * self.width + column];
        let ValueSymmetry::PerColumn { first, members } = self.values else { return own };
        let map = |member: &[u32], value: i64| {
            let point = usize::try_from(i128::from(value) - i128::from(*first)).ok();
            point.and_then(|point| member.get(point)).map_or(value, |&image| first + i64::from(image))
        };
        let fits = |member: &[u32]| {
            let mut above = self.chosen.iter().enumerate();
            above.all(|(i, row)| map(member, source[row * self.width + column]) == self.target[i * self.width + place])
        };
        members.iter().filter(|member| fits(member)).map(|member| map(member, own)).min().unwrap_or(own)
    }
}
