//! Tables with an entry for each variable of a model, such as how often it is mentioned.

use std::ops::{Index, IndexMut};

use super::{Model, Variable};

#[derive(Clone, Debug)]
pub struct PerVariable<T> {
    /// Where the integers, the Booleans and the sets start among the `entries`.
    starts: [usize; 3],
    entries: Vec<T>,
}

impl<T: Clone> PerVariable<T> {
    pub fn filled(model: &Model, entry: T) -> Self {
        let starts = [0, model.ints.len(), model.ints.len() + model.bool_count as usize];
        Self { starts, entries: vec![entry; starts[2] + model.sets.len()] }
    }
}

impl<T> PerVariable<T> {
    pub fn entries(&self) -> &[T] {
        &self.entries
    }

    #[inline]
    fn place(&self, variable: Variable) -> usize {
        match variable {
            Variable::Int(id) => self.starts[0] + id.index(),
            Variable::Bool(id) => self.starts[1] + id.index(),
            Variable::Set(id) => self.starts[2] + id.index(),
        }
    }
}

impl<T> Index<Variable> for PerVariable<T> {
    type Output = T;

    #[inline]
    fn index(&self, variable: Variable) -> &T {
        &self.entries[self.place(variable)]
    }
}

impl<T> IndexMut<Variable> for PerVariable<T> {
    #[inline]
    fn index_mut(&mut self, variable: Variable) -> &mut T {
        let place = self.place(variable);
        &mut self.entries[place]
    }
}

/// How often each variable is mentioned, for a reader that needs no more of an [`IndexedModel`](super::IndexedModel).
#[derive(Clone, Debug)]
pub struct Occurrences(PerVariable<u32>);

impl Occurrences {
    pub fn in_constraints(model: &Model) -> Self {
        let mut counts = PerVariable::filled(model, 0u32);
        for constraint in &model.constraints {
            constraint.for_each_variable(|variable| counts[variable] = counts[variable].saturating_add(1));
        }
        Self(counts)
    }

    pub fn of(&self, variable: Variable) -> u32 {
        self.0[variable]
    }
}
