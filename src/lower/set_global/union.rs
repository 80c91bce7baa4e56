//! Unions, intersections and partitions of arrays of sets. The clauses are consistent on subset bounds.
//!
//! `post_set_global` sends `array_union`, `array_intersect` and `partition_set` here.

use std::iter::repeat_n;
use std::sync::Arc;

use crate::engine::{Lit, Outcome};
use crate::lower::sum::Sum;
use crate::lower::{Guard, Lowering};
use crate::model::{Comparison, Set, SetRelation};
use crate::sets::{RangeSet, Sorting};

impl Lowering<'_> {
    pub(super) fn post_array_union(&mut self, sets: &[Set], result: &Set) -> Outcome {
        self.post_union_clauses(sets, result)?;
        for set in sets {
            self.compare_total_sizes([set], Comparison::Le, [result])?;
        }
        self.compare_total_sizes([result], Comparison::Le, sets).map(drop)
    }

    /// The library posts the disjointness as a set system too, so any exact form will do for it here.
    pub(super) fn post_partition(&mut self, sets: &[Set], whole: &Set) -> Outcome {
        self.post_union_clauses(sets, whole)?;
        if self.compare_total_sizes(sets, Comparison::Eq, [whole])? {
            return Ok(());
        }
        let fixed = union_of_constants(sets);
        self.require(constants(sets).map(RangeSet::len).sum::<u128>() == fixed.len())?;
        self.memberships_by_element(sets).chunk_by(|a, b| a.0 == b.0).try_for_each(|takers| {
            let room = i128::from(!fixed.contains(takers[0].0));
            self.post_at_most_zero(Lit::TRUE, Sum::of(takers.iter().map(|taker| (1, taker.1.into()))).plus(-room))
        })
    }

    fn post_union_clauses(&mut self, sets: &[Set], result: &Set) -> Outcome {
        let (fixed, memberships) = (union_of_constants(sets), self.memberships_by_element(sets));
        self.confine_set(result, &fixed.union(&memberships.iter().map(|entry| entry.0).collect()))?;
        self.require(fixed.is_subset(&self.declared_elements(result)))?;
        if let Set::Var(id) = result {
            for element in fixed.iter() {
                let is_member = self.member_lit(*id, element);
                self.clause([is_member])?;
            }
        }
        for takers in memberships.chunk_by(|a, b| a.0 == b.0).filter(|takers| !fixed.contains(takers[0].0)) {
            let lits: Vec<Lit> = takers.iter().map(|taker| taker.1).collect();
            let is_member = self.lit_of_element(result, takers[0].0);
            self.post_any(&lits, Guard { holds: is_member, fails: !is_member })?;
        }
        Ok(())
    }

    /// Each possible element of each variable among `sets`, ascending, with its literal.
    fn memberships_by_element(&mut self, sets: &[Set]) -> Vec<(i64, Lit)> {
        let mut memberships = Vec::new();
        for set in sets.iter().filter(|set| set.variable().is_some()) {
            let elements = self.declared_elements(set);
            memberships.extend(elements.iter().map(|element| (element, self.lit_of_element(set, element))));
        }
        memberships.order_by_key(|entry| entry.0);
        memberships
    }

    pub(super) fn post_array_intersection(&mut self, sets: &[Set], result: &Set) -> Outcome {
        let declared: Vec<Arc<RangeSet>> = sets.iter().map(|set| self.declared_elements(set)).collect();
        let Some(common) = declared.iter().cloned().reduce(|a, b| Arc::new(a.intersection(&b))) else {
            return self.require(false);
        };
        if sets.iter().all(|set| set.variable().is_none()) {
            return self.post_set_compare([result, &Set::Const(common)], SetRelation::Eq, Guard::HOLDS);
        }
        self.confine_set(result, &common)?;
        for element in common.iter() {
            let absences: Vec<Lit> = sets.iter().map(|set| !self.lit_of_element(set, element)).collect();
            let is_member = self.lit_of_element(result, element);
            self.post_any(&absences, Guard { holds: !is_member, fails: is_member })?;
        }
        for set in sets {
            self.compare_total_sizes([result], Comparison::Le, [set])?;
        }
        // An element outside the result is missing from at least one set.
        let all = Set::Const(Arc::new(RangeSet::from_ranges(declared.iter().flat_map(|set| set.ranges()).copied())));
        self.compare_total_sizes(sets, Comparison::Le, repeat_n(&all, sets.len() - 1).chain([result])).map(drop)
    }
}

fn constants(sets: &[Set]) -> impl Iterator<Item = &RangeSet> {
    sets.iter().filter_map(|set| if let Set::Const(elements) = set { Some(&**elements) } else { None })
}

fn union_of_constants(sets: &[Set]) -> RangeSet {
    RangeSet::from_ranges(constants(sets).flat_map(RangeSet::ranges).copied())
}
