//! At no time do the tasks use more than `capacity`. No single task that takes time exceeds it.
//!
//! Keeps each task away from the times at which the others are sure to leave it no room, and cuts
//! lengths and usages to fit. Reasons are about single points in time, so that they apply again
//! (Schutt, Feydy, Stuckey and Wallace, "Explaining the cumulative propagator", 2011). O(n²) per run
//! at worst.

use super::profile::{Profile, Segment};
use super::tasks::{Span, Task};
use crate::engine::{Atom, Domains, IntVar, IntView, Outcome, Outline, Priority, Propagator, Subscriptions};
use crate::sets::Sorting;

pub struct TimeTable {
    tasks: Vec<Task>,
    capacity: IntView,
    /// Whether all lengths and usages are constants.
    is_rigid: bool,
    /// The starts, or their negatives, that have no upper bound.
    open_sides: Vec<IntVar>,
    /// Of the tasks that use the resource, or must do so at some time unless their usage is cut.
    spans: Vec<Span>,
    profile: Profile,
    /// The segment that last delayed a task, and the spans that cover it. One segment often delays many.
    blocker: Option<usize>,
    blocking: Vec<Span>,
    premises: Vec<Atom>,
    /// A task crosses a segment in steps of its own length, unless that takes more than this many.
    max_steps: i64,
}

impl TimeTable {
    pub fn new(domains: &Domains, mut tasks: Vec<Task>, capacity: IntView) -> Self {
        // Reasons take the first tasks that suffice, and so are shortest with the greedy ones first.
        tasks.order_by_key(|task| -task.usage.ub(domains));
        let is_rigid = tasks.iter().all(|task| task.length.is_fixed(domains) && task.usage.is_fixed(domains));
        let starts =
            tasks.iter().filter_map(|task| if let IntView::Affine { var, .. } = task.start { Some(var) } else { None });
        let open_sides = starts.flat_map(|x| [x, -x]).filter(|&side| domains.is_unbounded_above(side)).collect();
        let (spans, profile, blocker, blocking, premises) = Default::default();
        let max_steps = domains.tuning().max_time_table_steps;
        Self { tasks, capacity, is_rigid, open_sides, spans, profile, blocker, blocking, premises, max_steps }
    }

    /// Sets the premises to tasks other than `except` that use more than `room` from `from` to `to`.
    fn blame_cover(&mut self, from: i64, to: i64, room: i64, except: usize) {
        let spans = self.spans.iter().filter(|span| span.covers(from, to) && span.usage > 0 && span.task != except);
        blame_load(spans, &self.tasks, (from, to), room, &mut self.premises);
    }

    fn delay(&mut self, domains: &mut Domains, span: Span, capacity: i64) -> Outcome {
        let (room, mut start) = (capacity - span.usage, span.earliest_start);
        for index in self.profile.seek(start)..self.profile.segments.len() {
            let Segment { from, to, height } = self.profile.segments[index];
            if from >= start + span.length {
                break;
            }
            while height > room && start < to && !span.covers(from, to) {
                let point = to.min(start + span.length) - 1;
                start = if to - point > self.max_steps.saturating_mul(span.length) { to } else { point + 1 };
                if self.blocker.replace(index) != Some(index) {
                    self.blocking.clear();
                    self.blocking.extend(self.spans.iter().filter(|span| span.covers(from, to) && span.usage > 0));
                }
                blame_load(self.blocking.iter(), &self.tasks, (point, start), room, &mut self.premises);
                self.premises
                    .extend([span.starts_from(&self.tasks, point + 1 - span.length), self.capacity.at_most(capacity)]);
                span.blame_size(&self.tasks, &mut self.premises);
                domains.enforce(span.starts_from(&self.tasks, start), &self.premises[..])?;
            }
        }
        Ok(())
    }

