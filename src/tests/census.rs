//! The census against tree search under a complete lexleader constraint.

use fastrand::Rng;

use super::parallel::shards;
use super::random_models::{printed, seeds};
use super::symmetry::unique;
use super::{Run, parse, run_with};
use crate::context::{Context, Tuning};
use crate::model::{Assignment, Lexleader, Model};
use crate::propagators::symmetry::least_image;
use crate::search::SearchOptions;
use crate::sets::RangeSet;
use crate::solver::Options;

/// `count` sets of `size` out of so many `elements`, of which two share at most `most`. Each `round` of them is disjoint.
fn family([count, size, elements, most, round]: [usize; 5], rest: &str) -> Model {
    let names = |range: std::ops::Range<usize>| range.map(|set| format!("s{set}")).collect::<Vec<_>>().join(", ");
    let mut text: String = (0..count).map(|set| format!("var set of 1..{elements}: s{set} :: output_var;\n")).collect();
    text += &format!("array [1..{count}] of var set of int: all = [{}];\n", names(0..count));
    text.extend((0..count).map(|set| format!("constraint set_card(s{set}, {size});\n")));
    text += &format!("constraint lenlex_set_system(all, 0, {most});\n");
    let rounds = (0..count).step_by(round).filter(|_| round > 1);
    text.extend(
        rounds.map(|first| format!("constraint lenlex_set_system([{}], 0, 0);\n", names(first..first + round))),
    );
    parse(&(text + rest))
}

const SEARCH: &str = "solve :: set_search(all, input_order, indomain_min, complete) satisfy;";

fn enumerate(model: &Model, options: Options, change: fn(&mut Tuning)) -> Run {
    let mut tuning = Tuning::default();
    change(&mut tuning);
    let run = run_with(model, options, &Context::with(tuning), usize::MAX);
    assert!(run.is_complete);
    run
}

fn by_tree_search(model: &Model, options: Options) -> Vec<Assignment> {
    enumerate(model, options, |tuning| tuning.census.max_entries = 0).solutions
}

fn is_by_census(run: &Run) -> bool {
    run.overview.propagator_count == 0
}

#[test]
fn it_shows_the_solutions_of_tree_search_in_their_order() {
    let orders: String = (1..26).map(|set| format!("constraint set_lt(s{}, s{set});", set - 1)).collect();
    let leader = "constraint lenlex_lexleader_sets(all, 1..13);";
    let cases = [
        ([26, 3, 13, 1, 1], "", unique(Options::default())),
        ([26, 3, 13, 1, 1], &orders, unique(Options::default())),
        ([26, 3, 13, 1, 1], leader, Options::default()),
        ([13, 6, 26, 1, 1], "", unique(Options::default())),
        ([14, 4, 8, 2, 1], "", unique(Options::default())),
    ];
    for (shape, rest, options) in cases {
        let model = family(shape, &format!("{rest} {SEARCH}"));
        let (run, expected) = (enumerate(&model, options, |_| {}), by_tree_search(&model, options));
        assert!(is_by_census(&run) || shape[2] == 26, "{shape:?} {rest}");
        assert!(!expected.is_empty() && run.solutions == expected, "{shape:?} {rest}");
        let fallen_back = enumerate(&model, options, |tuning| tuning.census.trial_steps = 0);
        assert!(!is_by_census(&fallen_back) && fallen_back.solutions == expected, "{shape:?} {rest}");
    }
}

#[test]
fn schedules_have_as_many_classes_as_tree_search_finds_on_any_threads_and_shards() {
    let options =
        unique(Options { search: SearchOptions { is_free: true, ..Default::default() }, ..Default::default() });
    for shape in [[12, 2, 8, 1, 4], [20, 2, 8, 1, 4], [15, 2, 6, 1, 3], [9, 3, 9, 1, 3], [8, 3, 12, 1, 4]] {
        let model = family(shape, "");
        let run = enumerate(&model, options, |_| {});
        assert!(is_by_census(&run), "{shape:?}");
        assert_eq!(run.solutions.len(), by_tree_search(&model, options).len(), "{shape:?}");
        let threaded = enumerate(&model, Options { threads: 3, ..options }, |_| {});
        assert_eq!(printed(&model, &threaded.solutions), printed(&model, &run.solutions), "{shape:?}");
        let parts = shards(&model, options, 4, usize::MAX);
        assert!(parts.iter().all(|part| part.is_complete && is_by_census(part)), "{shape:?}");
        assert_eq!(parts.iter().map(|part| part.solutions.len()).sum::<usize>(), run.solutions.len(), "{shape:?}");
    }
}

