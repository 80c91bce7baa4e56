//! The simplest statements about a model's variables, from which polynomials are made.

use rustc_hash::FxHashMap;

use super::Value;
use super::polynomial::{AtomId, Monomial};
use crate::model::{BoolId, IntId, SetId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Atom {
    /// The Boolean has this value.
    Flag(BoolId, bool),
    Equals(IntId, i64),
    /// Whether the set holds the element is as the Boolean says.
    Member(SetId, i64, bool),
    /// One of the variables in the tuple with this number has the value.
    Holds(u32, i64),
    /// The count with this number reaches the threshold. Any function of a count is a sum of these.
    AtLeast(u32, i64),
    /// The value of an integer. It is the one atom that is not 0 or 1, and is never part of a conjunction.
    Value(IntId),
}

#[derive(Default)]
pub struct Atoms {
    atoms: Vec<Atom>,
    ids: FxHashMap<Atom, AtomId>,
    /// What [`Atom::AtLeast`] refers to.
    pub counts: Vec<Value>,
    /// By atom: the numbers of some groups that it is in, ascending. At most one atom of a group is true.
    groups: FxHashMap<AtomId, Vec<u32>>,
    group_count: u32,
}

impl std::ops::Index<AtomId> for Atoms {
    type Output = Atom;

    fn index(&self, id: AtomId) -> &Atom {
        &self.atoms[id as usize]
    }
}

impl Atoms {
    pub fn len(&self) -> usize {
        self.atoms.len()
    }

    pub fn id(&mut self, atom: Atom) -> AtomId {
        *self.ids.entry(atom).or_insert_with(|| {
            self.atoms.push(atom);
            self.atoms.len() as AtomId - 1
        })
    }

    /// The integer whose value `monomial` is.
    pub fn integer(&self, monomial: &Monomial) -> Option<IntId> {
        if let Atom::Value(id) = self[monomial.single()?] { Some(id) } else { None }
    }

    /// The count and the threshold that `monomial` compares.
    pub fn threshold(&self, monomial: &Monomial) -> Option<(u32, i64)> {
        if let Atom::AtLeast(count, threshold) = self[monomial.single()?] { Some((count, threshold)) } else { None }
    }

    pub fn add_group(&mut self, members: impl Iterator<Item = AtomId>) {
        members.for_each(|member| self.groups.entry(member).or_default().push(self.group_count));
        self.group_count += 1;
    }

    /// How many groups its atoms are in, which is about the cost of [`are_exclusive`](Self::are_exclusive).
    pub fn memberships(&self, monomial: &Monomial) -> usize {
        monomial.atoms().iter().filter_map(|atom| self.groups.get(atom)).map(Vec::len).sum()
    }

    /// Whether two atoms give one integer different values.
    pub fn contradict(&self, a: AtomId, b: AtomId) -> bool {
        matches!((self[a], self[b]), (Atom::Equals(x, u), Atom::Equals(y, v)) if x == y && u != v)
    }

    /// Whether the two conjunctions are known never to hold together.
    pub fn are_exclusive(&self, left: &Monomial, right: &Monomial) -> bool {
        let share_group = |a, b| {
            let both = self.groups.get(&a).zip(self.groups.get(&b));
            a != b && both.is_some_and(|(own, others)| own.iter().any(|group| others.binary_search(group).is_ok()))
        };
        left.atoms().iter().any(|&a| right.atoms().iter().any(|&b| self.contradict(a, b) || share_group(a, b)))
    }
}
