//! Images of a matrix of two values under permutations of rows and columns. A row is the set of
//! columns in which it has the lower value, so it is smaller the earlier its elements are.
//!
//! Rows are placed one by one. The columns that agree in those placed so far form a cell, and the
//! next row's best image has its elements first in each cell, so counting them compares it.
//!
//! Sparse families would still tie in factorially many ways: the seven triples through a point of
//! a Steiner system look alike in any order. So a *bundle* of rows, alike but for disjoint blocks of
//! one cell, is placed at once, and its order stays open until later rows tell the blocks apart.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::{Images, Step, Walk};
use crate::sets::{WORD_BITS, accelerated};

pub struct Incidence {
    /// The columns that stay in place and the movable ones, which are together.
    columns: Vec<usize>,
    first_cells: Vec<Cell>,
    /// Whether `columns` does not ascend, so that cells are not read one after another.
    is_interleaved: bool,
    is_size_first: bool,
    low: i64,
    word_count: usize,
    /// Bit `i` of a row stands for `columns[i]`.
    rows: Vec<u64>,
    sizes: Vec<usize>,
    /// By place: the row in it.
    placed: Vec<usize>,
    is_placed: Vec<bool>,
    /// By the number of rows placed. Those before `shaped` have their cells.
    levels: Vec<Level>,
    shaped: usize,
    counts: Vec<usize>,
}

/// A range of `columns` in the image.
#[derive(Clone, Copy)]
struct Cell {
    start: usize,
    len: usize,
    /// How many of them the original has in the next row.
    count: usize,
    /// Set for a block whose order is open.
    block: Option<Block>,
}

#[derive(Clone, Copy)]
struct Block {
    /// The places of the bundle's first row, and of the block's own.
    bundle: usize,
    place: usize,
}

#[derive(Default)]
struct Level {
    cells: Vec<Cell>,
    /// The cell that the original's next rows split as a bundle, and how many rows they are.
    bundle: Option<(usize, usize)>,
    /// By cell: the columns that the current branch sends to it.
    masks: Vec<u64>,
    /// The rows that tie with the original's next, and those that lose only at the bundle's cell or after.
    ties: Vec<usize>,
    near_ties: Vec<usize>,
}

#[inline(always)]
fn shared(a: &[u64], b: &[u64]) -> usize {
    match (a, b) {
        ([a], [b]) => (a & b).count_ones() as usize,
        _ => a.iter().zip(b).map(|(a, b)| (a & b).count_ones() as usize).sum(),
    }
}

/// The end of the run of blocks of one bundle that starts at `index`.
#[inline(always)]
fn bundle_end(cells: &[Cell], index: usize) -> usize {
    let bundle = |cell: &Cell| cell.block.map(|block| block.bundle);
    index + cells[index..].iter().take_while(|cell| bundle(cell) == bundle(&cells[index])).count()
}

impl Images for Incidence {
    fn width(&self) -> usize {
        self.columns.len()
    }

    fn search(&mut self, entries: &[i64], walk: &mut Walk) -> Step {
        let (height, words) = (entries.len() / self.width(), self.word_count);
        walk.start(height);
        walk.spend(entries.len())?;
        self.rows.clear();
        self.sizes.clear();
        for row in entries.chunks(self.columns.len()) {
            let word =
                |columns: &[usize]| columns.iter().rfold(0, |word, &j| word << 1 | u64::from(row[j] == self.low));
            self.rows.extend(self.columns.chunks(WORD_BITS).map(word));
            self.sizes.push(row.iter().filter(|&&entry| entry == self.low).count());
        }
        self.placed.clear();
        self.is_placed.clear();
        self.is_placed.resize(height, false);
        self.levels.resize_with(self.levels.len().max(height + 1), Level::default);
        self.shaped = 0;
        let Level { cells, masks, .. } = &mut self.levels[0];
        cells.clone_from(&self.first_cells);
        masks.clear();
        masks.resize(cells.len() * words, 0);
        for (cell, mask) in cells.iter().zip(masks.chunks_mut(words)) {
            (cell.start..cell.start + cell.len).for_each(|bit| mask[bit / WORD_BITS] |= 1 << (bit % WORD_BITS));
        }
        self.descend(walk)
    }
}

impl Incidence {
    /// `low` is the lower value. If `is_size_first`, a row with fewer elements is smaller.
    pub fn new(is_movable: &[bool], low: i64, is_size_first: bool) -> Self {
        let first_movable = is_movable.iter().position(|&is_movable| is_movable).unwrap_or(0);
        let key = |&column: &usize| if is_movable[column] { first_movable } else { column };
        let mut columns: Vec<usize> = (0..is_movable.len()).collect();
        columns.sort_by_key(key);
        let mut end = 0;
        let first_cells = columns.chunk_by(|a, b| key(a) == key(b)).map(|run| {
            end += run.len();
            Cell { start: end - run.len(), len: run.len(), count: 0, block: None }
        });
        Self {
            first_cells: first_cells.collect(),
            is_interleaved: !columns.is_sorted(),
            word_count: columns.len().div_ceil(WORD_BITS),
            columns,
            is_size_first,
            low,
            rows: Vec::new(),
            sizes: Vec::new(),
            placed: Vec::new(),
            is_placed: Vec::new(),
            levels: Vec::new(),
            shaped: 0,
            counts: Vec::new(),
        }
    }

