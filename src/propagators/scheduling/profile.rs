//! How much of a resource is sure to be in use at each time.
//!
//! The time-table and the energy reasoning build a [`Profile`] from the compulsory parts of the tasks, and mirror it
//! for the latest ends.

use super::tasks::Span;

#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub from: i64,
    pub to: i64,
    pub height: i64,
}

#[derive(Default)]
pub(super) struct Profile {
    /// Ascending, and only where the height is positive. The same tasks cover all of a segment.
    pub segments: Vec<Segment>,
    changes: Vec<(i64, i64)>,
}

impl Profile {
    pub fn build(&mut self, spans: &[Span]) {
        self.changes.clear();
        for span in spans.iter().filter(|span| span.is_present() && span.latest_start < span.earliest_end()) {
            self.changes.extend([(span.latest_start, span.usage), (span.earliest_end(), -span.usage)]);
        }
        self.changes.sort_unstable_by_key(|change| change.0);
        self.segments.clear();
        let (mut from, mut height) = (i64::MIN, 0);
        for &(to, change) in &self.changes {
            if height > 0 && from < to {
                self.segments.push(Segment { from, to, height });
            }
            (from, height) = (to, height + change);
        }
    }

    pub fn mirror(&mut self) {
        self.segments.reverse();
        self.segments.iter_mut().for_each(|segment| (segment.from, segment.to) = (-segment.to, -segment.from));
    }

    /// The index of the first segment that ends after `time`.
    pub fn seek(&self, time: i64) -> usize {
        self.segments.partition_point(|segment| segment.to <= time)
    }
}
