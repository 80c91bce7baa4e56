//! Sums and clauses, read as limits on how many conjunctions of memberships are true.

use super::indicators::{Conjunction, Indicators};
use crate::model::{Bool, Comparison, Constraint, Control, Count, Int, Model, Predicate, Set, SetId};
use crate::presolve::facts::Facts;
use crate::presolve::limits::Limits;
use crate::sets::RangeSet;

/// Equivalent to a constraint, given the definitions of its indicators.
pub struct Tally {
    pub constraint: usize,
    terms: Vec<Conjunction>,
    pub count: Count,
}

/// The memberships of a tally, each of `sets` with each of `elements`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Grid {
    /// Ascending.
    pub sets: Vec<SetId>,
    pub elements: RangeSet,
}

impl Tally {
    /// The grid, if the tally counts those of its elements that are in all of its sets.
    pub fn counted_elements(&self, facts: &Facts) -> Option<Grid> {
        let grid = self.grid();
        let elements = self.terms.iter().map(|term| term.iter().all(|own| own.1 == term[0].1).then_some(term[0].1));
        let is_complete = |(term, element): (&Conjunction, Option<i64>)| {
            element.is_some_and(|element| grid.sets.iter().all(|&set| implies(term, set, element, facts)))
        };
        let is_grid =
            grid.elements.len() == self.terms.len() as u128 && self.terms.iter().zip(elements).all(is_complete);
        is_grid.then_some(grid)
    }

    /// The grid, if the tally counts those of its sets that hold all of its elements.
    pub fn counted_sets(&self, facts: &Facts) -> Option<Grid> {
        let grid = self.grid();
        let is_complete = |term: &Conjunction| {
            let set = term[0].0;
            term.iter().all(|own| own.0 == set) && grid.elements.iter().all(|e| implies(term, set, e, facts))
        };
        (grid.sets.len() == self.terms.len() && self.terms.iter().all(is_complete)).then_some(grid)
    }

    fn grid(&self) -> Grid {
        let memberships = || self.terms.iter().flat_map(|term| term.iter());
        let mut sets: Vec<SetId> = memberships().map(|own| own.0).collect();
        sets.sort_unstable();
        sets.dedup();
        Grid { sets, elements: memberships().map(|own| own.1).collect() }
    }
}

/// MiniZinc leaves out a membership that the model requires anyway.
fn implies(term: &Conjunction, set: SetId, element: i64, facts: &Facts) -> bool {
    term.contains(&(set, element)) || facts.of(&Set::Var(set)).required.contains(element)
}

pub fn find_tallies(model: &Model, indicators: &Indicators) -> Vec<Tally> {
    let meaning = |flag: &Bool| indicators.meaning(flag.variable()).cloned();
    let read = |constraint: &Constraint| match constraint {
        Constraint::Test(Predicate::Linear { weights, terms, comparison, total }, Control::Holds) => {
            let terms = terms.iter().map(|term| indicators.meaning(term.variable()).cloned().ok_or(*term));
            read_sum(weights.iter().copied().zip(terms), *comparison, *total)
        }
        Constraint::Test(Predicate::BoolLinear { weights, terms, comparison, total }, Control::Holds) => {
            let terms: Vec<_> = terms.iter().map(meaning).collect::<Option<_>>()?;
            read_sum(weights.iter().copied().zip(terms.into_iter().map(Ok)), *comparison, *total)
        }
        Constraint::Test(Predicate::Clause { positive, negative }, Control::Holds) if negative.is_empty() => {
            Some((positive.iter().map(meaning).collect::<Option<_>>()?, Count::Within(1, i64::MAX)))
        }
        Constraint::Test(Predicate::Clause { positive, negative }, Control::Holds) if positive.is_empty() => {
            indicators.conjoin(negative.iter().map(meaning)).map(not_all)
        }
        Constraint::Test(Predicate::All(parts), Control::Iff(Bool::Const(false))) => {
            indicators.conjoin(parts.iter().map(meaning)).map(not_all)
        }
        _ => None,
    };
    let tallies = model.constraints.iter().enumerate().filter_map(|(constraint, content)| {
        read(content).filter(|read| !read.0.is_empty()).map(|(terms, count)| Tally { constraint, terms, count })
    });
    tallies.collect()
}

/// Splits the memberships by set: one of the parts must be false.
fn not_all(memberships: Conjunction) -> (Vec<Conjunction>, Count) {
    let terms: Vec<Conjunction> = memberships.chunk_by(|a, b| a.0 == b.0).map(Conjunction::from).collect();
    let most = terms.len() as i64 - 1;
    (terms, Count::Within(0, most))
}

/// `terms` are indicators, which must have one weight, or else plain integers.
fn read_sum(
    terms: impl Iterator<Item = (i64, Result<Conjunction, Int>)>,
    comparison: Comparison,
    total: Int,
) -> Option<(Vec<Conjunction>, Count)> {
    let (mut counted, mut unit, mut bound, mut other) = (Vec::new(), None, 0i128, None);
    for (weight, term) in terms.chain([(-1, Err(total))]) {
        match term {
            Ok(conjunction) if *unit.get_or_insert(weight) == weight => counted.push(conjunction),
            Err(Int::Const(value)) => bound = bound.checked_sub(i128::from(weight) * i128::from(value))?,
            Err(variable) if other.is_none() => other = Some((i128::from(weight), variable)),
            _ => return None,
        }
    }
    let unit = i128::from(unit.filter(|&unit| unit != 0)?);
    let bound = i128::from(i64::try_from(bound).ok()?) - i128::from(comparison == Comparison::Lt);
    let clamp = |count: i128| count.clamp(-1, i64::MAX.into()) as i64;
    let count = match (comparison, other) {
        (Comparison::Eq, Some((weight, variable))) if weight == -unit && bound == 0 => Count::Equals(variable),
        (Comparison::Eq, None) if bound % unit == 0 => Limits::exactly(clamp(bound / unit)).into(),
        (Comparison::Le | Comparison::Lt, None) if unit > 0 => Limits::at_most(clamp(bound.div_euclid(unit))).into(),
        (Comparison::Le | Comparison::Lt, None) => Limits::new(clamp(-bound.div_euclid(-unit)), i64::MAX).into(),
        _ => return None,
    };
    Some((counted, count))
}
