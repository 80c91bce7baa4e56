//! Teams of threads, and shards.

use super::optimisation::weighted_model;
use super::random_models::{
    check_options, configurations, larger_model, plain_search, printed, seeds, set_system, small_model,
};
use super::symmetry::{Sketch, golfers, unique};
use super::{Run, brute_force, parse, run, run_to_end};
use crate::model::{Assignment, Extreme, Model};
use crate::search::Shard;
use crate::solver::{Enumeration, Options};

/// Models of every sort, each with all its solutions.
fn solved_models(count: u64) -> impl Iterator<Item = (u64, String, Model, Vec<Assignment>)> {
    seeds(count).filter_map(|seed| {
        let small = |seed| small_model(seed, &[1]);
        let text = [larger_model, set_system, weighted_model, small][seed as usize % 4](seed / 4);
        let model = parse(&text);
        // A small model may hide its objective, which an enumeration would then leave at one value.
        let truth = if seed % 4 == 3 { brute_force(&model) } else { plain_search(&model)?.solutions };
        Some((seed, text, model, truth))
    })
}

fn teams(seed: u64) -> impl Iterator<Item = Options> {
    configurations(seed).zip(seed as usize..).map(|(options, turn)| Options { threads: [2, 3, 8][turn % 3], ..options })
}

pub fn shards(model: &Model, options: Options, count: u32, limit: usize) -> Vec<Run> {
    let runs: Vec<Run> = (1..=count)
        .map(|number| {
            // Shards may differ in these.
            let (threads, seed) = (1 + usize::from(number % 3 == 0), number.into());
            let search = crate::search::SearchOptions { seed, ..options.search };
            run(model, Options { shard: Some(Shard { number, count }), threads, search, ..options }, limit)
        })
        .collect();
    assert!(runs.iter().all(|run| run.overview.split_digest == runs[0].overview.split_digest));
    runs
}

/// Also gives the number of shards that have a solution.
fn joined(runs: Vec<Run>) -> (Vec<Assignment>, usize) {
    assert!(runs.iter().all(|run| run.is_complete));
    let busy = runs.iter().filter(|run| !run.solutions.is_empty()).count();
    (runs.into_iter().flat_map(|run| run.solutions).collect(), busy)
}

#[test]
fn teams_find_each_solution_once_and_the_optimum() {
    for (seed, text, model, truth) in solved_models(240) {
        check_options(&text, &model, &truth, teams(seed), false);
    }
}

#[test]
fn every_bound_of_a_team_is_true() {
    for (seed, text, model, truth) in solved_models(120) {
        let Some(objective) = model.objective else { continue };
        let sign = if objective.direction == Extreme::Min { 1 } else { -1 };
        let Some(optimum) = truth.iter().map(|values| sign * values.int(objective.value)).min() else { continue };
        for options in teams(seed) {
            assert!(
                run_to_end(&model, options).bounds.iter().all(|bound| sign * bound <= optimum),
                "{options:?}\n{text}"
            );
        }
    }
}

#[test]
fn a_team_shares_out_an_enumeration_and_stops_at_a_limit() {
    let model = parse(&(0..16).map(|i| format!("var bool: b{i} :: output_var;")).collect::<String>());
    let options = Options { threads: 3, ..Options::default() };
    let all = run_to_end(&model, options);
    let mut texts = printed(&model, &all.solutions);
    texts.dedup();
    assert!(all.is_complete && all.solutions.len() == 1 << 16 && texts.len() == 1 << 16);
    assert!(all.threads.values().filter(|counters| counters.nodes > 0).count() > 1);

    let some = run(&model, options, 1000);
    assert!(!some.is_complete && some.solutions.len() == 1000);
}

#[test]
fn a_team_refutes_what_has_no_solution_and_nothing_else() {
    for (weeks, solutions) in [(4, 1), (5, 0)] {
        let model = parse(&golfers(4, 3, weeks));
        for options in teams(weeks as u64).filter(|options| options.set_domain == Default::default()) {
            let outcome = run(&model, options, 1);
            assert_eq!((outcome.solutions.len(), outcome.is_complete), (solutions, solutions == 0), "{options:?}");
        }
    }
}

#[test]
fn shards_partition_the_solutions_and_one_has_the_optimum() {
    let mut spread = 0;
    for (seed, text, model, truth) in solved_models(240) {
        let count = 1 + seed as u32 / 4 % 7;
        for options in configurations(seed).skip(seed as usize % 3 * 2).take(2) {
            let context = format!("{count} shards, {options:?}\n{text}");
            let (found, busy) = joined(shards(&model, options, count, usize::MAX));
            spread += usize::from(busy > 2);
            if let Some(objective) = model.objective {
                let sign = if objective.direction == Extreme::Min { 1 } else { -1 };
                let best = |solutions: &[Assignment]| solutions.iter().map(|v| sign * v.int(objective.value)).min();
                assert_eq!(best(&found), best(&truth), "{context}");
            } else {
                let mut expected = printed(&model, &truth);
                expected.dedup();
                assert!(printed(&model, &found) == expected, "{context}");
                let finds_one = shards(&model, options, count, 1).iter().any(|run| !run.solutions.is_empty());
                assert_eq!(finds_one, !truth.is_empty(), "{context}");
            }
        }
    }
    assert!(spread > 30, "only {spread} runs had solutions in several shards");
}

/// Returns the number of shards that have a solution.
fn check_split_runs(text: &str, options: Options, count: u32) -> usize {
    let model = parse(text);
    let whole = printed(&model, &run_to_end(&model, options).solutions);
    let (found, busy) = joined(shards(&model, options, count, usize::MAX));
    assert!(printed(&model, &found) == whole, "{count} shards, {options:?}\n{text}");
    let team = run_to_end(&model, Options { threads: 3, ..options });
    assert!(team.is_complete && printed(&model, &team.solutions) == whole, "{options:?}\n{text}");
    busy
}

#[test]
fn shards_and_teams_keep_the_representatives_that_symmetry_checkers_pick() {
    let mut spread = 0;
    for seed in seeds(200) {
        for options in configurations(seed).skip(seed as usize % 6).take(1) {
            spread += usize::from(check_split_runs(&Sketch::new(seed).text, unique(options), 2 + seed as u32 % 4) > 1);
        }
    }
    assert!(spread > 20, "only {spread} runs had solutions in several shards");
}

#[test]
fn shards_and_teams_keep_the_solutions_of_lexleader_constraints() {
    let cells: Vec<String> = (0..16).map(|i| format!("x{i}")).collect();
    let mut text: String = cells.iter().map(|cell| format!("var 0..1: {cell} :: output_var;")).collect();
    text += &format!("constraint lenlex_lexleader_matrix([{}], 4, 0, 4);", cells.join(", "));
    // The binary 4 by 4 matrices up to the order of rows and columns (OEIS A028657).
    assert_eq!(run_to_end(&parse(&text), Options::default()).solutions.len(), 317);
    for (_, enumeration) in Enumeration::NAMES {
        for options in configurations(0) {
            assert!(check_split_runs(&text, Options { enumeration, ..options }, 5) > 2);
        }
    }
}
