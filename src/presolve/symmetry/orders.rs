//! The orders between variables with which a modeller may have broken symmetry.
//!
//! They hide the symmetry that is left, so detection leaves them out. That is sound only for those
//! which the least solution of each class then satisfies anyway.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ranking::Ranking;
use crate::model::{Comparison, Constraint, Control, Int, Model, Predicate, Set, SetRelation, Variable};
use crate::presolve::facts::{Facts, common_size};
use crate::sets::{RangeSet, Sorting};

/// Between the variables of two ranks.
#[derive(Clone, Copy)]
pub struct Order {
    pub constraint: usize,
    pub first: usize,
    pub second: usize,
    pub descends: bool,
    pub is_strict: bool,
}

/// What the set systems and the sizes of a model imply.
pub struct Implications<'a> {
    model: &'a Model,
    pub facts: Facts,
    /// By set: the constraints that are systems with it.
    systems: FxHashMap<&'a Set, Vec<usize>>,
}

pub fn as_set(variable: Variable) -> Option<Set> {
    if let Variable::Set(id) = variable { Some(Set::Var(id)) } else { None }
}

fn set_order(constraint: &Constraint) -> Option<([&Set; 2], bool)> {
    use SetRelation::{Le, LengthLexLe, LengthLexLt, Lt};
    let Constraint::Test(Predicate::SetCompare(left, relation, right), Control::Holds) = constraint else {
        return None;
    };
    matches!(relation, Le | Lt | LengthLexLe | LengthLexLt)
        .then(|| ([left, right], matches!(relation, Lt | LengthLexLt)))
}

fn int_order(constraint: &Constraint) -> Option<([Int; 2], bool)> {
    let Constraint::Test(predicate, Control::Holds) = constraint else { return None };
    match predicate {
        Predicate::Compare(left, comparison @ (Comparison::Le | Comparison::Lt), right) => {
            Some(([*left, *right], *comparison == Comparison::Lt))
        }
        Predicate::Linear { weights, terms, comparison: Comparison::Le, total: Int::Const(total @ -1..=0) } => {
            match (&weights[..], &terms[..]) {
                ([1, -1], &[lesser, greater]) | ([-1, 1], &[greater, lesser]) => Some(([lesser, greater], *total < 0)),
                _ => None,
            }
        }
        _ => None,
    }
}

impl<'a> Implications<'a> {
    pub fn of(model: &'a Model) -> Self {
        let mut systems = FxHashMap::<_, Vec<usize>>::default();
        for (index, constraint) in model.constraints.iter().enumerate() {
            if let Constraint::SetSystem { sets, .. } = constraint {
                sets.iter().for_each(|set| systems.entry(set).or_default().push(index));
            }
        }
        Self { model, facts: Facts::gather(model), systems }
    }

    pub fn common_size(&self, sets: [&Set; 2]) -> Option<i64> {
        common_size(&sets.map(|set| self.facts.of(set)))
    }

    /// The sizes and limits of the systems that hold all of `sets`.
    fn systems_with<'s>(&self, sets: impl Iterator<Item = &'s Set> + Clone) -> impl Iterator<Item = (usize, i64, i64)> {
        let own = |set: &Set| self.systems.get(set).map_or(&[][..], Vec::as_slice);
        let candidates = sets.clone().next().map(own).unwrap_or_default().iter();
        candidates.filter(move |index| sets.clone().all(|set| own(set).binary_search(index).is_ok())).filter_map(
            |&index| match &self.model.constraints[index] {
                Constraint::SetSystem { sets, least, most, .. } => Some((sets.len(), *least, *most)),
                _ => None,
            },
        )
    }

    /// Whether a system keeps two sets of one size from being equal.
    pub fn differ(&self, pair: [&Set; 2]) -> bool {
        let is_apart = |size| self.systems_with(pair.into_iter()).any(|(_, _, most)| most < size);
        pair[0] != pair[1] && self.common_size(pair).is_some_and(is_apart)
    }

    /// Whether `constraint` follows from the sizes and from systems that are not redundant: it is part
    /// of a larger system, or says that a set is above the least one that it could be.
    pub fn is_redundant(&self, constraint: &Constraint) -> bool {
        if let Constraint::SetSystem { sets, least, most, .. } = constraint {
            let covers = |larger: (usize, i64, i64)| larger.0 > sets.len() && larger.1 >= *least && larger.2 <= *most;
            return sets.iter().collect::<FxHashSet<_>>().len() == sets.len()
                && self.systems_with(sets.iter()).any(covers);
        }
        let Some((pair @ [Set::Const(least), set @ Set::Var(_)], is_strict)) = set_order(constraint) else {
            return false;
        };
        let possible = self.facts.of(set).possible;
        self.common_size(pair).is_some()
            && least.max().is_none_or(|last| **least == possible.intersection(&RangeSet::interval(i64::MIN, last)))
            && (!is_strict || self.differ(pair))
    }

    /// The orders between ranked variables, by the rank of their first.
    pub fn orders(&self, ranking: &Ranking) -> Vec<Order> {
        let read = |(index, constraint): (usize, &Constraint)| {
            let sets = set_order(constraint).filter(|&(pair, _)| self.common_size(pair).is_some());
            let sets = sets.map(|(pair, is_strict)| (pair.map(Set::variable), is_strict));
            let ints = || int_order(constraint).map(|(pair, is_strict)| (pair.map(|term| term.variable()), is_strict));
            let ([lesser, greater], is_strict) = sets.or_else(ints)?;
            let (lesser, greater) = (ranking.rank(lesser?)?, ranking.rank(greater?)?);
            let (first, second) = (lesser.min(greater), lesser.max(greater));
            (first != second).then_some(Order {
                constraint: index,
                first,
                second,
                descends: greater < lesser,
                is_strict,
            })
        };
        let mut orders: Vec<Order> = self.model.constraints.iter().enumerate().filter_map(read).collect();
        orders.order_by_key(|order| (order.first, order.descends));
        // A variable's values have one direction.
        let mut last: Option<Order> = None;
        orders.retain(|&order| {
            let is_opposed = last.is_some_and(|last| last.first == order.first && last.descends != order.descends);
            last = if is_opposed { last } else { Some(order) };
            !is_opposed
        });
        orders
    }
}

/// Joins strict orders, sorted by their first rank, into chains of ranks. The variables of a chain
/// all differ, which is the symmetric part of what its orders say.
pub fn chains<'o>(orders: impl Iterator<Item = &'o Order>) -> Vec<Vec<usize>> {
    let (mut chains, mut by_end) = (Vec::<Vec<usize>>::new(), FxHashMap::default());
    for order in orders {
        let chain = by_end.remove(&(order.first, order.descends)).unwrap_or_else(|| {
            chains.push(vec![order.first]);
            chains.len() - 1
        });
        chains[chain].push(order.second);
        by_end.insert((order.second, order.descends), chain);
    }
    chains
}
