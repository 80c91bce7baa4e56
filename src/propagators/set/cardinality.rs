//! `size = |set|`.
//!
//! Consistent on subset bounds and on the bounds of `size`. O(1) per word.

use crate::engine::{
    Atom, Because, Domains, IntVar, Lazy, Outcome, Outline, Past, Propagator, SetVar, Subscriptions, weighted,
};
use crate::sets::WORD_BITS;

pub struct Cardinality {
    set: SetVar,
    size: IntVar,
    /// Whether the inferences of a run share a stored reason, if they are at least a word's worth.
    shares_reasons: bool,
}

/// The hint bit for an inference on elements. The lowest bit says which elements were counted.
const SATURATED: u32 = 2;

impl Cardinality {
    pub fn new(domains: &Domains, set: SetVar, size: IntVar) -> Self {
        Self { set, size, shares_reasons: set.word_count() >= domains.tuning().min_words_to_share_reason }
    }

    #[inline(never)]
    fn saturate_with_one_reason(&self, domains: &mut Domains, sign: bool) -> Outcome {
        if domains.undecided_count(self.set) < WORD_BITS {
            return Ok(());
        }
        let members = domains.members(self.set);
        let counted = domains.elements(self.set, |word| word.known(sign)).map_while(|element| members.get(element));
        let mut premises: Vec<Atom> = counted.map(|member| member.with_sign(sign).into()).collect();
        premises.push(domains.ub_atom(self.count(sign).0));
        let reason = premises[..].record(domains);
        (0..self.set.word_count()).try_for_each(|index| {
            domains.assign_word(self.set, index, domains.word(self.set, index).undecided(), !sign, |_| reason)
        })
    }

    /// The number of elements that are in the set (`sign`) or out of it is this variable plus this.
    #[inline(always)]
    fn count(&self, sign: bool) -> (IntVar, i64) {
        if sign { (self.size, 0) } else { (-self.size, (self.set.word_count() * WORD_BITS) as i64) }
    }
}

impl Propagator for Cardinality {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.elements(self.set);
        on.bounds(self.size);
    }

    #[inline(always)]
    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        for sign in [true, false] {
            let (var, offset) = self.count(sign);
            let known: u32 = domains.words(self.set).iter().map(|word| word.known(sign).count_ones()).sum();
            let least = i64::from(known) - offset;
            domains.set_lb(var, least, Lazy(sign.into()))?;
            if least == domains.ub(var) {
                if self.shares_reasons {
                    self.saturate_with_one_reason(domains, sign)?;
                }
                for index in 0..self.set.word_count() {
                    let rest = domains.word(self.set, index).undecided();
                    domains.assign_word(self.set, index, rest, !sign, |_| Lazy(SATURATED | u32::from(sign)))?;
                }
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        let sign = hint & 1 == 1;
        let (var, offset) = self.count(sign);
        let mut needed = bound.saturating_add(offset);
        if hint & SATURATED != 0 {
            premises.push(past.ub_atom(var));
            needed = past.ub(var) + offset;
        }
        // From the last word, whose padding counts for free.
        for index in (0..self.set.word_count()).rev() {
            let mut known = past.known(self.set, index, u64::MAX, sign);
            for _ in needed..known.count_ones().into() {
                known &= known.wrapping_sub(1);
            }
            needed -= i64::from(known.count_ones());
            past.blame_elements(self.set, index, known, sign, premises);
        }
    }

    fn relax(&self, domains: &Domains, outline: &mut Outline) {
        let mut terms = weighted(1, domains.members(self.set));
        terms.push((-1, self.size.into()));
        outline.equation(&terms, 0);
    }
}
