//! Tasks that share a resource. All views here must be [safe from overflow](crate::engine::IntView::is_overflow_safe).
//!
//! The lowering of `cumulative`, `disjunctive` and `diffn` posts the time-table, and edge finding to strengthen it.

mod attained;
mod edge_finding;
mod energy;
mod profile;
mod tasks;
mod time_table;

pub use attained::Attained;
pub use edge_finding::EdgeFinding;
pub use energy::TimeTableEdgeFinding;
pub use tasks::Task;
pub use time_table::TimeTable;
