//! The table from FlatZinc names to the constraints of a model.
//!
//! The builder calls `read` for each constraint item. Each name has a row that takes its arguments in order.

mod float;
mod graph;
mod int_global;
mod lexleader;
mod set_global;

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

pub use self::float::read as read_float;
use super::arguments::Arguments;
use super::diagnostic::{Diagnostic, Quoted, Result};
use super::formula;
use super::item::{Call, Expr, Kind};
use super::scope::Scope;
use super::typed::Element;
use crate::model::Arithmetic::{self, Div, Mod, Pow, Times};
use crate::model::Comparison::{self, Eq, Le, Lt, Ne};
use crate::model::Extreme::{self, Max, Min};
use crate::model::{Bool, Constraint, Control, Int, Predicate, SetOperator, SetRelation};
use Form::{Connective, Plain, Reifiable};

type Read<T> = fn(&mut Arguments<'_, '_>) -> Result<T>;

#[derive(Clone, Copy)]
enum Form {
    Plain(Read<Constraint>),
    /// Also known with `_reif` or `_imp` after its name and a Boolean after its arguments.
    Reifiable(Read<Predicate>),
    /// Reifiable, and the bare name may take the Boolean too, meaning `_reif`.
    Connective(Read<Predicate>),
}

/// Each name, its number of arguments without the Boolean of a reification, and how to read them.
///
/// Rust evaluates arguments and fields in the order written, so each `take` is the next argument.
const TABLE: &[(&str, usize, Form)] = &[
    // Integers
    ("int_eq", 2, Reifiable(|a| Ok(Predicate::Compare(a.take()?, Eq, a.take()?)))),
    ("int_ne", 2, Reifiable(|a| Ok(Predicate::Compare(a.take()?, Ne, a.take()?)))),
    ("int_le", 2, Reifiable(|a| Ok(Predicate::Compare(a.take()?, Le, a.take()?)))),
    ("int_lt", 2, Reifiable(|a| Ok(Predicate::Compare(a.take()?, Lt, a.take()?)))),
    ("int_ge", 2, Reifiable(|a| swapped(a, Predicate::Compare, Le))),
    ("int_gt", 2, Reifiable(|a| swapped(a, Predicate::Compare, Lt))),
    ("int_lin_eq", 3, Reifiable(|a| weighted(a).map(|sum| int_linear(sum, Eq)))),
    ("int_lin_ne", 3, Reifiable(|a| weighted(a).map(|sum| int_linear(sum, Ne)))),
    ("int_lin_le", 3, Reifiable(|a| weighted(a).map(|sum| int_linear(sum, Le)))),
    ("int_lin_lt", 3, Reifiable(|a| weighted(a).map(|sum| int_linear(sum, Lt)))),
    ("int_lin_ge", 3, Reifiable(|a| negated(a).map(|sum| int_linear(sum, Le)))),
    ("int_lin_gt", 3, Reifiable(|a| negated(a).map(|sum| int_linear(sum, Lt)))),
    ("int_plus", 3, Reifiable(|a| Ok(int_linear(([1, 1].into(), pair(a)?, a.take()?), Eq)))),
    ("int_minus", 3, Reifiable(|a| Ok(int_linear(([1, -1].into(), pair(a)?, a.take()?), Eq)))),
    ("int_negate", 2, Reifiable(|a| Ok(int_linear(([1, 1].into(), pair(a)?, Int::Const(0)), Eq)))),
    ("int_times", 3, Plain(|a| arithmetic(a, Times))),
    ("int_div", 3, Plain(|a| arithmetic(a, Div))),
    ("int_mod", 3, Plain(|a| arithmetic(a, Mod))),
    ("int_pow", 3, Plain(|a| arithmetic(a, Pow))),
    ("int_pow_fixed", 3, Plain(|a| arithmetic(a, Pow))),
    ("int_abs", 2, Plain(|a| Ok(Constraint::Abs { value: a.take()?, result: a.take()? }))),
    ("int_min", 3, Plain(|a| Ok(Constraint::Extremum { extreme: Min, items: pair(a)?, result: a.take()? }))),
    ("int_max", 3, Plain(|a| Ok(Constraint::Extremum { extreme: Max, items: pair(a)?, result: a.take()? }))),
    ("array_int_minimum", 2, Plain(|a| array_extremum(a, Min))),
    ("array_int_maximum", 2, Plain(|a| array_extremum(a, Max))),
    ("array_int_element", 3, Plain(int_element)),
    ("array_var_int_element", 3, Plain(int_element)),
    // Booleans
    ("bool2int", 2, Plain(|a| Ok(Constraint::BoolToInt(a.take()?, a.take()?)))),
    ("bool_eq", 2, Reifiable(|a| Ok(Predicate::BoolCompare(a.take()?, Eq, a.take()?)))),
    ("bool_ne", 2, Reifiable(|a| Ok(Predicate::BoolCompare(a.take()?, Ne, a.take()?)))),
    ("bool_not", 2, Reifiable(|a| Ok(Predicate::BoolCompare(a.take()?, Ne, a.take()?)))),
    ("bool_le", 2, Reifiable(|a| Ok(Predicate::BoolCompare(a.take()?, Le, a.take()?)))),
    ("bool_lt", 2, Reifiable(|a| Ok(Predicate::BoolCompare(a.take()?, Lt, a.take()?)))),
    ("bool_ge", 2, Reifiable(|a| swapped(a, Predicate::BoolCompare, Le))),
    ("bool_gt", 2, Reifiable(|a| swapped(a, Predicate::BoolCompare, Lt))),
    ("bool_and", 2, Connective(|a| pair(a).map(Predicate::All))),
    ("bool_or", 2, Connective(|a| pair(a).map(any))),
    ("bool_xor", 2, Connective(|a| Ok(Predicate::BoolCompare(a.take()?, Ne, a.take()?)))),
    ("bool_right_imp", 2, Connective(|a| Ok(Predicate::BoolCompare(a.take()?, Le, a.take()?)))),
    ("bool_left_imp", 2, Connective(|a| swapped(a, Predicate::BoolCompare, Le))),
    ("array_bool_and", 1, Connective(|a| a.take().map(Predicate::All))),
    ("array_bool_or", 1, Connective(|a| a.take().map(any))),
    ("array_bool_xor", 1, Connective(|a| a.take().map(Predicate::Odd))),
    ("bool_clause", 2, Reifiable(|a| Ok(Predicate::Clause { positive: a.take()?, negative: a.take()? }))),
    ("bool_lin_eq", 3, Reifiable(|a| weighted(a).map(|sum| bool_linear(sum, Eq)))),
    ("bool_lin_ne", 3, Reifiable(|a| weighted(a).map(|sum| bool_linear(sum, Ne)))),
    ("bool_lin_le", 3, Reifiable(|a| weighted(a).map(|sum| bool_linear(sum, Le)))),
    ("bool_lin_lt", 3, Reifiable(|a| weighted(a).map(|sum| bool_linear(sum, Lt)))),
    ("bool_lin_ge", 3, Reifiable(|a| negated(a).map(|sum| bool_linear(sum, Le)))),
    ("bool_lin_gt", 3, Reifiable(|a| negated(a).map(|sum| bool_linear(sum, Lt)))),
    ("array_bool_element", 3, Plain(bool_element)),
    ("array_var_bool_element", 3, Plain(bool_element)),
    // Sets
    ("set_in", 2, Reifiable(member)),
    ("set_eq", 2, Reifiable(|a| Ok(Predicate::SetCompare(a.take()?, SetRelation::Eq, a.take()?)))),
    ("set_ne", 2, Reifiable(|a| Ok(Predicate::SetCompare(a.take()?, SetRelation::Ne, a.take()?)))),
    ("set_le", 2, Reifiable(|a| Ok(Predicate::SetCompare(a.take()?, SetRelation::Le, a.take()?)))),
    ("set_lt", 2, Reifiable(|a| Ok(Predicate::SetCompare(a.take()?, SetRelation::Lt, a.take()?)))),
    ("set_ge", 2, Reifiable(|a| swapped(a, Predicate::SetCompare, SetRelation::Le))),
    ("set_gt", 2, Reifiable(|a| swapped(a, Predicate::SetCompare, SetRelation::Lt))),
    ("set_subset", 2, Reifiable(|a| Ok(Predicate::SetCompare(a.take()?, SetRelation::Subset, a.take()?)))),
    ("set_superset", 2, Reifiable(|a| swapped(a, Predicate::SetCompare, SetRelation::Subset))),
    ("set_union", 3, Plain(|a| set_operation(a, SetOperator::Union))),
    ("set_intersect", 3, Plain(|a| set_operation(a, SetOperator::Intersection))),
    ("set_diff", 3, Plain(|a| set_operation(a, SetOperator::Difference))),
    ("set_symdiff", 3, Plain(|a| set_operation(a, SetOperator::SymmetricDifference))),
    ("set_card", 2, Plain(|a| Ok(Constraint::Cardinality { set: a.take()?, size: a.take()? }))),
    ("set_min", 2, Plain(|a| Ok(Constraint::SetExtremum { extreme: Min, set: a.take()?, result: a.take()? }))),
    ("set_max", 2, Plain(|a| Ok(Constraint::SetExtremum { extreme: Max, set: a.take()?, result: a.take()? }))),
    ("array_set_element", 3, Plain(set_element)),
    ("array_var_set_element", 3, Plain(set_element)),
    // The library
    (
        "lenlex_length_lex_le",
        2,
        Reifiable(|a| Ok(Predicate::SetCompare(a.take()?, SetRelation::LengthLexLe, a.take()?))),
    ),
    (
        "lenlex_length_lex_lt",
        2,
        Reifiable(|a| Ok(Predicate::SetCompare(a.take()?, SetRelation::LengthLexLt, a.take()?))),
    ),
    (
        "lenlex_set_system",
        3,
        Plain(|a| Ok(Constraint::SetSystem { sets: a.take()?, least: a.take()?, most: a.take()?, is_ordered: false })),
    ),
    ("lenlex_set_formula", 3, Plain(formula::read)),
    ("lenlex_set_formula_reif", 4, Plain(formula::read)),
    ("lenlex_subset_of_union", 2, Plain(|a| Ok(Constraint::SubsetOfUnion { set: a.take()?, sets: a.take()? }))),
    (
        "lenlex_subset_of_open_union",
        4,
        Plain(|a| {
            Ok(Constraint::SubsetOfOpenUnion { set: a.take()?, scope: a.take()?, sets: a.take()?, start: a.take()? })
        }),
    ),
];

