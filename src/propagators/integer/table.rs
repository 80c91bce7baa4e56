//! The items equal a row of a table.
//!
//! Domain consistent on distinct variables. A bitset holds the rows that are still possible
//! (Demeulenaere et al., "Compact-table", 2016). O(values × rows / 64) per run at worst. Reasons are
//! made on demand, by covering the rows that held the lost value.

use std::rc::Rc;

use crate::engine::{Atom, Cell, Domains, IntView, Lazy, Lit, Outcome, Past, Priority, Propagator, Subscriptions};

/// The rows that hold each value. Constraints on the same table share it.
pub struct Supports {
    words: usize,
    /// By column: its values, ascending, each with the place of its bitset in `bits`.
    columns: Vec<Vec<(i64, usize)>>,
    bits: Vec<u64>,
}

impl Supports {
    /// `rows` follow each other, and there is at least one.
    pub fn new(rows: &[i64], arity: usize) -> Self {
        let words = (rows.len() / arity).div_ceil(64);
        let (mut columns, mut bits) = (Vec::new(), Vec::new());
        for column in 0..arity {
            let mut cells: Vec<(i64, usize)> = rows.iter().copied().skip(column).step_by(arity).zip(0..).collect();
            cells.sort_unstable();
            let values = cells.chunk_by(|a, b| a.0 == b.0).map(|group| {
                let start = bits.len();
                bits.resize(start + words, 0);
                group.iter().for_each(|&(_, row)| bits[start + row / 64] |= 1 << (row % 64));
                (group[0].0, start)
            });
            columns.push(values.collect());
        }
        Self { words, columns, bits }
    }

    pub fn values(&self, column: usize) -> impl Iterator<Item = i64> {
        self.columns[column].iter().map(|entry| entry.0)
    }

    fn rows(&self, value: &Value) -> &[u64] {
        &self.bits[value.start..][..self.words]
    }
}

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
    /// The indices of the words of `possible`, those that are not zero first.
    words: Vec<usize>,
    word_count: Cell,
    mask: Vec<u64>,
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
        Self { mask: vec![0; supports.words], supports, columns, possible, words, word_count }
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
        let rows = self.supports.rows(&self.columns[own].values[index]);
        let mut uncovered: Vec<(usize, u64)> = rows.iter().copied().enumerate().filter(|word| word.1 != 0).collect();
        let others =
            || self.columns.iter().enumerate().filter(|column| column.0 != own).flat_map(|column| &column.1.values);
        // What the root knows is free, and one true literal does the work of many false ones.
        let at_root = others().filter(|value| past.now.is_true_at_root(!value.lit)).map(|value| (value, false));
        let with_sign =
            |sign| others().filter(move |value| past.is_true(value.lit.with_sign(sign))).map(move |v| (v, sign));
        for (value, sign) in at_root.chain(with_sign(true)).chain(with_sign(false)) {
            let (rows, mut is_needed) = (self.supports.rows(value), false);
            uncovered.retain_mut(|(word, bits)| {
                let kept = *bits & if sign { rows[*word] } else { !rows[*word] };
                is_needed |= std::mem::replace(bits, kept) != kept;
                kept != 0
            });
            premises.extend(is_needed.then_some(Atom::from(value.lit.with_sign(sign))));
            if uncovered.is_empty() {
                break;
            }
        }
        debug_assert!(uncovered.is_empty());
    }
}
