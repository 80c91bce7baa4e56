//! Atoms that a dive decides before any other.
//!
//! They are ordinary decisions, so whatever is learned under them holds everywhere.

use crate::engine::{Atom, Domains};

#[derive(Default)]
pub struct Assumptions {
    atoms: Vec<Atom>,
    /// By level, less one: the index of the atom that opened it.
    opened: Vec<usize>,
    /// Until all are in place for the first time, those from this index on are dropped if they are false.
    optional_from: usize,
}

pub enum Next {
    Decide(Atom),
    /// The atom with this index contradicts those before it.
    Refuted(usize),
    AllHold,
}

impl Assumptions {
    pub fn new(required: impl IntoIterator<Item = Atom>, optional: impl IntoIterator<Item = Atom>) -> Self {
        let mut atoms: Vec<Atom> = required.into_iter().collect();
        let optional_from = atoms.len();
        atoms.extend(optional);
        Self { atoms, opened: Vec::new(), optional_from }
    }

    /// The index of the atom that opened `level`.
    pub fn index_on(&self, level: u32) -> usize {
        self.opened[level as usize - 1]
    }

    /// Whether all hold, and search has decided nothing else.
    pub fn is_last_level(&self, domains: &Domains) -> bool {
        self.opened.len() == domains.level() as usize
    }

    /// All but the first `count`, as far as they have not been dropped.
    pub fn into_later(mut self, count: usize) -> Vec<Atom> {
        self.atoms.split_off(count)
    }

    pub fn len(&self) -> usize {
        self.atoms.len()
    }

    pub fn atom(&self, index: usize) -> Atom {
        self.atoms[index]
    }

    pub fn next(&mut self, domains: &Domains) -> Next {
        let level = domains.level() as usize;
        if self.opened.len() < level {
            return Next::AllHold;
        }
        self.opened.truncate(level);
        for index in self.opened.last().map_or(0, |last| last + 1)..self.atoms.len() {
            let atom = self.atoms[index];
            if !domains.holds(!atom) {
                if !domains.holds(atom) {
                    self.opened.push(index);
                    return Next::Decide(atom);
                }
            } else if index < self.optional_from {
                return Next::Refuted(index);
            } else {
                self.atoms[index] = Atom::TRUE;
            }
        }
        self.optional_from = self.atoms.len();
        Next::AllHold
    }
}
