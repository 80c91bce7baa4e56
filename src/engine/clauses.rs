//! The clause database, and unit propagation with two watched literals.
//!
//! The engine adds the model's clauses and the learned ones here, calls `propagate` for each literal that becomes false,
//! and calls `reduce` when there are too many. A binary clause lives in its watches, and all others in one arena.
//!
//! Learned clauses have two tiers, and are not vivified. `docs/results.md` has the figures for the alternatives.

use std::hash::{Hash, Hasher};

use super::reason::Reason;
use super::{Domains, Lit, Outcome};
use crate::context::EngineTuning;

/// The offset of a clause in the arena.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClauseRef(u32);

const BINARY: ClauseRef = ClauseRef(u32::MAX);

// The words of a clause's header, which its literals follow.
const LENGTH: usize = 0;
/// Where the last search for a new watch ended (Gent, "Optimal implementation of watched
/// literals", 2013). It keeps long clauses from being scanned from the start again and again.
const RESUME: usize = 1;
/// The number of decision levels in a learned clause (Audemard and Simon, 2009); 0 in any other.
const LBD: usize = 2;
const ACTIVITY: usize = 3;
const HEADER: usize = 4;

#[derive(Clone, Copy)]
struct Watch {
    /// Another literal of the clause. While it is true, the clause need not be looked at.
    blocker: Lit,
    clause: ClauseRef,
}

pub(super) struct Clauses {
    /// Header words are stored as literals too, so that a clause is a plain slice.
    arena: Vec<Lit>,
    /// By literal: the clauses to visit when it becomes false.
    watches: Vec<Vec<Watch>>,
    learned: Vec<ClauseRef>,
    learned_literals: usize,
    increment: f32,
    decay: f32,
}

impl Clauses {
    pub fn new(tuning: &EngineTuning) -> Self {
        let decay = f32::from(tuning.clause_decay) / 1000.0;
        Self { arena: Vec::new(), watches: Vec::new(), learned: Vec::new(), learned_literals: 0, increment: 1.0, decay }
    }

    pub fn learned_count(&self) -> usize {
        self.learned.len()
    }

    pub fn learned_literals(&self) -> usize {
        self.learned_literals
    }

    pub fn hash_into(&self, hasher: &mut impl Hasher) {
        self.arena.hash(hasher);
        self.watches.iter().flatten().for_each(|watch| watch.blocker.hash(hasher));
    }

    /// Stores a clause of two or more literals, watching the first two, and returns the reason
    /// that it gives to the first. `lbd` is 0 for a clause that must stay.
    pub fn add(&mut self, lits: &[Lit], lbd: u32) -> Reason {
        let needed = (lits[0].code().max(lits[1].code()) | 1) + 1;
        if self.watches.len() < needed {
            self.watches.resize_with(needed, Vec::new);
        }
        if let [first, second] = *lits {
            self.watch(first, second, BINARY);
            return Reason::Implied(!second);
        }
        let clause = ClauseRef(u32::try_from(self.arena.len()).expect("the clauses fit in 16 GB"));
        self.arena.extend([lits.len() as u32, 2, lbd, self.increment.to_bits()].map(Lit));
        self.arena.extend_from_slice(lits);
        if let Some(highest) = lits.iter().max().filter(|lit| lit.code() >= self.watches.len()) {
            self.watches.resize_with((highest.code() | 1) + 1, Vec::new);
        }
        self.watch(lits[0], lits[1], clause);
        if lbd > 0 {
            self.learned.push(clause);
            self.learned_literals += lits.len();
        }
        Reason::Clause(clause)
    }

    fn watch(&mut self, first: Lit, second: Lit, clause: ClauseRef) {
        self.watches[first.code()].push(Watch { blocker: second, clause });
        self.watches[second.code()].push(Watch { blocker: first, clause });
    }

    #[inline(always)]
    fn header(&self, clause: ClauseRef, field: usize) -> u32 {
        self.arena[clause.0 as usize + field].0
    }

