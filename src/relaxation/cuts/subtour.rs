//! Subtour elimination (Dantzig, Fulkerson and Johnson, 1954): a cycle through nodes inside and outside a set leaves it.
//!
//! As much flows into a set as out of it, so the light cuts are those of the undirected graph. Heavy edges are
//! contracted, and each phase of Stoer and Wagner ("A simple min-cut algorithm", 1997) then suggests a set.

use super::{EPSILON, Family, Round};
use crate::relaxation::row::Sum;
use crate::sets::{Forest, Sorting};

pub struct Circuit {
    /// By node: the head of each arc, and the sum that says whether it is used. A node that loops is skipped by the cycle.
    pub arcs: Vec<Vec<(usize, Sum)>>,
}

impl Circuit {
    pub(super) fn separate(&self, round: &mut Round) {
        let (mut edges, mut loops, mut forest) = (Vec::new(), vec![0.0; self.arcs.len()], Forest::default());
        for (tail, arcs) in self.arcs.iter().enumerate() {
            round.steps += 4 * arcs.len() as u64;
            for (head, flow) in arcs.iter().map(|arc| (arc.0, arc.1.value(round.values))).filter(|arc| arc.1 > EPSILON)
            {
                if head == tail { loops[tail] = flow } else { edges.push((tail.min(head), tail.max(head), flow)) }
            }
        }
        edges.order_by_key(|edge| (edge.0, edge.1));
        for both in edges.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            if both.iter().map(|edge| edge.2).sum::<f64>() > 1.0 - EPSILON {
                forest.unite(both[0].0 as u32, both[0].1 as u32);
            }
        }
        let (mut groups, mut group_of): (Vec<Vec<usize>>, _) = (Vec::new(), vec![0; self.arcs.len()]);
        for node in 0..self.arcs.len() {
            let first = forest.root(node as u32) as usize;
            group_of[node] = if first == node { (groups.len(), groups.push(Vec::new())).0 } else { group_of[first] };
            groups[group_of[node]].push(node);
        }
        let mut weights = vec![vec![0.0; groups.len()]; groups.len()];
        for (a, b, flow) in
            edges.into_iter().map(|edge| (group_of[edge.0], group_of[edge.1], edge.2)).filter(|edge| edge.0 != edge.1)
        {
            (weights[a][b], weights[b][a]) = (weights[a][b] + flow, weights[b][a] + flow);
        }

        let mut alive: Vec<usize> = (0..groups.len()).collect();
        alive
            .iter()
            .filter(|&&group| is_light(&weights[group], &alive))
            .for_each(|&group| self.offer(round, &groups[group], &loops));
        while alive.len() > 2 && !round.is_over() {
            order_by_adjacency(&mut alive, &weights);
            round.steps += 2 * alive.len().pow(2) as u64;
            let (last, kept) = (alive[alive.len() - 1], alive[alive.len() - 2]);
            alive.pop();
            for &other in alive.iter().filter(|&&other| other != kept) {
                weights[kept][other] += weights[last][other];
                weights[other][kept] = weights[kept][other];
            }
            let moved = std::mem::take(&mut groups[last]);
            groups[kept].extend(moved);
            if is_light(&weights[kept], &alive) {
                self.offer(round, &groups[kept], &loops);
            }
        }
    }

    /// The arcs within a set are fewer than its nodes, unless the cycle skips a chosen node inside or one outside.
    fn offer(&self, round: &mut Round, set: &[usize], loops: &[f64]) {
        // The smaller side gives the shorter row.
        let is_smaller = 2 * set.len() <= self.arcs.len();
        let mut is_inside = vec![!is_smaller; self.arcs.len()];
        set.iter().for_each(|&node| is_inside[node] = is_smaller);
        let side = |sign: bool| (0..self.arcs.len()).filter(|&node| is_inside[node] == sign).collect::<Vec<_>>();
        let most_visited = |sign: bool| side(sign).into_iter().min_by(|&a, &b| loops[a].total_cmp(&loops[b]));
        let Some(witnesses) = most_visited(true).zip(most_visited(false)) else { return };
        let mut cut = Sum { terms: Vec::new(), constant: 1 };
        for tail in side(true) {
            cut.constant -= 1;
            self.arcs[tail].iter().filter(|arc| is_inside[arc.0]).for_each(|arc| cut.add(1, &arc.1));
        }
        for node in [witnesses.0, witnesses.1] {
            self.arcs[node].iter().filter(|arc| arc.0 == node).for_each(|arc| cut.add(-1, &arc.1));
        }
        round.offer(Family::Subtour, cut);
    }
}

fn is_light(weights: &[f64], alive: &[usize]) -> bool {
    alive.iter().map(|&other| weights[other]).sum::<f64>() < 2.0 - EPSILON
}

/// Each next group is the one most tightly tied to those before it.
fn order_by_adjacency(groups: &mut [usize], weights: &[Vec<f64>]) {
    let mut ties = vec![0.0f64; weights.len()];
    for place in 1..groups.len() {
        groups[place..].iter().for_each(|&group| ties[group] += weights[groups[place - 1]][group]);
        let next = (place..groups.len()).max_by(|&a, &b| ties[groups[a]].total_cmp(&ties[groups[b]]));
        groups.swap(place, next.unwrap_or(place));
    }
}
