//! A variable plus a constant, as the sparse propagators take their arguments.
//!
//! They read and narrow each [`Item`] by its bounds, and touch only those literals for its values that exist already.

use crate::engine::{Atom, Because, Domains, IntVar, Lit, Outcome, Past, Subscriptions, Trigger, Var};
use crate::propagators::delta::Delta;

/// No value of it overflows.
#[derive(Clone, Copy)]
pub struct Item {
    pub var: IntVar,
    pub offset: i64,
}

impl Item {
    /// Follows `items`. Each also changes with its literal among `lits`, if there are any.
    pub(super) fn delta(domains: &mut Domains, items: &[Self], lits: &[Lit]) -> Delta {
        let lits = lits.iter().map(|&lit| Var::Bool(lit)).enumerate();
        Delta::new(domains, items.iter().map(|item| Var::Int(item.var)).enumerate().chain(lits))
    }

    /// This item if `sign` is true, else its negative.
    #[inline(always)]
    pub(super) fn with_sign(self, sign: bool) -> Self {
        Self { var: self.var.with_sign(sign), offset: oriented(self.offset, sign) }
    }

    #[inline(always)]
    pub(super) fn lb(self, domains: &Domains) -> i64 {
        domains.lb(self.var) + self.offset
    }

    #[inline(always)]
    pub(super) fn ub(self, domains: &Domains) -> i64 {
        domains.ub(self.var) + self.offset
    }

    #[inline(always)]
    pub(super) fn value(self, domains: &Domains) -> Option<i64> {
        domains.is_fixed(self.var).then(|| self.lb(domains))
    }

    #[inline(always)]
    pub(super) fn contains(self, domains: &Domains, value: i64) -> bool {
        value.checked_sub(self.offset).is_some_and(|value| domains.contains(self.var, value))
    }

    pub(super) fn at_least(self, value: i64) -> Atom {
        self.var.at_least(value - self.offset)
    }

    /// Whether its lower bound is one that can be raised without leaving the range.
    pub(super) fn can_rise(self, domains: &Domains) -> bool {
        !domains.is_fixed(self.var) && !domains.is_unbounded_above(-self.var)
    }

    /// Gives it `value`, which is far from the ends of the range.
    pub(super) fn fix(self, domains: &mut Domains, value: i64, because: impl Because + Copy) -> Outcome {
        domains.set_lb(self.var, value - self.offset, because)?;
        domains.set_ub(self.var, value - self.offset, because)
    }

    /// The undecided equality literals that exist for it, each with its value.
    pub(super) fn open_literals(self, domains: &Domains) -> impl Iterator<Item = (i64, Lit)> {
        let open = domains.equalities(self.var).iter().filter(|entry| !domains.is_assigned(entry.1));
        open.map(move |&(value, lit)| (oriented(value, self.var.is_positive()) + self.offset, lit))
    }

    /// Adds a premise which says that it lacked `value`.
    pub(super) fn blame_absence(self, past: &Past, value: i64, premises: &mut Vec<Atom>) {
        let Some(value) = value.checked_sub(self.offset).filter(|&value| value > i64::MIN) else { return };
        premises.push(match past.now.find_equal(self.var, value) {
            Some(lit) if past.is_true(!lit) => (!lit).into(),
            _ if value < past.lb(self.var) => self.var.at_least(value + 1),
            _ if value > past.ub(self.var) => self.var.at_most(value - 1),
            // The declared domain has a gap there.
            _ => Atom::TRUE,
        });
    }

    pub(super) fn subscribe(self, on: &mut Subscriptions) {
        on.bounds(self.var);
        on.trigger(Trigger::Chosen(self.var));
    }
}

#[inline(always)]
pub(super) fn oriented(value: i64, sign: bool) -> i64 {
    if sign { value } else { -value }
}
