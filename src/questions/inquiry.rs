//! One run of the solver on behalf of a question.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use super::Listener;
use crate::context::Context;
use crate::model::{Assignment, Constraint, Instance, Model};
use crate::presolve::{Class, Embedding};
use crate::search::{Canvas, Counters};
use crate::solver::{self, Ending, Observer, Options, Overview, ThreadCounters, lock};

pub struct Inquiry<'a> {
    pub options: Options,
    pub context: &'a Context,
    pub listener: &'a dyn Listener,
    /// The effort of the runs so far.
    spent: ThreadCounters,
    /// Whether the listener has broken off.
    is_dismissed: AtomicBool,
}

/// Whom a run serves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Its ending is that of the question, and goes to the listener at once.
    Whole,
    /// It alone is after the one goal, so the listener gets its objective and bounds.
    Leading,
    Helping,
}

/// Shows a solution to the listener.
pub type Show<'s> = &'s dyn Fn() -> ControlFlow<()>;
/// Decides what becomes of a solution.
pub type Judge<'j> = &'j (dyn Fn(&Assignment, Show) -> ControlFlow<()> + Sync);

struct Relay<'r> {
    inquiry: &'r Inquiry<'r>,
    embedding: &'r Embedding<'r>,
    role: Role,
    judge: Judge<'r>,
    totals: Mutex<ThreadCounters>,
    ending: Mutex<Option<Ending>>,
}

/// The model of an instance, in which its assumptions hold.
pub fn assuming_all(instance: &Instance) -> std::borrow::Cow<'_, Model> {
    let mut model = std::borrow::Cow::Borrowed(&instance.model);
    if !instance.assumptions.is_empty() {
        let flags = instance.assumptions.iter().map(|assumption| assumption.flag).collect();
        model.to_mut().constraints.push(Constraint::fixing(flags, true));
    }
    model
}

impl<'a> Inquiry<'a> {
    pub fn new(options: Options, context: &'a Context, listener: &'a dyn Listener) -> Self {
        Self { options, context, listener, spent: ThreadCounters::default(), is_dismissed: AtomicBool::new(false) }
    }

    /// Solves an instance that has at most one goal. `None` if the listener has broken off or heard the ending. A break
    /// by the `judge` ends only this run, as stopped.
    pub fn run(&mut self, instance: &Instance, options: Options, role: Role, judge: Judge) -> Option<Ending> {
        let model = assuming_all(instance);
        let embedding = Embedding::new(&model, &instance.floats, self.context);
        self.listener.aim(embedding.model.objective.filter(|_| role != Role::Helping), embedding.scale);
        if role == Role::Whole && instance.floats.is_empty() {
            solver::solve(&embedding.model, options, self.context, self.listener);
            return None;
        }
        let (totals, ending) = (Mutex::new(self.spent.clone()), Mutex::default());
        let relay = Relay { inquiry: self, embedding: &embedding, role, judge, totals, ending };
        solver::solve(&embedding.model, options, self.context, &relay);
        let (totals, ending) = (lock(&relay.totals).clone(), lock(&relay.ending).take());
        self.spent = totals;
        (!*self.is_dismissed.get_mut()).then(|| ending.unwrap_or(Ending::Stopped))
    }
}

impl Relay<'_> {
    fn total(&self, thread: usize, counters: Counters) -> Counters {
        let earlier = self.inquiry.spent.get(thread);
        let objective_bound =
            if self.role == Role::Helping { earlier.objective_bound } else { counters.objective_bound };
        let total = Counters { objective_bound, ..earlier.join(counters, None) };
        lock(&self.totals).set(thread, total);
        total
    }
}

impl Observer for Relay<'_> {
    fn begin(&self, overview: Overview) {
        self.inquiry.listener.begin(overview);
    }

    fn room_for_threads(&self, stack_size: usize, build: &mut dyn FnMut()) -> usize {
        self.inquiry.listener.room_for_threads(stack_size, build)
    }

    fn canvas(&self) -> Option<Arc<dyn Canvas>> {
        self.inquiry.listener.canvas()
    }

    fn class(&self, class: Option<Class>) {
        self.inquiry.listener.class(class);
    }

    fn name_method(&self, method: &str) {
        self.inquiry.listener.name_method(method);
    }

    fn progress(&self, thread: usize, counters: Counters) {
        self.inquiry.listener.progress(thread, self.total(thread, counters));
    }

    fn solution(&self, thread: usize, counters: Counters, values: &Assignment) -> ControlFlow<()> {
        let values = match self.embedding.restore(values) {
            Ok(values) => values,
            Err(violation) => {
                self.end(Ending::fault(format_args!("a solution violates {violation}")));
                return Break(());
            }
        };
        let (inquiry, counters) = (self.inquiry, self.total(thread, counters));
        (self.judge)(&values, &|| {
            let is_dismissed = inquiry.listener.solution(thread, counters, &values).is_break();
            inquiry.is_dismissed.fetch_or(is_dismissed, Ordering::SeqCst);
            if is_dismissed { Break(()) } else { Continue(()) }
        })
    }

    fn end(&self, ending: Ending) {
        if self.role == Role::Whole && !self.inquiry.is_dismissed.swap(true, Ordering::SeqCst) {
            return self.inquiry.listener.end(ending);
        }
        lock(&self.ending).get_or_insert(ending);
    }
}
