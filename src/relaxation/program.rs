//! The exact rows of a relaxation, beside the simplex that holds a copy of some of them.
//!
//! All rows stay in a pool. One enters the simplex when the solution violates it, and leaves when it has long been idle.

use super::columns::{Columns, bounds_of};
use super::draft::{KeptCut, Objective};
use super::row::{Bounds, Row};
use crate::context::{Context, RelaxationTuning};
use crate::engine::Domains;
use crate::sets::Sorting;
use crate::simplex::{Column, Simplex};

/// A row counts as violated if the solution is this far from it.
const LEAST_DISTANCE: f64 = 1e-5;

pub struct Program {
    tuning: RelaxationTuning,
    pub columns: Columns,
    /// As the simplex has them.
    pub bounds: Vec<Bounds>,
    /// Of the last solution that was read.
    pub values: Vec<f64>,
    pub objective: Option<Objective>,
    pub pool: Vec<Pooled>,
    /// By row of the simplex: its index in the pool.
    pub active: Vec<usize>,
    pub simplex: Simplex,
    /// Since the last review of the rows.
    solves: u32,
}

pub struct Pooled {
    pub row: Row,
    pub norm: f64,
    pub is_cut: bool,
    pub is_active: bool,
    /// In how many solves since the last review it was tight, and for how many reviews it has been out.
    uses: u32,
    absence: u32,
}

impl Program {
    pub fn new(columns: Columns, rows: Vec<Row>, objective: Option<Objective>, context: &Context) -> Self {
        let column = |bounds: &Bounds| Column { low: bounds.low as f64, high: bounds.high as f64, cost: 0.0 };
        let mut priced: Vec<Column> = columns.root.iter().map(column).collect();
        if let Some(objective) = &objective {
            objective.total.terms.iter().for_each(|&(column, cost)| priced[column as usize].cost = cost as f64);
        }
        let mut program = Self {
            tuning: context.tuning.relaxation,
            bounds: columns.root.clone(),
            values: priced.iter().map(|column| column.low).collect(),
            columns,
            objective,
            pool: Vec::new(),
            active: Vec::new(),
            simplex: Simplex::new(&priced, &context.stop),
            solves: 0,
        };
        for row in rows {
            let is_equation = row.low == row.high;
            program.add(row, false, is_equation);
        }
        program
    }

    pub fn add(&mut self, row: Row, is_cut: bool, enters: bool) {
        self.pool.push(Pooled { norm: row.norm(), row, is_cut, is_active: false, uses: 0, absence: 0 });
        if enters {
            self.activate(self.pool.len() - 1);
        }
    }

    pub fn has_room(&self) -> bool {
        self.active.len() < self.tuning.max_active_rows
    }

    fn activate(&mut self, index: usize) {
        if self.has_room() {
            let Pooled { row, is_active, uses, absence, .. } = &mut self.pool[index];
            self.simplex.add_row(
                row.terms.iter().map(|&(column, weight)| (column, weight as f64)),
                row.low as f64,
                row.high as f64,
            );
            // It is not to be judged on the solves that it missed.
            (*is_active, *uses, *absence) = (true, self.solves / 2, 0);
            self.active.push(index);
        }
    }

    pub fn cost_column(&self) -> Option<usize> {
        self.objective.as_ref().map(|objective| objective.column as usize)
    }

    /// Copies the bounds of the domains, and says whether any has changed. Those of the cost stay out of the simplex,
    /// where a lower one would hide the duals.
    pub fn load_bounds(&mut self, domains: &Domains) -> bool {
        let (cost, mut has_changed) = (self.cost_column(), false);
        for (column, (&view, known)) in self.columns.views.iter().zip(&mut self.bounds).enumerate() {
            let bounds = bounds_of(view, domains);
            if bounds != *known {
                (*known, has_changed) = (bounds, true);
                if Some(column) != cost {
                    self.simplex.set_bounds(column, bounds.low as f64, bounds.high as f64);
                }
            }
        }
        if domains.level() == 0 {
            self.columns.root.clone_from(&self.bounds);
        }
        self.simplex.steps += 3 * self.bounds.len() as u64;
        has_changed
    }

