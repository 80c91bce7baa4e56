//! Open constraints, and the lifting of filters to length-lex intervals. "The paper" is Dooms et al.,
//! "Length-lex open constraints", 2007.

mod boxes;
mod lifting;
mod methods;
mod random;
mod reading;

use super::parse;
use crate::engine::SetWord;
use crate::lower::{Lowered, lower};
use crate::model::SetDomain;
use crate::sets::Side;

/// A model after propagation at the root. Variables are numbered by kind, in the order of the text.
struct Root(Lowered);

impl Root {
    fn of(text: &str) -> Self {
        Self::unless_failed(text).unwrap_or_else(|| panic!("fails at the root: {text}"))
    }

    fn unless_failed(text: &str) -> Option<Self> {
        lower(&parse(text), SetDomain::Auto).ok().map(Self)
    }

    fn elements(&self, set: usize, select: fn(SetWord) -> u64) -> Vec<i64> {
        let (set, universe) = &self.0.map.sets[set];
        self.0.engine.domains.elements(*set, select).map(|element| universe.list[element]).collect()
    }

    /// For a set of `W` words.
    fn bound<const W: usize>(&self, set: usize, side: Side) -> Vec<i64> {
        let (set, universe) = &self.0.map.sets[set];
        self.0.engine.domains.interval::<W>(*set).bound(side).iter().map(|element| universe.list[element]).collect()
    }

    fn range(&self, int: usize) -> [i64; 2] {
        let (view, domains) = (self.0.map.ints[int], &self.0.engine.domains);
        [view.lb(domains), view.ub(domains)]
    }
}

fn listed<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}
