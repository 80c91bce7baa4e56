//! Drops a predicate that is stated twice, and equates the Booleans of one that is reified twice.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::{Presolved, retain_constraints};
use crate::model::{Bool, Comparison, Constraint, Control, Predicate};

pub fn merge_duplicates(presolved: &mut Presolved) {
    let constraints = &presolved.model.constraints;
    let mut truths: FxHashMap<&Predicate, Bool> = FxHashMap::default();
    let (mut is_kept, mut equalities) = (vec![true; constraints.len()], Vec::new());
    for (index, constraint) in constraints.iter().enumerate() {
        let (predicate, truth) = match constraint {
            Constraint::Test(predicate, Control::Holds) => (predicate, Bool::Const(true)),
            Constraint::Test(predicate, Control::Iff(flag)) => (predicate, *flag),
            _ => continue,
        };
        match truths.entry(predicate) {
            Entry::Vacant(entry) => _ = entry.insert(truth),
            Entry::Occupied(entry) => {
                is_kept[index] = false;
                equalities.extend(
                    (*entry.get() != truth).then(|| Predicate::BoolCompare(*entry.get(), Comparison::Eq, truth)),
                );
            }
        }
    }
    if is_kept.contains(&false) {
        let model = presolved.model.to_mut();
        retain_constraints(model, &is_kept);
        equalities.into_iter().for_each(|equality| model.require(equality));
    }
}
