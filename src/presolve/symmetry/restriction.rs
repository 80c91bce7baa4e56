//! Restricts a model to the solutions that one of its symmetries fixes.
//!
//! The modeller's own orders are left out of the restricted model, since they would seldom agree with it. A solution
//! is brought into order afterwards, by the symmetries that those orders break.

use rustc_hash::{FxHashMap, FxHashSet};

use super::detection::{Symmetries, detect};
use super::orders::Implications;
use super::points::{Point, PointTerms};
use crate::context::Context;
use crate::groups::{Permutation, cycles};
use crate::model::{Assignment, Comparison, Model, Predicate, SearchPlan, Variable};
use crate::presolve::{Partial, Request, Symmetry};

pub struct Restrictor {
    unordered: Model,
    symmetries: Symmetries,
    /// Most significant first.
    points: Vec<Point>,
    /// On the numbers of the points.
    pub generators: Vec<Permutation>,
}

impl Restrictor {
    /// `None` if no symmetry is found, or if the generators would be too large.
    pub fn of(model: &Model, context: &Context) -> Option<Self> {
        let (implications, request) =
            (Implications::of(model), Request { symmetry: Symmetry::Auto, is_free: true, enumerates: false });
        let symmetries = detect(model, &implications, request, context).filter(|own| !own.generators.is_empty())?;
        let ranks = 0..symmetries.variables.len();
        let room = context.tuning.groups.generator_entries / symmetries.generators.len();
        let points = ranks.flat_map(|rank| symmetries.points(model, rank, symmetries.drawing.sorts[rank].is_some()));
        let points = Some(Vec::from_iter(points.take(room))).filter(|points| points.len() < room)?;
        let numbers: FxHashMap<Point, u32> = points.iter().copied().zip(0..).collect();
        let on_points = |own| points.iter().map(|&point| numbers.get(&symmetries.image(own, point)).copied()).collect();
        let generators = symmetries.generators.iter().map(|own| on_points(&own.permutation)).collect::<Option<_>>()?;

        let orders: FxHashSet<usize> = symmetries.orders.iter().map(|order| order.constraint).collect();
        let kept = model
            .constraints
            .iter()
            .enumerate()
            .filter(|own| !orders.contains(&own.0) && !implications.is_redundant(own.1));
        let unordered = Model {
            constraints: kept.map(|own| own.1.clone()).collect(),
            plan: SearchPlan::default(),
            ..model.clone()
        };
        Some(Self { unordered, symmetries, points, generators })
    }

    /// Its variables are those of the model, and some more.
    pub fn fixed_by(&self, permutation: &Permutation) -> Model {
        let (mut model, mut terms, variables) =
            (self.unordered.clone(), PointTerms::default(), &self.symmetries.variables);
        for cycle in cycles(permutation) {
            for &other in &cycle[1..] {
                let pair = [cycle[0], other].map(|number| self.points[number as usize]);
                let equality = match pair.map(|point| terms.flag(&mut model, variables, point)) {
                    [Some(a), Some(b)] => Predicate::BoolCompare(a, Comparison::Eq, b),
                    _ => {
                        let [a, b] = pair.map(|point| terms.number(&mut model, variables, point));
                        Predicate::Compare(a, Comparison::Eq, b)
                    }
                };
                model.require(equality);
            }
        }
        model
    }

    /// The shown and searched variables of a solution of a restricted model, moved into the modeller's order.
    pub fn in_order(&self, values: &Assignment, context: &Context) -> Partial {
        let mut numbers: Vec<i64> = self.points.iter().map(|&point| self.number_at(point, values)).collect();
        let improves = |numbers: &[i64], generator: &Permutation| {
            let pairs =
                generator.iter().enumerate().map(|(place, &image)| (place, numbers[place], numbers[image as usize]));
            let mut changes = pairs.filter(|pair| pair.1 != pair.2);
            changes
                .next()
                .is_some_and(|(place, old, new)| (new > old) == self.symmetries.prefers_high(self.points[place]))
        };
        for _ in (0..context.tuning.groups.sorting_steps)
            .take_while(|_| !self.symmetries.orders.is_empty() && !context.stop.is_stopped())
        {
            let Some(generator) = self.generators.iter().find(|own| improves(&numbers, own)) else { break };
            numbers = generator.iter().map(|&image| numbers[image as usize]).collect();
        }
        let mut partial = Partial::empty(&self.unordered);
        for (point, number) in self.points.iter().zip(numbers) {
            let variable = self.symmetries.variables[point.rank];
            partial.is_known[variable] = true;
            match (variable, point.value) {
                (Variable::Bool(id), _) => partial.values.bools[id.index()] = number == 1,
                (Variable::Int(id), None) => partial.values.ints[id.index()] = number,
                (Variable::Int(id), Some(value)) if number == 1 => partial.values.ints[id.index()] = value,
                (Variable::Set(id), Some(value)) if number == 1 => {
                    partial.values.sets[id.index()].insert((value, value))
                }
                _ => {}
            }
        }
        partial
    }

    /// An integer's value, or else 0 or 1.
    fn number_at(&self, point: Point, values: &Assignment) -> i64 {
        match (self.symmetries.variables[point.rank], point.value) {
            (Variable::Bool(id), _) => values.bools[id.index()].into(),
            (Variable::Int(id), None) => values.ints[id.index()],
            (Variable::Int(id), Some(value)) => (values.ints[id.index()] == value).into(),
            (Variable::Set(id), value) => value.is_some_and(|own| values.sets[id.index()].contains(own)).into(),
        }
    }

    #[cfg(test)]
    pub fn is_fixed(&self, permutation: &Permutation, values: &Assignment) -> bool {
        let number = |place: usize| self.number_at(self.points[place], values);
        permutation.iter().enumerate().all(|(place, &image)| number(place) == number(image as usize))
    }
}
