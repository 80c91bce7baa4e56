//! Upper bounds on how many sets of one size fit into a universe: Yip's countAtmost (section 8.3).
//!
//! Johnson's bounds on constant-weight codes come first. A search under a budget then lowers them while it can refute them.

use rustc_hash::FxHashMap;

use super::refutation::{Verdict, search};
use crate::context::Context;
use crate::sets::binomial;

/// Stands for any count that is too large to matter. Products with a size stay within 64 bits.
pub const MANY: i64 = 1 << 40;

/// Sets of `size` elements out of `universe`, any two of which share at most `most`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub universe: i64,
    pub size: i64,
    pub most: i64,
}

impl Shape {
    /// What is left of the sets that hold `count` given elements.
    pub fn holding(self, count: i64) -> Self {
        Self { universe: self.universe - count, size: self.size - count, most: self.most - count }
    }

    /// The sets that avoid `count` given elements.
    pub fn avoiding(self, count: i64) -> Self {
        Self { universe: self.universe - count, ..self }
    }
}

#[derive(Clone, Copy)]
struct Bound {
    count: i64,
    /// Whether a family of that many sets exists.
    is_exact: bool,
}

pub struct Bounds {
    known: FxHashMap<Shape, Bound>,
    budget: i64,
    pub context: Context,
}

impl Bounds {
    pub fn by_formula(context: &Context) -> Self {
        Self { known: FxHashMap::default(), budget: 0, context: context.clone() }
    }

    pub fn by_search(context: &Context) -> Self {
        Self { budget: context.tuning.presolve.refutation_steps, ..Self::by_formula(context) }
    }

    /// No family of this shape has more sets, unless the answer is [`MANY`].
    pub fn most_sets(&mut self, shape: Shape) -> i64 {
        self.bound(shape).count
    }

    fn bound(&mut self, shape: Shape) -> Bound {
        let Shape { universe: n, size: c, most: k } = shape;
        let exact = |count| Bound { count, is_exact: true };
        match () {
            () if n < c => return exact(0),
            () if k < 0 => return exact(1),
            () if k >= c => return exact(MANY),
            () if 2 * c > n => return self.bound(Shape { universe: n, size: n - c, most: n - 2 * c + k }),
            () if k == 0 => return exact(n / c),
            () if k == c - 1 => return exact(binomial(n, c).min(MANY)),
            () => {}
        }
        if let Some(&known) = self.known.get(&shape) {
            return known;
        } else if self.context.stop.is_stopped() {
            return Bound { count: MANY, is_exact: false };
        }
        let (with, without) = (self.bound(shape.holding(1)), self.bound(shape.avoiding(1)));
        let count = (n * with.count / c).min(n * without.count / (n - c)).min(MANY);
        let mut bound = Bound { count: by_leave(shape, by_pairs(shape, count)), is_exact: false };
        // A search that failed on a part would fail on the whole.
        if with.is_exact && without.is_exact {
            bound = self.lower_by_search(shape, bound.count, with.count);
        }
        self.known.insert(shape, bound);
        bound
    }

    fn lower_by_search(&mut self, shape: Shape, mut count: i64, degree: i64) -> Bound {
        let tails: Vec<i64> = (1..=shape.universe).map(|skipped| self.most_sets(shape.avoiding(skipped))).collect();
        let tuning = &self.context.tuning.presolve;
        if binomial(shape.universe, shape.size) > tuning.max_refutation_candidates {
            return Bound { count, is_exact: false };
        }
        let steps =
            if shape.most == 1 { tuning.refutation_steps_per_packing } else { tuning.refutation_steps_per_search };
        let granted = self.budget.min(steps);
        let mut budget = granted;
        let is_exact = loop {
            match search(shape, count, degree, &tails, &mut budget) {
                Verdict::Impossible => count -= 1,
                verdict => break verdict == Verdict::Exists,
            }
        };
        self.budget -= granted - budget.max(0);
        Bound { count, is_exact }
    }
}

