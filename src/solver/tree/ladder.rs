//! The worker that solves the rungs of a design, from the best cost upwards.
//!
//! A rung is a set model of the design alone, which every solution of that cost must match. So refuting it raises the
//! bound, whatever else the model asks for. The first rung that has a solution ends the climb.

use log::info;

use super::Exhausted;
use crate::designs::DesignSets;
use crate::presolve::Symmetry;
use crate::search::Counters;
use crate::solver::designs::Realiser;
use crate::solver::{Ending, Pool, Status, Subsolver, Turn, Worker};

pub struct Ladder<'a> {
    realiser: Realiser<'a>,
    /// Every rung that costs less is refuted.
    least_cost: i64,
    /// The search of the lowest rung that is left. `None` until it is needed.
    search: Option<(Subsolver, DesignSets)>,
    /// Of the rungs that are refuted.
    earlier: Counters,
}

impl<'a> Ladder<'a> {
    pub fn new(realiser: Realiser<'a>) -> Self {
        Self { realiser, least_cost: i64::MIN, search: None, earlier: Counters::default() }
    }

    fn climb(&mut self, turn: &mut Turn<'_, 'a>) -> Status<'a> {
        let recognition = self.realiser.recognition;
        let Some(rung) = recognition.is_possible.then(|| recognition.design.rung_from(self.least_cost)).flatten()
        else {
            if self.earlier.failures == 0 {
                turn.count(Counters { failures: 1, ..self.earlier });
            }
            return Status::Exhausted(Exhausted { is_cut: false });
        };
        self.least_cost = rung.cost;
        if recognition.design.goal.is_some() {
            info!("structure: the objective is no better than {}", self.realiser.signed(rung.cost));
            _ = turn.offer_bound(self.realiser.signed(rung.cost));
        }
        let most_tests =
            self.realiser.context.tuning.designs.extra_subset_tests + self.realiser.model.constraints.len() as i64;
        let Some(mut design) = rung.design.filter(|design| design.subset_test_count() <= most_tests) else {
            return self.retire();
        };
        if self.realiser.options.symmetry != Symmetry::Off {
            design.fix_first_round();
        }
        let (model, sets) = design.set_model();
        self.search =
            Some((Subsolver::new(model, self.realiser.options.for_derived_model(), self.realiser.context), sets));
        Status::Paused
    }

    fn retire(&self) -> Status<'a> {
        self.realiser.ladder_share.set(0.0);
        Status::Retired
    }
}

impl<'a> Worker<'a> for Ladder<'a> {
    fn run(&mut self, turn: &mut Turn<'_, 'a>) -> Status<'a> {
        let Some((search, sets)) = &mut self.search else { return self.climb(turn) };
        turn.spend(search.run(turn.budget));
        let counters = self.earlier.join(search.counters(), None);
        turn.count(counters);
        if let Some(values) = search.take_solutions().pop() {
            // A search annotation promises the solutions in its own order.
            if self.realiser.options.may_hunt(self.realiser.model) {
                self.realiser.offer(&sets.matrix(&values), "tree search on the design", turn);
            }
            return self.retire();
        }
        match search.ending() {
            None => Status::Paused,
            Some(Ending::Exhausted) => {
                (self.earlier, self.least_cost, self.search) = (counters, self.least_cost + 1, None);
                self.climb(turn)
            }
            Some(_) => self.retire(),
        }
    }

    fn share(&self, _: &Pool) -> f64 {
        self.realiser.ladder_share.get()
    }
}