    /// Cuts the usage to what is free where the task must run, and the length to the next obstacle.
    fn shrink(&mut self, domains: &mut Domains, span: Span, capacity: i64) -> Outcome {
        let Task { start, length, usage } = self.tasks[span.task];
        for index in self.profile.seek(span.latest_start)..self.profile.segments.len() {
            let Segment { from, to, height } = self.profile.segments[index];
            let point = from.max(span.latest_start);
            if point >= span.earliest_start + length.ub(domains) {
                break;
            }
            let others = height - if span.covers(from, to) { span.usage } else { 0 };
            let (conclusion, premises) = if point < span.earliest_end() && others > 0 {
                (
                    usage.at_most(capacity - others),
                    [start.at_least(point + 1 - span.length), length.at_least(span.length)],
                )
            } else if others + span.usage > capacity && others > 0 {
                let longest = point - span.earliest_start;
                (length.at_most(longest), [start.at_least(span.earliest_start), usage.at_least(span.usage)])
            } else {
                continue;
            };
            if !domains.holds(conclusion) {
                self.blame_cover(point, point + 1, others - 1, span.task);
                self.premises
                    .extend(premises.into_iter().chain([start.at_most(point), self.capacity.at_most(capacity)]));
                domains.enforce(conclusion, &self.premises[..])?;
            }
        }
        Ok(())
    }
}

/// Sets `premises` to the first of `spans` that together use more than `room` from `from` to `to`.
fn blame_load<'a>(
    spans: impl Iterator<Item = &'a Span>,
    tasks: &[Task],
    (from, to): (i64, i64),
    mut room: i64,
    premises: &mut Vec<Atom>,
) {
    premises.clear();
    for span in spans {
        if room < 0 {
            break;
        }
        room -= span.usage;
        span.blame(tasks, to - span.length, from, premises);
    }
    debug_assert!(room < 0);
}

impl Propagator for TimeTable {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.tasks.iter().for_each(|task| task.subscribe(on));
        on.lower_bound_of(self.capacity.with_sign(false));
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        for side in self.open_sides.iter().copied() {
            if domains.lb(side) > Task::MAX_START {
                domains.mark_cut();
                return domains.fail([side.at_least(Task::MAX_START + 1)]);
            }
        }
        self.spans.clear();
        let matters = |Task { start, length, usage }: Task| {
            usage.lb(domains) > 0
                || usage.ub(domains) > 0 && start.ub(domains) < start.lb(domains).saturating_add(length.lb(domains))
        };
        let tasks = (0..self.tasks.len()).filter(|&task| self.is_rigid || matters(self.tasks[task]));
        self.spans.extend(tasks.map(|task| Span::of(domains, &self.tasks, task)));
        self.profile.build(&self.spans);
        let Some(&peak) = self.profile.segments.iter().max_by_key(|segment| segment.height) else { return Ok(()) };
        let capacity = self.capacity.ub(domains);
        if peak.height > self.capacity.lb(domains) {
            let (needed, point) = (peak.height.min(capacity + 1), peak.from + (peak.to - peak.from) / 2);
            self.blame_cover(point, point + 1, needed - 1, usize::MAX);
            domains.enforce(self.capacity.at_least(needed), &self.premises[..])?;
        }
        for index in 0..if self.is_rigid { 0 } else { self.spans.len() } {
            let (span, Task { length, usage, .. }) = (self.spans[index], self.tasks[self.spans[index].task]);
            if length.ub(domains) > span.length || usage.ub(domains) > span.usage {
                domains.poll_stop()?;
                self.shrink(domains, span, capacity)?;
            }
        }
        for is_mirrored in [false, true] {
            self.blocker = None;
            if is_mirrored {
                self.spans.iter_mut().for_each(Span::mirror);
                self.profile.mirror();
            }
            for task in 0..self.spans.len() {
                let span = self.spans[task];
                if span.earliest_start < span.latest_start && span.is_present() && peak.height + span.usage > capacity {
                    domains.poll_stop()?;
                    self.delay(domains, span, capacity)?;
                }
            }
        }
        Ok(())
    }

    fn relax(&self, _: &Domains, outline: &mut Outline) {
        outline.resources.push(Task::resource(&self.tasks, self.capacity));
    }
}
