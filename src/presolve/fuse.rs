//! Replaces a set that is computed only to be counted by one binary constraint on its operands.
//!
//! That covers any intersection and, between sets of known sizes, unions and differences too, since
//! their sizes then follow from that of the intersection.

use super::Presolved;
use super::eliminated::Definition;
use super::limits::Limits;
use crate::model::{
    Constraint, Control, Count, IndexedModel, Int, IntDomain, IntId, Predicate, Set, SetId, SetOperator, SetRelation,
    Variable,
};
use crate::sets::RangeSet;

/// A constraint that says something about the size of a set and nothing else.
#[derive(Clone, Copy)]
struct Counting {
    constraint: usize,
    size: Count,
}

struct Fusion {
    operation: usize,
    /// The set in the middle, and the constraint that counts it.
    counted: Option<(SetId, usize)>,
    unused_size: Option<IntId>,
    overlap: Count,
}

pub fn fuse_counted_sets(presolved: &mut Presolved) {
    if !presolved.model.constraints.iter().any(|constraint| matches!(constraint, Constraint::SetOperation { .. })) {
        return;
    }
    let mut model = IndexedModel::new(std::mem::take(&mut presolved.model));
    let fusions = find_fusions(&model);
    if !fusions.is_empty() {
        log::info!("presolve: fused {} counted set operations", fusions.len());
    }
    let zero = IntDomain::interval(0, 0);
    for Fusion { operation, counted, unused_size, overlap } in fusions {
        let Some(Constraint::SetOperation { operator, left, right, .. }) = model.constraint(operation).cloned() else {
            continue;
        };
        model.replace(operation, Constraint::Overlap { left: left.clone(), right: right.clone(), size: overlap });
        let Some((set, counting)) = counted else { continue };
        model.remove(counting);
        model.clear_universe(set);
        if let Some(size) = unused_size {
            model.set_domain(size, zero.clone());
            presolved.eliminated.push(Definition::Size { result: size, set });
        }
        presolved.eliminated.push(Definition::Operation { result: set, operator, left, right });
    }
    presolved.model = model.into_model();
}

fn find_fusions(indexed: &IndexedModel) -> Vec<Fusion> {
    let (model, countings) = (indexed.model(), find_countings(indexed));
    let known_size = |set: &Set| match set {
        Set::Const(elements) => i128::try_from(elements.len()).ok(),
        Set::Var(id) => Limits::of(model, countings[id.index()]?.size).exact().map(i128::from),
    };
    let universe = |set: &Set| match set {
        Set::Const(elements) => elements.clone(),
        Set::Var(id) => model.sets[id.index()].universe.clone(),
    };

    let fusion = |operation: usize| {
        let Constraint::SetOperation { operator, left, right, result } = &model.constraints[operation] else {
            return None;
        };
        let set = match result {
            Set::Const(elements) if elements.is_empty() && *operator == SetOperator::Intersection => {
                return Some(Fusion { operation, counted: None, unused_size: None, overlap: Count::Within(0, 0) });
            }
            Set::Var(id) if indexed.is_hidden_with(Variable::Set(*id), 2) => *id,
            _ => return None,
        };
        let Counting { constraint, size } = countings[set.index()]?;
        // The declared universe of the result is a constraint too, unless it holds every outcome.
        let reach = match operator {
            SetOperator::Intersection => universe(left).intersection(&universe(right)),
            SetOperator::Difference => RangeSet::clone(&universe(left)),
            SetOperator::Union | SetOperator::SymmetricDifference => universe(left).union(&universe(right)),
        };
        if !reach.is_subset(&universe(result)) {
            return None;
        }
        let (count, unused_size) = match size {
            Count::Equals(Int::Const(size)) => (Count::Within(size, size), None),
            Count::Equals(Int::Var(id)) if indexed.is_hidden_with(Variable::Int(id), 1) => {
                interval_of(&model.ints[id.index()])
                    .map_or((size, None), |(low, high)| (Count::Within(low, high), Some(id)))
            }
            _ => (size, None),
        };
        let overlap = match (operator, count) {
            (SetOperator::Intersection, _) => count,
            (_, Count::Within(low, high)) => overlap_range(*operator, known_size(left)?, known_size(right)?, low, high),
            (_, Count::Equals(_)) => return None,
        };
        Some(Fusion { operation, counted: Some((set, constraint)), unused_size, overlap })
    };
    (0..model.constraints.len()).filter_map(fusion).collect()
}

/// By set variable: one of the constraints that count it.
fn find_countings(indexed: &IndexedModel) -> Vec<Option<Counting>> {
    let mut countings = vec![None; indexed.model().sets.len()];
    for (constraint, content) in indexed.constraints() {
        let (id, size) = match content {
            Constraint::Cardinality { set: Set::Var(id), size } => (id, Count::Equals(*size)),
            Constraint::Test(
                Predicate::SetCompare(Set::Var(id), SetRelation::Eq | SetRelation::Subset, Set::Const(other))
                | Predicate::SetCompare(Set::Const(other), SetRelation::Eq, Set::Var(id)),
                Control::Holds,
            ) if other.is_empty() => (id, Count::Within(0, 0)),
            Constraint::Test(
                Predicate::SetCompare(Set::Var(id), SetRelation::Ne, Set::Const(other))
                | Predicate::SetCompare(Set::Const(other), SetRelation::Ne, Set::Var(id)),
                Control::Holds,
            ) if other.is_empty() => (id, Count::Within(1, i64::MAX)),
            _ => continue,
        };
        countings[id.index()] = Some(Counting { constraint, size });
    }
    countings
}

fn interval_of(domain: &IntDomain) -> Option<(i64, i64)> {
    match domain {
        IntDomain::Unbounded => None,
        IntDomain::Finite(values) => (values.ranges().len() == 1).then(|| values.ranges()[0]),
    }
}

/// The overlaps of two sets of the given sizes at which `operator` yields `low..=high` elements.
fn overlap_range(operator: SetOperator, left: i128, right: i128, low: i64, high: i64) -> Count {
    let (total, per_shared) = match operator {
        SetOperator::Difference => (left, 1),
        SetOperator::SymmetricDifference => (left + right, 2),
        SetOperator::Union | SetOperator::Intersection => (left + right, 1),
    };
    let clamp = |value: i128| value.clamp(-1, i64::MAX.into()) as i64;
    let least = -(i128::from(high) - total).div_euclid(per_shared);
    Count::Within(clamp(least), clamp((total - i128::from(low)).div_euclid(per_shared)))
}