static BY_NAME: LazyLock<FxHashMap<&[u8], (usize, Form)>> = LazyLock::new(|| {
    let entries = [TABLE, int_global::TABLE, graph::TABLE, set_global::TABLE, lexleader::TABLE].into_iter().flatten();
    entries.map(|&(name, arity, form)| (name.as_bytes(), (arity, form))).collect()
});

/// `None` if the table lacks its name.
pub fn read<'a>(scope: &Scope<'a>, call: &Call<'a>) -> Result<Option<Constraint>> {
    let arguments = |arity| Arguments::new(scope, call.place, call.name, &call.arguments, arity);
    let without = |suffix: &str| match BY_NAME.get(call.name.strip_suffix(suffix.as_bytes())?)? {
        (arity, Reifiable(read) | Connective(read)) => Some((arity + 1..=arity + 1, *read)),
        (_, Plain(_)) => None,
    };
    let ((arity, read), control): (_, fn(Bool) -> Control) = match BY_NAME.get(call.name) {
        Some(&(arity, Plain(read))) => return read(&mut arguments(arity..=arity)?).map(Some),
        Some(&(arity, Reifiable(read))) => ((arity..=arity, read), Control::Iff),
        Some(&(arity, Connective(read))) => ((arity..=arity + 1, read), Control::Iff),
        None => match (without("_reif"), without("_imp")) {
            (Some(entry), _) => (entry, Control::Iff),
            (_, Some(entry)) => (entry, Control::If),
            _ => return Ok(None),
        },
    };
    let mut arguments = arguments(arity)?;
    let predicate = read(&mut arguments)?;
    let flag = if arguments.remaining().is_empty() { Bool::Const(true) } else { arguments.take()? };
    Ok(Some(Constraint::Test(predicate, if flag == Bool::Const(true) { Control::Holds } else { control(flag) })))
}

