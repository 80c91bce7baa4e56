//! Wakes the propagators that have subscribed to a change, and queues them by priority.
//!
//! The engine hands each new entry of the trail to `deliver`, and then runs the propagator that `pop` returns.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::domains::{Event, LitMeaning};
use super::propagator::Reaction;
use super::reason::Reason;
use super::{Cell, Domains, IntVar, Priority, PropagatorId, Trigger};
use crate::context::EngineTuning;

#[derive(Clone, Copy)]
struct Listener {
    propagator: PropagatorId,
    margin: Cell,
    /// Zero for a plain wake-up, which leaves `margin` unused.
    weight: i64,
}

/// The listeners to one kind of change of a set. A burst of such changes wakes them only once.
#[derive(Default)]
struct SetListeners {
    propagators: Vec<PropagatorId>,
    woken_in_round: u64,
}

#[derive(Default)]
struct Queue {
    by_priority: [VecDeque<PropagatorId>; 4],
    /// By propagator: its priority while it is idle; `None` while it is queued.
    idle: Vec<Option<Priority>>,
    priorities: Vec<Priority>,
}

impl Queue {
    #[inline(always)]
    fn wake(&mut self, id: PropagatorId) {
        if let Some(priority) = self.idle[id.index()].take() {
            self.by_priority[priority as usize].push_back(id);
        }
    }

    #[inline(always)]
    fn notify(&mut self, listeners: Option<&Vec<Listener>>, domains: &mut Domains, units: i64) {
        for listener in listeners.into_iter().flatten() {
            if listener.weight != 0 {
                // Only changes from before the propagator's first run, which resets the margin, can wrap.
                let margin = domains.cell(listener.margin).wrapping_sub(listener.weight.wrapping_mul(units));
                domains.set_cell(listener.margin, margin);
                if margin >= 0 {
                    continue;
                }
            }
            self.wake(listener.propagator);
        }
    }
}

#[derive(Default)]
pub(super) struct Scheduler {
    queue: Queue,
    on_true: Vec<Vec<Listener>>,
    on_lower: Vec<Vec<Listener>>,
    on_fixed: Vec<Vec<Listener>>,
    on_hole: Vec<Vec<Listener>>,
    on_chosen: Vec<Vec<Listener>>,
    /// By set: exclusions, inclusions, interval, other stores.
    on_set: Vec<[SetListeners; 4]>,
    /// Advances whenever a propagator leaves the queue.
    round: u64,
    min_pass_length: u64,
    latest_first_passes: u64,
}

/// Which end of the queue is served, until the count of all runs reaches `until`.
///
/// If propagators run in order of arrival, a bound moves one link of a chain like `a < b < c` in each
/// pass, which makes a long chain quadratic. If the latest runs first, the bound goes straight to the end, but that
/// can be exponential on other graphs. So a long propagation at the root takes turns with the two.
#[derive(Clone, Copy)]
pub(super) struct Order {
    pub is_latest_first: bool,
    pub until: u64,
}

const INTERVAL: usize = 2;
const REFINED: usize = 3;

fn slot<T: Default>(table: &mut Vec<T>, index: usize) -> &mut T {
    if table.len() <= index {
        table.resize_with(index + 1, T::default);
    }
    &mut table[index]
}

impl Scheduler {
    pub fn new(&EngineTuning { min_pass_length, latest_first_passes, .. }: &EngineTuning) -> Self {
        Self { min_pass_length, latest_first_passes, ..Self::default() }
    }

    /// Registers the next propagator and queues its first run.
    pub fn add(&mut self, priority: Priority) -> PropagatorId {
        let id = PropagatorId(self.queue.idle.len() as u32);
        self.queue.idle.push(Some(priority));
        self.queue.priorities.push(priority);
        self.queue.wake(id);
        self.round += 1;
        id
    }

    pub fn subscribe(&mut self, propagator: PropagatorId, trigger: Trigger, reaction: Reaction) {
        let listeners = match trigger {
            Trigger::True(lit) => slot(&mut self.on_true, lit.code()),
            Trigger::Lower(x) => slot(&mut self.on_lower, x.code()),
            Trigger::Fixed(x) => slot(&mut self.on_fixed, x.variable()),
            Trigger::Hole(x) => slot(&mut self.on_hole, x.variable()),
            Trigger::Chosen(x) => slot(&mut self.on_chosen, x.variable()),
            Trigger::Element(set, sign) => {
                return slot(&mut self.on_set, set.index())[usize::from(sign)].propagators.push(propagator);
            }
            Trigger::Interval(set) => {
                return slot(&mut self.on_set, set.index())[INTERVAL].propagators.push(propagator);
            }
            Trigger::Refined(set) => return slot(&mut self.on_set, set.index())[REFINED].propagators.push(propagator),
        };
        if listeners.is_empty() {
            // Most lists stay this short, and there are millions of them in a large model.
            listeners.reserve_exact(1);
        }
        listeners.push(match reaction {
            Reaction::Wake => Listener { propagator, margin: Cell::UNUSED, weight: 0 },
            Reaction::Drain { margin, weight } => Listener { propagator, margin, weight },
        });
    }

