//! Chooses which of the nogoods found the engine gets, and when.
//!
//! Thinning sees most when a length is complete. So a large part of one is held back, except for the
//! nogoods that cut a sample.

use super::enumerator::Enumerator;
use super::merging::{self, Nogood};
use super::samples::{SampleSet, Samples};
use super::store::Literals;
use super::thinning::Implications;
use crate::context::StopToken;

/// The state of that choice, for the length that is being enumerated.
#[derive(Default)]
pub struct Selection {
    /// By nogood: whether it has been passed on, or found redundant.
    is_settled: Vec<bool>,
    /// How many nogoods have been set against the samples of this turn.
    scored: usize,
    /// How many have been examined after complete passes.
    examined: usize,
    /// From all nogoods of length 2 while those are thinned, and then from the ones that remain.
    implications: Option<Implications>,
    remaining_pairs: Vec<Literals>,
    pub work: u64,
}

impl Selection {
    pub fn begin_turn(&mut self) {
        self.scored = 0;
    }

    /// The samples that are cut by nogoods which the search has not had, and this turn has not scored.
    pub fn score(&mut self, found: &Enumerator, samples: &Samples) -> SampleSet {
        let start = std::mem::replace(&mut self.scored, found.store.count(found.length));
        self.is_settled.resize(self.scored, false);
        self.work += (self.scored - start) as u64 / 4;
        let nogoods = found.store.since(found.length, start).zip(&self.is_settled[start..]);
        nogoods.filter(|entry| !entry.1).fold(0, |cut, (nogood, _)| cut | samples.cut_by(nogood))
    }

    /// Selects up to `most` nogoods from a pass that is not yet complete.
    pub fn select_early(&mut self, found: &Enumerator, samples: &Samples, most: usize) -> Vec<Nogood> {
        let are_few = self.is_settled.iter().filter(|&&is_settled| !is_settled).count() <= most;
        let nogoods = found.store.since(found.length, 0).enumerate();
        let due =
            nogoods.filter(|&(index, nogood)| !self.is_settled[index] && (are_few || samples.cut_by(nogood) != 0));
        let due: Vec<_> = due.take(most).collect();
        let kept: Vec<_> = due.into_iter().filter_map(|(index, nogood)| self.settle(found, index, nogood)).collect();
        as_nogoods(found, &kept)
    }

    /// Selects nogoods from a complete pass, for about `budget` units of work. Also says whether it has seen them all.
    pub fn select(&mut self, found: &Enumerator, budget: u64, stop: &StopToken) -> (Vec<Nogood>, bool) {
        let Enumerator { network, store, length, .. } = found;
        if *length == 2 && self.implications.is_none() {
            self.implications = Some(Implications::of(network, store.since(2, 0)));
        }
        let (limit, mut kept) = (self.work + budget, Vec::new());
        for nogood in store.since(*length, self.examined) {
            kept.extend(self.settle(found, self.examined, nogood));
            self.examined += 1;
            if self.work >= limit || stop.is_stopped() {
                break;
            }
        }
        let is_done = self.examined == store.count(*length);
        if is_done && !found.is_first_pass {
            if *length == 2 {
                self.implications = Some(Implications::of(network, self.remaining_pairs.drain(..)));
            }
            (self.is_settled, self.scored, self.examined) = Default::default();
        }
        (as_nogoods(found, &kept), is_done)
    }

    /// Returns `nogood` unless the engine already has it, or could derive it.
    fn settle(&mut self, found: &Enumerator, index: usize, nogood: Literals) -> Option<Literals> {
        let is_redundant = |implications: &Implications| {
            implications.make_redundant(&found.network, &found.store, nogood, &mut self.work)
        };
        if std::mem::replace(&mut self.is_settled[index], true) || self.implications.as_ref().is_some_and(is_redundant)
        {
            return None;
        }
        self.work += 16;
        self.remaining_pairs.extend((found.length == 2).then_some(nogood));
        Some(nogood)
    }
}

fn as_nogoods(Enumerator { network, store, length, .. }: &Enumerator, kept: &[Literals]) -> Vec<Nogood> {
    if *length == 2 {
        merging::merge_pairs(network, store, kept)
    } else {
        kept.iter().map(|&nogood| merging::as_nogood(network, nogood)).collect()
    }
}
