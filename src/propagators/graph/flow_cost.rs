//! Each node sends out its balance more than it takes in, and the weighted flows add up to at most `cost`.
//!
//! It keeps a cheapest flow by successive shortest paths, fails if there is none, bounds the cost, and narrows the
//! flows by their reduced costs (Downing, Feydy and Stuckey, "Explaining flow-based propagation", 2012). It leaves
//! checking to the equations. A run repairs the last flow, with one search by Dijkstra's method for each path.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use crate::engine::{Atom, Because, Domains, IntView, Outcome, Priority, Propagator, Subscriptions};

pub struct MinCostFlow {
    ends: Arc<[[u32; 2]]>,
    balances: Arc<[i64]>,
    weights: Arc<[i64]>,
    flows: Vec<IntView>,
    cost: IntView,
    /// By node: the arcs that leave it, with 1, and those that enter it, with -1.
    incident: Vec<Vec<(usize, i64)>>,
    /// These two serve any bounds as a start, and so are not restored by backtracking.
    amounts: Vec<i64>,
    potentials: Vec<i64>,
    max_potential: i64,
    excess: Vec<i64>,
    premises: Vec<Atom>,
}

impl MinCostFlow {
    /// `None` if its sums could overflow.
    pub fn new(
        domains: &Domains,
        ends: &Arc<[[u32; 2]]>,
        [balances, weights]: [&Arc<[i64]>; 2],
        flows: Vec<IntView>,
        cost: IntView,
    ) -> Option<Self> {
        let size = |value: i64| (value as f64).abs();
        let volume = flows
            .iter()
            .map(|flow| size(flow.lb(domains)) + size(flow.ub(domains)))
            .chain(balances.iter().map(|&own| size(own)));
        let max_potential = 16.0 * (1.0 + weights.iter().map(|&weight| size(weight)).sum::<f64>());
        if max_potential * (1.0 + volume.sum::<f64>()) > 1e17
            || !flows.iter().chain([&cost]).all(|view| view.is_overflow_safe(domains))
        {
            return None;
        }
        let mut incident = vec![Vec::new(); balances.len()];
        for (arc, &[tail, head]) in ends.iter().enumerate() {
            incident[tail as usize].push((arc, 1));
            incident[head as usize].push((arc, -1));
        }
        let (ends, balances, weights, max_potential) =
            (ends.clone(), balances.clone(), weights.clone(), max_potential as i64);
        let (amounts, potentials, excess, premises) =
            (vec![0; flows.len()], vec![0; balances.len()], Vec::new(), Vec::new());
        Some(Self {
            ends,
            balances,
            weights,
            flows,
            cost,
            incident,
            amounts,
            potentials,
            max_potential,
            excess,
            premises,
        })
    }

    fn reduced_cost(&self, arc: usize) -> i64 {
        let [tail, head] = self.ends[arc].map(|end| self.potentials[end as usize]);
        self.weights[arc] - tail + head
    }

    /// The flow of `arc`, or its negative if `sign` is negative.
    fn signed(&self, arc: usize, sign: i64) -> IntView {
        self.flows[arc].with_sign(sign > 0)
    }

    fn far_end(&self, arc: usize, sign: i64) -> usize {
        self.ends[arc][usize::from(sign > 0)] as usize
    }

