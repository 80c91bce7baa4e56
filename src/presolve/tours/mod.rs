//! Restates the length of a sequence as that of a circuit.
//!
//! A model often lists places in the order of their visits, and sums `distance[x[i], x[i + 1]]`. Each such term can be
//! as small as the shortest of all distances, so the sum has next to no bound. This pass gives each place a successor,
//! and sums the distances to those. Then each place must be left, and the relaxation can cut off subtours.

mod legs;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::legs::Leg;
use super::Presolved;
use super::cliques::distinct_pair;
use crate::context::PresolveTuning;
use crate::model::{
    Comparison, Constraint, Control, IndexedModel, Int, IntDomain, IntGlobal, IntId, Model, Predicate, Variable,
};
use crate::sets::RangeSet;

/// A cyclic sequence that visits each node once.
struct Tour {
    /// The model's variables, with a constant before each stretch of them unless they form a cycle.
    stops: Vec<Int>,
    first_node: i64,
    /// By node and next node: the cost of the step, if it can be taken.
    costs: Vec<Vec<Option<i64>>>,
    /// The terms of the sum that those costs stand for.
    terms: BTreeSet<usize>,
    /// The numbers of the equations for indices that served only those terms.
    idle_equations: Vec<usize>,
}

/// The successor of each node, counting from 1, by the stops of their tour.
type Circuits = FxHashMap<Vec<Int>, Arc<[Int]>>;

pub fn restate_sequences(presolved: &mut Presolved) {
    let (tuning, stop) = (*presolved.tuning(), presolved.context.stop.clone());
    let lookups = presolved.model.constraints.iter().filter(|own| matches!(own, Constraint::IntElement { .. }));
    if lookups.count() + 1 < tuning.min_tour_stops {
        return;
    }
    let indexed = IndexedModel::of(&presolved.model);
    let running = indexed.constraints().take_while(|_| !stop.is_stopped());
    let tours: Vec<_> =
        running.filter_map(|(number, sum)| Some((number, Tour::read(&indexed, sum, &tuning)?))).collect();
    drop(indexed);
    let mut circuits = Circuits::default();
    for (number, tour) in tours {
        log::info!("presolve: a sum along a sequence of {} stops becomes the length of a circuit", tour.stops.len());
        tour.restate(presolved.model.to_mut(), number, &mut circuits);
    }
}

impl Tour {
    fn read(indexed: &IndexedModel, sum: &Constraint, tuning: &PresolveTuning) -> Option<Self> {
        let Constraint::Test(Predicate::Linear { weights, terms, .. }, Control::Holds) = sum else { return None };
        (terms.len() + 1 >= tuning.min_tour_stops).then_some(())?;
        // By variable: the leg to the next variable, and one that depends on it alone.
        let (mut links, mut ends) = (BTreeMap::new(), FxHashMap::default());
        for (term, (&weight, &result)) in weights.iter().zip(&**terms).enumerate() {
            if let Some(leg) = Leg::read(indexed, term, weight, result) {
                match leg.coordinates[..] {
                    [(_, from), (_, to)] => links.insert(from, (to, leg)).is_none().then_some(())?,
                    _ => _ = ends.insert(leg.coordinates[0].1, leg),
                }
            }
        }
        let (stretches, is_cycle) = stretches(&links.iter().map(|(&from, link)| (from, link.0)).collect())?;
        let items = stretches.concat();
        (tuning.min_tour_stops..=tuning.max_tour_stops).contains(&items.len()).then_some(())?;
        let places = permuted_values(indexed, &items)?;
        let (stops, first_node) = close(&stretches, is_cycle, &places, tuning)?;

        let mut tour = Self {
            costs: vec![vec![None; stops.len()]; stops.len()],
            stops,
            first_node,
            terms: BTreeSet::new(),
            idle_equations: Vec::new(),
        };
        for place in 0..tour.stops.len() {
            let step = [tour.stops[place], tour.stops[(place + 1) % tour.stops.len()]];
            let leg = match step {
                [Int::Var(from), Int::Var(_)] => Some(&links[&from].1),
                [Int::Var(end), _] | [_, Int::Var(end)] => ends.get(&end),
                _ => None,
            };
            tour.terms.extend(leg.map(|leg| leg.term));
            tour.idle_equations.extend(leg.and_then(|leg| leg.private_equation));
            tour.add_step(indexed.model(), step, leg, &places)?;
        }
        tour.costs.iter().all(|row| row.iter().any(Option::is_some)).then_some(tour)
    }

