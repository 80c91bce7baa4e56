//! Open constraints, after Dooms, Mercier, Van Hentenryck, van Hoeve and Michel, "Length-lex open
//! constraints", 2007.
//!
//! [`OpenFlow`] works on subset bounds and sizes. The others add what length-lex intervals say.

mod boxed_flow;
mod cost;
mod flow;
mod weight;

pub use boxed_flow::BoxedFlow;
pub use cost::CostFlow;
pub use flow::OpenFlow;
