//! MiniZinc's builtins on floats.

use std::sync::Arc;

use super::{Arguments, Call, Result, Scope, pair};
use crate::model::{Bool, Comparison, Control, Float, FloatConstraint, Function};

/// Each name, and its number of arguments before the result.
const FUNCTIONS: [(&str, usize, Function); 23] = [
    ("times", 2, Function::Times),
    ("div", 2, Function::Div),
    ("pow", 2, Function::Pow),
    ("min", 2, Function::Min),
    ("max", 2, Function::Max),
    ("abs", 1, Function::Abs),
    ("sqrt", 1, Function::Sqrt),
    ("exp", 1, Function::Exp),
    ("ln", 1, Function::Ln),
    ("log2", 1, Function::Log2),
    ("log10", 1, Function::Log10),
    ("sin", 1, Function::Sin),
    ("cos", 1, Function::Cos),
    ("tan", 1, Function::Tan),
    ("asin", 1, Function::Asin),
    ("acos", 1, Function::Acos),
    ("atan", 1, Function::Atan),
    ("sinh", 1, Function::Sinh),
    ("cosh", 1, Function::Cosh),
    ("tanh", 1, Function::Tanh),
    ("asinh", 1, Function::Asinh),
    ("acosh", 1, Function::Acosh),
    ("atanh", 1, Function::Atanh),
];

/// `None` if `call` is no such builtin.
pub fn read<'a>(scope: &Scope<'a>, call: &Call<'a>) -> Result<Option<FloatConstraint>> {
    let arguments = |count| Arguments::new(scope, call.place, call.name, &call.arguments, count..=count);
    let name = str::from_utf8(call.name).unwrap_or_default();
    let short_name = name.strip_prefix("float_").unwrap_or_default();
    let constraint = match name {
        "int2float" => {
            let mut a = arguments(2)?;
            FloatConstraint::FromInt { int: a.take()?, result: a.take()? }
        }
        "array_float_element" | "array_var_float_element" => {
            let mut a = arguments(3)?;
            FloatConstraint::Element { index: a.take()?, items: a.take()?, result: a.take()? }
        }
        "array_float_minimum" => extremum(arguments(2)?, Function::Min)?,
        "array_float_maximum" => extremum(arguments(2)?, Function::Max)?,
        "float_plus" => {
            let mut a = arguments(3)?;
            equation(vec![(1.0, a.take()?), (1.0, a.take()?), (-1.0, a.take()?)])
        }
        _ => match FUNCTIONS.iter().find(|entry| entry.0 == short_name) {
            Some(&(_, arity, function)) => {
                let mut a = arguments(arity + 1)?;
                let arguments = if arity == 2 { pair(&mut a)? } else { [a.take()?].into() };
                application(function, arguments, a.take()?)
            }
            None => {
                let Some(constraint) = comparison(short_name, arguments)? else { return Ok(None) };
                constraint
            }
        },
    };
    if !is_finite(&constraint) {
        return Err(arguments(call.arguments.len())?.error("needs finite numbers; `infinity` may only bound a domain"));
    }
    Ok(Some(constraint))
}

fn equation(terms: Vec<(f64, Float)>) -> FloatConstraint {
    FloatConstraint::Linear { terms, comparison: Comparison::Eq, total: 0.0, control: Control::Holds }
}

/// A product with a constant is linear.
fn application(function: Function, arguments: Arc<[Float]>, result: Float) -> FloatConstraint {
    match (function, &arguments[..]) {
        (Function::Times, &([Float::Const(factor), term] | [term, Float::Const(factor)])) => {
            equation(vec![(factor, term), (-1.0, result)])
        }
        (Function::Div, &[term, Float::Const(divisor)]) if divisor.recip().is_normal() => {
            equation(vec![(divisor.recip(), term), (-1.0, result)])
        }
        _ => FloatConstraint::Apply { function, arguments, result },
    }
}

fn extremum(mut a: Arguments<'_, '_>, function: Function) -> Result<FloatConstraint> {
    let (result, arguments): (Float, Arc<[Float]>) = (a.take()?, a.take()?);
    Ok(if arguments.is_empty() {
        equation(vec![(1.0, Float::Const(1.0))])
    } else {
        FloatConstraint::Apply { function, arguments, result }
    })
}

/// `name` lacks its `float_`.
fn comparison<'c, 'a: 'c>(
    name: &str,
    arguments: impl Fn(usize) -> Result<Arguments<'c, 'a>>,
) -> Result<Option<FloatConstraint>> {
    let (name, control) = match name.rsplit_once('_') {
        Some((name, "reif")) => (name, Some(Control::Iff as fn(Bool) -> Control)),
        Some((name, "imp")) => (name, Some(Control::If as _)),
        _ => (name, None),
    };
    let (relation, is_sum) = name.strip_prefix("lin_").map_or((name, false), |relation| (relation, true));
    let (comparison, sign) = match relation {
        "eq" => (Comparison::Eq, 1.0),
        "ne" => (Comparison::Ne, 1.0),
        "le" => (Comparison::Le, 1.0),
        "lt" => (Comparison::Lt, 1.0),
        "ge" => (Comparison::Le, -1.0),
        "gt" => (Comparison::Lt, -1.0),
        _ => return Ok(None),
    };
    let mut a = arguments(2 + usize::from(is_sum) + usize::from(control.is_some()))?;
    let mut terms: Vec<(f64, Float)> = if is_sum {
        let (weights, terms): (Arc<[f64]>, Arc<[Float]>) = (a.take()?, a.take()?);
        if weights.len() != terms.len() {
            return Err(a.error(&format!(
                "needs a weight for each term, but has {} for {}",
                weights.len(),
                terms.len()
            )));
        }
        weights.iter().zip(&*terms).map(|(weight, &term)| (sign * weight, term)).collect()
    } else {
        vec![(sign, a.take()?)]
    };
    let mut total = 0.0;
    match a.take()? {
        Float::Const(value) => total = sign * value,
        term => terms.push((-sign, term)),
    }
    let flag = control.map(|control| a.take().map(|flag| (control, flag))).transpose()?;
    let control = flag.filter(|entry| entry.1 != Bool::Const(true)).map_or(Control::Holds, |(with, flag)| with(flag));
    Ok(Some(FloatConstraint::Linear { terms, comparison, total, control }))
}

fn is_finite(constraint: &FloatConstraint) -> bool {
    let is_finite = |term: &Float| !matches!(term, Float::Const(value) if !value.is_finite());
    match constraint {
        FloatConstraint::Linear { terms, total, .. } => {
            total.is_finite() && terms.iter().all(|(weight, term)| weight.is_finite() && is_finite(term))
        }
        FloatConstraint::FromInt { result, .. } | FloatConstraint::FromBits { result, .. } => is_finite(result),
        FloatConstraint::Apply { arguments: items, result, .. } | FloatConstraint::Element { items, result, .. } => {
            items.iter().chain([result]).all(is_finite)
        }
    }
}
