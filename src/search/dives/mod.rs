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
mod walk;

use fastrand::Rng;

use self::agreement::Agreement;
use self::assumptions::{Assumptions, Next};
use self::cores::Cores;
pub use self::layout::{Axis, Layout, Successors};
use self::neighbourhoods::Neighbourhoods;
use self::schedule::{Method, Schedule};
use self::walk::Walk;
use super::brancher::Guide;
use super::target::Target;
use super::{Plan, SearchOptions, SearchThread, fraction};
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
#[derive(Clone, Copy)]
pub enum Move {
    Decide(Atom),
    /// Decide an atom that keeps a part of a solution. Most of these succeed, so redundant propagators may rest.
    Keep(Atom),
    Branch(Guide),
    /// Return to the root, and call [`Dives::conclude`].
    Restart,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Usual,
    /// It assumes a cost well below the best, to cross a wide range in few solutions.
    Leap,
    /// It forces a change in a [`Walk`].
    Kick,
    /// It searches the last neighbourhood again, for a cost well below the one that it has just given.
    Sequel,
}

/// A run from the root.
struct Run {
    method: Method,
    assumptions: Assumptions,
    purpose: Purpose,
    /// `None` for the complete search, which has its own restarts.
    failure_limit: Option<u64>,
    work_at_start: u64,
    ending: Ending,
    /// The indices of the assumptions that were refuted together.
    core: Vec<usize>,
}

impl Run {
    fn new(
        method: Method,
        assumptions: Assumptions,
        purpose: Purpose,
        failure_limit: Option<u64>,
        engine: &Engine,
    ) -> Self {
        let (work_at_start, ending, core) = (engine.work(), Ending::Abandoned, Vec::new());
        Self { method, assumptions, purpose, failure_limit, work_at_start, ending, core }
    }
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
    /// Only in a search that wanders.
    walk: Option<Walk>,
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
    /// What the last neighbourhood kept, if it gave a better solution.
    fruitful: Option<Vec<Atom>>,
    /// The part of the way to the bound that a sequel asks for.
    ambition: f64,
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
            walk: None,
            schedule: Schedule::new(thread.emphasis(), &tuning),

