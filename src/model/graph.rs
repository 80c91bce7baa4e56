//! Constraints on a part of a given graph, and on a flow through one, with their meaning.

use std::sync::Arc;

use super::{Assignment, Bool, Int};

/// The chosen nodes and edges have a `shape`.
#[derive(Clone, Debug)]
pub struct Subgraph {
    pub shape: GraphShape,
    pub is_directed: bool,
    /// By edge: the nodes that it leaves and enters, counting from 0.
    pub ends: Arc<[[u32; 2]]>,
    pub nodes: Arc<[Bool]>,
    pub edges: Arc<[Bool]>,
    /// The root, and then the last node of a path, counting from 1. A directed tree or connected graph has a root.
    pub terminals: Vec<Int>,
}

/// In all but the last, a chosen edge has chosen ends, and some node is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GraphShape {
    /// The root, or any chosen node if there is none, reaches all chosen nodes.
    Connected,
    /// Connected, with one edge less than it has nodes.
    Tree,
    /// A tree that is a single path from the first terminal to the second.
    Path,
    /// No cycle is chosen. As in MiniZinc's `dag`, only the node that a chosen edge enters must be chosen.
    Acyclic,
}

/// Each node sends out its `balance` more than it takes in, and the weighted flows add up to at most `cost`.
#[derive(Clone, Debug)]
pub struct FlowCost {
    /// By arc, as for a [`Subgraph`].
    pub ends: Arc<[[u32; 2]]>,
    pub balances: Arc<[i64]>,
    pub weights: Arc<[i64]>,
    pub flows: Arc<[Int]>,
    pub cost: Int,
}

impl Subgraph {
    pub(super) fn holds(&self, at: &Assignment) -> bool {
        let is_chosen = |node: usize| self.nodes.get(node).is_some_and(|&flag| at.bool(flag));
        let edges = self.ends.iter().zip(&*self.edges).filter(|edge| at.bool(*edge.1));
        let edges: Vec<[usize; 2]> = edges.map(|edge| edge.0.map(|end| end as usize)).collect();
        let mut heads = vec![Vec::new(); self.nodes.len()];
        for &[tail, head] in &edges {
            heads[tail].push(head);
            heads[head].extend((!self.is_directed).then_some(tail));
        }
        if self.shape == GraphShape::Acyclic {
            return edges.iter().all(|edge| is_chosen(edge[1])) && is_acyclic(&heads);
        }
        let place = |&terminal: &Int| usize::try_from(i128::from(at.int(terminal)) - 1).unwrap_or(usize::MAX);
        let terminals: Vec<usize> = self.terminals.iter().map(place).collect();
        let nodes: Vec<usize> = (0..self.nodes.len()).filter(|&node| is_chosen(node)).collect();
        let Some(&root) = terminals.first().or(nodes.first()) else { return false };
        if !terminals.iter().chain(edges.iter().flatten()).all(|&node| is_chosen(node)) {
            return false;
        }
        let distances = distances(&heads, root);
        let is_connected = nodes.iter().all(|&node| distances[node].is_some());
        let is_tree = is_connected && edges.len() + 1 == nodes.len();
        match self.shape {
            GraphShape::Tree => is_tree,
            GraphShape::Path => is_tree && distances[terminals[1]] == Some(edges.len()),
            _ => is_connected,
        }
    }
}

fn distances(heads: &[Vec<usize>], start: usize) -> Vec<Option<usize>> {
    let (mut distances, mut queue) = (vec![None; heads.len()], std::collections::VecDeque::from([(start, 0)]));
    while let Some((node, distance)) = queue.pop_front() {
        if distances[node].is_none() {
            distances[node] = Some(distance);
            queue.extend(heads[node].iter().map(|&head| (head, distance + 1)));
        }
    }
    distances
}

/// Takes away nodes that nothing enters, for as long as there are any.
fn is_acyclic(heads: &[Vec<usize>]) -> bool {
    let mut entries = vec![0; heads.len()];
    heads.iter().flatten().for_each(|&head| entries[head] += 1);
    let mut free: Vec<usize> = (0..heads.len()).filter(|&node| entries[node] == 0).collect();
    while let Some(node) = free.pop() {
        for &head in &heads[node] {
            entries[head] -= 1;
            free.extend((entries[head] == 0).then_some(head));
        }
    }
    entries.iter().all(|&count| count == 0)
}

impl FlowCost {
    pub(super) fn holds(&self, at: &Assignment) -> bool {
        let mut missing: Vec<i128> = self.balances.iter().map(|&balance| balance.into()).collect();
        for (&[tail, head], &flow) in self.ends.iter().zip(&*self.flows) {
            missing[tail as usize] -= i128::from(at.int(flow));
            missing[head as usize] += i128::from(at.int(flow));
        }
        let cost = super::evaluate::weighted_sum(&self.weights, self.flows.iter().map(|&flow| at.int(flow)));
        missing.iter().all(|&rest| rest == 0) && cost <= i128::from(at.int(self.cost))
    }
}
