//! Bounds and simpler forms for the constraints that are neither rows nor disjunctions.
//!
//! Global constraints are left to the engine, which propagates them at the root.

use std::sync::Arc;

use super::domains::{Bounds, Domains, Term};
use super::literal::Guard;
use super::{Infeasible, Outcome};
use crate::model::{Arithmetic, Comparison, Constraint, Control, Extreme, Int, Predicate, Set};
use crate::sets::RangeSet;

/// The result of an arithmetic function, and bounds on it that are exact once the operands are fixed. `None` if the
/// numbers are too large, or if the function may be undefined.
pub fn result_range(constraint: &Constraint, domains: &Domains) -> Option<(Int, Bounds)> {
    let (result, range) = match *constraint {
        Constraint::BoolToInt(flag, result) => (result, flag.bounds(domains)?),
        Constraint::Arithmetic { operator, left, right, result } => {
            (result, arithmetic_range(operator, left.bounds(domains)?, right.bounds(domains)?)?)
        }
        Constraint::Abs { value, result } => {
            let Bounds { low, high } = value.bounds(domains)?;
            (result, Bounds { low: low.max(-high).max(0), high: high.max(-low) })
        }
        Constraint::Extremum { extreme, ref items, result } => {
            let pick = if extreme == Extreme::Max { i64::max } else { i64::min };
            let join = |a: Bounds, item: &Int| {
                item.bounds(domains).map(|b| Bounds { low: pick(a.low, b.low), high: pick(a.high, b.high) })
            };
            (result, items.iter().try_fold(items.first()?.bounds(domains)?, join)?)
        }
        _ => return None,
    };
    result.bounds(domains).map(|_| (result, range))
}

fn arithmetic_range(operator: Arithmetic, left: Bounds, right: Bounds) -> Option<Bounds> {
    let at_corners = |apply: fn(i64, i64) -> Option<i64>| {
        let along = |a: i64| Some(Bounds::point(apply(a, right.low)?).hull(Bounds::point(apply(a, right.high)?)));
        along(left.low)?.hull(along(left.high)?).modest()
    };
    match operator {
        Arithmetic::Times => at_corners(i64::checked_mul),
        _ if right.meets(Bounds::point(0)) => None,
        Arithmetic::Div => at_corners(i64::checked_div),
        Arithmetic::Mod if left.value().and(right.value()).is_some() => at_corners(i64::checked_rem),
        Arithmetic::Mod => {
            let largest = right.magnitude() as i64 - 1;
            Some(Bounds { low: left.low.clamp(-largest, 0), high: left.high.clamp(0, largest) })
        }
        Arithmetic::Pow => None,
    }
}

/// Narrows the domains, and says whether they now entail the constraint. Adds its `steps`.
pub fn propagate(constraint: &Constraint, domains: &mut Domains, steps: &mut u64) -> Outcome<bool> {
    match *constraint {
        Constraint::IntElement { index, ref items, result } => propagate_element(index, items, result, domains, steps),
        Constraint::BoolElement { index, ref items, result } => propagate_element(index, items, result, domains, steps),
        Constraint::Test(Predicate::Member(element, Set::Const(ref set)), control) => {
            *steps += set.ranges().len() as u64;
            propagate_member(element, set, Guard::of(control, domains), domains)
        }
        Constraint::Test(_, control) => Ok(Guard::of(control, domains) == Guard::VOID),
        _ => propagate_function(constraint, domains, steps),
    }
}

fn propagate_function(constraint: &Constraint, domains: &mut Domains, steps: &mut u64) -> Outcome<bool> {
    let Some((result, range)) = result_range(constraint, domains) else { return Ok(false) };
    result.narrow(range, domains)?;
    let Some(bounds @ Bounds { low, high }) = result.bounds(domains) else { return Ok(false) };
    match *constraint {
        Constraint::BoolToInt(flag, _) => return flag.narrow(bounds, domains).map(|()| low == high),
        Constraint::Abs { value, .. } => value.narrow(Bounds { low: -high, high }, domains)?,
        Constraint::Extremum { extreme, ref items, .. } => {
            *steps += items.len() as u64;
            let (low, high) = if extreme == Extreme::Max { (i64::MIN, high) } else { (low, i64::MAX) };
            items.iter().try_for_each(|item| item.narrow(Bounds { low, high }, domains))?;
        }
        _ => {}
    }
    Ok(range.value().is_some())
}

fn propagate_element<T: Term>(
    index: Int,
    items: &[T],
    result: T,
    domains: &mut Domains,
    steps: &mut u64,
) -> Outcome<bool> {
    let (Some(_), Some(wanted)) = (index.bounds(domains), result.bounds(domains)) else { return Ok(false) };
    index.narrow(Bounds { low: 1, high: items.len() as i64 }, domains)?;
    // The hulls of the places whose items can equal the result, and of those items.
    let (mut hulls, mut misses) = (None, Vec::new());
    for (place, item) in choices(index, items, domains) {
        *steps += 1;
        let Some(bounds) = item.bounds(domains) else { return Ok(false) };
        if bounds.meets(wanted) {
            let (places, values) = hulls.unwrap_or((Bounds::point(place), bounds));
            hulls = Some((Bounds { high: place, ..places }, values.hull(bounds)));
        } else {
            misses.push(place);
        }
    }
    let (places, values) = hulls.ok_or(Infeasible)?;
    index.narrow(places, domains)?;
    result.narrow(values, domains)?;
    if let Some(variable) = index.variable().filter(|_| !misses.is_empty() && !domains.is_probing) {
        domains.restrict(domains.root(variable), &RangeSet::from_iter(misses).complement())?;
    }
    if let Some((place, wanted)) = places.value().zip(result.bounds(domains)) {
        items[place as usize - 1].narrow(wanted, domains)?;
    }
    Ok(values.value().is_some())
}