/// Johnson's second bound: counted element by element, pairs of sets must not meet too often.
fn by_pairs(Shape { universe: n, size: c, most: k }: Shape, mut count: i64) -> i64 {
    if c * c > n * k {
        count = count.min(n * (c - k) / (c * c - n * k));
    }
    while count < 1 << 24 && fewest_meetings(count * c, n) > k * pairs(count) {
        count -= 1;
    }
    count
}

/// Where sets share at most one element, the pairs of elements that no set holds form a graph. If
/// its degrees are multiples of `size - 1`, it is empty or has at least the edges of a clique.
fn by_leave(Shape { universe: n, size: c, most: k }: Shape, count: i64) -> i64 {
    let is_too_sparse = k == 1 && (n - 1) % (c - 1) == 0 && (1..pairs(c)).contains(&(pairs(n) - count * pairs(c)));
    count - i64::from(is_too_sparse)
}

pub fn pairs(count: i64) -> i64 {
    count * (count - 1) / 2
}

/// The least sum of all pairwise overlaps of sets that have `total` memberships among `elements`.
pub fn fewest_meetings(total: i64, elements: i64) -> i64 {
    let (degree, extra) = (total / elements, total % elements);
    elements * pairs(degree) + extra * degree
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A plain search for a largest clique, bounded by greedy colouring.
    fn largest_family(candidates: &[u32], most: i64, size: i64, best: &mut i64) {
        *best = size.max(*best);
        let fit = |a: u32, b: u32| i64::from((a & b).count_ones()) <= most;
        let mut colours: Vec<Vec<u32>> = Vec::new();
        for &set in candidates {
            match colours.iter_mut().find(|colour| colour.iter().all(|&other| !fit(set, other))) {
                Some(colour) => colour.push(set),
                None => colours.push(vec![set]),
            }
        }
        while size + colours.len() as i64 > *best {
            let set = colours.last_mut().and_then(Vec::pop).unwrap();
            colours.retain(|colour| !colour.is_empty());
            let rest: Vec<u32> = colours.iter().flatten().copied().filter(|&other| fit(set, other)).collect();
            largest_family(&rest, most, size + 1, best);
        }
    }

    #[test]
    fn formulas_and_search_agree_with_brute_force() {
        for (universe, size) in (1..=8).flat_map(|n| (1..=n).map(move |c| (n, c))) {
            let sets: Vec<u32> = (0..1 << universe).filter(|set: &u32| i64::from(set.count_ones()) == size).collect();
            for most in 0..size {
                let (shape, mut truth) = (Shape { universe, size, most }, 0);
                largest_family(&sets, most, 0, &mut truth);
                let mut bounds = Bounds::by_formula(&Context::default());
                assert_eq!(bounds.most_sets(shape), truth, "{shape:?}");
                let degree = bounds.most_sets(shape.holding(1));
                let tails: Vec<i64> = (1..=universe).map(|skipped| bounds.most_sets(shape.avoiding(skipped))).collect();
                let verdicts = [truth, truth + 1].map(|count| search(shape, count, degree, &tails, &mut MANY.clone()));
                assert_eq!(verdicts, [Verdict::Exists, Verdict::Impossible], "{shape:?}");
            }
        }
    }

    /// The optima of the thesis's Table 11.6, as length, distance, weight and count.
    #[test]
    fn published_optima_are_met() {
        let optima = [
            (9, 4, 3, 12),
            (9, 4, 5, 18),
            (10, 4, 3, 13),
            (10, 4, 4, 30),
            (10, 6, 5, 6),
            (10, 4, 5, 36),
            (11, 4, 3, 17),
        ];
        for (universe, distance, size, count) in optima.into_iter().chain([(11, 6, 4, 6), (11, 6, 5, 11)]) {
            let shape = Shape { universe, size, most: size - distance / 2 };
            assert_eq!(Bounds::by_search(&Context::default()).most_sets(shape), count, "{shape:?}");
        }
    }

    #[test]
    fn search_lowers_what_the_formulas_leave() {
        let shape = Shape { universe: 12, size: 5, most: 2 };
        assert_eq!(
            [Bounds::by_formula(&Context::default()), Bounds::by_search(&Context::default())]
                .map(|mut bounds| bounds.most_sets(shape)),
            [14, 13]
        );
    }
}
