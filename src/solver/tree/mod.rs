//! The complete workers: tree searches on a presolved and lowered model.
//!
//! A run starts with the [`Opening`], which presolves the model and gives way to the main search. That is one
//! `TreeSearch`, or one on each thread. Where symmetry is broken, a search without the breaking takes turns with it.
//! So does one that a linear relaxation steers, in a free search for an optimum. The classes of some designs are
//! listed by a `census` instead.

mod census;
mod companions;
mod jobs;
mod labels;
mod ladder;
mod opening;
mod problem;
mod ray;
mod restarting;
mod search;
mod steered;
mod threads;
mod unbroken;
mod wanderer;

pub use self::ladder::Ladder;
pub use self::opening::Opening;
pub use self::restarting::Restarting;

/// The proof that no solution which is still wanted is left. Its field is private, so that no worker outside this
/// module can end a run with one.
pub struct Exhausted {
    is_cut: bool,
}

impl Exhausted {
    /// Whether it holds only for values within 64 bits.
    pub fn is_cut(&self) -> bool {
        self.is_cut
    }
}
