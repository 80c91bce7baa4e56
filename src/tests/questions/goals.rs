//! Hierarchies, Pareto fronts and ties, on models in which symmetry and dominance have much to remove.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::ask;
use crate::model::{Assignment, Extreme, Goal, Instance, Number};
use crate::presolve::{Dominance, Symmetry};
use crate::questions::Question;
use crate::solver::{Ending, Options};
use crate::tests::random_models::{configurations, printed, random_context, seeds};
use crate::tests::{parse_instance, unpresolved_solutions};

/// Items of few kinds under a capacity, with so many goals.
fn knapsack(seed: u64, goal_count: usize) -> String {
    let mut random = Rng::with_seed(seed);
    let kinds: Vec<usize> = (0..6).map(|_| random.usize(..3)).collect();
    let mut by_kind = || {
        let values = [(); 3].map(|()| random.i64(1..=3));
        kinds.iter().map(|&kind| values[kind].to_string()).collect::<Vec<_>>().join(", ")
    };
    let mut text: String = (0..6).map(|i| format!("var 0..{}: x{i} :: output_var;", 1 + seed % 2)).collect();
    let items = "x0, x1, x2, x3, x4, x5";
    text += &format!("constraint int_lin_le([{}], [{items}], {});", by_kind(), seed % 9);
    let mut goals = Vec::new();
    for goal in 0..goal_count {
        text += &format!("var 0..36: g{goal}; constraint int_lin_eq([{}, -1], [{items}, g{goal}], 0);", by_kind());
        goals.push(format!("{}_goal(g{goal})", if (seed >> goal).is_multiple_of(3) { "min" } else { "max" }));
    }
    format!("{text} solve :: goal_hierarchy([{}]) satisfy;", goals.join(", "))
}

fn costs(instance: &Instance, values: &Assignment) -> Vec<i64> {
    let cost = |goal: &Goal| {
        let Number::Int(term) = goal.value else { panic!("these goals are integers") };
        if goal.direction == Extreme::Min { values.int(term) } else { -values.int(term) }
    };
    instance.goals().iter().map(cost).collect()
}

fn options(seed: u64) -> Options {
    let threads = if seed.is_multiple_of(7) { 2 } else { 1 };
    Options { dominance: Dominance::UpTo(3), threads, ..configurations(seed).nth(seed as usize / 3 % 6).unwrap() }
}

#[test]
fn hierarchies_fronts_and_ties_are_exact() {
    for seed in seeds(150) {
        let text = knapsack(seed, 1 + seed as usize % 3);
        let (instance, context) = (parse_instance(&text), random_context(seed));
        let truth = unpresolved_solutions(&instance.model);
        let points: BTreeSet<Vec<i64>> = truth.iter().map(|values| costs(&instance, values)).collect();
        let answer = |question| {
            let answer = ask(&instance, question, options(seed), &context);
            assert_eq!(answer.ending, Some(Ending::Exhausted), "{text}");
            answer
        };
        let costs_of =
            |solutions: &[Assignment]| solutions.iter().map(|values| costs(&instance, values)).collect::<Vec<_>>();

        let improvements = costs_of(&answer(Question::Solve).solutions);
        assert!(improvements.is_sorted_by(|a, b| a > b) && improvements.last() == points.first(), "{text}");

        let is_beaten = |point: &Vec<i64>| {
            points.iter().any(|other| other != point && other.iter().zip(point).all(|(a, b)| a <= b))
        };
        let front: Vec<_> = points.iter().filter(|point| !is_beaten(point)).cloned().collect();
        assert_eq!(costs_of(&answer(Question::Pareto(None)).kept), front, "{text}");

        let mut ties = answer(Question::Optima(None));
        let optima: Vec<_> =
            truth.iter().filter(|values| Some(&costs(&instance, values)) == points.first()).cloned().collect();
        assert_eq!(printed(&instance.model, &ties.kept), printed(&instance.model, &optima), "{text}");
        ties = ask(&instance, Question::Optima(Some(2)), options(seed), &context);
        assert_eq!(ties.kept.len(), optima.len().min(2), "{text}");
    }
}

#[test]
fn ties_up_to_symmetry_come_once_for_each_class() {
    // The best have the values {0, 0, 2} or {0, 1, 1}, in any order.
    let instance = parse_instance(
        "var 0..2: a :: output_var; var 0..2: b :: output_var; var 0..2: c :: output_var; var 2..6: total;
         constraint int_lin_eq([1, 1, 1, -1], [a, b, c, total], 0); solve minimize total;",
    );
    for (symmetry, count) in [(Symmetry::Auto, 6), (Symmetry::Unique, 2)] {
        let answer =
            ask(&instance, Question::Optima(None), Options { symmetry, ..Options::default() }, &Default::default());
        assert_eq!((answer.kept.len(), answer.ending), (count, Some(Ending::Exhausted)));
    }
}
