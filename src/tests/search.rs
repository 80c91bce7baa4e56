//! The order in which annotations make search visit solutions.

use super::random_models::configurations;
use super::{parse, run, run_to_end};
use crate::presolve::Symmetry;
use crate::search::{Learning, SearchOptions};
use crate::solver::Options;

fn order(domain: &str, choice: &str) -> Vec<i64> {
    let model = parse(&format!("var {domain}: x; solve :: int_search([x], input_order, {choice}, complete) satisfy;"));
    run_to_end(&model, Options::default()).solutions.iter().map(|values| values.ints[0]).collect()
}

#[test]
fn value_choices_order_the_values() {
    let (ascending, descending) = ([1, 2, 3, 7, 10], [10, 7, 3, 2, 1]);
    for (choice, expected) in [
        ("indomain", ascending),
        ("indomain_min", ascending),
        ("indomain_split", ascending),
        ("indomain_interval", ascending),
        ("outdomain_max", ascending),
        ("indomain_max", descending),
        ("indomain_reverse_split", descending),
        ("outdomain_min", descending),
        ("indomain_median", [3, 2, 7, 1, 10]),
        ("indomain_middle", [7, 3, 2, 1, 10]),
        ("outdomain_median", [10, 1, 7, 2, 3]),
    ] {
        assert_eq!(order("{1, 2, 3, 7, 10}", choice), expected, "{choice}");
    }
}

#[test]
fn variable_choices_pick_their_variable() {
    // Whichever is picked first takes its greatest value, and so denies the others theirs.
    let declarations = "var 5..8: a; var 6..7: b; var 4..9: c; var {1, 3, 4}: d; var 18..20: e; var {5, 11, 12}: f;";
    let mut text = declarations.to_owned();
    for (name, greatest) in ["a", "b", "c", "d", "e", "f"].into_iter().zip([8, 7, 9, 4, 20, 12]) {
        text += &format!("var bool: top_{name}; constraint int_eq_reif({name}, {greatest}, top_{name});");
    }
    text += "constraint bool_lin_le([1, 1, 1, 1, 1, 1], [top_a, top_b, top_c, top_d, top_e, top_f], 1);";
    text += "constraint int_le(c, 100);";
    for (choice, first) in [
        ("input_order", 0),
        ("first_fail", 1),
        ("most_constrained", 1),
        ("dom_w_deg", 1),
        ("anti_first_fail", 2),
        ("occurrence", 2),
        ("smallest", 3),
        ("largest", 4),
        ("max_regret", 5),
    ] {
        let model = parse(&format!(
            "{text} solve :: int_search([a, b, c, d, e, f], {choice}, indomain_max, complete) satisfy;"
        ));
        let solution = &run(&model, Options { symmetry: Symmetry::Off, ..Options::default() }, 1).solutions[0];
        assert_eq!(solution.bools.iter().position(|&is_top| is_top), Some(first), "{choice}");
    }
}

/// The solutions of `x != y + gap` constraints, in the order of a plain depth-first search that tries
/// the least value of the first variable with the least key.
fn reference_order(
    mut domains: Vec<Vec<i64>>,
    gaps: &[(usize, usize, i64)],
    key: fn(&[i64]) -> i64,
    solutions: &mut Vec<Vec<i64>>,
) {
    for _ in 0..domains.len() {
        for (x, y, gap) in gaps.iter().flat_map(|&(x, y, gap)| [(x, y, gap), (y, x, -gap)]) {
            if let [value] = domains[y][..] {
                domains[x].retain(|&other| other != value + gap);
            }
        }
    }
    if domains.iter().any(Vec::is_empty) {
        return;
    }
    let Some(x) = (0..domains.len()).filter(|&x| domains[x].len() > 1).min_by_key(|&x| key(&domains[x])) else {
        return solutions.push(domains.concat());
    };
    let rest = domains[x].split_off(1);
    reference_order(domains.clone(), gaps, key, solutions);
    domains[x] = rest;
    reference_order(domains, gaps, key, solutions);
}

