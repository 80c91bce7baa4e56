//! How rows are stored and propagated: clauses by two watched literals, and other inequalities by their slack.
//!
//! A ladder's rungs in one inequality fall together, so that a sum of integers narrows their bounds. The checker's
//! unit propagation does not see that, and is given a step for each such explanation.

use std::cmp::Reverse;

use super::{Nogood, Reason, Search};
use crate::proof::inequality::{Inequality, Lit};
use crate::proof::journal::Id;
use crate::proof::rules::{Logger, Row};
use crate::sets::Sorting;

pub struct Clause {
    /// The first two are watched.
    pub lits: Box<[Lit]>,
    pub id: Id,
    /// How many levels it spanned when it was learned. It is 0 for a row.
    pub glue: u32,
    /// Whether it has had a part in a conflict since the last reduction.
    pub is_used: bool,
}

#[derive(Clone, Copy)]
pub struct Watch {
    clause: u32,
    /// If this literal of the clause is true, there is no need to look at it.
    blocker: Lit,
}

#[derive(Clone, Copy)]
struct Term {
    lit: Lit,
    /// Whether it implies the term before it. Such terms form a *run*.
    follows: bool,
    weight: i64,
}

pub struct Counter {
    /// The heaviest runs come first.
    terms: Box<[Term]>,
    /// By how much the literals that are not false exceed the degree, now and when none is false.
    pub slack: i64,
    full_slack: i64,
    /// The weight of its heaviest run. With as much slack, it infers nothing.
    reach: i64,
    id: Id,
}

impl Search {
    /// Adds a row before any decision.
    pub fn add(&mut self, Row { inequality, id }: &Row, logger: &mut Logger) {
        if inequality.is_trivial() || self.refutation.is_some() {
            return;
        }
        inequality.lits().for_each(|lit| self.make_room_for(lit));
        let (terms, slack) = (&inequality.terms, inequality.total() - inequality.degree);
        let head = terms.iter().find(|term| term.1 == inequality.degree && term.1 == slack);
        if inequality.is_clause() {
            self.add_clause(inequality.lits().collect(), *id, logger);
        } else if let Some(head) = head {
            // Either that literal is true, or all the others are.
            inequality
                .lits()
                .filter(|&lit| lit != head.0)
                .for_each(|lit| self.add_clause(vec![head.0, lit], *id, logger));
        } else {
            self.add_counter(inequality, *id, logger);
        }
    }

    fn add_clause(&mut self, mut lits: Vec<Lit>, id: Id, logger: &mut Logger) {
        if self.refutation.is_some() || lits.iter().any(|&lit| self.values.is_true(lit)) {
            return;
        }
        if let [lower, upper] = lits[..]
            && lower.is_positive()
            && upper == !Lit::of(lower.variable() + 1)
        {
            self.variables[upper.variable()].rung = Some(id);
        }
        lits.sort_by_key(|&lit| self.values.of(lit).is_some());
        let open = lits.iter().take_while(|&&lit| self.values.of(lit).is_none()).count();
        if open > 1 {
            self.attach(&lits, id, 0);
        } else {
            let hints: Vec<Id> = lits[open..].iter().filter_map(|&lit| self.unit(!lit)).chain([id]).collect();
            let id = logger.clause(&lits[..open], &hints);
            match lits[..open] {
                [lit] => self.assign(lit, Reason::Unit(id)),
                _ => self.refutation = Some(id),
            }
            self.settle(None, logger);
        }
    }

    /// Returns the reason that it gives its first literal.
    pub(super) fn attach(&mut self, lits: &[Lit], id: Id, glue: u32) -> Reason {
        if let [a, b] = *lits {
            self.pairs[a.index()].push((b, id));
            self.pairs[b.index()].push((a, id));
            return Reason::Pair(b, id);
        }
        self.clauses.push(Clause { lits: lits.into(), id, glue, is_used: true });
        self.watch(self.clauses.len() - 1);
        Reason::Clause(self.clauses.len() as u32 - 1)
    }

    fn watch(&mut self, index: usize) {
        let lits = &self.clauses[index].lits;
        for (own, other) in [(0, 1), (1, 0)] {
            self.watches[lits[own].index()].push(Watch { clause: index as u32, blocker: lits[other] });
        }
    }

