//! Finds values for the free variables of a system whose given ones are fixed, or shows that there are none.

use super::exact::{self, Exact};
use super::residue::{Failure, Residue};
use super::splitting::{self, ceiling};
use super::{Interval, Kind, Program, Relation, System, newton};
use crate::context::Context;
use crate::model::{Level, TOLERANCE};

pub enum Decision {
    Solved(Witness),
    /// The values of these given variables allow no solution whose objective is low enough.
    Refuted(Vec<usize>),
    /// Floating point, or the patience of the search, did not suffice.
    Undecided,
}

#[derive(Clone)]
pub struct Witness {
    pub point: Vec<f64>,
    /// The [`Level`] of its objective.
    pub level: i64,
    /// Whether no solution lies on a level below that.
    pub is_optimal: bool,
    /// Whether the objective can fall without end, with the same given values.
    pub is_unbounded: bool,
    /// By variable: whether it was computed from the given ones.
    pub is_computed: Vec<bool>,
}

/// What became of the smaller system.
enum Answer {
    Solved {
        point: Vec<f64>,
        is_optimal: bool,
        is_unbounded: bool,
    },
    /// By these rows, or else by all of it.
    Refuted(Option<Vec<usize>>),
    Undecided,
}

/// `bounds` hold the given values. The objective of a solution may be on `level` at the most.
pub fn decide(system: &System, bounds: &[Interval], level: i64, context: &Context) -> Decision {
    let mut residue = Residue::new(system, bounds);
    match residue.compute() {
        Ok(()) => {}
        Err(Failure::Refuted(part)) => return Decision::Refuted(residue.givens_behind([part])),
        Err(Failure::Overflow) => return Decision::Undecided,
    }
    if let Some(objective) =
        system.objective.filter(|&own| residue.is_known(own) && Level::below(residue.values[own]) > level)
    {
        return Decision::Refuted(residue.givens_behind(residue.definition(objective)));
    }
    let mut rest = residue.rest();
    rest.system.objective.iter().for_each(|&objective| rest.system.domains[objective].high = ceiling(level));
    match solve(&rest.system, level, context) {
        Answer::Refuted(Some(rows)) => {
            Decision::Refuted(residue.givens_behind(rows.iter().map(|&row| rest.parts[row])))
        }
        Answer::Refuted(None) => {
            Decision::Refuted((0..bounds.len()).filter(|&own| system.kinds[own] != Kind::Free).collect())
        }
        Answer::Undecided => Decision::Undecided,
        Answer::Solved { point: part, is_optimal, is_unbounded } => {
            let is_computed: Vec<bool> = (0..bounds.len()).map(|variable| residue.is_known(variable)).collect();
            let mut point = residue.values;
            rest.variables
                .iter()
                .zip(part)
                .filter(|own| !is_computed[*own.0])
                .for_each(|(&own, value)| point[own] = value);
            let own_level = system.objective.map_or(level, |objective| Level::below(point[objective]));
            if own_level > level || !system.accepts(&point, TOLERANCE / 10.0) {
                return Decision::Undecided;
            }
            Decision::Solved(Witness { point, level: own_level, is_optimal, is_unbounded, is_computed })
        }
    }
}

fn solve(system: &System, level: i64, context: &Context) -> Answer {
    let has_strict_rows = system.rows.iter().any(|row| row.relation == Relation::Below);
    let answer = if system.laws.is_empty() {
        solve_rows(system, context)
    } else {
        // Splitting cannot tell that strict limits meet.
        let rows_alone = has_strict_rows
            .then(|| solve_rows(&System { objective: None, laws: Vec::new(), ..system.clone() }, context));
        if let Some(refuted @ Answer::Refuted(_)) = rows_alone {
            return refuted;
        }
        match splitting::search(system, &[], level, context) {
            splitting::Outcome { best: Some(point), is_proved } => {
                Answer::Solved { point, is_optimal: is_proved || system.objective.is_none(), is_unbounded: false }
            }
            splitting::Outcome { is_proved: true, .. } => Answer::Refuted(None),
            _ => Answer::Undecided,
        }
    };
    let is_guided = !system.guides.is_empty() && system.objective.is_none() && matches!(answer, Answer::Solved { .. });
    let preferred = is_guided.then(|| splitting::search(system, &system.guides, level, context).best).flatten();
    preferred.map_or(answer, |point| Answer::Solved { point, is_optimal: true, is_unbounded: false })
}

/// By the simplex method in floating point and, where its answer does not stand the check, in fractions.
fn solve_rows(system: &System, context: &Context) -> Answer {
    let tuning = context.tuning.floats;
    if system.rows.iter().map(|row| row.terms.len()).sum::<usize>() > tuning.max_exact_entries {
        let (mut bounds, wanted) = (system.widest_bounds(), system.objective.map(|own| system.domains[own].high));
        // A bound on the objective is easier to certify than that a limit on it cannot be met.
        system.objective.iter().for_each(|&objective| bounds[objective].high = f64::INFINITY);
        let mut program = Program::new(&bounds, system.objective, true, &context.stop);
        system.rows.iter().for_each(|row| program.add_row(row.clone()));
        let certificate = program.solve_accurately(&bounds, 100 * tuning.steps_per_entry);
        if let Some(certificate) = certificate.filter(|own| own.bound > wanted.unwrap_or(f64::MAX).min(f64::MAX)) {
            return Answer::Refuted((program.rows.len() == system.rows.len()).then_some(certificate.rows));
        }
        let is_usable = program.is_optimal && !program.is_far_out(&bounds);
        if let Some(point) = is_usable.then(|| newton::polished(system, program.point)).flatten() {
            return Answer::Solved { point, is_optimal: system.objective.is_none(), is_unbounded: false };
        }
    }
    match exact::solve(system, &context.stop) {
        Exact::Solved { point, is_unbounded } => Answer::Solved { point, is_optimal: !is_unbounded, is_unbounded },
        Exact::Refuted(rows) => Answer::Refuted(Some(rows)),
        Exact::Stopped => Answer::Undecided,
    }
}
