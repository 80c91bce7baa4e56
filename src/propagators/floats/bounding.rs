//! The linear relaxation of a continuous system, together with the linear part of the discrete constraints.
//!
//! It bounds the cost, fixes variables by their reduced costs, and suggests branches by pseudo-costs (Bénichou and
//! others, "Experiments in mixed-integer linear programming", 1971). It does not check the constraint. A run is some
//! pivots of the dual simplex method.

use std::rc::Rc;

use super::bridge::tied;
use super::{Bridge, Channel};
use crate::continuous::{Certificate, Interval, NOISE, Program, Relation, Row, Side};
use crate::engine::{Atom, Because, Domains, Outcome, Priority, Propagator, Subscriptions};

/// A row with a condition is relaxed by at most this much where that is false. A looser one is switched off instead.
const MAX_RELIEF: f64 = 1e6;
/// Nearer than this to an integer, a value counts as one.
const WHOLE: f64 = 1e-6;

pub struct Bounding {
    bridge: Rc<Bridge>,
    program: Program,
    /// Those of the bridge, and then those that only discrete rows have.
    channels: Vec<Option<Channel>>,
    root: Vec<Interval>,
    bounds: Vec<Interval>,
}

/// What the relaxation has to say on branching.
#[derive(Default)]
pub struct Guidance {
    channels: Vec<Option<Channel>>,
    /// The last optimal point, and its objective.
    point: Vec<f64>,
    objective: f64,
    /// By variable and side: the total rise of the objective for each unit that a branch moved it, and their number.
    gains: Vec<[(f64, f64); 2]>,
    /// The last suggestion, with its variable, the side that it moves that to, and by how much.
    suggestion: Option<(Atom, usize, Side, f64)>,
}

impl Bounding {
    /// `rows` are linear consequences of the discrete constraints, on the variables of the bridge and on `extra` ones.
    pub fn new(domains: &Domains, bridge: Rc<Bridge>, extra: &[Channel], rows: Vec<Row>) -> Self {
        let (system, mut root, mut channels) = (&bridge.system, bridge.root.clone(), bridge.channels.clone());
        root.extend(extra.iter().map(|channel| channel.range(domains)));
        channels.extend(extra.iter().copied().map(Some));
        let mut program = Program::new(&root, system.objective, false, &domains.context.stop);
        let envelopes = system.laws.iter().flat_map(|law| law.envelope(&root));
        for row in system.rows.iter().cloned().chain(envelopes).chain(rows) {
            match row.is_active(&root) {
                Some(false) => {}
                Some(true) => program.add_row(Row { condition: None, ..row }),
                None => {
                    let other_side = (row.relation == Relation::Equal).then(|| row.mirrored());
                    let sides =
                        [row].into_iter().chain(other_side).map(|row| Row { relation: Relation::AtMost, ..row });
                    sides.filter_map(|side| relieved(side, &root)).for_each(|side| program.add_row(side));
                }
            }
        }
        let gains = vec![[(WHOLE, 1.0); 2]; root.len()];
        bridge.guidance.replace(Guidance { channels: channels.clone(), gains, ..Guidance::default() });
        Self { bridge, program, channels, bounds: root.clone(), root }
    }

    fn premises(&self, domains: &Domains, certificate: &Certificate) -> Vec<Atom> {
        let conditions = certificate.rows.iter().filter_map(|&row| self.program.rows[row].condition);
        let conditions = conditions.map(|(variable, truth)| (variable, if truth { Side::Low } else { Side::High }));
        let bounds = certificate.weights.iter().map(|&(weight, variable)| (variable, Side::least_for(weight)));
        let mut premises = Vec::new();
        for (variable, side) in
            conditions.chain(bounds).filter(|&(own, side)| self.bounds[own].end(side) != self.root[own].end(side))
        {
            self.channels[variable].iter().for_each(|channel| channel.blame(domains, side, &mut premises));
        }
        premises
    }

    /// Keeps the point for branching. A condition whose row is switched off gets the value that suits the point.
    fn guide(&self, domains: &Domains) {
        let (guidance, point) = (&mut *self.bridge.guidance.borrow_mut(), &self.program.point);
        let objective = self.bridge.system.objective.map_or(0.0, |variable| point[variable]);
        if let Some((_, variable, side, distance)) = guidance.suggestion.take().filter(|own| domains.holds(own.0)) {
            let (total, count) = &mut guidance.gains[variable][side as usize];
            (*total, *count) = (*total + (objective - guidance.objective).max(0.0) / distance, *count + 1.0);
        }
        guidance.point.clone_from(point);
        guidance.objective = objective;
        for row in self.program.rows.iter().filter(|row| row.is_active(&self.bounds).is_none()) {
            if let Some((variable, truth)) = row.condition.filter(|own| point[own.0] == f64::from(own.1))
                && !row.accepts(point, WHOLE)
            {
                guidance.point[variable] = if truth { 0.4 } else { 0.6 };
            }
        }
    }
}

