//! Keeps the search tree of the leading rows, so that the check of a further row only adds to it.
//!
//! A partial image that ties with the original still does so when rows are added. So the new tree is the old one, and
//! the branches that start where a new row ties at an old node. A row that is rejected seldom costs more than a look
//! at each node.
//!
//! A new row may destroy any automorphism, so the tree cannot be pruned by those. Rows that have many are left to the
//! plain search.

use std::cmp::Ordering::{Equal, Greater, Less};

use super::filter::{Filter, GATES, passing};
use super::{Incidence, Step, Stop, Walk};
use crate::context::PropagatorTuning;
use crate::sets::{Sorting, WORD_BITS, accelerated, ones};

#[derive(Default)]
pub struct Record {
    /// By the number of rows placed.
    layers: Vec<Layer>,
    /// The numbers of leading rows whose whole trees it holds, in ascending order.
    heights: Vec<usize>,
    /// By number of rows: how many checks are to go without it, and how many did after its last setback.
    pauses: Vec<(u32, u32)>,
    /// What the current extension may still add.
    words_left: usize,
    leaves_left: usize,
    /// The depth and the number of each old node at which a new row may start a branch, and that row.
    openings: Vec<[usize; 3]>,
    max_words: usize,
    max_leaves: usize,
    max_pause: u32,
}

/// The nodes at one depth, oldest first.
#[derive(Default)]
struct Layer {
    /// The number of rows in the first tree that had it.
    heights: Vec<usize>,
    /// One list for each part of a [`Filter`], which suits vector instructions.
    filters: [Vec<u64>; GATES],
    masks: Vec<u64>,
    placed: Vec<u32>,
}

impl Layer {
    fn words(&self) -> usize {
        (1 + GATES) * self.heights.len() + self.masks.len() + self.placed.len() / 2
    }

    fn mask_count(&self) -> usize {
        self.masks.len().checked_div(self.heights.len()).unwrap_or(0)
    }
}

impl Record {
    pub fn new(tuning: &PropagatorTuning) -> Self {
        let (max_words, max_leaves) = (tuning.max_record_words, tuning.max_recorded_automorphisms);
        Self { max_words, max_leaves, max_pause: tuning.max_record_pause, ..Self::default() }
    }

    /// Adds a node to the tree of so many rows. It fails if that gets too large, or has too many automorphisms.
    pub fn add(&mut self, height: usize, placed: &[usize], masks: &[u64], filter: Filter) -> Step {
        self.words_left =
            self.words_left.checked_sub(1 + GATES + masks.len() + placed.len() / 2).ok_or(Stop::Automorphism)?;
        self.leaves_left = self.leaves_left.checked_sub((placed.len() == height).into()).ok_or(Stop::Automorphism)?;
        let layer = &mut self.layers[placed.len()];
        layer.heights.push(height);
        layer.filters.iter_mut().zip(filter).for_each(|(list, gate)| list.push(gate));
        layer.masks.extend_from_slice(masks);
        layer.placed.extend(placed.iter().map(|&row| row as u32));
        Ok(())
    }

    /// Keeps only the trees that pass `is_kept`, up to the first that does not.
    pub fn retain(&mut self, is_kept: impl Fn(usize) -> bool) {
        self.heights.truncate(self.heights.iter().take_while(|&&height| is_kept(height)).count());
        let last = self.heights.last().copied();
        for (depth, layer) in self.layers.iter_mut().enumerate() {
            if layer.heights.last().copied() > last {
                let count = layer.heights.partition_point(|&height| Some(height) <= last);
                layer.masks.truncate(count * layer.mask_count());
                layer.placed.truncate(count * depth);
                layer.filters.iter_mut().for_each(|list| list.truncate(count));
                layer.heights.truncate(count);
            }
        }
    }
}

impl Incidence {
    /// Checks all rows by extending the record. `None` if they are left to the plain search.
    pub(super) fn search_by_record(&mut self, walk: &mut Walk) -> Option<Step> {
        (self.record.max_words > 0).then_some(())?;
        // The tree without the last row serves the other candidates for that row.
        for index in self.depths.len().saturating_sub(2).max(1)..self.depths.len() {
            let (height, record) = (self.depths[index], &mut self.record);
            if record.heights.last() >= Some(&height) {
                continue;
            }
            record.pauses.resize(record.pauses.len().max(height + 1), (0, 0));
            if record.pauses[height].0 > 0 {
                record.pauses[height].0 -= 1;
                continue;
            }
            let step = self.extend_record(height, walk);
            let record = &mut self.record;
            match step {
                Ok(()) => {
                    record.heights.push(height);
                    record.pauses[height].1 /= 2;
                }
                Err(Stop::Automorphism) => {
                    let last = record.pauses[height].1;
                    record.pauses[height] = (last, (2 * last + 1).min(record.max_pause));
                    record.retain(|_| true);
                }
                Err(Stop::Smaller | Stop::OutOfWork) => return Some(step),
            }
        }
        (self.record.heights.last() == Some(&self.sizes.len())).then_some(Ok(()))
    }