/// The constraint that nothing satisfies.
pub fn contradiction() -> Constraint {
    Constraint::Test(any(Arc::default()), Control::Holds)
}

/// `origin` is its place in the MiniZinc model.
pub fn unknown(call: &Call<'_>, origin: Option<String>) -> Diagnostic {
    let (name, origin) = (Quoted(call.name), origin.map_or(String::new(), |origin| format!(" from {origin}")));
    call.place.says(if call.name.starts_with(b"fzn_blackbox") {
        format!("{name}{origin} calls a black box, which Lenlex does not support; state the function as constraints")
    } else {
        format!("unknown constraint {name}{origin}; compile the model for this solver, with `minizinc --solver lenlex`")
    })
}

fn pair<T: Element>(arguments: &mut Arguments<'_, '_>) -> Result<Arc<[T]>> {
    Ok([arguments.take()?, arguments.take()?].into())
}

/// An array, and then the index of its first item.
fn offset_array<T: Element>(a: &mut Arguments<'_, '_>) -> Result<(Arc<[T]>, i64)> {
    let (items, start): (Arc<[T]>, i64) = (a.take()?, a.take()?);
    match start.checked_add(items.len().saturating_sub(1) as i64) {
        Some(_) => Ok((items, start)),
        None => Err(a.error("has an array whose last index is out of range")),
    }
}

