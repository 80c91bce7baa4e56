//! Recognises designs, codes, packings and coverings, however they are spelt. `docs/how-it-works/designs.md` is the
//! user's view.
//!
//! [`recognise`] reads a model into a normal form (`form`), finds a matrix among its atoms (`grid`), and reads a
//! [`Design`] off that (`matching`, `goals`). The design follows from the model. [`Recognition::lift`]
//! rewrites the model around set variables for it, and [`Recognition::spell`] turns a matrix that was found for the
//! design alone into values of the model's own variables.

mod candidates;
mod cells;
mod form;
mod goals;
mod grid;
mod lifting;
mod literal_model;
mod matching;
mod sorting;

use log::info;
use rustc_hash::FxHashMap;

use self::cells::Cells;
use self::form::{Atom, Form, Source};
use self::grid::Grid;
pub use self::lifting::Lifted;
pub use self::literal_model::{LiteralFlags, literal_model};
use self::matching::Matching;
use self::sorting::Sorter;
use super::Partial;
use crate::context::Context;
use crate::designs::{Axis, Design, Goal, Matrix, Place, Side, Span};
use crate::model::{
    Constraint, Definitions, IndexedModel, IntGlobal, Literal, Model, SetGlobal, SetOperator, Variable,
};
use crate::sets::Sorting;

pub struct Recognition {
    /// Tightened, if it is possible.
    pub design: Design,
    /// As the model states it, before any counting.
    pub stated: Design,
    /// False if counting refutes the design, and so the model.
    pub is_possible: bool,
    /// The other constraints that speak only of the matrix.
    pub sides: Vec<Side>,
    /// Whether the model seems to ask for more than the design, its objective and an order on its lines.
    pub has_side_constraints: bool,
    spelling: Spelling,
    definitions: Definitions,
    /// What the design does not imply.
    kept_constraints: Vec<usize>,
    kept_variables: Vec<Variable>,
    /// Whether the design implies most of the limits on its subsets.
    is_rule_replaced: bool,
}

enum Spelling {
    /// Each entry of the matrix is an atom.
    Cells(Cells),
    /// Each possible block is.
    Candidates(FxHashMap<candidates::Label, Atom>),
}

pub fn recognise(model: &Model, context: &Context) -> Option<Recognition> {
    let recognition = recognise_quietly(model, context)?;
    info!("structure: {}", recognition.design);
    if !recognition.is_possible {
        info!("structure: counting shows that there is no such family of sets");
    }
    Some(recognition)
}

/// Does not tell the user what it has found.
pub(super) fn recognise_quietly(model: &Model, context: &Context) -> Option<Recognition> {
    if context.tuning.incidence.families == 0 || !may_limit_overlaps(model) {
        return None;
    }
    let indexed = IndexedModel::of(model);
    let (plain, has_mixed_terms) = read(&indexed, false, context)?;
    // A matrix of the complements has the same rule in another form, and sparse sets are the better view.
    let is_dense = |own: &Recognition| {
        let entries = Span::sum(own.design.blocks.sizes.iter().copied()).low as usize;
        2 * entries > own.design.count(Axis::Blocks) * own.design.count(Axis::Points)
    };
    let may_be_complemented = plain.as_ref().map_or(has_mixed_terms, is_dense);
    let complemented = may_be_complemented.then(|| read(&indexed, true, context)?.0).flatten();
    complemented
        .filter(|own| plain.as_ref().is_none_or(|plain| own.has_side_constraints <= plain.has_side_constraints))
        .or(plain)
}

/// A design limits three overlaps at least. Sizes and assignments state none, yet a few of them can take long to read.
fn may_limit_overlaps(model: &Model) -> bool {
    const FEWEST: usize = 3;
    let overlaps = |constraint: &Constraint| match constraint.unannotated() {
        Constraint::Cardinality { .. } | Constraint::SetSystem { most: 0, .. } => 0,
        Constraint::SetSystem { .. } => FEWEST,
        Constraint::IntGlobal(global)
            if matches!(
                **global,
                IntGlobal::AllDifferent { .. } | IntGlobal::Inverse { .. } | IntGlobal::Cardinality { .. }
            ) =>
        {
            0
        }
        Constraint::SetGlobal(global)
            if matches!(
                **global,
                SetGlobal::Partition { .. } | SetGlobal::IntChannel { .. } | SetGlobal::Inverse { .. }
            ) =>
        {
            0
        }
        _ => 1,
    };
    model.constraints.iter().map(overlaps).sum::<usize>() >= FEWEST
}

/// Whether the model limits the overlaps of its own sets and has no objective. `systems` serves those at less cost.
pub fn is_set_system(model: &Model) -> bool {
    let is_overlap = |constraint: &Constraint| match constraint {
        Constraint::SetSystem { most, .. } => *most > 0,
        Constraint::SetOperation { operator, left, right, .. } => {
            *operator == SetOperator::Intersection && left.variable().is_some() && right.variable().is_some()
        }
        Constraint::Overlap { .. } => true,
        _ => false,
    };
    !model.sets.is_empty() && model.objective.is_none() && model.constraints.iter().any(is_overlap)
}

