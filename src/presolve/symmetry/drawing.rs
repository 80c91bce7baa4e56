//! A model drawn as a graph whose automorphisms are symmetries of it.
//!
//! Variables that constraints compare with each other form a *sort*. If no constraint uses the order
//! or the arithmetic of a sort's values, each of them is a vertex too, and may be permuted.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Graph, Vertex};
use crate::context::PresolveTuning;
use crate::model::{Bool, Int, IntDomain, Model, Set, Variable};
use crate::sets::Forest;
use crate::sets::RangeSet;

/// A sort is known by the vertex of its first variable.
pub type Sort = Vertex;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Term {
    Variable(Variable),
    Int(i64),
    Bool(bool),
    Set(Arc<RangeSet>),
}

impl From<&Int> for Term {
    fn from(term: &Int) -> Self {
        match *term {
            Int::Const(value) => Self::Int(value),
            Int::Var(id) => Self::Variable(Variable::Int(id)),
        }
    }
}

impl From<&Bool> for Term {
    fn from(term: &Bool) -> Self {
        match *term {
            Bool::Const(value) => Self::Bool(value),
            Bool::Var(id) => Self::Variable(Variable::Bool(id)),
        }
    }
}

impl From<&Set> for Term {
    fn from(term: &Set) -> Self {
        match term {
            Set::Const(elements) => Self::Set(elements.clone()),
            Set::Var(id) => Self::Variable(Variable::Set(*id)),
        }
    }
}

/// What a term is to a constraint. Terms in the same role may be swapped.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    Argument(usize),
    Weight(i64),
    Control,
}

#[derive(PartialEq, Eq, Hash)]
enum Colour {
    Node(&'static str, [i64; 2]),
    /// `values` are given where they are not vertices.
    Variable {
        kind: std::mem::Discriminant<Variable>,
        is_listed: bool,
        values: Option<Arc<RangeSet>>,
    },
    Constant(Term),
    /// A set of a sort's values, and these others.
    Subset(RangeSet),
}

pub struct Drawing {
    pub graph: Graph,
    /// By listed variable, which is also its vertex: its sort, if the values of that are vertices.
    pub sorts: Vec<Option<Sort>>,
    pub value_vertices: FxHashMap<(Sort, i64), Vertex>,
    pub values: FxHashMap<Vertex, (Sort, i64)>,
}

pub struct Draft<'a> {
    model: &'a Model,
    tuning: &'a PresolveTuning,
    listed_count: usize,
    variables: FxHashMap<Variable, Vertex>,
    constants: FxHashMap<(Option<Sort>, Term), Vertex>,
    palette: FxHashMap<Colour, u32>,
    labels: FxHashMap<Role, u32>,
    colours: Vec<u32>,
    links: Vec<(Vertex, Vertex, u32)>,
    sorts: Forest,
    /// Variables whose values must stay in place.
    pinned: Vec<Vertex>,
    /// Constants, whose vertices depend on what becomes of the sort that they are compared with.
    mentions: Vec<(Vertex, Role, Term, Sort)>,
}

/// `None` for a Boolean or an unbounded integer.
pub fn values_of(model: &Model, variable: Variable) -> Option<&Arc<RangeSet>> {
    match variable {
        Variable::Int(id) => match &model.ints[id.index()] {
            IntDomain::Finite(values) => Some(values),
            IntDomain::Unbounded => None,
        },
        Variable::Bool(_) => None,
        Variable::Set(id) => Some(&model.sets[id.index()].universe),
    }
}

impl<'a> Draft<'a> {
    /// The `listed` variables become the first vertices, and map only to each other.
    pub fn new(model: &'a Model, listed: &[Variable], tuning: &'a PresolveTuning) -> Self {
        let (constants, palette, labels, links, sorts, pinned, mentions) = Default::default();
        let (variables, colours) = (listed.iter().copied().zip(0..).collect(), vec![0; listed.len()]);
        let listed_count = listed.len();
        Self {
            model,
            tuning,
            listed_count,
            variables,
            constants,
            palette,
            labels,
            colours,
            links,
            sorts,
            pinned,
            mentions,
        }
    }

    pub fn is_too_large(&self) -> bool {
        self.links.len() + self.mentions.len() > self.tuning.max_symmetry_edges
    }

    fn colour(&mut self, colour: Colour) -> u32 {
        let next = self.palette.len() as u32;
        *self.palette.entry(colour).or_insert(next)
    }

    fn vertex(&mut self, colour: Colour) -> Vertex {
        let colour = self.colour(colour);
        self.colours.push(colour);
        self.colours.len() as Vertex - 1
    }

    /// A vertex that maps only to others of the same kind and parameters.
    pub fn node(&mut self, kind: &'static str, parameters: [i64; 2]) -> Vertex {
        self.vertex(Colour::Node(kind, parameters))
    }

    pub fn connect(&mut self, a: Vertex, role: Role, b: Vertex) {
        let next = self.labels.len() as u32;
        self.links.push((a, b, *self.labels.entry(role).or_insert(next)));
    }

    fn variable(&mut self, variable: Variable) -> Vertex {
        *self.variables.entry(variable).or_insert_with(|| {
            self.colours.push(0);
            self.colours.len() as Vertex - 1
        })
    }

