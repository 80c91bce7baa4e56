//! The way from a model to its checked solutions.
//!
//! [`solve`] runs a [`Portfolio`] of [`Worker`]s, which take turns on a thread or have threads of their own. They
//! exchange solutions and bounds through one [`Pool`], which checks each solution and tells the [`Observer`].
//! The workers in `tree` are complete. A worker that derives a model of its own solves it with a [`Subsolver`].

mod observer;
mod options;
mod pool;
mod portfolio;
mod subsolver;
mod tree;
mod worker;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use self::observer::{Ending, Observer, Overview, ThreadCounters};
pub use self::options::{Enumeration, Options, thread_count};
pub use self::pool::Pool;
pub use self::portfolio::{Portfolio, STACK_SIZE};
pub use self::subsolver::Subsolver;
pub use self::worker::{Status, Turn, Worker};
use crate::context::Context;
use crate::model::Model;

/// Returns when the observer has heard the ending or has broken off, and all threads are done.
pub fn solve(model: &Model, options: Options, context: &Context, observer: &dyn Observer) {
    portfolio_for(model, options, context).run_to_end(&Pool::new(model, context, observer));
}

/// Chooses the workers that a run starts with. None does anything costly before its first turn.
pub fn portfolio_for<'a>(model: &'a Model, options: Options, context: &Context) -> Portfolio<'a> {
    let mut portfolio = Portfolio::new(context);
    portfolio.add(tree::Opening::new(model, options.adapted_to(model), context), 0);
    portfolio
}

/// A panic ends the whole run, so a poisoned lock has nothing left to protect.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
