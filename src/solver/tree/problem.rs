//! A presolved model, from which each tree search lowers an engine of its own.
//!
//! So all threads break the same symmetry in the same way, and what one learns holds for all.

use std::cell::Cell;
use std::rc::Rc;

use crate::context::Context;
use crate::lower::{Infeasible, Lowered, lower_with};
use crate::model::{Constraint, Model, ValueChoice, VariableChoice};
use crate::presolve::Presolved;
use crate::search::{Oracle, Phase, ShardPart, shard_part};
use crate::solver::{Enumeration, Options};

pub struct Problem<'a> {
    /// As it was read.
    pub model: &'a Model,
    pub presolved: Presolved<'a>,
    pub options: Options,
    pub context: Context,
    /// The whole, unless the options name a shard.
    pub part: ShardPart,
}

impl<'a> Problem<'a> {
    pub fn new(model: &'a Model, presolved: Presolved<'a>, options: Options, context: &Context) -> Self {
        // If lowering fails here, it does so again for the searches.
        let part = options.shard.and_then(|shard| {
            let Lowered { engine, plan, .. } = lower_with(&presolved.model, options.set_domain, context).ok()?;
            Some(shard_part(engine, plan, options.search, shard))
        });
        Self { model, presolved, options, context: context.clone(), part: part.unwrap_or_default() }
    }

    pub fn lower(&self, oracle_calls: &Rc<Cell<u64>>) -> Result<Lowered, Infeasible> {
        if self.context.stop.is_stopped() {
            return Err(Infeasible { is_cut: true });
        }
        let mut lowered = lower_with(&self.presolved.model, self.options.set_domain, &self.context)?;
        if self.options.enumeration == Enumeration::Oracle {
            self.add_oracle(&mut lowered, oracle_calls)?;
        }
        let engine = &mut lowered.engine;
        if self.part.is_cut {
            engine.domains.mark_cut();
        }
        let confined = self.part.nogoods.iter().try_for_each(|nogood| engine.adopt_nogood(nogood, 0));
        confined.map_err(|_| Infeasible { is_cut: engine.domains.is_cut() })?;
        Ok(lowered)
    }

    /// Also has search take the shown variables in order, least value first, where the model does not say.
    fn add_oracle(&self, lowered: &mut Lowered, calls: &Rc<Cell<u64>>) -> Result<(), Infeasible> {
        let mut relaxed = Model::clone(&self.presolved.model);
        relaxed.constraints.retain(|constraint| !matches!(constraint, Constraint::Lexleader(_)));
        let Lowered { engine, plan, .. } = lower_with(&relaxed, self.options.set_domain, &self.context)?;
        lowered.engine.post(Oracle::new(engine, plan, &lowered.plan.shown, calls.clone()));
        let (items, variable, value) = (lowered.plan.shown.clone(), VariableChoice::InputOrder, ValueChoice::Min);
        lowered.plan.phases.push(Phase { items, degrees: Vec::new(), variable, value, delegates: Vec::new() });
        Ok(())
    }
}
