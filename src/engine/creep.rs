//! Cuts short a propagation in which bounds push each other up in tiny steps.
//!
//! `x < y < x` takes as many rounds to fail as the domains are wide. When one propagation has made
//! very many bound changes, this notes who caused each, follows the causes back as Bellman-Ford
//! does, and fails at once if they form a cycle of differences with a positive sum.

use rustc_hash::FxHashMap;

use super::reason::Reason;
use super::{Domains, IntVar, Outcome, Propagator, PropagatorId};

/// The number of bound changes after which a propagation is suspect.
const PATIENCE: u64 = 4096;

#[derive(Default)]
pub(super) struct CreepDetector {
    changes: u64,
    /// The number of changes at which to look for a cycle next.
    deadline: u64,
    /// Who last raised each bound, in the second half of the wait.
    causes: FxHashMap<IntVar, PropagatorId>,
}

impl CreepDetector {
    #[inline(always)]
    pub fn reset(&mut self) {
        (self.changes, self.deadline) = (0, 2 * PATIENCE);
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
        if self.changes < self.deadline / 2 { Ok(()) } else { self.investigate(x, reason, domains, all) }
    }

    #[cold]
    fn investigate(
        &mut self,
        x: IntVar,
        reason: Reason,
        domains: &mut Domains,
        all: &[Box<dyn Propagator>],
    ) -> Outcome {
        if self.changes == self.deadline / 2 {
            self.causes.clear();
        }
        if reason != Reason::Channel {
            self.causes.insert(x, domains.running);
        }
        if self.changes < self.deadline {
            return Ok(());
        }
        self.deadline *= 4;

        // For each variable on the path: the sum of gaps and the number of premises before it.
        let mut path = FxHashMap::default();
        let (mut target, mut total, mut premises) = (x, 0i128, Vec::new());
        let is_rising = |x| self.causes.contains_key(&x);
        loop {
            if let Some((total_before, start)) = path.insert(target, (total, premises.len())) {
                return if total > total_before { domains.fail(&premises[start..]) } else { Ok(()) };
            }
            let cause = self.causes.get(&target).and_then(|cause| all.get(cause.index()));
            let Some(step) = cause.and_then(|cause| cause.difference(domains, target, &is_rising, &mut premises))
            else {
                return Ok(());
            };
            (target, total) = (step.source, total + step.gap);
        }
    }
}
