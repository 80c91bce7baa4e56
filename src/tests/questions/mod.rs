//! The questions beyond one solution or one optimum, against brute force.

mod conflicts;
mod goals;
mod search;

use std::ops::ControlFlow;
use std::sync::Mutex;

use crate::context::Context;
use crate::model::{Assignment, Instance};
use crate::questions::{Conflict, Listener, Question, answer};
use crate::search::Counters;
use crate::solver::{Ending, Observer, Options};

#[derive(Default)]
pub struct Answer {
    pub solutions: Vec<Assignment>,
    pub kept: Vec<Assignment>,
    pub conflicts: Vec<Conflict>,
    pub ending: Option<Ending>,
}

struct Recorder {
    answer: Mutex<Answer>,
    limit: usize,
}

impl Observer for Recorder {
    fn progress(&self, _: usize, _: Counters) {}

    fn solution(&self, _: usize, _: Counters, values: &Assignment) -> ControlFlow<()> {
        let solutions = &mut self.answer.lock().unwrap().solutions;
        solutions.push(values.clone());
        if solutions.len() < self.limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    fn end(&self, ending: Ending) {
        assert_eq!(self.answer.lock().unwrap().ending.replace(ending), None, "it ended twice");
    }
}

impl Listener for Recorder {
    fn keep(&self) {
        let answer = &mut *self.answer.lock().unwrap();
        answer.kept.push(answer.solutions.last().unwrap().clone());
    }

    fn conflict(&self, conflict: Conflict) {
        self.answer.lock().unwrap().conflicts.push(conflict);
    }
}

/// It takes one solution of a satisfaction problem, unless the options ask for all.
pub fn ask(instance: &Instance, question: Question, options: Options, context: &Context) -> Answer {
    let limit = if instance.goals().is_empty() && !options.search.enumerates { 1 } else { 100_000 };
    let recorder = Recorder { answer: Mutex::default(), limit };
    answer(instance, question, options, context, &recorder);
    recorder.answer.into_inner().unwrap()
}
