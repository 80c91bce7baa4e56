//! Decisions from the solution of a relaxation.
//!
//! The main rule is reliability branching (Achterberg, Koch and Martin, "Branching rules revisited", 2005): the
//! *pseudo-cost* of a column is the mean rise of the objective for each unit that a branch moved it, and a column
//! without enough history is tried out by a few pivots. The other rules serve dives.

use super::columns::Columns;
use super::cuts::EPSILON;
use super::program::Program;
use crate::context::RelaxationTuning;
use crate::engine::{Atom, Domains, IntView};
use crate::sets::Sorting;

/// Keeps a product of rises from being zero.
const LEAST_RISE: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// The column whose two branches both promise a high rise, with the cheaper branch first.
    PseudoCost,
    /// The column that is nearest to its next integer goes up.
    Upwards,
    /// The column that is nearest to the best solution goes there (Danna, Rothberg and Le Pape, 2005).
    Guided,
    /// The column whose reduced cost has mostly been largest goes the way that this favours.
    ReducedCost,
}

/// The value of a view in the best solution.
pub type Incumbent<'a> = &'a dyn Fn(&Domains, IntView) -> Option<i64>;

/// Each pair is for down and up.
#[derive(Clone, Copy, Default)]
struct History {
    rises: [f64; 2],
    counts: [u32; 2],
    /// A moving average.
    reduced_cost: f64,
}

/// A decision on the current path whose effect on the objective is still to be seen, in one branch or the other.
struct Branch {
    level: u32,
    column: usize,
    value: f64,
    objective: f64,
    is_seen: [bool; 2],
}

#[derive(Default)]
pub struct Branching {
    histories: Vec<History>,
    overall: History,
    path: Vec<Branch>,
    /// The steps of the simplex that went into looking ahead.
    looking_steps: u64,
}

impl History {
    fn record(&mut self, is_up: bool, rise: f64) {
        self.rises[usize::from(is_up)] += rise;
        self.counts[usize::from(is_up)] += 1;
    }

    fn mean(&self, side: usize) -> Option<f64> {
        (self.counts[side] > 0).then(|| self.rises[side] / f64::from(self.counts[side]))
    }
}

/// How far a value is from the integers below and above it.
fn moves(value: f64) -> [f64; 2] {
    [value - value.floor(), value.ceil() - value]
}

fn score([down, up]: [f64; 2]) -> f64 {
    down.max(LEAST_RISE) * up.max(LEAST_RISE)
}

impl Branching {
    /// Carries the histories over to a new numbering of the columns.
    pub fn renumber(&mut self, old: Option<&Columns>, new: &Columns) {
        let history =
            |column| old.and_then(|old| Some(self.histories[old.find(new.var(column))? as usize])).unwrap_or_default();
        self.histories = (0..new.len() as u32).map(history).collect();
        (self.path, self.looking_steps) = (Vec::new(), 0);
    }

    fn record(&mut self, column: usize, value: f64, is_up: bool, rise: f64) {
        let rise = rise.max(0.0) / moves(value)[usize::from(is_up)];
        self.histories[column].record(is_up, rise);
        self.overall.record(is_up, rise);
    }

    /// Learns from a solve that ended with this `objective`, or was cut off at it.
    pub fn observe(&mut self, program: &Program, level: u32, objective: f64) {
        self.path.truncate(self.path.partition_point(|branch| branch.level <= level));
        // A first branch opens a level. The second is asserted by a nogood, on the level that the first left.
        let Some(branch) = self.path.last_mut().filter(|branch| branch.level + 1 >= level) else { return };
        let Branch { column, value, objective: before, .. } = *branch;
        let (is_up, is_down) =
            (program.bounds[column].low as f64 > value, (program.bounds[column].high as f64) < value);
        if (is_up || is_down) && !std::mem::replace(&mut branch.is_seen[usize::from(is_up)], true) {
            self.record(column, value, is_up, objective - before);
        }
    }

    pub fn observe_reduced_cost(&mut self, column: usize, reduced_cost: f64) {
        let mean = &mut self.histories[column].reduced_cost;
        *mean += (reduced_cost - *mean) / 8.0;
    }

