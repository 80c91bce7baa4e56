//! Finds `diffn` in a model that keeps its rectangles apart pair by pair.
//!
//! Such a model has a clause for each pair: one is left of, right of, below or above the other. MiniZinc leaves out the
//! ways that the domains rule out. Unlike the clauses, the global constraint sees that the area runs short.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::machines::{precedences, test_of};
use crate::context::Context;
use crate::model::{Constraint, Control, Extent, IndexedModel, Int, IntId, Predicate};

/// A flag that implies `from + length <= to`.
#[derive(Clone, Copy)]
struct Order {
    from: IntId,
    length: Int,
    to: IntId,
    /// Whether the flag also follows from that.
    is_exact: bool,
}

/// A clause of orders.
struct Separation {
    constraint: usize,
    orders: Vec<Order>,
}

/// The variables for a rectangle's place on each axis.
type Corner = [IntId; 2];

pub struct Packing {
    pub rectangles: Vec<[Extent; 2]>,
    /// The numbers of the clauses that it makes needless.
    pub replaced: Vec<usize>,
}

#[derive(Default)]
struct Separations {
    list: Vec<Separation>,
    /// By variable and another: the separations that order the two.
    between: FxHashMap<IntId, BTreeMap<IntId, Vec<usize>>>,
}

fn ascending(a: IntId, b: IntId) -> [IntId; 2] {
    [a.min(b), a.max(b)]
}

pub fn find(indexed: &IndexedModel, context: &Context) -> Vec<Packing> {
    let separations = Separations::read(indexed, context);
    let corners = separations.corners();
    let mut unplaced: FxHashMap<IntId, Corner> = corners.iter().flat_map(|&own| own.map(|id| (id, own))).collect();
    let mut packings = Vec::new();
    for &first in corners.iter().take_while(|_| !context.stop.is_stopped()) {
        if unplaced.get(&first[0]) != Some(&first) {
            continue;
        }
        let neighbours = first.iter().flat_map(|id| separations.between[id].keys());
        let (mut clique, mut used) = (vec![first], Vec::new());
        for [a, b] in neighbours.filter_map(|id| unplaced.get(id).copied()).collect::<BTreeSet<_>>() {
            let apart = |new: Corner| clique.iter().map(|&old| separations.of(old, new)).collect::<Option<Vec<_>>>();
            if let Some((corner, own)) = [[a, b], [b, a]].into_iter().find_map(|own| Some((own, apart(own)?))) {
                clique.push(corner);
                used.extend(own);
            }
        }
        if clique.len() >= context.tuning.presolve.min_rectangles {
            clique.iter().flatten().for_each(|id| _ = unplaced.remove(id));
            packings.extend(Packing::new(&clique, &used));
        }
    }
    packings
}

impl Separations {
    fn read(indexed: &IndexedModel, context: &Context) -> Self {
        // Of two variables that are added up, the place is the one that something else must end by.
        let places: FxHashSet<Int> =
            indexed.constraints().flat_map(|own| precedences(own.1)).map(|own| own.1).collect();
        let order_of = |test: &Constraint| {
            let (task, to) = precedences(test).max_by_key(|(task, _)| places.contains(&task.start))?;
            let (Int::Var(from), Int::Var(to)) = (task.start, to) else { return None };
            let is_exact = matches!(test, Constraint::Test(_, Control::Iff(_)));
            (from != to).then_some(Order { from, length: task.length, to, is_exact })
        };
        let mut found = Self::default();
        for (constraint, content) in indexed.constraints().take_while(|_| !context.stop.is_stopped()) {
            if let Constraint::Test(Predicate::Clause { positive, negative }, Control::Holds) = content
                && negative.is_empty()
                && (2..=4).contains(&positive.len())
                && let Some(orders) = positive.iter().map(|&flag| order_of(test_of(indexed, flag)?)).collect()
            {
                let separation = Separation { constraint, orders };
                for (own, other) in separation.pairs().into_iter().flat_map(|[a, b]| [(a, b), (b, a)]) {
                    found.between.entry(own).or_default().entry(other).or_default().push(found.list.len());
                }
                found.list.push(separation);
            }
        }
        found
    }

    /// The two variables of one rectangle are together in all of its clauses, and those of different ones in just one.
    fn corners(&self) -> Vec<Corner> {
        let mut votes = BTreeMap::<Corner, u32>::new();
        for separation in &self.list {
            if let [[a, b], [c, d]] = Vec::from_iter(separation.pairs())[..] {
                for (own, other) in [(a, c), (a, d), (b, c), (b, d)].into_iter().filter(|pair| pair.0 != pair.1) {
                    *votes.entry(ascending(own, other)).or_default() += 1;
                }
            }
        }
        votes.into_iter().filter(|entry| entry.1 > 1).map(|entry| entry.0).collect()
    }

    /// One whose orders all keep these two rectangles apart.
    fn of(&self, a: Corner, b: Corner) -> Option<&Separation> {
        let axes = [0, 1].map(|axis| ascending(a[axis], b[axis]));
        let candidates = axes.iter().filter_map(|[own, other]| self.between.get(own)?.get(other)).flatten();
        let is_on_an_axis = |order: &Order| axes.contains(&ascending(order.from, order.to));
        candidates.map(|&index| &self.list[index]).find(|separation| separation.orders.iter().all(is_on_an_axis))
    }
}

impl Separation {
    fn pairs(&self) -> BTreeSet<[IntId; 2]> {
        self.orders.iter().map(|order| ascending(order.from, order.to)).collect()
    }
}

impl Packing {
    /// A side is as long as the least gap that any order asks for after it. `None` if those cannot be compared.
    fn new(corners: &[Corner], separations: &[&Separation]) -> Option<Self> {
        let mut lengths = FxHashMap::<IntId, Int>::default();
        for order in separations.iter().flat_map(|separation| &separation.orders) {
            match (lengths.entry(order.from).or_insert(order.length), order.length) {
                (Int::Const(least), Int::Const(own)) => *least = own.min(*least),
                (known, own) => (*known == own).then_some(())?,
            }
        }
        let extent = |id| Extent { start: Int::Var(id), length: lengths.get(&id).copied().unwrap_or(Int::Const(0)) };
        let is_restated = |separation: &&&Separation| {
            let orders =
                separation.orders.iter().filter(|order| order.is_exact && order.length == lengths[&order.from]);
            orders.map(|order| (order.from, order.to)).collect::<BTreeSet<_>>().len() == 4
        };
        Some(Self {
            rectangles: corners.iter().map(|corner| corner.map(extent)).collect(),
            replaced: separations.iter().filter(is_restated).map(|separation| separation.constraint).collect(),
        })
    }
}
