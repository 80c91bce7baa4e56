//! Core-guided search on a sum: OLL (Andres et al., 2012) with integer variables for the cores,
//! stratification, and new terms held back to the end of a round (Gange, Berg, Demirović and
//! Stuckey, "Core-guided and core-boosted search for CP", 2020).
//!
//! A core is a set of terms that cannot all be at their lower bounds. Their sum becomes a variable,
//! whose lower bound is one higher than theirs together, and takes over their common weight. The
//! objective's value never changes by that, but its bound rises.

use crate::engine::{Atom, Domains, Engine, IntVar, IntView, Lit, PropagatorId};
use crate::propagators::integer::LinearLe;
use crate::search::CostSum;
use crate::sets::Sorting;

pub struct Cores {
    cost: IntVar,
    sum: CostSum,
    /// Terms from this index on wait for the next round.
    waiting_from: usize,
    /// Only terms heavier than this are assumed.
    stratum: i64,
    /// The terms behind the current assumptions, each with its assumed value.
    assumed: Vec<(usize, i64)>,
    /// The propagator that ties the rewritten sum to the cost, and the engine's work when it was posted.
    link: Option<PropagatorId>,
    linked_at: u64,
    is_link_stale: bool,
}

impl Cores {
    pub fn new(cost: IntVar, sum: CostSum) -> Self {
        let stratum = sum.terms.iter().map(|term| term.0).max().unwrap_or(0) / 2;
        let waiting_from = sum.terms.len();
        Self { cost, sum, waiting_from, stratum, assumed: Vec::new(), link: None, linked_at: 0, is_link_stale: false }
    }

    /// That the terms of this round are at their lower bounds, heaviest first. Only for use at the root.
    pub fn assume(&mut self, domains: &Domains) -> Vec<Atom> {
        let terms = &self.sum.terms;
        let is_due = |&index: &usize| terms[index].0 > self.stratum && !terms[index].1.is_fixed(domains);
        self.assumed = (0..self.waiting_from).filter(is_due).map(|index| (index, terms[index].1.lb(domains))).collect();
        self.assumed.order_by_key(|entry| -terms[entry.0].0);
        self.assumed.iter().map(|&(index, value)| terms[index].1.at_most(value)).collect()
    }

    /// Moves on when the assumptions gave no core.
    pub fn end_round(&mut self) {
        let has_new_terms = self.waiting_from < self.sum.terms.len();
        self.sum.terms.retain(|term| term.0 > 0);
        self.waiting_from = self.sum.terms.len();
        if !has_new_terms {
            let lighter = self.sum.terms.iter().map(|term| term.0).filter(|&weight| weight <= self.stratum);
            self.stratum = lighter.max().unwrap_or(0) / 2;
        }
    }

    /// Takes in a core, given as indices of assumptions. Only for use at the root.
    pub fn relax(&mut self, engine: &mut Engine, core: &[usize]) {
        let members: Vec<(usize, i64)> = core.iter().map(|&index| self.assumed[index]).collect();
        let (terms, domains) = (&mut self.sum.terms, &mut engine.domains);
        let views = || members.iter().map(|member| terms[member.0].1);
        let least = members.iter().map(|member| member.1).sum::<i64>() + 1;
        let (low, high) = (views().map(|v| v.lb(domains)).sum::<i64>(), views().map(|v| v.ub(domains)).sum::<i64>());
        // A bound that has risen meanwhile already says all that the core does.
        if low >= least {
            return;
        } else if high < least {
            return engine.add_fact(Lit::FALSE.into());
        }
        let total = IntView::from(domains.new_int(least, high));
        let difference: Vec<(i64, IntView)> = views().map(|view| (1, view)).chain([(-1, total)]).collect();
        post_at_most(engine, difference.iter().copied(), 0);
        post_at_most(engine, difference.iter().map(|&(weight, view)| (-weight, view)), 0);
        let weight = members.iter().map(|member| terms[member.0].0).min().unwrap_or(0);
        members.iter().for_each(|member| terms[member.0].0 -= weight);
        terms.push((weight, total));
        self.is_link_stale = true;
    }

    /// Lets all search profit: the cost gets the new bound, and terms that would exceed the best
    /// solution are cut. Says whether it posted anything. Only for use at the root, at a fixpoint.
    pub fn link_to_cost(&mut self, engine: &mut Engine) -> bool {
        // Replacing a propagator visits every variable, so it has to wait for work of that order.
        let size = engine.domains.boolean_count() + engine.propagator_count();
        let wait = engine.domains.context.tuning.search.core_link_work * size as u64;
        if !self.is_link_stale || engine.work() - self.linked_at < wait {
            return false;
        }
        engine.retire(self.link);
        let terms = self.sum.terms.iter().copied().filter(|term| term.0 > 0);
        let link = post_at_most(engine, terms.chain([(-self.sum.scale, self.cost.into())]), -self.sum.constant);
        (self.link, self.linked_at, self.is_link_stale) = (Some(link), engine.work(), false);
        true
    }
}

fn post_at_most(engine: &mut Engine, terms: impl Iterator<Item = (i64, IntView)>, mut limit: i64) -> PropagatorId {
    let (mut lits, mut ints) = (Vec::new(), Vec::new());
    for (weight, view) in terms {
        match view {
            IntView::Bool { lit, .. } => {
                limit -= weight.min(0);
                lits.push((weight.abs(), lit.with_sign(weight > 0)));
            }
            IntView::Affine { var, .. } => ints.push((weight.abs(), var.with_sign(weight > 0))),
            IntView::Const(value) => limit -= weight * value,
        }
    }
    let propagator = LinearLe::new(&mut engine.domains, Lit::TRUE, lits, ints, limit);
    engine.post(propagator)
}
