//! Lets a propagator on very many variables read from the trail which of them have changed.
//!
//! Telling it so with each wake-up would tax all the small propagators, which need no such list.

use super::{Cell, Domains, Event, LitMeaning};
use crate::engine::{IntVar, Lit, SetVar};
use crate::sets::WORD_BITS;

#[derive(Clone, Copy)]
pub enum Change {
    /// This literal became true.
    Lit(Lit),
    /// The lower bound of this signed variable rose.
    Bound(IntVar),
}

impl Change {
    pub fn lit(self) -> Option<Lit> {
        if let Self::Lit(lit) = self { Some(lit) } else { None }
    }
}

impl Domains {
    /// The changes since the last call on this branch with the same `cursor`, a cell that starts at 0.
    /// `None` if they are not on record, as at the root, or if they are more than `most`: the caller must
    /// then look at all of its variables.
    pub fn unread_changes(&mut self, cursor: Cell, most: usize) -> Option<impl Iterator<Item = Change>> {
        let start = self.cell(cursor) as usize;
        // The root's events leave the trail once they are delivered.
        self.set_cell(cursor, if self.level() == 0 { 1 } else { self.trail.len() as i64 });
        let is_on_record = self.level() > 0 && start > 0 && self.trail.len() - start <= most;
        is_on_record.then(|| self.changes_from(start))
    }

    /// What the last decision has brought about, itself included.
    pub fn consequences(&self) -> impl Iterator<Item = Change> {
        self.changes_from(self.trail.len() - self.changes_on_level())
    }

    fn changes_from(&self, start: usize) -> impl Iterator<Item = Change> {
        self.trail[start..].iter().filter_map(|entry| match entry.event {
            Event::Lit(lit) => Some(Change::Lit(lit)),
            Event::Bound(change) => Some(Change::Bound(self.bound_changes[change as usize].var)),
            Event::Fixed(_) | Event::Interval(_) | Event::Refined(_) => None,
        })
    }

    /// The set and the element, if `lit` says that one holds the other or that it does not.
    pub fn membership_of(&self, lit: Lit) -> Option<(SetVar, usize)> {
        let LitMeaning::Member { set, word, bit } = self.meanings[lit.variable()] else { return None };
        let set = self.sets[set as usize].var;
        Some((set, (word - set.first_word) as usize * WORD_BITS + usize::from(bit)))
    }
}
