//! What searches of one model tell each other: short nogoods, bounds and better solutions.
//!
//! A nogood holds for the solutions that beat the best one that any search has reported.

use std::sync::Arc;

use super::target::Target;
use super::{Cost, Exhausted, Preference, Search};
use crate::engine::PortableAtom;

#[derive(Clone)]
pub struct SharedNogood {
    atoms: Arc<[PortableAtom]>,
    lbd: u32,
}

/// The best solution so far.
pub struct Incumbent {
    pub cost: i64,
    values: Vec<Preference>,
}

/// The nogoods on their way to and from other threads.
#[derive(Default)]
pub struct NogoodExchange {
    pub is_open: bool,
    outgoing: Vec<SharedNogood>,
    incoming: Vec<SharedNogood>,
    /// The last bound on the cost that went out.
    sent_bound: Option<i64>,
    failures_at_import: u64,
}

impl NogoodExchange {
    pub fn new(is_open: bool) -> Self {
        Self { is_open, ..Self::default() }
    }
}

impl Search {
    /// Puts the nogood of the last analysis among the outgoing ones, if it is worth the others' time.
    pub(super) fn offer_nogood(&mut self, lbd: u32) {
        let atoms = self.engine.last_nogood();
        let has_few_levels = atoms.len() <= self.tuning.max_shared_length && lbd <= self.tuning.max_shared_lbd;
        if has_few_levels || atoms.len() <= self.tuning.max_shared_short_length {
            let portable = atoms.iter().map(|&atom| self.vocabulary.portable(&self.engine.domains, atom));
            let atoms: Option<Arc<[PortableAtom]>> = portable.collect();
            self.exchange.outgoing.extend(atoms.map(|atoms| SharedNogood { atoms, lbd }));
        }
    }

    /// What it has found out since the last call.
    pub fn take_outgoing(&mut self) -> Vec<SharedNogood> {
        if let Some(cost) = &self.cost {
            let bound = self.engine.domains.root_lb(cost.var);
            if self.exchange.sent_bound.replace(bound).is_some_and(|sent| sent < bound) {
                let atoms = [PortableAtom::AtLeast(-cost.var, 1 - bound)].into();
                self.exchange.outgoing.push(SharedNogood { atoms, lbd: 1 });
            }
        }
        std::mem::take(&mut self.exchange.outgoing)
    }

    /// Takes the nogoods of others, for its next visit to the root. Only for a paused search.
    pub fn receive(&mut self, nogoods: impl Iterator<Item = SharedNogood>) {
        if !self.learning.is_on() {
            return;
        }
        let room = self.tuning.max_waiting_nogoods - self.exchange.incoming.len();
        self.exchange.incoming.extend(nogoods.take(room));
        let is_overdue =
            self.counters.failures - self.exchange.failures_at_import >= self.tuning.failures_between_imports;
        if is_overdue && !self.exchange.incoming.is_empty() {
            self.return_to_root_if_cheap();
        }
    }

    /// Says whether there were any. Only for use at the root.
    pub(super) fn import_nogoods(&mut self) -> Result<bool, Exhausted> {
        let has_any = !self.exchange.incoming.is_empty();
        self.exchange.failures_at_import = self.counters.failures;
        for SharedNogood { atoms, lbd } in self.exchange.incoming.drain(..) {
            // The extra level makes clause deletion prefer the nogoods that this search learned itself.
            self.engine.adopt_nogood(&atoms, lbd + 1).map_err(|_| Exhausted::Problem)?;
        }
        Ok(has_any)
    }

    /// The solution that it is at, if there is a cost.
    pub fn incumbent(&self) -> Option<Incumbent> {
        let domains = self.domains();
        let cost = domains.lb(self.cost.as_ref()?.var);
        let ints = domains.int_vars().filter(|&x| self.vocabulary.has_int(x));
        let lits = domains.true_lits().filter(|&lit| self.vocabulary.has_lit(domains, lit));
        let values = ints.map(|x| Preference::Value(x, domains.lb(x))).chain(lits.map(Preference::Lit));
        Some(Incumbent { cost, values: values.collect() })
    }

    /// A solution of the model that has this `objective`, and whose values this engine may not allow. `values` is
    /// called only if it beats the search's own best.
    pub fn foreign_incumbent(&self, objective: i64, values: &dyn Fn() -> Vec<Preference>) -> Option<Incumbent> {
        let cost = self.least_cost_for(objective)?;
        Some(Incumbent { cost, values: if self.best.is_none_or(|best| cost < best) { values() } else { Vec::new() } })
    }

    /// The least cost whose objective does not beat `objective`, as far as 64 bits allow.
    fn least_cost_for(&self, objective: i64) -> Option<i64> {
        let Cost { scale, offset, .. } = *self.cost.as_ref()?;
        let cost = -((i128::from(offset) - i128::from(objective)) * scale.signum()).div_euclid(scale.abs());
        Some(cost.clamp((-i64::MAX).into(), i64::MAX.into()) as i64)
    }

    /// From now on it seeks solutions that beat another search's.
    pub fn adopt_incumbent(&mut self, incumbent: &Incumbent) {
        // Its own solution must be read before it may return to the root.
        if std::mem::take(&mut self.is_at_solution) {
            self.is_refuted |= self.leave_solution().is_err();
        }
        if self.is_refuted || self.best.is_some_and(|best| best <= incumbent.cost) {
            return;
        }
        self.brancher.note_solution();
        if self.has_target() && !incumbent.values.is_empty() {
            // What the solution leaves open must not be steered towards an older one.
            *self.brancher.target_mut() = Target::default();
            incumbent.values.iter().for_each(|&value| self.brancher.target_mut().prefer(value));
        }
        self.is_refuted |= self.demand_less_than(incumbent.cost).is_err();
        self.dives.iter_mut().for_each(|dives| dives.note_foreign_solution(incumbent.cost));
        self.return_to_root_if_cheap();
    }

    /// Takes over a value of the objective that no solution beats. Only for a paused search.
    pub fn adopt_bound(&mut self, objective: i64) {
        let Some((least, cost)) = self.least_cost_for(objective).zip(self.cost.as_ref()) else { return };
        if !self.is_refuted && least > self.engine.domains.root_lb(cost.var) {
            self.engine.add_fact(cost.var.at_least(least));
        }
    }

    /// Notes whether another search, on whose results this one builds, has run out of 64-bit range.
    pub fn inherit_cut(&mut self, is_cut: bool) {
        if is_cut {
            self.engine.domains.mark_cut();
        }
    }

    /// A restart is cheap where nogoods lead the search back to where it was. A free search restarts soon anyway.
    fn return_to_root_if_cheap(&mut self) {
        if !self.is_free && self.dives.is_none() && self.learning.is_on() && !self.path.has_flipped() {
            self.is_refuted |= self.restart_from_root().is_err();
        }
    }
}
