//! The constraints on sets, stated element by element.

use std::collections::BTreeMap;

use super::{Compiler, Flag, Members, Scalar, Source};
use crate::local::network::{Function, Term};
use crate::model::{
    Comparison, Count, Extreme, Int, Open, Set, SetGlobal, SetOperator, SetRelation, Variable, index_set, indexed,
};
use crate::sets::RangeSet;

fn membership(members: &[(i64, Term)], element: i64) -> Term {
    members.binary_search_by_key(&element, |member| member.0).map_or(Term::FALSE, |place| members[place].1)
}

/// Each element that either set may hold, with whether each does.
fn side_by_side(left: &[(i64, Term)], right: &[(i64, Term)]) -> Vec<(i64, Term, Term)> {
    let mut elements: Vec<i64> = left.iter().chain(right).map(|member| member.0).collect();
    elements.sort_unstable();
    elements.dedup();
    elements.into_iter().map(|element| (element, membership(left, element), membership(right, element))).collect()
}

impl Compiler<'_> {
    pub(super) fn set(&mut self, set: &Set) -> Members {
        let id = match set {
            Set::Const(elements) if self.net.reserve(elements.len()) => {
                return elements.iter().map(|element| (element, Term::TRUE)).collect();
            }
            Set::Const(_) => return Members::default(),
            Set::Var(id) => *id,
        };
        if let Some(members) = &self.sets[id.index()] {
            return members.clone();
        }
        let universe = &self.model.sets[id.index()].universe;
        if !self.net.reserve(universe.len()) {
            return Members::default();
        }
        let member = |element| {
            let flag = Flag::Member(id, element);
            let chosen = self.chosen.get(&flag).copied();
            (element, chosen.unwrap_or_else(|| self.decision(self.zero_one.clone(), Source::Flag(flag))))
        };
        let members: Members = universe.iter().map(member).collect();
        self.sets[id.index()].insert(members).clone()
    }

    /// `members` ascend.
    pub(super) fn bind_set(&mut self, result: &Set, members: &[(i64, Term)]) {
        if let Set::Var(id) = result
            && self.sets[id.index()].is_none()
            && self.definitions.of(Variable::Set(*id)) == Some(self.current)
        {
            self.require_within(members, &self.model.sets[id.index()].universe);
            let universe = &self.model.sets[id.index()].universe;
            let kept = members.iter().filter(|member| member.1 != Term::FALSE && universe.contains(member.0));
            self.sets[id.index()] = Some(kept.copied().collect());
        } else {
            for (_, own, other) in side_by_side(members, &self.set(result)) {
                self.net.require_equal(own, other);
            }
        }
    }

    fn require_within(&mut self, members: &[(i64, Term)], allowed: &RangeSet) {
        let outside = members.iter().filter(|member| !allowed.contains(member.0));
        outside.for_each(|member| self.net.require_true(member.1.complement()));
    }

    /// By element: whether each of the sets that may hold it does.
    fn holders(&mut self, sets: &[Set]) -> BTreeMap<i64, Vec<Term>> {
        let mut holders = BTreeMap::<_, Vec<_>>::new();
        for set in sets {
            self.set(set).iter().for_each(|&(element, flag)| holders.entry(element).or_default().push(flag));
        }
        holders
    }

    pub(super) fn size(&mut self, members: &[(i64, Term)]) -> Term {
        self.net.sum(&members.iter().map(|member| member.1).collect::<Vec<_>>())
    }

    pub(super) fn contains(&mut self, set: &Set, element: Term) -> Term {
        if let Set::Const(elements) = set {
            return self.net.member(element, elements);
        }
        let (members, (least, most)) = (self.set(set), self.net.bounds(element));
        if least == most {
            return membership(&members, least);
        }
        let Some((first, last)) = members.first().zip(members.last()) else { return Term::FALSE };
        // One value beyond each end stands for all that lie there.
        let (low, high) = (first.0.saturating_sub(1).clamp(least, most), last.0.saturating_add(1).clamp(least, most));
        if !self.net.reserve((high - low) as u128) {
            return Term::FALSE;
        }
        let element = self.net.clamp(element, low, high);
        let place = self.net.affine(element, 1, (-low).into());
        self.net.element(place, &(low..=high).map(|value| membership(&members, value)).collect::<Vec<_>>())
    }

    pub(super) fn set_operation(&mut self, operator: SetOperator, left: &Set, right: &Set) -> Vec<(i64, Term)> {
        let pairs = side_by_side(&self.set(left), &self.set(right));
        self.net.reserve(pairs.len() as u128 / 4);
        let apply = |(element, a, b): (i64, Term, Term)| match operator {
            SetOperator::Union => (element, self.net.any(&[a, b])),
            SetOperator::Intersection => (element, self.net.all(&[a, b])),
            SetOperator::Difference => (element, self.net.all(&[a, b.complement()])),
            SetOperator::SymmetricDifference => (element, self.net.differ(a, b)),
        };
        pairs.into_iter().map(apply).collect()
    }

    fn size_of(&mut self, operator: SetOperator, left: &Set, right: &Set) -> Term {
        let members = self.set_operation(operator, left, right);
        self.size(&members)
    }

    pub(super) fn compare_sets(&mut self, left: &Set, relation: SetRelation, right: &Set) -> Term {
        let (term, comparison) = match relation {
            SetRelation::Eq => (self.size_of(SetOperator::SymmetricDifference, left, right), Comparison::Eq),
            SetRelation::Ne => (self.size_of(SetOperator::SymmetricDifference, left, right), Comparison::Ne),
            SetRelation::Subset => (self.size_of(SetOperator::Difference, left, right), Comparison::Eq),
            SetRelation::Le => (self.set_order(left, right, false), Comparison::Le),
            SetRelation::Lt => (self.set_order(left, right, false), Comparison::Lt),
            SetRelation::LengthLexLe => (self.set_order(left, right, true), Comparison::Le),
            SetRelation::LengthLexLt => (self.set_order(left, right, true), Comparison::Lt),
        };
        self.compare_with_zero(&[term], comparison)
    }

    /// -1, 0 or 1.
    fn set_order(&mut self, left: &Set, right: &Set, is_length_lex: bool) -> Term {
        let (left, right) = (self.set(left), self.set(right));
        let pairs = side_by_side(&left, &right).into_iter();
        if is_length_lex {
            let sizes = [self.size(&left), self.size(&right)];
            let inputs: Vec<Term> = sizes.into_iter().chain(pairs.flat_map(|(_, a, b)| [b, a])).collect();
            self.net.function(Function::LexOrder, &inputs, (-1, 1))
        } else {
            self.net.function(Function::ListOrder, &pairs.flat_map(|(_, a, b)| [a, b]).collect::<Vec<_>>(), (-1, 1))
        }
    }

    pub(super) fn set_element(&mut self, index: Int, items: &[Set], result: &Set) {
        let place = self.place(index, 1);
        let place = self.net.confine(place, 0, items.len() as i64 - 1);
        let elements: Vec<i64> = self.holders(items).into_keys().collect();
        let items: Vec<Members> = items.iter().map(|item| self.set(item)).collect();
        if self.net.reserve(elements.len() as u128 * items.len() as u128 / 4) {
            let pick = |element| {
                let flags: Vec<Term> = items.iter().map(|item| membership(item, element)).collect();
                (element, self.net.element(place, &flags))
            };
            let members: Vec<_> = elements.into_iter().map(pick).collect();
            self.bind_set(result, &members);
        }
    }

    pub(super) fn set_extremum(&mut self, extreme: Extreme, set: &Set, result: Int) {
        let members = self.set(set);
        let size = self.size(&members);
        self.net.require(&[size], 1, i64::MAX);
        let Some((first, last)) = members.first().zip(members.last()) else { return };
        let (sign, origin) = if extreme == Extreme::Max { (1, first.0) } else { (-1, last.0) };
        let distance = |&(element, flag): &(i64, Term)| {
            self.net.affine(flag, element.abs_diff(origin).try_into().unwrap_or(i64::MAX), 0)
        };
        let distances: Vec<Term> = members.iter().map(distance).collect();
        let farthest = self.net.max(&distances);
        let term = self.net.affine(farthest, sign, origin.into());
        self.bind_int(result, term);
    }

    pub(super) fn bind_count(&mut self, count: Count, term: Term) {
        match count {
            Count::Equals(result) => self.bind_int(result, term),
            Count::Within(low, high) => self.net.require(&[term], low, high),
        }
    }

    pub(super) fn overlap(&mut self, left: &Set, right: &Set, size: Count) {
        let term = self.size_of(SetOperator::Intersection, left, right);
        self.bind_count(size, term);
    }

    fn for_each_pair(&mut self, sets: &[Set], state: &dyn Fn(&mut Self, &Set, &Set)) {
        for (place, later) in sets.iter().enumerate() {
            if self.may_go_on() && self.net.reserve(place as u128) {
                sets[..place].iter().for_each(|earlier| state(self, earlier, later));
            }
        }
    }

    fn require_relation(&mut self, left: &Set, relation: SetRelation, right: &Set) {
        let truth = self.compare_sets(left, relation, right);
        self.net.require_true(truth);
    }

    pub(super) fn set_system(&mut self, sets: &[Set], least: i64, most: i64, is_ordered: bool) {
        if least <= 0 && most == 0 {
            self.holders(sets).into_values().for_each(|flags| self.net.require(&flags, 0, 1));
        } else {
            self.for_each_pair(sets, &|this, a, b| this.overlap(a, b, Count::Within(least, most)));
        }
        for pair in sets.windows(2).filter(|_| is_ordered) {
            self.require_relation(&pair[0], SetRelation::LengthLexLe, &pair[1]);
        }
    }

    pub(super) fn element_order(&mut self, sets: &[Set], chain: &[i64]) {
        let sets: Vec<Members> = sets.iter().map(|set| self.set(set)).collect();
        for pair in chain.windows(2) {
            let [earlier, later] =
                [pair[0], pair[1]].map(|own| Vec::from_iter(sets.iter().map(|set| membership(set, own))));
            self.require_lex_order(&later, &earlier, false);
        }
    }

    /// `scope` picks some of the `sets`, by indices that count from its second part.
    pub(super) fn subset_of_union(&mut self, set: &Set, sets: &[Set], scope: Option<(&Set, i64)>) {
        let mut picks = vec![Term::TRUE; sets.len()];
        if let Some((scope, start)) = scope {
            picks = self.indicators(scope, sets.len(), start);
        }
        let sets: Vec<Members> = sets.iter().map(|set| self.set(set)).collect();
        for &(element, is_wanted) in self.set(set).iter() {
            if self.net.reserve(sets.len() as u128 / 4) {
                let supply = |(own, &pick): (&Members, &Term)| self.net.all(&[membership(own, element), pick]);
                let flags: Vec<Term> = sets.iter().zip(&picks).map(supply).chain([is_wanted.complement()]).collect();
                self.net.require(&flags, 1, i64::MAX);
            }
        }
    }

    /// Whether `set` holds each of `count` indices from `start`. Violations keep all other elements out.
    fn indicators(&mut self, set: &Set, count: usize, start: i64) -> Vec<Term> {
        let (members, indices) = (self.set(set), index_set(&vec![(); count], start));
        self.require_within(&members, &indices);
        indices.iter().map(|index| membership(&members, index)).collect()
    }

    pub(super) fn set_global(&mut self, global: &SetGlobal) {
        match global {
            SetGlobal::AllDifferent { sets } => {
                self.for_each_pair(sets, &|this, a, b| this.require_relation(a, SetRelation::Ne, b));
            }
            SetGlobal::Inverse { sets, start, duals, dual_start } => {
                if self.net.reserve(sets.len() as u128 * duals.len() as u128) {
                    let rows: Vec<_> = sets.iter().map(|set| self.indicators(set, duals.len(), *dual_start)).collect();
                    for (column, dual) in duals.iter().enumerate() {
                        let members: Vec<_> = indexed(&rows, *start).map(|(index, row)| (index, row[column])).collect();
                        self.bind_set(dual, &members);
                    }
                }
            }
            SetGlobal::IntChannel { ints, start, sets, set_start } => self.int_channel(ints, *start, sets, *set_start),
            SetGlobal::Indicators { set, flags, start } => {
                let members: Vec<_> =
                    indexed(flags, *start).map(|(i, &flag)| (i, self.term(Scalar::Bool(flag)))).collect();
                self.bind_set(set, &members);
            }
            SetGlobal::Range { ints, start, indices, values } => {
                let (picks, ints) = (self.indicators(indices, ints.len(), *start), self.ints(ints));
                let members: Vec<_> = self
                    .picked_counts(&ints, &picks)
                    .into_iter()
                    .map(|(value, count)| (value, self.net.any(&[count])))
                    .collect();
                self.bind_set(values, &members);
            }
            SetGlobal::Roots { ints, start, indices, values } => {
                let ints = self.ints(ints);
                let members: Vec<_> = indexed(&ints, *start).map(|(i, &int)| (i, self.contains(values, int))).collect();
                self.bind_set(indices, &members);
            }
            SetGlobal::WeightedSum { elements, weights, set, total } => {
                let members = self.set(set);
                let weigh = |(&element, &weight)| self.net.affine(membership(&members, element), weight, 0);
                let terms: Vec<Term> = elements.iter().zip(&**weights).map(weigh).collect();
                let sum = self.net.sum(&terms);
                self.bind_int(*total, sum);
            }
            SetGlobal::SequentialPrecedence { sets } => self.sequential_precedence(sets),
            SetGlobal::Union { sets, result } => {
                let members: Vec<_> =
                    self.holders(sets).into_iter().map(|(e, flags)| (e, self.net.any(&flags))).collect();
                self.bind_set(result, &members);
            }
            SetGlobal::Intersection { sets, .. } if sets.is_empty() => _ = self.net.decline("it has no solution"),
            SetGlobal::Intersection { sets, result } => {
                let common = self.holders(sets).into_iter().filter(|entry| entry.1.len() == sets.len());
                let members: Vec<_> = common.map(|(element, flags)| (element, self.net.all(&flags))).collect();
                self.bind_set(result, &members);
            }
            SetGlobal::Partition { sets, whole } => {
                let holders = self.holders(sets);
                let count = |(element, flags): (i64, Vec<Term>)| {
                    let count = self.net.sum(&flags);
                    (element, self.net.confine(count, 0, 1))
                };
                let members: Vec<_> = holders.into_iter().map(count).collect();
                self.bind_set(whole, &members);
            }
            SetGlobal::Open(open) => self.open(open),
        }
    }

    fn int_channel(&mut self, ints: &[Int], start: i64, sets: &[Set], set_start: i64) {
        let places: Vec<Term> = ints.iter().map(|&int| self.place(int, set_start)).collect();
        places.iter().for_each(|&place| self.net.require(&[place], 0, sets.len() as i64 - 1));
        for (own, set) in (0..).zip(sets) {
            if self.net.reserve(places.len() as u128) {
                let members: Vec<_> =
                    indexed(&places, start).map(|(i, &place)| (i, self.net.equals(place, own))).collect();
                self.bind_set(set, &members);
            }
        }
    }

    fn sequential_precedence(&mut self, sets: &[Set]) {
        let mut seen = BTreeMap::new();
        for set in sets {
            let members = self.set(set);
            for &(element, flag) in members.iter().filter(|member| member.0 > 1) {
                self.require_implication(flag, seen.get(&(element - 1)).copied().unwrap_or(Term::FALSE));
            }
            for &(element, flag) in members.iter() {
                let earlier = seen.entry(element).or_insert(Term::FALSE);
                *earlier = self.net.any(&[*earlier, flag]);
            }
        }
    }

    /// For each value that one of `ints` may have, ascending: how many of those that are picked have it.
    fn picked_counts(&mut self, ints: &[Term], picks: &[Term]) -> Vec<(i64, Term)> {
        let mut flags = BTreeMap::<i64, Vec<Term>>::new();
        for (&int, &pick) in ints.iter().zip(picks) {
            let (least, most) = self.net.bounds(int);
            if self.net.reserve((most - least) as u128) {
                for value in least..=most {
                    let has_value = self.net.equals(int, value);
                    flags.entry(value).or_default().push(self.net.all(&[has_value, pick]));
                }
            }
        }
        flags.into_iter().map(|(value, flags)| (value, self.net.sum(&flags))).collect()
    }

    fn open(&mut self, open: &Open) {
        let ints = self.ints(&open.ints);
        let scopes: Vec<_> = open.scopes.iter().map(|scope| self.indicators(scope, ints.len(), open.start)).collect();
        for (number, picks) in scopes.iter().enumerate() {
            let counts = self.picked_counts(&ints, picks);
            match open.limits_of(number) {
                None => counts.iter().for_each(|entry| self.net.require(&[entry.1], 0, 1)),
                Some(limits) => {
                    limits
                        .iter()
                        .for_each(|&(value, low, high)| self.net.require(&[membership(&counts, value)], low, high));
                }
            }
        }
        for place in (0..ints.len()).filter(|_| open.is_partition) {
            self.net.require(&scopes.iter().map(|picks| picks[place]).collect::<Vec<_>>(), 1, 1);
        }
    }
}
