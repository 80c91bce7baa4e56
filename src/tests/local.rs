//! Local search: its network against the evaluator, its moves on structured models, and its place in the portfolio.

use fastrand::Rng;

use super::generator::Generator;
use super::int_globals::model_of_any_globals;
use super::random_models::{check_runs, larger_model, seeds, set_system, small_model};
use super::set_globals::model_of_set_globals;
use super::{brute_force, parse, presolve, run_with};
use crate::context::{Context, Tuning};
use crate::local::LocalSearch;
use crate::local::testing::{check_moves, reaches};
use crate::model::{Assignment, Model};
use crate::presolve::Request;
use crate::search::SearchOptions;
use crate::solver::Options;

/// The constraints that no generator of models writes.
const OTHER_CALLS: [&str; 18] = [
    "lenlex_lex_less_int([x, y], [z, x, 1])",
    "lenlex_lex_lesseq_int([x, y, z], [y, z])",
    "lenlex_lex_less_bool([a, b], [b, c])",
    "lenlex_seq_precede_chain([x, y, z])",
    "lenlex_value_precede_chain([3, 1, 2], [x, y, z])",
    "lenlex_link_set_to_booleans(s, [a, b, c], 1)",
    "lenlex_set_system([s, t, {3}], 0, 0)",
    "lenlex_set_system([s, t, {1, 2}], 1, 1)",
    "lenlex_partition_set([s, t], 1..3)",
    "lenlex_subset_of_union(s, [t, {2}])",
    "lenlex_subset_of_open_union(1..2, s, [t, {2}, {1}], 1)",
    "lenlex_open_all_different(s, [x, y, z], 1)",
    "lenlex_circuit([x, y, z], 1)",
    "lenlex_subcircuit([x, y, z], 1)",
    "bool_lin_eq([1, 1, 1], [a, b, c], 1)",
    "lenlex_inverse([x, y], 1, [z, 1], 1)",
    "array_var_int_element(z, [x, 1], 2)",
    "array_var_int_element(x, [z, 3, 1], 2)",
];

fn model_of_other_calls(seed: u64) -> String {
    let calls = [seed as usize, Rng::with_seed(seed).usize(..)].map(|own| OTHER_CALLS[own % OTHER_CALLS.len()]);
    let variables = "var 1..3: x; var 1..3: y; var 0..3: z; var bool: a; var bool: b; var bool: c;
        var set of 1..3: s; var set of 1..3: t;";
    format!("{variables} constraint {}; constraint {};", calls[0], calls[1])
}

/// Each kind is small enough for brute force.
const KINDS: [fn(u64) -> String; 4] =
    [|seed| small_model(seed, &[1]), model_of_any_globals, model_of_set_globals, model_of_other_calls];

fn context(seed: u64) -> Context {
    if seed.is_multiple_of(3) { Context::default() } else { Context::small() }
}

/// Says which model a failed assertion is about.
struct Shown<'a>(&'a str);

impl Drop for Shown<'_> {
    fn drop(&mut self) {
        std::thread::panicking().then(|| eprintln!("{}", self.0));
    }
}

#[test]
fn incremental_violations_equal_fresh_ones_and_none_means_a_solution() {
    for kind in KINDS.into_iter().chain([larger_model, set_system]) {
        let [mut moves, mut solutions] = [0; 2];
        for seed in seeds(300) {
            let text = kind(seed);
            let (_shown, model) = (Shown(&text), parse(&text));
            // Presolve writes constraints that FlatZinc has no name for.
            let presolved = presolve(&model, Request::EVERY_SOLUTION);
            let model = if seed % 2 == 0 { &model } else { &*presolved.model };
            let counts = check_moves(model, &context(seed), seed, 150).unwrap_or_default();
            [moves, solutions] = [moves + counts[0], solutions + counts[1]];
        }
        assert!(moves > 2000 && solutions > 5, "{moves} moves, {solutions} solutions: {}", kind(0));
    }
}

#[test]
fn no_solution_has_a_violation() {
    for kind in KINDS {
        let mut checked = 0;
        // A flag that only implies its predicate is taken to equal it, which loses some solutions.
        for (seed, text) in seeds(150).map(|seed| (seed, kind(seed))).filter(|entry| !entry.1.contains("_imp(")) {
            let (model, mut random) = (parse(&text), Rng::with_seed(seed));
            for solution in random.choose_multiple(brute_force(&model), 8) {
                let outcome = reaches(&model, &context(seed), &solution);
                assert!(
                    matches!(outcome, Ok(true) | Err("it has nothing to decide")),
                    "{outcome:?} {solution:?} {text}"
                );
                checked += 1;
            }
        }
        assert!(checked > 50, "{}", kind(0));
    }
}

