//! VSIDS (Moskewicz et al., "Chaff", 2001): Boolean variables, ranked by their part in recent
//! conflicts, each with the value that it last had.
//!
//! Conflict analysis bumps the variables that it meets, and free search branches on the `best` that is unassigned.

use super::{Domains, Lit};
use crate::context::EngineTuning;

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Record {
    score: f64,
    /// The index in the heap.
    slot: u32,
    phase: bool,
    /// Whether it belongs in the heap while it is unassigned.
    is_candidate: bool,
}

/// A variable enters the ranking with its first conflict.
#[derive(Default)]
pub(super) struct Activity {
    records: Vec<Record>,
    heap: Vec<u32>,
    increment: f64,
    decay: f64,
    pub is_enabled: bool,
}

impl Activity {
    pub fn new(tuning: &EngineTuning) -> Self {
        Self { decay: f64::from(tuning.variable_decay) / 1000.0, ..Self::default() }
    }

    /// Rewards the variable of `lit`, which is true.
    #[inline]
    pub fn bump(&mut self, lit: Lit) {
        if !self.is_enabled {
            return;
        }
        if self.records.len() <= lit.variable() {
            let unranked = Record { score: 0.0, slot: ABSENT, phase: false, is_candidate: false };
            self.records.resize(lit.variable() + 1, unranked);
        }
        let record = &mut self.records[lit.variable()];
        record.score += self.increment;
        record.is_candidate = true;
        if record.slot != ABSENT {
            let slot = record.slot as usize;
            self.sift_up(slot);
        }
    }

    /// Makes later bumps count for more. Precedes the bumps of each conflict.
    pub fn decay(&mut self) {
        self.increment = (self.increment / self.decay).max(1.0);
        if self.increment > 1e100 {
            self.increment *= 1e-100;
            self.records.iter_mut().for_each(|record| record.score *= 1e-100);
        }
    }

    /// Notes that `lit` was true and is now unassigned.
    #[inline(always)]
    pub fn release(&mut self, lit: Lit, saves_phase: bool) {
        if let Some(record) = self.records.get_mut(lit.variable()) {
            if saves_phase {
                record.phase = lit.is_positive();
            }
            if record.is_candidate && record.slot == ABSENT {
                self.heap.push(lit.variable() as u32);
                self.sift_up(self.heap.len() - 1);
            }
        }
    }

    /// The best unassigned variable that `is_eligible`, with its saved phase. Those passed over
    /// leave the ranking until they have been assigned and released again.
    pub fn best(&mut self, domains: &Domains, is_eligible: impl Fn(Lit) -> bool) -> Option<Lit> {
        loop {
            let variable = *self.heap.first()? as usize;
            let lit = Lit::of_variable(variable);
            if !domains.is_assigned(lit) && !domains.is_retired(lit) && is_eligible(lit) {
                return Some(lit.with_sign(self.records[variable].phase));
            }
            self.records[variable].slot = ABSENT;
            self.heap.swap_remove(0);
            if !self.heap.is_empty() {
                self.sift_down(0);
            }
        }
    }

    #[inline(always)]
    fn score(&self, slot: usize) -> f64 {
        self.records[self.heap[slot] as usize].score
    }

    #[inline(always)]
    fn place(&mut self, slot: usize, variable: u32) {
        self.heap[slot] = variable;
        self.records[variable as usize].slot = slot as u32;
    }

    fn sift_up(&mut self, mut slot: usize) {
        let (variable, score) = (self.heap[slot], self.score(slot));
        while slot > 0 && self.score((slot - 1) / 2) < score {
            self.place(slot, self.heap[(slot - 1) / 2]);
            slot = (slot - 1) / 2;
        }
        self.place(slot, variable);
    }

    fn sift_down(&mut self, mut slot: usize) {
        let (variable, score) = (self.heap[slot], self.score(slot));
        while 2 * slot + 1 < self.heap.len() {
            let left = 2 * slot + 1;
            let child = left + usize::from(left + 1 < self.heap.len() && self.score(left + 1) > self.score(left));
            if self.score(child) <= score {
                break;
            }
            self.place(slot, self.heap[child]);
            slot = child;
        }
        self.place(slot, variable);
    }
}
