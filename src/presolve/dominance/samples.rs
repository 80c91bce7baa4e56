//! Nodes at which the search has been, to tell which nogoods would have saved it work.

use super::network::{Network, Subject};
use super::store::Literals;

/// A bit for each sample.
pub type SampleSet = u64;

pub struct Samples {
    /// By literal: the samples in which it holds.
    holders: Vec<SampleSet>,
    count: u32,
}

impl Samples {
    pub fn new(network: &Network) -> Self {
        Self { holders: vec![0; network.owners.len()], count: 0 }
    }

    pub fn clear(&mut self) {
        self.holders.fill(0);
        self.count = 0;
    }

    /// `value` gives that of each decision that is fixed.
    pub fn add(&mut self, network: &Network, value: impl Fn(Subject) -> Option<i64>) {
        let Some(sample) = SampleSet::checked_shl(1, self.count) else { return };
        for decision in &network.decisions {
            if let Some(index) = value(decision.subject).and_then(|value| decision.values.binary_search(&value).ok()) {
                self.holders[usize::from(decision.first_literal) + index] |= sample;
            }
        }
        self.count += 1;
    }

    pub fn cut_by(&self, nogood: Literals) -> SampleSet {
        nogood.iter().fold(SampleSet::MAX, |cut, literal| cut & self.holders[usize::from(literal)])
    }
}
