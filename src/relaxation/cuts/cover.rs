//! Knapsack covers: of some items that do not fit together, one stays out. The other items are lifted in as in
//! Letchford and Souli, "On lifted cover inequalities: a new lifting procedure with unusual properties", 2019.

use super::{EPSILON, Family, Round};
use crate::relaxation::row::{Knapsack, Literal, Sum};
use crate::sets::Sorting;

pub fn separate(round: &mut Round) {
    let program = round.program;
    for pooled in program.pool.iter().filter(|pooled| pooled.is_active && !pooled.is_cut) {
        let terms = &pooled.row.terms;
        if round.is_over()
            || terms.iter().all(|term| term.1.abs() == 1)
            || !terms.iter().any(|term| round.is_fractional(term.0))
        {
            continue;
        }
        for sign in pooled.row.sides(round.root) {
            let knapsack = Knapsack::of(&pooled.row, sign, round.root);
            round.steps += 40 * terms.len() as u64;
            // One order finds the most violated cover more often, and the other the cover that lifts best.
            let orders: [fn(f64, f64) -> f64; 2] = [|value, weight| (1.0 - value) / weight, |value, _| -value];
            for order in orders {
                if let Some(cover) = greedy_cover(&knapsack, round.values, order) {
                    round.offer(Family::Cover, lifted(&knapsack, &cover));
                }
            }
        }
    }
}

/// It is minimal, and ascending by weight.
fn greedy_cover(knapsack: &Knapsack, values: &[f64], order: fn(f64, f64) -> f64) -> Option<Vec<(i64, Literal)>> {
    let mut cover: Vec<(i64, Literal)> =
        knapsack.items.iter().copied().filter(|item| item.1.value(values) > EPSILON).collect();
    let key = |item: &(i64, Literal)| order(item.1.value(values), item.0 as f64);
    cover.order_by(|a, b| key(a).total_cmp(&key(b)));
    let mut excess = Some(-knapsack.capacity).filter(|&excess| excess <= 0)?;
    let last = cover.iter().position(|item| (excess += item.0, excess > 0).1)?;
    cover.truncate(last + 1);
    cover.order_by(|a, b| a.1.value(values).total_cmp(&b.1.value(values)));
    cover.retain(|item| {
        let is_needed = item.0 >= excess;
        excess -= if is_needed { 0 } else { item.0 };
        is_needed
    });
    cover.order();
    Some(cover)
}

fn lifted(knapsack: &Knapsack, cover: &[(i64, Literal)]) -> Sum {
    // The heavy items of the cover are cut down to one level, at which it just fits: `room / heavy`.
    let (mut room, mut light) = (i128::from(knapsack.capacity), 0);
    while i128::from(cover[light].0) * (cover.len() - light) as i128 <= room {
        (room, light) = (room - i128::from(cover[light].0), light + 1);
    }
    let heavy = (cover.len() - light) as i128;
    let mut total = 0;
    let levelled = cover.iter().rev().map(|item| (heavy * i128::from(item.0)).min(room));
    let totals: Vec<i128> = levelled.map(|weight| (total += weight, total).1).collect();

    let mut cut = Sum { terms: Vec::new(), constant: 1 - cover.len() as i128 };
    for &item in &knapsack.items {
        let displaced = totals.partition_point(|&total| total < heavy * i128::from(item.0));
        let weight = if cover[..light].binary_search(&item).is_ok() { 1 } else { displaced };
        if weight > 0 {
            item.1.add_to(weight as i128, &mut cut);
        }
    }
    cut
}
