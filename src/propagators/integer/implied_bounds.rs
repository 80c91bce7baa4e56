//! Bounds for variables that have none, from linear inequalities taken together.
//!
//! No one of `x + y <= 9`, `x - y <= 9` bounds `x`, though the two do. This solves the rational relaxation
//! of the inequalities whose conditions hold, with each bounded variable at its best. It sets every bound
//! that was missing and follows from that, or fails. It is redundant. Each pivot is O(rows × variables).

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::tableau::{DenseRow, GaveUp, Tableau};
use crate::engine::{Atom, Domains, IntVar, Lit, Outcome, Priority, Propagator, Subscriptions};
use crate::propagators::step_budget::StepBudget;

/// `condition -> sum of weighted terms <= limit`. The weights are positive, and they and the limit have 64 bits.
pub struct LinearRow {
    pub condition: Lit,
    pub terms: Vec<(i64, IntVar)>,
    pub limit: i64,
}

pub struct ImpliedBounds {
    rows: Vec<LinearRow>,
}

impl LinearRow {
    /// Its weights on `open` and its limit, with the other terms at their least, and the premises for that.
    fn relax(&self, domains: &Domains, open: &IndexSet<IntVar, FxBuildHasher>) -> Option<(DenseRow, Vec<Atom>)> {
        let (mut weights, mut limit, mut premises) =
            (vec![0; open.len()], i128::from(self.limit), vec![self.condition.into()]);
        for &(weight, x) in &self.terms {
            if let Some(index) = open.get_index_of(&x.positive()) {
                weights[index] += if x.is_positive() { 1 } else { -1 } * i128::from(weight);
            } else {
                limit = limit.checked_sub(i128::from(weight) * i128::from(domains.lb(x)))?;
                premises.push(domains.lb_atom(x));
            }
        }
        (weights.iter().any(|&weight| weight != 0) && limit != i128::MIN).then_some(((weights, limit), premises))
    }
}

impl ImpliedBounds {
    pub fn new(rows: Vec<LinearRow>) -> Self {
        Self { rows }
    }

    fn infer(&self, domains: &mut Domains) -> Result<Outcome, GaveUp> {
        let rows = || self.rows.iter().filter(|row| domains.is_true(row.condition));
        let variables = rows().flat_map(|row| &row.terms).map(|term| term.1.positive());
        let open: IndexSet<IntVar, FxBuildHasher> = variables.filter(|&x| domains.is_unbounded(x)).collect();
        let (mut inequalities, mut reasons): (Vec<_>, Vec<_>) =
            rows().filter_map(|row| row.relax(domains, &open)).unzip();
        let sides = || open.iter().enumerate().flat_map(|(index, &x)| [(index, 1, x), (index, -1, -x)]);
        for (index, sign, side) in sides() {
            if let Some(limit) = domains.finite_ub(side) {
                inequalities
                    .push(((0..open.len()).map(|other| if other == index { sign } else { 0 }).collect(), limit));
                reasons.push(vec![domains.ub_atom(side)]);
            }
        }
        let premises = |rows: Vec<usize>| Vec::from_iter(rows.into_iter().flat_map(|row| reasons[row].iter().copied()));
        let budget = StepBudget::new(&domains.context.stop, domains.tuning().tableau_budget);
        let mut tableau = Tableau::new(inequalities, open.len(), budget);
        if let Some(rows) = tableau.find_contradiction()? {
            return Ok(domains.fail(&premises(rows)[..]));
        }
        for (index, sign, side) in sides() {
            if domains.is_unbounded_above(side)
                && let Some((bound, rows)) = tableau.maximise(index, sign)?
                && let Err(conflict) = domains.set_wide_ub(side, bound, &premises(rows)[..])
            {
                return Ok(Err(conflict));
            }
        }
        Ok(Ok(()))
    }
}

impl Propagator for ImpliedBounds {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.rows.iter().for_each(|row| on.truth(row.condition));
        let variables = self.rows.iter().flat_map(|row| &row.terms).map(|term| term.1.positive());
        IndexSet::<IntVar, FxBuildHasher>::from_iter(variables).into_iter().for_each(|x| on.bounds(x));
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        self.infer(domains).unwrap_or_else(|GaveUp| {
            // The next run would most likely be as vain, and as slow.
            self.rows.clear();
            Ok(())
        })
    }
}
