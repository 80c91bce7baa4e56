//! Subsumption and bounded variable elimination, as in Eén and Biere, "Effective preprocessing in SAT through variable
//! and clause elimination" (2005).
//!
//! The disjunctions of the model are spelt out as clauses in a [`Database`]. Afterwards, only a constraint that has
//! lost one of its clauses is replaced, by those that it has left.

mod database;
mod elimination;
mod subsumption;

use self::database::Database;
use super::disjunction::{Disjunction, clause_of};
use super::literal::{Guard, Lit};
use super::{Pass, Simplifier};
use crate::model::{Constraint, Control, Variable};

impl Simplifier<'_> {
    pub(super) fn simplify_clauses(&mut self) {
        let may_eliminate = self.is_enabled(Pass::Elimination);
        let (mut database, mentions) = self.load_clauses();
        if database.len() == 0 {
            return;
        }
        if self.is_enabled(Pass::Subsumption) {
            self.subsume(&mut database, 0);
        }
        if may_eliminate {
            self.eliminate_variables(&mut database, &mentions);
        }
        for number in database.broken_constraints() {
            self.model.remove(number);
        }
        for lits in database.clauses_without_constraint() {
            if !self.stop.is_stopped() {
                self.add(Constraint::Test(clause_of(lits), Control::Holds));
            }
        }
    }

    /// Also returns how often the constraints that were loaded mention each Boolean.
    fn load_clauses(&mut self) -> (Database, Vec<u32>) {
        let model = self.model.model();
        let (mut database, mut mentions) = (Database::new(model), vec![0; model.bool_count as usize]);
        let (disjunction, mut clause) = (&mut self.reader.disjunction, Vec::new());
        for (number, constraint) in self.model.constraints().take_while(|_| !self.stop.is_stopped()) {
            if !disjunction.read(constraint, &self.domains) {
                continue;
            }
            self.steps += 1 + disjunction.source_length as u64;
            constraint.for_each_variable(|variable| {
                if let Variable::Bool(id) = variable {
                    mentions[id.index()] += 1;
                }
            });
            let Disjunction { lits, guard, .. } = &*disjunction;
            let is_whole = *guard == Guard::HOLDS;
            clause.clear();
            clause.extend(lits.iter().copied().chain([!guard.holds]));
            database.insert(&mut clause, Some(number), is_whole);
            for &lit in lits.iter().take_while(|_| guard.fails != Lit::FALSE) {
                clause.clear();
                clause.extend([!guard.fails, !lit]);
                database.insert(&mut clause, Some(number), false);
            }
        }
        (database, mentions)
    }
}
