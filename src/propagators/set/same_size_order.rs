//! `condition -> x <= y`, or `x < y`, for sets known to be of equal size: where they first differ,
//! `x` has the element.
//!
//! That is the lexicographic order of Frisch et al. ("Global constraints for lexicographic
//! orderings", 2002) on the memberships, and domain consistent on them. O(1) per word.

use super::{below, blame_either, first_from, membership};
use crate::engine::{Atom, Domains, Lazy, Lit, Outcome, Past, Propagator, SetVar, Subscriptions, Trigger};
use crate::sets::WORD_BITS;

pub struct SameSizeOrder {
    pub condition: Lit,
    pub x: SetVar,
    pub y: SetVar,
    pub is_strict: bool,
}

// A hint is a rule in its low bits, and an element above them.
/// `x` cannot win before the element, and `y` has it.
const X_KEEPS_UP: usize = 0;
/// `x` cannot win before the element, and lacks it.
const Y_HOLDS_BACK: usize = 1;
/// `x` loses at the element, or ties to the end, and has one chance to win before.
const LAST_CHANCE: usize = 2;
/// The same with no chance.
const VIOLATED: usize = 3;

fn because(rule: usize, element: usize) -> Lazy {
    Lazy((element << 2 | rule) as u32)
}

impl SameSizeOrder {
    /// One past the elements, padding included.
    fn end(&self) -> usize {
        self.x.word_count() * WORD_BITS
    }

    /// The first element from `start` on at which `x` could win, or else the end.
    #[inline(always)]
    fn chance(&self, domains: &Domains, start: usize) -> usize {
        let can_win = |index| domains.word(self.x, index).possible() & !domains.word(self.y, index).required;
        first_from(start, self.x.word_count(), can_win).unwrap_or(self.end())
    }

    /// The element before which `x` must win, if it must.
    #[inline(always)]
    fn deadline(&self, domains: &Domains) -> Option<usize> {
        let loses = |index| domains.word(self.x, index).excluded & domains.word(self.y, index).required;
        first_from(0, self.x.word_count(), loses).or(self.is_strict.then_some(self.end()))
    }

    /// The reason why the memberships are out of order, if they are.
    pub(super) fn violation(&self, domains: &Domains) -> Option<Lazy> {
        let deadline = self.deadline(domains).filter(|&deadline| deadline <= self.chance(domains, 0))?;
        Some(because(VIOLATED, deadline))
    }
}

impl Propagator for SameSizeOrder {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.truth(self.condition);
        on.trigger(Trigger::Element(self.x, false));
        on.trigger(Trigger::Element(self.y, true));
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        if domains.is_false(self.condition) {
            return Ok(());
        }
        let Self { x, y, .. } = *self;
        let (deadline, first_chance) = (self.deadline(domains), self.chance(domains, 0));
        if let Some(deadline) = deadline.filter(|&deadline| deadline <= first_chance) {
            return domains.assign(!self.condition, because(VIOLATED, deadline));
        }
        if !domains.is_true(self.condition) {
            return Ok(());
        }
        if let Some(deadline) = deadline.filter(|&deadline| deadline <= self.chance(domains, first_chance + 1)) {
            let reason = because(LAST_CHANCE, deadline);
            domains.assign(domains.members(x)[first_chance], reason)?;
            domains.assign(!domains.members(y)[first_chance], reason)?;
        }
        for index in 0..first_chance.div_ceil(WORD_BITS) {
            let tied = below(first_chance, index);
            domains.assign_word(x, index, domains.word(y, index).required & tied, true, |e| because(X_KEEPS_UP, e))?;
            domains
                .assign_word(y, index, domains.word(x, index).excluded & tied, false, |e| because(Y_HOLDS_BACK, e))?;
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let (rule, element) = (hint as usize & 3, hint as usize >> 2);
        if rule != VIOLATED {
            premises.push(self.condition.into());
        }
        for index in 0..element.div_ceil(WORD_BITS) {
            blame_either(past, index, below(element, index), [(self.x, false), (self.y, true)], premises);
        }
        if element < past.now.members(self.x).len() {
            premises.extend((rule != X_KEEPS_UP).then(|| membership(past.now, self.x, element, false)));
            premises.extend((rule != Y_HOLDS_BACK).then(|| membership(past.now, self.y, element, true)));
        }
    }
}
