//! Whole runs on random models, under every combination of options and with varied tuning values.
//!
//! `LENLEX_TEST_SCALE` multiplies the number of seeds, for longer runs than CI's.

use super::generator::Generator;
use super::{Run, brute_force, parse, run, run_with};
use crate::context::{Context, Tuning};
use crate::flatzinc::write_solution;
use crate::model::{Assignment, Extreme, Model, SetDomain};
use crate::search::{Learning, SearchOptions};
use crate::solver::Options;

pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("LENLEX_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// For a test with too many combinations: the one of `choices` whose turn it is, or all of them in a longer run.
pub fn in_turn<T>(turn: usize, choices: &[T]) -> &[T] {
    if seeds(1).end > 1 { choices } else { &choices[turn % choices.len()..][..1] }
}

/// Which forms the constraints get that have a sparse one. Small models would never get that by themselves.
#[derive(Clone, Copy, Debug)]
pub enum Forms {
    Usual,
    SparseEager,
    SparseEagerAfterFailure,
    SparseLazy,
}

impl Forms {
    pub fn sparse(seed: u64) -> Self {
        [Self::SparseEager, Self::SparseEagerAfterFailure, Self::SparseLazy][seed as usize % 3]
    }

    pub fn any(seed: u64) -> Self {
        if seed % 5 < 2 { Self::Usual } else { Self::sparse(seed % 5) }
    }

    pub fn context(self, mut tuning: Tuning) -> Context {
        let lowering = &mut tuning.lowering;
        if !matches!(self, Self::Usual) {
            (lowering.max_pairs, lowering.max_small_pairs, lowering.max_scanned_items) = (0, 0, 0);
            (lowering.max_small_cardinality_pairs, lowering.failures_before_eager) = (0, 1);
        }
        match self {
            Self::Usual | Self::SparseEager => {}
            Self::SparseEagerAfterFailure => lowering.max_eager_items = 0,
            Self::SparseLazy => (lowering.max_eager_items, lowering.max_affordable_items) = (0, 0),
        }
        Context::with(tuning)
    }
}

/// The values of one random run: the shipped ones, the small ones or, half of the time, any within their ranges.
pub fn random_context(seed: u64) -> Context {
    let mut random = fastrand::Rng::with_seed(seed);
    match random.u32(..8) {
        0 => Context::default(),
        1..4 => Forms::any(random.u64(..)).context(Tuning::small()),
        _ => {
            let (forms, mut tuning) = (Forms::any(random.u64(..)), Tuning::random(&mut random));
            // Local search never ends a run, so a long turn of it only takes time.
            tuning.local.steps_per_work = 1;
            forms.context(tuning)
        }
    }
}

/// Every way to search, with the set domains taking turns.
pub fn configurations(seed: u64) -> impl Iterator<Item = Options> {
    let searches =
        Learning::NAMES.into_iter().flat_map(|(_, learning)| [false, true].map(|is_free| (learning, is_free)));
    searches.zip(seed as usize..).map(move |((learning, is_free), turn)| Options {
        set_domain: SetDomain::NAMES[turn % SetDomain::NAMES.len()].1,
        search: SearchOptions { learning, is_free, seed, ..SearchOptions::default() },
        ..Default::default()
    })
}

pub fn printed(model: &Model, solutions: &[Assignment]) -> Vec<Vec<u8>> {
    let print = |values| {
        let mut text = Vec::new();
        write_solution(&mut text, &model.outputs, values);
        text
    };
    let mut texts: Vec<_> = solutions.iter().map(print).collect();
    texts.sort();
    texts
}

/// With `may_give_up`, a run that claims no proof is not held to completeness.
pub fn check_against(text: &str, model: &Model, truth: &[Assignment], seed: u64, may_give_up: bool) {
    check_options(text, model, truth, configurations(seed), may_give_up);
}

pub fn check_options(
    text: &str,
    model: &Model,
    truth: &[Assignment],
    all_options: impl Iterator<Item = Options>,
    may_give_up: bool,
) {
    let runs =
        all_options.zip(0..).map(|(options, turn)| (options, random_context(options.search.seed ^ (turn << 32))));
    check_runs(text, model, truth, runs, may_give_up);
}

pub fn check_runs(
    text: &str,
    model: &Model,
    truth: &[Assignment],
    runs: impl Iterator<Item = (Options, Context)>,
    may_give_up: bool,
) {
    let mut expected = printed(model, truth);
    expected.dedup();
    for (options, tuned) in runs {
        let context = format!("{options:?}\n{:?}\n{text}", tuned.tuning);
        let all = run_with(model, options, &tuned, usize::MAX);
        if may_give_up && !all.is_complete {
            continue;
        }
        assert!(all.is_complete, "{context}");
        if let Some(objective) = model.objective {
            let sign = if objective.direction == Extreme::Min { 1 } else { -1 };
            let cost = |values: &Assignment| sign * i128::from(values.int(objective.value));
            assert!(all.solutions.is_sorted_by(|a, b| cost(a) > cost(b)), "{context}");
            assert_eq!(all.solutions.last().map(cost), truth.iter().map(cost).min(), "{context}");
        } else {
            assert!(
                printed(model, &all.solutions) == expected,
                "{} of {} solutions: {context}",
                all.solutions.len(),
                expected.len()
            );
            assert_eq!(run_with(model, options, &tuned, 1).solutions.len(), truth.len().min(1), "{context}");
        }
    }
}

pub fn small_model(seed: u64, centres: &'static [i64]) -> String {
    let mut generator = Generator::new(seed, centres);
    generator.declare([3, 2, 2], 3, 0.8);
    (0..=seed % 3).for_each(|_| generator.constrain(false));
    generator.solve(seed.is_multiple_of(4));
    generator.text
}

#[test]
fn small_models_agree_with_brute_force() {
    for seed in seeds(1500) {
        let text = small_model(seed, &[1]);
        let model = parse(&text);
        check_against(&text, &model, &brute_force(&model), seed, false);
    }
}

/// For models too large for brute force: plain depth-first search on subset bounds. `None` if they have many solutions.
pub fn plain_search(model: &Model) -> Option<Run> {
    let mut reference = Model { objective: None, ..model.clone() };
    reference.plan.restart = None;
    let plain = Options {
        set_domain: SetDomain::Bounds,
        search: SearchOptions { learning: Learning::Off, ..Default::default() },
        ..Default::default()
    };
    Some(run(&reference, plain, 3000)).filter(|truth| truth.is_complete)
}

/// Returns the failures of the reference.
pub fn check_against_plain_search(text: &str, seed: u64) -> u64 {
    let model = parse(text);
    let Some(truth) = plain_search(&model) else { return 0 };
    check_against(text, &model, &truth.solutions, seed, false);
    truth.counters.failures
}

pub fn larger_model(seed: u64) -> String {
    let mut generator = Generator::new(seed, &[0]);
    let optimises = seed.is_multiple_of(3);
    generator.declare([5, 12, 2], 5, if optimises { 1.0 } else { 0.5 });
    (0..14).for_each(|_| generator.constrain(true));
    generator.solve(optimises);
    generator.text
}

pub fn set_system(seed: u64) -> String {
    let mut generator = Generator::new(seed, &[3]);
    generator.declare_set_system(4 + seed as usize % 3, 5 + seed as usize % 2);
    generator.declare([2, 3, 0], 4, 0.3);
    (0..seed % 4).for_each(|_| generator.constrain(true));
    generator.solve(false);
    generator.text
}

#[test]
fn learning_keeps_the_solutions_of_larger_models() {
    let failures = seeds(300).map(|seed| check_against_plain_search(&larger_model(seed), seed));
    assert!(failures.sum::<u64>() > 1000, "the models are too easy to test learning");
}

#[test]
fn learning_keeps_the_solutions_of_set_systems() {
    let failures = seeds(60).map(|seed| check_against_plain_search(&set_system(seed), seed));
    assert!(failures.sum::<u64>() > 1000, "the models are too easy to test learning");
}
