//! Narrows the bounds of a system by interval arithmetic, one constraint at a time, and remembers why.
//!
//! It is hull consistency on primitive constraints (Benhamou, Goualard, Granvilliers and Puget, "Revising hull and box
//! consistency", 1999). It stops short of a fixpoint, once the steps become small or too many.

use super::interval::EQUALITY;
use super::system::{Agenda, Part};
use super::{Interval, Kind, NOISE, Relation, Row, Side, System};
use crate::context::FloatTuning;

pub struct Contraction {
    pub bounds: Vec<Interval>,
    tuning: FloatTuning,
    /// By variable and side: its last step.
    latest: Vec<[Option<u32>; 2]>,
    steps: Vec<Step>,
    agenda: Agenda,
    /// The bounds that cannot all hold, after a failure.
    culprits: Vec<(usize, Side)>,
}

/// The system has no solution within the bounds.
pub struct Refuted;

struct Step {
    variable: usize,
    side: Side,
    previous: Option<u32>,
    cause: Cause,
}

#[derive(Clone, Copy)]
enum Cause {
    Assumed,
    /// With -1 if it is an equation that was read as "at least".
    Row(usize, f64),
    Law(usize),
}

impl Contraction {
    pub fn new(tuning: FloatTuning) -> Self {
        let (bounds, latest, steps, agenda, culprits) = Default::default();
        Self { bounds, tuning, latest, steps, agenda, culprits }
    }

    /// Starts again from bounds that need no reason.
    pub fn reset(&mut self, bounds: &[Interval]) {
        bounds.clone_into(&mut self.bounds);
        self.latest.clear();
        self.latest.resize(bounds.len(), [None; 2]);
        self.steps.clear();
        self.agenda.clear();
    }

    pub fn assume(&mut self, system: &System, variable: usize, range: Interval) -> Result<(), Refuted> {
        self.narrow(system, variable, range, Cause::Assumed)
    }

    /// Runs every constraint, and not only those that an assumption has woken.
    pub fn run_all(&mut self, system: &System) -> Result<(), Refuted> {
        self.agenda.extend(system.parts());
        self.run(system)
    }

    pub fn run(&mut self, system: &System) -> Result<(), Refuted> {
        for _ in 0..self.tuning.contraction_runs * (10 + system.rows.len() + system.laws.len()) {
            match self.agenda.pop() {
                None => break,
                Some(Part::Row(index)) => {
                    self.apply_row(system, index, 1.0)?;
                    if system.rows[index].relation == Relation::Equal {
                        self.apply_row(system, index, -1.0)?;
                    }
                }
                Some(Part::Law(index)) => {
                    let ranges = system.laws[index].narrowed(&self.bounds);
                    ranges.into_iter().try_for_each(|own| self.narrow(system, own.0, own.1, Cause::Law(index)))?;
                }
            }
        }
        Ok(())
    }

    fn apply_row(&mut self, system: &System, index: usize, sign: f64) -> Result<(), Refuted> {
        let row = &system.rows[index];
        let is_active = row.is_active(&self.bounds);
        if is_active == Some(false) {
            return Ok(());
        }
        let least = |bounds: &[Interval], (weight, variable): (f64, usize)| {
            sign * weight * bounds[variable].end(Side::least_for(sign * weight))
        };
        let (mut room, mut size, mut open_terms) = (sign * row.limit, row.limit.abs(), 0);
        for part in row.terms.iter().map(|&term| least(&self.bounds, term)) {
            if part == f64::NEG_INFINITY { open_terms += 1 } else { (room, size) = (room - part, size + part.abs()) }
        }
        let error = row.slack + (NOISE + row.terms.len() as f64 * f64::EPSILON) * size;
        if !error.is_finite() {
            return Ok(());
        }
        let is_missed = if row.relation == Relation::Below { room <= EQUALITY * size } else { room + error < 0.0 };
        match (is_active, row.condition) {
            (None, Some((variable, truth))) if is_missed && open_terms == 0 => {
                return self.narrow(system, variable, Interval::point(f64::from(!truth)), Cause::Row(index, sign));
            }
            (None, _) => return Ok(()),
            _ if is_missed && open_terms == 0 => {
                self.culprits = premises_of(row, sign, usize::MAX).collect();
                return Err(Refuted);
            }
            _ => {}
        }
        for &(weight, variable) in row.terms.iter().take_while(|_| open_terms <= 1) {
            let own = match least(&self.bounds, (weight, variable)) {
                f64::NEG_INFINITY => 0.0,
                _ if open_terms == 1 => continue,
                own => own,
            };
            let end = (room + own + error) / (sign * weight);
            let range = match sign * weight > 0.0 {
                true => Interval::new(f64::NEG_INFINITY, end.max(f64::MIN)),
                false => Interval::new(end.min(f64::MAX), f64::INFINITY),
            };
            self.narrow(system, variable, range, Cause::Row(index, sign))?;
        }
        Ok(())
    }

