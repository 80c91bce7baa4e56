//! The choice between a literal for each pair of a variable and a value, and the sparse propagators.
//!
//! Literals learn better, and so serve the models of usual size. They take quadratic time and memory,
//! which an easy model of thousands of variables cannot afford.

use super::Lowering;
use crate::engine::{Conflict, IntView};
use crate::model::{
    Constraint, Int, IntDomain, Model, Predicate, SearchPlan, Set, SetGlobal, Strength, ValueChoice, VariableChoice,
};
use crate::propagators::integer::{Element, LongElement, LongMaximum, Maximum};
use crate::propagators::sparse::{Eagerness, Item};

/// Holes are made only in domains with at most this many values for each item.
const MAX_VALUES_PER_ITEM: u64 = 16;
/// Domains with more ranges, on average, count as full of holes.
const MAX_RANGES_PER_ITEM: usize = 4;
/// Search can refute the values of a variable one by one if it has up to this many.
const MAX_STEPPED_SIZE: u64 = 1 << 16;

/// Where the forms change. Tests lower these, so that small models get the sparse ones.
#[derive(Clone, Copy, Debug)]
pub struct Density {
    /// The most new literals for one global constraint, and for all memberships of variables together.
    pub max_pairs: u64,
    /// A membership with at most this many pairs gets them anyway.
    pub max_small_pairs: u64,
    /// A maximum or an element constraint on up to this many items looks at them all in each run.
    pub max_scanned_items: usize,
    /// With up to this many items, a sparse constraint tells each of them of each decision.
    pub max_eager_items: usize,
    /// With up to this many, it does so if search compares domains, or has failed so many times.
    pub max_affordable_items: usize,
    pub failures_before_eager: u64,
}

impl Default for Density {
    fn default() -> Self {
        Self {
            max_pairs: 100_000,
            max_small_pairs: 64,
            max_scanned_items: 200,
            max_eager_items: 320,
            max_affordable_items: 2000,
            failures_before_eager: 20,
        }
    }
}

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
    let is_dynamic = |choice| !matches!(choice, InputOrder | Occurrence | Impact | FewestRequired);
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
                > MAX_RANGES_PER_ITEM * views.len()
        };
        needed > self.density.max_pairs
            && (needed > self.global_budget || !(strength == Some(Strength::Domain) || is_ragged()))
    }

    /// Whether nogoods must be able to speak of how `view` compares with others, and not only of its values.
    pub fn is_too_wide_to_step(&self, view: IntView) -> bool {
        view.size(&self.engine.domains) > MAX_STEPPED_SIZE
    }

    pub fn post_maximum(&mut self, maximum: Maximum) {
        if maximum.items.len() > self.density.max_scanned_items {
            let long = LongMaximum::new(self.domains(), maximum);
            self.engine.post(long);
        } else {
            self.engine.post(maximum);
        }
    }

    pub fn post_element(&mut self, element: Element) {
        if element.choices.len() > self.density.max_scanned_items {
            let long = LongElement::new(self.domains(), element);
            self.engine.post(long);
        } else {
            self.engine.post(element);
        }
    }

    /// `views` as items whose values count from `first`, which is 0 unless the views are indices.
    pub fn items_of(&mut self, views: &[IntView], first: i64) -> Result<Vec<Item>, Conflict> {
        let item = |&view: &IntView| match view {
            IntView::Affine { var, scale: 1, offset } if view.is_modest(self.domains()) => {
                Ok(Item { var, offset: offset - first })
            }
            _ => Ok(Item { var: self.materialise(view)?, offset: -first }),
        };
        views.iter().map(item).collect()
    }

    pub fn eagerness(&self, items: &[Item], strength: Option<Strength>) -> Eagerness {
        let (density, plan) = (self.density, &self.model.plan);
        let after_failures = match items.len() {
            count if count <= density.max_eager_items => 0,
            count if count > density.max_affordable_items => u64::MAX,
            _ if compares_domains(plan) || strength.is_some_and(|strength| strength > Strength::Value) => 0,
            _ => density.failures_before_eager,
        };
        let is_narrow = |item: &Item| self.engine.domains.size(item.var) <= MAX_VALUES_PER_ITEM * items.len() as u64;
        Eagerness { after_failures, makes_holes: sees_holes(plan) && items.iter().all(is_narrow) }
    }
}
