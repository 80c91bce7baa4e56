//! Global constraints on integers. Each is clauses and sums, which check it and learn well, and
//! often a stronger propagator beside them. `docs/how-it-works/propagation.md` lists what each gets.
//!
//! Lowering calls `post_int_global` late, when the other constraints have narrowed the domains and so fewer literals
//! are needed.

mod counting;
mod diagram;
mod distinct;
mod extremum;
mod graph;
mod matrix;
mod optional;
mod scheduling;
mod table;
mod tabulation;

pub use self::matrix::Matrices;
pub use self::table::SharedTables;
use super::Lowering;
use crate::engine::{Outcome, Propagator};
use crate::model::{IntGlobal, Strength};
use crate::propagators::{Backoff, WorkLimit};

impl Lowering<'_> {
    pub fn post_int_global(&mut self, global: &IntGlobal, strength: Option<Strength>) -> Outcome {
        match global {
            IntGlobal::AllDifferent { items, except } => {
                self.views(items).and_then(|views| self.post_all_different(&views, except, strength))
            }
            IntGlobal::Inverse { items, start, duals, dual_start } => {
                self.post_int_inverse([(items, *start), (duals, *dual_start)], strength)
            }
            IntGlobal::Circuit { successors, start, is_partial } => {
                self.post_circuit(successors, *start, *is_partial, strength)
            }
            IntGlobal::Cardinality { items, counts } => self.post_global_cardinality(items, counts, strength),
            IntGlobal::Count { items, value, count } => self.post_value_count(items, *value, *count),
            IntGlobal::Among { items, values, count } => self.post_among(items, values, *count),
            IntGlobal::NValue { items, count } => self.post_nvalue(items, *count, strength),
            IntGlobal::BinPacking { loads, start, items } => self.post_bin_packing(loads, *start, items, strength),
            IntGlobal::Table { items, rows } => self.views(items).and_then(|views| self.post_table(&views, rows)),
            IntGlobal::Regular { items, automaton } => self.post_regular(items, automaton),
            IntGlobal::Mdd { items, edges } => self.post_mdd(items, edges),
            IntGlobal::Cumulative { tasks, capacity } => self.post_cumulative(tasks, *capacity, strength),
            IntGlobal::Disjunctive { tasks, is_strict } => self.post_disjunctive(tasks, *is_strict, strength),
            IntGlobal::Span { whole, parts, is_alternative } => self.post_span(whole, parts, *is_alternative),
            IntGlobal::ImpliedMachine { tasks } => self.post_implied_machine(tasks),
            IntGlobal::Subgraph(graph) => self.post_subgraph(graph),
            IntGlobal::FlowCost(flow) => self.post_flow_cost(flow, strength),
            IntGlobal::Continuum(continuum) => self.post_continuum(continuum),
            IntGlobal::Diffn { rectangles, is_strict } => self.post_diffn(rectangles, *is_strict, strength),
            IntGlobal::ArgExtremum { extreme, items, start, index } => {
                self.post_arg_extremum(*extreme, items, *start, *index)
            }
        }
    }

    /// Posts a redundant propagator whose runs take about `cost` steps. It always runs if the modeller
    /// asked for strength, and otherwise as often as it pays.
    pub fn strengthen(&mut self, propagator: impl Propagator + 'static, cost: usize, strength: Option<Strength>) {
        match strength {
            None => _ = self.engine.post(WorkLimit::new(Backoff::new(&self.engine.domains, propagator), cost as u64)),
            Some(Strength::Value) => {}
            Some(Strength::Bounds | Strength::Domain) => _ = self.engine.post(propagator),
        }
    }
}
