//! A cursor over the arguments of a constraint or an annotation.
//!
//! The reader of a constraint calls [`Arguments::take`] once for each parameter, with the Rust type that it needs, and
//! gets a located error on a mismatch.

use std::ops::RangeInclusive;

use super::diagnostic::{Diagnostic, Place, Quoted, Result};
use super::item::Expr;
use super::scope::Scope;
use super::typed::Typed;

pub struct Arguments<'c, 'a> {
    scope: &'c Scope<'a>,
    place: Place,
    name: &'a [u8],
    rest: &'c [Expr<'a>],
}

impl<'c, 'a> Arguments<'c, 'a> {
    /// Fails unless the number of `arguments` lies in `arity`.
    pub fn new(
        scope: &'c Scope<'a>,
        place: Place,
        name: &'a [u8],
        arguments: &'c [Expr<'a>],
        arity: RangeInclusive<usize>,
    ) -> Result<Self> {
        let cursor = Self { scope, place, name, rest: arguments };
        if arity.contains(&arguments.len()) {
            return Ok(cursor);
        }
        let wanted = match arity.into_inner() {
            (1, 1) => "1 argument".to_owned(),
            (least, most) if least == most => format!("{least} arguments"),
            (least, most) => format!("{least} or {most} arguments"),
        };
        Err(cursor.error(&format!("takes {wanted}, not {}", arguments.len())))
    }

    /// The next argument, as the type that the caller needs.
    pub fn take<T: Typed>(&mut self) -> Result<T> {
        self.scope.get(self.expression()?)
    }

    /// The next argument, as it was written.
    pub fn expression(&mut self) -> Result<&'c Expr<'a>> {
        self.rest.split_off_first().ok_or_else(|| self.error("needs more arguments"))
    }

    pub fn remaining(&self) -> &'c [Expr<'a>] {
        self.rest
    }

    /// A complaint about the whole call. It continues a sentence that starts with the name.
    pub fn error(&self, complaint: &str) -> Diagnostic {
        self.place.says(format!("{} {complaint}", Quoted(self.name)))
    }
}
