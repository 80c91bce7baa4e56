//! The rows for constraints on sets. Most are stated element by element.

use std::slice::from_ref;

use super::Encoding;
use super::circuit::{Condition, all_of, any_of, at_most, below, equal};
use super::variables::{Members, holds};
use crate::model::{
    Constraint, Count, Extreme, Formula, Int, Open, Set, SetGlobal, SetOperator, SetRelation, index_set, indexed,
};
use crate::proof::inequality::{Lit, Sum};
use crate::sets::RangeSet;

/// The elements that any of `sets` may hold, ascending, each with its literal in each of them.
type Columns = Vec<(i64, Vec<Lit>)>;

fn size(members: &Members) -> Sum {
    Sum::count(members.iter().map(|member| member.1))
}

impl Encoding {
    fn columns<'s>(&mut self, sets: impl IntoIterator<Item = &'s Set>) -> Columns {
        let sets: Vec<Members> = sets.into_iter().map(|set| self.members(set)).collect();
        let elements: RangeSet = sets.iter().flat_map(|members| members.iter().map(|member| member.0)).collect();
        let fits = self.circuit.has_room(elements.len() * sets.len() as u128);
        let column = |element| (element, sets.iter().map(|members| holds(members, element)).collect());
        elements.iter().take_while(|_| fits).map(column).collect()
    }

    pub(super) fn is_member(&mut self, element: Int, set: &Set) -> Lit {
        let (members, domain) = (self.members(set), self.domain(element));
        let way = |&(value, is_held): &(i64, Lit)| {
            let is_value = self.is_value(element, value);
            self.circuit.and([is_value, is_held])
        };
        let ways: Vec<Lit> = members.iter().filter(|member| domain.contains(member.0)).map(way).collect();
        self.circuit.or(ways)
    }

    pub(super) fn are_same_set(&mut self, left: &Set, right: &Set) -> Condition {
        self.columns([left, right]).iter().flat_map(|(_, lits)| equal(lits[0], lits[1])).collect()
    }

    pub(super) fn compare_sets(&mut self, left: &Set, relation: SetRelation, right: &Set) -> Condition {
        match relation {
            SetRelation::Eq => self.are_same_set(left, right),
            SetRelation::Ne => {
                let are_same = self.are_same_set(left, right);
                all_of([!self.circuit.gate(are_same)])
            }
            SetRelation::Subset => {
                self.columns([left, right]).iter().flat_map(|(_, lits)| at_most(lits[0], lits[1])).collect()
            }
            SetRelation::Le | SetRelation::Lt => {
                all_of([self.ascend_as_lists(left, right, relation == SetRelation::Lt)])
            }
            SetRelation::LengthLexLe | SetRelation::LengthLexLt => {
                let ascend = self.ascend_as_lists(left, right, relation == SetRelation::LengthLexLt);
                below(size(&self.members(left)), size(&self.members(right)) + ascend)
            }
        }
    }

    /// At the least element that only one of them holds, that one comes first if the other holds a greater element.
    fn ascend_as_lists(&mut self, left: &Set, right: &Set, is_strict: bool) -> Lit {
        let (mut ascend, mut goes_on) = (Lit::TRUE.with_sign(!is_strict), [Lit::FALSE; 2]);
        for (_, lits) in self.columns([left, right]).into_iter().rev() {
            let [a, b] = [lits[0], lits[1]];
            let ways = [[a, b, ascend], [!a, !b, ascend], [a, !b, goes_on[1]], [!a, b, !goes_on[0]]];
            let ways = ways.map(|way| self.circuit.and(way));
            ascend = self.circuit.or(ways);
            goes_on = [0, 1].map(|side| self.circuit.or([goes_on[side], lits[side]]));
        }
        ascend
    }

    fn overlap(&mut self, left: &Set, right: &Set) -> Sum {
        Sum::count(self.columns([left, right]).into_iter().map(|(_, lits)| self.circuit.and(lits)))
    }

    /// `result` holds an element exactly if `rule` accepts its literals in `sets`.
    fn define_set(&mut self, result: &Set, sets: &[Set], rule: impl Fn(&mut Self, &[Lit]) -> Condition) {
        for (_, lits) in self.columns(from_ref(result).iter().chain(sets)) {
            let condition = rule(self, &lits[1..]);
            self.circuit.equate(lits[0], condition);
        }
    }

    /// `set` holds exactly those of `members` whose literals are true.
    fn spell_set(&mut self, set: &Set, members: impl IntoIterator<Item = (i64, Lit)>) {
        let (own, members): (_, Members) = (self.members(set), members.into_iter().collect());
        members.iter().for_each(|&(element, lit)| self.circuit.require(at_most(lit, holds(&own, element))));
        own.iter().for_each(|&(element, lit)| self.circuit.require(at_most(lit, holds(&members, element))));
    }

    fn confine(&mut self, set: &Set, elements: &RangeSet) {
        let members = self.members(set);
        self.circuit.require(all_of(members.iter().filter(|own| !elements.contains(own.0)).map(|own| !own.1)));
    }

    /// Returns false if it has no encoding of its own.
    pub(super) fn encode_on_sets(&mut self, constraint: &Constraint) -> bool {
        match constraint {
            Constraint::SetOperation { operator, left, right, result } => {
                self.define_set(result, &[left.clone(), right.clone()], |own, lits| match operator {
                    SetOperator::Union => any_of([lits[0], lits[1]]),
                    SetOperator::Intersection => all_of([lits[0], lits[1]]),
                    SetOperator::Difference => all_of([lits[0], !lits[1]]),
                    SetOperator::SymmetricDifference => all_of([own.circuit.xor(lits[0], lits[1])]),
                });
            }
            Constraint::Cardinality { set, size: count } => {
                let size = size(&self.members(set));
                self.require_count(size, Count::Equals(*count));
            }
            Constraint::SetExtremum { extreme, set, result } => {
                let is_member = self.is_member(*result, set);
                self.circuit.require(all_of([is_member]));
                for &(element, is_held) in self.members(set).iter() {
                    let range = if *extreme == Extreme::Min { (i64::MIN, element) } else { (element, i64::MAX) };
                    self.circuit.require_if(is_held, self.within(*result, range));
                }
            }
            Constraint::Overlap { left, right, size } => {
                let overlap = self.overlap(left, right);
                self.require_count(overlap, *size);
            }
            Constraint::SetSystem { sets, least, most, is_ordered } => {
                for (index, later) in sets.iter().enumerate() {
                    for earlier in &sets[..index] {
                        let overlap = self.overlap(earlier, later);
                        self.require_count(overlap, Count::Within(*least, *most));
                    }
                }
                for pair in sets.windows(2).filter(|_| *is_ordered) {
                    let ascend = self.compare_sets(&pair[0], SetRelation::LengthLexLe, &pair[1]);
                    self.circuit.require(ascend);
                }
            }
            Constraint::ElementOrder { sets, chain } => {
                let sets: Vec<Members> = sets.iter().map(|set| self.members(set)).collect();
                let holders = |element| sets.iter().map(|members| holds(members, element).into()).collect();
                chain.windows(2).for_each(|pair| self.require_ascending(holders(pair[1]), holders(pair[0]), false));
            }
            Constraint::SubsetOfUnion { set, sets } => {
                for (_, lits) in self.columns(from_ref(set).iter().chain(&**sets)) {
                    self.circuit.require_if(lits[0], any_of(lits[1..].iter().copied()));
                }
            }
            Constraint::SubsetOfOpenUnion { set, scope, sets, start } => {
                self.confine(scope, &index_set(sets, *start));
                let scope = self.members(scope);
                for (_, lits) in self.columns(from_ref(set).iter().chain(&**sets)) {
                    let ways = indexed(&lits[1..], *start).map(|(i, &lit)| self.circuit.and([holds(&scope, i), lit]));
                    let is_covered = any_of(ways);
                    self.circuit.require_if(lits[0], is_covered);
                }
            }
            Constraint::Formula(formula) if !formula.has_rival_witnesses() => self.encode_formula(formula),
            Constraint::SetGlobal(global) => self.encode_set_global(global),
            _ => return false,
        }
        true
    }

    fn encode_formula(&mut self, formula: &Formula) {
        let sets: Vec<Members> = formula.sets.iter().map(|set| self.members(set)).collect();
        let universe = self.members(&Set::Const(formula.universe.clone()));
        // By element: whether its memberships, with some in the hidden sets, pass `test`.
        let mut passes = |test: &dyn Fn(u8) -> bool| -> Vec<Lit> {
            let extras = || (0..=formula.hidden).filter(|extra| extra & !formula.hidden == 0);
            let rows = (0..1u16 << sets.len()).map(|row| row as u8);
            let rows: Vec<u8> = rows.filter(|row| extras().any(|extra| test(row | extra))).collect();
            let pass = |&(element, _): &(i64, Lit)| {
                let lits = |row: u8| {
                    sets.iter().zip(0..).map(move |(set, i)| holds(set, element).with_sign(row >> i & 1 == 1))
                };
                let ways: Vec<Lit> = rows.iter().map(|&row| self.circuit.and(lits(row))).collect();
                self.circuit.or(ways)
            };
            universe.iter().map(pass).collect()
        };
        let mut condition = all_of(passes(&|row| formula.universal.holds(row)));
        for table in &formula.existentials {
            condition.extend(any_of(passes(&|row| formula.universal.holds(row) && table.holds(row))));
        }
        self.circuit.equate(self.flag(formula.flag), condition);
    }

    fn encode_set_global(&mut self, global: &SetGlobal) {
        match global {
            SetGlobal::AllDifferent { sets } => {
                for (index, later) in sets.iter().enumerate() {
                    for earlier in &sets[..index] {
                        let differ = self.compare_sets(earlier, SetRelation::Ne, later);
                        self.circuit.require(differ);
                    }
                }
            }
            SetGlobal::Inverse { sets, start, duals, dual_start } => {
                sets.iter().for_each(|set| self.confine(set, &index_set(duals, *dual_start)));
                let sets: Vec<Members> = sets.iter().map(|set| self.members(set)).collect();
                for (j, dual) in indexed(duals, *dual_start) {
                    self.spell_set(dual, indexed(&sets, *start).map(|(i, members)| (i, holds(members, j))));
                }
            }
            SetGlobal::IntChannel { ints, start, sets, set_start } => {
                ints.iter().for_each(|&item| self.require_within(item, &index_set(sets, *set_start)));
                for (j, set) in indexed(sets, *set_start) {
                    let members: Vec<_> = indexed(ints, *start).map(|(i, &item)| (i, self.is_value(item, j))).collect();
                    self.spell_set(set, members);
                }
            }
            SetGlobal::Indicators { set, flags, start } => {
                let members: Vec<_> = indexed(flags, *start).map(|(i, &flag)| (i, self.flag(flag))).collect();
                self.spell_set(set, members);
            }
            SetGlobal::Range { ints, start, indices, values } => {
                self.confine(indices, &index_set(ints, *start));
                let indices = self.members(indices);
                for (i, &item) in indexed(ints, *start) {
                    let is_member = self.is_member(item, values);
                    self.circuit.require(at_most(holds(&indices, i), is_member));
                }
                for &(value, is_held) in self.members(values).iter() {
                    let takers = self.takers(ints, *start, &indices, value);
                    self.circuit.require_if(is_held, any_of(takers));
                }
            }
            SetGlobal::Roots { ints, start, indices, values } => {
                let members: Vec<_> =
                    indexed(ints, *start).map(|(i, &item)| (i, self.is_member(item, values))).collect();
                self.spell_set(indices, members);
            }
            SetGlobal::WeightedSum { elements, weights, set, total } => {
                let members = self.members(set);
                let terms =
                    elements.iter().zip(&**weights).map(|(&own, &weight)| (holds(&members, own), weight.into()));
                self.require_count(Sum { terms: terms.collect(), constant: 0 }, Count::Equals(*total));
            }
            SetGlobal::SequentialPrecedence { sets } => {
                let sets: Vec<Members> = sets.iter().map(|set| self.members(set)).collect();
                for (index, members) in sets.iter().enumerate() {
                    for &(element, is_held) in members.iter().filter(|member| member.0 > 1) {
                        self.circuit
                            .require_if(is_held, any_of(sets[..index].iter().map(|own| holds(own, element - 1))));
                    }
                }
            }
            SetGlobal::Union { sets, result } => self.define_set(result, sets, |_, lits| any_of(lits.iter().copied())),
            SetGlobal::Intersection { sets, .. } if sets.is_empty() => self.circuit.require(any_of([])),
            SetGlobal::Intersection { sets, result } => {
                self.define_set(result, sets, |_, lits| all_of(lits.iter().copied()))
            }
            SetGlobal::Partition { sets, whole } => self.require_partition(whole, sets),
            SetGlobal::Open(open) => self.encode_open(open),
        }
    }

    fn require_partition(&mut self, whole: &Set, sets: &[Set]) {
        for (_, lits) in self.columns(from_ref(whole).iter().chain(sets)) {
            self.circuit.require(equal(lits[0], Sum::count(lits[1..].iter().copied())));
        }
    }

    /// By item: whether `scope` holds its index and it has the `value`.
    fn takers(&mut self, ints: &[Int], start: i64, scope: &Members, value: i64) -> Vec<Lit> {
        let takes = |(i, &item)| {
            let is_value = self.is_value(item, value);
            self.circuit.and([holds(scope, i), is_value])
        };
        indexed(ints, start).map(takes).collect()
    }

    fn encode_open(&mut self, open: &Open) {
        if open.is_partition {
            self.require_partition(&Set::Const(open.indices().into()), &open.scopes);
        }
        for (number, scope) in open.scopes.iter().enumerate() {
            self.confine(scope, &open.indices());
            let scope = self.members(scope);
            let once = |own: &mut Self| own.values_of(&open.ints).into_iter().map(|value| (value, 0, 1)).collect();
            for (value, low, high) in open.limits_of(number).map_or_else(|| once(self), <[_]>::to_vec) {
                let takers = self.takers(&open.ints, open.start, &scope, value);
                self.require_count(Sum::count(takers), Count::Within(low, high));
            }
        }
    }
}
