//! Constraints on integers.
//!
//! Lowering posts them for the integer builtins and for tables.

mod disequalities;
mod element;
mod equal;
mod implied_bounds;
mod linear;
mod linear_ne;
mod maximum;
mod power;
mod precedence;
mod table;
mod tableau;
mod times;
mod wide_linear;

pub use disequalities::Disequalities;
pub use element::{Element, LongElement};
pub use equal::Equal;
pub use implied_bounds::{ImpliedBounds, LinearRow};
pub use linear::LinearLe;
pub use linear_ne::LinearNe;
pub use maximum::{LongMaximum, Maximum};
pub use power::Power;
pub use precedence::{Precedence, Precedences};
pub use table::{Supports, Table};
pub use times::Times;
pub use wide_linear::WideLinearLe;
