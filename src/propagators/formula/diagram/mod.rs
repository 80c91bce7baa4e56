//! Propagators on decision diagrams. A constraint's diagram has a literal at each level.
//!
//! `lower::diagrams` compiles a constraint and posts one of these. The views keep the diagram of a set's own family in
//! step with its other stores.

mod bounds;
mod family_view;
mod interval_view;
mod projection;

pub use bounds::DiagramBounds;
pub use family_view::FamilyView;
pub use interval_view::IntervalView;
pub use projection::{Precision, ProjectedSet, Projection};

use crate::engine::{Domains, IntVar, Lazy, Lit, Outcome};
use crate::sets::{Budget, Diagram, Layers};

/// The reason that blames all that a propagator subscribes to.
const SCOPE: Lazy = Lazy(0);

/// The nodes that one run of a propagator may visit.
fn run_budget(domains: &Domains) -> Budget {
    Budget::new(domains.tuning().diagram_run_budget, &domains.context.stop)
}

fn value(domains: &Domains, lit: Lit) -> Option<bool> {
    domains.is_assigned(lit).then(|| domains.is_true(lit))
}

/// The paths that fit the values of `lits`.
fn assignment(domains: &Domains, lits: &[Lit]) -> Diagram {
    Diagram::cube(lits.iter().map(|&lit| value(domains, lit)))
}

/// The sets of `levels` elements that fit the bounds of `size`.
fn sized(domains: &Domains, levels: usize, size: IntVar, budget: &Budget) -> Option<Diagram> {
    Diagram::sized(levels, domains.lb(size) as usize, domains.ub(size) as usize, budget)
}

/// Assigns those of `lits` on which all paths agree, and fails if there is none.
fn assign_agreed(domains: &mut Domains, diagram: &Diagram, lits: &[Lit]) -> Outcome {
    let mut values = vec![None; lits.len()];
    if !Layers::new(diagram).complete(&mut values, &mut Default::default()) {
        return domains.fail(SCOPE);
    }
    let agreed = lits.iter().zip(values).filter_map(|(lit, value)| Some(lit.with_sign(value?)));
    agreed.into_iter().try_for_each(|lit| domains.assign(lit, SCOPE))
}

/// Narrows `size` to the sizes in `family`, which is not empty.
fn bound_size(domains: &mut Domains, size: IntVar, family: &Diagram) -> Outcome {
    let (least, most) = family.size_range();
    domains.set_lb(size, least as i64, SCOPE)?;
    domains.set_ub(size, most as i64, SCOPE)
}
