//! Enumerates the classes of a design by a [`Census`], in place of a tree search on the model.
//!
//! The seeds are dealt to the shards in turn, and each thread takes the next seed of its shard that is left.

use std::hash::BuildHasher;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;

use rustc_hash::FxBuildHasher;

use super::Exhausted;
use super::threads::spawn_threads;
use crate::context::Context;
use crate::designs::{Census, Effort, Specimen};
use crate::model::Model;
use crate::presolve::CensusPlan;
use crate::propagators::symmetry::least_image;
use crate::search::{Counters, Shard};
use crate::sets::Sorting;
use crate::solver::{Options, Overview, STACK_SIZE, Status, Turn, Worker};

const METHOD: &str = "canonical augmentation";

/// What all threads share.
struct Survey<'a> {
    model: &'a Model,
    plan: CensusPlan<'a>,
    census: Census,
    classifies: bool,
    context: Context,
    /// Those of this shard, and how many of them have been taken and finished.
    seeds: Vec<usize>,
    taken: AtomicUsize,
    finished: AtomicUsize,
}

struct CensusTaker<'a> {
    survey: Arc<Survey<'a>>,
    effort: Effort,
}

/// `None` if tree search must do the work after all. Nothing has been shown then.
pub fn start<'a>(
    model: &'a Model,
    plan: CensusPlan<'a>,
    options: Options,
    context: &Context,
    turn: &mut Turn<'_, 'a>,
) -> Option<Status<'a>> {
    let shard = options.shard.unwrap_or(Shard { number: 1, count: 1 });
    let census = Census::new(plan.family.clone(), shard.count, context)?;
    (!plan.has_side_constraints || census.ends_within(context.tuning.census.trial_steps)).then_some(())?;
    let (all_seeds, marks) = (census.seed_count(), census.mark_count());
    log::info!("census: exact cover finishes {all_seeds} seeds, which have the blocks through {marks} points");
    let overview = Overview {
        symmetry: plan.symmetry,
        classifier: plan.classifier.clone(),
        split_digest: FxBuildHasher.hash_one((METHOD, all_seeds, marks)),
        ..Overview::default()
    };
    let seeds: Vec<usize> = (shard.number as usize - 1..all_seeds).step_by(shard.count as usize).collect();
    let (classifies, context, taken, finished) = (options.classifies, context.clone(), 0.into(), 0.into());
    let survey = Arc::new(Survey { model, plan, census, classifies, context, seeds, taken, finished });

    // An annotation promises an order of solutions only on one thread.
    if survey.seeds.is_empty() || survey.plan.is_ordered && options.threads <= 1 && options.shard.is_none() {
        let (classes, effort) = survey.in_order()?;
        turn.pool.begin(overview);
        turn.count(counters(effort));
        let is_done = classes.into_iter().try_for_each(|specimen| survey.offer(specimen, turn)).is_continue();
        return Some(if is_done { Status::Exhausted(Exhausted { is_cut: false }) } else { Status::Retired });
    }
    turn.pool.begin(overview);
    let taker =
        |survey| -> Box<dyn Worker<'a> + 'a> { Box::new(CensusTaker { survey, effort: Effort::up_to(u64::MAX) }) };
    let room = turn.pool.observer.room_for_threads(STACK_SIZE, &mut || {});
    spawn_threads(options.threads.min(survey.seeds.len()), room, |_| {
        let survey = survey.clone();
        turn.spawn(Box::new(move || taker(survey)))
    });
    Some(Status::Replaced(taker(survey)))
}

fn counters(effort: Effort) -> Counters {
    Counters { nodes: effort.nodes, failures: effort.failures, ..Counters::default() }
}

impl<'a> Worker<'a> for CensusTaker<'a> {
    /// It has its thread to itself, so a turn is a whole seed.
    fn run(&mut self, turn: &mut Turn<'_, 'a>) -> Status<'a> {
        let survey = &*self.survey;
        let Some(&seed) = survey.seeds.get(survey.taken.fetch_add(1, SeqCst)) else { return Status::Retired };
        let pool = turn.pool;
        let flow = survey.census.finish(seed, &mut self.effort, &|| pool.is_over(), &mut |specimen, effort| {
            turn.count(counters(effort));
            survey.as_shown(specimen, &mut 0).map_or(Break(()), |shown| survey.offer(shown, turn))
        });
        turn.count(counters(self.effort));
        match flow {
            Break(()) => Status::Retired,
            Continue(()) if survey.finished.fetch_add(1, SeqCst) + 1 < survey.seeds.len() => Status::Paused,
            Continue(()) => Status::Exhausted(Exhausted { is_cut: false }),
        }
    }
}

impl Survey<'_> {
    /// The member of its class that is to be shown, with a row for each set. While the `steps` last, it is the least one.
    /// `None` after a stop.
    fn as_shown(&self, specimen: Specimen, steps: &mut u64) -> Option<Specimen> {
        let (rows, context) = (self.plan.rows(specimen.matrix), &self.context);
        let matrix = match &self.plan.arrangement {
            None => least_image(&rows, context),
            Some(own) => own.least(&rows, steps, context).or_else(|| own.in_order(&rows, context)),
        };
        Some(Specimen { matrix: matrix?, ..specimen })
    }

    /// All classes, as the model's search would meet them. `None` if that takes too long.
    fn in_order(&self) -> Option<(Vec<Specimen>, Effort)> {
        let (mut found, mut effort) = (Vec::new(), Effort::up_to(self.context.tuning.census.trial_steps));
        let flow = self.seeds.iter().try_for_each(|&seed| {
            self.census.finish(seed, &mut effort, &|| self.context.stop.is_stopped(), &mut |specimen, _| {
                found.push(specimen);
                Continue(())
            })
        });
        if flow.is_break() {
            log::info!(
                "census: there are too many classes to sort, so tree search takes over; -f would list them unsorted"
            );
            return None;
        }
        let steps = &mut self.context.tuning.census.least_member_steps.clone();
        let mut classes: Vec<Specimen> =
            found.into_iter().map(|own| self.as_shown(own, steps)).collect::<Option<_>>()?;
        classes.order_by(|a, b| b.matrix.cmp(&a.matrix));
        Some((classes, effort))
    }

    /// The census may list more than the model allows, so a class that the evaluator rejects is just left out.
    fn offer(&self, shown: Specimen, turn: &Turn) -> ControlFlow<()> {
        let values = self.plan.values(&shown.matrix);
        if turn.pool.is_over() {
            // A stop may have cut the count of its automorphisms short.
            return Break(());
        } else if self.model.check(&values).is_err() {
            return Continue(());
        } else if self.classifies {
            turn.announce_class(self.plan.classifier.as_ref().map(|own| own.class_with(shown.automorphisms, &values)))?;
        }
        turn.offer_checked_by(&values, METHOD)
    }
}