    /// Cancels all subscriptions of these propagators.
    pub fn retire(&mut self, ids: &FxHashSet<PropagatorId>) {
        if ids.is_empty() {
            return;
        }
        for table in [&mut self.on_true, &mut self.on_lower, &mut self.on_fixed, &mut self.on_hole, &mut self.on_chosen]
        {
            table.iter_mut().for_each(|listeners| listeners.retain(|listener| !ids.contains(&listener.propagator)));
        }
        self.on_set.iter_mut().flatten().for_each(|listeners| listeners.propagators.retain(|id| !ids.contains(id)));
    }

    #[inline(always)]
    pub fn deliver(&mut self, event: Event, reason: Reason, domains: &mut Domains) {
        match event {
            Event::Lit(lit) => {
                self.queue.notify(self.on_true.get(lit.code()), domains, 1);
                match domains.meanings[lit.variable()] {
                    LitMeaning::Member { set, .. } => self.wake_set(set, usize::from(lit.is_positive())),
                    LitMeaning::Equal { var, .. } if !lit.is_positive() && reason != Reason::Channel => {
                        self.queue.notify(self.on_hole.get(var.variable()), domains, 1);
                    }
                    _ => {}
                }
            }
            Event::Bound(change) => {
                let change = domains.bound_changes[change as usize];
                self.queue.notify(self.on_lower.get(change.var.code()), domains, change.new.wrapping_sub(change.old));
            }
            Event::Fixed(x) => self.queue.notify(self.on_fixed.get(x.variable()), domains, 1),
            Event::Interval(change) => self.wake_set(domains.interval_changes[change as usize].set, INTERVAL),
            Event::Refined(set) => self.wake_set(set, REFINED),
        }
    }

    #[inline(always)]
    pub fn awaits_choices(&self) -> bool {
        !self.on_chosen.is_empty()
    }

    /// Wakes those that wait for search to choose `x`, and says whether there are any.
    pub fn deliver_choice(&mut self, x: IntVar, domains: &mut Domains) -> bool {
        let listeners = self.on_chosen.get(x.variable()).filter(|listeners| !listeners.is_empty());
        self.queue.notify(listeners, domains, 1);
        listeners.is_some()
    }

    #[inline(always)]
    fn wake_set(&mut self, set: u32, kind: usize) {
        if let Some(listeners) = self.on_set.get_mut(set as usize).map(|kinds| &mut kinds[kind])
            && listeners.woken_in_round != self.round
        {
            listeners.woken_in_round = self.round;
            listeners.propagators.iter().for_each(|&id| self.queue.wake(id));
        }
    }

    #[inline(always)]
    pub fn pop(&mut self, is_latest_first: bool) -> Option<PropagatorId> {
        let id = self
            .queue
            .by_priority
            .iter_mut()
            .find_map(|queue| if is_latest_first { queue.pop_back() } else { queue.pop_front() })?;
        self.queue.idle[id.index()] = Some(self.queue.priorities[id.index()]);
        self.round += 1;
        Some(id)
    }

    /// For a propagation that starts after so many `runs` of propagators.
    #[inline(always)]
    pub fn first_order(&self, runs: u64, is_at_root: bool) -> Order {
        Order { is_latest_first: false, until: if is_at_root { runs + self.pass_length() } else { u64::MAX } }
    }

    #[cold]
    pub fn next_order(&self, Order { is_latest_first, until }: Order) -> Order {
        let passes = if is_latest_first { 1 } else { self.latest_first_passes };
        Order { is_latest_first: !is_latest_first, until: until + passes * self.pass_length() }
    }

    fn pass_length(&self) -> u64 {
        self.queue.by_priority.iter().map(|queue| queue.len() as u64).sum::<u64>().max(self.min_pass_length)
    }

    pub fn clear(&mut self) {
        while self.pop(false).is_some() {}
    }
}