fn swapped<T: Element, R>(
    arguments: &mut Arguments<'_, '_>,
    compare: fn(T, R, T) -> Predicate,
    relation: R,
) -> Result<Predicate> {
    let (greater, lesser) = (arguments.take()?, arguments.take()?);
    Ok(compare(lesser, relation, greater))
}

fn any(positive: Arc<[Bool]>) -> Predicate {
    Predicate::Clause { positive, negative: Arc::default() }
}

/// Weights, terms, and the total that their sum is compared with.
type Sum<T> = (Arc<[i64]>, Arc<[T]>, Int);

fn weighted<T: Element>(arguments: &mut Arguments<'_, '_>) -> Result<Sum<T>> {
    let (weights, terms): (Arc<[i64]>, Arc<[T]>) = (arguments.take()?, arguments.take()?);
    if weights.len() != terms.len() {
        let lengths = format!("needs a weight for each term, but has {} for {}", weights.len(), terms.len());
        return Err(arguments.error(&lengths));
    }
    Ok((weights, terms, arguments.take()?))
}

/// Both sides times -1, which turns `>=` into `<=`.
fn negated<T: Element>(arguments: &mut Arguments<'_, '_>) -> Result<Sum<T>> {
    let (weights, terms, Int::Const(total)) = weighted(arguments)? else {
        return Err(arguments.error("needs a constant as its third argument"));
    };
    let weights: Option<_> = weights.iter().map(|weight| weight.checked_neg()).collect();
    let (weights, total) = weights
        .zip(total.checked_neg())
        .ok_or_else(|| arguments.error("has a number whose negation is out of range"))?;
    Ok((weights, terms, Int::Const(total)))
}

fn int_linear((weights, terms, total): Sum<Int>, comparison: Comparison) -> Predicate {
    Predicate::Linear { weights, terms, comparison, total }
}

fn bool_linear((weights, terms, total): Sum<Bool>, comparison: Comparison) -> Predicate {
    Predicate::BoolLinear { weights, terms, comparison, total }
}

/// A range with no end is a comparison: as a set it would stop at 64 bits, and `var int` does not.
fn member(arguments: &mut Arguments<'_, '_>) -> Result<Predicate> {
    let element = arguments.take()?;
    let comparison = match arguments.remaining().first() {
        Some(&Expr { kind: Kind::From(low), .. }) => Predicate::Compare(Int::Const(low), Le, element),
        Some(&Expr { kind: Kind::UpTo(high), .. }) => Predicate::Compare(element, Le, Int::Const(high)),
        _ => return Ok(Predicate::Member(element, arguments.take()?)),
    };
    arguments.expression().map(|_| comparison)
}

fn arithmetic(a: &mut Arguments<'_, '_>, operator: Arithmetic) -> Result<Constraint> {
    Ok(Constraint::Arithmetic { operator, left: a.take()?, right: a.take()?, result: a.take()? })
}

fn array_extremum(a: &mut Arguments<'_, '_>, extreme: Extreme) -> Result<Constraint> {
    let (result, items): (Int, Arc<[Int]>) = (a.take()?, a.take()?);
    Ok(if items.is_empty() { contradiction() } else { Constraint::Extremum { extreme, items, result } })
}

fn set_operation(a: &mut Arguments<'_, '_>, operator: SetOperator) -> Result<Constraint> {
    Ok(Constraint::SetOperation { operator, left: a.take()?, right: a.take()?, result: a.take()? })
}

fn int_element(a: &mut Arguments<'_, '_>) -> Result<Constraint> {
    Ok(Constraint::IntElement { index: a.take()?, items: a.take()?, result: a.take()? })
}

fn bool_element(a: &mut Arguments<'_, '_>) -> Result<Constraint> {
    Ok(Constraint::BoolElement { index: a.take()?, items: a.take()?, result: a.take()? })
}

fn set_element(a: &mut Arguments<'_, '_>) -> Result<Constraint> {
    Ok(Constraint::SetElement { index: a.take()?, items: a.take()?, result: a.take()? })
}
