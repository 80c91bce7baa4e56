//! Decides whether a [`Census`](crate::designs::Census) can stand in for tree search in an enumeration.
//!
//! It can if the model's sets are the lines of a design, all other variables follow from them, and one solution is
//! wanted of each class under the design's own group: the one that renames points, blocks and rounds.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::incidence::{self, Recognition};
use super::symmetry::{self, Lines};
use super::{Classifier, Partial, Recognised, Request, Symmetry, SymmetryReport};
use crate::designs::{Arrangement, Axis, Family, Matrix};
use crate::model::{
    Assignment, Branching, Constraint, Definitions, Fact, IndexedModel, Lexleader, Literal, Model, Set, SetId, Terms,
    ValueChoice, Variable, VariableChoice,
};
use crate::sets::RangeSet;

pub struct CensusPlan<'a> {
    model: &'a Model,
    definitions: Definitions,
    pub family: Family,
    lines: Lines,
    /// How the lines go to the sets. If it is `None`, a class must be shown by its least matrix.
    pub arrangement: Option<Arrangement>,
    /// Whether search would show the least member of each class, in ascending order.
    pub is_ordered: bool,
    /// Those would only filter the census, where tree search could prune by them.
    pub has_side_constraints: bool,
    pub symmetry: Option<SymmetryReport>,
    pub classifier: Option<Arc<Classifier>>,
}

impl<'a> CensusPlan<'a> {
    /// `recognised` comes from `model`.
    pub fn new(model: &'a Model, recognised: &Recognised, request: Request) -> Option<Self> {
        let (context, is_unique) = (&recognised.0.context, request.symmetry == Symmetry::Unique);
        (request.enumerates && !model.sets.is_empty() && context.tuning.census.max_entries > 0).then_some(())?;
        let stated = model.constraints.iter().enumerate().find_map(|(number, own)| Some((number, as_leader(own)?)));
        let mut rest = Cow::Borrowed(model);
        match stated {
            Some((number, _)) => _ = rest.to_mut().constraints.remove(number),
            None => is_unique.then_some(())?,
        }
        let recognition = incidence::recognise_quietly(&rest, context)?;
        let ((family, mut lines), has_side_constraints) =
            (read_design(&recognition)?, recognition.has_side_constraints);
        // Where subsets may recur and there are no rounds, listing the rows under a lexleader constraint is faster.
        (family.times.high == 1 || !family.rounds.is_empty()).then_some(())?;
        lines_are_shown(model, &lines).then_some(())?;

        let (mut symmetry, mut classifier) = (None, None);
        let arrangement = if let Some((_, (sets, elements))) = stated {
            (family.rounds.is_empty() && lines.follow(sets, elements)).then_some(())?;
            if is_unique {
                symmetry = Some(SymmetryReport { generators: 0, is_complete: true, opposes_search: false });
                classifier = Classifier::of_stated_leader(model);
            }
            None
        } else {
            let group = symmetry::design_group(&recognised.0, request, &family, &mut lines)?;
            (symmetry, classifier) = (Some(group.report), Some(group.classifier));
            group.arrangement
        };
        let is_ordered = !request.is_free;
        let finds_least = |own: &Arrangement| lines.axis == Axis::Blocks && own.slots.iter().all(|slot| !slot.descends);
        (!is_ordered || arrangement.as_ref().is_none_or(finds_least) && searches_in_order(model, &lines.sets))
            .then_some(())?;

        let (definitions, classifier) = (IndexedModel::of(model).definitions().clone(), classifier.map(Arc::new));
        let plan = Self {
            model,
            definitions,
            family,
            lines,
            arrangement,
            is_ordered,
            has_side_constraints,
            symmetry,
            classifier,
        };
        plan.partial(&vec![Vec::new(); plan.lines.sets.len()]).is_complete(model).then_some(plan)
    }

    /// By line of the sets' axis, and by line of the other.
    pub fn rows(&self, matrix: Matrix) -> Vec<Vec<bool>> {
        let blocks_of = |point: usize| matrix.iter().map(|block| block[point]).collect();
        if self.lines.axis == Axis::Blocks { matrix } else { (0..self.family.points).map(blocks_of).collect() }
    }

    /// The values of all variables. The model may still reject them.
    pub fn values(&self, rows: &[Vec<bool>]) -> Assignment {
        self.partial(rows).values
    }

    fn partial(&self, rows: &[Vec<bool>]) -> Partial {
        let mut partial = Partial::empty(self.model);
        for (&set, row) in self.lines.sets.iter().zip(rows) {
            let members = self.lines.elements.iter().zip(row).filter(|entry| *entry.1);
            partial.values.sets[set.index()] = members.map(|entry| *entry.0).collect();
            partial.is_known[Variable::Set(set)] = true;
        }
        partial.follow(self.model, &self.definitions);
        partial
    }
}

fn as_leader(constraint: &Constraint) -> Option<(&[Set], &RangeSet)> {
    let Constraint::Lexleader(leader) = constraint.unannotated() else { return None };
    let Lexleader::Sets { sets, elements, is_exact: true, .. } = &**leader else { return None };
    Some((sets, elements))
}

fn read_design(recognition: &Recognition) -> Option<(Family, Lines)> {
    let design = &recognition.design;
    recognition.is_possible.then_some(())?;
    let cell = |place| match recognition.entry(place)?[..] {
        [Literal { fact: Fact::Contains(set, element), is_positive: true }] => Some((set, element)),
        _ => None,
    };
    let lines_along = |axis: Axis| {
        let (at, across) = (|line, across| cell(axis.place(line, across)), 0..design.count(axis.other()));
        let sets: Vec<SetId> = (0..design.count(axis)).map(|line| Some(at(line, 0)?.0)).collect::<Option<_>>()?;
        let elements: Vec<i64> = across.map(|across| Some(at(0, across)?.1)).collect::<Option<_>>()?;
        let is_line =
            |(line, &set)| elements.iter().enumerate().all(|(across, &own)| at(line, across) == Some((set, own)));
        sets.iter().enumerate().all(is_line).then_some(Lines { axis, sets, elements })
    };
    let lines = Axis::BOTH.into_iter().find_map(lines_along)?;
    match Family::of(design) {
        Some(family) => Some((family, lines)),
        None => Some((Family::of(&design.dual()?)?, Lines { axis: lines.axis.other(), ..lines })),
    }
}

/// Whether the sets have no other elements, and different values of them count as different solutions.
fn lines_are_shown(model: &Model, lines: &Lines) -> bool {
    let mut shown = FxHashSet::default();
    model.outputs.iter().for_each(|output| output.terms.for_each_variable(|variable| _ = shown.insert(variable)));
    let is_whole = |set: SetId| model.sets[set.index()].universe.len() == lines.elements.len() as u128;
    lines.sets.iter().all(|&set| is_whole(set) && shown.contains(&Variable::Set(set)))
}

fn searches_in_order(model: &Model, sets: &[SetId]) -> bool {
    let Some(Branching { terms: Terms::Sets(searched), variable, value, delegates }) = model.plan.branchings.first()
    else {
        return false;
    };
    (*variable, *value, delegates.len()) == (VariableChoice::InputOrder, ValueChoice::Min, 0)
        && model.plan.warm_start.is_empty()
        && searched.iter().cloned().eq(sets.iter().map(|&set| Set::Var(set)))
}
