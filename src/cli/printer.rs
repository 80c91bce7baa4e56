//! Passes what the solver finds on to the report, as the flags ask.
//!
//! [`Printer`] is the command line's [`Observer`]. It formats each solution, and ends the run when enough are shown.

use std::cell::RefCell;
use std::io::Write;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lenlex::internals::{
    Assignment, Canvas, Class, Conflict, Counters, Ending, Instance, Listener, Objective, Observer, Overview, Scale,
    Shard, Symmetry, write_solution,
};

use super::arguments::Arguments;
use super::report::{Report, SharedReport};
use super::shard_file::{Format, Header, OBJECTIVE_START, Split};
use super::{conflict, room};

const CUT_INTEGERS: &str =
    "the range of an integer variable had to be cut, so the search is no proof; declare tighter bounds";
const CUT_FLOATS: &str = "the search is no proof: continuous variables may have further values, or some case overflowed \
                          or was too close to call in floating point; tighter bounds may help";

thread_local! {
    /// Each thread writes its solutions here, before it takes the report's lock.
    static TEXT: RefCell<Vec<u8>> = RefCell::default();
    /// The class of the thread's next solution.
    static CLASS: RefCell<Option<Class>> = RefCell::default();
}

pub struct Printer<'a> {
    report: &'a SharedReport,
    arguments: &'a Arguments,
    instance: &'a Instance,
    /// Of the file.
    model_digest: u64,
    is_optimising: bool,
    /// The integer that is optimised, if there is just one.
    objective: Mutex<Option<Objective>>,
}

impl<'a> Printer<'a> {
    pub fn new(report: &'a SharedReport, arguments: &'a Arguments, instance: &'a Instance, model_digest: u64) -> Self {
        let is_optimising = !instance.goals().is_empty();
        Self { report, arguments, instance, model_digest, is_optimising, objective: Mutex::default() }
    }

    fn objective(&self) -> MutexGuard<'_, Option<Objective>> {
        self.objective.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Prints the comments that precede all solutions.
    fn introduce(&self, report: &mut Report, overview: &Overview) {
        if let Some(Shard { number, count }) = self.arguments.shard {
            let goal = self.objective().map(|objective| objective.direction);
            let limit = self.arguments.solution_limit(false).filter(|_| goal.is_none());
            let split =
                Split { count, model_digest: self.model_digest, split_digest: overview.split_digest, goal, limit };
            report.begin_shard(Header { format: Format::Checked, number, split });
        }
        let is_unique = self.arguments.symmetry == Symmetry::Unique || self.arguments.classify;
        if let Some(symmetry) = overview.symmetry.filter(|_| is_unique) {
            report.print(format_args!("% {symmetry}\n"));
        }
        if let Some(classifier) = &overview.classifier {
            report.print(format_args!("% {classifier}\n"));
        }
    }
}

impl Listener for Printer<'_> {
    fn aim(&self, objective: Option<Objective>, scale: Option<Scale>) {
        *self.objective() = objective;
        objective.into_iter().for_each(|objective| self.report.lock().aim(objective.direction, scale));
    }

    fn keep(&self) {
        self.report.lock().flush();
    }

    fn conflict(&self, conflict: Conflict) {
        let text = conflict::describe(&conflict, self.instance.sources.has_paths);
        self.report.lock().explanation = Some(text);
    }
}

impl Observer for Printer<'_> {
    fn begin(&self, overview: Overview) {
        let mut report = self.report.lock();
        if !report.has_begun() {
            self.introduce(&mut report, &overview);
        }
        report.begin_search(self.instance, overview);
    }

    fn canvas(&self) -> Option<Arc<dyn Canvas>> {
        self.report.lock().profiler.clone().map(|profiler| profiler as _)
    }

    fn room_for_threads(&self, stack_size: usize, build: &mut dyn FnMut()) -> usize {
        room::for_threads(self.arguments.memory_limit_mib(), stack_size, build)
    }

    fn class(&self, class: Option<Class>) {
        CLASS.set(class);
    }

    fn name_method(&self, method: &str) {
        self.report.lock().method = method.into();
    }

    fn progress(&self, thread: usize, counters: Counters) {
        self.report.lock().note_progress(thread, counters);
    }

    fn solution(&self, thread: usize, counters: Counters, values: &Assignment) -> ControlFlow<()> {
        let objective =
            self.is_optimising.then(|| *self.objective()).flatten().map(|objective| values.int(objective.value));
        TEXT.with_borrow_mut(|text| {
            text.clear();
            if let Some(objective) = objective.filter(|_| self.arguments.shard.is_some()) {
                _ = writeln!(text, "{OBJECTIVE_START}{objective}");
            }
            let class = CLASS.take();
            if !self.arguments.count {
                class.iter().for_each(|class| _ = writeln!(text, "% automorphisms: {}", class.automorphisms));
                write_solution(text, &self.instance.model.outputs, values);
            }
            let mut report = self.report.lock();
            report.tally.iter_mut().for_each(|tally| tally.add(class.as_ref()));
            report.note_progress(thread, counters);
            if self.is_optimising {
                report.float_objective = self.instance.floats.objective.map(|(_, term)| values.float(term));
                report.add_improvement(text, objective, self.arguments.streams(true));
            } else {
                report.add_solution(text);
            }
            if Some(report.solutions) == self.arguments.solution_limit(self.is_optimising) {
                report.finish(false);
            }
        });
        ControlFlow::Continue(())
    }

    fn end(&self, ending: Ending) {
        match ending {
            Ending::Exhausted => self.report.lock().finish(true),
            Ending::Stopped => self.report.lock().finish(false),
            Ending::Unbounded => self.report.lock().finish_unbounded(),
            Ending::OutOfRange => {
                log::warn!("{}", if self.instance.floats.is_empty() { CUT_INTEGERS } else { CUT_FLOATS });
                self.report.lock().finish(false)
            }
            Ending::Failed(message) => self.report.lock().abort(message),
        }
    }
}
