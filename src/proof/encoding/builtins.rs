//! The rows for FlatZinc's own constraints on integers and Booleans, and for any constraint with few assignments.

use super::circuit::{Condition, all_of, any_of, at_most, below, equal};
use super::{Encoding, Refusal};
use crate::model::{
    Arithmetic, Assignment, Comparison, Constraint, Control, Count, Extreme, Int, Lexleader, Model, Predicate, Set,
    Variable, indexed,
};
use crate::proof::inequality::{Lit, Sum};
use crate::sets::RangeSet;

/// A constraint with no encoding of its own may have this many assignments.
const MAX_ASSIGNMENTS: u128 = 1 << 18;

impl Encoding {
    pub(super) fn encode(&mut self, constraint: &Constraint, model: &Model) {
        match constraint {
            Constraint::Test(predicate, control) => {
                let condition = self.condition(predicate);
                self.control(condition, *control);
            }
            Constraint::BoolToInt(flag, value) => {
                let value = self.value(*value);
                self.circuit.require(equal(self.flag(*flag), value));
            }
            &Constraint::Arithmetic { operator, left, right, result } if operator != Arithmetic::Pow => {
                let [left, right, result] = [left, right, result].map(|term| self.value(term));
                let value = match operator {
                    Arithmetic::Times => self.circuit.times(left, right),
                    _ => self.divide(left, right, operator == Arithmetic::Div),
                };
                self.circuit.require(equal(value, result));
            }
            &Constraint::Abs { value, result } => {
                let [value, result] = [value, result].map(|term| self.value(term));
                self.require_extreme(Extreme::Max, vec![value.clone(), value * -1], result);
            }
            Constraint::Extremum { extreme, items, result } => {
                let (items, result) = (items.iter().map(|&item| self.value(item)).collect(), self.value(*result));
                self.require_extreme(*extreme, items, result);
            }
            Constraint::IntElement { index, items, result } => {
                self.require_element(*index, items, |own, &item| own.are_equal(item, *result));
            }
            Constraint::BoolElement { index, items, result } => {
                self.require_element(*index, items, |own, &item| equal(own.flag(item), own.flag(*result)));
            }
            Constraint::SetElement { index, items, result } => {
                self.require_element(*index, items, |own, item| own.are_same_set(item, result));
            }
            Constraint::Annotated(_, inner) | Constraint::Diagram(_, inner) => self.encode(inner, model),
            _ => {
                let is_encoded = match constraint {
                    Constraint::IntGlobal(global) => self.encode_int_global(global),
                    Constraint::Lexleader(lexleader) => self.encode_order(lexleader),
                    _ => self.encode_on_sets(constraint),
                };
                if !is_encoded {
                    self.tabulate(constraint, model);
                }
            }
        }
    }

    fn control(&mut self, condition: Condition, control: Control) {
        match control {
            Control::Holds => self.circuit.require(condition),
            Control::Iff(flag) => self.circuit.equate(self.flag(flag), condition),
            Control::If(flag) => self.circuit.require_if(self.flag(flag), condition),
            Control::OnlyIf(flag) => {
                let holds = self.circuit.gate(condition);
                self.circuit.require(at_most(holds, self.flag(flag)));
            }
        }
    }

    fn condition(&mut self, predicate: &Predicate) -> Condition {
        match predicate {
            &Predicate::Compare(left, comparison, right) => self.compare_integers(left, comparison, right),
            &Predicate::BoolCompare(left, comparison, right) => {
                self.compare(self.flag(left).into(), comparison, self.flag(right).into())
            }
            Predicate::SetCompare(left, relation, right) => self.compare_sets(left, *relation, right),
            Predicate::Linear { weights, terms, comparison, total } => {
                let (sum, total) = (self.weighted_sum(weights, terms), self.value(*total));
                self.compare(sum, *comparison, total)
            }
            Predicate::BoolLinear { weights, terms, comparison, total } => {
                let terms = terms.iter().zip(&**weights).map(|(&term, &weight)| (self.flag(term), weight.into()));
                let (sum, total) = (Sum { terms: terms.collect(), constant: 0 }, self.value(*total));
                self.compare(sum, *comparison, total)
            }
            Predicate::Clause { positive, negative } => any_of(
                positive.iter().map(|&term| self.flag(term)).chain(negative.iter().map(|&term| !self.flag(term))),
            ),
            Predicate::All(terms) => all_of(terms.iter().map(|&term| self.flag(term))),
            Predicate::Odd(terms) => {
                all_of([terms.iter().fold(Lit::FALSE, |is_odd, &term| self.circuit.xor(is_odd, self.flag(term)))])
            }
            Predicate::Member(element, Set::Const(elements)) => all_of([self.is_among(*element, elements)]),
            Predicate::Member(element, set) => all_of([self.is_member(*element, set)]),
        }
    }