    #[inline(always)]
    fn row(&self, row: usize) -> &[u64] {
        &self.rows[row * self.word_count..][..self.word_count]
    }

    #[inline(always)]
    fn mask(&self, depth: usize, cell: usize) -> &[u64] {
        &self.levels[depth].masks[cell * self.word_count..][..self.word_count]
    }

    fn has(&self, row: usize, bit: usize) -> bool {
        self.row(row)[bit / WORD_BITS] >> (bit % WORD_BITS) & 1 == 1
    }

    fn smaller(&self, rows: &[usize], walk: &mut Walk) -> Step {
        walk.smaller(self.placed.iter().chain(rows).copied())
    }

    /// Tries each way to fill the next place.
    fn descend(&mut self, walk: &mut Walk) -> Step {
        let depth = self.placed.len();
        if depth == self.sizes.len() {
            return walk.tie(self.placed.iter().copied());
        }
        if depth >= self.shaped {
            walk.spend(self.columns.len())?;
            if !self.shape(depth) {
                return self.smaller(&[depth], walk);
            }
        }
        accelerated(
            #[inline(always)]
            || {
                if self.word_count == 1 {
                    self.find_ties(depth, 1, walk)
                } else {
                    self.find_ties(depth, self.word_count, walk)
                }
            },
        )?;
        if let Some((cell, row_count)) = self.levels[depth].bundle {
            return self.place_bundle(depth, cell, row_count, walk);
        }
        for index in 0..self.levels[depth].ties.len() {
            let row = self.levels[depth].ties[index];
            if walk.enter(row, depth) {
                self.placed.push(row);
                self.is_placed[row] = true;
                let step = self.order_blocks(depth, 0, walk);
                self.is_placed[row] = false;
                self.placed.pop();
                walk.leave(step)?;
            }
        }
        Ok(())
    }

