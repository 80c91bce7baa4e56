//! Declarations of parameters, variables and arrays.
//!
//! Both front ends call `declare`, which adds the name to the scope, and any new variables and outputs to the model.

use std::rc::Rc;

use super::Builder;
use super::domain::Domain;
use crate::flatzinc::annotations;
use crate::flatzinc::diagnostic::{Diagnostic, Place, Quoted, Result};
use crate::flatzinc::item::{Base, Declaration, Expr, Kind, Layout, Type};
use crate::flatzinc::limits::MOST_IMPLICIT_VARIABLES;
use crate::flatzinc::typed::Typed;
use crate::flatzinc::value::{Array, Value};
use crate::model::{Bool, Float, Int, IntDomain, Set, SetDeclaration, Shape, Terms};
use crate::sets::RangeSet;

impl<'a> Builder<'a> {
    pub fn declare(&mut self, declaration: &Declaration<'a>) -> Result<()> {
        let value = match (&declaration.layout, &declaration.value) {
            (Layout::Scalar(of), _) => self.scalar(declaration, of)?,
            (Layout::Array { length, element }, _) => self.array(declaration, *length, element)?,
            (Layout::Untyped, Some(elements)) => Value::Array(self.scope.get(elements)?),
            (Layout::Untyped, None) => return Err(lacks_value(declaration)),
        };
        self.scope.define(declaration.place, declaration.name, value.clone())?;
        self.note_flag_names(declaration, &value);
        declaration.annotations.iter().try_for_each(|annotation| self.annotate(declaration.name, &value, annotation))
    }

    fn scalar(&mut self, declaration: &Declaration<'a>, of: &Type<'a>) -> Result<Value> {
        refuse_float_set_variable(declaration, of)?;
        let domain = self.domain(of)?;
        let Some(expr) = &declaration.value else { return self.new_variable(declaration, of, &domain) };
        let value = self.scope.value(expr)?;
        check_type(&value, of, expr.place)?;
        let value = Float::from_value(&value).filter(|_| of.base == Base::Float).map_or(value, Value::Float);
        self.restrict(&value, &domain);
        Ok(value)
    }

    fn array(&mut self, declaration: &Declaration<'a>, length: u64, of: &Type<'a>) -> Result<Value> {
        if length > 0 {
            refuse_float_set_variable(declaration, of)?;
        }
        let domain = self.domain(of)?;
        let Some(expr) = &declaration.value else { return self.new_variables(declaration, length, of, &domain) };
        let array: Rc<Array> = if of.base == Base::Float {
            Rc::new(Array::Floats(self.scope.get(expr)?))
        } else {
            self.scope.get(expr)?
        };
        if array.len() as u64 != length {
            let (name, found) = (Quoted(declaration.name), array.len());
            return Err(expr.place.says(format!("{name} is declared with length {length}, but given length {found}")));
        }
        let value = Value::Array(array);
        for (index, element) in value.scalars().enumerate() {
            let place = if let Kind::Array(elements) = &expr.kind { elements[index].place } else { expr.place };
            check_type(&element, of, place)?;
            self.restrict(&element, &domain);
        }
        Ok(value)
    }

    fn new_variable(&mut self, declaration: &Declaration<'a>, of: &Type<'a>, domain: &Domain) -> Result<Value> {
        let variable = match (of.base, domain) {
            _ if !of.is_variable => return Err(lacks_value(declaration)),
            (Base::Int, Domain::Within(values)) if !values.is_empty() => {
                return Ok(Value::Int(self.model.new_int(IntDomain::Finite(values.clone()))));
            }
            (Base::Int, _) => Value::Int(self.model.new_int(IntDomain::Unbounded)),
            (Base::Float, _) => Value::Float(self.floats.new_variable((f64::NEG_INFINITY, f64::INFINITY))),
            (Base::Set, _) => {
                let universe = match domain {
                    Domain::Within(elements) => elements.clone(),
                    _ => self.scope.intern(&RangeSet::interval(i64::MIN, i64::MAX)),
                };
                self.set_origins.push((declaration.place, declaration.name));
                return Ok(Value::Set(self.model.new_set(SetDeclaration { universe, domain: None })));
            }
            _ => Value::Bool(self.model.new_bool()),
        };
        self.restrict(&variable, domain);
        Ok(variable)
    }

