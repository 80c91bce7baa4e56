//! Open constraints whose scopes have length-lex intervals, after Dooms, Mercier, Van Hentenryck,
//! van Hoeve and Michel, "Length-lex open constraints", 2007.
//!
//! On subset bounds and sizes an open constraint is a [`Flow`](super::assignment::Flow). These add
//! to it what the intervals say.

mod boxed_flow;
mod cost;
mod weight;

pub use boxed_flow::BoxedFlow;
pub use cost::CostFlow;
