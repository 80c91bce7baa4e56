//! Terms of a sum that look up a constant by one or two variables, as `distance[from, to]` does.

use crate::model::{Comparison, Constraint, Control, IndexedModel, Int, IntDomain, IntId, Predicate, Variable};

/// With costs up to this, no sum of them overflows.
const MAX_COST: u64 = 1 << 40;

pub struct Leg<'m> {
    /// Its place among the terms of the sum.
    pub term: usize,
    weight: i64,
    costs: &'m [Int],
    /// Those of the index and of the result.
    domains: [&'m IntDomain; 2],
    /// The number of the equation for the index, if nothing but the sum needs that index.
    pub private_equation: Option<usize>,
    /// The index is `offset` plus a multiple of each. The row of a matrix comes first.
    pub coordinates: Vec<(i64, IntId)>,
    offset: i64,
}

impl<'m> Leg<'m> {
    /// Reads `weight * result`. An index that one equation defines, and that only lookups use, stands for its terms.
    pub fn read(indexed: &'m IndexedModel, term: usize, weight: i64, result: Int) -> Option<Self> {
        let Int::Var(result) = result else { return None };
        let (index, costs) = indexed.definers(Variable::Int(result)).find_map(|(_, definer)| match definer {
            Constraint::IntElement { index: Int::Var(index), items, .. } => Some((*index, &items[..])),
            _ => None,
        })?;
        let uses = indexed.occurrences(Variable::Int(index)).filter_map(|own| Some((own, indexed.constraint(own)?)));
        let mut others = uses.filter(|own| !matches!(own.1, Constraint::IntElement { .. }));
        let equation = others.next().filter(|_| others.next().is_none());
        let (coordinates, offset) = equation.and_then(|own| solved_for(index, own.1)).unwrap_or((vec![(1, index)], 0));
        let is_private = [index, result].into_iter().all(|id| indexed.is_hidden_with(Variable::Int(id), 2));
        let private_equation = equation.filter(|_| is_private).map(|own| own.0);
        let domains = [index, result].map(|id| &indexed.model().ints[id.index()]);
        Some(Self { term, weight, costs, domains, private_equation, coordinates, offset })
    }

    /// The value of the term, given one for each coordinate. It is `Ok(None)` if the model rules those out, and an
    /// error if it is no small constant.
    pub fn cost(&self, value_of: impl Fn(IntId) -> i64) -> Result<Option<i64>, ()> {
        let terms = self.coordinates.iter().map(|&(weight, id)| i128::from(weight) * i128::from(value_of(id)));
        let index = i64::try_from(terms.sum::<i128>() + i128::from(self.offset)).ok();
        let place = index.filter(|&index| index > 0 && self.domains[0].contains(index)).map(|index| index as usize - 1);
        let weighted = |cost: &Int| match *cost {
            Int::Const(cost) => cost.checked_mul(self.weight).filter(|cost| cost.unsigned_abs() <= MAX_COST).ok_or(()),
            Int::Var(_) => Err(()),
        };
        let is_allowed = |cost: &&Int| !matches!(**cost, Int::Const(cost) if !self.domains[1].contains(cost));
        place.and_then(|place| self.costs.get(place)).filter(is_allowed).map(weighted).transpose()
    }
}

/// The weighted variables, one or two, and the constant that `equation` makes `index` the sum of.
fn solved_for(index: IntId, equation: &Constraint) -> Option<(Vec<(i64, IntId)>, i64)> {
    let Constraint::Test(Predicate::Linear { weights, terms, comparison, total }, Control::Holds) =
        equation.unannotated()
    else {
        return None;
    };
    let small = |number: i64| i32::try_from(number).ok().map(i64::from);
    let (Comparison::Eq, &Int::Const(total), 2 | 3) = (comparison, total, terms.len()) else { return None };
    let own = terms.iter().position(|&term| term == Int::Var(index))?;
    let sign = Some(weights[own]).filter(|weight| matches!(weight, 1 | -1))?;
    let coordinate = |place: usize| match terms[place] {
        Int::Var(id) if id != index => Some((-sign * small(weights[place])?, id)),
        _ => None,
    };
    let mut coordinates: Vec<_> =
        (0..terms.len()).filter(|&place| place != own).map(coordinate).collect::<Option<_>>()?;
    if matches!(coordinates[..], [a, b] if a.0.abs() < b.0.abs()) {
        coordinates.reverse();
    }
    Some((coordinates, sign * small(total)?))
}
