//! Searches a system by splitting its box, with a linear relaxation in each part: spatial branch and bound
//! (Tawarmalani and Sahinidis, "Convexification and Global Optimization", 2002).
//!
//! A box is dropped only if intervals or a checked certificate refute it. Solutions come from Newton's method.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::system::ACCURACY;
use super::{Contraction, Guide, Interval, Program, Side, System, newton};
use crate::context::{Context, FloatTuning};
use crate::model::{Level, ValueChoice, VariableChoice};

pub struct Splitting<'a> {
    system: &'a System,
    context: &'a Context,
    tuning: FloatTuning,
    guides: &'a [Guide],
    contraction: Contraction,
    open: BinaryHeap<Open>,
    boxes: u64,
    undecided: u32,
    /// The bounds after the first contraction.
    widest: Vec<Interval>,
    /// Only solutions whose objective is at most on this level are still wanted.
    level: i64,
    best: Option<Vec<f64>>,
}

pub struct Outcome {
    pub best: Option<Vec<f64>>,
    /// Whether there is no better solution, or none at all.
    pub is_proved: bool,
}

struct Open {
    bounds: Vec<Interval>,
    /// A bound on the objective within it.
    least: f64,
    /// The lowest goes first, and of those the last that was made.
    rank: f64,
    number: u64,
}

impl Ord for Open {
    fn cmp(&self, other: &Self) -> Ordering {
        other.rank.total_cmp(&self.rank).then(self.number.cmp(&other.number))
    }
}

impl PartialOrd for Open {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Open {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Open {}

/// The objective of a wanted solution is at most this.
pub fn ceiling(level: i64) -> f64 {
    if level >= Level::MAX { f64::INFINITY } else { Level::value(level) }
}

/// No row of `system` has a condition. With `guides`, the first solution is the first in their order.
pub fn search(system: &System, guides: &[Guide], level: i64, context: &Context) -> Outcome {
    let (tuning, widest) = (context.tuning.floats, system.widest_bounds());
    let open = BinaryHeap::from([Open { bounds: widest.clone(), least: f64::NEG_INFINITY, rank: 0.0, number: 0 }]);
    let contraction = Contraction::new(tuning);
    let mut search = Splitting {
        system,
        context,
        tuning,
        guides,
        contraction,
        open,
        boxes: 0,
        undecided: 0,
        widest,
        level,
        best: None,
    };
    let mut last_box = u64::MAX;
    while search.boxes < last_box && search.undecided < tuning.max_undecided_boxes && !context.stop.is_stopped() {
        let Some(open) = search.open.pop() else { break };
        search.boxes += 1;
        search.visit(&open);
        if search.best.is_some() {
            last_box = last_box.min(system.objective.map_or(0, |_| 2 * search.boxes + tuning.boxes_after_solution));
        }
    }
    Outcome { is_proved: search.open.is_empty() && search.undecided == 0, best: search.best }
}

impl Splitting<'_> {
    fn visit(&mut self, open: &Open) {
        let Some(bounds) = (open.least <= ceiling(self.level)).then(|| self.contract(&open.bounds)).flatten() else {
            return;
        };
        if self.boxes == 1 {
            self.widest.clone_from(&bounds);
        }
        let (least, point) = self.relax(&bounds);
        if least == f64::INFINITY || least > ceiling(self.level) {
            return;
        }
        let least = least.max(open.least);
        if let Some((variable, side)) = self.guided_split(&bounds) {
            return self.split(bounds, variable, side, least);
        }
        let room = if self.guides.is_empty() { &self.widest } else { &bounds };
        if let Some(solution) = newton::project(self.system, room, point.clone(), self.tuning.newton_steps) {
            let level = self.system.objective.map_or(-Level::MAX, |objective| Level::below(solution[objective]));
            if level <= self.level {
                (self.level, self.best) = (level - 1, Some(solution));
            }
        }
        if self.system.objective.is_some_and(|objective| least.max(bounds[objective].low) > ceiling(self.level)) {
            return;
        }
        match self.variable_to_split(&bounds, &point) {
            Some(variable) => {
                let side = if point[variable] <= bounds[variable].middle() { Side::Low } else { Side::High };
                self.split(bounds, variable, side, least);
            }
            None => self.undecided += 1,
        }
    }

    fn contract(&mut self, bounds: &[Interval]) -> Option<Vec<Interval>> {
        self.contraction.reset(bounds);
        if let Some(objective) = self.system.objective {
            self.contraction
                .assume(self.system, objective, Interval::new(f64::NEG_INFINITY, ceiling(self.level)))
                .ok()?;
        }
        self.contraction.run_all(self.system).ok().map(|()| self.contraction.bounds.clone())
    }

