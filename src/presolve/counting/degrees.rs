//! The limits on the degrees of a system's elements that other constraints already enforce.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::context::Context;
use crate::model::{Model, Set, SetId};
use crate::presolve::facts::{Facts, fill_their_reach, reach};
use crate::presolve::limits::Limits;
use crate::presolve::spellings::{Degree, stated_degrees};
use crate::presolve::systems::System;

pub struct KnownDegrees<'a> {
    facts: &'a Facts,
    /// By first member: the systems of disjoint sets.
    disjoint: FxHashMap<&'a Set, Vec<&'a [Set]>>,
    /// By the sets that they are about.
    stated: FxHashMap<Vec<SetId>, Vec<(i64, Limits)>>,
}

impl<'a> KnownDegrees<'a> {
    pub fn gather(model: &Model, systems: &'a [System], facts: &'a Facts, context: &Context) -> Self {
        let mut known = Self { facts, disjoint: FxHashMap::default(), stated: FxHashMap::default() };
        for system in systems.iter().filter(|system| system.limits.most == 0) {
            known.disjoint.entry(&system.sets[0]).or_default().push(&system.sets);
        }
        for Degree { sets, element, limits } in stated_degrees(model, facts, context) {
            known.stated.entry(sets).or_default().push((element, limits));
        }
        known
    }

    /// For each of `elements`, which ascend: how many of `sets`, which are distinct, hold it.
    pub fn of(&self, sets: &[Set], elements: &[i64]) -> Vec<Limits> {
        let mut degrees = vec![Limits::exactly(0); elements.len()];
        for group in self.split_into_disjoint_groups(sets) {
            let members = self.facts.of_all(group);
            let (possible, is_partition) = (reach(&members), fill_their_reach(&members));
            for (degree, &element) in degrees.iter_mut().zip(elements).filter(|entry| possible.contains(*entry.1)) {
                degree.least += i64::from(is_partition || members.iter().any(|own| own.required.contains(element)));
                degree.most += 1;
            }
        }

        let mut variables: Vec<SetId> =
            sets.iter().filter_map(|set| if let Set::Var(id) = set { Some(*id) } else { None }).collect();
        variables.sort_unstable();
        for &(element, Limits { least, most }) in self.stated.get(&variables).into_iter().flatten() {
            let Ok(index) = elements.binary_search(&element) else { continue };
            let constants = sets.iter().filter(|set| matches!(set, Set::Const(own) if own.contains(element))).count();
            let [least, most] = [least, most].map(|limit| limit.saturating_add(constants as i64));
            degrees[index] = degrees[index].meet(Limits::new(least, most));
        }
        degrees
    }

    fn split_into_disjoint_groups<'s>(&'s self, sets: &'s [Set]) -> Vec<&'s [Set]> {
        let mut left: FxHashSet<&Set> = sets.iter().collect();
        let mut groups = Vec::new();
        for &group in sets.iter().filter_map(|set| self.disjoint.get(set)).flatten() {
            if group.iter().all(|set| left.contains(set)) {
                group.iter().for_each(|set| _ = left.remove(set));
                groups.push(group);
            }
        }
        groups.extend(sets.chunks(1).filter(|alone| left.contains(&alone[0])));
        groups
    }
}
