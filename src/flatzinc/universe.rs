//! Finds workable universes for set variables that were declared without one.
//!
//! The builder calls `confine` when all constraints are read, as those are what bounds such a set.

use std::collections::VecDeque;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::diagnostic::{Place, Quoted, Result};
use super::limits::{LARGEST_UNIVERSE, LARGEST_UNIVERSE_IN_GLOBALS, MOST_ELEMENTS_IN_GLOBALS};
use crate::model::{Constraint, Control, Model, Predicate, Set, SetId, SetOperator, SetRelation};
use crate::sets::RangeSet;

/// Whether it is too large to go through element by element.
pub fn is_oversized(universe: &RangeSet) -> bool {
    universe.len() > LARGEST_UNIVERSE_IN_GLOBALS
}

/// Shrinks oversized universes to what the constraints allow. No solution is lost. Fails if they stay
/// too large, at the place and name that `origins` has for the variable.
pub fn confine(model: &mut Model, origins: &[(Place, &[u8])]) -> Result<()> {
    let sizes = || model.sets.iter().map(|set| set.universe.len());
    if sizes().all(|size| size <= LARGEST_UNIVERSE_IN_GLOBALS) && sizes().sum::<u128>() <= MOST_ELEMENTS_IN_GLOBALS {
        return Ok(());
    }
    narrow(model, LARGEST_UNIVERSE);
    narrow(model, LARGEST_UNIVERSE_IN_GLOBALS);
    let mut in_globals = 0;
    for ((set, is_in_global), &(place, name)) in model.sets.iter().zip(model.sets_in_globals()).zip(origins) {
        let (size, name) = (set.universe.len(), Quoted(name));
        in_globals += if is_in_global { size } else { 0 };
        let complaint = if is_in_global && size > LARGEST_UNIVERSE_IN_GLOBALS {
            format!("has more than {LARGEST_UNIVERSE_IN_GLOBALS} elements, the limit in a global constraint")
        } else if size > LARGEST_UNIVERSE {
            format!("has more than {LARGEST_UNIVERSE} elements")
        } else if in_globals > MOST_ELEMENTS_IN_GLOBALS {
            format!("takes the sets in global constraints past {MOST_ELEMENTS_IN_GLOBALS} elements in all")
        } else {
            continue;
        };
        return Err(
            place.says(format!("the universe of {name} {complaint}; declare a smaller one, as in `var set of 1..100`"))
        );
    }
    Ok(())
}

/// Each of `targets` is a subset of the union of `sources`.
struct Cover {
    sources: Arc<[Set]>,
    targets: Vec<SetId>,
}

/// Shrinks the universes of more than `limit` elements.
///
/// A cover is applied once at the start and once more when the last of its oversized sources has
/// shrunk, so the order of the constraints does not matter and the work stays near-linear.
fn narrow(model: &mut Model, limit: u128) {
    let mut oversized: Vec<bool> = model.sets.iter().map(|set| set.universe.len() > limit).collect();
    let covers = covers(&model.constraints, &oversized);
    let mut waiting_for = vec![0usize; covers.len()];
    let mut watchers = vec![Vec::new(); model.sets.len()];
    for (index, cover) in covers.iter().enumerate() {
        for source in cover.sources.iter().filter_map(|source| oversized_variable(source, &oversized)) {
            waiting_for[index] += 1;
            watchers[source.index()].push(index);
        }
    }
    let mut queue: VecDeque<usize> = (0..covers.len()).collect();
    while let Some(index) = queue.pop_front() {
        let ranges = covers[index].sources.iter().flat_map(|source| match source {
            Set::Const(elements) => elements.ranges(),
            Set::Var(id) => model.sets[id.index()].universe.ranges(),
        });
        let union = RangeSet::from_ranges(ranges.copied());
        for target in covers[index].targets.iter().map(|id| id.index()) {
            let universe = &mut model.sets[target].universe;
            *universe = Arc::new(universe.intersection(&union));
            if oversized[target] && universe.len() <= limit {
                oversized[target] = false;
                for &watcher in &watchers[target] {
                    waiting_for[watcher] -= 1;
                    if waiting_for[watcher] == 0 {
                        queue.push_back(watcher);
                    }
                }
            }
        }
    }
}

fn oversized_variable(set: &Set, oversized: &[bool]) -> Option<SetId> {
    match set {
        Set::Var(id) if oversized[id.index()] => Some(*id),
        _ => None,
    }
}

fn covers(constraints: &[Constraint], oversized: &[bool]) -> Vec<Cover> {
    // By the address of the sources, so that element constraints on one array share a cover.
    let mut covers: IndexMap<*const Set, Cover, FxBuildHasher> = IndexMap::default();
    let mut cover = |target: &Set, sources: Arc<[Set]>| {
        if let Some(target) = oversized_variable(target, oversized) {
            covers.entry(sources.as_ptr()).or_insert(Cover { sources, targets: Vec::new() }).targets.push(target);
        }
    };
    for constraint in constraints {
        let constraint = if let Constraint::Diagram(_, inner) = constraint { inner } else { constraint };
        let inclusions: &[(&Set, &[&Set])] = match constraint {
            Constraint::SetElement { items, result, .. } => {
                cover(result, items.clone());
                continue;
            }
            Constraint::SetGlobal(global) => {
                global.for_each_cover(&mut cover);
                continue;
            }
            Constraint::Test(Predicate::SetCompare(left, relation, right), Control::Holds) => match relation {
                SetRelation::Subset => &[(left, &[right])],
                SetRelation::Eq => &[(left, &[right]), (right, &[left])],
                _ => continue,
            },
            Constraint::SetOperation { operator, left, right, result } => match operator {
                SetOperator::Union => &[(result, &[left, right]), (left, &[result]), (right, &[result])],
                SetOperator::Intersection => &[(result, &[left]), (result, &[right])],
                SetOperator::Difference => &[(result, &[left]), (left, &[right, result])],
                SetOperator::SymmetricDifference => {
                    &[(result, &[left, right]), (left, &[right, result]), (right, &[left, result])]
                }
            },
            _ => continue,
        };
        for (target, sources) in inclusions {
            cover(target, sources.iter().copied().cloned().collect());
        }
    }
    covers.into_values().collect()
}
