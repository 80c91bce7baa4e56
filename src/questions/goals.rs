//! Several goals, and several optima.
//!
//! A hierarchy is optimised one goal at a time, each with the earlier ones held at their best. The next point of the
//! Pareto front is the optimum of the hierarchy among the solutions that no earlier point matches in every goal (Sylva
//! and Crema, "A method for finding the set of non-dominated vectors for multiple objective integer linear programs",
//! 2004).

use std::cmp::Ordering;
use std::ops::ControlFlow::{Break, Continue};
use std::sync::Mutex;

use super::inquiry::{Inquiry, Role};
use crate::model::{
    Assignment, Comparison, Constraint, Control, Extreme, Float, FloatConstraint, Goal, Instance, Int, Number, Output,
    Predicate, TOLERANCE, Terms,
};
use crate::presolve::{Embedding, Symmetry};
use crate::search::SearchOptions;
use crate::solver::{Ending, Options, lock};

/// How a goal must stand to its value in some solution.
#[derive(Clone, Copy)]
pub enum Demand {
    NoWorse,
    /// A float must gain by this part of its size, or else by anything at all.
    Better(f64),
}

/// Adds the demand to `instance`.
pub fn demand(instance: &mut Instance, goal: Goal, (demand, at): (Demand, &Assignment), control: Control) {
    let is_least = goal.direction == Extreme::Min;
    let comparison = if let Demand::Better(_) = demand { Comparison::Lt } else { Comparison::Le };
    match goal.value {
        Number::Int(term) => {
            let value = Int::Const(at.int(term));
            let (left, right) = if is_least { (term, value) } else { (value, term) };
            instance.model.constraints.push(Constraint::Test(Predicate::Compare(left, comparison, right), control));
        }
        Number::Float(term) => {
            let (sign, value) = (if is_least { 1.0 } else { -1.0 }, at.float(term));
            let gain = if let Demand::Better(part) = demand { part * value.abs().max(1.0) } else { 0.0 };
            let (terms, total) = (vec![(sign, term)], sign * value - gain);
            instance.floats.constraints.push(FloatConstraint::Linear { terms, comparison, total, control });
        }
    }
}

impl Inquiry<'_> {
    /// What it takes to beat a solution. Continuous floats can always gain by a little, so they must by more.
    pub(super) fn gain_for(&self, instance: &Instance) -> Demand {
        let is_continuous = Embedding::new(&instance.model, &instance.floats, self.context).is_continuous();
        Demand::Better(if is_continuous { 10.0 * TOLERANCE } else { 0.0 })
    }

    /// Shows ever better solutions, and returns the last. `role` is that of a run for the only goal.
    pub(super) fn optimise(
        &mut self,
        instance: &Instance,
        goals: &[Goal],
        role: Role,
    ) -> (Option<Ending>, Option<Assignment>) {
        let (best, mut stage) = (Mutex::new(None::<Assignment>), instance.aiming_at(None));
        let role = if goals.len() == 1 { role } else { Role::Helping };
        let mut ending = Some(Ending::Exhausted);
        for (done, &goal) in goals.iter().enumerate() {
            stage = stage.aiming_at(Some(goal));
            lock(&best).iter().for_each(|best| demand(&mut stage, goal, (Demand::NoWorse, best), Control::Holds));
            let own = self.run(&stage, self.options, role, &|values, show| {
                let mut best = lock(&best);
                let order = |best| {
                    goals[done..].iter().map(|goal| goal.compare(values, best)).fold(Ordering::Equal, Ordering::then)
                };
                if best.as_ref().is_some_and(|best| order(best).is_ge()) {
                    return Continue(());
                }
                *best = Some(values.clone());
                show()
            });
            // A goal that could not be proved still leaves the later ones worth improving.
            let goes_on = matches!(own, Some(Ending::Exhausted | Ending::OutOfRange));
            ending = if own == Some(Ending::Exhausted) { ending } else { own };
            let best = lock(&best);
            let Some(best) = best.as_ref().filter(|_| goes_on) else { break };
            demand(&mut stage, goal, (Demand::NoWorse, best), Control::Holds);
        }
        (ending, lock(&best).take())
    }

    pub(super) fn list_optima(&mut self, instance: &Instance, limit: Option<u64>) -> Option<Ending> {
        let goals = instance.goals();
        let (ending, best) = self.optimise(instance, &goals, Role::Leading);
        let Some(best) = best.filter(|_| ending == Some(Ending::Exhausted) && limit != Some(1)) else { return ending };
        let mut ties = instance.aiming_at(None);
        goals.iter().for_each(|&goal| demand(&mut ties, goal, (Demand::NoWorse, &best), Control::Holds));
        // Up to symmetry, the first optimum need not be the one that stands for its class.
        let (is_first_kept, listener) = (self.options.symmetry != Symmetry::Unique, self.listener);
        if is_first_kept {
            listener.keep();
        }
        let count = Mutex::new(u64::from(is_first_kept));
        let options = Options { search: SearchOptions { enumerates: true, ..self.options.search }, ..self.options };
        self.run(&ties, options, Role::Helping, &|values, show| {
            let mut count = lock(&count);
            if Some(*count) != limit && !(is_first_kept && look_alike(&instance.model.outputs, values, &best)) {
                show()?;
                listener.keep();
                *count += 1;
            }
            if Some(*count) == limit { Break(()) } else { Continue(()) }
        })
    }

    pub(super) fn list_pareto_front(&mut self, instance: &Instance, limit: Option<u64>) -> Option<Ending> {
        let (goals, gain, mut rest) = (instance.goals(), self.gain_for(instance), instance.aiming_at(None));
        for _ in 0..limit.unwrap_or(u64::MAX) {
            let (ending, point) = self.optimise(&rest, &goals, Role::Helping);
            let Some(point) = point.filter(|_| ending == Some(Ending::Exhausted)) else { return ending };
            self.listener.keep();
            // The first goal was at its best among all that were left, so only the others can gain.
            let gains: Vec<_> = goals[1..].iter().map(|&goal| (goal, rest.model.new_bool())).collect();
            gains.iter().for_each(|&(goal, flag)| demand(&mut rest, goal, (gain, &point), Control::If(flag)));
            let positive = gains.iter().map(|own| own.1).collect();
            rest.model.require(Predicate::Clause { positive, negative: [].into() });
        }
        Some(Ending::Stopped)
    }
}

fn look_alike(outputs: &[Output], a: &Assignment, b: &Assignment) -> bool {
    let is_close = |&term: &Float| (a.float(term) - b.float(term)).abs() <= TOLERANCE * a.float(term).abs().max(1.0);
    outputs.iter().all(|output| match (&output.floats, &output.terms) {
        (Some(terms), _) => terms.iter().all(is_close),
        (_, Terms::Ints(terms)) => terms.iter().all(|&term| a.int(term) == b.int(term)),
        (_, Terms::Bools(terms)) => terms.iter().all(|&term| a.bool(term) == b.bool(term)),
        (_, Terms::Sets(terms)) => terms.iter().all(|term| a.set(term) == b.set(term)),
    })
}
