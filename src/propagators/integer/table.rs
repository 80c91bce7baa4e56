//! The items equal a row of a table.
//!
//! Domain consistent on distinct variables. A bitset holds the rows that are still possible
//! (Demeulenaere et al., "Compact-table", 2016). O(values × rows / 64) per run at worst. Reasons are
//! made on demand, by covering the rows that held the lost value.

use std::cell::RefCell;
use std::rc::Rc;

use crate::engine::{Atom, Cell, Domains, IntView, Lazy, Lit, Outcome, Past, Priority, Propagator, Subscriptions};

/// The rows that hold each value. Constraints on the same table share it.
pub struct Supports {
    words: usize,
    /// By column: its values, ascending, each with the place of its bitset in `bits`.
    columns: Vec<Vec<(i64, usize)>>,
    bits: Vec<u64>,
    /// By row and column: the index of its value among those of the column.
    indices: Vec<u32>,
}

impl Supports {
    /// `rows` follow each other, and there is at least one.
    pub fn new(rows: &[i64], arity: usize) -> Self {
        let words = (rows.len() / arity).div_ceil(64);
        let (mut columns, mut bits, mut indices) = (Vec::new(), Vec::new(), vec![0; rows.len()]);
        for column in 0..arity {
            let mut cells: Vec<(i64, usize)> = rows.iter().copied().skip(column).step_by(arity).zip(0..).collect();
            cells.sort_unstable();
            let values = cells.chunk_by(|a, b| a.0 == b.0).zip(0..).map(|(group, index)| {
                let start = bits.len();
                bits.resize(start + words, 0);
                for &(_, row) in group {
                    bits[start + row / 64] |= 1 << (row % 64);
                    indices[row * arity + column] = index;
                }
                (group[0].0, start)
            });
            columns.push(values.collect());
        }
        Self { words, columns, bits, indices }
    }

    pub fn values(&self, column: usize) -> impl Iterator<Item = i64> {
        self.columns[column].iter().map(|entry| entry.0)
    }

    fn rows(&self, value: &Value) -> &[u64] {
        &self.bits[value.start..][..self.words]
    }

    /// By column: the index of the row's value.
    fn row(&self, row: usize) -> &[u32] {
        &self.indices[row * self.columns.len()..][..self.columns.len()]
    }
}

/// The words of a bitset that are not zero, each with its index.
type Rows = Vec<(usize, u64)>;

struct Value {
    lit: Lit,
    start: usize,
    /// The word in which it last had a possible row.
    residue: usize,
}

struct Column {
    view: IntView,
    values: Vec<Value>,
    /// The size of the domain that the possible rows account for.
    known_size: Cell,
}

pub struct Table {
    supports: Rc<Supports>,
    columns: Vec<Column>,
    possible: Vec<Cell>,
    /// The rows that were possible at the root. The others need no premise.
    at_root: Vec<u64>,
    /// The indices of the words of `possible`, those that are not zero first.
    words: Vec<usize>,
    word_count: Cell,
    mask: Vec<u64>,
    /// Empty between explanations.
    uncovered: RefCell<Rows>,
}

impl Table {
    /// Each view has only values of its column, and comes with a literal for each value of that column.
    pub fn new(domains: &mut Domains, supports: Rc<Supports>, items: Vec<(IntView, Vec<Lit>)>) -> Self {
        let column = |((view, lits), values): ((_, Vec<Lit>), &Vec<_>)| Column {
            view,
            values: lits.into_iter().zip(values).map(|(lit, &(_, start))| Value { lit, start, residue: 0 }).collect(),
            known_size: domains.new_cell(0),
        };
        let columns = items.into_iter().zip(&supports.columns).map(column).collect();
        let possible = (0..supports.words).map(|_| domains.new_cell(-1)).collect();
        let (words, word_count) = ((0..supports.words).collect(), domains.new_cell(supports.words as i64));
        let (mask, at_root, uncovered) = (vec![0; supports.words], Vec::new(), RefCell::default());
        Self { supports, columns, possible, at_root, words, word_count, mask, uncovered }
    }

