//! The forms that large constraints get: exhaustively on small models, and by their effort on large ones.

use super::exhaustive::Consistency::{Bounds, Checking, Domain};
use super::exhaustive::{Setting, check_with};
use super::int_globals::random_model;
use super::random_models::{Forms, check_runs, seeds};
use super::set_globals::model_of_set_globals;
use super::{Run, parse, run};
use crate::context::Tuning;
use crate::search::SearchOptions;
use crate::solver::Options;

fn check_sparse(text: &str, seed: u64) {
    check_with(text, Checking, Setting { forms: Forms::sparse(seed), ..Setting::default() });
}

#[test]
fn every_inference_on_integers_is_sound_on_all_small_domains() {
    for name in ["all_different", "nvalue", "inverse", "circuit", "subcircuit", "global_cardinality_low_up"] {
        for seed in seeds(45) {
            // A `domain` annotation would bring back the literals.
            check_sparse(&random_model(&[name], seed, 150, 0).replace(":: domain", ""), seed);
        }
    }
}

#[test]
fn every_inference_on_sets_is_sound_on_all_small_domains() {
    let declarations = "var 0..3: x; var {1, 2, 4}: y; var bool: b; var set of {1, 2, 4}: s;";
    let sets = "var set of 1..2: s; var set of 1..2: t; var set of 1..2: u;";
    let cases = [
        format!("{declarations} constraint set_in_reif(x, s, b); constraint int_eq(y, 1);"),
        format!("{declarations} constraint set_in_imp(y, s, b); constraint int_eq(x, 1);"),
        "var 0..5: x; var bool: b; constraint set_in_reif(x, {0, 2, 3, 5}, b);".into(),
        "var 1..3: x; var 3..7: y; var set of 3..6: s; constraint int_lin_eq([2, -1], [x, y], -1); constraint set_in(y, s);".into(),
        "var 1..3: x; var 1..3: y; var set of 1..2: s; var set of 1..3: t; constraint lenlex_range([x, y], 1, s, t);".into(),
        "var 1..3: x; var 1..3: y; var 2..3: z; var set of 1..3: s; constraint lenlex_range([x, y, z], 1, s, {1, 3});".into(),
        "var 1..3: x; var 1..3: y; var set of 1..3: s; var set of 1..3: t; constraint set_card(t, 2);
         constraint lenlex_range([x, y, 2], 1, s, t);".into(),
        format!("{sets} var 1..3: x; var 1..3: y; constraint lenlex_int_set_channel([x, y], 1, [s, t, u], 1);"),
        format!("{sets} constraint lenlex_inverse_set([s, t], 1, [u, s], 1);"),
    ];
    for (text, seed) in cases.iter().flat_map(|text| (0..3).map(move |seed| (text, seed))) {
        check_sparse(text, seed);
    }
}

#[test]
fn the_forms_for_long_arrays_prune_as_the_short_ones_do() {
    let ints = "var 1..3: i; var 1..3: a; var 2..4: b; var 0..2: c; var 1..4: r;";
    let sets = "var 1..3: i; var set of 1..2: a; var set of 1..2: b; var set of 1..2: r;";
    for (text, consistency) in [
        (format!("{ints} constraint int_eq(i, 1); constraint array_int_maximum(r, [a, b, c]);"), Bounds),
        (format!("{ints} constraint int_eq(i, 1); constraint array_int_minimum(r, [a, b, c]);"), Bounds),
        (format!("{ints} constraint array_var_int_element(i, [a, b, c], r);"), Checking),
        (format!("{ints} constraint int_eq(b, 2); constraint array_var_int_element(i, [a, i, r], a);"), Checking),
        (format!("{sets} constraint array_var_set_element(i, [a, b, {{1}}], r);"), Domain),
    ] {
        check_with(&text, consistency, Setting { forms: Forms::SparseEager, ..Setting::default() });
    }
}

#[test]
fn long_sets_are_pruned_where_they_change() {
    let sets = "var set of 0..1: a; var set of {1, 1500}: b; var set of {0, 1, 1500}: c;";
    for constraint in ["set_union(a, b, c)", "set_symdiff(a, b, c)", "lenlex_set_system([a, b, c], 0, 0)"] {
        let setting = Setting { width: 1600, ..Setting::default() };
        check_with(&format!("{sets} constraint {constraint};"), Bounds, setting);
    }
}

