//! Half reification (Feydy, Somogyi and Stuckey, "Half reification and flattening", 2011).
//!
//! If making a hidden Boolean true can violate nothing else, it need only imply its predicate, and
//! likewise for false. That halves its propagators. Its true value is restored in each solution.

use super::eliminated::{Definition, Eliminated};
use crate::model::{Bool, Comparison, Constraint, Control, IndexedModel, Int, IntId, PerVariable, Predicate, Variable};

#[derive(Clone, Copy)]
enum Direction {
    Rising,
    Falling,
}

impl Direction {
    fn reversed_if(self, is_reversed: bool) -> Self {
        match (self, is_reversed) {
            (Self::Rising, false) | (Self::Falling, true) => Self::Rising,
            _ => Self::Falling,
        }
    }
}

/// Visits variables with a direction in which they *cannot* make `predicate` false.
fn for_each_harmless(predicate: &Predicate, mut visit: impl FnMut(Option<Variable>, Direction)) {
    use Comparison::{Le, Lt};
    match predicate {
        Predicate::Clause { positive, negative } => {
            positive.iter().for_each(|term| visit(term.variable(), Direction::Rising));
            negative.iter().for_each(|term| visit(term.variable(), Direction::Falling));
        }
        Predicate::All(terms) => terms.iter().for_each(|term| visit(term.variable(), Direction::Rising)),
        Predicate::BoolCompare(left, Le | Lt, right) => {
            visit(left.variable(), Direction::Falling);
            visit(right.variable(), Direction::Rising);
        }
        Predicate::Compare(left, Le | Lt, right) => {
            visit(left.variable(), Direction::Falling);
            visit(right.variable(), Direction::Rising);
        }
        Predicate::Linear { weights, terms, comparison: Le | Lt, .. } => {
            weights
                .iter()
                .zip(&**terms)
                .for_each(|(&w, term)| visit(term.variable(), Direction::Falling.reversed_if(w < 0)));
        }
        Predicate::BoolLinear { weights, terms, comparison: Le | Lt, .. } => {
            weights
                .iter()
                .zip(&**terms)
                .for_each(|(&w, term)| visit(term.variable(), Direction::Falling.reversed_if(w < 0)));
        }
        _ => {}
    }
}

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
    fn of(indexed: &IndexedModel) -> Self {
        let mut table = PerVariable::filled(indexed.model(), None);
        let is_zero_one = |id: IntId| [0, 1].iter().all(|&value| indexed.model().ints[id.index()].contains(value));
        for (definition, constraint) in indexed.constraints() {
            let defined = match *constraint {
                Constraint::Test(_, Control::Iff(Bool::Var(id))) => Variable::Bool(id),
                Constraint::BoolToInt(_, Int::Var(id)) if is_zero_one(id) => Variable::Int(id),
                _ => continue,
            };
            // A second definition, or a cycle, leaves a lock that is never released.
            if !indexed.is_listed(defined) {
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

pub fn half_reify(model: &mut IndexedModel, eliminated: &mut Eliminated) {
    let mut candidates = Candidates::of(model);
    for (_, constraint) in model.constraints() {
        if let Constraint::Test(predicate, control @ (Control::Holds | Control::If(_))) = constraint {
            for_each_harmless(predicate, |variable, direction| candidates.release(variable, direction));
            if let Control::If(flag) = control {
                candidates.release(flag.variable(), Direction::Falling);
            }
        }
    }
    // A variable comes after all that depend on it, so they are restored after it.
    while let Some(variable) = candidates.unlocked.pop() {
        let Some(Candidate { definition, locks }) = candidates.table[variable].take() else { continue };
        let may_rise = locks[Direction::Rising as usize] == 0;
        match model.constraint(definition).cloned() {
            Some(Constraint::BoolToInt(flag, Int::Var(result))) => {
                candidates.release(flag.variable(), Direction::Rising.reversed_if(!may_rise));
                eliminated.push(Definition::ZeroOne { result, flag });
            }
            Some(Constraint::Test(predicate, Control::Iff(flag @ Bool::Var(result)))) if !predicate.is_literal() => {
                for_each_harmless(&predicate, |variable, direction| {
                    candidates.release(variable, direction.reversed_if(!may_rise));
                });
                let test = Constraint::Test(predicate.clone(), Control::Holds);
                eliminated.push(Definition::Truth { result, test });
                let control = if may_rise { Control::If(flag) } else { Control::OnlyIf(flag) };
                model.replace(definition, Constraint::Test(predicate, control));
            }
            _ => {}
        }
    }
}
