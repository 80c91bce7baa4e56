//! Reads any constraint into the form that the passes work on, in buffers that are used again and again.

use super::disjunction::Disjunction;
use super::domains::Domains;
use super::row::Row;
use super::{Outcome, functions};
use crate::model::Constraint;

/// Which buffer of the [`Reader`] holds the constraint, if any does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Row,
    Disjunction,
    Other,
}

#[derive(Default)]
pub struct Reader {
    pub row: Row,
    pub disjunction: Disjunction,
}

impl Reader {
    /// Adds its `steps`.
    pub fn read(&mut self, constraint: &Constraint, domains: &Domains, steps: &mut u64) -> Form {
        let (form, length) = if self.row.read(constraint, domains) {
            (Form::Row, self.row.source_length)
        } else if self.disjunction.read(constraint, domains) {
            (Form::Disjunction, self.disjunction.source_length)
        } else {
            (Form::Other, 0)
        };
        *steps += 2 + length as u64;
        form
    }

    /// Narrows the domains by the constraint that was just read, and says whether they now entail it.
    pub fn propagate(
        &self,
        (form, constraint): (Form, &Constraint),
        domains: &mut Domains,
        steps: &mut u64,
    ) -> Outcome<bool> {
        match form {
            Form::Row => self.row.propagate(domains),
            Form::Disjunction => self.disjunction.propagate(domains),
            Form::Other => functions::propagate(constraint, domains, steps),
        }
    }

    /// A simpler form of the constraint that was just read.
    pub fn simpler_form(&mut self, (form, constraint): (Form, &Constraint), domains: &Domains) -> Option<Constraint> {
        match form {
            Form::Row => {
                self.row.normalise(domains);
                let clause = self.row.as_disjunction(domains).and_then(|disjunction| disjunction.write());
                clause.or_else(|| self.row.is_simplified.then(|| self.row.write())?)
            }
            Form::Disjunction => self.disjunction.is_simplified.then(|| self.disjunction.write())?,
            Form::Other => functions::simpler_form(constraint, domains),
        }
    }
}
