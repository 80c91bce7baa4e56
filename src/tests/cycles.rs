//! Cycles of constraints, which propagation or search would otherwise refute a value at a time.

use fastrand::Rng;

use super::exhaustive::Consistency::Checking;
use super::exhaustive::check;
use super::random_models::{check_against, configurations, seeds};
use super::{brute_force, parse, run};
use crate::search::Learning;
use crate::solver::Options;

fn assert_refuted_quickly(text: &str, options: Options) {
    let run = run(&parse(text), options, 1);
    assert!(run.is_complete && run.solutions.is_empty(), "{options:?}\n{text}");
    assert!(run.counters.propagations < 500_000 && run.counters.failures < 2000, "{:?}\n{text}", run.counters);
}

#[test]
fn cycles_of_integers_are_refuted_at_once() {
    let cycles = [
        "int_lin_le([1, 1, -1], [x, d, y], 0); int_lin_le([1, 1, -1], [y, e, x], 0)",
        "int_lin_le([-7, 11], [x, y], -1); int_lin_le([7, -11], [x, y], -1)",
        "int_lin_le([-2, 1, 1], [x, y, z], -1); int_le(x, y); int_le(x, z)",
        "int_lin_le([1, -1, 5000000000, -5000000000], [x, y, d, e], -20000000001); int_le(y, x)",
        "int_times(x, d, z); int_lt(z, y); int_le(y, x); int_le(0, x)",
        "int_min(y, z, x); int_lt(x, y); int_lt(x, z)",
        "array_var_int_element(d, [y, z, w], x); int_lt(x, y); int_lt(x, z); int_lt(x, w)",
        "lenlex_lex_less_int([x, z], [y, w]); lenlex_lex_less_int([y, w], [x, z])",
        "lenlex_lex_less_int([x, z], [y, w]); int_le(y, x); int_le(w, z)",
        "lenlex_lex_lesseq_int([x, z], [y, w]); int_lt(y, x)",
        "lenlex_lex_lesseq_int([x, 1], [y, 0]); int_le(y, x)",
        "int_le(x, y); int_le(y, z); int_le(z, x); int_ne(x, z)",
        "int_le(x, y); int_le(y, x); lenlex_all_different([x, y, z], {})",
    ];
    for (cycle, domain) in cycles.iter().flat_map(|cycle| ["0..1000000000000", "int"].map(|domain| (cycle, domain))) {
        let wide: String = ["x", "y", "z", "w"].map(|name| format!("var {domain}: {name} :: output_var;")).concat();
        let signs: String = ["x", "y", "z", "w"].map(|name| format!("constraint int_le(0, {name});")).concat();
        let text =
            format!("{wide} var 1..3: d; var 1..5: e; {signs} constraint {};", cycle.replace("; ", "; constraint "));
        configurations(0).for_each(|options| assert_refuted_quickly(&text, options));
    }
}

#[test]
fn a_big_m_does_not_hide_a_cycle() {
    let text = "var 0..9: x; var 0..10000000000: u; var 0..10000000000: v; constraint int_le(v, u);
        constraint int_lin_le([-5000000000, 1, -1], [x, u, v], -1);
        solve :: int_search([x, u, v], input_order, indomain_min) satisfy;";
    let run = run(&parse(text), Options::default(), 1);
    assert_eq!(run.solutions[0].ints, [1, 0, 0]);
    assert!(run.counters.propagations < 500_000, "{:?}", run.counters);
}

#[test]
fn a_difference_that_a_cycle_rules_out_is_not_tried_for_each_value() {
    let wide = "var 0..1000000000: x; var 0..1000000000: y; var 0..1000000000: z; var 1..2: i;";
    for constraints in [
        "constraint array_var_int_element(i, [x, y], z); constraint int_ne(z, x); constraint int_ne(z, y);",
        "constraint array_var_int_element(i, [x, y], z); constraint lenlex_all_different([x, y, z], {});",
        "constraint int_lin_eq([1, 1, -2], [x, y, z], 0); constraint int_le(x, z); constraint int_le(y, z);
         constraint int_ne(x, z);",
    ] {
        assert_refuted_quickly(&format!("{wide} {constraints}"), Options::default());
    }
}

