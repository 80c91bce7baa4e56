//! The meaning of every constraint, as a test on fixed values.
//!
//! This checks each solution before it is printed and is the oracle of the propagator tests, so it
//! shares no code with the propagators and prefers the obvious to the fast.

use std::cmp::Ordering;
use std::fmt;

use ethnum::I256;

use super::{
    Arithmetic, Bool, Comparison, Constraint, Control, Count, Extreme, FloatValues, Int, Model, Predicate, Set,
    SetOperator, SetRelation,
};
use crate::sets::RangeSet;

/// A value for every variable of a model.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Assignment {
    pub ints: Vec<i64>,
    pub bools: Vec<bool>,
    pub sets: Vec<RangeSet>,
    pub floats: FloatValues,
}

/// Why an assignment is no solution. Indices count from 0.
#[derive(Debug, PartialEq, Eq)]
pub enum Violation {
    IntDomain(usize),
    SetUniverse(usize),
    Constraint(usize),
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::IntDomain(index) => write!(f, "the domain of integer variable number {}", index + 1),
            Self::SetUniverse(index) => write!(f, "the universe of set variable number {}", index + 1),
            Self::Constraint(index) => write!(f, "constraint number {}", index + 1),
        }
    }
}

impl Model {
    pub fn check(&self, values: &Assignment) -> Result<(), Violation> {
        let outside = (0..self.ints.len()).find(|&i| !self.ints[i].contains(values.ints[i]));
        let violation = outside
            .map(Violation::IntDomain)
            .or_else(|| {
                let outside = |&i: &usize| !values.sets[i].is_subset(&self.sets[i].universe);
                (0..self.sets.len()).find(outside).map(Violation::SetUniverse)
            })
            .or_else(|| self.constraints.iter().position(|c| !values.satisfies(c)).map(Violation::Constraint));
        violation.map_or(Ok(()), Err)
    }
}

impl Assignment {
    pub fn int(&self, term: Int) -> i64 {
        match term {
            Int::Const(value) => value,
            Int::Var(id) => self.ints[id.index()],
        }
    }

    pub fn bool(&self, term: Bool) -> bool {
        match term {
            Bool::Const(value) => value,
            Bool::Var(id) => self.bools[id.index()],
        }
    }

    pub fn set<'a>(&'a self, term: &'a Set) -> &'a RangeSet {
        match term {
            Set::Const(value) => value,
            Set::Var(id) => &self.sets[id.index()],
        }
    }

