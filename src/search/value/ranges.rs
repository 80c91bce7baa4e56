//! Value choices on a wide set.
//!
//! A branch decides a whole range, and bisects it after a failure. So the number of decisions follows
//! the number of ranges, and the choices that start from an end meet the solutions in the same order
//! as they do element by element.

use crate::engine::{Domains, Lit, SetVar, Span};

/// Where a branch starts among the undecided elements.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    Least,
    Greatest,
    /// The element with this many below it.
    Rank(usize),
}

/// Puts undecided elements into the set if `sign`, else out of it.
pub fn branch_on_ranges(domains: &mut Domains, set: SetVar, start: Start, sign: bool) -> Lit {
    let ranges = domains.ranges(set);
    let undecided = ranges.undecided();
    let (count, is_descending) = (undecided.len() as u64, start == Start::Greatest);
    let rank = match start {
        Start::Least => 0,
        Start::Greatest => count - 1,
        Start::Rank(rank) => rank as u64,
    };
    let (first, run) = undecided.nth(rank).unwrap_or_default();
    // How many elements of a range lie from `first` on, and the range of that many.
    let ahead = |(low, high): (i64, i64)| first.abs_diff(if is_descending { low } else { high }) + 1;
    let leading = |length: u64| match (length.max(1) - 1) as i64 {
        more if is_descending => (first - more, first),
        more => (first, first + more),
    };
    // Half of the shortest stretch from `first` that is known not to have one sign throughout.
    let half_of_denied = |sign: bool| {
        let spans = ranges.denials.iter().map(|denial| denial.0).filter(|span| span.sign == sign);
        let open = spans.filter(|&span| (span.low..=span.high).contains(&first) && ranges.truth(span).is_none());
        open.map(|span| ahead(span.range()) / 2).min()
    };

    // After elements that could not be taken, the next that can may be far away. Asking only for some
    // element of a window finds it by doubling and bisection, as a size then rules out all the others.
    if ranges.size.is_some() && !matches!(start, Start::Rank(_)) {
        let passed = if sign { ranges.universe.difference(&ranges.possible) } else { ranges.required.clone() };
        let previous = first.checked_add(if is_descending { 1 } else { -1 });
        if let Some((low, high)) = previous.and_then(|previous| passed.range_around(previous)) {
            let window = half_of_denied(!sign).unwrap_or(high.abs_diff(low) + 1).min(ahead(run));
            if window > 1 {
                return !domains.span_lit(set, Span::new(leading(window), !sign));
            }
        }
    }
    let room = domains.room(set, sign).map_or(count, |room| count.min(room.0 as u64));
    let length = match start {
        Start::Rank(_) if room <= domains.context.tuning.search.max_single_steps => 1,
        _ => ahead(run).min(room).min(half_of_denied(sign).unwrap_or(u64::MAX)),
    };
    domains.span_lit(set, Span::new(leading(length), sign))
}
