//! For each generator, the constraint that a solution is no greater than its image (Crawford,
//! Ginsberg, Luks and Roy, "Symmetry-breaking predicates for search problems", 1996).
//!
//! The least solution of a class satisfies them all, and any start of any of them.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::detection::Symmetries;
use super::drawing::{Sort, values_of};
use super::graph::{Permutation, Vertex};
use super::orders::{Implications, as_set};
use super::points::{Point, PointTerms};
use crate::context::Context;
use crate::model::{Constraint, Lexleader, Model, Predicate, Set, SetRelation, Variable};
use crate::sets::RangeSet;

/// The first ranked sets, all of one size, if both they and their elements are interchangeable.
pub struct Matrix {
    pub sets: Arc<[Set]>,
    pub elements: Arc<RangeSet>,
    /// Whether no generator does more to it than swap two sets or two elements. Only then does the
    /// matrix that is least by columns pass the comparisons, which go by rows.
    pub may_transpose: bool,
}

#[derive(Default)]
pub struct Breaking {
    /// Ranks of sets of one size: the lesser, then the greater.
    set_orders: Vec<[usize; 2]>,
    /// Chains of elements, by the ranks of the sets that order them.
    element_chains: BTreeMap<Vec<usize>, Vec<Vec<i64>>>,
    /// Pairs of points, of which the first differing one must ascend.
    comparisons: Vec<Vec<[Point; 2]>>,
    pub matrix: Option<Matrix>,
}

struct Planner<'a> {
    model: &'a Model,
    implications: &'a Implications<'a>,
    symmetries: &'a Symmetries,
    /// The ranks of each sort's variables.
    members: FxHashMap<Sort, Vec<usize>>,
    /// The modeller's orders, and whether each is strict.
    stated: FxHashMap<[usize; 2], bool>,
    max_pairs: usize,
}

/// What a generator moves of the ranked variables and their values. Both lists ascend.
struct Motion<'a> {
    permutation: &'a Permutation,
    ranks: Vec<usize>,
    values: Vec<(Sort, i64)>,
}

impl Motion<'_> {
    fn swaps(&self, a: usize, b: usize) -> bool {
        [a, b].map(|rank| self.permutation.image(rank as Vertex) as usize) == [b, a]
    }
}

impl Breaking {
    pub fn plan(model: &Model, implications: &Implications, symmetries: &Symmetries, context: &Context) -> Self {
        let tuning = &context.tuning.presolve;
        let mut members = FxHashMap::<Sort, Vec<usize>>::default();
        for (rank, sort) in symmetries.drawing.sorts.iter().enumerate() {
            sort.inspect(|&sort| members.entry(sort).or_default().push(rank));
        }
        let stated = symmetries.orders.iter().map(|order| ([order.first, order.second], order.is_strict)).collect();
        let planner =
            Planner { model, implications, symmetries, members, stated, max_pairs: tuning.max_compared_pairs };
        let (mut breaking, mut pair_count) = (Self::default(), 0);
        let motions: Vec<Motion> = symmetries.generators.iter().rev().map(|g| planner.motion(&g.permutation)).collect();
        for motion in &motions {
            if context.stop.is_stopped() {
                return Self::default();
            }
            if let Some((rows, [leader, follower])) = planner.element_swap(motion) {
                let chains = breaking.element_chains.entry(rows).or_default();
                match chains.iter_mut().find(|chain| chain.last() == Some(&leader)) {
                    Some(chain) => chain.push(follower),
                    None => chains.push(vec![leader, follower]),
                }
            } else if let Some(pair @ [first, second]) = planner.variable_order(motion) {
                if !planner.stated.contains_key(&pair) {
                    breaking.set_orders.push(if symmetries.ranking.descends(first) { [second, first] } else { pair });
                }
            } else if pair_count < tuning.max_total_compared_pairs {
                let pairs = planner.comparison(motion);
                pair_count += pairs.len();
                breaking.comparisons.extend((!pairs.is_empty()).then_some(pairs));
            }
        }
        breaking.matrix = planner.matrix(&motions, &breaking.element_chains);
        breaking
    }

    pub fn is_empty(&self) -> bool {
        self.set_orders.is_empty() && self.element_chains.is_empty() && self.comparisons.is_empty()
    }

