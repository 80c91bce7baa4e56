//! Set mathematics with no solver in it.
//!
//! The length-lex parts follow J. Yip, "The Length-Lex Representation for Constraint Programming
//! over Sets", PhD thesis, Brown University, 2011. The rest of the crate cites it as "Yip".
//! "Pekczynski" is P. Pekczynski, "Domain approximations for finite set constraint variables", diploma
//! thesis, Saarland University, 2007.

mod accelerated;
mod binomial;
mod bins;
mod bits;
mod components;
mod diagram;
mod divisors;
mod forest;
mod length_lex;
mod overlap;
mod partner;
mod pf_interval;
mod quotas;
mod range_set;
mod sorting;
mod truth_table;

pub use accelerated::accelerated;
pub use binomial::binomial;
pub use bins::least_bins;
pub use bits::{Bits, WORD_BITS, compact, ones};
pub use components::Graph;
pub use diagram::{Budget, Diagram, Layers, TotalOrder};
pub use divisors::gcd;
pub use forest::Forest;
pub use length_lex::{Interval, Lattice, Side};
pub use overlap::can_overlap;
pub use partner::{Order, Partner, Pieces};
pub use pf_interval::{PfInterval, extreme_member};
pub use quotas::Quotas;
pub use range_set::RangeSet;
pub use sorting::Sorting;
pub use truth_table::{Pattern, TruthTable};