    pub(super) fn weighted_sum(&mut self, weights: &[i64], terms: &[Int]) -> Sum {
        terms.iter().zip(weights).map(|(&term, &weight)| self.value(term) * self.number(weight)).sum()
    }

    fn compare(&mut self, left: Sum, comparison: Comparison, right: Sum) -> Condition {
        match comparison {
            Comparison::Eq => equal(left, right),
            Comparison::Ne => all_of([!self.circuit.gate(equal(left, right))]),
            Comparison::Le => at_most(left, right),
            Comparison::Lt => below(left, right),
        }
    }

    pub(super) fn compare_integers(&mut self, left: Int, comparison: Comparison, right: Int) -> Condition {
        match (left, comparison, right) {
            (_, Comparison::Eq, _) => self.are_equal(left, right),
            (_, Comparison::Ne, _) => all_of([!self.is_true(left, Comparison::Eq, right)]),
            (_, Comparison::Lt, _) => all_of([!self.is_true(right, Comparison::Le, left)]),
            (_, Comparison::Le, Int::Const(most)) => self.within(left, (i64::MIN, most)),
            (Int::Const(least), Comparison::Le, _) => self.within(right, (least, i64::MAX)),
            _ => at_most(self.value(left), self.value(right)),
        }
    }

    pub(super) fn is_true(&mut self, left: Int, comparison: Comparison, right: Int) -> Lit {
        let condition = self.compare_integers(left, comparison, right);
        self.circuit.gate(condition)
    }

    pub(super) fn require_count(&mut self, sum: Sum, count: Count) {
        let condition = match count {
            Count::Equals(term) => equal(sum, self.value(term)),
            Count::Within(low, high) => [at_most(low, sum.clone()), at_most(sum, high)].concat(),
        };
        self.circuit.require(condition);
    }

    pub(super) fn require_within(&mut self, term: Int, values: &RangeSet) {
        let is_within = self.is_among(term, values);
        self.circuit.require(all_of([is_within]));
    }

    fn require_extreme(&mut self, extreme: Extreme, items: Vec<Sum>, result: Sum) {
        let mut attaining = Vec::new();
        for item in items {
            let excess = (result.clone() - item) * if extreme == Extreme::Max { 1 } else { -1 };
            attaining.push(self.circuit.gate(at_most(excess.clone(), 0)));
            self.circuit.require(at_most(0, excess));
        }
        self.circuit.require(any_of(attaining));
    }

    fn require_element<T>(&mut self, index: Int, items: &[T], is_result: impl Fn(&mut Self, &T) -> Condition) {
        self.circuit.require(self.within(index, (1, items.len() as i64)));
        for (place, item) in indexed(items, 1) {
            let is_picked = self.is_value(index, place);
            if is_picked != Lit::FALSE {
                let condition = is_result(self, item);
                self.circuit.require_if(is_picked, condition);
            }
        }
    }

    /// The quotient, rounded towards zero, or else the remainder. It does long division on the absolute values.
    fn divide(&mut self, dividend: Sum, divisor: Sum, wants_quotient: bool) -> Sum {
        let most = dividend.terms.iter().fold(dividend.constant.abs(), |most, term| most + term.1.abs());
        let [(first_sign, mut rest), (second_sign, size)] = [dividend, divisor].map(|value| {
            let sign = Sum::from(1) - Sum::from(self.circuit.gate(below(value.clone(), 0))) * 2;
            (sign.clone(), self.circuit.times(sign, value))
        });
        self.circuit.require(at_most(1, size.clone()));
        let mut quotient = Sum::default();
        for weight in (0..=most.max(1).ilog2()).rev().map(|bit| 1 << bit) {
            let fits = self.circuit.gate(at_most(size.clone() * weight, rest.clone()));
            rest = rest - self.circuit.times(fits.into(), size.clone()) * weight;
            quotient.terms.push((fits, weight));
        }
        let size = if wants_quotient { self.circuit.times(second_sign, quotient) } else { rest };
        self.circuit.times(first_sign, size)
    }

