//! Restates sums of memberships as sizes, overlaps and systems of sets.

mod indicators;
mod tally;
mod together;

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use self::indicators::Indicators;
use self::tally::{Grid, Tally, find_tallies};
use super::Presolved;
use super::facts::{Facts, length};
use super::limits::Limits;
use super::systems::listed_sets;
use crate::context::Context;
use crate::model::{Constraint, Count, Int, IntDomain, Model, Set, SetId};
use crate::sets::RangeSet;

type Constants = IndexSet<Arc<RangeSet>, FxBuildHasher>;

/// A change to the constraints that keeps the solutions.
struct Rewrite {
    is_kept: Vec<bool>,
    added: Vec<Constraint>,
}

/// A stated limit on how many of `sets`, which ascend, hold `element`.
pub struct Degree {
    pub sets: Vec<SetId>,
    pub element: i64,
    pub limits: Limits,
}

pub fn rewrite_membership_sums(presolved: &mut Presolved) {
    let indicators = Indicators::find(&presolved.model, &presolved.context);
    if indicators.is_empty() {
        return;
    }
    let tallies = find_tallies(&presolved.model, &indicators);
    let constant = |set: &Set| if let Set::Const(elements) = set { Some(elements.clone()) } else { None };
    let constants: Constants = listed_sets(&presolved.model).filter_map(constant).collect();
    let mut rewrite = Rewrite { is_kept: vec![true; presolved.model.constraints.len()], added: Vec::new() };

    let facts = Facts::gather(&presolved.model);
    let stop = presolved.context.stop.clone();
    for tally in tallies.iter().take_while(|_| !stop.is_stopped()) {
        let Some(grid) = tally.counted_elements(&facts) else { continue };
        if let Some(constraint) = restate(presolved, &grid, tally.count, &facts, &constants) {
            presolved.model.to_mut().constraints.push(constraint);
            rewrite.is_kept[tally.constraint] = false;
        }
    }
    // The sizes that were just found may show that a limit is tight.
    let facts = Facts::gather(&presolved.model);
    let rest: Vec<&Tally> = tallies.iter().filter(|tally| rewrite.is_kept[tally.constraint]).collect();
    together::rewrite(presolved, &rest, &facts, &Vec::from_iter(constants), &mut rewrite);

    let Rewrite { is_kept, added } = rewrite;
    let count = is_kept.iter().filter(|&&is_kept| !is_kept).count();
    if count + added.len() > 0 {
        log::info!("presolve: restated {count} sums and clauses of memberships");
        presolved.model.to_mut().constraints.extend(added);
        indicators.remove_restated(presolved, &is_kept);
    }
}

/// The size or overlap that a count of the grid's elements amounts to.
fn restate(
    presolved: &mut Presolved,
    grid: &Grid,
    count: Count,
    facts: &Facts,
    constants: &Constants,
) -> Option<Constraint> {
    let possible = |id| facts.of(&Set::Var(id)).possible;
    match grid.sets[..] {
        [id] if possible(id).is_subset(&grid.elements) => {
            let limits = Limits::of(&presolved.model, count).meet(Limits::at_most(length(&grid.elements)));
            let size = match count {
                Count::Equals(size) => size,
                Count::Within(..) if limits.is_empty() => return None,
                Count::Within(..) => limits.exact().map_or_else(
                    || presolved.model.to_mut().new_int(IntDomain::interval(limits.least, limits.most)),
                    Int::Const,
                ),
            };
            Some(Constraint::Cardinality { set: Set::Var(id), size })
        }
        // Only a constant of the modeller's own can join a system. Other partial sums are best left as they are.
        [id] => constants.get(&grid.elements).map(|constant| Constraint::Overlap {
            left: Set::Const(constant.clone()),
            right: Set::Var(id),
            size: count,
        }),
        [a, b] if possible(a).intersection(&possible(b)).is_subset(&grid.elements) => {
            Some(Constraint::Overlap { left: Set::Var(a), right: Set::Var(b), size: count })
        }
        _ => None,
    }
}

pub fn stated_degrees(model: &Model, facts: &Facts, context: &Context) -> Vec<Degree> {
    let degree = |tally: Tally| {
        let Grid { sets, elements } = tally.counted_sets(facts).filter(|grid| grid.elements.len() == 1)?;
        Some(Degree { sets, element: elements.min()?, limits: Limits::of(model, tally.count) })
    };
    find_tallies(model, &Indicators::find(model, context)).into_iter().filter_map(degree).collect()
}
