//! Runs the solver on a thread of its own, and relays its solutions to the caller's.
//!
//! So the callback needs to be neither `Send` nor `'static`, the solver has a stack of known size, and a stop does
//! not wait while a large engine is freed.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use super::background::{self, POLL_PERIOD};
use super::{Error, ErrorKind, Model, Options, Outcome, Solution, Statistics, Status};
use crate::context::{Context, StopToken};
use crate::model::Assignment;
use crate::questions::{Listener, Question, answer};
use crate::search::Counters;
use crate::solver::{self, Ending, Observer, ThreadCounters, lock};

enum Event {
    /// With the counters at that moment, as the search goes on while the callback runs.
    Solution(Assignment, ThreadCounters),
    End(Ending),
}

struct Relay {
    events: SyncSender<Event>,
    counters: Arc<Mutex<ThreadCounters>>,
}

impl Listener for Relay {}

impl Observer for Relay {
    fn progress(&self, thread: usize, counters: Counters) {
        lock(&self.counters).set(thread, counters);
    }

    fn solution(&self, thread: usize, counters: Counters, values: &Assignment) -> ControlFlow<()> {
        self.progress(thread, counters);
        let event = Event::Solution(values.clone(), lock(&self.counters).clone());
        if self.events.send(event).is_ok() { Continue(()) } else { Break(()) }
    }

    fn end(&self, ending: Ending) {
        _ = self.events.send(Event::End(ending));
    }
}

/// The caller's side of a run. Dropping it stops the solver, even if that is because the callback panicked.
struct Run {
    events: Receiver<Event>,
    counters: Arc<Mutex<ThreadCounters>>,
    /// The solver's own token. The user's is only read, since it may serve other runs too.
    stop: StopToken,
    start: Instant,
}

impl Drop for Run {
    fn drop(&mut self) {
        self.stop.stop();
    }
}

impl Run {
    fn start(model: &Model, options: solver::Options) -> Result<Self, Error> {
        // With no buffer, a solution is either with the caller or still offered, and so a stop loses none.
        let (sender, events) = mpsc::sync_channel(0);
        let (model, context) = (model.clone(), Context::default());
        let run = Self { events, counters: Arc::default(), stop: context.stop.clone(), start: Instant::now() };
        let relay = Relay { events: sender, counters: run.counters.clone() };
        background::spawn(move || answer(model.instance(), Question::Solve, options, &context, &relay))?;
        Ok(run)
    }

    fn is_interrupted(&self, options: &Options) -> bool {
        options.stop.is_stopped() || options.time_limit.is_some_and(|limit| self.start.elapsed() >= limit)
    }

    /// `None` if the solver's thread has died. After an interruption, it waits only for an event that is under way.
    fn next_event(&self, options: &Options) -> Option<Event> {
        loop {
            let is_interrupted = self.is_interrupted(options);
            if is_interrupted {
                self.stop.stop();
            }
            match self.events.recv_timeout(POLL_PERIOD) {
                Ok(event) => return Some(event),
                Err(RecvTimeoutError::Timeout) if is_interrupted => return Some(Event::End(Ending::Stopped)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return None,
            }
        }
    }

    /// Stops the solver. Unless the user is in a hurry, it waits until that has freed its memory, so that runs in a
    /// row do not pile up.
    fn finish(self, options: &Options) {
        self.stop.stop();
        let is_done = || matches!(self.events.recv_timeout(POLL_PERIOD), Err(RecvTimeoutError::Disconnected));
        while !self.is_interrupted(options) && !is_done() {}
    }
}

pub fn solve(
    model: &Model,
    options: &Options,
    on_solution: &mut dyn FnMut(&Solution) -> ControlFlow<()>,
) -> Result<Outcome, Error> {
    let goals = model.instance().goals();
    let direction = goals.first().map(|goal| goal.direction);
    let wants_one = direction.is_none() && !options.solver.search.enumerates;
    let run = Run::start(model, options.solver)?;
    let (mut last, mut solutions) = (None, 0);
    let (ending, counters) = loop {
        match run.next_event(options) {
            Some(Event::Solution(values, counters)) => {
                solutions += 1;
                if on_solution(last.insert(Solution { model: model.clone(), values })).is_break() || wants_one {
                    break (Ending::Stopped, counters);
                }
            }
            Some(Event::End(ending)) => break (ending, lock(&run.counters).clone()),
            None => return Err(Error::panicked()),
        }
    };
    let elapsed = run.start.elapsed();
    run.finish(options);

    let status = match (&ending, &last) {
        (Ending::Failed(message), _) => return Err(Error::new(ErrorKind::Internal, message)),
        (Ending::Unbounded, _) => Status::Unbounded,
        (Ending::Exhausted, None) => Status::Unsatisfiable,
        (Ending::Exhausted, Some(_)) if direction.is_some() => Status::Optimal,
        (Ending::Exhausted, Some(_)) => Status::AllSolutions,
        (Ending::Stopped | Ending::OutOfRange, Some(_)) => Status::Satisfied,
        (Ending::Stopped | Ending::OutOfRange, None) => Status::Unknown,
    };
    let best = last.as_ref().and_then(Solution::objective);
    let Counters { nodes, failures, restarts, propagations, objective_bound, .. } =
        counters.total(direction, best, ending == Ending::Exhausted);
    let objective_bound = objective_bound.filter(|_| model.inner().objective.is_some());
    let statistics = Statistics { solutions, nodes, failures, restarts, propagations, objective_bound, elapsed };
    Ok(Outcome { status, solution: last, statistics })
}
