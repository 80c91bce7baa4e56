//! The group under which `--symmetry unique` counts, and the size of each class under it.
//!
//! A solution is drawn into the graph of the model. The automorphisms that are left are its stabiliser, and its class
//! has as many members as that has cosets.

use std::fmt;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::automorphisms;
use super::description::describe;
use super::detection::{Symmetries, base};
use super::drawing::Sort;
use super::graph::{Graph, Vertex};
use crate::context::{Context, StopToken};
use crate::model::{Assignment, Model, Variable};
use crate::sets::{Forest, RangeSet};

pub struct Classifier {
    description: String,
    order: BigUint,
    /// Whether that is the order of the generators' group, and of all symmetries of the graph. Otherwise it may be less.
    is_exact: bool,
    /// Whether each class keeps exactly one solution.
    is_complete: bool,
    colours: Vec<u32>,
    links: Vec<(Vertex, Vertex, u32)>,
    base: Vec<Vertex>,
    /// By vertex, for the first ones.
    variables: Vec<(Variable, Option<Sort>)>,
    value_vertices: FxHashMap<(Sort, i64), Vertex>,
}

/// The class of one solution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Class {
    /// How many symmetries map the solution to itself.
    pub automorphisms: BigUint,
    pub size: BigUint,
}

impl Class {
    /// Of a model without symmetry.
    pub fn single() -> Self {
        Self { automorphisms: 1u8.into(), size: 1u8.into() }
    }
}

impl Classifier {
    pub fn new(model: &Model, symmetries: &Symmetries, is_complete: bool, context: &Context) -> Self {
        let Symmetries { variables, drawing, generators, .. } = symmetries;
        let (graph, base) = (&drawing.graph, base(model, variables, drawing).0);
        let (mut order, mut orbits) = (BigUint::from(1u8), Forest::default());
        for level in generators.chunk_by(|a, b| a.level == b.level) {
            for permutation in level.iter().map(|generator| &generator.permutation) {
                permutation.moved().for_each(|moved| orbits.unite(moved, permutation.image(moved)));
            }
            order *=
                (0..graph.colours.len() as Vertex).filter(|&own| orbits.are_united(own, base[level[0].level])).count();
        }
        let full_order = automorphisms::order(graph, &base, 10 * context.tuning.presolve.symmetry_steps, &context.stop);
        let links = (0..graph.colours.len() as Vertex)
            .flat_map(|own| graph.edges(own).iter().map(move |edge| (own, edge.target, edge.label)));
        Self {
            description: describe(model, symmetries),
            is_exact: full_order.as_ref() == Some(&order),
            order,
            is_complete,
            colours: graph.colours.clone(),
            links: links.filter(|link| link.0 <= link.1).collect(),
            base,
            variables: variables.iter().copied().zip(drawing.sorts.iter().copied()).collect(),
            value_vertices: drawing.value_vertices.clone(),
        }
    }

    /// Forgets the model's graph if the group is just that of all permutations of its sets and of their `elements`. A
    /// solution then has the automorphisms of its incidence graph, which is far smaller.
    pub fn simplify_for_matrix(&mut self, elements: &RangeSet) {
        let (rows, columns) = (self.variables.len() as Vertex, elements.len() as Vertex);
        let Some(sort) = self.variables[0].1 else { return };
        let is_whole = self.variables.iter().all(|variable| variable.1 == Some(sort))
            && self.value_vertices.keys().filter(|key| key.0 == sort).all(|key| elements.contains(key.1));
        if is_whole && self.order == (1..=rows).chain(1..=columns).product() {
            self.colours = (0..rows + columns).map(|vertex| (vertex >= rows).into()).collect();
            self.value_vertices = elements.iter().map(|element| (sort, element)).zip(rows..).collect();
            (self.links, self.base) = (Vec::new(), (0..rows + columns).collect());
        }
    }

    /// `None` if the solutions that are kept need not stand for one class each, or after a stop.
    pub fn classify(&self, values: &Assignment, stop: &StopToken) -> Option<Class> {
        (self.is_exact && self.is_complete).then_some(())?;
        let (mut colours, mut links, mut palette) = (self.colours.clone(), self.links.clone(), FxHashMap::default());
        let first_free = self.colours.iter().max().map_or(0, |colour| colour + 1);
        for (vertex, &(variable, sort)) in self.variables.iter().enumerate() {
            let taken = match variable {
                Variable::Int(id) => RangeSet::from_iter([values.ints[id.index()]]),
                Variable::Bool(id) => RangeSet::from_iter([i64::from(values.bools[id.index()])]),
                Variable::Set(id) => values.sets[id.index()].clone(),
            };
            if let Some(sort) = sort {
                links.extend(
                    taken.iter().map(|value| (vertex as Vertex, self.value_vertices[&(sort, value)], u32::MAX)),
                );
            } else {
                let next = first_free + palette.len() as u32;
                colours[vertex] = *palette.entry((colours[vertex], taken)).or_insert(next);
            }
        }
        let automorphisms = automorphisms::order(&Graph::new(colours, &links), &self.base, u64::MAX, stop)?;
        Some(Class { size: &self.order / &automorphisms, automorphisms })
    }
}

impl fmt::Display for Classifier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hedge = if self.is_exact { "" } else { "at least " };
        write!(f, "symmetry: the group has order {hedge}{}, and {}", self.order, self.description)
    }
}
