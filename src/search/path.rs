//! The decisions from the root to the current node.
//!
//! When a subtree is finished and no clause says so, its decision is *flipped*: its negation opens
//! the level anew. Backjumps and restarts stay above the deepest flipped level, the *floor*, so
//! nothing is explored twice and no clause per solution is needed (Gebser, Kaufmann and Schaub,
//! "Solution enumeration for projected Boolean search problems", 2009). With learning off every
//! failure flips, which is plain depth-first search.

use crate::engine::{Atom, Engine, Outcome};

#[derive(Clone, Copy)]
pub struct Decision {
    pub atom: Atom,
    /// Whether everything that tells solutions apart was fixed before it.
    pub is_hidden: bool,
}

#[derive(Clone, Copy)]
struct Step {
    decision: Decision,
    /// The deepest flipped level, up to and including this one.
    floor: u32,
    /// Whether its other branch belongs to another search. It counts as flipped, though that branch is unexplored.
    is_assumed: bool,
}

#[derive(Default)]
pub struct Path {
    /// By level, less one.
    steps: Vec<Step>,
}

impl Path {
    pub fn floor(&self) -> u32 {
        self.steps.last().map_or(0, |step| step.floor)
    }

    pub fn decisions(&self) -> impl Iterator<Item = Decision> {
        self.steps.iter().map(|step| step.decision)
    }

    fn is_flipped(&self, index: usize) -> bool {
        self.steps[index].floor as usize == index + 1
    }

    /// Whether the other branch of this level is done.
    fn is_done(&self, index: usize) -> bool {
        self.is_flipped(index) && !self.steps[index].is_assumed
    }

    /// Whether the path is all that remembers some finished subtree.
    pub fn has_flipped(&self) -> bool {
        (self.floor() as usize).checked_sub(1).is_some_and(|index| self.is_done(index))
    }

    fn first_choice(&self) -> Option<usize> {
        (0..self.steps.len()).find(|&index| !self.is_flipped(index))
    }

    /// The decisions after the assumed ones, down to the first whose other branch is still to do.
    pub fn down_to_first_choice(&self, allows_hidden: bool) -> Option<Vec<Atom>> {
        let last = self.first_choice().filter(|&index| allows_hidden || !self.steps[index].decision.is_hidden)?;
        Some(self.steps[..=last].iter().filter(|step| !step.is_assumed).map(|step| step.decision.atom).collect())
    }

    /// Makes assumptions of those decisions.
    pub fn assume_through_first_choice(&mut self) {
        let Some(last) = self.first_choice() else { return };
        self.steps[..=last].iter_mut().for_each(|step| step.is_assumed = true);
        self.steps[last..].iter_mut().for_each(|step| step.floor = step.floor.max(last as u32 + 1));
    }

    pub fn decide(&mut self, engine: &mut Engine, decision: Decision) {
        self.steps.push(Step { decision, floor: self.floor(), is_assumed: false });
        engine.decide(decision.atom);
    }

    /// Opens a level that search never leaves, as if its other branch were done.
    pub fn assume(&mut self, engine: &mut Engine, atom: Atom) {
        let decision = Decision { atom, is_hidden: false };
        self.steps.push(Step { decision, floor: self.steps.len() as u32 + 1, is_assumed: true });
        engine.decide(atom);
    }

    pub fn backtrack(&mut self, engine: &mut Engine, level: u32) {
        self.steps.truncate(level as usize);
        engine.backtrack(level);
    }

    /// Takes back the decisions whose other branches could only repeat the current solution.
    pub fn drop_hidden_decisions(&mut self, engine: &mut Engine) {
        let level = self.steps.iter().rposition(|step| !step.decision.is_hidden).map_or(0, |index| index + 1);
        self.backtrack(engine, level as u32);
    }

    /// Moves from a finished subtree to the next one. Says whether there is one.
    pub fn flip(&mut self, engine: &mut Engine) -> bool {
        let Some(mut index) = (0..self.steps.len()).rfind(|&index| !self.is_flipped(index)) else { return false };
        let decision = Decision { atom: !self.steps[index].decision.atom, ..self.steps[index].decision };
        // A long run of flipped bounds on one variable is merged, so that stepping through a domain takes no memory.
        let longest_run = engine.domains.context.tuning.search.max_flipped_run;
        if let (Atom::AtLeast(x, _), Some(start)) = (decision.atom, index.checked_sub(longest_run)) {
            let is_implied =
                |i: usize| self.is_done(i) && matches!(self.steps[i].decision.atom, Atom::AtLeast(y, _) if y == x);
            if (start..index).rev().all(is_implied) {
                index = start;
            }
        }
        self.backtrack(engine, index as u32);
        self.steps.push(Step { decision, floor: index as u32 + 1, is_assumed: false });
        engine.decide(decision.atom);
        true
    }

    /// Returns to the root, and keeps what the flips knew as clauses (Lecoutre et al., "Nogood
    /// recording from restarts", 2007).
    pub fn restart(&mut self, engine: &mut Engine) -> Outcome {
        engine.backtrack(0);
        let mut nogood = Vec::new();
        for index in 0..self.floor() as usize {
            let atom = self.steps[index].decision.atom;
            if self.is_done(index) {
                nogood.push(!atom);
                engine.add_nogood(&nogood)?;
                nogood.pop();
            } else {
                nogood.push(atom);
            }
        }
        self.steps.clear();
        Ok(())
    }
}
