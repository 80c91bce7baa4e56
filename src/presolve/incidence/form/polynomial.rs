//! Weighted sums of conjunctions of atoms.
//!
//! Atoms are 0 or 1, so a conjunction is a product and no atom is squared. [`Sum`] builds a polynomial, and refuses
//! large numbers, so that the arithmetic on polynomials cannot overflow.

use std::rc::Rc;

/// The most atoms in a conjunction, and so the greatest strength of a design that can be recognised.
pub const MAX_DEGREE: usize = 6;
/// No weight, constant or bound is further from zero.
pub const MAX_MAGNITUDE: i64 = 1 << 20;

pub type AtomId = u32;
const NO_ATOM: AtomId = AtomId::MAX;

/// A conjunction. Its atoms ascend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Monomial([AtomId; MAX_DEGREE]);

pub type Term = (Monomial, i64);

impl Monomial {
    /// The empty conjunction.
    pub const ONE: Self = Self([NO_ATOM; MAX_DEGREE]);

    pub fn of(atom: AtomId) -> Self {
        let mut monomial = Self::ONE;
        monomial.0[0] = atom;
        monomial
    }

    pub fn degree(&self) -> usize {
        self.0.iter().position(|&atom| atom == NO_ATOM).unwrap_or(MAX_DEGREE)
    }

    pub fn atoms(&self) -> &[AtomId] {
        &self.0[..self.degree()]
    }

    /// Its atom, if it has exactly one.
    pub fn single(&self) -> Option<AtomId> {
        (self.0[0] != NO_ATOM && self.0[1] == NO_ATOM).then_some(self.0[0])
    }

    /// `None` if that makes too many atoms.
    pub fn with(mut self, mut atom: AtomId) -> Option<Self> {
        for place in &mut self.0 {
            if *place == atom {
                return Some(self);
            } else if *place > atom {
                std::mem::swap(place, &mut atom);
            }
        }
        (atom == NO_ATOM).then_some(self)
    }

    pub fn times(self, other: &Self) -> Option<Self> {
        other.atoms().iter().try_fold(self, |product, &atom| product.with(atom))
    }
}

/// The terms ascend, and none is constant or has the weight zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Polynomial {
    pub constant: i64,
    pub terms: Rc<[Term]>,
}

impl Polynomial {
    pub fn constant(constant: i64) -> Self {
        Self { constant, ..Self::default() }
    }

    pub fn atom(atom: AtomId) -> Self {
        Self { constant: 0, terms: Rc::new([(Monomial::of(atom), 1)]) }
    }

    /// `1 - self`, which negates a truth value.
    pub fn negated(&self) -> Self {
        let terms = self.terms.iter().map(|&(monomial, weight)| (monomial, -weight)).collect();
        Self { constant: 1 - self.constant, terms }
    }

    /// Whether it is a plain count of conjunctions.
    pub fn is_count(&self) -> bool {
        self.constant == 0 && self.terms.iter().all(|term| term.1 == 1)
    }
}

pub fn degree(terms: &[Term]) -> usize {
    terms.iter().map(|term| term.0.degree()).max().unwrap_or(0)
}

#[derive(Default)]
pub struct Sum {
    constant: i64,
    terms: Vec<Term>,
    is_too_large: bool,
}

impl Sum {
    pub fn of<'p>(parts: impl IntoIterator<Item = (&'p Polynomial, i64)>) -> Option<Polynomial> {
        let mut sum = Self::default();
        parts.into_iter().for_each(|(part, weight)| sum.add(part, weight));
        sum.finish()
    }

    pub fn add_term(&mut self, monomial: Monomial, weight: i64) {
        if !is_moderate(weight) {
            self.is_too_large = true;
        } else if monomial == Monomial::ONE {
            self.constant += weight;
        } else {
            self.terms.push((monomial, weight));
        }
    }

    pub fn add(&mut self, part: &Polynomial, weight: i64) {
        self.add_term(Monomial::ONE, part.constant.saturating_mul(weight));
        part.terms.iter().for_each(|&(monomial, own)| self.add_term(monomial, own.saturating_mul(weight)));
    }

    pub fn finish(mut self) -> Option<Polynomial> {
        self.terms.sort_unstable_by_key(|term| term.0);
        self.terms.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            earlier.1 += if is_same { later.1 } else { 0 };
            is_same
        });
        self.terms.retain(|term| term.1 != 0);
        let fits = !self.is_too_large && is_moderate(self.constant) && self.terms.iter().all(|t| is_moderate(t.1));
        fits.then(|| Polynomial { constant: self.constant, terms: self.terms.into() })
    }
}

pub fn is_moderate(number: i64) -> bool {
    (-MAX_MAGNITUDE..=MAX_MAGNITUDE).contains(&number)
}
