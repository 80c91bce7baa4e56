//! Dominance nogoods against all solutions of small models.

mod manual;
mod pitfalls;
mod policy;
mod rules;
mod templates;

use super::{context_with_passes, parse, run_to_end, unpresolved_solutions};
use crate::model::{Assignment, Extreme, Model};
use crate::presolve::{Condition, Dominance, Generator, Nogood, Pass, Request, Symmetry, presolve};
use crate::solver::Options;

/// Those that the solver would post without symmetry breaking, and with no variable fixed by presolve.
fn nogoods(model: &Model, length: usize) -> Vec<Nogood> {
    let request = Request { symmetry: Symmetry::Off, is_free: false, enumerates: false };
    let presolved = presolve(model, request, &context_with_passes(Pass::HalfReification.bit()));
    let generator = Generator::new(model, &presolved, Dominance::UpTo(length));
    generator.map_or(Vec::new(), |mut generator| generator.visit(Default::default(), |_| None))
}

fn survives(values: &Assignment, nogoods: &[Nogood]) -> bool {
    let holds = |condition: &Condition| match *condition {
        Condition::Equals(id, value) => values.ints[id.index()] == value,
        Condition::AtLeast(id, value) => values.ints[id.index()] >= value,
        Condition::AtMost(id, value) => values.ints[id.index()] <= value,
        Condition::Is(id, value) => values.bools[id.index()] == value,
        Condition::Holds(id, element, is_held) => values.sets[id.index()].contains(element) == is_held,
    };
    !nogoods.iter().any(|nogood| nogood.iter().all(holds))
}

fn cost(model: &Model, values: &Assignment) -> i128 {
    let objective = model.objective.unwrap();
    i128::from(values.int(objective.value)) * if objective.direction == Extreme::Min { 1 } else { -1 }
}

/// The variables that are not shown must follow from those that are.
fn solutions(model: &Model) -> Vec<Assignment> {
    unpresolved_solutions(&Model { objective: None, ..model.clone() })
}

/// Solves `model` at `length`, with symmetry breaking and without.
fn assert_finds_optimum(model: &Model, truth: &[Assignment], length: usize, options: Options, context: &str) {
    let optimum = truth.iter().map(|values| cost(model, values)).min();
    for symmetry in [Symmetry::Off, Symmetry::Auto] {
        let options = Options { symmetry, dominance: Dominance::UpTo(length), ..options };
        let run = run_to_end(model, options);
        assert!(run.is_complete, "{options:?}\n{context}");
        assert_eq!(run.solutions.last().map(|values| cost(model, values)), optimum, "{options:?}\n{context}");
    }
}

/// Checks that each length up to 4 keeps an optimum. Returns the leading `count` integers of the
/// solutions that are left at `length`.
fn survivors(text: &str, length: usize, count: usize) -> Vec<Vec<i64>> {
    let model = parse(text);
    let truth = solutions(&model);
    assert!(!truth.is_empty(), "{text}");
    (1..=4).for_each(|length| assert_finds_optimum(&model, &truth, length, Options::default(), text));
    let nogoods = nogoods(&model, length);
    let left = truth.iter().filter(|values| survives(values, &nogoods));
    let mut left: Vec<Vec<i64>> = left.map(|values| values.ints[..count].to_vec()).collect();
    left.sort();
    left.dedup();
    left
}

/// Declares `x0`, `x1` and so on.
fn items(count: usize, domain: &str) -> String {
    (0..count).map(|i| format!("var {domain}: x{i} :: output_var;\n")).collect()
}

/// The array of those that `items` declares with the numbers `indices`.
fn array(indices: impl IntoIterator<Item = usize>) -> String {
    format!("[{}]", indices.into_iter().map(|i| format!("x{i}")).collect::<Vec<_>>().join(","))
}

/// Declares `total` as a weighted sum of `terms`, an array, and has `goal` done to it.
fn objective(goal: &str, weights: &[i64], terms: &str) -> String {
    let (weights, terms) = ([&[-1], weights].concat(), &terms[1..]);
    format!("var -9999..9999: total; constraint int_lin_eq({weights:?}, [total,{terms}, 0); solve {goal} total;")
}
