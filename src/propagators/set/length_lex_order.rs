//! `condition -> x ⪯ y`, or `x ≺ y`, in the length-lex order, for sets whose sizes may differ.
//!
//! `x` is no larger than `y`, and is smaller once their memberships would lose a tie. When the sizes
//! must be equal it prunes as [`SameSizeOrder`] does. O(1) per word.

use super::SameSizeOrder;
use crate::engine::{Atom, Domains, IntVar, Lazy, Outcome, Past, Propagator, Subscriptions, Trigger};

pub struct LengthLexOrder {
    /// The sets and the condition, and what is asked of them if the sizes tie.
    pub tie: SameSizeOrder,
    pub sizes: [IntVar; 2],
}

// A hint is one of these rules in its top bits, and below them any hint of `tie`.
const TIE_BREAK: u32 = 0;
const TOO_LARGE: u32 = 1 << 30;
const Y_GROWS: u32 = 2 << 30;
const X_SHRINKS: u32 = 3 << 30;
/// The flag for a rule that relies on `x` losing a tie.
const LOSES_TIE: u32 = 1 << 29;

impl Propagator for LengthLexOrder {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.tie.subscribe(on);
        on.trigger(Trigger::Lower(self.sizes[0]));
        on.trigger(Trigger::Lower(-self.sizes[1]));
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let ([x_size, y_size], condition) = (self.sizes, self.tie.condition);
        let (least, most) = (domains.lb(x_size), domains.ub(y_size));
        if domains.is_false(condition) || domains.ub(x_size) < domains.lb(y_size) {
            return Ok(());
        }
        if least > most {
            return domains.assign(!condition, Lazy(TOO_LARGE));
        }
        if least == most {
            self.tie.propagate(domains)?;
        }
        if domains.is_true(condition) {
            let loss = self.tie.violation(domains).map_or(0, |Lazy(hint)| LOSES_TIE | hint);
            let gap = i64::from(loss != 0);
            domains.set_lb(y_size, least + gap, Lazy(Y_GROWS | loss))?;
            domains.set_ub(x_size, most - gap, Lazy(X_SHRINKS | loss))?;
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        let ([x_size, y_size], gap) = (self.sizes, i64::from(hint & LOSES_TIE != 0));
        let rule = hint & X_SHRINKS;
        premises.extend(match rule {
            Y_GROWS => [self.tie.condition.into(), x_size.at_least(bound - gap)],
            X_SHRINKS => [self.tie.condition.into(), y_size.at_most(gap - bound)],
            TOO_LARGE => [x_size.at_least(past.ub(y_size) + 1), past.ub_atom(y_size)],
            _ => [past.lb_atom(x_size), past.ub_atom(y_size)],
        });
        if rule == TIE_BREAK || gap == 1 {
            self.tie.explain(past, hint % LOSES_TIE, 0, premises);
        }
    }
}
