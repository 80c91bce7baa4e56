//! Images of a matrix of integers under permutations of rows, columns and values.
//!
//! Rows are placed one by one. The columns that agree in those placed so far form a cell, and the
//! next row's best image sorts each cell. Interchangeable values get their new names as they are
//! met. A group per column needs no choices, as each column takes its own least image; that spares
//! the thesis's enumeration of the column orders (Yip, Theorem 27).

use std::cmp::Ordering::{Equal, Greater, Less};
use std::ops::Range;
use std::sync::Arc;

use super::column_group::ColumnGroup;
use super::{Images, Step, Walk};
use crate::engine::Domains;
use crate::groups::Permutation;

/// How values may change.
pub enum Values {
    Fixed,
    /// By any renaming among those that occur, which must first occur in ascending order.
    Interchangeable,
    PerColumn(ColumnGroup),
}

impl Values {
    /// `members` is a whole group, whose point 0 stands for the value `first`.
    pub fn per_column(domains: &Domains, first: i64, members: Arc<[Permutation]>) -> Self {
        Self::PerColumn(ColumnGroup::new(first, members, domains.tuning().max_column_moves))
    }
}

/// A column of the original, as a branch has it in the image.
#[derive(Clone, Copy, Default)]
struct Column {
    index: u32,
    /// In the [`ColumnGroup`].
    state: u32,
    /// The image of its entry in the last row placed.
    value: i64,
}

const UNNAMED: i64 = i64::MAX;

pub struct Table {
    width: usize,
    is_snake: bool,
    values: Values,
    /// Interchangeable values are replaced by their ranks.
    entries: Vec<i64>,
    /// By row: the cells of the columns that agree above it, in the order in which it is read.
    cells: Vec<Vec<Range<usize>>>,
    /// By the number of rows placed, one after another: the columns in the order of the image.
    columns: Vec<Column>,
    placed: Vec<usize>,
    is_placed: Vec<bool>,
    /// By interchangeable value: its new name. `named` is the inverse.
    names: Vec<i64>,
    named: Vec<usize>,
    distinct: Vec<i64>,
    counts: Vec<usize>,
}

impl Images for Table {
    fn width(&self) -> usize {
        self.width
    }

    fn search(&mut self, entries: &[i64], walk: &mut Walk) -> Step {
        let height = entries.len() / self.width;
        entries.clone_into(&mut self.entries);
        match &mut self.values {
            Values::Fixed => {}
            Values::Interchangeable => {
                entries.clone_into(&mut self.distinct);
                self.distinct.sort_unstable();
                self.distinct.dedup();
                let rank = |entry: i64| self.distinct.partition_point(|&value| value < entry) as i64;
                self.entries.iter_mut().for_each(|entry| *entry = rank(*entry));
            }
            Values::PerColumn(group) => group.trim(),
        }
        self.find_cells(height);
        self.columns.clear();
        self.columns.extend((0..self.width as u32).map(|index| Column { index, state: ColumnGroup::START, value: 0 }));
        self.columns.resize((height + 1) * self.width, Column::default());
        self.is_placed.clear();
        self.is_placed.resize(height, false);
        self.names.clear();
        self.names.resize(self.distinct.len(), UNNAMED);
        // The points are the rows, and then the interchangeable values.
        walk.start(height + self.names.len());
        self.descend(walk)
    }
}

impl Table {
    /// If `is_snake`, every second row is read from right to left.
    pub fn new(width: usize, is_snake: bool, values: Values) -> Self {
        let (entries, cells, columns, placed, is_placed, names, named, distinct, counts) = Default::default();
        Self { width, is_snake, values, entries, cells, columns, placed, is_placed, names, named, distinct, counts }
    }

    fn is_reversed(&self, depth: usize) -> bool {
        self.is_snake && depth % 2 == 1
    }

    /// The original's columns are taken to be sorted: if not, the identity finds a smaller image.
    fn find_cells(&mut self, height: usize) {
        self.cells.resize_with(self.cells.len().max(height + 1), Vec::new);
        self.cells[0].clear();
        self.cells[0].push(0..self.width);
        for (depth, row) in self.entries.chunks(self.width).enumerate() {
            let is_reversed = self.is_reversed(depth + 1);
            let (above, below) = self.cells.split_at_mut(depth + 1);
            below[0].clear();
            for cell in &above[depth] {
                let mut end = cell.start;
                below[0].extend(row[cell.clone()].chunk_by(i64::eq).map(|run| {
                    end += run.len();
                    end - run.len()..end
                }));
            }
            below[0].sort_unstable_by_key(|cell| if is_reversed { !cell.start } else { cell.start });
        }
    }

