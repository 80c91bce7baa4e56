//! The steps that could make a mutation meet a goal that it violates.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::MAX_LENGTH;
use super::mutation::{Mutation, Step};
use super::network::{Goal, Literal, Network, NodeId};
use crate::sets::Sorting;

/// Steps with how much each helps, most first.
type Helps = Vec<(i64, Step)>;

/// What each step does alone for one end of a goal.
#[derive(Default)]
struct End {
    /// It moves the sum away from that end.
    relief: Helps,
    /// It shows that the sum cannot come as near to it.
    certainty: Helps,
}

pub struct Repairs {
    /// By goal: for its upper end, and its lower.
    ends: FxHashMap<NodeId, [End; 2]>,
    /// By node: the steps that reach it.
    reaching: FxHashMap<NodeId, Rc<[Step]>>,
    /// With no more repairs than this for one goal, those of another are not counted.
    few: usize,
    pub work: u64,
}

/// By how much a goal is missed at one end.
struct Shortfall {
    end: usize,
    /// How far the sum may move towards it.
    excess: i64,
    /// How far the sum may be beyond it, if it is a bound.
    overshoot: Option<i64>,
}

fn shortfall(network: &Network, mutation: &Mutation, goal: NodeId, end: usize) -> Shortfall {
    let (node, sign) = (&network.nodes[goal], [1, -1][end]);
    let change = mutation.change(goal).scaled(sign);
    let overshoot = matches!(node.goal, Some(Goal::Bounded)).then(|| change.after.high - node.range.scaled(sign).high);
    Shortfall { end, excess: change.difference.high, overshoot }
}

/// Those that do at least an equal share of what is `needed`. One of the next `steps` must.
fn sufficient(helps: &Helps, needed: Option<i64>, steps: usize) -> &[(i64, Step)] {
    let share = |needed: i64| (needed - 1) / steps as i64 + 1;
    &helps[..needed.map(share).map_or(0, |share| helps.partition_point(|help| help.0 >= share))]
}

impl Repairs {
    pub fn new(few: usize) -> Self {
        Self { ends: FxHashMap::default(), reaching: FxHashMap::default(), few, work: 0 }
    }

    /// Takes note of what `step` does, which is all of `mutation`.
    pub fn note(&mut self, network: &Network, mutation: &Mutation, step: Step) {
        for id in mutation.touched() {
            let node = &network.nodes[id];
            let Some((goal, sum)) = node.goal.as_ref().zip(node.sum()) else { continue };
            for (end, sign) in [1, -1].into_iter().enumerate() {
                let (reach, bound) = (sum.range.scaled(sign).high, node.range.scaled(sign).high);
                let Shortfall { excess, overshoot, .. } = shortfall(network, mutation, id, end);
                match goal {
                    Goal::Objective if sign < 0 => continue,
                    Goal::Bounded if reach == bound => continue,
                    _ => {}
                }
                let helps = &mut self.ends.entry(id).or_default()[end];
                helps.relief.extend((excess < 0).then_some((-excess, step)));
                let gain = overshoot.map(|overshoot| reach - bound - overshoot);
                let gain = gain.filter(|gain| gain * MAX_LENGTH as i64 >= reach - bound);
                helps.certainty.extend(gain.map(|gain| (gain, step)));
                self.work += 4;
            }
        }
    }

    /// To be called once all steps are noted.
    pub fn sort(&mut self) {
        for helps in self.ends.values_mut().flatten().flat_map(|end| [&mut end.relief, &mut end.certainty]) {
            helps.order_by_key(|help| -help.0);
            self.work += 4 * helps.len() as u64;
        }
    }

