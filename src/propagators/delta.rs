//! Tells a propagator on many items which of them have changed since its last run: its delta.
//!
//! The propagator builds a [`Delta`] from the variables of its items, and calls `read` at the start of each run. That
//! reads the trail, so it takes time in proportion to the number of changes and not of items.

use rustc_hash::FxHashMap;

use crate::engine::{Cell, Change, Domains, Var};

pub struct Delta {
    cursor: Cell,
    count: usize,
    /// With more changes than this on the trail, it is faster to look at all items.
    max_changes: usize,
    /// By positive variable: the items that it belongs to.
    owners: FxHashMap<Var, Vec<usize>>,
    changes: Vec<Change>,
}

fn positive(var: Var) -> Var {
    match var {
        Var::Bool(lit) => Var::Bool(lit.with_sign(lit.is_positive())),
        Var::Int(x) => Var::Int(x.positive()),
        Var::Set(_) => var,
    }
}

impl Delta {
    /// `variables` has each variable of each item, with the item's index. The indices have no gaps.
    pub fn new(domains: &mut Domains, variables: impl IntoIterator<Item = (usize, Var)>) -> Self {
        let (mut owners, mut count) = (FxHashMap::<Var, Vec<usize>>::default(), 0);
        for (index, var) in variables {
            owners.entry(positive(var)).or_default().push(index);
            count = count.max(index + 1);
        }
        let max_changes = count / domains.tuning().items_per_change + 2;
        Self { cursor: domains.new_cell(0), count, max_changes, owners, changes: Vec::new() }
    }

    /// Sets `due` to the items that search has chosen, or that may have changed since the last call on
    /// this branch. Some may come twice.
    pub fn read(&mut self, domains: &mut Domains, due: &mut Vec<usize>) {
        due.clear();
        self.changes.clear();
        let changes = domains.unread_changes(self.cursor, self.max_changes);
        if changes.map(|changes| self.changes.extend(changes)).is_none() {
            return due.extend(0..self.count);
        }
        let changed = self.changes.iter().flat_map(|&change| match change {
            Change::Lit(lit) => {
                [Some(Var::Bool(lit)), Some(domains.owner(lit)).filter(|owner| !matches!(owner, Var::Bool(_)))]
            }
            Change::Bound(x) => [Some(Var::Int(x)), None],
        });
        let variables = changed.flatten().chain(domains.chosen().map(Var::Int));
        due.extend(variables.filter_map(|var| self.owners.get(&positive(var))).flatten());
        due.dedup();
    }
}

/// The indices below `count`, downwards from `start` and round. Search tends to fix the last items last, so a
/// scan for a support that starts at the last one, and then where it last ended, is short.
pub fn downwards_from(start: usize, count: usize) -> impl Iterator<Item = usize> {
    let end = count.min(start.saturating_add(1));
    (0..end).rev().chain((end..count).rev())
}
