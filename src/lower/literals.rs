//! Literals for comparisons and values, as the decompositions of global constraints need them.
//!
//! The files for global constraints call these helpers. `try_value_lits` refuses when the budget of literals is spent,
//! and the caller then takes a smaller form.

use super::sum::Sum;
use super::{Guard, Lowering};
use crate::engine::{Conflict, IntView, Lit};
use crate::model::{Comparison, Int};
use crate::sets::{RangeSet, Sorting};

/// The values of a view, ascending, each with its literal.
pub type ValueLits = Vec<(i64, Lit)>;

impl Lowering<'_> {
    pub fn views(&mut self, terms: &[Int]) -> Result<Vec<IntView>, Conflict> {
        terms.iter().map(|&term| self.view(term)).collect()
    }

    pub fn are_overflow_safe(&self, views: &[IntView]) -> bool {
        views.iter().all(|view| view.is_overflow_safe(&self.engine.domains))
    }

    /// A literal that is true exactly when `sum` compares so with zero.
    pub fn reify(&mut self, sum: Sum, comparison: Comparison) -> Result<Lit, Conflict> {
        if let Some(lit) = self.as_literal(sum.clone(), comparison) {
            return Ok(lit);
        }
        let holds = self.domains().new_lit();
        self.post_comparison(sum, comparison, Guard { holds, fails: !holds }).map(|()| holds)
    }

    /// A literal that implies `sum <= 0`, and that is free to be true whenever that holds.
    pub fn half_reify(&mut self, mut sum: Sum) -> Result<Lit, Conflict> {
        sum.normalise(self.domains());
        if let Some(lit) = self.as_literal(sum.clone(), Comparison::Le) {
            return Ok(lit);
        } else if sum.greatest(self.domains()).is_some_and(|greatest| greatest <= 0) {
            return Ok(Lit::TRUE);
        } else if sum.negated().greatest(self.domains()).is_some_and(|greatest| greatest < 0) {
            return Ok(Lit::FALSE);
        }
        let lit = self.domains().new_lit();
        self.post_at_most_zero(lit, sum).map(|()| lit)
    }

    /// A literal that is true exactly when one of `lits` is.
    pub fn any(&mut self, lits: &[Lit]) -> Result<Lit, Conflict> {
        if let [lit] = *lits {
            return Ok(lit);
        }
        let holds = self.domains().new_lit();
        self.post_any(lits, Guard { holds, fails: !holds }).map(|()| holds)
    }

    /// Keeps `view` within `values`, and gives it a literal for each that it has.
    pub fn encode_within(&mut self, view: IntView, values: &RangeSet) -> Result<ValueLits, Conflict> {
        self.restrict(view, values).map(|()| self.value_lits(view))
    }

    /// The literals of all the views, unless there would be too many.
    pub fn try_value_lits(&mut self, views: &[IntView]) -> Option<Vec<ValueLits>> {
        let domains = &self.engine.domains;
        let mut needed = 0;
        for &view in views {
            if let IntView::Affine { var, .. } = view
                && !domains.is_encoded(var)
            {
                needed += Some(domains.size(var))
                    .filter(|&size| size <= self.tuning.max_encoded_size && !domains.is_unbounded(var))?;
            }
        }
        self.global_budget = self.global_budget.checked_sub(needed)?;
        Some(views.iter().map(|&view| self.value_lits(view)).collect())
    }

    pub fn value_lits(&mut self, view: IntView) -> ValueLits {
        let domains = self.domains();
        let mut lits = match view {
            IntView::Const(value) => vec![(value, Lit::TRUE)],
            IntView::Bool { lit, low, high } => vec![(low, !lit), (high, lit)],
            IntView::Affine { var, scale, offset } => {
                domains.encode(var);
                let scale = if var.is_positive() { scale } else { -scale };
                let image = |&(value, lit): &(i64, Lit)| (scale.wrapping_mul(value).wrapping_add(offset), lit);
                domains.equalities(var).iter().map(image).collect()
            }
        };
        lits.retain(|entry| !domains.is_false(entry.1));
        lits.sort_unstable();
        lits
    }
}

/// Each value that occurs in `rows`, ascending, with its literals.
pub fn by_value(rows: &[ValueLits]) -> Vec<(i64, Vec<Lit>)> {
    let mut entries = rows.concat();
    entries.order_by_key(|entry| entry.0);
    entries.chunk_by(|a, b| a.0 == b.0).map(|group| (group[0].0, group.iter().map(|entry| entry.1).collect())).collect()
}

/// The literal of `value`, which is false if it has none.
pub fn lit_of(lits: &ValueLits, value: i64) -> Lit {
    lits.binary_search_by_key(&value, |entry| entry.0).map_or(Lit::FALSE, |index| lits[index].1)
}
