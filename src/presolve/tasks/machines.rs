//! Finds machines in a model that keeps its tasks apart pair by pair.
//!
//! Such a model has a clause for each pair: one task ends before the other starts, unless they are not both on the
//! machine. A clique of those pairs is a machine, on which edge finding sees more than the clauses do.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::literal;
use crate::context::Context;
use crate::model::{
    Bool, Comparison, Constraint, Control, Extent, Fact, IndexedModel, Int, IntDomain, Literal, Model, OptionalTask,
    Predicate, Set,
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Task {
    pub start: Int,
    pub length: Int,
    /// `None` if it is always present.
    presence: Option<Literal>,
}

pub fn may_apply(model: &Model) -> bool {
    model.constraints.iter().filter(|constraint| precedences(constraint).next().is_some()).nth(10).is_some()
}

/// The ways to read a constraint as "its flag implies that a task ends by a time".
pub fn precedences(constraint: &Constraint) -> impl Iterator<Item = (Task, Int)> + use<> {
    let task = |start, length| Task { start, length, presence: None };
    let readings = match constraint {
        Constraint::Test(
            Predicate::Linear { weights, terms, comparison: Comparison::Le, total: Int::Const(total) },
            Control::Iff(_) | Control::If(_),
        ) => match (&weights[..], &terms[..], *total) {
            ([1, -1], &[start, time], -1_000_000_000..0) | ([-1, 1], &[time, start], -1_000_000_000..0) => {
                [Some((task(start, Int::Const(-total)), time)), None]
            }
            ([1, 1, -1], &[a, b, time], 0) | ([1, -1, 1], &[a, time, b], 0) | ([-1, 1, 1], &[time, a, b], 0) => {
                [Some((task(a, b), time)), Some((task(b, a), time))]
            }
            _ => [None; 2],
        },
        _ => [None; 2],
    };
    readings.into_iter().flatten()
}

pub fn find(indexed: &IndexedModel, context: &Context) -> Vec<Vec<Task>> {
    let tuning = &context.tuning.presolve;
    let (mut tasks, mut edges) = (IndexSet::<Task, FxBuildHasher>::default(), FxHashSet::default());
    let mut neighbours: Vec<Vec<usize>> = Vec::new();
    for (_, constraint) in indexed.constraints().take_while(|_| !context.stop.is_stopped()) {
        for pair in exclusive_pairs(indexed, constraint, tuning.max_machine_choices).unwrap_or_default() {
            let [a, b] = pair.map(|task| tasks.insert_full(task).0);
            neighbours.resize(tasks.len(), Vec::new());
            for (a, b) in [(a, b), (b, a)].into_iter().filter(|&edge| edges.insert(edge)) {
                neighbours[a].push(b);
            }
        }
    }
    let (mut machines, mut is_placed) = (Vec::new(), vec![false; tasks.len()]);
    let mut steps = tuning.clique_steps_per_edge * edges.len();
    for first in 0..tasks.len() {
        let mut clique = vec![first];
        for &other in neighbours[first].iter().take_while(|_| !is_placed[first]) {
            steps = steps.saturating_sub(clique.len());
            clique
                .extend((steps > 0 && clique.iter().all(|&member| edges.contains(&(member, other)))).then_some(other));
        }
        if clique.len() >= tuning.min_machine_tasks
            && 2 * clique.iter().filter(|&&own| !is_placed[own]).count() > clique.len()
        {
            clique.iter().for_each(|&member| is_placed[member] = true);
            machines.push(clique.into_iter().map(|member| tasks[member]).collect());
        }
    }
    machines
}

/// A test that `flag` implies.
pub fn test_of<'m>(indexed: &'m IndexedModel, flag: Bool) -> Option<&'m Constraint> {
    let mut uses = indexed.occurrences(flag.variable()?).filter_map(|number| indexed.constraint(number));
    uses.find(|own| matches!(own, Constraint::Test(_, Control::Iff(own) | Control::If(own)) if *own == flag))
}

