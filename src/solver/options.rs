//! What the user asks of a run.
//!
//! The command line and the library each fill in [`Options`], and pass them to [`solve`](super::solve). The methods
//! here work out what they mean for one model.

use crate::model::{Model, SetDomain};
use crate::presolve::{Dominance, Request, Symmetry};
use crate::search::{Learning, SearchOptions, Shard};

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub set_domain: SetDomain,
    pub symmetry: Symmetry,
    pub dominance: Dominance,
    pub enumeration: Enumeration,
    pub search: SearchOptions,
    /// 0 and 1 both mean that the calling thread searches alone.
    pub threads: usize,
    pub shard: Option<Shard>,
    /// Whether the observer is told the class of each solution.
    pub classifies: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Enumeration {
    #[default]
    Search,
    /// Descends only where an [`Oracle`](crate::search::Oracle) sees a solution.
    Oracle,
}

impl Enumeration {
    pub const NAMES: [(&str, Self); 2] = [("search", Self::Search), ("oracle", Self::Oracle)];
}

impl Options {
    /// Whether more than one solution of `model` is wanted, other than ever better ones.
    pub fn enumerates(&self, model: &Model) -> bool {
        self.search.enumerates && model.objective.is_none()
    }

    /// The oracle serves only enumeration, where it needs plain depth-first search in the model's order. Otherwise an
    /// annotation gets one of several threads, and the others search freely.
    pub(super) fn adapted_to(mut self, model: &Model) -> Self {
        if !self.enumerates(model) {
            self.enumeration = Enumeration::Search;
            let may_race = self.threads > 1 && self.shard.is_none() && self.search.learning != Learning::Off;
            let leads_alone = !model.plan.hooks.is_empty() || model.continuum().is_some();
            if may_race && !leads_alone && !self.request(model).is_free {
                self.search = SearchOptions { is_free: true, has_follower: true, ..self.search };
            }
        } else if self.enumeration == Enumeration::Oracle {
            self.search = SearchOptions { learning: Learning::Off, is_free: false, ..self.search };
        }
        self
    }

    /// Whether methods other than tree search may offer solutions. An annotation promises an order of solutions on
    /// one thread, the pool cannot tell a repeated solution, and a shard must keep to its own part.
    pub(super) fn may_hunt(&self, model: &Model) -> bool {
        (self.request(model).is_free || self.threads > 1) && !self.enumerates(model) && self.shard.is_none()
    }

    /// For a search that wants one solution, or the best, of a model that a worker has derived.
    pub fn for_derived_model(self) -> Self {
        let symmetry = if self.symmetry == Symmetry::Off { Symmetry::Off } else { Symmetry::Auto };
        Self { symmetry, search: SearchOptions { is_free: true, enumerates: false, ..self.search }, ..self }
    }

    /// What presolve is asked for.
    pub(super) fn request(&self, model: &Model) -> Request {
        let is_free = self.search.is_free || model.plan.branchings.is_empty();
        Request { symmetry: self.symmetry, is_free, enumerates: self.enumerates(model) }
    }
}

/// How many threads to search with when so many are `wanted`, where 0 means one for each core.
pub fn thread_count(wanted: usize) -> usize {
    /// Threads beyond this and beyond the number of cores would only cost memory.
    const MAX_THREADS: usize = 256;
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    match wanted {
        0 => cores(),
        1..=MAX_THREADS => wanted,
        _ => wanted.min(cores().max(MAX_THREADS)),
    }
}
