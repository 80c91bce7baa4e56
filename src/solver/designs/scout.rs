//! The worker that recognises a design late, and starts the hunts for it.
//!
//! A model that is already about a system of sets, or has a lexleader constraint on its matrix, is not lifted. So an
//! easy one should not pay for recognition.

use std::cell::OnceCell;

use super::{Realiser, hunts};
use crate::context::Context;
use crate::model::Model;
use crate::presolve::incidence::{Recognition, is_set_system, recognise};
use crate::solver::tree::Ladder;
use crate::solver::{Options, Pool, Restricting, Status, Turn, Worker};

pub struct Scout<'a> {
    pub model: &'a Model,
    pub options: Options,
    pub context: &'a Context,
    /// Holds what it finds, for as long as the hunts need it.
    pub found: &'a OnceCell<Option<Recognition>>,
}

impl Scout<'_> {
    pub fn start_cost(&self) -> i64 {
        i64::from(self.context.tuning.designs.hunting_delay) + 2 * self.model.constraints.len() as i64
    }
}

impl<'a> Worker<'a> for Scout<'a> {
    fn run(&mut self, turn: &mut Turn<'_, 'a>) -> Status<'a> {
        let Self { model, options, context, found } = *self;
        // A search that has not failed yet needs no help.
        if turn.others.failures == 0 {
            return Status::Waiting;
        }
        let recognition = found.get_or_init(|| recognise(model, context)).as_ref();
        if recognition.is_none_or(|own| own.has_side_constraints) {
            turn.add(Restricting { model, options, context }, 0);
        }
        if let Some(recognition) = recognition {
            let realiser =
                Realiser { model, recognition, lifted: None, options, context, ladder_share: Default::default() };
            // The modeller's own sets serve as well as the design's, unless a fixed round breaks more symmetry.
            let is_better = !is_set_system(model) || recognition.design.can_fix_first_round();
            if !recognition.is_possible || (is_better && !recognition.has_side_constraints) {
                realiser.ladder_share.set(context.tuning.designs.ladder_share.into());
                turn.add(Ladder::new(realiser.clone()), 0);
            }
            hunts(&realiser).for_each(|hunt| turn.add(hunt, 0));
        }
        Status::Retired
    }

    fn share(&self, _: &Pool) -> f64 {
        f64::from(self.context.tuning.designs.least_groups_percent) / 100.0
    }
}
