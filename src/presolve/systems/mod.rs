//! Gathers limits on the overlaps of pairs into set systems, and finds the order of their members.

mod chains;
mod graph;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use self::chains::Order;
use self::graph::{Clique, Graph};
use super::facts::{Facts, common_size, fill_their_reach, length, reach};
use super::limits::Limits;
use super::{Presolved, retain_constraints};
use crate::context::Context;
use crate::model::{Constraint, Count, Int, Model, Set, Terms};
use crate::sets::{RangeSet, Sorting};

/// A [`Constraint::SetSystem`].
#[derive(Clone)]
pub struct System {
    pub sets: Vec<Set>,
    pub limits: Limits,
    pub is_ordered: bool,
}

impl From<System> for Constraint {
    fn from(System { sets, limits, is_ordered }: System) -> Self {
        Self::SetSystem { sets: sets.into(), least: limits.least, most: limits.most, is_ordered }
    }
}

pub fn gather_systems(presolved: &mut Presolved) {
    let model = &*presolved.model;
    let facts = Facts::gather(model);
    let (mut systems, is_kept) = find_systems(model, &facts, &presolved.context);
    if systems.is_empty() || presolved.context.stop.is_stopped() {
        return;
    }
    let order = Order::gather(model, &facts);
    for system in &mut systems {
        let chain = order.longest_chain(&system.sets);
        if chain.len() == system.sets.len() {
            (system.sets, system.is_ordered) = (chain, true);
        }
    }
    systems.extend(chains_with_a_core(&systems, &facts, &order, presolved.tuning().max_core_size));
    report(&systems);
    let model = presolved.model.to_mut();
    retain_constraints(model, &is_kept);
    model.constraints.extend(systems.into_iter().map(Constraint::from));
}

/// Also says, by constraint, whether it is still needed beside the systems.
fn find_systems(model: &Model, facts: &Facts, context: &Context) -> (Vec<System>, Vec<bool>) {
    let mut graph = Graph::default();
    let (mut given, mut replaceable, mut budget) = (Vec::new(), Vec::new(), context.tuning.presolve.max_expanded_pairs);
    let mut is_kept = vec![true; model.constraints.len()];
    for (index, constraint) in model.constraints.iter().enumerate().take_while(|_| !context.stop.is_stopped()) {
        match constraint {
            Constraint::Overlap { left, right, size } if left != right => {
                let (pair, limits) = ([graph.node(left, facts), graph.node(right, facts)], Limits::of(model, *size));
                graph.limit(&pair, limits);
                if !matches!(size, Count::Equals(Int::Var(_))) {
                    replaceable.push((index, pair, limits));
                }
            }
            Constraint::SetSystem { sets, least, most, is_ordered: false } if sets.len() > 1 && are_distinct(sets) => {
                let Some(rest) = budget.checked_sub(sets.len() * (sets.len() - 1) / 2) else { continue };
                budget = rest;
                let nodes: Vec<_> = sets.iter().map(|set| graph.node(set, facts)).collect();
                let limits = Limits::new(*least, *most);
                graph.limit(&nodes, limits);
                if let [a, b] = nodes[..] {
                    replaceable.push((index, [a, b], limits));
                } else if limits != Limits::ANY {
                    given.push(Clique { nodes, limits });
                    is_kept[index] = false;
                }
            }
            _ => {}
        }
    }

    let as_given: FxHashSet<_> = given.iter().map(|clique| clique.nodes.clone()).collect();
    let cliques = graph.cover(given, context);
    for (index, pair, limits) in replaceable {
        is_kept[index] = !graph.covers(&pair, limits);
    }
    let places: FxHashMap<&Set, usize> = listed_sets(model).zip(0..).fold(FxHashMap::default(), |mut places, entry| {
        places.entry(entry.0).or_insert(entry.1);
        places
    });
    let system = |Clique { nodes, limits }| {
        let mut sets: Vec<Set> = nodes.iter().map(|&node| graph.set(node).clone()).collect();
        if !as_given.contains(&nodes) {
            let number = |set: &Set| if let Set::Var(id) = set { Some(*id) } else { None };
            if sets.iter().all(|set| places.contains_key(set)) {
                sets.order_by_key(|set| places[set]);
            } else {
                sets.order_by_key(number);
            }
        }
        System { sets, limits, is_ordered: false }
    };
    (cliques.into_iter().map(system).collect(), is_kept)
}

