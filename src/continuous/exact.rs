//! The simplex method in exact fractions, for what floating point cannot settle: strict limits that meet, missing
//! bounds, and badly scaled rows.
//!
//! It follows Dutertre and de Moura, "A fast linear-arithmetic solver for DPLL(T)", 2006, with a primal phase for the
//! objective. Both phases use Bland's rule, so they end.

use std::collections::BTreeMap;

use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use super::system::CLEARANCE;
use super::{NOISE, Relation, Side, System, fraction_near};
use crate::context::StopToken;

pub enum Exact {
    Solved {
        point: Vec<f64>,
        is_unbounded: bool,
    },
    /// By these rows and the domains.
    Refuted(Vec<usize>),
    Stopped,
}

/// `real` plus `nudge` times a positive number that is as small as need be.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Value {
    real: BigRational,
    nudge: BigRational,
}

impl Value {
    fn plus(&self, factor: &BigRational, other: &Self) -> Self {
        Self { real: &self.real + factor * &other.real, nudge: &self.nudge + factor * &other.nudge }
    }

    /// `(self - other) / divisor`.
    fn distance(&self, other: &Self, divisor: &BigRational) -> Self {
        Self { real: (&self.real - &other.real) / divisor, nudge: (&self.nudge - &other.nudge) / divisor }
    }
}

type Terms = BTreeMap<usize, BigRational>;

/// The variables are those of the system, and then the sum of each row.
struct Tableau {
    /// By variable: what it equals in terms of those outside the basis, if it is in it.
    equations: Vec<Option<Terms>>,
    values: Vec<Value>,
    /// By variable and side: its bound, and how far rounding may have moved that.
    bounds: Vec<[Option<(Value, f64)>; 2]>,
}

fn rational(value: f64, slack: f64) -> BigRational {
    match fraction_near(value, slack.max(NOISE / 10.0 * value.abs()), 1 << 60) {
        Some(near) => BigRational::new((*near.numer()).into(), (*near.denom()).into()),
        None => BigRational::from_float(value).unwrap_or_default(),
    }
}

fn float(value: &BigRational) -> f64 {
    value.to_f64().unwrap_or(f64::NAN)
}

/// Solves the rows of a system, none of which has a condition.
pub fn solve(system: &System, stop: &StopToken) -> Exact {
    // A contradiction that is no larger than the rounding of the model's numbers is not believed.
    for is_eased in [false, true] {
        let mut tableau = Tableau::new(system, is_eased);
        match tableau.make_feasible(stop) {
            _ if stop.is_stopped() => break,
            Ok(()) => {
                let is_unbounded = system.objective.is_some_and(|objective| !tableau.minimise(objective, stop));
                return Exact::Solved { point: tableau.point(system), is_unbounded };
            }
            Err((culprits, is_clear)) if is_clear || is_eased => {
                return Exact::Refuted(
                    culprits.iter().filter_map(|own| own.checked_sub(system.domains.len())).collect(),
                );
            }
            Err(_) => {}
        }
    }
    Exact::Stopped
}

impl Tableau {
    fn new(system: &System, is_eased: bool) -> Self {
        let bound = |end: f64, slack: f64, outwards: f64, is_strict: bool| {
            let error = slack + 10.0 * NOISE * end.abs();
            let shift = if is_strict { -20.0 } else { 2.0 } * outwards * error;
            let real = if is_eased { rational(end + shift, 0.0) } else { rational(end, slack) };
            end.is_finite().then(|| (Value { real, nudge: rational(-f64::from(is_strict), 0.0) }, error))
        };
        let of_domains =
            system.domains.iter().map(|own| [bound(own.low, 0.0, -1.0, false), bound(own.high, 0.0, 1.0, false)]);
        let of_rows = system.rows.iter().map(|row| {
            let low = if row.relation == Relation::Equal { row.limit } else { f64::NEG_INFINITY };
            [bound(low, row.slack, -1.0, false), bound(row.limit, row.slack, 1.0, row.relation == Relation::Below)]
        });
        let bounds: Vec<_> = of_domains.chain(of_rows).collect();
        let zero = Value { real: BigRational::zero(), nudge: BigRational::zero() };
        let nearest = |[low, high]: &[Option<(Value, f64)>; 2]| {
            let value = low.as_ref().map_or(&zero, |low| (&low.0).max(&zero));
            high.as_ref().map_or(value, |high| (&high.0).min(value)).clone()
        };
        let mut values: Vec<Value> = bounds[..system.domains.len()].iter().map(nearest).collect();
        let mut equations = vec![None; values.len()];
        for row in &system.rows {
            let terms: Terms = row.terms.iter().map(|term| (term.1, rational(term.0, 0.0))).collect();
            values.push(terms.iter().fold(zero.clone(), |sum, (&own, weight)| sum.plus(weight, &values[own])));
            equations.push(Some(terms));
        }
        Self { equations, values, bounds }
    }

    fn bound(&self, variable: usize, side: Side) -> Option<&Value> {
        self.bounds[variable][side as usize].as_ref().map(|bound| &bound.0)
    }

    /// How the value stands to its bound on `side`: `Less` if it is inside, and `Greater` if it is beyond.
    fn standing(&self, variable: usize, side: Side) -> std::cmp::Ordering {
        let order = self.bound(variable, side).map(|bound| self.values[variable].cmp(bound));
        order.map_or(std::cmp::Ordering::Less, |order| if side == Side::High { order } else { order.reverse() })
    }

