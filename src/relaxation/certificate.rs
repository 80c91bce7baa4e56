//! The one place where a relaxation narrows domains: floating point advises, and integers decide.
//!
//! Any integer multiples of the rows add up to a valid inequality. This file forms that sum exactly, and propagates it
//! to bounds consistency, in O(columns + entries of the rows used). With the duals as multipliers, that is the bound on
//! the cost and reduced-cost fixing. With a Farkas ray it is a conflict. Wrong multipliers only make it weak
//! (Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear programming", 2004).

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use super::program::Program;
use super::row::{Bounds, MAX_MULTIPLIER};
use crate::engine::{
    Atom, Cell, Conflict, Domains, Engine, IntView, Lazy, Outcome, Past, Propagator, PropagatorId, Subscriptions,
};
use crate::simplex::power_of_two_below;

/// Multiples of rows of the pool, and one of the objective that is not negative.
pub struct Multipliers {
    pub rows: Vec<(usize, i64)>,
    pub objective: i64,
}

impl Multipliers {
    /// Scales and rounds. `by_row` is indexed as the simplex's rows, and may hold any floats at all.
    pub fn rounded(program: &Program, by_row: &[f64], has_objective: bool) -> Self {
        let largest = by_row
            .iter()
            .fold(if has_objective { 1.0 } else { f64::MIN_POSITIVE }, |most, value| value.abs().max(most));
        let scale = (MAX_MULTIPLIER / 2) as f64 / power_of_two_below(largest);
        let whole = |value: f64| ((value * scale) as i64).clamp(-MAX_MULTIPLIER, MAX_MULTIPLIER);
        let rows =
            program.active.iter().zip(by_row).map(|(&index, &value)| (index, whole(value))).filter(|row| row.1 != 0);
        Self { rows: rows.collect(), objective: if has_objective { whole(1.0) } else { 0 } }
    }
}

pub struct Certifier {
    ledger: Rc<RefCell<Ledger>>,
    explainer: PropagatorId,
    /// How many of the ledger's inferences belong to the current branch.
    inference_count: Cell,
    /// By column. All zero between calls.
    weights: Vec<i128>,
}

#[derive(Default)]
struct Ledger {
    inferences: Vec<Inference>,
    premises: Vec<Premise>,
}

/// A term of a sum. Its column is signed so that the weight is positive.
#[derive(Clone, Copy)]
struct Premise {
    view: IntView,
    weight: i128,
    floor: i64,
    /// How far the floor is above that of the root.
    rise: i64,
}

struct Inference {
    /// The terms that were above their least at the root, and how far the least sum was below its limit.
    premises: Range<usize>,
    slack: i128,
    /// The term that was cut down. `None` for a conflict.
    subject: Option<Premise>,
}

impl Certifier {
    /// Only for use at the root.
    pub fn new(engine: &mut Engine) -> Self {
        let ledger = Rc::<RefCell<Ledger>>::default();
        let (explainer, inference_count) = (engine.post(Explainer(ledger.clone())), engine.domains.new_cell(0));
        Self { ledger, explainer, inference_count, weights: Vec::new() }
    }

