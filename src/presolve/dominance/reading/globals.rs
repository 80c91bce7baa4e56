//! Global constraints on integers, decomposed into counts for the analysis alone.
//!
//! Counts are compared, not the sets of values that the thesis's Corollaries 1 and 2 print.

use std::collections::BTreeMap;

use super::Reader;
use crate::model::{Count, Int, IntGlobal, indexed};
use crate::presolve::dominance::network::Form;
use crate::sets::RangeSet;

impl Reader<'_> {
    pub(super) fn int_global(&mut self, global: &IntGlobal) -> Option<()> {
        match global {
            IntGlobal::AllDifferent { items, except } => self.all_different(items, except),
            IntGlobal::Cardinality { items, counts } => {
                let takers = self.takers(items.iter().map(|&item| (item, 1)))?;
                counts.iter().try_for_each(|(value, count)| self.tally(takers.get(value), *count))
            }
            IntGlobal::BinPacking { loads, start, items } => {
                for (bin, _) in items {
                    self.term(bin).and_then(|bin| self.network.place(&bin, *start, loads.len()))?;
                }
                let takers = self.takers(items.iter().copied())?;
                indexed(loads, *start).try_for_each(|(bin, load)| self.tally(takers.get(&bin), *load))
            }
            IntGlobal::Count { items, value, count } => {
                let (items, value) = (self.terms(items)?, self.term(value)?);
                let offsets: Vec<Form> =
                    items.iter().map(|item| self.network.difference(item, &value)).collect::<Option<_>>()?;
                self.count(&offsets, &RangeSet::interval(0, 0)).and_then(|number| self.equate(count, number))
            }
            IntGlobal::Among { items, values, count } => {
                let items = self.terms(items)?;
                self.count(&items, values).and_then(|number| self.equate(count, number))
            }
            IntGlobal::NValue { items, count } => {
                let takers = self.takers(items.iter().map(|&item| (item, 1)))?;
                let taken: Vec<Form> =
                    takers.values().map(|takers| self.network.at_least(1, takers)).collect::<Option<_>>()?;
                // Left as it is, the count could seem to be 0 or to pass the number of items.
                let possible = RangeSet::interval(items.len().min(1) as i64, items.len() as i64);
                let number = self.network.total(&taken).and_then(|sum| self.network.assume(&sum, &possible))?;
                self.equate(count, number)
            }
            IntGlobal::ImpliedMachine { .. } => Some(()),
            IntGlobal::Table { items, rows } => self.table(items, rows),
            IntGlobal::Circuit { successors, start, is_partial: false } => {
                self.all_different(successors, &RangeSet::default())?;
                let successors = self.terms(successors)?;
                let places = successors.iter().map(|successor| self.network.place(successor, *start, successors.len()));
                places.collect::<Option<Vec<Form>>>().and_then(|places| self.network.keep_circuit(&places))
            }
            _ => None,
        }
    }

    /// How many of `items` are among `values`.
    pub(super) fn count(&mut self, items: &[Form], values: &RangeSet) -> Option<Form> {
        let flags: Vec<Form> = items.iter().map(|item| self.network.indicator(item, values)).collect::<Option<_>>()?;
        self.network.total(&flags)
    }

    /// By value: for each item that may take it, its weight if it does and else 0.
    fn takers(&mut self, items: impl Iterator<Item = (Int, i64)>) -> Option<BTreeMap<i64, Vec<Form>>> {
        let items: Vec<(Form, i64)> =
            items.map(|(item, weight)| Some((self.term(&item)?, weight))).collect::<Option<_>>()?;
        let domains: Vec<RangeSet> = items.iter().map(|item| self.network.values(&item.0)).collect();
        let size: u128 = domains
            .iter()
            .map(|values| values.len() * values.len().min(u128::from(self.tuning.max_decision_values)))
            .sum();
        (size <= (self.tuning.max_network_size.saturating_sub(self.network.size) / 4) as u128).then_some(())?;
        let mut takers = BTreeMap::<_, Vec<_>>::new();
        for ((item, weight), values) in items.iter().zip(domains) {
            for value in values.iter() {
                let flag = self.network.indicator(item, &RangeSet::interval(value, value))?;
                takers.entry(value).or_default().push(self.network.affine(*weight, &flag, 0)?);
            }
        }
        Some(takers)
    }

    fn tally(&mut self, terms: Option<&Vec<Form>>, count: Count) -> Option<()> {
        self.require_count(terms.map_or(&[], Vec::as_slice), count)
    }

    pub(super) fn require_count(&mut self, terms: &[Form], count: Count) -> Option<()> {
        let total = self.network.total(terms)?;
        match count {
            Count::Equals(result) => self.equate(&result, total),
            Count::Within(least, most) => self.network.restrict(&total, &RangeSet::interval(least, most)).map(drop),
        }
    }

    fn all_different(&mut self, items: &[Int], except: &RangeSet) -> Option<()> {
        let takers = self.takers(items.iter().map(|&item| (item, 1)))?;
        let mut limited = takers.iter().filter(|entry| !except.contains(*entry.0));
        limited.try_for_each(|(_, takers)| self.require_count(takers, Count::Within(0, 1)))
    }

    fn table(&mut self, items: &[Int], rows: &[i64]) -> Option<()> {
        let items = self.terms(items)?;
        let (place, _) = self.network.tuple_place(&items)?;
        self.network.size += rows.len() / items.len();
        let place_of = |row: &[i64]| {
            row.iter().zip(&items).try_fold(0, |place, (&value, Form { range, .. })| {
                let is_possible = (range.low..=range.high).contains(&value);
                is_possible.then(|| place * (range.high - range.low + 1) + (value - range.low))
            })
        };
        self.network.restrict(&place, &rows.chunks(items.len()).filter_map(place_of).collect()).map(drop)
    }
}