/// The domains are cut down only after the constraints have been given their forms for wide ones.
#[test]
fn literals_for_the_order_of_wide_variables_keep_every_solution() {
    for seed in seeds(150) {
        let mut random = Rng::with_seed(seed);
        let constraint = |_| {
            let ([a, b, c], gap) = ([(); 3].map(|()| format!("x{}", random.usize(..3))), random.i64(-1..=1));
            match random.usize(..5) {
                0 => format!("constraint int_ne({a}, {b});"),
                1 => format!("constraint int_lin_eq_reif([1, -1], [{a}, {b}], {gap}, p);"),
                2 => format!("constraint int_lin_ne_imp([2, -1, -1], [{a}, {b}, {c}], {gap}, p);"),
                3 => format!("constraint lenlex_lex_less_int([{a}, {b}], [{b}, {c}]);"),
                _ => format!("constraint lenlex_lex_lesseq_int([{a}, 1], [{c}, {b}]);"),
            }
        };
        let constraints: String = (0..3).map(constraint).collect();
        let text = |domain: &str| {
            let declarations: String = (0..3).map(|x| format!("var {domain}: x{x} :: output_var;")).collect();
            let cuts: String = (0..3).map(|x| format!("constraint set_in(x{x}, 0..3);")).collect();
            format!("var bool: p :: output_var; {declarations} {constraints} {cuts}")
        };
        let wide = text(["int", "0..1000000"][seed as usize % 2]);
        check_against(&wide, &parse(&wide), &brute_force(&parse(&text("0..3"))), seed, false);
    }
}

#[test]
fn a_cycle_that_ends_is_skipped_to_its_end() {
    let text = "var 0..1000000000000: x; var 0..1000000000000: y; var 0..1000000000000: least;
        constraint int_min(y, 500000000000, least); constraint int_lt(least, x); constraint int_lt(x, y);
        solve minimize x;";
    let run = run(&parse(text), Options::default(), usize::MAX);
    assert!(run.is_complete && run.counters.propagations < 100_000);
    assert_eq!(run.solutions.last().unwrap().ints[0], 500_000_000_001);
}

#[test]
fn long_lists_of_booleans_do_not_go_round() {
    let lists = "array [1..200] of var bool: a; array [1..200] of var bool: b;";
    let orders = "constraint lenlex_lex_less_bool(a, b); constraint lenlex_lex_lesseq_bool(b, a);";
    assert_refuted_quickly(&format!("{lists} {orders}"), Options::default());
}

#[test]
fn cycles_of_sets_are_refuted_at_once() {
    let sets = "var set of 1..60: a; var set of 1..60: b; var set of 1..60: c; var bool: p; var bool: q;";
    for cycle in [
        "set_lt(a, b); set_le(b, c); set_le(c, a)",
        "set_subset(a, b); set_subset(b, c); set_subset(c, a); set_ne(a, b)",
        "set_subset(a, b); set_subset(b, a); set_lt(a, b)",
        "set_lt(a, b); set_lt(b, c); set_lt_reif(c, a, p); set_eq_reif(c, a, q); bool_clause([p, q], [])",
    ] {
        let text = format!("{sets} constraint {};", cycle.replace("; ", "; constraint "));
        assert_refuted_quickly(&text, Options::default());
    }
}

#[test]
fn reasons_from_cycles_of_sets_are_sound() {
    let relations = ["set_le", "set_lt", "set_subset", "set_eq", "set_ne"];
    for seed in seeds(40) {
        let mut random = Rng::with_seed(seed);
        let mut text = String::from("var set of 1..2: s0; var set of 1..2: s1; var set of 1..2: s2; var bool: p;");
        for from in 0..3 {
            let (relation, to) = (relations[random.usize(..5)], (from + random.usize(1..3)) % 3);
            text +=
                &format!("constraint {relation}_reif(s{from}, s{to}, {});", ["true", "false", "p"][random.usize(..3)]);
        }
        check(&text, Checking);
    }
}

