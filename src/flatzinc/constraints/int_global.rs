//! MiniZinc's global constraints on integers.
//!
//! `TABLE` continues that of the parent module. A new global needs a row here.

use std::sync::Arc;

use super::Form::{self, Plain};
use super::{Arguments, Result, offset_array};
use crate::model::{Automaton, Bool, Constraint, Count, Extent, Extreme, Int, IntGlobal, MddEdge, OptionalTask, Set};
use crate::sets::Sorting;

pub(super) const TABLE: &[(&str, usize, Form)] = &[
    ("lenlex_all_different", 2, Plain(|a| global(IntGlobal::AllDifferent { items: a.take()?, except: a.take()? }))),
    ("lenlex_inverse", 4, Plain(inverse)),
    ("lenlex_global_cardinality", 3, Plain(|a| cardinality(a, exact_counts))),
    ("lenlex_global_cardinality_low_up", 4, Plain(|a| cardinality(a, count_ranges))),
    ("lenlex_count", 3, Plain(|a| global(IntGlobal::Count { items: a.take()?, value: a.take()?, count: a.take()? }))),
    ("lenlex_among", 3, Plain(|a| global(IntGlobal::Among { items: a.take()?, values: a.take()?, count: a.take()? }))),
    ("lenlex_nvalue", 2, Plain(|a| global(IntGlobal::NValue { items: a.take()?, count: a.take()? }))),
    ("lenlex_table", 2, Plain(table)),
    ("lenlex_regular", 6, Plain(regular)),
    ("lenlex_mdd", 5, Plain(mdd)),
    ("lenlex_circuit", 2, Plain(|a| circuit(a, false))),
    ("lenlex_subcircuit", 2, Plain(|a| circuit(a, true))),
    ("lenlex_cumulative", 4, Plain(cumulative)),
    ("lenlex_disjunctive", 3, Plain(|a| global(IntGlobal::Disjunctive { tasks: extents(a)?, is_strict: a.take()? }))),
    ("lenlex_span", 3, Plain(|a| span(a, false))),
    ("lenlex_alternative", 3, Plain(|a| span(a, true))),
    ("lenlex_diffn", 5, Plain(diffn)),
    ("lenlex_bin_packing_load", 4, Plain(|a| bin_packing(a, Count::Equals))),
    ("lenlex_bin_packing_capa", 4, Plain(|a| bin_packing(a, |capacity| Count::Within(0, capacity)))),
    ("lenlex_arg_min", 3, Plain(|a| arg_extremum(a, Extreme::Min))),
    ("lenlex_arg_max", 3, Plain(|a| arg_extremum(a, Extreme::Max))),
];

pub(super) fn global(constraint: IntGlobal) -> Result<Constraint> {
    Ok(Constraint::IntGlobal(Arc::new(constraint)))
}

/// Pairs `left` with `right`, which must be as long.
pub(super) fn zipped<L: Clone, R: Clone>(a: &Arguments<'_, '_>, left: &[L], right: &[R]) -> Result<Vec<(L, R)>> {
    if left.len() != right.len() {
        return Err(a.error(&format!("needs arrays of equal length, but has {} and {}", left.len(), right.len())));
    }
    Ok(left.iter().cloned().zip(right.iter().cloned()).collect())
}

fn inverse(a: &mut Arguments<'_, '_>) -> Result<Constraint> {
    let ((items, start), (duals, dual_start)) = (offset_array(a)?, offset_array(a)?);
    global(IntGlobal::Inverse { items, start, duals, dual_start })
}

fn exact_counts(a: &mut Arguments<'_, '_>) -> Result<Vec<Count>> {
    Ok(a.take::<Arc<[Int]>>()?.iter().copied().map(Count::Equals).collect())
}

fn count_ranges(a: &mut Arguments<'_, '_>) -> Result<Vec<Count>> {
    let (lows, highs): (Arc<[i64]>, Arc<[i64]>) = (a.take()?, a.take()?);
    Ok(zipped(a, &lows, &highs)?.into_iter().map(|(low, high)| Count::Within(low, high)).collect())
}

fn cardinality(a: &mut Arguments<'_, '_>, counts: super::Read<Vec<Count>>) -> Result<Constraint> {
    let (items, values, counts): (_, Arc<[i64]>, _) = (a.take()?, a.take()?, counts(a)?);
    global(IntGlobal::Cardinality { items, counts: zipped(a, &values, &counts)? })
}

fn table(a: &mut Arguments<'_, '_>) -> Result<Constraint> {
    let (items, rows): (Arc<[Int]>, Arc<[i64]>) = (a.take()?, a.take()?);
    if items.is_empty() || rows.len() % items.len() != 0 {
        return Err(a.error("needs at least one term, and whole rows with a value for each"));
    }
    global(IntGlobal::Table { items, rows })
}