/// Pairs of tasks that a clause keeps from overlapping.
fn exclusive_pairs(indexed: &IndexedModel, clause: &Constraint, max_choices: u64) -> Option<Vec<[Task; 2]>> {
    let Constraint::Test(Predicate::Clause { positive, negative }, Control::Holds) = clause else { return None };
    if !(2..=4).contains(&(positive.len() + negative.len())) {
        return None;
    }
    let test_of = |flag| test_of(indexed, flag);
    let is_order = |&flag: &Bool| test_of(flag).is_some_and(|test| precedences(test).next().is_some());
    let (orders, others): (Vec<Bool>, Vec<Bool>) = positive.iter().partition(|flag| is_order(flag));
    let [first, second] = <[Bool; 2]>::try_from(orders).ok()?.map(test_of);
    let mut readings = precedences(first?).flat_map(|a| second.into_iter().flat_map(precedences).map(move |b| (a, b)));
    let ((a, _), (b, _)) =
        readings.find(|((a, a_by), (b, b_by))| *a_by == b.start && *b_by == a.start && a.start != b.start)?;
    // The clause lets them overlap if one of these has this value.
    let excuses: Vec<(Bool, bool)> =
        others.into_iter().map(|flag| (flag, true)).chain(negative.iter().map(|&flag| (flag, false))).collect();
    let presence = |(flag, value): (Bool, bool)| literal(indexed, flag, !value);
    let with = |[p, q]: [Option<Literal>; 2]| [Task { presence: p, ..a }, Task { presence: q, ..b }];
    // Nothing says which presence belongs to which task. Both readings are true, and only the right one forms cliques.
    let either_way = |[p, q]: [Option<Literal>; 2]| [with([p, q]), with([q, p])];
    match excuses[..] {
        [] => Some(vec![with([None; 2])]),
        [one, other] => Some(either_way([Some(presence(one)?), Some(presence(other)?)]).into()),
        [excuse] => match test_of(excuse.0).and_then(|test| machines_that_differ(test, excuse.1)) {
            Some([Int::Var(x), Int::Var(y)]) => {
                let [IntDomain::Finite(own), IntDomain::Finite(other)] =
                    [x, y].map(|id| &indexed.model().ints[id.index()])
                else {
                    return None;
                };
                let shared = Some(own.intersection(other)).filter(|shared| shared.len() <= u128::from(max_choices))?;
                Some(
                    shared
                        .iter()
                        .flat_map(|machine| either_way([x, y].map(|id| Some(Fact::Equals(id, machine).into()))))
                        .collect(),
                )
            }
            _ => Some(either_way([Some(presence(excuse)?), None]).into()),
        },
        _ => None,
    }
}

/// Two integers that differ if the flag of `test` has this `value`.
fn machines_that_differ(test: &Constraint, value: bool) -> Option<[Int; 2]> {
    let Constraint::Test(predicate, Control::Iff(_)) = test else { return None };
    let wanted = if value { Comparison::Ne } else { Comparison::Eq };
    match predicate {
        Predicate::Compare(a, comparison, b) if *comparison == wanted => Some([*a, *b]),
        Predicate::Linear { weights, terms, comparison, total: Int::Const(0) } if *comparison == wanted => {
            terms[..].try_into().ok().filter(|_| matches!(weights[..], [1, -1] | [-1, 1]))
        }
        _ => None,
    }
}

impl Task {
    pub fn declared_in(self, model: &mut Model) -> OptionalTask {
        let is_present = match self.presence {
            None => Bool::Const(true),
            Some(Literal { fact: Fact::IsTrue(id), is_positive: true }) => Bool::Var(id),
            Some(Literal { fact, is_positive }) => {
                let predicate = match fact {
                    Fact::IsTrue(id) => Predicate::All([Bool::Var(id)].into()),
                    Fact::Equals(id, value) => Predicate::Compare(Int::Var(id), Comparison::Eq, Int::Const(value)),
                    Fact::AtMost(id, value) => Predicate::Compare(Int::Var(id), Comparison::Le, Int::Const(value)),
                    Fact::Contains(id, element) => Predicate::Member(Int::Const(element), Set::Var(id)),
                };
                let mut define = |predicate| {
                    let flag = model.new_bool();
                    model.constraints.push(Constraint::Test(predicate, Control::Iff(flag)));
                    flag
                };
                let holds = define(predicate);
                if is_positive {
                    holds
                } else {
                    define(Predicate::BoolCompare(holds, Comparison::Eq, Bool::Const(false)))
                }
            }
        };
        OptionalTask { extent: Extent { start: self.start, length: self.length }, is_present }
    }
}
