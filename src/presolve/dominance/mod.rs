//! Dominance breaking (Zhong, "Automatic dominance breaking for constraint optimization problems",
//! 2022). `docs/dominance.md` says why it is sound.
//!
//! A *mutation* overwrites one assignment to a few decisions with another. If that turns each
//! solution into a lesser one, the first assignment is a nogood.

mod change;
mod enumerator;
mod merging;
mod mutation;
mod network;
mod order;
mod reading;
mod repairs;
mod store;
mod thinning;

use std::str::FromStr;
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use self::enumerator::Enumerator;
pub use self::merging::{Condition, Nogood};
use self::order::Order;
use self::store::Literals;
use self::thinning::Implications;
use super::Presolved;
use super::symmetry::TieBreak;
use crate::model::{Model, Variable};

pub const MAX_LENGTH: usize = 8;

/// The most nogoods of one length that are remembered, and the most that the engine gets in all.
const MAX_FOUND: usize = 2_000_000;
const MAX_KEPT: usize = 200_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dominance {
    /// Grows with the effort of the search, for as long as it pays.
    #[default]
    Auto,
    Off,
    /// All nogoods up to this length, before search.
    UpTo(usize),
}

impl FromStr for Dominance {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match (text, text.parse()) {
            ("auto", _) => Ok(Self::Auto),
            ("off", _) => Ok(Self::Off),
            (_, Ok(length @ 1..=MAX_LENGTH)) => Ok(Self::UpTo(length)),
            _ => Err(format!("use auto, off or a length from 1 to {MAX_LENGTH}")),
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct DominanceReport {
    /// By length, less one: how many the engine got.
    pub nogoods: [usize; MAX_LENGTH],
    pub time: Duration,
}

enum Stage {
    Unread { eliminated: FxHashSet<Variable>, tie_break: TieBreak },
    Enumerating(Box<Enumerator>),
    Done,
}

/// Yields the nogoods of a model, shortest first, as the effort of its search allows.
pub struct Generator<'a> {
    model: &'a Model,
    dominance: Dominance,
    stage: Stage,
    implications: Option<Implications>,
    /// How many nogoods of the current length have been dealt with.
    passed: usize,
    work: u64,
    pub report: DominanceReport,
}

impl<'a> Generator<'a> {
    /// `None` where nogoods are not wanted. They hold for `model` and for `presolved` alike.
    pub fn new(model: &'a Model, presolved: &mut Presolved, dominance: Dominance) -> Option<Self> {
        let is_wanted = match dominance {
            // Nogoods could rule out the solution that a warm start leads to.
            Dominance::Auto => model.plan.warm_start.is_empty(),
            Dominance::Off => false,
            Dominance::UpTo(_) => true,
        };
        (is_wanted && model.objective.is_some()).then(|| {
            let tie_break = presolved.tie_break.take().unwrap_or_else(|| TieBreak::without_symmetry(model));
            let stage = Stage::Unread { eliminated: presolved.eliminated.variables().collect(), tie_break };
            let (implications, passed, work, report) = Default::default();
            Self { model, dominance, stage, implications, passed, work, report }
        })
    }

    /// After how many failures in all to call [`Self::generate`], given that there are `failures`.
    pub fn next_turn(&self, failures: u64) -> u64 {
        match (&self.stage, self.dominance) {
            (Stage::Done, _) => u64::MAX,
            (_, Dominance::Auto) => (2 * failures).max(500),
            _ => 0,
        }
    }

    pub fn generate(&mut self, search_work: u64) -> Vec<Nogood> {
        let (start, mut nogoods) = (Instant::now(), Vec::new());
        let _ = search_work;
        while let Some(()) = self.advance(u64::MAX, &mut nogoods) {}
        self.report.time += start.elapsed();
        nogoods
    }

    fn advance(&mut self, budget: u64, nogoods: &mut Vec<Nogood>) -> Option<()> {
        let enumerator = match &mut self.stage {
            Stage::Done => return None,
            Stage::Enumerating(enumerator) => enumerator,
            Stage::Unread { eliminated, tie_break } => {
                let network = reading::read(self.model, eliminated, tie_break);
                let enumerator = network.and_then(|network| Some((Order::new(&network, tie_break)?, network)));
                self.stage = enumerator.map_or(Stage::Done, |(order, network)| {
                    Stage::Enumerating(Box::new(Enumerator::new(network, order)))
                });
                return Some(());
            }
        };
        let t = Instant::now();
        self.work += enumerator.run(budget, MAX_FOUND);
        let (network, store, length) = (&enumerator.network, &enumerator.store, enumerator.length);
        if length == 2 {
            self.implications = Some(Implications::of(network, store.since(2, 0)));
        }
        let mut found: Vec<Literals> = store.since(length, self.passed).collect();
        let count = found.len();
        let (t1, w1) = (t.elapsed(), self.work);
        if let Some(implications) = &self.implications {
            found.retain(|&nogood| !implications.make_redundant(network, store, nogood, &mut self.work));
        }
        if length == 2 {
            self.implications = Some(Implications::of(network, found.iter().copied()));
        }
        let kept: Vec<Nogood> = if length == 2 {
            merging::merge_pairs(network, store, &found)
        } else {
            found.iter().map(|&nogood| merging::as_nogood(network, nogood)).collect()
        };
        log::info!(
            "dominance: length {length}: found {count} kept {} in {t1:?} (work {w1}) + {:?} (work {})",
            kept.len(),
            t.elapsed() - t1,
            self.work
        );
        self.report.nogoods[length - 1] += kept.len();
        nogoods.extend(kept);
        if !enumerator.is_length_done()
            || self.dominance == Dominance::UpTo(length)
            || length == MAX_LENGTH
            || nogoods.len() > MAX_KEPT
        {
            self.stage = Stage::Done;
        } else {
            enumerator.next_length();
        }
        Some(())
    }
}
