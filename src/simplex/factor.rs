//! The LU factors of a basis, with the update of Forrest and Tomlin ("Updated triangular factors of the basis to
//! maintain sparsity in the product form simplex method", 1972).
//!
//! Each pivot has a *slot*, in the order of elimination. An update retires one slot and appends another. Entries that
//! still name the retired slot do no harm, so nothing is ever deleted, and undoing updates is a truncation.

use super::lists::{Entry, Lists, add_multiple, dot};

/// Numbers below this are rounding noise.
pub const TINY: f64 = 1e-13;

#[derive(Default)]
pub struct Factor {
    pub(super) slot_of_row: Vec<u32>,
    /// By place in the basis.
    pub(super) slot_of_place: Vec<u32>,
    /// The first slots are those of slacks, whose columns in both factors are trivial.
    pub(super) slack_count: usize,
    /// The columns of L that have entries, and their slots.
    pub(super) lower: Lists,
    pub(super) lower_slots: Vec<u32>,
    /// The columns of U without their pivots, from the first slot after the slacks.
    pub(super) upper: Lists,
    /// By slot. Zero for a retired one.
    pub(super) inverse_pivots: Vec<f64>,
    /// By update: the multiples of other rows that it took from the retired one.
    etas: Lists,
    updates: Vec<Update>,
    /// These three are by slot. The last two are the half-solved column and row that the next update needs.
    work: Vec<f64>,
    spike: Vec<f64>,
    partial_row: Vec<f64>,
}

struct Update {
    place: usize,
    retired: usize,
    inverse_pivot: f64,
}

impl Factor {
    /// Empties it for a basis of `size` rows.
    pub(super) fn clear(&mut self, size: usize) {
        self.slot_of_row.resize(size, 0);
        self.slot_of_place.resize(size, 0);
        [&mut self.lower, &mut self.upper, &mut self.etas].into_iter().for_each(|lists| lists.truncate(0));
        self.lower_slots.clear();
        self.inverse_pivots.clear();
        self.updates.clear();
    }

    pub fn update_count(&self) -> usize {
        self.updates.len()
    }

    /// About the steps of one solve.
    pub fn size(&self) -> u64 {
        let entries = self.lower.entry_count() + self.upper.entry_count() + self.etas.entry_count();
        (entries + 3 * self.inverse_pivots.len()) as u64
    }

    /// Turns a vector by row into the combination of the basic columns that equals it, by place.
    /// `is_entering` if it is the column for the next update.
    pub fn solve(&mut self, vector: &mut [f64], is_entering: bool) {
        let (work, size) = (&mut self.work, vector.len());
        work.resize(self.inverse_pivots.len(), 0.0);
        self.slot_of_row.iter().zip(&*vector).for_each(|(&slot, &value)| work[slot as usize] = value);
        for (list, &slot) in self.lower_slots.iter().enumerate() {
            let value = work[slot as usize];
            if value.abs() > TINY {
                add_multiple(self.lower.get(list), -value, work);
            }
        }
        for (index, update) in self.updates.iter().enumerate() {
            work[size + index] = std::mem::take(&mut work[update.retired]) - dot(self.etas.get(index), work);
        }
        if is_entering {
            self.spike.clone_from(work);
        }
        for slot in (self.slack_count..work.len()).rev() {
            let value = work[slot] * self.inverse_pivots[slot];
            if value.abs() > TINY {
                work[slot] = value;
                add_multiple(self.upper.get(slot - self.slack_count), -value, work);
            } else {
                work[slot] = 0.0;
            }
        }
        self.slot_of_place.iter().zip(vector).for_each(|(&slot, value)| *value = work[slot as usize]);
    }

    /// Turns a vector by place into the combination of the basis's rows that equals it.
    pub fn solve_transposed(&mut self, vector: &mut [f64]) {
        self.clear_work();
        self.slot_of_place.iter().zip(&*vector).for_each(|(&slot, &value)| self.work[slot as usize] = value);
        self.solve_upper_transposed(0);
        self.solve_rest_transposed(vector);
    }

    /// The row of the inverse for `place`, which is also where the next update goes.
    pub fn inverse_row(&mut self, place: usize, row: &mut [f64]) {
        let slot = self.slot_of_place[place] as usize;
        self.clear_work();
        self.work[slot] = 1.0;
        self.solve_upper_transposed(slot);
        self.partial_row.clone_from(&self.work);
        self.solve_rest_transposed(row);
    }

    fn clear_work(&mut self) {
        self.work.clear();
        self.work.resize(self.inverse_pivots.len(), 0.0);
    }

    fn solve_upper_transposed(&mut self, first: usize) {
        let work = &mut self.work;
        for slot in first.max(self.slack_count)..work.len() {
            let inverse = self.inverse_pivots[slot];
            if inverse != 0.0 {
                work[slot] = (work[slot] - dot(self.upper.get(slot - self.slack_count), work)) * inverse;
            }
        }
    }

    fn solve_rest_transposed(&mut self, vector: &mut [f64]) {
        let (work, size) = (&mut self.work, vector.len());
        for (index, update) in self.updates.iter().enumerate().rev() {
            let value = work[size + index];
            work[update.retired] = value;
            if value.abs() > TINY {
                add_multiple(self.etas.get(index), -value, work);
            }
        }
        for (list, &slot) in self.lower_slots.iter().enumerate().rev() {
            work[slot as usize] -= dot(self.lower.get(list), work);
        }
        for (&slot, value) in self.slot_of_row.iter().zip(vector) {
            *value = if work[slot as usize].abs() > TINY { work[slot as usize] } else { 0.0 };
        }
    }

    /// Puts the entering column in `place`. `pivot` is its solved entry there.
    pub fn replace(&mut self, place: usize, pivot: f64) {
        let retired = self.slot_of_place[place] as usize;
        let inverse_pivot = std::mem::take(&mut self.inverse_pivots[retired]);
        (self.spike[retired], self.partial_row[retired]) = (0.0, 0.0);
        self.etas.push(nonzeros(&self.partial_row).map(|(slot, value)| (slot, -value / inverse_pivot)));
        self.upper.push(nonzeros(&self.spike));
        self.slot_of_place[place] = self.inverse_pivots.len() as u32;
        self.inverse_pivots.push(inverse_pivot / pivot);
        self.updates.push(Update { place, retired, inverse_pivot });
    }

    /// Undoes all but the first `count` updates.
    pub fn undo_updates(&mut self, count: usize) {
        for Update { place, retired, inverse_pivot } in self.updates.drain(count..).rev() {
            self.inverse_pivots.pop();
            (self.slot_of_place[place], self.inverse_pivots[retired]) = (retired as u32, inverse_pivot);
        }
        self.etas.truncate(count);
        self.upper.truncate(self.inverse_pivots.len() - self.slack_count);
    }
}

fn nonzeros(dense: &[f64]) -> impl Iterator<Item = Entry> {
    (0..).zip(dense.iter().copied()).filter(|entry| entry.1.abs() > TINY)
}
