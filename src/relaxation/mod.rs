//! The linear relaxation of what an engine holds. `docs/how-it-works/relaxation.md` describes it for users.
//!
//! Search calls [`Relaxation::propagate`] at a fixpoint of the other propagators. The first call, which must be at the
//! root, drafts the rows. Later ones solve from the last basis, and narrow the domains through an exact certificate.

mod branching;
mod certificate;
mod columns;
mod cuts;
mod dantzig;
mod draft;
mod effort;
mod implications;
mod noise;
mod program;
mod row;

use self::branching::Branching;
pub use self::branching::{Incumbent, Rule};
use self::certificate::{Certifier, Multipliers};
use self::cuts::{Place, Separator};
use self::dantzig::Dantzig;
use self::draft::{Formulation, draft};
pub use self::effort::Effort;
use self::implications::Implications;
use self::noise::Noise;
use self::program::Program;
use crate::context::RelaxationTuning;
use crate::engine::{Atom, Conflict, Engine, IntVar, IntView};
use crate::simplex::Solved;

/// How a call of [`Relaxation::propagate`] ended, short of a conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It has nothing more to say at this node.
    Settled,
    /// It has narrowed a domain, or used up its slice of work. Propagate, and call it again.
    Unfinished,
}

pub struct Relaxation {
    tuning: RelaxationTuning,
    cost: Option<IntVar>,
    /// Whether search branches by it.
    steers: bool,
    program: Program,
    separator: Separator,
    certifier: Certifier,
    branching: Branching,
    dantzig: Option<Dantzig>,
    noise: Noise,
    root: RootWork,
    node: NodeWork,
    /// The steps of the simplex that the engine has counted as work.
    charged: u64,
}

/// The rounds of cuts on one formulation.
#[derive(Default)]
struct RootWork {
    rounds: u32,
    stalls: u32,
    /// The objective before the first round, and before the last.
    objectives: Option<(f64, f64)>,
    /// The engine's work when the draft began, and when the rounds ended.
    began: u64,
    ended: Option<u64>,
    /// Of the cost, when the draft began.
    cost_size: u64,
}

/// The solve under one set of bounds.
#[derive(Default)]
struct NodeWork {
    first_pivot: u64,
    cut_rounds: u32,
    /// Whether a certificate has failed to confirm the cutoff.
    ignores_cutoff: bool,
    is_optimal: bool,
    is_settled: bool,
}

impl Relaxation {
    /// Only for use at the root, at a fixpoint. The engine must then propagate again.
    pub fn new(engine: &mut Engine, cost: Option<IntVar>, steers: bool) -> Result<Self, Conflict> {
        let tuning = engine.domains.context.tuning.relaxation;
        let (program, separator, root) = build(engine, cost, steers, None)?;
        let mut branching = Branching::default();
        branching.renumber(None, &program.columns);
        let (certifier, noise, node) = (Certifier::new(engine), Noise::new(tuning.noise_percent), NodeWork::default());
        Ok(Self {
            tuning,
            cost,
            steers,
            program,
            separator,
            certifier,
            branching,
            dantzig: None,
            noise,
            root,
            node,
            charged: 0,
        })
    }

    /// Works for a slice at most. Propagation must be at its fixpoint.
    pub fn propagate(&mut self, engine: &mut Engine) -> Result<Verdict, Conflict> {
        let verdict = self.advance(engine);
        self.charge(engine);
        verdict
    }

    /// Applies the bound of a single knapsack, where that is nearly as good, and says whether it narrowed a domain.
    #[inline]
    pub fn propagate_cheaply(&mut self, engine: &mut Engine) -> Result<bool, Conflict> {
        if self.dantzig.is_none() {
            return Ok(false);
        }
        self.enter_node(engine);
        let multipliers = self.dantzig.as_ref().and_then(|dantzig| dantzig.multipliers(&mut self.program));
        let outcome =
            multipliers.map_or(Ok(false), |multipliers| self.certifier.apply(engine, &mut self.program, &multipliers));
        self.charge(engine);
        outcome
    }

    fn charge(&mut self, engine: &mut Engine) {
        let work = (self.program.simplex.steps - self.charged) / self.tuning.steps_per_work;
        self.charged += work * self.tuning.steps_per_work;
        engine.count_work(work);
    }

    fn enter_node(&mut self, engine: &Engine) {
        if self.program.load_bounds(&engine.domains) {
            self.node = NodeWork { first_pivot: self.program.simplex.pivots, ..NodeWork::default() };
            self.program.review_rows();
        }
    }

