//! Comparisons and linear constraints: each gets the cheapest form that its terms allow.
//!
//! A caller builds a [`Sum`], and posts its comparison with zero under a guard. Some of the work waits in
//! [`PendingLinears`] until all constraints are known.

use ethnum::I256;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::precedences::is_precedence;
use super::sum::Sum;
use super::{Guard, Lowering};
use crate::engine::{Conflict, IntVar, IntView, Lit, Outcome, PropagatorId};
use crate::model::{Comparison, Predicate};
use crate::propagators::integer::{Disequalities, Equal, LinearLe, LinearNe, WideLinearLe};
use crate::sets::Sorting;

/// Work that waits until all constraints have been seen.
#[derive(Default)]
pub struct PendingLinears {
    /// By positive variable `x`: the `y` and offsets for which `y != x + offset`.
    disequalities: IndexMap<IntVar, Vec<(IntVar, i64)>, FxBuildHasher>,
    /// Each says that a sum is at most zero if a condition holds. `None` unless they are being gathered.
    pub precedences: Option<Vec<(Lit, Sum)>>,
    /// Propagation at the root often bounds their variables enough for the fast propagator.
    pub wide: Vec<(PropagatorId, Lit, Sum)>,
}

/// Saturates far outside the range of any variable.
fn clamped(value: I256) -> i128 {
    const FAR: i128 = 1 << 100;
    value.clamp((-FAR).into(), FAR.into()).as_i128()
}

