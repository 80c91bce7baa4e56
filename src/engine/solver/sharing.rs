//! What engines that were lowered from one model tell each other.
//!
//! Threads compare digests to be sure that their engines agree. One then exports its last nogood, and the others adopt
//! it. Shards adopt nogoods to keep to their part of the tree.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::Engine;
use crate::engine::{Atom, Lit, Outcome, PortableAtom};

impl Engine {
    /// The same for engines whose variables mean the same. Call it before search.
    pub fn digest(&self) -> u64 {
        let (mut hasher, domains) = (FxHasher::default(), &self.domains);
        (&domains.meanings, self.propagators.len()).hash(&mut hasher);
        domains.int_vars().for_each(|x| (domains.lb(x), domains.ub(x)).hash(&mut hasher));
        self.clauses.hash_into(&mut hasher);
        hasher.finish()
    }

    /// The result of the last analysis.
    pub fn last_nogood(&self) -> &[Atom] {
        &self.analyser.nogood
    }

    /// Forbids that all of `nogood` hold: for good if `lbd` is 0, else as if it had been learned.
    /// Only for use at the root.
    pub fn adopt_nogood(&mut self, nogood: &[PortableAtom], lbd: u32) -> Outcome {
        let mut atoms: Vec<Atom> = nogood.iter().map(|&atom| self.domains.atom_of(atom)).collect();
        if atoms.iter().any(|&atom| self.domains.holds(!atom)) {
            return Ok(());
        }
        atoms.retain(|&atom| !self.domains.holds(atom));
        let clause: Vec<Lit> = atoms.into_iter().map(|atom| !self.domains.lit_of(atom, lbd > 0)).collect();
        self.add_clause_with_lbd(clause, lbd)
    }
}
