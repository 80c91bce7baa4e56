//! Designs, codes, packings and coverings, free of any model, and a specialist's methods for them.
//!
//! Presolve reads a [`Design`] off a model. Counting tightens it (`bounds`), and turns its objective into a ladder of
//! designs without one (`ladder`). It can be written as a set model for tree search (`set_model`). An [`Annealer`] and
//! an [`OrbitSearch`] look for its matrix directly, and can prove nothing. A [`Census`] lists all its
//! matrices up to isomorphism. `docs/how-it-works/designs.md` is the user's view.

mod alignment;
mod annealing;
mod bounds;
mod census;
mod design;
mod ladder;
mod orbits;
mod set_model;
mod subsets;
mod wording;

pub use self::annealing::Annealer;
pub use self::bounds::{johnson, schoenheim};
pub use self::census::{Arrangement, Census, Effort, Family, Slot, Specimen};
pub use self::design::{Axis, Costs, Design, FAR, Goal, Lines, Matrix, Place, Round, Side, Span};
pub use self::orbits::OrbitSearch;
pub use self::set_model::DesignSets;
pub use self::subsets::for_each_subset;
