//! The formula that a proof is about: a model as it was read, in linear inequalities on 0/1 variables.
//!
//! This is the one part of Lenlex that the reader of a proof must trust, so it prefers the obvious to the small. It
//! uses nothing but the model and its evaluator. `docs/reference/proofs.md` states the encoding.

mod builtins;
mod circuit;
mod graphs;
mod integers;
mod sets;
mod variables;

use std::io::{self, Write};

use self::circuit::Circuit;
use self::variables::{Integer, Members};
use super::inequality::{Inequality, Lit, Sum};
use crate::context::StopToken;
use crate::model::{Assignment, Extreme, Model};

/// Why a model has no formula.
#[derive(Debug, thiserror::Error, PartialEq, Eq)]
pub enum Refusal {
    #[error("an integer variable has no bounds; declare some")]
    Unbounded,
    #[error("its numbers are too large; declare tighter bounds")]
    Overflow,
    #[error("a set may hold too many elements; declare a smaller universe")]
    Universe,
    #[error("it has no encoding at this size; compile the model with `-G std`, or declare smaller domains")]
    Size,
    #[error("the run was stopped")]
    Stopped,
}

/// A refusal, with the index of the constraint at fault.
pub type Refused = (Option<usize>, Refusal);

pub struct Encoding {
    circuit: Circuit,
    integers: Vec<Integer>,
    booleans: Vec<Lit>,
    sets: Vec<Members>,
    /// The variables below this number spell those of the model. The others are computed from them.
    pub declared_count: usize,
    /// What is minimised: the objective, or its negation.
    pub cost: Option<Vec<(Lit, i64)>>,
    /// By constraint of the model: its first row.
    first_rows: Vec<usize>,
}

impl Encoding {
    pub fn of(model: &Model, stop: &StopToken) -> Result<Self, Refused> {
        let (circuit, (integers, booleans, sets, first_rows)) = (Circuit::new(stop), Default::default());
        let mut own = Self { circuit, integers, booleans, sets, declared_count: 0, cost: None, first_rows };
        own.declare(model).map_err(|refusal| (None, refusal))?;
        own.cost = model.objective.map(|objective| {
            let cost = own.value(objective.value) * if objective.direction == Extreme::Min { 1 } else { -1 };
            // The format has no constants, so a variable that is always true carries the offset.
            let Sum { terms, constant } = cost.normalised();
            let one = own.circuit.true_variable();
            terms
                .into_iter()
                .chain((constant != 0).then_some((one, constant)))
                .map(|term| (term.0, term.1 as i64))
                .collect()
        });
        own.circuit.check().map_err(|refusal| (None, refusal))?;
        for (index, constraint) in model.constraints.iter().enumerate() {
            own.first_rows.push(own.rows().len());
            own.encode(constraint, model);
            own.circuit.check().map_err(|refusal| (Some(index), refusal))?;
        }
        Ok(own)
    }

    pub fn rows(&self) -> &[Inequality] {
        &self.circuit.rows
    }

    /// With the one that stands for the constants.
    pub fn variable_count(&self) -> usize {
        self.circuit.variable_count
    }

    /// By variable: its value in a solution of the model.
    pub fn values(&self, solution: &Assignment) -> Vec<bool> {
        let mut values = vec![true; self.variable_count()];
        self.spell(solution, &mut values);
        self.circuit.compute(&mut values);
        values
    }

    pub fn admits(&self, values: &[bool]) -> bool {
        self.rows().iter().all(|row| row.holds(|lit| values[lit.variable()] == lit.is_positive()))
    }

    /// In the OPB format.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "* #variable= {} #constraint= {}", self.variable_count() - 1, self.rows().len())?;
        self.write_legend(out)?;
        if let Some(cost) = &self.cost {
            let terms: String = cost.iter().map(|(lit, weight)| format!("{weight} {lit} ")).collect();
            writeln!(out, "min: {terms};")?;
        }
        let (mut text, mut starts) = (String::new(), self.first_rows.iter().zip(1..).peekable());
        for (index, row) in self.rows().iter().enumerate() {
            if let Some((_, number)) = std::iter::from_fn(|| starts.next_if(|start| *start.0 == index)).last() {
                writeln!(out, "* constraint {number}")?;
            }
            text.clear();
            row.write(&mut text);
            text.push_str(" ;\n");
            out.write_all(text.as_bytes())?;
        }
        Ok(())
    }
}
