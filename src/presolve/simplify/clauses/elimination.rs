//! Replaces the clauses on a hidden Boolean by all their resolvents, where that makes the model no larger.

use super::database::Database;
use crate::model::{BoolId, Variable};
use crate::presolve::eliminated::Definition;
use crate::presolve::simplify::literal::Lit;
use crate::presolve::simplify::{Pass, Simplifier};

/// Buffers that all attempts share.
#[derive(Default)]
struct Resolution {
    /// The clauses in which the variable is negative, and those in which it is positive.
    sides: [Vec<usize>; 2],
    /// Each ends with [`Lit::FALSE`].
    resolvents: Vec<Lit>,
    clause: Vec<Lit>,
}

impl Simplifier<'_> {
    /// `mentions` says how often each Boolean occurs in the constraints that the database stands for.
    pub(super) fn eliminate_variables(&mut self, database: &mut Database, mentions: &[u32]) {
        let is_clausal = |id: &BoolId| {
            let (variable, mentions) = (Variable::Bool(*id), mentions[id.index()] as usize);
            mentions > 0 && self.model.occurrence_count(variable) == mentions && self.is_hidden(variable)
        };
        let ids = (0..mentions.len() as u32).map(BoolId).filter(is_clausal);
        let mut candidates: Vec<(usize, BoolId)> = ids.map(|id| (pair_count(database, id), id)).collect();
        candidates.sort_unstable();
        let mut resolution = Resolution::default();
        for (_, id) in candidates {
            if self.has_budget()
                && pair_count(database, id) <= self.tuning.max_resolved_pairs
                && resolution.is_no_larger(database, id, &mut self.steps)
            {
                self.replace_by_resolvents(database, id, &mut resolution);
            }
        }
    }

    fn replace_by_resolvents(&mut self, database: &mut Database, result: BoolId, resolution: &mut Resolution) {
        let Resolution { sides, resolvents, clause } = resolution;
        let others = |&number: &usize| database.lits(number).iter().filter(|lit| lit.id() != Some(result));
        let ends =
            |lits: _| Iterator::chain(lits, [&Lit::FALSE]).map(|lit: &Lit| lit.id().map(|id| (id, lit.is_positive())));
        let clauses = sides[1].iter().map(others).flat_map(ends).collect();
        self.eliminate(Variable::Bool(result), Definition::Resolved { result, clauses });
        self.report.note(Pass::Elimination, 1);
        // A constraint may mention the variable in no more than a tautology.
        self.model.occurrences(Variable::Bool(result)).for_each(|number| database.break_up(number));
        sides.iter().flatten().for_each(|&number| database.remove(number));
        let first = database.len();
        for resolvent in resolvents.split_inclusive(|&lit| lit == Lit::FALSE) {
            clause.clear();
            clause.extend_from_slice(resolvent);
            database.insert(clause, None, true);
        }
        if self.is_enabled(Pass::Subsumption) {
            self.subsume(database, first);
        }
    }
}

fn pair_count(database: &Database, id: BoolId) -> usize {
    database.count(Lit::new(id, true)) * database.count(Lit::new(id, false))
}

impl Resolution {
    /// Resolves on `id`, and says whether that gives no more clauses and no more literals than it replaces.
    fn is_no_larger(&mut self, database: &Database, id: BoolId, steps: &mut u64) -> bool {
        for (side, is_positive) in self.sides.iter_mut().zip([false, true]) {
            side.clear();
            side.extend(database.holders(Lit::new(id, is_positive)).filter(|&own| !database.clause(own).is_removed));
        }
        let mut clauses_left = self.sides.iter().map(Vec::len).sum::<usize>();
        let mut lits_left = self.sides.iter().flatten().map(|&number| database.lits(number).len()).sum::<usize>();
        *steps += clauses_left as u64;
        self.resolvents.clear();
        for (&a, &b) in self.sides[0].iter().flat_map(|a| self.sides[1].iter().map(move |b| (a, b))) {
            self.clause.clear();
            self.clause.extend(database.lits(a).iter().chain(database.lits(b)).filter(|lit| lit.id() != Some(id)));
            *steps += self.clause.len() as u64;
            if Database::normalise(&mut self.clause) {
                continue;
            } else if clauses_left == 0 || lits_left < self.clause.len() {
                return false;
            }
            (clauses_left, lits_left) = (clauses_left - 1, lits_left - self.clause.len());
            self.resolvents.extend(self.clause.iter().chain([&Lit::FALSE]));
        }
        true
    }
}
