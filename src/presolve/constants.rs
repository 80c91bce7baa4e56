//! Puts a constant in the place of each set variable that an equality fixes.
//!
//! MiniZinc may leave `group[1] = 1..4` as a constraint. As a variable, that set would take part in
//! orders which hide the symmetry of the rest.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Presolved;
use super::eliminated::Definition;
use crate::model::{Assignment, Constraint, Control, Model, Predicate, Set, SetId, SetRelation};
use crate::sets::RangeSet;

fn fixed_sets(model: &Model) -> FxHashMap<SetId, Arc<RangeSet>> {
    let equalities = model.constraints.iter().filter_map(|constraint| match constraint {
        Constraint::Test(Predicate::SetCompare(left, SetRelation::Eq, right), Control::Holds) => match (left, right) {
            (Set::Var(id), Set::Const(value)) | (Set::Const(value), Set::Var(id)) => Some((*id, value.clone())),
            _ => None,
        },
        _ => None,
    });
    equalities.filter(|(id, value)| value.is_subset(&model.sets[id.index()].universe)).collect()
}

pub fn substitute_fixed_sets(presolved: &mut Presolved) {
    let fixed = fixed_sets(&presolved.model);
    if fixed.is_empty() {
        return;
    }
    let model = presolved.model.to_mut();
    model.replace_sets(|id| fixed.get(&id).cloned().map(Set::Const));
    model.constraints.retain(|constraint| {
        let mut is_ground = true;
        constraint.for_each_variable(|_| is_ground = false);
        !(is_ground && Assignment::default().satisfies(constraint))
    });
    for (result, value) in fixed {
        model.sets[result.index()].universe = Arc::default();
        presolved.eliminated.push(Definition::Constant { result, value });
    }
}
