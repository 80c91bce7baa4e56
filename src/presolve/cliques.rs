//! Gathers pairwise constraints into global ones: `!=` into `all_different`, and clauses of two
//! literals into at-most-one.

use std::hash::Hash;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Presolved, retain_constraints};
use crate::context::Context;
use crate::model::{Bool, Comparison, Constraint, Control, Int, IntGlobal, Predicate};

pub fn distinct_pair(predicate: &Predicate) -> Option<[Int; 2]> {
    match predicate {
        Predicate::Compare(a, Comparison::Ne, b) => Some([*a, *b]),
        Predicate::Linear { weights, terms, comparison: Comparison::Ne, total: Int::Const(0) } => {
            <[Int; 2]>::try_from(&terms[..]).ok().filter(|_| matches!(weights[..], [1, -1] | [-1, 1]))
        }
        _ => None,
    }
}

/// Two Booleans, each with a value, that do not both have those values.
fn exclusive_pair(predicate: &Predicate) -> Option<[(Bool, bool); 2]> {
    let Predicate::Clause { positive, negative } = predicate else { return None };
    let mut literals = positive.iter().map(|&term| (term, false)).chain(negative.iter().map(|&term| (term, true)));
    Some([literals.next()?, literals.next()?]).filter(|_| literals.next().is_none())
}

pub fn gather_cliques(presolved: &mut Presolved) {
    let (constraints, context, tuning) = (&presolved.model.constraints, &presolved.context, presolved.tuning());
    let mut is_kept = vec![true; constraints.len()];
    let distinct = cover(constraints, distinct_pair, tuning.min_all_different_clique, &mut is_kept, context);
    let exclusive = cover(constraints, exclusive_pair, tuning.min_at_most_one_clique, &mut is_kept, context);
    if distinct.is_empty() && exclusive.is_empty() {
        return;
    }
    log::info!("presolve: found {} all-different and {} at-most-one cliques", distinct.len(), exclusive.len());
    let model = presolved.model.to_mut();
    retain_constraints(model, &is_kept);
    for items in distinct {
        let global = IntGlobal::AllDifferent { items: items.into(), except: Arc::default() };
        model.constraints.push(Constraint::IntGlobal(Arc::new(global)));
    }
    for clique in exclusive {
        model.require(Predicate::BoolLinear {
            weights: clique.iter().map(|member| if member.1 { 1 } else { -1 }).collect(),
            terms: clique.iter().map(|member| member.0).collect(),
            comparison: Comparison::Le,
            total: Int::Const(1 - clique.iter().filter(|member| !member.1).count() as i64),
        });
    }
}

/// Greedily finds cliques of at least `least` vertices, and unmarks the constraints that they replace.
fn cover<V: Copy + Eq + Hash>(
    constraints: &[Constraint],
    edge_of: fn(&Predicate) -> Option<[V; 2]>,
    least: usize,
    is_kept: &mut [bool],
    context: &Context,
) -> Vec<Vec<V>> {
    let mut vertices: IndexSet<V, FxBuildHasher> = IndexSet::default();
    let mut edges = Vec::new();
    for (index, constraint) in constraints.iter().enumerate().take_while(|_| !context.stop.is_stopped()) {
        if let Constraint::Test(predicate, Control::Holds) = constraint
            && let Some(ends) = edge_of(predicate).filter(|ends| ends[0] != ends[1])
        {
            edges.push((ends.map(|end| vertices.insert_full(end).0 as u32), index));
        }
    }
    let key = |a: u32, b: u32| (a.min(b), a.max(b));
    let mut neighbours = vec![Vec::new(); vertices.len()];
    let mut constraint_of = FxHashMap::default();
    let running = || edges.iter().take_while(|_| !context.stop.is_stopped());
    for &([a, b], index) in running() {
        if constraint_of.insert(key(a, b), index).is_none() {
            neighbours[a as usize].push(b);
            neighbours[b as usize].push(a);
        }
    }
    let (mut cliques, mut steps) = (Vec::new(), context.tuning.presolve.clique_steps_per_edge * edges.len());
    for &([a, b], index) in running() {
        let fewer = [a, b].map(|end| &neighbours[end as usize]).into_iter().min_by_key(|list| list.len());
        let Some(candidates) = fewer.filter(|list| is_kept[index] && list.len() + 1 >= least && steps > 0) else {
            continue;
        };
        let mut clique = vec![a, b];
        for &candidate in candidates {
            let joined =
                clique.iter().take_while(|&&member| constraint_of.contains_key(&key(member, candidate))).count();
            steps = steps.saturating_sub(joined + 1);
            clique.extend((joined == clique.len()).then_some(candidate));
        }
        let pairs = || (0..clique.len()).flat_map(|i| clique[..i].iter().map(move |&other| (i, other)));
        let replaced: Vec<usize> = pairs().map(|(i, other)| constraint_of[&key(clique[i], other)]).collect();
        // A clique that mostly repeats earlier ones would only make the model larger.
        if clique.len() >= least && replaced.iter().filter(|&&index| is_kept[index]).count() >= clique.len() {
            replaced.into_iter().for_each(|index| is_kept[index] = false);
            cliques.push(clique.into_iter().map(|vertex| vertices[vertex as usize]).collect());
        }
    }
    cliques
}
