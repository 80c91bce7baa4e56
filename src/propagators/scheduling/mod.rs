//! Tasks that share a resource. All views here must be [modest](crate::engine::IntView::is_modest).

mod edge_finding;
mod energy;
mod profile;
mod tasks;
mod time_table;

pub use edge_finding::EdgeFinding;
pub use energy::TimeTableEdgeFinding;
pub use tasks::Task;
pub use time_table::TimeTable;
