//! The annotations of declarations and constraints. Those of the solve item are in `search`.
//!
//! The builder calls these for each annotation of an item. One that none of them reads goes to `ignore`, which warns
//! once if it is unknown.

use super::arguments::Arguments;
use super::diagnostic::{Place, Quoted, Result, Warnings};
use super::item::{Expr, Kind};
use super::scope::Scope;
use super::value::Value;
use crate::model::{OpenMethod, SetDomain, Shape, Strength};

/// Passes over an annotation that the solver has no use for, with a warning unless it is standard.
pub fn ignore<'a>(annotation: &Expr<'a>, warnings: &mut Warnings<'a>) {
    match annotation.as_annotation() {
        Some((name, _)) if is_informative(name) || strength(annotation).is_some() => {}
        Some((name, _)) => {
            warnings.once(name, annotation.place, format_args!("unknown annotation {} is ignored here", Quoted(name)));
        }
        // A string names its item.
        None if matches!(annotation.kind, Kind::String(_)) => {}
        None => warnings.once(b"", annotation.place, format_args!("this is no annotation, and is ignored")),
    }
}

/// The compiler's bookkeeping, and hints on how to treat an item that any solver may pass over.
fn is_informative(name: &[u8]) -> bool {
    const PREFIXES: [&str; 3] = ["mzn_", "ctx_", "promise_"];
    const NAMES: [&str; 25] = [
        "defines_var",
        "is_defined_var",
        "var_is_introduced",
        "mip",
        "priority",
        "set_consistency",
        "add_to_output",
        "annotated_expression",
        "array_check_form",
        "cache_result",
        "computed_domain",
        "constraint_name",
        "doc_comment",
        "domain_change_constraint",
        "empty_annotation",
        "expression_name",
        "expression_name_dbg",
        "is_introduced",
        "is_reverse_map",
        "json_section",
        "maybe_partial",
        "no_cse",
        "no_output",
        "output",
        "output_only",
    ];
    NAMES.iter().any(|known| known.as_bytes() == name)
        || PREFIXES.iter().any(|start| name.starts_with(start.as_bytes()))
}

/// The propagation strength that an annotation asks for.
pub fn strength(annotation: &Expr<'_>) -> Option<Strength> {
    match annotation.as_annotation()?.0 {
        b"domain" | b"domain_propagation" => Some(Strength::Domain),
        b"bounds" | b"bounds_propagation" | b"boundsZ" | b"boundsR" | b"boundsD" => Some(Strength::Bounds),
        b"value_propagation" => Some(Strength::Value),
        _ => None,
    }
}

/// Reads `output_array([ranges])` on `value`.
pub fn output_shape<'a>(scope: &Scope<'a>, place: Place, arguments: &[Expr<'a>], value: &Value) -> Result<Shape> {
    let mut arguments = Arguments::new(scope, place, b"output_array", arguments, 1..=1)?;
    let Value::Array(array) = value else { return Err(arguments.error("belongs on an array; use `output_var`")) };
    let range = |expr: &Expr<'_>| match &expr.kind {
        Kind::Range(low, high) => Some((*low, *high)),
        Kind::Set(set) if set.ranges().len() <= 1 => Some(set.ranges().first().copied().unwrap_or((1, 0))),
        _ => None,
    };
    let ranges: Option<Vec<_>> = match &arguments.expression()?.kind {
        Kind::Array(ranges) if !ranges.is_empty() => ranges.iter().map(range).collect(),
        _ => None,
    };
    let ranges = ranges.ok_or_else(|| arguments.error("takes a list of ranges, as in `output_array([1..2, 1..3])`"))?;
    let lengths = ranges.iter().map(|&(low, high)| (i128::from(high) - i128::from(low) + 1).max(0));
    if lengths.fold(1, i128::saturating_mul) != array.len() as i128 {
        return Err(arguments.error(&format!("has ranges that do not fit an array of length {}", array.len())));
    }
    Ok(Shape::Array(ranges))
}

/// Reads `set_domain("name")`.
pub fn set_domain<'a>(scope: &Scope<'a>, place: Place, arguments: &[Expr<'a>]) -> Result<SetDomain> {
    let argument = Arguments::new(scope, place, b"set_domain", arguments, 1..=1)?.expression()?;
    let domain = match argument.kind {
        Kind::String(name) => SetDomain::from_name(&String::from_utf8_lossy(name)),
        _ => None,
    };
    domain.ok_or_else(|| {
        let names = SetDomain::NAMES.map(|(name, _)| format!("\"{name}\"")).join(", ");
        argument.place.says(format!("unknown set domain; use one of {names}"))
    })
}

/// Reads `open_method("name")`, if that is what `annotation` is.
pub fn open_method<'a>(scope: &Scope<'a>, annotation: &Expr<'a>) -> Result<Option<OpenMethod>> {
    let Some((name @ b"open_method", arguments)) = annotation.as_annotation() else { return Ok(None) };
    let argument = Arguments::new(scope, annotation.place, name, arguments, 1..=1)?.expression()?;
    let is_named = |name: &str| matches!(argument.kind, Kind::String(text) if text == name.as_bytes());
    let method = OpenMethod::NAMES.into_iter().find(|entry| is_named(entry.0)).ok_or_else(|| {
        let names = OpenMethod::NAMES.map(|(name, _)| format!("\"{name}\"")).join(", ");
        argument.place.says(format!("unknown open method; use one of {names}"))
    })?;
    Ok(Some(method.1))
}
