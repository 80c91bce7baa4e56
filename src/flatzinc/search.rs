//! The annotations of the solve item.
//!
//! The builder adds each to a [`Planner`], which collects the branchings, restarts and warm starts of the model's plan.

use std::rc::Rc;
use std::sync::Arc;

use super::annotations;
use super::arguments::Arguments;
use super::diagnostic::{Quoted, Result, Warnings};
use super::item::Expr;
use super::scope::Scope;
use super::value::{Array, Value};
use crate::model::{
    Bool, Branching, Delegate, FloatBranching, Hint, Int, Relaxation, Restart, SearchPlan, Set, Terms, ValueChoice,
    VariableChoice,
};

/// The first entry of each table stands in for an unknown choice.
const VARIABLE_CHOICES: &[(&str, VariableChoice)] = &[
    ("input_order", VariableChoice::InputOrder),
    ("first_fail", VariableChoice::FirstFail),
    ("anti_first_fail", VariableChoice::AntiFirstFail),
    ("smallest", VariableChoice::Smallest),
    ("largest", VariableChoice::Largest),
    ("occurrence", VariableChoice::Occurrence),
    ("most_constrained", VariableChoice::MostConstrained),
    ("max_regret", VariableChoice::MaxRegret),
    ("dom_w_deg", VariableChoice::DomWDeg),
    ("impact", VariableChoice::Impact),
    ("fewest_required", VariableChoice::FewestRequired),
    ("smallest_largest", VariableChoice::SmallestLargest),
    ("largest_smallest", VariableChoice::LargestSmallest),
    ("random_order", VariableChoice::Random),
];

const VALUE_CHOICES: &[(&str, ValueChoice)] = &[
    ("indomain_min", ValueChoice::Min),
    ("indomain", ValueChoice::Min),
    ("indomain_max", ValueChoice::Max),
    ("indomain_middle", ValueChoice::Middle),
    ("indomain_median", ValueChoice::Median),
    ("indomain_random", ValueChoice::Random),
    ("indomain_split", ValueChoice::Split),
    ("indomain_split_random", ValueChoice::SplitRandom),
    ("indomain_reverse_split", ValueChoice::ReverseSplit),
    ("indomain_interval", ValueChoice::Interval),
    ("outdomain_min", ValueChoice::ExcludeMin),
    ("outdomain_max", ValueChoice::ExcludeMax),
    ("outdomain_median", ValueChoice::ExcludeMedian),
    ("outdomain_random", ValueChoice::ExcludeRandom),
];

const EXPLORATIONS: &[(&str, ())] = &[("complete", ())];

/// Adds annotations to a search plan.
pub struct Planner<'p, 'a> {
    pub scope: &'p Scope<'a>,
    pub warnings: &'p mut Warnings<'a>,
    pub plan: &'p mut SearchPlan,
    pub float_branchings: &'p mut Vec<FloatBranching>,
}

