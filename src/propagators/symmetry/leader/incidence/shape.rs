//! How the rows of the original split the columns into cells. Every branch of the search is compared with that.

use std::ops::Range;

use super::Incidence;
use super::filter::GATES;
use crate::sets::WORD_BITS;

/// A range of `columns` in the image.
#[derive(Clone, Copy)]
pub struct Cell {
    pub start: usize,
    pub len: usize,
    /// How many of them the original has in the next row.
    pub count: usize,
    /// Set for a block whose order is open.
    pub block: Option<Block>,
}

#[derive(Clone, Copy)]
pub struct Block {
    /// The places of the bundle's first row, and of the block's own.
    bundle: usize,
    pub place: usize,
}

/// Cells that a row is compared with at once: a single one, or the open blocks of one bundle.
#[derive(Clone, Copy)]
pub struct Run {
    pub start: usize,
    pub end: usize,
    /// The [`tally`] of the original's counts. `None` for a single cell, and for blocks that are too large for one.
    pub tally: Option<u64>,
}

/// The original after some number of rows. There is none inside a bundle.
#[derive(Default)]
pub struct Shape {
    pub cells: Vec<Cell>,
    /// Up to the last that the original's next row meets.
    pub runs: Vec<Run>,
    /// The cell that the original's next rows split as a bundle, and how many rows they are.
    pub bundle: Option<(usize, usize)>,
    /// The first runs that the original's next row meets, up to one that it does not fill.
    pub gates: Vec<Range<usize>>,
    /// The size of that row.
    pub size: usize,
    /// The original's next row has no element in the open blocks from this cell on.
    pub touched_end: usize,
}

impl Shape {
    /// How many rows lead to the next shape.
    pub fn span(&self) -> usize {
        self.bundle.map_or(1, |bundle| bundle.1)
    }
}

/// A byte for each count below 8, which says how often it occurs. Tallies compare as the descending counts would.
#[inline(always)]
pub fn tally(cells: Range<usize>, count: impl Fn(usize) -> usize) -> u64 {
    let mut tally = 0;
    for cell in cells {
        tally += 1 << (8 * count(cell));
    }
    tally
}

/// The end of the run of blocks of one bundle that starts at `index`.
#[inline(always)]
pub fn bundle_end(cells: &[Cell], index: usize) -> usize {
    let bundle = |cell: &Cell| cell.block.map(|block| block.bundle);
    index + cells[index..].iter().take_while(|cell| bundle(cell) == bundle(&cells[index])).count()
}

impl Incidence {
    /// Works out the shapes anew, as far as they depend on more than the first `kept` rows. Stops at a row that would
    /// be smaller if its cells were sorted, and returns that.
    pub(super) fn reshape(&mut self, kept: usize) -> Result<(), usize> {
        // It takes the row after a bundle to know where that ends.
        self.depths.retain(|&depth| depth < kept.max(1));
        let mut depth = self.depths[self.depths.len() - 1];
        while depth < self.sizes.len() {
            if !self.shape(depth) {
                return Err(depth);
            }
            depth += self.shapes[depth].span();
            self.depths.push(depth);
        }
        Ok(())
    }

    fn has(&self, row: usize, bit: usize) -> bool {
        self.row(row)[bit / WORD_BITS] >> (bit % WORD_BITS) & 1 == 1
    }

    /// Completes the shape at `depth`, and gives the next one its cells. Says whether the row is sorted.
    fn shape(&mut self, depth: usize) -> bool {
        let Shape { mut cells, mut runs, mut gates, .. } = std::mem::take(&mut self.shapes[depth]);
        let mut is_sorted = true;
        for cell in &mut cells {
            let bits = cell.start..cell.start + cell.len;
            cell.count = bits.clone().take_while(|&bit| self.has(depth, bit)).count();
            is_sorted &= !bits.skip(cell.count).any(|bit| self.has(depth, bit));
        }
        runs.clear();
        gates.clear();
        let (mut start, mut is_filled) = (0, !self.is_interleaved);
        while let Some(cell) = cells.get(start) {
            let end = if cell.block.is_some() { bundle_end(&cells, start) } else { start + 1 };
            let counts = || cells[start..end].iter().map(|cell| cell.count);
            is_sorted &= counts().rev().is_sorted();
            if cell.count > 0 && is_filled && gates.len() < GATES {
                gates.push(start..end);
                is_filled = counts().all(|count| count == cell.len);
            }
            let has_tally = (2..256).contains(&(end - start)) && cell.len < 8;
            runs.push(Run { start, end, tally: has_tally.then(|| tally(start..end, |cell| cells[cell].count)) });
            start = end;
        }

        runs.truncate(runs.iter().rposition(|run| cells[run.start].count > 0).map_or(0, |last| last + 1));

        let bundle = self.find_bundle(depth, &cells);
        let next = &mut self.shapes[depth + bundle.map_or(1, |bundle| bundle.1)].cells;
        next.clear();
        for (index, &cell) in cells.iter().enumerate() {
            let part_count = bundle.filter(|bundle| bundle.0 == index).map_or(1, |bundle| bundle.1);
            for part in (0..part_count).filter(|_| cell.count > 0) {
                let block = (part_count > 1).then_some(Block { bundle: depth, place: depth + part });
                next.push(Cell { start: cell.start + part * cell.count, len: cell.count, count: 0, block });
            }
            let taken = part_count * cell.count;
            if taken < cell.len {
                let block = cell.block.filter(|_| taken == 0);
                next.push(Cell { start: cell.start + taken, len: cell.len - taken, count: 0, block });
            }
        }
        let touched_end =
            cells.iter().rposition(|cell| cell.block.is_some() && cell.count > 0).map_or(0, |last| last + 1);
        self.shapes[depth] = Shape { cells, runs, bundle, gates, size: self.sizes[depth], touched_end };
        is_sorted
    }

    fn find_bundle(&self, depth: usize, cells: &[Cell]) -> Option<(usize, usize)> {
        let mut split = (0..cells.len()).filter(|&index| (1..cells[index].len).contains(&cells[index].count));
        let index = split.next().filter(|_| split.next().is_none())?;
        if self.is_interleaved || cells.iter().any(|cell| cell.block.is_some() && cell.count > 0) {
            return None;
        }
        let Cell { start, len, count, .. } = cells[index];
        let is_alike = |&part: &usize| {
            (0..self.columns.len()).all(|bit| {
                let is_inside = (start..start + len).contains(&bit);
                self.has(depth + part, bit)
                    == if is_inside { (bit - start) / count == part } else { self.has(depth, bit) }
            })
        };
        let row_count = 1 + (1..(len / count).min(self.sizes.len() - depth)).take_while(is_alike).count();
        (row_count > 1).then_some((index, row_count))
    }
}
