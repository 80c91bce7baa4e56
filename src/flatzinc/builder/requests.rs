//! The items that constrain nothing, but ask something of the search: assumptions, further goals and `on_restart`.

use std::sync::Arc;

use super::Builder;
use crate::flatzinc::arguments::Arguments;
use crate::flatzinc::diagnostic::Result;
use crate::flatzinc::item::{Call, Declaration, Expr, Kind};
use crate::flatzinc::value::{Array, Value};
use crate::model::{
    Assumption, Bool, Constraint, Extreme, Float, FloatConstraint, Goal, Int, IntDomain, Number, RestartHook, Terms,
};

impl<'a> Builder<'a> {
    /// Says whether `call` is such an item.
    pub(super) fn request(&mut self, call: &Call<'a>) -> Result<bool> {
        if call.name == b"fzn_assume" {
            return self.assume(call).map(|()| true);
        }
        let Some(feature) = call.name.strip_prefix(b"fzn_on_restart_") else { return Ok(false) };
        let arguments = |count| Arguments::new(&self.scope, call.place, call.name, &call.arguments, count..=count);
        let is_of_solution = feature.starts_with(b"sol_");
        let hook = match feature {
            b"status" => RestartHook::Status(arguments(1)?.take()?),
            b"complete" => {
                let marker = arguments(1)?.take()?;
                RestartHook::Complete(self.zero_one(marker))
            }
            b"sol_int" | b"last_val_int" => {
                let mut a = arguments(2)?;
                RestartHook::Copy { source: a.take()?, target: a.take()?, is_of_solution }
            }
            b"sol_bool" | b"last_val_bool" => {
                let mut a = arguments(2)?;
                let (source, target) = (a.take()?, a.take()?);
                let (source, target) = (self.zero_one(source), self.zero_one(target));
                RestartHook::Copy { source, target, is_of_solution }
            }
            b"sol_float" | b"last_val_float" => {
                let mut a = arguments(2)?;
                let (source, target) = (a.take()?, a.take()?);
                let first = match target {
                    Float::Const(value) => value,
                    Float::Var(index) => {
                        let (low, high) = self.floats.domains[index as usize];
                        low.max(0.0).min(high)
                    }
                };
                RestartHook::FloatCopy { source, first, bits: self.bits_of(target) }
            }
            b"uniform_int" => {
                let mut a = arguments(3)?;
                let (low, high) = (a.take()?, a.take()?);
                if low > high {
                    return Err(a.error("needs a range that is not empty"));
                }
                RestartHook::Uniform { low, high, target: a.take()? }
            }
            b"uniform_float" => {
                let mut a = arguments(3)?;
                let (low, high, target): (f64, f64, _) = (a.take()?, a.take()?, a.take()?);
                if !(0.0..f64::INFINITY).contains(&(high - low)) {
                    return Err(a.error("needs a finite range that is not empty"));
                }
                RestartHook::FloatUniform { low, high, bits: self.bits_of(target) }
            }
            _ => return Ok(false),
        };
        self.model.plan.hooks.push(hook);
        Ok(true)
    }

    /// The same for an annotation of the solve item.
    pub(super) fn request_by_annotation(&mut self, annotation: &Expr<'a>) -> Result<bool> {
        match &annotation.kind {
            Kind::Call(call) if call.name == b"assume" => self.assume(call)?,
            Kind::Call(call) if call.name == b"goal_hierarchy" => {
                Arguments::new(&self.scope, call.place, call.name, &call.arguments, 1..=1)?;
                let goals = self.scope.annotations(&call.arguments[0])?;
                goals.iter().try_for_each(|goal| self.add_goal(goal))?;
            }
            // The compiler has already called the predicate that it names.
            Kind::Call(call) if call.name == b"on_restart" => {}
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn add_goal(&mut self, goal: &Expr<'a>) -> Result<()> {
        let (name, arguments) = goal.as_annotation().unwrap_or_default();
        let arguments = || Arguments::new(&self.scope, goal.place, name, arguments, 1..=1);
        let (direction, value) = match name {
            b"min_goal" | b"int_min_goal" | b"float_min_goal" => (Extreme::Min, arguments()?.take()?),
            b"max_goal" | b"int_max_goal" | b"float_max_goal" => (Extreme::Max, arguments()?.take()?),
            b"sat_goal" => {
                let flag = arguments()?.take()?;
                (Extreme::Max, Number::Int(self.zero_one(flag)))
            }
            _ => return Err(goal.place.says("expected a goal, such as `min_goal(x)`, `max_goal(x)` or `sat_goal(b)`")),
        };
        self.further_goals.push(Goal { direction, value });
        Ok(())
    }

    fn assume(&mut self, call: &Call<'a>) -> Result<()> {
        let list = Arguments::new(&self.scope, call.place, call.name, &call.arguments, 1..=1)?.expression()?;
        let flags: Arc<[Bool]> = self.scope.get(list)?;
        let names = match list.kind {
            Kind::Name(array) => self.flag_names.get(array).cloned().unwrap_or_default(),
            _ => names_in(list),
        };
        for (index, &flag) in flags.iter().enumerate().filter(|entry| *entry.1 != Bool::Const(true)) {
            let name = match names.get(index).filter(|name| !name.is_empty()) {
                Some(name) => String::from_utf8_lossy(name).replace(char::is_control, " "),
                None if flag == Bool::Const(false) => "false".into(),
                None => format!("assumption_{}", self.assumptions.len() + 1),
            };
            self.assumptions.push(Assumption { flag, name: name.into() });
        }
        Ok(())
    }

    pub(super) fn note_flag_names(&mut self, declaration: &Declaration<'a>, value: &Value) {
        if let (Value::Array(array), Some(list)) = (value, &declaration.value)
            && matches!(**array, Array::Terms(Terms::Bools(_)))
        {
            self.flag_names.insert(declaration.name, names_in(list));
        }
    }

    fn zero_one(&mut self, flag: Bool) -> Int {
        let number = self.model.new_int(IntDomain::interval(0, 1));
        self.model.constraints.push(Constraint::BoolToInt(flag, number));
        number
    }

    fn bits_of(&mut self, result: Float) -> Int {
        let bits = self.model.new_int(IntDomain::interval(1 - i64::MAX, i64::MAX - 1));
        self.floats.constraints.push(FloatConstraint::FromBits { bits, result });
        bits
    }
}

/// An element that is no name gives an empty one.
fn names_in<'a>(list: &Expr<'a>) -> Vec<&'a [u8]> {
    let Kind::Array(elements) = &list.kind else { return Vec::new() };
    elements.iter().map(|element| if let Kind::Name(name) = element.kind { name } else { &[] }).collect()
}