#[test]
fn huge_numbers_are_declined_or_served_without_overflow() {
    const CENTRES: [&[i64]; 4] =
        [&[0, i64::MAX, i64::MIN], &[0, 1 << 53, -1 << 53], &[0, 1 << 50], &[0, 1 << 26, -1 << 26]];
    let served = seeds(2000).filter(|&seed| {
        let mut generator = Generator::new(seed, CENTRES[seed as usize % 4]);
        generator.declare([3, 2, 2], 3, 1.0);
        (0..2).for_each(|_| generator.constrain(seed % 8 < 4));
        generator.solve(true);
        let _shown = Shown(&generator.text);
        check_moves(&parse(&generator.text), &context(seed), seed, 40).is_some()
    });
    assert!(served.count() > 100);
}

/// Local search goes before the tree search, and then has as much work.
fn eager(mut tuning: Tuning, head_start: u64) -> Context {
    let local = &mut tuning.local;
    (local.delay, local.first_size_per_constraint, local.least_share_percent, local.head_start) =
        (0, 0, 100, head_start);
    local.steps_per_built_part = 0;
    Context::with(tuning)
}

fn free(seed: u64) -> Options {
    Options { search: SearchOptions { is_free: true, seed, ..Default::default() }, ..Default::default() }
}

#[test]
fn runs_that_it_takes_part_in_agree_with_brute_force() {
    for seed in seeds(400) {
        let text = small_model(if seed % 4 == 0 { seed + 1 } else { 4 * seed }, &[1]);
        let (model, tuning) = (parse(&text), Tuning::random(&mut Rng::with_seed(seed)));
        let options = Options { threads: 1 + usize::from(seed % 10 == 1), ..free(seed) };
        check_runs(&text, &model, &brute_force(&model), [(options, eager(tuning, 1 + seed))].into_iter(), false);
    }
}

fn list(items: impl Iterator<Item = impl ToString>) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(",")
}

/// Customers lie on four rays from the depot, five to a ray, and a vehicle serves five. So the best routes are the
/// rays, and cost 40. The loads are tied to the successors only by conditional equations.
fn deliveries() -> String {
    let place = |node: usize| node.checked_sub(4).map_or((0, 0), |customer| (1 + customer % 4, 1 + customer / 4));
    let distance = |(ray, far): (usize, usize), (other_ray, other_far)| {
        if ray == other_ray { far.abs_diff(other_far) } else { far + other_far }
    };
    let (mut variables, mut constraints) = (String::new(), String::new());
    let names = |prefix: &str| list((0..24).map(|node| format!("{prefix}{node}")));
    for i in 0..24 {
        variables += &format!(
            "var 1..24: s{i} :: output_var; var 0..{}: load{i}; var 0..5: next{i}; var 0..10: d{i};
            var bool: ends{i}; var bool: adds{i};",
            if i < 4 { 0 } else { 5 }
        );
        constraints += &format!(
            "constraint array_int_element(s{i}, [{}], d{i}); constraint array_var_int_element(s{i}, [{}], next{i});
            constraint int_le_reif(s{i}, 4, ends{i}); constraint int_lin_eq_reif([1, -1], [next{i}, load{i}], 1, adds{i});
            constraint bool_clause([ends{i}, adds{i}], []);",
            list((0..24).map(|j| distance(place(i), place(j)))),
            names("load")
        );
    }
    format!(
        "{variables} var 0..999: cost :: output_var; {constraints} constraint lenlex_circuit([{}], 1);
        constraint int_lin_eq([{},-1], [{},cost], 0); solve minimize cost;",
        names("s"),
        list([1; 24].iter()),
        names("d")
    )
}

/// Eight bins of 100 that 24 items fill exactly.
fn bins() -> String {
    let weights = list((0..8).flat_map(|bin| [20 + bin, 30 + 2 * bin, 50 - 3 * bin]));
    let loads = (0..8).map(|bin| format!("constraint lenlex_sum_set([{}], [{weights}], b{bin}, 100);", list(1..=24)));
    let variables: String = (0..8).map(|bin| format!("var set of 1..24: b{bin};")).collect();
    let bins = list((0..8).map(|bin| format!("b{bin}")));
    format!("{variables} {} constraint lenlex_partition_set([{bins}], 1..24);", loads.collect::<String>())
}

