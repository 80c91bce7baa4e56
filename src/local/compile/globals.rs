//! The global constraints on integers, and the modeller's own orders.
//!
//! Those that count values use a tally, so that each value has a violation and a weight of its own.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Compiler, Scalar};
use crate::local::network::{Function, Term};
use crate::model::{Extent, Extreme, Int, IntGlobal, Lexleader, indexed};
use crate::sets::RangeSet;

/// Weighted items, with a tally unless they spread over too many values.
struct Counter {
    items: Vec<Term>,
    weights: Vec<i64>,
    tally: Option<u32>,
}

impl Compiler<'_> {
    pub(super) fn int_global(&mut self, global: &IntGlobal) {
        match global {
            IntGlobal::AllDifferent { items, except } => {
                let items = self.ints(items);
                self.all_different(items, except);
            }
            IntGlobal::Inverse { items, start, duals, dual_start } => {
                if items.iter().any(|&item| self.is_pending(Scalar::Int(item))) {
                    self.inverse(duals, *dual_start, items, *start);
                } else {
                    self.inverse(items, *start, duals, *dual_start);
                }
            }
            IntGlobal::Cardinality { items, counts } => {
                let items = self.ints(items);
                let counter = self.counter(items, None);
                for &(value, count) in counts {
                    let term = self.weight_at(&counter, value);
                    self.bind_count(count, term);
                }
            }
            IntGlobal::Count { items, value, count } => {
                let value = self.int(*value);
                self.count(items, *count, &|this, item| this.net.differ(item, value).complement());
            }
            IntGlobal::Among { items, values, count } => {
                self.count(items, *count, &|this, item| this.net.member(item, values));
            }
            IntGlobal::NValue { items, count } => {
                let items = self.ints(items);
                let term = self.distinct_count(items);
                self.bind_int(*count, term);
            }
            IntGlobal::Table { items, rows } => self.require_zero(Function::Table(rows.clone()), items),
            IntGlobal::Regular { items, automaton } => self.require_zero(Function::Regular(automaton.clone()), items),
            IntGlobal::Mdd { items, edges } => self.require_zero(Function::Mdd(edges.clone()), items),
            IntGlobal::Circuit { successors, start, is_partial } => {
                let places: Vec<Term> = successors.iter().map(|&next| self.place(next, *start)).collect();
                self.net.require_zero(Function::Circuit { is_partial: *is_partial }, &places);
                self.all_different(places, &Arc::default());
            }
            IntGlobal::Cumulative { tasks, capacity } => self.cumulative(tasks, *capacity),
            IntGlobal::Disjunctive { tasks, is_strict } => {
                tasks.iter().for_each(|task| _ = self.not_negative(task.length));
                self.keep_apart(&tasks.iter().map(std::slice::from_ref).collect::<Vec<_>>(), *is_strict);
            }
            IntGlobal::Diffn { rectangles, is_strict } => {
                self.keep_apart(&rectangles.iter().map(|sides| &sides[..]).collect::<Vec<_>>(), *is_strict);
            }
            IntGlobal::BinPacking { loads, start, items } => {
                let places: Vec<Term> = items.iter().map(|item| self.place(item.0, *start)).collect();
                places.iter().for_each(|&place| self.net.require(&[place], 0, loads.len() as i64 - 1));
                let counter = self.counter(places, Some(items.iter().map(|item| item.1).collect()));
                for (place, &load) in (0..).zip(loads) {
                    let term = self.weight_at(&counter, place);
                    self.bind_count(load, term);
                }
            }
            IntGlobal::ImpliedMachine { .. } => {}
            IntGlobal::Span { .. } | IntGlobal::Subgraph(_) | IntGlobal::FlowCost(_) | IntGlobal::Continuum(_) => {
                _ = self.net.decline("it has spans, graphs, flows or continuous variables")
            }
            IntGlobal::ArgExtremum { items, .. } if items.is_empty() => _ = self.net.decline("it has no solution"),
            IntGlobal::ArgExtremum { extreme, items, start, index } => {
                let mut items = self.ints(items);
                items.iter_mut().filter(|_| *extreme == Extreme::Min).for_each(|item| *item = item.negated());
                let place = self.net.function(Function::ArgMax, &items, (0, items.len() as i128 - 1));
                let term = self.net.affine(place, 1, (*start).into());
                self.bind_int(*index, term);
            }
        }
    }

    fn require_zero(&mut self, violation: Function, items: &[Int]) {
        let items = self.ints(items);
        self.net.require_zero(violation, &items);
    }

    fn count(&mut self, items: &[Int], count: Int, test: &dyn Fn(&mut Self, Term) -> Term) {
        let flags: Vec<Term> = self.ints(items).into_iter().map(|item| test(self, item)).collect();
        let term = self.net.sum(&flags);
        self.bind_int(count, term);
    }

    /// Without `weights`, each item counts once.
    fn counter(&mut self, items: Vec<Term>, weights: Option<Vec<i64>>) -> Counter {
        let weights = weights.unwrap_or_else(|| vec![1; items.len()]);
        Counter { tally: self.net.tally(&items, weights.clone()), items, weights }
    }

    /// The total weight of the items that have `value`.
    fn weight_at(&mut self, counter: &Counter, value: i64) -> Term {
        if let Some(tally) = counter.tally {
            return self.net.bucket(tally, value);
        } else if !self.net.reserve(counter.items.len() as u128) {
            return Term::FALSE;
        }
        let weigh = |(&item, &weight): (&Term, &i64)| {
            let flag = self.net.equals(item, value);
            self.net.affine(flag, weight, 0)
        };
        let terms: Vec<Term> = counter.items.iter().zip(&counter.weights).map(weigh).collect();
        self.net.sum(&terms)
    }

    /// How often each value occurs, if there is a tally.
    fn counts(&mut self, items: &[Term]) -> Option<Vec<(i64, Term)>> {
        let (tally, (least, most)) = self.net.tally(items, vec![1; items.len()]).zip(self.net.hull(items))?;
        Some((least..=most).map(|value| (value, self.net.bucket(tally, value))).collect())
    }

    fn all_different(&mut self, items: Vec<Term>, except: &Arc<RangeSet>) {
        if let Some(counts) = self.counts(&items) {
            let counts = counts.into_iter().filter(|entry| !except.contains(entry.0));
            counts.for_each(|(_, count)| self.net.require(&[count], 0, 1));
        } else if except.is_empty() {
            let length = items.len() as i64;
            let distinct = self.distinct_count(items);
            self.net.require(&[distinct], length, length);
        } else if self.net.reserve((items.len() as u128).pow(2)) {
            for (place, &later) in items.iter().enumerate() {
                let is_excepted = self.net.member(later, except);
                for &earlier in &items[..place] {
                    let differ = self.net.differ(earlier, later);
                    self.net.require(&[differ, is_excepted], 1, 2);
                }
            }
        }
    }

    fn distinct_count(&mut self, items: Vec<Term>) -> Term {
        let Some(counts) = self.counts(&items) else {
            return self.net.function(Function::DistinctCount, &items, (0, items.len() as i128));
        };
        let flags: Vec<Term> = counts.into_iter().map(|entry| self.net.any(&[entry.1])).collect();
        self.net.sum(&flags)
    }

    /// In a permutation, the places of the items that have a value add up to the place of the only one.
    fn inverse(&mut self, items: &[Int], start: i64, duals: &[Int], dual_start: i64) {
        if items.len() != duals.len() {
            self.net.decline("it has no solution");
        }
        let places: Vec<Term> = items.iter().map(|&item| self.place(item, dual_start)).collect();
        places.iter().for_each(|&place| self.net.require(&[place], 0, duals.len() as i64 - 1));
        self.all_different(places.clone(), &Arc::default());
        let counter = self.counter(places, Some((0..items.len() as i64).collect()));
        for (place, &dual) in (0..).zip(duals) {
            let sum = self.weight_at(&counter, place);
            let own_place = self.net.clamp(sum, 0, items.len().max(1) as i64 - 1);
            let term = self.net.affine(own_place, 1, start.into());
            self.bind_int(dual, term);
        }
    }

    fn not_negative(&mut self, int: Int) -> Term {
        let term = self.int(int);
        self.net.require(&[term], 0, i64::MAX);
        term
    }

    fn cumulative(&mut self, tasks: &[(Extent, Int)], capacity: Int) {
        let mut inputs = Vec::new();
        for (task, usage) in tasks {
            inputs.extend([self.int(task.start), self.not_negative(task.length), self.not_negative(*usage)]);
        }
        // The sum is made only to decline usages that could overflow together.
        let peaks = inputs.iter().skip(2).step_by(3).map(|&usage| Term::constant(self.net.bounds(usage).1.max(0)));
        self.net.sum(&peaks.collect::<Vec<_>>());
        if !tasks.is_empty() {
            inputs.push(self.not_negative(capacity));
            self.net.require_zero(Function::Overload, &inputs);
        }
    }

    /// Each two boxes have a violation: the shortest shift along an axis that would part them.
    fn keep_apart(&mut self, boxes: &[&[Extent]], is_strict: bool) {
        for (place, later) in boxes.iter().enumerate() {
            if !self.may_go_on() || !self.net.reserve(place as u128) {
                return;
            }
            for earlier in &boxes[..place] {
                let mut shifts = Vec::new();
                for (a, b) in earlier.iter().zip(*later).flat_map(|(a, b)| [(a, b), (b, a)]) {
                    let parts = [self.int(a.start), self.int(a.length), self.int(b.start).negated()];
                    shifts.push(self.net.sum(&parts));
                    if !is_strict && (self.net.bounds(parts[1]).0..=self.net.bounds(parts[1]).1).contains(&0) {
                        shifts.push(self.net.abs(parts[1]));
                    }
                }
                let shortest = self.net.min(&shifts);
                self.net.require(&[shortest], i64::MIN, 0);
            }
        }
    }

    pub(super) fn require_lex_order(&mut self, left: &[Term], right: &[Term], is_strict: bool) {
        let pairs = left.iter().zip(right).flat_map(|(&a, &b)| [a, b]);
        let lengths = [left, right].map(|side| Term::constant(side.len() as i64));
        let order = self.net.function(Function::LexOrder, &pairs.chain(lengths).collect::<Vec<_>>(), (-1, 1));
        self.net.require(&[order], -1, -i64::from(is_strict));
    }

    pub(super) fn lexleader(&mut self, order: &Lexleader) {
        match order {
            Lexleader::Order { left, right, is_strict } => {
                let (left, right) = (self.ints(left), self.ints(right));
                self.require_lex_order(&left, &right, *is_strict);
            }
            Lexleader::BoolOrder { left, right, is_strict } => {
                let (left, right) = (self.bools(left), self.bools(right));
                self.require_lex_order(&left, &right, *is_strict);
            }
            Lexleader::Sequence { items } => self.require_zero(Function::Leaps, items),
            Lexleader::Precedence { chain, items } if FxHashSet::from_iter(&**chain).len() == chain.len() => {
                if self.net.reserve(chain.len() as u128 * items.len() as u128) {
                    let ranks: Vec<Term> = items.iter().map(|&item| self.rank_in(chain, item)).collect();
                    self.net.require_zero(Function::Leaps, &ranks);
                }
            }
            Lexleader::Permutations { items, permutations } => {
                let items = self.ints(items);
                for images in permutations.iter() {
                    let image: Vec<Term> = images.iter().map(|&place| items[place as usize]).collect();
                    self.require_lex_order(&items, &image, false);
                }
            }
            Lexleader::Precedence { .. } | Lexleader::Group { .. } | Lexleader::Matrix(_) | Lexleader::Sets { .. } => {
                self.net.decline("it asks for the least solution of each class");
            }
        }
    }

    /// The place of `item` in `chain`, counting from 1, or 0 if it has none.
    fn rank_in(&mut self, chain: &[i64], item: Int) -> Term {
        let item = self.int(item);
        let weigh = |(rank, &value)| {
            let flag = self.net.equals(item, value);
            self.net.affine(flag, rank, 0)
        };
        let terms: Vec<Term> = indexed(chain, 1).map(weigh).collect();
        self.net.sum(&terms)
    }
}
