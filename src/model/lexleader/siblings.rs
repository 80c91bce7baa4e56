//! Judges at once the lists of two values that differ only in their last few items, as an enumeration meets them in
//! a row.
//!
//! It is the search of [`is_least_in_orbit`], with a bit for each of those lists in place of each truth value.

use super::images::{MAX_EFFORT, is_least_in_orbit};
use crate::groups::Group;
use crate::sets::accelerated;

const LAST_ITEMS: usize = 8;

/// A set of lists. Bit `i` of a list's number says whether the `i`th of its last items has the higher value.
type Lists = [u64; (1 << LAST_ITEMS) / 64];

#[inline(always)]
fn combine(a: Lists, b: Lists, operation: impl Fn(u64, u64) -> u64) -> Lists {
    std::array::from_fn(|word| operation(a[word], b[word]))
}

#[inline(always)]
fn either(a: Lists, b: Lists) -> Lists {
    combine(a, b, |a, b| a | b)
}

#[inline(always)]
fn without(a: Lists, b: Lists) -> Lists {
    combine(a, b, |a, b| a & !b)
}

#[derive(Default)]
pub struct Siblings {
    items: Vec<i64>,
    /// Which of the other items have the higher value, and how many lists in a row have had those.
    prefix: Vec<bool>,
    count: usize,
    /// Those with this prefix that have a smaller image, if that is known.
    rejected: Option<Lists>,
}

impl Siblings {
    pub fn is_least(&mut self, items: impl Iterator<Item = i64>, group: &Group) -> bool {
        self.items.clear();
        self.items.extend(items);
        let (low, high) =
            self.items.iter().fold((i64::MAX, i64::MIN), |(low, high), &own| (low.min(own), high.max(own)));
        if self.items.iter().any(|&item| (item != low) & (item != high)) {
            return is_least_in_orbit(&self.items, group);
        }
        let (prefix, last) = self.items.split_at(self.items.len().saturating_sub(LAST_ITEMS));
        // A search for all costs several of those for one, so it takes a sign that there will be several.
        let is_due = if prefix.iter().map(|&item| item == high).eq(self.prefix.iter().copied()) {
            self.count += 1;
            self.count == 2 && self.rejected.is_none()
        } else {
            (self.prefix, self.rejected) = (prefix.iter().map(|&item| item == high).collect(), None);
            std::mem::replace(&mut self.count, 1) > 1
        };
        if is_due {
            self.rejected = rejected_lists(&self.prefix, group);
        }
        let number = last.iter().rfold(0, |number, &item| 2 * number + usize::from(item == high));
        self.rejected
            .map_or_else(|| is_least_in_orbit(&self.items, group), |lists| lists[number / 64] >> (number % 64) & 1 == 0)
    }
}

/// `None` if that takes too much effort.
fn rejected_lists(prefix: &[bool], group: &Group) -> Option<Lists> {
    let constant = |&is_high: &bool| Lists::default().map(|none| if is_high { !none } else { none });
    let last = |item: usize| -> Lists {
        // Within a word, the bits alternate in runs of 1, 2, 4 and so on.
        std::array::from_fn(|word| match item.checked_sub(6) {
            None => !(u64::MAX / ((1 << (1 << item)) + 1)),
            Some(bit) => constant(&(word >> bit & 1 == 1))[0],
        })
    };
    let is_high: Vec<Lists> = prefix.iter().map(constant).chain((0..group.degree - prefix.len()).map(last)).collect();
    let mut search = Search { group, is_high: &is_high, rejected: Lists::default(), effort: 0 };
    let mut sources: Vec<u32> = (0..=group.levels.len()).flat_map(|_| 0..group.degree as u32).collect();
    search.ties(0, &mut sources, constant(&true), true)?;
    Some(search.rejected)
}

struct Search<'a> {
    group: &'a Group,
    /// By position: the lists that have the higher value there.
    is_high: &'a [Lists],
    rejected: Lists,
    effort: usize,
}

impl Search<'_> {
    /// Those of `lists` that equal one of their images below this node. `sources` starts with the position that each
    /// item of the image comes from, and has room for the deeper nodes.
    fn ties(&mut self, depth: usize, sources: &mut [u32], lists: Lists, is_identity: bool) -> Option<Lists> {
        accelerated(
            #[inline(always)]
            || self.try_level(depth, sources, lists, is_identity),
        )
    }

    #[inline(always)]
    fn try_level(&mut self, depth: usize, sources: &mut [u32], lists: Lists, is_identity: bool) -> Option<Lists> {
        let Some((point, transversal)) = self.group.levels.get(depth) else { return Some(lists) };
        let end = self.group.levels.get(depth + 1).map_or(self.group.degree, |level| level.0);
        let (sources, deeper) = sources.split_at_mut(self.group.degree);
        self.effort += transversal.len() + sources.len();
        let mut ties = Lists::default();
        for (index, permutation) in (self.effort < MAX_EFFORT).then_some(transversal)?.iter().enumerate() {
            // A list that has tied in a branch beside the identity's would find nothing new there.
            let mut equal = if is_identity { lists } else { without(lists, ties) };
            let mut less = Lists::default();
            for (&moved, &own) in permutation[*point..end].iter().zip(&self.is_high[*point..]) {
                let image = self.is_high[sources[moved as usize] as usize];
                less = either(less, without(combine(equal, own, |a, b| a & b), image));
                equal = without(equal, combine(own, image, |a, b| a ^ b));
            }
            self.rejected = either(self.rejected, less);
            equal = without(equal, self.rejected);
            if equal.iter().fold(0, |any, word| any | word) != 0 {
                let pairs = deeper[end..].iter_mut().zip(&permutation[end..]);
                pairs.for_each(|(next, &moved)| *next = sources[moved as usize]);
                ties = either(ties, self.ties(depth + 1, deeper, equal, is_identity && index == 0)?);
            }
        }
        Some(ties)
    }
}
