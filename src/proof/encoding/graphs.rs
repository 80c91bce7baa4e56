//! The rows for circuits, subgraphs and flows. Gates say which nodes are reached within so many steps.

use super::Encoding;
use super::circuit::{all_of, any_of, at_most, equal};
use crate::model::{FlowCost, GraphShape, Int, Subgraph, index_set, indexed};
use crate::proof::inequality::{Lit, Sum};
use crate::sets::RangeSet;

/// Its tail, its head, and whether it is chosen.
type Link = (usize, usize, Lit);

impl Encoding {
    /// By node: whether a chosen arc enters it from one of the `sources`.
    fn entered(&mut self, sources: &[Lit], arcs: &[Link]) -> Vec<Lit> {
        let mut ways = vec![Vec::new(); sources.len()];
        arcs.iter().for_each(|&(tail, head, is_chosen)| ways[head].push(self.circuit.and([sources[tail], is_chosen])));
        ways.into_iter().map(|ways| self.circuit.or(ways)).collect()
    }

    /// Chosen arcs lead from one of the `roots` to each of the `nodes` that is true.
    fn require_reached(&mut self, nodes: &[Lit], roots: Vec<Lit>, arcs: &[Link]) {
        let mut reached = roots;
        for _ in 1..nodes.len() {
            if !self.circuit.has_room(0) {
                return;
            }
            let entered = self.entered(&reached, arcs);
            reached = reached.into_iter().zip(entered).map(|(old, new)| self.circuit.or([old, new])).collect();
        }
        nodes.iter().zip(reached).for_each(|(&node, is_reached)| self.circuit.require(at_most(node, is_reached)));
    }

    /// By literal: whether it is the first that is true.
    fn firsts(&mut self, lits: &[Lit]) -> Vec<Lit> {
        let is_first = |index| self.circuit.and(lits[..index].iter().map(|&lit| !lit).chain([lits[index]]));
        (0..lits.len()).map(is_first).collect()
    }

    pub(super) fn require_circuit(&mut self, successors: &[Int], start: i64, is_partial: bool) {
        self.require_distinct(successors, &RangeSet::default());
        let (mut nodes, mut arcs) = (Vec::new(), Vec::new());
        for (tail, (own, &next)) in indexed(successors, start).enumerate() {
            self.require_within(next, &index_set(successors, start));
            nodes.push(if is_partial { !self.is_value(next, own) } else { Lit::TRUE });
            let is_idle = self.is_value(next, own);
            self.circuit.require(any_of([!nodes[tail], !is_idle]));
            arcs.extend(
                indexed(successors, start).enumerate().map(|(head, node)| (tail, head, self.is_value(next, node.0))),
            );
        }
        let roots = self.firsts(&nodes);
        self.require_reached(&nodes, roots, &arcs);
    }

    pub(super) fn require_subgraph(&mut self, graph: &Subgraph) {
        let nodes: Vec<Lit> = graph.nodes.iter().map(|&node| self.flag(node)).collect();
        let edge = |(ends, &edge): (&[u32; 2], _)| (ends[0] as usize, ends[1] as usize, self.flag(edge));
        let edges: Vec<Link> = graph.ends.iter().zip(&*graph.edges).map(edge).collect();
        let reversed = edges.iter().filter(|_| !graph.is_directed).map(|&(tail, head, lit)| (head, tail, lit));
        let arcs: Vec<Link> = edges.iter().copied().chain(reversed).collect();
        edges.iter().for_each(|&(_, head, is_chosen)| self.circuit.require(at_most(is_chosen, nodes[head])));
        if graph.shape == GraphShape::Acyclic {
            // Without a cycle, no walk has as many arcs as there are nodes.
            let mut ends = vec![Lit::TRUE; nodes.len()];
            for _ in 0..nodes.len() {
                if self.circuit.has_room(0) {
                    ends = self.entered(&ends, &arcs);
                }
            }
            return self.circuit.require(all_of(ends.into_iter().map(|lit| !lit)));
        }
        edges.iter().for_each(|&(tail, _, is_chosen)| self.circuit.require(at_most(is_chosen, nodes[tail])));
        self.circuit.require(any_of(nodes.clone()));
        let mut terminals: Vec<Vec<Lit>> = Vec::new();
        for &terminal in &graph.terminals {
            let places: Vec<Lit> = (1..=nodes.len() as i64).map(|node| self.is_value(terminal, node)).collect();
            self.circuit.require(any_of(places.clone()));
            places.iter().zip(&nodes).for_each(|(&is_here, &node)| self.circuit.require(at_most(is_here, node)));
            terminals.push(places);
        }
        let roots = terminals.first().cloned().unwrap_or_else(|| self.firsts(&nodes));
        self.require_reached(&nodes, roots, &arcs);
        if graph.shape != GraphShape::Connected {
            self.circuit.require(equal(Sum::count(edges.iter().map(|edge| edge.2)) + 1, Sum::count(nodes.clone())));
        }
        if graph.shape == GraphShape::Path {
            // A tree is a path between the terminals if no other node is a leaf.
            let mut degrees: Vec<Sum> =
                (0..nodes.len()).map(|node| Sum::count([terminals[0][node], terminals[1][node]])).collect();
            edges
                .iter()
                .flat_map(|edge| [(edge.0, edge.2), (edge.1, edge.2)])
                .for_each(|(end, lit)| degrees[end].terms.push((lit, 1)));
            degrees
                .into_iter()
                .zip(&nodes)
                .for_each(|(degree, &node)| self.circuit.require(equal(degree, Sum::from(node) * 2)));
        }
    }

    pub(super) fn require_flow(&mut self, flow: &FlowCost) {
        let mut surpluses: Vec<Sum> = flow.balances.iter().map(|&balance| balance.into()).collect();
        for (&[tail, head], &amount) in flow.ends.iter().zip(&*flow.flows) {
            for (node, sign) in [(tail, -1), (head, 1)] {
                surpluses[node as usize] = std::mem::take(&mut surpluses[node as usize]) + self.value(amount) * sign;
            }
        }
        surpluses.into_iter().for_each(|surplus| self.circuit.require(equal(surplus, 0)));
        let is_paid = at_most(self.weighted_sum(&flow.weights, &flow.flows), self.value(flow.cost));
        self.circuit.require(is_paid);
    }
}
