//! The objective as a variable to minimise and, where equations define it, as a weighted sum.
//!
//! The plan gets the variable. The sum is added last, and gives core-guided search its terms.

use rustc_hash::FxHashSet;

use super::Lowering;
use super::sum::Sum;
use crate::engine::{Conflict, IntVar, IntView};
use crate::model::{Comparison, Constraint, Control, Extreme, IndexedModel, Int, Objective, Predicate, Variable};
use crate::search::{Cost, CostSum};

/// `weights` times `terms` add up to `total`.
#[derive(Clone, Copy)]
struct Equation<'a> {
    weights: &'a [i64],
    terms: &'a [Int],
    total: i64,
}

fn as_equation(constraint: &Constraint) -> Option<Equation<'_>> {
    match constraint {
        Constraint::Annotated(_, constraint) => as_equation(constraint),
        Constraint::Test(
            Predicate::Linear { weights, terms, comparison: Comparison::Eq, total: Int::Const(total) },
            Control::Holds,
        ) => Some(Equation { weights, terms, total: *total }),
        _ => None,
    }
}

/// Replaces variables by the sums that they equal. Each equation serves once, which ends any cycle.
struct Expansion<'a> {
    indexed: &'a IndexedModel<'a>,
    /// The numbers of the equations that have served.
    used: FxHashSet<usize>,
    max_depth: u32,
    terms: Vec<(i64, Int)>,
}

impl Expansion<'_> {
    /// `None` on overflow.
    fn add(&mut self, weight: i64, term: Int, depth: u32) -> Option<()> {
        let definition = match term {
            // A variable that other constraints use makes a better term for a core than its parts would.
            Int::Var(id)
                if depth == 0 || (depth < self.max_depth && self.indexed.occurrence_count(Variable::Int(id)) <= 2) =>
            {
                let definers = self.indexed.definers(Variable::Int(id)).filter(|own| !self.used.contains(&own.0));
                let unused = definers.filter_map(|(index, constraint)| {
                    let equation = as_equation(constraint)?;
                    let is_unit =
                        |place: &usize| equation.terms[*place] == term && equation.weights[*place].unsigned_abs() == 1;
                    Some((index, (0..equation.terms.len()).rfind(is_unit)?, equation))
                });
                unused.max_by_key(|entry| entry.2.terms.len())
            }
            _ => None,
        };
        let Some((index, place, Equation { weights, terms, total })) = definition else {
            self.terms.push((weight, term));
            return Some(());
        };
        self.used.insert(index);
        let factor = weight.checked_mul(weights[place])?;
        self.terms.push((factor, Int::Const(total)));
        (0..terms.len())
            .filter(|&other| other != place)
            .try_for_each(|other| self.add(factor.checked_mul(weights[other])?.checked_neg()?, terms[other], depth + 1))
    }
}

impl Lowering<'_> {
    pub fn cost(&mut self, objective: Objective) -> Result<Cost, Conflict> {
        let (var, scale, offset) = match self.view(objective.value)? {
            IntView::Affine { var, scale, offset } => (var, i128::from(scale), offset),
            IntView::Bool { lit, low, high } => (self.materialise(lit.into())?, high.abs_diff(low).into(), low),
            IntView::Const(value) => (self.constant(0)?, 1, value),
        };
        let sign = if objective.direction == Extreme::Min { 1 } else { -1 };
        Ok(Cost { var: var.with_sign(sign > 0), scale: sign * scale, offset, sum: None })
    }

    /// Only after propagation at the root, which often gives the variables their bounds.
    pub fn cost_sum(&mut self, objective: Objective, cost: IntVar) -> Option<CostSum> {
        let IntView::Affine { scale, offset, .. } = self.view(objective.value).ok()? else { return None };
        let max_depth = self.tuning.max_objective_depth;
        let mut expansion =
            Expansion { indexed: &self.indexed, used: FxHashSet::default(), max_depth, terms: Vec::new() };
        let sign = if objective.direction == Extreme::Min { 1 } else { -1 };
        expansion.add(sign, objective.value, 0)?;

        let mut sum = Sum::of([(-sign, IntView::Const(offset))]);
        for (weight, term) in expansion.terms {
            sum.add(weight, self.view(term).ok()?);
        }
        sum.normalise(self.domains());
        let lits = sum.lits.iter().map(|&(weight, lit)| (weight, IntView::from(lit)));
        let terms = lits.chain(sum.ints.iter().map(|&(weight, x)| (weight, x.into())));
        let terms: Vec<_> =
            terms.map(|(weight, view)| Some((i64::try_from(weight).ok()?, view))).collect::<Option<_>>()?;
        // The variables for cores double the magnitudes in a sum.
        let mut largest = Sum::of(terms.iter().chain(&terms).copied().chain([(scale, cost.into())]));
        largest.constant = sum.constant;
        (terms.len() > 1 && largest.is_narrow(self.domains())).then(|| CostSum {
            scale,
            constant: sum.constant.as_i64(),
            terms,
        })
    }
}
