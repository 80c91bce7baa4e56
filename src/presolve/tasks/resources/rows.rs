//! Reads a linear constraint as a limit on the needs of the tasks whose starts lie in certain windows.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::MAX_NUMBER;
use super::choices::Choices;
use crate::context::Context;
use crate::model::{
    Bool, Comparison, Constraint, Control, Fact, IndexedModel, Int, IntDomain, IntId, Literal, Model, Predicate, Set,
    Variable,
};
use crate::presolve::tasks::literal;

/// The least and the greatest.
pub type Interval = (i64, i64);

/// Beyond all bounds, and still safe to shift.
const FAR: i64 = 4 * MAX_NUMBER;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Start {
    Int(IntId),
    /// Its values are the positions of the options.
    Choice(usize),
}

/// A row counts `need` if `start` has one of `values`. Those are some of its `range`, but not all.
pub struct Window {
    pub start: Start,
    pub range: Interval,
    pub values: Interval,
    pub need: i64,
}

/// A variable that adds to a limit.
#[derive(Clone, Copy, PartialEq)]
pub struct Supply {
    pub term: Int,
    pub least: i64,
}

/// What the windows count is at most `limit` plus the supply.
pub struct Row {
    /// `None` if the constraint must stay.
    pub replaceable: Option<usize>,
    /// Ascending by start, and one at least.
    pub windows: Vec<Window>,
    pub limit: i64,
    pub supply: Option<Supply>,
}

struct Reader<'m> {
    indexed: &'m IndexedModel<'m>,
    choices: &'m Choices,
    /// The predicates that several literals may be needed to state, by the literal that says that they hold.
    compounds: FxHashMap<Literal, &'m Predicate>,
    ranges: FxHashMap<IntId, Option<Interval>>,
    /// A row with a term for each value of a window has a strong linear relaxation. That is worth more than
    /// `cumulative` if the objective adds up many tasks.
    keeps_value_terms: bool,
}

pub fn may_be_row(constraint: &Constraint) -> bool {
    matches!(constraint, Constraint::Test(Predicate::Linear { comparison: Comparison::Le, terms, .. }, Control::Holds) if terms.len() > 2)
}

pub fn declared_bounds(model: &Model, id: IntId) -> Option<Interval> {
    let IntDomain::Finite(values) = &model.ints[id.index()] else { return None };
    values.min().zip(values.max()).filter(|&(low, high)| -MAX_NUMBER <= low && high <= MAX_NUMBER)
}

pub fn read(indexed: &IndexedModel, choices: &Choices, context: &Context) -> Vec<Row> {
    let mut compounds = FxHashMap::default();
    for (_, constraint) in indexed.constraints() {
        if let Constraint::Test(predicate, Control::Iff(flag)) = constraint
            && let Predicate::All(_) | Predicate::Clause { .. } | Predicate::Member(Int::Var(_), Set::Const(_)) =
                predicate
        {
            let is_conjunction = !matches!(predicate, Predicate::Clause { .. });
            compounds.extend(literal(indexed, *flag, is_conjunction).map(|own| (own, predicate)));
        }
    }
    let tests_a_value =
        |(_, own): (usize, &Constraint)| matches!(own, Constraint::Test(Predicate::Compare(..), Control::Iff(_)));
    if compounds.is_empty() && choices.is_empty() && !indexed.constraints().any(tests_a_value) {
        return Vec::new();
    }
    let keeps_value_terms = has_long_objective(indexed, choices);
    let mut reader = Reader { indexed, choices, compounds, ranges: FxHashMap::default(), keeps_value_terms };
    let running = indexed.constraints().take_while(|_| !context.stop.is_stopped());
    running.filter_map(|(number, constraint)| reader.row(number, constraint)).collect()
}

