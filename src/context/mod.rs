//! What every layer of a run is given: the tuning values, and the token that asks it to stop.
//!
//! The solver makes one [`Context`] for a run and hands it to presolve, lowering and each engine.

mod engine_values;
mod float_values;
mod incidence_values;
mod local_values;
mod presolve_values;
mod proof_values;
mod relaxation_values;
mod search_values;
mod stop;
mod tuning;

use std::sync::Arc;

pub use self::engine_values::{EngineTuning, LoweringTuning, PropagatorTuning};
pub use self::float_values::FloatTuning;
pub use self::incidence_values::{DesignTuning, GroupTuning, IncidenceTuning};
pub use self::local_values::LocalTuning;
pub use self::presolve_values::{PresolveTuning, SimplifyTuning};
pub use self::proof_values::ProofTuning;
pub use self::relaxation_values::{CutTuning, RelaxationTuning};
pub use self::search_values::{PortfolioTuning, SearchTuning};
pub use self::stop::StopToken;
pub use self::tuning::Tuning;

/// By default it holds the shipped values and a token that nobody else can reach.
#[derive(Clone, Default)]
pub struct Context {
    pub tuning: Arc<Tuning>,
    pub stop: StopToken,
}

impl Context {
    #[cfg(test)]
    pub fn with(tuning: Tuning) -> Self {
        Self { tuning: Arc::new(tuning), stop: StopToken::default() }
    }

    /// For tests on small models: see [`Tuning::small`].
    #[cfg(test)]
    pub fn small() -> Self {
        Self::with(Tuning::small())
    }
}
