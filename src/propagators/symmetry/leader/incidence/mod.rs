//! Images of a matrix of two values under permutations of rows and columns. A row is the set of
//! columns in which it has the lower value, so it is smaller the earlier its elements are.
//!
//! Rows are placed one by one. The columns that agree in those placed so far form a cell, and the
//! next row's best image has its elements first in each cell, so counting them compares it.
//!
//! Sparse families would still tie in factorially many ways: the seven triples through a point of
//! a Steiner system look alike in any order. So a *bundle* of rows, alike but for disjoint blocks of
//! one cell, is placed at once, and its order stays open until later rows tell the blocks apart.

mod filter;
mod least;
mod record;
mod shape;

use std::cmp::Ordering::{self, Equal, Greater, Less};

use self::filter::{Filter, OPEN, filter, overlaid, passing};
pub use self::least::least_image;
use self::record::Record;
use self::shape::{Cell, Run, Shape, bundle_end, tally};
use super::{Images, Step, Stop, Walk};
use crate::context::PropagatorTuning;
use crate::sets::{Sorting, WORD_BITS, accelerated, ones};

pub struct Incidence {
    /// The columns that stay in place and the movable ones, which are together.
    columns: Vec<usize>,
    /// Whether `columns` does not ascend, so that cells are not read one after another.
    is_interleaved: bool,
    is_size_first: bool,
    low: i64,
    word_count: usize,
    /// As they were last given. All that follows from their leading rows is kept for the next search.
    entries: Vec<i64>,
    /// Bit `i` of a row stands for `columns[i]`.
    rows: Vec<u64>,
    sizes: Vec<usize>,
    /// Whether no row wins by its size.
    has_one_size: bool,
    /// By row: its words laid over each other, for a quick test against a [`Filter`].
    signatures: Vec<u64>,
    /// By the number of rows above. Only those at `depths` are in use.
    shapes: Vec<Shape>,
    depths: Vec<usize>,
    record: Record,
    /// Whether the search adds its nodes to the record, and so must not skip any.
    is_recording: bool,
    /// The number of leading rows that are being searched.
    height: usize,
    /// By place: the row in it.
    placed: Vec<usize>,
    is_placed: Vec<bool>,
    /// By the number of rows placed.
    levels: Vec<Level>,
}

/// A node of the current branch.
#[derive(Default)]
struct Level {
    /// By cell: the columns that the branch sends to it.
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

impl Images for Incidence {
    fn width(&self) -> usize {
        self.columns.len()
    }

    fn search(&mut self, entries: &[i64], walk: &mut Walk) -> Step {
        let (width, height) = (self.width(), entries.len() / self.width());
        walk.start(height);
        walk.spend(entries.len() + height * width)?;
        let kept = self.entries.chunks(width).zip(entries.chunks(width)).take_while(|(old, new)| old == new).count();
        self.read_rows(kept, &entries[kept * width..]);
        let outcome = self.reshape(kept);
        self.record.retain(|rows| rows <= kept && self.depths.binary_search(&rows).is_ok());
        if let Err(unsorted) = outcome {
            return walk.smaller(0..=unsorted);
        }
        self.search_by_record(walk).unwrap_or_else(|| {
            (self.height, self.is_recording) = (height, false);
            self.search_from_root(walk)
        })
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
        let cells = columns.chunk_by(|a, b| key(a) == key(b)).map(|run| {
            end += run.len();
            Cell { start: end - run.len(), len: run.len(), count: 0, block: None }
        });
        let (cells, word_count): (Vec<Cell>, _) = (cells.collect(), columns.len().div_ceil(WORD_BITS));
        let mut masks = vec![0; cells.len() * word_count];
        for (cell, mask) in cells.iter().zip(masks.chunks_mut(word_count)) {
            (cell.start..cell.start + cell.len).for_each(|bit| mask[bit / WORD_BITS] |= 1 << (bit % WORD_BITS));
        }
        Self {
            is_interleaved: !columns.is_sorted(),
            word_count,
            columns,
            is_size_first,
            low,
            entries: Vec::new(),
            rows: Vec::new(),
            sizes: Vec::new(),
            has_one_size: true,
            signatures: Vec::new(),
            shapes: vec![Shape { cells, ..Shape::default() }],
            depths: vec![0],
            record: Record::default(),
            is_recording: false,
            height: 0,
            placed: Vec::new(),
            is_placed: Vec::new(),
            levels: vec![Level { masks, ..Level::default() }],
        }
    }

