//! When `auto` generates, and how much.

use fastrand::Rng;

use super::{array, cost, items, objective};
use crate::context::{Context, Tuning};
use crate::model::Model;
use crate::presolve::{Dominance, DominanceReport, Effort, Generator, Request, Subject};
use crate::solver::Options;
use crate::tests::presolve;
use crate::tests::{parse, run, run_with};

/// Its items are searched in the order of their random profits and weights, taken first.
fn knapsack(count: usize) -> Model {
    let mut random = Rng::with_seed(1);
    let [profits, weights]: [Vec<i64>; 2] = [(); 2].map(|()| (0..count).map(|_| random.i64(1..=40)).collect());
    let all = array(0..count);
    let capacity = format!("constraint int_lin_le({weights:?}, {all}, {});", 8 * count);
    let goal = format!(":: int_search({all}, input_order, indomain_max) maximize");
    parse(&(items(count, "0..1") + &capacity + &objective(&goal, &profits, &all)))
}

#[test]
fn auto_cuts_the_search_of_a_knapsack() {
    // The relaxation would prove it with or without dominance.
    let (model, mut tuning) = (knapsack(28), Tuning::small());
    tuning.relaxation.max_terms = 0;
    let context = Context::with(tuning);
    let [off, auto] = [Dominance::Off, Dominance::Auto]
        .map(|dominance| run_with(&model, Options { dominance, ..Default::default() }, &context, usize::MAX));
    let [plain, broken] = [&off, &auto].map(|run| cost(&model, run.solutions.last().unwrap()));
    assert!(auto.is_complete && plain == broken);
    assert!(auto.counters.failures * 10 < off.counters.failures, "{:?} {:?}", auto.counters, off.counters);
    assert_eq!(run(&model, Options::default(), 1).counters.failures, 0);
}

/// After a search of 300 failures that is always at a node with the decisions `value`.
fn report(model: &Model, value: impl Fn(Subject) -> Option<i64>) -> DominanceReport {
    let presolved = presolve(model, Request { enumerates: false, ..Request::EVERY_SOLUTION });
    let mut generator = Generator::new(model, &presolved, Dominance::Auto).unwrap();
    while generator.next_visit < 300 {
        generator.visit(Effort { failures: generator.next_visit, work: 1000 * generator.next_visit }, &value);
    }
    generator.report
}

#[test]
fn only_nogoods_that_would_have_cut_the_search_earn_more() {
    let model = knapsack(100);
    let idle = report(&model, |_| Some(0));
    let paying = report(&model, |subject| if let Subject::Int(id) = subject { Some((id.0 % 2).into()) } else { None });
    assert!(idle.nogoods[1] * 10 < paying.nogoods[1], "{idle:?} {paying:?}");
}