    /// The first of `terms` that can move so as to take their sum towards `goal`, and the side that it moves to.
    fn mover(&self, terms: &Terms, goal: Side) -> Option<(usize, Side)> {
        let mut moves = terms.iter().map(|(&variable, weight)| (variable, direction(weight, goal)));
        moves.find(|&(variable, side)| self.standing(variable, side).is_lt())
    }

    /// An error holds the variables whose bounds contradict each other, and whether that is beyond rounding.
    fn make_feasible(&mut self, stop: &StopToken) -> Result<(), (Vec<usize>, bool)> {
        while !stop.is_stopped() {
            let mut sides = (0..self.values.len()).flat_map(|variable| Side::BOTH.map(|side| (variable, side)));
            let Some((variable, side)) = sides.find(|&(own, side)| self.standing(own, side).is_gt()) else { break };
            let goal = if side == Side::Low { Side::High } else { Side::Low };
            let terms = self.equations[variable].clone().unwrap_or_default();
            let target = self.bound(variable, side).unwrap_or(&self.values[variable]).clone();
            let Some((entering, _)) = self.mover(&terms, goal) else {
                let gap = target.distance(&self.values[variable], &rational(1.0, 0.0));
                let error =
                    |own: usize, side: Side| self.bounds[own][side as usize].as_ref().map_or(0.0, |bound| bound.1);
                let errors =
                    terms.iter().map(|(&own, weight)| float(weight).abs() * error(own, direction(weight, goal)));
                let is_clear =
                    !gap.nudge.is_zero() || float(&gap.real).abs() > error(variable, side) + errors.sum::<f64>();
                return Err((terms.into_keys().chain([variable]).collect(), is_clear));
            };
            self.shift(entering, &target.distance(&self.values[variable], &terms[&entering]));
            self.pivot(variable, entering);
        }
        Ok(())
    }

    /// Says whether there is a least value.
    fn minimise(&mut self, objective: usize, stop: &StopToken) -> bool {
        let one = rational(1.0, 0.0);
        while !stop.is_stopped() {
            let itself = Terms::from([(objective, one.clone())]);
            let costs = self.equations[objective].as_ref().unwrap_or(&itself);
            let Some((entering, side)) = self.mover(costs, Side::Low) else { break };
            let sign = if side == Side::High { one.clone() } else { -&one };
            let rates = self
                .equations
                .iter()
                .enumerate()
                .filter_map(|(own, terms)| Some((own, terms.as_ref()?.get(&entering)?)));
            let rooms = rates.chain([(entering, &one)]).filter_map(|(own, rate)| {
                Some((self.bound(own, direction(rate, side))?.distance(&self.values[own], &(rate * &sign)), own))
            });
            let Some((room, blocker)) = rooms.min() else { return false };
            self.shift(entering, &Value { real: room.real * &sign, nudge: room.nudge * &sign });
            if blocker != entering {
                self.pivot(blocker, entering);
            }
        }
        true
    }

    fn shift(&mut self, variable: usize, change: &Value) {
        self.values[variable] = self.values[variable].plus(&rational(1.0, 0.0), change);
        for (value, terms) in self.values.iter_mut().zip(&self.equations) {
            if let Some(weight) = terms.as_ref().and_then(|terms| terms.get(&variable)) {
                *value = value.plus(weight, change);
            }
        }
    }

    fn pivot(&mut self, leaving: usize, entering: usize) {
        let mut solved = self.equations[leaving].take().unwrap_or_default();
        let Some(pivot) = solved.remove(&entering) else { return };
        solved.values_mut().for_each(|weight| *weight /= -&pivot);
        solved.insert(leaving, pivot.recip());
        for terms in self.equations.iter_mut().flatten() {
            let Some(factor) = terms.remove(&entering) else { continue };
            solved.iter().for_each(|(&variable, weight)| *terms.entry(variable).or_default() += &factor * weight);
            terms.retain(|_, weight| !weight.is_zero());
        }
        self.equations[entering] = Some(solved);
    }

    /// Gives the nudge a size that keeps all bounds, and that costs the objective next to nothing.
    fn point(&self, system: &System) -> Vec<f64> {
        let largest = self.values.iter().fold(0.0, |most, value| float(&value.real).abs().max(most));
        let mut nudge = 10.0 * CLEARANCE * (largest / 1e3).max(1.0);
        for (value, (bound, _)) in self
            .values
            .iter()
            .zip(&self.bounds)
            .flat_map(|(own, ends)| ends.iter().flatten().map(move |end| (own, end)))
        {
            let meeting = float(&(&bound.real - &value.real)) / float(&(&value.nudge - &bound.nudge));
            nudge = if meeting > 0.0 { nudge.min(meeting) } else { nudge };
        }
        if let Some(cost) = system.objective.map(|objective| &self.values[objective]) {
            nudge = nudge.min(10.0 * CLEARANCE * (1.0 + float(&cost.real).abs()) / float(&cost.nudge).abs());
        }
        let nudge = rational(nudge, 0.0);
        let values = self.values.iter().map(|value| float(&(&value.real + &nudge * &value.nudge)));
        values.zip(&system.domains).map(|(value, domain)| domain.nearest_to(value)).collect()
    }
}

/// The side that a variable moves to when its product with `weight` moves to `goal`.
fn direction(weight: &BigRational, goal: Side) -> Side {
    if weight.is_positive() == (goal == Side::High) { Side::High } else { Side::Low }
}
