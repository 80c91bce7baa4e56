//! What all workers of a run share: the best solution, the best bound, and whether the run is over.
//!
//! Workers read the pool directly, and write to it through their [`Turn`](super::Turn). Every solution passes the
//! evaluator here, and every ending passes the check of the stop token here, before the observer hears of it.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, Once};

use super::{Ending, Observer, Overview, lock};
use crate::context::{Context, StopToken};
use crate::model::{Assignment, Checker, Extreme, Model, Violation};
use crate::search::{Counters, Incumbent};

pub struct Pool<'a> {
    /// As it was read.
    model: &'a Model,
    pub(super) observer: &'a dyn Observer,
    stop: StopToken,
    best: Mutex<Best>,
    /// Counts the changes to `best`, so that a worker can look for news without the lock.
    version: AtomicU64,
    begun: Once,
    is_closed: AtomicBool,
    /// Whether a search on whose results others build has run out of 64-bit range.
    is_cut: AtomicBool,
    is_last_by_tree: AtomicBool,
}

/// The name of the method that an [`Observer`] assumes until it hears of another.
pub const TREE_SEARCH: &str = "tree search";

/// Where a solution comes from.
pub(super) enum Origin<'m> {
    Tree(Option<Incumbent>),
    Method(&'m str),
}

/// What is known of the optimum. It stays empty in a satisfaction problem.
#[derive(Clone, Default)]
pub struct Best {
    /// Only solutions that beat this are still wanted.
    pub objective: Option<i64>,
    /// The solution with that objective. `None` if the objective is a cutoff that came from outside.
    pub solution: Option<Arc<Assignment>>,
    /// The same solution in the variables of the engine that parallel tree searches have in common.
    pub(super) incumbent: Option<Arc<Incumbent>>,
    /// A worker has proved that no solution beats this.
    pub bound: Option<i64>,
}

impl<'a> Pool<'a> {
    pub fn new(model: &'a Model, context: &Context, observer: &'a dyn Observer) -> Self {
        let (best, version, is_closed, is_cut) = Default::default();
        Self {
            model,
            observer,
            stop: context.stop.clone(),
            best,
            version,
            begun: Once::new(),
            is_closed,
            is_cut,
            is_last_by_tree: AtomicBool::new(true),
        }
    }

    pub fn best(&self) -> Best {
        lock(&self.best).clone()
    }

    /// Changes whenever [`best`](Self::best) does. It is 0 while that is empty.
    pub fn version(&self) -> u64 {
        self.version.load(SeqCst)
    }

    pub fn best_objective(&self) -> Option<i64> {
        if self.version() == 0 { None } else { lock(&self.best).objective }
    }

    /// Whether the run has ended or is asked to stop. A worker should then return from its turn.
    pub fn is_over(&self) -> bool {
        self.is_closed.load(SeqCst) || self.is_stopped()
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.stop.is_stopped()
    }

    pub(super) fn direction(&self) -> Option<Extreme> {
        self.model.objective.map(|objective| objective.direction)
    }

    /// Whether the objective `a` is strictly better than `b`.
    pub(super) fn beats(&self, a: i64, b: i64) -> bool {
        if self.direction() == Some(Extreme::Max) { a > b } else { a < b }
    }

    pub(super) fn begin(&self, overview: Overview) {
        // After a stop, the overview may describe a presolve or a split that was left half done.
        if !self.is_over() {
            self.begun.call_once(|| {});
            self.observer.begin(overview);
        }
    }

    /// A worker may have a result before any tree search is built.
    fn begin_if_needed(&self) {
        self.begun.call_once(|| self.observer.begin(Overview::default()));
    }

    /// Ends the run unless the evaluator accepts `values`.
    pub(super) fn check(&self, values: &Assignment) -> ControlFlow<()> {
        self.heed(self.model.check(values))
    }

    /// The same for the next solution of a worker that has many.
    pub(super) fn check_with(&self, checker: &mut Checker, values: &Assignment) -> ControlFlow<()> {
        self.heed(checker.check(values))
    }

