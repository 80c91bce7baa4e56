//! The Kramer–Mesner system of a group: a row for each orbit of subsets, and a column for each orbit of blocks.
//!
//! With rounds, each orbit of rounds has a starter round, and further rows say that its blocks partition the points.

use crate::context::StopToken;
use crate::designs::Span;

pub struct Row {
    /// For the sum of the chosen columns.
    pub span: Span,
    /// How many subsets or points it stands for.
    pub weight: usize,
}

/// A row, and how often a column covers it.
pub type Entry = (u16, u16);

#[derive(Clone)]
pub struct Column {
    pub entries: Box<[Entry]>,
    /// One block of the orbit.
    pub block: Box<[u8]>,
    /// The number of a subgroup that fixes that block, and its index, which is the length of the orbit.
    pub stabiliser: usize,
    pub length: usize,
    /// The orbit of rounds in whose starter the block lies.
    pub starter: usize,
}

/// A system in the form that its solvers read.
pub struct Table<'t> {
    pub rows: &'t [Row],
    pub columns: Vec<Column>,
    /// By column, then by word: a bit for each row that it covers.
    masks: Vec<u64>,
    pub words: usize,
}

impl<'t> Table<'t> {
    pub fn new(rows: &'t [Row], columns: Vec<Column>) -> Self {
        let words = rows.len().div_ceil(64);
        let mut masks = vec![0; words * columns.len()];
        for (column, mask) in columns.iter().zip(masks.chunks_mut(words)) {
            column.entries.iter().for_each(|&(row, _)| set_bit(mask, row));
        }
        Self { rows, columns, masks, words }
    }

    #[inline]
    pub fn mask(&self, column: usize) -> &[u64] {
        &self.masks[column * self.words..][..self.words]
    }

    #[inline]
    pub fn meets(&self, column: usize, mask: &[u64]) -> bool {
        self.mask(column).iter().zip(mask).fold(0, |any, (own, other)| any | own & other) != 0
    }
}

pub fn set_bit(mask: &mut [u64], row: u16) {
    mask[usize::from(row) / 64] |= 1 << (row % 64);
}

/// How a search under one group ended. None of it says anything about the design without the group.
pub enum Outcome<T> {
    Found(T),
    /// More effort would not help.
    Hopeless,
    /// The budget ran out. The number, from 0 to 1, says how near it came.
    Open(f32),
}

/// Counts steps, each about a word or an entry read.
pub struct Budget<'s> {
    pub spent: u64,
    pub limit: u64,
    pub stop: &'s StopToken,
}

impl Budget<'_> {
    /// Returns whether there is more to spend.
    pub fn spend(&mut self, steps: usize) -> bool {
        self.spent += steps as u64;
        self.spent < self.limit && !self.stop.is_stopped()
    }
}