    /// Drops the rows whose value in `column` is gone. Says whether there were any.
    fn drop_rows(&mut self, domains: &mut Domains, column: usize) -> bool {
        let mut count = domains.cell(self.word_count) as usize;
        self.mask[..count].fill(0);
        for value in self.columns[column].values.iter().filter(|value| !domains.is_false(value.lit)) {
            let rows = self.supports.rows(value);
            self.mask.iter_mut().zip(&self.words[..count]).for_each(|(mask, &word)| *mask |= rows[word]);
        }
        let mut has_dropped = false;
        for index in (0..count).rev() {
            let cell = self.possible[self.words[index]];
            let kept = domains.cell(cell) & self.mask[index] as i64;
            if kept != domains.cell(cell) {
                has_dropped = true;
                domains.set_cell(cell, kept);
                if kept == 0 {
                    count -= 1;
                    self.words.swap(index, count);
                }
            }
        }
        domains.set_cell(self.word_count, count as i64);
        has_dropped
    }

    /// `None` unless the item was fixed. It then has the same value now.
    fn past_value(&self, past: &Past, column: usize) -> Option<&Value> {
        let Column { view, ref values, .. } = self.columns[column];
        let value = view.is_fixed(past.now).then(|| view.lb(past.now))?;
        let index = self.supports.columns[column].binary_search_by_key(&value, |entry| entry.0).ok()?;
        Some(&values[index]).filter(|value| past.is_true(value.lit))
    }
}

impl Propagator for Table {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.columns.iter().for_each(|column| on.domain_of(column.view));
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let mut has_dropped = domains.level() == 0;
        for index in 0..self.columns.len() {
            let Column { view, known_size, .. } = self.columns[index];
            let size = view.size(domains) as i64;
            if size != domains.cell(known_size) {
                domains.set_cell(known_size, size);
                has_dropped |= self.drop_rows(domains, index);
            }
        }
        if !has_dropped {
            return Ok(());
        } else if domains.level() == 0 {
            self.at_root.clear();
            self.at_root.extend(self.possible.iter().map(|&cell| domains.cell(cell) as u64));
        }
        let (arity, words) = (self.columns.len(), &self.words[..domains.cell(self.word_count) as usize]);
        for (column_index, column) in self.columns.iter_mut().enumerate() {
            for (index, value) in column.values.iter_mut().enumerate() {
                let rows = self.supports.rows(value);
                let has_row = |word: usize| domains.cell(self.possible[word]) as u64 & rows[word] != 0;
                if domains.is_false(value.lit) || has_row(value.residue) {
                    continue;
                }
                match words.iter().find(|&&word| has_row(word)) {
                    Some(&word) => value.residue = word,
                    None => domains.assign(!value.lit, Lazy((index * arity + column_index) as u32))?,
                }
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let (index, own) = (hint as usize / self.columns.len(), hint as usize % self.columns.len());
        let (lost, rows) = (self.supports.rows(&self.columns[own].values[index]), &mut *self.uncovered.borrow_mut());
        rows.extend(
            lost.iter().zip(&self.at_root).map(|(lost, alive)| lost & alive).enumerate().filter(|word| word.1 != 0),
        );
        let others = || (0..self.columns.len()).filter(|&column| column != own);
        // One true literal does the work of many false ones.
        for value in others().filter_map(|column| self.past_value(past, column)) {
            if keep(rows, self.supports.rows(value), true) {
                premises.push(value.lit.into());
            }
            if rows.is_empty() {
                return;
            }
        }
        while let Some(&(word, bits)) = rows.first() {
            let indices = self.supports.row(64 * word + bits.trailing_zeros() as usize);
            let mut values = others().map(|column| &self.columns[column].values[indices[column] as usize]);
            let value = values.find(|value| past.is_true(!value.lit)).expect("the row had lost a value");
            keep(rows, self.supports.rows(value), false);
            premises.push((!value.lit).into());
        }
    }
}

/// Keeps the rows that are in `bitset` if `sign`, and else the others. Says whether it dropped any.
#[inline(always)]
fn keep(rows: &mut Rows, bitset: &[u64], sign: bool) -> bool {
    let (flip, mut count, mut dropped) = (if sign { 0 } else { u64::MAX }, 0, 0);
    for index in 0..rows.len() {
        let (word, bits) = rows[index];
        let kept = bits & (bitset[word] ^ flip);
        rows[count] = (word, kept);
        (count, dropped) = (count + usize::from(kept != 0), dropped | (bits ^ kept));
    }
    rows.truncate(count);
    dropped != 0
}
