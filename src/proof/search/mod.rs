//! Clause learning on pseudo-Boolean inequalities, in which each inference leaves a step of proof.
//!
//! It follows Eén and Sörensson, "An extensible SAT-solver", 2003. A learned clause is logged with the reasons that
//! led to it, so the checker repeats just those. A [`Theory`] adds the reasoning that clauses cannot do.

mod analysis;
mod propagation;
mod ranking;

use self::analysis::Analysis;
use self::propagation::{Clause, Counter, Watch};
use self::ranking::Ranking;
use super::inequality::Lit;
use super::journal::Id;
use super::rules::Logger;
use crate::context::ProofTuning;

/// A clause that the checker knows.
pub struct Nogood {
    pub lits: Vec<Lit>,
    pub id: Id,
}

pub trait Theory {
    /// A clause whose literals are all false, if it sees one. It is asked whenever propagation ends.
    fn conflict(&mut self, values: &Values, logger: &mut Logger) -> Option<Nogood>;
}

/// No theory.
impl Theory for () {
    fn conflict(&mut self, _: &Values, _: &mut Logger) -> Option<Nogood> {
        None
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// This step derives the clause that was asked for.
    Proved(Id),
    /// Some solution falsifies that clause.
    Disproved,
    Paused,
}

/// By literal.
#[derive(Default)]
pub struct Values(Vec<Option<bool>>);

impl Values {
    pub fn of(&self, lit: Lit) -> Option<bool> {
        self.0.get(lit.index()).copied().flatten()
    }

    fn is_true(&self, lit: Lit) -> bool {
        self.0[lit.index()] == Some(true)
    }
}

#[derive(Clone, Copy, Default)]
enum Reason {
    #[default]
    Decision,
    /// The step that states it outright.
    Unit(Id),
    /// A clause of two literals, with the one that is false.
    Pair(Lit, Id),
    Clause(u32),
    Counter(u32),
}

#[derive(Clone, Copy, Default)]
struct Variable {
    level: u32,
    /// On the trail.
    position: u32,
    reason: Reason,
    phase: bool,
    /// The row by which it implies the variable before it, if the two are rungs of a ladder.
    rung: Option<Id>,
}

#[derive(Default)]
pub struct Search {
    tuning: ProofTuning,
    pub values: Values,
    variables: Vec<Variable>,
    trail: Vec<Lit>,
    /// By level above 0: where it starts on the trail.
    starts: Vec<usize>,
    /// How much of the trail has been propagated.
    head: usize,
    /// This and the next two are by the literal whose falsity wakes them.
    pairs: Vec<Vec<(Lit, Id)>>,
    watches: Vec<Vec<Watch>>,
    occurrences: Vec<Vec<(u32, i64)>>,
    clauses: Vec<Clause>,
    counters: Vec<Counter>,
    ranking: Ranking,
    analysis: Analysis,
    /// These are decided first, in order.
    pub priorities: Vec<Lit>,
    /// The step that derives a contradiction, once there is one.
    pub refutation: Option<Id>,
    pub conflicts: u64,
    reductions: u64,
    next_reduction: u64,
    restarts: u64,
}

/// The terms of 1, 1, 2, 1, 1, 2, 4, ..., counting from 1 (Luby, Sinclair and Zuckerman, 1993).
fn luby(index: u64) -> u64 {
    let half = 1 << index.ilog2();
    if index == 2 * half - 1 { half } else { luby(index - half + 1) }
}

impl Search {
    pub fn new(tuning: ProofTuning) -> Self {
        Self {
            tuning,
            ranking: Ranking::new(tuning.variable_decay),
            next_reduction: tuning.first_reduction,
            ..Self::default()
        }
    }

    fn make_room_for(&mut self, lit: Lit) {
        if lit.variable() >= self.variables.len() {
            let count = lit.variable() + 1;
            self.variables.resize(count, Variable::default());
            self.values.0.resize(2 * count, None);
            self.pairs.resize_with(2 * count, Vec::new);
            self.watches.resize_with(2 * count, Vec::new);
            self.occurrences.resize_with(2 * count, Vec::new);
        }
        self.ranking.insert(lit.variable());
    }