    /// Notes the costs of a step between two stops. `None` if another step has other costs between the same nodes.
    fn add_step(&mut self, model: &Model, step: [Int; 2], leg: Option<&Leg>, places: &RangeSet) -> Option<()> {
        let [sources, targets] = step.map(|stop| match stop {
            Int::Const(node) => vec![node],
            Int::Var(id) => places.iter().filter(|&node| model.ints[id.index()].contains(node)).collect(),
        });
        for (from, to) in sources.iter().flat_map(|&from| targets.iter().map(move |&to| (from, to))) {
            let value_of = |id| if Int::Var(id) == step[0] { from } else { to };
            let cost = leg.map_or(Ok(Some(0)), |leg| leg.cost(value_of)).ok()?;
            let known = &mut self.costs[(from - self.first_node) as usize][(to - self.first_node) as usize];
            if let Some(cost) = cost.filter(|_| from != to) {
                (*known.get_or_insert(cost) == cost).then_some(())?;
            }
        }
        Some(())
    }

    /// Adds the successors, which follow from the stops.
    fn add_circuit(&self, model: &mut Model) -> Arc<[Int]> {
        let mut successor = |row: &Vec<Option<i64>>| {
            let next = (1..).zip(row).filter(|entry| entry.1.is_some()).map(|entry| entry.0);
            model.new_int(IntDomain::Finite(Arc::new(next.collect())))
        };
        let successors: Arc<[Int]> = self.costs.iter().map(&mut successor).collect();
        let mut from_one = |&stop: &Int| match stop {
            Int::Const(node) => Int::Const(node - self.first_node + 1),
            _ if self.first_node == 1 => stop,
            _ => {
                let node = model.new_int(IntDomain::interval(1, self.stops.len() as i64));
                let (weights, terms, total) = ([1, -1].into(), [stop, node].into(), Int::Const(self.first_node - 1));
                model.require(Predicate::Linear { weights, terms, comparison: Comparison::Eq, total });
                node
            }
        };
        let nodes: Vec<Int> = self.stops.iter().map(&mut from_one).collect();
        for (&index, &result) in nodes.iter().zip(nodes.iter().cycle().skip(1)) {
            model.constraints.push(Constraint::IntElement { index, items: successors.clone(), result });
        }
        let circuit = IntGlobal::Circuit { successors: successors.clone(), start: 1, is_partial: false };
        model.constraints.push(Constraint::IntGlobal(Arc::new(circuit)));
        successors
    }

    /// Puts the costs to the successors in the place of the legs, in the sum with this `number`.
    fn restate(self, model: &mut Model, number: usize, circuits: &mut Circuits) {
        let successors = circuits.entry(self.stops.clone()).or_insert_with(|| self.add_circuit(model));
        // MiniZinc asks for domain consistency on these, which would take a literal for each cell at each stop.
        for &equation in &self.idle_equations {
            model.constraints[equation] = model.constraints[equation].unannotated().clone();
        }
        let mut added = Vec::new();
        for (&index, row) in successors.iter().zip(&self.costs) {
            let result = model.new_int(IntDomain::Finite(Arc::new(row.iter().flatten().copied().collect())));
            let any = row.iter().flatten().next().copied().unwrap_or(0);
            let items = row.iter().map(|cost| Int::Const(cost.unwrap_or(any))).collect();
            model.constraints.push(Constraint::IntElement { index, items, result });
            added.push((1, result));
        }
        if let Constraint::Test(Predicate::Linear { weights, terms, .. }, _) = &mut model.constraints[number] {
            let kept = (0..terms.len()).filter(|term| !self.terms.contains(term));
            let (own_weights, own_terms): (Vec<i64>, Vec<Int>) =
                kept.map(|term| (weights[term], terms[term])).chain(added).unzip();
            (*weights, *terms) = (own_weights.into(), own_terms.into());
        }
    }
}

