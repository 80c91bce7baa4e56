//! Finds the symmetries of a model and breaks them. `docs/how-it-works/symmetry.md` says why that is sound.

mod automorphisms;
mod breaking;
mod classes;
mod complete;
mod description;
mod design_group;
mod detection;
mod drawing;
mod generators;
mod graph;
mod int_shapes;
mod leader_classes;
mod orders;
mod partition;
mod points;
mod ranking;
mod restriction;
mod shapes;
mod tie_break;

use std::fmt;
use std::sync::Arc;

use self::breaking::{Breaking, Matrix};
pub use self::classes::{Class, Classifier};
pub use self::design_group::{Lines, design_group};
pub use self::generators::find_generators;
pub use self::graph::Graph;
use self::orders::Implications;
pub use self::restriction::Restrictor;
pub use self::tie_break::TieBreak;
use super::strategies::duals_of;
use super::{Presolved, Request, systems};
use crate::model::{Constraint, Lexleader};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Symmetry {
    /// Broken where one solution or an optimum is wanted.
    #[default]
    Auto,
    Off,
    /// Broken as fully as can be, in an enumeration too.
    Unique,
}

impl Symmetry {
    pub const NAMES: [(&str, Self); 3] = [("auto", Self::Auto), ("off", Self::Off), ("unique", Self::Unique)];
}

#[derive(Clone, Copy, Debug, Default)]
pub struct SymmetryReport {
    pub generators: usize,
    /// Whether no two solutions are left that the generators' group maps to each other.
    pub is_complete: bool,
    /// Whether the model's orders make the breaking prefer other values than search does.
    pub opposes_search: bool,
}

impl fmt::Display for SymmetryReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = match self {
            Self { generators: 0, .. } => return write!(f, "symmetry: none was detected, so every solution is kept"),
            Self { is_complete: true, .. } => "complete: exactly one solution of each class under them is kept",
            Self { is_complete: false, .. } => "incomplete: a class may keep several solutions",
        };
        write!(f, "symmetry: the breaking of {} generators is {verdict}", self.generators)
    }
}

/// A check of a whole matrix, which waits until it is known whether search will go by the dual sets.
#[derive(Default)]
pub struct PendingCheck(Option<Matrix>);

pub fn break_symmetry(presolved: &mut Presolved, request: Request) -> PendingCheck {
    let model = &*presolved.model;
    let is_wanted = match request.symmetry {
        // Breaking could rule out the solution that a warm start leads to.
        Symmetry::Auto => !request.enumerates && model.plan.warm_start.is_empty(),
        Symmetry::Off => false,
        Symmetry::Unique => true,
    };
    if !is_wanted {
        return PendingCheck::default();
    }
    let implications = Implications::of(model);
    let Some(symmetries) = detection::detect(model, &implications, request, &presolved.context) else {
        if request.symmetry == Symmetry::Unique {
            presolved.classifier = Classifier::of_stated_leader(model).map(Arc::new);
        }
        presolved.symmetry = Some(SymmetryReport { generators: 0, is_complete: true, opposes_search: false });
        return PendingCheck::default();
    };
    log::info!(
        "symmetry: found {} generators, which account for {} of the model's orders",
        symmetries.generators.len(),
        symmetries.orders.len()
    );
    let mut breaking = Breaking::plan(model, &implications, &symmetries, &presolved.context);
    let mut is_complete = false;
    if !breaking.is_empty() {
        breaking.post(presolved.model.to_mut(), &symmetries);
    }
    if breaking.orders_sets() {
        systems::gather_systems(presolved);
    }
    if request.symmetry == Symmetry::Unique {
        let model = presolved.model.to_mut();
        let check = match breaking.matrix.take() {
            Some(Matrix { sets, elements, .. }) if sets.len() == symmetries.variables.len() => {
                Some(Lexleader::Sets { sets, elements, is_exact: true, sums: None })
            }
            _ => complete::least_of_group(model, &symmetries, &presolved.context),
        };
        let check = check.map(Arc::new);
        is_complete = check.is_some();
        let mut classifier = Classifier::new(model, &symmetries, is_complete, &presolved.context);
        check.iter().for_each(|check| classifier.prefer(check));
        presolved.classifier = Some(Arc::new(classifier));
        model.constraints.extend(check.map(Constraint::Lexleader));
    }
    let (generators, opposes_search) = (symmetries.generators.len(), symmetries.ranking.is_turned);
    presolved.symmetry = Some(SymmetryReport { generators, is_complete, opposes_search });
    presolved.tie_break = Some(TieBreak::of(symmetries));
    PendingCheck(breaking.matrix)
}

impl PendingCheck {
    /// The least matrix by columns has ordered rows and columns as the least by rows does, so either
    /// may be kept. The one that search reaches first is.
    pub fn post(self, presolved: &mut Presolved, request: Request) {
        let Some(Matrix { mut sets, mut elements, may_transpose }) = self.0 else { return };
        let model = presolved.model.to_mut();
        if let Some((duals, indices)) = duals_of(model, &sets).filter(|_| request.is_free && may_transpose) {
            (sets, elements) = (duals, Arc::new(indices));
            presolved.tie_break.iter_mut().for_each(|tie_break| tie_break.is_shared = false);
        }
        log::info!("symmetry: {} sets and their elements are fully interchangeable", sets.len());
        let check = Lexleader::Sets { sets, elements, is_exact: false, sums: None };
        model.constraints.push(Constraint::Lexleader(Arc::new(check)));
    }
}
