//! Passes what the solver finds on to the report, as the flags ask.
//!
//! [`Printer`] is the command line's [`Observer`]. It formats each solution, and ends the run when enough are shown.

use std::cell::RefCell;
use std::io::Write;
use std::ops::ControlFlow;

use lenlex::internals::{Assignment, Counters, Ending, Model, Observer, Overview, Shard, Symmetry, write_solution};

use super::arguments::Arguments;
use super::report::{Report, SharedReport};
use super::room;
use super::shard_file::{Format, Header, OBJECTIVE_START, Split};

thread_local! {
    /// Each thread writes its solutions here, before it takes the report's lock.
    static TEXT: RefCell<Vec<u8>> = RefCell::default();
}

pub struct Printer<'a> {
    pub report: &'a SharedReport,
    pub arguments: &'a Arguments,
    pub model: &'a Model,
    /// Of the file.
    pub model_digest: u64,
}

impl Printer<'_> {
    /// Prints the comments that precede all solutions.
    fn introduce(&self, report: &mut Report, overview: &Overview) {
        if let Some(Shard { number, count }) = self.arguments.shard {
            let goal = self.model.objective.map(|objective| objective.direction);
            let limit = self.arguments.solution_limit(false).filter(|_| goal.is_none());
            let split =
                Split { count, model_digest: self.model_digest, split_digest: overview.split_digest, goal, limit };
            report.begin_shard(Header { format: Format::Checked, number, split });
        }
        if let Some(symmetry) = overview.symmetry.filter(|_| self.arguments.symmetry == Symmetry::Unique) {
            report.print(format_args!("% {symmetry}\n"));
        }
    }
}

impl Observer for Printer<'_> {
    fn begin(&self, overview: Overview) {
        let mut report = self.report.lock();
        if !report.has_begun() {
            self.introduce(&mut report, &overview);
        }
        report.begin_search(self.model, overview);
    }

    fn room_for_threads(&self, stack_size: usize, build: &mut dyn FnMut()) -> usize {
        room::for_threads(self.arguments.memory_limit_mib(), stack_size, build)
    }

    fn name_method(&self, method: &str) {
        self.report.lock().method = method.into();
    }

    fn progress(&self, thread: usize, counters: Counters) {
        self.report.lock().note_progress(thread, counters);
    }

    fn solution(&self, thread: usize, counters: Counters, values: &Assignment) -> ControlFlow<()> {
        let objective = self.model.objective.map(|objective| values.int(objective.value));
        TEXT.with_borrow_mut(|text| {
            text.clear();
            if let Some(objective) = objective.filter(|_| self.arguments.shard.is_some()) {
                _ = writeln!(text, "{OBJECTIVE_START}{objective}");
            }
            write_solution(text, &self.model.outputs, values);
            let mut report = self.report.lock();
            report.note_progress(thread, counters);
            report.add_solution(text, objective, self.arguments.streams(objective.is_some()));
            if Some(report.solutions) == self.arguments.solution_limit(objective.is_some()) {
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
                log::warn!(
                    "the range of an integer variable had to be cut, so the search is no proof; declare tighter bounds"
                );
                self.report.lock().finish(false)
            }
            Ending::Failed(message) => self.report.lock().abort(message),
        }
    }
}
