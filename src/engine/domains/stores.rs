//! What a set variable may have beside its words, or in their place.
//!
//! A change of such a store is a `Refined` event. Reasons name it by its position on the trail, and
//! conflict analysis resolves it away.

use super::Domains;
use super::families::Family;
use super::ranges::Ranges;
use crate::engine::SetVar;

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
}

#[cfg(test)]
impl Domains {
    /// Whether the refinement at `position` leaves its set the value that `elements` gives: the
    /// indices of the elements or, for a wide set, the elements themselves.
    pub fn refinement_admits(&self, position: u32, elements: impl Fn(SetVar) -> Vec<i64>) -> bool {
        let super::Event::Refined(id) = self.trail[position as usize].event else { panic!("no refinement") };
        let set = self.sets[id as usize].var;
        let value = elements(set);
        match self.store_of(set).unwrap() {
            Store::Family(family) => {
                let (_, diagram) = family.versions.iter().find(|version| version.0 == position).unwrap();
                diagram.contains(|level| value.contains(&(level as i64)))
            }
            Store::Ranges(ranges) => {
                let mut spans = ranges.changes.iter().flatten().filter(|c| c.position == position).map(|c| c.span);
                spans.all(|span| (span.low..=span.high).all(|element| value.contains(&element) == span.sign))
            }
        }
    }
}
