//! Reads `lenlex_set_formula(text, universe, sets)` and its reified form. `docs/reference/formulas.md` gives the
//! syntax of the text.
//!
//! The table of constraints calls `read`, which parses the text and checks it against the sets.

use std::sync::Arc;

use super::arguments::Arguments;
use super::diagnostic::{Diagnostic, Place, Quoted, Result};
use super::item::Kind;
use super::limits::{DEEPEST_NESTING, LARGEST_UNIVERSE};
use crate::model::{Bool, Constraint, Formula, Set};
use crate::sets::{RangeSet, TruthTable};

type Connective = fn(TruthTable, TruthTable) -> TruthTable;

/// From the loosest to the tightest. All group to the right, which matters only to `->`.
const CONNECTIVES: [(&str, Connective); 5] =
    [("<->", |a, b| !(a ^ b)), ("->", |a, b| !a | b), ("|", |a, b| a | b), ("^", |a, b| a ^ b), ("&", |a, b| a & b)];

pub fn read(arguments: &mut Arguments<'_, '_>) -> Result<Constraint> {
    let argument = arguments.expression()?;
    let Kind::String(text) = argument.kind else { return Err(argument.place.says("expected a formula in quotes")) };
    let (universe, sets): (Arc<RangeSet>, Arc<[Set]>) = (arguments.take()?, arguments.take()?);
    if sets.len() > TruthTable::MAX_SETS {
        return Err(arguments.error(&format!("takes at most {} sets, not {}", TruthTable::MAX_SETS, sets.len())));
    } else if universe.len() > LARGEST_UNIVERSE {
        return Err(arguments.error(&format!("takes a universe of at most {LARGEST_UNIVERSE} elements")));
    }
    let flag = if arguments.remaining().is_empty() { Bool::Const(true) } else { arguments.take()? };
    let formula = Formula { sets, hidden: 0, universe, universal: TruthTable::TRUE, existentials: Vec::new(), flag };
    let mut parser = Parser { text, rest: text, start: argument.place, formula };
    parser.formula()?;
    if flag != Bool::Const(true) && parser.formula.has_rival_witnesses() {
        let formula = Quoted(text);
        return Err(argument.place.says(format!(
            "the formula {formula} cannot be reified, as two of its `exists` use sets of `some`; pass those as variables"
        )));
    }
    Ok(Constraint::Formula(Arc::new(parser.formula)))
}

struct Parser<'a> {
    text: &'a [u8],
    rest: &'a [u8],
    /// Where the argument stands in the file.
    start: Place,
    formula: Formula,
}

impl<'a> Parser<'a> {
    fn formula(&mut self) -> Result<()> {
        if self.accept("some") {
            self.hidden_set()?;
            while self.accept(",") {
                self.hidden_set()?;
            }
            self.expect(":", "`,` or `:`")?;
        }
        self.part()?;
        while self.accept("&") {
            self.part()?;
        }
        self.expect("", "`&` or the end")
    }

    fn hidden_set(&mut self) -> Result<()> {
        let column = self.letter().ok_or_else(|| self.unexpected("a letter from `a` to `h`"))?;
        if self.is_declared(column) {
            let name = Quoted(self.token());
            return Err(self.error(&format!("{name} already names a set")));
        }
        self.formula.hidden |= 1 << column;
        self.rest = &self.rest[1..];
        Ok(())
    }

    fn part(&mut self) -> Result<()> {
        if self.token() == b"exists" && self.formula.existentials.len() == Formula::MAX_WITNESSES {
            return Err(
                self.error(&format!("there are more than {} `exists`; split the formula", Formula::MAX_WITNESSES))
            );
        }
        let is_universal = self.accept("forall");
        if !is_universal {
            self.expect("exists", "`forall` or `exists`")?;
        }
        self.expect("(", "`(`")?;
        let body = self.rest_of_group(0)?;
        if is_universal {
            self.formula.universal = self.formula.universal & body;
        } else {
            self.formula.existentials.push(body);
        }
        Ok(())
    }

    fn rest_of_group(&mut self, depth: usize) -> Result<TruthTable> {
        if depth == DEEPEST_NESTING {
            return Err(self.error(&format!("parentheses nest more than {DEEPEST_NESTING} deep")));
        }
        let body = self.body(&CONNECTIVES, depth)?;
        self.expect(")", "an operator or `)`").map(|()| body)
    }

    fn body(&mut self, connectives: &[(&str, Connective)], depth: usize) -> Result<TruthTable> {
        let Some((&(symbol, connective), tighter)) = connectives.split_first() else { return self.operand(depth) };
        let (mut earlier, mut last) = (Vec::new(), self.body(tighter, depth)?);
        while self.accept(symbol) {
            earlier.push(std::mem::replace(&mut last, self.body(tighter, depth)?));
        }
        Ok(earlier.into_iter().rfold(last, |right, left| connective(left, right)))
    }

    fn operand(&mut self, depth: usize) -> Result<TruthTable> {
        let mut is_negated = false;
        while self.accept("!") {
            is_negated = !is_negated;
        }
        let table = if self.accept("(") { self.rest_of_group(depth + 1)? } else { self.membership()? };
        Ok(if is_negated { !table } else { table })
    }

    fn membership(&mut self) -> Result<TruthTable> {
        let column = self.letter().ok_or_else(|| self.unexpected("a letter from `a` to `h`, `!` or `(`"))?;
        if !self.is_declared(column) {
            let (name, count) = (Quoted(self.token()), self.formula.sets.len());
            return Err(self.error(&format!("{name} names no set: the array has {count}, and `some` does not list it")));
        }
        self.rest = &self.rest[1..];
        Ok(TruthTable::column(column))
    }

    fn is_declared(&self, column: usize) -> bool {
        column < self.formula.sets.len() || self.formula.hidden >> column & 1 == 1
    }

    /// The column that the next token names.
    fn letter(&mut self) -> Option<usize> {
        if let &[letter @ b'a'..=b'h'] = self.token() { Some(usize::from(letter - b'a')) } else { None }
    }

    /// Passes over spaces, and returns the word or symbol that follows them, which is empty at the end.
    fn token(&mut self) -> &'a [u8] {
        self.rest = self.rest.trim_ascii_start();
        let is_letter = |byte: &&u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
        let length = match self.rest {
            [] => 0,
            [b'<', b'-', b'>', ..] => 3,
            [b'-', b'>', ..] => 2,
            rest => rest.iter().take_while(is_letter).count().max(1),
        };
        &self.rest[..length]
    }

    fn accept(&mut self, token: &str) -> bool {
        let is_next = self.token() == token.as_bytes();
        if is_next {
            self.rest = &self.rest[token.len()..];
        }
        is_next
    }

    fn expect(&mut self, token: &str, description: &str) -> Result<()> {
        if self.accept(token) { Ok(()) } else { Err(self.unexpected(description)) }
    }

    fn unexpected(&mut self, expected: &str) -> Diagnostic {
        let found = match self.token() {
            [] => "the end".to_owned(),
            token => Quoted(token).to_string(),
        };
        self.error(&format!("expected {expected}, found {found}"))
    }

    /// The file is often a temporary one of MiniZinc's, so the message repeats the formula.
    fn error(&self, complaint: &str) -> Diagnostic {
        let position = self.text.len() - self.rest.len() + 1;
        self.start.says(format!("at character {position} of the formula {}: {complaint}", Quoted(self.text)))
    }
}
