//! The nodes that are computed afresh whenever an input changes: arithmetic, orders, and the violations of the global
//! constraints that do not break up into sums.

use std::sync::Arc;

use super::Term;
use crate::model::{Automaton, MddEdge};
use crate::sets::RangeSet;

/// No value in a network is larger than this, so sums and differences of a few cannot overflow.
pub const MAX_VALUE: i64 = 1 << 53;

pub enum Function {
    Max,
    /// The first place of the greatest input, counting from 0.
    ArgMax,
    Times,
    /// These three give 0 where they are undefined, which a violation beside them rules out.
    Div,
    Mod,
    Pow,
    /// Whether the only input is in the set.
    Member(Arc<RangeSet>),
    /// The number of distinct values.
    DistinctCount,
    /// -1, 0 or 1, as the first inputs of the pairs are lexicographically below, at or above the second ones.
    LexOrder,
    /// The same for MiniZinc's order of two sets, with a pair of memberships for each element.
    ListOrder,
    /// The number of inputs that exceed both 0 and all earlier ones by more than 1.
    Leaps,
    /// The least number of inputs that differ from a row.
    Table(Arc<[i64]>),
    /// The symbols that the automaton must skip, plus 1 if it ends in a state that does not accept.
    Regular(Automaton),
    /// The number of levels that no path reaches.
    Mdd(Vec<MddEdge>),
    /// The nodes that should be on the cycle of the first such node and are not. Successors count from 0.
    Circuit {
        is_partial: bool,
    },
    /// The area above the capacity. The inputs are a start, a duration and a usage for each task, then the capacity.
    Overload,
}

/// Buffers, so that no evaluation allocates.
#[derive(Default)]
pub struct Scratch {
    values: Vec<i64>,
    pairs: Vec<(i64, i64)>,
}

impl Function {
    /// About the steps of one evaluation.
    pub fn work(&self, input_count: usize) -> u64 {
        (match self {
            Self::Table(rows) => input_count + rows.len(),
            Self::Mdd(edges) => input_count + 2 * edges.len(),
            Self::DistinctCount | Self::Overload => 6 * input_count,
            Self::Regular(_) | Self::Circuit { .. } => 2 * input_count,
            _ => input_count,
        }) as u64
    }

    pub fn apply(&self, inputs: &[Term], node_values: &[i64], scratch: &mut Scratch) -> i64 {
        let Scratch { values, pairs } = scratch;
        values.clear();
        values.extend(inputs.iter().map(|input| input.value(node_values)));
        match self {
            Self::Max => values.iter().copied().max().unwrap_or(0),
            Self::ArgMax => (0..values.len()).min_by_key(|&place| -values[place]).unwrap_or(0) as i64,
            Self::Times => values[0] * values[1],
            Self::Div => values[0].checked_div(values[1]).unwrap_or(0),
            Self::Mod => values[0].checked_rem(values[1]).unwrap_or(0),
            Self::Pow => power(values[0], values[1]),
            Self::Member(set) => set.contains(values[0]).into(),
            Self::DistinctCount => {
                values.sort_unstable();
                values.dedup();
                values.len() as i64
            }
            Self::LexOrder => values.chunks(2).find(|pair| pair[0] != pair[1]).map_or(0, |p| (p[0] - p[1]).signum()),
            Self::ListOrder => list_order(values),
            Self::Leaps => {
                let climb =
                    |(top, leaps): (i64, i64), &value: &i64| (top.max(value), leaps + i64::from(value > top + 1));
                values.iter().fold((0, 0), climb).1
            }
            Self::Table(rows) => {
                rows.chunks(values.len()).map(|row| differences(row, values)).min().unwrap_or(values.len()) as i64
            }
            Self::Regular(automaton) => skipped_symbols(automaton, values),
            Self::Mdd(edges) => unreached_levels(edges, values, pairs),
            Self::Circuit { is_partial } => nodes_off_cycle(values, *is_partial),
            Self::Overload => overload(values, pairs),
        }
    }
}

