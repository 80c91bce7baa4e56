//! Expressions and annotations. The first byte decides each choice, so there is no backtracking.
//!
//! The parsers of items call `expression`, `call` and `annotations`, which limit the depth of nesting and poll the stop
//! token.

use nom::Parser;
use nom::combinator::opt;
use nom::sequence::delimited;

use super::token::{Number, Parsed, blanks_after, expected, integer, invalid, name, number, string, token};
use crate::context::StopToken;
use crate::flatzinc::diagnostic::{Place, STOPPED};
use crate::flatzinc::item::{Call, Elements, Expr, Kind};
use crate::flatzinc::limits::{DEEPEST_NESTING, NESTED_TOO_DEEPLY, TOO_LONG};
use crate::sets::RangeSet;

/// How deep an expression lies within others. The stop token comes along, since one array can be most of a file.
#[derive(Clone, Copy)]
struct Nesting<'s> {
    depth: usize,
    stop: &'s StopToken,
}

impl Nesting<'_> {
    fn deeper(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }
}

pub fn expression(stop: &StopToken) -> impl Fn(&[u8]) -> Parsed<'_, Expr<'_>> + Copy {
    move |input| nested(input, Nesting { depth: 0, stop })
}

pub fn call<'a>(input: &'a [u8], stop: &StopToken) -> Parsed<'a, Call<'a>> {
    let (rest, name) = name(input)?;
    arguments(rest, name, Nesting { depth: 0, stop })
}

pub fn annotations<'a>(mut input: &'a [u8], stop: &StopToken) -> Parsed<'a, Vec<Expr<'a>>> {
    let mut annotations = Vec::with_capacity(if input.starts_with(b"::") { 4 } else { 0 });
    while input.starts_with(b"::") {
        let (rest, annotation) = expression(stop)(token("`::`")(input)?.0)?;
        annotations.push(annotation);
        input = rest;
    }
    Ok((input, annotations))
}

/// A list in brackets, separated by commas and perhaps ended by one.
///
/// Unlike `separated_list0`, this reports a faulty element where the fault is, and leaves the
/// gathering to `element`.
pub fn list<'a>(input: &'a [u8], opening: u8, mut element: impl FnMut(&'a [u8]) -> Parsed<'a, ()>) -> Parsed<'a, ()> {
    let (closing, wanted_first, wanted_next) = match opening {
        b'(' => (b')', "`(`", "`,` or `)`"),
        b'[' => (b']', "`[`", "`,` or `]`"),
        _ => (b'}', "`{`", "`,` or `}`"),
    };
    let Some(rest) = input.strip_prefix(&[opening]) else { return expected(input, wanted_first) };
    let (mut input, ()) = blanks_after(rest, ())?;
    while input.first() != Some(&closing) {
        input = match element(input)?.0 {
            [b',', rest @ ..] => blanks_after(rest, ())?.0,
            rest if rest.first() == Some(&closing) => rest,
            rest => return expected(rest, wanted_next),
        };
    }
    blanks_after(&input[1..], ())
}

fn nested<'a>(input: &'a [u8], nesting: Nesting) -> Parsed<'a, Expr<'a>> {
    if nesting.depth > DEEPEST_NESTING {
        return invalid(input, NESTED_TOO_DEEPLY);
    }
    let (rest, kind) = match input.first() {
        Some(b'0'..=b'9' | b'-' | b'+') => number_or_range(input),
        Some(b'a'..=b'z' | b'A'..=b'Z' | b'_') => named(input, nesting),
        Some(b'[') => array(input, nesting),
        Some(b'{') => set(input),
        Some(b'"') => string.map(Kind::String).parse(input),
        _ => expected(input, "an expression"),
    }?;
    let (rest, kind) = if rest.starts_with(b"union") { union(input)? } else { (rest, kind) };
    Ok((rest, Expr { place: Place::of(input), kind }))
}

