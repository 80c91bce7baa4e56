//! Removes a clause that holds all literals of another, and shortens one that holds all but one, which it negates.

use super::database::Database;
use crate::presolve::simplify::literal::Lit;
use crate::presolve::simplify::{Pass, Simplifier};

enum Overlap {
    Subsumes,
    /// The longer clause can do without this literal.
    Strengthens(Lit),
}

impl Simplifier<'_> {
    /// Tries each clause from number `first` on against the others. Only plain clauses change, so gates stay whole.
    pub(super) fn subsume(&mut self, database: &mut Database, first: usize) {
        let (mut number, mut found) = (first, Vec::new());
        while number < database.len() && self.has_budget() {
            self.find_subsumed(database, number, &mut found);
            for (other, overlap) in found.drain(..) {
                database.remove(other);
                if let Overlap::Strengthens(lit) = overlap {
                    let mut rest = database.lits(other).iter().copied().filter(|&own| own != lit).collect();
                    database.insert(&mut rest, None, true);
                }
                self.report.note(Pass::Subsumption, 1);
            }
            number += 1;
        }
    }

    /// Any such clause holds each variable of clause `number`, so those on the rarest are enough to look at.
    fn find_subsumed(&mut self, database: &Database, number: usize, found: &mut Vec<(usize, Overlap)>) {
        let (clause, lits) = (database.clause(number), database.lits(number));
        self.steps += 1;
        let frequency = |lit: Lit| database.count(lit) + database.count(!lit);
        let rarest = lits.iter().copied().min_by_key(|&lit| frequency(lit));
        let Some(rarest) =
            rarest.filter(|&lit| !clause.is_removed && frequency(lit) <= self.tuning.max_subsumption_candidates)
        else {
            return;
        };
        for other in database.holders(rarest).chain(database.holders(!rarest)) {
            let rival = database.clause(other);
            if rival.is_whole && clause.signature & !rival.signature == 0 && !rival.is_removed && other != number {
                self.steps += database.lits(other).len() as u64;
                found.extend(overlap(lits, database.lits(other)).map(|overlap| (other, overlap)));
            }
        }
        self.steps += frequency(rarest) as u64 / 4;
    }
}

fn overlap(shorter: &[Lit], longer: &[Lit]) -> Option<Overlap> {
    let (mut rest, mut overlap) = (longer.iter(), Overlap::Subsumes);
    for &lit in shorter {
        match (*rest.find(|other| other.id() >= lit.id())?, &overlap) {
            (other, _) if other == lit => {}
            (other, Overlap::Subsumes) if other == !lit => overlap = Overlap::Strengthens(other),
            _ => return None,
        }
    }
    Some(overlap)
}