    pub fn orders_sets(&self) -> bool {
        !self.set_orders.is_empty()
    }

    pub fn post(&self, model: &mut Model, symmetries: &Symmetries) {
        let variables = &symmetries.variables;
        let sets = |ranks: &[usize]| ranks.iter().filter_map(|&rank| as_set(variables[rank])).collect::<Arc<[Set]>>();
        for pair in self.set_orders.iter().map(|pair| sets(pair)) {
            model.require(Predicate::SetCompare(pair[0].clone(), SetRelation::Le, pair[1].clone()));
        }
        for (rows, chain) in self.element_chains.iter().flat_map(|(rows, chains)| chains.iter().map(move |c| (rows, c)))
        {
            let mut chain = chain.clone();
            if symmetries.ranking.descends(rows[0]) {
                chain.reverse();
            }
            model.constraints.push(Constraint::ElementOrder { sets: sets(rows), chain: chain.into() });
        }
        let mut terms = PointTerms::default();
        for pairs in &self.comparisons {
            let side = |side: usize| pairs.iter().map(move |pair| pair[side]);
            let mut flags = |index| side(index).map(|point| terms.flag(model, variables, point)).collect::<Option<_>>();
            let order = if let Some((left, right)) = flags(0).zip(flags(1)) {
                Lexleader::BoolOrder { left, right, is_strict: false }
            } else {
                let mut numbers = |index| side(index).map(|point| terms.number(model, variables, point)).collect();
                Lexleader::Order { left: numbers(0), right: numbers(1), is_strict: false }
            };
            model.constraints.push(Constraint::Lexleader(Arc::new(order)));
        }
        log::info!(
            "symmetry: added {} orders of sets, {} of elements and {} other comparisons",
            self.set_orders.len(),
            self.element_chains.values().flatten().map(|chain| chain.len() - 1).sum::<usize>(),
            self.comparisons.len()
        );
    }
}