fn differences(row: &[i64], values: &[i64]) -> usize {
    row.iter().zip(values).filter(|(a, b)| a != b).count()
}

/// A power beyond [`MAX_VALUE`] is cut off there.
fn power(base: i64, exponent: i64) -> i64 {
    match base {
        _ if exponent == 0 => 1,
        -1 if exponent % 2 == 0 => 1,
        -1..=1 => base,
        _ if exponent < 0 => 0,
        _ => base.saturating_pow(exponent.min(64) as u32).clamp(-MAX_VALUE, MAX_VALUE),
    }
}

fn list_order(memberships: &[i64]) -> i64 {
    let mut pairs = memberships.chunks(2).skip_while(|pair| pair[0] == pair[1]);
    let Some(first) = pairs.next() else { return 0 };
    // The set that has the element comes first, unless the other one ends here.
    let (holder_first, other) = if first[0] == 1 { (-1, 1) } else { (1, 0) };
    if pairs.any(|pair| pair[other] == 1) { holder_first } else { -holder_first }
}

fn skipped_symbols(automaton: &Automaton, word: &[i64]) -> i64 {
    let (mut state, mut skipped) = (automaton.initial, 0);
    for &symbol in word {
        let column = symbol.checked_sub(automaton.first_symbol).and_then(|column| usize::try_from(column).ok());
        let place = column.filter(|&column| column < automaton.symbol_count && state > 0);
        let next = place.and_then(|column| {
            let row = ((state - 1) as usize).checked_mul(automaton.symbol_count)?;
            automaton.transitions.get(row.checked_add(column)?)
        });
        match next {
            Some(&next) if next > 0 => state = next,
            _ => skipped += 1,
        }
    }
    skipped + i64::from(state <= 0 || !automaton.accepting.contains(state))
}

/// `reached` gets the levels and nodes that some path leads to.
fn unreached_levels(edges: &[MddEdge], word: &[i64], reached: &mut Vec<(i64, i64)>) -> i64 {
    reached.clear();
    reached.push((0, 1));
    for edge in edges.iter().filter(|edge| edge.label.contains(word[edge.level])) {
        let (from, to) = ((edge.level as i64, edge.from), (edge.level as i64 + 1, edge.to));
        let is_reached =
            |node: (i64, i64)| reached.iter().rev().take_while(|own| own.0 >= node.0).any(|&own| own == node);
        if is_reached(from) && !is_reached(to) {
            reached.push(to);
        }
    }
    let length = word.len() as i64;
    if reached.contains(&(length, 0)) { 0 } else { (length - reached[reached.len() - 1].0).max(1) }
}

/// Marks the nodes that it visits by overwriting their successors.
fn nodes_off_cycle(successors: &mut [i64], is_partial: bool) -> i64 {
    let is_wanted = |node: &usize| !is_partial || successors[*node] != *node as i64;
    let wanted = (0..successors.len()).filter(is_wanted).count() as i64;
    let Some(first) = (0..successors.len()).find(is_wanted) else { return 0 };
    let (mut node, mut visited) = (first as i64, 0);
    while let Some(next) = successors.get_mut(node as usize).filter(|next| **next >= 0 && **next != node) {
        node = std::mem::replace(next, -1);
        visited += 1;
    }
    wanted - visited + i64::from(node != first as i64)
}

fn overload(values: &[i64], events: &mut Vec<(i64, i64)>) -> i64 {
    let capacity = values[values.len() - 1].max(0);
    events.clear();
    for task in values.chunks_exact(3).filter(|task| task[1] > 0 && task[2] > 0) {
        events.extend([(task[0], task[2]), (task[0] + task[1], -task[2])]);
    }
    events.sort_unstable();
    let (mut load, mut area) = (0, 0i64);
    for pair in events.windows(2) {
        load += pair[0].1;
        area = area.saturating_add((load - capacity).max(0).saturating_mul(pair[1].0 - pair[0].0));
    }
    area.min(MAX_VALUE)
}
