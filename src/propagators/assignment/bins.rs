//! The items that are still to be placed fit in the room that the bins have left.
//!
//! It only fails. Each bin's load, and what it lacks of the largest capacity, count as one more item, and the bound L2
//! must not exceed the number of bins (Shaw, "A constraint for bin packing", 2004). O(items × bins) per run. The sums
//! of the loads check the constraint.

use crate::engine::{Domains, IntView, Lazy, Lit, Outcome, Priority, Propagator, Subscriptions};
use crate::sets::least_bins;

pub struct Bin {
    pub capacity: i64,
    /// The weight of each item that may go here, and the literal that says so.
    pub content: Vec<(i64, Lit)>,
}

pub struct EnoughBins {
    /// The weight and the bin of each.
    items: Vec<(i64, IntView)>,
    bins: Vec<Bin>,
    largest: i64,
    weights: Vec<i64>,
}

impl EnoughBins {
    /// `None` unless the numbers are small and not negative, and some bin can run out of room.
    pub fn new(domains: &Domains, items: Vec<(i64, IntView)>, bins: Vec<Bin>) -> Option<Self> {
        let is_fit = |number: i64| number >= 0 && IntView::Const(number).is_overflow_safe(domains);
        let largest = bins.iter().map(|bin| bin.capacity).max()?;
        let are_fit = items.iter().all(|item| is_fit(item.0)) && bins.iter().all(|bin| is_fit(bin.capacity));
        let is_useful = are_fit && 0 < largest && largest < items.iter().map(|item| item.0).sum();
        is_useful.then(|| Self { items, bins, largest, weights: Vec::new() })
    }
}

impl Propagator for EnoughBins {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.bins.iter().flat_map(|bin| &bin.content).for_each(|entry| on.truth(entry.1));
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let load =
            |bin: &Bin| bin.content.iter().filter(|entry| domains.is_true(entry.1)).map(|entry| entry.0).sum::<i64>();
        self.weights.clear();
        self.weights.extend(self.bins.iter().map(|bin| load(bin) + self.largest - bin.capacity));
        self.weights.extend(self.items.iter().filter(|item| !item.1.is_fixed(domains)).map(|item| item.0));
        self.weights.sort_unstable();
        if least_bins(&self.weights, self.largest) > self.bins.len() as u64 { domains.fail(Lazy(0)) } else { Ok(()) }
    }
}
