//! Finite groups, for breaking symmetry and for searching under one. This layer knows nothing of models.
//!
//! A [`Group`] is the stabiliser chain of some permutations, which lexleader constraints search.
//!
//! An [`AffineGroup`] is drawn at random from one broad family. Its [`Lattice`] lists its subgroups, and each choice of
//! some of those gives an [`Action`] on points, with one orbit for each. A [`Sampler`] draws subgroups of a group that
//! is given by permutations.

mod action;
mod affine;
mod chain;
mod lattice;
mod permutation;
mod sampler;

pub use self::action::{Action, orbit_type};
pub use self::affine::{AffineGroup, Element};
pub use self::chain::{Group, Transversal};
pub use self::lattice::{Lattice, Subgroup};
pub use self::permutation::{Permutation, cycles};
pub use self::sampler::Sampler;

/// One of `items`, which are in order of preference: each is taken with `percent` chance if those before it are not.
pub fn prefer_early<T: Copy>(items: &[T], percent: u32, random: &mut fastrand::Rng) -> Option<T> {
    items.iter().find(|_| random.u32(..100) < percent).or(items.first()).copied()
}
