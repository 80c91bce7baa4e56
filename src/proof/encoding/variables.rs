//! How 0/1 variables spell the integers, Booleans and sets of a model.

use std::io::{self, Write};
use std::sync::Arc;

use super::circuit::{Condition, all_of, any_of, at_most, below, equal};
use super::{Encoding, Refusal};
use crate::model::{Assignment, Bool, Fact, Int, IntDomain, Model, Set};
use crate::proof::inequality::{Lit, Sum};
use crate::sets::RangeSet;

/// An integer with more values is written in binary.
const MAX_RUNGS: u128 = 512;
const MAX_ELEMENTS: u128 = 1 << 20;
/// Values and weights up to this size cannot overflow a [`Sum`].
const MAX_NUMBER: u64 = 1 << 48;

/// Its value is the least of `domain` plus the weights of the true `digits`.
pub struct Integer {
    domain: Arc<RangeSet>,
    digits: Vec<(Lit, i128)>,
    /// For a *ladder*, by digit: the value that the integer reaches exactly if the digit is true. Empty in binary.
    rungs: Vec<i64>,
}

/// The elements that a set may hold, ascending, each with the literal that says that it does.
pub type Members = Arc<[(i64, Lit)]>;

pub fn holds(members: &Members, element: i64) -> Lit {
    members.binary_search_by_key(&element, |member| member.0).map_or(Lit::FALSE, |place| members[place].1)
}

impl Integer {
    fn value(&self) -> Sum {
        Sum { terms: self.digits.clone(), constant: self.domain.min().unwrap_or(0).into() }
    }

    fn is_ladder(&self) -> bool {
        self.rungs.len() == self.digits.len()
    }

    /// Whether a ladder is at least `value`.
    fn reaches(&self, value: i128) -> Lit {
        let rung = self.rungs.partition_point(|&own| i128::from(own) < value);
        match self.digits.get(rung) {
            _ if value <= i128::from(self.domain.min().unwrap_or(0)) => Lit::TRUE,
            digit => digit.map_or(Lit::FALSE, |digit| digit.0),
        }
    }
}

impl Encoding {
    pub(super) fn declare(&mut self, model: &Model) -> Result<(), Refusal> {
        for universe in model.sets.iter().map(|set| &set.universe) {
            if universe.len() > MAX_ELEMENTS {
                return Err(Refusal::Universe);
            }
            self.sets.push(universe.iter().map(|element| (element, self.circuit.new_variable())).collect());
            self.circuit.has_room(self.variable_count() as u128);
            self.circuit.check()?;
        }
        for domain in &model.ints {
            let IntDomain::Finite(domain) = domain else { return Err(Refusal::Unbounded) };
            let [low, high] = [domain.min(), domain.max()].map(|end| end.unwrap_or(0));
            if low.unsigned_abs().max(high.unsigned_abs()) > MAX_NUMBER {
                return Err(Refusal::Overflow);
            }
            let (rungs, weights): (Vec<i64>, Vec<i64>) = if domain.len() <= MAX_RUNGS {
                domain.iter().zip(domain.iter().skip(1)).map(|(before, value)| (value, value - before)).unzip()
            } else {
                (Vec::new(), (0..=(high - low).ilog2()).map(|bit| 1 << bit).collect())
            };
            let digits = weights.into_iter().map(|weight| (self.circuit.new_variable(), weight.into())).collect();
            self.integers.push(Integer { domain: domain.clone(), digits, rungs });
            self.circuit.has_room(self.variable_count() as u128);
            self.circuit.check()?;
        }
        self.booleans = (0..model.bool_count).map(|_| self.circuit.new_variable()).collect();
        self.declared_count = self.variable_count();
        for integer in &self.integers {
            if integer.domain.is_empty() {
                self.circuit.require(any_of([]));
            } else if integer.is_ladder() {
                integer.digits.windows(2).for_each(|pair| self.circuit.require(at_most(pair[1].0, pair[0].0)));
            } else {
                self.circuit.require(at_most(integer.value(), integer.domain.max().unwrap_or(0)));
                for pair in integer.domain.ranges().windows(2) {
                    let is_past = self.circuit.gate(below(pair[0].1, integer.value()));
                    self.circuit.require_if(is_past, at_most(pair[1].0, integer.value()));
                }
            }
        }
        Ok(())
    }

