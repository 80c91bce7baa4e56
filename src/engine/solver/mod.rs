//! The engine as the other layers see it.
//!
//! [`Engine`] ties the domains, clauses, propagators and conflict analysis together. Lowering posts constraints to it
//! at the root. Search drives it, since the engine itself chooses no decisions and no restarts.

mod cores;
mod relaxation;
mod sharing;

use super::activity::Activity;
use super::analysis::{Analyser, Analysis};
use super::clauses::Clauses;
use super::domains::Event;
use super::reason::Reason;
use super::scheduler::Scheduler;
use super::slow_convergence::CycleDetector;
use super::{Atom, Conflict, Domains, Lit, Lookup, Outcome, Propagator, PropagatorId, Subscriptions, Var};
use crate::context::{Context, EngineTuning};

/// A unit of measure, and so no tuning value: this many take about as long as a step of propagation.
const EXPLAINED_TERMS_PER_WORK: u64 = 8;

pub struct Engine {
    pub domains: Domains,
    tuning: EngineTuning,
    clauses: Clauses,
    propagators: Vec<Box<dyn Propagator>>,
    lookups: Vec<Lookup>,
    scheduler: Scheduler,
    analyser: Analyser,
    activity: Activity,
    cycles: CycleDetector,
    /// How much of the trail has been delivered to clauses and listeners.
    delivered: usize,
    /// Atoms that hold from now on but were found below the root, so backtracking loses them.
    facts: Vec<Atom>,
    are_facts_due: bool,
    /// The propagator that caused the last failure. `None` if a clause did.
    culprit: Option<PropagatorId>,
    next_reduction: usize,
    clause_limit: usize,
    literal_limit: usize,
    /// The number of learned clauses that are kept grows up to this.
    pub max_clause_limit: usize,
    pub propagations: u64,
    events: u64,
    lits: Vec<Lit>,
    subscriptions: Subscriptions,
}

impl Engine {
    pub fn new(context: &Context) -> Self {
        let tuning = context.tuning.engine;
        Self {
            domains: Domains::new(context),
            tuning,
            clauses: Clauses::new(&tuning),
            propagators: Vec::new(),
            lookups: Vec::new(),
            scheduler: Scheduler::new(&tuning),
            analyser: Analyser::new(&tuning),
            activity: Activity::new(&tuning),
            cycles: CycleDetector::new(&tuning),
            delivered: 1,
            facts: Vec::new(),
            are_facts_due: false,
            culprit: None,
            next_reduction: tuning.first_clause_limit,
            clause_limit: tuning.first_clause_limit,
            literal_limit: tuning.max_learned_literals,
            max_clause_limit: usize::MAX,
            propagations: 0,
            events: 0,
            lits: Vec::new(),
            subscriptions: Subscriptions::default(),
        }
    }

    /// Adds a propagator. Like `retire`, `add_clause` and `add_nogood`, it is only for use at the root.
    pub fn post(&mut self, propagator: impl Propagator + 'static) -> PropagatorId {
        self.post_boxed(Box::new(propagator))
    }

    fn post_boxed(&mut self, propagator: Box<dyn Propagator>) -> PropagatorId {
        let id = self.scheduler.add(propagator.priority());
        propagator.subscribe(&mut self.subscriptions);
        for (trigger, reaction) in self.subscriptions.0.drain(..) {
            self.scheduler.subscribe(id, trigger, reaction);
        }
        self.propagators.push(propagator);
        id
    }

    /// Switches off propagators that are not queued.
    pub fn retire(&mut self, ids: impl IntoIterator<Item = PropagatorId>) {
        self.scheduler.retire(&ids.into_iter().collect());
    }

    /// Adds a clause for good. It fails once the run has been asked to stop, which ends any long encoding into clauses.
    pub fn add_clause(&mut self, lits: impl IntoIterator<Item = Lit>) -> Outcome {
        self.add_clause_with_lbd(lits, 0)
    }

    fn add_clause_with_lbd(&mut self, lits: impl IntoIterator<Item = Lit>, lbd: u32) -> Outcome {
        debug_assert_eq!(self.domains.level(), 0);
        self.lits.clear();
        self.lits.extend(lits.into_iter().filter(|&lit| !self.domains.is_false(lit)));
        self.add_gathered_clause(lbd)
    }

    /// Adds the clause in `lits`. It is not generic, so that it is compiled once for its many callers.
    fn add_gathered_clause(&mut self, lbd: u32) -> Outcome {
        self.domains.poll_stop()?;
        self.lits.sort_unstable();
        self.lits.dedup();
        let is_tautology = self.lits.windows(2).any(|pair| pair[0] == !pair[1]);
        match self.lits[..] {
            _ if is_tautology || self.lits.iter().any(|&lit| self.domains.is_true(lit)) => Ok(()),
            [] => self.domains.fail(Reason::Fact),
            [unit] => self.domains.assign(unit, Reason::Fact),
            _ => {
                self.clauses.add(&self.lits, lbd);
                Ok(())
            }
        }
    }

