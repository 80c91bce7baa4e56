//! The functions other than sums. Each is `None` where its values could overflow.

use std::rc::Rc;
use std::slice::from_ref;

use super::{Form, Function, MAX_MAGNITUDE, Network, NodeId};
use crate::presolve::dominance::change::Span;
use crate::sets::RangeSet;

impl Network {
    /// 1 if `form` is in `set`, and else 0.
    pub fn indicator(&mut self, form: &Form, set: &RangeSet) -> Option<Form> {
        if let Some(table) = self.pointwise(from_ref(form), |values| set.contains(values[0]).into()) {
            return Some(table);
        }
        let (values, Span { low, high }) = (self.values(form), form.range);
        let (inside, outside) = (values.intersection(set), values.difference(set));
        if inside.is_empty() || outside.is_empty() {
            return Form::constant(outside.is_empty().into());
        }
        let slope = i64::from(outside.max() < inside.min()) - i64::from(inside.max() < outside.min());
        if high - low == 1 {
            return self.affine(slope, form, if slope > 0 { -low } else { high });
        }
        let argument = self.node(form);
        self.apply(Function::Indicator { argument, inside, outside, slope }, RangeSet::interval(0, 1))
    }

    /// Whether at least `least` of `flags`, which are 0 or 1, are 1.
    pub fn at_least(&mut self, least: usize, flags: &[Form]) -> Option<Form> {
        let count = self.total(flags)?;
        self.indicator(&count, &RangeSet::interval(least as i64, i64::MAX))
    }

    pub fn parity(&mut self, form: &Form) -> Option<Form> {
        self.pointwise(from_ref(form), |values| values[0] & 1).or_else(|| {
            let argument = self.node(form);
            self.apply(Function::Parity(argument), RangeSet::interval(0, 1))
        })
    }

    /// The nodes of `items`, with those of the same associative function spliced in.
    fn operands(&mut self, items: &[Form], inner: fn(&Function) -> Option<&Vec<NodeId>>) -> Vec<NodeId> {
        let mut operands = Vec::new();
        for item in items {
            let id = self.node(item);
            operands.extend(inner(&self.nodes[id].function).map_or(from_ref(&id), Vec::as_slice));
        }
        self.size += operands.len();
        operands
    }

    fn union_of_values(&self, ids: &[NodeId]) -> RangeSet {
        RangeSet::from_ranges(ids.iter().flat_map(|&id| self.nodes[id].values.ranges()).copied())
    }

    pub fn maximum(&mut self, items: &[Form]) -> Option<Form> {
        let floor = items.iter().max_by_key(|item| (item.range.low, item.range.high))?;
        let matters = |item: &&Form| std::ptr::eq(*item, floor) || item.range.high > floor.range.low;
        let items: Vec<Form> = items.iter().filter(matters).cloned().collect();
        if let [item] = &items[..] {
            return Some(item.clone());
        }
        self.pointwise(&items, |values| values.iter().copied().fold(i64::MIN, i64::max)).or_else(|| {
            let mut ids =
                self.operands(&items, |inner| if let Function::Maximum(ids) = inner { Some(ids) } else { None });
            ids.sort_unstable();
            ids.dedup();
            let values = self.union_of_values(&ids).intersection(&RangeSet::interval(floor.range.low, i64::MAX));
            self.apply(Function::Maximum(ids), values)
        })
    }

    pub fn minimum(&mut self, items: &[Form]) -> Option<Form> {
        let negated: Vec<Form> = items.iter().map(|item| self.affine(-1, item, 0)).collect::<Option<_>>()?;
        let greatest = self.maximum(&negated)?;
        self.affine(-1, &greatest, 0)
    }

    pub fn product(&mut self, left: &Form, right: &Form) -> Option<Form> {
        if let Some((scale, other)) = left.value().zip(Some(right)).or(right.value().zip(Some(left))) {
            return self.affine(scale, other, 0);
        }
        let factors = [left.clone(), right.clone()];
        self.pointwise(&factors, |values| values[0].saturating_mul(values[1])).or_else(|| {
            let ids =
                self.operands(&factors, |inner| if let Function::Product(ids) = inner { Some(ids) } else { None });
            // Counting each factor as at least 2 also bounds their number.
            let mut magnitudes = ids.iter().map(|&id| self.nodes[id].range.magnitude().max(2));
            magnitudes.try_fold(1, i64::checked_mul).filter(|&magnitude| magnitude <= MAX_MAGNITUDE)?;
            let (Span { low, high }, [a, b]) = (left.range * right.range, [left, right].map(|form| self.values(form)));
            let values = if a.len() * b.len() <= self.max_listed {
                a.iter().flat_map(|a| b.iter().map(move |b| a * b)).collect()
            } else {
                RangeSet::interval(low, high)
            };
            self.apply(Function::Product(ids), values)
        })
    }

    /// Requires `index` to be one of `count` places from `start` on, and returns it counting from 0.
    pub fn place(&mut self, index: &Form, start: i64, count: usize) -> Option<Form> {
        let place = self.affine(1, index, start.checked_neg()?)?;
        self.restrict(&place, &RangeSet::interval(0, count as i64 - 1))
    }

    /// The node of a result of [`Self::place`], whose range as a table may still be too wide.
    fn place_node(&mut self, place: &Form, count: usize) -> Option<NodeId> {
        let clamped = self.pointwise(from_ref(place), |values| values[0].clamp(0, count as i64 - 1));
        Some(self.node(clamped.as_ref().unwrap_or(place)))
    }

    /// `place` is a result of [`Self::place`], as in the next two.
    pub fn lookup(&mut self, place: &Form, entries: Rc<[i64]>) -> Option<Form> {
        let entry = |place: i64| entries[place.clamp(0, entries.len() as i64 - 1) as usize];
        self.pointwise(from_ref(place), |values| entry(values[0])).or_else(|| {
            let index = self.place_node(place, entries.len())?;
            let Span { low, high } = self.nodes[index].range;
            let reached = &entries[low as usize..=high as usize];
            self.size += reached.len();
            let slope = if reached.is_sorted() { 1 } else { -i64::from(reached.is_sorted_by(|a, b| a >= b)) };
            let values = self.nodes[index].values.iter().map(entry).collect();
            self.apply(Function::Lookup { index, entries: entries.clone(), slope }, values)
        })
    }

    pub fn element(&mut self, place: &Form, items: &[Form]) -> Option<Form> {
        let index = self.place_node(place, items.len())?;
        let items: Vec<NodeId> = items.iter().map(|item| self.node(item)).collect();
        self.size += items.len();
        let reached: Vec<NodeId> = self.nodes[index].values.iter().map(|place| items[place as usize]).collect();
        let values = self.union_of_values(&reached);
        self.apply(Function::Element { index, items }, values)
    }

    /// Requires a circuit to stay one.
    pub fn keep_circuit(&mut self, places: &[Form]) -> Option<()> {
        let successors = places.iter().map(|place| self.node(place)).collect();
        let verdict = self.apply(Function::Circuit(successors), RangeSet::interval(0, 1))?;
        self.freeze(&verdict);
        Some(())
    }

    /// The place of the values of `items` among all tuples in their ranges, the last item varying
    /// fastest, and the number of those tuples.
    pub fn tuple_place(&mut self, items: &[Form]) -> Option<(Form, i64)> {
        let (mut place, mut count) = (Form::default(), 1_i64);
        for item in items {
            let width = item.range.high - item.range.low + 1;
            count = count.checked_mul(width)?;
            place = self.sum([(width, &place), (1, item), (-1, &Form::constant(item.range.low)?)])?;
        }
        Some((place, count))
    }
}
