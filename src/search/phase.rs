//! Variable choices: the item of a phase to branch on next. Ties go to the earliest.
//!
//! The brancher keeps a [`Selector`] for each phase, and calls its `select` for each decision.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::ops::Range;

use super::minima::Minima;
use super::plan::VarTable;
use super::{Item, Phase};
use crate::engine::{Cell, Domains, IntView, SetWord};
use crate::model::VariableChoice;

/// What the search has found out about variables so far.
#[derive(Default)]
pub struct History {
    /// The number of failures of constraints on each.
    pub failures: VarTable<u64>,
    /// A moving average of how many changes a decision on each has caused.
    pub impacts: VarTable<f32>,
    pub seed: u64,
}

impl History {
    /// A random number for `index`, which is drawn anew at each node.
    pub fn lot(&self, domains: &Domains, index: usize) -> i64 {
        fastrand::Rng::with_seed(self.seed ^ domains.node().rotate_left(32) ^ index as u64).i64(..)
    }
}

pub struct Selector {
    pub phase: Phase,
    /// The items before this one are fixed.
    start: Cell,
    /// The last item that [`Self::least_by_rising_key`] chose on this path, and its key then.
    last_index: Cell,
    last_key: Cell,
    /// In how many of its priority searches its part has been chosen.
    pub claims: Cell,
    /// Only for very many integers that are chosen by their sizes.
    minima: Option<Box<RefCell<Minima>>>,
}

impl Selector {
    pub fn new(domains: &mut Domains, mut phase: Phase) -> Self {
        if phase.degrees.is_empty() {
            phase.items.retain(|item| !item.is_fixed(domains));
        }
        let [start, last_index, last_key, claims] = [0, 0, i64::MIN, 0].map(|value| domains.new_cell(value));
        let is_by_size = matches!(phase.variable, VariableChoice::FirstFail | VariableChoice::DomWDeg);
        let is_long = phase.items.len() > domains.context.tuning.search.max_scanned_choices;
        let minima = (is_by_size && is_long && phase.items.iter().all(|item| matches!(item, Item::Int(_))))
            .then(|| Box::new(Minima::new(domains, &phase.items).into()));
        Self { phase, start, last_index, last_key, claims, minima }
    }

    pub fn is_finished(&self, domains: &Domains) -> bool {
        self.phase.items[domains.cell(self.start) as usize..].iter().all(|item| item.is_fixed(domains))
    }

    pub fn select(&self, domains: &mut Domains, history: &History) -> Option<&Item> {
        let items = &self.phase.items;
        let old_start = domains.cell(self.start) as usize;
        let start = (old_start..items.len()).find(|&index| !items[index].is_fixed(domains)).unwrap_or(items.len());
        if start > old_start {
            domains.set_cell(self.start, start as i64);
        }
        if let Some(minima) = self.minima.as_ref().filter(|_| start < items.len() && self.needs_scan(domains, start)) {
            let key = |domains: &Domains, index: usize| self.size_key(domains, history, index);
            return items.get(minima.borrow_mut().least(domains, items, &key)?);
        }
        let open = (start..items.len()).filter(|&index| !items[index].is_fixed(domains));
        let (size_of, degree) = (|index: usize| size(domains, &items[index]), |index: usize| self.phase.degrees[index]);
        let chosen = match self.phase.variable {
            VariableChoice::InputOrder => Some(start),
            VariableChoice::FirstFail => {
                let mut best = (u64::MAX, start);
                for index in open {
                    best = best.min((size_of(index), index));
                    if best.0 <= 2 {
                        break;
                    }
                }
                Some(best.1)
            }
            VariableChoice::AntiFirstFail => self.least_by_rising_key(domains, start, |domains, index| {
                i64::MAX.wrapping_sub_unsigned(size(domains, &items[index]))
            }),
            VariableChoice::Smallest => {
                self.least_by_rising_key(domains, start, |domains, index| least(domains, &items[index]))
            }
            VariableChoice::Largest => {
                self.least_by_rising_key(domains, start, |domains, index| !greatest(domains, &items[index]))
            }
            VariableChoice::Occurrence => {
                self.least_by_rising_key(domains, start, |_, index| -i64::from(degree(index)))
            }
            VariableChoice::MostConstrained => open.min_by_key(|&index| (size_of(index), Reverse(degree(index)))),
            VariableChoice::MaxRegret => open.min_by_key(|&index| {
                let (first, second) = least_two(domains, &items[index]);
                Reverse(first.abs_diff(second))
            }),
            VariableChoice::SmallestLargest => open.min_by_key(|&index| greatest(domains, &items[index])),
            VariableChoice::LargestSmallest => open.min_by_key(|&index| !least(domains, &items[index])),
            VariableChoice::Random => open.min_by_key(|&index| history.lot(domains, index)),
            VariableChoice::FewestRequired => open.min_by_key(|&index| match &items[index] {
                Item::Set(set, _) => domains.words(*set).iter().map(|word| word.required.count_ones()).sum(),
                Item::Wide(set) => domains.ranges(*set).required.len() as u32,
                Item::Int(_) => 0,
            }),
            VariableChoice::DomWDeg => open.min_by_key(|&index| self.size_key(domains, history, index)),
            VariableChoice::Impact => {
                open.min_by_key(|&index| (Reverse(history.impacts.get(items[index].var()).to_bits()), size_of(index)))
            }
        };
        items.get(chosen?)
    }

