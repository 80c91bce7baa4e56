//! Each element of `covered` is in a set whose literal is true: subset of an open union or, if all
//! the literals are true, of a plain one.
//!
//! Consistent on the literals and on subset bounds (Yip, Rules 4 to 7). O(m) per word, for m sets.

use crate::engine::{Atom, Domains, Lazy, Lit, Outcome, Outline, Past, Propagator, SetVar, Subscriptions, Trigger};
use crate::sets::{WORD_BITS, ones};

pub struct Cover {
    pub covered: SetVar,
    /// The sets, each with the literal that picks it.
    pub choices: Box<[(Lit, SetVar)]>,
}

/// The hint bit for an element that just one set can supply. The element stands above it.
const ONLY_SOURCE: u32 = 1;

impl Propagator for Cover {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.trigger(Trigger::Element(self.covered, true));
        for &(pick, set) in &self.choices {
            on.truth(!pick);
            on.trigger(Trigger::Element(set, false));
        }
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        for index in 0..self.covered.word_count() {
            let offer = |domains: &Domains, pick, set| {
                if domains.is_false(pick) { 0 } else { domains.word(set, index).possible() }
            };
            let (once, twice) = self.choices.iter().fold((0, 0), |(once, twice), &(pick, set)| {
                let offer = offer(domains, pick, set);
                (once | offer, twice | once & offer)
            });
            domains.assign_word(self.covered, index, !once, false, |element| Lazy((element as u32) << 1))?;

            let scarce = domains.word(self.covered, index).required & !twice;
            for &(pick, set) in self.choices.iter().take_while(|_| scarce != 0) {
                for element in ones(scarce & offer(domains, pick, set)).map(|bit| index * WORD_BITS + bit) {
                    let because = Lazy((element as u32) << 1 | ONLY_SOURCE);
                    domains.assign(pick, because)?;
                    domains.assign(domains.members(set)[element], because)?;
                }
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let member = |set| past.now.members(set)[hint as usize >> 1];
        premises.extend((hint & ONLY_SOURCE != 0).then(|| Atom::from(member(self.covered))));
        // A set that is not picked explains all its elements, so that literal is likelier to recur.
        let obstacles = self.choices.iter().map(|&(pick, set)| [!pick, !member(set)]);
        premises.extend(obstacles.filter_map(|lits| lits.into_iter().find(|&lit| past.is_true(lit))).map(Atom::from));
    }

    fn relax(&self, domains: &Domains, outline: &mut Outline) {
        for (element, &is_covered) in domains.members(self.covered).iter().enumerate() {
            let offers = self.choices.iter().map(|&(pick, set)| [pick, domains.members(set)[element]]);
            let offers = offers.filter(|offer| offer.iter().all(|&lit| !domains.is_false(lit)));
            // A supplier is picked and holds the element. Either half gives a clause.
            for half in 0..2 {
                let lits =
                    offers.clone().map(|offer| offer[if domains.is_true(offer[half]) { 1 - half } else { half }]);
                outline.clause(domains, &lits.chain([!is_covered]).collect::<Vec<_>>());
            }
        }
    }
}
