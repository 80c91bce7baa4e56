//! The classes under the group that a complete lexleader constraint names.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::automorphisms;
use super::classes::Class;
use super::graph::{Graph, Vertex};
use crate::context::Context;
use crate::model::{Assignment, Lexleader, Matrix, ValueSymmetry};
use crate::sets::RangeSet;

/// Larger groups take too long to write down.
const MAX_DEGREE: u128 = 10_000;

pub fn factorial(count: usize) -> BigUint {
    (1..=count).product()
}

/// `None` unless the constraint keeps exactly one member of each class, and those can be measured.
pub fn group_order(leader: &Lexleader) -> Option<BigUint> {
    let orders = |count: u128| (count <= MAX_DEGREE).then(|| factorial(count as usize));
    match leader {
        Lexleader::Group { group, .. } => Some(group.order()),
        Lexleader::Sets { sets, elements, is_exact: true, .. } => {
            Some(orders(sets.len() as u128)? * orders(elements.len())?)
        }
        Lexleader::Matrix(matrix) if matrix.row_limit >= matrix.entries.len() / matrix.width => {
            let renamings = match &matrix.values {
                ValueSymmetry::None => 1u8.into(),
                ValueSymmetry::Interchangeable(values) => orders(values.len())?,
                ValueSymmetry::PerColumn { .. } => return None,
            };
            Some(renamings * orders((matrix.entries.len() / matrix.width) as u128)? * orders(matrix.width as u128)?)
        }
        _ => None,
    }
}

/// `order` is the [`group_order`] of `leader`. `None` after a stop.
pub fn classify(leader: &Lexleader, order: &BigUint, values: &Assignment, context: &Context) -> Option<Class> {
    let count =
        |graph: Graph, base: usize| automorphisms::order(&graph, &Vec::from_iter(0..base as Vertex), u64::MAX, context);
    match leader {
        Lexleader::Group { items, group } => {
            let items: Vec<i64> = items.iter().map(|&item| values.int(item)).collect();
            let automorphisms = group.stabiliser_order(&items, &context.stop);
            (!context.stop.is_stopped()).then(|| Class::new(order, automorphisms))
        }
        Lexleader::Sets { sets, elements, .. } => {
            let sets: Vec<&RangeSet> = sets.iter().map(|set| values.set(set)).collect();
            let base = sets.len() + elements.len() as usize;
            Some(with_families(Class::new(order, count(incidence_graph(&sets, elements), base)?), leader, values))
        }
        Lexleader::Matrix(matrix) => {
            let (graph, base) = matrix_graph(matrix, values);
            Some(Class::new(order, count(graph, base)?))
        }
        _ => None,
    }
}

/// Adds the numbers of families, if `leader` is on sets.
pub fn with_families(class: Class, leader: &Lexleader, values: &Assignment) -> Class {
    let Lexleader::Sets { sets, elements, .. } = leader else { return class };
    let sets: Vec<&RangeSet> = sets.iter().map(|set| values.set(set)).collect();
    let duals = elements.iter().map(|element| Vec::from_iter(sets.iter().map(|set| set.contains(element))));
    let families = [arrangements(sets.iter()), arrangements(duals)].map(|count| &class.size / count);
    Class { families: Some(families), ..class }
}

/// The number of different lists that `items` can be put in.
fn arrangements<T: Eq + std::hash::Hash>(items: impl Iterator<Item = T>) -> BigUint {
    let mut repeats: FxHashMap<T, usize> = FxHashMap::default();
    items.for_each(|item| *repeats.entry(item).or_default() += 1);
    factorial(repeats.values().sum()) / repeats.into_values().map(factorial).product::<BigUint>()
}

/// A vertex for each set, and then for each of the `elements`. Any other elements give a set its colour.
fn incidence_graph(sets: &[&RangeSet], elements: &RangeSet) -> Graph {
    let mut palette = FxHashMap::default();
    let colour = |set: &&RangeSet| {
        let next = 1 + palette.len() as u32;
        *palette.entry(set.difference(elements)).or_insert(next)
    };
    let colours = sets.iter().map(colour).chain(elements.iter().map(|_| 0)).collect();
    let mut links = Vec::new();
    for (element, vertex) in elements.iter().zip(sets.len() as Vertex..) {
        links.extend(sets.iter().zip(0..).filter(|own| own.0.contains(element)).map(|own| (own.1, vertex, 0)));
    }
    Graph::new(colours, &links)
}

/// A vertex for each row, column and interchangeable value, whose number is returned, and then for each entry.
fn matrix_graph(matrix: &Matrix, values: &Assignment) -> (Graph, usize) {
    let (height, width) = (matrix.entries.len() / matrix.width, matrix.width);
    let names: Vec<i64> = match &matrix.values {
        ValueSymmetry::Interchangeable(values) => values.iter().collect(),
        _ => Vec::new(),
    };
    let mut colours = [vec![0; height], vec![1; width], vec![2; names.len()]].concat();
    let (base, mut links, mut palette) = (colours.len(), Vec::new(), FxHashMap::default());
    for (place, &entry) in matrix.entries.iter().enumerate() {
        let (value, next) = (values.int(entry), 3 + palette.len() as u32);
        let name = names.binary_search(&value).ok().map(|rank| height + width + rank);
        let lines = [place / width, height + place % width].into_iter().chain(name);
        links.extend(lines.map(|line| (line as Vertex, colours.len() as Vertex, 0)));
        colours.push(*palette.entry(name.is_none().then_some(value)).or_insert(next));
    }
    (Graph::new(colours, &links), base)
}