    /// The objective of the simplex above which no wanted solution is left.
    pub fn cutoff(&self) -> f64 {
        self.objective.as_ref().map_or(f64::INFINITY, |Objective { total, weight, column, sign }| {
            (self.bounds[*column as usize].most((sign * weight).into()) - total.constant) as f64
        })
    }

    /// The cost that an objective of the simplex stands for.
    pub fn cost_at(&self, objective: f64) -> f64 {
        self.objective.as_ref().map_or(0.0, |own| (objective + own.total.constant as f64) / own.weight as f64)
    }

    pub fn read_solution(&mut self) {
        self.values.clear();
        self.values.extend(self.simplex.values());
        self.simplex.steps += self.values.len() as u64;
    }

    /// Brings in the rows that the solution violates most, and says whether there were any.
    pub fn activate_violated(&mut self, includes_cuts: bool) -> bool {
        let mut violated = Vec::new();
        for (index, pooled) in
            self.pool.iter().enumerate().filter(|entry| !entry.1.is_active && (includes_cuts || !entry.1.is_cut))
        {
            let distance = pooled.row.violation(&self.values) / pooled.norm;
            violated.extend((distance > LEAST_DISTANCE).then_some((index, distance)));
            self.simplex.steps += 4 + pooled.row.terms.len() as u64;
        }
        violated.order_by(|a, b| b.1.total_cmp(&a.1));
        violated.truncate(self.tuning.entering_rows.max(self.active.len() / 2));
        let count = self.active.len();
        violated.into_iter().for_each(|(index, _)| self.activate(index));
        self.active.len() > count
    }

    /// Counts a solve towards the next review of the rows.
    pub fn note_solve(&mut self) {
        self.solves += 1;
        for (row, &index) in self.active.iter().enumerate() {
            self.pool[index].uses += u32::from(!self.simplex.is_loose(row));
        }
    }

    /// Takes out the rows that were seldom tight, if a review is due. The simplex must then solve again.
    pub fn review_rows(&mut self) {
        let RelaxationTuning { solves_per_review, least_row_use_percent, least_cut_use_percent, cut_lifetime, .. } =
            self.tuning;
        let solves = self.solves;
        if solves < solves_per_review {
            return;
        }
        self.remove_loose(|_, pooled| {
            100 * pooled.uses < solves * if pooled.is_cut { least_cut_use_percent } else { least_row_use_percent }
        });
        self.solves = 0;
        for pooled in &mut self.pool {
            (pooled.uses, pooled.absence) = (0, pooled.absence.saturating_add((!pooled.is_active).into()));
        }
        self.forget_cuts(cut_lifetime);
    }

    /// `is_idle` is given the index in the pool too.
    pub fn remove_loose(&mut self, is_idle: impl Fn(usize, &Pooled) -> bool) {
        let rows = self.active.iter().enumerate();
        let stays: Vec<bool> =
            rows.map(|(row, &index)| !self.simplex.is_loose(row) || !is_idle(index, &self.pool[index])).collect();
        if stays.contains(&false) {
            self.simplex.retain_rows(&stays);
            self.active.iter().zip(stays).for_each(|(&index, stays)| self.pool[index].is_active = stays);
            self.active.retain(|&index| self.pool[index].is_active);
        }
    }

    /// Drops from the pool the cuts that have been out for so many reviews.
    pub fn forget_cuts(&mut self, absence: u32) {
        let (mut new_indices, mut count) = (Vec::new(), 0);
        self.pool.retain(|pooled| {
            let stays = pooled.is_active || !pooled.is_cut || pooled.absence < absence;
            new_indices.push(count);
            count += usize::from(stays);
            stays
        });
        self.active.iter_mut().for_each(|index| *index = new_indices[*index]);
    }

    /// Each side of the chosen rows, over the engine's variables.
    pub fn sides(&self, is_chosen: impl Fn(&Pooled) -> bool) -> Vec<KeptCut> {
        let rows = self.pool.iter().filter(|pooled| is_chosen(pooled)).map(|pooled| &pooled.row);
        let side = |row: &Row, sign: i64| {
            (
                row.terms
                    .iter()
                    .map(|&(column, weight)| (sign * weight, self.columns.views[column as usize]))
                    .collect(),
                row.limit(sign),
            )
        };
        rows.flat_map(|row| row.sides(&self.columns.root).map(move |sign| side(row, sign))).collect()
    }
}
