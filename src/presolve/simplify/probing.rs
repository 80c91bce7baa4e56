//! Probing (Savelsbergh, "Preprocessing and probing techniques for mixed integer programming problems", 1994).
//!
//! Each variable with two values is given both in turn, and the consequences are propagated. If one value fails, the
//! variable has the other. What follows from both holds, and a Boolean that follows a Boolean both ways is equivalent.

use rustc_hash::FxHashMap;

use super::domains::Bounds;
use super::literal::Lit;
use super::{Outcome, Pass, Simplifier};
use crate::model::Variable;

/// The bounds that an assumption has changed.
type Consequences = FxHashMap<Variable, Bounds>;

impl Simplifier<'_> {
    /// Goes once through the variables, for as long as what it finds pays for more.
    pub(super) fn probe(&mut self) -> Outcome {
        let (start, mut branches) = (self.steps, [Consequences::default(), Consequences::default()]);
        let advance = (self.size * self.tuning.probing_percent / 100).min(self.tuning.max_probing_advance);
        for variable in self.scalars() {
            let earned = self.report.count(Pass::Probing) as u64 * self.tuning.probing_reward;
            if self.steps - start >= advance + earned || !self.has_budget() {
                break;
            }
            let Bounds { low, high } = self.domains.bounds(variable);
            if high.abs_diff(low) != 1 || self.model.occurrence_count(variable) < 2 {
                continue;
            }
            if self.assume(variable, high, &mut branches[1]).is_err() {
                self.domains.narrow(variable, low, low)?;
            } else if self.assume(variable, low, &mut branches[0]).is_err() {
                self.domains.narrow(variable, high, high)?;
            } else {
                self.join_branches(variable, &branches)?;
            }
            self.report.note(Pass::Probing, self.domains.trail.len());
            self.settle()?;
        }
        Ok(())
    }

    /// Finds some `consequences` of giving `variable` this `value`, and leaves the domains as they were.
    fn assume(&mut self, variable: Variable, value: i64, consequences: &mut Consequences) -> Outcome {
        self.domains.is_probing = true;
        let outcome = self.domains.narrow(variable, value, value).and_then(|()| self.propagate_trail());
        consequences.clear();
        consequences.extend(self.domains.trail.iter().skip(1).map(|change| (change.0, self.domains.bounds(change.0))));
        self.domains.undo();
        self.domains.is_probing = false;
        outcome
    }

    fn propagate_trail(&mut self) -> Outcome {
        let (limit, mut next) = (self.steps + self.tuning.steps_per_probe, 0);
        while let Some(&(variable, _)) = self.domains.trail.get(next) {
            next += 1;
            for constraint in self.model.occurrences(variable).filter_map(|number| self.model.constraint(number)) {
                if self.steps > limit {
                    return Ok(());
                }
                let constraint = constraint.unannotated();
                let form = self.reader.read(constraint, &self.domains, &mut self.steps);
                self.reader.propagate((form, constraint), &mut self.domains, &mut self.steps)?;
            }
        }
        Ok(())
    }

    fn join_branches(&mut self, probed: Variable, [if_low, if_high]: &[Consequences; 2]) -> Outcome {
        let mut shared: Vec<Variable> = if_low.keys().copied().filter(|other| if_high.contains_key(other)).collect();
        shared.sort_unstable();
        for other in shared {
            let (first, second) = (if_low[&other], if_high[&other]);
            let Bounds { low, high } = first.hull(second);
            self.domains.narrow(other, low, high)?;
            if let (Variable::Bool(a), Variable::Bool(b), true) = (probed, other, first != second) {
                let is_same = second.low == 1;
                if is_same || !self.are_linked(probed, other) {
                    self.add(Lit::new(a, true).equals(Lit::new(b, is_same)));
                    self.report.note(Pass::Probing, 1);
                }
            }
        }
        Ok(())
    }

    /// Whether their definitions already make two Booleans each other's negation.
    fn are_linked(&self, a: Variable, b: Variable) -> bool {
        self.model.literal(a).map(|literal| !literal) == self.model.literal(b)
    }
}
