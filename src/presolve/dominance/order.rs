//! The one order in which every mutation must lead to a lesser solution (Theorems 15 and 16).
//!
//! It compares the objective, then the *load* on the inequalities, then the ranked variables. The
//! least optimum survives all nogoods. It survives symmetry breaking too, which keeps the least
//! solution of a class by the same ranks, because the load counts nothing that a symmetry moves.

use super::mutation::{Mutation, Step};
use super::network::{Goal, Network, NodeId, Rank, Subject};
use crate::model::Variable;
use crate::presolve::symmetry::TieBreak;

/// The place of the first decision that has no rank.
const UNRANKED: usize = usize::MAX / 2;

pub struct Order {
    pub objective: NodeId,
    /// By literal: its share of the left sides of all separable inequalities. Unlike a maximum, such
    /// a sum falls whenever a part of it does.
    loads: Vec<i128>,
    has_ranked_nodes: bool,
    breaks_ties: bool,
}

impl Order {
    pub fn new(network: &Network, tie_break: &TieBreak) -> Option<Self> {
        let mut loads = vec![0; network.owners.len()];
        for node in network.nodes.iter().filter(|node| matches!(node.goal, Some(Goal::Bounded))) {
            let Some(sum) = node.sum().filter(|_| node.is_separable()) else { continue };
            let sign = i128::from(node.range.high < sum.range.high) - i128::from(node.range.low > sum.range.low);
            for table in &*sum.tables {
                let decision = &network.decisions[table.decision];
                let variable = match decision.subject {
                    Subject::Int(id) => Variable::Int(id),
                    Subject::Bool(id) => Variable::Bool(id),
                    Subject::Membership(id, _) => Variable::Set(id),
                };
                if tie_break.leaves_in_place(variable) {
                    let entries = decision.literals().zip(&*table.entries);
                    entries.for_each(|(literal, &entry)| loads[usize::from(literal)] += sign * i128::from(entry));
                }
            }
        }
        Some(Self {
            objective: network.nodes.iter().position(|node| matches!(node.goal, Some(Goal::Objective)))?,
            loads,
            has_ranked_nodes: network.nodes.iter().any(|node| node.rank.is_some()),
            breaks_ties: tie_break.is_shared,
        })
    }

    /// Whether a mutation that meets all goals makes each solution that it applies to lesser.
    pub fn improves(&self, network: &Network, mutation: &Mutation) -> bool {
        if mutation.change(self.objective).difference.high < 0 {
            return true;
        }
        let load = |step: &Step| self.loads[usize::from(step.to)] - self.loads[usize::from(step.from)];
        let load: i128 = mutation.steps.iter().map(load).sum();
        self.breaks_ties && (load < 0 || (load == 0 && self.lowers_ranks(network, mutation)))
    }

    /// The first rank that surely falls or possibly rises decides.
    fn lowers_ranks(&self, network: &Network, mutation: &Mutation) -> bool {
        let moves = mutation.steps.iter().filter(|step| step.moves()).map(|step| {
            let unranked = Rank { place: UNRANKED + usize::from(step.from), descends: false };
            let Rank { place, descends } = network.decision_of(step.from).rank.unwrap_or(unranked);
            (place, (step.to > step.from) == descends)
        });
        let nodes = mutation.touched().take_while(|_| self.has_ranked_nodes).filter_map(|id| {
            let Rank { place, descends } = network.nodes[id].rank?;
            let rise = mutation.change(id).difference.scaled(if descends { -1 } else { 1 }).high;
            (rise != 0).then_some((place, rise < 0))
        });
        moves.chain(nodes).min().is_some_and(|(_, falls)| falls)
    }
}
