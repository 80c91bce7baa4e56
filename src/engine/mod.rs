//! The lazy-clause-generation engine: domains, propagation, and learning from conflicts.
//!
//! Lowering makes variables in the [`Domains`] of an [`Engine`], and posts clauses and [`Propagator`]s to it. Search then
//! calls `decide` and `propagate` in turn, and after a failure `analyse`, `backtrack` and `learn`.
//!
//! Reasons are stated over [`Atom`]s, which need no Boolean variable behind them. A bound gets a literal only when the
//! model or a learned clause mentions it.

mod activity;
mod analysis;
mod atom;
mod clauses;
mod domains;
mod outline;
mod propagator;
mod reason;
mod scheduler;
mod slow_convergence;
mod solver;
mod view;

pub use analysis::Analysis;
pub use atom::{Atom, IntVar, Lit, SetVar, Var};
pub use domains::{Cell, Change, Domains, Past, PortableAtom, SetWord, Span, Vocabulary};
pub use outline::{Link, Lookup, Network, Outline, Resource, Statement, Term, weighted};
pub use propagator::{Priority, Propagator, PropagatorId, Subscriptions, Trigger};
pub use reason::{Because, Conflict, Lazy, Outcome};
pub use slow_convergence::{Inequalities, Inequality};
pub use solver::Engine;
pub use view::IntView;
