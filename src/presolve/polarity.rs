//! Half reification (Feydy, Somogyi and Stuckey, "Half reification and flattening", 2011).
//!
//! If making a hidden Boolean true can violate nothing else, it need only imply its predicate, and
//! likewise for false. That halves its propagators. Its true value is restored in each solution.

use super::Presolved;
use super::eliminated::Definition;
use crate::model::{Bool, Comparison, Constraint, Control, Int, Model, Occurrences, Predicate, Variable};

/// Which way a change of a variable could violate a constraint.
#[derive(Clone, Copy)]
enum Harm {
    Rising,
    Falling,
}

impl Harm {
    fn reversed_if(self, is_reversed: bool) -> Self {
        match (self, is_reversed) {
            (Self::Rising, false) | (Self::Falling, true) => Self::Rising,
            _ => Self::Falling,
        }
    }
}

/// Visits variables with a direction in which they *cannot* make `predicate` false.
fn for_each_harmless(predicate: &Predicate, mut visit: impl FnMut(Option<Variable>, Harm)) {
    use Comparison::{Le, Lt};
    match predicate {
        Predicate::Clause { positive, negative } => {
            positive.iter().for_each(|term| visit(term.variable(), Harm::Rising));
            negative.iter().for_each(|term| visit(term.variable(), Harm::Falling));
        }
        Predicate::All(terms) => terms.iter().for_each(|term| visit(term.variable(), Harm::Rising)),
        Predicate::BoolCompare(left, Le | Lt, right) => {
            visit(left.variable(), Harm::Falling);
            visit(right.variable(), Harm::Rising);
        }
        Predicate::Compare(left, Le | Lt, right) => {
            visit(left.variable(), Harm::Falling);
            visit(right.variable(), Harm::Rising);
        }
        Predicate::Linear { weights, terms, comparison: Le | Lt, .. } => {
            weights
                .iter()
                .zip(&**terms)
                .for_each(|(&w, term)| visit(term.variable(), Harm::Falling.reversed_if(w < 0)));
        }
        Predicate::BoolLinear { weights, terms, comparison: Le | Lt, .. } => {
            weights
                .iter()
                .zip(&**terms)
                .for_each(|(&w, term)| visit(term.variable(), Harm::Falling.reversed_if(w < 0)));
        }
        _ => {}
    }
}

/// For each integer and then each Boolean.
struct Table {
    int_count: usize,
    /// By `Harm`: the occurrences outside its definition that such a change could violate.
    risks: Vec<[u32; 2]>,
    /// The constraint that defines it, until that has been weakened.
    definitions: Vec<Option<usize>>,
    /// Variables that one direction cannot harm.
    due: Vec<usize>,
}

impl Table {
    fn new(model: &Model) -> Self {
        let (occurrences, int_count) = (Occurrences::everywhere(model), model.ints.len());
        let size = int_count + model.bool_count as usize;
        let mut table = Self { int_count, risks: vec![[0; 2]; size], definitions: vec![None; size], due: Vec::new() };
        for (index, constraint) in model.constraints.iter().enumerate() {
            let defined = match *constraint {
                Constraint::Test(_, Control::Iff(Bool::Var(id))) => Variable::Bool(id),
                Constraint::BoolToInt(_, Int::Var(id))
                    if [0, 1].iter().all(|&v| model.ints[id.index()].contains(v)) =>
                {
                    Variable::Int(id)
                }
                _ => continue,
            };
            if let Some(slot) = table.slot(Some(defined)) {
                (table.definitions[slot], table.risks[slot]) = (Some(index), [occurrences.of(defined) - 1; 2]);
            }
        }
        table
    }

    fn slot(&self, variable: Option<Variable>) -> Option<usize> {
        match variable? {
            Variable::Int(id) => Some(id.index()),
            Variable::Bool(id) => Some(self.int_count + id.index()),
            Variable::Set(_) => None,
        }
    }

    /// Notes that one occurrence of `variable` is safe from a change in `direction`.
    fn clear(&mut self, variable: Option<Variable>, direction: Harm) {
        if let Some(slot) = self.slot(variable).filter(|&slot| self.definitions[slot].is_some()) {
            self.risks[slot][direction as usize] -= 1;
            self.due.extend((self.risks[slot][direction as usize] == 0).then_some(slot));
        }
    }
}

pub fn half_reify(presolved: &mut Presolved) {
    let mut table = Table::new(&presolved.model);
    for constraint in &presolved.model.constraints {
        if let Constraint::Test(predicate, control @ (Control::Holds | Control::If(_))) = constraint {
            for_each_harmless(predicate, |variable, direction| table.clear(variable, direction));
            if let Control::If(flag) = control {
                table.clear(flag.variable(), Harm::Falling);
            }
        }
    }
    // A variable comes after all that depend on it, so they are restored after it.
    while let Some(slot) = table.due.pop() {
        let Some(index) = table.definitions[slot].take() else { continue };
        let may_rise = table.risks[slot][Harm::Rising as usize] == 0;
        match presolved.model.constraints[index].clone() {
            Constraint::BoolToInt(flag, Int::Var(result)) => {
                table.clear(flag.variable(), Harm::Rising.reversed_if(!may_rise));
                presolved.eliminated.push(Definition::ZeroOne { result, flag });
            }
            Constraint::Test(predicate, Control::Iff(flag @ Bool::Var(result))) if !predicate.is_literal() => {
                for_each_harmless(&predicate, |variable, direction| {
                    table.clear(variable, direction.reversed_if(!may_rise))
                });
                let test = Constraint::Test(predicate.clone(), Control::Holds);
                presolved.eliminated.push(Definition::Truth { result, test });
                let control = if may_rise { Control::If(flag) } else { Control::OnlyIf(flag) };
                presolved.model.to_mut().constraints[index] = Constraint::Test(predicate, control);
            }
            _ => {}
        }
    }
}