pub fn are_distinct(sets: &[Set]) -> bool {
    sets.iter().collect::<FxHashSet<_>>().len() == sets.len()
}

/// The sets in the arrays that are shown or searched: all that is left of the modeller's own arrays.
pub fn listed_sets(model: &Model) -> impl Iterator<Item = &Set> {
    let searched = model.plan.branchings.iter().map(|branching| &branching.terms);
    let arrays = model.outputs.iter().map(|output| &output.terms).chain(searched);
    arrays.flat_map(|terms| if let Terms::Sets(sets) = terms { &sets[..] } else { &[] })
}

/// Chains within unordered systems whose members all hold as many elements as any two may share.
/// They are disjoint in the rest, so Rule 1 applies to them.
fn chains_with_a_core(systems: &[System], facts: &Facts, order: &Order, max_core: usize) -> Vec<System> {
    let leaders: FxHashMap<&Set, i64> = systems.iter().filter_map(|system| leader(system, facts)).collect();
    let held = |set: &Set| facts.of(set).required.union(&leaders.get(set).copied().into_iter().collect());
    let mut chains: IndexMap<Vec<Set>, Limits, FxBuildHasher> = IndexMap::default();
    for system in systems.iter().filter(|system| !system.is_ordered && system.limits.most > 0) {
        let mut holders: IndexMap<i64, Vec<Set>, FxBuildHasher> = IndexMap::default();
        for set in &system.sets {
            held(set).iter().take(max_core).for_each(|element| holders.entry(element).or_default().push(set.clone()));
        }
        for chain in holders.values().filter(|sets| sets.len() > 2).map(|sets| order.longest_chain(sets)) {
            let core = chain.iter().map(held).reduce(|core: RangeSet, next| core.intersection(&next));
            let members = facts.of_all(&chain);
            let is_open = common_size(&members).is_some() && members.iter().any(|member| member.value().is_none());
            if chain.len() > 2 && is_open && core.is_some_and(|core| length(&core) == system.limits.most) {
                chains.insert(chain, system.limits);
            }
        }
    }
    for system in systems.iter().filter(|system| system.is_ordered) {
        if chains.get(&system.sets).is_some_and(|&limits| system.limits.is_within(limits)) {
            chains.shift_remove(&system.sets);
        }
    }
    chains.into_iter().map(|(sets, limits)| System { sets, limits, is_ordered: true }).collect()
}

/// The first set of an ordered partition into equal parts, and the least element, which it holds.
fn leader<'a>(system: &'a System, facts: &Facts) -> Option<(&'a Set, i64)> {
    let members = (system.is_ordered && system.limits.most == 0).then(|| facts.of_all(&system.sets))?;
    common_size(&members).filter(|_| fill_their_reach(&members))?;
    Some((&system.sets[0], reach(&members).min()?))
}

fn report(systems: &[System]) {
    let mut kinds: IndexMap<_, usize, FxBuildHasher> = IndexMap::default();
    for system in systems {
        *kinds.entry((system.sets.len(), system.limits, system.is_ordered)).or_default() += 1;
    }
    for ((size, limits, is_ordered), count) in kinds {
        let (order, plural) = (if is_ordered { "ordered " } else { "" }, if count == 1 { "" } else { "s" });
        log::info!("presolve: found {count} {order}system{plural} of {size} sets, any two sharing {limits}");
    }
}
