//! The group under which `--symmetry unique` counts, and the size of each class under it.
//!
//! A solution is drawn into the graph of the model. The automorphisms that are left are its stabiliser, and its class
//! has as many members as that has cosets.

use std::fmt;
use std::sync::Arc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::description::describe;
use super::detection::{Symmetries, base};
use super::drawing::Sort;
use super::graph::{Graph, Vertex};
use super::{automorphisms, leader_classes};
use crate::context::Context;
use crate::model::{Assignment, Constraint, Lexleader, Model, Variable};
use crate::sets::{Forest, RangeSet};

pub struct Classifier {
    description: String,
    order: BigUint,
    /// Whether that is the order of the generators' group, and of all symmetries of the graph. Otherwise it may be less.
    is_exact: bool,
    /// Whether each class keeps exactly one solution.
    is_complete: bool,
    means: Means,
}

/// How the automorphisms of a solution are found.
enum Means {
    Graph(ModelGraph),
    Leader(Arc<Lexleader>),
}

struct ModelGraph {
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
    /// For interchangeable sets of interchangeable elements: its size if the sets have no order, and if the elements have none.
    pub families: Option<[BigUint; 2]>,
}

impl Class {
    /// Of a model without symmetry.
    pub fn single() -> Self {
        Self::new(&1u8.into(), 1u8.into())
    }

    pub(super) fn new(group_order: &BigUint, automorphisms: BigUint) -> Self {
        Self { size: group_order / &automorphisms, automorphisms, families: None }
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
        let full_order = automorphisms::order(graph, &base, 10 * context.tuning.presolve.symmetry_steps, context);
        let links = (0..graph.colours.len() as Vertex)
            .flat_map(|own| graph.edges(own).iter().map(move |edge| (own, edge.target, edge.label)));
        Self {
            description: describe(model, symmetries),
            is_exact: full_order.as_ref() == Some(&order),
            order,
            is_complete,
            means: Means::Graph(ModelGraph {
                colours: graph.colours.clone(),
                links: links.filter(|link| link.0 <= link.1).collect(),
                base,
                variables: variables.iter().copied().zip(drawing.sorts.iter().copied()).collect(),
                value_vertices: drawing.value_vertices.clone(),
            }),
        }
    }

    /// For a model with no symmetry but what its one complete lexleader constraint has broken.
    pub fn of_stated_leader(model: &Model) -> Option<Self> {
        let mut leaders = model.constraints.iter().filter_map(|constraint| match constraint.unannotated() {
            Constraint::Lexleader(leader) => Some((leader, leader_classes::group_order(leader)?)),
            _ => None,
        });
        let (leader, order) = leaders.next().filter(|_| leaders.next().is_none())?;
        let (description, means) =
            ("is that of the model's lexleader constraint".into(), Means::Leader(leader.clone()));
        Some(Self { description, order, is_exact: true, is_complete: true, means })
    }

    pub fn exact_order(&self) -> Option<&BigUint> {
        self.is_exact.then_some(&self.order)
    }

    /// Forgets the model's graph if `leader` names the whole group, as a solution has a far smaller graph by that.
    pub fn prefer(&mut self, leader: &Arc<Lexleader>) {
        if matches!(**leader, Lexleader::Sets { .. })
            && leader_classes::group_order(leader).as_ref() == Some(&self.order)
        {
            self.means = Means::Leader(leader.clone());
        }
    }

    /// For a solution whose `automorphisms` are known.
    pub fn class_with(&self, automorphisms: BigUint, values: &Assignment) -> Class {
        let class = Class::new(&self.order, automorphisms);
        if let Means::Leader(leader) = &self.means {
            leader_classes::with_families(class, leader, values)
        } else {
            class
        }
    }

    /// `None` if the solutions that are kept need not stand for one class each, or after a stop.
    pub fn classify(&self, values: &Assignment, context: &Context) -> Option<Class> {
        (self.is_exact && self.is_complete).then_some(())?;
        match &self.means {
            Means::Graph(graph) => Some(Class::new(&self.order, graph.automorphisms(values, context)?)),
            Means::Leader(leader) => leader_classes::classify(leader, &self.order, values, context),
        }
    }
}

impl ModelGraph {
    fn automorphisms(&self, values: &Assignment, context: &Context) -> Option<BigUint> {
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
        automorphisms::order(&Graph::new(colours, &links), &self.base, u64::MAX, context)
    }
}

impl fmt::Display for Classifier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hedge = if self.is_exact { "" } else { "at least " };
        write!(f, "symmetry: the group has order {hedge}{}, and {}", self.order, self.description)
    }
}
