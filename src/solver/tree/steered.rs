//! A second search for the optimum, which a linear relaxation steers, and which takes turns with the main one.
//!
//! It has an engine of its own, as its nodes are slow and its nogoods long. Its share of the work follows what the
//! relaxation is worth: at first by how linear the model is, and then by what it has done.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::problem::Problem;
use super::search::TreeSearch;
use crate::model::{Comparison, Constraint, Control, IntGlobal, Model, Predicate, Set, SetGlobal};
use crate::search::SearchThread;
use crate::solver::{Pool, Status, Turn, Worker};

pub struct Steered<'a> {
    problem: Arc<Problem<'a>>,
    thread: SearchThread,
    linearity: f64,
    /// The bound on the objective without the relaxation.
    plain_bound: Option<i64>,
    /// `None` until its first turn.
    tree: Option<TreeSearch<'a>>,
}

impl<'a> Steered<'a> {
    pub fn new(problem: Arc<Problem<'a>>, thread: SearchThread) -> Self {
        Self { linearity: linearity(&problem.presolved.model), problem, thread, plain_bound: None, tree: None }
    }
}

impl<'a> Worker<'a> for Steered<'a> {
    fn run(&mut self, turn: &mut Turn<'_, 'a>) -> Status<'a> {
        let tree = match &mut self.tree {
            Some(tree) => tree,
            None => match TreeSearch::new(&self.problem, self.thread).1 {
                Ok(tree) if !tree.search.can_be_steered() => return Status::Retired,
                Ok(tree) => {
                    log::info!("a search on the linear relaxation now takes turns");
                    self.plain_bound = tree.counters().objective_bound;
                    self.tree.insert(tree.steered())
                }
                Err(proof) => return Status::Exhausted(proof),
            },
        };
        let status = tree.run(turn);
        if let Some(bound) = tree.counters().objective_bound.filter(|_| !turn.pool.is_cut()) {
            _ = turn.offer_bound(bound);
        }
        status
    }

    fn share(&self, pool: &Pool) -> f64 {
        let tuning = &self.problem.context.tuning.relaxation;
        let expected = f64::from(tuning.first_steered_percent) * self.linearity.powi(tuning.steered_power);
        let percent = self.tree.as_ref().and_then(|tree| {
            let (record, bound) = (tree.search.steering_record()?, tree.counters().objective_bound);
            let rise = |to: Option<i64>| Some(to?.abs_diff(self.plain_bound?) as f64);
            let closed = rise(bound).zip(rise(pool.best_objective())).map(|(closed, gap)| (closed / gap).min(1.0));
            let earned =
                closed.map(|closed| f64::from(tuning.most_steered_percent) * closed.powi(tuning.steered_power));
            // A wide gap says little until its dives have had the chance to find a good solution, unless the root has
            // barely moved the bound. The best solution may still be poor, so the move is also set against the bound.
            let growth = rise(bound).zip(bound).map_or(0.0, |(rise, bound)| rise / (bound as f64).abs().max(1.0));
            let promise = closed.filter(|_| record.has_solved_root).map_or(1.0, |closed| {
                (100.0 * closed.max(growth) / f64::from(tuning.promising_percent)).min(1.0).powi(3)
            });
            let is_young = record.tree_failures < tuning.failures_between_dives;
            let worth = match earned {
                _ if record.has_left_root && bound == self.plain_bound => 0.0,
                Some(earned) if is_young => earned.max(expected * promise),
                _ => earned.unwrap_or(expected),
            };
            // A factor that falls steeply once the relaxation's failures are fewer than `wanted`.
            let fading = |wanted: u64| {
                ((record.own_failures + tuning.credited_failures) as f64 / wanted as f64).min(1.0).powi(3)
            };
            let for_pruning = fading(record.tree_failures * tuning.pruning_percent / 100);
            let for_pace =
                fading(tree.search.work() / tuning.work_per_failure).max(1.0 / f64::from(tuning.max_slowness_divisor));
            Some(worth * for_pruning * for_pace)
        });
        // With no more than the main search's share, it has to earn its start first.
        percent.unwrap_or(expected.min(100.0)).max(tuning.least_steered_percent.into()) / 100.0
    }
}

/// The part of all terms that are in constraints which a relaxation states well. Symmetry breaking does not count, nor
/// does the sequence of a circuit's nodes, which only restates it.
fn linearity(model: &Model) -> f64 {
    let circuits = model.constraints.iter().filter_map(|constraint| match constraint {
        Constraint::IntGlobal(global) => match &**global {
            IntGlobal::Circuit { successors, .. } => Some(successors),
            _ => None,
        },
        _ => None,
    });
    let circuits: FxHashSet<_> = circuits.collect();
    let counts = |constraint: &&Constraint| match constraint {
        Constraint::Lexleader(_) | Constraint::ElementOrder { .. } => false,
        Constraint::IntElement { items, .. } => circuits.is_empty() || !circuits.contains(items),
        _ => true,
    };
    let (mut linear, mut all) = (1.0, 1.0);
    for constraint in model.constraints.iter().filter(counts) {
        let mut size = 0.0;
        constraint.for_each_variable(|_| size += 1.0);
        (linear, all) = (linear + if is_linear(constraint) { size } else { 0.0 }, all + size);
    }
    linear / all
}

fn is_linear(constraint: &Constraint) -> bool {
    match constraint {
        Constraint::Annotated(_, constraint) => is_linear(constraint),
        Constraint::Test(predicate, _) if predicate.is_literal() => true,
        Constraint::Test(
            Predicate::Compare(_, comparison, _)
            | Predicate::Linear { comparison, .. }
            | Predicate::BoolLinear { comparison, .. },
            control,
        ) => *control == Control::Holds && *comparison != Comparison::Ne,
        Constraint::Test(Predicate::Odd(_), _) => false,
        Constraint::Test(..)
        | Constraint::BoolToInt(..)
        | Constraint::Cardinality { .. }
        | Constraint::SetOperation { .. } => true,
        Constraint::IntElement { items, .. } => items.iter().all(|item| item.variable().is_none()),
        Constraint::Overlap { left, right, .. } => left.variable().is_none() || right.variable().is_none(),
        Constraint::SetSystem { sets, most, .. } => *most == 0 || sets.iter().filter_map(Set::variable).count() == 1,
        Constraint::SetGlobal(global) => !matches!(**global, SetGlobal::AllDifferent { .. } | SetGlobal::Open(_)),
        Constraint::IntGlobal(global) => {
            use IntGlobal::*;
            matches!(
                **global,
                AllDifferent { .. }
                    | Inverse { .. }
                    | Circuit { .. }
                    | Cardinality { .. }
                    | BinPacking { .. }
                    | Subgraph(_)
                    | FlowCost(_)
            )
        }
        _ => false,
    }
}
