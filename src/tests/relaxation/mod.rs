//! Whole runs with a linear relaxation.

mod models;
mod proofs;

use fastrand::Rng;

use self::models::{KINDS, linear_model};
use super::random_models::{check_runs, configurations, seeds};
use super::{Run, parse, run_with, unpresolved_solutions};
use crate::context::{Context, Tuning};
use crate::model::{Extreme, Model};
use crate::search::{SearchOptions, Shard};
use crate::solver::Options;

fn forced(seed: u64) -> Context {
    let mut tuning = if seed.is_multiple_of(2) { Tuning::small() } else { Tuning::random(&mut Rng::with_seed(seed)) };
    tuning.local.steps_per_work = 1;
    let relaxation = &mut tuning.relaxation;
    (relaxation.start_work, relaxation.start_work_per_literal, relaxation.least_share_per_mille) = (0, 0, 1_000_000);
    (relaxation.least_steered_percent, relaxation.noise_percent) = (10_000, [0, 0, 0, 20, 100][seed as usize % 5]);
    (tuning.portfolio.start_work, tuning.portfolio.start_work_per_literal, tuning.portfolio.nodes_per_turn) = (0, 0, 1);
    Context::with(tuning)
}

#[test]
fn every_way_to_search_keeps_the_optimum_and_every_solution() {
    for seed in seeds(12 * KINDS) {
        let text = linear_model(seed, [1, 1, 1 << 40][seed as usize % 3]);
        let model = parse(&text);
        let unranked = Model { objective: None, ..model.clone() };
        let truth = unpresolved_solutions(&unranked);
        let threads = |(options, turn): (Options, u64)| {
            (Options { threads: 1 + usize::from(turn % 5 == 0), ..options }, forced(turn))
        };
        let runs = || configurations(seed).zip(7 * seed..).map(threads);
        check_runs(&text, &model, &truth, runs(), false);
        check_runs(&text, &unranked, &truth, runs().take(if truth.len() < 200 { 2 } else { 0 }), false);
    }
}

#[test]
fn bounds_are_true_and_shards_keep_the_optimum() {
    for seed in seeds(10 * KINDS) {
        let model = parse(&linear_model(seed, 1));
        let objective = model.objective.unwrap();
        let sign = if objective.direction == Extreme::Min { 1 } else { -1 };
        let truth = unpresolved_solutions(&Model { objective: None, ..model.clone() });
        let optimum = truth.iter().map(|values| sign * values.int(objective.value)).min();
        let options =
            Options { search: SearchOptions { is_free: seed % 3 > 0, ..Default::default() }, ..Default::default() };
        let run = |shard| run_with(&model, Options { shard, ..options }, &forced(seed), usize::MAX);
        assert!(run(None).bounds.iter().all(|bound| optimum.is_none_or(|optimum| sign * bound <= optimum)));
        let solutions = (1..=3).flat_map(|number| run(Some(Shard { number, count: 3 })).solutions);
        assert_eq!(solutions.map(|values| sign * values.int(objective.value)).min(), optimum);
    }
}

/// With the shipped values, and nothing but the relaxation to help the search.
fn run_shipped(text: &str, is_free: bool) -> Run {
    let search = SearchOptions { is_free, ..Default::default() };
    let options = Options { search, dominance: crate::presolve::Dominance::Off, ..Default::default() };
    let run = run_with(&parse(text), options, &Context::default(), usize::MAX);
    assert!(run.is_complete);
    run
}

#[test]
fn it_proves_a_long_knapsack_under_any_search() {
    let mut random = Rng::with_seed(1);
    let [weights, mut profits] = [(); 2].map(|()| (0..80).map(|_| random.i64(10..100)).collect::<Vec<_>>());
    let mut best = vec![0; 2001];
    for (&weight, profit) in weights.iter().zip(&profits) {
        (weight as usize..=2000)
            .rev()
            .for_each(|room| best[room] = best[room].max(best[room - weight as usize] + profit));
    }
    let names: Vec<String> = (0..80).map(|index| format!("x{index}")).collect();
    let (declarations, names): (String, _) =
        (names.iter().map(|name| format!("var 0..1: {name};")).collect(), names.join(","));
    profits.push(-1);
    let text = format!(
        "{declarations} var int: total; constraint int_lin_le({weights:?}, [{names}], 2000);
        constraint int_lin_eq({profits:?}, [{names}, total], 0);
        solve :: int_search([{names}], input_order, indomain_max) maximize total;"
    );
    for is_free in [false, true] {
        let run = run_shipped(&text, is_free);
        assert_eq!(run.solutions.last().unwrap().ints[80], best[2000]);
        assert!(run.counters.failures < 100_000, "{:?}", run.counters);
    }
}

#[test]
fn the_bins_that_l2_demands_are_seen_without_search() {
    // The weights add up to 24 bins' worth, but no 7 shares a bin with a 4.
    let weights = [[7; 20].as_slice(), &[4; 25]].concat();
    let names: Vec<String> = (0..45).map(|index| format!("x{index}")).collect();
    let mut text: String = names.iter().map(|name| format!("var 1..29: {name};")).collect();
    text += &format!("constraint lenlex_bin_packing_capa({:?}, 1, [{}], {weights:?});", [10; 29], names.join(","));
    let run = run_shipped(&text, false);
    assert!(run.solutions.is_empty() && run.counters.failures <= 1);
}

#[test]
fn a_derived_row_and_a_constraint_do_not_push_each_other_for_ever() {
    // Under x = y + 5, the row for the goal lowers `v` by a unit, and `v <= u` hands that back.
    let model = parse(
        "var 0..100: x; var 0..100: y; var 0..1000000000: u; var 0..1000000000: v;
        var 0..3: q0; var 0..3: q1; var 0..3: q2; var int: goal;
        constraint int_lin_le([1, -1], [x, y], 5);
        constraint int_le(v, u);
        constraint int_lin_eq([1000000000, -1000000000, 1, -1, -1, 16, 4, 1], [x, y, v, u, goal, q0, q1, q2], 0);
        solve :: seq_search([int_search([q0, q1, q2], input_order, indomain_min),
            int_search([x, v], input_order, indomain_max), int_search([y, u], input_order, indomain_min)])
            maximize goal;",
    );
    let mut tuning = Tuning::default();
    (tuning.simplify.passes, tuning.relaxation.start_work, tuning.relaxation.start_work_per_literal) = (0, 0, 0);
    let options = Options { dominance: crate::presolve::Dominance::Off, ..Default::default() };
    let run = run_with(&model, options, &Context::with(tuning), usize::MAX);
    assert!(run.is_complete);
    assert_eq!(run.solutions.last().unwrap().ints[7], 5_000_000_063);
}