    /// Says whether it narrowed a domain. The program must have the current bounds.
    pub fn apply(
        &mut self,
        engine: &mut Engine,
        program: &mut Program,
        multipliers: &Multipliers,
    ) -> Result<bool, Conflict> {
        let mut slack = self.add_up(program, multipliers);
        let domains = engine.domains_as(self.explainer);
        let ledger = &mut *self.ledger.borrow_mut();
        ledger.inferences.truncate(domains.cell(self.inference_count) as usize);
        let start = ledger.inferences.last().map_or(0, |last| last.premises.end);
        ledger.premises.truncate(start);

        let (mut open, columns) = (Vec::new(), &program.columns);
        for (column, weight) in self.weights.iter_mut().enumerate().filter(|entry| *entry.1 != 0) {
            let (weight, bounds, root) = (std::mem::take(weight), program.bounds[column], columns.root[column]);
            slack -= bounds.least(weight);
            if bounds.least(weight.signum()) > root.least(weight.signum()) {
                ledger.premises.push(Premise::new(columns.views[column], weight, bounds, root));
            }
            open.extend((!bounds.is_fixed()).then_some((column, weight)));
        }
        let premises = start..ledger.premises.len();
        let mut note = |subject| {
            ledger.inferences.push(Inference { premises: premises.clone(), slack, subject });
            Lazy(ledger.inferences.len() as u32 - 1)
        };
        if slack < 0 {
            domains.fail(note(None))?;
        }
        open.retain(|&(column, weight)| weight.abs() * program.bounds[column].range() > slack);
        for &(column, weight) in &open {
            let term = Premise::new(columns.views[column], weight, program.bounds[column], columns.root[column]);
            domains.enforce(term.view.at_most(term.floor + (slack / term.weight) as i64), note(Some(term)))?;
        }
        if domains.level() > 0 && !open.is_empty() {
            domains.set_cell(self.inference_count, ledger.inferences.len() as i64);
        }
        Ok(!open.is_empty())
    }

    /// Leaves the weights of the sum in `self.weights`, and returns its limit.
    fn add_up(&mut self, program: &mut Program, multipliers: &Multipliers) -> i128 {
        self.weights.resize(program.bounds.len(), 0);
        let (mut limit, mut steps) = (0, 6 * self.weights.len());
        for &(index, multiplier) in &multipliers.rows {
            let (row, multiplier) = (&program.pool[index].row, i128::from(multiplier));
            row.terms
                .iter()
                .for_each(|&(column, weight)| self.weights[column as usize] += multiplier * i128::from(weight));
            limit += Bounds { low: row.low, high: row.high }.most(multiplier);
            steps += 2 * row.terms.len();
        }
        if let Some(objective) = program.objective.as_ref().filter(|_| multipliers.objective > 0) {
            let multiplier = i128::from(multipliers.objective);
            objective.total.terms.iter().for_each(|&(column, cost)| self.weights[column as usize] += multiplier * cost);
            self.weights[objective.column as usize] -= multiplier * i128::from(objective.sign * objective.weight);
            limit -= multiplier * objective.total.constant;
        }
        program.simplex.steps += steps as u64;
        limit
    }
}

impl Premise {
    fn new(column: IntView, weight: i128, bounds: Bounds, root: Bounds) -> Self {
        let (floor, least) = (bounds.least(weight.signum()) as i64, root.least(weight.signum()) as i64);
        Self { view: column.with_sign(weight > 0), weight: weight.abs(), floor, rise: floor - least }
    }

    fn gain(&self) -> i128 {
        self.weight * i128::from(self.rise)
    }
}

/// Stands for the relaxation among the propagators, only to explain.
struct Explainer(Rc<RefCell<Ledger>>);

impl Propagator for Explainer {
    fn subscribe(&self, _: &mut Subscriptions) {}

    fn propagate(&mut self, _: &mut Domains) -> Outcome {
        Ok(())
    }

    /// What the sum has to spare is spent on dropping the premises that add least, and then on weakening the others.
    fn explain(&self, past: &Past, hint: u32, bound: i64, atoms: &mut Vec<Atom>) {
        let ledger = &mut *self.0.borrow_mut();
        let Inference { ref premises, slack, subject } = ledger.inferences[hint as usize];
        let denied_rise =
            |term: Premise| if let IntView::Affine { .. } = term.view { 1 - bound - term.floor } else { 1 };
        let mut surplus = subject.map_or(0, |term| term.weight * i128::from(denied_rise(term))) - slack - 1;
        let premises = &mut ledger.premises[premises.clone()];
        past.count_terms(4 * premises.len());
        premises.sort_unstable_by_key(Premise::gain);
        for premise in premises.iter().filter(|premise| subject.is_none_or(|term| term.view != premise.view)) {
            if premise.gain() <= surplus {
                surplus -= premise.gain();
            } else {
                let allowance = if premise.weight <= surplus { surplus / premise.weight } else { 0 };
                surplus -= allowance * premise.weight;
                atoms.push(premise.view.at_least(premise.floor - allowance as i64));
            }
        }
    }
}
