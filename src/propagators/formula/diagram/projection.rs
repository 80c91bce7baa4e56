//! The values of some sets and literals are a path of a diagram.
//!
//! It conjoins the diagram with what it reads of each set, and projects the result on each
//! (Pekczynski, equation 5.1). That is domain consistent. Reading and writing only a hull of each set
//! weakens it to cardinality or lex consistency (equations 4.7 and 4.9).
//!
//! A run may take exponential time, so it has a budget and does nothing if that is spent. A
//! [`DiagramBounds`](super::DiagramBounds) on the same diagram always checks the constraint.

use std::rc::Rc;

use super::{SCOPE, assign_agreed, assignment, bound_size, run_budget, sized};
use crate::engine::{Cell, Domains, IntVar, Lit, Outcome, Priority, Propagator, SetVar, Subscriptions, Trigger};
use crate::propagators::run_limit::RunLimit;
use crate::sets::{Budget, Diagram, TotalOrder};

/// A set, and what is read and written of it beyond its elements.
pub struct ProjectedSet {
    pub set: SetVar,
    /// The level of each element.
    pub places: Box<[usize]>,
    pub size: Option<IntVar>,
    /// How the set's family is read, and how it is written. `None` leaves it alone.
    pub family: Option<Precision>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    Exact,
    /// Read exactly, and written as a lex interval.
    LexOutput,
    Lex,
}

pub struct Projection {
    diagram: Rc<Diagram>,
    lits: Rc<[Lit]>,
    participants: Vec<ProjectedSet>,
    /// The literals that are no elements of those.
    others: Vec<Lit>,
    /// For each participant and then for `others`: its progress when the last run ended.
    stamps: Vec<Cell>,
    /// How many runs to sit out, and how many after the next that exceeds the budget.
    pause: u32,
    next_pause: u32,
    /// A cycle of orders removes one set at a time, so the fixpoint could take exponentially many runs.
    run_limit: RunLimit,
}

impl ProjectedSet {
    /// A number that rises whenever what is read of the set changes.
    fn progress(&self, domains: &Domains) -> i64 {
        match (self.family, self.size) {
            // The family follows the elements and the size.
            (Some(_), _) => domains.family_revision(self.set) as i64,
            (None, size) => {
                size.map_or(0, |size| domains.lb(size) - domains.ub(size)) - domains.undecided_count(self.set) as i64
            }
        }
    }

    /// `relation`, less the paths that the set's family or size rules out.
    fn restrict(&self, domains: &Domains, relation: Diagram, budget: &Budget) -> Option<Diagram> {
        let spread = |own: &Diagram| own.spread(&self.places, relation.levels());
        let allowed = match (self.family.zip(domains.family(self.set)), self.size) {
            _ if domains.is_set_fixed(self.set) => return Some(relation),
            (Some((Precision::Lex, family)), _) => spread(&family.hull(TotalOrder::Lex, budget)?),
            (Some((_, family)), _) => spread(family),
            (None, Some(size)) => spread(&sized(domains, self.places.len(), size, budget)?),
            (None, None) => return Some(relation),
        };
        relation.intersection(&allowed, budget)
    }

    /// The part of the set's family that is left, if `supported` is all that has a support.
    fn refinement(&self, domains: &Domains, supported: Diagram, budget: &Budget) -> Option<Diagram> {
        match self.family? {
            Precision::Exact => Some(supported),
            _ => domains.family(self.set)?.intersection(&supported.hull(TotalOrder::Lex, budget)?, budget),
        }
    }
}

impl Projection {
    pub fn new(domains: &mut Domains, diagram: Rc<Diagram>, lits: Rc<[Lit]>, participants: Vec<ProjectedSet>) -> Self {
        let mut is_other = vec![true; lits.len()];
        participants.iter().flat_map(|participant| &participant.places).for_each(|&level| is_other[level] = false);
        let others = lits.iter().zip(is_other).filter(|entry| entry.1).map(|entry| *entry.0).collect();
        let stamps = (0..=participants.len()).map(|_| domains.new_cell(i64::MIN)).collect();
        Self { diagram, lits, participants, others, stamps, pause: 0, next_pause: 1, run_limit: RunLimit::default() }
    }

    fn progress(&self, domains: &Domains) -> Vec<i64> {
        let others = self.others.iter().filter(|&&lit| domains.is_assigned(lit)).count() as i64;
        self.participants.iter().map(|participant| participant.progress(domains)).chain([others]).collect()
    }

    fn may_run(&mut self, domains: &Domains) -> bool {
        let is_paused = self.pause > 0;
        self.pause -= u32::from(is_paused);
        self.run_limit.allows_diagram_run(domains) && !is_paused
    }

    /// Stops early if the budget runs out. `only_change` is a participant, if nothing else has changed.
    fn prune(&self, domains: &mut Domains, only_change: Option<usize>, budget: &Budget) -> Outcome {
        // What is left of an exact family keeps its supports until something else changes.
        let is_open = |&(index, participant): &(usize, &ProjectedSet)| {
            let is_supported = only_change == Some(index) && participant.family == Some(Precision::Exact);
            !is_supported && !domains.is_set_fixed(participant.set)
        };
        let open = Vec::from_iter(self.participants.iter().enumerate().filter(is_open).map(|entry| entry.1));
        if open.is_empty() && self.others.iter().all(|&lit| domains.is_assigned(lit)) {
            return Ok(());
        }
        let start = self.diagram.intersection(&assignment(domains, &self.lits), budget);
        let restrict = |relation, participant: &ProjectedSet| participant.restrict(domains, relation, budget);
        let Some(solutions) = start.and_then(|start| self.participants.iter().try_fold(start, restrict)) else {
            return Ok(());
        };
        assign_agreed(domains, &solutions, &self.lits)?;
        for participant in open.into_iter().filter(|open| open.size.is_some() || open.family.is_some()) {
            let Some(supported) = solutions.project(&participant.places, budget) else { break };
            participant.size.map_or(Ok(()), |size| bound_size(domains, size, &supported))?;
            if let Some(family) = participant.refinement(domains, supported, budget) {
                domains.refine(participant.set, Rc::new(family), SCOPE)?;
            }
        }
        Ok(())
    }
}

impl Propagator for Projection {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.others.iter().for_each(|&lit| on.assigned(lit));
        for participant in &self.participants {
            on.elements(participant.set);
            participant.size.inspect(|&size| on.bounds(size));
            participant.family.inspect(|_| on.trigger(Trigger::Refined(participant.set)));
        }
    }

    fn priority(&self) -> Priority {
        Priority::Exponential
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let before = self.progress(domains);
        let mut changes = (0..before.len()).filter(|&index| domains.cell(self.stamps[index]) != before[index]);
        let Some(first_change) = changes.next() else { return Ok(()) };
        let only_change = changes.next().is_none().then_some(first_change);
        if !self.may_run(domains) {
            return Ok(());
        }
        let budget = run_budget(domains);
        self.prune(domains, only_change, &budget)?;
        if budget.left() == 0 {
            (self.pause, self.next_pause) = (self.next_pause, self.next_pause.saturating_mul(2));
            return Ok(());
        }
        self.next_pause = self.next_pause.div_ceil(2);
        // Cutting a family to a lex interval can move its ends further in, which calls for another run.
        let is_idempotent = self.participants.iter().all(|participant| participant.family != Some(Precision::Lex));
        let after = if is_idempotent { self.progress(domains) } else { before };
        self.stamps.iter().zip(after).for_each(|(&stamp, progress)| domains.set_cell(stamp, progress));
        Ok(())
    }
}
