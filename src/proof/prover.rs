//! Derives what it is asked to from the formula: a lemma, or a contradiction.

use log::info;
use rustc_hash::FxHashSet;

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
        [&definition.if_true, &definition.if_false].into_iter().for_each(|row| self.search.add(row, &mut self.logger));
    }

    /// A new variable for the truth of `inequality`.
    pub fn define(&mut self, inequality: &Inequality) -> Option<Lit> {
        let Definition { lit, if_true, if_false } = self.logger.define(inequality)?;
        [if_true, if_false].into_iter().for_each(|row| self.add(row));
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
        self.derive_by_sum(claim, rows).or_else(|| self.derive_by_search(claim))
    }

    pub fn derive_by_sum(&mut self, claim: &Inequality, rows: &[Row]) -> Option<Row> {
        rows.first()?;
        if let Some(same) = rows.iter().find(|row| row.inequality == *claim) {
            return Some(same.clone());
        }
        let definition = self.logger.define(claim)?;
        let mut program = Program::new(
            rows.iter().chain([&definition.if_false]).cloned().collect(),
            self.context.tuning.proofs.sum_steps,
            self.context,
        );
        let value_of = |lit: Lit| {
            if lit == definition.lit || lit == !definition.lit {
                Some(lit != definition.lit)
            } else {
                self.search.values.of(lit)
            }
        };
        let nogood = program.refute(&value_of, &mut self.logger)?;
        let hints: Vec<Id> = nogood.lits.iter().filter_map(|&lit| self.search.unit(!lit)).chain([nogood.id]).collect();
        let unit = self.logger.clause(&[definition.lit], &hints);
        self.logger.discharge(claim, &definition, unit)
    }

    fn derive_by_search(&mut self, claim: &Inequality) -> Option<Row> {
        if claim.degree == 1 && claim.total() == claim.terms.len() as i64 {
            return Some(Row { inequality: claim.clone(), id: self.derive_clause(&Vec::from_iter(claim.lits()))? });
        }
        let (definition, count) = (self.logger.define(claim)?, self.search.counter_count());
        self.search.add(&definition.if_false, &mut self.logger);
        self.search.priorities = claim.lits().map(|lit| !lit).collect();
        let unit = self.derive_clause(&[definition.lit]);
        self.search.priorities.clear();
        self.search.retract_counters(count);
        self.logger.discharge(claim, &definition, unit?)
    }

    fn derive_clause(&mut self, clause: &[Lit]) -> Option<Id> {
        match self.search.prove(clause, self.context.tuning.proofs.lemma_conflicts, &mut (), &mut self.logger) {
            Verdict::Proved(id) => Some(id),
            Verdict::Disproved | Verdict::Paused => None,
        }
    }

    /// Sums up the rows that count something, which is quick, and those that give a variable another name.
    fn refute_by_sum(&mut self) -> Option<Id> {
        let pairs: FxHashSet<&Inequality> = self.encoding.rows().iter().filter(|row| row.terms.len() == 2).collect();
        let is_renaming =
            |row: &Inequality| pairs.contains(row) && pairs.contains(&Inequality::clause(row.lits().map(|lit| !lit)));
        let rows = (0..self.encoding.rows().len()).map(|index| self.formula_row(index));
        let rows = rows.filter(|row| {
            (row.inequality.terms.len() > 3 && !row.inequality.is_clause()) || is_renaming(&row.inequality)
        });
        let mut program = Program::new(
            rows.chain(self.extra_rows.iter().cloned()).collect(),
            self.context.tuning.proofs.sum_steps,
            self.context,
        );
        let nogood = program.refute(&|lit| self.search.values.of(lit), &mut self.logger)?;
        let hints: Vec<Id> = nogood.lits.iter().filter_map(|&lit| self.search.unit(!lit)).chain([nogood.id]).collect();
        info!("proof: a sum of rows refutes the formula");
        Some(self.logger.clause(&[], &hints))
    }

    /// Searches the formula and the design in turns. No solution may cost more than `most_cost`.
    pub fn refute(&mut self, model: &Model, most_cost: Option<i64>) -> Verdict {
        let tuning = self.context.tuning.proofs;
        if let verdict @ (Verdict::Proved(_) | Verdict::Disproved) =
            self.search.prove(&[], tuning.opening_conflicts, &mut (), &mut self.logger)
        {
            return verdict;
        }
        let mut orderly = None;
        if let Some(recognition) = recognise(model, self.context)
            && let Some(mut matrix) = Incidence::derive(&recognition, most_cost, self)
        {
            info!("proof: derived from the formula, with {} conflicts: {matrix}", self.search.conflicts);
            if let Some(id) = self.search.refutation.or_else(|| matrix.count_out(tuning, &mut self.logger)) {
                info!("proof: counting refutes the design");
                return Verdict::Proved(id);
            }
            matrix.size_rows().for_each(|row| self.add(row.clone()));
            orderly = matrix
                .is_worth_searching()
                .then(|| Orderly::new(matrix, recognition.design.natural_axis(), tuning, &mut self.logger));
        }
        if let Some(id) = self.refute_by_sum() {
            return Verdict::Proved(id);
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
            let order = Order::new(
                lits.take(self.context.tuning.proofs.max_ordered_variables).collect(),
                self.order_place,
                &mut self.logger,
            );
            for symmetry in &symmetries {
                order.break_symmetry(symmetry, &mut self.logger).inspect(|row| self.search.add(row, &mut self.logger));
            }
        }
        let rows = (0..self.encoding.rows().len()).map(|index| self.formula_row(index));
        Program::new(
            rows.chain(self.extra_rows.iter().cloned()).collect(),
            self.context.tuning.proofs.first_simplex_steps,
            self.context,
        )
    }
}
