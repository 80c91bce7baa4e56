//! From a conflict to a learned clause, and to the list of reasons by which the checker derives it.

use std::ops::Range;

use super::{Nogood, Reason, Search};
use crate::proof::inequality::Lit;
use crate::proof::journal::Id;
use crate::proof::rules::Logger;

/// A literal counts as needed if the search for what implies it goes deeper than this.
const MAX_DEPTH: usize = 100;

/// What is known of a variable during one conflict.
#[derive(Clone, Default)]
struct Note {
    is_touched: bool,
    /// It was met while resolving.
    is_seen: bool,
    /// Whether the clause implies it.
    is_redundant: Option<bool>,
    /// The checker has its value: from the clause, or from a reason that is already listed.
    is_listed: bool,
    /// Its causes in the common list, and the step by which they force it.
    explanation: Option<(Range<usize>, Id)>,
}

#[derive(Default)]
pub struct Analysis {
    notes: Vec<Note>,
    touched: Vec<usize>,
    causes: Vec<Lit>,
    /// By level: whether the clause has a literal of it.
    has_level: Vec<bool>,
}

impl Search {
    fn note(&mut self, lit: Lit) -> &mut Note {
        let note = &mut self.analysis.notes[lit.variable()];
        if !std::mem::replace(&mut note.is_touched, true) {
            self.analysis.touched.push(lit.variable());
        }
        note
    }

    fn clear_notes(&mut self) {
        let Analysis { notes, touched, causes, .. } = &mut self.analysis;
        touched.drain(..).for_each(|variable| notes[variable] = Note::default());
        notes.resize(self.variables.len(), Note::default());
        causes.clear();
    }

    fn level_of(&self, lit: Lit) -> usize {
        self.variables[lit.variable()].level as usize
    }

    /// Why `lit` is false.
    fn explanation(&mut self, lit: Lit, logger: &mut Logger) -> (Range<usize>, Id) {
        if let Some(known) = self.note(lit).explanation.clone() {
            return known;
        }
        let mut causes = std::mem::take(&mut self.analysis.causes);
        let (start, id) = (causes.len(), self.explain(!lit, &mut causes, logger));
        self.analysis.causes = causes;
        let found = (start..self.analysis.causes.len(), id);
        self.note(lit).explanation.insert(found).clone()
    }

    /// Learns the clause of the first unique implication point, and jumps back to where it propagates.
    pub(super) fn learn(&mut self, conflict: Nogood, logger: &mut Logger) {
        self.conflicts += 1;
        self.clear_notes();
        let level = conflict.lits.iter().map(|&lit| self.level_of(lit)).max().unwrap_or(0);
        self.backtrack(level);
        let mut clause = if level == 0 { Vec::new() } else { self.resolve(&conflict.lits, logger) };
        let glue = self.minimise(&mut clause, logger);
        let id = self.derive(&clause, &clause, &conflict.lits, Some(conflict.id), logger);
        clause.sort_unstable_by_key(|&lit| std::cmp::Reverse(self.level_of(lit)));
        self.backtrack(clause.get(1).map_or(0, |&lit| self.level_of(lit)));
        match clause[..] {
            [] => self.refutation = Some(id),
            [lit] => self.assign(lit, Reason::Unit(id)),
            [lit, ..] => {
                let reason = self.attach(&clause, id, glue);
                self.assign(lit, reason);
            }
        }
        self.ranking.decay();
    }

    /// The one literal of the last level comes last.
    fn resolve(&mut self, conflict: &[Lit], logger: &mut Logger) -> Vec<Lit> {
        self.analysis.causes.extend(conflict);
        let (mut clause, mut causes, mut open, mut position) = (Vec::new(), 0..conflict.len(), 0, self.trail.len());
        loop {
            for place in causes {
                let lit = self.analysis.causes[place];
                if self.level_of(lit) > 0 && !std::mem::replace(&mut self.note(lit).is_seen, true) {
                    self.ranking.bump(lit.variable());
                    if self.level_of(lit) == self.starts.len() { open += 1 } else { clause.push(lit) }
                }
            }
            position =
                self.trail[..position].iter().rposition(|lit| self.analysis.notes[lit.variable()].is_seen).unwrap_or(0);
            let lit = !self.trail[position];
            open -= 1;
            if open == 0 {
                clause.push(lit);
                return clause;
            } else if let Reason::Clause(index) = self.variables[lit.variable()].reason {
                self.clauses[index as usize].is_used = true;
            }
            causes = self.explanation(lit, logger).0;
        }
    }

    /// Drops the literals that the others imply (Sörensson and Biere, "Minimizing learned clauses", 2009). Returns the
    /// number of levels in the clause.
    fn minimise(&mut self, clause: &mut Vec<Lit>, logger: &mut Logger) -> u32 {
        self.analysis.has_level.clear();
        self.analysis.has_level.resize(self.starts.len() + 1, false);
        clause.iter().for_each(|&lit| self.analysis.has_level[self.variables[lit.variable()].level as usize] = true);
        clause.retain(|&lit| self.level_of(lit) == self.starts.len() || !self.is_implied(lit, 0, logger));
        self.analysis.has_level.iter().filter(|&&has| has).count() as u32
    }

    fn is_implied(&mut self, lit: Lit, depth: usize, logger: &mut Logger) -> bool {
        let (variable, note) = (self.variables[lit.variable()], &self.analysis.notes[lit.variable()]);
        if variable.level == 0 || (depth > 0 && note.is_seen) {
            return true;
        } else if let Some(known) = note.is_redundant {
            return known;
        } else if matches!(variable.reason, Reason::Decision)
            || !self.analysis.has_level[variable.level as usize]
            || depth > MAX_DEPTH
        {
            return false;
        }
        let is_implied = self
            .explanation(lit, logger)
            .0
            .all(|place| self.is_implied(self.analysis.causes[place], depth + 1, logger));
        *self.note(lit).is_redundant.insert(is_implied)
    }

    /// Logs `clause`. Once the `given` ones of its literals are false, propagation makes all of `goals` false, and
    /// then `last` or the rest of the clause conflicts.
    fn derive(&mut self, clause: &[Lit], given: &[Lit], goals: &[Lit], last: Option<Id>, logger: &mut Logger) -> Id {
        given.iter().for_each(|&lit| self.note(lit).is_listed = true);
        let (mut open, mut hints) = (goals.to_vec(), Vec::new());
        while let Some(lit) = open.pop() {
            if !std::mem::replace(&mut self.note(lit).is_listed, true) {
                let (causes, id) = self.explanation(lit, logger);
                open.extend(&self.analysis.causes[causes]);
                hints.push((self.variables[lit.variable()].position, id));
            }
        }
        hints.sort_unstable();
        let mut hints: Vec<Id> = hints.into_iter().map(|hint| hint.1).chain(last).collect();
        hints.dedup();
        logger.clause(clause, &hints)
    }

    /// The literals of `clause` before `forced` were assumed false, and that has made it true.
    pub(super) fn derive_from_assumptions(&mut self, clause: &[Lit], forced: Lit, logger: &mut Logger) -> Id {
        self.clear_notes();
        self.derive(clause, &clause[..self.starts.len()], &[!forced], None, logger)
    }
}
