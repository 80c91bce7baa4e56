//! Bounds on the members of an ordered system of equal sizes (Yip, Rules 2 and 3).

use std::sync::Arc;

use super::bounds::{Bounds, Shape};
use crate::model::{Predicate, Set, SetRelation};
use crate::presolve::limits::Limits;

/// `first_degree` limits how many of `sets` hold the first of `elements`.
pub fn order_bounds(
    sets: &[Set],
    elements: &[i64],
    shape: Shape,
    first_degree: Limits,
    bounds: &mut Bounds,
) -> Vec<Predicate> {
    let (m, n, c) = (sets.len() as i64, elements.len(), shape.size as usize);
    let constant = |parts: [&[i64]; 2]| Set::Const(Arc::new(parts.concat().into_iter().collect()));
    let mut predicates = Vec::new();

    // Rule 2: only so many sets avoid the first e elements, and they come last.
    let mut settled = 0;
    for e in 1..=n - c {
        let holders = (m - bounds.most_sets(shape.avoiding(e as i64))).max(first_degree.least);
        if holders > settled {
            let latest = constant([&elements[e - 1..e], &elements[n - c + 1..]]);
            predicates.push(Predicate::SetCompare(sets[holders as usize - 1].clone(), SetRelation::Le, latest));
            settled = holders;
        }
    }

    // Rule 3: only so many sets hold all of the first e elements, and they come first.
    let mut settled = m;
    for e in (1..=shape.most as usize).take_while(|_| c < n) {
        let holders = bounds.most_sets(shape.holding(e as i64)).min(first_degree.most);
        if holders < settled {
            let earliest = constant([&elements[..e - 1], &elements[e..=c]]);
            predicates.push(Predicate::SetCompare(earliest, SetRelation::Le, sets[holders as usize].clone()));
            settled = holders;
        }
    }
    predicates
}
