//! Recognition of designs, against the same solver with recognition off.

mod counting;
mod respelling;
mod restriction;

use fastrand::Rng;

use self::respelling::{Extras, Objective, Problem, respell};
use super::random_models::seeds;
use super::{Run, parse, run_with};
use crate::context::{Context, Tuning};
use crate::flatzinc::write_solution;
use crate::model::Model;
use crate::presolve::Symmetry;
use crate::presolve::incidence::recognise;
use crate::solver::Options;

const ANY: (i64, i64) = (0, 20);

fn plain(points: usize, blocks: usize, size: i64, times: (i64, i64)) -> Problem {
    Problem { points, blocks, strength: 2, size: (size, size), times, round_length: None, objective: Objective::None }
}

/// Small enough for all its solutions to be listed.
fn tiny_problem(random: &mut Rng) -> Problem {
    let times = [(0, 1), (1, 1), (1, 20), (0, 2), (1, 2), (2, 2)][random.usize(..6)];
    match random.u32(..4) {
        0 => Problem {
            round_length: Some(2),
            size: (random.i64(1..=2), random.i64(2..=3)),
            ..plain(4, 2 * random.usize(2..=3), 2, times)
        },
        1 => Problem { strength: 3, ..plain(random.usize(4..=5), random.usize(2..=3), random.i64(3..=4), times) },
        2 => Problem { size: (2, 3), ..plain(4, 3, 2, times) },
        _ => plain(random.usize(4..=5), 3, random.i64(2..=4), times),
    }
}

/// Small enough to be solved without recognition.
fn small_problem(random: &mut Rng) -> Problem {
    let (points, size) = (random.usize(4..=5), random.i64(2..=3));
    let rounds = Problem { round_length: Some(2), size: (2, 3), ..plain(points, 2 * random.usize(2..=3), 2, ANY) };
    match random.u32(..7) {
        0 => Problem { objective: Objective::Blocks { is_maximised: false }, ..plain(points, 5, 3, (1, 20)) },
        1 => Problem {
            objective: Objective::Blocks { is_maximised: true },
            ..plain(points, 4, 3, (0, random.i64(1..=2)))
        },
        2 => Problem { objective: Objective::Repeats, ..rounds },
        3 => Problem { objective: Objective::Repeats, ..plain(points, random.usize(3..=4), size, ANY) },
        4 => Problem { objective: Objective::Peak, ..plain(points, random.usize(3..=5), size, ANY) },
        5 => plain(6, random.usize(3..=5), 3, [(0, 1), (1, 20)][random.usize(..2)]),
        _ => tiny_problem(random),
    }
}

fn random_extras(random: &mut Rng) -> Extras {
    Extras {
        faults: (random.u32(..3) == 0).then_some(12),
        has_orders: random.u32(..3) == 0,
        has_side_constraints: random.u32(..3) == 0,
    }
}

pub fn respelt_design(seed: u64) -> String {
    let random = &mut Rng::with_seed(seed);
    respell(&small_problem(random), random_extras(random), random)
}

fn without_recognition(model: &Model, limit: usize) -> Run {
    let mut tuning = Tuning::default();
    tuning.incidence.families = 0;
    run_with(model, Options::default(), &Context::with(tuning), limit)
}

fn shown(model: &Model, run: &Run) -> Vec<Vec<u8>> {
    let mut texts = vec![Vec::new(); run.solutions.len()];
    texts.iter_mut().zip(&run.solutions).for_each(|(text, values)| write_solution(text, &model.outputs, values));
    texts.sort_unstable();
    texts
}

#[test]
fn respellings_and_near_misses_keep_all_their_solutions() {
    let mut recognised = 0;
    for seed in seeds(150) {
        let random = &mut Rng::with_seed(seed);
        let text = respell(&tiny_problem(random), random_extras(random), random);
        let model = parse(&text);
        let run = run_with(&model, Options::default(), &Context::small(), usize::MAX);
        assert!(run.is_complete);
        assert!(shown(&model, &run) == shown(&model, &without_recognition(&model, usize::MAX)), "seed {seed}\n{text}");
        recognised += u64::from(run.overview.structure.is_some());
    }
    assert!(2 * recognised > seeds(150).end, "{recognised}");
}

#[test]
fn respellings_and_near_misses_keep_their_answers_and_optima() {
    let mut with_goal = 0;
    for seed in seeds(200) {
        let random = &mut Rng::with_seed(seed);
        let text = respell(&small_problem(random), random_extras(random), random);
        let model = parse(&text);
        let limit = if model.objective.is_some() { usize::MAX } else { 1 };
        let answer = |run: &Run| run.solutions.last().map(|values| model.objective.map(|own| values.int(own.value)));
        let options = Options { threads: random.usize(1..=2), ..Options::default() };
        let run = run_with(&model, options, &Context::small(), limit);
        assert!(run.is_complete || (limit == 1 && run.solutions.len() == 1), "seed {seed}\n{text}");
        assert_eq!(answer(&run), answer(&without_recognition(&model, limit)), "seed {seed}\n{text}");
        with_goal += u64::from(recognise(&model, &Context::small()).is_some_and(|own| own.design.goal.is_some()));
    }
    assert!(4 * with_goal > seeds(200).end, "{with_goal}");
}

