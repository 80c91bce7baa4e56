//! `the weights of the elements of set add up to at most total`, given `size = |set|`.
//!
//! The lightest completion takes the lightest undecided elements, as few or as many as the size
//! allows. With the cardinality constraint this is consistent on subset bounds and on the bounds of
//! `size` and `total`. O(n) per run.
//!
//! Every inference also follows, for a suitable `pivot`, from the linear inequality
//! `sum of (weight - pivot) over set + pivot * size <= total`, which is how it is explained.

use super::inference_log::InferenceLog;
use crate::engine::{
    Atom, Domains, IntVar, Lit, Outcome, Outline, Past, Priority, Propagator, SetVar, Subscriptions, Trigger,
};
use crate::sets::Sorting;

pub struct SizedSum {
    set: SetVar,
    size: IntVar,
    total: IntVar,
    /// Weights and memberships, lightest first.
    items: Box<[(i64, Lit)]>,
    undecided: Vec<(i64, Lit)>,
    /// Pivots, with what was inferred from them.
    log: InferenceLog<(i64, Target)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    Total,
    Size,
    /// The membership of an element, with either sign.
    Element(Lit),
}

impl SizedSum {
    /// No weight times the size of the universe may exceed this, nor may the bounds of `total`.
    pub const MAX_MAGNITUDE: i64 = 1 << 59;

    /// `weights` has one for each element of the universe.
    pub fn new(
        domains: &mut Domains,
        set: SetVar,
        size: IntVar,
        weights: impl Iterator<Item = i64>,
        total: IntVar,
    ) -> Self {
        let members = domains.members(set).iter().copied();
        let mut items: Box<[_]> = weights.zip(members).filter(|item| !domains.is_false(item.1)).collect();
        items.order_by_key(|item| item.0);
        Self { set, size, total, items, undecided: Vec::new(), log: InferenceLog::new(domains) }
    }

    /// Lists the undecided items, and returns the number and the weight of the required ones.
    fn load(&mut self, domains: &Domains) -> (i64, i64) {
        self.undecided.clear();
        let (mut count, mut weight) = (0, 0);
        for &item in &self.items {
            if domains.is_true(item.1) {
                (count, weight) = (count + 1, weight + item.0);
            } else if !domains.is_false(item.1) {
                self.undecided.push(item);
            }
        }
        (count, weight)
    }
}

impl Propagator for SizedSum {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.elements(self.set);
        on.bounds(self.size);
        on.trigger(Trigger::Lower(-self.total));
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let (required, base) = self.load(domains);
        let Self { size, total, ref undecided, ref mut log, .. } = *self;
        let (fewest, most) =
            ((domains.lb(size) - required).max(0), (domains.ub(size) - required).min(undecided.len() as i64));
        if fewest > most {
            // The cardinality constraint is about to fail.
            return Ok(());
        }
        let (fewest, most) = (fewest as usize, most as usize);
        let negatives = undecided.partition_point(|item| item.0 < 0);
        let (taken, left) = undecided.split_at(negatives.clamp(fewest, most));
        let least = base + taken.iter().map(|item| item.0).sum::<i64>();
        // What the completion saves by making room for another element, and pays for replacing one.
        let saving = taken.last().map_or(0, |item| if taken.len() == most { item.0 } else { item.0.max(0) });
        let price = left.first().map_or(0, |item| if taken.len() == fewest { item.0 } else { item.0.min(0) });

        // Read first, in case `total` and `size` are one variable.
        let slack = domains.ub(total) - least;
        if least > domains.lb(total) {
            let pivot = if taken.len() < negatives { left[0].0 } else { saving.max(0) };
            let because = log.note(domains, (pivot, Target::Total));
            domains.set_lb(total, least, because)?;
        }

        // With no choice left in the number of elements, the cardinality constraint decides them all.
        if most == 0 || fewest == undecided.len() {
            return Ok(());
        }
        let too_heavy = left.iter().rev().take_while(|item| item.0 - saving > slack).map(|item| (saving, !item.1));
        let too_light = taken.iter().take_while(|item| price - item.0 > slack).map(|item| (price, item.1));
        for (pivot, lit) in too_heavy.chain(too_light) {
            let because = log.note(domains, (pivot, Target::Element(lit)));
            domains.assign(lit, because)?;
        }

        let chosen = required + taken.len() as i64;
        let additions = left[..most - taken.len()].iter().map(|item| item.0);
        if let Some((count, cost)) = first_unaffordable(additions, slack) {
            let because = log.note(domains, (cost, Target::Size));
            domains.set_ub(size, chosen + count, because)?;
        }
        let removals = taken[fewest..].iter().rev().map(|item| -item.0);
        if let Some((count, cost)) = first_unaffordable(removals, slack) {
            let because = log.note(domains, (-cost, Target::Size));
            domains.set_lb(size, chosen - count, because)?;
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        let (pivot, target) = self.log.get(hint);
        // By how much the premises and the denied inference overshoot the first violating sum.
        let mut surplus = -1;
        if target == Target::Total {
            surplus -= bound - 1;
        } else {
            premises.push(past.ub_atom(self.total));
            surplus -= past.ub(self.total);
        }
        let size = self.size.with_sign(pivot > 0);
        if target == Target::Size {
            surplus += pivot.abs() * (1 - bound);
        } else if pivot != 0 {
            premises.push(past.lb_atom(size));
            surplus += pivot.abs() * past.lb(size);
        }

        // Each item as the literal that makes the sum greater, and by how much.
        let costs = self.items.iter().map(|&(weight, lit)| ((weight - pivot).abs(), lit.with_sign(weight > pivot)));
        let is_denial = |lit: Lit| target == Target::Element(!lit);
        surplus += self.items.iter().map(|item| (item.0 - pivot).min(0)).sum::<i64>();
        surplus +=
            costs.clone().filter(|&(_, lit)| is_denial(lit) || past.is_true(lit)).map(|cost| cost.0).sum::<i64>();
        debug_assert!(surplus >= 0);
        for (cost, lit) in
            costs.filter(|&(_, lit)| !is_denial(lit) && past.is_true(lit) && !past.now.is_true_at_root(lit))
        {
            if cost <= surplus {
                surplus -= cost;
            } else {
                premises.push(lit.into());
            }
        }
    }

    fn relax(&self, _: &Domains, outline: &mut Outline) {
        let terms = self.items.iter().map(|&(weight, lit)| (weight, lit.into()));
        outline.at_most(&terms.chain([(-1, self.total.into())]).collect::<Vec<_>>(), 0);
    }
}

/// How many of `costs` fit in `slack`, and the next one, if they do not all fit.
fn first_unaffordable(costs: impl Iterator<Item = i64>, mut slack: i64) -> Option<(i64, i64)> {
    (0..).zip(costs).find(|&(_, cost)| {
        slack -= cost;
        slack < 0
    })
}