    pub fn satisfies(&self, constraint: &Constraint) -> bool {
        match constraint {
            Constraint::Test(predicate, Control::Holds) => self.is_true(predicate),
            Constraint::Test(predicate, Control::Iff(flag)) => self.bool(*flag) == self.is_true(predicate),
            Constraint::Test(predicate, Control::If(flag)) => !self.bool(*flag) || self.is_true(predicate),
            Constraint::Test(predicate, Control::OnlyIf(flag)) => self.bool(*flag) || !self.is_true(predicate),
            Constraint::Annotated(_, constraint) | Constraint::Diagram(_, constraint) => self.satisfies(constraint),
            Constraint::Formula(formula) => self.bool(formula.flag) == formula.is_true(self),
            Constraint::IntGlobal(constraint) => constraint.holds(self),
            Constraint::BoolToInt(flag, value) => i64::from(self.bool(*flag)) == self.int(*value),
            Constraint::Arithmetic { operator, left, right, result } => {
                operator.apply(self.int(*left), self.int(*right)) == Some(self.int(*result).into())
            }
            Constraint::Abs { value, result } => self.int(*value).checked_abs() == Some(self.int(*result)),
            Constraint::Extremum { extreme, items, result } => {
                let values = items.iter().map(|&item| self.int(item));
                Some(self.int(*result)) == if *extreme == Extreme::Min { values.min() } else { values.max() }
            }
            Constraint::IntElement { index, items, result } => {
                self.pick(*index, items).is_some_and(|&item| self.int(item) == self.int(*result))
            }
            Constraint::BoolElement { index, items, result } => {
                self.pick(*index, items).is_some_and(|&item| self.bool(item) == self.bool(*result))
            }
            Constraint::SetElement { index, items, result } => {
                self.pick(*index, items).is_some_and(|item| self.set(item) == self.set(result))
            }
            Constraint::SetOperation { operator, left, right, result } => {
                operator.apply(self.set(left), self.set(right)) == *self.set(result)
            }
            Constraint::Cardinality { set, size } => self.counts(self.set(set), Count::Equals(*size)),
            Constraint::SetExtremum { extreme, set, result } => {
                let set = self.set(set);
                Some(self.int(*result)) == if *extreme == Extreme::Min { set.min() } else { set.max() }
            }
            Constraint::Overlap { left, right, size } => {
                self.counts(&self.set(left).intersection(self.set(right)), *size)
            }
            Constraint::SetSystem { sets, least, most, is_ordered } => {
                let fits = |a, b| self.counts(&self.set(a).intersection(self.set(b)), Count::Within(*least, *most));
                let ascend = |a, b| SetRelation::LengthLexLe.holds(self.set(a), self.set(b));
                sets.iter().enumerate().all(|(i, later)| sets[..i].iter().all(|earlier| fits(earlier, later)))
                    && (!is_ordered || sets.is_sorted_by(ascend))
            }
            Constraint::SetGlobal(constraint) => constraint.holds(self),
            Constraint::Lexleader(constraint) => constraint.holds(self),
            Constraint::ElementOrder { sets, chain } => {
                let holders = |element| sets.iter().map(move |set| self.set(set).contains(element));
                chain.windows(2).all(|pair| holders(pair[0]).ge(holders(pair[1])))
            }
            Constraint::SubsetOfUnion { set, sets } => self.set(set).is_subset(&self.union(sets.iter())),
            Constraint::SubsetOfOpenUnion { set, scope, sets, start } => {
                let picked = sets.iter().zip(*start..=i64::MAX).filter(|entry| self.set(scope).contains(entry.1));
                picked.clone().count() as u128 == self.set(scope).len()
                    && self.set(set).is_subset(&self.union(picked.map(|entry| entry.0)))
            }
        }
    }

    fn is_true(&self, predicate: &Predicate) -> bool {
        match predicate {
            Predicate::Compare(left, comparison, right) => comparison.holds(self.int(*left), self.int(*right)),
            Predicate::BoolCompare(left, comparison, right) => comparison.holds(self.bool(*left), self.bool(*right)),
            Predicate::SetCompare(left, relation, right) => relation.holds(self.set(left), self.set(right)),
            Predicate::Linear { weights, terms, comparison, total } => {
                let sum = weighted_sum(weights, terms.iter().map(|&term| self.int(term)));
                comparison.holds(sum, self.int(*total).into())
            }
            Predicate::BoolLinear { weights, terms, comparison, total } => {
                let sum = weighted_sum(weights, terms.iter().map(|&term| self.bool(term).into()));
                comparison.holds(sum, self.int(*total).into())
            }
            Predicate::Clause { positive, negative } => {
                positive.iter().any(|&term| self.bool(term)) || negative.iter().any(|&term| !self.bool(term))
            }
            Predicate::All(terms) => terms.iter().all(|&term| self.bool(term)),
            Predicate::Odd(terms) => terms.iter().filter(|&&term| self.bool(term)).count() % 2 == 1,
            Predicate::Member(element, set) => self.set(set).contains(self.int(*element)),
        }
    }

    fn union<'a>(&'a self, sets: impl Iterator<Item = &'a Set>) -> RangeSet {
        RangeSet::from_ranges(sets.flat_map(|set| self.set(set).ranges()).copied())
    }

    pub(super) fn pick<'a, T>(&self, index: Int, items: &'a [T]) -> Option<&'a T> {
        items.get(usize::try_from(self.int(index)).ok()?.checked_sub(1)?)
    }

    fn counts(&self, set: &RangeSet, count: Count) -> bool {
        self.is_count(set.len() as i128, count)
    }

    pub(super) fn is_count(&self, number: i128, count: Count) -> bool {
        i64::try_from(number).is_ok_and(|size| match count {
            Count::Equals(expected) => size == self.int(expected),
            Count::Within(low, high) => (low..=high).contains(&size),
        })
    }
}

