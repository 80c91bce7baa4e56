//! The directions in which a variable can move without violating a constraint.
//!
//! An occurrence *locks* a variable in each direction that is not known to be harmless.

use crate::model::{Comparison, Constraint, Control, Predicate, Variable};

#[derive(Clone, Copy)]
pub enum Direction {
    Rising,
    Falling,
}

impl Direction {
    pub fn reversed_if(self, is_reversed: bool) -> Self {
        match (self, is_reversed) {
            (Self::Rising, false) | (Self::Falling, true) => Self::Rising,
            _ => Self::Falling,
        }
    }
}

/// Visits variables with a direction in which they *cannot* make `predicate` false.
pub fn for_each_harmless(predicate: &Predicate, mut visit: impl FnMut(Option<Variable>, Direction)) {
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

/// The same for a whole constraint.
pub fn for_each_harmless_in(constraint: &Constraint, mut visit: impl FnMut(Option<Variable>, Direction)) {
    let (predicate, flag, is_reversed) = match constraint {
        Constraint::Test(predicate, Control::Holds) => (predicate, None, false),
        Constraint::Test(predicate, Control::If(flag)) => (predicate, flag.variable(), false),
        Constraint::Test(predicate, Control::OnlyIf(flag)) => (predicate, flag.variable(), true),
        _ => return,
    };
    for_each_harmless(predicate, |variable, direction| visit(variable, direction.reversed_if(is_reversed)));
    visit(flag, Direction::Falling.reversed_if(is_reversed));
}