            run: None,
            last: (Method::Tree, i64::MAX),
            uncharged: (0, false),
            streak: 0,
            leap: 0,
            fruitful: None,
            ambition: fraction(tuning.first_ambition_percent),
            probe_step: 0,
            random: Rng::with_seed(options.seed),
        })
    }

    /// Swaps cores for the dives that use a relaxation.
    pub fn follow_relaxation(&mut self, tuning: &RelaxationTuning) {
        (self.cores, self.agreement) = (None, Some(Agreement::default()));
        self.schedule.follow_relaxation(tuning);
    }

    /// Says whether it has neighbourhoods to wander through.
    pub fn wander(&mut self) -> bool {
        (self.cores, self.walk) = (None, Some(Walk::default()));
        self.neighbourhoods.is_some()
    }

    pub fn is_wandering(&self) -> bool {
        self.walk.is_some()
    }

    /// Takes a new best `solution`, if it wanders. Returns the most that later solutions may cost.
    pub fn walk_from(&mut self, cost: i64, least: i64, solution: &Target) -> Option<i64> {
        Some(self.walk.as_mut()?.note_best(cost, least, solution, &self.tuning))
    }

    /// Of a solution that is no better than the best.
    pub fn note_move(&mut self, cost: i64) {
        self.walk.iter_mut().for_each(|walk| walk.note_move(cost));
        self.run.iter_mut().for_each(|run| run.ending = Ending::Solution);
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
    pub fn next(&mut self, engine: &mut Engine, best: &mut Target, failures: u64, has_flipped: bool) -> Move {
        if self.run.is_none() {
            if self.cores.as_mut().is_some_and(|cores| cores.link_to_cost(engine)) {
                return Move::Restart;
            }
            let run = self.start_sequel(engine, failures).or_else(|| self.start_step(engine, best, failures));
            self.run = run.or_else(|| Some(self.start(engine, best, failures)));
        }
        let Some(run) = &mut self.run else { return Move::Restart };

        let Some(limit) = run.failure_limit else { return Move::Branch(Guide::Turn) };
        if failures >= limit || has_flipped {
            return Move::Restart;
        }
        match run.assumptions.next(&engine.domains) {
            Next::Decide(atom) if run.method == Method::Neighbourhood => Move::Keep(atom),
            Next::Decide(atom) => Move::Decide(atom),
            Next::Refuted(index) => {
                run.ending = Ending::Refuted;
                if run.method == Method::Cores {
                    let levels = engine.decisions_behind(!run.assumptions.atom(index));
                    run.core = levels.into_iter().map(|level| run.assumptions.index_on(level)).chain([index]).collect();
                }
                Move::Restart
            }
            Next::AllHold
                if run.purpose == Purpose::Sequel
                    && run.assumptions.is_last_level(&engine.domains)
                    && !engine.domains.is_fixed(self.cost) =>
            {
                let (low, high) = (engine.domains.lb(self.cost), engine.domains.ub(self.cost));
                let gain = (high.abs_diff(low) as f64 * self.ambition) as u64;
                Move::Decide(self.cost.at_most(high.saturating_sub_unsigned(gain).clamp(low, high - 1)))
            }
            Next::AllHold => Move::Branch(match (run.method, &self.neighbourhoods) {
                (Method::Tree, _) => Guide::Turn,
                (Method::Neighbourhood, Some(neighbourhoods)) if neighbourhoods.follows_model() => Guide::Model,
                _ => Guide::Activity,
            }),
        }
    }

    fn start_sequel(&mut self, engine: &Engine, failures: u64) -> Option<Run> {
        let kept = self.fruitful.take().filter(|_| self.ambition > 0.0 && !engine.domains.is_unbounded(self.cost))?;
        let better = self.walk.as_ref().map(|walk| self.cost.at_most(walk.current_cost().saturating_sub(1)));
        let (assumptions, limit) =
            (Assumptions::new(better.into_iter().chain(kept), []), failures + self.tuning.neighbourhood_failures);
        Some(Run::new(Method::Neighbourhood, assumptions, Purpose::Sequel, Some(limit), engine))
    }

    /// `None` unless it wanders.
    fn start_step(&mut self, engine: &Engine, current: &mut Target, failures: u64) -> Option<Run> {
        let (walk, neighbourhoods) = self.walk.as_mut().zip(self.neighbourhoods.as_mut())?;
        let step = walk.next(current, &mut self.random, &self.tuning);
        let (kept, kick) = neighbourhoods.draw(&engine.domains, current, step.is_kick, &mut self.random);
        let assumptions = Assumptions::new([self.cost.at_most(step.most_cost)].into_iter().chain(kick), kept);
        let limit = if step.is_kick { self.tuning.kick_failures } else { self.tuning.neighbourhood_failures };
        self.last.0 = Method::Neighbourhood;
        let purpose = if step.is_kick { Purpose::Kick } else { Purpose::Usual };
        Some(Run::new(Method::Neighbourhood, assumptions, purpose, Some(failures + limit), engine))
    }

    fn start(&mut self, engine: &mut Engine, best: &Target, failures: u64) -> Run {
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
            (Method::Neighbourhood, Some(neighbourhoods), _) => {
                let (kept, _) = neighbourhoods.draw(domains, best, false, &mut self.random);
                (Assumptions::new(leap, kept), Some(self.tuning.neighbourhood_failures))
            }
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
        let purpose = if is_leap { Purpose::Leap } else { Purpose::Usual };
        Run::new(method, assumptions, purpose, failure_limit.map(|limit| failures + limit), engine)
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
        let (work, is_solved) =
            (engine.work() - run.work_at_start + run.assumptions.len() as u64, run.ending == Ending::Solution);
        if run.purpose == Purpose::Sequel {
            // It counts as a part of the dive that it follows.
            self.uncharged.0 += work;
            self.ambition = match run.ending {
                Ending::Solution => (2.0 * self.ambition).min(fraction(self.tuning.first_ambition_percent)),
                Ending::Abandoned => self.ambition / 2.0,
                Ending::Refuted => self.ambition,
            };
            self.fruitful = is_solved.then(|| run.assumptions.into_later(usize::from(self.walk.is_some())));
            return;
        }
        self.uncharged = (work, is_solved);
        if run.ending != Ending::Solution && matches!(run.method, Method::Tree | Method::Neighbourhood) {
            (self.streak, self.leap) = (0, self.leap / self.tuning.leap_divisor);
        }
        match (run.method, &mut self.neighbourhoods, &mut self.cores) {
            (Method::Neighbourhood, Some(neighbourhoods), _) if run.purpose != Purpose::Kick => {
                neighbourhoods.record_outcome(run.ending, run.purpose == Purpose::Usual, &self.tuning);
                let on_cost = usize::from(self.walk.is_some() || run.purpose == Purpose::Leap);
                self.fruitful = (is_solved && self.is_automatic).then(|| run.assumptions.into_later(on_cost));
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