#[test]
fn every_faithful_respelling_is_described_alike() {
    let golfers = Problem { round_length: Some(3), ..plain(9, 9, 3, (0, 1)) };
    let known = [
        (plain(7, 7, 3, (1, 1)), "7 sets of 3 among 7; each pair is in 1 of the sets"),
        (golfers, "3 rounds, each a partition of 9 into 3 sets of 3; two sets share at most 1"),
        (
            Problem { strength: 3, ..plain(8, 14, 4, (1, 1)) },
            "14 sets of 4 among 8; each subset of 3 is in 1 of the sets",
        ),
    ];
    for (seed, (problem, description)) in seeds(45).zip(known.iter().cycle()) {
        let text = respell(problem, Extras::default(), &mut Rng::with_seed(seed));
        let found = recognise(&parse(&text), &Context::default()).map(|own| own.design.to_string());
        assert_eq!(found.as_deref(), Some(*description), "seed {seed}\n{text}");
    }
}

/// Sorted triples that cover the pairs of seven points, where a plain clause says what "holds" implies.
fn half_reified_triples(blocks: usize) -> String {
    let (mut declarations, mut constraints) = (String::new(), String::new());
    for block in 0..blocks {
        (0..3).for_each(|place| declarations += &format!("var 1..7: x{block}_{place} :: output_var;\n"));
        (0..2)
            .for_each(|place| constraints += &format!("constraint int_lt(x{block}_{place},x{block}_{});\n", place + 1));
        for point in 1..=7 {
            let tests = [0, 1, 2].map(|place| format!("e{block}_{point}_{place}"));
            for (place, test) in tests.iter().enumerate() {
                declarations += &format!("var bool: {test};\n");
                constraints += &format!("constraint int_eq_reif(x{block}_{place},{point},{test});\n");
            }
            declarations += &format!("var bool: h{block}_{point};\n");
            constraints += &format!("constraint bool_clause([{}],[h{block}_{point}]);\n", tests.join(","));
        }
    }
    for (p, q) in (1..=7).flat_map(|p| (p + 1..=7).map(move |q| (p, q))) {
        let flags = Vec::from_iter((0..blocks).map(|block| format!("both{block}_{p}_{q}")));
        for (block, flag) in flags.iter().enumerate() {
            declarations += &format!("var bool: {flag};\n");
            constraints += &format!("constraint array_bool_and([h{block}_{p},h{block}_{q}],{flag});\n");
        }
        constraints += &format!("constraint bool_clause([{}],[]);\n", flags.join(","));
    }
    format!("{declarations}{constraints}solve satisfy;")
}

#[test]
fn a_plain_clause_is_read_as_a_half_reified_disjunction() {
    let found = recognise(&parse(&half_reified_triples(7)), &Context::default()).map(|own| own.design.to_string());
    assert_eq!(found.as_deref(), Some("7 sets of 3 among 7; each pair is in 1 of the sets"));
    for (blocks, count) in [(6, 0), (7, 1), (8, 1)] {
        let run = run_with(&parse(&half_reified_triples(blocks)), Options::default(), &Context::small(), 1);
        assert_eq!(run.solutions.len(), count, "{blocks} blocks");
    }
}

#[test]
fn a_lifted_matrix_is_enumerated_up_to_isomorphism() {
    // There is one Fano plane, and there are four designs with each pair of seven points in two triples.
    for (blocks, times, classes) in [(7, 1, 1), (14, 2, 4)] {
        let spellings = (0..)
            .map(|seed| respell(&plain(7, blocks, 3, (times, times)), Extras::default(), &mut Rng::with_seed(seed)));
        for text in spellings.filter(|text| !text.contains("set of")).take(2) {
            let options = Options { symmetry: Symmetry::Unique, ..Options::default() };
            assert_eq!(run_with(&parse(&text), options, &Context::default(), 100).solutions.len(), classes, "{text}");
        }
    }
}

#[test]
fn lifting_keeps_an_all_different_that_it_reads_as_a_tuple() {
    let fano = respell(&plain(7, 7, 3, (1, 1)), Extras::default(), &mut Rng::with_seed(0));
    let tuple = "constraint lenlex_all_different([x,y,z], {}); constraint int_lin_eq([1,1,1,-1], [x,y,z,sum], 0);";
    let rest = fano.replace("solve satisfy", &format!("{tuple} solve minimize sum"));
    let model = parse(&format!("var 1..5: x; var 1..5: y; var 1..5: z; var 0..15: sum;\n{rest}"));
    let run = run_with(&model, Options::default(), &Context::small(), usize::MAX);
    assert!(run.is_complete && run.overview.structure.is_some());
    assert_eq!(run.solutions.last().map(|values| values.int(model.objective.unwrap().value)), Some(6));
}
