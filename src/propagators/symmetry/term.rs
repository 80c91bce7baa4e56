//! Integers and literals under one interface, so that an order is written once for both.
//!
//! The orders are generic over [`Term`], and lowering picks the kind that fits the whole list.

use std::hash::Hash;

use crate::engine::{Atom, Domains, IntVar, Lit, Past, Subscriptions, Trigger};

/// A variable with a negative. A literal counts as 1 if true and -1 if false.
pub trait Term: Copy + Eq + Hash + 'static {
    fn negated(self) -> Self;
    fn is_positive(self) -> bool;
    fn as_int(self) -> Option<IntVar>;
    /// An index that it shares with its negative.
    fn variable(self) -> usize;
    fn lb(self, domains: &Domains) -> i64;
    fn past_lb(self, past: &Past) -> i64;
    /// Whether its lower bound stands for none.
    fn is_unbounded_below(self, domains: &Domains) -> bool;
    fn at_least(self, value: i64) -> Atom;
    /// The premise for passing on to another term the `bound` that an explanation is asked for.
    fn passing(self, bound: i64) -> Atom;
    fn watch_lb(self, on: &mut Subscriptions);

    #[inline(always)]
    fn ub(self, domains: &Domains) -> i64 {
        -self.negated().lb(domains)
    }
}

impl Term for IntVar {
    fn as_int(self) -> Option<IntVar> {
        Some(self)
    }

    #[inline(always)]
    fn negated(self) -> Self {
        -self
    }

    fn is_positive(self) -> bool {
        self.is_positive()
    }

    fn variable(self) -> usize {
        self.variable()
    }

    #[inline(always)]
    fn lb(self, domains: &Domains) -> i64 {
        domains.lb(self)
    }

    fn past_lb(self, past: &Past) -> i64 {
        past.lb(self)
    }

    fn is_unbounded_below(self, domains: &Domains) -> bool {
        domains.is_unbounded_above(-self)
    }

    #[inline(always)]
    fn at_least(self, value: i64) -> Atom {
        self.at_least(value)
    }

    fn passing(self, bound: i64) -> Atom {
        self.at_least(bound)
    }

    fn watch_lb(self, on: &mut Subscriptions) {
        on.trigger(Trigger::Lower(self));
    }
}

impl Term for Lit {
    fn as_int(self) -> Option<IntVar> {
        None
    }

    #[inline(always)]
    fn negated(self) -> Self {
        !self
    }

    fn is_positive(self) -> bool {
        self.is_positive()
    }

    fn variable(self) -> usize {
        self.variable()
    }

    #[inline(always)]
    fn lb(self, domains: &Domains) -> i64 {
        if domains.is_true(self) { 1 } else { -1 }
    }

    fn past_lb(self, past: &Past) -> i64 {
        if past.is_true(self) { 1 } else { -1 }
    }

    fn is_unbounded_below(self, _: &Domains) -> bool {
        false
    }

    #[inline(always)]
    fn at_least(self, value: i64) -> Atom {
        debug_assert!(value <= 1);
        if value < 0 { Atom::TRUE } else { self.into() }
    }

    fn passing(self, _: i64) -> Atom {
        self.into()
    }

    fn watch_lb(self, on: &mut Subscriptions) {
        on.truth(self);
    }
}
