//! Cuts short slow convergence: a propagation in which bounds push each other up in tiny steps.
//!
//! `x < y < x` takes as many rounds to fail as the domains are wide. The engine shows each change of a bound to the
//! [`CycleDetector`]. When one propagation has made very many, that notes which bounds keep rising and which propagators
//! raise them. Those restate their constraints as inequalities, and [`cycle`] looks for a proof that the rise repeats.

mod cycle;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::reason::Reason;
use super::{Atom, Domains, IntVar, Outcome, Propagator, PropagatorId};
use crate::context::EngineTuning;

/// What a constraint implies about the values of integers.
pub enum Inequality {
    /// The weighted sum of `terms` is at most `limit`. The weights are positive.
    Sum { terms: Vec<(i128, IntVar)>, limit: i128 },
    /// `target` is no less than the least of `sources`.
    Least { target: IntVar, sources: Vec<IntVar> },
}

impl Inequality {
    /// `low + gap <= high`.
    pub fn ordered(low: IntVar, gap: i64, high: IntVar) -> Self {
        Self::Sum { terms: vec![(1, low), (1, -high)], limit: -i128::from(gap) }
    }
}

/// Inequalities, each with true atoms under which it holds.
pub type Inequalities = Vec<(Inequality, Vec<Atom>)>;

/// How a lower bound moved while it was watched.
struct Progress {
    start: i64,
    rises: u32,
}

pub(super) struct CycleDetector {
    changes: u64,
    patience: u64,
    /// The number of changes at which to look for a cycle next. The second half of the wait is watched.
    deadline: u64,
    progress: IndexMap<IntVar, Progress, FxBuildHasher>,
    causes: IndexSet<PropagatorId, FxBuildHasher>,
}

impl CycleDetector {
    pub fn new(tuning: &EngineTuning) -> Self {
        let (progress, causes) = Default::default();
        Self { changes: 0, patience: tuning.cycle_patience, deadline: tuning.cycle_patience, progress, causes }
    }

    #[inline(always)]
    pub fn reset(&mut self) {
        (self.changes, self.deadline) = (0, self.patience);
    }

    /// Notes that the lower bound of `x` rose.
    #[inline(always)]
    pub fn observe(
        &mut self,
        x: IntVar,
        reason: Reason,
        domains: &mut Domains,
        all: &[Box<dyn Propagator>],
    ) -> Outcome {
        self.changes += 1;
        if self.changes < self.deadline / 2 { Ok(()) } else { self.watch(x, reason, domains, all) }
    }

    #[cold]
    fn watch(&mut self, x: IntVar, reason: Reason, domains: &mut Domains, all: &[Box<dyn Propagator>]) -> Outcome {
        if self.changes == self.deadline / 2 {
            self.progress.clear();
            self.causes.clear();
        }
        self.progress.entry(x).or_insert(Progress { start: domains.lb(x), rises: 0 }).rises += 1;
        if reason != Reason::Channel {
            self.causes.insert(domains.running);
        }
        if self.changes < self.deadline {
            return Ok(());
        }
        let tuning = &domains.context.tuning.engine;
        let Some(cycle) = self.find_cycle(domains, all) else {
            (self.deadline, self.patience) = (4 * self.deadline, tuning.cycle_patience.min(2 * self.patience));
            return Ok(());
        };
        self.patience = tuning.min_cycle_patience.max(self.patience / 2);
        self.reset();
        cycle.skip_to_end(domains)
    }

    fn find_cycle(&self, domains: &Domains, all: &[Box<dyn Propagator>]) -> Option<cycle::Cycle> {
        let min_rises = domains.context.tuning.engine.min_cycle_rises;
        let rising = self
            .progress
            .iter()
            .filter(|(x, progress)| progress.rises >= min_rises && domains.lb(**x) > progress.start);
        let gains: Vec<(IntVar, u64)> =
            rising.map(|(&x, progress)| (x, domains.lb(x).abs_diff(progress.start))).collect();
        if gains.is_empty() {
            return None;
        }
        let mut inequalities = Inequalities::new();
        for propagator in self.causes.iter().filter_map(|cause| all.get(cause.index())) {
            propagator.inequalities(domains, &mut inequalities);
        }
        cycle::fold_heavy_terms(domains, &gains, &mut inequalities);
        cycle::find(domains, &gains, &inequalities)
    }
}
