//! Ways to search a set system, for free search to take turns with.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::facts::{Facts, common_size};
use super::{Presolved, Request};
use crate::model::{Branching, Constraint, Model, Set, SetGlobal, Terms, ValueChoice, VariableChoice, index_set};
use crate::sets::RangeSet;

/// The members of each system, with its least and greatest overlap.
fn systems(model: &Model) -> impl Iterator<Item = (&Arc<[Set]>, i64, i64)> {
    model.constraints.iter().filter_map(|constraint| match constraint {
        Constraint::SetSystem { sets, least, most, .. } => Some((sets, *least, *most)),
        _ => None,
    })
}

/// The dual sets of `members`, and the indices that they hold, if they are the better side to search:
/// they are fewer, and each two of them share exactly one member.
pub fn duals_of(model: &Model, members: &[Set]) -> Option<(Arc<[Set]>, RangeSet)> {
    model.constraints.iter().find_map(|constraint| {
        let Constraint::SetGlobal(global) = constraint else { return None };
        let SetGlobal::Inverse { sets, start, duals, .. } = &**global else { return None };
        let is_better = sets[..] == *members && duals.len() < sets.len();
        (is_better && systems(model).any(|system| system == (duals, 1, 1)))
            .then(|| (duals.clone(), index_set(sets, *start)))
    })
}

fn branching(sets: &Arc<[Set]>, variable: VariableChoice) -> Branching {
    Branching { terms: Terms::Sets(sets.clone()), variable, value: ValueChoice::Min }
}

pub fn suggest(presolved: &mut Presolved, request: Request) {
    let strategies = if request.is_free { for_largest_system(&presolved.model) } else { Vec::new() };
    if !strategies.is_empty() {
        presolved.model.to_mut().plan.strategies = strategies;
    }
}

/// There are none unless its sets have one size.
fn for_largest_system(model: &Model) -> Vec<Vec<Branching>> {
    let Some((members, ..)) = systems(model).filter(|system| system.2 > 0).max_by_key(|system| system.0.len()) else {
        return Vec::new();
    };
    if common_size(&Facts::gather(model).of_all(members)).is_none() {
        return Vec::new();
    }
    let is_member: FxHashSet<&Set> = members.iter().collect();
    let mut groups: Vec<_> = systems(model).filter(|system| system.2 == 0).map(|system| system.0).collect();
    groups.retain(|group| group.iter().all(|set| is_member.contains(set)));
    groups.sort_by_cached_key(|group| members.iter().position(|set| Some(set) == group.first()));

    let mut strategies = Vec::new();
    if groups.len() > 1 {
        // Filling a group's sets evenly meets their competition for elements early (Yip, Figure 11.2).
        strategies.push(groups.into_iter().map(|group| branching(group, VariableChoice::FewestRequired)).collect());
    }
    strategies.extend(duals_of(model, members).map(|(duals, _)| vec![branching(&duals, VariableChoice::InputOrder)]));
    strategies.push(vec![branching(members, VariableChoice::InputOrder)]);
    strategies
}