fn search_alone(model: &Model, seed: u64, is_good: impl Fn(&Assignment) -> bool) -> Option<Assignment> {
    let mut search = LocalSearch::new(model, &Context::default(), seed, u64::MAX).unwrap();
    (0..400).filter_map(|_| search.run(10_000)).inspect(|found| assert_eq!(model.check(found), Ok(()))).find(is_good)
}

#[test]
fn it_finds_the_best_routes_with_loads_that_follow_them() {
    let model = parse(&deliveries());
    let is_best = |found: &Assignment| found.int(model.objective.unwrap().value) == 40;
    assert!((0..3).all(|seed| search_alone(&model, seed, is_best).is_some()));
    assert!(check_moves(&model, &Context::default(), 0, 2000).unwrap()[0] > 500);
}

#[test]
fn it_fills_bins_exactly_and_a_seed_fixes_how() {
    let model = parse(&bins());
    let found = [0, 0, 1].map(|seed| search_alone(&model, seed, |_| true).unwrap());
    assert!(found[0] == found[1] && found[1] != found[2]);
}

#[test]
fn every_move_keeps_a_circuit_or_a_subcircuit() {
    for (name, count) in [("circuit", 3), ("circuit", 11), ("subcircuit", 3), ("subcircuit", 9)] {
        let variables: String = (0..count).map(|node| format!("var 1..{count}: s{node};")).collect();
        let successors = list((0..count).map(|node| format!("s{node}")));
        let model = parse(&format!("{variables} constraint lenlex_{name}([{successors}], 1);"));
        let [moves, solutions] = check_moves(&model, &Context::default(), 0, 3000).unwrap();
        assert!(moves > 200 && solutions == 3000, "{name} {count}: {moves} {solutions}");
    }
}

#[test]
fn it_takes_no_part_in_a_fixed_search_or_an_enumeration() {
    let model = parse(
        "var 1..999: x :: output_var; var 1..999: y :: output_var; constraint int_lt(x, y);
        solve :: int_search([x, y], input_order, indomain_min, complete) satisfy;",
    );
    let first = |options, limit| run_with(&model, options, &eager(Tuning::default(), 10_000), limit);
    assert_eq!(first(Options::default(), 1).solutions[0].ints, [1, 2]);
    assert!(first(free(0), 2).counters.nodes > 0);
    assert_eq!(first(free(0), 1).counters.nodes, 0);
}

#[test]
fn a_stopped_search_returns_at_once() {
    let (model, context) = (parse(&deliveries()), Context::default());
    let mut search = LocalSearch::new(&model, &context, 0, u64::MAX).unwrap();
    context.stop.stop();
    assert_eq!(search.run(u64::MAX), None);
    assert!(LocalSearch::new(&model, &context, 0, u64::MAX).is_err());
}

/// A path of 60 nodes in three colours that first occur in order. Node 1 may have to pay for its colour.
fn colouring(objective: &str) -> Model {
    let variables: String = (0..60).map(|node| format!("var 1..3: x{node};")).collect();
    let edges: String = (1..60).map(|node| format!("constraint int_ne(x{}, x{node});", node - 1)).collect();
    let nodes = list((0..60).map(|node| format!("x{node}")));
    parse(&format!("{variables} {edges} constraint lenlex_seq_precede_chain([{nodes}]); solve {objective};"))
}

#[test]
fn a_waived_precedence_holds_in_each_solution_whether_or_not_the_values_are_interchangeable() {
    for seed in 0..10 {
        assert!(search_alone(&colouring("satisfy"), seed, |_| true).is_some());
        assert!(search_alone(&colouring("maximize x1"), seed, |found| found.ints[1] == 2).is_some());
    }
}

#[test]
fn predecessors_follow_the_successors() {
    let [next, before] = ["s", "p"].map(|prefix| list((1..=9).map(|node| format!("{prefix}{node}"))));
    let variables: String = (1..=9).map(|node| format!("var 1..9: s{node}; var 1..9: p{node};")).collect();
    let tie = |node| {
        format!(
            "constraint array_var_int_element(s{node}, before, {node});
            constraint array_var_int_element(p{node}, next, {node});"
        )
    };
    let model = parse(&format!(
        "{variables} array [1..9] of var int: next = [{next}]; array [1..9] of var int: before = [{before}];
        {} constraint lenlex_circuit(next, 1); constraint lenlex_circuit(before, 1);",
        (1..=9).map(tie).collect::<String>()
    ));
    assert_eq!(check_moves(&model, &Context::default(), 0, 500).unwrap()[1], 500);
}
