//! Facts in a form that means the same to every engine that was lowered from one model.
//!
//! Such engines number alike all that lowering made. The literals that search makes on demand differ,
//! and may be retired, so a statement names what they stand for.

use std::ops::Not;

use super::{Domains, Role, Span};
use crate::engine::{Atom, IntVar, Lit, SetVar};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Statement {
    Lit(Lit),
    AtLeast(IntVar, i64),
    /// The last field of these two is false for the negation.
    Equals(IntVar, i64, bool),
    Span(SetVar, Span, bool),
}

impl Not for Statement {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Lit(lit) => Self::Lit(!lit),
            Self::AtLeast(x, value) => Self::AtLeast(-x, 1 - value),
            Self::Equals(x, value, sign) => Self::Equals(x, value, !sign),
            Self::Span(set, span, sign) => Self::Span(set, span, !sign),
        }
    }
}

/// The variables that lowering made.
#[derive(Clone, Copy)]
pub struct Vocabulary {
    booleans: usize,
    ints: usize,
}

impl Vocabulary {
    /// Call it before search.
    pub fn of(domains: &Domains) -> Self {
        Self { booleans: domains.boolean_count(), ints: domains.int_count() }
    }

    pub fn has_int(self, x: IntVar) -> bool {
        x.variable() < self.ints
    }

    /// Whether `lit` is the same literal in every engine.
    pub fn has_lit(self, domains: &Domains, lit: Lit) -> bool {
        lit.variable() < self.booleans
            && matches!(domains.roles[lit.variable()], Role::Plain | Role::Member { .. } | Role::Equal { .. })
    }

    /// `None` if `atom` is about a variable that only this engine has.
    pub fn state(self, domains: &Domains, atom: Atom) -> Option<Statement> {
        match domains.canonical(atom) {
            Atom::AtLeast(x, value) => self.has_int(x).then_some(Statement::AtLeast(x, value)),
            Atom::Lit(lit) if self.has_lit(domains, lit) => Some(Statement::Lit(lit)),
            Atom::Lit(lit) => match domains.roles[lit.variable()] {
                Role::Equal { var, value } if self.has_int(var) => {
                    Some(Statement::Equals(var, value, lit.is_positive()))
                }
                _ => domains.span_of(lit).map(|(set, span)| Statement::Span(set, span, lit.is_positive())),
            },
            Atom::LengthLex(_) | Atom::Refined(_) => None,
        }
    }
}

impl Domains {
    /// An atom that is equivalent to `statement` at the current node. Propagation must be at its fixpoint.
    pub fn atom_of(&mut self, statement: Statement) -> Atom {
        let (lit, sign) = match statement {
            Statement::Lit(lit) => (lit, true),
            Statement::AtLeast(x, value) => return x.at_least(value),
            Statement::Equals(x, value, sign) if self.is_fixed(x) || !self.contains(x, value) => {
                (Lit::constant(self.value(x) == Some(value)), sign)
            }
            Statement::Equals(x, value, sign) => (self.equal_lit(x, value), sign),
            Statement::Span(set, span, sign) => {
                (self.ranges(set).truth(span).map_or_else(|| self.span_lit(set, span), Lit::constant), sign)
            }
        };
        lit.with_sign(sign).into()
    }
}
