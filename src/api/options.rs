//! The settings of a run.
//!
//! A program chains the methods of [`Options`], and lends the result to any number of runs.

use std::time::Duration;

use crate::context::StopToken;
use crate::solver;

/// How to solve a model. By default, one thread seeks one solution or the optimum, for as long as that takes.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(super) solver: solver::Options,
    pub(super) time_limit: Option<Duration>,
    pub(super) stop: StopToken,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether to find every solution of a satisfaction problem, each once. It has no effect with an objective.
    pub fn all_solutions(mut self, wants_all: bool) -> Self {
        self.solver.search.enumerates = wants_all;
        self
    }

    /// Whether Lenlex may choose how to search, whatever the model's annotations say.
    pub fn free_search(mut self, is_free: bool) -> Self {
        self.solver.search.is_free = is_free;
        self
    }

    /// Seeds the random choices. On one thread, the same seed gives the same run.
    pub fn seed(mut self, seed: u64) -> Self {
        self.solver.search.seed = seed;
        self
    }

    /// How many threads search, where 0 means one for each core. Each has its own copy of the problem. Lenlex starts
    /// fewer if the system refuses more, or if they would only cost memory.
    pub fn threads(mut self, count: usize) -> Self {
        self.solver.threads = solver::thread_count(count);
        self
    }

    /// Stops the run when it has taken this long.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Stops the run when any thread calls [`StopToken::stop`] on this token or on a clone of it.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use std::thread;
    ///
    /// use lenlex::{Model, Options, Status, StopToken};
    ///
    /// let endless = Model::parse("var 1..1000000000000: x :: output_var; solve satisfy;")?;
    /// let token = StopToken::new();
    /// let options = Options::new().all_solutions(true).stop_token(token.clone());
    /// let run = thread::spawn(move || endless.solve(&options, |_| ControlFlow::Continue(())));
    /// token.stop();
    /// assert!(matches!(run.join().unwrap()?.status(), Status::Satisfied | Status::Unknown));
    /// # Ok::<(), lenlex::Error>(())
    /// ```
    pub fn stop_token(mut self, token: StopToken) -> Self {
        self.stop = token;
        self
    }
}
