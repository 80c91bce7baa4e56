//! The choice between a literal for each pair of a variable and a value, and the sparse propagators.
//!
//! Literals learn better, and so serve the models of usual size. They take quadratic time and memory,
//! which an easy model of thousands of variables cannot afford.

use super::Lowering;
use crate::engine::{Conflict, IntVar, IntView, Lit};
use crate::model::{
    Constraint, Int, IntDomain, Model, Predicate, SearchPlan, Set, SetGlobal, Strength, ValueChoice, VariableChoice,
};
use crate::propagators::integer::{Element, LongElement, LongMaximum, Maximum};
use crate::propagators::sparse::{Eagerness, Item};

/// The pairs of a variable and a value in all the constraints that tie integer variables to sets.
/// A constant set counts as its ranges.
pub fn membership_pairs(model: &Model) -> u64 {
    let pairs = |term: &Int, set: &Set| match (term, set) {
        (Int::Var(x), Set::Var(set)) => {
            let elements = model.sets[set.index()].universe.len();
            let values = if let IntDomain::Finite(values) = &model.ints[x.index()] { values.len() } else { elements };
            values.min(elements).min(u32::MAX.into()) as u64
        }
        (Int::Var(_), Set::Const(elements)) => elements.ranges().len() as u64,
        _ => 0,
    };
    let of = |constraint: &Constraint| match constraint {
        Constraint::Test(Predicate::Member(term, set), _) => pairs(term, set),
        Constraint::SetGlobal(global) => match &**global {
            SetGlobal::Range { ints, values, .. } | SetGlobal::Roots { ints, values, .. } => {
                ints.iter().map(|term| pairs(term, values)).sum()
            }
            _ => 0,
        },
        _ => 0,
    };
    model.constraints.iter().map(of).sum()
}

fn compares_domains(plan: &SearchPlan) -> bool {
    use VariableChoice::*;
    let is_dynamic = |choice| !matches!(choice, InputOrder | Occurrence | Impact | FewestRequired | Random);
    plan.branchings.iter().any(|branching| is_dynamic(branching.variable))
}

fn sees_holes(plan: &SearchPlan) -> bool {
    use {ValueChoice::*, VariableChoice::*};
    plan.branchings.iter().any(|branching| {
        matches!(branching.variable, FirstFail | AntiFirstFail | MostConstrained | MaxRegret | DomWDeg)
            || matches!(branching.value, Median | ExcludeMedian | Middle | Interval)
    })
}

impl Lowering<'_> {
    /// Whether a global constraint on `views` would need too many new literals. Domain consistency may have
    /// more, and so may domains that are full of holes, of which bounds say little.
    pub fn is_sparse(&self, views: &[IntView], strength: Option<Strength>) -> bool {
        let domains = &self.engine.domains;
        let needed = |view: &IntView| match *view {
            IntView::Affine { var, .. } if !domains.is_encoded(var) => domains.size(var),
            _ => 0,
        };
        let needed = views.iter().map(needed).fold(0, u64::saturating_add);
        let is_ragged = || {
            views.iter().map(|&view| self.values(view).ranges().len()).sum::<usize>()
                > self.tuning.max_ranges_per_item * views.len()
        };
        needed > self.tuning.max_pairs
            && (needed > self.global_budget || !(strength == Some(Strength::Domain) || is_ragged()))
    }

    /// Whether nogoods must be able to speak of how `view` compares with others, and not only of its values.
    pub fn is_too_wide_to_step(&self, view: IntView) -> bool {
        view.size(&self.engine.domains) > self.tuning.max_stepped_size
    }

    pub fn post_maximum(&mut self, maximum: Maximum) {
        if maximum.items.len() > self.tuning.max_scanned_items {
            let long = LongMaximum::new(self.domains(), maximum);
            self.engine.post(long);
        } else {
            self.engine.post(maximum);
        }
    }

    pub fn post_element(&mut self, choices: Box<[(Lit, IntVar)]>, result: IntVar) {
        let is_long = choices.len() > self.tuning.max_scanned_items;
        let element = Element::new(self.domains(), choices, result);
        if is_long {
            let long = LongElement::new(self.domains(), element);
            self.engine.post(long);
        } else {
            self.engine.post(element);
        }
    }

    /// `views` as items whose values count from `first`, which is 0 unless the views are indices.
    pub fn items_of(&mut self, views: &[IntView], first: i64) -> Result<Vec<Item>, Conflict> {
        let item = |&view: &IntView| match view {
            IntView::Affine { var, scale: 1, offset } if view.is_overflow_safe(self.domains()) => {
                Ok(Item { var, offset: offset - first })
            }
            _ => Ok(Item { var: self.materialise(view)?, offset: -first }),
        };
        views.iter().map(item).collect()
    }

    pub fn eagerness(&self, items: &[Item], strength: Option<Strength>) -> Eagerness {
        let (tuning, plan) = (&self.tuning, &self.model.plan);
        let after_failures = match items.len() {
            count if count <= tuning.max_eager_items => 0,
            count if count > tuning.max_affordable_items => u64::MAX,
            _ if compares_domains(plan) || strength.is_some_and(|strength| strength > Strength::Value) => 0,
            _ => tuning.failures_before_eager,
        };
        let is_narrow =
            |item: &Item| self.engine.domains.size(item.var) <= tuning.max_values_per_item * items.len() as u64;
        Eagerness { after_failures, makes_holes: sees_holes(plan) && items.iter().all(is_narrow) }
    }
}