#[test]
fn ties_keep_every_solution() {
    for seed in seeds(200) {
        let mut random = Rng::with_seed(seed);
        let mut text: String = (0..5).map(|x| format!("var 1..3: x{x} :: output_var;")).collect();
        for _ in 0..4 {
            let [a, b, c, d] = [(); 4].map(|()| format!("x{}", random.usize(..5)));
            text += &match random.usize(..8) {
                0..3 => format!("constraint int_le({a}, {b});"),
                3 => format!("constraint int_lin_ne([1, -1], [{a}, {b}], {});", random.usize(..2)),
                4 => format!("constraint lenlex_lex_less_int([{a}, {b}], [{c}, {d}]);"),
                5 => format!("constraint int_lin_eq([-1, 1], [{a}, {b}], {});", random.i64(-1..=1)),
                _ => format!("constraint lenlex_lex_lesseq_int([{a}, {b}, 2], [{c}, {d}, {a}]);"),
            };
        }
        let model = parse(&text);
        check_against(&text, &model, &brute_force(&model), seed, false);
    }
}

/// Constraints on three integers of `0..=top`, some under a condition, whose bounds are apt to converge slowly.
fn slowly_converging_model(seed: u64, top: i64) -> (String, Vec<String>) {
    let mut random = Rng::with_seed(seed);
    let declarations = format!("var 0..{top}: x0; var 0..{top}: x1; var 0..{top}: x2; var 1..2: d; var bool: p;");
    let constraint = |_| {
        let first = random.usize(..3);
        let [a, b, c] = [first, first + 1, first + 2].map(|x| format!("x{}", x % 3));
        let (weight, gap, far) = (random.i64(1..=2), random.i64(-2..=1), random.i64(top / 2..top));
        match random.usize(..9) {
            0 | 1 => format!("int_lin_le([1, -1], [{a}, {b}], {gap})"),
            2 => format!("int_lin_le_reif([1, -1, 1], [{b}, {a}, d], {gap}, p)"),
            3 => format!("int_lin_le([{weight}, -{weight}, 1], [{b}, {a}, d], {gap})"),
            4 => format!("int_lin_le([1, 1, -2], [{a}, {b}, {c}], {gap})"),
            5 => format!("int_min({a}, {far}, {b})"),
            6 => format!("int_max({a}, {b}, {c})"),
            7 => format!("array_var_int_element(d, [{a}, {far}], {c})"),
            _ => format!("lenlex_lex_lesseq_int([{a}, d], [{b}, 1])"),
        }
    };
    (declarations, (0..4).map(constraint).map(|text| format!("constraint {text};")).collect())
}

/// In domains this wide, a cycle lasts long enough to be found. The reference is search in windows too narrow for that.
#[test]
fn cutting_a_cycle_short_keeps_the_optimum() {
    const TOP: i64 = 40_000;
    const WINDOW: i64 = 500;
    let mut refuted = 0;
    for seed in seeds(60) {
        let (declarations, constraints) = slowly_converging_model(seed, TOP);
        let least = |extra: String, learning| {
            let model = parse(&format!("{declarations} {} {extra} solve minimize x0;", constraints.concat()));
            let mut options = Options::default();
            options.search.learning = learning;
            let run = run(&model, options, usize::MAX);
            assert!(run.is_complete);
            run.solutions.last().map(|values| values.ints[0])
        };
        let window = |start: i64| format!("constraint set_in(x0, {start}..{});", start + WINDOW - 1);
        let expected = (0..=TOP).step_by(WINDOW as usize).find_map(|start| least(window(start), Learning::On));
        assert_eq!(least(String::new(), Learning::On), expected, "{declarations} {constraints:?}");
        refuted += usize::from(expected.is_none());
    }
    assert!(refuted >= 10, "too few models have a cycle");
}
