//! Writes what the passes know of the variables back into the model.

use rustc_hash::FxHashMap;

use super::Simplifier;
use super::domains::{Bounds, Domains};
use crate::model::{Bool, Comparison, Constraint, Control, Int, IntDomain, Predicate, Variable};

impl Simplifier<'_> {
    /// The search plan and the outputs are never rewritten. So a fixed variable keeps its value, and a listed one that
    /// was merged is tied to its root again.
    pub(super) fn write_variables(&mut self) {
        let (mut fixed, mut intervals) = ([Vec::new(), Vec::new()], FxHashMap::default());
        for variable in self.scalars() {
            let root = self.domains.root(variable);
            let is_dummy = root != variable && !self.model.is_listed(variable);
            let bounds = if is_dummy { Bounds::point(0) } else { self.domains.bounds(root) };
            if root != variable && bounds.value().is_none() {
                self.model.add(Constraint::Test(equality(root, variable), Control::Holds));
            }
            match (variable, bounds.value()) {
                (Variable::Bool(id), Some(value)) => fixed[value as usize].push(Bool::Var(id)),
                (Variable::Int(id), _) if bounds.modest().is_some() => {
                    let declared = &self.model.model().ints[id.index()];
                    let is_unchanged = Domains::declared_bounds(declared) == bounds;
                    let domain = match self.domains.sparse(root).filter(|_| bounds.value().is_none()) {
                        Some(values) if is_unchanged && matches!(declared, IntDomain::Finite(own) if own == values) => {
                            continue;
                        }
                        Some(values) if root != variable && values.ranges().len() > self.tuning.max_copied_ranges => {
                            continue;
                        }
                        Some(_) => IntDomain::Finite(self.domains.values(root).into()),
                        None if is_unchanged => continue,
                        None => intervals
                            .entry(bounds)
                            .or_insert_with(|| IntDomain::interval(bounds.low, bounds.high))
                            .clone(),
                    };
                    self.model.set_domain(id, domain);
                }
                _ => {}
            }
        }
        // Booleans have no domain to hold a value.
        for (flags, value) in fixed.into_iter().zip([false, true]).filter(|entry| !entry.0.is_empty()) {
            self.model.add(Constraint::fixing(flags.into(), value));
        }
    }
}

/// As a sum, so that lowering can follow it from the objective to the terms of that.
fn equality(root: Variable, variable: Variable) -> Predicate {
    match (root, variable) {
        (Variable::Int(a), Variable::Int(b)) => {
            let (weights, terms) = ([1, -1].into(), [Int::Var(a), Int::Var(b)].into());
            Predicate::Linear { weights, terms, comparison: Comparison::Eq, total: Int::Const(0) }
        }
        (Variable::Bool(a), Variable::Bool(b)) => Predicate::BoolCompare(Bool::Var(a), Comparison::Eq, Bool::Var(b)),
        _ => unreachable!("only integers or Booleans are merged"),
    }
}
