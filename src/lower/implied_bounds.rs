//! Groups the linear constraints on variables that propagation has left without a bound.
//!
//! `post_implied_bounds` runs once, after the first propagation at the root. It posts a propagator for each group,
//! which derives bounds from the constraints together.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::Lowering;
use super::sum::Sum;
use crate::engine::{Domains, Lit, Outcome};
use crate::propagators::integer::{ImpliedBounds, LinearRow};
use crate::sets::Forest;

fn unbounded_variables(domains: &Domains, sum: &Sum) -> impl Iterator<Item = u32> {
    sum.ints.iter().filter(|term| domains.is_unbounded(term.1)).map(|term| term.1.variable() as u32)
}

impl Lowering<'_> {
    /// Only after propagation at the root.
    pub fn post_implied_bounds(&mut self) -> Outcome {
        let (domains, mut linked) = (&self.engine.domains, Forest::default());
        for (_, _, sum) in &self.pending.wide {
            unbounded_variables(domains, sum).reduce(|first, other| (linked.unite(first, other), first).1);
        }
        let mut groups = BTreeMap::<u32, Vec<(Lit, Sum)>>::new();
        for (_, condition, sum) in &self.pending.wide {
            if let Some(first) = unbounded_variables(domains, sum).next() {
                groups.entry(linked.root(first)).or_default().push((*condition, sum.clone()));
            }
        }
        for group in groups.into_values() {
            let variables = group.iter().flat_map(|entry| unbounded_variables(&self.engine.domains, &entry.1));
            let width = variables.collect::<FxHashSet<_>>().len();
            if width > 1 && group.len() > 1 && group.len() * width <= self.tuning.max_tableau_cells {
                let cost = group.len() * width * width;
                let rows = group.into_iter().filter_map(|(condition, sum)| self.linear_row(condition, sum)).collect();
                self.strengthen(ImpliedBounds::new(rows), cost, None);
            }
        }
        self.engine.propagate()
    }

    fn linear_row(&mut self, condition: Lit, sum: Sum) -> Option<LinearRow> {
        let mut terms = Vec::new();
        for (weight, x) in sum.ints {
            terms.push((weight.try_into().ok()?, x));
        }
        for (weight, lit) in sum.lits {
            terms.push((weight.try_into().ok()?, self.materialise(lit.into()).ok()?));
        }
        Some(LinearRow { condition, terms, limit: (-sum.constant).try_into().ok()? })
    }
}
