//! `result` equals the set of the one true selector.
//!
//! Consistent on the selectors and on subset bounds. O(n) per word.

use super::{first_from, membership};
use crate::engine::{Atom, Domains, Lazy, Lit, Outcome, Past, Priority, Propagator, SetVar, Subscriptions};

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
                let news =
                    |domains: &Domains, i| domains.word(self.result, i).known(sign) & domains.word(item, i).undecided();
                while let Some(element) = first_from(start, item.word_count(), |index| news(domains, index)) {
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
