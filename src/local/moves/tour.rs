//! The moves that keep a circuit a circuit: 2-opt, or-opt, and the exchange of two segments.
//!
//! Vehicle routes are usually modelled as one circuit through copies of the depot, so the same moves relocate visits
//! and exchange the tails of routes. In a subcircuit, nodes also join and leave.

use std::ops::Range;

use fastrand::Rng;

use super::{Change, Shape};
use crate::context::Context;
use crate::local::compile::Circuit;
use crate::local::network::State;

/// Nodes count from 0 here.
pub struct Tour {
    circuit: Circuit,
    /// The nodes on the cycle, from the least one on, and by node its place there.
    order: Vec<usize>,
    places: Vec<Option<usize>>,
    /// By node: the successors that the model allows. The cheapest come first if `is_ranked`.
    candidates: Vec<Vec<u32>>,
    is_ranked: bool,
}

/// Some places of the order, and whether they are to be passed backwards.
type Segment = (Range<usize>, bool);

impl Tour {
    pub fn new(circuit: Circuit) -> Self {
        let candidates =
            circuit.allowed.iter().map(|own| own.iter().map(|next| (next - circuit.start) as u32).collect());
        Self { candidates: candidates.collect(), circuit, order: Vec::new(), places: Vec::new(), is_ranked: false }
    }

    pub fn decisions(&self) -> Range<u32> {
        self.circuit.first_decision..self.circuit.first_decision + self.candidates.len() as u32
    }

    fn arc(&self, from: usize, to: usize) -> Change {
        (self.circuit.first_decision + from as u32, self.circuit.start + to as i64)
    }

    /// Brings the order up to date.
    pub fn read(&mut self, state: &State) {
        let next =
            |node: usize| (state.decision(self.circuit.first_decision + node as u32) - self.circuit.start) as usize;
        self.order.clear();
        self.places.clear();
        self.places.resize(self.candidates.len(), None);
        let Some(mut node) = (0..self.places.len()).find(|&node| next(node) != node) else { return };
        while self.places[node].is_none() {
            self.places[node] = Some(self.order.len());
            self.order.push(node);
            node = next(node);
        }
    }

    /// Sorts the candidates by the cost that each has alone. Trying them finds it however the model spells it.
    pub fn rank_arcs(&mut self, state: &mut State, context: &Context) {
        let limit = state.steps + context.tuning.local.max_ranking_steps;
        let mut is_ranked = false;
        for node in 0..self.candidates.len() {
            let mut priced = Vec::new();
            for &next in &self.candidates[node] {
                if state.network.cost.is_none() || state.steps > limit || context.stop.is_stopped() {
                    return;
                }
                let (decision, value) = self.arc(node, next as usize);
                state.set(decision, value);
                state.propagate();
                priced.push((state.cost(), next));
                state.undo();
            }
            is_ranked |= priced.iter().any(|own| own.0 != priced[0].0);
            priced.sort_unstable();
            self.candidates[node] = priced.into_iter().map(|own| own.1).collect();
        }
        self.is_ranked = is_ranked;
    }

    pub fn likely_successor(&self, decision: u32, random: &mut Rng) -> i64 {
        let candidates = &self.candidates[(decision - self.circuit.first_decision) as usize];
        // Half of the draws are among the cheapest eighth.
        let rank = if self.is_ranked { random.f32().powi(3) } else { random.f32() } * candidates.len() as f32;
        self.circuit.start + i64::from(candidates[(rank as usize).min(candidates.len() - 1)])
    }

    /// A cycle through all nodes that takes allowed arcs where it can.
    pub fn random_successors(&self, random: &mut Rng) -> Vec<i64> {
        let count = self.candidates.len();
        let (mut is_visited, mut is_reserved) = (vec![false; count], vec![false; count]);
        self.candidates.iter().filter(|own| own.len() == 1).for_each(|own| is_reserved[own[0] as usize] = true);
        let (mut successors, mut node) = (vec![self.circuit.start; count], 0);
        for _ in 1..count {
            is_visited[node] = true;
            let own = &self.candidates[node];
            let allowed = super::shuffled(own.len(), random).map(|place| own[place] as usize);
            let mut open = allowed.filter(|&next| own.len() == 1 || !is_reserved[next]).chain(0..count);
            let next = open.find(|&next| !is_visited[next]).unwrap_or(0);
            successors[node] += next as i64;
            node = next;
        }
        successors
    }