    /// Older FlatZinc declares variables through an array that has no list of elements.
    fn new_variables(
        &mut self,
        declaration: &Declaration<'a>,
        length: u64,
        of: &Type<'a>,
        domain: &Domain,
    ) -> Result<Value> {
        self.implicit_variables += length;
        if of.is_variable && self.implicit_variables > MOST_IMPLICIT_VARIABLES {
            return Err(declaration.place.says(format!(
                "arrays without a list of elements may declare {MOST_IMPLICIT_VARIABLES} variables in all; \
                 declare the variables one by one"
            )));
        }
        let variables: Vec<_> =
            (0..length).map(|_| self.new_variable(declaration, of, domain)).collect::<Result<_>>()?;
        let variables = variables.iter();
        if of.base == Base::Float {
            return Ok(Value::Array(Rc::new(Array::Floats(variables.filter_map(Float::from_value).collect()))));
        }
        Ok(Value::Array(Rc::new(Array::Terms(match of.base {
            Base::Bool => Terms::Bools(variables.filter_map(Bool::from_value).collect()),
            Base::Set => Terms::Sets(variables.filter_map(Set::from_value).collect()),
            _ => Terms::Ints(variables.filter_map(Int::from_value).collect()),
        }))))
    }

    fn annotate(&mut self, name: &'a [u8], value: &Value, annotation: &Expr<'a>) -> Result<()> {
        let place = annotation.place;
        match annotation.as_annotation() {
            Some((b"output_var", _)) => self.show(place, name, Shape::List)?,
            Some((b"var_is_introduced", _)) => self.sources.iter_mut().for_each(|sources| sources.introduce(value)),
            Some((b"output_array", arguments)) => {
                let shape = annotations::output_shape(&self.scope, place, arguments, value)?;
                self.show(place, name, shape)?;
            }
            Some((subject @ b"set_domain", arguments)) => {
                let domain = annotations::set_domain(&self.scope, place, arguments)?;
                for scalar in value.scalars() {
                    match scalar {
                        // A variable's own annotation comes first, and outranks that of an array.
                        Value::Set(Set::Var(id)) => _ = self.model.sets[id.index()].domain.get_or_insert(domain),
                        Value::Set(Set::Const(_)) => {}
                        _ => self.warnings.once(subject, place, format_args!("`set_domain` is ignored except on sets")),
                    }
                }
            }
            _ => annotations::ignore(annotation, &mut self.warnings),
        }
        Ok(())
    }
}

fn check_type(scalar: &Value, of: &Type<'_>, place: Place) -> Result<()> {
    let (fits, name) = match of.base {
        Base::Bool => (matches!(scalar, Value::Bool(_)), Bool::NAME),
        Base::Int => (matches!(scalar, Value::Int(_)), Int::NAME),
        Base::Set => (matches!(scalar, Value::Set(_)), Set::NAME),
        Base::Float => (Float::from_value(scalar).is_some(), Float::NAME),
        Base::FloatSet => (matches!(scalar, Value::FloatSet | Value::Set(_)), "a set of floats"),
    };
    if !fits {
        return Err(scalar.mismatch(place, name));
    }
    if scalar.is_variable() && !of.is_variable { Err(scalar.mismatch(place, "a constant")) } else { Ok(()) }
}

fn refuse_float_set_variable(declaration: &Declaration<'_>, of: &Type<'_>) -> Result<()> {
    if of.is_variable && of.base == Base::FloatSet {
        let name = Quoted(declaration.name);
        let message = format!("{name} is a variable set of floats, which Lenlex does not solve; use a set of integers");
        return Err(declaration.place.says(message));
    }
    Ok(())
}

fn lacks_value(declaration: &Declaration<'_>) -> Diagnostic {
    let name = Quoted(declaration.name);
    declaration.place.says(format!("the parameter {name} has no value; give it one, or declare it with `var`"))
}
