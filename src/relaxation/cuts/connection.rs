//! Directed cuts (Wong, "A dual ascent approach for Steiner tree problems on a directed graph", 1984): a chosen arc
//! enters each set of nodes that holds a chosen node and not the source.
//!
//! A maximum flow to each node finds the lightest cuts, of which the one nearest to that node is taken. Its arcs are
//! then filled, and the flow goes on to a further cut (Koch and Martin, "Solving Steiner tree problems in graphs to
//! optimality", 1998).

use std::collections::VecDeque;

use super::{EPSILON, Family, Round};
use crate::relaxation::row::Sum;
use crate::sets::Sorting;

pub struct Network {
    pub source: usize,
    /// Whether each node is chosen, and each arc, which follows its tail and head.
    pub nodes: Vec<Sum>,
    pub arcs: Vec<([usize; 2], Sum)>,
}

/// A cut that is lighter by less is not worth a row.
const LEAST_SHORTFALL: f64 = 0.01;

impl Network {
    pub(super) fn separate(&self, round: &mut Round) {
        let capacities: Vec<f64> = self.arcs.iter().map(|arc| arc.1.value(round.values)).collect();
        // By node: the ways into it, as an arc and whether that is taken forwards.
        let mut ways_in = vec![Vec::new(); self.nodes.len()];
        for (index, ([tail, head], _)) in self.arcs.iter().enumerate() {
            ways_in[*head].push((index, true));
            ways_in[*tail].push((index, false));
        }
        let demands = self.nodes.iter().map(|node| node.value(round.values)).enumerate();
        let mut targets: Vec<(usize, f64)> =
            demands.filter(|own| own.0 != self.source && own.1 > LEAST_SHORTFALL).collect();
        targets.order_by(|a, b| b.1.total_cmp(&a.1));
        let mut is_served = vec![false; self.nodes.len()];
        for (target, demand) in targets {
            if round.is_over() || is_served[target] {
                continue;
            }
            let (mut rooms, mut sent) = (Vec::from_iter(capacities.iter().map(|&capacity| [0.0, capacity])), 0.0);
            while sent < demand - LEAST_SHORTFALL && !round.is_over() {
                let onward = self.search_back(target, &ways_in, &rooms, &mut round.steps);
                let Some(first) = onward[self.source] else {
                    let is_inside = |node: usize| node == target || onward[node].is_some();
                    let mut cut = self.nodes[target].clone();
                    let entering =
                        self.arcs.iter().zip(&mut rooms).filter(|(arc, _)| !is_inside(arc.0[0]) && is_inside(arc.0[1]));
                    let count = entering.map(|(arc, room)| (cut.add(-1, &arc.1), room[1] = 1.0)).count();
                    (0..is_served.len()).for_each(|node| is_served[node] |= sent < EPSILON && is_inside(node));
                    round.steps += self.arcs.len() as u64;
                    if round.offer(Family::Subtour, cut) && count > 0 { continue } else { break }
                };
                let next = |&(arc, is_forwards): &(usize, bool)| onward[self.arcs[arc].0[usize::from(is_forwards)]];
                let path: Vec<(usize, bool)> = std::iter::successors(Some(first), next).collect();
                let amount = path.iter().map(|way| rooms[way.0][usize::from(way.1)]).fold(f64::INFINITY, f64::min);
                for (arc, is_forwards) in path {
                    rooms[arc][usize::from(is_forwards)] -= amount;
                    rooms[arc][usize::from(!is_forwards)] += amount;
                }
                sent += amount;
            }
        }
    }

    /// By node: the first step of a shortest way to `target` that has room, as far as the search went.
    fn search_back(
        &self,
        target: usize,
        ways_in: &[Vec<(usize, bool)>],
        rooms: &[[f64; 2]],
        steps: &mut u64,
    ) -> Vec<Option<(usize, bool)>> {
        let (mut onward, mut queue) = (vec![None; self.nodes.len()], VecDeque::from([target]));
        while let Some(node) = queue.pop_front().filter(|_| onward[self.source].is_none()) {
            *steps += ways_in[node].len() as u64;
            for &(arc, is_forwards) in ways_in[node].iter().filter(|way| rooms[way.0][usize::from(way.1)] > EPSILON) {
                let other = self.arcs[arc].0[usize::from(!is_forwards)];
                if other != target && onward[other].is_none() {
                    onward[other] = Some((arc, is_forwards));
                    queue.push_back(other);
                }
            }
        }
        onward
    }
}