    /// Has it build each search on those of the rows above, which pays where nearly every row is checked.
    pub fn recording(self, tuning: &PropagatorTuning) -> Self {
        Self { record: Record::new(tuning), ..self }
    }

    /// Replaces all but the first `kept` rows.
    fn read_rows(&mut self, kept: usize, entries: &[i64]) {
        let (width, words) = (self.width(), self.word_count);
        self.entries.truncate(kept * width);
        self.entries.extend_from_slice(entries);
        self.rows.truncate(kept * words);
        self.sizes.truncate(kept);
        self.signatures.truncate(kept);
        for row in entries.chunks(width) {
            let word =
                |columns: &[usize]| columns.iter().rfold(0, |word, &j| word << 1 | u64::from(row[j] == self.low));
            self.rows.extend(self.columns.chunks(WORD_BITS).map(word));
            let row = &self.rows[self.rows.len() - words..];
            self.sizes.push(shared(row, row));
            self.signatures.push(Some(overlaid(row)).filter(|&signature| signature != 0).unwrap_or(u64::MAX));
        }
        self.has_one_size = !self.is_size_first || self.sizes.iter().all(|&size| size == self.sizes[0]);
        let height = self.sizes.len();
        self.is_placed.resize(height, false);
        self.levels.resize_with(self.levels.len().max(height + 1), Level::default);
        self.shapes.resize_with(self.levels.len(), Shape::default);
    }

    #[inline(always)]
    fn row(&self, row: usize) -> &[u64] {
        &self.rows[row * self.word_count..][..self.word_count]
    }

    #[inline(always)]
    fn mask(&self, depth: usize, cell: usize) -> &[u64] {
        &self.levels[depth].masks[cell * self.word_count..][..self.word_count]
    }

    /// For the current node.
    #[inline(always)]
    fn filter(&self, depth: usize) -> Filter {
        if depth < self.height {
            filter(&self.shapes[depth].gates, &self.levels[depth].masks, self.word_count)
        } else {
            OPEN
        }
    }

    fn smaller(&self, rows: &[usize], walk: &mut Walk) -> Step {
        walk.smaller(self.placed.iter().chain(rows).copied())
    }

    /// Takes the `branch` that sends `row` to `place`, unless an automorphism makes it like an earlier one.
    #[inline(always)]
    fn try_branch(
        &mut self,
        [row, place]: [usize; 2],
        walk: &mut Walk,
        branch: impl FnOnce(&mut Self, &mut Walk) -> Step,
    ) -> Step {
        if !self.is_recording && !walk.enter(row, place) {
            return Ok(());
        }
        let step = branch(self, walk);
        if self.is_recording { step } else { walk.leave(step) }
    }

    fn search_from_root(&mut self, walk: &mut Walk) -> Step {
        self.placed.clear();
        self.is_placed.fill(false);
        self.descend(walk)
    }

    /// Tries each way to fill the next place.
    fn descend(&mut self, walk: &mut Walk) -> Step {
        let depth = self.placed.len();
        if self.is_recording {
            self.record.add(self.height, &self.placed, &self.levels[depth].masks, self.filter(depth))?;
        }
        if depth == self.height {
            return if self.is_recording { Ok(()) } else { walk.tie(self.placed.iter().copied()) };
        }
        self.find_ties(depth, walk)?;
        if let Some((cell, row_count)) = self.shapes[depth].bundle {
            self.check_bundle(depth, cell, walk)?;
            return self.place_bundle(depth, row_count, walk);
        }
        (0..self.levels[depth].ties.len()).try_for_each(|index| self.place(self.levels[depth].ties[index], walk))
    }