    pub(super) fn spell(&self, solution: &Assignment, values: &mut [bool]) {
        for (members, set) in self.sets.iter().zip(&solution.sets) {
            members.iter().for_each(|&(element, lit)| values[lit.variable()] = set.contains(element));
        }
        for (integer, &value) in self.integers.iter().zip(&solution.ints) {
            let offset = i128::from(value) - integer.value().constant;
            for (place, &(lit, weight)) in integer.digits.iter().enumerate() {
                values[lit.variable()] = integer.rungs.get(place).map_or(offset & weight != 0, |&rung| value >= rung);
            }
        }
        self.booleans.iter().zip(&solution.bools).for_each(|(lit, &value)| values[lit.variable()] = value);
    }

    /// Says which variables spell which, counting those of each type from 1 in the order of their declarations.
    pub(super) fn write_legend(&self, out: &mut dyn Write) -> io::Result<()> {
        for (members, number) in self.sets.iter().zip(1..) {
            let members: String = members.iter().map(|(element, lit)| format!(" {element}:{lit}")).collect();
            writeln!(out, "* set {number} holds{members}")?;
        }
        for (integer, number) in self.integers.iter().zip(1..) {
            let digits: String = integer.digits.iter().map(|(lit, weight)| format!(" + {weight} {lit}")).collect();
            writeln!(out, "* integer {number} is {}{digits}", integer.value().constant)?;
        }
        self.booleans.iter().zip(1..).try_for_each(|(lit, number)| writeln!(out, "* Boolean {number} is {lit}"))
    }

    /// A constant, which is refused if it is too large.
    pub(super) fn number(&mut self, value: i64) -> i128 {
        if value.unsigned_abs() > MAX_NUMBER {
            self.circuit.refuse(Refusal::Overflow);
            return 0;
        }
        value.into()
    }

    pub(super) fn value(&mut self, term: Int) -> Sum {
        match term {
            Int::Const(value) => Sum { terms: Vec::new(), constant: self.number(value) },
            Int::Var(id) => self.integers[id.index()].value(),
        }
    }

    pub(super) fn domain(&self, term: Int) -> Arc<RangeSet> {
        match term {
            Int::Const(value) => RangeSet::interval(value, value).into(),
            Int::Var(id) => self.integers[id.index()].domain.clone(),
        }
    }

    pub(super) fn flag(&self, term: Bool) -> Lit {
        match term {
            Bool::Const(value) => Lit::TRUE.with_sign(value),
            Bool::Var(id) => self.booleans[id.index()],
        }
    }

    pub(super) fn members(&mut self, term: &Set) -> Members {
        match term {
            Set::Var(id) => self.sets[id.index()].clone(),
            Set::Const(elements) if elements.len() > MAX_ELEMENTS => {
                self.circuit.refuse(Refusal::Universe);
                Members::default()
            }
            Set::Const(elements) => elements.iter().map(|element| (element, Lit::TRUE)).collect(),
        }
    }

    /// That `term` lies from `low` to `high`.
    pub(super) fn within(&self, term: Int, (low, high): (i64, i64)) -> Condition {
        match term {
            Int::Const(value) => all_of([Lit::TRUE.with_sign((low..=high).contains(&value))]),
            Int::Var(id) => {
                let integer = &self.integers[id.index()];
                if integer.is_ladder() {
                    all_of([integer.reaches(low.into()), !integer.reaches(i128::from(high) + 1)])
                } else {
                    [at_most(low, integer.value()), at_most(integer.value(), high)].concat()
                }
            }
        }
    }

    pub(super) fn is_value(&mut self, term: Int, value: i64) -> Lit {
        self.circuit.gate(self.within(term, (value, value)))
    }

    pub(super) fn is_among(&mut self, term: Int, values: &RangeSet) -> Lit {
        let ranges = values.intersection(&self.domain(term));
        let lits: Vec<Lit> = ranges.ranges().iter().map(|&range| self.circuit.gate(self.within(term, range))).collect();
        self.circuit.or(lits)
    }

    pub(super) fn are_equal(&mut self, left: Int, right: Int) -> Condition {
        match (left, right) {
            (term, Int::Const(value)) | (Int::Const(value), term) => self.within(term, (value, value)),
            _ => equal(self.value(left), self.value(right)),
        }
    }

    /// The sums that are all at least 0 exactly if `fact` holds.
    pub fn condition_for(&self, fact: Fact) -> Condition {
        match fact {
            Fact::IsTrue(id) => all_of([self.booleans[id.index()]]),
            Fact::Equals(id, value) => self.within(Int::Var(id), (value, value)),
            Fact::AtMost(id, value) => self.within(Int::Var(id), (i64::MIN, value)),
            Fact::Contains(id, element) => all_of([holds(&self.sets[id.index()], element)]),
        }
    }
}
