//! The symmetries of a model, less the orders that the modeller broke them with.

use rustc_hash::FxHashSet;

use super::drawing::{Draft, Drawing, Role, Term, values_of};
use super::generators::{Generator, find_generators};
use super::graph::Vertex;
use super::orders::{Implications, Order, as_set, chains};
use super::ranking::Ranking;
use crate::context::Context;
use crate::model::{Model, Variable};
use crate::presolve::Request;
use crate::sets::Forest;

pub struct Symmetries {
    pub ranking: Ranking,
    /// By rank, which is also the vertex.
    pub variables: Vec<Variable>,
    pub drawing: Drawing,
    pub generators: Vec<Generator>,
    /// Each follows from keeping the least solution under the generators' group.
    pub orders: Vec<Order>,
}

pub fn detect(model: &Model, implications: &Implications, request: Request, context: &Context) -> Option<Symmetries> {
    let tuning = &context.tuning.presolve;
    if model.constraints.len() > tuning.max_symmetry_edges / 2 {
        return None;
    }
    let mut ranking = Ranking::of(model, request);
    let mut orders = implications.orders(&ranking);
    if request.is_free && turn_descending_sets(&mut ranking, &orders) {
        orders = implications.orders(&ranking);
    }
    let variables = ranking.variables();
    for attempt in 1.. {
        let drawing = draw(model, implications, &variables, &orders, context)?;
        let (base, levels) = base(model, &variables, &drawing);
        let generators = find_generators(&drawing.graph, &base, context);
        (!context.stop.is_stopped()).then_some(())?;
        let count = orders.len();
        retain_implied(&mut orders, &generators, &levels);
        if generators.is_empty() && count == 0 {
            break;
        } else if orders.len() == count {
            orders.iter().for_each(|order| ranking.set_direction(order.second, order.descends));
            orders.iter().for_each(|order| ranking.set_direction(order.first, order.descends));
            return Some(Symmetries { ranking, variables, drawing, generators, orders });
        } else if generators.is_empty() {
            // Orders seldom make a symmetry.
            break;
        } else if attempt == tuning.max_symmetry_attempts {
            orders.clear();
        }
    }
    None
}

/// Free search can start a descending chain of sets at its least end, where the order prunes most.
fn turn_descending_sets(ranking: &mut Ranking, orders: &[Order]) -> bool {
    let variables = ranking.variables();
    let orders = || orders.iter().filter(|order| matches!(variables[order.first], Variable::Set(_)));
    let is_turned = 2 * orders().filter(|order| order.descends).count() > orders().count();
    if is_turned {
        let mut ranks: Vec<usize> = orders().flat_map(|order| [order.first, order.second]).collect();
        ranks.sort_unstable();
        ranks.dedup();
        ranking.reverse(&ranks);
    }
    is_turned
}

fn draw(
    model: &Model,
    implications: &Implications,
    variables: &[Variable],
    orders: &[Order],
    context: &Context,
) -> Option<Drawing> {
    let mut draft = Draft::new(model, variables, &context.tuning.presolve);
    let left_out: FxHashSet<usize> = orders.iter().map(|order| order.constraint).collect();
    for (number, constraint) in model.constraints.iter().enumerate() {
        if !left_out.contains(&number) && !implications.is_redundant(constraint) {
            draft.draw(constraint, number);
        }
        (!draft.is_too_large() && !context.stop.is_stopped()).then_some(())?;
    }
    if let Some(objective) = model.objective {
        let node = draft.node("objective", [0; 2]);
        draft.numbers(node, Role::Argument(0), [&objective.value]);
    }
    let term = |&rank: &usize| Term::Variable(variables[rank]);
    orders.iter().for_each(|order| _ = draft.sort([order.first, order.second].iter().map(term)));
    let is_implied = |order: &Order| {
        let pair = as_set(variables[order.first]).zip(as_set(variables[order.second]));
        pair.is_some_and(|(first, second)| implications.differ([&first, &second]))
    };
    for chain in chains(orders.iter().filter(|order| order.is_strict && !is_implied(order))) {
        draft.unordered("all different", [0; 2], chain.iter().map(term));
    }
    draft.finish()
}

/// The variables by rank, each after the values of its sort. Also says, by rank, where it stands.
pub fn base(model: &Model, variables: &[Variable], drawing: &Drawing) -> (Vec<Vertex>, Vec<usize>) {
    let (mut base, mut levels, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
    for (rank, &variable) in variables.iter().enumerate() {
        if let Some((sort, values)) = drawing.sorts[rank].zip(values_of(model, variable))
            && seen.insert((sort, values))
        {
            base.extend(values.iter().map(|value| drawing.value_vertices[&(sort, value)]));
        }
        levels.push(base.len());
        base.push(rank as Vertex);
    }
    (base, levels)
}

/// If a symmetry maps one variable to another, and moves nothing that comes before the first, then
/// the least solution has the two in order.
fn retain_implied(orders: &mut Vec<Order>, generators: &[Generator], levels: &[usize]) {
    let (mut orbits, mut generators) = (Forest::default(), generators.iter().peekable());
    orders.reverse();
    orders.retain(|order| {
        while let Some(Generator { permutation, .. }) = generators.next_if(|next| next.level >= levels[order.first]) {
            permutation.moved().for_each(|moved| orbits.unite(moved, permutation.image(moved)));
        }
        orbits.are_united(order.first as Vertex, order.second as Vertex)
    });
    orders.reverse();
}
