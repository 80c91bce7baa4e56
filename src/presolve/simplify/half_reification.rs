//! Half reification (Feydy, Somogyi and Stuckey, "Half reification and flattening", 2011).
//!
//! If making a hidden Boolean true can violate nothing else, it need only imply its predicate, and
//! likewise for false. That halves its propagators. Its true value is restored in each solution.

use super::domains::Bounds;
use super::locks::{Direction, for_each_harmless, for_each_harmless_in};
use super::{Pass, Simplifier};
use crate::model::{Bool, Constraint, Control, Int, IntId, PerVariable, Variable};
use crate::presolve::eliminated::Definition;

/// A variable that a reification or a `bool2int` defines.
#[derive(Clone, Copy)]
struct Candidate {
    definition: usize,
    /// By `Direction`: the occurrences outside its definition that such a change could violate.
    locks: [usize; 2],
}

struct Candidates {
    /// A variable leaves this table when its definition is weakened.
    table: PerVariable<Option<Candidate>>,
    /// The variables that have no lock in some direction.
    unlocked: Vec<Variable>,
}

impl Candidates {
    fn of(simplifier: &Simplifier) -> Self {
        let indexed = &simplifier.model;
        let mut table = PerVariable::filled(indexed.model(), None);
        let is_zero_one = |id: IntId| simplifier.domains.covers(Variable::Int(id), Bounds { low: 0, high: 1 });
        for (definition, constraint) in indexed.constraints().take_while(|_| !simplifier.stop.is_stopped()) {
            let defined = match *constraint {
                Constraint::Test(_, Control::Iff(Bool::Var(id))) => Variable::Bool(id),
                Constraint::BoolToInt(_, Int::Var(id)) if is_zero_one(id) => Variable::Int(id),
                _ => continue,
            };
            // A second definition, or a cycle, leaves a lock that is never released.
            if simplifier.is_hidden(defined) {
                table[defined] = Some(Candidate { definition, locks: [indexed.occurrence_count(defined) - 1; 2] });
            }
        }
        Self { table, unlocked: Vec::new() }
    }

    /// Notes that one occurrence of `variable` is safe from a change in `direction`.
    fn release(&mut self, variable: Option<Variable>, direction: Direction) {
        if let Some(variable) = variable
            && let Some(Candidate { locks, .. }) = &mut self.table[variable]
        {
            locks[direction as usize] -= 1;
            self.unlocked.extend((locks[direction as usize] == 0).then_some(variable));
        }
    }
}

impl Simplifier<'_> {
    pub(super) fn half_reify(&mut self) {
        if !self.is_enabled(Pass::HalfReification) {
            return;
        }
        let mut candidates = Candidates::of(self);
        for (_, constraint) in self.model.constraints().take_while(|_| !self.stop.is_stopped()) {
            for_each_harmless_in(constraint, |variable, direction| candidates.release(variable, direction));
        }
        // A variable comes after all that depend on it, so they are restored after it.
        while let Some(variable) = candidates.unlocked.pop().filter(|_| !self.stop.is_stopped()) {
            let Some(Candidate { definition, locks }) = candidates.table[variable].take() else { continue };
            let may_rise = locks[Direction::Rising as usize] == 0;
            match self.model.constraint(definition) {
                Some(&Constraint::BoolToInt(flag, Int::Var(result))) => {
                    candidates.release(flag.variable(), Direction::Rising.reversed_if(!may_rise));
                    self.eliminated.push(Definition::ZeroOne { result, flag });
                }
                Some(&Constraint::Test(ref predicate, Control::Iff(flag @ Bool::Var(result))))
                    if !predicate.is_literal() =>
                {
                    for_each_harmless(predicate, |variable, direction| {
                        candidates.release(variable, direction.reversed_if(!may_rise));
                    });
                    let test = Constraint::Test(predicate.clone(), Control::Holds);
                    self.eliminated.push(Definition::Truth { result, test });
                    let control = if may_rise { Control::If(flag) } else { Control::OnlyIf(flag) };
                    // It needs no new visit, since it says less than before.
                    self.model.set_control(definition, control);
                    self.report.note(Pass::HalfReification, 1);
                }
                _ => {}
            }
        }
    }
}
