//! The sets that a variable may still take, as a decision diagram over its elements.
//!
//! Like a length-lex interval, the family is an independent store, and a propagator keeps it in step
//! with the elements. It holds only what the constraints imply, so a refinement may be dropped.

use std::rc::Rc;

use super::stores::Store;
use super::{Domains, Event, ROOT};
use crate::engine::{Atom, Because, Lazy, Outcome, SetVar};
use crate::sets::Diagram;

pub(super) struct Family {
    /// The root's, and then each later one with its position on the trail.
    pub versions: Vec<(u32, Rc<Diagram>)>,
    root_revisions: usize,
}

impl Domains {
    /// Gives `set` a family, which starts with all sets. Only for use at the root.
    pub fn add_family(&mut self, set: SetVar) {
        let all = Diagram::constant(self.members(set).len(), true);
        self.family_nodes += all.node_count();
        self.add_store(set, Store::Family(Family { versions: vec![(ROOT, Rc::new(all))], root_revisions: 0 }));
    }

    pub fn family(&self, set: SetVar) -> Option<&Rc<Diagram>> {
        let Some(Store::Family(family)) = self.store_of(set) else { return None };
        family.versions.last().map(|version| &version.1)
    }

    /// How often the family of `set` has been refined on this branch.
    pub fn family_revision(&self, set: SetVar) -> usize {
        let Some(Store::Family(family)) = self.store_of(set) else { return 0 };
        family.root_revisions + family.versions.len()
    }

    /// The last refinement of the family of `set` before `position`, unless that was at the root.
    pub(super) fn family_atom(&self, set: SetVar, position: u32) -> Option<Atom> {
        let Some(Store::Family(family)) = self.store_of(set) else { return None };
        family.versions[1..].iter().map(|version| version.0).rfind(|&at| at < position).map(Atom::Refined)
    }

    /// Replaces the family of `set` by a part of it, unless that is all of it or there is no room.
    pub fn refine(&mut self, set: SetVar, part: Rc<Diagram>, because: Lazy) -> Outcome {
        if part.is_empty() {
            return self.fail(because);
        }
        let has_room = self.family_nodes + part.node_count() <= self.context.tuning.engine.max_family_nodes;
        if !has_room || self.family(set).is_none_or(|family| family.is_subset(&part)) {
            return Ok(());
        }
        let reason = because.record(self);
        let position = self.push_event(Event::Refined(set.id), reason);
        if let Some(Store::Family(family)) = &mut self.stores[set.index()] {
            if position == ROOT {
                family.root_revisions += 1;
                self.family_nodes -= family.pop();
            }
            self.family_nodes += part.node_count();
            family.versions.push((position, part));
        }
        Ok(())
    }
}

impl Family {
    /// Drops the latest version, and returns its number of nodes.
    pub fn pop(&mut self) -> usize {
        self.versions.pop().map_or(0, |version| version.1.node_count())
    }
}