    fn add_counter(&mut self, inequality: &Inequality, id: Id, logger: &mut Logger) {
        let is_run = |a: &(Lit, i64), b: &(Lit, i64)| {
            b.0.index() == a.0.index() + 2 && self.variables[b.0.variable()].rung.is_some()
        };
        let weight = |run: &[(Lit, i64)]| run.iter().map(|term| term.1).sum::<i64>();
        let mut runs: Vec<&[(Lit, i64)]> = inequality.terms.chunk_by(is_run).collect();
        runs.sort_by_key(|run| Reverse(weight(run)));
        let mut terms = Vec::with_capacity(inequality.terms.len());
        for run in &runs {
            let place = |step: usize| if run[0].0.is_positive() { step } else { run.len() - 1 - step };
            terms.extend((0..run.len()).map(|step| Term {
                lit: run[place(step)].0,
                follows: step > 0,
                weight: run[place(step)].1,
            }));
        }
        let (index, full_slack) = (self.counters.len(), inequality.total() - inequality.degree);
        terms.iter().for_each(|term| self.occurrences[term.lit.index()].push((index as u32, term.weight)));
        let lost: i64 = terms.iter().filter(|term| self.values.is_true(!term.lit)).map(|term| term.weight).sum();
        let reach = runs.first().map_or(0, |run| weight(run));
        self.counters.push(Counter { terms: terms.into(), slack: full_slack - lost, full_slack, reach, id });
        let conflict = self.run_counter(index, logger);
        self.settle(conflict, logger);
    }

    /// Drops the inequalities that were added since there were `count`. What follows from them stays.
    pub fn retract_counters(&mut self, count: usize) {
        for counter in self.counters.drain(count..) {
            counter.terms.iter().for_each(|term| _ = self.occurrences[term.lit.index()].pop());
        }
    }

    pub fn counter_count(&self) -> usize {
        self.counters.len()
    }

    fn settle(&mut self, conflict: Option<Nogood>, logger: &mut Logger) {
        if let Some(conflict) = conflict.or_else(|| self.propagate(logger)) {
            self.learn(conflict, logger);
        }
    }

    /// Before any decision, each inference gets a step of its own.
    fn infer(&mut self, lit: Lit, reason: Reason, logger: &mut Logger) {
        self.assign(lit, reason);
        if self.starts.is_empty() {
            let mut causes = Vec::new();
            let id = self.explain(lit, &mut causes, logger);
            let hints: Vec<Id> = causes.iter().filter_map(|&cause| self.unit(!cause)).chain([id]).collect();
            self.variables[lit.variable()].reason = Reason::Unit(logger.clause(&[lit], &hints));
        }
    }

    pub(super) fn propagate(&mut self, logger: &mut Logger) -> Option<Nogood> {
        while let Some(&lit) = self.trail.get(self.head) {
            self.head += 1;
            let fallen = !lit;
            let mut is_tight = false;
            for &(index, weight) in &self.occurrences[fallen.index()] {
                let counter = &mut self.counters[index as usize];
                counter.slack -= weight;
                is_tight |= counter.slack < counter.reach;
            }
            for place in 0..self.pairs[fallen.index()].len() {
                let (other, id) = self.pairs[fallen.index()][place];
                match self.values.0[other.index()] {
                    None => self.infer(other, Reason::Pair(fallen, id), logger),
                    Some(false) => return Some(Nogood { lits: vec![fallen, other], id }),
                    Some(true) => {}
                }
            }
            for place in 0..if is_tight { self.occurrences[fallen.index()].len() } else { 0 } {
                if let conflict @ Some(_) = self.run_counter(self.occurrences[fallen.index()][place].0 as usize, logger)
                {
                    return conflict;
                }
            }
            if let conflict @ Some(_) = self.run_clauses(fallen, logger) {
                return conflict;
            }
        }
        None
    }

    fn run_clauses(&mut self, fallen: Lit, logger: &mut Logger) -> Option<Nogood> {
        let (mut watches, mut conflict) = (std::mem::take(&mut self.watches[fallen.index()]), None);
        watches.retain_mut(|watch| {
            if self.values.is_true(watch.blocker) || conflict.is_some() {
                return true;
            }
            let Clause { lits, id, .. } = &mut self.clauses[watch.clause as usize];
            if lits[0] == fallen {
                lits.swap(0, 1);
            }
            watch.blocker = lits[0];
            if self.values.is_true(lits[0]) {
                return true;
            } else if let Some(place) = lits[2..].iter().position(|&lit| !self.values.is_true(!lit)) {
                lits.swap(1, 2 + place);
                self.watches[lits[1].index()].push(*watch);
                return false;
            } else if self.values.is_true(!lits[0]) {
                conflict = Some(Nogood { lits: lits.to_vec(), id: *id });
                self.clauses[watch.clause as usize].is_used = true;
            } else {
                self.infer(watch.blocker, Reason::Clause(watch.clause), logger);
            }
            true
        });
        self.watches[fallen.index()] = watches;
        conflict
    }

