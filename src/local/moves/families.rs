//! Groups of decisions that can trade values, and the moves that do so.
//!
//! A *family* is the decisions that one sum or one tally counts. A swap among them keeps every count of a value, so it
//! keeps a permutation, the size of a set, the sizes of the parts of a partition, and roughly the load of a bin.
//! Families are read from the network, so they do not depend on how the model spells its constraints.

use rustc_hash::FxHashMap;

use super::{Change, Shape, Walk, shuffled};
use crate::local::network::{Network, NodeId, Operation, Output, Term};

pub struct Families {
    families: Vec<Family>,
    /// By decision: its families. If it has a tight one, only those.
    memberships: Vec<Vec<u32>>,
}

struct Family {
    members: Vec<u32>,
    /// Whether the model fixes or limits how often a value occurs in it.
    is_tight: bool,
    /// Whether the members come from a tally, in the order of an array of the model.
    is_sequence: bool,
}

/// The decisions that a node depends on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Support {
    None,
    One(u32),
    Many,
}

impl Families {
    /// The first `arc_count` decisions belong to tours, and so to no family.
    pub fn of(network: &Network, arc_count: u32) -> Self {
        let mut supports: Vec<Support> = Vec::with_capacity(network.nodes.len());
        for node in &network.nodes {
            let inputs = network.terms(&node.inputs).iter().map(|input| supports[input.node as usize]);
            supports.push(match node.operation {
                Operation::Decision(index) if index < arc_count => Support::Many,
                Operation::Decision(index) => Support::One(index),
                _ => inputs.fold(Support::None, |all, own| match (all, own) {
                    (Support::None, other) | (other, Support::None) => other,
                    _ => {
                        if all == own {
                            all
                        } else {
                            Support::Many
                        }
                    }
                }),
            });
        }
        let (mut families, mut known) = (Vec::<Family>::new(), FxHashMap::default());
        let mut add = |terms: &[Term], is_tight: bool, is_sequence: bool| {
            let decision =
                |term: &Term| if let Support::One(own) = supports[term.node as usize] { Some(own) } else { None };
            let mut members: Vec<u32> = terms.iter().filter_map(decision).collect();
            let mut key = members.clone();
            key.sort_unstable();
            key.dedup();
            if key.len() > 2 && 2 * members.len() > terms.len() {
                if key.len() < members.len() {
                    members.clone_from(&key);
                }
                let index = *known.entry(key).or_insert(families.len());
                families.extend((index == families.len()).then_some(Family { members, is_tight, is_sequence }));
                families[index].is_tight |= is_tight;
            }
        };
        network.tallies.iter().for_each(|tally| add(network.terms(&tally.items), true, true));
        for (id, _) in (0..).zip(network.live_nodes()).filter(|entry| entry.1) {
            match network.node(id).operation {
                Operation::Sum(_) | Operation::Function(_) => {
                    add(network.inputs_of(id), is_fixed_count(network, id), false)
                }
                _ => {}
            }
        }
        let mut memberships = vec![Vec::<u32>::new(); network.decisions.len()];
        for is_tight in [true, false] {
            for (index, family) in (0..).zip(&families).filter(|entry| entry.1.is_tight == is_tight) {
                for &member in &family.members {
                    let own = &mut memberships[member as usize];
                    own.extend(
                        own.first().is_none_or(|&first| families[first as usize].is_tight == is_tight).then_some(index),
                    );
                }
            }
        }
        Self { families, memberships }
    }

    pub fn allow(&self, shape: Shape) -> bool {
        match shape {
            Shape::Jump => true,
            Shape::Swap => !self.families.is_empty(),
            Shape::Reverse | Shape::Shift | Shape::Rerank => self.families.iter().any(|family| family.is_sequence),
        }
    }
}

fn is_fixed_count(network: &Network, id: NodeId) -> bool {
    let inputs = network.inputs_of(id);
    matches!(network.node(id).operation, Operation::Sum(Output::Distance(low, high)) if low == high)
        && inputs.iter().all(|input| input.scale == inputs[0].scale)
}

impl Walk {
    /// Adds the changes that give a decision its wished value. Says whether that is possible in this shape.
    pub(super) fn grant(&mut self, (decision, value): Change, shape: Shape) -> bool {
        let own = &self.families.memberships[decision as usize];
        if shape == Shape::Jump || own.is_empty() {
            self.changes.push((decision, value));
            return true;
        }
        let family = &self.families.families[own[self.random.usize(..own.len())] as usize];
        let (members, old, first) = (&family.members, self.state.decision(decision), self.changes.len());
        let mut steps = 0;
        let partner = shuffled(members.len(), &mut self.random).find(|&place| {
            steps += 1;
            self.state.decision(members[place]) == value && !self.is_locked(members[place])
        });
        match (shape, partner) {
            (Shape::Swap, Some(place)) => {
                self.written[members[place] as usize] = self.stamp;
                self.changes.extend([(decision, value), (members[place], old)]);
            }
            (Shape::Reverse | Shape::Shift, Some(end)) if family.is_sequence => {
                let start = members.iter().position(|&member| member == decision).unwrap_or(end);
                let (length, direction) = (start.abs_diff(end), if start < end { 1 } else { -1 });
                let member = |offset: usize| members[start.wrapping_add_signed(direction * offset as isize)];
                let source = |offset| if shape == Shape::Reverse || offset == 0 { length - offset } else { offset - 1 };
                self.changes
                    .extend((0..=length).map(|offset| (member(offset), self.state.decision(member(source(offset))))));
                steps += members.len();
            }
            (Shape::Rerank, Some(_)) if family.is_sequence => {
                let others =
                    members.iter().filter(|&&member| member != decision).map(|&own| (own, self.state.decision(own)));
                let between =
                    others.filter(|other| other.1 != old && (old.min(value)..=old.max(value)).contains(&other.1));
                self.changes.extend(between.map(|(own, rank)| (own, rank + (old - value).signum())));
                self.changes.push((decision, value));
                steps += members.len();
            }
            _ => {}
        }
        self.state.steps += steps as u64;
        let fits = |&(own, value): &Change| self.state.network.decisions[own as usize].domain.contains(value);
        self.changes.len() > first && self.changes[first..].iter().all(fits)
    }
}
