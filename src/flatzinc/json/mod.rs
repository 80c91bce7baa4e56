//! The items of the JSON form.
//!
//! Values stay slices of the input (`RawValue`) until their turn comes. That lets the sections stand
//! in any order with no tree of the file, and gives every value a place for messages.

mod stream;

use rustc_hash::FxHashMap;
use serde::Deserialize;
use typed_arena::Arena;

use super::Detail;
use super::builder::Builder;
use super::diagnostic::{Diagnostic, Place, Quoted, Result};
use super::item::{Base, Call, Declaration, Elements, Expr, Kind, Layout, Solve, Type};
use super::limits::{DEEPEST_NESTING, NESTED_TOO_DEEPLY, OUT_OF_RANGE, TOO_LONG};
use crate::context::StopToken;
use crate::model::{Extreme, Instance, Shape};
use crate::sets::RangeSet;
use stream::{Raw, decode, for_each_element, for_each_entry};

#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 'a"))]
struct Sections<'a> {
    variables: Option<Raw<'a>>,
    arrays: Option<Raw<'a>>,
    constraints: Option<Raw<'a>>,
    output: Option<Raw<'a>>,
    solve: Option<Raw<'a>>,
}

#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 'a"), expecting = "a variable: an object with a `type`")]
struct VariableObject<'a> {
    r#type: Raw<'a>,
    domain: Option<Raw<'a>>,
    rhs: Option<Raw<'a>>,
    #[serde(default)]
    introduced: bool,
    #[serde(default)]
    ann: Vec<Raw<'a>>,
}

#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 'a"), expecting = "an array: an object with its elements under `a`")]
struct ArrayObject<'a> {
    a: Raw<'a>,
    #[serde(default)]
    ann: Vec<Raw<'a>>,
}

#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 'a"), expecting = "a constraint: an object with `id` and `args`")]
struct ConstraintObject<'a> {
    id: Raw<'a>,
    args: Vec<Raw<'a>>,
    #[serde(default)]
    ann: Vec<Raw<'a>>,
}

#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 'a"), expecting = "a solve item: an object with a `method`")]
struct SolveObject<'a> {
    method: Raw<'a>,
    objective: Option<Raw<'a>>,
    #[serde(default)]
    ann: Vec<Raw<'a>>,
}

/// A set, a string or an annotation with arguments.
#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 'a"))]
struct ExpressionObject<'a> {
    set: Option<Raw<'a>>,
    string: Option<Raw<'a>>,
    id: Option<Raw<'a>>,
    #[serde(default)]
    args: Vec<Raw<'a>>,
}

pub fn read(input: &str, detail: Detail, stop: &StopToken) -> Result<(Instance, Vec<Diagnostic>)> {
    let unescaped = Arena::new();
    let reader = Reader { unescaped: &unescaped, stop };
    let mut builder = Builder::new(input.as_bytes(), detail);
    let sections: Sections<'_> = decode(input)?;
    if let Some(variables) = sections.variables {
        reader.variables(variables, &mut builder)?;
    }
    if let Some(arrays) = sections.arrays {
        for_each_entry(arrays, |name, array: ArrayObject<'_>| builder.declare(&reader.array(name, &array)?))?;
    }
    if let Some(constraints) = sections.constraints {
        for_each_element(constraints, |constraint: ConstraintObject<'_>| {
            let call = reader.call(constraint.id, &constraint.args, 0)?;
            builder.constrain(&call, &reader.expressions(&constraint.ann, 0)?)
        })?;
    }
    if let Some(output) = sections.output {
        for_each_element(output, |name| builder.show(place(name), reader.string(name)?, Shape::List))?;
    }
    if let Some(solve) = sections.solve {
        builder.solve(&reader.solve(solve)?)?;
    }
    builder.finish(Place::of(&input.as_bytes()[input.trim_end().len() - 1..]))
}

struct Reader<'a> {
    /// Holds the rare strings with escapes, which cannot be borrowed from the input.
    unescaped: &'a Arena<u8>,
    stop: &'a StopToken,
}

