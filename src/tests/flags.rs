//! Random models of every sort under random combinations of all options, with their answers and
//! their explanations checked.

use fastrand::Rng;

use super::int_globals::model_of_any_globals;
use super::matrices::matrix_model;
use super::optimisation::weighted_model;
use super::parallel::shards;
use super::random_models::{larger_model, plain_search, printed, random_context, seeds, set_system, small_model};
use super::recognition::near_miss;
use super::schedules::schedule;
use super::set_globals::model_of_set_globals;
use super::snapshot::{Snapshot, enumerate, set_literals};
use super::{Run, brute_force, parse, run_with};
use crate::context::Context;
use crate::lower::{Lowered, lower_with};
use crate::model::{Assignment, Extreme, Model, SetDomain};
use crate::presolve::{Dominance, Request, Symmetry};
use crate::search::{Learning, Limit, Progress, Search, SearchOptions};
use crate::solver::{Enumeration, Options};
use crate::tests::presolve;

/// Any selection of the solutions can refute a reason. This much search finds all those of most models.
const WITNESS_NODES: u64 = 2000;
const MAX_AUDITED_NODES: u64 = 300;

/// Each generator, and whether its models are small enough for brute force.
type Sort = (fn(u64) -> String, bool);
const SORTS: [Sort; 9] = [
    (|seed| small_model(seed, &[1]), true),
    (model_of_any_globals, true),
    (model_of_set_globals, true),
    (larger_model, false),
    (set_system, false),
    (weighted_model, false),
    (near_miss, false),
    (schedule, false),
    (matrix_model, true),
];

/// Floats and proofs have models and checks of their own, which take their options from here.
pub fn random_options(random: &mut Rng) -> Options {
    fn pick<T: Copy>(random: &mut Rng, table: &[(&str, T)]) -> T {
        table[random.usize(..table.len())].1
    }
    let learning = pick(random, &Learning::NAMES);
    Options {
        classifies: false,
        set_domain: pick(random, &SetDomain::NAMES),
        symmetry: pick(random, &Symmetry::NAMES),
        dominance: [Dominance::Auto, Dominance::Off, Dominance::UpTo(random.usize(1..=4))][random.usize(..3)],
        enumeration: pick(random, &Enumeration::NAMES),
        search: SearchOptions {
            learning,
            is_free: random.bool(),
            enumerates: random.bool(),
            seed: random.u64(..),
            has_follower: false,
        },
        threads: [1, 1, 1, 2, 3, 5][random.usize(..6)],
        shard: None,
    }
}

fn cases(count: u64) -> impl Iterator<Item = (String, Model, bool, Rng)> {
    seeds(count).map(|seed| {
        let (generate, is_small) = SORTS[seed as usize % SORTS.len()];
        let text = generate(1_000_000 + seed / SORTS.len() as u64);
        let model = parse(&text);
        (text, model, is_small, Rng::with_seed(seed))
    })
}

fn check_answer(model: &Model, truth: &[Assignment], options: Options, runs: Vec<Run>, context: &str) {
    let is_complete = runs.iter().all(|run| run.is_complete);
    let found: Vec<Assignment> = runs.into_iter().flat_map(|run| run.solutions).collect();
    assert!(found.is_empty() == truth.is_empty() && (is_complete || !found.is_empty()), "{context}");
    if let Some(objective) = model.objective {
        let sign = if objective.direction == Extreme::Min { 1 } else { -1 };
        let best = |all: &[Assignment]| all.iter().map(|values| sign * values.int(objective.value)).min();
        assert!(is_complete && best(&found) == best(truth), "{context}");
    } else if options.search.enumerates {
        let (mut expected, found) = (printed(model, truth), printed(model, &found));
        expected.dedup();
        assert!(is_complete && found.is_sorted_by(|a, b| a < b), "{context}");
        assert!(options.symmetry == Symmetry::Unique || found == expected, "{context}");
    }
}

#[test]
fn any_combination_gives_the_right_answer() {
    for (text, model, is_small, mut random) in cases(288) {
        let truth = if is_small { Some(brute_force(&model)) } else { plain_search(&model).map(|run| run.solutions) };
        let Some(truth) = truth else { continue };
        for _ in 0..4 {
            let (options, count) = (random_options(&mut random), [0, 0, 2, 5][random.usize(..4)]);
            let limit = if options.search.enumerates || model.objective.is_some() { usize::MAX } else { 1 };
            let tuned = random_context(random.u64(..));
            let runs = if count == 0 {
                vec![run_with(&model, options, &tuned, limit)]
            } else {
                shards(&model, options, count, limit)
            };
            check_answer(
                &model,
                &truth,
                options,
                runs,
                &format!("{count} shards, {options:?}\n{:?}\n{text}", tuned.tuning),
            );
        }
    }
}

/// Follows a real search node by node, and tries to refute each reason on its trail, nogoods included.
/// Returns how many it tried.
fn audit(model: &Model, options: Options, tuned: &Context, context: &str) -> usize {
    let SearchOptions { is_free, enumerates, .. } = options.search;
    let enumerates = enumerates && model.objective.is_none();
    let presolved = presolve(model, Request { symmetry: options.symmetry, is_free, enumerates });
    let [Ok(Lowered { engine: mut twin, .. }), Ok(Lowered { engine, plan, .. })] =
        [(); 2].map(|()| lower_with(&presolved.model, options.set_domain, tuned))
    else {
        return 0;
    };
    let (members, mut witnesses) = (set_literals(&mut twin).0, Vec::new());
    enumerate(&mut twin, &members, &mut WITNESS_NODES.clone(), &mut |domains| witnesses.push(Snapshot::of(domains)));

    let (int_count, cost) = (engine.domains.int_count(), plan.cost.as_ref().map(|cost| cost.var));
    let mut search = Search::new(engine, plan, SearchOptions { learning: Learning::On, ..options.search });
    let mut tried = 0;
    for nodes in 1..MAX_AUDITED_NODES {
        let stop = search.run(Limit { failures: u64::MAX, nodes });
        // Cores add integers, of which the witnesses know nothing.
        if stop == Progress::Exhausted || witnesses.is_empty() || search.domains().int_count() > int_count {
            break;
        }
        for (premises, conclusion) in search.engine().all_inferences() {
            let is_refuted = witnesses.iter().any(|witness| witness.refutes(&premises, conclusion, search.domains()));
            assert!(!is_refuted, "{premises:?} do not imply {conclusion:?}: {context}");
            tried += 1;
        }
        match (stop, cost) {
            (Progress::Solution, Some(cost)) => {
                witnesses.retain(|witness| witness.value(cost) < search.domains().lb(cost))
            }
            (Progress::Solution, None) if !enumerates => break,
            _ => {}
        }
    }
    tried
}

#[test]
fn every_reason_of_a_search_holds_in_its_solutions() {
    let audits = cases(216).map(|(text, model, _, mut random)| {
        let options = random_options(&mut random);
        let tuned = random_context(random.u64(..));
        audit(&model, options, &tuned, &format!("{options:?}\n{:?}\n{text}", tuned.tuning))
    });
    assert!(audits.sum::<usize>() > 10_000, "the searches are too short to test reasons");
}