    /// A bound on the objective, which is infinite if the box is refuted, and a promising point.
    fn relax(&self, bounds: &[Interval]) -> (f64, Vec<f64>) {
        let mut program = Program::new(bounds, self.system.objective, false, &self.context.stop);
        let envelopes = self.system.laws.iter().flat_map(|law| law.envelope(bounds));
        self.system.rows.iter().cloned().chain(envelopes).for_each(|row| program.add_row(row));
        let rounds = if self.boxes == 1 { self.tuning.first_tangent_rounds } else { self.tuning.later_tangent_rounds };
        let mut least = self.system.objective.map_or(f64::NEG_INFINITY, |objective| bounds[objective].low);
        for _ in 0..=rounds {
            let certificate = program.solve_accurately(bounds, self.tuning.steps_per_entry);
            least = certificate.map_or(least, |certificate| certificate.bound.max(least));
            let tangents =
                self.system.laws.iter().filter_map(|law| law.tangent(bounds, program.point[law.variables()[0]]));
            let cuts: Vec<_> = tangents.filter(|row| !row.accepts(&program.point, 10.0 * ACCURACY)).collect();
            if !program.is_optimal || cuts.is_empty() || least > ceiling(self.level) || self.context.stop.is_stopped() {
                break;
            }
            cuts.into_iter().for_each(|cut| program.add_row(cut));
        }
        // Without an objective the relaxation's point is a corner, where Newton's method often sticks.
        let takes_middle = !program.is_optimal || (self.system.objective.is_none() && self.boxes.is_multiple_of(2));
        (least, if takes_middle { bounds.iter().map(|range| range.middle()).collect() } else { program.point })
    }

    fn guided_split(&self, bounds: &[Interval]) -> Option<(usize, Side)> {
        self.guides.iter().find_map(|guide| {
            let is_open = |&&own: &&usize| bounds[own].width() > guide.precision && can_split(bounds[own]);
            let key = |range: Interval| match guide.variable {
                VariableChoice::FirstFail | VariableChoice::MostConstrained => range.width(),
                VariableChoice::AntiFirstFail => -range.width(),
                VariableChoice::Smallest => range.low,
                VariableChoice::Largest => -range.high,
                _ => 0.0,
            };
            let variable =
                *guide.variables.iter().filter(is_open).min_by(|&&a, &&b| key(bounds[a]).total_cmp(&key(bounds[b])))?;
            let starts_high = matches!(guide.value, ValueChoice::Max | ValueChoice::ReverseSplit);
            // A side without end has no first solution.
            let sides = if starts_high { [Side::High, Side::Low] } else { [Side::Low, Side::High] };
            Some((variable, sides[usize::from(bounds[variable].end(sides[0]).is_infinite())]))
        })
    }

    /// Of the law that `point` misses most, the argument that has shrunk least. Every few boxes the laws count alike,
    /// so that no variable stays wide for ever.
    fn variable_to_split(&self, bounds: &[Interval], point: &[f64]) -> Option<usize> {
        let spread = |variable: usize| {
            let (range, widest) = (bounds[variable], self.widest[variable]);
            range.width().min(f64::MAX)
                / if widest.is_finite() { widest.width() } else { range.nearest_to(0.0).abs().max(1.0) }
        };
        let error = |law: &super::Law| if self.boxes.is_multiple_of(5) { 0.0 } else { law.error(point) };
        let candidates = self.system.laws.iter().flat_map(|law| {
            let merit = Some(error(law)).filter(|&error| error > ACCURACY).unwrap_or(0.0);
            law.variables().into_iter().take(2).map(move |variable| (merit, variable))
        });
        let splittable = candidates.filter(|own| can_split(bounds[own.1]));
        splittable.max_by(|a, b| a.0.total_cmp(&b.0).then(spread(a.1).total_cmp(&spread(b.1)))).map(|own| own.1)
    }

    /// The part on the `first` side is searched first.
    fn split(&mut self, bounds: Vec<Interval>, variable: usize, first: Side, least: f64) {
        let (range, middle) = (bounds[variable], bounds[variable].middle());
        let mut parts = [Interval::new(middle, range.high), Interval::new(range.low, middle)];
        parts.rotate_left(usize::from(first == Side::High));
        let is_best_first = self.level < Level::MAX && self.open.len() * bounds.len() < self.tuning.max_open_bounds;
        let rank = if is_best_first { least } else { f64::NEG_INFINITY };
        for (number, part) in (2 * self.boxes..).zip(parts) {
            let mut bounds = bounds.clone();
            bounds[variable] = part;
            self.open.push(Open { bounds, least, rank, number });
        }
    }
}

fn can_split(range: Interval) -> bool {
    let middle = range.middle();
    range.low < middle
        && middle < range.high
        && range.width() > (1e-11 * middle.abs()).max(1e-14)
        && middle.abs() < 1e300
}
