//! Conflict analysis: first-UIP nogoods over trail entries, with recursive minimisation (Sörensson
//! and Biere, "Minimizing learned clauses", 2009).
//!
//! Of a bound it remembers only as much as the conflict needs, so explanations are asked for the
//! weakest bound that will do. Length-lex bounds and refinements are always resolved away.

use super::activity::Activity;
use super::clauses::Clauses;
use super::domains::ROOT;
use super::reason::Reason;
use super::{Atom, Domains, Propagator};
use crate::context::EngineTuning;

/// What a conflict teaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Analysis {
    /// The decisions up to this level have no solution, and there is nothing to learn.
    Refuted { level: u32 },
    /// A nogood is ready, which asserts a literal on `backjump_level` and on any level above it.
    Learned {
        backjump_level: u32,
        /// The number of decision levels in it.
        lbd: u32,
        /// How many learned clauses went into it.
        reused: u32,
    },
}

/// Read access to everything that can give a reason.
#[derive(Clone, Copy)]
pub(super) struct Explainer<'a> {
    pub domains: &'a Domains,
    pub clauses: &'a Clauses,
    pub propagators: &'a [Box<dyn Propagator>],
}

impl Explainer<'_> {
    /// Adds the premises of `reason`, as of `position`. Returns false if it has none on record.
    #[inline(always)]
    pub fn explain(&self, reason: Reason, position: usize, bound: i64, premises: &mut Vec<Atom>) -> bool {
        let known = premises.len();
        match reason {
            Reason::Unrecorded => return false,
            Reason::Fact => {}
            Reason::Implied(lit) => premises.push(lit.into()),
            Reason::Clause(clause) => premises.extend(self.clauses.lits(clause)[1..].iter().map(|&l| Atom::from(!l))),
            Reason::Stored { start, end } => {
                premises.extend_from_slice(&self.domains.stored[start as usize..end as usize])
            }
            Reason::Channel => self.domains.explain_channel(position, bound, premises),
            Reason::Lazy { propagator, hint } => {
                self.propagators[propagator.index()].explain(&self.domains.before(position), hint, bound, premises);
            }
        }
        debug_assert!(
            premises[known..].iter().all(|&atom| {
                self.domains.holds(atom) && (self.domains.position_of(self.domains.canonical(atom)) as usize) < position
            }),
            "a premise of {reason:?} did not hold in time: {:?}",
            &premises[known..]
        );
        true
    }

    /// Adds atoms that are all true and cannot be.
    #[cfg(test)]
    pub fn explain_failure(&self, premises: &mut Vec<Atom>) -> bool {
        let failure = self.domains.failure;
        premises.push(failure.obstacle);
        self.explain(failure.reason, self.domains.trail.len(), failure.bound, premises)
    }

    /// The trail position of a true atom and, for a bound, how much of it is meant.
    #[inline(always)]
    pub fn locate(&self, atom: Atom) -> (usize, i64) {
        let atom = self.domains.canonical(atom);
        (self.domains.position_of(atom) as usize, if let Atom::AtLeast(_, value) = atom { value } else { 0 })
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Mark {
    #[default]
    Unseen,
    /// Part of the conflict, now or before it was resolved.
    Seen,
    /// Implied by the nogood's other atoms.
    Redundant,
    Essential,
}

#[derive(Clone, Copy, Default)]
struct Note {
    mark: Mark,
    /// For a bound that is `Seen`: the part of it that the conflict needs.
    bound: i64,
}

/// How often minimisation skips the reasons of a propagator. Long ones are costly to make, and most never help.
#[derive(Clone, Copy, Default)]
struct Pause {
    length: u8,
    left: u8,
}

#[derive(Default)]
pub(super) struct Analyser {
    tuning: EngineTuning,
    /// By propagator.
    pauses: Vec<Pause>,
    /// By trail position.
    notes: Vec<Note>,
    touched: Vec<usize>,
    /// The positions in the nogood below the conflict level.
    earlier: Vec<usize>,
    /// Length-lex bounds and refinements below the conflict level, still to be resolved.
    unlearnable: Vec<usize>,
    /// How many positions on the conflict level are unresolved.
    open: usize,
    level: u32,
    reused: u32,
    premises: Vec<Atom>,
    /// By level: the earliest position of the nogood on it.
    level_starts: Vec<usize>,
    /// By signed variable: whether the nogood has a bound on it yet.
    is_bounded: Vec<bool>,
    /// The last stored reason that minimisation tried, and whether it followed from the nogood.
    last_verdict: Option<(Reason, bool)>,
    /// The result: the asserting atom, then the others, latest first.
    pub nogood: Vec<Atom>,
}

impl Analyser {
    pub fn new(tuning: &EngineTuning) -> Self {
        Self { tuning: *tuning, ..Self::default() }
    }

    /// Analyses the current failure. Nothing is learned from one on level `floor` or below.
    pub fn analyse(
        &mut self,
        domains: &Domains,
        clauses: &mut Clauses,
        propagators: &[Box<dyn Propagator>],
        activity: &mut Activity,
        floor: u32,
    ) -> Analysis {
        if self.notes.len() < domains.trail.len() {
            self.notes.resize(domains.trail.len(), Note::default());
        }
        self.pauses.resize(propagators.len(), Pause::default());
        self.earlier.clear();
        self.unlearnable.clear();
        (self.open, self.level, self.reused) = (0, domains.level(), 0);
        activity.decay();
        clauses.decay();

        let analysis = match self.find_uip(domains, clauses, propagators, activity, floor) {
            Some(uip) => self.build_nogood(uip, Explainer { domains, clauses, propagators }),
            None => Analysis::Refuted { level: self.level },
        };
        for position in self.touched.drain(..) {
            self.notes[position].mark = Mark::Unseen;
        }
        analysis
    }

    fn find_uip(
        &mut self,
        domains: &Domains,
        clauses: &mut Clauses,
        propagators: &[Box<dyn Propagator>],
        activity: &mut Activity,
        floor: u32,
    ) -> Option<usize> {
        let mut position = domains.trail.len();
        self.premises.clear();
        self.premises.push(domains.failure.obstacle);
        let (mut reason, mut bound) = (domains.failure.reason, domains.failure.bound);
        let mut last_reason = Reason::Fact;
        loop {
            if let Reason::Clause(clause) = reason
                && clauses.is_learned(clause)
            {
                clauses.bump(clause);
                self.reused += 1;
            }
            let explainer = Explainer { domains, clauses, propagators };
            if !explainer.explain(reason, position, bound, &mut self.premises) {
                return None;
            }
            self.mark_premises(explainer, activity);
            if self.open == 0 {
                self.descend(domains);
            }
            if self.level <= floor {
                return None;
            }
            position -= 1;
            while self.notes[position].mark != Mark::Seen {
                position -= 1;
            }
            let entry = domains.trail[position];
            if self.open == 1 && entry.event.is_learnable() {
                return Some(position);
            }
            self.open -= 1;
            // A burst of inferences may share one long stored reason, whose premises are then marked already.
            let is_repeated = matches!(entry.reason, Reason::Stored { .. }) && entry.reason == last_reason;
            (reason, bound) = (if is_repeated { Reason::Fact } else { entry.reason }, self.notes[position].bound);
            last_reason = entry.reason;
        }
    }

    /// Adds `self.premises` to the conflict, leaving that list empty.
    #[inline(always)]
    fn mark_premises(&mut self, explainer: Explainer, activity: &mut Activity) {
        let domains = explainer.domains;
        loop {
            while let Some(atom) = self.premises.pop() {
                let (position, bound) = explainer.locate(atom);
                let note = &mut self.notes[position];
                if note.mark == Mark::Seen {
                    note.bound = note.bound.max(bound);
                    continue;
                }
                let entry = &domains.trail[position];
                if entry.reason == Reason::Fact {
                    continue;
                }
                *note = Note { mark: Mark::Seen, bound };
                self.touched.push(position);
                match atom {
                    Atom::Lit(lit) => activity.bump(lit),
                    Atom::AtLeast(x, value) if activity.is_enabled => {
                        domains.find_threshold(x, value).into_iter().for_each(|lit| activity.bump(lit));
                    }
                    _ => {}
                }
                match atom {
                    _ if entry.level == self.level => self.open += 1,
                    Atom::LengthLex(_) | Atom::Refined(_) => self.unlearnable.push(position),
                    _ => self.earlier.push(position),
                }
            }
            let Some(position) = self.unlearnable.pop() else { return };
            explainer.explain(domains.trail[position].reason, position, 0, &mut self.premises);
        }
    }

    /// Moves to the highest level that is left, when the conflict turns out to lie below.
    fn descend(&mut self, domains: &Domains) {
        self.level = self.earlier.iter().map(|&position| domains.trail[position].level).max().unwrap_or(0);
        let count = self.earlier.len();
        self.earlier.retain(|&position| domains.trail[position].level < self.level);
        self.open = count - self.earlier.len();
        // Entries that were resolved early are on no list, and must not be met again.
        for &position in &self.touched {
            if !domains.trail[position].event.is_learnable() {
                self.notes[position].mark = Mark::Unseen;
            }
        }
    }

    fn build_nogood(&mut self, uip: usize, explainer: Explainer) -> Analysis {
        let domains = explainer.domains;
        self.last_verdict = None;
        self.level_starts.clear();
        self.level_starts.resize(self.level as usize + 1, usize::MAX);
        self.earlier.sort_unstable_by(|a, b| b.cmp(a));
        for &position in &self.earlier {
            self.level_starts[domains.trail[position].level as usize] = position;
        }

        self.is_bounded.resize(2 * domains.int_count(), false);
        self.nogood.clear();
        let (mut lbd, mut last_level, mut backjump_level) = (0, u32::MAX, 0);
        for index in 0..=self.earlier.len() {
            let position = if index == 0 { uip } else { self.earlier[index - 1] };
            let bound = self.notes[position].bound;
            let atom = match domains.atom_at(position) {
                // A later bound that stays in the nogood implies this one.
                Atom::AtLeast(x, _) if self.is_bounded[x.code()] => continue,
                Atom::AtLeast(x, _) => x.at_least(bound),
                atom => atom,
            };
            if index > 0 && self.follows_from_nogood(position, bound, 0, explainer) {
                continue;
            }
            if let Atom::AtLeast(x, _) = atom {
                self.is_bounded[x.code()] = true;
            }
            let level = domains.trail[position].level;
            if self.nogood.len() == 1 {
                backjump_level = level;
            }
            lbd += u32::from(level != last_level);
            last_level = level;
            self.nogood.push(atom);
        }
        for atom in &self.nogood {
            if let Atom::AtLeast(x, _) = atom {
                self.is_bounded[x.code()] = false;
            }
        }
        Analysis::Learned { backjump_level, lbd, reused: self.reused }
    }

    /// Whether the premises of the entry at `position` all follow from earlier atoms of the nogood.
    fn follows_from_nogood(&mut self, position: usize, bound: i64, depth: u32, explainer: Explainer) -> bool {
        let entry = explainer.domains.trail[position];
        // An inference nearly always rests on something earlier on its own level.
        if position <= self.level_starts[entry.level as usize] || depth > self.tuning.max_minimisation_depth {
            return false;
        }
        let is_stored = matches!(entry.reason, Reason::Stored { .. });
        if is_stored
            && let Some((reason, follows)) = self.last_verdict
            && reason == entry.reason
        {
            return follows;
        }
        let source = if let Reason::Lazy { propagator, .. } = entry.reason { Some(propagator.index()) } else { None };
        if let Some(pause) = source.map(|index| &mut self.pauses[index]).filter(|pause| pause.left > 0) {
            pause.left -= 1;
            return false;
        }
        let start = self.premises.len();
        let follows = explainer.explain(entry.reason, position, bound, &mut self.premises)
            && (start..self.premises.len()).all(|index| self.is_covered(self.premises[index], depth, explainer));
        if let Some(index) = source.filter(|_| self.premises.len() - start > self.tuning.max_cheap_premises) {
            let length =
                if follows { 0 } else { self.tuning.max_minimisation_pause.min(self.pauses[index].length + 1) };
            self.pauses[index] = Pause { length, left: length };
        }
        self.premises.truncate(start);
        if is_stored {
            self.last_verdict = Some((entry.reason, follows));
        }
        follows
    }

    #[inline(always)]
    fn is_covered(&mut self, atom: Atom, depth: u32, explainer: Explainer) -> bool {
        let (position, bound) = explainer.locate(atom);
        if position == ROOT as usize {
            return true;
        }
        let note = self.notes[position];
        match note.mark {
            Mark::Seen => bound <= note.bound,
            Mark::Redundant => true,
            Mark::Essential => false,
            Mark::Unseen => {
                // The verdict is cached, so it has to be about the whole entry.
                let (_, whole) = explainer.locate(explainer.domains.atom_at(position));
                let follows = explainer.domains.trail[position].reason == Reason::Fact
                    || self.follows_from_nogood(position, whole, depth + 1, explainer);
                self.notes[position].mark = if follows { Mark::Redundant } else { Mark::Essential };
                self.touched.push(position);
                follows
            }
        }
    }
}
