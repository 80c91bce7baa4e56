//! What is known of a term before and after a mutation, whatever the other decisions are.
//!
//! The rules here are the thesis's rewriting rules (chapter 6) on intervals. A term is bound if its
//! intervals are points and deleted if its difference is zero. The cut rule needs no case of its own:
//! a sum adds up the worst difference of each edge.

use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub low: i64,
    pub high: i64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Change {
    pub before: Span,
    pub after: Span,
    /// After, less before.
    pub difference: Span,
}

impl Span {
    pub const ZERO: Self = Self::point(0);

    pub const fn point(value: i64) -> Self {
        Self { low: value, high: value }
    }

    pub fn between(a: i64, b: i64) -> Self {
        Self { low: a.min(b), high: a.max(b) }
    }

    pub fn value(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn magnitude(self) -> i64 {
        self.high.max(-self.low)
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// The intersection, or the nearest point of `bounds` if that is empty.
    pub fn within(self, bounds: Self) -> Self {
        let clamp = |value: i64| value.max(bounds.low).min(bounds.high);
        Self { low: clamp(self.low), high: clamp(self.high) }
    }

    pub fn scaled(self, weight: i64) -> Self {
        Self::between(weight * self.low, weight * self.high)
    }

    /// Of a sum in which the term `old` becomes `new`.
    fn replace(&mut self, old: Self, new: Self) {
        self.low += new.low - old.low;
        self.high += new.high - old.high;
    }
}

impl Add for Span {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { low: self.low + other.low, high: self.high + other.high }
    }
}

impl Sub for Span {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { low: self.low - other.high, high: self.high - other.low }
    }
}

impl Mul for Span {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.scaled(other.low).hull(self.scaled(other.high))
    }
}

impl Change {
    pub fn none(range: Span) -> Self {
        Self { before: range, after: range, difference: Span::ZERO }
    }

    pub fn exactly(before: i64, after: i64) -> Self {
        Self::unrelated(Span::point(before), Span::point(after))
    }

    pub fn unrelated(before: Span, after: Span) -> Self {
        Self { before, after, difference: after - before }
    }

    pub fn is_none(&self) -> bool {
        self.difference == Span::ZERO
    }

    pub fn values(&self) -> Option<(i64, i64)> {
        self.before.value().zip(self.after.value())
    }

    /// Given that both values are in `range`.
    pub fn within(self, range: Span) -> Self {
        let (before, after) = (self.before.within(range), self.after.within(range));
        Self { before, after, difference: self.difference.within(after - before) }
    }

    pub fn scaled(self, weight: i64) -> Self {
        let [before, after, difference] = [self.before, self.after, self.difference].map(|span| span.scaled(weight));
        Self { before, after, difference }
    }

    /// Of a sum in which the term `old` becomes `new`.
    #[inline(always)]
    pub fn replace(&mut self, old: Self, new: Self) {
        self.before.replace(old.before, new.before);
        self.after.replace(old.after, new.after);
        self.difference.replace(old.difference, new.difference);
    }

    /// Under a function with `image` on intervals. `slope` is 1 if it never falls, -1 if it never
    /// rises, and otherwise 0.
    pub fn mapped(self, image: impl Fn(Span) -> Span, slope: i64) -> Self {
        let mut mapped = Self::unrelated(image(self.before), image(self.after));
        if slope != 0 || self.is_none() {
            let Span { low, high } = self.difference.scaled(slope);
            let signs = Span { low: if low < 0 { i64::MIN } else { 0 }, high: if high > 0 { i64::MAX } else { 0 } };
            mapped.difference = mapped.difference.within(signs);
        }
        mapped
    }

    /// The maximum rises by no more than the item that ends greatest, nor by more than that item
    /// passes the old maximum. The first is the monotone rule, and the second the aggregating one.
    pub fn maximum(items: impl Iterator<Item = Self> + Clone) -> Self {
        let greater = |a: Span, b: Span| Span { low: a.low.max(b.low), high: a.high.max(b.high) };
        let before = items.clone().map(|item| item.before).reduce(greater).unwrap_or_default();
        let after = items.clone().map(|item| item.after).reduce(greater).unwrap_or_default();
        let differences = items.map(|item| Span {
            low: item.difference.low.max(after.low - item.before.high),
            high: item.difference.high.min(item.after.high - before.low),
        });
        Self { before, after, difference: differences.reduce(Span::hull).unwrap_or_default() }
    }

    /// The bound factors are multiplied first, so that they can make up for each other.
    pub fn product(factors: impl Iterator<Item = Self> + Clone) -> Self {
        let bound = factors.clone().filter_map(|factor| factor.values());
        let (before, after) = bound.fold((1, 1), |product, factor| (product.0 * factor.0, product.1 * factor.1));
        factors.filter(|factor| factor.values().is_none()).fold(Self::exactly(before, after), |a, b| {
            let (before, after) = (a.before * b.before, a.after * b.after);
            let difference = a.difference * b.after + a.before * b.difference;
            Self { before, after, difference: difference.within(after - before) }
        })
    }

    /// The item at `index`, which is within their number.
    pub fn element(index: Self, item: impl Fn(i64) -> Self) -> Self {
        let hull = |places: Span, part: fn(Self) -> Span| {
            (places.low..=places.high).map(|place| part(item(place))).reduce(Span::hull).unwrap_or_default()
        };
        let mut picked = Self::unrelated(hull(index.before, |item| item.before), hull(index.after, |item| item.after));
        if index.is_none() {
            picked.difference = hull(index.before, |item| item.difference);
        }
        picked
    }

    pub fn parity(self) -> Self {
        let image = |span: Span| span.value().map_or(Span { low: 0, high: 1 }, |value| Span::point(value & 1));
        let is_kept = self.difference.value().is_some_and(|difference| difference % 2 == 0);
        Self { difference: if is_kept { Span::ZERO } else { self.difference }, ..self }.mapped(image, 0)
    }
}

/// Whether a circuit surely stays one: the known arcs form paths through the same nodes, with the
/// same ends, before and after. Theorem 14 is the case of one path. Nodes count from 0.
pub fn keeps_circuit(successors: impl Iterator<Item = Change>) -> bool {
    let mut arcs = Vec::new();
    for (node, successor) in (0..).zip(successors) {
        match successor.values() {
            Some((before, after)) => arcs.push((node, [before, after])),
            None if successor.is_none() => {}
            None => return false,
        }
    }
    let walk = |start: i64, side: usize| {
        let next = |node: &i64| arcs.iter().find(|arc| arc.0 == *node).map(|arc| arc.1[side]);
        std::iter::successors(Some(start), next).take(arcs.len() + 2).enumerate().last().unwrap_or_default()
    };
    let mut walked = [0; 2];
    let starts = arcs.iter().map(|arc| arc.0).filter(|&node| arcs.iter().all(|arc| arc.1[0] != node));
    let have_same_ends = starts.into_iter().all(|start| {
        let [before, after] = [0, 1].map(|side| walk(start, side));
        walked = [walked[0] + before.0, walked[1] + after.0];
        before.1 == after.1
    });
    arcs.iter().all(|arc| arc.1[0] == arc.1[1]) || (have_same_ends && walked == [arcs.len(); 2])
}
