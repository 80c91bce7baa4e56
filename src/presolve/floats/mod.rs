//! Puts the floats of an instance into its model, before any other pass.
//!
//! If all are functions of integers, Booleans and sets, they are scaled to integers, and every later pass works on them
//! as on any others. Otherwise they all go into one opaque constraint, a [`Continuum`].

mod scaler;
mod sums;

use std::borrow::Cow;
use std::sync::Arc;

use self::scaler::{Scaled, Scaler};
use crate::context::Context;
use crate::model::{
    Assignment, Constraint, Continuum, Float, FloatConstraint, Floats, IntDomain, IntGlobal, Level, Model, Objective,
};

pub struct Embedding<'a> {
    pub model: Cow<'a, Model>,
    /// `None` unless the objective is a float.
    pub scale: Option<Scale>,
    floats: &'a Floats,
    /// `None` for a continuum. Otherwise each float, after those that it is computed from.
    recipe: Option<Vec<Step>>,
}

/// How the integer objective of an embedding stands for a float.
#[derive(Clone, Copy, Debug)]
pub enum Scale {
    /// It is so many of this fraction.
    Units(f64, f64),
    Level,
}

struct Step {
    variable: usize,
    scaled: Scaled,
    /// The number of the constraint that defines it.
    definition: Option<usize>,
}

impl Scale {
    pub fn value(self, objective: i64) -> f64 {
        match self {
            Self::Units(numerator, denominator) => objective as f64 * numerator / denominator,
            Self::Level => Level::value(objective),
        }
    }
}

impl<'a> Embedding<'a> {
    pub fn new(model: &'a Model, floats: &'a Floats, context: &Context) -> Self {
        if floats.is_empty() {
            return Self { model: Cow::Borrowed(model), scale: None, floats, recipe: Some(Vec::new()) };
        } else if let Some((model, scale, recipe)) = Scaler::new(model, floats, context).scale_all() {
            log::info!("floats: all {} are scaled to integers", floats.domains.len());
            return Self { model: Cow::Owned(model), scale, floats, recipe: Some(recipe) };
        }
        log::info!("floats: {} are solved as continuous", floats.domains.len());
        let mut model = model.clone();
        let cost = floats.objective.map(|(direction, _)| {
            let value = model.new_int(IntDomain::interval(-Level::MAX, Level::MAX));
            model.objective.insert(Objective { direction, value }).value
        });
        let continuum = IntGlobal::Continuum(Continuum { floats: floats.clone(), cost });
        model.constraints.push(Constraint::IntGlobal(Arc::new(continuum)));
        Self { model: Cow::Owned(model), scale: cost.map(|_| Scale::Level), floats, recipe: None }
    }

    pub fn is_continuous(&self) -> bool {
        self.recipe.is_none()
    }

    /// A solution of the embedding with its floats, or else what those violate.
    pub fn restore<'v>(&self, values: &'v Assignment) -> Result<Cow<'v, Assignment>, String> {
        let Some(recipe) = self.recipe.as_ref().filter(|_| !self.floats.is_empty()) else {
            return Ok(Cow::Borrowed(values));
        };
        let mut values = values.clone();
        values.floats.0 = vec![0.0; self.floats.domains.len()];
        for Step { variable, scaled, definition } in recipe {
            let definition = definition.filter(|_| scaled.error > 0.0).map(|number| &self.floats.constraints[number]);
            let unrounded = definition.and_then(|definition| computed(*variable, definition, &values));
            values.floats.0[*variable] = unrounded.unwrap_or_else(|| scaled.scale().value(values.int(scaled.int)));
        }
        self.floats.violation(&values).map_or(Ok(Cow::Owned(values)), Err)
    }
}

/// The value of `variable`, which is still 0 in `at`.
fn computed(variable: usize, definition: &FloatConstraint, at: &Assignment) -> Option<f64> {
    match definition {
        FloatConstraint::Linear { terms, total, .. } => {
            let own = terms.iter().filter(|term| term.1 == Float::Var(variable as u32)).map(|term| term.0);
            Some((total - terms.iter().map(|term| term.0 * at.float(term.1)).sum::<f64>()) / own.sum::<f64>())
        }
        FloatConstraint::Apply { function, arguments, .. } => {
            Some(function.apply(&arguments.iter().map(|&term| at.float(term)).collect::<Vec<_>>()))
        }
        FloatConstraint::Element { index, items, .. } => Some(at.float(items[at.int(*index) as usize - 1])),
        FloatConstraint::FromInt { .. } | FloatConstraint::FromBits { .. } => None,
    }
}
