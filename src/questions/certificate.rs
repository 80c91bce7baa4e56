//! An answer together with a proof of it.

use std::ops::ControlFlow::Break;
use std::path::Path;
use std::sync::Mutex;

use super::Listener;
use super::inquiry::{Inquiry, Role, assuming_all};
use crate::context::Context;
use crate::model::Instance;
use crate::proof::{Certifier, Files, ProofError};
use crate::solver::{Ending, Options, lock};

/// As [`answer`](super::answer), but the listener hears that search is complete only once that has a proof. The files
/// of the proof have names that start with `prefix`.
pub fn certify(instance: &Instance, prefix: &Path, options: Options, context: &Context, listener: &dyn Listener) {
    let ending = match Inquiry::new(options, context, listener).solve_and_prove(instance, prefix) {
        Ok(ending) => ending,
        Err(ProofError::Stopped) => Some(Ending::Stopped),
        Err(ProofError::Refused { constraint, cause }) => {
            let statements = &instance.sources.statements;
            let statement = constraint.and_then(|index| statements.iter().find(|own| own.constraints.contains(&index)));
            let subject = statement.map_or("this model", |own| &own.label);
            Some(Ending::Failed(format!("`--proof` cannot encode {subject}: {cause}")))
        }
        Err(error) => Some(Ending::Failed(error.to_string())),
    };
    ending.into_iter().for_each(|ending| listener.end(ending));
}

impl Inquiry<'_> {
    fn solve_and_prove(&mut self, instance: &Instance, prefix: &Path) -> Result<Option<Ending>, ProofError> {
        let files = Files::clear(prefix)?;
        let features = [
            (!instance.floats.is_empty(), "floats"),
            (!instance.further_goals.is_empty(), "`goal_hierarchy`"),
            (!instance.model.plan.hooks.is_empty(), "`on_restart`"),
        ];
        if let Some((_, feature)) = features.into_iter().find(|feature| feature.0) {
            return Ok(Some(Ending::Failed(format!("`--proof` cannot encode a model with {feature}"))));
        }
        let model = assuming_all(instance);
        let certifier = Certifier::new(&model, files, self.context)?;
        let (best, failure) = (Mutex::new(None), Mutex::new(None));
        let ending = self.run(instance, self.options, Role::Leading, &|values, show| {
            let is_first = lock(&best).replace(values.clone()).is_none();
            // The listener may end the process at a solution.
            if let Some(Err(error)) =
                (is_first && model.objective.is_none()).then(|| certifier.certify_solution(values))
            {
                *lock(&failure) = Some(error);
                return Break(());
            }
            show()
        });
        lock(&failure).take().map_or(Ok(()), Err)?;
        let best = lock(&best).take();
        if ending == Some(Ending::Exhausted) && (best.is_none() || model.objective.is_some()) {
            self.listener.keep();
            certifier.certify_exhaustion(best.as_ref())?;
        }
        Ok(ending)
    }
}
