//! Moves a point onto the constraints of a system by the Gauss-Newton method. Nothing rests on its success.
//!
//! Each step is the shortest that satisfies the linearised equations and the limits that are reached. Conjugate
//! gradients find it (Hestenes and Stiefel, 1952).

use super::fraction::tidy;
use super::system::{ACCURACY, CLEARANCE};
use super::{Interval, Relation, System};

/// The weighted changes of the variables are to add up to `wanted`.
struct Equation {
    terms: Vec<(f64, usize)>,
    wanted: f64,
}

/// A solution near `point` and within `bounds`, if so many `steps` find one. No row has a condition.
pub fn project(system: &System, bounds: &[Interval], mut point: Vec<f64>, steps: u32) -> Option<Vec<f64>> {
    let mut is_pinned: Vec<bool> = bounds.iter().map(|range| range.is_narrow()).collect();
    let (mut least_error, mut stalls) = (f64::INFINITY, 0);
    for _ in 0..steps {
        let equations = linearise(system, &point, &is_pinned);
        let error = equations.iter().fold(0.0, |most, own| own.wanted.abs().max(most));
        stalls = if error < 0.9 * least_error { 0 } else { stalls + 1 };
        least_error = least_error.min(error);
        if stalls > 2 || system.accepts(&point, 1e-15) {
            break;
        }
        for (variable, change) in shortest_step(&equations, point.len()).into_iter().enumerate() {
            let wanted = point[variable] + change;
            point[variable] = bounds[variable].nearest_to(wanted);
            is_pinned[variable] |= point[variable] != wanted;
        }
    }
    polished(system, point)
}

/// `point` with the last digits tidied where they can be, if it is a solution.
pub fn polished(system: &System, point: Vec<f64>) -> Option<Vec<f64>> {
    let neat = |(&value, domain): (&f64, &Interval)| domain.nearest_to(tidy(value, 1e-12 * value.abs().max(1e-2)));
    let within = point.iter().zip(&system.domains).map(|(&value, domain)| domain.nearest_to(value)).collect();
    let candidates: [Vec<f64>; 2] = [point.iter().zip(&system.domains).map(neat).collect(), within];
    candidates.into_iter().find(|own| point.iter().all(|value| value.is_finite()) && system.accepts(own, ACCURACY))
}

fn linearise(system: &System, point: &[f64], is_pinned: &[bool]) -> Vec<Equation> {
    let of_rows = system.rows.iter().filter_map(|row| {
        let (excess, size) = row.excess(point);
        let excess = excess + if row.relation == Relation::Below { CLEARANCE * size.max(1.0) } else { 0.0 };
        match row.relation {
            Relation::Equal => Some((excess, row.terms.clone())),
            _ => (excess > -ACCURACY * size).then(|| (excess.max(0.0), row.terms.clone())),
        }
    });
    let of_laws = system.laws.iter().map(|law| law.linearised(point)).map(|(excess, terms)| (excess, terms.to_vec()));
    let normalised = of_rows.chain(of_laws).filter_map(|(excess, mut terms)| {
        terms.retain(|term| !is_pinned[term.1] && term.0.is_finite());
        let norm = terms.iter().fold(0.0, |most, term| term.0.abs().max(most));
        terms.iter_mut().for_each(|term| term.0 /= norm);
        (excess / norm).is_finite().then_some(Equation { terms, wanted: -excess / norm })
    });
    normalised.collect()
}

fn shortest_step(equations: &[Equation], variable_count: usize) -> Vec<f64> {
    let squared = |vector: &[f64]| vector.iter().map(|entry| entry * entry).sum::<f64>();
    let mut missing: Vec<f64> = equations.iter().map(|equation| equation.wanted).collect();
    let (mut step, mut direction) = (vec![0.0; variable_count], vec![0.0; variable_count]);
    let (mut first_norm, mut last_norm) = (None, f64::INFINITY);
    for _ in 0..10 + 2 * equations.len().min(100) {
        let mut gradient = vec![0.0; variable_count];
        for (equation, rest) in equations.iter().zip(&missing) {
            equation.terms.iter().for_each(|&(weight, variable)| gradient[variable] += weight * rest);
        }
        let norm = squared(&gradient);
        direction.iter_mut().zip(gradient).for_each(|(entry, slope)| *entry = slope + *entry * norm / last_norm);
        let effect = |equation: &Equation| equation.terms.iter().map(|term| term.0 * direction[term.1]).sum();
        let effects: Vec<f64> = equations.iter().map(effect).collect();
        let length = norm / squared(&effects);
        if norm <= 1e-24 * *first_norm.get_or_insert(norm) || !length.is_finite() {
            break;
        }
        step.iter_mut().zip(&direction).for_each(|(entry, change)| *entry += length * change);
        missing.iter_mut().zip(effects).for_each(|(rest, effect)| *rest -= length * effect);
        last_norm = norm;
    }
    step
}
