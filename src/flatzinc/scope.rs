//! The declared names, and the typed meaning of expressions.
//!
//! Each declaration defines a name in the [`Scope`], and the readers of constraints and annotations resolve their
//! expressions in it.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::diagnostic::{Place, Quoted, Result};
use super::item::{Expr, Kind};
use super::names::Names;
use super::typed::{Element, Typed};
use super::value::{Array, Value};
use crate::model::{Bool, Float, Int, Set, Terms};
use crate::sets::RangeSet;

#[derive(Default)]
pub struct Scope<'a> {
    names: Names<'a>,
    /// One copy of each distinct set, since most variables share their domain with many others.
    sets: RefCell<FxHashSet<Arc<RangeSet>>>,
}

impl<'a> Scope<'a> {
    pub fn define(&mut self, place: Place, name: &'a [u8], value: Value) -> Result<()> {
        if !self.names.insert(name, value) {
            return Err(place.says(format!("{} is declared twice; rename one of the two", Quoted(name))));
        }
        Ok(())
    }

    pub fn knows(&self, name: &[u8]) -> bool {
        self.names.get(name).is_some()
    }

    pub fn look_up(&self, place: Place, name: &[u8]) -> Result<&Value> {
        let unknown = || place.says(format!("unknown name {}; declare it before its first use", Quoted(name)));
        self.names.get(name).ok_or_else(unknown)
    }

    pub fn intern(&self, set: &RangeSet) -> Arc<RangeSet> {
        let mut sets = self.sets.borrow_mut();
        sets.get(set).cloned().unwrap_or_else(|| {
            let shared = Arc::new(set.clone());
            sets.insert(shared.clone());
            shared
        })
    }

    /// The meaning of `expr`, which must be a `T`.
    pub fn get<T: Typed>(&self, expr: &Expr<'_>) -> Result<T> {
        T::read(self, expr)
    }

    pub fn value(&self, expr: &Expr<'_>) -> Result<Value> {
        let constant_set = |set: &RangeSet| Value::Set(Set::Const(self.intern(set)));
        Ok(match &expr.kind {
            Kind::Name(name) => self.look_up(expr.place, name)?.clone(),
            Kind::Bool(value) => Value::Bool(Bool::Const(*value)),
            Kind::Int(value) => Value::Int(Int::Const(*value)),
            Kind::Float(value) => Value::Float(Float::Const(*value)),
            Kind::Range(low, high) => constant_set(&RangeSet::interval(*low, *high)),
            Kind::From(low) => constant_set(&RangeSet::interval(*low, i64::MAX)),
            Kind::UpTo(high) => constant_set(&RangeSet::interval(i64::MIN, *high)),
            Kind::Set(set) => constant_set(set),
            Kind::FloatSet(_) => Value::FloatSet,
            Kind::Access(name, index) => self.access(expr.place, name, *index)?,
            Kind::Ints(values) => Value::Array(Rc::new(Array::Constants(values[..].into(), OnceCell::new()))),
            Kind::Array(elements) => Value::Array(Rc::new(self.array(elements)?)),
            Kind::String(_) => return Err(expr.place.says("a string may stand only in an annotation or as a formula")),
            Kind::Call(_) => {
                let message = "FlatZinc has no nested calls; run a MiniZinc model with `minizinc --solver lenlex`";
                return Err(expr.place.says(message));
            }
        })
    }

    fn access(&self, place: Place, name: &[u8], index: i64) -> Result<Value> {
        let array = match self.look_up(place, name)? {
            Value::Array(array) => array,
            other => return Err(other.mismatch(place, "an array")),
        };
        let element = usize::try_from(index).ok().and_then(|index| array.get(index.checked_sub(1)?));
        element.ok_or_else(|| place.says(format!("index {index} is outside {}, 1..{}", Quoted(name), array.len())))
    }

    /// An array literal, with the type of its first element.
    fn array(&self, elements: &[Expr<'_>]) -> Result<Array> {
        let Some(first) = elements.first() else { return Ok(Array::Empty) };
        let is_float = |element: &Expr<'_>| matches!(element.kind, Kind::Float(_));
        Ok(match self.value(first)? {
            Value::Int(Int::Const(_)) if elements.iter().any(is_float) => Array::Floats(self.elements(elements)?),
            Value::Int(_) => {
                let terms: Arc<[Int]> = self.elements(elements)?;
                let constants = terms.iter().map(|&term| i64::from_value(&Value::Int(term))).collect();
                match constants {
                    Some(constants) => Array::Constants(constants, terms.into()),
                    None => Array::Terms(Terms::Ints(terms)),
                }
            }
            Value::Bool(_) => Array::Terms(Terms::Bools(self.elements(elements)?)),
            Value::Set(_) => Array::Terms(Terms::Sets(self.elements(elements)?)),
            Value::Float(_) => Array::Floats(self.elements(elements)?),
            Value::FloatSet => Array::FloatSets(elements.len()),
            Value::Array(_) => return Err(first.place.says("an array cannot hold arrays")),
        })
    }

    /// The parts of a list of annotations.
    pub fn annotations<'e, 'x>(&self, list: &'e Expr<'x>) -> Result<&'e [Expr<'x>]> {
        match &list.kind {
            Kind::Array(parts) => Ok(parts),
            // MiniZinc may give an empty list a name, like any other constant array.
            _ if self.get::<Rc<Array>>(list).is_ok_and(|array| array.len() == 0) => Ok(&[]),
            _ => Err(list.place.says("expected a list of annotations")),
        }
    }

    pub fn elements<T: Element>(&self, elements: &[Expr<'_>]) -> Result<Arc<[T]>> {
        let mut terms = Vec::with_capacity(elements.len());
        for element in elements {
            terms.push(self.get(element)?);
        }
        Ok(terms.into())
    }
}
