//! The feasibility test for intersection constraints between two PF-intervals.
//!
//! It generalises Yip's test for disjointness (section 5.5) to any range of sizes and to pieces of
//! the hybrid domain. Each piece first commits to the best element that it could take as its next
//! one. What remains is a choice among interchangeable elements, which counting settles.

use super::{Bits, PfInterval};

/// Whether a member of `x` and a member of `y` can share from `least` to `most` elements.
///
/// Swapping one element leads from any member of a piece to any other and changes the overlap by
/// at most one, so every size between the two extremes occurs.
#[inline(always)]
pub fn can_overlap<const W: usize>(x: &PfInterval<W>, y: &PfInterval<W>, least: usize, most: usize) -> bool {
    least_overlap(x, y) <= most && (least == 0 || greatest_overlap(x, y) >= least)
}

#[inline(always)]
fn least_overlap<const W: usize>(x: &PfInterval<W>, y: &PfInterval<W>) -> usize {
    let cheapest =
        |a: &PfInterval<W>, b: &PfInterval<W>| (a.next - b.possible()).or_else(a.next & b.free).or_else(a.next);
    let (x_options, y_options) = (cheapest(x, y), cheapest(y, x));
    let x_next = first_of((x_options - y_options).or_else(x_options));
    let y_next = first_of((y_options - x_next).or_else(y_options));
    // If `y` has only the element that `x` just took, `x` may have another.
    let x_next = first_of((x_options - y_next).or_else(x_next));
    let (x, y) = (commit(x, x_next), commit(y, y_next));

    let crowded = |a: &PfInterval<W>, b: &PfInterval<W>| a.missing.saturating_sub((a.free - b.possible()).len());
    (x.required & y.required).len() + (crowded(&x, &y) + crowded(&y, &x)).saturating_sub((x.free & y.free).len())
}

#[inline(always)]
fn greatest_overlap<const W: usize>(x: &PfInterval<W>, y: &PfInterval<W>) -> usize {
    let best = |a: &PfInterval<W>, b: &PfInterval<W>| {
        first_of((a.next & b.required).or_else(a.next & b.next).or_else(a.next & b.free).or_else(a.next))
    };
    let (x, y) = (commit(x, best(x, y)), commit(y, best(y, x)));

    let x_copies = x.missing.min((x.free & y.required).len());
    let y_copies = y.missing.min((y.free & x.required).len());
    let joint = (x.missing - x_copies).min(y.missing - y_copies).min((x.free & y.free).len());
    (x.required & y.required).len() + x_copies + y_copies + joint
}

#[inline(always)]
fn first_of<const W: usize>(set: Bits<W>) -> Bits<W> {
    set.first().map_or(Bits::EMPTY, Bits::single)
}

/// `piece` with `element`, which is empty if nothing is missing. `next` then has no meaning.
#[inline(always)]
fn commit<const W: usize>(piece: &PfInterval<W>, element: Bits<W>) -> PfInterval<W> {
    PfInterval {
        required: piece.required | element,
        free: piece.free - element,
        next: Bits::EMPTY,
        missing: piece.missing.saturating_sub(1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sets::length_lex::tests::{pf, set, split, subsets};
    use crate::sets::pf_interval::tests::all_pieces;
    use crate::sets::{Side, extreme_member};

    #[test]
    fn example_26_finds_a_disjoint_successor() {
        let (xs, ys) = (split(&[1, 2, 5], &[4, 6, 7], 7), split(&[1, 2, 3], &[2, 4, 7], 7));
        let lower = extreme_member(&xs, Side::Lower, |x| ys.iter().any(|y| can_overlap(x, y, 0, 0)));
        // The thesis prints {1,3,4}, but each y that avoids 1 needs 3 or 4.
        assert_eq!(lower, Some(set(&[1, 3, 5])));
    }

    #[test]
    fn example_27_decides_disjointness() {
        let disjoint = |x, y| can_overlap(&x, &y, 0, 0);
        assert!(!disjoint(pf(&[3], 4, 4, 8, 3), pf(&[], 3, 4, 8, 3)));
        assert!(!disjoint(pf(&[2], 6, 6, 8, 4), pf(&[], 6, 8, 8, 1)));
        assert!(!disjoint(pf(&[1], 3, 4, 8, 4), pf(&[], 3, 5, 8, 4)));
        assert!(disjoint(pf(&[2, 4], 5, 5, 8, 4), pf(&[], 4, 6, 8, 2)));
    }

    #[test]
    fn feasibility_is_exact_on_all_small_pieces() {
        let sets = subsets::<1>(&[0, 1, 2, 3, 4]);
        let members = |piece| sets.iter().copied().filter(|&s| PfInterval::contains(&piece, s)).collect::<Vec<_>>();
        let pieces: Vec<_> = all_pieces(5).into_iter().map(|piece| (piece, members(piece))).collect();
        for (x, xs) in &pieces {
            for (y, ys) in &pieces {
                let sizes = xs.iter().flat_map(|&a| ys.iter().map(move |&b| (a & b).len()));
                let occurring = sizes.fold(0, |mask, size| mask | 1 << size);
                for size in 0..=5 {
                    assert_eq!(can_overlap(x, y, size, size), occurring >> size & 1 == 1, "{x:?} {y:?} {size}");
                }
            }
        }
    }
}