    /// Sends some of the excess of `start` to the nearest node that lacks flow.
    fn augment(&mut self, domains: &mut Domains, start: usize) -> Outcome {
        let room =
            |this: &Self, (arc, sign): (usize, i64)| this.signed(arc, sign).ub(domains) - sign * this.amounts[arc];
        let (mut ways, mut settled) = (vec![None; self.excess.len()], Vec::new());
        let mut heap = BinaryHeap::from([Reverse((0, start, (usize::MAX, 0)))]);
        while let Some(Reverse((distance, node, way))) = heap.pop() {
            if ways[node].is_some() {
                continue;
            }
            ways[node] = Some(way);
            settled.push((node, distance));
            domains.count_terms(16 * self.incident[node].len());
            if self.excess[node] < 0 {
                let back = |&(arc, sign): &(usize, i64)| ways[self.far_end(arc, -sign)].filter(|way| way.1 != 0);
                let path: Vec<(usize, i64)> = std::iter::successors(Some(way), back).collect();
                let amount =
                    path.iter().map(|&way| room(self, way)).fold(self.excess[start].min(-self.excess[node]), i64::min);
                path.into_iter().for_each(|(arc, sign)| self.amounts[arc] += sign * amount);
                settled.into_iter().for_each(|(other, own)| self.potentials[other] += distance - own);
                self.excess[start] -= amount;
                self.excess[node] += amount;
                return Ok(());
            }
            for &(arc, sign) in self.incident[node].iter().filter(|&&way| room(self, way) > 0) {
                heap.push(Reverse((distance + sign * self.reduced_cost(arc), self.far_end(arc, sign), (arc, sign))));
            }
        }
        let border = settled
            .iter()
            .flat_map(|own| &self.incident[own.0])
            .filter(|way| ways[self.far_end(way.0, way.1)].is_none());
        let full = border.map(|&(arc, sign)| self.signed(arc, sign)).map(|flow| flow.at_most(flow.ub(domains)));
        let premises: Vec<Atom> = full.collect();
        domains.fail(&premises[..])
    }
}

impl Propagator for MinCostFlow {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.flows.iter().flat_map(|&flow| [flow, flow.with_sign(false)]).for_each(|view| on.lower_bound_of(view));
        on.lower_bound_of(self.cost.with_sign(false));
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        if self.potentials.iter().any(|&potential| potential > self.max_potential) {
            self.potentials.fill(0);
        }
        domains.count_terms(8 * self.flows.len());
        self.excess = self.balances.to_vec();
        for arc in 0..self.flows.len() {
            let wanted = [i64::MAX, self.amounts[arc], i64::MIN][(self.reduced_cost(arc).signum() + 1) as usize];
            self.amounts[arc] = wanted.clamp(self.flows[arc].lb(domains), self.flows[arc].ub(domains));
            self.excess[self.ends[arc][0] as usize] -= self.amounts[arc];
            self.excess[self.ends[arc][1] as usize] += self.amounts[arc];
        }
        for node in 0..self.excess.len() {
            while self.excess[node] > 0 {
                domains.poll_stop().and_then(|()| self.augment(domains, node))?;
            }
        }
        // Any potentials give a bound, and these give the best.
        let wide = |a: i64, b: i64| i128::from(a) * i128::from(b);
        let mut least: i128 =
            self.potentials.iter().zip(&*self.balances).map(|(&potential, &balance)| wide(potential, balance)).sum();
        let priced: Vec<(i64, IntView)> = (0..self.flows.len())
            .map(|arc| (self.reduced_cost(arc), arc))
            .filter(|own| own.0 != 0)
            .map(|(price, arc)| (price.abs(), self.signed(arc, price)))
            .collect();
        self.premises.clear();
        for &(price, flow) in &priced {
            least += wide(price, flow.lb(domains));
            self.premises.push(flow.at_least(flow.lb(domains)));
        }
        let (most, lows): (i64, Vec<i64>) =
            (self.cost.ub(domains), priced.iter().map(|own| own.1.lb(domains)).collect());
        let least = least.clamp((self.cost.lb(domains) - (1 << 60)).into(), (most + 1).into()) as i64;
        domains.enforce(self.cost.at_least(least), &self.premises[..])?;
        self.premises.push(self.cost.at_most(most));
        let mut reason = None;
        for (&(price, flow), low) in priced.iter().zip(lows) {
            if low + (most - least) / price < flow.ub(domains) {
                let reason = *reason.get_or_insert_with(|| self.premises[..].record(domains));
                domains.enforce(flow.at_most(low + (most - least) / price), reason)?;
            }
        }
        Ok(())
    }
}
