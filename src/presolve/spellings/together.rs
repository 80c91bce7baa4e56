//! "Any t elements are together at most once", which says that any two sets share fewer than t.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::Rewrite;
use super::tally::{Grid, Tally};
use crate::model::{Constraint, Count, Set, SetId};
use crate::presolve::Presolved;
use crate::presolve::facts::{Facts, SetFacts, length, reach};
use crate::presolve::limits::Limits;
use crate::presolve::systems::System;
use crate::sets::{RangeSet, binomial};

/// The tallies of how many sets of a grid hold all of its elements.
struct Holders {
    stated: IndexMap<Grid, Vec<StatedLimit>, FxBuildHasher>,
    budget: usize,
}

#[derive(Clone, Copy)]
struct StatedLimit {
    constraint: usize,
    limits: Limits,
}

pub fn rewrite(
    presolved: &Presolved,
    tallies: &[&Tally],
    facts: &Facts,
    constants: &[Arc<RangeSet>],
    rewrite: &mut Rewrite,
) {
    let (model, tuning) = (&*presolved.model, presolved.tuning());
    let mut holders = Holders { stated: IndexMap::default(), budget: tuning.subset_steps };
    let mut families: IndexSet<(Vec<SetId>, usize), FxBuildHasher> = IndexSet::default();
    for tally in tallies.iter().filter(|tally| matches!(tally.count, Count::Within(..))) {
        let (Some(grid), limits) = (tally.counted_sets(facts), Limits::of(model, tally.count)) else { continue };
        if grid.sets.len() > 1 && limits.most == 1 {
            families.insert((grid.sets.clone(), grid.elements.len() as usize));
        }
        holders.budget += tuning.subset_steps_per_term * grid.sets.len();
        holders.stated.entry(grid).or_default().push(StatedLimit { constraint: tally.constraint, limits });
    }
    families.sort_by_key(|family| std::cmp::Reverse(family.0.len()));

    for (ids, t) in families.into_iter().take_while(|_| !presolved.context.stop.is_stopped()) {
        let sets: Vec<Set> = ids.iter().copied().map(Set::Var).collect();
        let Some(implied) = holders.implied_by_system(&ids, &facts.of_all(&sets), t) else { continue };
        if !implied.is_empty() && implied.iter().all(|&constraint| !rewrite.is_kept[constraint]) {
            continue;
        }
        let limits = Limits::at_most(t as i64 - 1);
        implied.into_iter().for_each(|constraint| rewrite.is_kept[constraint] = false);
        // All that MiniZinc leaves of a constant member is that no other holds any of its subsets.
        for constant in constants {
            let Some(implied) = holders.implied_by_constant(&ids, constant, t) else { continue };
            implied.into_iter().for_each(|constraint| rewrite.is_kept[constraint] = false);
            let overlap =
                |right| Constraint::Overlap { left: Set::Const(constant.clone()), right, size: limits.into() };
            rewrite.added.extend(sets.iter().cloned().map(overlap));
        }
        rewrite.added.push(match &sets[..] {
            [left, right] => Constraint::Overlap { left: left.clone(), right: right.clone(), size: limits.into() },
            _ => System { sets, limits, is_ordered: false }.into(),
        });
    }
}

impl Holders {
    /// If no `t` elements may be in two of `sets`: the constraints that follow from that.
    fn implied_by_system(&mut self, sets: &[SetId], members: &[SetFacts], t: usize) -> Option<Vec<usize>> {
        let (mut stated_limits, mut available) = (Vec::new(), 0);
        for subset in self.subsets(&reach(members), t, sets.len())? {
            self.budget = self.budget.checked_sub(sets.len())?;
            let is_open = |member: &SetFacts| subset.is_subset(&member.possible) && !subset.is_subset(&member.required);
            let open: Vec<SetId> = sets.iter().zip(members).filter(|own| is_open(own.1)).map(|own| *own.0).collect();
            let sure = members.iter().filter(|member| subset.is_subset(&member.required)).count() as i64;
            let mut own = self.stated_limits(sets, &subset).to_vec();
            let mut most = tightest(&own).min(sure + open.len() as i64);
            if open.len() < sets.len() {
                let among_open = self.stated_limits(&open, &subset);
                most = most.min(tightest(among_open).saturating_add(sure));
                own.extend(among_open.iter().filter(|_| sure == 0));
            }
            if most > 1 && self.exclusions(&open, &subset).is_some() {
                most = sure;
            }
            if most > 1 {
                return None;
            }
            if most == 1 {
                available += 1;
                stated_limits.extend(own);
            }
        }
        let needed = members.iter().map(|member| binomial(member.size.least, t as i64)).fold(0, i64::saturating_add);
        // Sets that need as many subsets as there are take each of them.
        let implied = Limits::new(i64::from(needed >= available), 1);
        Some(stated_limits.iter().filter(|own| implied.is_within(own.limits)).map(|own| own.constraint).collect())
    }

    /// If none of `sets` may hold `t` elements of `constant`: the constraints that say just that.
    fn implied_by_constant(&mut self, sets: &[SetId], constant: &RangeSet, t: usize) -> Option<Vec<usize>> {
        let mut implied = Vec::new();
        for subset in self.subsets(constant, t, 1)? {
            implied.extend(self.exclusions(sets, &subset)?);
        }
        (!implied.is_empty()).then_some(implied)
    }

    /// Constraints that keep `subset` out of each of `sets`, and say no more.
    fn exclusions(&self, sets: &[SetId], subset: &RangeSet) -> Option<Vec<usize>> {
        let excluding = |sets: &[SetId]| {
            let mut stated_limits = self.stated_limits(sets, subset).iter();
            stated_limits.find(|own| own.limits == Limits::exactly(0)).map(|own| own.constraint)
        };
        excluding(sets).map(|constraint| vec![constraint]).or_else(|| sets.chunks(1).map(excluding).collect())
    }

    fn stated_limits(&self, sets: &[SetId], subset: &RangeSet) -> &[StatedLimit] {
        self.stated.get(&Grid { sets: sets.to_vec(), elements: subset.clone() }).map_or(&[], Vec::as_slice)
    }

    /// The subsets of size `t`, unless the budget has less than `cost` for each.
    fn subsets(&mut self, set: &RangeSet, t: usize, cost: usize) -> Option<impl Iterator<Item = RangeSet> + use<>> {
        let count = usize::try_from(binomial(length(set), t as i64)).ok()?;
        count.checked_mul(cost).filter(|&total| total <= self.budget)?;
        self.budget = self.budget.checked_sub(usize::try_from(set.len()).ok()?.saturating_add(cost))?;
        let elements: Vec<i64> = set.iter().collect();
        let spare = elements.len().checked_sub(t)?;
        let indices = std::iter::successors(Some((0..t).collect::<Vec<_>>()), move |indices| {
            let moving = (0..t).rfind(|&i| indices[i] < spare + i)?;
            Some(indices[..moving].iter().copied().chain(indices[moving] + 1..).take(t).collect())
        });
        Some(indices.map(move |indices| indices.into_iter().map(|i| elements[i]).collect()))
    }
}

fn tightest(stated_limits: &[StatedLimit]) -> i64 {
    stated_limits.iter().map(|own| own.limits.most).min().unwrap_or(i64::MAX)
}
