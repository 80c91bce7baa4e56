//! The bound of Dantzig ("Discrete-variable extremum problems", 1957) for the objective and one row.
//!
//! The best ratios fill the row, and the ratio of the item that breaks it is the dual. So it finds the multipliers of a
//! certificate in O(n), with no simplex, and can run at every node.

use super::certificate::Multipliers;
use super::program::Program;
use super::row::MAX_MULTIPLIER;
use crate::sets::Sorting;

pub struct Dantzig {
    /// The index of a row of the model in the pool, and the sign of its side.
    row: usize,
    sign: i64,
    /// The columns whose cost and weight pull apart come first, cheapest for their weight first.
    items: Vec<Item>,
}

struct Item {
    column: usize,
    cost: i64,
    weight: i64,
}

impl Item {
    fn is_contested(&self) -> bool {
        self.cost.signum() * self.weight.signum() < 0
    }
}

impl Dantzig {
    /// For the row that does most for the solution at hand, if it alone does `percent` of what all rows do.
    pub fn find(program: &mut Program, percent: u32) -> Option<Self> {
        let duals = program.simplex.duals();
        let rows = program.active.iter().copied().zip(duals).filter(|entry| !program.pool[entry.0].is_cut);
        let pull = |&(index, dual): &(usize, f64)| dual.abs() * program.pool[index].norm;
        let (row, dual) = rows.max_by(|a, b| pull(a).total_cmp(&pull(b)))?;
        let (sign, total) = (if dual > 0.0 { 1 } else { -1 }, &program.objective.as_ref()?.total);

        let mut items: Vec<Item> =
            (0..program.bounds.len()).map(|column| Item { column, cost: 0, weight: 0 }).collect();
        total.terms.iter().for_each(|&(column, cost)| items[column as usize].cost = cost as i64);
        program.pool[row].row.terms.iter().for_each(|&(column, weight)| items[column as usize].weight = sign * weight);
        items.retain(|item| item.cost != 0 || item.weight != 0);
        let ratio =
            |item: &Item| if item.is_contested() { -item.cost as f64 / item.weight as f64 } else { f64::INFINITY };
        items.order_by(|a, b| ratio(a).total_cmp(&ratio(b)));
        let unhindered: i128 = items.iter().map(|item| program.bounds[item.column].least(item.cost.into())).sum();

        let dantzig = Self { row, sign, items };
        let (_, bound) = dantzig.break_item(program)?;
        let (own_gain, whole_gain) = (bound - unhindered as f64, program.simplex.objective() - unhindered as f64);
        (100.0 * own_gain >= f64::from(percent) * whole_gain).then_some(dantzig)
    }

    /// With the bound, in the simplex's terms. `None` if the row is no hindrance, or cannot hold.
    fn break_item(&self, program: &Program) -> Option<(&Item, f64)> {
        let (mut excess, mut total) = (-program.pool[self.row].row.limit(self.sign), 0);
        for item in &self.items {
            let bounds = program.bounds[item.column];
            let value = if (item.cost, item.weight) > (0, 0) { bounds.low } else { bounds.high };
            (excess, total) = (excess + item.weight * value, total + item.cost * value);
        }
        for item in self.items.iter().take_while(|item| item.is_contested()) {
            let range = program.bounds[item.column].range() as i64;
            if (1..=item.weight.abs() * range).contains(&excess) {
                return Some((item, total as f64 - excess as f64 * item.cost as f64 / item.weight as f64));
            }
            (excess, total) = (excess - item.weight.abs() * range, total + item.cost.abs() * range);
        }
        None
    }

    pub fn multipliers(&self, program: &mut Program) -> Option<Multipliers> {
        program.simplex.steps += 4 * self.items.len() as u64;
        let (item, _) = self.break_item(program)?;
        let (of_row, objective) = (item.cost.abs().min(MAX_MULTIPLIER), item.weight.abs().min(MAX_MULTIPLIER));
        Some(Multipliers { rows: vec![(self.row, self.sign * of_row)], objective })
    }
}