/// MiniZinc 2.6.4 writes an infinite set with holes as `-infinity..3 union {} union 7..infinity`.
fn union(mut input: &[u8]) -> Parsed<'_, Kind<'_>> {
    let (mut ranges, mut floats) = (Vec::new(), Vec::new());
    loop {
        let (rest, part) = if input.starts_with(b"{") { set(input) } else { number_or_range(input) }?;
        match part {
            Kind::Range(low, high) => ranges.push((low, high)),
            Kind::From(low) => ranges.push((low, i64::MAX)),
            Kind::UpTo(high) => ranges.push((i64::MIN, high)),
            Kind::Set(set) => ranges.extend(set.ranges()),
            Kind::FloatSet(parts) if ranges.is_empty() => floats.extend(parts),
            _ => return expected(input, "a set of integers"),
        }
        match opt(token("`union`")).parse(rest)? {
            (rest, Some(())) => input = rest,
            (rest, None) if floats.is_empty() => return Ok((rest, Kind::Set(RangeSet::from_ranges(ranges)))),
            (rest, None) if ranges.is_empty() => return Ok((rest, Kind::FloatSet(floats))),
            (_, None) => return expected(input, "a set of floats"),
        }
    }
}

fn number_or_range(input: &[u8]) -> Parsed<'_, Kind<'_>> {
    let (rest, low) = number(input)?;
    if !rest.starts_with(b"..") {
        return Ok((rest, low.into()));
    }
    let (rest, high) = number(token("`..`")(rest)?.0)?;
    let range = match (low, high) {
        (Number::Float(_), _) | (_, Number::Float(_)) => Kind::FloatSet(vec![(low.float(), high.float())]),
        (Number::Infinite { negative: false }, _) | (_, Number::Infinite { negative: true }) => Kind::Range(1, 0),
        (Number::Int(low), Number::Int(high)) => Kind::Range(low, high),
        (Number::Int(low), Number::Infinite { .. }) => Kind::From(low),
        (Number::Infinite { .. }, Number::Int(high)) => Kind::UpTo(high),
        (Number::Infinite { .. }, Number::Infinite { .. }) => Kind::Range(i64::MIN, i64::MAX),
    };
    Ok((rest, range))
}

fn named<'a>(input: &'a [u8], nesting: Nesting) -> Parsed<'a, Kind<'a>> {
    let (rest, name) = name(input)?;
    match (name, rest.first()) {
        (b"true", _) => Ok((rest, Kind::Bool(true))),
        (b"false", _) => Ok((rest, Kind::Bool(false))),
        (b"infinity", _) => number_or_range(input),
        (_, Some(b'(')) => arguments(rest, name, nesting).map(|(rest, call)| (rest, Kind::Call(Box::new(call)))),
        (_, Some(b'[')) => delimited(token("`[`"), integer, token("`]`")).map(|i| Kind::Access(name, i)).parse(rest),
        _ => Ok((rest, Kind::Name(name))),
    }
}

fn arguments<'a>(input: &'a [u8], name: &'a [u8], nesting: Nesting) -> Parsed<'a, Call<'a>> {
    let mut arguments = Vec::with_capacity(4);
    let (rest, ()) = list(input, b'(', |input| {
        nested(input, nesting.deeper()).map(|(rest, argument)| (rest, arguments.push(argument)))
    })?;
    Ok((rest, Call { place: Place::of(name), name, arguments }))
}

fn array<'a>(input: &'a [u8], nesting: Nesting) -> Parsed<'a, Kind<'a>> {
    let (start, mut elements) = (Place::of(input), Elements::default());
    let (rest, ()) = list(input, b'[', |rest| {
        if nesting.stop.is_stopped() {
            return invalid(rest, STOPPED);
        }
        let (rest, next) = nested(rest, nesting.deeper())?;
        if elements.push(start, next) { Ok((rest, ())) } else { invalid(input, TOO_LONG) }
    })?;
    Ok((rest, elements.finish()))
}

fn set(input: &[u8]) -> Parsed<'_, Kind<'_>> {
    let mut ranges: Vec<(i64, i64)> = Vec::new();
    let mut floats = Vec::new();
    let (rest, ()) = list(input, b'{', |input| {
        let (rest, element) = number(input)?;
        match (element, ranges.last_mut()) {
            // MiniZinc spells out every element of a set with a hole, however long its runs.
            (Number::Int(value), Some((_, high))) if high.checked_add(1) == Some(value) => *high = value,
            (Number::Int(value), _) => ranges.push((value, value)),
            _ => floats.push((element.float(), element.float())),
        }
        Ok((rest, ()))
    })?;
    if floats.is_empty() {
        return Ok((rest, Kind::Set(RangeSet::from_ranges(ranges))));
    }
    floats.extend(ranges.iter().flat_map(|&(low, high)| low..=high).map(|value| (value as f64, value as f64)));
    Ok((rest, Kind::FloatSet(floats)))
}