    /// Lists steps of which one is needed if the mutation is to succeed within `steps` more. They are
    /// those for the violated goal that has fewest, or for a strict gain if none is violated.
    ///
    /// A step that leaves a common value is listed only where a goal needs it. That is common
    /// assignment elimination (Theorem 19).
    pub fn list(
        &mut self,
        network: &Network,
        mutation: &Mutation,
        objective: NodeId,
        steps: usize,
        list: &mut Vec<Step>,
    ) {
        let mut best: Option<(usize, NodeId, Shortfall, Vec<_>)> = None;
        for is_separable in [true, false] {
            let goals = mutation.violated().chain(mutation.meets_all_goals().then_some(objective));
            for goal in goals.filter(|&goal| network.nodes[goal].is_separable() == is_separable) {
                if !is_separable && best.as_ref().is_some_and(|best| best.0 <= self.few) {
                    break;
                }
                let mut missed = shortfall(network, mutation, goal, 0);
                if goal == objective {
                    missed.excess = missed.excess.max(1);
                } else if missed.excess <= 0 || missed.overshoot.is_some_and(|overshoot| overshoot <= 0) {
                    missed = shortfall(network, mutation, goal, 1);
                }
                let mut groups = Vec::new();
                self.gather_interactions(network, mutation, goal, &mut groups);
                let lengths = self.helps(goal, &missed, steps).map(<[_]>::len).into_iter();
                let count = lengths.chain(groups.iter().map(|group| group.len())).sum();
                self.work += 4;
                if best.as_ref().is_none_or(|best| count < best.0) {
                    best = Some((count, goal, missed, groups));
                }
            }
        }
        if let Some((_, goal, missed, groups)) = best {
            list.extend(self.helps(goal, &missed, steps).into_iter().flatten().map(|help| help.1));
            list.extend(groups.iter().flat_map(|group| group.iter()));
        }
    }

    fn helps(&self, goal: NodeId, missed: &Shortfall, steps: usize) -> [&[(i64, Step)]; 2] {
        let Some(End { relief, certainty }) = self.ends.get(&goal).map(|ends| &ends[missed.end]) else {
            return [&[]; 2];
        };
        [sufficient(relief, Some(missed.excess), steps), sufficient(certainty, missed.overshoot, steps)]
    }

    /// The steps that reach the terms of `sum` whose difference is still in doubt.
    fn gather_interactions(
        &mut self,
        network: &Network,
        mutation: &Mutation,
        sum: NodeId,
        groups: &mut Vec<Rc<[Step]>>,
    ) {
        let node = &network.nodes[sum];
        let Some(form) = node.sum() else { return };
        // Only a sum whose terms are all known can be seen to miss a hole.
        if matches!(node.goal, Some(Goal::Among)) && form.tables.len() + form.nodes.len() <= MAX_LENGTH {
            return groups.push(self.reaching(network, sum));
        }
        let mut sums = vec![form; usize::from(!form.nodes.is_empty())];
        let mut seen = FxHashSet::default();
        while let Some(form) = sums.pop() {
            self.work += form.nodes.len() as u64 / 2;
            for &(id, _) in form.nodes.iter().filter(|term| mutation.change(term.0).difference.value().is_none()) {
                match network.nodes[id].sum() {
                    Some(inner) => sums.extend(seen.insert(id).then_some(inner)),
                    None => groups.push(self.reaching(network, id)),
                }
            }
        }
    }

    fn reaching(&mut self, network: &Network, root: NodeId) -> Rc<[Step]> {
        if let Some(steps) = self.reaching.get(&root) {
            return steps.clone();
        }
        let (mut due, mut seen, mut literals) = (vec![root], FxHashSet::default(), Vec::new());
        while let Some(id) = due.pop() {
            let node = &network.nodes[id];
            due.extend(node.function.arguments().into_iter().filter(|&argument| seen.insert(argument)));
            for table in node.sum().iter().flat_map(|sum| &*sum.tables) {
                let all = network.decisions[table.decision].literals();
                let only = table.exception().map(|index| all.start + index as Literal);
                literals.extend(only.map_or(all, |literal| literal..literal + 1));
            }
        }
        self.work += 16 * seen.len() as u64 + 4 * literals.len() as u64;
        literals.sort_unstable();
        literals.dedup();
        let mut steps = Vec::new();
        for &from in &literals {
            let decision = network.decision_of(from);
            for to in decision.literals().filter(|&to| to == from || !decision.is_frozen) {
                steps.push(Step { from, to });
                steps.extend(literals.binary_search(&to).is_err().then_some(Step { from: to, to: from }));
            }
        }
        self.work += 2 * steps.len() as u64;
        self.reaching.entry(root).or_insert(steps.into()).clone()
    }
}
