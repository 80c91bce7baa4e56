//! The Rust types that an expression can be read as.
//!
//! Implement [`Typed`] for a type, and the readers of constraints can take it as an argument.

use std::rc::Rc;
use std::sync::Arc;

use super::diagnostic::Result;
use super::item::{Expr, Kind};
use super::scope::Scope;
use super::value::{Array, Value};
use crate::model::{Bool, Float, Int, Number, Set, Terms};
use crate::sets::RangeSet;

pub trait Typed: Sized {
    /// What messages call the type.
    const NAME: &str;

    fn from_value(value: &Value) -> Option<Self>;

    fn read(scope: &Scope<'_>, expr: &Expr<'_>) -> Result<Self> {
        convert(scope, expr)
    }
}

/// A type that arrays hold.
pub trait Element: Typed {
    const ARRAY_NAME: &str;

    /// The array's own storage, so that all who name it share one copy.
    fn share(array: &Array) -> Option<Arc<[Self]>>;
}

fn convert<T: Typed>(scope: &Scope<'_>, expr: &Expr<'_>) -> Result<T> {
    let convert = |value: &Value| T::from_value(value).ok_or_else(|| value.mismatch(expr.place, T::NAME));
    match expr.kind {
        Kind::Name(name) => convert(scope.look_up(expr.place, name)?),
        _ => convert(&scope.value(expr)?),
    }
}

impl<T: Element> Typed for Arc<[T]> {
    const NAME: &str = T::ARRAY_NAME;

    fn from_value(value: &Value) -> Option<Self> {
        let Value::Array(array) = value else { return None };
        if array.len() == 0 { Some(Self::default()) } else { T::share(array) }
    }

    /// Reads a literal by its elements, so that a message points at the one that does not fit.
    fn read(scope: &Scope<'_>, expr: &Expr<'_>) -> Result<Self> {
        if let Kind::Array(elements) = &expr.kind { scope.elements(elements) } else { convert(scope, expr) }
    }
}

impl Typed for Int {
    const NAME: &str = "an integer";

    fn from_value(value: &Value) -> Option<Self> {
        if let Value::Int(term) = value { Some(*term) } else { None }
    }
}

impl Element for Int {
    const ARRAY_NAME: &str = "an array of integers";

    fn share(array: &Array) -> Option<Arc<[Self]>> {
        match array {
            Array::Terms(Terms::Ints(terms)) => Some(terms.clone()),
            Array::Constants(values, terms) => {
                Some(terms.get_or_init(|| values.iter().copied().map(Int::Const).collect()).clone())
            }
            _ => None,
        }
    }
}

impl Typed for i64 {
    const NAME: &str = "an integer constant";

    fn from_value(value: &Value) -> Option<Self> {
        if let Value::Int(Int::Const(value)) = value { Some(*value) } else { None }
    }
}

impl Element for i64 {
    const ARRAY_NAME: &str = "an array of integer constants";

    fn share(array: &Array) -> Option<Arc<[Self]>> {
        if let Array::Constants(values, _) = array { Some(values.clone()) } else { None }
    }
}

impl Typed for Bool {
    const NAME: &str = "a Boolean";

    fn from_value(value: &Value) -> Option<Self> {
        if let Value::Bool(term) = value { Some(*term) } else { None }
    }
}

impl Typed for bool {
    const NAME: &str = "a Boolean constant";

    fn from_value(value: &Value) -> Option<Self> {
        if let Value::Bool(Bool::Const(value)) = value { Some(*value) } else { None }
    }
}

impl Element for Bool {
    const ARRAY_NAME: &str = "an array of Booleans";

    fn share(array: &Array) -> Option<Arc<[Self]>> {
        if let Array::Terms(Terms::Bools(terms)) = array { Some(terms.clone()) } else { None }
    }
}

impl Typed for Set {
    const NAME: &str = "a set";

    fn from_value(value: &Value) -> Option<Self> {
        if let Value::Set(term) = value { Some(term.clone()) } else { None }
    }
}

impl Element for Set {
    const ARRAY_NAME: &str = "an array of sets";

    fn share(array: &Array) -> Option<Arc<[Self]>> {
        if let Array::Terms(Terms::Sets(terms)) = array { Some(terms.clone()) } else { None }
    }
}

impl Typed for Arc<RangeSet> {
    const NAME: &str = "a set constant";

    fn from_value(value: &Value) -> Option<Self> {
        if let Value::Set(Set::Const(set)) = value { Some(set.clone()) } else { None }
    }
}

impl Typed for Float {
    const NAME: &str = "a float";

    fn from_value(value: &Value) -> Option<Self> {
        match *value {
            Value::Float(term) => Some(term),
            Value::Int(Int::Const(value)) => Some(Self::Const(value as f64)),
            _ => None,
        }
    }
}

impl Element for Float {
    const ARRAY_NAME: &str = "an array of floats";

    fn share(array: &Array) -> Option<Arc<[Self]>> {
        match array {
            Array::Floats(terms) => Some(terms.clone()),
            Array::Constants(values, _) => Some(values.iter().map(|&value| Self::Const(value as f64)).collect()),
            _ => None,
        }
    }
}

impl Typed for f64 {
    const NAME: &str = "a float constant";

    fn from_value(value: &Value) -> Option<Self> {
        if let Float::Const(value) = Float::from_value(value)? { Some(value) } else { None }
    }
}

impl Element for f64 {
    const ARRAY_NAME: &str = "an array of float constants";

    fn share(array: &Array) -> Option<Arc<[Self]>> {
        Float::share(array)?.iter().map(|&term| Self::from_value(&Value::Float(term))).collect()
    }
}

impl Typed for Rc<Array> {
    const NAME: &str = "an array";

    fn from_value(value: &Value) -> Option<Self> {
        if let Value::Array(array) = value { Some(array.clone()) } else { None }
    }
}

impl Typed for Number {
    const NAME: &str = "an integer or a float";

    fn from_value(value: &Value) -> Option<Self> {
        Int::from_value(value).map(Self::Int).or_else(|| Float::from_value(value).map(Self::Float))
    }
}
