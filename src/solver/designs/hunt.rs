//! The workers that hunt for the matrix of a design, by annealing or under groups. They prove nothing.
//!
//! Where the objective is a sum over the subsets, annealing lowers that sum, and groups aim at its bound. With any
//! other objective, both take the rung just below the best solution as a design without one.

use super::Realiser;
use crate::designs::{Annealer, Design, Goal, OrbitSearch};
use crate::solver::{Pool, Status, Turn, Worker};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Annealing,
    Groups,
}

pub struct Hunt<'a> {
    realiser: Realiser<'a>,
    method: Method,
    /// `None` before the first turn, and after a matrix was rejected.
    attempt: Option<Attempt>,
    /// Only matrices that cost less are still wanted.
    ceiling: i64,
    /// How many matrices the model's other constraints have rejected.
    rejections: u32,
    /// The work since it started, or since it last found a solution.
    fruitless_work: u64,
    /// For about how much work the tree search goes first.
    proof_work: u64,
}

struct Attempt {
    search: Search,
    /// The cost of its rung. `None` if it anneals the objective itself.
    rung_cost: Option<i64>,
    /// Whether each subset must be held equally often.
    is_tight: bool,
}

enum Search {
    Annealing(Box<Annealer>),
    Groups(Box<OrbitSearch>),
}

impl<'a> Hunt<'a> {
    pub fn new(realiser: Realiser<'a>, method: Method) -> Self {
        let (recognition, tuning) = (realiser.recognition, &realiser.context.tuning);
        let proof_work = match recognition.design.goal {
            Some(_) => 0,
            None if !recognition.has_side_constraints && OrbitSearch::serves(&recognition.design, &tuning.groups) => {
                tuning.designs.proof_work
            }
            None => tuning.designs.short_proof_work,
        };
        Self { realiser, method, proof_work, attempt: None, ceiling: i64::MAX, rejections: 0, fruitless_work: 0 }
    }

    /// The design to aim at, and its cost unless it keeps its goal.
    fn target(&self) -> Option<(Design, Option<i64>)> {
        let design = &self.realiser.recognition.design;
        let rung = match (&design.goal, self.method) {
            // A matrix says nothing about an objective that is not its own, so one is enough.
            (None, _) => return (self.ceiling == i64::MAX).then(|| (design.clone(), Some(i64::MAX - 1))),
            (Some(Goal::Total { .. }), Method::Annealing) => return Some((design.clone(), None)),
            (Some(Goal::Total { .. }), Method::Groups) => {
                design.rung_from(i64::MIN).filter(|rung| rung.cost < self.ceiling)?
            }
            (Some(Goal::Lines { .. } | Goal::Peak { .. }), _) => design.rung_below(self.ceiling)?,
        };
        Some((rung.design?, Some(rung.cost)))
    }

    fn next_attempt(&self) -> Option<Attempt> {
        let (Realiser { recognition, context, options, .. }, (design, rung_cost)) = (&self.realiser, self.target()?);
        let (seed, is_tight) =
            (options.search.seed.wrapping_add(self.rejections.into()), design.times.exact().is_some());
        // The side constraints speak of lines that such a rung has left out.
        let sides =
            if matches!(recognition.design.goal, Some(Goal::Lines { .. })) { &[] } else { &recognition.sides[..] };
        let search = match self.method {
            Method::Annealing => {
                Search::Annealing(Box::new(Annealer::new(design, sides, seed, context.tuning.designs)?))
            }
            Method::Groups => Search::Groups(Box::new(OrbitSearch::new(design, seed, context)?)),
        };
        Some(Attempt { search, rung_cost, is_tight })
    }
}

impl<'a> Worker<'a> for Hunt<'a> {
    fn run(&mut self, turn: &mut Turn<'_, 'a>) -> Status<'a> {
        let best = turn.pool.best_objective().map_or(i64::MAX, |objective| self.realiser.signed(objective));
        self.ceiling = self.ceiling.min(best);
        let is_wanted = |attempt: &Attempt| attempt.rung_cost.is_none_or(|cost| cost < self.ceiling);
        let Some(mut attempt) = self.attempt.take().filter(is_wanted).or_else(|| self.next_attempt()) else {
            return Status::Retired;
        };
        let (work, found) = match &mut attempt.search {
            Search::Annealing(annealer) => {
                let (work, cost) =
                    annealer.run(turn.budget, if attempt.rung_cost.is_some() { i64::MAX } else { self.ceiling });
                (work, cost.map(|cost| (annealer.matrix.clone(), cost, "annealing".to_owned())))
            }
            Search::Groups(search) if search.has_no_groups_left() => return Status::Retired,
            Search::Groups(search) => {
                let (work, found) = search.attempt();
                (work, found.map(|(matrix, group)| (matrix, self.ceiling, format!("search under the group {group}"))))
            }
        };
        turn.spend(work);
        self.fruitless_work += work;
        match found {
            None => self.attempt = Some(attempt),
            Some((matrix, cost, method)) if self.realiser.offer(&matrix, &method, turn) => {
                (self.ceiling, self.fruitless_work) = (attempt.rung_cost.unwrap_or(cost), 0);
                self.attempt = Some(attempt);
            }
            Some(_) => self.rejections += 1,
        }
        if self.rejections > self.realiser.context.tuning.designs.rejections { Status::Retired } else { Status::Paused }
    }

    fn share(&self, _: &Pool) -> f64 {
        let (tuning, design) = (&self.realiser.context.tuning.designs, &self.realiser.recognition.design);
        let is_tight = self.attempt.as_ref().map_or(design.times.exact().is_some(), |attempt| attempt.is_tight);
        let (least, usual) = match self.method {
            Method::Annealing => (tuning.least_annealing_percent, tuning.annealing_percent),
            Method::Groups => (tuning.least_groups_percent, tuning.groups_percent),
        };
        // Most proofs come early or not at all, and a long failure makes it likely that there is nothing to find.
        let is_early = self.fruitless_work * 100 < self.proof_work * u64::from(least);
        let is_unlikely = self.fruitless_work > tuning.patience || (is_tight && self.method == Method::Annealing);
        let percent = if is_early || is_unlikely { least } else { usual };
        self.realiser.ladder_share.get().max(1.0) * f64::from(percent) / 100.0
    }
}
