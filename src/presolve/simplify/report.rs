//! The list of the passes, and the count of what each has done.

/// Bit `pass as u32` of the tuning value `passes` switches a pass on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    Propagation,
    /// Removes what propagation finds to be entailed, so it needs that pass.
    Entailment,
    Equivalences,
    NormalForms,
    Subexpressions,
    Views,
    UnusedDefinitions,
    ParallelRows,
    DominatedRows,
    DualFixing,
    Probing,
    HalfReification,
    Subsumption,
    Elimination,
    ImpliedClauses,
}

impl Pass {
    /// Each with its name, and with what it counts.
    pub const ALL: [(Self, &str, &str); 15] = [
        (Self::Propagation, "propagation", "domains narrowed"),
        (Self::Entailment, "entailment", "constraints removed"),
        (Self::Equivalences, "equal variables", "variables merged"),
        (Self::NormalForms, "normal forms", "constraints rewritten"),
        (Self::Subexpressions, "common subexpressions", "constraints merged"),
        (Self::Views, "negated and affine variables", "constraints rewritten"),
        (Self::UnusedDefinitions, "unused definitions", "variables removed"),
        (Self::ParallelRows, "parallel rows", "rows merged or decided"),
        (Self::DominatedRows, "dominated rows", "rows removed"),
        (Self::DualFixing, "dual fixing", "variables fixed"),
        (Self::Probing, "probing", "bounds and equivalences found"),
        (Self::HalfReification, "half reification", "reifications halved"),
        (Self::Subsumption, "subsumption", "clauses removed or shortened"),
        (Self::Elimination, "variable elimination", "Booleans removed"),
        (Self::ImpliedClauses, "contradictory rows", "clauses added"),
    ];

    pub const fn bit(self) -> u32 {
        1 << self as u32
    }

    /// Whether the solutions after it correspond one to one to those before.
    pub fn keeps_every_solution(self) -> bool {
        !matches!(self, Self::DualFixing | Self::HalfReification | Self::Elimination)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Report([usize; Pass::ALL.len()]);

impl Report {
    pub fn note(&mut self, pass: Pass, count: usize) {
        self.0[pass as usize] += count;
    }

    pub fn count(&self, pass: Pass) -> usize {
        self.0[pass as usize]
    }

    pub fn total(&self) -> usize {
        self.0.iter().sum()
    }

    pub fn log(&self) {
        for (pass, name, unit) in Pass::ALL.into_iter().filter(|entry| self.count(entry.0) > 0) {
            log::info!("presolve: {name}: {} {unit}", self.count(pass));
        }
    }
}
