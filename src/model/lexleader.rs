//! Lexicographic orders, and constraints that pick one member of each class of symmetric assignments, with their meaning.

use super::Assignment;
use super::Variable;
use super::constraint::Scope;

#[derive(Clone, Debug)]
pub enum Lexleader {}

impl Lexleader {
    pub(super) fn add_to<'s, F: FnMut(Variable)>(&self, _scope: &'s mut Scope<F>) -> &'s mut Scope<F> {
        match *self {}
    }

    pub(super) fn holds(&self, _values: &Assignment) -> bool {
        match *self {}
    }
}
