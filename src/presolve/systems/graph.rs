//! The graph of sets whose overlaps are limited, and a greedy cover of it by cliques.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use crate::context::Context;
use crate::model::Set;
use crate::presolve::facts::{Facts, SetFacts, length};
use crate::presolve::limits::Limits;
use crate::sets::Sorting;

pub type Node = usize;

#[derive(Default)]
pub struct Graph {
    sets: IndexSet<Set, FxBuildHasher>,
    facts: Vec<SetFacts>,
    neighbours: Vec<Vec<Node>>,
    edges: IndexMap<(Node, Node), Edge, FxBuildHasher>,
}

#[derive(Clone, Copy)]
struct Edge {
    /// What the model asks of the pair.
    stated: Limits,
    /// What the cliques found so far ask of it.
    covered: Limits,
    /// Whether it was part of a clique with its own limits, so that it need not start another.
    is_tried: bool,
}

pub struct Clique {
    pub nodes: Vec<Node>,
    pub limits: Limits,
}

fn key(a: Node, b: Node) -> (Node, Node) {
    (a.min(b), a.max(b))
}

fn pairs(nodes: &[Node]) -> impl Iterator<Item = (Node, Node)> + '_ {
    nodes.iter().enumerate().flat_map(|(i, &later)| nodes[..i].iter().map(move |&earlier| key(earlier, later)))
}

impl Graph {
    pub fn node(&mut self, set: &Set, facts: &Facts) -> Node {
        self.sets.get_index_of(set).unwrap_or_else(|| {
            self.facts.push(facts.of(set));
            self.neighbours.push(Vec::new());
            self.sets.insert_full(set.clone()).0
        })
    }

    pub fn set(&self, node: Node) -> &Set {
        &self.sets[node]
    }

    /// Records that any two of `nodes`, which are distinct, overlap within `limits`.
    pub fn limit(&mut self, nodes: &[Node], limits: Limits) {
        for (a, b) in pairs(nodes) {
            let edge = self.edges.entry((a, b)).or_insert_with(|| {
                self.neighbours[a].push(b);
                self.neighbours[b].push(a);
                Edge { stated: Limits::ANY, covered: Limits::ANY, is_tried: false }
            });
            edge.stated = edge.stated.meet(limits);
        }
    }

    /// Whether the cliques found so far keep any two of `nodes` within `limits`.
    pub fn covers(&self, nodes: &[Node], limits: Limits) -> bool {
        pairs(nodes).all(|(a, b)| {
            let covered = self.edges[&(a, b)].covered;
            covered != Limits::ANY && covered.meet(self.natural_limits(a, b)).is_within(limits)
        })
    }

    /// Cliques that imply all of the `given` ones, and as many other edges as is worthwhile.
    pub fn cover(&mut self, mut given: Vec<Clique>, context: &Context) -> Vec<Clique> {
        let (tuning, is_running) = (&context.tuning.presolve, || !context.stop.is_stopped());
        let mut budget = tuning.system_steps + tuning.system_steps_per_edge * self.edges.len();
        let mut found = Vec::new();
        given.order_by_key(|clique| std::cmp::Reverse(clique.nodes.len()));
        for mut clique in given.into_iter().take_while(|_| is_running()) {
            if !self.covers(&clique.nodes, clique.limits) {
                self.grow(&mut clique, &mut budget);
                self.accept(clique, &mut found);
            }
        }
        for index in (0..self.edges.len()).take_while(|_| is_running()) {
            let Some((&(a, b), edge)) = self.edges.get_index(index) else { break };
            let limits = self.own_limits(a, b, edge);
            if edge.is_tried || limits == Limits::ANY || limits.is_empty() || self.covers(&[a, b], limits) {
                continue;
            }
            let mut clique = Clique { nodes: vec![a, b], limits };
            self.grow(&mut clique, &mut budget);
            if self.is_worthwhile(&clique) {
                self.accept(clique, &mut found);
                continue;
            }
            for pair in pairs(&clique.nodes) {
                self.edges.entry(pair).and_modify(|edge| edge.is_tried |= edge.stated == limits);
            }
        }
        found
    }

    /// The overlap that the sets allow by themselves. MiniZinc evaluates a constraint between two
    /// constants away, so they have no edge.
    fn natural_limits(&self, a: Node, b: Node) -> Limits {
        let (a, b) = (&self.facts[a], &self.facts[b]);
        match a.value().zip(b.value()) {
            Some((a, b)) => Limits::exactly(length(&a.intersection(b))),
            None => Limits::at_most(a.size.most.min(b.size.most)),
        }
    }

    /// The stated limits, less an upper one that only repeats the size of a set.
    fn own_limits(&self, a: Node, b: Node, edge: &Edge) -> Limits {
        let is_idle = edge.stated.most >= self.facts[a].size.most.min(self.facts[b].size.most);
        if is_idle { Limits::new(edge.stated.least, i64::MAX) } else { edge.stated }
    }

    fn stated(&self, a: Node, b: Node) -> Limits {
        self.edges.get(&key(a, b)).map_or(Limits::ANY, |edge| edge.stated)
    }

    fn fits(&self, a: Node, b: Node, limits: Limits) -> bool {
        let stated = self.stated(a, b);
        stated.is_within(limits) || stated.meet(self.natural_limits(a, b)).is_within(limits)
    }

    fn grow(&self, Clique { nodes, limits }: &mut Clique, budget: &mut usize) {
        // Unlike a constant, a variable has an edge to every other member.
        let is_constant = |node: Node| matches!(self.sets[node], Set::Const(_));
        let pivot = nodes.iter().copied().min_by_key(|&node| (is_constant(node), self.neighbours[node].len()));
        let Some(pivot) = pivot.filter(|_| *budget > 0) else { return };
        let mut members = nodes.clone();
        members.sort_unstable();
        let mut candidates = self.neighbours[pivot].clone();
        *budget = budget.saturating_sub(candidates.len());
        candidates.retain(|node| members.binary_search(node).is_err() && self.fits(pivot, *node, *limits));
        // A set that merely happens to fit must not take the place of one that was meant to.
        candidates.sort_by_cached_key(|&node| (self.stated(pivot, node) != *limits, node));
        for candidate in candidates {
            let fitting = nodes.iter().take_while(|&&node| self.fits(node, candidate, *limits)).count();
            *budget = budget.saturating_sub(fitting + 1);
            if fitting == nodes.len() {
                nodes.push(candidate);
            }
            if *budget == 0 {
                return;
            }
        }
    }

    fn is_worthwhile(&self, Clique { nodes, limits }: &Clique) -> bool {
        let is_repeated = |pair: &(Node, Node)| self.edges.get(pair).is_some_and(|edge| edge.covered == *limits);
        let is_mostly_new = 4 * pairs(nodes).filter(is_repeated).count() <= nodes.len() * (nodes.len() - 1);
        // Lower limits alone give nothing to count, so chance triangles in a sparse graph gain nothing.
        let is_by_chance = limits.most == i64::MAX && nodes.iter().any(|&n| self.neighbours[n].len() >= nodes.len());
        nodes.len() > 2 && is_mostly_new && !is_by_chance
    }

    fn accept(&mut self, clique: Clique, found: &mut Vec<Clique>) {
        for pair in pairs(&clique.nodes) {
            self.edges.entry(pair).and_modify(|edge| edge.covered = edge.covered.meet(clique.limits));
        }
        found.push(clique);
    }
}