    /// Adds the changes of a move that makes the wished arc, or none if it fails. They come in the order of the new
    /// tour, which is the order in which loads and times must be repaired.
    ///
    /// A jump moves a short segment that starts at the arc's head, and a shift one that ends there, backwards. A
    /// rerank moves one of any length. A swap exchanges two segments, and a reversal is 2-opt.
    pub fn rearrange(&self, wish: Change, shape: Shape, state: &State, random: &mut Rng, changes: &mut Vec<Change>) {
        let (from, to) = ((wish.0 - self.circuit.first_decision) as usize, (wish.1 - self.circuit.start) as usize);
        match (self.places[from], self.places[to]) {
            (Some(tail), Some(head)) if from != to => self.reorder(tail, head, shape, random, changes),
            _ => self.change_members(from, to, shape, changes),
        }
        // A solution is not given up for an arc that the model forbids.
        let is_allowed = |&(decision, value): &Change| {
            self.circuit.allowed[(decision - self.circuit.first_decision) as usize].contains(value)
        };
        if state.violated().is_empty() && !changes.iter().all(is_allowed) {
            changes.clear();
        }
    }

    fn reorder(&self, tail: usize, head: usize, shape: Shape, random: &mut Rng, changes: &mut Vec<Change>) {
        if shape == Shape::Reverse {
            return self.relink(&[(tail.min(head) + 1..tail.max(head) + 1, true)], changes);
        } else if head == 0 || head == tail + 1 {
            return;
        }
        let mut length = |room: usize| match shape {
            Shape::Rerank => random.usize(1..=room),
            // Each further node is half as likely, but now and then any length is.
            _ if random.u8(..4) > 0 => (1 + random.u32(..).trailing_zeros() as usize).min(room),
            _ => random.usize(1..=room.min(self.order.len().isqrt() * 2)),
        };
        let end = self.order.len();
        let moved = match shape {
            Shape::Shift => (head + 1 - length(if head > tail { head - tail } else { head })..head + 1, true),
            _ => (head..head + length(if head > tail { end - head } else { tail + 1 - head }), false),
        };
        let room = if head > tail { moved.0.start } else { end } - (tail + 1);
        let displaced = (tail + 1..tail + 1 + if shape == Shape::Swap && room > 0 { length(room) } else { 0 }, false);
        let (early, late) = if head > tail { (displaced, moved) } else { (moved, displaced) };
        let between = (early.0.end..late.0.start, false);
        self.relink(&[late, between, early], changes);
    }

    /// Puts segments, which together cover a stretch of the order after its first node, into the given sequence.
    fn relink(&self, segments: &[Segment], changes: &mut Vec<Change>) {
        let (start, end) = segments.iter().fold((usize::MAX, 0), |(a, b), own| (a.min(own.0.start), b.max(own.0.end)));
        let mut last = self.order[start - 1];
        for (places, is_backwards) in segments.iter().filter(|own| !own.0.is_empty()) {
            let nodes = &self.order[places.clone()];
            if *is_backwards {
                nodes.iter().rev().for_each(|&node| changes.push(self.arc(std::mem::replace(&mut last, node), node)));
            } else {
                changes.push(self.arc(std::mem::replace(&mut last, nodes[nodes.len() - 1]), nodes[0]));
            }
        }
        changes.push(self.arc(last, self.order[end % self.order.len()]));
    }

    /// In a subcircuit: drops a node that is to be its own successor, or brings in one end of the arc. In a swap, that
    /// takes the place of another node.
    fn change_members(&self, from: usize, to: usize, shape: Shape, changes: &mut Vec<Change>) {
        let count = self.order.len();
        let at = |place: usize| self.order[place % count];
        let is_swap = shape == Shape::Swap;
        let mut join = |before: usize, node: usize, dropped: Option<usize>, after: usize| {
            changes.extend([self.arc(before, node), self.arc(node, after)]);
            changes.extend(dropped.map(|dropped| self.arc(dropped, dropped)));
        };
        match (self.places[from], self.places[to]) {
            (Some(place), None) => join(from, to, is_swap.then(|| at(place + 1)), at(place + 1 + usize::from(is_swap))),
            (None, Some(place)) => {
                join(at(place + count - 1 - usize::from(is_swap)), from, is_swap.then(|| at(place + count - 1)), to);
            }
            (Some(place), Some(_)) => {
                changes.extend([self.arc(at(place + count - 1), at(place + 1)), self.arc(from, from)])
            }
            (None, None) if count == 0 => join(from, to, None, from),
            (None, None) => {}
        }
    }
}
