//! Length-lex intervals: which sets get one, and the propagators on them.
//!
//! During search, an interval costs more time than it saves failures on most models, so `auto` keeps
//! one only at the root, where constraints against constant sets can refute a model outright.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Lowering;
use crate::engine::{Conflict, IntVar, Outcome, PropagatorId, SetVar};
use crate::model::SetDomain;
use crate::propagators::set::{IntervalChannel, IntervalOrder, IntervalOverlap, post_kernel};

/// The widest universe for which there are kernels of a fixed width. Wider sets keep no interval.
pub const MAX_WORDS: usize = 16;

/// Evaluates `$body` with the constant `W` set to the number of words of `$set`.
macro_rules! for_width {
    ($set:expr, $body:expr) => {
        match $set.word_count() {
            1 => for_width!(@ 1, $body),
            2 => for_width!(@ 2, $body),
            4 => for_width!(@ 4, $body),
            _ => for_width!(@ $crate::lower::set_intervals::MAX_WORDS, $body),
        }
    };
    (@ $words:expr, $body:expr) => {{
        const W: usize = $words;
        $body
    }};
}
pub(super) use for_width;

/// The propagators that stop when search starts.
#[derive(Default)]
pub struct RootOnly {
    channels: IndexMap<SetVar, PropagatorId, FxBuildHasher>,
    others: Vec<PropagatorId>,
    /// By pair of sets, ascending: an order can arrive before or after the overlaps that it combines with.
    pairs: FxHashMap<[SetVar; 2], Pair>,
}

#[derive(Default)]
struct Pair {
    /// The sets as they are ordered, and whether strictly.
    order: Option<([SetVar; 2], bool)>,
    /// The limits and propagators of the overlaps that know of no order.
    unordered: Vec<([IntVar; 2], PropagatorId)>,
}

impl RootOnly {
    fn pair(&mut self, [x, y]: [SetVar; 2]) -> &mut Pair {
        self.pairs.entry([x.min(y), x.max(y)]).or_default()
    }
}

impl Lowering<'_> {
    /// Whether one of `sets` asks for an interval, and none refuses it.
    fn asks_for_intervals(&self, sets: &[SetVar]) -> bool {
        let has = |a, b| self.sets.domains_of(sets).any(|domain| domain == a || domain == b);
        sets[0].word_count() <= MAX_WORDS
            && has(SetDomain::LengthLex, SetDomain::Hybrid)
            && !has(SetDomain::Bounds, SetDomain::Card)
    }

    /// Whether `set` has an interval that it keeps during search.
    pub fn keeps_interval(&self, set: SetVar) -> bool {
        self.engine.domains.has_interval(set) && !self.root_only.channels.contains_key(&set)
    }

    pub fn add_intervals(&mut self, sets: &[SetVar], is_root_only: bool) -> Outcome {
        for &set in sets {
            if !self.domains().has_interval(set) {
                let size = self.size_of(set)?;
                self.domains().add_interval(set);
                let channel = for_width!(set, post_kernel(&mut self.engine, IntervalChannel::<W>::new(set, size)));
                self.root_only.channels.insert(set, channel);
            }
            if !is_root_only {
                self.root_only.channels.swap_remove(&set);
            }
        }
        Ok(())
    }

    /// The length-lex order, if the sets are to have intervals.
    pub fn post_interval_order(&mut self, sets @ [x, y]: [SetVar; 2], is_strict: bool) -> Outcome {
        if self.asks_for_intervals(&sets) {
            self.add_intervals(&sets, false)?;
            for_width!(x, post_kernel(&mut self.engine, IntervalOrder::<W>::new(x, y, is_strict)));
            let pair = self.root_only.pair(sets);
            pair.order = Some((sets, is_strict));
            for (limits, superseded) in std::mem::take(&mut pair.unordered) {
                self.root_only.others.push(superseded);
                self.post_overlap_on_intervals(sets, limits);
            }
        }
        Ok(())
    }

    /// Says whether the intervals alone are meant to carry the constraint.
    pub fn post_interval_overlap(&mut self, sets: [SetVar; 2], limits: [IntVar; 2]) -> Result<bool, Conflict> {
        let is_sized_variable =
            |&set: &SetVar| self.sets.domains_of(&[set]).count() == 1 && self.sets.known_size(set).is_some();
        let is_root_only = self.sets.domains_of(&sets).eq([SetDomain::Auto])
            && sets.iter().any(is_sized_variable)
            && sets[0].word_count() <= MAX_WORDS;
        if !is_root_only && !self.asks_for_intervals(&sets) {
            return Ok(false);
        }
        self.add_intervals(&sets, is_root_only)?;
        let id = self.post_overlap_on_intervals(sets, limits);
        self.root_only.others.extend(is_root_only.then_some(id));
        Ok(!self.is_hybrid(&sets))
    }

    fn is_hybrid(&self, sets: &[SetVar]) -> bool {
        self.sets.domains_of(sets).any(|domain| domain != SetDomain::LengthLex)
    }

    fn post_overlap_on_intervals(&mut self, sets: [SetVar; 2], limits: [IntVar; 2]) -> PropagatorId {
        let is_hybrid = self.is_hybrid(&sets);
        let (pair, engine) = (self.root_only.pair(sets), &mut self.engine);
        for_width!(sets[0], {
            let overlap = |sets| IntervalOverlap::<W>::new(&engine.domains, sets, limits, is_hybrid);
            if let Some((sets, is_strict)) = pair.order {
                let overlap = overlap(sets).ordered(is_strict);
                return post_kernel(engine, overlap);
            }
            let overlap = overlap(sets);
            let id = post_kernel(engine, overlap);
            pair.unordered.push((limits, id));
            id
        })
    }

    pub fn retire_root_only_propagators(&mut self) {
        let RootOnly { channels, others, .. } = std::mem::take(&mut self.root_only);
        self.engine.retire(channels.into_values().chain(others));
    }
}