    /// Returns false for those that speak of a whole group.
    fn encode_order(&mut self, lexleader: &Lexleader) -> bool {
        match lexleader {
            Lexleader::Order { left, right, is_strict } => {
                let [left, right] = [left, right].map(|terms| terms.iter().map(|&term| self.value(term)).collect());
                self.require_ascending(left, right, *is_strict);
            }
            Lexleader::BoolOrder { left, right, is_strict } => {
                let [left, right] = [left, right].map(|terms| terms.iter().map(|&own| self.flag(own).into()).collect());
                self.require_ascending(left, right, *is_strict);
            }
            Lexleader::Precedence { chain, items } => {
                chain.windows(2).for_each(|pair| self.require_precedence(items, pair[0], pair[1]));
            }
            Lexleader::Sequence { items } => {
                let length = items.len() as i64;
                items.iter().for_each(|&item| self.circuit.require(self.within(item, (i64::MIN, length))));
                (1..length).for_each(|value| self.require_precedence(items, value, value + 1));
            }
            Lexleader::Permutations { items, permutations } => {
                let items: Vec<Sum> = items.iter().map(|&item| self.value(item)).collect();
                for images in permutations.iter() {
                    let permuted = images.iter().map(|&image| items[image as usize].clone()).collect();
                    self.require_ascending(items.clone(), permuted, false);
                }
            }
            Lexleader::Group { .. } | Lexleader::Matrix(_) | Lexleader::Sets { .. } => return false,
        }
        true
    }

    /// In the lexicographic order, in which a proper prefix comes first.
    pub(super) fn require_ascending(&mut self, left: Vec<Sum>, right: Vec<Sum>, is_strict: bool) {
        let mut rest_ascends = Lit::TRUE.with_sign(left.len() + usize::from(is_strict) <= right.len());
        for (left, right) in left.into_iter().zip(right).rev() {
            rest_ascends = self.circuit.gate(below(left, right + rest_ascends));
        }
        self.circuit.require(all_of([rest_ascends]));
    }

    fn require_precedence(&mut self, items: &[Int], earlier: i64, later: i64) {
        let mut has_occurred = Lit::FALSE;
        for &item in items {
            let [is_earlier, is_later] = [earlier, later].map(|value| self.is_value(item, value));
            self.circuit.require(at_most(is_later, has_occurred));
            has_occurred = self.circuit.or([has_occurred, is_earlier]);
        }
    }

    /// Forbids each assignment of its variables that the evaluator rejects.
    fn tabulate(&mut self, constraint: &Constraint, model: &Model) {
        let mut scope = Vec::new();
        constraint.for_each_variable(|variable| scope.push(variable));
        scope.sort_unstable();
        scope.dedup();
        let size_of = |variable: &Variable| match *variable {
            Variable::Int(id) => self.domain(Int::Var(id)).len(),
            Variable::Bool(_) => 2,
            Variable::Set(id) => 1 << self.sets[id.index()].len().min(100),
        };
        let sizes: Vec<u128> = scope.iter().map(size_of).collect();
        let count = sizes.iter().fold(1, |count: u128, &size| count.saturating_mul(size));
        if count > MAX_ASSIGNMENTS {
            return self.circuit.refuse(Refusal::Size);
        }
        let (ints, bools) = (vec![0; model.ints.len()], vec![false; model.bool_count as usize]);
        let mut at =
            Assignment { ints, bools, sets: vec![RangeSet::default(); model.sets.len()], ..Default::default() };
        for mut rank in 0..count {
            let mut lits = Vec::new();
            for (&variable, size) in scope.iter().zip(&sizes) {
                self.assign(variable, (rank % size) as u64, &mut at, &mut lits);
                rank /= size;
            }
            if self.circuit.has_room(0) && !at.satisfies(constraint) {
                self.circuit.require(any_of(lits.into_iter().map(|lit| !lit)));
            }
        }
    }

    /// Gives `variable` its value of this `rank`, and lists the literals that say so.
    fn assign(&mut self, variable: Variable, rank: u64, at: &mut Assignment, lits: &mut Vec<Lit>) {
        match variable {
            Variable::Int(id) => {
                at.ints[id.index()] = self.domain(Int::Var(id)).nth(rank).map_or(0, |found| found.0);
                lits.push(self.is_value(Int::Var(id), at.ints[id.index()]));
            }
            Variable::Bool(id) => {
                at.bools[id.index()] = rank == 1;
                lits.push(self.booleans[id.index()].with_sign(rank == 1));
            }
            Variable::Set(id) => {
                let members = self.sets[id.index()].iter().zip(0..).map(|(member, bit)| (member, rank >> bit & 1 == 1));
                at.sets[id.index()] = members.clone().filter(|own| own.1).map(|own| own.0.0).collect();
                lits.extend(members.map(|(member, is_held)| member.1.with_sign(is_held)));
            }
        }
    }
}
