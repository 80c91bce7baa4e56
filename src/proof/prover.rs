//! Derives what it is asked to from the formula: a lemma, or a contradiction.

use log::info;

use super::design::{Incidence, Orderly};
use super::encoding::Encoding;
use super::inequality::{Inequality, Lit};
use super::journal::Id;
use super::linear::Program;
use super::order::{Order, image};
use super::rules::{Definition, Logger, Row};
use super::search::{Search, Verdict};
use super::symmetries::symmetries_of;
use crate::context::Context;
use crate::model::Model;
use crate::presolve::incidence::recognise;

pub struct Prover<'a> {
    pub encoding: &'a Encoding,
    pub context: &'a Context,
    pub logger: Logger,
    /// It knows the formula, and all that has been defined or learned from it.
    pub search: Search,
    /// The rows beyond the formula's that the linear program gets.
    extra_rows: Vec<Row>,
    /// Where the order for the formula's own symmetries goes.
    order_place: Id,
}

impl<'a> Prover<'a> {
    /// `bound` asks for a solution that beats the best.
    pub fn new(encoding: &'a Encoding, bound: Option<Row>, mut logger: Logger, context: &'a Context) -> Self {
        let order_place = Order::reserve(&[], &mut logger);
        let search = Search::new(context.tuning.proofs);
        let mut own = Self { encoding, context, logger, search, extra_rows: Vec::new(), order_place };
        for index in (0..encoding.rows().len()).take_while(|_| !context.stop.is_stopped()) {
            own.search.add(&own.formula_row(index), &mut own.logger);
        }
        bound.into_iter().for_each(|row| own.add(row));
        own
    }

    pub fn formula_row(&self, index: usize) -> Row {
        Row { inequality: self.encoding.rows()[index].clone(), id: Id(index as u32) }
    }

    fn add(&mut self, row: Row) {
        self.search.add(&row, &mut self.logger);
        self.extra_rows.push(row);
    }

    /// Lets the search use a definition.
    pub fn adopt(&mut self, definition: &Definition) {
        [&definition.if_true, &definition.if_false].map(|row| self.search.add(row, &mut self.logger));
    }

    /// A new variable for the truth of `inequality`.
    pub fn define(&mut self, inequality: &Inequality) -> Option<Lit> {
        let Definition { lit, if_true, if_false } = self.logger.define(inequality)?;
        [if_true, if_false].map(|row| self.add(row));
        Some(lit)
    }

    /// The same, unless a literal says as much.
    pub fn name(&mut self, inequality: &Inequality) -> Option<Lit> {
        match inequality.terms[..] {
            [(lit, _)] if inequality.is_clause() => Some(lit),
            _ => self.define(inequality),
        }
    }

    /// Derives `claim` as a sum of some of the `rows`, or else by a short search.
    pub fn derive(&mut self, claim: &Inequality, rows: &[Row]) -> Option<Row> {
        let budget = self.context.tuning.proofs.lemma_conflicts;
        if claim.is_clause() && claim.degree == 1 && claim.terms.iter().all(|term| term.1 == 1) && rows.is_empty() {
            let Verdict::Proved(id) = self.search.prove(&Vec::from_iter(claim.lits()), budget, &mut (), &mut self.logger) else { return None };
            return Some(Row { inequality: claim.clone(), id });
        }
        let definition = self.logger.define(claim)?;
        let unit = self.derive_by_sum(&definition, rows).or_else(|| {
            let count = self.search.counter_count();
            self.search.add(&definition.if_false, &mut self.logger);
            self.search.priorities = claim.lits().map(|lit| !lit).collect();
            let verdict = self.search.prove(&[definition.lit], budget, &mut (), &mut self.logger);
            self.search.priorities.clear();
            self.search.retract_counters(count);
            if let Verdict::Proved(id) = verdict { Some(id) } else { None }
        })?;
        self.logger.discharge(claim, &definition, unit)
    }

    fn derive_by_sum(&mut self, definition: &Definition, rows: &[Row]) -> Option<Id> {
        rows.first()?;
        let mut program = Program::new(rows.iter().chain([&definition.if_false]).cloned().collect(), self.context);
        let value_of = |lit: Lit| if lit.variable() == definition.lit.variable() { Some(lit != definition.lit) } else { self.search.values.of(lit) };
        let nogood = program.refute(&value_of, &mut self.logger)?;
        let hints: Vec<Id> = nogood.lits.iter().filter_map(|&lit| self.search.unit(!lit)).chain([nogood.id]).collect();
        Some(self.logger.clause(&[definition.lit], &hints))
    }

    /// Searches the formula and the design in turns. No solution may cost more than `most_cost`.
    pub fn refute(&mut self, model: &Model, most_cost: Option<i64>) -> Verdict {
        let tuning = self.context.tuning.proofs;
        if let verdict @ (Verdict::Proved(_) | Verdict::Disproved) = self.search.prove(&[], tuning.opening_conflicts, &mut (), &mut self.logger) {
            return verdict;
        }
        let mut orderly = None;
        if let Some(recognition) = recognise(model, self.context)
            && let Some(mut matrix) = Incidence::derive(&recognition, most_cost, self)
        {
            info!("proof: derived the limits of the design from the formula, with {} conflicts", self.search.conflicts);
            if let Some(id) = self.search.refutation.or_else(|| matrix.count_out(tuning, &mut self.logger)) {
                info!("proof: counting refutes the design");
                return Verdict::Proved(id);
            }
            matrix.size_rows().for_each(|row| self.add(row.clone()));
            orderly = matrix.is_worth_searching().then(|| Orderly::new(matrix, recognition.design.natural_axis(), tuning, &mut self.logger));
        }
        let mut program = None;
        while !self.logger.journal.must_stop() {
            if let Some(design) = &mut orderly {
                let verdict = design.run(tuning.turn_conflicts * tuning.design_share, &mut self.logger);
                if verdict != Verdict::Paused {
                    let (conflicts, reorderings) = (design.search.conflicts, design.reordering_count());
                    info!("proof: the search on the design took {conflicts} conflicts and {reorderings} reorderings");
                    orderly = None;
                }
                if let Verdict::Proved(_) = verdict {
                    return verdict;
                }
            }
            let program = program.get_or_insert_with(|| self.prepare());
            let verdict = self.search.prove(&[], tuning.turn_conflicts, program, &mut self.logger);
            if verdict != Verdict::Paused {
                info!("proof: the search on the formula took {} conflicts", self.search.conflicts);
                return verdict;
            }
        }
        Verdict::Paused
    }

    /// Breaks the symmetries of the formula, and sets up its linear program.
    fn prepare(&mut self) -> Program {
        let symmetries = symmetries_of(self.encoding, self.context);
        if !symmetries.is_empty() {
            info!("proof: breaking {} symmetries of the formula", symmetries.len());
            let is_moved = |&lit: &Lit| symmetries.iter().any(|symmetry| image(symmetry, lit) != lit);
            let lits = (1..self.encoding.declared_count).map(Lit::of).filter(is_moved);
            let order = Order::new(lits.take(self.context.tuning.proofs.max_ordered_variables).collect(), self.order_place, &mut self.logger);
            for symmetry in &symmetries {
                order.break_symmetry(symmetry, &mut self.logger).inspect(|row| self.search.add(row, &mut self.logger));
            }
        }
        let rows = (0..self.encoding.rows().len()).map(|index| self.formula_row(index));
        Program::new(rows.chain(self.extra_rows.iter().cloned()).collect(), self.context)
    }
}
