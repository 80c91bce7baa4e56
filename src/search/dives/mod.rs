//! Short searches under assumptions, between the runs of the complete search. They look for better
//! solutions and better bounds, in the same engine, so each profits from what the others learn.
//!
//! Before each decision, search asks [`Dives::next`] for a [`Move`]. It also reports each solution and each return to
//! the root, which ends a dive.

mod agreement;
mod assumptions;
mod cores;
mod layout;
mod neighbourhoods;
mod schedule;

use fastrand::Rng;

use self::agreement::Agreement;
use self::assumptions::{Assumptions, Next};
use self::cores::Cores;
pub use self::layout::{Axis, Layout, Successors};
use self::neighbourhoods::Neighbourhoods;
use self::schedule::{Method, Schedule};
use super::brancher::Guide;
use super::target::Target;
use super::{Plan, SearchOptions, SearchThread};
use crate::context::{RelaxationTuning, SearchTuning};
use crate::engine::{Atom, Engine, IntVar, IntView};
use crate::relaxation::Rule;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Solution,
    /// The assumptions leave no solution.
    Refuted,
    Abandoned,
}

/// What search should do next.
pub enum Move {
    Decide(Atom),
    Branch(Guide),
    /// Return to the root, and call [`Dives::conclude`].
    Restart,
}

/// A run from the root.
struct Run {
    method: Method,
    assumptions: Assumptions,
    /// Whether it is a *leap*: it assumes a cost well below the best, to cross a wide range in few solutions.
    is_leap: bool,
    /// `None` for the complete search, which has its own restarts.
    failure_limit: Option<u64>,
    work_at_start: u64,
    ending: Ending,
    /// The indices of the assumptions that were refuted together.
    core: Vec<usize>,
}

pub struct Dives {
    tuning: SearchTuning,
    cost: IntVar,
    is_automatic: bool,
    best: Option<i64>,
    neighbourhoods: Option<Neighbourhoods>,
    cores: Option<Cores>,
    /// Only in a search that a relaxation steers, which also counts its rounding dives.
    agreement: Option<Agreement>,
    roundings: usize,
    schedule: Schedule,
    /// `None` at the root, between runs.
    run: Option<Run>,
    /// The method of the last run, and the bound on the cost before it.
    last: (Method, i64),
    /// The work of that run, and whether it found a solution.
    uncharged: (u64, bool),
    /// How many runs in a row have found a solution, and by how much the next should improve on it.
    streak: u32,
    leap: u64,
    /// How far above its lower bound the next probe asks for the cost.
    probe_step: u64,
    random: Rng,
}

impl Dives {
    /// `None` unless there is a cost, and search is free or the model asks for neighbourhoods.
    pub fn new(plan: &mut Plan, options: SearchOptions, thread: SearchThread, tuning: SearchTuning) -> Option<Self> {
        let cost = plan.cost.as_mut().filter(|_| options.is_free || plan.relaxation.is_some())?;
        let (sum, cost) = (cost.sum.take().filter(|_| options.is_free), cost.var);
        let (items, layout) = if options.is_free {
            (plan.decision_variables(), std::mem::take(&mut plan.layout))
        } else {
            Default::default()
        };
        Some(Self {
            tuning,
            cost,
            is_automatic: options.is_free,
            best: None,
            neighbourhoods: Neighbourhoods::new(items, layout, plan.relaxation.take(), &tuning),
            cores: sum.map(|sum| Cores::new(cost, sum)),
            agreement: None,
            roundings: 0,
            schedule: Schedule::new(thread.emphasis(), &tuning),
            run: None,
            last: (Method::Tree, i64::MAX),
            uncharged: (0, false),
            streak: 0,
            leap: 0,
            probe_step: 0,
            random: Rng::with_seed(options.seed),
        })
    }

    /// Swaps cores for the dives that use a relaxation.
    pub fn follow_relaxation(&mut self, tuning: &RelaxationTuning) {
        (self.cores, self.agreement) = (None, Some(Agreement::default()));
        self.schedule.follow_relaxation(tuning);
    }

