//! All that a file states: a model, its floats, and what it asks beyond one solution or one optimum.

use std::sync::Arc;

use super::{Assignment, Bool, Extreme, Float, Floats, Int, Model, Objective, Variable};

#[derive(Clone, Debug, Default)]
pub struct Instance {
    /// Without the floats and the assumptions.
    pub model: Model,
    pub floats: Floats,
    /// Those of `goal_hierarchy`. They come after the objective of the solve item.
    pub further_goals: Vec<Goal>,
    pub assumptions: Vec<Assumption>,
    /// What the file calls the objective.
    pub objective_name: Option<Arc<str>>,
    /// Empty unless the reader was asked for them.
    pub sources: Sources,
}

#[derive(Clone, Copy, Debug)]
pub struct Goal {
    pub direction: Extreme,
    pub value: Number,
}

#[derive(Clone, Copy, Debug)]
pub enum Number {
    Int(Int),
    Float(Float),
}

/// A Boolean that must be true, and that is named if it is to blame for there being no solution.
#[derive(Clone, Debug)]
pub struct Assumption {
    pub flag: Bool,
    pub name: Arc<str>,
}

/// Which constraints the modeller wrote as one.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    pub statements: Vec<Statement>,
    /// The variables that the compiler made.
    pub introduced: Vec<Variable>,
    /// Whether the file says where in the MiniZinc model its constraints come from.
    pub has_paths: bool,
}

/// One constraint as the modeller sees it.
#[derive(Clone, Debug, Default)]
pub struct Statement {
    /// Its name and its place, as far as they are known.
    pub label: String,
    /// The numbers of its constraints in the model.
    pub constraints: Vec<usize>,
    /// Those among the floats, each with the variable that the compiler made for its result, if it did.
    pub float_constraints: Vec<(usize, Option<u32>)>,
}

impl Instance {
    /// In order of importance.
    pub fn goals(&self) -> Vec<Goal> {
        let of_int = self.model.objective.map(|own| Goal { direction: own.direction, value: Number::Int(own.value) });
        let of_float = self.floats.objective.map(|(direction, value)| Goal { direction, value: Number::Float(value) });
        of_int.into_iter().chain(of_float).chain(self.further_goals.iter().copied()).collect()
    }

    /// A copy with this goal and no other.
    pub fn aiming_at(&self, goal: Option<Goal>) -> Self {
        let (mut model, mut floats) = (self.model.clone(), self.floats.clone());
        (model.objective, floats.objective) = match goal {
            None => (None, None),
            Some(Goal { direction, value: Number::Int(value) }) => (Some(Objective { direction, value }), None),
            Some(Goal { direction, value: Number::Float(value) }) => (None, Some((direction, value))),
        };
        Self { model, floats, assumptions: self.assumptions.clone(), ..Self::default() }
    }
}

impl Goal {
    /// `Less` if `a` is the better solution.
    pub fn compare(self, a: &Assignment, b: &Assignment) -> std::cmp::Ordering {
        let order = match self.value {
            Number::Int(term) => a.int(term).cmp(&b.int(term)),
            Number::Float(term) => (a.float(term) + 0.0).total_cmp(&(b.float(term) + 0.0)),
        };
        if self.direction == Extreme::Min { order } else { order.reverse() }
    }
}
