//! An upper bound on the number of elements inside, or outside, one region of two sets' Venn
//! diagram: `count <= constant + sum of terms`.
//!
//! The sizes of `x`, `y` and their intersection give the size of each of the four regions, so a
//! counted intersection is up to eight of these. The two on `x ∩ y` make it consistent on subset
//! bounds. All together make it so under fixed sizes as well, which for at most one shared element
//! is the filtering of van Hoeve and Sabharwal ("Filtering atmost1 on pairs of set variables",
//! 2008). O(1) per word.

use super::{blame_either, membership};
use crate::engine::{
    Atom, Domains, IntVar, Lazy, Lit, Outcome, Outline, Past, Propagator, SetVar, SetWord, Subscriptions, Trigger,
    weighted,
};
use crate::sets::WORD_BITS;

/// The elements for which both statuses are true or, if `is_outside`, for which one is false.
/// That takes in the padding of the words, which is in neither set.
#[derive(Clone, Copy)]
pub struct Region {
    pub statuses: [(SetVar, bool); 2],
    pub is_outside: bool,
}

impl Region {
    #[inline(always)]
    fn words(&self, domains: &Domains, index: usize) -> [SetWord; 2] {
        [domains.word(self.statuses[0].0, index), domains.word(self.statuses[1].0, index)]
    }

    /// The elements of a word that surely count.
    #[inline(always)]
    fn counted(&self, [x, y]: [SetWord; 2]) -> u64 {
        let [(_, x_sign), (_, y_sign)] = self.statuses;
        if self.is_outside { x.known(!x_sign) | y.known(!y_sign) } else { x.known(x_sign) & y.known(y_sign) }
    }

    /// By element of the universe, a literal that says whether it counts. `None` if one is open in both sets.
    pub fn indicators(&self, domains: &Domains) -> Option<Vec<Lit>> {
        let [(x, x_sign), (y, y_sign)] = self.statuses;
        let indicator = |(in_x, in_y): (&Lit, &Lit)| {
            let (a, b) = (in_x.with_sign(x_sign), in_y.with_sign(y_sign));
            let (known, other) = [(a, b), (b, a)].into_iter().find(|pair| domains.is_assigned(pair.0))?;
            Some(if domains.is_true(known) { other } else { Lit::FALSE }.with_sign(!self.is_outside))
        };
        domains.members(x).iter().zip(domains.members(y)).map(indicator).collect()
    }

    /// Keeps any further element from counting. `because` gets it, and which of the sets changes.
    #[inline(always)]
    pub fn saturate(
        &self,
        domains: &mut Domains,
        word_count: usize,
        because: impl Fn(usize, usize) -> Lazy,
    ) -> Outcome {
        for index in 0..word_count {
            let words = self.words(domains, index);
            let uncounted = !self.counted(words);
            for (own, other) in [(0, 1), (1, 0)] {
                let (set, sign) = self.statuses[own];
                let at_risk = if self.is_outside { u64::MAX } else { words[other].known(self.statuses[other].1) };
                domains.assign_word(set, index, uncounted & at_risk, sign == self.is_outside, |element| {
                    because(element, own)
                })?;
            }
        }
        Ok(())
    }

