//! One item of a file, as both front ends describe it. Names borrow from the input.
//!
//! A front end fills in a [`Declaration`], a [`Call`] or a [`Solve`], hands it to the builder, and drops it.

use super::diagnostic::Place;
use super::limits::{LONGEST_INTEGER_LIST, LONGEST_LIST};
use crate::model::Extreme;
use crate::sets::RangeSet;

pub struct Expr<'a> {
    pub place: Place,
    pub kind: Kind<'a>,
}

pub enum Kind<'a> {
    Bool(bool),
    Int(i64),
    Float(f64),
    /// Kept apart from `Set` since `output_array` needs the ends of an empty range too.
    Range(i64, i64),
    /// `low..infinity`, which MiniZinc 2.6.4 writes although the grammar lacks it.
    From(i64),
    /// `-infinity..high`.
    UpTo(i64),
    Set(RangeSet),
    /// Its ranges, as they were written.
    FloatSet(Vec<(f64, f64)>),
    String(&'a [u8]),
    Name(&'a [u8]),
    /// `name[index]`.
    Access(&'a [u8], i64),
    /// An array of integer literals, at least one: the bulk of many files, so kept small.
    Ints(Vec<i64>),
    Array(Vec<Expr<'a>>),
    Call(Box<Call<'a>>),
}

/// A constraint, or an annotation with arguments.
pub struct Call<'a> {
    pub place: Place,
    pub name: &'a [u8],
    pub arguments: Vec<Expr<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Base {
    Bool,
    Int,
    Float,
    Set,
    FloatSet,
}

/// The type of a scalar, or of an array's elements.
pub struct Type<'a> {
    pub is_variable: bool,
    pub base: Base,
    /// The values of a number or a Boolean, or the elements that a set may hold.
    pub domain: Option<Expr<'a>>,
}

pub enum Layout<'a> {
    Scalar(Type<'a>),
    Array {
        length: u64,
        element: Type<'a>,
    },
    /// An array of the JSON form, whose elements tell its type and length.
    Untyped,
}

pub struct Declaration<'a> {
    pub place: Place,
    pub name: &'a [u8],
    pub layout: Layout<'a>,
    pub annotations: Vec<Expr<'a>>,
    pub value: Option<Expr<'a>>,
}

pub struct Solve<'a> {
    pub place: Place,
    pub objective: Option<(Extreme, Expr<'a>)>,
    pub annotations: Vec<Expr<'a>>,
}

impl<'a> Expr<'a> {
    /// The name and arguments, if this has the form of an annotation.
    pub fn as_annotation(&self) -> Option<(&'a [u8], &[Expr<'a>])> {
        match &self.kind {
            Kind::Name(name) => Some((name, &[])),
            Kind::Call(call) => Some((call.name, &call.arguments)),
            _ => None,
        }
    }
}

/// Gathers an array literal, as `Kind::Ints` for as long as it can.
#[derive(Default)]
pub struct Elements<'a> {
    leading_ints: Vec<i64>,
    all: Vec<Expr<'a>>,
}

impl<'a> Elements<'a> {
    /// Integers that precede an element of another kind take `start`, the array's place, as theirs.
    /// Says whether there was room.
    pub fn push(&mut self, start: Place, element: Expr<'a>) -> bool {
        let length = self.leading_ints.len() + self.all.len();
        match element.kind {
            Kind::Int(value) if self.all.is_empty() && length < LONGEST_INTEGER_LIST => self.leading_ints.push(value),
            _ if length >= LONGEST_LIST => return false,
            _ => {
                if !self.leading_ints.is_empty() {
                    let ints = self.leading_ints.drain(..);
                    self.all.extend(ints.map(|value| Expr { place: start, kind: Kind::Int(value) }));
                }
                self.all.push(element);
            }
        }
        true
    }

    pub fn finish(self) -> Kind<'a> {
        if self.leading_ints.is_empty() { Kind::Array(self.all) } else { Kind::Ints(self.leading_ints) }
    }
}
