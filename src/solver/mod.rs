//! The way from a model to its checked solutions.
//!
//! [`solve`] runs a [`Portfolio`] of [`Worker`]s, which take turns on a thread or have threads of their own. They
//! exchange solutions and bounds through one [`Pool`], which checks each solution and tells the [`Observer`].
//! The workers in `tree` are complete. A worker that derives a model of its own solves it with a [`Subsolver`].

mod completion;
mod designs;
mod local;
mod observer;
mod options;
mod pool;
mod portfolio;
mod restricted;
mod subsolver;
mod tree;
mod worker;

use std::cell::OnceCell;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub use self::observer::{Ending, Observer, Overview, ThreadCounters};
pub use self::options::{Enumeration, Options, thread_count};
pub use self::pool::{Pool, TREE_SEARCH};
pub use self::portfolio::{Portfolio, STACK_SIZE};
use self::restricted::Restricting;
pub use self::subsolver::Subsolver;
pub use self::worker::{Status, Turn, Worker};
use crate::context::Context;
use crate::model::{Constraint, Lexleader, Model};
use crate::presolve::incidence;

/// Returns when the observer has heard the ending or has broken off, and all threads are done.
pub fn solve(model: &Model, options: Options, context: &Context, observer: &dyn Observer) {
    let options = options.adapted_to(model);
    if !model.plan.hooks.is_empty() || model.continuum().is_some() || observer.canvas().is_some() {
        let mut portfolio = Portfolio::new(context);
        match model.plan.hooks[..] {
            [] => portfolio.add(tree::Opening::new(model, options, context), 0),
            _ => portfolio.add(tree::Restarting::new(model, options, context), 0),
        }
        return portfolio.run_to_end(&Pool::new(model, context, observer));
    }
    let is_left_as_written = incidence::is_set_system(model) || has_own_method(model, options);
    if !is_left_as_written && let Some(recognition) = incidence::recognise(model, context) {
        return designs::solve(model, recognition, options, context, observer);
    }
    let scout = designs::Scout { model, options, context, found: &OnceCell::new() };
    let (mut portfolio, start_cost) = (portfolio_for(model, options, context), scout.start_cost());
    if is_left_as_written && options.may_hunt(model) {
        portfolio.add(scout, -start_cost);
    } else if options.may_hunt(model) {
        Restricting { model, options, context }.join(&mut portfolio);
    }
    portfolio.run_to_end(&Pool::new(model, context, observer));
}

/// Whether the oracle or lexleader constraints build the search on the model's own variables. Sets that were tied to
/// those would only add work.
fn has_own_method(model: &Model, options: Options) -> bool {
    let is_method = |constraint: &Constraint| {
        let Constraint::Lexleader(lexleader) = constraint else { return false };
        options.enumerates(model) || matches!(**lexleader, Lexleader::Group { .. } | Lexleader::Matrix(_))
    };
    options.enumeration == Enumeration::Oracle || model.constraints.iter().any(is_method)
}

/// Chooses the workers that a run starts with. None does anything costly before its first turn.
pub fn portfolio_for<'a>(model: &'a Model, options: Options, context: &Context) -> Portfolio<'a> {
    let mut portfolio = Portfolio::new(context);
    portfolio.add(tree::Opening::new(model, options.adapted_to(model), context), 0);
    local::add_local_search(&mut portfolio, model, options, context);
    portfolio
}

/// A panic ends the whole run, so a poisoned lock has nothing left to protect.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
