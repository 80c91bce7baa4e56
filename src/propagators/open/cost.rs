//! An open constraint as a flow with costs: a row in the scope costs the [`Weight`] of its element,
//! and the total lies between the weights of the interval's bounds (Dooms et al., section 5).
//!
//! As in Régin's "Cost-based arc consistency for global cardinality constraints" (2002), an edge goes
//! if the cheapest cycle through it costs more than the cheapest flow has to spare. The dearest flow
//! is treated likewise. So each edge that stays has a support for each bound alone, but perhaps none
//! for both. Each scope and bound takes a search for shortest paths from every column, on numbers of
//! n bits. It blames its whole scope, and something else must check the constraint.

use std::collections::VecDeque;

use super::BoxedFlow;
use super::weight::Weight;
use crate::engine::{Atom, Domains, Lazy, Lit, Outcome, Past, Priority, Propagator, SetVar, Subscriptions};
use crate::propagators::assignment::Edge;
use crate::propagators::run_limit::RunLimit;
use crate::propagators::set::{BoxFilter, SetBox};
use crate::sets::{Bits, Side};

pub struct CostFlow<const W: usize> {
    scopes: Box<[SetVar]>,
    flow: BoxedFlow,
    /// By scope.
    boxes: Vec<SetBox<W>>,
    /// By row: what its edge in the flow costs.
    costs: Vec<Weight<W>>,
    residual: Residual<W>,
    too_costly: Vec<Lit>,
    run_limit: RunLimit,
}

/// A residual arc.
struct Move<const W: usize> {
    tail: usize,
    head: usize,
    cost: Weight<W>,
    /// That of the edge which a row would take.
    lit: Option<Lit>,
}

/// The residual graph of an optimal flow, which has no cycle of negative cost. All but `moves` and
/// `queue` are by node.
#[derive(Default)]
struct Residual<const W: usize> {
    /// One more entry ends the last node's.
    first_moves: Vec<usize>,
    moves: Vec<Move<W>>,
    distances: Vec<Option<Weight<W>>>,
    is_queued: Vec<bool>,
    queue: VecDeque<usize>,
}

impl<const W: usize> Residual<W> {
    /// Adds the edges that lie on no cycle that costs at most `spare`.
    fn find_too_costly(&mut self, domains: &Domains, spare: Weight<W>, lits: &mut Vec<Lit>) {
        for node in (0..self.first_moves.len() - 1).take_while(|_| !domains.is_stopped()) {
            let is_entry = |arc: &&Move<W>| arc.head == node && arc.tail != node && arc.lit.is_some();
            if self.moves.iter().any(|arc| is_entry(&arc)) {
                self.find_distances(node);
                let is_too_costly =
                    |arc: &&Move<W>| self.distances[arc.tail].is_none_or(|back| arc.cost + back > spare);
                lits.extend(self.moves.iter().filter(is_entry).filter(is_too_costly).filter_map(|arc| arc.lit));
            }
        }
    }

    /// Bellman and Ford's method.
    fn find_distances(&mut self, source: usize) {
        let node_count = self.first_moves.len() - 1;
        self.is_queued.resize(node_count, false);
        self.distances.clear();
        self.distances.resize(node_count, None);
        self.distances[source] = Some(Weight::ZERO);
        self.queue.push_back(source);
        while let Some(node) = self.queue.pop_front() {
            self.is_queued[node] = false;
            for &Move { head, cost, .. } in &self.moves[self.first_moves[node]..self.first_moves[node + 1]] {
                let distance = self.distances[node].map(|so_far| so_far + cost);
                if self.distances[head].is_none() || distance < self.distances[head] {
                    self.distances[head] = distance;
                    if !std::mem::replace(&mut self.is_queued[head], true) {
                        self.queue.push_back(head);
                    }
                }
            }
        }
    }
}

impl<const W: usize> CostFlow<W> {
    /// Each of `scopes` has an interval.
    pub fn new(scopes: &[SetVar], flow: BoxedFlow) -> Self {
        let (boxes, costs, residual, too_costly, run_limit) = Default::default();
        Self { scopes: scopes.into(), flow, boxes, costs, residual, too_costly, run_limit }
    }

