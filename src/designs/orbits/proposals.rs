//! Draws groups at random, with their actions on the points and the rounds of a system.
//!
//! The known designs mostly have a subgroup that moves nearly all points in orbits of one length. So that length is
//! drawn first, among the divisors of the number of points less a few fixed ones, and long orbits are preferred.

use std::fmt;
use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::system::System;
use super::table::Budget;
use crate::context::GroupTuning;
use crate::groups::{Action, AffineGroup, Lattice, orbit_type, prefer_early};
use crate::sets::Sorting;

pub struct Proposal {
    pub lattice: Rc<Lattice>,
    /// The number of the stabiliser of each orbit, ascending.
    pub point_orbits: Vec<usize>,
    pub round_orbits: Vec<usize>,
}

#[derive(Default)]
pub struct Proposer {
    /// By the fingerprint of the group.
    lattices: FxHashMap<u64, Rc<Lattice>>,
    seen: FxHashSet<u64>,
}

impl Proposer {
    /// `None` if the draw was of no use, or was made before.
    pub fn draw(
        &mut self,
        system: &System,
        tuning: &GroupTuning,
        budget: &mut Budget,
        random: &mut fastrand::Rng,
    ) -> Option<Proposal> {
        let moved = system.points - [0, 0, 1, 1, random.usize(..=system.size)][random.usize(..5)];
        let lengths: Vec<usize> = (2..=moved).rev().filter(|&length| moved.is_multiple_of(length)).collect();
        budget.spend(1000);
        let vectors = prefer_early(&lengths, tuning.long_cycle_percent, random)?;
        let group = AffineGroup::random(vectors, tuning.largest_order, random);
        budget.spend(10 * (vectors * vectors + group.order()));
        let fingerprint = FxBuildHasher.hash_one(group.fingerprint());
        let lattice = self.lattices.entry(fingerprint).or_insert_with(|| {
            let lattice = Lattice::of(group, tuning.subgroups);
            budget.spend(5 * lattice.steps as usize);
            Rc::new(lattice)
        });

        let point_orbits = lattice.random_orbits(system.points, tuning.long_orbit_percent, random);
        let (wanted, most) = (system.rounds.len(), system.most_blocks() * system.size / system.points);
        let round_orbits = match random.u32(..8) {
            _ if wanted == 0 => Vec::new(),
            0 => vec![lattice.subgroups.len() - 1; wanted],
            // More rounds than are wanted may fit the group better.
            1 => lattice.random_orbits(random.usize(wanted..=most.max(wanted)), tuning.long_orbit_percent, random),
            _ => lattice.random_orbits(wanted, tuning.long_orbit_percent, random),
        };
        let [on_points, on_rounds] = [&point_orbits, &round_orbits].map(|orbits| Action::new(lattice, orbits));
        budget.spend(4 * lattice.subgroups.len() + 10 * lattice.group.order() * (system.points + wanted));
        let fixed = |element| (on_points.fixed_points(element), on_rounds.fixed_points(element));
        let mut character: Vec<(usize, usize)> = lattice.group.elements().skip(1).map(fixed).collect();
        character.order();
        // An element that fixes most points gains little, and seldom fixes a design.
        let is_useful = 2 * character.last()?.0 <= system.points;
        let is_new =
            self.seen.insert(FxBuildHasher.hash_one((fingerprint, character, point_orbits.len(), round_orbits.len())));
        (is_useful && is_new).then(|| Proposal { lattice: lattice.clone(), point_orbits, round_orbits })
    }
}

impl fmt::Display for Proposal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lengths = |orbits: &[usize]| orbit_type(orbits.iter().map(|&own| self.lattice.index(own)));
        write!(f, "{}, with orbits {} on the elements", self.lattice.group, lengths(&self.point_orbits))?;
        if self.round_orbits.is_empty() {
            Ok(())
        } else {
            write!(f, " and {} on the rounds", lengths(&self.round_orbits))
        }
    }
}