impl<'a> Reader<'a> {
    /// The keys of an object have no order, so an alias may have to wait for its target.
    fn variables(&self, section: Raw<'a>, builder: &mut Builder<'a>) -> Result<()> {
        let mut waiting: FxHashMap<&[u8], Vec<Declaration<'a>>> = FxHashMap::default();
        let mut ready = Vec::new();
        for_each_entry(section, |name, variable: VariableObject<'a>| {
            place(name).poll(self.stop)?;
            let declaration = self.variable(name, &variable)?;
            match declaration.value {
                Some(Expr { kind: Kind::Name(target), .. }) if !builder.knows(target) => {
                    waiting.entry(target).or_default().push(declaration);
                }
                _ => ready.push(declaration),
            }
            while let Some(declaration) = ready.pop() {
                builder.declare(&declaration)?;
                ready.extend(waiting.remove(declaration.name).into_iter().flatten());
            }
            Ok(())
        })?;
        // The builder reports the target that never came.
        let first = waiting.values().flatten().min_by_key(|declaration| declaration.place);
        first.map_or(Ok(()), |declaration| builder.declare(declaration))
    }

    fn variable(&self, name: Raw<'a>, variable: &VariableObject<'a>) -> Result<Declaration<'a>> {
        let base = match self.string(variable.r#type)? {
            b"bool" => Base::Bool,
            b"int" => Base::Int,
            b"float" => Base::Float,
            b"set of int" => Base::Set,
            other => {
                let message = format!("unknown type {}; use `bool`, `int`, `float` or `set of int`", Quoted(other));
                return Err(place(variable.r#type).says(message));
            }
        };
        let mut annotations = self.expressions(&variable.ann, 0)?;
        annotations
            .extend(variable.introduced.then(|| Expr { place: place(name), kind: Kind::Name(b"var_is_introduced") }));
        let domain = variable.domain.map(|raw| ranges(raw).map(|kind| Expr { place: place(raw), kind }));
        Ok(Declaration {
            place: place(name),
            name: self.string(name)?,
            layout: Layout::Scalar(Type { is_variable: true, base, domain: domain.transpose()? }),
            annotations,
            value: variable.rhs.map(|value| self.expression(value, 0)).transpose()?,
        })
    }

    fn array(&self, name: Raw<'a>, array: &ArrayObject<'a>) -> Result<Declaration<'a>> {
        Ok(Declaration {
            place: place(name),
            name: self.string(name)?,
            layout: Layout::Untyped,
            annotations: self.expressions(&array.ann, 0)?,
            value: Some(self.expression(array.a, 0)?),
        })
    }

    fn solve(&self, raw: Raw<'a>) -> Result<Solve<'a>> {
        let solve: SolveObject<'a> = decode(raw.get())?;
        let objective = match (self.string(solve.method)?, solve.objective) {
            (b"satisfy", _) => None,
            (b"minimize", Some(value)) => Some((Extreme::Min, self.expression(value, 0)?)),
            (b"maximize", Some(value)) => Some((Extreme::Max, self.expression(value, 0)?)),
            (b"minimize" | b"maximize", None) => {
                return Err(place(solve.method).says("this method needs an `objective`"));
            }
            (other, _) => {
                let message = format!("unknown method {}; use `satisfy`, `minimize` or `maximize`", Quoted(other));
                return Err(place(solve.method).says(message));
            }
        };
        Ok(Solve { place: place(raw), objective, annotations: self.expressions(&solve.ann, 0)? })
    }

    fn call(&self, name: Raw<'a>, arguments: &[Raw<'a>], depth: usize) -> Result<Call<'a>> {
        Ok(Call { place: place(name), name: self.string(name)?, arguments: self.expressions(arguments, depth + 1)? })
    }

    fn expressions(&self, values: &[Raw<'a>], depth: usize) -> Result<Vec<Expr<'a>>> {
        values.iter().map(|value| self.expression(value, depth)).collect()
    }

    fn expression(&self, raw: Raw<'a>, depth: usize) -> Result<Expr<'a>> {
        let place = place(raw);
        place.poll(self.stop)?;
        if depth > DEEPEST_NESTING {
            return Err(place.says(NESTED_TOO_DEEPLY));
        }
        let kind = match raw.get().as_bytes() {
            [b'"', ..] => Kind::Name(self.string(raw)?),
            [b'[', ..] => {
                let mut elements = Elements::default();
                for_each_element(raw, |next| {
                    if elements.push(place, self.expression(next, depth + 1)?) {
                        Ok(())
                    } else {
                        Err(place.says(TOO_LONG))
                    }
                })?;
                elements.finish()
            }
            [b'{', ..] => match decode(raw.get())? {
                ExpressionObject { set: Some(set), .. } => ranges(set)?,
                ExpressionObject { string: Some(string), .. } => Kind::String(self.string(string)?),
                ExpressionObject { id: Some(id), args, .. } => Kind::Call(Box::new(self.call(id, &args, depth)?)),
                _ => return Err(place.says("expected an object with the key `set`, `string` or `id`")),
            },
            _ => literal(raw)?,
        };
        Ok(Expr { place, kind })
    }

    fn string(&self, raw: Raw<'a>) -> Result<&'a [u8]> {
        match raw.get().as_bytes() {
            [b'"', contents @ .., b'"'] if !contents.contains(&b'\\') => Ok(contents),
            _ => Ok(self.unescaped.alloc_str(&decode::<String>(raw.get())?).as_bytes()),
        }
    }
}

fn place(raw: Raw<'_>) -> Place {
    Place::of(raw.get().as_bytes())
}

/// A Boolean or a number. serde_json would turn an integer beyond 64 bits into a float.
fn literal(raw: Raw<'_>) -> Result<Kind<'_>> {
    let text = raw.get();
    match text.as_bytes() {
        b"true" => Ok(Kind::Bool(true)),
        b"false" => Ok(Kind::Bool(false)),
        [b'-' | b'0'..=b'9', rest @ ..] if rest.iter().all(u8::is_ascii_digit) => {
            text.parse().map(Kind::Int).map_err(|_| place(raw).says(OUT_OF_RANGE))
        }
        _ => decode(text).map(Kind::Float),
    }
}

/// A list of `[low, high]` pairs. Those of a Boolean's domain become 0 and 1.
fn ranges(raw: Raw<'_>) -> Result<Kind<'_>> {
    let end = |raw| -> Result<_> {
        Ok(match literal(raw)? {
            Kind::Int(value) => (Some(value), value as f64),
            Kind::Bool(value) => (Some(value.into()), f64::from(value)),
            Kind::Float(value) => (None, value),
            _ => (None, f64::NAN),
        })
    };
    let (mut ranges, mut floats) = (Vec::new(), Vec::new());
    for_each_element(raw, |(low, high)| {
        let (low, high) = (end(low)?, end(high)?);
        ranges.push(low.0.zip(high.0));
        floats.push((low.1, high.1));
        Ok(())
    })?;
    let ranges: Option<Vec<_>> = ranges.into_iter().collect();
    Ok(ranges.map_or(Kind::FloatSet(floats), |ranges| Kind::Set(RangeSet::from_ranges(ranges))))
}
