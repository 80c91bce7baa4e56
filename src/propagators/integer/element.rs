//! `result` equals the item of the one true selector.
//!
//! Bounds consistent on the result and the selected item. A selector goes when the bounds of its
//! item and the result are apart, or one of them is fixed to a value that the other lacks. O(n) per
//! run. The form for many items takes that only when the result changes, or loses its supports.

use crate::engine::{
    Atom, Cell, Domains, Inequalities, Inequality, IntVar, IntView, Lazy, Lit, Outcome, Outline, Past, Priority,
    Propagator, Subscriptions, Var,
};
use crate::propagators::delta::{Delta, downwards_from};
use crate::sets::Sorting;

pub struct Element {
    /// Selectors and their items.
    choices: Box<[(Lit, IntVar)]>,
    result: IntVar,
    /// The indices of the choices. Those after the first `open_count` are ruled out.
    order: Box<[u32]>,
    open_count: Cell,
}

// A hint is the side in its lowest bit, then one of these rules, and the choice above them.
const HULL: u32 = 0;
const RESULT_FOLLOWS: u32 = 1;
const ITEM_FOLLOWS: u32 = 2;

fn because(rule: u32, choice: usize, side: bool) -> Lazy {
    Lazy((choice as u32) << 3 | rule << 1 | u32::from(side))
}

impl Element {
    pub fn new(domains: &mut Domains, choices: Box<[(Lit, IntVar)]>, result: IntVar) -> Self {
        let (order, open_count) = ((0..choices.len() as u32).collect(), domains.new_cell(choices.len() as i64));
        Self { choices, result, order, open_count }
    }

    /// For a choice whose selector is true.
    #[inline(always)]
    fn equate(&self, domains: &mut Domains, index: usize) -> Outcome {
        let item = self.choices[index].1;
        [true, false].into_iter().try_for_each(|side| {
            let (item, result) = (item.with_sign(side), self.result.with_sign(side));
            domains.set_lb(result, domains.lb(item), because(RESULT_FOLLOWS, index, side))?;
            domains.set_lb(item, domains.lb(result), because(ITEM_FOLLOWS, index, side))
        })
    }

    /// Makes `selector` false if its item cannot be the result.
    #[inline(always)]
    fn check(&self, domains: &mut Domains, selector: Lit, item: IntVar) -> Outcome {
        for (a, b) in [(item, self.result), (self.result, item)] {
            let lb = domains.lb(a);
            if lb > domains.ub(b) {
                // The result's bound is stated as weakly as possible, as many choices share it.
                let cut = if a == item { lb } else { domains.ub(b) + 1 };
                return domains.assign(!selector, [a.at_least(cut), b.at_most(cut - 1)]);
            }
            if domains.is_fixed(a) && lb > domains.lb(b) && !domains.contains(b, lb) {
                let [first, second] = domains.value_atoms(a);
                return domains.assign(!selector, [first, second, domains.absence_atom(b, lb)]);
            }
        }
        Ok(())
    }
}