    /// Goes on with a `row` that ties.
    fn place(&mut self, row: usize, walk: &mut Walk) -> Step {
        let depth = self.placed.len();
        self.try_branch([row, depth], walk, |this, walk| {
            this.placed.push(row);
            this.is_placed[row] = true;
            let step = this.order_blocks(depth, 0, walk);
            this.is_placed[row] = false;
            this.placed.pop();
            step
        })
    }

    fn find_ties(&mut self, depth: usize, walk: &mut Walk) -> Step {
        accelerated(
            #[inline(always)]
            || match self.word_count {
                1 => self.compare_rows(depth, 1, walk),
                words => self.compare_rows(depth, words, walk),
            },
        )
    }

    /// `words` is `word_count`, given apart so that the usual value of 1 gets code of its own.
    #[inline(always)]
    fn compare_rows(&mut self, depth: usize, words: usize, walk: &mut Walk) -> Step {
        self.levels[depth].ties.clear();
        self.levels[depth].near_ties.clear();
        let (shape, filter) = (&self.shapes[depth], if self.has_one_size { self.filter(depth) } else { OPEN });
        let bundle_cell = shape.bundle.map_or(usize::MAX, |bundle| bundle.0);
        let mut work = self.levels[depth].masks.len() + (self.height - depth) * words;
        for first in (0..self.height).step_by(WORD_BITS) {
            let rows = self.signatures[first..self.height.min(first + WORD_BITS)].iter().map(|&row| (filter, row));
            for row in ones(passing(rows)).map(|bit| first + bit).filter(|&row| !self.is_placed[row]) {
                let (order, cell) = match self.compare_sizes(row, depth) {
                    Greater => continue,
                    Less => (Less, 0),
                    Equal => self.compare(shape, &self.levels[depth].masks, &self.rows[row * words..][..words]),
                };
                work += cell * words;
                match order {
                    Less => return self.smaller(&[row], walk),
                    Equal => self.levels[depth].ties.push(row),
                    Greater if cell >= bundle_cell => self.levels[depth].near_ties.push(row),
                    Greater => {}
                }
            }
        }
        walk.spend(work)
    }

    #[inline(always)]
    fn compare_sizes(&self, row: usize, depth: usize) -> Ordering {
        if self.is_size_first { self.sizes[row].cmp(&self.sizes[depth]) } else { Equal }
    }

    /// Compares the best image of `row` with the original's next row, and says at which cell that ended.
    #[inline(always)]
    fn compare(&self, Shape { cells, runs, size, .. }: &Shape, masks: &[u64], row: &[u64]) -> (Ordering, usize) {
        let count = |cell: usize| shared(row, &masks[cell * row.len()..][..row.len()]);
        if self.is_interleaved {
            let differences = cells.iter().enumerate().map(|(index, cell)| (cell, count(index)));
            let differences = differences.filter(|(cell, count)| cell.count != *count);
            let first = differences.map(|(cell, n)| (self.columns[cell.start + n.min(cell.count)], cell.count.cmp(&n)));
            return (first.min().map_or(Equal, |first| first.1), cells.len());
        }
        for &Run { start, end, tally: original } in runs {
            // The best order of the blocks has the fullest first.
            let order = match original {
                None if end == start + 1 => cells[start].count.cmp(&count(start)),
                Some(original) => original.cmp(&tally(start..end, count)),
                None => {
                    let mut counts: Vec<usize> = (start..end).map(count).collect();
                    counts.order();
                    cells[start..end].iter().map(|cell| cell.count).cmp(counts.into_iter().rev())
                }
            };
            if order != Equal {
                return (order, start);
            }
        }
        (size.cmp(&shared(row, row)), cells.len())
    }

