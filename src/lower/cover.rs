//! Sets that must be covered by a union of others.
//!
//! `Lowering::post` sends `subset_of_union` and its open form here. [`Duals`] are found once, before any constraint is
//! posted.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::set_intervals::{MAX_WORDS, for_width};
use super::set_variables::elements_outside;
use super::sum::Sum;
use super::universe::Universe;
use super::{Guard, Lowering};
use crate::engine::{Conflict, IntVar, Lit, Outcome, SetVar};
use crate::model::{Constraint, Model, Set, SetDomain, SetGlobal, SetId, SetRelation};
use crate::propagators::cover::{Cover, CoverCounting, CoverMatching, OpenUnion, Supplier};
use crate::propagators::set::post_kernel;
use crate::sets::Sorting;

/// The sets that list, for some element, the indices of the sets of an array that hold it.
#[derive(Default)]
pub struct Duals<'a>(FxHashMap<SetId, Vec<Dual<'a>>>);

struct Dual<'a> {
    element: i64,
    sets: &'a [Set],
    start: i64,
}

impl<'a> Duals<'a> {
    pub fn find(model: &'a Model) -> Self {
        let mut found = Self::default();
        for constraint in &model.constraints {
            if let Constraint::SetGlobal(global) = constraint
                && let SetGlobal::Inverse { sets, start, duals, dual_start } = &**global
            {
                found.add(duals, *dual_start, sets, *start);
                found.add(sets, *start, duals, *dual_start);
            }
        }
        found
    }

    fn add(&mut self, duals: &[Set], dual_start: i64, sets: &'a [Set], start: i64) {
        for (dual, element) in duals.iter().zip(dual_start..=i64::MAX) {
            if let Set::Var(id) = dual {
                self.0.entry(*id).or_default().push(Dual { element, sets, start });
            }
        }
    }

    /// The elements that are in each of `sets` that `scope` picks.
    fn reserved(&self, scope: &Set, sets: &[Set], start: i64) -> Vec<i64> {
        let duals = if let Set::Var(id) = scope { self.0.get(id) } else { None };
        let channelled = duals.into_iter().flatten().filter(|dual| dual.start == start && dual.sets == sets);
        channelled.map(|dual| dual.element).collect()
    }
}

impl Lowering<'_> {
    pub fn post_subset_of_union(&mut self, set: &Set, sets: &[Set]) -> Outcome {
        let (lined_up, _) = self.post_cover(set, sets, &vec![Lit::TRUE; sets.len()])?;
        let Some(sizes) = self.sizes_for_reasoning(&lined_up)? else { return Ok(()) };
        let weights = std::iter::once(1).chain(std::iter::repeat(-1));
        self.post_at_most_zero(Lit::TRUE, Sum::of(weights.zip(sizes.into_iter().map(Into::into))))
    }

    pub fn post_subset_of_open_union(&mut self, set: &Set, scope: &Set, sets: &[Set], start: i64) -> Outcome {
        let indices = (start..=i64::MAX).take(sets.len());
        let allowed = Set::Const(Arc::new(indices.clone().collect()));
        self.post_set_compare([scope, &allowed], SetRelation::Subset, Guard::HOLDS)?;
        let picks = indices.map(|index| match scope {
            Set::Const(elements) => Lit::constant(elements.contains(index)),
            Set::Var(id) => self.member_lit(*id, index),
        });
        let picks: Vec<Lit> = picks.collect();
        let (lined_up, universe) = self.post_cover(set, &sets[..picks.len()], &picks)?;
        let (covered, members) = (lined_up[0], &lined_up[1..]);
        if covered.word_count() > MAX_WORDS {
            return Ok(());
        }
        let Some(count) = self.count_for_reasoning(scope, members)? else { return Ok(()) };

        let mut suppliers = Vec::new();
        for (&pick, &set) in picks.iter().zip(members).filter(|entry| *entry.0 != Lit::FALSE) {
            suppliers.push(Supplier { pick, set, size: self.size_of(set)? });
        }
        let reserved = self.duals.reserved(scope, sets, start);
        let reserved = reserved.into_iter().filter_map(|element| universe.index_of(element));
        for_width!(covered, {
            let union = OpenUnion::<W> { covered, suppliers: suppliers.into(), reserved: reserved.collect() };
            let counting = CoverCounting::new(self.domains(), union.clone(), count);
            post_kernel(&mut self.engine, counting);
            let matching = CoverMatching::new(self.domains(), union);
            post_kernel(&mut self.engine, matching);
        });
        Ok(())
    }

    /// Posts the reasoning on elements. Returns `set` and then `sets` in one universe, and that universe.
    fn post_cover(&mut self, set: &Set, sets: &[Set], picks: &[Lit]) -> Result<(Vec<SetVar>, Arc<Universe>), Conflict> {
        let terms = || std::iter::once(set).chain(sets);
        let universe = self.sets.common_universe(terms(), None);
        self.cover_overhang(set, sets, picks, &universe)?;
        let lined_up = terms().map(|term| self.set_in(term, &universe)).collect::<Result<Vec<_>, _>>()?;
        let choices = picks.iter().copied().zip(lined_up[1..].iter().copied()).collect();
        self.engine.post(Cover { covered: lined_up[0], choices });
        Ok((lined_up, universe))
    }

    /// The elements of a constant that no variable can hold must come from other constants. There may
    /// be very many, but a clause is needed only where a run of them starts or a constant gives out.
    fn cover_overhang(&mut self, set: &Set, sets: &[Set], picks: &[Lit], universe: &Universe) -> Outcome {
        let outside = elements_outside(set, universe);
        let constants = sets.iter().zip(picks).filter_map(|(set, &pick)| match set {
            Set::Const(elements) if !outside.is_empty() => Some((elements, pick)),
            _ => None,
        });
        let gaps = constants.clone().flat_map(|entry| entry.0.ranges()).filter_map(|range| range.1.checked_add(1));
        let mut critical: Vec<i64> = gaps.filter(|&element| outside.contains(element)).collect();
        critical.extend(outside.ranges().iter().map(|range| range.0));
        critical.order();
        critical.dedup();
        critical.into_iter().try_for_each(|element| {
            self.engine.add_clause(constants.clone().filter(|entry| entry.0.contains(element)).map(|entry| entry.1))
        })
    }

    /// The size of `scope`, if the union should count: when the size of one of its variables matters,
    /// and none of them is confined to subset bounds.
    fn count_for_reasoning(&mut self, scope: &Set, members: &[SetVar]) -> Result<Option<IntVar>, Conflict> {
        let scope_var = if let Set::Var(id) = scope { Some(self.set_var(*id)) } else { None };
        let sets: Vec<SetVar> = members.iter().copied().chain(scope_var).collect();
        let is_sized = |&set: &SetVar| {
            self.sets.domains_of(&[set]).any(|domain| domain != SetDomain::Auto || self.sets.known_size(set).is_some())
        };
        if !sets.iter().any(is_sized) || self.sets.domains_of(&sets).any(|domain| domain == SetDomain::Bounds) {
            return Ok(None);
        }
        match scope {
            Set::Const(indices) => self.constant(indices.len() as i64),
            Set::Var(id) => {
                let set = self.set_var(*id);
                self.size_of(set)
            }
        }
        .map(Some)
    }
}
