//! Checks the many solutions of an enumeration, each for the cost of what sets it apart from the one before.
//!
//! A constraint whose variables have not changed still holds, so the verdicts are those of [`Model::check`].

use rustc_hash::FxHashMap;

use super::evaluate::Violation;
use super::lexleader::Siblings;
use super::{Assignment, BoolId, Constraint, IntId, Lexleader, Model, PerVariable, SetId, Variable};

/// The index costs about as much as this many checks, so it waits for as many. The evaluator reads no tuning value.
const PLAIN_CHECKS: usize = 8;

pub struct Checker<'a> {
    model: &'a Model,
    plain_checks: usize,
    changes: Option<Changes>,
}

struct Changes {
    /// A solution.
    last: Assignment,
    constraints_on: PerVariable<Vec<u32>>,
    /// The constraints on the variables that have changed, and by constraint whether it is among them.
    due: Vec<u32>,
    is_due: Vec<bool>,
    /// By the number of a lexleader constraint under a group.
    siblings: FxHashMap<u32, Siblings>,
}

impl<'a> Checker<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, plain_checks: 0, changes: None }
    }

    pub fn check(&mut self, values: &Assignment) -> Result<(), Violation> {
        if self.changes.as_mut().is_some_and(|changes| changes.accept(self.model, values)) {
            return Ok(());
        }
        self.changes = None;
        self.model.check(values)?;
        self.plain_checks += 1;
        if self.plain_checks >= PLAIN_CHECKS && self.model.objective.is_none() && values.floats.is_empty() {
            self.changes = Some(Changes::new(self.model, values));
        }
        Ok(())
    }
}

/// Visits the places at which `new` differs from `old`, and copies it there.
fn update<T: Clone + PartialEq>(old: &mut [T], new: &[T], mut visit: impl FnMut(usize)) {
    // Comparing a stretch at once is far quicker than comparing its items.
    const STRETCH: usize = 32;
    for (number, (old, new)) in old.chunks_mut(STRETCH).zip(new.chunks(STRETCH)).enumerate() {
        if *old != new[..old.len()] {
            (0..old.len()).filter(|&index| old[index] != new[index]).for_each(|index| visit(number * STRETCH + index));
            old.clone_from_slice(&new[..old.len()]);
        }
    }
}

impl Changes {
    fn new(model: &Model, solution: &Assignment) -> Self {
        let mut constraints_on = PerVariable::filled(model, Vec::new());
        for (constraint, number) in model.constraints.iter().zip(0..) {
            constraint.for_each_variable(|variable| constraints_on[variable].push(number));
        }
        // The variables that presolve has added are none of the model's.
        let mut last = solution.clone();
        last.ints.truncate(model.ints.len());
        last.bools.truncate(model.bool_count as usize);
        last.sets.truncate(model.sets.len());
        let is_due = vec![false; model.constraints.len()];
        Self { last, constraints_on, due: Vec::new(), is_due, siblings: FxHashMap::default() }
    }

    /// Says whether `values` is a solution. If not, this is of no further use.
    fn accept(&mut self, model: &Model, values: &Assignment) -> bool {
        let mut is_valid = true;
        let mut note = |variable: Variable, is_in_domain: bool| {
            is_valid &= is_in_domain;
            for &number in &self.constraints_on[variable] {
                if !std::mem::replace(&mut self.is_due[number as usize], true) {
                    self.due.push(number);
                }
            }
        };
        update(&mut self.last.ints, &values.ints, |index| {
            note(Variable::Int(IntId(index as u32)), model.ints[index].contains(values.ints[index]));
        });
        update(&mut self.last.bools, &values.bools, |index| note(Variable::Bool(BoolId(index as u32)), true));
        update(&mut self.last.sets, &values.sets, |index| {
            note(Variable::Set(SetId(index as u32)), values.sets[index].is_subset(&model.sets[index].universe));
        });
        is_valid
            && self.due.drain(..).all(|number| {
                self.is_due[number as usize] = false;
                let constraint = &model.constraints[number as usize];
                if let Constraint::Lexleader(leader) = constraint
                    && let Lexleader::Group { items, group } = &**leader
                {
                    let items = items.iter().map(|&item| values.int(item));
                    return self.siblings.entry(number).or_default().is_least(items, group);
                }
                values.satisfies(constraint)
            })
    }
}