/// Whether the objective is a sum of more than two things, each choice counting once.
fn has_long_objective(indexed: &IndexedModel, choices: &Choices) -> bool {
    let Some(objective) = indexed.model().objective.and_then(|objective| objective.value.variable()) else {
        return false;
    };
    indexed.definers(objective).any(|(_, definer)| {
        let Constraint::Test(Predicate::Linear { terms, .. }, _) = definer else { return false };
        let choice_of = |term| choices.place_of(indexed.literal(term)?).map(|place| place.0);
        let parts = terms.iter().filter_map(Int::variable).filter(|&term| term != objective);
        parts.map(|term| choice_of(term).ok_or(term)).collect::<FxHashSet<_>>().len() > 2
    })
}

/// `(other, comparison, sign, total)` if `constraint` compares `sign * (id - other)` with `total`.
fn difference(constraint: &Constraint, id: IntId) -> Option<(IntId, Comparison, i64, i64)> {
    let Constraint::Test(Predicate::Linear { weights, terms, comparison, total: Int::Const(total) }, Control::Holds) =
        constraint
    else {
        return None;
    };
    let (&[sign @ (1 | -1), opposite], &[Int::Var(a), Int::Var(b)]) = (&weights[..], &terms[..]) else { return None };
    let (other, sign) = if a == id { (b, sign) } else { (a, -sign) };
    let is_plain = opposite == -weights[0] && a != b && (-MAX_NUMBER..=MAX_NUMBER).contains(total);
    is_plain.then_some((other, *comparison, sign, *total))
}