    /// No item can beat a first one that has two values.
    fn needs_scan(&self, domains: &Domains, first: usize) -> bool {
        self.phase.variable != VariableChoice::FirstFail || size(domains, &self.phase.items[first]) > 2
    }

    /// For `first_fail` and `dom_w_deg`.
    #[inline(always)]
    fn size_key(&self, domains: &Domains, history: &History, index: usize) -> u64 {
        let item = &self.phase.items[index];
        if self.phase.variable == VariableChoice::FirstFail {
            return size(domains, item);
        }
        let weight = u64::from(self.phase.degrees[index].max(1)) + history.failures.get(item.var());
        // Non-negative floats are ordered as their bits are.
        (size(domains, item) as f64 / weight as f64).to_bits()
    }

    /// The first unfixed item with the least key, for keys that never fall as domains shrink. So if
    /// an item still has the last choice's key, it is least, and it does not come before that choice.
    fn least_by_rising_key(
        &self,
        domains: &mut Domains,
        start: usize,
        key: impl Fn(&Domains, usize) -> i64,
    ) -> Option<usize> {
        let items = &self.phase.items;
        let keyed = |indices: Range<usize>| {
            indices.filter(|&index| !items[index].is_fixed(domains)).map(|index| (key(domains, index), index))
        };
        let (resumed, last_key) = (start.max(domains.cell(self.last_index) as usize), domains.cell(self.last_key));
        let mut best = None;
        for entry in keyed(resumed..items.len()).chain(keyed(start..resumed)) {
            if best.is_none_or(|best| entry < best) {
                best = Some(entry);
                if entry.0 == last_key {
                    break;
                }
            }
        }
        let (key, index) = best?;
        domains.set_cell(self.last_index, index as i64);
        domains.set_cell(self.last_key, key);
        Some(index)
    }
}

/// The number of values or, for a set, one more than the number of undecided elements.
#[inline(always)]
fn size(domains: &Domains, item: &Item) -> u64 {
    match item {
        Item::Int(view) => view.size(domains),
        Item::Set(set, _) => 1 + domains.undecided_count(*set) as u64,
        Item::Wide(set) => 1 + domains.ranges(*set).undecided_count(),
    }
}

/// The two least values, or undecided elements, of an unfixed item.
#[inline(always)]
fn least_two(domains: &Domains, item: &Item) -> (i64, i64) {
    match item {
        Item::Int(view @ IntView::Affine { var, scale, .. }) => {
            let step = domains.next_value(*var, domains.lb(*var) + 1).wrapping_sub(domains.lb(*var));
            (view.lb(domains), view.lb(domains).wrapping_add(step.wrapping_mul(*scale)))
        }
        Item::Int(view) => (view.lb(domains), view.ub(domains)),
        Item::Set(set, values) => {
            let mut undecided = domains.elements(*set, SetWord::undecided).map(|element| values[element]);
            let first = undecided.next().unwrap_or_default();
            (first, undecided.next().unwrap_or(first))
        }
        Item::Wide(set) => {
            let undecided = domains.ranges(*set).undecided();
            let first = undecided.min().unwrap_or_default();
            (first, undecided.nth(1).map_or(first, |second| second.0))
        }
    }
}

#[inline(always)]
fn least(domains: &Domains, item: &Item) -> i64 {
    match item {
        Item::Int(view) => view.lb(domains),
        Item::Set(..) | Item::Wide(_) => least_two(domains, item).0,
    }
}

#[inline(always)]
fn greatest(domains: &Domains, item: &Item) -> i64 {
    match item {
        Item::Int(view) => view.ub(domains),
        Item::Set(set, values) => {
            domains.elements(*set, SetWord::undecided).last().map_or(0, |element| values[element])
        }
        Item::Wide(set) => domains.ranges(*set).undecided().max().unwrap_or_default(),
    }
}
