//! Makes inequalities tighter without adding any (Savelsbergh, "Preprocessing and probing techniques for mixed integer
//! programming problems", 1994).
//!
//! If a literal leaves a row with room to spare, it can take that room. So the capacity of a bin becomes its capacity
//! times the literal that says it is used, whatever constraints tie the two.

use super::Draft;
use crate::engine::{Engine, Outcome};
use crate::relaxation::implications::probe;
use crate::relaxation::row::{Bounds, Literal, Row};
use crate::sets::Sorting;

/// The side of an inequality that says something.
#[derive(Clone, Copy, Default)]
struct Side {
    sign: i64,
    /// The most by which it can be violated, and how much of that the current probe has removed.
    excess: i64,
    removed: i64,
}

impl Draft {
    pub(super) fn strengthen(&mut self, engine: &mut Engine) -> Outcome {
        if self.is_refuted {
            return Ok(());
        }
        let root = &self.columns.root;
        self.rows.iter_mut().for_each(|entry| entry.row = std::mem::take(&mut entry.row).tightened(root));
        let mut sides: Vec<Side> = self.rows.iter().map(|entry| side_of(&entry.row, root)).collect();
        // Rows change, so these only suggest which to look at.
        let mut holders: Vec<Vec<(u32, i64)>> = vec![Vec::new(); root.len()];
        for (index, (entry, side)) in (0..).zip(self.rows.iter().zip(&sides)).filter(|entry| entry.1.1.sign != 0) {
            entry
                .row
                .terms
                .iter()
                .for_each(|&(column, weight)| holders[column as usize].push((index, side.sign * weight)));
        }
        let size = self.rows.iter().map(|entry| entry.row.terms.len()).sum::<usize>() as u64;
        let budget = (self.tuning.strengthening_work * size).min(self.tuning.max_probing_work);
        let end = engine.work() + budget;

        // A relaxation cheats by taking too much of what is cheap.
        let costs = self.objective.iter().flat_map(|objective| &objective.total.terms);
        let cheap = costs
            .filter(|term| root[term.0 as usize].is_binary())
            .map(|&(column, cost)| Literal::new(column, cost < 0));
        let mut probes = Vec::new();
        for literal in cheap {
            if engine.work() < end {
                probes.push((literal, probe(engine, &self.columns, literal)?));
            }
        }
        // The first literal takes all the room, and one that implies little is true most often.
        probes.order_by_key(|probe| probe.1.len());
        let (mut bounds, end) = (root.clone(), end + budget);
        for (literal, narrowed) in probes {
            if engine.work() >= end || engine.domains.is_stopped() {
                break;
            }
            let (mut touched, mut steps) = (Vec::new(), 0);
            for &(column, new) in narrowed.iter().filter(|entry| !holders[entry.0 as usize].is_empty()) {
                let old = std::mem::replace(&mut bounds[column as usize], new);
                steps += holders[column as usize].len();
                for &(index, weight) in &holders[column as usize] {
                    let loss = weight * if weight > 0 { old.high - new.high } else { old.low - new.low };
                    touched.extend((loss > 0 && sides[index as usize].removed == 0).then_some(index as usize));
                    sides[index as usize].removed += loss;
                }
            }
            for index in touched {
                let (side, row) = (&mut sides[index], &mut self.rows[index].row);
                if std::mem::take(&mut side.removed) > side.excess && side.sign != 0 {
                    steps += 10 * row.terms.len();
                    take_room(row, side.sign, literal, &bounds, root);
                    *side = side_of(row, root);
                }
            }
            narrowed.iter().for_each(|&(column, _)| bounds[column as usize] = root[column as usize]);
            engine.count_work(3 * steps as u64 / self.tuning.steps_per_work);
        }
        self.merge_parallel_rows();
        Ok(())
    }
}

/// Its sign is 0 if both sides say something.
fn side_of(row: &Row, root: &[Bounds]) -> Side {
    row.only_side(root).map_or(Side::default(), |sign| Side {
        sign,
        excess: row.most(sign, root) - row.limit(sign),
        removed: 0,
    })
}

/// `probed` are the bounds under `literal`.
fn take_room(row: &mut Row, sign: i64, literal: Literal, probed: &[Bounds], root: &[Bounds]) {
    let mut side = row.side(sign);
    let room = -side.most(probed);
    if room > 0 {
        literal.add_to(room, &mut side);
        if let Ok(Some(stronger)) = Row::at_most_zero(side, root) {
            *row = stronger;
        }
    }
}