    fn advance(&mut self, engine: &mut Engine) -> Result<Verdict, Conflict> {
        self.enter_node(engine);
        if engine.domains.level() == 0 && self.is_outdated(engine) {
            self.rebuild(engine)?;
            return Ok(Verdict::Unfinished);
        }
        let end = self.program.simplex.steps + self.tuning.slice_steps;
        while !self.node.is_settled {
            if self.solve(engine, end)? || (self.program.simplex.steps >= end && !self.node.is_settled) {
                return Ok(Verdict::Unfinished);
            }
        }
        Ok(Verdict::Settled)
    }

    /// One solve, and what follows from it. Says whether it narrowed a domain.
    fn solve(&mut self, engine: &mut Engine, end: u64) -> Result<bool, Conflict> {
        let (program, level) = (&mut self.program, engine.domains.level());
        let (cutoff, simplex) =
            (if self.node.ignores_cutoff { f64::INFINITY } else { program.cutoff() }, &mut program.simplex);
        self.node.is_optimal = false;
        match simplex.solve(cutoff, end.saturating_sub(simplex.steps)) {
            Solved::Paused => {
                let most = self.tuning.pivots_per_row * (program.active.len() as u64 + 10);
                self.node.is_settled = simplex.pivots - self.node.first_pivot > most || engine.domains.is_stopped();
                Ok(level == 0 && self.certify(engine)?)
            }
            Solved::Infeasible => {
                let ray = self.noise.spoil(simplex.farkas_ray());
                program.note_solve();
                self.node.is_settled = true;
                let multipliers = Multipliers::rounded(program, &ray, false);
                self.certifier.apply(engine, program, &multipliers)
            }
            Solved::CutOff => {
                self.branching.observe(program, level, program.simplex.objective());
                program.note_solve();
                self.node.ignores_cutoff = true;
                self.certify(engine)
            }
            Solved::Optimal => self.use_optimum(engine),
        }
    }

    fn use_optimum(&mut self, engine: &mut Engine) -> Result<bool, Conflict> {
        let level = engine.domains.level();
        // Any solve at the root gives a bound, and the rows that are still to enter may take long.
        let has_narrowed = level == 0 && self.certify(engine)?;
        let program = &mut self.program;
        program.read_solution();
        if program.activate_violated(level == 0) {
            return Ok(has_narrowed);
        }
        self.node.is_optimal = true;
        self.branching.observe(program, level, program.simplex.objective());
        let (room, mut can_fix) = (program.cutoff() - program.simplex.objective(), false);
        for (column, reduced_cost) in program.simplex.reduced_costs() {
            self.branching.observe_reduced_cost(column, reduced_cost);
            can_fix |= reduced_cost.abs() * (program.bounds[column].high - program.bounds[column].low) as f64 > room;
        }
        program.note_solve();
        let has_narrowed = has_narrowed || (can_fix && level > 0 && self.certify(engine)?);
        if has_narrowed && (level > 0 || self.root.ended.is_some()) {
            return Ok(true);
        } else if has_narrowed {
            // The probes for cuts need a fixpoint.
            engine.propagate()?;
        }
        self.node.is_settled = !self.add_cuts(engine)?;
        // At the root, those probes may have narrowed domains too.
        Ok(level == 0 && !self.node.is_settled)
    }

    fn certify(&mut self, engine: &mut Engine) -> Result<bool, Conflict> {
        let duals = self.noise.spoil(self.program.simplex.duals());
        let multipliers = Multipliers::rounded(&self.program, &duals, true);
        self.certifier.apply(engine, &mut self.program, &multipliers)
    }

    /// Says whether the simplex must solve again.
    fn add_cuts(&mut self, engine: &mut Engine) -> Result<bool, Conflict> {
        let (tuning, program) = (engine.domains.context.tuning.cuts, &mut self.program);
        if engine.domains.level() > 0 || self.root.ended.is_some() {
            self.node.cut_rounds += 1;
            let is_due = !(self.separator.circuits.is_empty() && self.separator.networks.is_empty())
                && self.node.cut_rounds <= tuning.rounds_at_node;
            return Ok(is_due && self.separator.separate(engine, program, Place::Tree, &mut self.noise)?);
        }
        let (root, objective) = (&mut self.root, program.simplex.objective());
        if root.rounds == 0 && !self.steers {
            self.dantzig = Dantzig::find(program, self.tuning.knapsack_percent);
        }
        let (first, last) = root.objectives.unwrap_or((objective, objective));
        let has_gained = 1000.0 * (objective - last) > f64::from(tuning.stall_per_mille) * (objective - first) + 1e-3;
        (root.objectives, root.rounds) = (Some((first, objective)), root.rounds + 1);
        root.stalls = if has_gained { 0 } else { root.stalls + 1 };
        let goes_on =
            root.rounds <= tuning.rounds_at_root && root.stalls <= tuning.stalled_rounds && program.has_room();
        let old_count = program.pool.len();
        let has_cuts = goes_on && self.separator.separate(engine, program, Place::Root, &mut self.noise)?;
        program.remove_loose(|index, pooled| pooled.is_cut && index < old_count);
        if !has_cuts {
            root.ended = Some(engine.work());
            let (count, rounds) = (self.separator.counts.iter().sum::<u32>(), root.rounds - 1);
            let [first, last] = [first, objective].map(|objective| program.cost_at(objective));
            log::info!("{count} cuts in {rounds} rounds moved its bound on the cost from {first:.2} to {last:.2}");
        }
        self.node.first_pivot = program.simplex.pivots;
        Ok(true)
    }

