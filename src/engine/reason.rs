//! Why a change of a domain was made, as conflict analysis will need to know.
//!
//! Each method that changes a domain takes a [`Because`]. A propagator passes either the premises themselves, or a
//! [`Lazy`] hint from which it can work them out if it is ever asked.

use super::clauses::ClauseRef;
use super::{Atom, Domains, Lit, PropagatorId};

/// The domains are inconsistent. They keep the details for conflict analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conflict;

pub type Outcome = Result<(), Conflict>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// A decision, or an inference whose reason was not kept because learning was off.
    Unrecorded,
    /// Holds in all of the search that remains, though it was asserted below the root.
    Fact,
    Implied(Lit),
    Clause(ClauseRef),
    Stored {
        start: u32,
        end: u32,
    },
    Lazy {
        propagator: PropagatorId,
        hint: u32,
    },
    /// Follows from other facts about the same integer variable.
    Channel,
}

/// A reason as a propagator gives it: one true literal, some true atoms, or [`Lazy`].
pub trait Because {
    fn record(self, domains: &mut Domains) -> Reason;
}

/// Defers to [`Propagator::explain`](super::Propagator::explain), which gets this hint back.
#[derive(Clone, Copy)]
pub struct Lazy(pub u32);

impl Because for Lazy {
    #[inline(always)]
    fn record(self, domains: &mut Domains) -> Reason {
        Reason::Lazy { propagator: domains.running, hint: self.0 }
    }
}

impl Because for Lit {
    #[inline(always)]
    fn record(self, _: &mut Domains) -> Reason {
        Reason::Implied(self)
    }
}

impl Because for &[Atom] {
    #[inline(always)]
    fn record(self, domains: &mut Domains) -> Reason {
        domains.store(self)
    }
}

impl<const N: usize> Because for [Atom; N] {
    #[inline(always)]
    fn record(self, domains: &mut Domains) -> Reason {
        domains.store(&self)
    }
}

impl Because for Reason {
    #[inline(always)]
    fn record(self, _: &mut Domains) -> Reason {
        self
    }
}

/// An inference that could not be made.
#[derive(Clone, Copy, Debug)]
pub struct Failure {
    pub reason: Reason,
    /// If the inference was a lower bound, the weakest one that still fails.
    pub bound: i64,
    /// The true atom that contradicts it.
    pub obstacle: Atom,
}
