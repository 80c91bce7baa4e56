//! Set mathematics with no solver in it.

mod range_set;

pub use range_set::RangeSet;
