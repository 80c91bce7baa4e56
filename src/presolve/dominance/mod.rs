//! Dominance breaking (Zhong, "Automatic dominance breaking for constraint optimization problems",
//! 2022). `docs/how-it-works/dominance.md` says why it is sound.
//!
//! A *mutation* overwrites one assignment to a few decisions with another. If that turns each
//! solution into a lesser one, the first assignment is a nogood.

mod budget;
mod change;
mod enumerator;
mod generator;
mod merging;
mod mutation;
mod network;
mod order;
mod reading;
mod repairs;
mod samples;
mod selection;
mod store;
mod thinning;

use std::str::FromStr;
use std::time::Duration;

pub use self::budget::Effort;
pub use self::generator::Generator;
pub use self::merging::{Condition, Nogood};
pub use self::network::Subject;

pub const MAX_LENGTH: usize = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dominance {
    /// Grows with the effort of the search, for as long as it pays.
    #[default]
    Auto,
    Off,
    /// All nogoods up to this length, before search.
    UpTo(usize),
}

impl FromStr for Dominance {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match (text, text.parse()) {
            ("auto", _) => Ok(Self::Auto),
            ("off", _) => Ok(Self::Off),
            (_, Ok(length @ 1..=MAX_LENGTH)) => Ok(Self::UpTo(length)),
            _ => Err(format!("use auto, off or a length from 1 to {MAX_LENGTH}")),
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct DominanceReport {
    /// By length, less one: how many the engine got.
    pub nogoods: [usize; MAX_LENGTH],
    pub time: Duration,
}
