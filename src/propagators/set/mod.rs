//! Constraints on sets. The sets of one propagator number their elements alike.
//!
//! Lowering posts them for the set builtins. They work on the subset bounds, a word of elements at a time.

mod cardinality;
mod element;
mod exists;
mod for_all;
mod length_lex;
mod length_lex_order;
mod list_order;
mod order_cycles;
mod region;
mod same_size_order;

pub use super::kernel::post_kernel;
pub use cardinality::Cardinality;
pub use element::{LongSetElement, SetElement};
pub use exists::ExistsElement;
pub use for_all::{ElementClause, ForAllElements};
pub use length_lex::{BoxFilter, IntervalChannel, IntervalOrder, IntervalOverlap, Lifted, SetBox, SubEngine};
pub use length_lex_order::LengthLexOrder;
pub use list_order::ListOrder;
pub use order_cycles::{OrderCycles, Relation};
pub use region::{Region, RegionCount};
pub use same_size_order::SameSizeOrder;

use crate::engine::{Atom, Domains, Past, SetVar};
use crate::sets::WORD_BITS;

/// The bits of word `index` that stand for elements below `end`.
#[inline(always)]
fn below(end: usize, index: usize) -> u64 {
    match end.saturating_sub(index * WORD_BITS) {
        WORD_BITS.. => u64::MAX,
        count => (1 << count) - 1,
    }
}

/// The least element from `start` on whose bit is set in `word(index)`.
#[inline(always)]
fn first_from(start: usize, word_count: usize, word: impl Fn(usize) -> u64) -> Option<usize> {
    (start / WORD_BITS..word_count).find_map(|index| {
        let bits = word(index) & !below(start, index);
        (bits != 0).then(|| index * WORD_BITS + bits.trailing_zeros() as usize)
    })
}

/// That `element` is in `set` if `sign`, else out of it.
#[inline(always)]
fn membership(domains: &Domains, set: SetVar, element: usize, sign: bool) -> Atom {
    domains.members(set)[element].with_sign(sign).into()
}

/// Adds, for each element of `mask` in word `index` that had one of two statuses, a premise that
/// says so: the older one if it had both. Returns those elements.
#[inline(always)]
fn blame_either(past: &Past, index: usize, mask: u64, statuses: [(SetVar, bool); 2], premises: &mut Vec<Atom>) -> u64 {
    let [(x, x_sign), (y, y_sign)] = statuses;
    let by_x = past.known(x, index, mask, x_sign);
    let by_y = past.known(y, index, mask, y_sign);
    let y_first = past.known_sooner(y, x, index, by_x & by_y);
    past.blame_elements(x, index, by_x & !y_first, x_sign, premises);
    past.blame_elements(y, index, by_y & !by_x | y_first, y_sign, premises);
    by_x | by_y
}
