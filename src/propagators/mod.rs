//! The filtering algorithms, a folder per family and a file per constraint.
//!
//! Many take a `condition`: they enforce their constraint when it is true, and make it false when
//! the constraint cannot hold. Two of them with opposite conditions make a full reification.

pub mod assignment;
mod backoff;
pub mod boolean;
pub mod channel;
pub mod cover;
mod delta;
pub mod floats;
pub mod formula;
pub mod graph;
pub mod integer;
mod kernel;
pub mod open;
mod run_limit;
pub mod scheduling;
pub mod set;
pub mod sparse;
mod step_budget;
pub mod symmetry;
pub mod system;
mod work_limit;

pub use backoff::Backoff;
pub use delta::Delta;
pub use work_limit::WorkLimit;
