//! The part that a linear relaxation plays in a search.
//!
//! In a search that goes its own way, it only *prunes*, as often as that pays. In an optimisation it may instead
//! *steer*: it then solves at every node, and makes the decisions.

use super::path::Decision;
use super::restart::RestartSchedule;
use super::{Exhausted, Search};
use crate::engine::{Atom, Conflict, Domains};
use crate::model::Restart;
use crate::relaxation::{Effort, Relaxation, Verdict};

pub struct Relaxed {
    /// `None` until it is built.
    relaxation: Option<Relaxation>,
    role: Role,
    narrowings: Narrowings,
}

impl Relaxed {
    fn new(role: Role) -> Box<Self> {
        Box::new(Self { relaxation: None, role, narrowings: Narrowings::default() })
    }
}

/// How often the relaxation has narrowed a domain at one node. A derived row and a constraint can push each other's
/// bounds a unit at a time, and the engine sees no cycle in that, as each lap is a propagation of its own.
#[derive(Default)]
struct Narrowings {
    /// The failures and the level at that node.
    node: (u64, u32),
    count: u32,
}

enum Role {
    Prunes(Effort),
    Steers(Steering),
}

#[derive(Default)]
struct Steering {
    /// The decisions to take before the relaxation is asked again, last first. They lead back to where the tree was
    /// left, or on to a solution of the relaxation that is whole.
    agenda: Vec<Atom>,
    /// The way back into the tree, for its next run.
    way_back: Vec<Atom>,
    /// The failures at which the tree is next begun anew.
    next_restart: u64,
    /// The level at which the relaxation had a whole solution, while the agenda completes that.
    whole_at: Option<u32>,
    /// Whether the relaxation narrowed a domain or failed in its last turn.
    has_acted: bool,
    record: SteeringRecord,
}

/// What a relaxation has done for the search that it steers.
#[derive(Clone, Copy, Default)]
pub struct SteeringRecord {
    pub has_solved_root: bool,
    pub has_left_root: bool,
    /// The failures that it has caused, at once or by narrowing domains.
    pub own_failures: u64,
    /// All failures outside dives.
    pub tree_failures: u64,
}

/// What search should do at a node.
pub enum Advice {
    /// Propagate, as something has changed.
    Wait,
    Take(Atom),
    None,
}

impl Search {
    /// Lets a relaxation prune, once search has gone on for long enough. Call it before searching.
    pub fn prune_by_relaxation(&mut self) {
        // A thread of an enumeration must not return to the root, where a relaxation is built.
        if !(self.enumerates && self.is_parallel) {
            self.relaxed = Some(Relaxed::new(Role::Prunes(Effort::new(&self.engine))));
        }
    }

    /// Whether it is a free search for an optimum that learns, and so could be steered.
    pub fn can_be_steered(&self) -> bool {
        self.is_free && self.dives.is_some()
    }

    /// Only for a search that [can be steered](Self::can_be_steered). Call it before searching.
    pub fn steer_by_relaxation(&mut self) {
        let tuning = self.engine.domains.context.tuning.relaxation;
        let steering = Steering { next_restart: tuning.failures_between_dives, ..Steering::default() };
        self.relaxed = Some(Relaxed::new(Role::Steers(steering)));
        self.restarts = RestartSchedule::new(Restart::Constant { scale: tuning.failures_between_dives }, 1);
        self.prober = None;
        self.dives.iter_mut().for_each(|dives| dives.follow_relaxation(&tuning));
    }

    pub(super) fn is_steered(&self) -> bool {
        matches!(self.relaxed.as_deref(), Some(Relaxed { role: Role::Steers(_), .. }))
    }

    /// `None` unless a relaxation steers it.
    pub fn steering_record(&self) -> Option<SteeringRecord> {
        let Some(Relaxed { relaxation, role: Role::Steers(steering), .. }) = self.relaxed.as_deref() else {
            return None;
        };
        let has_left_root = relaxation.as_ref().is_some_and(Relaxation::has_cut_root) || self.counters.failures > 0;
        let has_solved_root = has_left_root || relaxation.as_ref().is_some_and(Relaxation::has_solved_root);
        Some(SteeringRecord { has_solved_root, has_left_root, ..steering.record })
    }

    /// The relaxation's turn at a fixpoint.
    #[inline(always)]
    pub(super) fn consult_relaxation(&mut self, wants_decision: bool) -> Result<Advice, Exhausted> {
        match self.relaxed.as_deref() {
            None => Ok(Advice::None),
            Some(Relaxed { relaxation: None, role: Role::Prunes(effort), .. }) if !effort.is_due(&self.engine) => {
                Ok(Advice::None)
            }
            Some(Relaxed { relaxation: None, .. }) if self.engine.domains.level() > 0 => {
                self.restart_from_root().map(|()| Advice::Wait)
            }
            Some(_) => self.advise(wants_decision).or_else(|Conflict| self.recover().map(|()| Advice::Wait)),
        }
    }

