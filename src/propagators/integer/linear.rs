//! `condition -> sum of weighted literals and integers <= limit`, with positive weights.
//!
//! Bounds consistent (Harvey and Schimpf, "Bounds consistency techniques for long linear
//! constraints", 2002). The engine keeps the slack up to date in O(1) per change, and wakes the
//! propagator, for O(n), only when the slack falls below the widest term.

use std::cmp::Reverse;

use crate::engine::{
    Atom, Cell, Conflict, Domains, Inequalities, Inequality, IntVar, Lazy, Lit, Outcome, Outline, Past, Priority,
    Propagator, Subscriptions, Trigger,
};
use crate::sets::{Sorting, WORD_BITS, ones};

const VIOLATED: u32 = u32::MAX;

pub struct LinearLe {
    condition: Lit,
    /// Heaviest first.
    lits: Box<[(i64, Lit)]>,
    ints: Box<[(i64, IntVar)]>,
    limit: i64,
    /// The slack, which is `limit` less the least possible sum, is `margin + threshold`.
    margin: Cell,
    /// The slack below which there is something to infer.
    threshold: Cell,
    has_run: bool,
}

impl LinearLe {
    /// The limit and the greatest magnitudes of the terms may add up to this, and no more.
    pub const MAX_MAGNITUDE: i64 = 1 << 60;

    pub fn new(
        domains: &mut Domains,
        condition: Lit,
        mut lits: Vec<(i64, Lit)>,
        ints: Vec<(i64, IntVar)>,
        limit: i64,
    ) -> Self {
        lits.order_by_key(|term| Reverse(term.0));
        let (margin, threshold) = (domains.new_cell(0), domains.new_cell(0));
        Self { condition, lits: lits.into(), ints: ints.into(), limit, margin, threshold, has_run: false }
    }

    fn slack(&self, domains: &Domains) -> i64 {
        let lits: i64 = self.lits.iter().filter(|term| domains.is_true(term.1)).map(|term| term.0).sum();
        self.limit - lits - self.ints.iter().map(|&(weight, x)| weight * domains.lb(x)).sum::<i64>()
    }

    /// Cuts every term down to `slack`, and returns the widest that remains.
    fn prune(&self, domains: &mut Domains, slack: i64) -> Result<i64, Conflict> {
        let mut widest = 0;
        for (index, &(weight, lit)) in self.lits.iter().enumerate() {
            if !domains.is_assigned(lit) {
                if weight <= slack {
                    widest = weight;
                    break;
                }
                domains.assign(!lit, Lazy(index as u32))?;
            }
        }
        for (index, &(weight, x)) in self.ints.iter().enumerate() {
            let mut width = weight * (domains.ub(x) - domains.lb(x));
            if width > slack {
                let room = if weight == 1 { slack } else { slack / weight };
                domains.set_ub(x, domains.lb(x) + room, Lazy((self.lits.len() + index) as u32))?;
                width = weight * room;
            }
            widest = widest.max(width);
        }
        Ok(widest)
    }
}

impl Propagator for LinearLe {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.truth(self.condition);
        self.lits.iter().for_each(|&(weight, lit)| on.drain(Trigger::True(lit), self.margin, weight));
        self.ints.iter().for_each(|&(weight, x)| on.drain(Trigger::Lower(x), self.margin, weight));
    }

    fn priority(&self) -> Priority {
        if self.ints.len() > 3 { Priority::Linear } else { Priority::Cheap }
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        if !std::mem::replace(&mut self.has_run, true) {
            domains.set_cell(self.margin, self.slack(domains));
        }
        let old_threshold = domains.cell(self.threshold);
        let slack = domains.cell(self.margin) + old_threshold;
        debug_assert_eq!(slack, self.slack(domains));
        if slack < 0 {
            domains.assign(!self.condition, Lazy(VIOLATED))?;
        }
        let threshold = if domains.is_false(self.condition) {
            -2 * Self::MAX_MAGNITUDE
        } else if domains.is_true(self.condition) {
            self.prune(domains, slack)?
        } else {
            0
        };
        if threshold != old_threshold {
            domains.set_cell(self.threshold, threshold);
            domains.set_cell(self.margin, slack - threshold);
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        past.count_terms(self.lits.len() + 4 * self.ints.len());
        let (hint_index, int_index) = (hint as usize, (hint as usize).wrapping_sub(self.lits.len()));
        // By how much the premises and the denied inference overshoot the first violating sum.
        let mut surplus = -self.limit - 1;
        if hint != VIOLATED {
            premises.push(self.condition.into());
            surplus += self.lits.get(hint_index).map_or_else(|| self.ints[int_index].0 * (1 - bound), |term| term.0);
        }
        let other_ints = || self.ints.iter().enumerate().filter(|term| term.0 != int_index).map(|term| *term.1);

        let start = premises.len();
        for (weight, x) in other_ints() {
            let lb = past.lb(x);
            surplus += weight * lb;
            premises.push(x.at_least(lb));
        }
        let first_lit = premises.len();
        for chunk in self.lits.rchunks(WORD_BITS) {
            for bit in ones(past.truths(chunk.iter().rev().map(|term| term.1))) {
                let (weight, lit) = chunk[chunk.len() - 1 - bit];
                surplus += weight;
                premises.push(lit.into());
            }
        }

        // The surplus is spent on dropping whole premises first, and then on weakening one.
        for ((weight, x), premise) in other_ints().zip(&mut premises[start..]) {
            if let Atom::AtLeast(_, lb) = *premise
                && let gain = weight * (lb - past.now.root_lb(x))
                && gain <= surplus
            {
                surplus -= gain;
                *premise = Atom::TRUE;
            }
        }
        let mut lightest_first = self.lits.iter().rev();
        for premise in &mut premises[first_lit..] {
            let is_own = |term: &&(i64, Lit)| term.0 > surplus || Atom::from(term.1) == *premise;
            let Some(&(weight, lit)) = lightest_first.find(is_own).filter(|term| term.0 <= surplus) else { break };
            if !past.now.is_true_at_root(lit) {
                surplus -= weight;
                *premise = Atom::TRUE;
            }
        }
        for ((weight, _), premise) in other_ints().zip(&mut premises[start..]) {
            if let Atom::AtLeast(_, lb) = premise
                && weight <= surplus
            {
                *lb -= surplus / weight;
                surplus %= weight;
            }
        }
    }

    fn inequalities(&self, domains: &Domains, found: &mut Inequalities) {
        if domains.is_true(self.condition) {
            let true_lits = || self.lits.iter().filter(|term| domains.is_true(term.1));
            let limit = self.limit - true_lits().map(|term| term.0).sum::<i64>();
            let terms = self.ints.iter().map(|&(weight, x)| (weight.into(), x)).collect();
            let premises = true_lits().map(|term| term.1).chain([self.condition]).map(Atom::from).collect();
            found.push((Inequality::Sum { terms, limit: limit.into() }, premises));
        }
    }

    fn relax(&self, _: &Domains, outline: &mut Outline) {
        let lits = self.lits.iter().map(|&(weight, lit)| (weight, lit.into()));
        let terms: Vec<_> = lits.chain(self.ints.iter().map(|&(weight, x)| (weight, x.into()))).collect();
        outline.at_most_if(self.condition, &terms, self.limit.into());
    }
}
