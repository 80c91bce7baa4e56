//! What a set variable may have beside its words, or in their place.
//!
//! A change of such a store is a `Refined` event. Reasons name it by its position on the trail, and
//! conflict analysis resolves it away.

use super::families::Family;
use super::ranges::Ranges;
use super::{Domains, ROOT};
use crate::engine::{Atom, SetVar};

pub(super) enum Store {
    Family(Family),
    Ranges(Box<Ranges>),
}

impl Domains {
    pub(super) fn store_of(&self, set: SetVar) -> Option<&Store> {
        self.stores.get(set.index())?.as_ref()
    }

    pub(super) fn add_store(&mut self, set: SetVar, store: Store) {
        if self.stores.len() <= set.index() {
            self.stores.resize_with(set.index() + 1, || None);
        }
        self.stores[set.index()] = Some(store);
    }

    #[inline(never)]
    pub(super) fn undo_refinement(&mut self, set: u32) {
        match &mut self.stores[set as usize] {
            Some(Store::Family(family)) => self.family_nodes -= family.pop(),
            Some(Store::Ranges(ranges)) => ranges.undo(),
            None => {}
        }
    }

    /// Adds all that the store of `set` held before `position`.
    pub(super) fn blame_store(&self, set: SetVar, position: u32, premises: &mut Vec<Atom>) {
        let is_earlier = |&at: &u32| at != ROOT && at < position;
        match self.store_of(set) {
            Some(Store::Family(family)) => {
                premises.extend(family.versions.iter().map(|version| version.0).rfind(is_earlier).map(Atom::Refined));
            }
            Some(Store::Ranges(ranges)) => {
                let positions = ranges.changes.iter().flatten().map(|change| change.position);
                premises.extend(positions.filter(is_earlier).map(Atom::Refined));
            }
            None => {}
        }
    }

    /// Whether `value` is among the sets that the refinement at `position` leaves to its variable.
    #[cfg(test)]
    pub fn refinement_admits(&self, position: u32, value: impl Fn(SetVar) -> Vec<i64>) -> bool {
        let super::Event::Refined(id) = self.trail[position as usize].event else { return true };
        let set = self.sets[id as usize].var;
        let value = value(set);
        match self.store_of(set) {
            Some(Store::Family(family)) => family.versions.iter().filter(|v| v.0 == position).all(|(_, diagram)| {
                let bits = (0..diagram.levels()).map(|level| Some(value.contains(&(level as i64))));
                crate::sets::Diagram::cube(bits).is_subset(diagram)
            }),
            Some(Store::Ranges(ranges)) => {
                let mut spans = ranges.changes.iter().flatten().filter(|c| c.position == position).map(|c| c.span);
                spans.all(|span| (span.low..=span.high).all(|element| value.contains(&element) == span.sign))
            }
            None => true,
        }
    }
}
