//! What a linear relaxation needs of the engine. Search runs it between fixpoints, so it is not scheduled.

use super::Engine;
use crate::engine::{Domains, Lookup, Outline, PropagatorId};

impl Engine {
    /// Records the meaning of some clauses, which says more in linear terms than they do.
    pub fn note_lookup(&mut self, lookup: Lookup) {
        self.lookups.push(lookup);
    }

    pub fn lookups(&self) -> &[Lookup] {
        &self.lookups
    }

    /// Only for use at the root.
    pub fn outline(&self, max_terms: usize) -> Outline {
        let mut outline = Outline::new(max_terms);
        for propagator in &self.propagators {
            if outline.is_full() || self.domains.is_stopped() {
                return outline;
            }
            propagator.relax(&self.domains, &mut outline);
        }
        self.clauses.for_each_lasting(&mut |lits| {
            if !outline.is_full() && lits.iter().all(|&lit| self.domains.is_lasting(lit)) {
                outline.clause(&self.domains, lits);
            }
        });
        outline
    }

    /// The domains, for inferences whose lazy reasons `propagator` will explain.
    pub fn domains_as(&mut self, propagator: PropagatorId) -> &mut Domains {
        self.domains.running = propagator;
        &mut self.domains
    }

    pub fn count_work(&mut self, work: u64) {
        self.events += work;
    }

    /// Shields the learned clauses that are reasons now from deletion, for a search that will come back to this path.
    pub fn protect_reasons(&mut self) {
        self.clauses.protect_reasons(&self.domains);
    }
}
