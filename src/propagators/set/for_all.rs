//! `condition ->` some clauses over the memberships of an element hold for every element.
//!
//! Union, intersection, both differences, inclusion and equality all have this form. It is unit
//! propagation on 64 elements at a time, which for these is consistent on subset bounds (Gervet,
//! "Interval propagation to reason about sets", 1997). O(1) per word.

use super::membership;
use crate::engine::{
    Atom, Cell, Change, Domains, Engine, Lazy, Lit, Outcome, Outline, Past, Propagator, SetVar, Subscriptions, Trigger,
};
use crate::sets::WORD_BITS;

/// Up to three pairs of an index into the sets and a sign. At least one sign is false, so that the
/// clause holds outside the universe.
pub type ElementClause = &'static [(usize, bool)];

pub struct ForAllElements<const N: usize> {
    pub condition: Lit,
    pub sets: [SetVar; N],
    /// At most four.
    pub clauses: &'static [ElementClause],
}

/// In a hint, the place of the inferred literal when it is the condition.
const CONDITION: usize = 3;

fn because(element: usize, clause: usize, place: usize) -> Lazy {
    Lazy((element << 4 | clause << 2 | place) as u32)
}

impl<const N: usize> ForAllElements<N> {
    pub fn post(self, engine: &mut Engine) {
        if self.sets[0].word_count() > engine.domains.tuning().max_scanned_words {
            let cursor = engine.domains.new_cell(0);
            engine.post(Incremental { inner: self, cursor, changed: Vec::new() });
        } else {
            engine.post(self);
        }
    }

    #[inline(always)]
    fn propagate_word(&self, domains: &mut Domains, index: usize) -> Outcome {
        for (number, &clause) in self.clauses.iter().enumerate() {
            if domains.is_true(self.condition) {
                for (place, &(set, sign)) in clause.iter().enumerate() {
                    let units = self.falsified(domains, clause, place, index);
                    domains.assign_word(self.sets[set], index, units, sign, |e| because(e, number, place))?;
                }
            } else if let violated @ 1.. = self.falsified(domains, clause, CONDITION, index) {
                let element = index * WORD_BITS + violated.trailing_zeros() as usize;
                return domains.assign(!self.condition, because(element, number, CONDITION));
            }
        }
        Ok(())
    }

    /// The elements of a word for which all literals of `clause` are false, that at `place` aside.
    #[inline(always)]
    fn falsified(&self, domains: &Domains, clause: ElementClause, place: usize, index: usize) -> u64 {
        let others = clause.iter().enumerate().filter(|literal| literal.0 != place);
        others.fold(u64::MAX, |mask, (_, &(set, sign))| mask & domains.word(self.sets[set], index).known(!sign))
    }
}

impl<const N: usize> Propagator for ForAllElements<N> {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.truth(self.condition);
        for (index, &set) in self.sets.iter().enumerate() {
            for sign in [true, false] {
                if self.clauses.iter().any(|clause| clause.contains(&(index, sign))) {
                    on.trigger(Trigger::Element(set, !sign));
                }
            }
        }
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        if domains.is_false(self.condition) {
            return Ok(());
        }
        (0..self.sets[0].word_count()).try_for_each(|index| self.propagate_word(domains, index))
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let (element, clause, place) = (hint as usize >> 4, hint as usize >> 2 & 3, hint as usize & 3);
        if place != CONDITION {
            premises.push(self.condition.into());
        }
        let others = self.clauses[clause].iter().enumerate().filter(|literal| literal.0 != place);
        premises.extend(others.map(|(_, &(set, sign))| membership(past.now, self.sets[set], element, !sign)));
    }

    fn relax(&self, domains: &Domains, outline: &mut Outline) {
        let mut lits = Vec::new();
        for element in 0..domains.members(self.sets[0]).len() {
            for clause in self.clauses {
                lits.clear();
                lits.extend(clause.iter().map(|&(set, sign)| domains.members(self.sets[set])[element].with_sign(sign)));
                lits.push(!self.condition);
                outline.clause(domains, &lits);
            }
        }
    }
}

struct Incremental<const N: usize> {
    inner: ForAllElements<N>,
    cursor: Cell,
    changed: Vec<Lit>,
}

impl<const N: usize> Propagator for Incremental<N> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.inner.subscribe(on);
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let ForAllElements { condition, sets, .. } = self.inner;
        self.changed.clear();
        let changes = domains.unread_changes(self.cursor, sets[0].word_count());
        let is_known = changes.map(|changes| self.changed.extend(changes.filter_map(Change::lit))).is_some();
        if !is_known || self.changed.contains(&condition) || domains.is_false(condition) {
            return self.inner.propagate(domains);
        }
        for &lit in &self.changed {
            if let Some((_, element)) = domains.membership_of(lit).filter(|entry| sets.contains(&entry.0)) {
                self.inner.propagate_word(domains, element / WORD_BITS)?;
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        self.inner.explain(past, hint, bound, premises);
    }

    fn relax(&self, domains: &Domains, outline: &mut Outline) {
        self.inner.relax(domains, outline);
    }
}