    /// Forbids for good that all of `atoms` hold.
    pub fn add_nogood(&mut self, atoms: &[Atom]) -> Outcome {
        if atoms.iter().any(|&atom| self.domains.holds(!atom)) {
            return Ok(());
        }
        let clause: Vec<Lit> = atoms.iter().map(|&atom| !self.domains.lit_of(atom, false)).collect();
        self.add_clause(clause)
    }

    /// Makes `atom` hold for the rest of the search, from the next propagation on.
    pub fn add_fact(&mut self, atom: Atom) {
        match atom {
            Atom::AtLeast(x, value) => {
                self.facts.retain(|fact| !matches!(*fact, Atom::AtLeast(y, weaker) if y == x && weaker <= value));
            }
            // It is unassigned until the next propagation, and in no clause.
            Atom::Lit(lit) => self.domains.keep_span(lit),
            Atom::LengthLex(_) | Atom::Refined(_) => {}
        }
        self.facts.push(atom);
        self.are_facts_due = true;
    }

    pub fn propagator_count(&self) -> usize {
        self.propagators.len()
    }

    /// A measure of the effort so far that grows much as time does, but is the same in every run.
    pub fn work(&self) -> u64 {
        self.events + self.propagations + self.domains.explained_terms.get() / EXPLAINED_TERMS_PER_WORK
    }

    /// Search without learning turns this off, and explicit reasons are then not stored.
    pub fn keep_reasons(&mut self, keep: bool) {
        self.domains.keeps_reasons = keep;
    }

    pub fn rank_by_activity(&mut self) {
        self.activity.is_enabled = true;
    }

    /// The unassigned literal most involved in recent conflicts, with the sign that it last had.
    pub fn most_active(&mut self, is_eligible: impl Fn(&Domains, Lit) -> bool) -> Option<Lit> {
        self.activity.best(&self.domains, |lit| is_eligible(&self.domains, lit))
    }

    /// Lets propagators do the pruning that they put off until search chose the variable of `decision`.
    /// Says whether they changed anything, in which case search must choose again.
    #[inline(always)]
    pub fn announce(&mut self, decision: Atom) -> Result<bool, Conflict> {
        if self.scheduler.awaits_choices() { self.deliver_choice(decision) } else { Ok(false) }
    }

    fn deliver_choice(&mut self, decision: Atom) -> Result<bool, Conflict> {
        let x = match decision {
            Atom::AtLeast(x, _) => x,
            Atom::Lit(lit) => match self.domains.owner(lit) {
                Var::Int(x) => x,
                Var::Bool(_) | Var::Set(_) => return Ok(false),
            },
            Atom::LengthLex(_) | Atom::Refined(_) => return Ok(false),
        };
        if !self.scheduler.deliver_choice(x, &mut self.domains) {
            return Ok(false);
        }
        let events = self.events;
        self.domains.chosen = Some(x.positive());
        let outcome = self.propagate();
        self.domains.chosen = None;
        outcome.map(|()| self.events > events)
    }

    /// Opens a level with an undecided atom. Propagation must be at its fixpoint.
    pub fn decide(&mut self, atom: Atom) {
        debug_assert!(!self.domains.holds(atom) && !self.domains.holds(!atom), "{atom:?} is decided");
        self.domains.push_level();
        let outcome = self.domains.enforce(atom, Reason::Unrecorded);
        debug_assert!(outcome.is_ok());
    }

    pub fn backtrack(&mut self, level: u32) {
        self.undo(level, true);
    }

    /// Backtracks without saving phases, for levels that were only a probe and no attempt at a solution.
    pub fn backtrack_keeping_phases(&mut self, level: u32) {
        self.undo(level, false);
    }

    #[inline(always)]
    fn undo(&mut self, level: u32, saves_phases: bool) {
        if level < self.domains.level() {
            self.domains.backtrack(level, |lit| self.activity.release(lit, saves_phases));
            self.delivered = self.domains.trail.len();
            self.scheduler.clear();
            self.are_facts_due = !self.facts.is_empty();
        }
    }

    /// Runs clauses and propagators to their common fixpoint. It fails once the run has been asked to stop.
    pub fn propagate(&mut self) -> Outcome {
        self.culprit = None;
        if std::mem::take(&mut self.are_facts_due) {
            self.facts.iter().try_for_each(|&fact| self.domains.enforce(fact, Reason::Fact))?;
            if self.domains.level() == 0 {
                self.facts.clear();
            }
        }
        self.cycles.reset();
        self.domains.node += 1;
        let mut order = self.scheduler.first_order(self.propagations, self.domains.level() == 0);
        loop {
            self.domains.poll_stop()?;
            if self.delivered < self.domains.trail.len() {
                self.deliver_events()?;
            }
            if self.propagations == order.until {
                order = self.scheduler.next_order(order);
            }
            let Some(id) = self.scheduler.pop(order.is_latest_first) else { return Ok(()) };
            self.domains.running = id;
            self.propagations += 1;
            self.propagators[id.index()].propagate(&mut self.domains).inspect_err(|_| self.culprit = Some(id))?;
        }
    }

