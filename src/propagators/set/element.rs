//! `result` equals the set of the one true selector.
//!
//! Consistent on the selectors and on subset bounds. O(n) per word. The form for many items takes
//! that only when the result changes, or when few items are left open.

use super::{first_from, membership};
use crate::engine::{Atom, Domains, Lazy, Lit, Outcome, Past, Priority, Propagator, SetVar, Subscriptions, Var};
use crate::propagators::delta::{Delta, downwards_from};

pub struct SetElement {
    /// Selectors and their items.
    pub choices: Box<[(Lit, SetVar)]>,
    pub result: SetVar,
}

impl SetElement {
    /// Makes `selector` false if its item and the result disagree, and them equal if it is true.
    fn match_up(&self, domains: &mut Domains, selector: Lit, item: SetVar) -> Outcome {
        for (holder, lacker) in [(item, self.result), (self.result, item)] {
            let clashes = |index| domains.word(holder, index).required & domains.word(lacker, index).excluded;
            if let Some(element) = first_from(0, item.word_count(), clashes) {
                let premises =
                    [membership(domains, holder, element, true), membership(domains, lacker, element, false)];
                return domains.assign(!selector, premises);
            }
        }
        if domains.is_true(selector) {
            for sign in [true, false] {
                let mut start = 0;
                let unmatched =
                    |domains: &Domains, i| domains.word(self.result, i).known(sign) & domains.word(item, i).undecided();
                while let Some(element) = first_from(start, item.word_count(), |index| unmatched(domains, index)) {
                    let premises = [selector.into(), membership(domains, self.result, element, sign)];
                    domains.assign(domains.members(item)[element].with_sign(sign), premises)?;
                    start = element + 1;
                }
            }
        }
        Ok(())
    }
}

impl Propagator for SetElement {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.elements(self.result);
        for &(selector, item) in &self.choices {
            on.assigned(selector);
            on.elements(item);
        }
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        for &(selector, item) in &self.choices {
            if !domains.is_false(selector) {
                self.match_up(domains, selector, item)?;
            }
        }
        if self.choices.iter().all(|choice| domains.is_false(choice.0)) {
            // The selectors' own constraint says why this fails.
            return Ok(());
        }
        for index in 0..self.result.word_count() {
            for sign in [true, false] {
                let open = self.choices.iter().filter(|choice| !domains.is_false(choice.0));
                let agreed = open.fold(u64::MAX, |mask, choice| mask & domains.word(choice.1, index).known(sign));
                domains.assign_word(self.result, index, agreed, sign, |e| Lazy((e as u32) << 1 | u32::from(sign)))?;
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let agrees = |item| past.now.members(item)[hint as usize >> 1].with_sign(hint & 1 == 1);
        if let Some(&(selector, item)) =
            self.choices.iter().find(|&&(s, item)| past.is_true(s) && past.is_true(agrees(item)))
        {
            return premises.extend([selector, agrees(item)].map(Atom::from));
        }
        premises.extend(
            self.choices
                .iter()
                .map(|&(selector, item)| Atom::from(if past.is_true(agrees(item)) { agrees(item) } else { !selector })),
        );
    }
}

/// Prunes as [`SetElement`] does, but looks only at the choices that have changed, and at a few supports.
pub struct LongSetElement {
    inner: SetElement,
    /// The result comes after the choices.
    delta: Delta,
    due: Vec<usize>,
}

impl LongSetElement {
    pub fn new(domains: &mut Domains, inner: SetElement) -> Self {
        let choices = inner.choices.iter().enumerate();
        let variables = choices.flat_map(|(index, choice)| [(index, Var::Bool(choice.0)), (index, Var::Set(choice.1))]);
        let delta = Delta::new(domains, variables.chain([(inner.choices.len(), Var::Set(inner.result))]));
        Self { inner, delta, due: Vec::new() }
    }

    /// Whether the open items leave each element of a word free to have the status that the result allows it.
    fn is_supported(&self, domains: &Domains, index: usize, sign: bool) -> bool {
        let SetElement { ref choices, result } = self.inner;
        let mut open = downwards_from(usize::MAX, choices.len())
            .map(|choice| choices[choice])
            .filter(|choice| !domains.is_false(choice.0));
        let mut agreed = !domains.word(result, index).known(sign);
        agreed == 0
            || open.any(|(_, item)| {
                agreed &= domains.word(item, index).known(sign);
                agreed == 0
            })
    }
}

impl Propagator for LongSetElement {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.inner.subscribe(on);
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        self.delta.read(domains, &mut self.due);
        let SetElement { ref choices, result } = self.inner;
        if self.due.contains(&choices.len()) {
            return self.inner.propagate(domains);
        }
        for &(selector, item) in self.due.iter().map(|&index| &choices[index]) {
            if !domains.is_false(selector) {
                self.inner.match_up(domains, selector, item)?;
            }
        }
        let is_supported = |index| [true, false].into_iter().all(|sign| self.is_supported(domains, index, sign));
        if (0..result.word_count()).all(is_supported) { Ok(()) } else { self.inner.propagate(domains) }
    }

    fn explain(&self, past: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        self.inner.explain(past, hint, bound, premises);
    }
}
