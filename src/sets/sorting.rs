//! Stable sorting that adds little code, for all the places where sorting is not the inner loop.
//!
//! The standard library compiles about 6 KB of sorting code for each type and each closure, and with a hundred
//! callers that is a tenth of the build. Here they all share one copy, which sorts indices through a function
//! pointer. Import [`Sorting`] and write `order_by_key` for `sort_by_key`.

use std::cmp::Ordering;

/// Up to this length, insertion is the fastest way and needs no memory.
const MAX_INSERTION_LENGTH: usize = 20;

/// Each method gives the same result as its stable namesake, `sort` for `order`, on slices.
pub trait Sorting<T> {
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }

    fn order(&mut self)
    where
        T: Ord,
    {
        self.order_by(T::cmp);
    }
}

impl<T> Sorting<T> for [T] {
    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        // Insertion also gets through a long list that is nearly in order, as most lists in a model are.
        let mut moves_left = self.len() + MAX_INSERTION_LENGTH * MAX_INSERTION_LENGTH / 2;
        for mut place in 1..self.len() {
            while place > 0 && compare(&self[place], &self[place - 1]).is_lt() {
                if moves_left == 0 {
                    let order = sorted_indices(self.len(), &mut |a, b| compare(&self[a], &self[b]));
                    return permute(order, &mut |a, b| self.swap(a, b));
                }
                self.swap(place - 1, place);
                (place, moves_left) = (place - 1, moves_left - 1);
            }
        }
    }
}

#[inline(never)]
fn sorted_indices(length: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..length).collect();
    indices.sort_by(|&a, &b| compare(a, b));
    indices
}

/// Brings the item at `sources[place]` to each `place`, by following each cycle of the permutation once.
#[inline(never)]
fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == start {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Sorting;

    #[test]
    fn the_order_is_that_of_a_stable_sort() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in 0..300 {
            let key_count = random.usize(1..=length + 1);
            let mut items: Vec<(usize, usize)> = (0..length).map(|place| (random.usize(..key_count), place)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            items.order_by_key(|item| item.0);
            assert_eq!(items, expected);
        }
    }
}