/// A row with a condition as one that always holds, if it can be. `None` if it says nothing.
fn relieved(row: Row, root: &[Interval]) -> Option<Row> {
    let (condition, truth) = row.condition?;
    let parts = || row.terms.iter().map(|&(weight, own)| weight * root[own].end(Side::least_for(-weight)));
    let relief = parts().sum::<f64>() - row.limit + NOISE * parts().map(f64::abs).sum::<f64>();
    if relief.is_nan() || relief > MAX_RELIEF {
        return Some(row);
    }
    let (weight, limit) = if truth { (relief, row.limit + relief) } else { (-relief, row.limit) };
    let relieved = Row::new(row.terms.iter().copied().chain([(weight, condition)]).collect(), Relation::AtMost, limit);
    (relief > 0.0).then_some(Row { slack: relieved.slack + row.slack, ..relieved })
}

impl Propagator for Bounding {
    fn subscribe(&self, on: &mut Subscriptions) {
        tied(&self.channels).for_each(|(_, channel)| channel.subscribe(on));
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let objective = self.bridge.system.objective;
        for (variable, channel) in tied(&self.channels).filter(|own| Some(own.0) != objective) {
            self.bounds[variable] = channel.range(domains).meet(self.root[variable]);
        }
        if self.bounds.iter().any(|range| range.is_empty()) {
            return Ok(());
        }
        let certificate = self.program.solve(&self.bounds, domains.context.tuning.floats.steps_per_entry);
        if self.program.is_optimal {
            self.guide(domains);
        }
        let Some(certificate) = certificate else { return Ok(()) };
        let mut premises = self.premises(domains, &certificate);
        let Some(cost) = objective.and_then(|own| self.channels[own]).filter(|_| certificate.bound.is_finite()) else {
            return domains.fail(&premises[..]);
        };
        if let Some(atom) = cost.conclusion(domains, Side::Low, certificate.bound) {
            domains.enforce(atom, &premises[..])?;
        }
        let room = cost.range(domains).high - certificate.bound;
        cost.blame(domains, Side::High, &mut premises);
        if room < 0.0 {
            return domains.fail(&premises[..]);
        }
        let mut reason = None;
        for &(weight, variable) in certificate.weights.iter().filter(|own| Some(own.1) != objective) {
            let end = self.bounds[variable].end(Side::least_for(weight))
                + (room / weight) * (1.0 + WHOLE)
                + WHOLE * weight.signum();
            if let Some(atom) =
                self.channels[variable].and_then(|own| own.conclusion(domains, Side::least_for(-weight), end))
            {
                let reason = *reason.get_or_insert_with(|| premises[..].record(domains));
                domains.enforce(atom, reason)?;
            }
        }
        Ok(())
    }
}

impl Guidance {
    /// A branch on the fractional variable that promises most. If there is none, one that leads to the point itself.
    pub fn suggest(&mut self, domains: &Domains) -> Option<Atom> {
        let (mut best, mut towards_point) = (None, None);
        for (variable, channel) in tied(&self.channels).filter(|own| matches!(own.1, Channel::Int(_) | Channel::Lit(_)))
        {
            let (value, range) = (*self.point.get(variable)?, channel.range(domains));
            if value < range.low - WHOLE || value > range.high + WHOLE {
                return None;
            }
            let branch = |side: Side, end: f64| channel.conclusion(domains, side, end);
            if (value - value.round()).abs() <= WHOLE {
                towards_point =
                    towards_point.or_else(|| Side::BOTH.into_iter().find_map(|side| branch(side, value.round())));
                continue;
            }
            let distances = [value.ceil() - value, value - value.floor()];
            let [up, down] =
                [0, 1].map(|side| distances[side] * self.gains[variable][side].0 / self.gains[variable][side].1);
            let side = if distances[0] <= distances[1] { Side::Low } else { Side::High };
            if let Some(atom) = branch(side, value).filter(|_| best.is_none_or(|(merit, _)| up * down > merit)) {
                best = Some((up * down, (atom, variable, side, distances[side as usize])));
            }
        }
        self.suggestion = best.map(|own| own.1);
        self.suggestion.map(|own| own.0).or(towards_point)
    }
}
