//! The rows for global constraints on integers, each by its textbook decomposition.

use std::collections::BTreeMap;

use super::Encoding;
use super::circuit::{all_of, any_of, at_most, equal};
use crate::model::{Automaton, Comparison, Count, Extent, Extreme, Int, IntGlobal, OptionalTask, index_set, indexed};
use crate::proof::inequality::{Lit, Sum};
use crate::sets::RangeSet;

/// With more values than this for each item, `all_different` is stated by pairs and not by values.
const MAX_VALUES_PER_ITEM: u128 = 64;

impl Encoding {
    fn all_values(&self, items: &[Int]) -> RangeSet {
        items.iter().fold(RangeSet::default(), |all, &item| all.union(&self.domain(item)))
    }

    /// The values that any of `items` may take.
    pub(super) fn values_of(&mut self, items: &[Int]) -> Vec<i64> {
        let values = self.all_values(items);
        if self.circuit.has_room(values.len() * items.len() as u128) { values.iter().collect() } else { Vec::new() }
    }

    fn occurrences(&mut self, items: &[Int], value: i64) -> Sum {
        Sum::count(items.iter().map(|&item| self.is_value(item, value)))
    }

    /// Returns false if it has no encoding of its own.
    pub(super) fn encode_int_global(&mut self, global: &IntGlobal) -> bool {
        match global {
            IntGlobal::AllDifferent { items, except } => self.require_distinct(items, except),
            IntGlobal::Inverse { items, start, duals, dual_start } => {
                items.iter().for_each(|&item| self.require_within(item, &index_set(duals, *dual_start)));
                duals.iter().for_each(|&dual| self.require_within(dual, &index_set(items, *start)));
                for (i, &item) in indexed(items, *start) {
                    for (j, &dual) in indexed(duals, *dual_start) {
                        let agree = equal(self.is_value(item, j), self.is_value(dual, i));
                        self.circuit.require(agree);
                    }
                }
            }
            IntGlobal::Cardinality { items, counts } => {
                for &(value, count) in counts {
                    let occurrences = self.occurrences(items, value);
                    self.require_count(occurrences, count);
                }
            }
            IntGlobal::Count { items, value, count } => {
                let matches = Sum::count(items.iter().map(|&item| self.is_true(item, Comparison::Eq, *value)));
                self.require_count(matches, Count::Equals(*count));
            }
            IntGlobal::Among { items, values, count } => {
                let matches = Sum::count(items.iter().map(|&item| self.is_among(item, values)));
                self.require_count(matches, Count::Equals(*count));
            }
            IntGlobal::NValue { items, count } => {
                let used = Sum::count(self.values_of(items).into_iter().map(|value| {
                    let occurrences = self.occurrences(items, value);
                    self.circuit.gate(at_most(1, occurrences))
                }));
                self.require_count(used, Count::Equals(*count));
            }
            IntGlobal::Table { items, rows } => {
                let is_listed = any_of(rows.chunks(items.len()).map(|row| {
                    let matches = all_of(items.iter().zip(row).map(|(&item, &value)| self.is_value(item, value)));
                    self.circuit.gate(matches)
                }));
                self.circuit.require(is_listed);
            }
            IntGlobal::Regular { items, automaton } => self.require_accepted(items, automaton),
            IntGlobal::Mdd { items, edges } => {
                let mut ways = BTreeMap::from([((0, 1), vec![Lit::TRUE])]);
                for edge in edges {
                    let is_reached = self.circuit.or(ways.get(&(edge.level, edge.from)).into_iter().flatten().copied());
                    let is_labelled = self.is_among(items[edge.level], &edge.label);
                    ways.entry((edge.level + 1, edge.to))
                        .or_default()
                        .push(self.circuit.and([is_reached, is_labelled]));
                }
                self.circuit.require(any_of(ways.remove(&(items.len(), 0)).unwrap_or_default()));
            }
            IntGlobal::Circuit { successors, start, is_partial } => {
                self.require_circuit(successors, *start, *is_partial)
            }
            IntGlobal::Cumulative { tasks, capacity } => self.require_capacity(tasks, *capacity),
            IntGlobal::Disjunctive { tasks, is_strict } => {
                tasks.iter().for_each(|task| self.circuit.require(self.within(task.length, (0, i64::MAX))));
                self.require_apart(&tasks.chunks(1).collect::<Vec<_>>(), *is_strict);
            }
            IntGlobal::Diffn { rectangles, is_strict } => {
                self.require_apart(&rectangles.iter().map(|own| &own[..]).collect::<Vec<_>>(), *is_strict);
            }
            IntGlobal::BinPacking { loads, start, items } => {
                items.iter().for_each(|item| self.require_within(item.0, &index_set(loads, *start)));
                for (bin, &load) in indexed(loads, *start) {
                    let terms = items.iter().map(|&(item, weight)| (self.is_value(item, bin), weight.into())).collect();
                    self.require_count(Sum { terms, constant: 0 }, load);
                }
            }
            IntGlobal::ArgExtremum { extreme, items, start, index } => {
                self.require_within(*index, &index_set(items, *start));
                for ((i, &best), (j, &other)) in
                    indexed(items, *start).flat_map(|a| indexed(items, *start).map(move |b| (a, b)))
                {
                    let (low, high) = if *extreme == Extreme::Min { (best, other) } else { (other, best) };
                    let wins = self.compare_integers(low, if j < i { Comparison::Lt } else { Comparison::Le }, high);
                    let is_picked = self.is_value(*index, i);
                    self.circuit.require_if(is_picked, wins);
                }
            }
            IntGlobal::Span { whole, parts, is_alternative } => self.require_span(whole, parts, *is_alternative),
            IntGlobal::Subgraph(subgraph) => self.require_subgraph(subgraph),
            IntGlobal::FlowCost(flow) => self.require_flow(flow),
            IntGlobal::ImpliedMachine { .. } | IntGlobal::Continuum(_) => return false,
        }
        true
    }

