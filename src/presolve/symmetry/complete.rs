//! The constraint that keeps exactly one solution of each class.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::detection::Symmetries;
use super::points::{Point, PointTerms};
use crate::context::Context;
use crate::groups::Group;
use crate::model::{Comparison, Int, IntDomain, Lexleader, Model, Predicate};

/// `None` if the model is too large, or if symmetric variables are searched in opposite directions.
pub fn least_of_group(model: &mut Model, symmetries: &Symmetries, context: &Context) -> Option<Lexleader> {
    let max_points = context.tuning.presolve.max_group_points;
    let permutations = || symmetries.generators.iter().map(|generator| &generator.permutation);
    let moved_values = permutations().flat_map(|permutation| permutation.moved());
    let stirred: FxHashSet<_> =
        moved_values.filter_map(|vertex| Some(symmetries.drawing.values.get(&vertex)?.0)).collect();
    let moves = |rank: usize| permutations().any(|permutation| permutation.image(rank as u32) != rank as u32);
    let points = (0..symmetries.variables.len()).flat_map(|rank| {
        let by_value = symmetries.drawing.sorts[rank].is_some_and(|sort| stirred.contains(&sort));
        (by_value || moves(rank)).then(|| symmetries.points(model, rank, by_value)).into_iter().flatten()
    });
    let points: Vec<Point> = points.take(max_points + 1).collect();
    (points.len() <= max_points).then_some(())?;

    let places: FxHashMap<Point, u32> = points.iter().copied().zip(0..).collect();
    let on_points = |permutation| {
        let place = |&point: &Point| {
            let image = symmetries.image(permutation, point);
            places.get(&image).copied().filter(|_| symmetries.prefers_high(image) == symmetries.prefers_high(point))
        };
        points.iter().map(place).collect::<Option<_>>()
    };
    let generators = permutations().map(on_points).collect::<Option<_>>()?;
    let group = Group::generated_until(points.len(), generators, &context.stop);
    (!context.stop.is_stopped()).then_some(())?;

    let mut terms = PointTerms::default();
    let items = points.iter().map(|&point| {
        let number = terms.number(model, &symmetries.variables, point);
        if symmetries.prefers_high(point) { negate(model, number) } else { Some(number) }
    });
    Some(Lexleader::Group { items: items.collect::<Option<_>>()?, group: Arc::new(group) })
}

fn negate(model: &mut Model, number: Int) -> Option<Int> {
    let Int::Var(id) = number else { return None };
    let IntDomain::Finite(values) = &model.ints[id.index()] else { return None };
    let negative = model.new_int(IntDomain::interval(values.max()?.checked_neg()?, values.min()?.checked_neg()?));
    let (weights, terms) = ([1, 1].into(), [number, negative].into());
    model.require(Predicate::Linear { weights, terms, comparison: Comparison::Eq, total: Int::Const(0) });
    Some(negative)
}