    /// Whether there is a flow in which scope `own` lies in `part` of its box.
    fn is_feasible(&mut self, domains: &Domains, own: usize, part: SetBox<W>) -> bool {
        let whole = std::mem::replace(&mut self.boxes[own], part);
        let is_feasible = self.flow.is_feasible(domains, &self.boxes);
        self.boxes[own] = whole;
        is_feasible
    }

    /// Builds the residual graph of a flow that gives scope `own` the value `optimum`. Its costs are
    /// negated if that is the greatest value.
    fn build_residual(&mut self, domains: &Domains, own: usize, optimum: Bits<W>, side: Side) {
        let is_feasible = self.is_feasible(domains, own, SetBox::single(optimum));
        debug_assert!(is_feasible);
        self.flow.confine(&self.boxes);
        let (BoxedFlow { network, groups, elements, barriers, .. }, residual) = (&self.flow, &mut self.residual);
        let cost = |edge: Edge| match elements[edge.row as usize].filter(|_| network.group_of(edge) == groups[own]) {
            Some(element) if side == Side::Lower => Weight::of(Bits::single(element)),
            Some(element) => -Weight::of(Bits::single(element)),
            None => Weight::ZERO,
        };
        self.costs.clear();
        self.costs.extend(network.rows().map(|row| row.1.map_or(Weight::ZERO, cost)));
        residual.moves.clear();
        residual.first_moves.clear();
        for tail in 0..network.node_count() {
            residual.first_moves.push(residual.moves.len());
            network.for_each_arc(&barriers.gate(domains), tail, |head, edge| {
                let cost = edge.map_or(Weight::ZERO, |edge| cost(edge) - self.costs[edge.row as usize]);
                residual.moves.push(Move { tail, head: head as usize, cost, lit: edge.map(|edge| edge.lit) });
            });
        }
        residual.first_moves.push(residual.moves.len());
    }

    fn filter_scope(&mut self, domains: &mut Domains, own: usize) -> Outcome {
        domains.poll_stop()?;
        self.boxes.clear();
        self.boxes.extend(self.scopes.iter().map(|&scope| SetBox::around(domains, scope)));
        let (scope, whole) = (self.scopes[own], self.boxes[own]);
        if !self.is_feasible(domains, own, whole) {
            return domains.fail(Lazy(0));
        }
        // The cheapest flow is one with the least scope, so it needs no arithmetic to find.
        let optima = Side::BOTH
            .map(|side| whole.extreme(side, |part| domains.is_stopped() || self.is_feasible(domains, own, part)));
        domains.poll_stop()?;
        Side::BOTH.into_iter().try_for_each(|side| domains.narrow(scope, side, optima[side as usize], Lazy(0)))?;
        self.too_costly.clear();
        for side in Side::BOTH {
            let (optimum, limit) = (optima[side as usize], domains.interval::<W>(scope).bound(side.opposite()));
            // Otherwise every flow is within the limit.
            if limit != optima[side.opposite() as usize] {
                self.build_residual(domains, own, optimum, side);
                let gap = Weight::of(limit) - Weight::of(optimum);
                self.residual.find_too_costly(
                    domains,
                    if side == Side::Lower { gap } else { -gap },
                    &mut self.too_costly,
                );
            }
        }
        self.too_costly.iter().try_for_each(|&lit| domains.assign(!lit, Lazy(0)))
    }
}

impl<const W: usize> Propagator for CostFlow<W> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.scopes.iter().flat_map(|&scope| SetBox::<W>::triggers(scope)).for_each(|trigger| on.trigger(trigger));
        self.flow.watch_edges(on);
    }

    fn priority(&self) -> Priority {
        Priority::Exponential
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        if self.run_limit.allows_interval_run(domains) {
            for own in 0..self.scopes.len() {
                if !domains.is_set_fixed(self.scopes[own]) {
                    self.filter_scope(domains, own)?;
                }
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, _: u32, _: i64, premises: &mut Vec<Atom>) {
        self.scopes.iter().flat_map(|&scope| SetBox::<W>::triggers(scope)).for_each(|t| past.blame(t, premises));
        self.flow.blame_edges(past, premises);
    }
}
