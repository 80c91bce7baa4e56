//! Linear expressions over literals and variables, in exact arithmetic.
//!
//! The other files of lowering collect terms in a [`Sum`], and hand it to `post_comparison`, which normalises it.

use ethnum::I256;

use crate::engine::{Domains, IntVar, IntView, Lit};
use crate::propagators::integer::LinearLe;
use crate::sets::gcd;

/// The sum of its weighted terms and its constant.
#[derive(Clone, Default)]
pub struct Sum {
    pub lits: Vec<(i128, Lit)>,
    pub ints: Vec<(i128, IntVar)>,
    pub constant: I256,
}

impl Sum {
    pub fn of(terms: impl IntoIterator<Item = (i64, IntView)>) -> Self {
        let mut sum = Self::default();
        terms.into_iter().for_each(|(weight, view)| sum.add(weight, view));
        sum
    }

    pub fn difference(left: IntView, right: IntView) -> Self {
        Self::of([(1, left), (-1, right)])
    }

    pub fn add(&mut self, weight: i64, view: IntView) {
        let times = |value: i64| i128::from(weight) * i128::from(value);
        self.constant += match view {
            IntView::Const(value) => times(value),
            IntView::Bool { lit, low, high } => {
                self.lits.push((times(high) - times(low), lit));
                times(low)
            }
            IntView::Affine { var, scale, offset } => {
                self.ints.push((times(scale), var));
                times(offset)
            }
        };
    }

    pub fn plus(mut self, constant: i128) -> Self {
        self.constant += constant;
        self
    }

    pub fn negated(&self) -> Self {
        let lits = self.lits.iter().map(|&(weight, lit)| (weight, !lit)).collect();
        let total: I256 = self.lits.iter().map(|term| I256::from(term.0)).sum();
        Self {
            lits,
            ints: self.ints.iter().map(|&(weight, x)| (weight, -x)).collect(),
            constant: -self.constant - total,
        }
    }

    /// Leaves one term of positive weight per unfixed variable.
    pub fn normalise(&mut self, domains: &Domains) {
        let constant = &mut self.constant;
        for term in self.lits.iter_mut().filter(|term| !term.1.is_positive()) {
            *constant += term.0;
            *term = (-term.0, !term.1);
        }
        merge(&mut self.lits);
        self.lits.retain_mut(|(weight, lit)| {
            if *weight < 0 {
                *constant += *weight;
                (*weight, *lit) = (-*weight, !*lit);
            }
            *constant += if domains.is_true(*lit) { *weight } else { 0 };
            *weight != 0 && !domains.is_assigned(*lit)
        });

        self.ints.iter_mut().filter(|term| !term.1.is_positive()).for_each(|term| *term = (-term.0, -term.1));
        merge(&mut self.ints);
        self.ints.retain_mut(|(weight, x)| {
            (*weight, *x) = (weight.abs(), x.with_sign(*weight > 0));
            if let Some(value) = domains.value(*x) {
                *constant += I256::from(*weight) * i128::from(value);
            }
            *weight != 0 && !domains.is_fixed(*x)
        });
    }

    /// Divides a normal sum by the common factor of its weights, rounding the constant up, which
    /// keeps the meaning of `sum <= 0`. Says whether the division was exact.
    pub fn reduce(&mut self) -> bool {
        let weights = self.lits.iter().map(|term| term.0).chain(self.ints.iter().map(|term| term.0));
        let factor = weights.fold(0, |a, b| if a == 1 { 1 } else { gcd(a, b) });
        if factor <= 1 {
            return true;
        }
        self.lits.iter_mut().for_each(|term| term.0 /= factor);
        self.ints.iter_mut().for_each(|term| term.0 /= factor);
        let is_exact = self.constant % factor == 0;
        self.constant = -(-self.constant).div_euclid(factor.into());
        is_exact
    }

    /// The greatest value of a normal sum, if it has one.
    pub fn greatest(&self, domains: &Domains) -> Option<I256> {
        let lits: I256 = self.lits.iter().map(|term| I256::from(term.0)).sum();
        let add = |sum, &(weight, x): &(i128, IntVar)| Some(sum + I256::from(weight) * domains.finite_ub(x)?);
        self.ints.iter().try_fold(self.constant + lits, add)
    }

    /// Whether 64-bit arithmetic on a normal sum is safe.
    pub fn is_narrow(&self, domains: &Domains) -> bool {
        let magnitude = |x: IntVar| i128::from(domains.ub(x).max(domains.ub(-x)));
        let terms = self.ints.iter().map(|&(weight, x)| weight.saturating_mul(magnitude(x)));
        let total = terms.chain(self.lits.iter().map(|term| term.0)).fold(0, i128::saturating_add);
        self.constant.abs() + total <= i128::from(LinearLe::MAX_MAGNITUDE)
    }
}

/// Adds up the weights of equal variables, except where that would overflow.
fn merge<T: Ord + Copy>(terms: &mut Vec<(i128, T)>) {
    terms.sort_by_key(|term| term.1);
    terms.dedup_by(|next, kept| {
        let total = kept.0.checked_add(next.0).filter(|&total| next.1 == kept.1 && total != i128::MIN);
        total.inspect(|&total| kept.0 = total).is_some()
    });
}
