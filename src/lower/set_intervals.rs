//! Length-lex intervals: which sets get one, and the propagators on them.

use super::Lowering;
use crate::engine::{Conflict, IntVar, Outcome, SetVar};
use crate::model::SetDomain;
use crate::propagators::set::{IntervalChannel, IntervalOrder, IntervalOverlap};

/// The widest universe for which there are length-lex kernels. Wider sets keep no interval.
const MAX_WORDS: usize = 16;

/// Evaluates `$body` with the constant `W` set to the number of words of `$set`.
macro_rules! for_width {
    ($set:expr, $body:expr) => {
        match $set.word_count() {
            1 => for_width!(@ 1, $body),
            2 => for_width!(@ 2, $body),
            4 => for_width!(@ 4, $body),
            _ => for_width!(@ MAX_WORDS, $body),
        }
    };
    (@ $words:expr, $body:expr) => {{
        const W: usize = $words;
        $body
    }};
}

impl Lowering<'_> {
    /// Gives an interval to each variable among `sets`, if they all want one. Says whether they did.
    fn add_intervals(&mut self, sets: [SetVar; 2]) -> Result<bool, Conflict> {
        let wants_interval = |domain| matches!(domain, SetDomain::LengthLex | SetDomain::Hybrid);
        if sets[0].word_count() > MAX_WORDS || !self.sets.domains_of(&sets).all(wants_interval) {
            return Ok(false);
        }
        for set in sets {
            if !self.domains().has_interval(set) {
                let size = self.size_of(set)?;
                self.domains().add_interval(set);
                for_width!(set, self.engine.post(IntervalChannel::<W>::new(set, size)));
            }
        }
        Ok(true)
    }

    /// For sets of equal size, between which MiniZinc's order is the length-lex order.
    pub fn post_interval_order(&mut self, sets @ [x, y]: [SetVar; 2], is_strict: bool) -> Outcome {
        if self.add_intervals(sets)? {
            for_width!(x, self.engine.post(IntervalOrder::<W>::new(x, y, is_strict)));
        }
        Ok(())
    }

    /// Says whether the intervals alone are meant to carry the constraint.
    pub fn post_interval_overlap(&mut self, sets: [SetVar; 2], limits: [IntVar; 2]) -> Result<bool, Conflict> {
        if !self.add_intervals(sets)? {
            return Ok(false);
        }
        let is_hybrid = self.sets.domains_of(&sets).any(|domain| domain != SetDomain::LengthLex);
        for_width!(sets[0], {
            let propagator = IntervalOverlap::<W>::new(self.domains(), sets, limits, is_hybrid);
            self.engine.post(propagator)
        });
        Ok(!is_hybrid)
    }
}
