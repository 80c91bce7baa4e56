//! The public items of the crate, which `lib.rs` exports.
//!
//! Each is a promise to other programs. So none shows a type of an inner layer, and every struct and enum can grow.

mod background;
mod builder;
mod error;
mod model;
mod options;
mod outcome;
mod run;
mod solution;

pub use self::builder::{ModelBuilder, Term};
pub use self::error::{Error, ErrorKind};
pub use self::model::Model;
pub use self::options::Options;
pub use self::outcome::{Outcome, Statistics, Status};
pub use self::solution::{Solution, Value};
