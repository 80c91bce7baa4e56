//! Dual fixing. A variable that no constraint locks in some direction may as well take its last value that way.
//!
//! This keeps every combination of values of the other variables. Where it goes by the objective, it keeps all optima.

use super::domains::Bounds;
use super::literal::Guard;
use super::locks::{Direction, for_each_harmless_in};
use super::row::Row;
use super::{Outcome, Pass, Role, Simplifier};
use crate::model::{Bool, Constraint, Extreme, Int, PerVariable, Variable};
use crate::presolve::eliminated::Definition;

const DIRECTIONS: [Direction; 2] = [Direction::Falling, Direction::Rising];

/// By variable and [`Direction`]: how many of its occurrences such a move cannot violate.
type Harmless = PerVariable<[u32; 2]>;

impl Simplifier<'_> {
    pub(super) fn fix_dually(&mut self) -> Outcome {
        let (mut harmless, mut links) = (PerVariable::filled(self.model.model(), [0; 2]), Vec::new());
        for (_, constraint) in self.model.constraints().take_while(|_| !self.stop.is_stopped()) {
            self.steps += 1;
            for_each_harmless_in(constraint, |variable, direction| {
                variable.into_iter().for_each(|variable| harmless[variable][direction as usize] += 1);
            });
            if let Constraint::BoolToInt(Bool::Var(flag), Int::Var(id)) = *constraint {
                links.push([Variable::Bool(flag), Variable::Int(id)]);
            }
        }
        self.release_objective_terms(&mut harmless);
        // A Boolean and its `bool2int` move together, so their link locks neither.
        for pair in links {
            let is_free = |direction| pair.iter().all(|&own| self.may_move(own, direction, 1, &harmless));
            if self.domains.bounds(pair[1]) == (Bounds { low: 0, high: 1 })
                && let Some(direction) = DIRECTIONS.into_iter().find(|&direction| is_free(direction))
            {
                pair.into_iter().try_for_each(|variable| self.fix_at_end(variable, direction))?;
            }
        }
        for variable in self.scalars() {
            if let Some(direction) = DIRECTIONS.into_iter().find(|&own| self.may_move(variable, own, 0, &harmless)) {
                self.fix_at_end(variable, direction)?;
            }
        }
        Ok(())
    }

    /// Whether presolve may choose its value, and it has just so many `locks` in that direction.
    fn may_move(&self, variable: Variable, direction: Direction, locks: usize, harmless: &Harmless) -> bool {
        self.model.occurrence_count(variable) == harmless[variable][direction as usize] as usize + locks
            && self.roles[variable] != Role::Pinned
            && self.domains.is_open(variable)
            && self.domains.bounds(variable).modest().is_some()
    }

    fn fix_at_end(&mut self, variable: Variable, direction: Direction) -> Outcome {
        let Bounds { low, high } = self.domains.bounds(variable);
        let value = if matches!(direction, Direction::Rising) { high } else { low };
        self.eliminated.push(Definition::Chosen(variable));
        self.report.note(Pass::DualFixing, 1);
        self.domains.narrow(variable, value, value)
    }

    /// If only the equation that defines the objective keeps it from improving, a term of that equation may move in the
    /// direction that improves it.
    fn release_objective_terms(&mut self, harmless: &mut Harmless) -> Option<()> {
        let goal = self.model.model().objective?;
        let (objective, is_falling) = (self.domains.root(goal.value.variable()?), goal.direction == Extreme::Min);
        let improving = Direction::Rising.reversed_if(is_falling);
        (self.model.occurrence_count(objective) == harmless[objective][improving as usize] as usize + 1)
            .then_some(())?;
        let numbers: Vec<usize> = self.model.occurrences(objective).collect();
        let mut row = numbers.into_iter().find_map(|number| {
            // Each term must stand for exactly one occurrence.
            let is_plain = |row: &&mut Row| !row.is_simplified;
            self.read_row(number).filter(|row| row.is_equation && row.guard == Guard::HOLDS).filter(is_plain).cloned()
        })?;
        if row.terms.contains(&(objective, 1)) {
            row.mirror();
        }
        row.terms.remove(row.terms.iter().position(|&term| term == (objective, -1))?);
        // Its domain must allow every better value that the other terms can give it.
        let (sum, bounds) = (row.range(&self.domains), self.domains.bounds(objective));
        let best = Bounds::point(if is_falling { sum.low } else { sum.high } - row.bound);
        self.domains.covers(objective, bounds.hull(best)).then_some(())?;
        for (variable, weight) in row.terms {
            harmless[variable][improving.reversed_if(weight < 0) as usize] += 1;
        }
        Some(())
    }
}
