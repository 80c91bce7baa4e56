//! Passes over a diagram under a partial assignment of its levels, which make no nodes.
//!
//! Lowering makes the [`Layers`] of a constraint's diagram once. Its propagator then asks them for supports, and for a
//! minimal reason.

use super::{Diagram, Node};

/// A diagram with its nodes sorted by level, deepest first. The last is the root.
pub struct Layers {
    nodes: Vec<Node>,
}

impl Node {
    /// The bits that `value` allows, each with the node that it leads to.
    fn edges(self, value: Option<bool>) -> impl Iterator<Item = (bool, usize)> {
        let edges = [(false, self.children[0] as usize), (true, self.children[1] as usize)];
        edges.into_iter().filter(move |edge| value != Some(!edge.0))
    }
}

impl Layers {
    pub fn new(diagram: &Diagram) -> Self {
        let levels = diagram.levels();
        // A counting sort. By level, counted from the terminals: where its next node goes.
        let mut starts = vec![0; levels + 2];
        diagram.nodes().for_each(|(level, _)| starts[levels - level + 1] += 1);
        (1..starts.len()).for_each(|depth| starts[depth] += starts[depth - 1]);
        let mut nodes = vec![Node { level: 0, children: [0; 2] }; diagram.node_count()];
        let mut places = Vec::with_capacity(nodes.len());
        for (level, children) in diagram.nodes() {
            let place = &mut starts[levels - level];
            places.push(*place);
            nodes[*place as usize] = Node { level: level as u32, children: children.map(|child| places[child]) };
            *place += 1u32;
        }
        Self { nodes }
    }

    /// Sets `is_alive`, by node, to whether a path that fits `values` leads from it to true.
    fn find_alive(&self, values: &[Option<bool>], is_alive: &mut Vec<bool>) {
        is_alive.clear();
        is_alive.extend([false, true].iter().take(self.nodes.len()));
        for node in self.nodes.iter().skip(2) {
            is_alive.push(node.edges(values[node.level as usize]).any(|(_, child)| is_alive[child]));
        }
    }

    /// Fills in each of `values` on which all sets that fit them agree. Says whether there is such a set.
    pub fn complete(&self, values: &mut [Option<bool>], scratch: &mut [Vec<bool>; 2]) -> bool {
        let [is_alive, is_reached] = scratch;
        self.find_alive(values, is_alive);
        let mut index = self.nodes.len() - 1;
        if !is_alive[index] {
            return false;
        }
        is_reached.clear();
        is_reached.resize(index, false);
        is_reached.push(true);
        // An edge that is alive skips the levels before this one, which leaves them free.
        let mut first_unskipped = self.nodes[index].level as usize;
        for (level, value) in values.iter_mut().enumerate() {
            let mut is_supported = [level < first_unskipped; 2];
            while self.nodes[index].level as usize == level {
                if is_reached[index] {
                    for (bit, child) in self.nodes[index].edges(*value).filter(|edge| is_alive[edge.1]) {
                        (is_supported[usize::from(bit)], is_reached[child]) = (true, true);
                        first_unskipped = first_unskipped.max(self.nodes[child].level as usize);
                    }
                }
                index -= 1;
            }
            if is_supported[0] != is_supported[1] {
                *value = Some(is_supported[1]);
            }
        }
        true
    }

    /// Clears as many as it can of `values`, which no set fits, so that still none does (Gange,
    /// Stuckey and Lagoon, "Fast set bounds propagation using a BDD-SAT hybrid", 2010).
    pub fn minimise(&self, values: &mut [Option<bool>]) {
        let mut is_alive = Vec::new();
        self.find_alive(values, &mut is_alive);
        let mut end = self.nodes.len();
        let mut is_reached = vec![false; end];
        is_reached[end - 1] = true;
        // No node that is reached is alive. A value is needed only if it keeps that so.
        for (level, value) in values.iter_mut().enumerate() {
            let start = end - self.nodes[..end].iter().rev().take_while(|node| node.level as usize == level).count();
            let guards = |index: usize| is_reached[index] && self.nodes[index].edges(None).any(|edge| is_alive[edge.1]);
            if !(start..end).any(guards) {
                *value = None;
            }
            for index in start..end {
                if is_reached[index] {
                    self.nodes[index].edges(*value).for_each(|(_, child)| is_reached[child] = true);
                }
            }
            end = start;
        }
    }
}