    fn run_counter(&mut self, index: usize, logger: &mut Logger) -> Option<Nogood> {
        let Counter { slack, reach, ref terms, .. } = self.counters[index];
        if slack >= reach {
            return None;
        } else if slack < 0 {
            let mut lits = Vec::new();
            let id = self.explain_counter(index, None, &mut lits, logger);
            return Some(Nogood { lits, id });
        }
        // The open weight that would fall with the term.
        let mut at_stake = 0;
        for place in (0..terms.len()).rev() {
            let term = self.counters[index].terms[place];
            if self.values.0[term.lit.index()].is_none() {
                at_stake += term.weight;
                if at_stake > slack {
                    self.infer(term.lit, Reason::Counter(index as u32), logger);
                    // The ladder itself raises the rest of the run.
                    at_stake = i64::MIN;
                }
            }
            if !term.follows {
                at_stake = 0;
            }
        }
        None
    }

    /// Adds the false literals that forced `lit` to `causes`, and returns a step by which they do.
    pub(super) fn explain(&mut self, lit: Lit, causes: &mut Vec<Lit>, logger: &mut Logger) -> Id {
        match self.variables[lit.variable()].reason {
            Reason::Decision => unreachable!("a decision is never explained"),
            Reason::Unit(id) => id,
            Reason::Pair(other, id) => {
                causes.push(other);
                id
            }
            Reason::Clause(index) => {
                let clause = &self.clauses[index as usize];
                causes.extend(clause.lits.iter().filter(|&&own| own != lit));
                clause.id
            }
            Reason::Counter(index) => self.explain_counter(index as usize, Some(lit), causes, logger),
        }
    }

    /// Blames few and weak literals for `forced`, or else for a conflict.
    fn explain_counter(&self, index: usize, forced: Option<Lit>, causes: &mut Vec<Lit>, logger: &mut Logger) -> Id {
        let Counter { terms, full_slack, id, .. } = &self.counters[index];
        let limit = forced.map_or(u32::MAX, |lit| self.variables[lit.variable()].position);
        let had_fallen = |lit: Lit| self.values.is_true(!lit) && self.variables[lit.variable()].position < limit;
        // Of each run, the part that falls with the first literal that is false, or that would be.
        let fallen_parts = || {
            let runs = terms.chunk_by(|_, next| next.follows).rev();
            runs.filter_map(|run| {
                Some(&run[run.iter().position(|term| had_fallen(term.lit) || Some(term.lit) == forced)?..])
            })
        };
        let mut spare = fallen_parts().flatten().map(|term| term.weight).sum::<i64>() - full_slack - 1;
        let (first, mut hints) = (causes.len(), Vec::new());
        for mut part in fallen_parts() {
            while let [term, rest @ ..] = part
                && term.weight <= spare
                && Some(term.lit) != forced
                && self.variables[term.lit.variable()].level > 0
                && rest.first().is_none_or(|next| had_fallen(next.lit))
            {
                (spare, part) = (spare - term.weight, rest);
            }
            causes.extend(part.first().map(|term| term.lit).filter(|&lit| Some(lit) != forced));
            let rung = |pair: &[Term]| self.variables[pair[0].lit.variable().max(pair[1].lit.variable())].rung;
            hints.extend(part.windows(2).filter_map(rung));
        }
        if hints.is_empty() {
            return *id;
        }
        hints.push(*id);
        logger.clause(&causes[first..].iter().copied().chain(forced).collect::<Vec<_>>(), &hints)
    }

    /// Drops the clauses that are satisfied, and most of those that are idle. There must be no decision.
    pub(super) fn reduce(&mut self) {
        let is_idle = |clause: &Clause| clause.glue > self.tuning.kept_glue && !clause.is_used;
        let rank = |clause: &Clause| (clause.glue, clause.lits.len(), Reverse(clause.id));
        let mut idle: Vec<_> = self.clauses.iter().filter(|&clause| is_idle(clause)).map(rank).collect();
        idle.order();
        let cutoff = idle.get(idle.len() / 4).copied();
        self.clauses.retain(|clause| {
            let is_worse = is_idle(clause) && cutoff.is_some_and(|cutoff| rank(clause) >= cutoff);
            !is_worse && !clause.lits.iter().any(|&lit| self.values.is_true(lit))
        });
        self.watches.iter_mut().for_each(Vec::clear);
        for index in 0..self.clauses.len() {
            self.clauses[index].is_used = false;
            self.watch(index);
        }
    }
}
