//! Restates the constraints that would only hinder local search, before a model is compiled.
//!
//! Predecessors that `element` ties to successors become an `inverse`, so that they follow from those. An order on
//! interchangeable values is *waived*: search ignores it, and renames the values of each solution to fit it.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Constraint, Int, IntDomain, IntGlobal, Lexleader, Model};

/// The values of `chain` must first occur among `items` in that order.
pub struct Waiver {
    pub items: Arc<[Int]>,
    pub chain: Vec<i64>,
}

pub fn restate(model: &Model, may_waive: bool) -> (Cow<'_, Model>, Vec<Waiver>) {
    let (mut is_dropped, mut added) = (vec![false; model.constraints.len()], Vec::new());
    find_inverses(model, &mut is_dropped, &mut added);
    let mut waivers = Vec::new();
    for (number, constraint) in model.constraints.iter().enumerate().filter(|_| may_waive) {
        if let Some(waiver) = as_waiver(model, constraint) {
            is_dropped[number] = true;
            waivers.push(waiver);
        }
    }
    if !is_dropped.contains(&true) {
        return (Cow::Borrowed(model), waivers);
    }
    let mut restated = model.clone();
    let mut is_dropped = is_dropped.into_iter();
    restated.constraints.retain(|_| is_dropped.next() != Some(true));
    restated.constraints.extend(added);
    (Cow::Owned(restated), waivers)
}

fn as_waiver(model: &Model, constraint: &Constraint) -> Option<Waiver> {
    let Constraint::Lexleader(order) = constraint else { return None };
    let (items, chain) = match &**order {
        Lexleader::Precedence { chain, items } => (items, chain.to_vec()),
        Lexleader::Sequence { items } => {
            let top = |item: &Int| match *item {
                Int::Const(value) => Some(value),
                Int::Var(id) => match &model.ints[id.index()] {
                    IntDomain::Finite(values) => values.max(),
                    IntDomain::Unbounded => None,
                },
            };
            let top = items.iter().try_fold(0, |highest, item| Some(top(item)?.max(highest)))?;
            (items, (top <= items.len() as i64).then(|| (1..=top).collect())?)
        }
        _ => return None,
    };
    Some(Waiver { items: items.clone(), chain })
}

/// If `items[index_c] = c` for each place `c`, then the indices and the items are inverse permutations.
fn find_inverses(model: &Model, is_dropped: &mut [bool], added: &mut Vec<Constraint>) {
    // By the address of an array: its constraints of that form. Arrays are taken in the order of the model.
    let (mut groups, mut arrays) = (FxHashMap::<_, Vec<_>>::default(), Vec::new());
    let mut circuits = Vec::new();
    for (number, constraint) in model.constraints.iter().enumerate() {
        match constraint.unannotated() {
            Constraint::IntElement { index, items, result: Int::Const(value) } => {
                let group = groups.entry(items.as_ptr()).or_default();
                arrays.extend(group.is_empty().then_some(items));
                group.push((number, *index, *value));
            }
            Constraint::IntGlobal(global) => {
                if let IntGlobal::Circuit { successors, start: 1, is_partial: false } = &**global {
                    circuits.push((number, successors));
                }
            }
            _ => {}
        }
    }
    let mut known = FxHashSet::default();
    for duals in arrays {
        let group = &groups[&duals.as_ptr()];
        let Some(items) = indices_by_value(duals, group) else { continue };
        group.iter().for_each(|entry| is_dropped[entry.0] = true);
        // The inverse of a circuit is a circuit.
        let [own, other] = [&items, duals].map(|side| circuits.iter().find(|circuit| circuit.1 == side).map(|c| c.0));
        if let Some((own, other)) = own.zip(other).filter(|(own, other)| own != other) {
            is_dropped[own.max(other)] = true;
        }
        if !known.contains(&(duals.clone(), items.clone())) {
            known.insert((items.clone(), duals.clone()));
            let inverse = IntGlobal::Inverse { items, start: 1, duals: duals.clone(), dual_start: 1 };
            added.push(Constraint::IntGlobal(Arc::new(inverse)));
        }
    }
}

/// For each place of `items`, counting from 1, the only index at which `items` is said to have that value.
fn indices_by_value(items: &[Int], group: &[(usize, Int, i64)]) -> Option<Arc<[Int]>> {
    let mut indices = vec![None; items.len()];
    let place = |value: i64| usize::try_from(value).ok()?.checked_sub(1).filter(|&place| place < items.len());
    for &(_, index, value) in group {
        if indices[place(value)?].replace(index).is_some() {
            return None;
        }
    }
    // MiniZinc leaves no constraint for an index that is fixed.
    for (index, item) in (1..).zip(items) {
        if let Int::Const(value) = *item {
            indices[place(value)?].get_or_insert(Int::Const(index));
        }
    }
    indices.into_iter().collect()
}
