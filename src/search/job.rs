//! The part of the tree that one of several searches has to itself, and how it gives some away
//! (guiding paths: Zhang, Bonacina and Hsiang, "PSATO", 1996).
//!
//! A job's atoms are decisions, so whatever is learned in it holds in every job.

use super::{Exhausted, Search};
use crate::engine::{IntView, PortableAtom};

/// The solutions in which all of these hold.
pub type Cube = Vec<PortableAtom>;

#[derive(Default)]
pub struct Job {
    cube: Cube,
    /// How many of the cube's atoms hold on the current path.
    assumed: usize,
}

impl Job {
    pub fn note_restart(&mut self) {
        self.assumed = 0;
    }
}

impl Search {
    /// Whether it can work on a part of the tree. Dives need the whole.
    pub fn takes_jobs(&self) -> bool {
        self.dives.is_none()
    }

    /// Leaves whatever it was doing. An empty cube is the whole problem.
    pub fn take_job(&mut self, cube: Cube) {
        self.path.backtrack(&mut self.engine, 0);
        (self.job, self.is_at_solution) = (Job { cube, assumed: 0 }, false);
        self.resume_learning_if_due();
    }

    /// Leaves whatever it was doing, for the job in which these views have these values.
    pub fn take_job_with(&mut self, values: &[(IntView, i64)]) {
        let atoms = values.iter().flat_map(|&(view, value)| [view.at_least(value), view.at_most(value)]);
        self.take_job(atoms.filter_map(|atom| self.vocabulary.portable(&self.engine.domains, atom)).collect());
    }

    /// Decides all atoms of a new job and propagates them. Says whether that went without a failure.
    pub fn enter_whole_job(&mut self) -> bool {
        while !self.is_refuted && self.engine.propagate().is_ok() {
            match self.enter_job() {
                Ok(true) => {}
                outcome => return outcome.is_ok(),
            }
        }
        self.counters.failures += 1;
        self.is_refuted |= self.domains().level() == 0;
        false
    }

    /// Learning resumes only at the root. After a restart, only its own nogoods would know which solutions
    /// it has shown, and it could no longer split its job. So it gives its job away instead, and takes another.
    pub fn wants_new_job(&self) -> bool {
        self.enumerates && self.is_parallel && self.learning.wants_to_resume()
    }

    /// Gives up the largest subtree that a paused search has yet to enter, if there is one.
    pub fn split_job(&mut self) -> Option<Cube> {
        // The first solution is to be the one that the hints lead to, if they lead straight to one.
        let warm_start = &self.brancher.warm_start;
        let follows_hints = warm_start.is_looking_ahead() || (warm_start.is_active() && self.counters.failures == 0);
        if self.job.assumed < self.job.cube.len() || follows_hints {
            return None;
        }
        // Two jobs that differed only in hidden variables would show the same solutions.
        let atoms = self.path.down_to_first_choice(!self.enumerates)?;
        let portable = atoms.iter().map(|&atom| self.vocabulary.portable(&self.engine.domains, atom));
        let mut own: Cube = portable.collect::<Option<_>>()?;
        let choice = own.pop()?;
        self.path.assume_through_first_choice();
        own.into_iter().for_each(|atom| narrow(&mut self.job.cube, atom));
        let mut donated = self.job.cube.clone();
        narrow(&mut donated, !choice);
        narrow(&mut self.job.cube, choice);
        self.job.assumed = self.job.cube.len();
        Some(donated)
    }

    /// Decides the next atom of the job. Says whether there was one.
    pub(super) fn enter_job(&mut self) -> Result<bool, Exhausted> {
        while let Some(&portable) = self.job.cube.get(self.job.assumed) {
            self.job.assumed += 1;
            let atom = self.engine.domains.atom_of(portable);
            if self.domains().holds(!atom) {
                return Err(Exhausted::Job);
            } else if !self.domains().holds(atom) {
                self.path.assume(&mut self.engine, atom);
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Keeps only the last bound on each side of a variable, so that stepping through a domain leaves a cube short.
fn narrow(cube: &mut Cube, atom: PortableAtom) {
    if let PortableAtom::AtLeast(x, value) = atom {
        cube.retain(|old| !matches!(*old, PortableAtom::AtLeast(y, weaker) if y == x && weaker <= value));
    }
    cube.push(atom);
}