    /// Puts the variables among `terms` into one sort.
    pub fn sort<T: Into<Term>>(&mut self, terms: impl IntoIterator<Item = T>) -> Option<Sort> {
        let mut sort = None;
        for term in terms {
            if let Term::Variable(variable) = term.into() {
                let vertex = self.variable(variable);
                self.sorts.unite(*sort.get_or_insert(vertex), vertex);
            }
        }
        sort
    }

    /// Links terms of `sort`, whose values `node` only tells apart.
    pub fn symbols<T: Into<Term>>(
        &mut self,
        node: Vertex,
        role: Role,
        terms: impl IntoIterator<Item = T>,
        sort: Option<Sort>,
    ) {
        for term in terms {
            let vertex = match (term.into(), sort) {
                (Term::Variable(variable), _) => self.variable(variable),
                (constant, Some(sort)) => {
                    self.mentions.push((node, role, constant, sort));
                    continue;
                }
                (constant, None) => self.constant(constant),
            };
            self.connect(node, role, vertex);
        }
    }

    /// Links terms whose very values matter to `node`.
    pub fn numbers<T: Into<Term>>(&mut self, node: Vertex, role: Role, terms: impl IntoIterator<Item = T>) {
        for term in terms.into_iter().map(Into::into) {
            if let Term::Variable(variable) = term {
                let vertex = self.variable(variable);
                self.pinned.push(vertex);
            }
            self.symbols(node, role, [term], None);
        }
    }

    fn constant(&mut self, term: Term) -> Vertex {
        let key = (None, term.clone());
        self.constants.get(&key).copied().unwrap_or_else(|| {
            let vertex = self.vertex(Colour::Constant(term));
            *self.constants.entry(key).or_insert(vertex)
        })
    }

    pub fn finish(mut self) -> Option<Drawing> {
        let mut variables: Vec<(Vertex, Variable)> = self.variables.iter().map(|(&v, &vertex)| (vertex, v)).collect();
        variables.sort_unstable_by_key(|entry| entry.0);
        let ranges = self.free_sorts(&variables);
        let (mut hubs, mut value_vertices) = (FxHashMap::default(), FxHashMap::default());
        for &(vertex, variable) in &variables {
            let (sort, values) = (self.sorts.root(vertex), values_of(self.model, variable));
            if let Some((range, values)) = ranges.get(&sort).zip(values) {
                if vertex == sort {
                    hubs.insert(sort, self.node("sort", [0; 2]));
                    for value in range.iter() {
                        value_vertices.insert((sort, value), self.node("value", [0; 2]));
                        self.connect(hubs[&sort], Role::Argument(0), value_vertices[&(sort, value)]);
                    }
                }
                self.connect(hubs[&sort], Role::Argument(1), vertex);
                for missing in range.difference(values).iter() {
                    self.connect(vertex, Role::Argument(0), value_vertices[&(sort, missing)]);
                }
            }
            self.colours[vertex as usize] = self.colour(Colour::Variable {
                kind: std::mem::discriminant(&variable),
                is_listed: (vertex as usize) < self.listed_count,
                values: values.filter(|_| !ranges.contains_key(&sort)).cloned(),
            });
            (!self.is_too_large()).then_some(())?;
        }
        for (node, role, term, sort) in std::mem::take(&mut self.mentions) {
            let sort = self.sorts.root(sort);
            let vertex = match (&term, ranges.get(&sort)) {
                (Term::Int(value), Some(range)) if range.contains(*value) => value_vertices[&(sort, *value)],
                (Term::Set(elements), Some(range)) => {
                    let key = (Some(sort), term.clone());
                    self.constants.get(&key).copied().unwrap_or_else(|| {
                        let subset = self.vertex(Colour::Subset(elements.difference(range)));
                        for value in elements.intersection(range).iter() {
                            self.connect(subset, Role::Argument(0), value_vertices[&(sort, value)]);
                        }
                        *self.constants.entry(key).or_insert(subset)
                    })
                }
                _ => self.constant(term),
            };
            self.connect(node, role, vertex);
            (!self.is_too_large()).then_some(())?;
        }
        let sorts = (0..self.listed_count as Vertex).map(|vertex| self.sorts.root(vertex));
        Some(Drawing {
            sorts: sorts.map(|sort| ranges.contains_key(&sort).then_some(sort)).collect(),
            values: value_vertices.iter().map(|(&value, &vertex)| (vertex, value)).collect(),
            value_vertices,
            graph: Graph::new(self.colours, &self.links),
        })
    }

    /// The sorts whose values may be permuted, with those values.
    fn free_sorts(&mut self, variables: &[(Vertex, Variable)]) -> FxHashMap<Sort, RangeSet> {
        let mut pinned: FxHashSet<Sort> = self.pinned.iter().map(|&vertex| self.sorts.root(vertex)).collect();
        let mut ranges = FxHashMap::<Sort, RangeSet>::default();
        for &(vertex, variable) in variables {
            let sort = self.sorts.root(vertex);
            let values = values_of(self.model, variable).filter(|_| !pinned.contains(&sort));
            let range = values.map(|values| ranges.remove(&sort).unwrap_or_default().union(values));
            match range.filter(|range| range.len() <= u128::from(self.tuning.max_permuted_values)) {
                Some(range) => _ = ranges.insert(sort, range),
                None => _ = (pinned.insert(sort), ranges.remove(&sort)),
            }
        }
        ranges
    }
}
