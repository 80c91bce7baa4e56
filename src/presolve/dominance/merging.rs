//! Turns nogoods into conditions on the model's variables, and merges those on one pair of integers.
//!
//! The nogoods `x = a /\ y = b` for all `a > b` become `x >= v /\ y < v` for each `v`, which is the
//! comparison `x <= y` as the engine's clauses state it.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::network::{Literal, Network, Subject};
use super::store::{Literals, Store};
use crate::model::{BoolId, IntId, SetId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    Equals(IntId, i64),
    AtLeast(IntId, i64),
    AtMost(IntId, i64),
    Is(BoolId, bool),
    /// Whether the set holds the element.
    Holds(SetId, i64, bool),
}

/// Conditions that do not all hold in the least optimum.
pub type Nogood = Vec<Condition>;

/// For `literals` that are one value or reach an end of their decision's. `None` if they are all.
fn condition(network: &Network, literals: Range<Literal>) -> Option<Condition> {
    let decision = network.decision_of(literals.start);
    let value = |literal: Literal| decision.values[usize::from(literal - decision.first_literal)];
    let (all, low) = (decision.literals(), value(literals.start));
    Some(match decision.subject {
        _ if literals == all => return None,
        Subject::Bool(id) => Condition::Is(id, low == 1),
        Subject::Membership(id, element) => Condition::Holds(id, element, low == 1),
        Subject::Int(id) if literals.start == all.start => Condition::AtMost(id, value(literals.end - 1)),
        Subject::Int(id) if literals.end == all.end => Condition::AtLeast(id, low),
        Subject::Int(id) => Condition::Equals(id, low),
    })
}

pub fn as_nogood(network: &Network, literals: Literals) -> Nogood {
    literals.iter().filter_map(|literal| condition(network, literal..literal + 1)).collect()
}

/// Covers `nogoods` of length 2 with blocks of pairs that `store` forbids.
pub fn merge_pairs(network: &Network, store: &Store, nogoods: &[Literals]) -> Vec<Nogood> {
    let mut by_scope = BTreeMap::<_, Vec<[Literal; 2]>>::new();
    for nogood in nogoods {
        let pair = [nogood.iter().min(), nogood.iter().max()].map(Option::unwrap_or_default);
        by_scope.entry(pair.map(|literal| network.owners[usize::from(literal)])).or_default().push(pair);
    }
    let mut merged = Vec::new();
    for pairs in by_scope.into_values() {
        let mut covered = FxHashSet::default();
        for pair in pairs {
            if !covered.contains(&pair) {
                let [a, b] = block_around(network, store, pair);
                covered.extend(a.clone().flat_map(|a| b.clone().map(move |b| [a, b])));
                merged.push([a, b].into_iter().filter_map(|side| condition(network, side)).collect());
            }
        }
    }
    merged
}

/// The larger of the blocks that come of widening one side and then the other.
fn block_around(network: &Network, store: &Store, [a, b]: [Literal; 2]) -> [Range<Literal>; 2] {
    let is_unit = |literal| store.contains(Literals::default().with(literal));
    let widen = |literal: Literal, others: Range<Literal>| {
        let is_forbidden =
            |own| others.clone().all(|other| is_unit(other) || store.covers(Literals::default().with(other), own, 2));
        let all = network.decision_of(literal).literals();
        let start = (all.start..literal).rev().find(|&own| !is_forbidden(own)).map_or(all.start, |own| own + 1);
        let end = (literal + 1..all.end).find(|&own| !is_forbidden(own)).unwrap_or(all.end);
        // Only a run that reaches an end of the values is one condition.
        if start == all.start || end == all.end { start..end } else { literal..literal + 1 }
    };
    let (wide_a, wide_b) = (widen(a, b..b + 1), widen(b, a..a + 1));
    let blocks = [[wide_a.clone(), widen(b, wide_a)], [widen(a, wide_b.clone()), wide_b]];
    let area = |block: &[Range<Literal>; 2]| block[0].len() * block[1].len();
    let [first, second] = blocks;
    if area(&first) >= area(&second) { first } else { second }
}