    pub(super) fn require_distinct(&mut self, items: &[Int], except: &RangeSet) {
        if self.all_values(items).len() <= MAX_VALUES_PER_ITEM * items.len() as u128 {
            for value in self.values_of(items).into_iter().filter(|&value| !except.contains(value)) {
                let occurrences = self.occurrences(items, value);
                self.circuit.require(at_most(occurrences, 1));
            }
            return;
        }
        for (index, &later) in items.iter().enumerate() {
            for &earlier in &items[..index] {
                let ways = [self.is_true(earlier, Comparison::Ne, later), self.is_among(later, except)];
                self.circuit.require(any_of(ways));
            }
        }
    }

    fn require_accepted(&mut self, items: &[Int], automaton: &Automaton) {
        let mut states = BTreeMap::from([(automaton.initial, Lit::TRUE)]);
        for &item in items {
            let mut ways: BTreeMap<i64, Vec<Lit>> = BTreeMap::new();
            for (state, row) in
                indexed(&automaton.transitions.chunks(automaton.symbol_count.max(1)).collect::<Vec<_>>(), 1)
            {
                let Some(&is_current) = states.get(&state) else { continue };
                for (symbol, &next) in indexed(row, automaton.first_symbol).filter(|entry| *entry.1 > 0) {
                    let is_read = self.is_value(item, symbol);
                    ways.entry(next).or_default().push(self.circuit.and([is_current, is_read]));
                }
            }
            states = ways.into_iter().map(|(state, ways)| (state, self.circuit.or(ways))).collect();
        }
        let accepting = states.iter().filter(|(state, _)| **state > 0 && automaton.accepting.contains(**state));
        self.circuit.require(any_of(accepting.map(|entry| *entry.1)));
    }

    fn end(&mut self, task: Extent) -> Sum {
        self.value(task.start) + self.value(task.length)
    }

    fn is_before(&mut self, first: Extent, second: Extent) -> Lit {
        let condition = at_most(self.end(first), self.value(second.start));
        self.circuit.gate(condition)
    }

    /// Any two of the `boxes` are apart on some axis.
    fn require_apart(&mut self, boxes: &[&[Extent]], is_strict: bool) {
        for (index, later) in boxes.iter().enumerate() {
            for earlier in &boxes[..index] {
                let mut ways = Vec::new();
                for (&a, &b) in earlier.iter().zip(*later) {
                    ways.extend([self.is_before(a, b), self.is_before(b, a)]);
                    ways.extend([a, b].into_iter().filter(|_| !is_strict).map(|own| self.is_value(own.length, 0)));
                }
                self.circuit.require(any_of(ways));
            }
        }
    }

    /// The load is greatest when some task starts.
    fn require_capacity(&mut self, tasks: &[(Extent, Int)], capacity: Int) {
        for &(task, usage) in tasks {
            [task.length, usage].into_iter().for_each(|term| self.circuit.require(self.within(term, (0, i64::MAX))));
            let mut load = Sum::default();
            for &(other, usage) in tasks {
                let ways = [self.is_true(other.start, Comparison::Le, task.start), !self.is_before(other, task)];
                let (is_running, usage) = (self.circuit.and(ways), self.value(usage));
                load = load + self.circuit.times(is_running.into(), usage);
            }
            let fits = at_most(load, self.value(capacity));
            self.circuit.require(fits);
        }
    }

    fn require_span(&mut self, whole: &OptionalTask, parts: &[OptionalTask], is_alternative: bool) {
        let (exists, present) =
            (self.flag(whole.is_present), Vec::from_iter(parts.iter().map(|own| self.flag(own.is_present))));
        self.circuit.equate(exists, any_of(present.clone()));
        self.circuit.require_if(!exists, self.within(whole.extent.length, (0, 0)));
        self.circuit.require_if(Lit::TRUE.with_sign(is_alternative), at_most(Sum::count(present.clone()), 1));
        for is_start in [true, false] {
            let mut attaining = Vec::new();
            for (part, &is_present) in parts.iter().zip(&present) {
                let margin = if is_start {
                    self.value(part.extent.start) - self.value(whole.extent.start)
                } else {
                    self.end(whole.extent) - self.end(part.extent)
                };
                let is_flush = self.circuit.gate(at_most(margin.clone(), 0));
                attaining.push(self.circuit.and([is_present, is_flush]));
                self.circuit.require_if(is_present, at_most(0, margin));
            }
            self.circuit.require_if(exists, any_of(attaining));
        }
    }
}
