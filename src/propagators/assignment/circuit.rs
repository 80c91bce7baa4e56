//! The nodes that do not loop form one cycle, given that their successors are all different. In a
//! full circuit no node can loop.
//!
//! Both propagators and their reasons follow Francis and Stuckey, "Explaining circuit propagation",
//! 2014. Neither reaches a standard consistency, which would be NP-hard.

use std::rc::Rc;

use crate::engine::{
    Atom, Because, Domains, IntView, Lit, Outcome, Outline, Priority, Propagator, Subscriptions, Trigger,
};
use crate::sets::Graph;

pub struct Digraph {
    /// By node, with values that count from `first`.
    pub successors: Vec<IntView>,
    pub first: i64,
    /// By node: its arcs, ascending by head.
    pub arcs: Vec<Vec<(u32, Lit)>>,
}

impl Digraph {
    fn arc(&self, tail: usize, head: usize) -> Lit {
        let arcs = &self.arcs[tail];
        arcs.binary_search_by_key(&(head as u32), |arc| arc.0).map_or(Lit::FALSE, |index| arcs[index].1)
    }

    fn loops(&self) -> Vec<Lit> {
        (0..self.arcs.len()).map(|node| self.arc(node, node)).collect()
    }
}

/// No chain of fixed arcs closes while a node outside it must be visited. O(n) per run, and per inference.
pub struct NoSubtour {
    graph: Rc<Digraph>,
    loops: Vec<Lit>,
    next: Vec<Option<usize>>,
    has_predecessor: Vec<bool>,
    /// By node: the first node of its chain.
    chain: Vec<usize>,
    premises: Vec<Atom>,
}

impl NoSubtour {
    pub fn new(graph: Rc<Digraph>) -> Self {
        let (next, has_predecessor, chain, premises) = Default::default();
        Self { loops: graph.loops(), graph, next, has_predecessor, chain, premises }
    }

    fn follow_chain(&mut self, domains: &mut Domains, start: usize) -> Outcome {
        let mut end = start;
        self.chain[start] = start;
        while let Some(next) = self.next[end].filter(|&next| self.chain[next] == usize::MAX) {
            (self.chain[next], end) = (start, next);
        }
        let closing = self.graph.arc(end, start);
        if domains.is_false(closing) {
            return Ok(());
        }
        self.premises.clear();
        let mut node = start;
        while let Some(next) = self.next[node].filter(|_| node != end) {
            self.premises.push(self.graph.arc(node, next).into());
            node = next;
        }
        let mut outside = (0..self.loops.len()).filter(|&node| self.chain[node] != start).map(|node| self.loops[node]);
        if domains.is_true(closing) {
            self.premises.push(closing.into());
            let reason = self.premises[..].record(domains);
            return outside.try_for_each(|stays| domains.assign(stays, reason));
        }
        let Some(stays) = outside.find(|&stays| domains.is_false(stays)) else { return Ok(()) };
        self.premises.push((!stays).into());
        domains.assign(!closing, &self.premises[..])
    }
}

impl Propagator for NoSubtour {
    fn subscribe(&self, on: &mut Subscriptions) {
        for (&successor, &stays) in self.graph.successors.iter().zip(&self.loops) {
            on.truth(!stays);
            match successor {
                IntView::Affine { var, .. } => on.trigger(Trigger::Fixed(var)),
                _ => on.domain_of(successor),
            }
        }
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let Digraph { successors, first, .. } = &*self.graph;
        let count = successors.len();
        let fixed = successors.iter().map(|view| view.is_fixed(domains).then(|| (view.lb(domains) - first) as usize));
        self.next.clear();
        self.next.extend(fixed.enumerate().map(|(node, next)| next.filter(|&next| next != node)));
        self.has_predecessor.clear();
        self.has_predecessor.resize(count, false);
        self.next.iter().flatten().for_each(|&next| self.has_predecessor[next] = true);
        self.chain.clear();
        self.chain.resize(count, usize::MAX);
        // Paths first. What they leave lies on cycles.
        for is_cycle in [false, true] {
            for start in 0..count {
                if self.has_predecessor[start] == is_cycle
                    && self.next[start].is_some()
                    && self.chain[start] == usize::MAX
                {
                    self.follow_chain(domains, start)?;
                }
            }
        }
        Ok(())
    }

    fn relax(&self, _: &Domains, outline: &mut Outline) {
        for arcs in &self.graph.arcs {
            outline.equation(&arcs.iter().map(|arc| (1, arc.1.into())).collect::<Vec<_>>(), 1);
        }
        outline.circuits.push(self.graph.arcs.clone());
    }
}

/// A node loops unless it can both reach, and be reached from, one that must be visited. O(arcs) per run.
pub struct Connectivity {
    graph: Rc<Digraph>,
    loops: Vec<Lit>,
    open_arcs: Graph,
    is_inside: Vec<bool>,
    premises: Vec<Atom>,
}

impl Connectivity {
    pub fn new(graph: Rc<Digraph>) -> Self {
        let (open_arcs, is_inside, premises) = Default::default();
        Self { loops: graph.loops(), graph, open_arcs, is_inside, premises }
    }

    /// No arc leaves what `start` reaches, so the cycle lies on the same side as `visited`.
    fn separate(&mut self, domains: &mut Domains, start: usize, visited: usize) -> Outcome {
        self.open_arcs.reach(start as u32, &mut self.is_inside);
        let is_inside = &self.is_inside;
        let others = (0..self.loops.len()).filter(|&node| is_inside[node] != is_inside[visited]);
        if others.clone().all(|node| domains.is_true(self.loops[node])) {
            return Ok(());
        }
        let arcs = self.graph.arcs.iter().zip(is_inside).filter(|tail| *tail.1).flat_map(|tail| tail.0);
        self.premises.clear();
        self.premises.push((!self.loops[visited]).into());
        self.premises.extend(arcs.filter(|arc| !is_inside[arc.0 as usize]).map(|arc| Atom::from(!arc.1)));
        let reason = self.premises[..].record(domains);
        others.into_iter().try_for_each(|node| domains.assign(self.loops[node], reason))
    }
}

impl Propagator for Connectivity {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.graph.successors.iter().for_each(|&view| on.domain_of(view));
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let Some(visited) = self.loops.iter().position(|&stays| domains.is_false(stays)) else { return Ok(()) };
        self.open_arcs.clear();
        for arcs in &self.graph.arcs {
            arcs.iter().filter(|arc| !domains.is_false(arc.1)).for_each(|arc| self.open_arcs.add_arc(arc.0));
            self.open_arcs.finish_node();
        }
        self.open_arcs.find_components();
        let component = &self.open_arcs.component;
        let is_stray = |&node: &usize| component[node] != component[visited] && !domains.is_true(self.loops[node]);
        let Some(stray) = (0..self.loops.len()).find(is_stray) else { return Ok(()) };
        self.separate(domains, stray, visited)?;
        self.separate(domains, visited, visited)
    }
}