    fn deliver_events(&mut self) -> Outcome {
        while let Some(&entry) = self.domains.trail.get(self.delivered) {
            self.delivered += 1;
            self.events += 1;
            match entry.event {
                Event::Lit(lit) => self.clauses.propagate(!lit, &mut self.domains)?,
                Event::Bound(change) => {
                    let x = self.domains.bound_changes[change as usize].var;
                    self.cycles.observe(x, entry.reason, &mut self.domains, &self.propagators)?;
                }
                Event::Fixed(_) | Event::Interval(_) | Event::Refined(_) => {}
            }
            self.scheduler.deliver(entry.event, entry.reason, &mut self.domains);
        }
        if self.domains.level() == 0 {
            self.domains.forget_root_events();
            self.delivered = 1;
        } else if self.domains.changes_on_level() > self.tuning.max_changes_on_level + self.domains.boolean_count() {
            return self.domains.abandon();
        }
        Ok(())
    }

    /// Analyses the last failure. Nothing is learned from one on level `floor` or below.
    pub fn analyse(&mut self, floor: u32) -> Analysis {
        self.analyser.analyse(&self.domains, &mut self.clauses, &self.propagators, &mut self.activity, floor)
    }

    /// Stores and asserts the nogood of the last analysis, after the backjump.
    pub fn learn(&mut self, lbd: u32) {
        if let [atom] = self.analyser.nogood[..] {
            return self.add_fact(!atom);
        }
        self.lits.clear();
        for &atom in &self.analyser.nogood {
            let is_new = matches!(atom, Atom::AtLeast(x, value) if self.domains.find_threshold(x, value).is_none());
            let lit = self.domains.lit_of(atom, true);
            if is_new {
                // Analysis could not reward a literal that did not exist.
                self.activity.bump(lit);
            }
            self.lits.push(!lit);
        }
        let reason = self.clauses.add(&self.lits, lbd);
        self.domains.assign_unassigned(self.lits[0], reason);
    }

    /// Thins out the learned clauses if they have become too many or too long, and likewise the literals of wide sets.
    pub fn collect_garbage(&mut self) {
        if self.clauses.learned_count() >= self.next_reduction || self.clauses.learned_literals() >= self.literal_limit
        {
            self.clauses.reduce(&mut self.domains, self.clauses.learned_count() / 2);
            self.clause_limit = (self.clause_limit + self.tuning.clause_limit_step).min(self.max_clause_limit);
            // Clauses that are reasons survive, however many they are.
            self.next_reduction = self.clause_limit.max(self.clauses.learned_count() + self.clause_limit / 4);
            self.literal_limit = self.tuning.max_learned_literals.max(self.clauses.learned_literals() * 5 / 4);
        } else if self.domains.is_span_retirement_due() {
            self.clauses.reduce(&mut self.domains, 0);
        }
    }

    /// Deletes the learned clauses that are not reasons now.
    pub fn forget_learned_clauses(&mut self) {
        self.clauses.reduce(&mut self.domains, self.clauses.learned_count());
    }

    /// Visits the variables of the constraint that failed last.
    pub fn for_each_culprit(&mut self, mut visit: impl FnMut(Var)) {
        let mut visit_var = |var| {
            visit(var);
            if let Var::Bool(lit) = var
                && let owner @ (Var::Int(_) | Var::Set(_)) = self.domains.owner(lit)
            {
                visit(owner);
            }
        };
        if let Some(id) = self.culprit {
            self.propagators[id.index()].subscribe(&mut self.subscriptions);
            self.subscriptions.0.drain(..).for_each(|(trigger, _)| visit_var(trigger.var()));
        }
        // A propagator that blames a literal need not subscribe to it, and a clause has no other scope.
        let failure = self.domains.failure;
        match failure.obstacle {
            Atom::Lit(lit) => visit_var(Var::Bool(lit)),
            Atom::AtLeast(x, _) => visit_var(Var::Int(x)),
            Atom::LengthLex(_) | Atom::Refined(_) => {}
        }
        match failure.reason {
            Reason::Implied(lit) => visit_var(Var::Bool(lit)),
            Reason::Clause(clause) => self.clauses.lits(clause)[1..].iter().for_each(|&lit| visit_var(Var::Bool(lit))),
            _ => {}
        }
    }
}

#[cfg(test)]
mod inspection;