    /// Tries each order of the blocks, from cell `start` on, in which the row just placed has elements.
    fn order_blocks(&mut self, depth: usize, start: usize, walk: &mut Walk) -> Step {
        let cells = &self.shapes[depth].cells;
        let touched = |index: usize| Some((index, cells[index].block.filter(|_| cells[index].count > 0)?.place));
        let Some((index, place)) = (start..self.shapes[depth].touched_end).find_map(touched) else {
            self.split_masks(depth);
            return self.descend(walk);
        };
        let count = cells[index].count;
        for other in index..bundle_end(cells, index) {
            let other_place = place + other - index;
            if shared(self.row(self.placed[depth]), self.mask(depth, other)) == count {
                self.try_branch([self.placed[other_place], place], walk, |this, walk| {
                    this.swap_blocks(depth, [index, other], [place, other_place]);
                    let step = this.order_blocks(depth, index + 1, walk);
                    this.swap_blocks(depth, [index, other], [place, other_place]);
                    step
                })?;
            }
        }
        Ok(())
    }

    fn swap_blocks(&mut self, depth: usize, cells: [usize; 2], places: [usize; 2]) {
        let words = self.word_count;
        (0..words).for_each(|word| self.levels[depth].masks.swap(cells[0] * words + word, cells[1] * words + word));
        self.placed.swap(places[0], places[1]);
    }

    /// If a row that gets as far as the bundle's `cell` meets the block of a tie, the two make a smaller image.
    fn check_bundle(&self, depth: usize, cell: usize, walk: &mut Walk) -> Step {
        let Level { ties, near_ties, .. } = &self.levels[depth];
        walk.spend(ties.len() * (ties.len() + near_ties.len()))?;
        for (index, &tie) in ties.iter().enumerate() {
            let block = || self.row(tie).iter().zip(self.mask(depth, cell)).map(|(row, mask)| row & mask);
            let meets = |&&row: &&usize| block().zip(self.row(row)).any(|(block, row)| block & row != 0);
            if let Some(&row) = ties[..index].iter().chain(near_ties).find(meets) {
                return self.smaller(&[tie, row], walk);
            }
        }
        Ok(())
    }

    /// No choice is needed after that check: any ties will do, and a surplus one beats the row after the bundle.
    fn place_bundle(&mut self, depth: usize, row_count: usize, walk: &mut Walk) -> Step {
        let Some(rows) = self.levels[depth].ties.get(..row_count) else { return Ok(()) };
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
        let (shape, level, next) = (&self.shapes[depth], &above[depth], &mut below[0].masks);
        let row = |row: usize| &self.rows[row * words..][..words];
        next.clear();
        if self.shapes[depth + rows.len()].cells.len() == shape.cells.len() {
            return next.extend_from_slice(&level.masks);
        } else if let (&[only], 1) = (rows, words) {
            for (cell, &mask) in shape.cells.iter().zip(&level.masks) {
                if cell.count == 0 || cell.count == cell.len {
                    next.push(mask);
                } else {
                    next.extend_from_slice(&[mask & self.rows[only], mask & !self.rows[only]]);
                }
            }
            return;
        }
        for (index, (cell, mask)) in shape.cells.iter().zip(level.masks.chunks_exact(words)).enumerate() {
            if cell.count == 0 || cell.count == cell.len {
                next.extend(mask.iter().copied());
                continue;
            }
            debug_assert!(shape.bundle.is_none_or(|bundle| bundle.0 == index));
            rows.iter().for_each(|&part| next.extend(mask.iter().zip(row(part)).map(|(mask, row)| mask & row)));
            if rows.len() * cell.count < cell.len {
                next.extend((0..words).map(|word| rows.iter().fold(mask[word], |rest, &part| rest & !row(part)[word])));
            }
        }
    }
}