impl Propagator for Element {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.domain(self.result);
        for &(selector, item) in &self.choices {
            on.assigned(selector);
            on.domain(item);
        }
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let (mut least, mut greatest) = (i64::MAX, -i64::MAX);
        let was_open = domains.cell(self.open_count) as usize;
        let (mut place, mut open) = (0, was_open);
        while place < open {
            let index = self.order[place] as usize;
            let (selector, item) = self.choices[index];
            if domains.is_true(selector) {
                if was_open > 1 {
                    self.order.swap(0, place);
                    domains.set_cell(self.open_count, 1);
                }
                return self.equate(domains, index);
            } else if !domains.is_false(selector) {
                self.check(domains, selector, item)?;
            }
            if domains.is_false(selector) {
                open -= 1;
                self.order.swap(place, open);
            } else {
                (least, greatest, place) = (least.min(domains.lb(item)), greatest.max(domains.ub(item)), place + 1);
            }
        }
        if open < was_open {
            domains.set_cell(self.open_count, open as i64);
        }
        if least > greatest {
            // No choice is left. The selectors' own constraint says why.
            return Ok(());
        }
        domains.set_lb(self.result, least, because(HULL, 0, true))?;
        domains.set_ub(self.result, greatest, because(HULL, 0, false))
    }

    fn explain(&self, past: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        let side = hint & 1 == 1;
        let (selector, item) = self.choices[hint as usize >> 3];
        match hint >> 1 & 3 {
            RESULT_FOLLOWS => premises.extend([selector.into(), item.with_sign(side).at_least(bound)]),
            ITEM_FOLLOWS => premises.extend([selector.into(), self.result.with_sign(side).at_least(bound)]),
            _ => {
                let can_be_less = |choice: &&(Lit, IntVar)| past.now.root_lb(choice.1.with_sign(side)) < bound;
                premises.extend(self.choices.iter().filter(can_be_less).map(|&(selector, item)| {
                    if past.is_true(!selector) { (!selector).into() } else { item.with_sign(side).at_least(bound) }
                }));
            }
        }
    }

    fn inequalities(&self, domains: &Domains, found: &mut Inequalities) {
        if let Some(&(selector, item)) = self.choices.iter().find(|choice| domains.is_true(choice.0)) {
            let orders = [Inequality::ordered(item, 0, self.result), Inequality::ordered(self.result, 0, item)];
            return found.extend(orders.map(|order| (order, vec![selector.into()])));
        }
        let (closed, open): (Vec<_>, Vec<_>) =
            self.choices.iter().copied().partition(|choice| domains.is_false(choice.0));
        for side in [true, false] {
            let sources = open.iter().map(|choice| choice.1.with_sign(side)).collect();
            let premises = closed.iter().map(|choice| Atom::from(!choice.0)).collect();
            found.push((Inequality::Least { target: self.result.with_sign(side), sources }, premises));
        }
    }

    /// The result is within the bounds of the selected item, and leaves an item only as far as another can.
    fn relax(&self, domains: &Domains, outline: &mut Outline) {
        if !self.choices.iter().all(|choice| IntView::from(choice.1).is_overflow_safe(domains)) {
            return;
        }
        let open: Vec<(Lit, IntVar)> =
            self.choices.iter().copied().filter(|choice| !domains.is_false(choice.0)).collect();
        for side in [true, false] {
            let result = IntView::from(self.result.with_sign(side));
            let ceilings: Vec<i64> = open.iter().map(|choice| domains.ub(choice.1.with_sign(side))).collect();
            let hull = open.iter().zip(&ceilings).map(|(choice, ceiling)| (-ceiling, choice.0.into()));
            outline.at_most(&hull.chain([(1, result)]).collect::<Vec<_>>(), 0);

            let mut highest = ceilings.clone();
            highest.order_by_key(|&ceiling| -ceiling);
            for (&(selector, item), &ceiling) in open.iter().zip(&ceilings) {
                let Some(rival) = highest.get(usize::from(ceiling == highest[0])) else { continue };
                let item = item.with_sign(side);
                let lead = rival - domains.lb(item);
                outline.at_most(&[(1, result), (-1, item.into()), (lead, selector.into())], lead.into());
            }
        }
    }
}

/// Prunes as [`Element`] does, but looks only at the choices that have changed, and at a support for each bound.
pub struct LongElement {
    inner: Element,
    /// The result comes after the choices.
    delta: Delta,
    due: Vec<usize>,
    /// By side. Once a selector is true, both are its choice.
    supports: [usize; 2],
}

impl LongElement {
    pub fn new(domains: &mut Domains, inner: Element) -> Self {
        let choices = inner.choices.iter().enumerate();
        let variables = choices.flat_map(|(index, choice)| [(index, Var::Bool(choice.0)), (index, Var::Int(choice.1))]);
        let delta = Delta::new(domains, variables.chain([(inner.choices.len(), Var::Int(inner.result))]));
        Self { inner, delta, due: Vec::new(), supports: [usize::MAX; 2] }
    }
}

impl Propagator for LongElement {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.inner.subscribe(on);
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let Element { ref choices, result, .. } = self.inner;
        self.delta.read(domains, &mut self.due);
        let is_selected = |&index: &usize| choices.get(index).is_some_and(|choice| domains.is_true(choice.0));
        if let Some(index) = self.supports.into_iter().chain(self.due.iter().copied()).find(is_selected) {
            self.supports = [index; 2];
            return self.inner.equate(domains, index);
        } else if self.due.contains(&choices.len()) {
            return self.inner.propagate(domains);
        }
        for &(selector, item) in self.due.iter().map(|&index| &choices[index]) {
            if !domains.is_false(selector) {
                self.inner.check(domains, selector, item)?;
            }
        }
        for (support, side) in self.supports.iter_mut().zip([true, false]) {
            let reaches = |&index: &usize| {
                let (selector, item) = choices[index];
                !domains.is_false(selector) && domains.lb(item.with_sign(side)) <= domains.lb(result.with_sign(side))
            };
            let Some(index) = downwards_from(*support, choices.len()).find(reaches) else {
                return self.inner.propagate(domains);
            };
            *support = index;
        }
        Ok(())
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
