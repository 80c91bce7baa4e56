//! The values of one solution, by the names of the model's outputs.
//!
//! The callback of a run borrows each [`Solution`], and the outcome keeps the last.

use std::fmt;
use std::ops::RangeInclusive;

use super::Model;
use crate::flatzinc::{SOLUTION_END, write_solution};
use crate::model::{Assignment, Shape, Terms};

/// The values of the variables that a model shows: those marked as output in FlatZinc, or all of a built model.
///
/// It displays as FlatZinc's lines of the form `x = 3;`.
#[derive(Clone)]
pub struct Solution {
    pub(super) model: Model,
    pub(super) values: Assignment,
}

/// The value of a variable or of an array.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// Of a Boolean variable.
    Bool(bool),
    /// Of an integer variable.
    Int(i64),
    /// Of a set variable, as ascending ranges with gaps between them. Flatten them for the elements.
    Set(Vec<RangeInclusive<i64>>),
    /// Of an array, row by row if it has several dimensions.
    Array(Vec<Value>),
    /// Of a float variable.
    Float(f64),
}

impl Solution {
    /// The value of the variable or array with this name. `None` if the model does not show one.
    pub fn get(&self, name: &str) -> Option<Value> {
        let (output, values) = (self.model.output(name)?, &self.values);
        let mut items: Vec<Value> = match &output.terms {
            _ if output.floats.is_some() => {
                output.floats.iter().flat_map(|terms| &**terms).map(|&term| Value::Float(values.float(term))).collect()
            }
            Terms::Bools(terms) => terms.iter().map(|&term| Value::Bool(values.bool(term))).collect(),
            Terms::Ints(terms) => terms.iter().map(|&term| Value::Int(values.int(term))).collect(),
            Terms::Sets(terms) => {
                let ranges = |term| values.set(term).ranges().iter().map(|&(low, high)| low..=high).collect();
                terms.iter().map(ranges).map(Value::Set).collect()
            }
        };
        if output.shape == Shape::Scalar { items.pop() } else { Some(Value::Array(items)) }
    }

    /// The names that [`get`](Self::get) knows, in the model's order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.model.inner().outputs.iter().map(|output| &*output.name)
    }

    /// The value of the objective, if that is a float.
    pub fn float_objective(&self) -> Option<f64> {
        self.model.instance().floats.objective.map(|(_, term)| self.values.float(term))
    }

    /// The value of the objective, if that is an integer.
    pub fn objective(&self) -> Option<i64> {
        self.model.inner().objective.map(|objective| self.values.int(objective.value))
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        write_solution(&mut text, &self.model.inner().outputs, &self.values);
        f.write_str(String::from_utf8_lossy(&text).trim_end().trim_end_matches(SOLUTION_END).trim_end())
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.names().filter_map(|name| Some((name, self.get(name)?)))).finish()
    }
}
