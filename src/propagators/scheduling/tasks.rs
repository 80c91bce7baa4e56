//! Tasks as a run of a propagator sees them: with their least lengths and usages, and with time
//! running either way, so that each rule is written for earliest starts only.
//!
//! A propagator keeps its [`Task`]s, collects a [`Span`] for each at the start of a run, and mirrors those for its
//! second half.

use crate::engine::{Atom, Domains, IntView, Resource, Subscriptions};

/// Neither its length nor its usage can be negative.
#[derive(Clone, Copy)]
pub struct Task {
    pub start: IntView,
    pub length: IntView,
    pub usage: IntView,
}

impl Task {
    /// Times up to this can be added and subtracted without overflow.
    const HORIZON: i64 = 1 << 61;
    /// The time-table works with starts up to this. One without a bound is cut off here.
    pub const MAX_START: i64 = 1 << 60;

    pub(super) fn subscribe(&self, on: &mut Subscriptions) {
        [self.start, self.start.with_sign(false), self.length, self.usage]
            .into_iter()
            .for_each(|view| on.lower_bound_of(view));
    }

    pub(super) fn resource(tasks: &[Self], capacity: IntView) -> Resource {
        Resource { tasks: tasks.iter().map(|task| [task.start, task.length, task.usage]).collect(), capacity }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Span {
    pub earliest_start: i64,
    pub latest_start: i64,
    pub length: i64,
    pub usage: i64,
    pub task: usize,
    is_mirrored: bool,
}

impl Span {
    #[inline(always)]
    pub fn of(domains: &Domains, tasks: &[Task], task: usize) -> Self {
        let Task { start, length, usage } = tasks[task];
        let (length, usage) = (length.lb(domains), usage.lb(domains));
        Self {
            earliest_start: start.lb(domains).max(-Task::HORIZON),
            latest_start: start.ub(domains).min(Task::HORIZON),
            length,
            usage,
            task,
            is_mirrored: false,
        }
    }

    /// Sets `spans` to those of the tasks that are sure to use the resource.
    pub fn collect(domains: &Domains, tasks: &[Task], spans: &mut Vec<Self>) {
        spans.clear();
        spans.extend((0..tasks.len()).map(|task| Self::of(domains, tasks, task)).filter(Self::is_present));
    }

    pub fn is_present(&self) -> bool {
        self.length > 0 && self.usage > 0
    }

    pub fn mirror(&mut self) {
        (self.earliest_start, self.latest_start) = (-self.latest_end(), -self.earliest_end());
        self.is_mirrored = !self.is_mirrored;
    }

    pub fn earliest_end(&self) -> i64 {
        self.earliest_start + self.length
    }

    pub fn latest_end(&self) -> i64 {
        self.latest_start + self.length
    }

    /// Whether it is sure to run all the time from `from` to `to`.
    pub fn covers(&self, from: i64, to: i64) -> bool {
        self.latest_start <= from && to <= self.earliest_end()
    }

    pub fn starts_from(&self, tasks: &[Task], time: i64) -> Atom {
        let start = tasks[self.task].start;
        if self.is_mirrored { start.at_most(-time - self.length) } else { start.at_least(time) }
    }

    pub fn starts_by(&self, tasks: &[Task], time: i64) -> Atom {
        !self.starts_from(tasks, time + 1)
    }

    /// Adds its length and usage, and that it starts from `earliest` to `latest`.
    pub fn blame(&self, tasks: &[Task], earliest: i64, latest: i64, premises: &mut Vec<Atom>) {
        premises.extend([self.starts_from(tasks, earliest), self.starts_by(tasks, latest)]);
        self.blame_size(tasks, premises);
    }

    pub fn blame_size(&self, tasks: &[Task], premises: &mut Vec<Atom>) {
        let Task { length, usage, .. } = tasks[self.task];
        let atoms = [length.at_least(self.length), usage.at_least(self.usage)];
        premises.extend(atoms.into_iter().filter(|&atom| atom != Atom::TRUE));
    }
}
