//! Constraints that count or weigh values, as sums of literals.
//!
//! `post_int_global` sends `global_cardinality`, `count`, `among`, `nvalue` and `bin_packing` here.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::distinct::{edge_count, flow};
use crate::engine::{Conflict, IntVar, IntView, Lit, Outcome};
use crate::lower::literals::by_value;
use crate::lower::sum::Sum;
use crate::lower::{Guard, Lowering};
use crate::model::{Comparison, Count, Int, Strength, index_set, indexed};
use crate::propagators::assignment::{Bin, EnoughBins, ValueCount};
use crate::propagators::sparse::DistinctValues;
use crate::sets::RangeSet;

fn number_true(lits: impl IntoIterator<Item = Lit>) -> Sum {
    Sum::of(lits.into_iter().map(|lit| (1, lit.into())))
}

impl Lowering<'_> {
    fn post_total(&mut self, mut sum: Sum, total: Count) -> Outcome {
        match total {
            Count::Equals(term) => {
                sum.add(-1, self.view(term)?);
                self.post_comparison(sum, Comparison::Eq, Guard::HOLDS)
            }
            Count::Within(low, high) => {
                self.post_at_most_zero(Lit::TRUE, sum.negated().plus(low.into()))?;
                self.post_at_most_zero(Lit::TRUE, sum.plus(-i128::from(high)))
            }
        }
    }

    /// Posts that from `low` to `high` of `lits` are true.
    pub fn post_number_true(&mut self, lits: Vec<Lit>, low: i64, high: i64) -> Outcome {
        if (low, high) == (0, 1) {
            return self.post_at_most_one(lits);
        }
        self.post_total(number_true(lits), Count::Within(low, high))
    }

    /// The part of `0..=most` that `count` allows, as its ends.
    fn range_of(&mut self, count: Count, most: i64) -> Result<(i64, i64), Conflict> {
        let (low, high) = match count {
            Count::Equals(term) => self.view(term).map(|view| (view.lb(self.domains()), view.ub(self.domains())))?,
            Count::Within(low, high) => (low, high),
        };
        Ok((low.max(0), high.min(most)))
    }

    /// The sum of those `counts` that are terms, if all are.
    fn sum_of_counts(&mut self, counts: impl IntoIterator<Item = Count>) -> Result<Option<Sum>, Conflict> {
        let terms: Option<Vec<Int>> = counts.into_iter().map(|count| count.term().copied()).collect();
        terms.map(|terms| Ok(Sum::of(self.views(&terms)?.into_iter().map(|view| (1, view))))).transpose()
    }

    pub(super) fn post_global_cardinality(
        &mut self,
        items: &[Int],
        counts: &[(i64, Count)],
        strength: Option<Strength>,
    ) -> Outcome {
        let views = self.views(items)?;
        let rows = self.try_value_lits(&views);
        let is_large = (views.len() * counts.len()) as u64 > self.tuning.max_small_cardinality_pairs;
        // The flow has a work limit on a large constraint, so sums must see that the items run short for the least counts.
        let mut shortfall = Sum::default().plus(-(views.len() as i128));
        let mut listed = FxHashSet::default();
        for &(value, count) in counts {
            let mut sum = number_true(views.iter().map(|view| view.equal_lit(self.domains(), value.into())));
            match count {
                Count::Within(low, high) if is_large && listed.insert(value) => {
                    let (low, high) = (low.max(0), high.min(views.len() as i64));
                    self.require(low <= high)?;
                    let uses = self.domains().new_int(low, high).into();
                    shortfall.add(1, uses);
                    sum.add(-1, uses);
                    self.post_comparison(sum, Comparison::Eq, Guard::HOLDS)?;
                }
                _ => self.post_total(sum, count)?,
            }
        }
        let cover: RangeSet = listed.into_iter().collect();
        let is_closed =
            views.iter().all(|&view| self.values(view).is_subset(&cover) && self.are_overflow_safe(&[view]));
        self.post_comparison(shortfall, if is_closed { Comparison::Eq } else { Comparison::Le }, Guard::HOLDS)?;
        // A value that is listed twice counts once in what follows.
        let counts: BTreeMap<i64, Count> = counts.iter().copied().collect();
        if let Some(sum) = self.sum_of_counts(counts.values().copied())? {
            let cover: RangeSet = counts.keys().copied().collect();
            let inside =
                views.iter().filter(|&&view| self.values(view).is_subset(&cover) && self.are_overflow_safe(&[view]));
            self.post_total(sum, Count::Within(inside.count() as i64, views.len() as i64))?;
        }
        let Some(rows) = rows.filter(|_| counts.len() > 1) else { return Ok(()) };
        let mut ranges = Vec::new();
        for (value, count) in counts {
            let (low, high) = self.range_of(count, views.len() as i64)?;
            self.require(low <= high)?;
            ranges.push((value, low as u32, high as u32));
        }
        if ranges.iter().any(|range| range.1 > 0 || (range.2 as usize) < views.len()) {
            self.strengthen(flow(&views, &rows, &ranges), edge_count(&rows), strength);
        }
        Ok(())
    }

    pub(super) fn post_value_count(&mut self, items: &[Int], value: Int, count: Int) -> Outcome {
        let (views, value) = (self.views(items)?, self.view(value)?);
        let matches = views.into_iter().map(|view| self.reify(Sum::difference(view, value), Comparison::Eq));
        let sum = number_true(matches.collect::<Result<Vec<_>, _>>()?);
        self.post_total(sum, Count::Equals(count))
    }

    pub(super) fn post_among(&mut self, items: &[Int], values: &RangeSet, count: Int) -> Outcome {
        let matches = self.views(items)?.into_iter().map(|view| self.membership(view, values));
        let sum = number_true(matches.collect::<Result<Vec<_>, _>>()?);
        self.post_total(sum, Count::Equals(count))
    }

    pub(super) fn post_nvalue(&mut self, items: &[Int], count: Int, strength: Option<Strength>) -> Outcome {
        let (views, total) = (self.views(items)?, self.view(count)?);
        self.restrict(total, &RangeSet::interval(views.len().min(1) as i64, views.len() as i64))?;
        // A literal for the use of each value lets nogoods forget which item has it.
        if !self.is_sparse(&views, strength)
            && let Some(rows) = self.try_value_lits(&views)
        {
            let used = by_value(&rows).into_iter().map(|(_, lits)| self.any(&lits)).collect::<Result<Vec<_>, _>>()?;
            self.post_total(number_true(used), Count::Equals(count))?;
        } else if views.len() <= self.tuning.max_paired_items {
            // On wide domains, nogoods about equal pairs keep search from trying one value after another.
            let mut firsts = Vec::new();
            for (index, &view) in views.iter().enumerate() {
                let repeats =
                    views[..index].iter().map(|&other| self.reify(Sum::difference(view, other), Comparison::Eq));
                let repeats = repeats.collect::<Result<Vec<_>, _>>()?;
                firsts.push(!self.any(&repeats)?);
            }
            self.post_total(number_true(firsts), Count::Equals(count))?;
        }
        let (items, total) = (self.items_of(&views, 0)?, self.materialise(total)?);
        let eagerness = self.eagerness(&items, strength);
        let propagator = DistinctValues::exactly(self.domains(), total, &items, eagerness);
        self.engine.post(propagator);
        self.strengthen_value_count(&views, total, true, strength);
        Ok(())
    }

    /// `views` have at least `count` distinct values or, if `is_exact`, just so many.
    pub fn strengthen_value_count(
        &mut self,
        views: &[IntView],
        count: IntVar,
        is_exact: bool,
        strength: Option<Strength>,
    ) {
        if self.are_overflow_safe(views) {
            self.strengthen(ValueCount { items: views.into(), count, is_exact }, views.len().pow(2), strength);
        }
    }

    pub(super) fn post_bin_packing(
        &mut self,
        loads: &[Count],
        start: i64,
        items: &[(Int, i64)],
        strength: Option<Strength>,
    ) -> Outcome {
        let bins = index_set(loads, start);
        let mut contents: Vec<Vec<(i64, Lit)>> = vec![Vec::new(); loads.len()];
        let mut places = Vec::new();
        for &(bin, weight) in items {
            let bin = self.view(bin)?;
            places.push((weight, bin));
            for (value, lit) in self.encode_within(bin, &bins)? {
                contents[(value - start) as usize].push((weight, lit));
            }
        }
        let total: i128 = items.iter().map(|item| i128::from(item.1)).sum();
        let mut limited = Vec::new();
        for (&load, content) in loads.iter().zip(&contents) {
            limited.push(Bin { capacity: self.range_of(load, i64::MAX)?.1, content: content.clone() });
        }
        let room: i128 = limited.iter().map(|bin| i128::from(bin.capacity)).sum();
        if let Some(propagator) = EnoughBins::new(&self.engine.domains, places, limited) {
            self.strengthen(propagator, items.len() * loads.len(), strength);
        }
        for ((_, &load), content) in indexed(loads, start).zip(contents) {
            let sum = Sum::of(content.iter().map(|&(weight, lit)| (weight, IntView::from(lit))));
            // What the other bins have no room for must go here.
            if let Count::Within(_, capacity) = load {
                self.post_at_most_zero(Lit::TRUE, sum.negated().plus(total - room + i128::from(capacity)))?;
            }
            self.post_total(sum, load)?;
        }
        let Some(sum) = self.sum_of_counts(loads.iter().copied())? else { return Ok(()) };
        self.post_comparison(sum.plus(-total), Comparison::Eq, Guard::HOLDS)
    }
}
