//! Atoms in a form that means the same to every engine that was lowered from one model. Threads and shards
//! exchange their nogoods and subproblems in this form.
//!
//! Such engines give the same numbers to all that lowering made. The literals that search makes on demand differ
//! from engine to engine, and may be retired, so a portable atom names the fact that such a literal stands for.
//! [`Vocabulary::portable`] translates an atom for export, and [`Domains::atom_of`] translates it back.

use std::ops::Not;

use super::{Domains, LitMeaning, Span};
use crate::engine::{Atom, IntVar, Lit, SetVar};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PortableAtom {
    Lit(Lit),
    AtLeast(IntVar, i64),
    /// The last field of these two is false for the negation.
    Equals(IntVar, i64, bool),
    Span(SetVar, Span, bool),
}

impl Not for PortableAtom {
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

/// The variables that lowering made, which all engines for a model have in common.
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
            && matches!(
                domains.meanings[lit.variable()],
                LitMeaning::Plain | LitMeaning::Member { .. } | LitMeaning::Equal { .. }
            )
    }

    /// `None` if `atom` is about a variable that only this engine has.
    pub fn portable(self, domains: &Domains, atom: Atom) -> Option<PortableAtom> {
        match domains.canonical(atom) {
            Atom::AtLeast(x, value) => self.has_int(x).then_some(PortableAtom::AtLeast(x, value)),
            Atom::Lit(lit) if self.has_lit(domains, lit) => Some(PortableAtom::Lit(lit)),
            Atom::Lit(lit) => match domains.meanings[lit.variable()] {
                LitMeaning::Equal { var, value } if self.has_int(var) => {
                    Some(PortableAtom::Equals(var, value, lit.is_positive()))
                }
                _ => domains.span_of(lit).map(|(set, span)| PortableAtom::Span(set, span, lit.is_positive())),
            },
            Atom::LengthLex(_) | Atom::Refined(_) => None,
        }
    }
}

impl Domains {
    /// An atom that is equivalent to `portable` at the current node. Propagation must be at its fixpoint.
    pub fn atom_of(&mut self, portable: PortableAtom) -> Atom {
        let (lit, sign) = match portable {
            PortableAtom::Lit(lit) => (lit, true),
            PortableAtom::AtLeast(x, value) => return x.at_least(value),
            PortableAtom::Equals(x, value, sign) if self.is_fixed(x) || !self.contains(x, value) => {
                (Lit::constant(self.value(x) == Some(value)), sign)
            }
            PortableAtom::Equals(x, value, sign) => (self.equal_lit(x, value), sign),
            PortableAtom::Span(set, span, sign) => {
                (self.ranges(set).truth(span).map_or_else(|| self.span_lit(set, span), Lit::constant), sign)
            }
        };
        lit.with_sign(sign).into()
    }
}