    /// `None` if no column is fractional. Binary columns go before wide ones.
    pub fn choose(&mut self, program: &mut Program, domains: &Domains, rule: Rule, best: Incumbent) -> Option<Atom> {
        let values = &program.values;
        let is_fractional = |&column: &usize| {
            program.bounds[column].distance(values[column]) > EPSILON
                && moves(values[column]).iter().all(|&way| way > EPSILON)
        };
        let basic = program
            .simplex
            .basic_columns()
            .map(|entry| entry.1)
            .filter(|&column| Some(column) != program.cost_column());
        let mut columns: Vec<usize> = basic.filter(is_fractional).collect();
        let is_binary = |column: &usize| program.columns.root[*column].is_binary();
        if columns.iter().any(is_binary) {
            columns.retain(is_binary);
        }
        // Each rule of a dive gives a column its merit, and says whether it goes up.
        let by = |rate: &dyn Fn(usize) -> (f64, bool)| {
            let rated = columns.iter().map(|&column| (column, rate(column)));
            rated.max_by(|a, b| a.1.0.total_cmp(&b.1.0)).map(|(column, (_, is_up))| (column, is_up))
        };
        let (column, is_up) = match rule {
            Rule::Upwards => by(&|column| (moves(values[column])[0], true)),
            Rule::Guided => by(&|column| {
                let aim = best(domains, program.columns.views[column]).map_or(values[column].round(), |aim| aim as f64);
                (-(aim - values[column]).abs(), aim > values[column])
            }),
            Rule::ReducedCost => {
                by(&|column| (self.histories[column].reduced_cost.abs(), self.histories[column].reduced_cost <= 0.0))
            }
            Rule::PseudoCost => self.by_pseudo_cost(program, columns, &domains.context.tuning.relaxation),
        }?;
        let (level, value) = (domains.level(), program.values[column]);
        self.path.truncate(self.path.partition_point(|branch| branch.level < level));
        self.path.push(Branch { level, column, value, objective: program.simplex.objective(), is_seen: [false; 2] });
        let up = program.columns.views[column].at_least(value.ceil() as i64);
        Some(if is_up { up } else { !up })
    }

    fn estimates(&self, column: usize, value: f64) -> [f64; 2] {
        [0, 1].map(|side| {
            moves(value)[side] * self.histories[column].mean(side).or(self.overall.mean(side)).unwrap_or(1.0)
        })
    }

    fn by_pseudo_cost(
        &mut self,
        program: &mut Program,
        columns: Vec<usize>,
        tuning: &RelaxationTuning,
    ) -> Option<(usize, bool)> {
        let mut rated: Vec<(usize, [f64; 2])> =
            columns.into_iter().map(|column| (column, self.estimates(column, program.values[column]))).collect();
        let allowance = tuning.first_looking_steps + program.simplex.steps * tuning.looking_percent / 100;
        let is_unknown =
            |own: &Self, column: usize| own.histories[column].counts.iter().any(|&count| count < tuning.reliable_count);
        if self.looking_steps < allowance && rated.iter().any(|entry| is_unknown(self, entry.0)) {
            rated.order_by(|a, b| score(b.1).total_cmp(&score(a.1)));
            let (mut best, mut patience) = (0.0, tuning.looking_patience);
            for (index, (column, rises)) in rated.iter_mut().enumerate() {
                if patience == 0 || self.looking_steps >= allowance {
                    rated.truncate(index.max(1));
                    break;
                } else if is_unknown(self, *column) {
                    *rises = self.look_ahead(program, *column, tuning.looking_pivots);
                    // A branch that fails at once teaches a nogood.
                    if let Some(side) = rises.iter().position(|rise| rise.is_infinite()) {
                        return Some((*column, side == 1));
                    }
                }
                (best, patience) =
                    if score(*rises) > best { (score(*rises), tuning.looking_patience) } else { (best, patience - 1) };
            }
        }
        let (column, [down, up]) = rated.into_iter().max_by(|a, b| score(a.1).total_cmp(&score(b.1)))?;
        Some((column, up <= down))
    }

    fn look_ahead(&mut self, program: &mut Program, column: usize, pivots: u32) -> [f64; 2] {
        let (value, bounds, cutoff) = (program.values[column], program.bounds[column], program.cutoff());
        let (start, before) = (program.simplex.steps, program.simplex.objective());
        let children = [(bounds.low as f64, value.floor()), (value.ceil(), bounds.high as f64)];
        let rises = children.map(|child| program.simplex.look_ahead(column, child, cutoff, pivots) - before);
        for (is_up, rise) in [false, true].into_iter().zip(rises).filter(|entry| entry.1.is_finite()) {
            self.record(column, value, is_up, rise);
        }
        self.looking_steps += program.simplex.steps - start;
        rises
    }
}
