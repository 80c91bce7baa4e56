//! The passes that look at one constraint at a time, and look again when one of its variables changes.
//!
//! They go in waves. Each wave visits the queued constraints, puts values and roots in the places of the variables that
//! have given way, and queues the constraints on the variables that changed.

use super::reader::Form;
use super::{Outcome, Pass, Role, Simplifier};
use crate::model::{Constraint, HasTerms, Substitution, Variable};
use crate::presolve::eliminated::Definition;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    #[default]
    Idle,
    Queued,
    /// Queued, and it may mention a variable that is fixed or no longer a root.
    Stale,
}

#[derive(Default)]
pub struct Worklist {
    queue: Vec<usize>,
    /// By constraint.
    states: Vec<State>,
}

impl Worklist {
    pub fn of_all(count: usize) -> Self {
        Self { queue: (0..count).collect(), states: vec![State::Queued; count] }
    }

    pub fn push(&mut self, number: usize) {
        self.push_as(number, State::Queued);
    }

    fn push_as(&mut self, number: usize, state: State) {
        if number >= self.states.len() {
            self.states.resize(number + 1, State::Idle);
        }
        if self.states[number] == State::Idle {
            self.queue.push(number);
        }
        self.states[number] = self.states[number].max(state);
    }
}

impl Simplifier<'_> {
    /// Runs until the constraints mention only unfixed roots, which the other passes rely on. That much is done even
    /// beyond the budget.
    pub(super) fn settle(&mut self) -> Outcome {
        let mut stale = Vec::new();
        for wave in 0.. {
            for number in std::mem::take(&mut self.worklist.queue) {
                if std::mem::take(&mut self.worklist.states[number]) == State::Stale {
                    stale.push(number);
                }
                if self.has_budget() {
                    self.visit(number)?;
                }
            }
            self.substitute(&stale);
            stale.clear();
            // Bounds may converge one unit at a time, which the engine has better means against.
            self.wake(wave < self.tuning.max_bound_waves);
            if self.worklist.queue.is_empty() || self.stop.is_stopped() {
                break;
            }
        }
        Ok(())
    }

    /// One substitution serves the whole wave, so that an array which many constraints share stays shared.
    fn substitute(&mut self, numbers: &[usize]) {
        let mut substitution = Substitution::new(&self.domains);
        for &number in numbers.iter().take_while(|_| !self.stop.is_stopped()) {
            let Some(constraint) = self.model.constraint(number) else { continue };
            let mut is_stale = false;
            constraint.for_each_variable(|variable| {
                self.steps += 1;
                is_stale |= !self.domains.is_open(variable);
            });
            if is_stale {
                let mut constraint = constraint.clone();
                constraint.substitute(&mut substitution);
                self.model.replace(number, constraint);
                self.worklist.push(number);
            }
        }
    }

    /// Queues the constraints on each variable that has given way and, `on_bounds`, on each that was narrowed.
    fn wake(&mut self, on_bounds: bool) {
        let mut changed: Vec<Variable> = self.domains.trail.drain(..).map(|change| change.0).collect();
        changed.sort_unstable();
        changed.dedup();
        for variable in changed.into_iter().take_while(|_| !self.stop.is_stopped()) {
            let state = if self.domains.is_open(variable) { State::Queued } else { State::Stale };
            if (on_bounds || state == State::Stale) && self.model.occurrence_count(variable) > 0 {
                for number in self.model.occurrences(variable) {
                    self.steps += 1;
                    self.worklist.push_as(number, state);
                }
            }
        }
    }

    fn visit(&mut self, number: usize) -> Outcome {
        let Some(whole) = self.model.constraint(number) else { return Ok(()) };
        let constraint = whole.unannotated();
        let form = self.reader.read(constraint, &self.domains, &mut self.steps);
        if self.is_enabled(Pass::Propagation) {
            let before = self.domains.trail.len();
            let is_entailed = self.reader.propagate((form, constraint), &mut self.domains, &mut self.steps)?;
            let changes = &self.domains.trail[before..];
            self.report.note(Pass::Propagation, changes.len());
            if is_entailed && self.is_enabled(Pass::Entailment) {
                self.remove(number, Pass::Entailment);
                return Ok(());
            } else if changes.iter().any(|change| !self.domains.is_open(change.0)) {
                // What was read is out of date, and the next wave comes back to it.
                return Ok(());
            }
        }
        // An annotation asks for a propagator of the constraint as it is written.
        if matches!(whole, Constraint::Annotated(..) | Constraint::Diagram(..)) {
            return Ok(());
        }
        if let Some(pair) = self.reader.row.as_equality().filter(|_| form == Form::Row)
            && self.is_enabled(Pass::Equivalences)
        {
            self.remove(number, Pass::Equivalences);
            return self.merge(pair);
        }
        if self.is_enabled(Pass::NormalForms)
            && let Some(simpler) = self.reader.simpler_form((form, constraint), &self.domains)
        {
            self.replace(number, simpler, Pass::NormalForms);
        } else if self.is_enabled(Pass::Subexpressions) {
            self.share_subexpression(number, form);
        }
        Ok(())
    }

    /// The earlier root stands for both from now on, since lowering makes the later of two a view of the earlier.
    fn merge(&mut self, [earlier, later]: [Variable; 2]) -> Outcome {
        if self.roles[later] != Role::Hidden {
            self.roles[earlier] = Role::Pinned;
        }
        if !self.model.is_listed(later) {
            self.eliminated.push(Definition::Copy { result: later, source: earlier });
        }
        self.domains.unite(earlier, later)
    }
}
