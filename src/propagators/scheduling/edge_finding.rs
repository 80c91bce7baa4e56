//! No two tasks that take time and have a usage overlap.
//!
//! Overload checking and edge finding (Carlier and Pinson, 1994), and not-first and not-last
//! (Torres and Lopez, 2000), with reasons over windows of time (Vilím, "Computing explanations for
//! the unary resource constraint", 2005). An optional task that would overload a window is made absent (Vilím, Barták
//! and Čepek, 2005). O(n²) per run. It leaves checking to the precedences.

use super::tasks::{Span, Task};
use crate::engine::{Atom, Domains, IntView, Outcome, Outline, Priority, Propagator, Subscriptions};

pub struct EdgeFinding {
    tasks: Vec<Task>,
    /// Ascending by earliest start.
    spans: Vec<Span>,
    /// Likewise those that may yet be absent, as they would be if present.
    optional: Vec<Span>,
    /// By span, for the tasks from it on that meet a deadline.
    suffixes: Vec<Suffix>,
    premises: Vec<Atom>,
}

#[derive(Clone, Copy, Default)]
struct Suffix {
    work: i64,
    /// They cannot all end before this, because of the tasks from `bottleneck` on.
    end: i64,
    bottleneck: usize,
}

impl EdgeFinding {
    pub fn new(tasks: Vec<Task>) -> Self {
        Self { tasks, spans: Vec::new(), optional: Vec::new(), suffixes: Vec::new(), premises: Vec::new() }
    }

    /// Sets the premises to the tasks from `first` on that meet `deadline`, as running from `from`
    /// to `to`. Those from `bottleneck` on start no sooner than it does.
    fn blame_window(&mut self, first: usize, bottleneck: usize, deadline: i64, (from, to): (i64, i64)) {
        self.premises.clear();
        for (index, span) in self.spans.iter().enumerate().skip(first).filter(|entry| entry.1.latest_end() <= deadline)
        {
            let from = if index < bottleneck { from } else { self.spans[bottleneck].earliest_start };
            span.blame(&self.tasks, from, to - span.length, &mut self.premises);
        }
    }

    /// A task that cannot end by `deadline` along with some that must comes after them all.
    fn find_edges(&mut self, domains: &mut Domains, deadline: i64) -> Outcome {
        let mut suffix = Suffix { work: 0, end: i64::MIN, bottleneck: 0 };
        for index in (0..self.spans.len()).rev() {
            let span = self.spans[index];
            if span.latest_end() <= deadline {
                suffix.work += span.length;
                if span.earliest_start + suffix.work > suffix.end {
                    (suffix.end, suffix.bottleneck) = (span.earliest_start + suffix.work, index);
                }
                if suffix.end > deadline {
                    self.blame_window(index, index, deadline, (span.earliest_start, suffix.end - 1));
                    return domains.fail(&self.premises[..]);
                }
            }
            self.suffixes[index] = suffix;
        }
        // Of the windows that start no later than the current task, the one that is busy for longest.
        let mut fullest = (i64::MIN, 0);
        for index in 0..self.spans.len() {
            let span = self.spans[index];
            let own = (span.earliest_start + self.suffixes[index].work, index);
            if span.latest_end() <= deadline {
                fullest = fullest.max(own);
                continue;
            }
            let (busy_until, first) = if fullest.0 + span.length > deadline { fullest } else { own };
            let Suffix { end, bottleneck, .. } = self.suffixes[first];
            if busy_until + span.length > deadline && end > span.earliest_start {
                let conclusion = span.starts_from(&self.tasks, end);
                if !domains.holds(conclusion) {
                    let from = self.spans[first].earliest_start;
                    self.blame_window(first, bottleneck, deadline, (from, busy_until + span.length - 1));
                    self.premises.push(span.starts_from(&self.tasks, from));
                    span.blame_size(&self.tasks, &mut self.premises);
                    domains.enforce(conclusion, &self.premises[..])?;
                }
            }
        }
        Ok(())
    }

    /// Makes absent each optional task for which there is no room by `deadline`. It follows [`Self::find_edges`].
    fn rule_out_optional(&mut self, domains: &mut Domains, deadline: i64) -> Outcome {
        let (mut next, mut fullest) = (0, (i64::MIN, 0, 0));
        for index in 0..self.optional.len() {
            let span = self.optional[index];
            while let Some(earlier) = self.spans.get(next).filter(|other| other.earliest_start < span.earliest_start) {
                fullest =
                    fullest.max((earlier.earliest_start + self.suffixes[next].work, next, earlier.earliest_start));
                next += 1;
            }
            let work = self.suffixes.get(next).map_or(0, |suffix| suffix.work);
            let (busy_until, first, from) = fullest.max((span.earliest_start + work, next, span.earliest_start));
            let Task { length, usage, .. } = self.tasks[span.task];
            if span.latest_end() <= deadline && busy_until + span.length > deadline && usage.ub(domains) > 0 {
                let to = busy_until + span.length - 1;
                self.blame_window(first, usize::MAX, deadline, (from, to));
                self.premises.extend([
                    span.starts_from(&self.tasks, from),
                    span.starts_by(&self.tasks, to - span.length),
                    length.at_least(span.length),
                ]);
                domains.enforce(usage.at_most(0), &self.premises[..])?;
            }
        }
        Ok(())
    }

    /// A task that cannot follow all of some others ends before the last of them starts.
    fn rule_out_last(&mut self, domains: &mut Domains, span: Span) -> Outcome {
        let rivals =
            self.spans.iter().rev().filter(|other| other.latest_start < span.latest_end() && other.task != span.task);
        let (mut work, mut last_start) = (0, i64::MIN);
        for (count, other) in rivals.clone().enumerate() {
            (work, last_start) = (work + other.length, last_start.max(other.latest_start));
            if other.earliest_start + work > span.latest_start {
                self.premises.clear();
                let from = span.latest_start + 1 - work;
                rivals.take(count + 1).for_each(|rival| rival.blame(&self.tasks, from, last_start, &mut self.premises));
                self.premises.push(span.starts_by(&self.tasks, span.latest_start));
                span.blame_size(&self.tasks, &mut self.premises);
                return domains.enforce(span.starts_by(&self.tasks, last_start - span.length), &self.premises[..]);
            }
        }
        Ok(())
    }
}

impl Propagator for EdgeFinding {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.tasks.iter().for_each(|task| task.subscribe(on));
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        Span::collect(domains, &self.tasks, &mut self.spans);
        self.suffixes.resize(self.spans.len(), Suffix::default());
        let undecided = (0..self.tasks.len()).filter(|&task| !self.tasks[task].usage.is_fixed(domains));
        self.optional.clear();
        self.optional.extend(
            undecided
                .map(|task| Span::of(domains, &self.tasks, task))
                .filter(|span| span.length > 0 && span.usage == 0),
        );
        self.optional.sort_unstable_by_key(|span| span.earliest_start);
        for _ in 0..2 {
            self.spans.sort_unstable_by_key(|span| span.earliest_start);
            for index in 0..self.spans.len() {
                domains.poll_stop()?;
                self.find_edges(domains, self.spans[index].latest_end())?;
                self.rule_out_optional(domains, self.spans[index].latest_end())?;
                self.rule_out_last(domains, self.spans[index])?;
            }
            // Overloads look the same from both ends.
            self.optional.clear();
            self.spans.iter_mut().for_each(Span::mirror);
        }
        Ok(())
    }

    fn relax(&self, _: &Domains, outline: &mut Outline) {
        outline.resources.push(Task::resource(&self.tasks, IntView::Const(1)));
    }
}
