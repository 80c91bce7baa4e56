//! `result = max(items)`. On negated variables it is the minimum, and on `[x, -x]` the absolute value.
//!
//! Bounds consistent when the variables are distinct. O(n) per run. The form for many items
//! takes O(1) for each change while its supports last.

use crate::engine::{
    Atom, Cell, Domains, Inequalities, Inequality, IntVar, IntView, Lazy, Outcome, Outline, Past, Priority, Propagator,
    Subscriptions, Var,
};
use crate::propagators::delta::{Delta, downwards_from};

pub struct Maximum {
    pub items: Box<[IntVar]>,
    pub result: IntVar,
}

// A hint is a rule in its low bits, and an item above them.
const RESULT_ABOVE_ITEM: u32 = 0;
const ITEM_BELOW_RESULT: u32 = 1;
const RESULT_BELOW_ALL: u32 = 2;
const ONLY_SUPPORT: u32 = 3;

fn because(rule: u32, item: usize) -> Lazy {
    Lazy((item as u32) << 2 | rule)
}

impl Propagator for Maximum {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.items.iter().chain([&self.result]).for_each(|&x| on.bounds(x));
    }

    fn priority(&self) -> Priority {
        if self.items.len() > 3 { Priority::Linear } else { Priority::Cheap }
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let (mut greatest_lb, mut greatest_ub) = ((-i64::MAX, 0), -i64::MAX);
        let (mut supports, mut support) = (0, 0);
        for (index, &item) in self.items.iter().enumerate() {
            domains.set_ub(item, domains.ub(self.result), because(ITEM_BELOW_RESULT, index))?;
            greatest_lb = greatest_lb.max((domains.lb(item), index));
            greatest_ub = greatest_ub.max(domains.ub(item));
            if domains.ub(item) >= domains.lb(self.result) {
                (supports, support) = (supports + 1, index);
            }
        }
        if supports == 1 {
            domains.set_lb(self.items[support], domains.lb(self.result), because(ONLY_SUPPORT, support))?;
        }
        domains.set_lb(self.result, greatest_lb.0, because(RESULT_ABOVE_ITEM, greatest_lb.1))?;
        domains.set_ub(self.result, greatest_ub, because(RESULT_BELOW_ALL, 0))
    }

    fn explain(&self, past: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        let index = hint as usize >> 2;
        match hint & 3 {
            RESULT_ABOVE_ITEM => premises.push(self.items[index].at_least(bound)),
            ITEM_BELOW_RESULT => premises.push((-self.result).at_least(bound)),
            RESULT_BELOW_ALL => premises.extend(self.items.iter().map(|&item| (-item).at_least(bound))),
            _ => {
                let others = || self.items.iter().enumerate().filter(|item| item.0 != index).map(|item| *item.1);
                let level = others().map(|item| past.ub(item) + 1).fold(bound, i64::max);
                premises.push(self.result.at_least(level));
                premises.extend(others().map(|item| item.at_most(level - 1)));
            }
        }
    }

    fn inequalities(&self, domains: &Domains, found: &mut Inequalities) {
        found.extend(self.items.iter().map(|&item| (Inequality::ordered(item, 0, self.result), Vec::new())));
        let least = domains.lb(self.result);
        let (supports, others): (Vec<IntVar>, Vec<IntVar>) =
            self.items.iter().partition(|&&item| domains.ub(item) >= least);
        let mut premises: Vec<Atom> = others.iter().map(|&item| domains.ub_atom(item)).collect();
        premises.extend(others.iter().map(|&item| domains.ub(item) + 1).max().map(|above| self.result.at_least(above)));
        let inequality = match supports[..] {
            [only] => Inequality::ordered(self.result, 0, only),
            _ => Inequality::Least { target: -self.result, sources: supports.iter().map(|&item| -item).collect() },
        };
        found.push((inequality, premises));
    }

    fn relax(&self, domains: &Domains, outline: &mut Outline) {
        let result = IntView::from(self.result);
        self.items.iter().for_each(|&item| outline.at_most(&[(1, item.into()), (-1, result)], 0));
        if !self.items.iter().all(|&item| IntView::from(item).is_overflow_safe(domains)) {
            return;
        }
        if let [x, negative] = self.items[..]
            && x == -negative
        {
            // An absolute value lies below the chord.
            let (low, high) = (domains.lb(x), domains.ub(x));
            let (run, rise) = (high - low, high.abs() - low.abs());
            let limit = i128::from(run) * i128::from(low.abs()) - i128::from(rise) * i128::from(low);
            return outline.at_most(&[(run, result), (-rise, x.into())], limit);
        }
        // It rises above the greatest lower bound by no more than the items together rise above theirs.
        let floors = || self.items.iter().map(|&item| i128::from(domains.lb(item)));
        let terms: Vec<_> = self.items.iter().map(|&item| (-1, item.into())).chain([(1, result)]).collect();
        outline.at_most(&terms, floors().max().unwrap_or(0) - floors().sum::<i128>());
    }
}

/// Prunes as [`Maximum`] does, but looks only at the items that have changed, and at two supports.
pub struct LongMaximum {
    inner: Maximum,
    delta: Delta,
    due: Vec<usize>,
    /// The result's upper bound when all items were last held below it.
    ceiling: Cell,
    support: usize,
}

impl LongMaximum {
    pub fn new(domains: &mut Domains, inner: Maximum) -> Self {
        let delta = Delta::new(domains, inner.items.iter().map(|&item| Var::Int(item)).enumerate());
        Self { inner, delta, due: Vec::new(), ceiling: domains.new_cell(i64::MAX), support: usize::MAX }
    }
}

impl Propagator for LongMaximum {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.inner.subscribe(on);
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let Maximum { ref items, result } = self.inner;
        self.delta.read(domains, &mut self.due);
        for &index in &self.due {
            domains.set_lb(result, domains.lb(items[index]), because(RESULT_ABOVE_ITEM, index))?;
        }
        let (least, most) = (domains.lb(result), domains.ub(result));
        if domains.cell(self.ceiling) == most
            && let Some(top) = downwards_from(self.support, items.len()).find(|&index| domains.ub(items[index]) >= most)
        {
            self.support = top;
            let is_rival = |index: usize| domains.ub(items[index]) >= least;
            if domains.lb(items[top]) >= least || downwards_from(top, items.len()).skip(1).any(is_rival) {
                return Ok(());
            }
        }
        domains.set_cell(self.ceiling, most);
        self.inner.propagate(domains)
    }

    fn explain(&self, past: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        self.inner.explain(past, hint, bound, premises);
    }

    fn inequalities(&self, domains: &Domains, found: &mut Inequalities) {
        self.inner.inequalities(domains, found);
    }

    fn relax(&self, domains: &Domains, outline: &mut Outline) {
        self.inner.relax(domains, outline);
    }
}