    /// Whether the root has shrunk so much that a new draft pays, and the old one has had its use.
    fn is_outdated(&self, engine: &Engine) -> bool {
        let (RootWork { began, ended, cost_size, .. }, bounds) = (&self.root, &self.program.bounds);
        let fixed = bounds.iter().filter(|bounds| bounds.is_fixed()).count();
        let has_shrunk = fixed > 1 && 100 * fixed >= self.tuning.redraft_percent * bounds.len();
        let may_gain_objective =
            self.program.objective.is_none() && self.cost.is_some_and(|cost| engine.domains.size(cost) < cost_size / 2);
        let has_served = |ended: u64| 100 * (engine.work() - ended) >= self.tuning.service_percent * (ended - began);
        (has_shrunk || may_gain_objective) && ended.is_some_and(|ended| has_served(ended) || 2 * fixed >= bounds.len())
    }

    fn rebuild(&mut self, engine: &mut Engine) -> Result<(), Conflict> {
        self.charge(engine);
        let (program, separator, root) = build(engine, self.cost, self.steers, Some(&self.program))?;
        self.branching.renumber(Some(&self.program.columns), &program.columns);
        (self.program, self.separator, self.root) = (program, separator, root);
        (self.dantzig, self.node, self.charged) = (None, NodeWork::default(), 0);
        Ok(())
    }

    /// A branch that cuts the solution off, after [`Verdict::Settled`]. `None` if it has no fractional value.
    pub fn branch(&mut self, engine: &mut Engine, rule: Rule, best: Incumbent) -> Option<Atom> {
        let decision =
            self.node.is_optimal.then(|| self.branching.choose(&mut self.program, &engine.domains, rule, best));
        self.charge(engine);
        decision.flatten()
    }

    /// Whether the last solve reached its optimum, and [`solution`](Self::solution) is that.
    pub fn is_optimal(&self) -> bool {
        self.node.is_optimal
    }

    /// The columns other than the cost, each with its value in the last optimum.
    pub fn solution(&self) -> impl Iterator<Item = (IntView, f64)> {
        let columns = self.program.columns.views.iter().copied().zip(self.program.values.iter().copied());
        columns.enumerate().filter(|entry| Some(entry.0) != self.program.cost_column()).map(|entry| entry.1)
    }

    /// Whether it has an optimum at the root, with or without cuts.
    pub fn has_solved_root(&self) -> bool {
        self.root.objectives.is_some()
    }

    /// Whether it has done with the root, for now.
    pub fn has_cut_root(&self) -> bool {
        self.root.ended.is_some()
    }

    /// Its rows as the terms and limit of each side, and how many cuts of each family there have been.
    #[cfg(test)]
    pub fn inspect(&self) -> (Vec<draft::KeptCut>, [u32; 8], bool) {
        (self.program.sides(|_| true), self.separator.counts, self.dantzig.is_some())
    }
}

fn build(
    engine: &mut Engine,
    cost: Option<IntVar>,
    steers: bool,
    old: Option<&Program>,
) -> Result<(Program, Separator, RootWork), Conflict> {
    let cost_size = cost.map_or(0, |cost| engine.domains.size(cost));
    let root = RootWork { began: engine.work(), cost_size, ..RootWork::default() };
    let kept = old.map_or(Vec::new(), |old| old.sides(|pooled| pooled.is_cut && pooled.is_active));
    let Formulation { columns, rows, cuts, objective, circuits, networks, resources } =
        draft(engine, cost, steers, &kept)?;
    let entries: u64 = rows.iter().map(|row| row.terms.len() as u64).sum();
    log::info!("the linear relaxation has {} columns, {} rows and {entries} entries", columns.len(), rows.len());
    let context = &engine.domains.context;
    let implications =
        Implications::new((context.tuning.cuts.probing_work * entries).min(context.tuning.relaxation.max_probing_work));
    let mut program = Program::new(columns, rows, objective, context);
    cuts.into_iter().for_each(|cut| program.add(cut, true, true));
    Ok((program, Separator { circuits, networks, resources, implications, counts: [0; 8] }, root))
}
