//! The least key among very many items, without a look at each for every decision.
//!
//! It keeps the least of each block of items, and on the way down the tree it redoes only the blocks that have changed.

use super::Item;
use crate::engine::{Cell, Domains};
use crate::propagators::Delta;

const BLOCK: usize = 64;

pub struct Minima {
    /// By block: the least key of an unfixed item, and its index.
    least: Vec<Option<(u64, usize)>>,
    delta: Delta,
    due: Vec<usize>,
    /// The number of calls so far. The cell has fewer if search has since backtracked past the last.
    calls: i64,
    calls_on_path: Cell,
    failures: u64,
}

impl Minima {
    /// All `items` are integers.
    pub fn new(domains: &mut Domains, items: &[Item]) -> Self {
        let delta = Delta::new(domains, items.iter().map(Item::var).enumerate());
        let (least, calls_on_path) = (vec![None; items.len().div_ceil(BLOCK)], domains.new_cell(-1));
        Self { least, delta, due: Vec::new(), calls: 0, calls_on_path, failures: 0 }
    }

    /// The first unfixed item with the least `key`, which may change only with the item's domain or at a failure.
    pub fn least(
        &mut self,
        domains: &mut Domains,
        items: &[Item],
        key: &dyn Fn(&Domains, usize) -> u64,
    ) -> Option<usize> {
        self.delta.read(domains, &mut self.due);
        self.due.iter_mut().for_each(|index| *index /= BLOCK);
        if (domains.cell(self.calls_on_path), domains.failure_count()) != (self.calls, self.failures) {
            self.due = (0..self.least.len()).collect();
        }
        (self.calls, self.failures) = (self.calls + 1, domains.failure_count());
        domains.set_cell(self.calls_on_path, self.calls);
        self.due.sort_unstable();
        self.due.dedup();
        for &block in &self.due {
            let open =
                (block * BLOCK..items.len().min((block + 1) * BLOCK)).filter(|&index| !items[index].is_fixed(domains));
            self.least[block] = open.map(|index| (key(domains, index), index)).min();
        }
        self.least.iter().flatten().min().map(|entry| entry.1)
    }
}
