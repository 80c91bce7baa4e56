//! Connected subgraphs, trees, paths, acyclic graphs and flows.
//!
//! A tree or a path is always lowered as a directed one, in which exactly one arc enters each chosen node. That prunes
//! more than counting edges does, and has a far tighter relaxation.

use crate::engine::{Conflict, IntView, Link, Lit, Outcome};
use crate::lower::sum::Sum;
use crate::lower::{Guard, Lowering};
use crate::model::{Comparison, FlowCost, GraphShape, Int, Strength, Subgraph};
use crate::propagators::graph::{MinCostFlow, NoCycle, Reachability};
use crate::sets::RangeSet;

fn reversed(link: Link, is_chosen: Lit) -> Link {
    Link { ends: [link.ends[1], link.ends[0]], is_chosen }
}

impl Lowering<'_> {
    pub(super) fn post_subgraph(&mut self, graph: &Subgraph) -> Outcome {
        let (mut nodes, mut edges) = (self.lits(&graph.nodes)?, Vec::new());
        for (ends, is_chosen) in
            graph.ends.iter().map(|ends| ends.map(|end| end as usize)).zip(self.lits(&graph.edges)?)
        {
            let bound_ends = &ends[usize::from(graph.shape == GraphShape::Acyclic)..];
            bound_ends.iter().try_for_each(|&end| self.clause([!is_chosen, nodes[end]]))?;
            if ends[0] != ends[1] {
                edges.push(Link { ends, is_chosen });
            } else if graph.shape != GraphShape::Connected {
                self.clause([!is_chosen])?;
            }
        }
        if graph.shape == GraphShape::Acyclic {
            self.engine.post(NoCycle::new(nodes.len(), edges, true));
            return Ok(());
        }
        self.engine.add_clause(nodes.clone())?;
        let terminals =
            graph.terminals.iter().map(|&node| self.terminal(node, &nodes)).collect::<Result<Vec<_>, _>>()?;
        let is_tree = graph.shape != GraphShape::Connected;
        if !is_tree && !graph.is_directed {
            let arcs = edges.iter().flat_map(|&edge| [edge, reversed(edge, edge.is_chosen)]).collect();
            self.engine.post(Reachability::new(nodes, arcs, None, false));
            return Ok(());
        }
        let mut arcs = if graph.is_directed { edges } else { self.orient(nodes.len(), edges)? };
        if graph.shape == GraphShape::Path {
            self.post_degrees(&nodes, &arcs, 0, &terminals[1])?;
        }
        let roots = terminals.into_iter().next().map_or_else(|| self.choose_root(&nodes), Ok)?;
        if is_tree {
            self.post_degrees(&nodes, &arcs, 1, &roots)?;
        }
        let source = nodes.len();
        let to_roots = roots.into_iter().enumerate().map(|(root, is_chosen)| Link { ends: [source, root], is_chosen });
        arcs.extend(to_roots.filter(|arc| arc.is_chosen != Lit::FALSE));
        nodes.push(Lit::TRUE);
        self.engine.post(Reachability::new(nodes, arcs, Some(source), is_tree));
        Ok(())
    }

    /// By node: whether it is this one, which must be chosen.
    fn terminal(&mut self, node: Int, nodes: &[Lit]) -> Result<Vec<Lit>, Conflict> {
        let (view, mut lits) = (self.view(node)?, vec![Lit::FALSE; nodes.len()]);
        for (value, lit) in self.encode_within(view, &RangeSet::interval(1, nodes.len() as i64))? {
            lits[value as usize - 1] = lit;
            self.clause([!lit, nodes[value as usize - 1]])?;
        }
        Ok(lits)
    }

    /// By node: whether it is the root. That is one which is chosen for sure, or else the first that is chosen.
    fn choose_root(&mut self, nodes: &[Lit]) -> Result<Vec<Lit>, Conflict> {
        if let Some(root) = nodes.iter().position(|&node| self.engine.domains.is_true(node)) {
            return Ok((0..nodes.len()).map(|node| Lit::constant(node == root)).collect());
        }
        let (mut roots, mut any_before) = (Vec::new(), Lit::FALSE);
        for &node in nodes {
            roots.push(!self.any(&[any_before, !node])?);
            any_before = self.any(&[any_before, node])?;
        }
        self.post_comparison(
            Sum::of(roots.iter().map(|&root| (1, root.into()))).plus(-1),
            Comparison::Eq,
            Guard::HOLDS,
        )?;
        Ok(roots)
    }

    /// Two arcs for each edge of a forest, of which one is chosen if the edge is.
    fn orient(&mut self, node_count: usize, edges: Vec<Link>) -> Result<Vec<Link>, Conflict> {
        let mut arcs = Vec::new();
        for &edge in &edges {
            let [forwards, backwards] = [(); 2].map(|()| self.domains().new_lit());
            self.post_exactly_one(vec![forwards, backwards, !edge.is_chosen])?;
            arcs.extend([Link { is_chosen: forwards, ..edge }, reversed(edge, backwards)]);
        }
        self.engine.post(NoCycle::new(node_count, edges, false));
        Ok(arcs)
    }

    /// A chosen node is the `end` of exactly one arc, unless it is the terminal, and then of none.
    fn post_degrees(&mut self, nodes: &[Lit], arcs: &[Link], end: usize, is_terminal: &[Lit]) -> Outcome {
        let mut choices: Vec<Vec<Lit>> = nodes.iter().zip(is_terminal).map(|(&node, &own)| vec![!node, own]).collect();
        arcs.iter().for_each(|arc| choices[arc.ends[end]].push(arc.is_chosen));
        choices.into_iter().try_for_each(|lits| self.post_exactly_one(lits))
    }

    fn post_exactly_one(&mut self, lits: Vec<Lit>) -> Outcome {
        self.engine.add_clause(lits.clone())?;
        self.post_at_most_one(lits)
    }

    pub(super) fn post_flow_cost(&mut self, flow: &FlowCost, strength: Option<Strength>) -> Outcome {
        let (flows, cost) = (self.views(&flow.flows)?, self.view(flow.cost)?);
        let mut balances: Vec<Sum> =
            flow.balances.iter().map(|&balance| Sum::of([(-1, IntView::Const(balance))])).collect();
        for (&[tail, head], &view) in flow.ends.iter().zip(&flows) {
            balances[tail as usize].add(1, view);
            balances[head as usize].add(-1, view);
        }
        balances.into_iter().try_for_each(|sum| self.post_comparison(sum, Comparison::Eq, Guard::HOLDS))?;
        self.post_at_most_zero(
            Lit::TRUE,
            Sum::of(flow.weights.iter().copied().zip(flows.clone()).chain([(-1, cost)])),
        )?;

        if let Some(propagator) =
            MinCostFlow::new(&self.engine.domains, &flow.ends, [&flow.balances, &flow.weights], flows, cost)
        {
            self.strengthen(propagator, 4 * flow.ends.len(), strength);
        }
        Ok(())
    }
}