    fn heed(&self, verdict: Result<(), Violation>) -> ControlFlow<()> {
        match verdict {
            Ok(()) => Continue(()),
            Err(violation) => self.end(Ending::fault(format_args!("a solution violates {violation}"))),
        }
    }

    /// Takes a solution that has passed [`check`](Self::check). Breaks if the run is over.
    pub(super) fn accept(
        &self,
        (thread, counters): (usize, Counters),
        values: &Assignment,
        origin: Origin,
    ) -> ControlFlow<()> {
        let tell = || {
            if self.is_closed.load(SeqCst) {
                return Break(());
            }
            self.begin_if_needed();
            let was_by_tree = self.is_last_by_tree.swap(matches!(origin, Origin::Tree(_)), SeqCst);
            match origin {
                Origin::Method(method) => self.observer.name_method(method),
                Origin::Tree(_) if !was_by_tree => self.observer.name_method(TREE_SEARCH),
                Origin::Tree(_) => {}
            }
            self.observer.solution(thread, counters, values).map_break(|()| self.close())
        };
        let Some(objective) = self.model.objective.map(|objective| values.int(objective.value)) else { return tell() };
        let mut best = lock(&self.best);
        if best.objective.is_some_and(|known| !self.beats(objective, known)) {
            return Continue(());
        }
        // Others may prove it optimal as soon as they know of it, so the observer hears first.
        tell()?;
        let (solution, incumbent) = (
            Some(Arc::new(values.clone())),
            if let Origin::Tree(Some(own)) = origin { Some(Arc::new(own)) } else { None },
        );
        *best = Best { objective: Some(objective), solution, incumbent, bound: best.bound };
        self.publish(&best)
    }

    /// Takes a value that no solution beats. Breaks if the run is over.
    pub(super) fn tighten_bound(&self, bound: i64) -> ControlFlow<()> {
        let mut best = lock(&self.best);
        if self.is_over() {
            return Break(());
        } else if self.direction().is_none() || best.bound.is_some_and(|known| !self.beats(known, bound)) {
            return Continue(());
        }
        best.bound = Some(bound);
        self.publish(&best)
    }

    /// From now on only solutions that beat `objective` are wanted.
    pub(super) fn cut_off(&self, objective: i64) {
        let mut best = lock(&self.best);
        if self.direction().is_some() && best.objective.is_none_or(|known| self.beats(objective, known)) {
            *best = Best { objective: Some(objective), bound: best.bound, ..Best::default() };
            _ = self.publish(&best);
        }
    }

    /// Announces a change, and ends the run if the bound leaves no room for a better solution.
    fn publish(&self, best: &Best) -> ControlFlow<()> {
        self.version.fetch_add(1, SeqCst);
        match best.objective.zip(best.bound) {
            Some((objective, bound)) if self.beats(objective, bound) && best.solution.is_some() => {
                self.end(Ending::fault(format_args!("a solution of objective {objective} beats the bound {bound}")))
            }
            Some((objective, bound)) if !self.beats(bound, objective) => self.end(Ending::Exhausted),
            _ => Continue(()),
        }
    }

    /// A search calls this before it passes on anything that rests on the end of the 64-bit range.
    pub(super) fn mark_cut(&self) {
        self.is_cut.store(true, SeqCst);
    }

    pub(super) fn is_cut(&self) -> bool {
        self.is_cut.load(SeqCst)
    }

    /// Only the first ending counts. Once the token is set, loops give up in ways that look like failures, so any
    /// ending becomes [`Ending::Stopped`].
    pub(super) fn end(&self, ending: Ending) -> ControlFlow<()> {
        let ending = if self.is_stopped() { Ending::Stopped } else { ending };
        if !self.is_closed.swap(true, SeqCst) {
            if ending != Ending::Stopped {
                self.begin_if_needed();
            }
            self.observer.end(ending);
        }
        Break(())
    }

    /// Ends the run without a word to the observer.
    pub(super) fn close(&self) {
        self.is_closed.store(true, SeqCst);
    }
}
