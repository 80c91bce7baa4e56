//! The nodes that do not loop form one cycle, given that their successors are all different.
//!
//! It keeps the two ends of each chain of fixed arcs, and forbids the arc that would close a chain while
//! a node outside must be visited (Caseau and Laburthe, "Solving small TSPs with constraints", 1997). That
//! is no standard consistency. O(1) for each arc, and one literal at most.

use super::Item;
use crate::engine::{Atom, Because, Cell, Domains, Lazy, Outcome, Past, Propagator, Subscriptions, Trigger};
use crate::propagators::delta::Delta;

pub struct Chains {
    /// Their values are nodes, from 0.
    successors: Box<[Item]>,
    /// How many nodes cannot loop even at the root.
    required_count: i64,
    nodes: Box<[Node]>,
    /// The number of fixed arcs that are no loops.
    arc_count: Cell,
    delta: Delta,
    due: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Node {
    /// For the first or last node of a chain: the other of the two, and the numbers of arcs and of required nodes.
    other_end: Cell,
    length: Cell,
    required: Cell,
    is_required: bool,
    /// `LEAVES` and `ENTERS`, for the arcs that are part of a chain.
    links: Cell,
}

const LEAVES: i64 = 1;
const ENTERS: i64 = 2;

impl Chains {
    pub fn new(domains: &mut Domains, successors: &[Item]) -> Self {
        let node = |index: usize| {
            let is_required = !successors[index].contains(domains, index as i64);
            let [other_end, length, required, links] =
                [index as i64, 0, is_required.into(), 0].map(|value| domains.new_cell(value));
            Node { other_end, length, required, is_required, links }
        };
        let nodes: Box<[Node]> = (0..successors.len()).map(node).collect();
        Self {
            required_count: nodes.iter().filter(|node| node.is_required).count() as i64,
            nodes,
            successors: successors.into(),
            arc_count: domains.new_cell(0),
            delta: Item::delta(domains, successors, &[]),
            due: Vec::new(),
        }
    }

    fn link(&self, domains: &mut Domains, tail: usize, head: usize) -> Outcome {
        let (from, to) = (self.nodes[tail], self.nodes[head]);
        // A second arc into a node is for `all_different` to refute.
        if tail == head || domains.cell(from.links) & LEAVES != 0 || domains.cell(to.links) & ENTERS != 0 {
            return Ok(());
        }
        domains.set_cell(from.links, domains.cell(from.links) | LEAVES);
        domains.set_cell(to.links, domains.cell(to.links) | ENTERS);
        domains.set_cell(self.arc_count, domains.cell(self.arc_count) + 1);
        let [first, last] = [from, to].map(|node| domains.cell(node.other_end) as usize);
        if first == head {
            return self.close(domains, head);
        }
        let length = domains.cell(from.length) + 1 + domains.cell(to.length);
        let required = domains.cell(from.required) + domains.cell(to.required);
        for (end, other) in [(first, last), (last, first)] {
            domains.set_cell(self.nodes[end].other_end, other as i64);
            domains.set_cell(self.nodes[end].length, length);
            domains.set_cell(self.nodes[end].required, required);
        }
        let may_close = required == self.required_count && length == domains.cell(self.arc_count);
        let closing = self.successors[last];
        // If the closing arc is fixed, it will be linked in its turn.
        if may_close || domains.is_fixed(closing.var) || !closing.contains(domains, first as i64) {
            return Ok(());
        }
        let closes = domains.equal_lit(closing.var, first as i64 - closing.offset);
        domains.assign(!closes, Lazy(first as u32))
    }

    /// All nodes outside the cycle through `start` must loop.
    fn close(&self, domains: &mut Domains, start: usize) -> Outcome {
        let (is_inside, arcs) =
            self.blame_chain(start, |item| item.value(domains), |item| domains.value_atoms(item.var));
        let reason = arcs[..].record(domains);
        let mut outside = (0..self.nodes.len()).filter(|&node| !is_inside[node]);
        outside.try_for_each(|node| self.successors[node].fix(domains, node as i64, reason))
    }

    /// Follows the fixed arcs from `start`. Returns by node whether it was met, and the premises of the arcs.
    fn blame_chain(
        &self,
        start: usize,
        value: impl Fn(Item) -> Option<i64>,
        atoms: impl Fn(Item) -> [Atom; 2],
    ) -> (Vec<bool>, Vec<Atom>) {
        let (mut is_met, mut premises, mut node) = (vec![false; self.nodes.len()], Vec::new(), start);
        while !std::mem::replace(&mut is_met[node], true)
            && let Some(next) = value(self.successors[node])
        {
            premises.extend(atoms(self.successors[node]));
            node = next as usize;
        }
        (is_met, premises)
    }
}

impl Propagator for Chains {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.successors.iter().for_each(|item| on.trigger(Trigger::Fixed(item.var)));
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        self.delta.read(domains, &mut self.due);
        for &tail in &self.due {
            if let Some(head) = self.successors[tail].value(domains) {
                self.link(domains, tail, head as usize)?;
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let value =
            |item: Item| Some(past.lb(item.var)).filter(|&lb| lb == past.ub(item.var)).map(|lb| lb + item.offset);
        let (is_inside, arcs) = self.blame_chain(hint as usize, value, |item| past.now.value_atoms(item.var));
        premises.extend(arcs);
        let must_be_visited =
            |&node: &usize| !is_inside[node] && value(self.successors[node]).is_some_and(|next| next != node as i64);
        let misses_required = self.nodes.iter().zip(&is_inside).any(|(node, is_inside)| node.is_required && !is_inside);
        if let Some(node) = (0..self.nodes.len()).find(must_be_visited).filter(|_| !misses_required) {
            self.successors[node].blame_absence(past, node as i64, premises);
        }
    }
}