#[test]
fn variable_choices_hold_at_every_node() {
    type Key = fn(&[i64]) -> i64;
    let choices: [(&str, Key); 4] = [
        ("smallest", |values| values[0]),
        ("largest", |values| -values[values.len() - 1]),
        ("first_fail", |values| values.len() as i64),
        ("anti_first_fail", |values| -(values.len() as i64)),
    ];
    let search = SearchOptions { learning: Learning::Off, ..SearchOptions::default() };
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let domains: Vec<Vec<i64>> = (0..5).map(|_| (random.i64(0..2)..random.i64(3..6)).collect()).collect();
        let gaps: Vec<_> = (1..5).map(|x| (x, random.usize(..x), random.i64(-1..=1))).collect();
        let declare = |(x, values): (usize, &Vec<i64>)| {
            format!("var {}..{}: x{x} :: output_var;", values[0], values[values.len() - 1])
        };
        let mut text: String = domains.iter().enumerate().map(declare).collect();
        text.extend(gaps.iter().map(|(x, y, gap)| format!("constraint int_lin_ne([1, -1], [x{x}, x{y}], {gap});")));
        for (choice, key) in choices {
            let model =
                parse(&format!("{text} solve :: int_search([x0,x1,x2,x3,x4], {choice}, indomain_min) satisfy;"));
            let run = run_to_end(&model, Options { symmetry: Symmetry::Off, search, ..Options::default() });
            let mut expected = Vec::new();
            reference_order(domains.clone(), &gaps, key, &mut expected);
            assert!(run.solutions.iter().map(|values| &values.ints).eq(&expected), "{choice} on {text}");
        }
    }
}

#[test]
fn set_search_includes_or_excludes_an_element() {
    for (choice, first) in
        [("indomain_min", [1, 2]), ("indomain_max", [3, 4]), ("outdomain_min", [3, 4]), ("outdomain_max", [1, 2])]
    {
        let model = parse(&format!(
            "var set of 1..4: s; constraint set_card(s, 2); solve :: set_search([s], input_order, {choice}, complete) satisfy;"
        ));
        assert!(run(&model, Options::default(), 1).solutions[0].sets[0].iter().eq(first), "{choice}");
    }
}

#[test]
fn a_warm_start_is_tried_first() {
    let model = parse(
        "var 1..9: x; var bool: b; var set of 1..4: s;
        solve :: warm_start_array([warm_start([x], [6]), warm_start([b], [true]), warm_start([s], [{2, 4}])])
        :: int_search([x], input_order, indomain_min, complete) satisfy;",
    );
    for is_free in [false, true] {
        let options = Options { search: SearchOptions { is_free, ..Default::default() }, ..Default::default() };
        let solution = &run(&model, options, 1).solutions[0];
        assert!(solution.ints == [6] && solution.bools == [true] && solution.sets[0].iter().eq([2, 4]));
    }
}

#[test]
fn a_warm_start_keeps_its_place_in_a_sequence() {
    let (search, hint) = ("int_search([x], input_order, indomain_max)", "warm_start([y], [5])");
    for (annotations, expected) in [
        (format!("seq_search([{search}, {hint}])"), [9, 1]),
        (format!("seq_search([seq_search([{search}]), warm_start_array([{hint}])])"), [9, 1]),
        (format!("seq_search([{hint}, {search}])"), [5, 5]),
        (format!("{search} :: {hint}"), [5, 5]),
    ] {
        let model = parse(&format!(
            "var 1..9: x :: output_var; var 1..9: y :: output_var; constraint int_plus(x, y, 10); solve :: {annotations} satisfy;"
        ));
        for (options, limit) in configurations(0).flat_map(|options| [(options, 1), (options, 2)]) {
            assert_eq!(run(&model, options, limit).solutions[0].ints, expected, "{annotations} {options:?}");
        }
    }
}

#[test]
fn a_warm_start_leads_an_enumeration_and_repeats_no_solution() {
    // The hint on the hidden `h` decides `x`, and each `x` has several values of `h`.
    let model = parse(
        "var 1..9: x :: output_var; var 1..3: y :: output_var; var 3..29: h; constraint int_div(h, 3, x);
        solve :: warm_start([h, y], [19, 2]) satisfy;",
    );
    for (options, threads) in configurations(0).flat_map(|options| [(options, 1), (options, 3)]) {
        let run = run_to_end(&model, Options { threads, ..options });
        let mut shown: Vec<_> = run.solutions.iter().map(|values| [values.ints[0], values.ints[1]]).collect();
        assert!(threads > 1 || shown[0] == [6, 2], "{options:?}");
        shown.sort_unstable();
        assert!(shown.into_iter().eq((1..=9).flat_map(|x| (1..=3).map(move |y| [x, y]))), "{options:?}");
    }
}

#[test]
fn stepping_through_a_wide_domain_keeps_the_path_short() {
    let model =
        parse("var 1..20000: x :: output_var; solve :: int_search([x], input_order, indomain_min, complete) satisfy;");
    let run = run_to_end(&model, Options::default());
    assert!(run.solutions.iter().map(|values| values.ints[0]).eq(1..=20000));
    assert!(run.counters.peak_depth < 100);
}