impl<'a> Planner<'_, 'a> {
    pub fn add(&mut self, annotation: &Expr<'a>) -> Result<()> {
        self.add_part(annotation, false)
    }

    /// Only in a sequence does a warm start wait for the searches before it.
    fn add_part(&mut self, annotation: &Expr<'a>, is_in_sequence: bool) -> Result<()> {
        let (name, arguments) = annotation.as_annotation().unwrap_or_default();
        let scope = self.scope;
        let arguments = |arity| Arguments::new(scope, annotation.place, name, arguments, arity);
        match name {
            b"seq_search" | b"warm_start_array" => {
                let parts = scope.annotations(arguments(1..=1)?.expression()?)?;
                parts.iter().try_for_each(|part| self.add_part(part, is_in_sequence || name == b"seq_search"))?;
            }
            b"priority_search" => self.prioritise(arguments(4..=4)?)?,
            b"int_search" => self.branch(arguments(3..=4)?, |a| a.take().map(Terms::Ints))?,
            b"bool_search" => self.branch(arguments(3..=4)?, |a| a.take().map(Terms::Bools))?,
            b"set_search" => self.branch(arguments(3..=4)?, |a| a.take().map(Terms::Sets))?,
            b"float_search" => self.branch_on_floats(arguments(4..=5)?)?,
            b"warm_start" => {
                let place = if is_in_sequence { self.plan.branchings.len() } else { 0 };
                self.warm_start(annotation, arguments(2..=2)?, place)?
            }
            b"restart_none" => self.plan.restart = Some(Restart::Never),
            b"restart_constant" => self.plan.restart = Some(Restart::Constant { scale: scale(arguments(1..=1)?)? }),
            b"restart_linear" => self.plan.restart = Some(Restart::Linear { scale: scale(arguments(1..=1)?)? }),
            b"restart_luby" => self.plan.restart = Some(Restart::Luby { scale: scale(arguments(1..=1)?)? }),
            b"restart_geometric" => {
                let mut arguments = arguments(2..=2)?;
                // Shrinking runs would end in restarts with no search between them.
                let base = arguments.take::<f64>()?.max(1.0);
                self.plan.restart = Some(Restart::Geometric { base, scale: scale(arguments)? });
            }
            b"relax_and_reconstruct" => self.relax(arguments(2..=3)?)?,
            _ => annotations::ignore(annotation, self.warnings),
        }
        Ok(())
    }

    fn branch(
        &mut self,
        mut arguments: Arguments<'_, 'a>,
        terms: fn(&mut Arguments<'_, '_>) -> Result<Terms>,
    ) -> Result<()> {
        let terms = terms(&mut arguments)?;
        let variable = self.choice(arguments.expression()?, "variable choice", VARIABLE_CHOICES)?;
        let value = self.choice(arguments.expression()?, "value choice", VALUE_CHOICES)?;
        if let [exploration] = arguments.remaining() {
            self.choice(exploration, "exploration", EXPLORATIONS)?;
        }
        let mut has_variables = false;
        terms.for_each_variable(|_| has_variables = true);
        if has_variables {
            self.plan.branchings.push(Branching::new(terms, variable, value));
        }
        Ok(())
    }

    fn branch_on_floats(&mut self, mut arguments: Arguments<'_, 'a>) -> Result<()> {
        let (terms, precision) = (arguments.take()?, arguments.take::<f64>()?);
        let variable = self.choice(arguments.expression()?, "variable choice", VARIABLE_CHOICES)?;
        let value = self.choice(arguments.expression()?, "value choice", VALUE_CHOICES)?;
        let place = self.plan.branchings.len();
        self.float_branchings.push(FloatBranching { terms, precision, variable, value, place });
        Ok(())
    }

    fn prioritise(&mut self, mut arguments: Arguments<'_, 'a>) -> Result<()> {
        let (terms, parts): (Arc<[Int]>, _) = (arguments.take()?, self.scope.annotations(arguments.expression()?)?);
        if terms.len() != parts.len() {
            return Err(arguments.error(&format!(
                "needs a variable for each search, but has {} for {}",
                terms.len(),
                parts.len()
            )));
        }
        let choice = self.choice(arguments.expression()?, "variable choice", VARIABLE_CHOICES)?;
        let search = self.plan.branchings.len();
        for (part, (annotation, &term)) in parts.iter().zip(&*terms).enumerate() {
            let first = self.plan.branchings.len();
            self.add_part(annotation, false)?;
            for branching in &mut self.plan.branchings[first..] {
                branching.delegates.insert(0, Delegate { search, part, choice, term });
            }
        }
        Ok(())
    }

    fn choice<T: Copy>(&mut self, expr: &Expr<'a>, what: &str, choices: &[(&str, T)]) -> Result<T> {
        let (fallback_name, fallback) = choices[0];
        let Some((name, _)) = expr.as_annotation() else {
            return Err(expr.place.says(format!("expected the {what}, such as `{fallback_name}`")));
        };
        let known = choices.iter().find(|choice| choice.0.as_bytes() == name);
        if known.is_none() {
            self.warnings.once(
                name,
                expr.place,
                format_args!("unknown {what} {}; using `{fallback_name}`", Quoted(name)),
            );
        }
        Ok(known.map_or(fallback, |choice| choice.1))
    }

    /// Gecode's third argument, a first solution, serves as a warm start.
    fn relax(&mut self, mut arguments: Arguments<'_, 'a>) -> Result<()> {
        let (terms, percent): (Arc<[Int]>, i64) = (arguments.take()?, arguments.take()?);
        if !arguments.remaining().is_empty() {
            let values: Arc<[i64]> = arguments.take()?;
            self.plan.warm_start.extend(terms.iter().zip(&*values).map(|(&term, &value)| (Hint::Int(term, value), 0)));
        }
        self.plan.relaxation =
            Some(Relaxation { terms: Terms::Ints(terms), kept_percent: percent.clamp(0, 100) as u8 });
        Ok(())
    }

    fn warm_start(&mut self, annotation: &Expr<'a>, mut arguments: Arguments<'_, 'a>, place: usize) -> Result<()> {
        let (terms, values): (Rc<Array>, Rc<Array>) = (arguments.take()?, arguments.take()?);
        if terms.len() != values.len() {
            let message = format_args!("the arrays of `warm_start` differ in length; the excess is ignored");
            self.warnings.once(b"warm_start", annotation.place, message);
        }
        for pair in Value::Array(terms).scalars().zip(Value::Array(values).scalars()) {
            let hint = match pair {
                // The simplex method and interval search take no hints.
                (Value::Float(_), _) => continue,
                (term, _) if !term.is_variable() => continue,
                (Value::Int(term), Value::Int(Int::Const(value))) => Hint::Int(term, value),
                (Value::Bool(term), Value::Bool(Bool::Const(value))) => Hint::Bool(term, value),
                (Value::Set(term), Value::Set(Set::Const(value))) => Hint::Set(term, value),
                _ => return Err(arguments.error("needs constants of the same type as its variables")),
            };
            self.plan.warm_start.push((hint, place));
        }
        Ok(())
    }
}

/// At least 1, since a run must be allowed to fail once.
fn scale(mut arguments: Arguments<'_, '_>) -> Result<u64> {
    Ok(arguments.take::<i64>()?.max(1).unsigned_abs())
}