    /// Tries each row in the next place.
    fn descend(&mut self, walk: &mut Walk) -> Step {
        let (depth, height) = (self.placed.len(), self.is_placed.len());
        if depth == height {
            return walk.tie(self.placed.iter().copied().chain(self.named.iter().map(|value| height + value)));
        }
        walk.spend(height * self.width)?;
        for row in 0..height {
            if !self.is_placed[row] && walk.enter(row, depth) {
                self.placed.push(row);
                self.is_placed[row] = true;
                let step = self.match_cells(depth, 0, walk);
                self.is_placed[row] = false;
                self.placed.pop();
                walk.leave(step)?;
            }
        }
        Ok(())
    }

    /// Sorts the cells from `start` on by the row just placed, for as long as they match the original.
    fn match_cells(&mut self, depth: usize, start: usize, walk: &mut Walk) -> Step {
        let (width, is_reversed) = (self.width, self.is_reversed(depth));
        for index in start..self.cells[depth].len() {
            let cell = self.cells[depth][index].clone();
            self.sort_cell(depth, cell.clone());
            let image = &self.columns[(depth + 1) * width..][cell.clone()];
            let original = &self.entries[depth * width..][cell];
            let mut pairs = image.iter().map(|column| column.value).zip(original.iter().copied());
            let differs = |pair: &(i64, i64)| pair.0 != pair.1;
            let difference = if is_reversed { pairs.rfind(differs) } else { pairs.find(differs) };
            match difference.map_or(Equal, |(value, original)| value.cmp(&original)) {
                Equal => {}
                Less => return walk.smaller(self.placed.iter().copied()),
                // A value with no name yet can get the next, and no lower one.
                Greater
                    if self.named.len() < self.names.len()
                        && difference == Some((UNNAMED, self.named.len() as i64)) =>
                {
                    return self.name_value(depth, index, walk);
                }
                Greater => return Ok(()),
            }
        }
        self.descend(walk)
    }

    fn sort_cell(&mut self, depth: usize, cell: Range<usize>) {
        let is_reversed = self.is_reversed(depth);
        let row = &self.entries[self.placed[depth] * self.width..][..self.width];
        let (above, below) = self.columns[depth * self.width..].split_at_mut(self.width);
        for (next, &column) in below[cell.clone()].iter_mut().zip(&above[cell.clone()]) {
            let entry = row[column.index as usize];
            let (value, state) = match &mut self.values {
                Values::Fixed => (entry, column.state),
                Values::Interchangeable => (self.names[entry as usize], column.state),
                Values::PerColumn(group) => group.step(column.state, entry),
            };
            *next = Column { index: column.index, state, value };
        }
        below[cell].sort_unstable_by_key(|column| if is_reversed { !column.value } else { column.value });
    }

    /// Tries the next name on each unnamed value that is most frequent in the cell, as no other does as well.
    fn name_value(&mut self, depth: usize, index: usize, walk: &mut Walk) -> Step {
        let (height, name, start) = (self.is_placed.len(), self.named.len(), self.counts.len());
        self.counts.resize(start + self.names.len(), 0);
        let row = &self.entries[self.placed[depth] * self.width..];
        for column in &self.columns[(depth + 1) * self.width..][self.cells[depth][index].clone()] {
            self.counts[start + row[column.index as usize] as usize] += usize::from(column.value == UNNAMED);
        }
        let most = self.counts[start..].iter().copied().max();
        let step = (0..self.names.len()).try_for_each(|value| {
            if Some(self.counts[start + value]) != most || !walk.enter(height + value, height + name) {
                return Ok(());
            }
            self.names[value] = name as i64;
            self.named.push(value);
            let step = self.match_cells(depth, index, walk);
            self.named.pop();
            self.names[value] = UNNAMED;
            walk.leave(step)
        });
        self.counts.truncate(start);
        step
    }
}
