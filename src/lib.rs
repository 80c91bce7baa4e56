//! Lenlex is a constraint solver for integer, Boolean, set and float variables, with length-lex set domains and clause
//! learning.
//!
//! Read a [`Model`] from FlatZinc or make one with a [`ModelBuilder`], and call [`Model::solve`]:
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use lenlex::{Model, Options, Status, Value};
//!
//! let model = Model::parse(
//!     "var 1..9: x :: output_var;
//!      var 1..9: y :: output_var;
//!      constraint int_lin_eq([2, 3], [x, y], 19);
//!      solve maximize y;",
//! )?;
//! let outcome = model.solve(&Options::new(), |solution| {
//!     println!("{solution}");
//!     ControlFlow::Continue(())
//! })?;
//! assert_eq!(outcome.status(), Status::Optimal);
//! assert_eq!(outcome.solution().and_then(|best| best.get("x")), Some(Value::Int(2)));
//! # Ok::<(), lenlex::Error>(())
//! ```
//!
//! The library never prints, exits the process or installs a signal handler. Warnings and progress go to the
//! [`log`] crate, and so nowhere unless the program sets a logger.

// `docs/architecture.md` describes these layers and the way a model travels through them.
mod api;
mod context;
mod continuous;
mod designs;
mod engine;
mod flatzinc;
mod groups;
mod local;
mod lower;
mod model;
mod presolve;
mod proof;
mod propagators;
mod questions;
mod relaxation;
mod search;
mod sets;
mod simplex;
mod solver;
#[cfg(test)]
mod tests;

pub use self::api::{
    Error, ErrorKind, Model, ModelBuilder, Options, Outcome, Solution, Statistics, Status, Term, Value,
};
pub use self::context::StopToken;

/// What the command line and the fuzz targets need beyond the public items. Any release may change it.
#[doc(hidden)]
pub mod internals {
    pub use crate::context::{Context, Tuning};
    pub use crate::flatzinc::{Detail, ReadError, SOLUTION_END, Statistics, Status, parse, read, write_solution};
    pub use crate::model::{Assignment, Extreme, Instance, Model, Objective, SetDomain};
    pub use crate::presolve::{Class, Dominance, Scale, Symmetry};
    pub use crate::questions::{Conflict, Listener, Question, answer, certify};
    pub use crate::search::{Canvas, Counters, Learning, NodeKind, SearchOptions, Shard, TreeNode};
    pub use crate::sets::RangeSet;
    pub use crate::solver::*;
}
