//! The values that fixed items have taken on the current branch, and the items that add no value.
//!
//! A propagator on distinct values updates its [`Taken`] in each run, and asks it for the item that owns a value when
//! it explains.

use rustc_hash::FxHashMap;

use super::Item;
use crate::engine::{Atom, Cell, Domains, Lit};
use crate::sets::RangeSet;

pub(super) struct Taken {
    pub items: Box<[Item]>,
    /// By item: only while this is true does its value count. Empty if all count.
    pub picks: Box<[Lit]>,
    /// The values, and the same in the order in which they were taken.
    pub values: RangeSet,
    pub history: Vec<i64>,
    /// By value: the first picked item that took it.
    owners: FxHashMap<i64, usize>,
    /// The items that add no value, each with the value that it repeats unless it is not picked.
    wasted: Vec<(usize, Option<i64>)>,
    /// By item: whether it is an owner or wasted.
    is_listed: Vec<bool>,
    /// Of `history` and `wasted`, on the current branch.
    lengths: [Cell; 2],
}

impl Taken {
    pub fn new(domains: &mut Domains, items: Box<[Item]>, picks: Box<[Lit]>) -> Self {
        let (values, history, owners, wasted) = Default::default();
        let (is_listed, lengths) = (vec![false; items.len()], [0; 2].map(|length| domains.new_cell(length)));
        Self { items, picks, values, history, owners, wasted, is_listed, lengths }
    }

    pub fn wasted_count(&self) -> usize {
        self.wasted.len()
    }

    /// Whether the item may still add a value or repeat one.
    pub fn is_open(&self, domains: &Domains, index: usize) -> bool {
        !self.is_listed[index] && !domains.is_fixed(self.items[index].var)
    }

    /// Forgets what backtracking has undone, and takes in the items that are `due`. A value of `except`
    /// counts as new each time.
    pub fn update(&mut self, domains: &mut Domains, due: &[usize], except: &RangeSet) {
        let lengths = self.lengths.map(|cell| domains.cell(cell) as usize);
        for value in self.history.drain(lengths[0]..) {
            self.values.remove((value, value));
            self.owners.remove(&value).into_iter().for_each(|owner| self.is_listed[owner] = false);
        }
        self.wasted.drain(lengths[1]..).for_each(|(index, _)| self.is_listed[index] = false);
        for &index in due {
            if !self.is_listed[index] {
                self.is_listed[index] = self.list(domains, index, except);
            }
        }
        for (side, length) in [self.history.len(), self.wasted.len()].into_iter().enumerate() {
            if length > lengths[side] {
                domains.set_cell(self.lengths[side], length as i64);
            }
        }
    }

    fn list(&mut self, domains: &Domains, index: usize, except: &RangeSet) -> bool {
        let pick = self.pick(index);
        match self.items[index].value(domains).filter(|&value| !except.contains(value)) {
            _ if domains.is_false(pick) => self.wasted.push((index, None)),
            Some(value) if self.owners.contains_key(&value) => self.wasted.push((index, Some(value))),
            Some(value) if domains.is_true(pick) => {
                self.owners.insert(value, index);
                self.history.push(value);
                self.values.insert((value, value));
            }
            _ => return false,
        }
        true
    }

    fn pick(&self, index: usize) -> Lit {
        self.picks.get(index).copied().unwrap_or(Lit::TRUE)
    }

    pub fn owner(&self, value: i64) -> usize {
        self.owners[&value]
    }

    /// Adds that `owner` is picked and has its value.
    pub fn blame_owner(&self, domains: &Domains, owner: usize, premises: &mut Vec<Atom>) {
        let atoms = domains.value_atoms(self.items[owner].var).into_iter().chain([self.pick(owner).into()]);
        premises.extend(atoms.filter(|&atom| atom != Atom::TRUE));
    }

    /// Adds that the first `count` values are taken.
    pub fn blame_values(&self, domains: &Domains, count: usize, premises: &mut Vec<Atom>) {
        self.history[..count].iter().for_each(|&value| self.blame_owner(domains, self.owner(value), premises));
    }

    /// Adds that the first `count` wasted items are so.
    pub fn blame_waste(&self, domains: &Domains, count: usize, premises: &mut Vec<Atom>) {
        for &(index, value) in &self.wasted[..count] {
            match value {
                Some(value) => {
                    premises.extend(domains.value_atoms(self.items[index].var));
                    self.blame_owner(domains, self.owner(value), premises);
                }
                None => premises.push((!self.pick(index)).into()),
            }
        }
    }
}
