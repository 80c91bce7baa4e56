//! Each required value is taken by a picked index, and an index takes at most one value.
//!
//! The required values are matched to indices. Some values that have only as many indices between
//! them form a Hall set: those indices are picked, and take no other value. With the clauses of
//! `range` this is domain consistent (Bessiere et al., "The Range constraint: algorithms and
//! implementation", 2006). O(e) per run for e supports, and as much again for each value that needs
//! a new partner and each Hall set that prunes.

use crate::engine::{Atom, Because, Domains, Lit, Outcome, Priority, Propagator, Subscriptions};
use crate::sets::Sorting;

/// `lit` says that `index` is picked and takes a certain value.
#[derive(Clone, Copy)]
pub struct Support {
    pub index: usize,
    pub lit: Lit,
}

struct Value {
    is_required: Lit,
    supports: Vec<Support>,
    /// Backtracking leaves it valid, so it is kept.
    partner: Option<Support>,
}

struct Index {
    is_picked: Lit,
    /// The values that it can take, with the literals of their supports.
    choices: Vec<(usize, Lit)>,
    partner: Option<usize>,
}

/// A value's state in Tarjan's search for strong components. One value leads to another if it could
/// take the other's partner.
#[derive(Clone, Copy, Default)]
struct Visit {
    /// From 1, in the order of discovery.
    number: usize,
    lowest: usize,
    /// The number of its component's root, once that is complete.
    component: Option<usize>,
    /// Whether it leads to a value that could take an index with no partner.
    is_loose: bool,
}

pub struct Occurs {
    values: Vec<Value>,
    indices: Vec<Index>,
    /// The values that the last exploration reached, in order.
    reached: Vec<usize>,
    /// By value, if it is among those: the value and the support that led to it. The start has its own.
    origins: Vec<Option<(usize, Option<Support>)>>,
    visits: Vec<Visit>,
    /// The depth-first path, each value with the place of its next support.
    path: Vec<(usize, usize)>,
    unfinished: Vec<usize>,
    premises: Vec<Atom>,
}

impl Occurs {
    /// `picks` says by index whether it is picked, and `values` whether each is required.
    pub fn new(picks: Vec<Lit>, values: impl Iterator<Item = (Lit, Vec<Support>)>) -> Self {
        let values: Vec<Value> = values
            .filter(|value| !value.1.is_empty())
            .map(|(is_required, supports)| Value { is_required, supports, partner: None })
            .collect();
        let mut indices: Vec<Index> =
            picks.into_iter().map(|is_picked| Index { is_picked, choices: Vec::new(), partner: None }).collect();
        for (v, value) in values.iter().enumerate() {
            value.supports.iter().for_each(|support| indices[support.index].choices.push((v, support.lit)));
        }
        Self {
            origins: vec![None; values.len()],
            visits: vec![Visit::default(); values.len()],
            values,
            indices,
            reached: Vec::new(),
            path: Vec::new(),
            unfinished: Vec::new(),
            premises: Vec::new(),
        }
    }

    /// Searches breadth first from `start` for a value that could take an index with no partner.
    fn explore(&mut self, domains: &Domains, start: usize) -> Option<(usize, Support)> {
        self.reached.drain(..).for_each(|value| self.origins[value] = None);
        self.reached.push(start);
        self.origins[start] = Some((start, None));
        let mut next = 0;
        while let Some(&value) = self.reached.get(next) {
            next += 1;
            for &support in self.values[value].supports.iter().filter(|support| !domains.is_false(support.lit)) {
                let Some(holder) = self.indices[support.index].partner else { return Some((value, support)) };
                if self.origins[holder].is_none() {
                    self.origins[holder] = Some((value, Some(support)));
                    self.reached.push(holder);
                }
            }
        }
        None
    }

    /// After an exploration in vain: the values reached are required, and have only their partners.
    fn blame_reached(&mut self) {
        self.premises.clear();
        for value in self.reached.iter().map(|&value| &self.values[value]) {
            let is_inside =
                |support: &&Support| self.indices[support.index].partner.is_some_and(|v| self.origins[v].is_some());
            self.premises.push(value.is_required.into());
            self.premises
                .extend(value.supports.iter().filter(|s| !is_inside(s)).map(|support| Atom::from(!support.lit)));
        }
    }

