//! Constraints that sets meet or cover one another, which come from network design (Yip, appendix C).
//!
//! Lowering posts them for `subset_of_union`, for its open form, and for set systems whose sets must meet.

mod counting;
mod matching;
mod meeting;
mod open_union;
mod union;

pub use counting::CoverCounting;
pub use matching::CoverMatching;
pub use meeting::Meeting;
pub use open_union::{OpenUnion, Supplier};
pub use union::Cover;
