//! Turns items into a model, one at a time.

mod declaration;
mod domain;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::diagnostic::{Diagnostic, Place, Result, Warnings};
use super::item::{Call, Expr, Solve};
use super::scope::Scope;
use super::search::Planner;
use super::value::Value;
use super::{annotations, consistency, constraints, universe};
use crate::model::{Model, Objective, Output, SetId, Shape};
use crate::sets::RangeSet;

#[derive(Default)]
pub struct Builder<'a> {
    model: Model,
    scope: Scope<'a>,
    warnings: Warnings<'a>,
    has_solve_item: bool,
    implicit_variables: u64,
    /// The set variables that were declared with too large a universe.
    oversized: Vec<(SetId, Place, &'a [u8])>,
    /// By the addresses of two interned sets, so that an array's domain meets each other one once.
    intersections: FxHashMap<[*const RangeSet; 2], Arc<RangeSet>>,
}

impl<'a> Builder<'a> {
    pub fn knows(&self, name: &[u8]) -> bool {
        self.scope.knows(name)
    }

    pub fn constrain(&mut self, call: &Call<'a>, annotations: &[Expr<'a>]) -> Result<()> {
        let constraint = consistency::annotate(&self.scope, constraints::read(&self.scope, call)?, annotations)?;
        self.model.constraints.push(match annotations.iter().find_map(annotations::strength) {
            Some(strength) => constraint.with_strength(strength),
            None => constraint,
        });
        annotations.iter().for_each(|annotation| annotations::ignore(annotation, &mut self.warnings));
        Ok(())
    }

    /// Adds `name` to what solutions show. `shape` applies if it is an array.
    pub fn show(&mut self, place: Place, name: &[u8], shape: Shape) -> Result<()> {
        let value = self.scope.look_up(place, name)?;
        let terms = value.terms().ok_or_else(|| value.mismatch(place, "integers, Booleans or sets to show"))?;
        let shape = if matches!(value, Value::Array(_)) { shape } else { Shape::Scalar };
        self.model.outputs.push(Output { name: String::from_utf8_lossy(name).into(), shape, terms });
        Ok(())
    }

    pub fn solve(&mut self, solve: &Solve<'a>) -> Result<()> {
        if std::mem::replace(&mut self.has_solve_item, true) {
            return Err(solve.place.says("this is a second solve item; keep only one"));
        }
        if let Some((direction, value)) = &solve.objective {
            self.model.objective = Some(Objective { direction: *direction, value: self.scope.get(value)? });
        }
        let mut planner = Planner { scope: &self.scope, warnings: &mut self.warnings, plan: &mut self.model.plan };
        solve.annotations.iter().try_for_each(|annotation| planner.add(annotation))
    }

    /// The model and the warnings about it. `end` is where the input ends.
    pub fn finish(mut self, end: Place) -> Result<(Model, Vec<Diagnostic>)> {
        if !self.has_solve_item {
            return Err(end.says("the solve item is missing; add one, or check whether the file was cut short"));
        }
        universe::confine(&mut self.model, &self.oversized)?;
        Ok((self.model, self.warnings.list))
    }
}