    fn assign(&mut self, lit: Lit, reason: Reason) {
        (self.values.0[lit.index()], self.values.0[(!lit).index()]) = (Some(true), Some(false));
        let own = &mut self.variables[lit.variable()];
        (own.level, own.position, own.reason) = (self.starts.len() as u32, self.trail.len() as u32, reason);
        self.trail.push(lit);
    }

    fn decide(&mut self, lit: Lit) {
        self.starts.push(self.trail.len());
        if self.values.of(lit).is_none() {
            self.assign(lit, Reason::Decision);
        }
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&start) = self.starts.get(level) else { return };
        for (position, lit) in self.trail.drain(start..).enumerate().rev() {
            if start + position < self.head {
                self.occurrences[(!lit).index()]
                    .iter()
                    .for_each(|&(own, weight)| self.counters[own as usize].slack += weight);
            }
            (self.values.0[lit.index()], self.values.0[(!lit).index()]) = (None, None);
            self.variables[lit.variable()].phase = lit.is_positive();
            self.ranking.insert(lit.variable());
        }
        self.starts.truncate(level);
        self.head = self.head.min(start);
    }

    /// The step that states a literal which is true before any decision.
    pub fn unit(&self, lit: Lit) -> Option<Id> {
        match self.variables.get(lit.variable())?.reason {
            Reason::Unit(id) if self.values.is_true(lit) => Some(id),
            _ => None,
        }
    }

    /// What propagation makes true if `lits` are. `None` if they conflict.
    pub fn probe(&mut self, lits: &[Lit], logger: &mut Logger) -> Option<Vec<Lit>> {
        let start = self.trail.len();
        let is_consistent = lits.iter().all(|&lit| {
            self.values.of(lit) != Some(false) && {
                self.decide(lit);
                self.propagate(logger).is_none()
            }
        });
        let implied = is_consistent.then(|| self.trail[start..].to_vec());
        self.backtrack(0);
        implied
    }

    /// Tries to derive `clause`, which is empty for a refutation, within a `budget` of conflicts.
    pub fn prove(&mut self, clause: &[Lit], budget: u64, theory: &mut dyn Theory, logger: &mut Logger) -> Verdict {
        clause.iter().for_each(|&lit| self.make_room_for(lit));
        let end = self.conflicts.saturating_add(budget);
        let verdict = loop {
            self.restarts += u64::from(clause.is_empty());
            let length = if clause.is_empty() { self.tuning.restart_unit * luby(self.restarts) } else { budget };
            match self.dive(clause, end.min(self.conflicts.saturating_add(length)), theory, logger) {
                Verdict::Paused if self.conflicts < end && !logger.journal.must_stop() => self.backtrack(0),
                verdict => break verdict,
            }
        };
        self.backtrack(0);
        verdict
    }

    fn dive(&mut self, clause: &[Lit], end: u64, theory: &mut dyn Theory, logger: &mut Logger) -> Verdict {
        loop {
            if let Some(id) = self.refutation {
                return Verdict::Proved(if clause.is_empty() { id } else { logger.clause(clause, &[id]) });
            } else if let Some(conflict) = self.propagate(logger).or_else(|| theory.conflict(&self.values, logger)) {
                self.learn(conflict, logger);
                continue;
            } else if self.conflicts >= end || logger.journal.must_stop() {
                return Verdict::Paused;
            } else if self.conflicts >= self.next_reduction {
                self.reductions += 1;
                self.next_reduction = self.conflicts + self.tuning.first_reduction * (self.reductions + 4).isqrt() / 2;
                self.backtrack(0);
                self.reduce();
            }
            let next = match clause.get(self.starts.len()) {
                Some(&lit) if self.values.is_true(lit) => {
                    return Verdict::Proved(self.derive_from_assumptions(clause, lit, logger));
                }
                Some(&lit) => Some(!lit),
                None => self
                    .priorities
                    .iter()
                    .copied()
                    .find(|&lit| self.values.of(lit).is_none())
                    .or_else(|| self.most_active()),
            };
            match next {
                Some(lit) => self.decide(lit),
                None => return Verdict::Disproved,
            }
        }
    }

    fn most_active(&mut self) -> Option<Lit> {
        let variable = std::iter::from_fn(|| self.ranking.pop()).find(|&own| self.values.of(Lit::of(own)).is_none())?;
        Some(Lit::of(variable).with_sign(self.variables[variable].phase))
    }
}