pub fn queens(n: usize, annotations: &str) -> String {
    let mut text: String = (0..n).map(|i| format!("var 1..{n}: q{i} :: output_var;")).collect();
    for (i, j) in (0..n).flat_map(|j| (0..j).map(move |i| (i as i64, j as i64))) {
        text.extend([0, j - i, i - j].map(|gap| format!("constraint int_lin_ne([1, -1], [q{i}, q{j}], {gap});")));
    }
    let names: Vec<String> = (0..n).map(|i| format!("q{i}")).collect();
    text + &format!("solve {} satisfy;", annotations.replace("QUEENS", &names.join(",")))
}

#[test]
fn restarts_happen_and_lose_no_solution() {
    let model =
        parse(&queens(8, ":: int_search([QUEENS], dom_w_deg, indomain_random, complete) :: restart_constant(3)"));
    for (_, learning) in Learning::NAMES {
        let run = run_to_end(
            &model,
            Options { search: SearchOptions { learning, ..Default::default() }, ..Default::default() },
        );
        assert!(run.solutions.len() == 92 && run.counters.restarts > 10, "{learning:?}");
    }
}

#[test]
fn learning_pauses_where_it_does_not_pay() {
    let model = parse(&queens(9, ":: int_search([QUEENS], input_order, indomain_min, complete)"));
    let [auto, on, off] = Learning::NAMES.map(|(_, learning)| {
        let run = run_to_end(
            &model,
            Options { search: SearchOptions { learning, ..Default::default() }, ..Default::default() },
        );
        assert_eq!(run.solutions.len(), 352);
        run.counters.nogoods
    });
    assert!(off == 0 && 0 < auto && 2 * auto < on, "{auto} and {on} nogoods");
}

#[test]
fn the_seed_decides_the_run() {
    let model = parse(&queens(12, ":: int_search([QUEENS], first_fail, indomain_random, complete)"));
    let first = |seed| {
        run(&model, Options { search: SearchOptions { seed, ..Default::default() }, ..Default::default() }, 5).solutions
    };
    assert_eq!(first(1), first(1));
    assert_ne!(first(1), first(2));
}

#[test]
fn symmetry_breaking_keeps_the_first_solution_of_an_easy_search() {
    let differ = "constraint int_ne(x, y); constraint int_ne(x, z); constraint int_ne(y, z);";
    for (constraints, choices, expected) in [
        (differ, "input_order, indomain_median", [3, 2, 4]),
        (differ, "input_order, indomain_max", [5, 4, 3]),
        ("constraint int_lt(y, x); constraint int_lt(z, y);", "input_order, indomain_min", [3, 2, 1]),
    ] {
        let search = format!("solve :: int_search([x, y, z], {choices}, complete) satisfy;");
        let model = parse(&format!("var 1..5: x; var 1..5: y; var 1..5: z; {constraints} {search}"));
        assert_eq!(run(&model, Options::default(), 1).solutions[0].ints, expected, "{choices}");
    }
}

#[test]
fn a_hard_dynamic_search_gets_symmetry_breaking_later() {
    let names: Vec<String> = (0..9).map(|i| format!("x{i}")).collect();
    let mut text: String = names.iter().map(|name| format!("var 1..8: {name};")).collect();
    for (i, a) in names.iter().enumerate() {
        // Plain `int_ne` would become an `all_different` that fails at once.
        text.extend(names[..i].iter().map(|b| format!("constraint int_eq_reif({a}, {b}, false);")));
    }
    let model = parse(&format!("{text} solve :: int_search([{}], first_fail, indomain_min) satisfy;", names.join(",")));
    let search = SearchOptions { learning: Learning::Off, ..SearchOptions::default() };
    let context = super::context_with_passes(0);
    let [broken, plain] = [Symmetry::Auto, Symmetry::Off]
        .map(|symmetry| super::run_with(&model, Options { symmetry, search, ..Options::default() }, &context, 1));
    assert!(broken.is_complete && broken.solutions.is_empty());
    assert!(100 * broken.counters.failures < plain.counters.failures);
}

#[test]
fn bounds_cross_a_long_chain_in_a_few_passes() {
    let length = 5000;
    let variables: String = (0..length).map(|i| format!("var 0..9999: x{i};")).collect();
    let links = (1..length).map(|i| format!("constraint int_lt(x{}, x{i});", i - 1));
    let mut shuffled: Vec<String> = links.clone().collect();
    fastrand::Rng::with_seed(1).shuffle(&mut shuffled);
    for links in [links.clone().collect::<String>(), links.rev().collect(), shuffled.concat()] {
        let lowered = crate::lower::lower(&parse(&format!("{variables}{links}")), Default::default());
        assert!(lowered.is_ok_and(|lowered| lowered.engine.propagations < 50 * length));
    }
}
