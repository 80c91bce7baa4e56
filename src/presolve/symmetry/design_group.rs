//! Tests whether the symmetries of a model are exactly the renamings of its design's points, blocks and rounds.

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::breaking::Breaking;
use super::detection::{Symmetries, detect};
use super::graph::Permutation;
use super::leader_classes::factorial;
use super::orders::Implications;
use super::points::Point;
use super::{Classifier, SymmetryReport};
use crate::designs::{Arrangement, Axis, Family, Slot};
use crate::model::{Lexleader, Set, SetId, Variable};
use crate::presolve::{Presolved, Request};
use crate::sets::{RangeSet, Sorting};

/// A set for each line of one axis of a design, and an element for each line of the other.
pub struct Lines {
    pub axis: Axis,
    pub sets: Vec<SetId>,
    pub elements: Vec<i64>,
}

impl Lines {
    /// Takes the order of these `sets` and `elements`, if they are its own. The design must have no rounds.
    pub fn follow(&mut self, sets: &[Set], elements: &RangeSet) -> bool {
        let is_own = sets.len() == self.sets.len()
            && self.sets.iter().all(|&set| sets.contains(&Set::Var(set)))
            && *elements == self.elements.iter().copied().collect();
        if is_own {
            self.sets = sets.iter().filter_map(|set| if let Set::Var(id) = *set { Some(id) } else { None }).collect();
            self.elements = elements.iter().collect();
        }
        is_own
    }
}

pub struct DesignGroup {
    pub report: SymmetryReport,
    pub classifier: Classifier,
    /// How a member of a class is made to keep the model's orders. `None` if its least matrix does.
    pub arrangement: Option<Arrangement>,
}

/// The sets must decide all other variables.
pub fn design_group(
    presolved: &Presolved,
    request: Request,
    family: &Family,
    lines: &mut Lines,
) -> Option<DesignGroup> {
    let (model, context) = (&*presolved.model, &presolved.context);
    let implications = Implications::of(model);
    let symmetries = detect(model, &implications, request, context)?;
    let mut classifier = Classifier::new(model, &symmetries, true, context);
    // A subgroup that has the order of the whole is the whole.
    (classifier.exact_order()? == &renaming_count(family) && are_renamings(&symmetries, family, lines)?)
        .then_some(())?;

    let matrix = Breaking::plan(model, &implications, &symmetries, context).matrix;
    let ascends = |count: usize| (0..count).all(|rank| !symmetries.ranking.descends(rank));
    let matrix = matrix
        .filter(|own| family.rounds.is_empty() && ascends(own.sets.len()) && lines.follow(&own.sets, &own.elements));
    let arrangement = if let Some(own) = matrix {
        classifier
            .prefer(&Lexleader::Sets { sets: own.sets, elements: own.elements, is_exact: true, sums: None }.into());
        None
    } else {
        Some(arrange(&symmetries, family, lines)?)
    };
    let report = SymmetryReport { generators: symmetries.generators.len(), is_complete: true, opposes_search: false };
    Some(DesignGroup { report, classifier, arrangement })
}

/// Sorts the sets of `lines` by rank, and its elements by value. `None` if the model orders other variables.
fn arrange(symmetries: &Symmetries, family: &Family, lines: &mut Lines) -> Option<Arrangement> {
    let ranks: Vec<usize> =
        lines.sets.iter().map(|&set| symmetries.ranking.rank(Variable::Set(set))).collect::<Option<_>>()?;
    symmetries.orders.iter().all(|order| ranks.contains(&order.first)).then_some(())?;
    let round_of = |line| family.rounds.iter().position(|round| lines.axis == Axis::Blocks && round.contains(&line));
    let rounds: Vec<usize> = (0..ranks.len()).map(|line| round_of(line).unwrap_or(0)).collect();

    let mut by_rank = Vec::from_iter(0..ranks.len());
    by_rank.order_by_key(|&line| ranks[line]);
    let slots = by_rank
        .iter()
        .map(|&line| Slot { round: rounds[line], descends: symmetries.ranking.descends(ranks[line]) })
        .collect();
    let element_ranks =
        lines.elements.iter().map(|own| lines.elements.iter().filter(|other| *other < own).count()).collect();
    lines.sets = by_rank.iter().map(|&line| lines.sets[line]).collect();
    lines.elements.order();
    Some(Arrangement { slots, rounds, ranks: element_ranks })
}

fn renaming_count(family: &Family) -> BigUint {
    let of_blocks = match &family.rounds[..] {
        [] => factorial(family.block_count),
        rounds => factorial(rounds.len()) * factorial(rounds[0].len()).pow(rounds.len() as u32),
    };
    factorial(family.points) * of_blocks
}

/// Whether each generator maps sets to sets, the elements of them all alike, and rounds to rounds.
fn are_renamings(symmetries: &Symmetries, family: &Family, lines: &Lines) -> Option<bool> {
    let rank = |&set: &SetId| symmetries.variables.iter().position(|&own| own == Variable::Set(set));
    let ranks: Vec<usize> = lines.sets.iter().map(rank).collect::<Option<_>>()?;
    let sorts: FxHashSet<_> = ranks.iter().map(|&rank| symmetries.drawing.sorts[rank]).collect();
    let round_of: FxHashMap<usize, usize> = family
        .rounds
        .iter()
        .enumerate()
        .flat_map(|(round, blocks)| blocks.iter().map(move |&own| (own, round)))
        .collect();
    let block_image = |permutation: &Permutation, block: usize| {
        let (set, element) = lines.axis.place(block, 0);
        let image = symmetries.image(permutation, Point { rank: ranks[set], value: Some(lines.elements[element]) });
        let set = ranks.iter().position(|&rank| rank == image.rank)?;
        Some(lines.axis.place(set, lines.elements.iter().position(|&own| Some(own) == image.value)?).0)
    };
    let is_renaming = |permutation: &Permutation| {
        let round = |&block: &usize| round_of.get(&block_image(permutation, block)?);
        ranks.iter().all(|&rank| ranks.contains(&(permutation.image(rank as u32) as usize)))
            && family
                .rounds
                .iter()
                .all(|blocks| blocks.iter().all(|own| round(own).is_some() && round(own) == round(&blocks[0])))
    };
    Some(sorts.len() == 1 && symmetries.generators.iter().all(|generator| is_renaming(&generator.permutation)))
}