    /// Adds that `needed` elements counted and, if `saturated` names an element and a set as
    /// [`Self::saturate`] did, that the opposite of that change would have made one more.
    #[inline(always)]
    pub fn blame(
        &self,
        past: &Past,
        word_count: usize,
        mut needed: i64,
        saturated: Option<(usize, usize)>,
        premises: &mut Vec<Atom>,
    ) {
        let [(x, x_sign), (y, y_sign)] = self.statuses;
        if let Some((element, own)) = saturated.filter(|_| !self.is_outside) {
            let (other, sign) = self.statuses[1 - own];
            premises.push(membership(past.now, other, element, sign));
        }
        // From the last word, whose padding counts for free.
        for index in (0..word_count).rev() {
            let mut counted = self.counted(self.words(past.now, index));
            counted = if self.is_outside {
                let by_x = past.known(x, index, counted, !x_sign);
                by_x | past.known(y, index, counted & !by_x, !y_sign)
            } else {
                past.known(y, index, past.known(x, index, counted, x_sign), y_sign)
            };
            if let Some((element, _)) = saturated.filter(|(element, _)| element / WORD_BITS == index) {
                counted &= !(1 << (element % WORD_BITS));
            }
            for _ in needed..counted.count_ones().into() {
                counted &= counted.wrapping_sub(1);
            }
            needed -= i64::from(counted.count_ones());
            if self.is_outside {
                blame_either(past, index, counted, [(x, !x_sign), (y, !y_sign)], premises);
            } else {
                past.blame_elements(x, index, counted, x_sign, premises);
                past.blame_elements(y, index, counted, y_sign, premises);
            }
        }
    }
}

/// `W` is the number of words, or 0 if that is known only at run time.
pub struct RegionCount<const W: usize> {
    pub region: Region,
    pub constant: i64,
    pub terms: Box<[IntVar]>,
}

// A hint is a rule in its low bits, and a term or an element above them.
const VIOLATED: u32 = 0;
const TERM: u32 = 1;
/// An element is kept from being counted. Adding 1 means that it was done to the second set.
const ELEMENT: u32 = 2;

impl<const W: usize> RegionCount<W> {
    #[inline(always)]
    fn word_count(&self) -> usize {
        if W > 0 { W } else { self.region.statuses[0].0.word_count() }
    }
}

impl<const W: usize> Propagator for RegionCount<W> {
    fn subscribe(&self, on: &mut Subscriptions) {
        for (set, sign) in self.region.statuses {
            on.trigger(Trigger::Element(set, sign != self.region.is_outside));
        }
        self.terms.iter().for_each(|&term| on.trigger(Trigger::Lower(-term)));
    }

    #[inline(always)]
    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let mut slack = self.constant + self.terms.iter().map(|&term| domains.ub(term)).sum::<i64>();
        for index in 0..self.word_count() {
            slack -= i64::from(self.region.counted(self.region.words(domains, index)).count_ones());
        }
        if slack < 0 {
            return domains.fail(Lazy(VIOLATED));
        }
        for (index, &term) in self.terms.iter().enumerate() {
            domains.set_lb(term, domains.ub(term) - slack, Lazy((index as u32) << 2 | TERM))?;
        }
        if slack > 0 {
            return Ok(());
        }
        self.region
            .saturate(domains, self.word_count(), |element, own| Lazy((element as u32) << 2 | (ELEMENT + own as u32)))
    }

    fn explain(&self, past: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        let (rule, subject) = (hint & 3, hint as usize >> 2);
        // How many counted elements it takes to leave no room for the opposite of the inference.
        let mut needed = self.constant + i64::from(rule < ELEMENT);
        for (index, &term) in self.terms.iter().enumerate() {
            if rule == TERM && index == subject {
                needed += bound - 1;
            } else {
                needed += past.ub(term);
                premises.push(past.ub_atom(term));
            }
        }
        let saturated = rule.checked_sub(ELEMENT).map(|own| (subject, own as usize));
        self.region.blame(past, self.word_count(), needed, saturated, premises);
    }

    fn relax(&self, domains: &Domains, outline: &mut Outline) {
        let Region { statuses: [(_, x_sign), (_, y_sign)], is_outside } = self.region;
        let Some(mut lits) = self.region.indicators(domains) else { return };
        let does_padding_count = (!x_sign && !y_sign) != is_outside;
        let padding = if does_padding_count { self.word_count() * WORD_BITS - lits.len() } else { 0 };
        lits.retain(|&lit| !domains.is_false(lit));
        let mut terms = weighted(1, &lits);
        terms.extend(self.terms.iter().map(|&term| (-1, term.into())));
        outline.at_most(&terms, i128::from(self.constant) - padding as i128);
    }
}
