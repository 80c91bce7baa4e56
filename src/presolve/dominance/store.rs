//! The nogoods found so far, as sets of literals.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::MAX_LENGTH;
use super::network::Literal;

/// Up to [`MAX_LENGTH`] literals, each raised by one and packed in ascending order from the low end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Literals(u128);

impl Literals {
    pub fn len(self) -> usize {
        (u128::BITS - self.0.leading_zeros()).div_ceil(Literal::BITS) as usize
    }

    pub fn iter(self) -> impl Iterator<Item = Literal> + Clone {
        (0..self.len() as u32).map(move |place| (self.0 >> (place * Literal::BITS)) as Literal - 1)
    }

    pub fn with(self, literal: Literal) -> Self {
        let shift = self.iter().take_while(|&other| other < literal).count() as u32 * Literal::BITS;
        let lesser = self.0 & ((1 << shift) - 1);
        Self((self.0 - lesser) << Literal::BITS | u128::from(literal + 1) << shift | lesser)
    }

    pub fn without(self, literal: Literal) -> Self {
        self.iter().filter(|&other| other != literal).fold(Self::default(), Self::with)
    }
}

#[derive(Default)]
pub struct Store {
    /// By length, less one, in the order of finding.
    nogoods: [IndexSet<Literals, FxBuildHasher>; MAX_LENGTH],
}

impl Store {
    pub fn count(&self, length: usize) -> usize {
        self.nogoods[length - 1].len()
    }

    /// Those of `length`, but for the first `skipped`.
    pub fn since(&self, length: usize, skipped: usize) -> impl Iterator<Item = Literals> {
        self.nogoods[length - 1][skipped..].iter().copied()
    }

    pub fn insert(&mut self, nogood: Literals) {
        self.nogoods[nogood.len() - 1].insert(nogood);
    }

    pub fn contains(&self, nogood: Literals) -> bool {
        self.nogoods[nogood.len() - 1].contains(&nogood)
    }

    /// Whether a nogood of at most `longest` literals is made of `literal` and some of `others`.
    pub fn covers(&self, others: Literals, literal: Literal, longest: usize) -> bool {
        self.covers_with(Literals::default().with(literal), others, longest)
    }

    fn covers_with(&self, chosen: Literals, others: Literals, longest: usize) -> bool {
        let mut later = others;
        let extends = |literal| {
            later.0 >>= Literal::BITS;
            self.covers_with(chosen.with(literal), later, longest)
        };
        self.contains(chosen) || (chosen.len() < longest && others.iter().any(extends))
    }
}
