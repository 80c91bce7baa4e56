//! `result` lies between the intersection and the union of the sets that can still be chosen.
//!
//! Other propagators make it equal the chosen one. O(r) for each choice.

use super::Operand;
use crate::engine::{Domains, Lit, Outcome, Priority, Propagator, Span, Subscriptions};

pub struct Choice {
    /// Exactly one of the literals is true.
    pub choices: Vec<(Lit, Operand)>,
    pub result: Operand,
}

impl Propagator for Choice {
    fn subscribe(&self, on: &mut Subscriptions) {
        for (selector, item) in &self.choices {
            on.truth(!*selector);
            item.subscribe(on);
        }
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        for sign in [true, false] {
            let live = self.choices.iter().filter(|choice| !domains.is_false(choice.0));
            let unknown = self.result.bounds(domains).known(sign).complement();
            let agreed = live.fold(unknown, |agreed, (_, item)| agreed.intersection(&item.bounds(domains).known(sign)));
            let Some(range) = agreed.min().zip(agreed.max()) else { continue };
            let mut premises = Vec::new();
            for &(selector, ref item) in &self.choices {
                if domains.is_false(selector) {
                    premises.push((!selector).into());
                } else {
                    item.cite(domains, Span::new(range, sign), &mut premises);
                }
            }
            self.result.assign(domains, &agreed, sign, &premises)?;
        }
        Ok(())
    }
}
