//! Value choices: the first branch to take on an unfixed item.
//!
//! The brancher calls [`branch`] on the item that it has selected, and decides the atom that comes back.

mod ranges;

use fastrand::Rng;

use self::ranges::{Start, branch_on_ranges};
use super::Item;
use crate::engine::{Atom, Domains, IntVar, IntView, Lit, SetVar};
use crate::model::ValueChoice;
use crate::sets::{WORD_BITS, ones};

pub fn branch(domains: &mut Domains, item: &Item, choice: ValueChoice, random: &mut Rng) -> Atom {
    match *item {
        Item::Int(IntView::Affine { var, .. }) => branch_on_int(domains, var, choice, random),
        Item::Int(IntView::Bool { lit, .. }) => lit.with_sign(starts_high(choice, random)).into(),
        Item::Int(IntView::Const(_)) => Lit::TRUE.into(),
        Item::Set(set, _) => branch_on_set(domains, set, choice, random).into(),
        Item::Wide(set) => {
            let start = start(choice, || domains.ranges(set).undecided_count() as usize, random);
            branch_on_ranges(domains, set, start, includes(choice)).into()
        }
    }
}

/// Whether a choice between two values tries the greater first.
fn starts_high(choice: ValueChoice, random: &mut Rng) -> bool {
    use ValueChoice::*;
    match choice {
        Max | ReverseSplit | ExcludeMin | ExcludeMedian => true,
        Min | Middle | Median | Split | Interval | ExcludeMax => false,
        Random | SplitRandom | ExcludeRandom => random.bool(),
    }
}

fn branch_on_int(domains: &mut Domains, x: IntVar, choice: ValueChoice, random: &mut Rng) -> Atom {
    use ValueChoice::*;
    if let Some(atom) = make_finite(domains, x) {
        return atom;
    }
    let (low, high) = (domains.lb(x), domains.ub(x));
    let middle = low.wrapping_add_unsigned(high.abs_diff(low) / 2);
    let value = match choice {
        Min | ExcludeMin => low,
        Max | ExcludeMax => high,
        Median | ExcludeMedian => nth_value(domains, x, (domains.size(x) - 1) / 2),
        Random | ExcludeRandom => nth_value(domains, x, random.u64(..domains.size(x))),
        Middle => {
            let (below, above) = (-domains.next_value(-x, -middle), domains.next_value(x, middle + 1));
            if below.abs_diff(low) >= high.abs_diff(above) { below } else { above }
        }
        Split => return x.at_most(middle),
        ReverseSplit => return x.at_least(middle + 1),
        SplitRandom => return if random.bool() { x.at_most(middle) } else { x.at_least(middle + 1) },
        Interval => {
            return x.at_most(Some(domains.values(x).ranges()[0].1).filter(|&end| end < high).unwrap_or(middle));
        }
    };
    let is_value = match domains.find_equal(x, value) {
        Some(lit) => lit.into(),
        None if value == low => x.at_most(low),
        None if value == high => x.at_least(high),
        None => domains.equal_lit(x, value).into(),
    };
    if matches!(choice, ExcludeMin | ExcludeMax | ExcludeMedian | ExcludeRandom) { !is_value } else { is_value }
}

/// For a variable that lacks a bound: a branch that gives it one, near zero. The other branch
/// doubles the distance, so the ends of the 64-bit range come last.
fn make_finite(domains: &Domains, x: IntVar) -> Option<Atom> {
    let side = [x, -x].into_iter().find(|&side| domains.is_unbounded_above(side))?;
    if domains.is_unbounded_above(-side) {
        return Some(side.at_least(0));
    }
    let low = domains.lb(side);
    let step = low.abs().max(domains.context.tuning.search.first_unbounded_step);
    Some(side.at_most(low.saturating_add(step).min(i64::MAX - 1)))
}

fn nth_value(domains: &Domains, x: IntVar, mut index: u64) -> i64 {
    if domains.is_encoded(x) {
        return (0..index).fold(domains.lb(x), |value, _| domains.next_value(x, value + 1));
    }
    for &(low, high) in domains.values(x).ranges() {
        if index <= high.abs_diff(low) {
            return low.wrapping_add_unsigned(index);
        }
        index -= high.abs_diff(low) + 1;
    }
    domains.ub(x)
}

/// Where a branch on a set starts, among `count` undecided elements.
#[inline(always)]
fn start(choice: ValueChoice, count: impl Fn() -> usize, random: &mut Rng) -> Start {
    use ValueChoice::*;
    match choice {
        Min | ExcludeMin | Split | Interval => Start::Least,
        Max | ExcludeMax | ReverseSplit => Start::Greatest,
        Middle | Median | ExcludeMedian => Start::Rank((count() - 1) / 2),
        Random | ExcludeRandom | SplitRandom => Start::Rank(random.usize(..count())),
    }
}

/// Whether a branch on a set first puts elements in.
fn includes(choice: ValueChoice) -> bool {
    use ValueChoice::*;
    !matches!(choice, ExcludeMin | ExcludeMax | ExcludeMedian | ExcludeRandom)
}

fn branch_on_set(domains: &Domains, set: SetVar, choice: ValueChoice, random: &mut Rng) -> Lit {
    let count = || domains.undecided_count(set);
    let mut rank = match start(choice, count, random) {
        Start::Least => 0,
        Start::Greatest => count() - 1,
        Start::Rank(rank) => rank,
    };
    let element = domains.words(set).iter().enumerate().find_map(|(index, word)| {
        match rank.checked_sub(word.undecided().count_ones() as usize) {
            Some(rest) => {
                rank = rest;
                None
            }
            None => ones(word.undecided()).nth(rank).map(|bit| index * WORD_BITS + bit),
        }
    });
    domains.members(set)[element.unwrap_or_default()].with_sign(includes(choice))
}
