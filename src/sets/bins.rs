//! The bound L2 for bin packing (Martello and Toth, "Lower bounds and reduction procedures for the bin packing
//! problem", 1990).

/// No fewer bins of a positive `capacity` hold all `weights`, which are ascending and not negative. O(n).
pub fn least_bins(weights: &[i64], capacity: i64) -> u64 {
    // For a least weight that counts, an item that leaves no room for it counts as a full bin.
    let (small, large) = weights.split_at(weights.partition_point(|&weight| weight <= capacity / 2));
    let mut total: u128 = weights.iter().map(|&weight| weight.min(capacity) as u128).sum();
    let (mut shared, mut least) = (large.len(), large.len() as u64);
    for &lightest in small {
        while let Some(&weight) = large[..shared].last().filter(|&&weight| weight > capacity - lightest) {
            (total, shared) = (total + (capacity - weight).max(0) as u128, shared - 1);
        }
        least = least.max(total.div_ceil(capacity as u128) as u64);
        total -= lightest as u128;
    }
    least
}

#[cfg(test)]
mod tests {
    use super::least_bins;

    fn fits(weights: &[i64], rooms: &mut [i64]) -> bool {
        let Some((&weight, rest)) = weights.split_last() else { return true };
        (0..rooms.len()).any(|bin| {
            rooms[bin] -= weight;
            let is_packed = rooms[bin] >= 0 && fits(rest, rooms);
            rooms[bin] += weight;
            is_packed
        })
    }

    #[test]
    fn no_packing_beats_it_and_it_often_beats_the_total_weight() {
        let (mut random, mut gains) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..1000 {
            let capacity = random.i64(1..20);
            let mut weights: Vec<i64> = (0..6).map(|_| random.i64(0..=capacity)).collect();
            weights.sort_unstable();
            let least = least_bins(&weights, capacity) as usize;
            assert!(least == 0 || !fits(&weights, &mut vec![capacity; least - 1]), "{weights:?} {capacity}");
            gains += usize::from((least as i64 - 1) * capacity >= weights.iter().sum());
        }
        assert!(gains > 100);
        assert_eq!(least_bins(&[4, 4, 4, 7, 7], 10), 4);
    }
}
