//! Numbers the elements of sets, so that sets which meet in a constraint line up word by word.
//!
//! `SetVariables` assigns a [`Universe`] to each set at the start. Equal universes are stored once.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::context::LoweringTuning;
use crate::model::{Constraint, Model, SetGlobal, Variable};
use crate::sets::{RangeSet, Sorting};

/// Integers, numbered from 0 in ascending order.
#[derive(Debug)]
pub struct Universe {
    pub elements: Arc<RangeSet>,
    pub list: Arc<[i64]>,
}

impl Universe {
    pub fn index_of(&self, element: i64) -> Option<usize> {
        // Without gaps the index follows from the element.
        let guess = element.wrapping_sub(*self.list.first()?) as usize;
        if self.list.get(guess) == Some(&element) { Some(guess) } else { self.list.binary_search(&element).ok() }
    }
}

/// Keeps one copy of each universe, so that equal ones have the same address.
#[derive(Default)]
pub struct Universes(FxHashMap<Arc<RangeSet>, Arc<Universe>>);

impl Universes {
    pub fn intern(&mut self, elements: &Arc<RangeSet>) -> Arc<Universe> {
        let create = || Arc::new(Universe { elements: elements.clone(), list: elements.iter().collect() });
        self.0.entry(elements.clone()).or_insert_with(create).clone()
    }

    /// A universe for each set variable. Sets linked by constraints share the union of theirs,
    /// unless that would be mostly padding. A set that `is_wide` numbers no elements.
    pub fn assign(&mut self, model: &Model, is_wide: &[bool], tuning: &LoweringTuning) -> Vec<Arc<Universe>> {
        let mut order: Vec<(usize, usize)> = components(model, is_wide).into_iter().zip(0..).collect();
        order.order();
        let mut assigned = Vec::with_capacity(order.len());
        let nothing = Arc::default();
        for group in order.chunk_by(|a, b| a.0 == b.0) {
            let own = || group.iter().map(|&(_, set)| if is_wide[set] { &nothing } else { &model.sets[set].universe });
            let union = Arc::new(RangeSet::from_ranges(own().flat_map(|universe| universe.ranges()).copied()));
            let affordable: u128 =
                own().map(|universe| tuning.max_universe_growth * universe.len() + tuning.universe_padding).sum();
            let shared = (union.len() * group.len() as u128 <= affordable).then(|| self.intern(&union));
            for (&(_, set), universe) in group.iter().zip(own()) {
                assigned.push((set, shared.clone().unwrap_or_else(|| self.intern(universe))));
            }
        }
        assigned.order_by_key(|entry| entry.0);
        assigned.into_iter().map(|entry| entry.1).collect()
    }
}

/// By set variable: a representative of those that constraints connect it to.
fn components(model: &Model, is_wide: &[bool]) -> Vec<usize> {
    fn find(parents: &mut [usize], mut set: usize) -> usize {
        while parents[set] != set {
            parents[set] = parents[parents[set]];
            set = parents[set];
        }
        set
    }
    let mut parents: Vec<usize> = (0..model.sets.len()).collect();
    for constraint in model.constraints.iter().take_while(|_| !model.sets.is_empty()) {
        // These work element by element, and a shared universe would only widen their sets.
        if matches!(constraint, Constraint::SetGlobal(global) if !matches!(**global, SetGlobal::AllDifferent { .. })) {
            continue;
        }
        let mut root = None;
        constraint.for_each_variable(|variable| {
            if let Variable::Set(id) = variable
                && !is_wide[id.index()]
            {
                let own = find(&mut parents, id.index());
                parents[own] = *root.get_or_insert(own);
            }
        });
    }
    (0..parents.len()).map(|set| find(&mut parents, set)).collect()
}
