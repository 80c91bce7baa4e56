//! Turns items into a model, one at a time.
//!
//! A front end calls `declare`, `constrain` and `solve` on a [`Builder`] for the items that it reads, and `finish` for
//! the model and the warnings.

mod declaration;
mod domain;
mod requests;
mod sources;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::sources::SourceList;
use super::diagnostic::{Diagnostic, Place, Quoted, Result, Warnings};
use super::item::{Call, Expr, Solve};
use super::scope::Scope;
use super::search::Planner;
use super::typed::Typed;
use super::value::Value;
use super::{Detail, annotations, consistency, constraints, universe};
use crate::model::{
    Assumption, Constraint, Floats, Goal, Instance, Model, Number, Objective, OpenMethod, Output, Set, SetDomain,
    SetGlobal, Shape, Terms,
};
use crate::sets::RangeSet;

#[derive(Default)]
pub struct Builder<'a> {
    model: Model,
    floats: Floats,
    further_goals: Vec<Goal>,
    assumptions: Vec<Assumption>,
    objective_name: Option<Arc<str>>,
    /// `None` unless they are wanted.
    sources: Option<SourceList<'a>>,
    /// The names in each array of Booleans, for the assumptions that name the array.
    flag_names: FxHashMap<&'a [u8], Vec<&'a [u8]>>,
    scope: Scope<'a>,
    warnings: Warnings<'a>,
    has_solve_item: bool,
    implicit_variables: u64,
    /// By set variable: where it is declared, and its name.
    set_origins: Vec<(Place, &'a [u8])>,
    /// By the addresses of two interned sets, so that an array's domain meets each other one once.
    intersections: FxHashMap<[*const RangeSet; 2], Arc<RangeSet>>,
}

impl<'a> Builder<'a> {
    pub fn new(input: &'a [u8], detail: Detail) -> Self {
        Self { sources: (detail == Detail::Sources).then(|| SourceList::new(input)), ..Self::default() }
    }

    pub fn knows(&self, name: &[u8]) -> bool {
        self.scope.knows(name)
    }

    pub fn constrain(&mut self, call: &Call<'a>, annotations: &[Expr<'a>]) -> Result<()> {
        let numbers = (self.model.constraints.len(), self.floats.constraints.len());
        if let Some(constraint) = constraints::read(&self.scope, call)? {
            self.add_constraint(constraint, annotations)?;
        } else {
            match constraints::read_float(&self.scope, call)? {
                Some(constraint) => self.floats.constraints.push(constraint),
                None if self.request(call)? => return Ok(()),
                None => return Err(constraints::unknown(call, sources::place_in_model(annotations))),
            }
            annotations.iter().for_each(|annotation| annotations::ignore(annotation, &mut self.warnings));
        }
        if let Some(sources) = &mut self.sources {
            let float = self.floats.constraints.get(numbers.1);
            sources.add(call, annotations, float.map_or(numbers.0, |_| numbers.1), float);
        }
        Ok(())
    }

    fn add_constraint(&mut self, mut constraint: Constraint, annotations: &[Expr<'a>]) -> Result<()> {
        let mut method = None;
        for annotation in annotations {
            match annotations::open_method(&self.scope, annotation)? {
                Some(named) => method = method.or(Some(named)),
                None => annotations::ignore(annotation, &mut self.warnings),
            }
        }
        if let Some(method) = method {
            self.choose_open_method(&mut constraint, method);
        }
        let constraint = consistency::annotate(&self.scope, constraint, annotations)?;
        self.model.constraints.push(match annotations.iter().find_map(annotations::strength) {
            Some(strength) => constraint.with_strength(strength),
            None => constraint,
        });
        Ok(())
    }

    /// MiniZinc copies an annotation to all parts of a conjunction, so other constraints pass it over.
    fn choose_open_method(&mut self, constraint: &mut Constraint, method: OpenMethod) {
        let Constraint::SetGlobal(global) = constraint else { return };
        let SetGlobal::Open(open) = Arc::make_mut(global) else { return };
        open.method = method;
        // An interval says more than the subset bounds only if the scope's other constraints narrow it too.
        for scope in open.scopes.iter().filter(|_| method.needs_intervals()) {
            if let Set::Var(id) = scope {
                self.model.sets[id.index()].domain.get_or_insert(SetDomain::Hybrid);
            }
        }
    }

    /// Adds `name` to what solutions show. `shape` applies if it is an array.
    pub fn show(&mut self, place: Place, name: &[u8], shape: Shape) -> Result<()> {
        let value = self.scope.look_up(place, name)?;
        let (terms, floats) = match (value.terms(), value) {
            (Some(terms), _) => (terms, None),
            (None, Value::Float(term)) => (Terms::Ints([].into()), Some([*term].into())),
            (None, _) => {
                let floats =
                    Typed::from_value(value).ok_or_else(|| value.mismatch(place, "something that can be shown"));
                (Terms::Ints([].into()), Some(floats?))
            }
        };
        let shape = if matches!(value, Value::Array(_)) { shape } else { Shape::Scalar };
        let shown = String::from_utf8_lossy(name);
        if !can_start_line(&shown) {
            return Err(
                place.says(format!("the name {} would not read as a name in the output; rename it", Quoted(name)))
            );
        }
        self.model.outputs.push(Output { name: shown.into(), shape, terms, floats });
        Ok(())
    }

    pub fn solve(&mut self, solve: &Solve<'a>) -> Result<()> {
        if std::mem::replace(&mut self.has_solve_item, true) {
            return Err(solve.place.says("this is a second solve item; keep only one"));
        }
        if let Some((direction, value)) = &solve.objective {
            match self.scope.get(value)? {
                Number::Int(value) => self.model.objective = Some(Objective { direction: *direction, value }),
                Number::Float(value) => self.floats.objective = Some((*direction, value)),
            }
            self.objective_name = value.as_annotation().map(|(name, _)| String::from_utf8_lossy(name).into());
        }
        for annotation in &solve.annotations {
            if !self.request_by_annotation(annotation)? {
                let (plan, float_branchings) = (&mut self.model.plan, &mut self.floats.branchings);
                Planner { scope: &self.scope, warnings: &mut self.warnings, plan, float_branchings }.add(annotation)?;
            }
        }
        Ok(())
    }

    /// The model and the warnings about it. `end` is where the input ends.
    pub fn finish(mut self, end: Place) -> Result<(Instance, Vec<Diagnostic>)> {
        if !self.has_solve_item {
            return Err(end.says("the solve item is missing; add one, or check whether the file was cut short"));
        }
        universe::confine(&mut self.model, &self.set_origins)?;
        let Self { model, floats, further_goals, assumptions, objective_name, sources, warnings, .. } = self;
        let sources = sources.map(SourceList::finish).unwrap_or_default();
        Ok((Instance { model, floats, further_goals, assumptions, objective_name, sources }, warnings.list))
    }
}

/// The JSON form allows any string as a name. One must not pass for a comment, a statistic or a status.
fn can_start_line(name: &str) -> bool {
    let breaks_line = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    !name.contains(breaks_line) && !name.trim_start().starts_with(['%', '=', '-'])
}
