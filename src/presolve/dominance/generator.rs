//! Takes turns with the search, and yields nogoods, shortest first, as its budget allows.

use std::time::Instant;

use rustc_hash::FxHashSet;

use super::budget::{Budget, Effort};
use super::enumerator::Enumerator;
use super::order::Order;
use super::samples::{SampleSet, Samples};
use super::selection::Selection;
use super::store::Literals;
use super::{Dominance, DominanceReport, MAX_LENGTH, Nogood, Subject, reading};
use crate::context::Context;
use crate::model::{Model, Variable};
use crate::presolve::Presolved;
use crate::presolve::symmetry::TieBreak;

enum Stage {
    Unread { eliminated: FxHashSet<Variable>, tie_break: TieBreak },
    Enumerating(Box<Progress>),
    Done,
}

struct Progress {
    enumerator: Enumerator,
    selection: Selection,
    samples: Samples,
}

pub struct Generator<'a> {
    model: &'a Model,
    context: Context,
    dominance: Dominance,
    stage: Stage,
    budget: Budget,
    /// The number of failures at which the search is to call [`Self::visit`].
    pub next_visit: u64,
    pub report: DominanceReport,
}

impl<'a> Generator<'a> {
    /// `None` where nogoods are not wanted. They hold for `model` and for `presolved` alike.
    pub fn new(model: &'a Model, presolved: &Presolved, dominance: Dominance) -> Option<Self> {
        (dominance != Dominance::Off && model.objective.is_some()).then(|| {
            let tie_break = presolved.tie_break.clone().unwrap_or_else(|| TieBreak::without_symmetry(model));
            let stage = Stage::Unread { eliminated: presolved.eliminated.variables().collect(), tie_break };
            let budget = Budget::new(dominance == Dominance::Auto, *presolved.tuning());
            let next_visit = if dominance == Dominance::Auto { budget.next_turn() } else { 0 };
            let context = presolved.context.clone();
            Self { model, context, dominance, stage, budget, next_visit, report: DominanceReport::default() }
        })
    }

    /// Samples the node that the search is at, where `value` gives that of each fixed decision.
    /// Returns new nogoods if it is generation's turn.
    pub fn visit(&mut self, effort: Effort, value: impl Fn(Subject) -> Option<i64>) -> Vec<Nogood> {
        let (start, mut nogoods) = (Instant::now(), Vec::new());
        if let Stage::Enumerating(progress) = &mut self.stage {
            progress.samples.add(&progress.enumerator.network, value);
            self.budget.spent += progress.enumerator.network.decisions.len() as u64 / 2;
        }
        if self.dominance != Dominance::Auto || effort.failures >= self.budget.next_turn() {
            self.budget.begin_turn(effort);
            self.read();
            self.stage = match std::mem::replace(&mut self.stage, Stage::Done) {
                Stage::Enumerating(progress) => self.take_turn(progress, &mut nogoods),
                stage => stage,
            };
        }
        self.next_visit = match self.stage {
            Stage::Unread { .. } => self.budget.next_turn(),
            Stage::Enumerating(_) => self.budget.next_sample(effort.failures),
            Stage::Done => u64::MAX,
        };
        self.report.time += start.elapsed();
        nogoods
    }

    fn read(&mut self) {
        let Stage::Unread { eliminated, tie_break } = &self.stage else { return };
        let work = self.context.tuning.presolve.reading_work * self.model.constraints.len() as u64;
        if work > self.budget.credit() {
            return;
        }
        let network = reading::read(self.model, eliminated, tie_break, &self.context);
        let ordered = network.and_then(|network| Some((Order::new(&network, tie_break)?, network)));
        self.stage = ordered.map_or(Stage::Done, |(order, network)| {
            self.budget.spent += work + network.size as u64;
            let (samples, selection) = (Samples::new(&network), Selection::default());
            Stage::Enumerating(Box::new(Progress {
                enumerator: Enumerator::new(network, order, &self.context),
                selection,
                samples,
            }))
        });
    }

    fn take_turn(&mut self, mut progress: Box<Progress>, nogoods: &mut Vec<Nogood>) -> Stage {
        let Progress { enumerator, selection, samples } = &mut *progress;
        let context = self.context.clone();
        let max_found = context.tuning.presolve.max_found_nogoods;
        let mut cut: SampleSet = 0;
        selection.begin_turn();
        while self.budget.credit() > 0 && !context.stop.is_stopped() {
            let length = enumerator.length;
            enumerator.prefer(|literal| samples.cut_by(Literals::default().with(literal)) != 0);
            self.budget.spent += enumerator.run(self.budget.credit(), max_found);
            let newly_cut = selection.score(enumerator, samples) & !cut;
            self.budget.reward(newly_cut.count_ones().into());
            cut |= newly_cut;
            let is_full = enumerator.store.count(length) > max_found;
            let (selected, is_done) = if is_full || enumerator.is_pass_done() {
                selection.select(enumerator, self.budget.credit(), &context.stop)
            } else if newly_cut == 0 {
                (selection.select_early(enumerator, samples, context.tuning.presolve.max_early_nogoods), false)
            } else {
                continue;
            };
            self.budget.spent += std::mem::take(&mut selection.work);
            let has_room = self.keep(selected, length, nogoods);
            if has_room && !is_done {
                break;
            }
            if !enumerator.is_first_pass || !has_room {
                log::info!("dominance: {} nogoods of length {length}", self.report.nogoods[length - 1]);
            }
            let is_longest = length == MAX_LENGTH || self.dominance == Dominance::UpTo(length);
            if !has_room || is_full || (is_longest && !enumerator.is_first_pass) {
                return Stage::Done;
            }
            enumerator.next_pass();
        }
        log::debug!("dominance: {} samples cut, {} work spent", cut.count_ones(), self.budget.spent);
        samples.clear();
        Stage::Enumerating(progress)
    }

    /// Says whether there is room for more.
    fn keep(&mut self, selected: Vec<Nogood>, length: usize, nogoods: &mut Vec<Nogood>) -> bool {
        let room = self.context.tuning.presolve.max_posted_nogoods - self.report.nogoods.iter().sum::<usize>();
        let count = selected.len().min(room);
        self.report.nogoods[length - 1] += count;
        nogoods.extend(selected.into_iter().take(count));
        count < room
    }
}
