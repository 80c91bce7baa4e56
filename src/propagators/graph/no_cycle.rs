//! The chosen edges form no cycle. None may be a loop.
//!
//! It drops each edge that would close one, which is domain consistent, and blames a shortest path. A run takes O(edges)
//! in an undirected graph, and O(edges × nodes / 64) in a directed one.

use std::collections::VecDeque;

use super::arcs_by_node;
use crate::engine::{Atom, Domains, Lazy, Link, Outcome, Past, Priority, Propagator, Subscriptions};
use crate::sets::{Forest, Graph, WORD_BITS};

pub struct NoCycle {
    edges: Vec<Link>,
    is_directed: bool,
    /// By end and node: the edges that have it there.
    incident: [Vec<Vec<usize>>; 2],
    /// By node, a row of words: the nodes that chosen arcs lead to from it.
    reach: Vec<u64>,
}

impl NoCycle {
    pub fn new(node_count: usize, edges: Vec<Link>, is_directed: bool) -> Self {
        Self {
            incident: [0, 1].map(|end| arcs_by_node(node_count, &edges, end)),
            edges,
            is_directed,
            reach: Vec::new(),
        }
    }

    fn keep_forest(&self, domains: &mut Domains) -> Outcome {
        let mut forest = Forest::default();
        for is_chosen in [true, false] {
            for (index, edge) in self.edges.iter().enumerate() {
                let [a, b] = edge.ends.map(|end| end as u32);
                if domains.is_true(edge.is_chosen) != is_chosen {
                    continue;
                } else if forest.are_united(a, b) {
                    domains.assign(!edge.is_chosen, Lazy(index as u32))?;
                } else if is_chosen {
                    forest.unite(a, b);
                }
            }
        }
        Ok(())
    }

    fn keep_acyclic(&mut self, domains: &mut Domains) -> Outcome {
        let (count, edges) = (self.incident[0].len(), &self.edges);
        let chosen = || edges.iter().enumerate().filter(|edge| domains.is_true(edge.1.is_chosen));
        let mut exits = vec![0; count];
        chosen().for_each(|(_, edge)| exits[edge.ends[0]] += 1);
        let (mut ready, words) =
            (Vec::from_iter((0..count).filter(|&node| exits[node] == 0)), count.div_ceil(WORD_BITS));
        self.reach.clear();
        self.reach.resize(count * words, 0);
        while let Some(head) = ready.pop() {
            self.reach[head * words + head / WORD_BITS] |= 1 << (head % WORD_BITS);
            for edge in
                self.incident[1][head].iter().map(|&edge| &edges[edge]).filter(|edge| domains.is_true(edge.is_chosen))
            {
                let tail = edge.ends[0];
                (0..words).for_each(|word| self.reach[tail * words + word] |= self.reach[head * words + word]);
                exits[tail] -= 1;
                ready.extend((exits[tail] == 0).then_some(tail));
            }
        }
        if exits.iter().any(|&left| left > 0) {
            let (mut graph, ends) = (Graph::default(), |edge: &Link| edge.ends.map(|end| end as u32));
            graph.find_components_of(count, chosen().map(|edge| ends(edge.1)));
            let on_cycle = chosen().find(|edge| graph.are_connected(ends(edge.1)));
            return on_cycle.map_or(Ok(()), |(index, edge)| domains.assign(!edge.is_chosen, Lazy(index as u32)));
        }
        let closes = |&Link { ends: [tail, head], .. }: &Link| {
            self.reach[head * words + tail / WORD_BITS] >> (tail % WORD_BITS) & 1 == 1
        };
        let mut closing = edges.iter().zip(0..).filter(|edge| closes(edge.0));
        closing.try_for_each(|(edge, index)| domains.assign(!edge.is_chosen, Lazy(index)))
    }
}

impl Propagator for NoCycle {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.edges.iter().for_each(|edge| on.truth(edge.is_chosen));
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        domains.count_terms(2 * self.edges.len());
        if self.is_directed { self.keep_acyclic(domains) } else { self.keep_forest(domains) }
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let [goal, start] = self.edges[hint as usize].ends;
        // By node: the edge and the node by which the search came to it.
        let (mut ways, mut queue) = (vec![None; self.incident[0].len()], VecDeque::from([start]));
        while let Some(node) = queue.pop_front().filter(|_| ways[goal].is_none()) {
            for end in 0..2 - usize::from(self.is_directed) {
                for &index in self.incident[end][node].iter().filter(|&&index| index != hint as usize) {
                    let (edge, other) = (self.edges[index].is_chosen, self.edges[index].ends[1 - end]);
                    if other != start && ways[other].is_none() && past.is_true(edge) {
                        ways[other] = Some((edge, node));
                        queue.push_back(other);
                    }
                }
            }
        }
        premises.extend(std::iter::successors(ways[goal], |way| ways[way.1]).map(|way| Atom::from(way.0)));
    }
}