/// Also says whether some tally has conjunctions among terms of other weights, as negated atoms cause.
fn read(indexed: &IndexedModel, is_complemented: bool, context: &Context) -> Option<(Option<Recognition>, bool)> {
    let (mut form, tuning) = (Form::read(indexed, is_complemented, context)?, context.tuning.incidence);
    let is_mixed = |terms: &&std::rc::Rc<[form::Term]>| {
        terms.len() > 3 && form::degree(terms) > 1 && terms.iter().any(|term| term.1 < 0)
    };
    let has_mixed_terms = form.tallies.by_terms.keys().filter(is_mixed).count() > 2;
    let families = grid::families(&form);
    let recognition = families.iter().take(tuning.families).find_map(|family| {
        let grid = Grid::infer(&form, family, tuning.entries).filter(|_| !context.stop.is_stopped())?;
        from_grid(Matching::new(&mut form, grid, indexed.model())?, indexed)
    });
    Some((recognition.or_else(|| candidates::recognise(&form, indexed, tuning.entries)), has_mixed_terms))
}

fn from_grid(mut matching: Matching, indexed: &IndexedModel) -> Option<Recognition> {
    let mut design = matching.design();
    let is_limited = |count: &&matching::Count| count.span != Span::new(0, count.open).shifted(count.constant);
    let most = matching.subsets.iter().map(|count| count.open + count.constant).max()?;
    let is_soft = matches!(design.goal, Some(Goal::Total { .. } | Goal::Peak { .. }));
    let open = matching.subsets.iter().filter(|count| count.open > 0);
    let (limited, all) = (open.clone().filter(is_limited).count(), open.count());
    if design.times == Span::new(0, most) && !is_soft {
        if 2 * limited > all {
            info!(
                "structure: nearly {design}, but only {limited} of the {all} subsets of {} have a limit",
                design.strength
            );
        }
        return None;
    }
    // A subset that no block may hold is only a limit on the sizes.
    (design.times.high > 0).then_some(())?;
    let stated = design.clone();
    let is_possible = design.tighten_if_possible();
    let is_implied = matching.implied_tallies(&design);
    let (form, constraints) = (&matching.form, &indexed.model().constraints);
    let mut kept_constraints: Vec<usize> =
        (0..constraints.len()).filter(|&number| !form.is_understood[number]).collect();
    let (mut kept_variables, mut sides) = (Vec::new(), Vec::new());
    for (number, tally) in form.tallies.by_terms.values().enumerate().filter(|own| !is_implied[own.0]) {
        sides.extend(matching.side(number));
        for source in &tally.sources {
            match *source {
                Source::Constraint(number) => kept_constraints.push(number),
                Source::Integer(id) => kept_variables.push(Variable::Int(id)),
                Source::Derived => {}
            }
        }
    }
    kept_constraints.order();
    kept_constraints.dedup();
    let stricter =
        matching.subsets.iter().filter(|count| count.tally.is_some_and(|number| !is_implied[number])).count();
    let is_side_constraint = |&number: &usize| {
        !sorting::is_order(&constraints[number]) && form::given_members(&constraints[number]).is_none()
    };
    let others: Vec<usize> = kept_constraints.iter().copied().filter(is_side_constraint).collect();
    // The normal form takes its tuples for granted, so it cannot show that the design implies them.
    kept_constraints.extend(form.tuples().iter().filter_map(|tuple| tuple.all_different));
    let has_side_constraints =
        !others.is_empty() && !matches!(design.goal, Some(Goal::Lines { .. } | Goal::Peak { .. }));
    if has_side_constraints && is_possible {
        info!("structure: {} other constraints stay as they are, from constraint {} on", others.len(), others[0] + 1);
    }
    if form.cost.is_some() && design.goal.is_none() {
        info!("structure: the objective counts neither sets nor meetings alike, so it is not bounded by counting");
    }
    Some(Recognition {
        has_side_constraints,
        is_rule_replaced: !is_soft && 2 * stricter < all,
        spelling: Spelling::Cells(Cells::of(&matching.grid, form)),
        definitions: indexed.definitions().clone(),
        design,
        stated,
        is_possible,
        sides,
        kept_constraints,
        kept_variables,
    })
}

impl Recognition {
    /// The literals of which one holds exactly if an open entry is true. `None` if the model has no such entry.
    pub fn entry(&self, place: Place) -> Option<Vec<Literal>> {
        if let Spelling::Cells(cells) = &self.spelling { cells.entry(place) } else { None }
    }

    /// The values that the model's variables take for `matrix`, as far as they follow from it. Lines that a rung has
    /// left out are empty, and come first if `is_reversed`.
    pub fn spell(&self, model: &Model, matrix: &Matrix, is_reversed: bool, context: &Context) -> Partial {
        let mut partial = Partial::empty(model);
        match &self.spelling {
            Spelling::Cells(cells) => {
                let mut matrix = matrix.clone();
                matrix.resize(self.design.count(Axis::Blocks), Vec::new());
                matrix.iter_mut().for_each(|block| block.resize(self.design.count(Axis::Points), false));
                if is_reversed {
                    matrix.reverse();
                    matrix.iter_mut().for_each(|block| block.reverse());
                }
                cells.write(&matrix, model, &mut partial);
                let sorter =
                    Sorter { model, definitions: &self.definitions, design: &self.design, cells, matrix, partial };
                // Orders that contradict each other would keep it swapping for ever.
                let lines = self.design.count(Axis::Blocks) + self.design.count(Axis::Points);
                partial = sorter.sort(context.tuning.incidence.swaps_per_line_pair * lines * lines, &context.stop);
            }
            Spelling::Candidates(flags) => {
                flags.values().for_each(|&atom| cells::write_atom(atom, false, model, &mut partial));
                let label =
                    |block: &Vec<bool>| block.iter().rev().fold(0, |label, &holds| 2 * label + u64::from(holds));
                let chosen = matrix.iter().filter_map(|block| flags.get(&label(block)));
                chosen.for_each(|&atom| cells::write_atom(atom, true, model, &mut partial));
            }
        }
        partial.follow(model, &self.definitions);
        partial
    }
}
