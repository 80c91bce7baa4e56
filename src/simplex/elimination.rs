//! Sparse Gaussian elimination, which makes the [`Factor`] of a basis.
//!
//! Singletons go first, as they cause no fill. Other pivots are chosen by the rule of Markowitz (1957) among a few of
//! the shortest columns, under a threshold for stability (Suhl and Suhl, "Computing sparse LU factorizations for
//! large-scale linear programming bases", 1990).

use super::factor::Factor;
use super::lists::Entry;
use crate::context::StopToken;

/// A pivot is at least this part of the largest entry of its column.
const THRESHOLD: f64 = 0.1;
/// A column with no larger entry depends on those before it.
const LEAST_PIVOT: f64 = 1e-9;
const COLUMNS_TRIED: usize = 3;
const ABSENT: u32 = u32::MAX;

/// Its buffers serve one basis after another.
#[derive(Default)]
pub struct Elimination {
    /// By place.
    columns: Vec<Column>,
    rows: Vec<Row>,
    /// By number of open entries. A column may linger under a number that it once had.
    by_length: Vec<Vec<u32>>,
    singleton_rows: Vec<u32>,
    /// The column of L that is being applied, and by row the index in it.
    multipliers: Vec<Entry>,
    marks: Vec<u32>,
    is_met: Vec<bool>,
    pub steps: u64,
}

#[derive(Default)]
struct Column {
    /// Those in rows that are done come first, and belong to U.
    entries: Vec<Entry>,
    done_count: usize,
    is_done: bool,
}

#[derive(Default)]
struct Row {
    /// It may list columns that are done.
    places: Vec<u32>,
    open_count: usize,
    is_done: bool,
}

impl Column {
    fn open(&self) -> &[Entry] {
        &self.entries[self.done_count..]
    }

    fn least_pivot(&self) -> f64 {
        LEAST_PIVOT.max(THRESHOLD * self.open().iter().fold(0.0, |most, entry| entry.1.abs().max(most)))
    }
}

impl Elimination {
    /// Variables from `columns.len()` on are the slacks of the rows. If the basis is singular, or the run is stopped,
    /// the error pairs places with the rows whose slacks should take them.
    pub fn factor(
        &mut self,
        basis: &[u32],
        columns: &[Vec<Entry>],
        factor: &mut Factor,
        stop: &StopToken,
    ) -> Result<(), Vec<(usize, usize)>> {
        self.load(basis, columns, factor);
        while factor.inverse_pivots.len() < basis.len() {
            let Some((place, row)) = self.choose_pivot().filter(|_| !stop.is_stopped()) else {
                let places = (0..basis.len()).filter(|&place| !self.columns[place].is_done);
                return Err(places.zip((0..basis.len()).filter(|&row| !self.rows[row].is_done)).collect());
            };
            self.eliminate(place, row, factor);
        }
        factor.lower.renumber(&factor.slot_of_row);
        factor.upper.renumber(&factor.slot_of_row);
        Ok(())
    }

    fn load(&mut self, basis: &[u32], columns: &[Vec<Entry>], factor: &mut Factor) {
        let size = basis.len();
        factor.clear(size);
        self.columns.resize_with(size, Column::default);
        self.rows.resize_with(size, Row::default);
        self.by_length.resize_with(size + 1, Vec::new);
        self.by_length.iter_mut().for_each(Vec::clear);
        self.marks.resize(size, ABSENT);
        for row in &mut self.rows {
            row.places.clear();
            row.is_done = false;
        }
        for (place, &variable) in basis.iter().enumerate() {
            self.columns[place].is_done = false;
            if let Some(row) = (variable as usize).checked_sub(columns.len()) {
                self.assign_slot(place, row, 1.0, factor);
            }
        }
        factor.slack_count = factor.inverse_pivots.len();
        for (place, column) in self.columns.iter_mut().enumerate().filter(|entry| !entry.1.is_done) {
            column.entries.clone_from(&columns[basis[place] as usize]);
            column.done_count = 0;
            for index in 0..column.entries.len() {
                let row = &mut self.rows[column.entries[index].0 as usize];
                if row.is_done {
                    column.entries.swap(index, column.done_count);
                    column.done_count += 1;
                } else {
                    row.places.push(place as u32);
                }
            }
            self.by_length[column.open().len()].push(place as u32);
            self.steps += 4 * column.entries.len() as u64;
        }
        self.rows.iter_mut().for_each(|row| row.open_count = row.places.len());
        self.singleton_rows.clear();
        self.singleton_rows.extend((0..size as u32).filter(|&row| self.rows[row as usize].open_count == 1));
        self.steps += 10 * size as u64;
    }

