//! A solution as a sequence of numbers that symmetries permute.

use rustc_hash::FxHashMap;

use super::detection::Symmetries;
use super::drawing::values_of;
use super::graph::{Permutation, Vertex};
use crate::model::{Bool, Comparison, Constraint, Control, Int, IntDomain, Model, Predicate, Set, Variable};

/// The variable of a rank itself, or whether it holds or takes a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Point {
    pub rank: usize,
    pub value: Option<i64>,
}

impl Symmetries {
    /// The points of a variable, most significant first. An integer is one point, unless `by_value`.
    pub fn points<'a>(&self, model: &'a Model, rank: usize, by_value: bool) -> Box<dyn Iterator<Item = Point> + 'a> {
        let point = move |value| Point { rank, value: Some(value) };
        match (self.variables[rank], values_of(model, self.variables[rank])) {
            (Variable::Set(_), Some(values)) => Box::new(values.iter().map(point)),
            (_, Some(values)) if by_value && self.ranking.descends(rank) => Box::new(values.iter().rev().map(point)),
            (_, Some(values)) if by_value => Box::new(values.iter().map(point)),
            _ => Box::new([Point { rank, value: None }].into_iter()),
        }
    }

    /// Whether the least solution has `point` as great as it can be.
    pub fn prefers_high(&self, point: Point) -> bool {
        match (self.variables[point.rank], point.value) {
            (Variable::Set(_), _) => !self.ranking.descends(point.rank),
            (_, Some(_)) => true,
            (_, None) => self.ranking.descends(point.rank),
        }
    }

    pub fn image(&self, permutation: &Permutation, point: Point) -> Point {
        let value = |value| match self.drawing.sorts[point.rank] {
            Some(sort) => self.drawing.values[&permutation.image(self.drawing.value_vertices[&(sort, value)])].1,
            None => value,
        };
        Point { rank: permutation.image(point.rank as Vertex) as usize, value: point.value.map(value) }
    }
}

/// Gives points terms in a model. Lowering makes each a view of its variable.
#[derive(Default)]
pub struct PointTerms {
    flags: FxHashMap<Point, Bool>,
    numbers: FxHashMap<Point, Int>,
}

impl PointTerms {
    /// `None` for an integer.
    pub fn flag(&mut self, model: &mut Model, variables: &[Variable], point: Point) -> Option<Bool> {
        let predicate = match (variables[point.rank], point.value) {
            (Variable::Bool(id), _) => return Some(Bool::Var(id)),
            (Variable::Set(id), Some(value)) => Predicate::Member(Int::Const(value), Set::Var(id)),
            (Variable::Int(id), Some(value)) => Predicate::Compare(Int::Var(id), Comparison::Eq, Int::Const(value)),
            (_, None) => return None,
        };
        Some(*self.flags.entry(point).or_insert_with(|| {
            let flag = model.new_bool();
            model.constraints.push(Constraint::Test(predicate, Control::Iff(flag)));
            flag
        }))
    }

    pub fn number(&mut self, model: &mut Model, variables: &[Variable], point: Point) -> Int {
        match (self.flag(model, variables, point), variables[point.rank]) {
            (None, Variable::Int(id)) => Int::Var(id),
            (flag, _) => *self.numbers.entry(point).or_insert_with(|| {
                let number = model.new_int(IntDomain::interval(0, 1));
                model.constraints.extend(flag.map(|flag| Constraint::BoolToInt(flag, number)));
                number
            }),
        }
    }
}
