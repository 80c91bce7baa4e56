//! What names and expressions stand for.
//!
//! The scope maps each name to a [`Value`], and `typed` converts that into what a constraint needs.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use super::diagnostic::{Diagnostic, Place};
use super::typed::{Element, Typed};
use crate::model::{Bool, Float, Int, Set, Terms};
use crate::sets::RangeSet;

/// A clone shares its contents.
#[derive(Clone)]
pub enum Value {
    Int(Int),
    Bool(Bool),
    Set(Set),
    Float(Float),
    FloatSet,
    Array(Rc<Array>),
}

pub enum Array {
    /// Fits every element type.
    Empty,
    /// Integer constants and, once something asks for them, the same as terms.
    Constants(Arc<[i64]>, OnceCell<Arc<[Int]>>),
    Terms(Terms),
    Floats(Arc<[Float]>),
    /// So many sets of floats, which no constraint can use.
    FloatSets(usize),
}

impl Value {
    pub fn mismatch(&self, place: Place, expected: &str) -> Diagnostic {
        place.says(format!("expected {expected}, found {}", self.description()))
    }

    fn description(&self) -> &'static str {
        match self {
            Self::Int(Int::Const(_)) => i64::NAME,
            Self::Int(Int::Var(_)) => "an integer variable",
            Self::Bool(Bool::Const(_)) => "a Boolean constant",
            Self::Bool(Bool::Var(_)) => "a Boolean variable",
            Self::Set(Set::Const(_)) => <Arc<RangeSet>>::NAME,
            Self::Set(Set::Var(_)) => "a set variable",
            Self::Float(Float::Const(_)) => Float::NAME,
            Self::Float(Float::Var(_)) => "a float variable",
            Self::FloatSet => "a set of floats",
            Self::Array(array) => match **array {
                Array::Empty => "an empty array",
                Array::Constants(..) => i64::ARRAY_NAME,
                Array::Terms(Terms::Ints(_)) => "an array of integer variables",
                Array::Terms(Terms::Bools(_)) => Bool::ARRAY_NAME,
                Array::Terms(Terms::Sets(_)) => Set::ARRAY_NAME,
                Array::Floats(_) => Float::ARRAY_NAME,
                Array::FloatSets(_) => "an array of sets of floats",
            },
        }
    }

    pub fn is_variable(&self) -> bool {
        matches!(
            self,
            Self::Int(Int::Var(_)) | Self::Bool(Bool::Var(_)) | Self::Set(Set::Var(_)) | Self::Float(Float::Var(_))
        )
    }

    /// The elements of an array, or a scalar by itself.
    pub fn scalars(&self) -> impl Iterator<Item = Self> {
        (0..).map_while(move |index| match self {
            Self::Array(array) => array.get(index),
            scalar => (index == 0).then(|| scalar.clone()),
        })
    }

    /// The same as `scalars`, unless they are floats.
    pub fn terms(&self) -> Option<Terms> {
        match self {
            Self::Int(term) => Some(Terms::Ints([*term].into())),
            Self::Bool(term) => Some(Terms::Bools([*term].into())),
            Self::Set(term) => Some(Terms::Sets([term.clone()].into())),
            Self::Float(_) | Self::FloatSet => None,
            Self::Array(array) => match &**array {
                Array::Terms(terms) => Some(terms.clone()),
                _ => Typed::from_value(self).map(Terms::Ints),
            },
        }
    }
}

impl Array {
    pub fn len(&self) -> usize {
        match self {
            Self::Empty => 0,
            Self::Constants(values, _) => values.len(),
            Self::Terms(Terms::Ints(terms)) => terms.len(),
            Self::Terms(Terms::Bools(terms)) => terms.len(),
            Self::Terms(Terms::Sets(terms)) => terms.len(),
            Self::Floats(values) => values.len(),
            Self::FloatSets(length) => *length,
        }
    }

    pub fn get(&self, index: usize) -> Option<Value> {
        match self {
            Self::Empty => None,
            Self::Constants(values, _) => values.get(index).map(|&value| Value::Int(Int::Const(value))),
            Self::Terms(Terms::Ints(terms)) => terms.get(index).copied().map(Value::Int),
            Self::Terms(Terms::Bools(terms)) => terms.get(index).copied().map(Value::Bool),
            Self::Terms(Terms::Sets(terms)) => terms.get(index).cloned().map(Value::Set),
            Self::Floats(values) => values.get(index).copied().map(Value::Float),
            Self::FloatSets(length) => (index < *length).then_some(Value::FloatSet),
        }
    }
}
