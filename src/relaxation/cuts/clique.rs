//! Cuts from what the fractional literals imply: cliques of literals that exclude each other (Padberg, 1973), and
//! bounds that a literal puts on an integer (Savelsbergh, 1994).

use rustc_hash::FxHashSet;

use super::{EPSILON, Family, Round};
use crate::engine::{Engine, Outcome};
use crate::relaxation::implications::Implications;
use crate::relaxation::row::{Literal, Sum};
use crate::sets::Sorting;

pub fn separate(round: &mut Round, engine: &mut Engine, implications: &mut Implications) -> Outcome {
    let (columns, values, cost) = (&round.program.columns, round.values, round.program.cost_column());
    let fractional = (0..columns.len() as u32)
        .filter(|&column| round.root[column as usize].is_binary() && round.is_fractional(column));
    let mut starts: Vec<Literal> =
        fractional.flat_map(|column| [true, false].map(|sign| Literal::new(column, sign))).collect();
    starts.order_by(|a, b| b.value(values).total_cmp(&a.value(values)));
    let mut taken = FxHashSet::default();
    for start in starts {
        if round.is_over() {
            break;
        }
        let implied = implications.of(engine, columns, start)?;
        for &(column, bounds) in implied.bounds.iter().filter(|entry| Some(entry.0 as usize) != cost) {
            for sign in [1, -1] {
                let most = round.root[column as usize].most(sign);
                let mut cut = Sum { terms: vec![(column, sign)], constant: -most };
                start.add_to(most - bounds.most(sign), &mut cut);
                round.offer(Family::ImpliedBound, cut);
            }
        }
        let (mut clique, mut rivals) = (vec![start], implied.rivals.clone());
        let mut total = start.value(values);
        while let Some(&next) = rivals.iter().max_by(|a, b| a.value(values).total_cmp(&b.value(values)))
            && (next.value(values) > EPSILON || total > 1.0 + EPSILON)
            && !taken.contains(&start)
        {
            clique.push(next);
            total += next.value(values);
            round.steps += 20 * rivals.len() as u64;
            let known = if rivals.len() > 1 { &implications.of(engine, columns, next)?.rivals[..] } else { &[] };
            rivals.retain(|rival| known.binary_search(rival).is_ok());
        }
        let mut cut = Sum { terms: Vec::new(), constant: -1 };
        clique.iter().for_each(|literal| literal.add_to(1, &mut cut));
        if round.offer(Family::Clique, cut) && clique.len() > 2 {
            taken.extend(clique);
        }
    }
    Ok(())
}