    /// Works out, when the identity first gets to `depth`, how the original's rows split the cells.
    /// Says whether the next row has its elements first in each, as it must.
    fn shape(&mut self, depth: usize) -> bool {
        let mut cells = std::mem::take(&mut self.levels[depth].cells);
        let mut is_sorted = true;
        for cell in &mut cells {
            let bits = cell.start..cell.start + cell.len;
            cell.count = bits.clone().take_while(|&bit| self.has(depth, bit)).count();
            is_sorted &= !bits.skip(cell.count).any(|bit| self.has(depth, bit));
        }
        let bundle = self.find_bundle(depth, &cells);
        let next = &mut self.levels[depth + bundle.map_or(1, |bundle| bundle.1)].cells;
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
        (self.levels[depth].cells, self.levels[depth].bundle, self.shaped) = (cells, bundle, depth + 1);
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

    /// `words` is `word_count`, given apart so that the usual value of 1 gets code of its own.
    #[inline(always)]
    fn find_ties(&mut self, depth: usize, words: usize, walk: &mut Walk) -> Step {
        self.levels[depth].ties.clear();
        self.levels[depth].near_ties.clear();
        let bundle_cell = self.levels[depth].bundle.map_or(usize::MAX, |bundle| bundle.0);
        let mut work = self.levels[depth].masks.len();
        for row in 0..self.sizes.len() {
            let by_size = if self.is_size_first { self.sizes[row].cmp(&self.sizes[depth]) } else { Equal };
            if self.is_placed[row] || by_size == Greater {
                continue;
            }
            let (order, cell) = if by_size == Less { (Less, 0) } else { self.compare(depth, row, words) };
            work += (1 + cell) * words;
            match order {
                Less => return self.smaller(&[row], walk),
                Equal => self.levels[depth].ties.push(row),
                Greater if cell >= bundle_cell => self.levels[depth].near_ties.push(row),
                Greater => {}
            }
        }
        walk.spend(work)
    }

    /// Compares the best image of `row` with the original's next row, and says at which cell that ended.
    #[inline(always)]
    fn compare(&mut self, depth: usize, row: usize, words: usize) -> (Ordering, usize) {
        let Level { cells, masks, .. } = &self.levels[depth];
        let row = &self.rows[row * words..][..words];
        let count = |cell: usize| shared(row, &masks[cell * words..][..words]);
        if self.is_interleaved {
            let differences = cells.iter().enumerate().map(|(index, cell)| (cell, count(index)));
            let differences = differences.filter(|(cell, count)| cell.count != *count);
            let first = differences.map(|(cell, n)| (self.columns[cell.start + n.min(cell.count)], cell.count.cmp(&n)));
            return (first.min().map_or(Equal, |first| first.1), cells.len());
        }
        let mut index = 0;
        while let Some(cell) = cells.get(index) {
            let (order, end) = if cell.block.is_none() {
                (cell.count.cmp(&count(index)), index + 1)
            } else {
                // The best order of the blocks has the fullest first.
                let end = bundle_end(cells, index);
                self.counts.clear();
                for block in index..end {
                    self.counts.push(count(block));
                }
                self.counts.sort_unstable();
                (cells[index..end].iter().map(|cell| cell.count).cmp(self.counts.iter().rev().copied()), end)
            };
            if order != Equal {
                return (order, index);
            }
            index = end;
        }
        (Equal, index)
    }

    /// Tries each order of the blocks, from cell `start` on, in which the row just placed has elements.
    fn order_blocks(&mut self, depth: usize, start: usize, walk: &mut Walk) -> Step {
        let cells = &self.levels[depth].cells;
        let touched = |index: usize| Some((index, cells[index].block.filter(|_| cells[index].count > 0)?.place));
        let Some((index, place)) = (start..cells.len()).find_map(touched) else {
            self.split_masks(depth);
            return self.descend(walk);
        };
        let count = cells[index].count;
        for other in index..bundle_end(cells, index) {
            let other_place = place + other - index;
            if shared(self.row(self.placed[depth]), self.mask(depth, other)) == count
                && walk.enter(self.placed[other_place], place)
            {
                self.swap_blocks(depth, [index, other], [place, other_place]);
                let step = self.order_blocks(depth, index + 1, walk);
                self.swap_blocks(depth, [index, other], [place, other_place]);
                walk.leave(step)?;
            }
        }
        Ok(())
    }

    fn swap_blocks(&mut self, depth: usize, cells: [usize; 2], places: [usize; 2]) {
        let words = self.word_count;
        (0..words).for_each(|word| self.levels[depth].masks.swap(cells[0] * words + word, cells[1] * words + word));
        self.placed.swap(places[0], places[1]);
    }

    /// No choice is needed. If a row that gets as far as `cell` meets the block of a tie, the two make
    /// a smaller image. Otherwise any ties will do, and a surplus one beats the row after the bundle.
    fn place_bundle(&mut self, depth: usize, cell: usize, row_count: usize, walk: &mut Walk) -> Step {
        let Level { ties, near_ties, .. } = &self.levels[depth];
        walk.spend(ties.len() * (ties.len() + near_ties.len()))?;
        for (index, &tie) in ties.iter().enumerate() {
            let block = || self.row(tie).iter().zip(self.mask(depth, cell)).map(|(row, mask)| row & mask);
            let meets = |&&row: &&usize| block().zip(self.row(row)).any(|(block, row)| block & row != 0);
            if let Some(&row) = ties[..index].iter().chain(near_ties).find(meets) {
                return self.smaller(&[tie, row], walk);
            }
        }
        let Some(rows) = ties.get(..row_count) else { return Ok(()) };
        self.placed.extend(rows);
        rows.iter().for_each(|&row| self.is_placed[row] = true);
        self.split_masks(depth);
        let step = self.descend(walk);
        self.placed.drain(depth..).for_each(|row| self.is_placed[row] = false);
        step
    }

    /// Splits the cells at `depth` by the rows placed since.
    fn split_masks(&mut self, depth: usize) {
        let (words, rows) = (self.word_count, &self.placed[depth..]);
        let (above, below) = self.levels.split_at_mut(self.placed.len());
        let (level, next) = (&above[depth], &mut below[0].masks);
        let row = |row: usize| &self.rows[row * words..][..words];
        next.clear();
        if let (&[only], 1) = (rows, words) {
            for (cell, &mask) in level.cells.iter().zip(&level.masks) {
                if cell.count == 0 || cell.count == cell.len {
                    next.push(mask);
                } else {
                    next.extend_from_slice(&[mask & self.rows[only], mask & !self.rows[only]]);
                }
            }
            return;
        }
        for (index, (cell, mask)) in level.cells.iter().zip(level.masks.chunks_exact(words)).enumerate() {
            if cell.count == 0 || cell.count == cell.len {
                next.extend(mask.iter().copied());
                continue;
            }
            debug_assert!(level.bundle.is_none_or(|bundle| bundle.0 == index));
            rows.iter().for_each(|&part| next.extend(mask.iter().zip(row(part)).map(|(mask, row)| mask & row)));
            if rows.len() * cell.count < cell.len {
                next.extend((0..words).map(|word| rows.iter().fold(mask[word], |rest, &part| rest & !row(part)[word])));
            }
        }
    }
}
