//! Lexicographic orders between lists.
//!
//! They serve `lex_less` and its kin, and the comparison of a list with its image under a symmetry.

use rustc_hash::FxHashMap;

use crate::engine::{Conflict, IntView, Lit, Outcome};
use crate::lower::Lowering;
use crate::lower::sum::Sum;
use crate::model::Comparison;
use crate::propagators::symmetry::{Order, Term};

/// Drops the pairs that tie whenever all before them do. On a permutation those are its fixed points
/// and the last pair of each cycle, which for swaps is the reduction of "Symmetry breaking with
/// polynomial delay", section 3.
fn reduce(pairs: impl Iterator<Item = [IntView; 2]>) -> Vec<[IntView; 2]> {
    let mut parents: FxHashMap<IntView, IntView> = FxHashMap::default();
    let is_new = |pair: &[IntView; 2]| {
        let [left, right] = pair.map(|mut view| {
            while let Some(&parent) = parents.get(&view) {
                let ancestor = parents.get(&parent).copied().unwrap_or(parent);
                parents.insert(std::mem::replace(&mut view, ancestor), ancestor);
            }
            view
        });
        left != right && parents.insert(left, right).is_none()
    };
    pairs.filter(is_new).collect()
}

impl Lowering<'_> {
    /// The left terms of `pairs` are at most the right ones, or below them.
    pub(super) fn post_lex_order(&mut self, pairs: impl Iterator<Item = [IntView; 2]>, is_strict: bool) -> Outcome {
        let pairs = reduce(pairs);
        if let Some(mut lits) = pairs.iter().map(|&pair| self.as_lits(pair)).collect::<Option<Vec<_>>>() {
            // A literal and its negation never tie, so they settle the order: the left must be false.
            let Some(last) = lits.iter().position(|pair| pair[0] == !pair[1]) else {
                return self.post_terms(&lits, is_strict);
            };
            lits[last][1] = Lit::FALSE;
            return self.post_terms(&lits[..=last], false);
        }
        if pairs.as_flattened().iter().any(|&view| self.is_too_wide_to_step(view)) {
            self.post_order_literals(&pairs, is_strict)?;
        }
        let vars = pairs.into_iter().map(|[left, right]| Ok([self.materialise(left)?, self.materialise(right)?]));
        let vars = vars.collect::<Result<Vec<_>, Conflict>>()?;
        self.post_terms(&vars, is_strict)
    }

    /// States the order once more with a literal for each tie, so that nogoods need not name the tied values.
    fn post_order_literals(&mut self, pairs: &[[IntView; 2]], is_strict: bool) -> Outcome {
        let mut is_tied = Lit::TRUE;
        for &[left, right] in pairs {
            self.post_at_most_zero(is_tied, Sum::difference(left, right))?;
            let is_less = self.reify(Sum::difference(left, right), Comparison::Lt)?;
            is_tied = !self.any(&[!is_tied, is_less])?;
        }
        self.clause([!is_tied, Lit::constant(!is_strict)])
    }

    /// `items` is at most its image under `permutation`.
    pub(super) fn post_permuted_order(&mut self, items: &[IntView], permutation: &[u32]) -> Outcome {
        self.post_lex_order(items.iter().zip(permutation).map(|(&item, &image)| [item, items[image as usize]]), false)
    }

    /// Literals that compare as `pair` does, if it has at most two values between its terms.
    fn as_lits(&self, pair: [IntView; 2]) -> Option<[Lit; 2]> {
        let domains = &self.engine.domains;
        let low = pair[0].lb(domains).min(pair[1].lb(domains));
        let high = pair[0].ub(domains).max(pair[1].ub(domains));
        let [left, right] = pair.map(|view| match view {
            IntView::Const(value) if value == low || value == high => Some(Lit::constant(value == high)),
            IntView::Bool { lit, low: own_low, high: own_high } if (own_low, own_high) == (low, high) => Some(lit),
            _ => None,
        });
        Some([left?, right?])
    }

    fn post_terms<T: Term>(&mut self, pairs: &[[T; 2]], is_strict: bool) -> Outcome {
        if pairs.is_empty() {
            return self.require(!is_strict);
        }
        let order = Order::new(self.domains(), pairs, is_strict);
        self.engine.post(order);
        Ok(())
    }
}
