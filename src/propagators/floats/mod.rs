//! The constraints on continuous variables, as seen from the integers and literals that they mention.
//!
//! The engine holds no floats. Three propagators share one [`Bridge`] to a system of them, and explain what they infer
//! by discrete bounds alone. [`Narrowing`] and [`Bounding`] prune, and [`Completion`] checks the constraint.

mod bounding;
mod bridge;
mod completion;
mod narrowing;

pub use bounding::Bounding;
pub use bridge::{Bridge, Channel, FloatSolution};
pub use completion::Completion;
pub use narrowing::Narrowing;