/// The items that `index` can pick, each with its place.
pub fn choices<T: Term>(index: Int, items: &[T], domains: &Domains) -> impl Iterator<Item = (i64, T)> {
    let bounds = index.bounds(domains).unwrap_or(Bounds { low: 1, high: i64::MAX });
    let sparse = index.variable().and_then(|variable| domains.sparse(domains.root(variable)));
    let next = move |place: i64| sparse.map_or(Some(place), |values| values.at_or_above(place));
    std::iter::successors(next(bounds.low.max(1)), move |place| next(place.saturating_add(1)))
        .take_while(move |&place| place <= bounds.high.min(items.len() as i64))
        .map(|place| (place, items[place as usize - 1]))
}

fn propagate_member(element: Int, set: &RangeSet, guard: Guard, domains: &mut Domains) -> Outcome<bool> {
    let variable = match element.split() {
        Err(value) => return guard.conclude(set.contains(value), domains).map(|()| true),
        Ok(_) if element.bounds(domains).is_none() => return Ok(false),
        Ok(variable) => domains.root(variable),
    };
    let values = domains.values(variable);
    let inside = values.intersection(set);
    match guard {
        _ if inside.is_empty() || inside == values => guard.conclude(!inside.is_empty(), domains)?,
        Guard::HOLDS => domains.restrict(variable, set)?,
        Guard::FAILS => domains.restrict(variable, &set.complement())?,
        _ => return Ok(guard == Guard::VOID),
    }
    Ok(true)
}

/// A simpler constraint that says the same within the domains.
pub fn simpler_form(constraint: &Constraint, domains: &Domains) -> Option<Constraint> {
    let holds = |predicate| Some(Constraint::Test(predicate, Control::Holds));
    let multiple = |factor: i64, term: Int, result: Int| {
        let (weights, terms) = ([factor, -1].into(), [term, result].into());
        holds(Predicate::Linear { weights, terms, comparison: Comparison::Eq, total: Int::Const(0) })
    };
    let place = |index: Int| usize::try_from(index.bounds(domains)?.value()? - 1).ok();
    match *constraint {
        Constraint::Arithmetic { operator, left, right, result } => {
            left.bounds(domains).and(right.bounds(domains)).and(result.bounds(domains))?;
            match (operator, domains.int(left), domains.int(right)) {
                (Arithmetic::Times, Int::Const(factor), term) | (Arithmetic::Times, term, Int::Const(factor)) => {
                    multiple(factor, term, result)
                }
                (Arithmetic::Div | Arithmetic::Pow, term, Int::Const(1)) => multiple(1, term, result),
                _ => None,
            }
        }
        Constraint::Abs { value, result } => match value.bounds(domains)? {
            Bounds { low: 0.., .. } => multiple(1, value, result),
            Bounds { high: ..=0, .. } => multiple(-1, value, result),
            _ => None,
        },
        Constraint::Extremum { extreme, ref items, result } => match contenders(extreme, items, result, domains)? {
            contenders if contenders.len() == 1 => multiple(1, contenders[0], result),
            contenders => Some(Constraint::Extremum { extreme, items: contenders, result }),
        },
        Constraint::IntElement { index, ref items, result } => multiple(1, *items.get(place(index)?)?, result),
        Constraint::BoolElement { index, ref items, result } => {
            holds(Predicate::BoolCompare(*items.get(place(index)?)?, Comparison::Eq, result))
        }
        Constraint::Test(ref predicate, control) => {
            let has_lost_flag = control != Control::Holds && Guard::of(control, domains) == Guard::HOLDS;
            has_lost_flag.then(|| Constraint::Test(predicate.clone(), Control::Holds))
        }
        _ => None,
    }
}

/// The items that can decide the extremum, if those are not all.
fn contenders(extreme: Extreme, items: &[Int], result: Int, domains: &Domains) -> Option<Arc<[Int]>> {
    let sign = if extreme == Extreme::Max { 1 } else { -1 };
    let bounds = |term: Int| term.bounds(domains).map(|bounds| bounds.times(sign));
    let least = bounds(result)?.low;
    let leader = items
        .iter()
        .enumerate()
        .try_fold((i64::MIN, 0), |leader, (place, &item)| Some(leader.max((bounds(item)?.low, place))))?;
    let contends = |&(place, &item): &(usize, &Int)| {
        place == leader.1 || bounds(item).is_none_or(|item| item.high > leader.0 && item.high >= least)
    };
    let contenders = items.iter().enumerate().filter(contends).map(|entry| *entry.1);
    (contenders.clone().count() < items.len()).then(|| contenders.collect())
}