fn regular(a: &mut Arguments<'_, '_>) -> Result<Constraint> {
    let (items, first_symbol, symbol_count): (_, i64, i64) = (a.take()?, a.take()?, a.take()?);
    let (transitions, initial, accepting): (Arc<[i64]>, _, _) = (a.take()?, a.take()?, a.take()?);
    let size = transitions.len() as i64;
    if symbol_count < 1 || size % symbol_count != 0 || first_symbol.checked_add(symbol_count - 1).is_none() {
        return Err(a.error("needs at least one symbol, and whole rows with a transition for each"));
    }
    let states = size / symbol_count;
    if !(1..=states).contains(&initial) || transitions.iter().any(|state| !(0..=states).contains(state)) {
        return Err(a.error(&format!("names a state outside 1..{states}")));
    }
    let symbol_count = symbol_count as usize;
    let automaton = Automaton { first_symbol, symbol_count, transitions, initial, accepting };
    global(IntGlobal::Regular { items, automaton })
}

fn mdd(a: &mut Arguments<'_, '_>) -> Result<Constraint> {
    let (items, levels): (Arc<[Int]>, Arc<[i64]>) = (a.take()?, a.take()?);
    let (sources, labels, targets) = (a.take::<Arc<[i64]>>()?, a.take::<Arc<[Set]>>()?, a.take::<Arc<[i64]>>()?);
    let place = |number: i64| usize::try_from(number.checked_sub(1)?).ok();
    let level_of = |node: i64| if node == 0 { Some(items.len()) } else { place(*levels.get(place(node)?)?) };
    let edge = |((from, to), label)| {
        let Set::Const(label) = label else { return None };
        let level = level_of(from).filter(|&level| level < items.len() && level_of(to) == Some(level + 1))?;
        Some(MddEdge { level, from, label, to })
    };
    let edges: Option<Vec<_>> = zipped(a, &zipped(a, &sources, &targets)?, &labels)?.into_iter().map(edge).collect();
    let mut edges =
        edges.ok_or_else(|| a.error("needs edges with constant labels, each from one level to the next"))?;
    edges.order_by_key(|edge| edge.level);
    global(IntGlobal::Mdd { items, edges })
}

fn circuit(a: &mut Arguments<'_, '_>, is_partial: bool) -> Result<Constraint> {
    let (successors, start) = offset_array(a)?;
    global(IntGlobal::Circuit { successors, start, is_partial })
}

/// An array of starts, and then one of lengths.
fn extents(a: &mut Arguments<'_, '_>) -> Result<Vec<Extent>> {
    let (starts, lengths): (Arc<[Int]>, Arc<[Int]>) = (a.take()?, a.take()?);
    Ok(zipped(a, &starts, &lengths)?.into_iter().map(|(start, length)| Extent { start, length }).collect())
}

fn cumulative(a: &mut Arguments<'_, '_>) -> Result<Constraint> {
    let (extents, usages): (_, Arc<[Int]>) = (extents(a)?, a.take()?);
    global(IntGlobal::Cumulative { tasks: zipped(a, &extents, &usages)?, capacity: a.take()? })
}

/// The first task is the whole.
fn span(a: &mut Arguments<'_, '_>, is_alternative: bool) -> Result<Constraint> {
    let (extents, flags): (_, Arc<[Bool]>) = (extents(a)?, a.take()?);
    let tasks = zipped(a, &extents, &flags)?;
    let mut tasks = tasks.into_iter().map(|(extent, is_present)| OptionalTask { extent, is_present });
    let whole = tasks.next().ok_or_else(|| a.error("needs at least one task"))?;
    global(IntGlobal::Span { whole, parts: tasks.collect(), is_alternative })
}

fn diffn(a: &mut Arguments<'_, '_>) -> Result<Constraint> {
    let (across, up) = (extents(a)?, extents(a)?);
    let rectangles = zipped(a, &across, &up)?.into_iter().map(Into::into).collect();
    global(IntGlobal::Diffn { rectangles, is_strict: a.take()? })
}

fn bin_packing<T: super::Element + Copy>(a: &mut Arguments<'_, '_>, load: fn(T) -> Count) -> Result<Constraint> {
    let (loads, start): (Arc<[T]>, _) = offset_array(a)?;
    let (bins, weights): (Arc<[Int]>, Arc<[i64]>) = (a.take()?, a.take()?);
    if weights.iter().any(|&weight| weight < 0) {
        return Err(a.error("needs weights that are not negative"));
    }
    let loads = loads.iter().copied().map(load).collect();
    global(IntGlobal::BinPacking { loads, start, items: zipped(a, &bins, &weights)? })
}

fn arg_extremum(a: &mut Arguments<'_, '_>, extreme: Extreme) -> Result<Constraint> {
    let (items, start) = offset_array(a)?;
    global(IntGlobal::ArgExtremum { extreme, items, start, index: a.take()? })
}