/// As modellers do: the sets of each round, and the first sets of the rounds. Some orders are left out.
/// Orders that descend stay within rounds, as they would otherwise hide the symmetry.
fn orders_of_rounds([count, .., round]: [usize; 5], may_descend: bool, random: &mut Rng) -> String {
    let descends = may_descend && random.bool();
    let sets = (1..count).filter(|set| !descends || set % round > 0);
    let pairs = sets.map(|set| [if set % round == 0 { set - round } else { set - 1 }, set]);
    let order = |[a, b]: [usize; 2]| {
        let [a, b] = if descends { [b, a] } else { [a, b] };
        format!("constraint set_lt(s{a}, s{b});")
    };
    pairs.filter(|_| random.u8(..6) > 0).map(order).collect()
}

#[test]
fn schedules_keep_the_orders_of_their_model_and_lose_no_class() {
    let shapes = [[12, 2, 8, 1, 4], [16, 2, 8, 1, 4], [15, 2, 6, 1, 3], [9, 3, 9, 1, 3], [12, 2, 6, 1, 3]];
    for seed in seeds(20) {
        let (shape, is_free, mut random) = (shapes[seed as usize % shapes.len()], seed % 2 == 0, Rng::with_seed(seed));
        let orders = orders_of_rounds(shape, is_free, &mut random);
        let model = family(shape, &format!("{orders} {SEARCH}"));
        let options = unique(Options { search: SearchOptions { is_free, ..Default::default() }, ..Default::default() });
        let (run, expected) = (enumerate(&model, options, |_| {}), by_tree_search(&model, options));
        assert!(is_by_census(&run) && run.solutions.len() == expected.len(), "{shape:?} {orders}");
        assert!(is_free || run.solutions == expected, "{shape:?} {orders}");
        let threaded = enumerate(&model, Options { threads: 2, ..options }, |_| {});
        assert_eq!(threaded.solutions.len(), expected.len(), "{shape:?} {orders}");
    }
}

#[test]
fn it_declines_a_model_with_less_symmetry_than_its_design() {
    let cases = [
        ([12, 3, 9, 1, 1], "constraint set_in(1, s0);"),
        ([12, 3, 9, 1, 1], "constraint set_ne(s0, 1..3);"),
        ([12, 3, 9, 1, 1], "var bool: free :: output_var;"),
        ([12, 3, 9, 1, 1], "constraint lenlex_lexleader_sets([s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10], 1..9);"),
        ([12, 2, 8, 1, 4], "constraint set_lt(s1, s5);"),
        ([12, 2, 8, 1, 4], "solve :: set_search(all, first_fail, indomain_min, complete) satisfy;"),
    ];
    for (shape, rest) in cases {
        let run = run_with(&family(shape, rest), unique(Options::default()), &Context::default(), 2);
        assert!(!is_by_census(&run), "{shape:?} {rest}");
    }
}

#[test]
fn renamed_families_have_one_least_image_which_the_evaluator_accepts() {
    for seed in seeds(300) {
        let mut random = Rng::with_seed(seed);
        let (width, size) = (random.usize(4..10), random.usize(1..4));
        let mut row: Vec<bool> = (0..width).map(|column| column < size).collect();
        let mut rows: Vec<Vec<bool>> =
            (0..random.usize(1..9)).map(|_| (random.shuffle(&mut row), row.clone()).1).collect();
        let least = least_image(&rows, &Context::default()).unwrap();
        let mut columns = Vec::from_iter(0..width);
        random.shuffle(&mut columns);
        random.shuffle(&mut rows);
        let renamed: Vec<Vec<bool>> = rows.iter().map(|row| columns.iter().map(|&own| row[own]).collect()).collect();
        assert_eq!(least_image(&renamed, &Context::default()).unwrap(), least, "seed {seed}");

        let set = |row: &Vec<bool>| (0..).zip(row).filter(|entry| *entry.1).map(|entry| entry.0).collect::<RangeSet>();
        let sets = least.iter().map(|row| crate::model::Set::Const(set(row).into())).collect();
        let elements = RangeSet::interval(0, width as i64 - 1).into();
        let leader = Lexleader::Sets { sets, elements, is_exact: true, sums: None };
        assert!(Assignment::default().satisfies(&crate::model::Constraint::Lexleader(leader.into())), "seed {seed}");
    }
}
