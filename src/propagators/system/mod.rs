//! Families of sets with limits on every pairwise intersection, over universes of `W` words.
//!
//! Lowering describes a family as a [`System`], and builds on it the pairwise propagator, which checks it, and those
//! that reason on many sets at once.

mod disjoint;
mod element_order;
mod exclusion;
mod leading;
mod neighbours;
mod nested;
mod packing;
mod pairwise;

pub use disjoint::Disjoint;
pub use element_order::ElementOrder;
pub use exclusion::Exclusion;
pub use leading::LeadingElements;
pub use nested::{Filtering, NestedSearch};
pub use pairwise::Pairwise;

use crate::engine::{Domains, Outline, SetVar, Subscriptions};
use crate::sets::Lattice;

/// Hints have room for this many sets, and as many elements.
pub const MAX_SYSTEM_SIZE: usize = 1 << INDEX_BITS;
const INDEX_BITS: usize = 9;

/// Any two of the members, which are distinct variables, share from `least` to `most` elements.
#[derive(Clone)]
pub struct System {
    pub members: Box<[Member]>,
    pub least: usize,
    pub most: usize,
}

/// A set, with bounds on its size that hold at the root.
#[derive(Clone, Copy)]
pub struct Member {
    pub set: SetVar,
    pub min_size: usize,
    pub max_size: usize,
}

impl Member {
    pub fn size(&self) -> Option<usize> {
        (self.min_size == self.max_size).then_some(self.min_size)
    }
}

impl System {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.members.iter().for_each(|member| on.elements(member.set));
    }

    /// Copies the subset bounds side by side, where loops over all members read them fastest.
    #[inline(always)]
    fn load<const W: usize>(&self, domains: &Domains, lattices: &mut Vec<Lattice<W>>) {
        lattices.clear();
        for member in &self.members {
            lattices.push(domains.lattice(member.set));
        }
    }
}

/// A number that changes whenever `lattice` narrows, and is never 0.
#[inline(always)]
fn progress<const W: usize>(lattice: &Lattice<W>) -> i64 {
    lattice.undecided().len() as i64 + 1
}

fn relax_disjointness(domains: &Domains, sets: &[SetVar], outline: &mut Outline) {
    for element in 0..domains.members(sets[0]).len() {
        outline.at_most_one(&sets.iter().map(|&set| domains.members(set)[element]).collect::<Vec<_>>());
    }
}