/// Exact: three products of 64-bit integers can already overflow 128 bits.
pub(super) fn weighted_sum(weights: &[i64], values: impl Iterator<Item = i64>) -> I256 {
    let (mut sum, mut beyond) = (0i128, I256::ZERO);
    for product in weights.iter().zip(values).map(|(&weight, value)| i128::from(weight) * i128::from(value)) {
        match sum.checked_add(product) {
            Some(next) => sum = next,
            None => beyond += I256::from(product),
        }
    }
    beyond + I256::from(sum)
}

impl Comparison {
    pub fn holds<T: Ord>(self, left: T, right: T) -> bool {
        match self {
            Self::Eq => left == right,
            Self::Ne => left != right,
            Self::Le => left <= right,
            Self::Lt => left < right,
        }
    }
}

impl SetRelation {
    pub fn holds(self, left: &RangeSet, right: &RangeSet) -> bool {
        match self {
            Self::Eq => left == right,
            Self::Ne => left != right,
            Self::Subset => left.is_subset(right),
            Self::Le => compare_as_lists(left, right).is_le(),
            Self::Lt => compare_as_lists(left, right).is_lt(),
            Self::LengthLexLe => left.len().cmp(&right.len()).then_with(|| compare_as_lists(left, right)).is_le(),
            Self::LengthLexLt => left.len().cmp(&right.len()).then_with(|| compare_as_lists(left, right)).is_lt(),
        }
    }
}

/// Compares the ascending lists of elements without walking through them, as they may be huge.
fn compare_as_lists(left: &RangeSet, right: &RangeSet) -> Ordering {
    let Some(first) = SetOperator::SymmetricDifference.apply(left, right).min() else {
        return Ordering::Equal;
    };
    // Where the lists part, one has `first`, and the other a later element or, sooner still, its end.
    left.at_or_above(first).cmp(&right.at_or_above(first))
}

impl SetOperator {
    pub fn apply(self, left: &RangeSet, right: &RangeSet) -> RangeSet {
        match self {
            Self::Union => left.union(right),
            Self::Intersection => left.intersection(right),
            Self::Difference => left.difference(right),
            Self::SymmetricDifference => left.difference(right).union(&right.difference(left)),
        }
    }
}

impl Arithmetic {
    /// `None` where the result is undefined or needs more than 128 bits.
    pub fn apply(self, left: i64, right: i64) -> Option<i128> {
        let (left, right) = (i128::from(left), i128::from(right));
        match self {
            Self::Times => Some(left * right),
            Self::Div => left.checked_div(right),
            Self::Mod => left.checked_rem(right),
            Self::Pow => match (left, right.signum()) {
                (_, 0) | (1, _) => Some(1),
                (-1, _) => Some(if right % 2 == 0 { 1 } else { -1 }),
                (0, -1) => None,
                (0, _) | (_, -1) => Some(0),
                _ => left.checked_pow(right.try_into().ok()?),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_are_ordered_as_sorted_lists() {
        let lists: [&[i64]; 8] = [&[], &[1], &[1, 2], &[1, 2, 3], &[1, 3], &[2], &[2, 3], &[3]];
        let sets = lists.map(|list| list.iter().copied().collect::<RangeSet>());
        for (i, left) in sets.iter().enumerate() {
            for (j, right) in sets.iter().enumerate() {
                assert_eq!(compare_as_lists(left, right), i.cmp(&j));
            }
        }
    }

    #[test]
    fn arithmetic_follows_minizinc() {
        use Arithmetic::{Div, Mod, Pow};
        let cases = [
            (Div, -7, 2, Some(-3)),
            (Div, 1, 0, None),
            (Div, i64::MIN, -1, Some(1 << 63)),
            (Mod, -7, 2, Some(-1)),
            (Mod, 7, -2, Some(1)),
            (Mod, 7, 0, None),
            (Pow, 0, 0, Some(1)),
            (Pow, 0, -1, None),
            (Pow, -1, -3, Some(-1)),
            (Pow, -1, i64::MIN, Some(1)),
            (Pow, 2, -1, Some(0)),
            (Pow, -2, 3, Some(-8)),
            (Pow, 2, i64::MAX, None),
        ];
        for (operator, left, right, result) in cases {
            assert_eq!(operator.apply(left, right), result, "{left} {operator:?} {right}");
        }
    }

    #[test]
    fn sums_do_not_wrap() {
        let sum = weighted_sum(&[i64::MIN; 4], [i64::MIN; 4].into_iter());
        assert_eq!(sum, I256::ONE << 128);
    }
}
