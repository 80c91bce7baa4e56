//! The items of the text form.
//!
//! [`read`] parses one item at a time, and hands each to the builder.

mod expression;
mod token;

use nom::branch::alt;
use nom::combinator::{cut, opt};
use nom::sequence::preceded;
use nom::{Finish, Parser};

use super::Detail;
use super::builder::Builder;
use super::diagnostic::{Diagnostic, Place, Result};
use super::item::{Base, Call, Declaration, Expr, Kind, Layout, Solve, Type};
use super::limits::{LONGEST_INTEGER_LIST, TOO_LONG};
use crate::context::StopToken;
use crate::model::{Extreme, Instance};
use expression::{annotations, call, expression, list};
use token::{Parsed, blanks_after, expected, integer, invalid, name, optional, token};

enum Item<'a> {
    /// Only announces a constraint, which the solver either knows or refuses where it is used.
    Predicate,
    Declaration(Declaration<'a>),
    Constraint(Call<'a>, Vec<Expr<'a>>),
    Solve(Solve<'a>),
}

pub fn read(input: &[u8], detail: Detail, stop: &StopToken) -> Result<(Instance, Vec<Diagnostic>)> {
    let mut builder = Builder::new(input, detail);
    let (mut input, ()) = blanks_after(input, ()).finish()?;
    while !input.is_empty() {
        Place::of(input).poll(stop)?;
        let (rest, item) = item(input, stop).finish()?;
        let (rest, ()) = token("`;`")(rest).finish()?;
        match item {
            Item::Predicate => {}
            Item::Declaration(declaration) => builder.declare(&declaration)?,
            Item::Constraint(call, annotations) => builder.constrain(&call, &annotations)?,
            Item::Solve(solve) => builder.solve(&solve)?,
        }
        input = rest;
    }
    builder.finish(Place::of(input))
}

/// Items may come in any order, as long as a name is declared before its use.
fn item<'a>(input: &'a [u8], stop: &StopToken) -> Parsed<'a, Item<'a>> {
    let annotations = |input| annotations(input, stop);
    match name(input) {
        Ok((rest, b"constraint")) => {
            let (rest, call) = call(rest, stop)?;
            annotations(rest).map(|(rest, notes)| (rest, Item::Constraint(call, notes)))
        }
        Ok((rest, b"predicate")) => (|input| predicate(input, stop), annotations).map(|_| Item::Predicate).parse(rest),
        Ok((rest, b"solve")) => solve(Place::of(input), rest, stop),
        Ok((_, b"include" | b"output" | b"enum" | b"function")) => {
            invalid(input, "this is MiniZinc, not FlatZinc; run the model with `minizinc --solver lenlex`")
        }
        Ok((_, b"var" | b"par" | b"array" | b"bool" | b"int" | b"float" | b"set")) => declaration(input, stop),
        _ if matches!(input, [b'0'..=b'9' | b'-' | b'{', ..]) => declaration(input, stop),
        Err(failure @ nom::Err::Failure(_)) => Err(failure),
        _ => expected(input, "a declaration, `constraint` or `solve`"),
    }
}

fn predicate<'a>(input: &'a [u8], stop: &StopToken) -> Parsed<'a, ()> {
    let (scalar_type, annotations) = (|input| scalar_type(input, stop), |input| annotations(input, stop));
    let index_set = |input| alt((token("`int`"), expression(stop).map(drop))).parse(input);
    let array_of = preceded(token("`array`"), cut((|input| list(input, b'[', index_set), token("`of`"))));
    let element = alt((token("`string`"), token("`ann`"), scalar_type.map(drop)));
    let mut parameter = (opt(array_of), element, token("`:`"), name, annotations).map(drop);
    list(name(input)?.0, b'(', |input| parameter.parse(input))
}

fn declaration<'a>(input: &'a [u8], stop: &StopToken) -> Parsed<'a, Item<'a>> {
    let array_of = preceded(token("`array`"), cut((token("`[`"), array_length, token("`]`"), token("`of`"))));
    let (rest, array) = if input.starts_with(b"array") { opt(array_of).parse(input)? } else { (input, None) };
    let (rest, element) = scalar_type(rest, stop)?;
    let (rest, name) = name(token("`:`")(rest)?.0)?;
    let (rest, annotations) = annotations(rest, stop)?;
    let (rest, value) = match optional(rest, "`=`")? {
        (rest, true) => cut(expression(stop)).map(Some).parse(rest)?,
        (rest, false) => (rest, None),
    };
    let layout = match array {
        Some(((), length, (), ())) => Layout::Array { length, element },
        None => Layout::Scalar(element),
    };
    Ok((rest, Item::Declaration(Declaration { place: Place::of(name), name, layout, annotations, value })))
}

fn array_length(input: &[u8]) -> Parsed<'_, u64> {
    match (integer, token("`..`"), integer).parse(input)? {
        (_, (1, (), last)) if last > LONGEST_INTEGER_LIST as i64 => invalid(input, TOO_LONG),
        (rest, (1, (), last)) => Ok((rest, last.try_into().unwrap_or(0))),
        _ => invalid(input, "a FlatZinc array counts from 1; write its index set as `1..n`"),
    }
}

fn scalar_type<'a>(input: &'a [u8], stop: &StopToken) -> Parsed<'a, Type<'a>> {
    let (input, is_variable) = optional(input, "`var`")?;
    let input = if is_variable { input } else { optional(input, "`par`")?.0 };
    let (input, is_set) = optional(input, "`set`")?;
    let input = if is_set { cut(token("`of`")).parse(input)?.0 } else { input };
    let (rest, values) = match expression(stop)(input) {
        Err(_) if !matches!(input, [b'0'..=b'9' | b'-' | b'{', ..]) => return expected(input, "a type"),
        outcome => outcome?,
    };
    let (int, float) = if is_set { (Base::Set, Base::FloatSet) } else { (Base::Int, Base::Float) };
    let (base, domain) = match values.kind {
        Kind::Name(b"bool") if !is_set => (Base::Bool, None),
        Kind::Name(b"int") => (int, None),
        Kind::Name(b"float") => (float, None),
        Kind::FloatSet(_) => (float, Some(values)),
        Kind::Range(..) | Kind::From(_) | Kind::UpTo(_) | Kind::Set(_) => (int, Some(values)),
        _ => return expected(input, "a type"),
    };
    Ok((rest, Type { is_variable, base, domain }))
}

fn solve<'a>(place: Place, input: &'a [u8], stop: &StopToken) -> Parsed<'a, Item<'a>> {
    let (input, annotations) = annotations(input, stop)?;
    let optimise = |direction| expression(stop).map(move |value| Some((direction, value)));
    let (rest, objective) = match name(input) {
        Ok((rest, b"satisfy")) => (rest, None),
        Ok((rest, b"minimize")) => optimise(Extreme::Min).parse(rest)?,
        Ok((rest, b"maximize")) => optimise(Extreme::Max).parse(rest)?,
        _ => return expected(input, "`satisfy`, `minimize` or `maximize`"),
    };
    Ok((rest, Item::Solve(Solve { place, objective, annotations })))
}
