//! Removes the definitions of hidden variables that nothing else mentions.
//!
//! A definition may go only if it gives its variable an allowed value whatever its operands are. Otherwise it is a
//! constraint on them. Each solution of what is left extends in exactly one way, so this suits enumeration too.

use super::domains::{Bounds, Term};
use super::functions::{choices, result_range};
use super::literal::Guard;
use super::{Outcome, Pass, Simplifier};
use crate::model::{Bool, Comparison, Constraint, Control, Int, IntId, Predicate, Variable};
use crate::presolve::eliminated::Definition;
use crate::sets::RangeSet;

impl Simplifier<'_> {
    pub(super) fn remove_unused_definitions(&mut self) -> Outcome {
        let is_unused = |this: &Self, variable| this.model.occurrence_count(variable) == 1 && this.is_hidden(variable);
        let mut candidates: Vec<Variable> = self.scalars().filter(|&variable| is_unused(self, variable)).collect();
        while let Some(variable) = candidates.pop().filter(|_| self.has_budget()) {
            let Some(number) = is_unused(self, variable).then(|| self.model.occurrences(variable).next()).flatten()
            else {
                continue;
            };
            let constraint = self.model.model().constraints[number].clone();
            self.steps += 2;
            let definition = match (variable, constraint.unannotated()) {
                (Variable::Int(id), Constraint::Test(_, Control::Holds)) => self.solve_equation(id, number)?,
                (_, function) => {
                    let definition = self.total_definition(variable, function);
                    definition.inspect(|_| self.remove(number, Pass::UnusedDefinitions))
                }
            };
            if let Some(definition) = definition {
                self.eliminate(variable, definition);
                constraint.for_each_variable(|operand| candidates.extend(is_unused(self, operand).then_some(operand)));
            }
        }
        Ok(())
    }

    /// How `constraint` computes `variable`, if it does and can never fail.
    fn total_definition(&mut self, variable: Variable, constraint: &Constraint) -> Option<Definition> {
        let truth = |predicate| match variable {
            Variable::Bool(result) => {
                Some(Definition::Truth { result, test: Constraint::Test(predicate, Control::Holds) })
            }
            _ => None,
        };
        let is_total = match *constraint {
            Constraint::Test(ref predicate, Control::Iff(flag)) if flag.variable() == Some(variable) => {
                return truth(predicate.clone());
            }
            Constraint::Test(
                Predicate::BoolCompare(a, comparison @ (Comparison::Eq | Comparison::Ne), b),
                Control::Holds,
            ) => {
                let other = if a.variable() == Some(variable) { b } else { a };
                return truth(Predicate::BoolCompare(other, comparison, Bool::Const(true)));
            }
            Constraint::IntElement { index, ref items, result } => {
                self.is_total_element(variable, index, items, result)
            }
            Constraint::BoolElement { index, ref items, result } => {
                self.is_total_element(variable, index, items, result)
            }
            _ => result_range(constraint, &self.domains).is_some_and(|(result, range)| {
                result.variable() == Some(variable) && self.domains.covers(variable, range)
            }),
        };
        is_total.then(|| Definition::Function { result: variable, constraint: constraint.clone() })
    }

    fn is_total_element<T: Term>(&mut self, variable: Variable, index: Int, items: &[T], result: T) -> bool {
        let is_inside = |Bounds { low, high }| low >= 1 && high <= items.len() as i64;
        result.split() == Ok(variable)
            && index.bounds(&self.domains).is_some_and(is_inside)
            && choices(index, items, &self.domains).all(|(_, item)| {
                self.steps += 1;
                item.bounds(&self.domains).is_some_and(|bounds| self.domains.covers(variable, bounds))
            })
    }

    /// Takes a variable with a unit weight out of an equation. What its domain asks of the other terms stays behind,
    /// if that is one inequality, or a domain for the only other variable.
    fn solve_equation(&mut self, id: IntId, number: usize) -> Outcome<Option<Definition>> {
        let variable = Variable::Int(id);
        let row = self.read_row(number).filter(|row| row.is_equation && row.guard == Guard::HOLDS);
        let Some(mut row) =
            row.filter(|row| row.terms.iter().any(|term| term.0 == variable && term.1.abs() == 1)).cloned()
        else {
            return Ok(None);
        };
        if row.terms.contains(&(variable, 1)) {
            row.mirror();
        }
        // The variable is now the sum of the other terms, less the bound.
        row.terms.retain(|term| term.0 != variable);
        let definition = Definition::Sum { result: id, terms: row.terms[..].into(), constant: -row.bound };
        let sum = row.range(&self.domains);
        let reach = Bounds { low: sum.low - row.bound, high: sum.high - row.bound };
        let allowed = self.domains.bounds(variable);
        match row.terms[..] {
            _ if self.domains.covers(variable, reach) => {}
            [(source, scale)] => {
                self.domains.restrict(source, &preimage(&self.domains.values(variable), scale, -row.bound))?;
            }
            _ if !self.domains.covers(variable, allowed) || (reach.low < allowed.low && reach.high > allowed.high) => {
                return Ok(None);
            }
            _ => {
                let is_upper = reach.high > allowed.high;
                row.is_equation = false;
                row.bound += if is_upper { allowed.high } else { allowed.low - 1 };
                row.guard = if is_upper { Guard::HOLDS } else { Guard::FAILS };
                let Some(inequality) = row.write() else { return Ok(None) };
                self.replace(number, inequality, Pass::UnusedDefinitions);
                return Ok(Some(definition));
            }
        }
        self.remove(number, Pass::UnusedDefinitions);
        Ok(Some(definition))
    }
}

/// The integers `x` for which `scale * x + offset` is among `values`.
fn preimage(values: &RangeSet, scale: i64, offset: i64) -> RangeSet {
    RangeSet::from_ranges(values.ranges().iter().map(|&(low, high)| {
        let Bounds { low, high } = Bounds { low: low - offset, high: high - offset }.times(scale.signum());
        (-(-low).div_euclid(scale.abs()), high.div_euclid(scale.abs()))
    }))
}