    fn extend_record(&mut self, height: usize, walk: &mut Walk) -> Step {
        let record = &mut self.record;
        record.layers.resize_with(record.layers.len().max(height + 1), Layer::default);
        record.words_left = record.max_words.saturating_sub(record.layers.iter().map(Layer::words).sum());
        record.leaves_left = record.max_leaves;
        (self.height, self.is_recording) = (height, true);
        let Some(&old_height) = record.heights.last() else { return self.search_from_root(walk) };
        accelerated(
            #[inline(always)]
            || match self.word_count {
                1 => self.find_openings(old_height, 1, walk),
                words => self.find_openings(old_height, words, walk),
            },
        )?;
        for index in 0..self.record.openings.len() {
            let [depth, node, row] = self.record.openings[index];
            self.return_to(depth, node);
            if let Some((cell, row_count)) = self.shapes[depth].bundle {
                self.find_ties(depth, walk)?;
                self.check_bundle(depth, cell, walk)?;
                // If the old rows were enough for the bundle, the tree has that branch.
                if self.levels[depth].ties.get(row_count - 1).is_some_and(|&last| last >= old_height) {
                    self.place_bundle(depth, row_count, walk)?;
                }
            } else {
                self.place(row, walk)?;
            }
        }
        Ok(())
    }

    /// Compares the rows from `old_height` on at each old node. `words` is `word_count`.
    #[inline(always)]
    fn find_openings(&mut self, old_height: usize, words: usize, walk: &mut Walk) -> Step {
        self.record.openings.clear();
        for &depth in self.depths.iter().take_while(|&&depth| depth <= old_height) {
            let (layer, shape, first) = (&self.record.layers[depth], &self.shapes[depth], self.record.openings.len());
            let (mask_count, mut work) = (layer.mask_count(), 0);
            for row in old_height..self.height {
                let (by_size, bits) = (self.compare_sizes(row, depth), &self.rows[row * words..][..words]);
                let signature = match by_size {
                    Less => u64::MAX,
                    Equal => self.signatures[row],
                    Greater => continue,
                };
                work += layer.heights.len() / 4;
                for start in (0..layer.heights.len()).step_by(WORD_BITS) {
                    let count = WORD_BITS.min(layer.heights.len() - start);
                    let lists = layer.filters.each_ref().map(|list| &list[start..start + count]);
                    let open = passing((0..count).map(|node| (lists.map(|list| list[node]), signature)));
                    for node in ones(open).map(|bit| start + bit) {
                        let masks = &layer.masks[node * mask_count..][..mask_count];
                        let (order, cell) = if by_size == Less { (Less, 0) } else { self.compare(shape, masks, bits) };
                        work += (1 + cell) * words;
                        if order == Less {
                            let placed = layer.placed[node * depth..][..depth].iter().map(|&row| row as usize);
                            return walk.smaller(placed.chain([row]));
                        } else if order == Equal || shape.bundle.is_some_and(|bundle| cell >= bundle.0) {
                            self.record.openings.push([depth, node, if shape.bundle.is_some() { 0 } else { row }]);
                        }
                    }
                }
            }
            // A bundle is placed at once, however many new rows are in it.
            if shape.bundle.is_some() {
                self.record.openings[first..].order();
                self.record.openings.dedup();
            }
            walk.spend(work)?;
        }
        Ok(())
    }

    /// Puts the search where it was at a recorded node.
    fn return_to(&mut self, depth: usize, node: usize) {
        let layer = &self.record.layers[depth];
        let count = layer.mask_count();
        layer.masks[node * count..][..count].clone_into(&mut self.levels[depth].masks);
        self.placed.clear();
        self.placed.extend(layer.placed[node * depth..][..depth].iter().map(|&row| row as usize));
        self.is_placed.fill(false);
        self.placed.iter().for_each(|&row| self.is_placed[row] = true);
    }
}