    pub fn lacks_relaxed_solution(&self) -> bool {
        self.agreement.as_ref().is_none_or(|agreement| agreement.solution.is_empty())
    }

    pub fn note_relaxed_solution(&mut self, solution: Vec<(IntView, f64)>) {
        self.agreement.iter_mut().for_each(|agreement| agreement.solution.clone_from(&solution));
    }

    /// How a relaxation should branch in the current run.
    pub fn rule(&self) -> Option<Rule> {
        const ROUNDINGS: [Rule; 4] = [Rule::PseudoCost, Rule::Upwards, Rule::Guided, Rule::ReducedCost];
        let is_rounding = self.run.as_ref()?.method == Method::Rounding;
        Some(if is_rounding { ROUNDINGS[self.roundings % ROUNDINGS.len()] } else { Rule::PseudoCost })
    }

    /// Whether the current run is short, and so no part of the restart schedule.
    pub fn is_diving(&self) -> bool {
        self.run.as_ref().is_some_and(|run| run.failure_limit.is_some())
    }

    /// Propagation must be at its fixpoint. `has_flipped` if some level holds a flipped decision, which no dive made.
    pub fn next(&mut self, engine: &mut Engine, best: &Target, failures: u64, has_flipped: bool) -> Move {
        if self.run.is_none() {
            if self.cores.as_mut().is_some_and(|cores| cores.link_to_cost(engine)) {
                return Move::Restart;
            }
            self.run = Some(self.start(engine, best, failures));
        }
        let Some(run) = &mut self.run else { return Move::Restart };
        let Some(limit) = run.failure_limit else { return Move::Branch(Guide::Turn) };
        if failures >= limit || has_flipped {
            return Move::Restart;
        }
        match run.assumptions.next(&engine.domains) {
            Next::Decide(atom) => Move::Decide(atom),
            Next::Refuted(index) => {
                run.ending = Ending::Refuted;
                if run.method == Method::Cores {
                    let levels = engine.decisions_behind(!run.assumptions.atom(index));
                    run.core = levels.into_iter().map(|level| run.assumptions.index_on(level)).chain([index]).collect();
                }
                Move::Restart
            }
            Next::AllHold => Move::Branch(match (run.method, &self.neighbourhoods) {
                (Method::Tree, _) => Guide::Turn,
                (Method::Neighbourhood, Some(neighbourhoods)) if neighbourhoods.follows_model() => Guide::Model,
                _ => Guide::Activity,
            }),
        }
    }