#[test]
fn random_set_globals_keep_their_solutions() {
    for seed in seeds(150) {
        let text = model_of_set_globals(seed);
        let (model, run) = (parse(&text), (Options::default(), Forms::sparse(seed).context(Tuning::small())));
        check_runs(&text, &model, &super::brute_force(&model), [run].into_iter(), false);
    }
}

/// Declares the array `name`, of `length` variables of one type.
fn array(name: &str, length: usize, domain: &str) -> String {
    format!("array [1..{length}] of var {domain}: {name} :: output_array([1..{length}]);")
}

/// Solves it with its own search, if it has one, and freely. Returns the costlier run.
fn solve(text: &str) -> Run {
    let runs = [false, true].map(|is_free| {
        run(&parse(text), Options { search: SearchOptions { is_free, ..Default::default() }, ..Options::default() }, 1)
    });
    assert!(runs.iter().all(|run| run.solutions.len() == 1), "{text}");
    runs.into_iter().max_by_key(|run| run.counters.failures).unwrap()
}

#[test]
fn large_easy_instances_take_no_failure_and_linear_effort() {
    let n = 1500;
    let [x, y] = ["x", "y"].map(|name| array(name, n, &format!("1..{n}")));
    let sets = format!("var set of 1..{n}: s :: output_var; var set of 1..{n}: t :: output_var;");
    for constraint in [
        "lenlex_all_different(x, {})".into(),
        "lenlex_all_different(x, {1})".into(),
        "lenlex_circuit(x, 1)".into(),
        "lenlex_inverse(x, 1, y, 1)".into(),
        format!("lenlex_nvalue(x, {})", n / 2),
        "set_card(t, 50); constraint lenlex_range(x, 1, s, t)".into(),
    ] {
        let counters = solve(&format!("{x} {y} {sets} constraint {constraint};")).counters;
        assert!(counters.failures == 0 && counters.nodes < 10 * n as u64, "{constraint}: {counters:?}");
    }
}

#[test]
fn the_values_left_for_nvalue_are_counted() {
    let search = "solve :: int_search(x, input_order, indomain_min) satisfy;";
    let run = solve(&format!("{} constraint lenlex_nvalue(x, 100); {search}", array("x", 200, "1..200")));
    assert_eq!(run.counters.failures, 0);
    // Three items in `1..2` repeat a value, so the others must all be new.
    let items = "var 1..9: a; var 1..9: b; var 1..2: c; var 1..2: d; var 1..2: e;";
    let run = solve(&format!("{items} constraint lenlex_nvalue([a, b, c, d, e], 4);"));
    assert!(run.counters.failures == 0 && run.solutions[0].ints[..2] == [3, 4]);
}

#[test]
fn nvalue_does_not_step_through_wide_domains() {
    let ascending = "constraint int_lt(x[1], x[2]); constraint int_lt(x[2], x[3]);";
    let model = parse(&format!("{} {ascending} constraint lenlex_nvalue(x, 2);", array("x", 3, "0..1000000000")));
    let run = run(&model, Options::default(), 1);
    assert!(run.is_complete && run.solutions.is_empty() && run.counters.failures < 100);
}

#[test]
fn a_partition_of_a_large_universe_has_no_propagator_for_each_pair() {
    let sizes: String = (1..=60).map(|part| format!("constraint set_card(s[{part}], 10);")).collect();
    let parts = "constraint lenlex_set_system(s, 0, 0); constraint lenlex_partition_set(s, 1..600);";
    let run = solve(&format!("{} {sizes} {parts}", array("s", 60, "set of 1..600")));
    assert!(run.counters.failures == 0 && run.overview.propagator_count < 100);
}

#[test]
fn many_different_sets_take_no_failure() {
    let sizes: String = (1..=100).map(|set| format!("constraint set_card(s[{set}], 5);")).collect();
    for (universe, sizes) in [("set of 1..30", &sizes[..]), ("set of 1..8", "")] {
        let run = solve(&format!("{} {sizes} constraint lenlex_all_different_set(s);", array("s", 100, universe)));
        assert_eq!(run.counters.failures, 0, "{universe}");
    }
}

#[test]
fn exhausted_choices_of_a_set_are_explained() {
    let sets = "var set of 1..3: a; var set of 1..3: b;";
    for (fixed, sizes) in [
        ("{1, 2}, {1}", ""),
        ("{1, 2}, {1, 2, 3}", "constraint set_card(a, 2);"),
        ("{2}", "constraint set_card(b, 1);"),
    ] {
        check_with(
            &format!("{sets} {sizes} constraint lenlex_all_different_set([a, b, {fixed}]);"),
            Checking,
            Setting::default(),
        );
    }
}