    fn narrow(&mut self, system: &System, variable: usize, range: Interval, cause: Cause) -> Result<(), Refuted> {
        let (old, is_integer) = (self.bounds[variable], system.kinds[variable] == Kind::GivenInteger);
        let new = old.meet(if is_integer { Interval::new(range.low.ceil(), range.high.floor()) } else { range });
        self.bounds[variable] = new;
        for side in Side::BOTH.into_iter().filter(|&side| new.end(side) != old.end(side)) {
            let previous = self.latest[variable][side as usize].replace(self.steps.len() as u32);
            self.steps.push(Step { variable, side, previous, cause });
            let scale = if old.is_finite() { old.width() } else { new.end(side).abs().max(1.0) };
            let is_large =
                100.0 * (new.end(side) - old.end(side)).abs() > f64::from(self.tuning.waking_percent) * scale;
            if is_large || matches!(cause, Cause::Assumed) {
                self.agenda.extend(system.occurrences[variable].iter().copied());
            }
        }
        if new.is_empty() {
            self.culprits = Side::BOTH.map(|side| (variable, side)).into();
            return Err(Refuted);
        }
        Ok(())
    }

    /// The assumed bounds that led to the last failure.
    pub fn explain_failure(&self, system: &System) -> Vec<(usize, Side)> {
        self.explain(system, &self.culprits)
    }

    /// The assumed bounds that led to these bounds.
    pub fn explain(&self, system: &System, bounds: &[(usize, Side)]) -> Vec<(usize, Side)> {
        let before = |time: u32, (variable, side): (usize, Side)| {
            let mut earlier =
                std::iter::successors(self.latest[variable][side as usize], |&step| self.steps[step as usize].previous);
            earlier.find(|&step| step < time)
        };
        let mut open: Vec<u32> = bounds.iter().filter_map(|&bound| before(u32::MAX, bound)).collect();
        let (mut is_seen, mut assumed) = (vec![false; self.steps.len()], Vec::new());
        while let Some(time) = open.pop() {
            let Step { variable, side, cause, .. } = self.steps[time as usize];
            match cause {
                _ if std::mem::replace(&mut is_seen[time as usize], true) => {}
                Cause::Assumed => assumed.push((variable, side)),
                Cause::Row(index, sign) => {
                    open.extend(premises_of(&system.rows[index], sign, variable).filter_map(|own| before(time, own)));
                }
                Cause::Law(index) => {
                    let bounds =
                        system.laws[index].variables().into_iter().flat_map(|own| Side::BOTH.map(|side| (own, side)));
                    open.extend(bounds.filter_map(|own| before(time, own)));
                }
            }
        }
        assumed
    }
}

/// The bounds that a row reads when it narrows `target`.
fn premises_of(row: &Row, sign: f64, target: usize) -> impl Iterator<Item = (usize, Side)> {
    // A condition may be among the terms too, and is then a premise of its own refutation.
    let is_refuting = row.condition.is_some_and(|condition| condition.0 == target);
    let terms = row.terms.iter().filter(move |term| is_refuting || term.1 != target);
    let condition = row.condition.map(|(variable, truth)| (variable, if truth { Side::Low } else { Side::High }));
    terms.map(move |term| (term.1, Side::least_for(sign * term.0))).chain(condition)
}