impl Planner<'_> {
    fn motion<'p>(&self, permutation: &'p Permutation) -> Motion<'p> {
        let ranks = permutation.moved().map(|vertex| vertex as usize);
        let mut ranks: Vec<usize> = ranks.filter(|&rank| rank < self.symmetries.variables.len()).collect();
        let values = permutation.moved().filter_map(|vertex| self.symmetries.drawing.values.get(&vertex).copied());
        let mut values: Vec<_> = values.filter(|(sort, _)| self.members.contains_key(sort)).collect();
        ranks.sort_unstable();
        values.sort_unstable();
        Motion { permutation, ranks, values }
    }

    fn set(&self, rank: usize) -> Option<Set> {
        as_set(self.symmetries.variables[rank])
    }

    /// If the comparison starts with some sets against themselves with two elements swapped: the
    /// ranks of those sets, and the elements.
    fn element_swap(&self, motion: &Motion) -> Option<(Vec<usize>, [i64; 2])> {
        // A sort is known by its first rank, so the values of the earliest come first.
        let own = motion.values.chunk_by(|a, b| a.0 == b.0).next()?;
        let &[(sort, a), (_, b)] = own else { return None };
        let next_sort = motion.values.get(2).map(|&(sort, _)| sort as usize);
        let end = motion.ranks.first().copied().into_iter().chain(next_sort).min().unwrap_or(usize::MAX);
        let ranking = &self.symmetries.ranking;
        let is_row = |&rank: &usize| {
            rank < end && self.set(rank).is_some() && ranking.descends(rank) == ranking.descends(sort as usize)
        };
        let rows: Vec<usize> = self.members[&sort].iter().copied().take_while(is_row).collect();
        (!rows.is_empty()).then_some((rows, [a, b]))
    }

    /// If the comparison is as good as settled by the order of two variables, and that is either the
    /// modeller's or between sets of one size: their ranks.
    fn variable_order(&self, motion: &Motion) -> Option<[usize; 2]> {
        let first = *motion.ranks.first()?;
        motion.values.first().is_none_or(|&(sort, _)| sort as usize > first).then_some(())?;
        let pair = [first, motion.permutation.image(first as Vertex) as usize];
        let is_alone = motion.ranks.len() == 2 && motion.values.is_empty();
        if self.stated.get(&pair).is_some_and(|&is_strict| is_strict || is_alone) {
            return Some(pair);
        }
        let sets = [&self.set(pair[0])?, &self.set(pair[1])?];
        self.implications.common_size(sets)?;
        (is_alone || self.implications.differ(sets)).then_some(pair)
    }

    fn comparison(&self, motion: &Motion) -> Vec<[Point; 2]> {
        let symmetries = self.symmetries;
        let sorts = motion.values.chunk_by(|a, b| a.0 == b.0).map(|values| &self.members[&values[0].0]);
        let mut ranks: Vec<usize> = sorts.flatten().chain(&motion.ranks).copied().collect();
        ranks.sort_unstable();
        ranks.dedup();
        let points = ranks.into_iter().flat_map(|rank| self.movable_points(motion, rank));
        // The second pair of a swap is tied whenever it is reached.
        let mut seen = FxHashSet::default();
        let pairs = points.map(|point| (point, symmetries.image(motion.permutation, point)));
        let pairs = pairs.filter(|&(point, image)| point != image && seen.insert((point.min(image), point.max(image))));
        let orient = |(point, image)| if symmetries.prefers_high(point) { [image, point] } else { [point, image] };
        pairs.take(self.max_pairs).map(orient).collect()
    }

    /// Those points of a variable that `motion` may move, most significant first. Of a variable that stays
    /// in place they are few, however large its domain.
    fn movable_points(&self, motion: &Motion, rank: usize) -> Box<dyn Iterator<Item = Point> + '_> {
        let Symmetries { drawing, variables, ranking, .. } = self.symmetries;
        let mut moved = Vec::new();
        if let Some((sort, own)) = drawing.sorts[rank].zip(values_of(self.model, variables[rank])) {
            let values = &motion.values[motion.values.partition_point(|entry| entry.0 < sort)..];
            let values = values.iter().take_while(|entry| entry.0 == sort).filter(|entry| own.contains(entry.1));
            moved.extend(values.map(|entry| Point { rank, value: Some(entry.1) }));
        }
        if motion.ranks.binary_search(&rank).is_ok() {
            return self.symmetries.points(self.model, rank, !moved.is_empty());
        } else if ranking.descends(rank) && self.set(rank).is_none() {
            moved.reverse();
        }
        Box::new(moved.into_iter())
    }

    fn matrix(&self, motions: &[Motion], element_chains: &BTreeMap<Vec<usize>, Vec<Vec<i64>>>) -> Option<Matrix> {
        let (rows, chains) = element_chains.first_key_value()?;
        let (count, variables) = (rows.len(), &self.symmetries.variables);
        let elements = values_of(self.model, *variables.first()?)?;
        let is_whole = matches!(&chains[..], [chain] if chain.iter().copied().eq(elements.iter()));
        let swaps = motions.iter().filter(|motion| motion.values.first().is_none_or(|&(sort, _)| sort != 0));
        let swapped: FxHashSet<usize> = swaps
            .filter_map(|motion| match motion.ranks[..motion.ranks.partition_point(|&rank| rank < count)] {
                [first, second] if second == first + 1 && motion.swaps(first, second) => Some(first),
                _ => None,
            })
            .collect();
        let sets: Arc<[Set]> = variables[..count].iter().filter_map(|&variable: &Variable| as_set(variable)).collect();
        let is_leading = rows.last() == Some(&(count - 1)) && !self.symmetries.ranking.descends(0);
        let is_even = sets.windows(2).all(|pair| self.implications.common_size([&pair[0], &pair[1]]).is_some());
        let is_simple = |motion: &Motion| {
            let moved_elements = motion.values.partition_point(|&(sort, _)| sort == 0);
            match motion.ranks[..motion.ranks.partition_point(|&rank| rank < count)] {
                [] => moved_elements <= 2,
                [first, second] => moved_elements == 0 && motion.swaps(first, second),
                _ => false,
            }
        };
        (count > 2 && is_leading && is_whole && is_even && swapped.len() == count - 1).then(|| Matrix {
            sets,
            elements: elements.clone(),
            may_transpose: motions.iter().all(is_simple),
        })
    }
}