    fn assign_slot(&mut self, place: usize, row: usize, pivot: f64, factor: &mut Factor) {
        let slot = factor.inverse_pivots.len() as u32;
        (factor.slot_of_place[place], factor.slot_of_row[row]) = (slot, slot);
        factor.inverse_pivots.push(1.0 / pivot);
        (self.columns[place].is_done, self.rows[row].is_done) = (true, true);
    }

    /// A place and a row.
    fn choose_pivot(&mut self) -> Option<(usize, usize)> {
        let (mut best, mut least_fill, mut tried) = (None, usize::MAX, 0);
        for length in 1..self.by_length.len() {
            if length == 2
                && let Some(pivot) = self.pivot_in_singleton_row()
            {
                return Some(pivot);
            }
            let bucket = &mut self.by_length[length];
            for index in (0..bucket.len()).rev() {
                let (place, column) = (bucket[index] as usize, &self.columns[bucket[index] as usize]);
                if column.is_done || column.open().len() != length {
                    bucket.swap_remove(index);
                    continue;
                }
                let least_pivot = column.least_pivot();
                for &(row, _) in column.open().iter().filter(|entry| entry.1.abs() >= least_pivot) {
                    let fill = (length - 1) * (self.rows[row as usize].open_count - 1);
                    if fill < least_fill {
                        (best, least_fill) = (Some((place, row as usize)), fill);
                    }
                }
                (tried, self.steps) = (tried + 1, self.steps + 3 * length as u64);
                if least_fill <= 1 || (tried >= COLUMNS_TRIED && best.is_some()) {
                    return best;
                }
            }
        }
        best
    }

    fn pivot_in_singleton_row(&mut self) -> Option<(usize, usize)> {
        while let Some(index) = self.singleton_rows.pop() {
            let row = &self.rows[index as usize];
            if !row.is_done
                && row.open_count == 1
                && let Some(&place) = row.places.iter().find(|&&place| !self.columns[place as usize].is_done)
                && let column = &self.columns[place as usize]
                && column.open().iter().any(|entry| entry.0 == index && entry.1.abs() >= column.least_pivot())
            {
                return Some((place as usize, index as usize));
            }
        }
        None
    }

    fn eliminate(&mut self, place: usize, row: usize, factor: &mut Factor) {
        let column = &self.columns[place];
        let pivot = column.open().iter().find(|entry| entry.0 as usize == row).map_or(1.0, |entry| entry.1);
        self.multipliers.clear();
        let others = column.open().iter().filter(|entry| entry.0 as usize != row);
        self.multipliers.extend(others.map(|&(other, value)| (other, value / pivot)));
        factor.upper.push(column.entries[..column.done_count].iter().copied());
        if !self.multipliers.is_empty() {
            factor.lower.push(self.multipliers.iter().copied());
            factor.lower_slots.push(factor.inverse_pivots.len() as u32);
        }
        self.assign_slot(place, row, pivot, factor);

        self.multipliers.iter().zip(0..).for_each(|(entry, index)| self.marks[entry.0 as usize] = index);
        for index in 0..self.rows[row].places.len() {
            let other = self.rows[row].places[index];
            if !self.columns[other as usize].is_done {
                self.subtract_from(other, row as u32);
            }
        }
        for &(other, _) in &self.multipliers {
            self.marks[other as usize] = ABSENT;
            self.rows[other as usize].open_count -= 1;
            self.singleton_rows.extend((self.rows[other as usize].open_count == 1).then_some(other));
        }
        self.steps += 30;
    }

    /// Moves the entry of a column in the pivot's row to U, and updates its other entries.
    fn subtract_from(&mut self, place: u32, pivot_row: u32) {
        let column = &mut self.columns[place as usize];
        let Some(offset) = column.open().iter().position(|entry| entry.0 == pivot_row) else { return };
        column.entries.swap(column.done_count, column.done_count + offset);
        let factor = column.entries[column.done_count].1;
        column.done_count += 1;
        if !self.multipliers.is_empty() {
            self.is_met.clear();
            self.is_met.resize(self.multipliers.len(), false);
            for (row, value) in &mut column.entries[column.done_count..] {
                let mark = self.marks[*row as usize] as usize;
                if let Some(multiplier) = self.multipliers.get(mark) {
                    (*value, self.is_met[mark]) = (*value - factor * multiplier.1, true);
                }
            }
            for (&(row, multiplier), _) in self.multipliers.iter().zip(&self.is_met).filter(|entry| !entry.1) {
                column.entries.push((row, -factor * multiplier));
                self.rows[row as usize].places.push(place);
                self.rows[row as usize].open_count += 1;
            }
        }
        self.by_length[column.open().len()].push(place);
        self.steps += 10 + 2 * (column.open().len() + self.multipliers.len()) as u64;
    }
}
