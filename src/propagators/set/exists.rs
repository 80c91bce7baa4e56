//! `condition ->` some element is in `x` and not in `y` or, if `is_symmetric`, the other way round:
//! the negations of inclusion and equality.
//!
//! Consistent on subset bounds. O(1) per word, and it stops at the second candidate.

use super::{below, blame_either, first_from};
use crate::engine::{Atom, Domains, Lazy, Lit, Outcome, Past, Propagator, SetVar, Subscriptions, Trigger};

pub struct ExistsElement {
    pub condition: Lit,
    pub x: SetVar,
    pub y: SetVar,
    pub is_symmetric: bool,
}

const NO_WITNESS: u32 = u32::MAX;

impl ExistsElement {
    /// Each set that may hold the witness, with the one that then lacks it.
    fn directions(&self) -> impl Iterator<Item = (SetVar, SetVar)> + use<> {
        [(self.x, self.y), (self.y, self.x)].into_iter().take(1 + usize::from(self.is_symmetric))
    }
}

impl Propagator for ExistsElement {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.truth(self.condition);
        for (holder, lacker) in self.directions() {
            on.trigger(Trigger::Element(holder, false));
            on.trigger(Trigger::Element(lacker, true));
        }
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        if domains.is_false(self.condition) {
            return Ok(());
        }
        let mut witness = None;
        for (direction, (holder, lacker)) in self.directions().enumerate() {
            let candidates = |index| domains.word(holder, index).possible() & !domains.word(lacker, index).required;
            let Some(element) = first_from(0, holder.word_count(), candidates) else { continue };
            if witness.is_some() || first_from(element + 1, holder.word_count(), candidates).is_some() {
                return Ok(());
            }
            witness = Some((holder, lacker, element, Lazy((element << 1 | direction) as u32)));
        }
        match witness {
            None => domains.assign(!self.condition, Lazy(NO_WITNESS)),
            Some((holder, lacker, element, because)) if domains.is_true(self.condition) => {
                domains.assign(domains.members(holder)[element], because)?;
                domains.assign(!domains.members(lacker)[element], because)
            }
            Some(_) => Ok(()),
        }
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        if hint != NO_WITNESS {
            premises.push(self.condition.into());
        }
        let witness = hint as usize >> 1;
        for (direction, (holder, lacker)) in self.directions().enumerate() {
            for index in 0..holder.word_count() {
                let is_its_way = direction == hint as usize & 1;
                let spared = if is_its_way { below(witness + 1, index) ^ below(witness, index) } else { 0 };
                blame_either(past, index, !spared, [(holder, false), (lacker, true)], premises);
            }
        }
    }
}
