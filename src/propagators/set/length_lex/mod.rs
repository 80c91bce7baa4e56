//! Propagators on length-lex intervals, for sets of `W` words.
//!
//! Lowering posts them only for sets that have such an interval, beside the propagators on subset bounds.

mod boxes;
mod channel;
mod lifted;
mod order;
mod overlap;
mod sub_engine;

pub use boxes::SetBox;
pub use channel::IntervalChannel;
pub use lifted::{BoxFilter, Lifted};
pub use order::IntervalOrder;
pub use overlap::IntervalOverlap;
pub use sub_engine::SubEngine;