impl Reader<'_> {
    fn row(&mut self, number: usize, constraint: &Constraint) -> Option<Row> {
        let Constraint::Test(
            Predicate::Linear { weights, terms, comparison: Comparison::Le, total: Int::Const(total) },
            Control::Holds,
        ) = constraint
        else {
            return None;
        };
        let small = |number: i64| (-MAX_NUMBER..=MAX_NUMBER).contains(&number).then_some(number);
        let (mut limit, mut supply, mut open_terms) = (small(*total)?, None, 0);
        // By how much the sum changes when a start reaches a value.
        let mut steps = BTreeMap::<(Start, i64), i64>::new();
        for (&weight, &term) in weights.iter().zip(&**terms) {
            let id = match term {
                Int::Const(value) => {
                    limit -= small(weight.checked_mul(value)?)?;
                    continue;
                }
                Int::Var(id) => id,
            };
            let Some((scale, (start, values))) = self.scaled_test(Variable::Int(id)) else {
                let least = declared_bounds(self.indexed.model(), id).filter(|_| weight == -1 && supply.is_none())?.0;
                supply = Some(Supply { term, least });
                continue;
            };
            let (weight, range) = (small(weight.checked_mul(scale)?)?, self.range(start)?);
            let (first, last) = (values.0.max(range.0), values.1.min(range.1));
            if (first, last) == range {
                limit -= weight;
            } else if first <= last {
                *steps.entry((start, first)).or_default() += weight;
                *steps.entry((start, last + 1)).or_default() -= weight;
                open_terms += 1;
            }
        }
        let steps: Vec<_> = steps.into_iter().filter(|step| step.1 != 0).collect();
        let mut windows = Vec::new();
        for own in steps.chunk_by(|a, b| a.0.0 == b.0.0) {
            let &[((start, first), need), ((_, after), _)] = own else { return None };
            let (range, values) = (self.range(start)?, (first, after - 1));
            if values == range {
                limit -= need;
            } else {
                windows.push(Window { start, range, values, need: small(need).filter(|&need| need > 0)? });
            }
        }
        let is_wanted = !windows.is_empty() && (!self.keeps_value_terms || open_terms == windows.len());
        // The ranges of the starts may rest on constraints with two terms.
        is_wanted.then_some(Row { replaceable: (terms.len() > 2).then_some(number), windows, limit, supply })
    }

    /// The factor and the test, if `term` is that factor when a start has one of some values, and else 0.
    fn scaled_test(&self, term: Variable) -> Option<(i64, (Start, Interval))> {
        let mut readings = std::iter::once((1, term)).chain(self.indexed.multiples(term));
        readings.find_map(|(scale, own)| {
            let literal = self.indexed.literal(own)?;
            Some((scale, self.simple_test(literal).or_else(|| self.compound_test(literal))?))
        })
    }

    fn simple_test(&self, literal: Literal) -> Option<(Start, Interval)> {
        if let Some((choice, position)) = self.choices.place_of(literal) {
            return Some((Start::Choice(choice), (position, position)));
        }
        let (Fact::Equals(id, value) | Fact::AtMost(id, value)) = literal.fact else { return None };
        let (low, high) = declared_bounds(self.indexed.model(), id)?;
        let value = value.clamp(low - 1, high + 1);
        let values = match (literal.fact, literal.is_positive) {
            (Fact::AtMost(..), true) => (-FAR, value),
            (Fact::AtMost(..), false) => (value + 1, FAR),
            (_, true) => (value, value),
            _ if value == low => (value + 1, FAR),
            _ if value == high => (-FAR, value - 1),
            _ => return None,
        };
        Some(self.on_earliest_copy(id, values))
    }

    fn compound_test(&self, holds: Literal) -> Option<(Start, Interval)> {
        let (positive, negative): (&[Bool], &[Bool]) = match self.compounds.get(&holds)? {
            Predicate::All(flags) => (flags, &[]),
            Predicate::Clause { positive, negative } => (negative, positive),
            Predicate::Member(Int::Var(id), Set::Const(values)) => {
                let &[(first, last)] = values.ranges() else { return None };
                return Some(self.on_earliest_copy(*id, (first.clamp(-FAR, FAR), last.clamp(-FAR, FAR))));
            }
            _ => return None,
        };
        let signed = positive.iter().map(|&flag| (flag, true)).chain(negative.iter().map(|&flag| (flag, false)));
        let open = signed.filter(|&(flag, sign)| flag != Bool::Const(sign));
        let mut tests = open.map(|(flag, sign)| self.simple_test(literal(self.indexed, flag, sign)?));
        let (start, first) = tests.next()??;
        let both = |(low, high): Interval, test: Option<(Start, Interval)>| {
            test.filter(|test| test.0 == start).map(|(_, own)| (low.max(own.0), high.min(own.1)))
        };
        Some((start, tests.try_fold(first, both)?))
    }

    /// The start and the end of a task differ by a constant, and the one that is declared first stands for both.
    fn on_earliest_copy(&self, id: IntId, (first, last): Interval) -> (Start, Interval) {
        let copies = self.indexed.definers(Variable::Int(id)).filter_map(|(_, definer)| {
            let (other, Comparison::Eq, sign, total) = difference(definer, id)? else { return None };
            Some((other, sign * total))
        });
        let (earliest, gap) = copies.fold((id, 0), Ord::min);
        (Start::Int(earliest), (first - gap, last - gap))
    }

    /// It heeds the precedences of the start itself. A horizon often binds only through those.
    fn range(&mut self, start: Start) -> Option<Interval> {
        let (indexed, id) = match start {
            Start::Choice(choice) => return Some((0, self.choices.last_position(choice))),
            Start::Int(id) => (self.indexed, id),
        };
        *self.ranges.entry(id).or_insert_with(|| {
            let (mut low, mut high) = declared_bounds(indexed.model(), id)?;
            let constraints = indexed.occurrences(Variable::Int(id)).filter_map(|number| indexed.constraint(number));
            for (other, comparison, sign, total) in constraints.filter_map(|own| difference(own, id)) {
                let Some(bounds) = declared_bounds(indexed.model(), other) else { continue };
                if let (Comparison::Eq, _) | (Comparison::Le, 1) = (comparison, sign) {
                    high = high.min(bounds.1 + sign * total);
                }
                if let (Comparison::Eq, _) | (Comparison::Le, -1) = (comparison, sign) {
                    low = low.max(bounds.0 + sign * total);
                }
            }
            (low <= high).then_some((low, high))
        })
    }
}
