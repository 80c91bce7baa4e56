//! Passes from model to model. `docs/how-it-works/presolve.md` says what each finds.

mod census;
mod cliques;
mod constants;
mod counting;
mod dominance;
mod eliminated;
mod facts;
mod floats;
mod fuse;
pub mod incidence;
mod limits;
mod loads;
mod order_cycles;
mod partial;
mod row_sums;
mod simplify;
mod spellings;
mod strategies;
mod symmetry;
mod systems;
mod tasks;
mod tours;
mod transitivity;

use std::borrow::Cow;
use std::cell::LazyCell;
use std::sync::Arc;

use rustc_hash::FxHashSet;

pub use self::census::CensusPlan;
pub use self::dominance::{Condition, Dominance, DominanceReport, Effort, Generator, Nogood, Subject};
pub use self::eliminated::Eliminated;
use self::facts::{Facts, common_size, length, reach};
pub use self::floats::{Embedding, Scale};
pub use self::partial::Partial;
#[cfg(test)]
pub use self::simplify::Pass;
pub use self::simplify::Report;
pub use self::symmetry::{Class, Classifier, Graph, Restrictor, Symmetry, SymmetryReport, find_generators};
use self::symmetry::{PendingCheck, TieBreak};
use crate::context::{Context, PresolveTuning};
use crate::model::{Constraint, Model, Set};

/// What is asked of a model. That decides which solutions may be dropped.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub symmetry: Symmetry,
    /// Whether search may depart from the model's plan.
    pub is_free: bool,
    /// Whether more than one solution is wanted, other than ever better ones.
    pub enumerates: bool,
}

#[cfg(test)]
impl Request {
    pub const EVERY_SOLUTION: Self = Self { symmetry: Symmetry::Off, is_free: false, enumerates: true };
}

/// A model with the same solutions as another, less any that symmetry breaking dropped, once its
/// eliminated variables are restored.
///
/// Variables keep their numbers. An eliminated one stays declared, with a single dummy value, and
/// an added one is a function of the others.
#[derive(Clone)]
pub struct Presolved<'a> {
    context: Context,
    pub model: Cow<'a, Model>,
    pub eliminated: Eliminated,
    /// What the general passes did.
    pub report: Report,
    /// `None` if no symmetry was sought.
    pub symmetry: Option<SymmetryReport>,
    /// Only under [`Symmetry::Unique`], and if there is any symmetry.
    pub classifier: Option<Arc<Classifier>>,
    /// `None` if no symmetry was broken.
    tie_break: Option<TieBreak>,
}

pub fn presolve<'a>(model: &'a Model, request: Request, context: &Context) -> Presolved<'a> {
    Recognised::of(model, context).finish(request)
}

/// A model after the passes that do not depend on what is asked of it.
#[derive(Clone)]
pub struct Recognised<'a>(Presolved<'a>);

impl<'a> Recognised<'a> {
    pub fn of(model: &'a Model, context: &Context) -> Self {
        let mut presolved = Presolved::untouched(model, context);
        if !model.sets.is_empty() {
            recognise(&mut presolved);
        }
        Self(presolved)
    }

    pub fn is_about_set_systems(&self) -> bool {
        self.0.is_about_set_systems()
    }

    pub fn finish(self, request: Request) -> Presolved<'a> {
        let Self(mut presolved) = self;
        // Counting builds on the order of the sets, and what it adds would hide their symmetry.
        let check = symmetry::break_symmetry(&mut presolved, request);
        finish(presolved, check, request)
    }

    /// Spares the later passes, and returns only the report, if there is no symmetry to break.
    pub fn finish_if_symmetric(self, request: Request) -> Result<Presolved<'a>, Option<SymmetryReport>> {
        let Self(mut presolved) = self;
        let check = symmetry::break_symmetry(&mut presolved, request);
        if presolved.is_symmetry_broken() { Ok(finish(presolved, check, request)) } else { Err(presolved.symmetry) }
    }
}

impl<'a> Presolved<'a> {
    pub fn untouched(model: &'a Model, context: &Context) -> Self {
        let (eliminated, model) = (Eliminated::none_of(model), Cow::Borrowed(model));
        Self {
            context: context.clone(),
            model,
            eliminated,
            report: Report::default(),
            symmetry: None,
            classifier: None,
            tie_break: None,
        }
    }

    fn tuning(&self) -> &PresolveTuning {
        &self.context.tuning.presolve
    }

    pub fn is_symmetry_broken(&self) -> bool {
        self.symmetry.is_some_and(|report| report.generators > 0)
    }

    /// Whether the sets that are shown or searched crowd their elements and may overlap by only so much, as in a
    /// design or a code. The reasoning on those builds on broken symmetry.
    pub fn is_about_set_systems(&self) -> bool {
        let listed: FxHashSet<&Set> = systems::listed_sets(&self.model).collect();
        let facts = LazyCell::new(|| Facts::gather(&self.model));
        self.model.constraints.iter().any(|constraint| {
            let Constraint::SetSystem { sets, most: 1.., .. } = constraint else { return false };
            sets.iter().any(|set| listed.contains(set)) && {
                let members = facts.of_all(sets);
                let room = self.tuning().max_loose_degree.saturating_mul(length(&reach(&members)));
                common_size(&members).is_none_or(|size| size.saturating_mul(sets.len() as i64) > room)
            }
        })
    }
}

fn finish(mut presolved: Presolved<'_>, check: PendingCheck, request: Request) -> Presolved<'_> {
    if !presolved.model.sets.is_empty() {
        counting::add_what_follows(&mut presolved);
        check.post(&mut presolved, request);
        strategies::suggest(&mut presolved, request);
    }
    row_sums::attach(&mut presolved, request);
    tasks::find_tasks(&mut presolved);
    tasks::gather_resources(&mut presolved);
    transitivity::add_what_follows(&mut presolved);
    loads::gather_loads(&mut presolved);
    tours::restate_sequences(&mut presolved);
    // The passes before this one read the model as it was written. Those after it gain from its normal forms.
    simplify::simplify(&mut presolved, request);
    cliques::gather_cliques(&mut presolved);
    order_cycles::add_what_follows(&mut presolved);
    presolved
}

/// Rebuilds the set systems that the modeller meant.
fn recognise(presolved: &mut Presolved) {
    constants::substitute_fixed_sets(presolved);
    spellings::rewrite_membership_sums(presolved);
    fuse::fuse_counted_sets(presolved);
    systems::gather_systems(presolved);
}

/// Drops the constraints that `is_kept` marks false, and keeps those beyond its end.
fn retain_constraints(model: &mut Model, is_kept: &[bool]) {
    let mut is_kept = is_kept.iter().copied();
    model.constraints.retain(|_| is_kept.next().unwrap_or(true));
}
