//! Turns an incidence matrix into a solution of the model, if the model's other constraints allow one.

use std::cell::Cell;
use std::rc::Rc;

use crate::context::Context;
use crate::designs::Matrix;
use crate::model::{Extreme, Model};
use crate::presolve::incidence::{Lifted, Recognition};
use crate::solver::completion::complete;
use crate::solver::{Options, Turn};

/// What the workers on a design have in common.
#[derive(Clone)]
pub struct Realiser<'a> {
    /// As it was read.
    pub model: &'a Model,
    pub recognition: &'a Recognition,
    /// The model of the pool, if that is not `model`.
    pub lifted: Option<&'a Lifted>,
    pub options: Options,
    pub context: &'a Context,
    /// 0 if there is no ladder, or none any more.
    pub ladder_share: Rc<Cell<f64>>,
}

impl Realiser<'_> {
    /// Turns an objective into a cost, which is to be made small, or back.
    pub fn signed(&self, value: i64) -> i64 {
        if self.model.objective.is_some_and(|own| own.direction == Extreme::Max) {
            value.saturating_neg()
        } else {
            value
        }
    }

    /// Offers the solution that `matrix` stands for. Returns false if it finds none.
    pub fn offer(&self, matrix: &Matrix, method: &str, turn: &mut Turn) -> bool {
        let solution = [false, true].into_iter().find_map(|is_reversed| {
            let partial = self.recognition.spell(self.model, matrix, is_reversed, self.context);
            complete(self.model, partial, self.options, self.context, turn)
        });
        let Some(mut values) = solution else { return false };
        if let Some(lifted) = self.lifted {
            values = self.recognition.raise(lifted, &values);
        }
        _ = turn.offer_solution(&values, method);
        true
    }
}
