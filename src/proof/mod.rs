//! Proofs that VeriPB can check. `docs/reference/proofs.md` is the user's view.
//!
//! The solver finds the answer as it always does, and none of its reasoning is trusted. A [`Certifier`] states the
//! model as a formula (`encoding`), takes only the best solution from the solver, and shows afresh that there is no
//! better one. So a run without a proof pays nothing, and a fault in a propagator cannot reach a proof.

mod design;
mod encoding;
mod files;
mod inequality;
mod journal;
mod linear;
mod order;
mod prover;
mod rules;
mod search;
mod symmetries;

use std::io;
use std::path::PathBuf;

use log::info;

pub use self::encoding::{Encoding, Refusal};
pub use self::files::Files;
use self::files::{blame, write_whole};
use self::inequality::{Lit, Sum};
use self::journal::{Journal, Kind};
use self::prover::Prover;
use self::rules::{Logger, Row};
use self::search::Verdict;
use crate::context::Context;
use crate::model::{Assignment, Model};

const HEADER: &str = "pseudo-Boolean proof version 3.0";

#[derive(Debug, thiserror::Error)]
pub enum ProofError {
    /// With the index of the constraint at fault, if there is one.
    #[error("{cause}")]
    Refused { constraint: Option<usize>, cause: Refusal },
    #[error("cannot write {}: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },
    #[error("internal fault: the solver and the proof's formula disagree; please report this model")]
    Disagreement,
    #[error("the run was stopped")]
    Stopped,
}

pub struct Certifier<'a> {
    model: &'a Model,
    encoding: Encoding,
    files: Files,
    context: &'a Context,
}

impl<'a> Certifier<'a> {
    /// Writes the formula.
    pub fn new(model: &'a Model, files: Files, context: &'a Context) -> Result<Self, ProofError> {
        let encoding = Encoding::of(model, &context.stop).map_err(|(constraint, cause)| match cause {
            Refusal::Stopped => ProofError::Stopped,
            _ => ProofError::Refused { constraint, cause },
        })?;
        write_whole(&files.formula, |out| encoding.write(out))?;
        info!("proof: the formula has {} variables and {} rows", encoding.variable_count() - 1, encoding.rows().len());
        Ok(Self { model, encoding, files, context })
    }

    /// The literals that a solution makes true.
    fn spell(&self, solution: &Assignment) -> Result<(Vec<bool>, String), ProofError> {
        let values = self.encoding.values(solution);
        if !self.encoding.admits(&values) {
            return Err(ProofError::Disagreement);
        }
        let text =
            (1..values.len()).map(|variable| format!(" {}", Lit::of(variable).with_sign(values[variable]))).collect();
        Ok((values, text))
    }

    /// Writes the proof for a model without an objective that has this solution.
    pub fn certify_solution(&self, solution: &Assignment) -> Result<(), ProofError> {
        let (_, lits) = self.spell(solution)?;
        write_whole(&self.files.proof, |out| {
            writeln!(out, "{HEADER}\nsol{lits};\noutput NONE;\nconclusion SAT;\nend pseudo-Boolean proof;")
        })
    }

    /// Writes the proof that `best` is optimal, or else that there is no solution.
    pub fn certify_exhaustion(&self, best: Option<&Assignment>) -> Result<(), ProofError> {
        let (encoding, path) = (&self.encoding, &self.files.proof);
        info!(
            "proof: only the best solution is taken over; presolve, global propagators, dominance nogoods, cores and cuts are off"
        );
        let mut journal = Journal::new(self.files.scratch()?, encoding.rows().len(), self.context);
        let (mut optimum, mut bound) = (None, None);
        if let Some((best, cost)) = best.zip(encoding.cost.as_ref()) {
            let (values, lits) = self.spell(best)?;
            let value = cost
                .iter()
                .filter(|term| values[term.0.variable()] == term.0.is_positive())
                .map(|term| term.1)
                .sum::<i64>();
            let cost = Sum { terms: cost.iter().map(|term| (term.0, term.1.into())).collect(), constant: 0 };
            let inequality = (Sum::from(value - 1) - cost).not_negative().ok_or(ProofError::Disagreement)?;
            (optimum, bound) =
                (Some(value), Some(Row { inequality, id: journal.add(Kind::Derivation, &format!("soli{lits}"), &[]) }));
        }
        let mut goals = Vec::from_iter(bound.iter().map(|row| row.id));
        let mut prover = Prover::new(encoding, bound, Logger::new(journal, encoding.variable_count()), self.context);
        let verdict = prover.refute(self.model, optimum.map(|value| value - 1));
        let mut journal = prover.logger.journal;
        journal.check().map_err(blame(path))?;
        goals.push(match verdict {
            Verdict::Proved(id) => id,
            Verdict::Disproved if !self.context.stop.is_stopped() => return Err(ProofError::Disagreement),
            _ => return Err(ProofError::Stopped),
        });
        let conclusion = match optimum {
            Some(value) => format!("BOUNDS {value} {value}"),
            None => if encoding.cost.is_some() { "BOUNDS INF INF" } else { "UNSAT" }.into(),
        };
        write_whole(path, |out| {
            writeln!(out, "{HEADER}\nf {};", encoding.rows().len())?;
            let count = journal.write(&goals, out)?;
            info!("proof: the conclusion rests on {count} steps");
            writeln!(out, "output NONE;\nconclusion {conclusion};\nend pseudo-Boolean proof;")
        })
    }
}