impl Lowering<'_> {
    /// An arithmetic predicate as a comparison of a sum with zero.
    pub fn as_sum(&mut self, predicate: &Predicate) -> Result<Option<(Sum, Comparison)>, Conflict> {
        let mut sum = Sum::default();
        let (comparison, total) = match predicate {
            Predicate::Compare(left, comparison, right) => {
                sum.add(1, self.view(*left)?);
                (comparison, right)
            }
            Predicate::Linear { weights, terms, comparison, total } => {
                for (&weight, &term) in weights.iter().zip(terms.iter()) {
                    sum.add(weight, self.view(term)?);
                }
                (comparison, total)
            }
            Predicate::BoolLinear { weights, terms, comparison, total } => {
                for (&weight, &term) in weights.iter().zip(terms.iter()) {
                    sum.add(weight, self.lit(term)?.into());
                }
                (comparison, total)
            }
            _ => return Ok(None),
        };
        sum.add(-1, self.view(*total)?);
        Ok(Some((sum, *comparison)))
    }

    /// The literal that says how `sum` compares with zero, if it has at most one term.
    pub fn as_literal(&mut self, mut sum: Sum, comparison: Comparison) -> Option<Lit> {
        sum.normalise(self.domains());
        self.literal_of_normal(&mut sum, comparison)
    }

    fn literal_of_normal(&mut self, sum: &mut Sum, comparison: Comparison) -> Option<Lit> {
        let view: IntView = match (&sum.lits[..], &sum.ints[..]) {
            ([], []) => IntView::Const(0),
            ([(_, lit)], []) => (*lit).into(),
            ([], [(_, x)]) => (*x).into(),
            _ => return None,
        };
        sum.constant += i128::from(comparison == Comparison::Lt);
        let is_exact = sum.reduce();
        let value = clamped(-sum.constant);
        Some(match comparison {
            Comparison::Le | Comparison::Lt => !view.at_least_lit(self.domains(), value + 1),
            _ if !is_exact => Lit::constant(comparison == Comparison::Ne),
            _ => view.equal_lit(self.domains(), value).with_sign(comparison == Comparison::Eq),
        })
    }

    pub fn equate(&mut self, condition: Lit, left: IntView, right: IntView) -> Outcome {
        self.post_comparison(Sum::difference(left, right), Comparison::Eq, Guard::only_if(condition))
    }

    /// Posts `condition -> sum <= 0`.
    pub fn post_at_most_zero(&mut self, condition: Lit, sum: Sum) -> Outcome {
        self.post_comparison(sum, Comparison::Le, Guard::only_if(condition))
    }

    /// Posts how `sum` compares with zero.
    pub fn post_comparison(&mut self, mut sum: Sum, comparison: Comparison, guard: Guard) -> Outcome {
        sum.normalise(self.domains());
        if let Some(lit) = self.literal_of_normal(&mut sum, comparison) {
            return self.tie(guard, lit);
        }
        match comparison {
            Comparison::Eq => self.post_equation(sum, guard),
            Comparison::Ne => self.post_equation(sum, guard.negated()),
            Comparison::Le | Comparison::Lt => {
                let sum = sum.plus((comparison == Comparison::Lt).into());
                if !self.domains().is_false(guard.fails) {
                    self.post_inequality(guard.fails, sum.negated().plus(1))?;
                }
                self.post_inequality(guard.holds, sum)
            }
        }
    }

    fn post_equation(&mut self, mut sum: Sum, guard: Guard) -> Outcome {
        if !sum.reduce() {
            return self.tie(guard, Lit::FALSE);
        }
        let may_fail = !self.domains().is_false(guard.fails);
        if may_fail && sum.ints.iter().filter(|term| self.is_too_wide_to_step(term.1.into())).count() > 1 {
            self.post_either_side(guard.fails, &sum)?;
            return self.post_equation(sum, Guard::only_if(guard.holds));
        }
        if let ([], &[(1, x), (1, minus_y)]) = (&sum.lits[..], &sum.ints[..])
            && sum.is_narrow(self.domains())
        {
            let (y, offset) = (-minus_y, -sum.constant.as_i64());
            // Holes in either variable are worth having, so both are tried.
            let is_encoded = may_fail && self.try_encode(x.into()) & self.try_encode(y.into());
            if is_encoded && self.domains().is_true(guard.fails) && self.domains().is_false(guard.holds) {
                self.note_disequality(y, x, offset);
                self.note_disequality(x, y, -offset);
            } else {
                self.engine.post(Equal::new(guard.holds, guard.fails, x, y, offset));
            }
            return Ok(());
        }
        if may_fail {
            let mut terms = sum.ints.clone();
            if terms.len() <= self.tuning.max_encoded_disequality_terms {
                terms.iter().for_each(|term| _ = self.try_encode(term.1.into()));
            }
            for &(weight, lit) in &sum.lits {
                terms.push((weight, self.materialise(lit.into())?));
            }
            self.engine.post(LinearNe::new(guard.fails, terms, -sum.constant));
        }
        self.post_inequality(guard.holds, sum.negated())?;
        self.post_inequality(guard.holds, sum)
    }

    /// Posts `condition -> sum != 0` with a literal for the side, so that a cycle refutes all values at once.
    pub fn post_either_side(&mut self, condition: Lit, sum: &Sum) -> Outcome {
        let sides = [self.half_reify(sum.clone().plus(1))?, self.half_reify(sum.negated().plus(1))?];
        self.clause([!condition, sides[0], sides[1]])
    }

    /// Notes that `y != x + offset`, to be propagated when `x` is fixed.
    fn note_disequality(&mut self, x: IntVar, y: IntVar, offset: i64) {
        let neighbour = if x.is_positive() { (y, offset) } else { (-y, -offset) };
        self.pending.disequalities.entry(x.positive()).or_default().push(neighbour);
    }

    pub fn post_pending_linears(&mut self) -> Outcome {
        for (x, mut neighbours) in std::mem::take(&mut self.pending.disequalities) {
            neighbours.order();
            neighbours.dedup();
            self.engine.post(Disequalities { x, neighbours: neighbours.into() });
        }
        self.pending.precedences.take().map_or(Ok(()), |precedences| self.post_precedences(precedences))
    }

    /// Posts `condition -> sum <= 0` for a sum with positive weights.
    fn post_inequality(&mut self, condition: Lit, mut sum: Sum) -> Outcome {
        if self.domains().is_false(condition) {
            return Ok(());
        }
        sum.reduce();
        let greatest = sum.greatest(self.domains());
        if greatest.is_some_and(|greatest| greatest <= 0) {
            return Ok(());
        }
        if let Some(excess) = greatest.filter(|_| sum.ints.is_empty())
            && sum.lits.iter().all(|term| excess <= term.0)
        {
            return self.engine.add_clause(sum.lits.iter().map(|term| !term.1).chain([!condition]));
        }
        let is_unweighted = sum.ints.is_empty() && sum.lits.iter().all(|term| term.0 == 1);
        if is_unweighted && sum.constant == -1 && self.domains().is_true(condition) {
            return self.post_at_most_one(sum.lits.iter().map(|term| term.1).collect());
        }
        if sum.is_narrow(self.domains()) {
            match &mut self.pending.precedences {
                Some(gathered) if is_precedence(&sum) && !self.engine.domains.is_true(condition) => {
                    gathered.push((condition, sum))
                }
                _ => self.post_narrow(condition, &sum),
            }
            return Ok(());
        }
        let mut terms = sum.ints.clone();
        for &(weight, lit) in &sum.lits {
            terms.push((weight, self.materialise(lit.into())?));
        }
        let id = self.engine.post(WideLinearLe::new(condition, terms, -sum.constant));
        self.pending.wide.push((id, condition, sum));
        Ok(())
    }

    pub(super) fn post_narrow(&mut self, condition: Lit, sum: &Sum) {
        let lits = sum.lits.iter().map(|&(weight, lit)| (weight as i64, lit)).collect();
        let ints = sum.ints.iter().map(|&(weight, x)| (weight as i64, x)).collect();
        let propagator = LinearLe::new(self.domains(), condition, lits, ints, -sum.constant.as_i64());
        self.engine.post(propagator);
    }

    /// Swaps wide propagators for narrow ones where propagation has made that safe.
    pub fn narrow_wide_linears(&mut self) -> Outcome {
        let mut replaced = Vec::new();
        for (id, condition, mut sum) in std::mem::take(&mut self.pending.wide) {
            sum.normalise(self.domains());
            if sum.is_narrow(self.domains()) {
                replaced.push(id);
                self.post_narrow(condition, &sum);
            }
        }
        self.engine.retire(replaced);
        self.engine.propagate()
    }
}