    fn start(&mut self, engine: &Engine, best: &Target, failures: u64) -> Run {
        let domains = &engine.domains;
        let (low, high) = (domains.lb(self.cost), domains.ub(self.cost));
        let gap = if domains.is_unbounded(self.cost) { 0 } else { high.abs_diff(low) };
        let ((method, old_low), (work, is_solved)) = (self.last, self.uncharged);
        let has_raised = self.best.is_some()
            && matches!(method, Method::Tree | Method::Cores | Method::LowerBound)
            && low > old_low
            && is_worthwhile(low.abs_diff(old_low), gap, work, engine.work(), &self.tuning);
        self.schedule.charge(method, work, is_solved || has_raised);

        let is_time = failures >= self.tuning.failures_before_dives
            || engine.work() >= self.tuning.work_before_dives
            || !self.is_automatic
            || self.agreement.is_some();
        let method = self.schedule.next(|method| match method {
            Method::Tree => true,
            Method::Neighbourhood => is_time && self.best.is_some() && self.neighbourhoods.is_some(),
            Method::Cores => is_time && self.cores.is_some(),
            Method::LowerBound => is_time && self.is_automatic && gap > 0,
            Method::Rounding => self.agreement.is_some(),
            Method::Agreement => self.agreement.as_ref().is_some_and(|agreement| !agreement.solution.is_empty()),
        });
        self.last = (method, low);
        let leap = self.leap.min(high.abs_diff(low) / 2);
        let is_leap = leap > 0 && matches!(method, Method::Tree | Method::Neighbourhood);
        let leap = is_leap.then(|| self.cost.at_most(high.saturating_sub_unsigned(leap)));
        let (assumptions, failure_limit) = match (method, &mut self.neighbourhoods, &mut self.cores) {
            (Method::Neighbourhood, Some(neighbourhoods), _) => (
                Assumptions::new(leap, neighbourhoods.draw(domains, best, &mut self.random)),
                Some(self.tuning.neighbourhood_failures),
            ),
            (Method::Cores, _, Some(cores)) => {
                (Assumptions::new(cores.assume(domains), []), Some(self.tuning.bound_failures))
            }
            (Method::Rounding, ..) => {
                self.roundings += 1;
                (Assumptions::new([], []), Some(domains.context.tuning.relaxation.rounding_failures))
            }
            (Method::Agreement, ..) => {
                let kept = self.agreement.iter().flat_map(|agreement| agreement.draw(domains, best, &mut self.random));
                (Assumptions::new([], kept), Some(self.tuning.neighbourhood_failures))
            }
            (Method::LowerBound, ..) => {
                let probe = self.cost.at_most(low.saturating_add_unsigned(self.probe_step.min(gap / 2)));
                (Assumptions::new([probe], []), Some(self.tuning.bound_failures))
            }
            _ => (Assumptions::new(leap, []), is_leap.then_some(self.tuning.leap_failures)),
        };
        let failure_limit = failure_limit.map(|limit| failures + limit);
        let work_at_start = engine.work();
        Run { method, assumptions, is_leap, failure_limit, work_at_start, ending: Ending::Abandoned, core: Vec::new() }
    }

    pub fn note_solution(&mut self, cost: i64) {
        let gain = self.best.replace(cost).map_or(0, |best| best.abs_diff(cost));
        self.streak += 1;
        // Solutions that come easily and gain little call for a bolder bound.
        if self.is_automatic && self.streak > self.tuning.solutions_before_leaps {
            self.leap = self.leap.max(gain).saturating_mul(2);
        }
        self.run.iter_mut().for_each(|run| run.ending = Ending::Solution);
        log::debug!("{:?} found cost {cost}", self.last.0);
    }

    /// Of a solution that another search found.
    pub fn note_foreign_solution(&mut self, cost: i64) {
        self.best = Some(cost);
    }

    /// Adapts the methods to how the run ended. Search must be back at the root.
    pub fn conclude(&mut self, engine: &mut Engine) {
        let Some(run) = self.run.take() else { return };
        self.uncharged =
            (engine.work() - run.work_at_start + run.assumptions.len() as u64, run.ending == Ending::Solution);
        if run.ending != Ending::Solution && matches!(run.method, Method::Tree | Method::Neighbourhood) {
            (self.streak, self.leap) = (0, self.leap / self.tuning.leap_divisor);
        }
        match (run.method, &mut self.neighbourhoods, &mut self.cores) {
            (Method::Neighbourhood, Some(neighbourhoods), _) => {
                neighbourhoods.record_outcome(run.ending, !run.is_leap, &self.tuning)
            }
            (Method::Cores, _, Some(cores)) if run.ending == Ending::Refuted => cores.relax(engine, &run.core),
            (Method::Cores, _, Some(cores)) => cores.end_round(),
            (Method::LowerBound, ..) if run.ending == Ending::Refuted => {
                self.probe_step = self.probe_step.saturating_mul(2).max(1);
            }
            (Method::LowerBound, ..) => self.probe_step /= 2,
            (Method::Agreement, ..) => {
                let step = engine.domains.context.tuning.relaxation.agreement_step_percent;
                self.agreement.iter_mut().for_each(|agreement| agreement.record_outcome(run.ending, step));
            }
            _ => {}
        }
    }
}

/// Whether a bound that rises at this rate would close the gap in a few times the work so far.
fn is_worthwhile(rise: u64, gap: u64, work: u64, total_work: u64, tuning: &SearchTuning) -> bool {
    gap as f64 / rise as f64 * work as f64 <= f64::from(tuning.gap_closing_factor) * total_work as f64
}
