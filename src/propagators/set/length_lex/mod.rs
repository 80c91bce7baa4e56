//! Propagators on length-lex intervals, for sets of `W` words.

mod boxes;
mod channel;
mod lifted;
mod order;
mod overlap;
mod sandbox;

pub use boxes::SetBox;
pub use channel::IntervalChannel;
pub use lifted::{BoxFilter, Lifted};
pub use order::IntervalOrder;
pub use overlap::IntervalOverlap;
pub use sandbox::Sandbox;

use crate::engine::Domains;

/// A fixpoint of length-lex bounds can take exponentially many steps (Yip, chapter 7), so each
/// propagator that could take part in one runs only so often at a node. That weakens pruning, and
/// nothing else: each of them still checks sets that are fixed.
#[derive(Default)]
pub struct Allowance {
    node: u64,
    runs: u32,
}

impl Allowance {
    const RUNS_PER_NODE: u32 = 16;

    #[inline(always)]
    pub fn take(&mut self, domains: &Domains) -> bool {
        if self.node != domains.node() {
            *self = Self { node: domains.node(), runs: 0 };
        }
        self.runs += 1;
        self.runs <= Self::RUNS_PER_NODE
    }
}
