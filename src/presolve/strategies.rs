//! Ways to search a set system, for free search to take turns with.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::facts::{Facts, common_size, length, reach};
use super::{Presolved, Request};
use crate::context::PresolveTuning;
use crate::model::{
    Branching, Constraint, Model, Set, SetGlobal, Strategy, Terms, ValueChoice, VariableChoice, index_set,
};
use crate::sets::{RangeSet, binomial};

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
    Branching::new(Terms::Sets(sets.clone()), variable, ValueChoice::Min)
}

pub fn suggest(presolved: &mut Presolved, request: Request) {
    let strategies =
        if request.is_free { for_largest_system(&presolved.model, presolved.tuning()) } else { Vec::new() };
    if !strategies.is_empty() {
        presolved.model.to_mut().plan.strategies = strategies;
    }
}

/// There are none unless its sets have one size.
fn for_largest_system(model: &Model, tuning: &PresolveTuning) -> Vec<Strategy> {
    let Some((members, _, most)) = systems(model).filter(|system| system.2 > 0).max_by_key(|system| system.0.len())
    else {
        return Vec::new();
    };
    let facts = Facts::gather(model).of_all(members);
    let Some(size) = common_size(&facts) else { return Vec::new() };
    let is_member: FxHashSet<&Set> = members.iter().collect();
    let mut groups: Vec<_> = systems(model).filter(|system| system.2 == 0).map(|system| system.0).collect();
    groups.retain(|group| group.iter().all(|set| is_member.contains(set)));
    groups.sort_by_cached_key(|group| members.iter().position(|set| Some(set) == group.first()));

    let by = |sets: &Arc<[Set]>, variable| Strategy::Branchings(vec![branching(sets, variable)]);
    let mut strategies = Vec::new();
    if groups.len() > 1 {
        // Filling a group's sets evenly meets their competition for elements early (Yip, Figure 11.2).
        let evenly = groups.into_iter().map(|group| branching(group, VariableChoice::FewestRequired));
        strategies.push(Strategy::Branchings(evenly.collect()));
    }
    match duals_of(model, members) {
        Some((duals, _)) => strategies.extend([&duals, members].map(|sets| by(sets, VariableChoice::InputOrder))),
        // The second goes element by element.
        None => strategies.extend([VariableChoice::InputOrder, VariableChoice::Smallest].map(|next| by(members, next))),
    }
    let subsets = binomial(length(&reach(&facts)), most.saturating_add(1));
    let is_exact_cover = binomial(size, most.saturating_add(1)).saturating_mul(members.len() as i64) == subsets;
    if is_exact_cover && most < size - 1 && subsets <= tuning.max_covered_subsets {
        strategies.push(Strategy::LeastCovered { sets: members.clone(), size: most as usize + 1 });
    }
    strategies
}