/// The paths that `next` forms, or else its one cycle, and whether it is that.
fn stretches(next: &BTreeMap<IntId, IntId>) -> Option<(Vec<Vec<IntId>>, bool)> {
    let targets: BTreeSet<IntId> = next.values().copied().collect();
    (targets.len() == next.len()).then_some(())?;
    let from = |first: IntId| {
        std::iter::successors(Some(first), |id| next.get(id).copied().filter(|&id| id != first)).collect::<Vec<_>>()
    };
    let paths: Vec<_> = next.keys().filter(|id| !targets.contains(id)).map(|&first| from(first)).collect();
    if paths.is_empty() {
        let cycle = from(*next.keys().next()?);
        return (cycle.len() == next.len()).then(|| (vec![cycle], true));
    }
    (paths.iter().map(|path| path.len() - 1).sum::<usize>() == next.len()).then_some((paths, false))
}

/// The values of `items`, if the model has them take each once.
fn permuted_values(indexed: &IndexedModel, items: &[IntId]) -> Option<RangeSet> {
    let uses = |id: IntId| indexed.occurrences(Variable::Int(id)).filter_map(|number| indexed.constraint(number));
    let distinct_list = |constraint: &Constraint| match constraint.unannotated() {
        Constraint::IntGlobal(global) => match &**global {
            IntGlobal::AllDifferent { items, except } if except.is_empty() => vec![items.clone()],
            IntGlobal::Inverse { items, duals, .. } => vec![items.clone(), duals.clone()],
            _ => Vec::new(),
        },
        _ => Vec::new(),
    };
    let list = uses(items[0]).flat_map(distinct_list).find(|list| items.iter().all(|&id| list.contains(&Int::Var(id))));
    let differs_from_all = |&id: &IntId| {
        let pairs = uses(id).filter_map(|constraint| match constraint {
            Constraint::Test(predicate, Control::Holds) => distinct_pair(predicate),
            _ => None,
        });
        let others: Vec<Int> = pairs.flatten().collect();
        items.iter().all(|&other| others.contains(&Int::Var(other)))
    };
    (list.is_some() || items.iter().all(differs_from_all)).then_some(())?;

    let constant = |item: &Int| if let Int::Const(value) = *item { Some(value) } else { None };
    let taken: RangeSet = list.iter().flat_map(|list| list.iter()).filter_map(constant).collect();
    let values = items.iter().try_fold(RangeSet::default(), |all, id| match &indexed.model().ints[id.index()] {
        IntDomain::Finite(values) => Some(all.union(values)),
        IntDomain::Unbounded => None,
    });
    Some(values?.difference(&taken)).filter(|values| values.len() == items.len() as u128)
}

/// Joins the stretches by further nodes, which also fill the gaps between `places`. Returns the stops and the least node.
fn close(
    stretches: &[Vec<IntId>],
    is_cycle: bool,
    places: &RangeSet,
    tuning: &PresolveTuning,
) -> Option<(Vec<Int>, i64)> {
    let [least, most] = [places.min()?, places.max()?].map(|end| i32::try_from(end).map(i64::from));
    let (least, most) = (least.ok()?, most.ok()?);
    let gaps = (most - least + 1) as usize - places.len() as usize;
    if is_cycle {
        return (gaps == 0).then(|| (stretches[0].iter().map(|&id| Int::Var(id)).collect(), least));
    }
    let joints = gaps.max(stretches.len());
    (joints <= 1 + places.len() as usize / tuning.min_stops_per_joint).then_some(())?;
    // A depot is usually the node just before the others, and then the nodes need no new numbers.
    let least = if joints > gaps && least > 1 { least - 1 } else { least };
    let spare = (least..).filter(|&node| !places.contains(node)).take(joints).enumerate();
    let stops = spare.flat_map(|(index, node)| {
        [Int::Const(node)].into_iter().chain(stretches.get(index).into_iter().flatten().map(|&id| Int::Var(id)))
    });
    Some((stops.collect(), least))
}
