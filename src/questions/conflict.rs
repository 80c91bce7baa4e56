//! Why there is no solution: a set of assumptions, or of statements, that have none, though any fewer of them do.
//!
//! It tries to do without half of the suspects, then a quarter, and so on down to single ones. That takes about
//! `k log n` runs to find `k` among `n`, as in Junker's QuickXplain, 2004. A first pass allows each run little work, so
//! that a hard one does not hold up the easy ones.

use std::ops::ControlFlow::Break;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use super::goals::demand;
use super::inquiry::{Inquiry, Role, assuming_all};
use super::{Question, statements};
use crate::model::{Assignment, Control, Extreme, Goal, Instance, Number, SearchPlan};
use crate::presolve::Embedding;
use crate::solver::{Ending, Options, Subsolver};

#[derive(Clone, Debug)]
pub struct Conflict {
    /// The names of assumptions, which may end with a bound on the objective, or else the labels of statements.
    pub members: Vec<String>,
    pub is_of_assumptions: bool,
    /// Whether each member has been shown to be needed.
    pub is_minimal: bool,
}

/// What became of an instance without goals.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Solved,
    Refuted,
    Open,
}

impl Inquiry<'_> {
    pub(super) fn solve_and_explain(&mut self, instance: &Instance, question: Question) -> Option<Ending> {
        let goals = instance.goals();
        let explains =
            question == Question::Conflict || (question == Question::Core && !instance.assumptions.is_empty());
        let role = if explains { Role::Leading } else { Role::Whole };
        let is_solved = AtomicBool::new(false);
        let is_plain = instance.further_goals.is_empty() && instance.floats.objective.is_none();
        let (ending, best) = if goals.is_empty() || (is_plain && !explains) {
            let ending = self.run(instance, self.options, role, &|_, show| {
                is_solved.store(true, SeqCst);
                show()
            });
            (ending, None)
        } else {
            self.optimise(instance, &goals, role)
        };
        match (&ending, best) {
            _ if !explains || is_solved.into_inner() || !instance.model.plan.hooks.is_empty() => ending,
            (Some(Ending::Exhausted), None) if question == Question::Conflict => self.blame_statements(instance),
            (Some(Ending::Exhausted), None) => self.blame_assumptions(instance.aiming_at(None), None),
            (Some(Ending::Exhausted), Some(best))
                if question == Question::Core && instance.further_goals.is_empty() =>
            {
                self.listener.keep();
                let mut better = instance.aiming_at(None);
                demand(&mut better, goals[0], (self.gain_for(instance), &best), Control::Holds);
                self.blame_assumptions(
                    better,
                    instance.objective_name.as_ref().map(|name| bound(name, goals[0], &best)),
                )
            }
            _ => ending,
        }
    }

    fn blame_assumptions(&mut self, instance: Instance, bound: Option<String>) -> Option<Ending> {
        let assumptions = &instance.assumptions;
        let restricted = |is_kept: &[bool]| Instance {
            assumptions: kept(assumptions, is_kept).cloned().collect(),
            ..instance.clone()
        };
        let names = |is_kept: &[bool]| {
            kept(assumptions, is_kept).map(|own| own.name.to_string()).chain(bound.clone()).collect()
        };
        self.minimise(assumptions.len(), true, &restricted, &names)
    }

    fn blame_statements(&mut self, instance: &Instance) -> Option<Ending> {
        let switchboard = statements::Switchboard::new(instance);
        let all = &instance.sources.statements;
        let labels = |is_kept: &[bool]| kept(all, is_kept).map(|statement| statement.label.clone()).collect();
        self.minimise(all.len(), false, &|is_kept| switchboard.with_only(is_kept), &labels)
    }

    /// With all `count` suspects, `restricted` has no solution.
    fn minimise(
        &mut self,
        count: usize,
        is_of_assumptions: bool,
        restricted: &dyn Fn(&[bool]) -> Instance,
        members: &dyn Fn(&[bool]) -> Vec<String>,
    ) -> Option<Ending> {
        let (mut is_kept, mut is_needed, listener) = (vec![true; count], vec![false; count], self.listener);
        let report = |is_kept: &[bool], is_minimal| {
            listener.conflict(Conflict { members: members(is_kept), is_of_assumptions, is_minimal })
        };
        report(&is_kept, false);
        for is_brief in [true, false] {
            let mut groups: Vec<Vec<usize>> = vec![(0..count).filter(|&own| is_kept[own] && !is_needed[own]).collect()];
            while let Some(mut group) =
                groups.pop().filter(|group| !group.is_empty() && !self.context.stop.is_stopped())
            {
                let mut fewer = is_kept.clone();
                group.iter().for_each(|&suspect| fewer[suspect] = false);
                match self.judge(restricted(&fewer), is_brief) {
                    Err(fault) => return fault,
                    Ok(Verdict::Refuted) => {
                        is_kept = fewer;
                        report(&is_kept, false);
                    }
                    Ok(_) if group.len() > 1 => {
                        let later = group.split_off(group.len() / 2);
                        groups.extend([group, later]);
                    }
                    Ok(verdict) => is_needed[group[0]] = verdict == Verdict::Solved,
                }
            }
        }
        report(&is_kept, is_kept == is_needed);
        Some(Ending::Exhausted)
    }

    /// An error holds the ending of the whole question.
    fn judge(&mut self, mut instance: Instance, is_brief: bool) -> Result<Verdict, Option<Ending>> {
        instance.model.plan = SearchPlan::default();
        instance.floats.branchings.clear();
        let (options, is_solved) =
            (Options { shard: None, ..self.options.for_derived_model() }, AtomicBool::new(false));
        let ending = if is_brief {
            let model = Embedding::new(&assuming_all(&instance), &instance.floats, self.context).model.into_owned();
            let mut trial = Subsolver::new(model, options, self.context);
            trial.run(self.context.tuning.portfolio.conflict_trial_work);
            is_solved.store(!trial.take_solutions().is_empty(), SeqCst);
            trial.ending().or(Some(Ending::Stopped))
        } else {
            self.run(&instance, options, Role::Helping, &|_, _| {
                is_solved.store(true, SeqCst);
                Break(())
            })
        };
        match ending {
            None | Some(Ending::Failed(_)) => Err(ending),
            _ if is_solved.into_inner() => Ok(Verdict::Solved),
            Some(Ending::Exhausted) => Ok(Verdict::Refuted),
            Some(_) => Ok(Verdict::Open),
        }
    }
}

fn kept<'t, T>(items: &'t [T], is_kept: &'t [bool]) -> impl Iterator<Item = &'t T> {
    items.iter().zip(is_kept).filter(|own| *own.1).map(|own| own.0)
}

/// That the objective beats `best`, as MiniZinc reads it in a core.
fn bound(name: &str, goal: Goal, best: &Assignment) -> String {
    let relation = if goal.direction == Extreme::Min { "<" } else { ">" };
    match goal.value {
        Number::Int(term) => format!("{name} {relation} {}", best.int(term)),
        Number::Float(term) => format!("{name} {relation} {:?}", best.float(term)),
    }
}
