//! Chosen arcs lead from a source to every chosen node. Clauses must see to it that a chosen arc has chosen ends.
//!
//! It drops the nodes that cannot be reached, and chooses the nodes and arcs that lie on every path to a chosen node.
//! In a tree it also drops the arcs that lead back to such a node. Reasons are cuts (de Uña, Gange, Schachte and
//! Stuckey, "Steiner tree problems with side constraints using constraint programming", 2016). With a fixed source
//! that is domain consistent, unless it is a tree. A run takes about O(arcs), and so does a reason.

use super::arcs_by_node;
use super::dominators::Dominators;
use crate::engine::{
    Atom, Domains, Lazy, Link, Lit, Network, Outcome, Outline, Past, Priority, Propagator, Subscriptions,
};

pub struct Reachability {
    nodes: Vec<Lit>,
    arcs: Vec<Link>,
    /// `None` in an undirected graph, where any chosen node serves.
    source: Option<usize>,
    /// Whether other constraints let only one chosen arc enter a node.
    is_tree: bool,
    leaving: Vec<Vec<usize>>,
    entering: Vec<Vec<usize>>,
    dominators: Dominators,
    is_open: Vec<bool>,
    is_needed: Vec<bool>,
}

/// The low bits of a hint. The others are the index of the node or arc.
const UNREACHED_NODE: u32 = 0;
const NEEDED_NODE: u32 = 1;
const NEEDED_ARC: u32 = 2;
const BACKWARD_ARC: u32 = 3;

fn because(kind: u32, index: usize) -> Lazy {
    Lazy((index as u32) << 2 | kind)
}

impl Reachability {
    pub fn new(nodes: Vec<Lit>, arcs: Vec<Link>, source: Option<usize>, is_tree: bool) -> Self {
        let [leaving, entering] = [0, 1].map(|end| arcs_by_node(nodes.len(), &arcs, end));
        let (dominators, is_open, is_needed) = Default::default();
        Self { nodes, arcs, source, is_tree, leaving, entering, dominators, is_open, is_needed }
    }

    /// The nodes that `start` reaches if `end` is 1, or is reached from if it is 0, by the arcs that `passes`.
    fn closure(&self, start: usize, end: usize, passes: impl Fn(&Link) -> bool) -> Vec<bool> {
        let (mut is_inside, mut open) = (vec![false; self.nodes.len()], vec![start]);
        is_inside[start] = true;
        while let Some(node) = open.pop() {
            let arcs = [&self.entering, &self.leaving][end][node].iter().map(|&arc| &self.arcs[arc]);
            let others = arcs.filter(|arc| passes(arc)).map(|arc| arc.ends[end]);
            open.extend(others.filter(|&other| !std::mem::replace(&mut is_inside[other], true)));
        }
        is_inside
    }
}

impl Propagator for Reachability {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.nodes.iter().for_each(|&node| on.truth(node));
        self.arcs.iter().for_each(|arc| on.truth(!arc.is_chosen));
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let Self { nodes, arcs, entering, dominators, is_open, is_needed, .. } = self;
        let Some(source) = self.source.or_else(|| nodes.iter().position(|&node| domains.is_true(node))) else {
            return Ok(());
        };
        domains.count_terms(4 * arcs.len());
        is_open.clear();
        is_open.extend(arcs.iter().map(|arc| !domains.is_false(arc.is_chosen)));
        dominators.compute(source, arcs, [&self.leaving, entering], is_open);
        for node in (0..nodes.len()).filter(|&node| !dominators.is_reached(node)) {
            domains.assign(!nodes[node], because(UNREACHED_NODE, node))?;
        }
        is_needed.clear();
        is_needed.extend(nodes.iter().map(|&node| domains.is_true(node)));
        for &node in dominators.order.iter().filter(|&&node| node != source) {
            let open =
                entering[node].iter().copied().filter(|&arc| is_open[arc] && dominators.is_reached(arcs[arc].ends[0]));
            let is_backward = |&arc: &usize| dominators.dominates(node, arcs[arc].ends[0]);
            for arc in open.clone().take_while(|_| self.is_tree).filter(is_backward) {
                domains.assign(!arcs[arc].is_chosen, because(BACKWARD_ARC, arc))?;
            }
            if is_needed[node] {
                domains.assign(nodes[node], because(NEEDED_NODE, node))?;
                is_needed[dominators.parents[node]] = true;
                let mut ways_in = open.filter(|arc| !is_backward(arc));
                if let (Some(arc), None) = (ways_in.next(), ways_in.next()) {
                    domains.assign(arcs[arc].is_chosen, because(NEEDED_ARC, arc))?;
                }
            }
        }
        Ok(())
    }

    /// Without the node or arc in question, closed arcs cut some node off from the source.
    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let (kind, index) = (hint & 3, hint as usize >> 2);
        let is_excluded = |arc: &Link| match kind {
            NEEDED_NODE => arc.ends.contains(&index),
            NEEDED_ARC => arc.is_chosen == self.arcs[index].is_chosen,
            BACKWARD_ARC => arc.ends.contains(&self.arcs[index].ends[1]),
            _ => false,
        };
        let passes = |arc: &Link| !past.is_true(!arc.is_chosen) && !is_excluded(arc);
        let chosen = || (0..self.nodes.len()).filter(|&node| past.is_true(self.nodes[node]));
        let target = match kind {
            UNREACHED_NODE => index,
            BACKWARD_ARC => self.arcs[index].ends[0],
            _ => {
                let is_reached = self.closure(self.source.or_else(|| chosen().next()).unwrap_or_default(), 1, passes);
                let target = chosen().find(|&node| !is_reached[node] && (kind, node) != (NEEDED_NODE, index));
                premises.extend(target.map(|node| Atom::from(self.nodes[node])));
                target.unwrap_or_default()
            }
        };
        let is_inside = self.closure(target, 0, passes);
        let cut = self.arcs.iter().filter(|arc| !is_inside[arc.ends[0]] && is_inside[arc.ends[1]] && !is_excluded(arc));
        premises.extend(cut.map(|arc| Atom::from(!arc.is_chosen)));
        let outsider = chosen().find(|&node| !is_inside[node] && self.source.is_none());
        premises.extend(outsider.map(|node| Atom::from(self.nodes[node])));
        past.count_terms(self.arcs.len());
    }

    fn relax(&self, domains: &Domains, outline: &mut Outline) {
        let source = self.source.or_else(|| self.nodes.iter().position(|&node| domains.is_true(node)));
        outline.networks.extend(source.map(|source| Network {
            source,
            nodes: self.nodes.clone(),
            arcs: self.arcs.clone(),
        }));
    }
}