    fn advise(&mut self, wants_decision: bool) -> Result<Advice, Conflict> {
        let engine = &mut self.engine;
        let Some(Relaxed { relaxation, role, narrowings }) = self.relaxed.as_deref_mut() else {
            return Ok(Advice::None);
        };
        let Some(relaxation) = relaxation else {
            let steers = matches!(role, Role::Steers(_));
            *relaxation = Some(Relaxation::new(engine, self.cost.as_ref().map(|cost| cost.var), steers)?);
            return Ok(Advice::Wait);
        };
        let node = (self.counters.failures, engine.domains.level());
        if narrowings.node != node {
            *narrowings = Narrowings { node, count: 0 };
        }
        let tuning = &engine.domains.context.tuning.relaxation;
        let may_be_cheap = narrowings.count < tuning.cheap_narrowings;
        let is_creeping = narrowings.count >= tuning.narrowings_per_node;
        let changes = engine.domains.changes_on_level();
        let steering = match role {
            Role::Steers(steering) => steering,
            Role::Prunes(effort) => {
                if may_be_cheap && relaxation.propagate_cheaply(engine)? {
                    narrowings.count += 1;
                    return Ok(Advice::Wait);
                } else if is_creeping {
                    effort.stop_following_up();
                }
                let start = engine.work();
                if !effort.is_due(engine) {
                    return Ok(Advice::None);
                }
                let verdict = relaxation.propagate(engine);
                let has_failed = (verdict != Ok(Verdict::Unfinished)).then_some(verdict.is_err());
                effort.charge(engine, engine.work() - start, has_failed);
                narrowings.count += u32::from(engine.domains.changes_on_level() > changes);
                return Ok(if verdict? == Verdict::Unfinished { Advice::Wait } else { Advice::None });
            }
        };
        let rule = self.dives.as_ref().and_then(|dives| dives.rule()).filter(|_| wants_decision);
        if rule.is_some()
            && self.dives.as_ref().is_some_and(|dives| !dives.is_diving())
            && !steering.way_back.is_empty()
        {
            steering.agenda = std::mem::take(&mut steering.way_back);
        }
        if let Some(atom) = steering.next_on_agenda(&engine.domains) {
            return Ok(Advice::Take(atom));
        } else if steering.whole_at.is_some() || (is_creeping && engine.domains.level() > 0) {
            return Ok(Advice::None);
        }
        let verdict = relaxation.propagate(engine);
        steering.has_acted = verdict.is_err() || engine.domains.changes_on_level() > changes;
        narrowings.count += u32::from(steering.has_acted);
        if verdict? == Verdict::Unfinished {
            return Ok(Advice::Wait);
        }
        let Some(rule) = rule else {
            if let Some(dives) = self.dives.as_mut().filter(|dives| dives.lacks_relaxed_solution()) {
                dives.note_relaxed_solution(relaxation.solution().collect());
            }
            return Ok(Advice::None);
        };
        let best = |domains: &Domains, view| self.brancher.target().implied_value(domains, view);
        if let Some(atom) = relaxation.branch(engine, rule, &best) {
            return Ok(Advice::Take(atom));
        } else if relaxation.is_optimal() {
            steering.complete(&engine.domains, relaxation);
        }
        Ok(steering.next_on_agenda(&engine.domains).map_or(Advice::None, Advice::Take))
    }

    /// A failure ends any agenda.
    #[inline(always)]
    pub(super) fn note_failure_under_steering(&mut self, is_diving: bool) {
        if let Some(Relaxed { role: Role::Steers(steering), .. }) = self.relaxed.as_deref_mut() {
            steering.record.own_failures += u64::from(std::mem::take(&mut steering.has_acted));
            steering.record.tree_failures += u64::from(!is_diving);
            steering.drop_agenda();
        }
    }

    /// Call it before returning to the root. A steered tree goes on where it was, as its long nogoods would not lead
    /// it back there.
    pub(super) fn remember_place_in_tree(&mut self) {
        let Some(Relaxed { relaxation: Some(relaxation), role: Role::Steers(steering), .. }) =
            self.relaxed.as_deref_mut()
        else {
            return;
        };
        let depth = steering.whole_at.unwrap_or(self.engine.domains.level());
        steering.drop_agenda();
        let Some(dives) = self.dives.as_mut().filter(|dives| !dives.is_diving() && self.engine.domains.level() > 0)
        else {
            return;
        };
        dives.note_relaxed_solution(relaxation.solution().collect());
        if self.counters.failures >= steering.next_restart {
            steering.next_restart =
                self.counters.failures * self.engine.domains.context.tuning.relaxation.restart_factor;
            return;
        }
        self.engine.protect_reasons();
        let domains = &self.engine.domains;
        let decisions = self.path.decisions().take(depth as usize).map(|Decision { atom, .. }| domains.canonical(atom));
        steering.way_back =
            decisions.take_while(|&atom| !matches!(atom, Atom::Lit(lit) if !domains.is_lasting(lit))).collect();
        steering.way_back.reverse();
    }
}

impl Steering {
    fn drop_agenda(&mut self) {
        self.agenda.clear();
        self.whole_at = None;
    }

    fn next_on_agenda(&mut self, domains: &Domains) -> Option<Atom> {
        while let Some(atom) = self.agenda.pop() {
            if domains.holds(!atom) {
                self.drop_agenda();
            } else if !domains.holds(atom) {
                return Some(atom);
            }
        }
        None
    }

    /// The solution of the relaxation serves as the phase of every column. Values above the least go first.
    fn complete(&mut self, domains: &Domains, relaxation: &Relaxation) {
        let open = || relaxation.solution().filter(|column| !column.0.is_fixed(domains));
        let values =
            || open().map(|(view, value)| (view, (value.round() as i64).clamp(view.lb(domains), view.ub(domains))));
        self.agenda.extend(
            values().map(|(view, value)| view.at_most(value)).chain(values().map(|(view, value)| view.at_least(value))),
        );
        self.whole_at = Some(domains.level());
    }
}
