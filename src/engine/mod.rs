//! The lazy-clause-generation core.
//!
//! Reasons are stated over [`Atom`]s, which need no Boolean variable behind them. A bound gets a
//! literal only when the model or a learned clause mentions it.

mod activity;
mod analysis;
mod atom;
mod clauses;
mod creep;
mod domains;
mod propagator;
mod reason;
mod scheduler;
mod solver;
mod view;

pub use analysis::Analysis;
pub use atom::{Atom, IntVar, Lit, SetVar, Var};
pub use creep::{Inequalities, Inequality};
pub use domains::{Cell, Change, Domains, Past, PortableAtom, SetWord, Span, Vocabulary};
pub use propagator::{Priority, Propagator, PropagatorId, Subscriptions, Trigger};
pub use reason::{Because, Conflict, Lazy, Outcome};
pub use solver::Engine;
pub use view::IntView;
