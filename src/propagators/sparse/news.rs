//! Which of a propagator's items need a look, in time that follows the number of changes.

use rustc_hash::FxHashMap;

use super::Item;
use crate::engine::{Cell, Change, Domains, Lit, Var};

/// Looking up one change takes about as long as looking at this many items.
const ITEMS_PER_CHANGE: usize = 2;

pub(super) struct News {
    bookmark: Cell,
    count: usize,
    /// By positive variable: the items that it belongs to.
    owners: FxHashMap<Var, Vec<usize>>,
}

impl News {
    /// An item also changes with its literal among `lits`, if there are any.
    pub fn new(domains: &mut Domains, items: &[Item], lits: &[Lit]) -> Self {
        let mut owners = FxHashMap::<Var, Vec<usize>>::default();
        let ints = items.iter().map(|item| Var::Int(item.var.positive())).enumerate();
        let lits = lits.iter().map(|lit| Var::Bool(lit.with_sign(lit.is_positive()))).enumerate();
        ints.chain(lits).for_each(|(index, var)| owners.entry(var).or_default().push(index));
        Self { bookmark: domains.new_cell(0), count: items.len(), owners }
    }

    /// Sets `due` to the items that search has chosen, or that may have changed since the last call on
    /// this branch. Some may come twice.
    pub fn read(&self, domains: &mut Domains, due: &mut Vec<usize>) {
        due.clear();
        let chosen = domains.chosen().map(Var::Int);
        let Some(changes) = domains.unread_changes(self.bookmark, self.count / ITEMS_PER_CHANGE + 2) else {
            return due.extend(0..self.count);
        };
        let changed = changes.map(|change| match change {
            Change::Lit(lit) => Var::Bool(lit.with_sign(lit.is_positive())),
            Change::Bound(x) => Var::Int(x.positive()),
        });
        due.extend(changed.chain(chosen).filter_map(|var| self.owners.get(&var)).flatten());
    }
}
