//! What a user may ask of an instance, answered by one or more runs of the solver.
//!
//! [`answer`] is the way in. Each run gets a model of its own, which states exactly what is wanted of that run. So
//! presolve, symmetry and dominance need to know nothing of goals, ties or constraints that are switched off.

mod certificate;
mod conflict;
mod goals;
mod inquiry;
mod statements;

pub use self::certificate::certify;
pub use self::conflict::Conflict;
use self::inquiry::Inquiry;
use crate::context::Context;
use crate::model::{Instance, Objective};
use crate::presolve::Scale;
use crate::solver::{Observer, Options};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    /// One solution, all, or the best, as the instance and the options say.
    Solve,
    /// The same, and then which assumptions are to blame if there is no solution, or no better one.
    Core,
    /// The same, and then which of the modeller's statements are to blame if there is no solution.
    Conflict,
    /// The solutions that are as good as the best, up to a limit.
    Optima(Option<u64>),
    /// A solution for each point at which no goal can gain unless another loses, up to a limit.
    Pareto(Option<u64>),
}

/// Where there are goals, each solution that it hears of takes the place of the last, unless that was kept.
pub trait Listener: Observer {
    /// Comes before each run. If that is after the only goal, it gives the objective that solutions and bounds refer to.
    fn aim(&self, _objective: Option<Objective>, _scale: Option<Scale>) {}

    /// The last solution is part of the answer.
    fn keep(&self) {}

    /// The search is complete, for this reason. Smaller conflicts may follow before the end.
    fn conflict(&self, _conflict: Conflict) {}
}

/// Returns when the listener has heard the ending or has broken off.
pub fn answer(instance: &Instance, question: Question, options: Options, context: &Context, listener: &dyn Listener) {
    let (mut inquiry, goals) = (Inquiry::new(options, context, listener), instance.goals());
    let ending = match question {
        Question::Optima(limit) if !goals.is_empty() => inquiry.list_optima(instance, limit),
        Question::Pareto(limit) if !goals.is_empty() => inquiry.list_pareto_front(instance, limit),
        _ => inquiry.solve_and_explain(instance, question),
    };
    ending.into_iter().for_each(|ending| listener.end(ending));
}