    /// The literal that the clause implied, if any, comes first.
    #[inline(always)]
    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        &self.arena[clause.0 as usize + HEADER..][..self.header(clause, LENGTH) as usize]
    }

    pub fn is_learned(&self, clause: ClauseRef) -> bool {
        self.header(clause, LBD) > 0
    }

    /// Visits the clauses that are never deleted: the long ones first, and then all binary ones.
    pub fn for_each_lasting(&self, visit: &mut dyn FnMut(&[Lit])) {
        let mut offset = 0;
        while offset < self.arena.len() {
            let clause = ClauseRef(offset as u32);
            if !self.is_learned(clause) {
                visit(self.lits(clause));
            }
            offset += HEADER + self.lits(clause).len();
        }
        for (lit, watches) in (0..).map(Lit).zip(&self.watches) {
            let partners = watches.iter().filter(|watch| watch.clause == BINARY && lit < watch.blocker);
            partners.for_each(|watch| visit(&[lit, watch.blocker]));
        }
    }

    /// Ranks the learned clauses that are reasons now among the most useful.
    pub fn protect_reasons(&mut self, domains: &Domains) {
        for entry in &domains.trail {
            if let Reason::Clause(clause) = entry.reason
                && self.is_learned(clause)
            {
                self.arena[clause.0 as usize + LBD] = Lit(1);
                self.bump(clause);
            }
        }
    }

    /// Visits the clauses in which `falsified` is watched.
    #[inline(always)]
    pub fn propagate(&mut self, falsified: Lit, domains: &mut Domains) -> Outcome {
        match self.watches.get_mut(falsified.code()) {
            Some(watches) if !watches.is_empty() => {
                let mut watches = std::mem::take(watches);
                let outcome = self.visit(&mut watches, falsified, domains);
                self.watches[falsified.code()] = watches;
                outcome
            }
            _ => Ok(()),
        }
    }

    fn visit(&mut self, watches: &mut Vec<Watch>, falsified: Lit, domains: &mut Domains) -> Outcome {
        let (mut kept, mut next) = (0, 0);
        let mut outcome = Ok(());
        while let Some(&watch) = watches.get(next) {
            watches[kept] = watch;
            (kept, next) = (kept + 1, next + 1);
            if domains.is_true(watch.blocker) {
                continue;
            }
            let (implied, reason) = if watch.clause == BINARY {
                (watch.blocker, Reason::Implied(!falsified))
            } else {
                let (header, rest) = self.arena[watch.clause.0 as usize..].split_at_mut(HEADER);
                let lits = &mut rest[..header[LENGTH].code()];
                let other = Lit(lits[0].0 ^ lits[1].0 ^ falsified.0);
                watches[kept - 1].blocker = other;
                if domains.is_true(other) {
                    continue;
                }
                let resume = header[RESUME].code();
                let search = |from: usize, to: usize| {
                    lits[from..to].iter().position(|&lit| !domains.is_false(lit)).map(|offset| from + offset)
                };
                if let Some(index) = search(resume, lits.len()).or_else(|| search(2, resume)) {
                    header[RESUME] = Lit(index as u32);
                    let replacement = lits[index];
                    if domains.is_true(replacement) {
                        watches[kept - 1].blocker = replacement;
                    } else {
                        (lits[0], lits[1], lits[index]) = (other, replacement, falsified);
                        self.watches[replacement.code()].push(Watch { blocker: other, clause: watch.clause });
                        kept -= 1;
                    }
                    continue;
                }
                (lits[0], lits[1]) = (other, falsified);
                (other, Reason::Clause(watch.clause))
            };
            outcome = domains.assign(implied, reason);
            if outcome.is_err() {
                break;
            }
        }
        watches.drain(kept..next);
        outcome
    }

    /// Notes that `clause` took part in a conflict.
    #[inline(always)]
    pub fn bump(&mut self, clause: ClauseRef) {
        let activity = &mut self.arena[clause.0 as usize + ACTIVITY].0;
        *activity = (f32::from_bits(*activity) + self.increment).to_bits();
    }

    pub fn decay(&mut self) {
        self.increment /= self.decay;
        if self.increment > 1e20 {
            self.increment *= 1e-20;
            for clause in &self.learned {
                let activity = &mut self.arena[clause.0 as usize + ACTIVITY].0;
                *activity = (f32::from_bits(*activity) * 1e-20).to_bits();
            }
        }
    }

    /// Deletes the `count` least useful learned clauses, and every clause that the root
    /// satisfies, then compacts the arena and recycles the literals that fell out of use.
    pub fn reduce(&mut self, domains: &mut Domains, count: usize) {
        let mut ranked = std::mem::take(&mut self.learned);
        let core_lbd = domains.context.tuning.engine.core_lbd;
        // Non-negative floats are ordered as their bits are.
        ranked.sort_unstable_by_key(|&c| (self.header(c, LBD) <= core_lbd, self.header(c, ACTIVITY), c.0));
        // From here on, RESUME holds a verdict, and then the new offset.
        const DOOMED: Lit = Lit(0);
        const LOCKED: Lit = Lit(1);
        for clause in &ranked[..count] {
            self.arena[clause.0 as usize + RESUME] = DOOMED;
        }
        for entry in &domains.trail {
            if let Reason::Clause(clause) = entry.reason {
                self.arena[clause.0 as usize + RESUME] = LOCKED;
            }
        }

        let mut is_used = vec![false; domains.boolean_count()];
        let mut arena = Vec::with_capacity(self.arena.len());
        let mut offset = 0;
        while offset < self.arena.len() {
            let clause = ClauseRef(offset as u32);
            let (lits, verdict) = (self.lits(clause), self.arena[offset + RESUME]);
            let end = offset + HEADER + lits.len();
            let is_satisfied = || lits.iter().any(|&lit| domains.is_true_at_root(lit));
            let mut moved = BINARY;
            if verdict == LOCKED || (verdict != DOOMED && !is_satisfied()) {
                lits.iter().for_each(|lit| is_used[lit.variable()] = true);
                moved = ClauseRef(arena.len() as u32);
                arena.extend_from_slice(&self.arena[offset..end]);
                arena[moved.0 as usize + RESUME] = Lit(2);
                self.learned.extend(self.is_learned(clause).then_some(moved));
            }
            self.arena[offset + RESUME] = Lit(moved.0);
            offset = end;
        }

        let forward = |clause: ClauseRef| ClauseRef(self.arena[clause.0 as usize + RESUME].0);
        for entry in &mut domains.trail {
            if let Reason::Clause(clause) = &mut entry.reason {
                *clause = forward(*clause);
            }
        }
        for watches in &mut self.watches {
            watches.retain_mut(|watch| {
                if watch.clause == BINARY {
                    is_used[watch.blocker.variable()] = true;
                    return true;
                }
                watch.clause = forward(watch.clause);
                watch.clause != BINARY
            });
            if watches.capacity() > 4 * watches.len() + 16 {
                watches.shrink_to(2 * watches.len());
            }
        }
        self.arena = arena;
        self.learned_literals = self.learned.iter().map(|&clause| self.lits(clause).len()).sum();
        domains.retire_unused_lits(|lit| is_used[lit.variable()]);
    }
}
