//! Finds the least image of a matrix, by moving to each smaller one that the search meets.
//!
//! The search takes one first row at a time. A row that leads to no smaller image leads to none later, so all the
//! searches together cost little more than one check.

use std::cmp::Reverse;

use super::shape::bundle_end;
use super::{Incidence, Step, Stop, Walk, shared};
use crate::context::Context;
use crate::sets::Sorting;

/// The least image of `rows`, which all have the same number of true entries, under permutations of rows and columns.
/// True is below false. `None` after a stop.
pub fn least_image(rows: &[Vec<bool>], context: &Context) -> Option<Vec<Vec<bool>>> {
    let (width, walk) = (rows[0].len(), &mut Walk::new(context));
    let mut images = Incidence::new(&vec![true; width], 0, false);
    let as_row = |row: &Vec<bool>| Row { entries: row.iter().map(|&own| (!own).into()).collect(), is_done: false };
    let mut rows: Vec<Row> = rows.iter().map(as_row).collect();
    walk.steps.grant(i64::MAX);
    'improve: loop {
        sort_lines(&mut rows);
        images.read_rows(0, &rows.iter().flat_map(|row| &row.entries).copied().collect::<Vec<_>>());
        if let Err(unsorted) = images.reshape(0) {
            let order =
                images.sorted_by_blocks((0..=unsorted).collect(), |cell| images.shapes[unsorted].cells[cell].count);
            move_to_front(&mut rows, &order);
            continue;
        }
        for first in 0..rows.len() {
            match if rows[first].is_done { Ok(()) } else { images.search_from(first, walk) } {
                Ok(()) | Err(Stop::Automorphism) => rows[first].is_done = true,
                Err(Stop::OutOfWork) => return None,
                Err(Stop::Smaller) => {
                    let depth = images.depth_below(walk.moved.len());
                    let count = |cell: usize| shared(images.row(walk.moved[depth]), images.mask(depth, cell));
                    move_to_front(&mut rows, &images.sorted_by_blocks(walk.moved.clone(), count));
                    continue 'improve;
                }
            }
        }
        return Some(rows.iter().map(|row| row.entries.iter().map(|&entry| entry == 0).collect()).collect());
    }
}

#[derive(Default)]
struct Row {
    entries: Vec<i64>,
    /// Whether no image that starts with it is below the matrix.
    is_done: bool,
}

fn move_to_front(rows: &mut Vec<Row>, front: &[usize]) {
    let order = front.iter().copied().chain((0..rows.len()).filter(|row| !front.contains(row)));
    *rows = order.map(|row| std::mem::take(&mut rows[row])).collect();
}

/// Sorts the columns and the rows in turn, until both are in order. Neither makes the matrix greater.
fn sort_lines(rows: &mut [Row]) {
    let mut columns = Vec::new();
    loop {
        columns.clear();
        columns.extend(0..rows[0].entries.len());
        columns.order_by(|&a, &b| rows.iter().map(|row| row.entries[a]).cmp(rows.iter().map(|row| row.entries[b])));
        rows.iter_mut().for_each(|row| row.entries = columns.iter().map(|&column| row.entries[column]).collect());
        if rows.is_sorted_by_key(|row| &row.entries) {
            return;
        }
        rows.order_by(|a, b| a.entries.cmp(&b.entries));
    }
}

impl Incidence {
    /// Searches the images that start with the row `first`, and maybe others.
    fn search_from(&mut self, first: usize, walk: &mut Walk) -> Step {
        (self.height, self.is_recording) = (self.sizes.len(), false);
        walk.start(self.height);
        if self.shapes[0].bundle.is_some() { self.search_from_root(walk) } else { self.place(first, walk) }
    }

    /// The greatest number of rows below `count` after which there is a shape.
    fn depth_below(&self, count: usize) -> usize {
        self.depths[self.depths.partition_point(|&depth| depth < count) - 1]
    }

    /// The search leaves the order of a bundle's rows open. This puts those first whose cells have the greatest `count`.
    fn sorted_by_blocks(&self, rows: Vec<usize>, count: impl Fn(usize) -> usize) -> Vec<usize> {
        let (cells, mut sorted, mut start) = (&self.shapes[self.depth_below(rows.len())].cells, rows.clone(), 0);
        while let Some(first) = (start..cells.len()).find(|&cell| cells[cell].block.is_some()) {
            start = bundle_end(cells, first);
            let mut blocks = Vec::from_iter(first..start);
            blocks.order_by_key(|&cell| Reverse(count(cell)));
            let place = |cell: usize| cells[cell].block.map_or(0, |block| block.place);
            (first..start).zip(blocks).for_each(|(to, from)| sorted[place(to)] = rows[place(from)]);
        }
        sorted
    }
}