    /// Gives a partner to the required values, and to no others.
    fn repair_matching(&mut self, domains: &mut Domains) -> Outcome {
        for value in &mut self.values {
            let is_stale = |partner: &mut Support| domains.is_false(partner.lit) || !domains.is_true(value.is_required);
            if let Some(partner) = value.partner.take_if(is_stale) {
                self.indices[partner.index].partner = None;
            }
        }
        for start in 0..self.values.len() {
            if self.values[start].partner.is_some() || !domains.is_true(self.values[start].is_required) {
                continue;
            }
            let mut step = self.explore(domains, start);
            if step.is_none() {
                self.blame_reached();
                return domains.fail(&self.premises[..]);
            }
            while let Some((value, support)) = step {
                self.values[value].partner = Some(support);
                self.indices[support.index].partner = Some(value);
                step = self.origins[value].and_then(|(previous, support)| Some((previous, support?)));
            }
        }
        Ok(())
    }

    fn find_components(&mut self, domains: &Domains) {
        self.visits.fill(Visit::default());
        let mut count = 0;
        for root in 0..self.values.len() {
            if self.values[root].partner.is_some() && self.visits[root].number == 0 {
                self.path.push((root, 0));
            }
            while let Some((value, place)) = self.path.pop() {
                if self.visits[value].number == 0 {
                    count += 1;
                    self.visits[value] = Visit { number: count, lowest: count, ..Visit::default() };
                    self.unfinished.push(value);
                }
                if let Some((place, child)) = self.advance(domains, value, place) {
                    self.path.extend([(value, place), (child, 0)]);
                } else if let Visit { number, lowest, is_loose, .. } = self.visits[value]
                    && number == lowest
                {
                    let first = self.unfinished.partition_point(|&other| self.visits[other].number < number);
                    for member in self.unfinished.drain(first..) {
                        self.visits[member] = Visit { component: Some(number), is_loose, ..self.visits[member] };
                    }
                }
            }
        }
    }

    /// Takes in what the supports of `value` lead to, from `place` up to one whose holder is unvisited.
    fn advance(&mut self, domains: &Domains, value: usize, place: usize) -> Option<(usize, usize)> {
        let supports = self.values[value].supports.iter().enumerate().skip(place);
        for (place, support) in supports.filter(|entry| !domains.is_false(entry.1.lit)) {
            let Some(holder) = self.indices[support.index].partner else {
                self.visits[value].is_loose = true;
                continue;
            };
            let (theirs, own) = (self.visits[holder], &mut self.visits[value]);
            if theirs.number == 0 {
                return Some((place, holder));
            }
            own.is_loose |= theirs.is_loose;
            if theirs.component.is_none() {
                own.lowest = own.lowest.min(theirs.lowest);
            }
        }
        None
    }

    /// Whether `index` is picked already, and confined to the component of its partner `value`.
    fn is_confined(&self, domains: &Domains, index: usize, value: usize) -> bool {
        let Index { is_picked, choices, .. } = &self.indices[index];
        let is_inside = |other: usize| self.visits[other].component == self.visits[value].component;
        domains.is_true(*is_picked) && choices.iter().all(|&(other, lit)| domains.is_false(lit) || is_inside(other))
    }
}

impl Propagator for Occurs {
    fn subscribe(&self, on: &mut Subscriptions) {
        for value in &self.values {
            on.truth(value.is_required);
            value.supports.iter().for_each(|support| on.truth(!support.lit));
        }
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        self.repair_matching(domains)?;
        self.find_components(domains);
        let mut tight: Vec<usize> = (0..self.values.len()).filter(|&value| !self.visits[value].is_loose).collect();
        tight.order_by_key(|&value| self.visits[value].component);
        // The values of a component reach the same Hall set, and so share a reason.
        let mut shared = None;
        for value in tight {
            let Some(Support { index, .. }) = self.values[value].partner else { continue };
            if self.is_confined(domains, index, value) {
                continue;
            }
            let component = self.visits[value].component;
            shared = shared.filter(|entry: &(_, _)| entry.0 == component);
            let (_, reason) = *shared.get_or_insert_with(|| {
                self.explore(domains, value);
                self.blame_reached();
                (component, self.premises[..].record(domains))
            });
            let Index { is_picked, choices, .. } = &self.indices[index];
            domains.assign(*is_picked, reason)?;
            for &(_, lit) in choices.iter().filter(|choice| self.origins[choice.0].is_none()) {
                domains.assign(!lit, reason)?;
            }
        }
        Ok(())
    }
}
