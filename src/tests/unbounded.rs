//! Variables without bounds: finding small solutions, deriving bounds, and objectives that have no end.

use fastrand::Rng;

use super::random_models::{configurations, seeds};
use super::{brute_force, parse, run};
use crate::model::Assignment;
use crate::solver::Options;

fn model(names: &str, constraints: &str, goal: &str) -> String {
    let declarations: String = names.split(' ').map(|name| format!("var int: {name} :: output_var;")).collect();
    format!("{declarations} constraint {}; solve {goal};", constraints.replace("; ", "; constraint "))
}

/// Each `short` integers in a row have a negative sum, and each `long` a positive one.
fn windows(length: usize, short: usize, long: usize) -> String {
    let names: Vec<String> = (0..length).map(|index| format!("x{index}")).collect();
    let sums = [(short, 1), (long, -1)].into_iter().flat_map(|(width, sign)| {
        names.windows(width).map(move |terms| format!("int_lin_le({:?}, [{}], -1)", vec![sign; width], terms.join(",")))
    });
    model(&names.join(" "), &sums.collect::<Vec<_>>().join("; "), "satisfy")
}

#[test]
fn small_solutions_are_found() {
    let lengths = "var 1..3: d; var 1..3: e; var 1..3: f;";
    let from_zero = "int_le(0, x); int_le(0, y); int_le(0, z)";
    for text in [
        windows(5, 3, 4),
        windows(16, 7, 11),
        model("x y", "int_lin_eq([1, 1], [x, y], 1001); int_lin_eq([1, -1], [x, y], 333)", "satisfy"),
        model(
            "x y a b",
            "int_times(x, x, a); int_times(y, y, b); int_lin_eq([1, -13], [a, b], 1); int_lt(0, y)",
            "satisfy",
        ),
        lengths.to_owned()
            + &model("x y z", &format!("{from_zero}; lenlex_disjunctive([x, y, z], [d, e, f], true)"), "satisfy"),
        model("x y z", "lenlex_cumulative([x, y, z], [2, 3, 4], [1, 1, 1], 2)", "satisfy"),
        model("x y z", "lenlex_nvalue([x, y, z], 2); lenlex_all_different([x, z], {0})", "satisfy"),
    ] {
        for (options, limit) in configurations(0).flat_map(|options| [(options, 1), (options, 2)]) {
            let run = run(&parse(&text), options, limit);
            let is_small = |values: &Assignment| values.ints.iter().all(|value| value.abs() < 1 << 40);
            assert!(run.solutions.first().is_some_and(is_small), "{options:?}\n{text}");
        }
    }
}

#[test]
fn values_are_tried_outwards_from_zero() {
    let first =
        |constraint| run(&parse(&model("x", constraint, "satisfy")), Options::default(), 1).solutions[0].ints[0];
    assert_eq!(["int_ne(x, 5)", "int_le(x, 90)", "int_le(x, -3)", "int_le(7, x)"].map(first), [0, 0, -3, 7]);
}

#[test]
fn nvalue_confines_a_variable_to_the_taken_values() {
    let all =
        |text: String| Some(run(&parse(&text), Options::default(), 9)).filter(|run| run.is_complete).unwrap().solutions;
    assert!(all(model("y", "int_le(5, y); lenlex_nvalue([3, y], 1)", "satisfy")).is_empty());
    for names in ["x y", "y x"] {
        assert_eq!(all(model(names, "set_in(x, 1..3); lenlex_nvalue([x, y], 1)", "satisfy")).len(), 3);
    }
}

#[test]
fn sums_that_bound_each_other_end_in_a_proof() {
    let refuted = run(&parse(&windows(17, 7, 11)), Options::default(), 1);
    assert!(refuted.is_complete && refuted.solutions.is_empty());
    let text = model(
        "x y z",
        "int_lin_le([-2, -1], [x, y], -7); int_lin_le([-1, -2], [x, y], -7); int_plus(x, y, z)",
        "minimize z",
    );
    let run = run(&parse(&text), Options::default(), usize::MAX);
    assert!(run.is_complete && run.solutions.last().unwrap().ints[2] == 5);
}

fn random_sum(random: &mut Rng, names: &str) -> String {
    let weights: Vec<i64> = names.split(',').map(|_| random.i64(-3..=3)).collect();
    format!("{weights:?}, [{names}], {}", random.i64(-4..=6))
}

#[test]
fn derived_bounds_lose_no_solution() {
    // These confine the three to `-4..4`, though no one of them bounds a variable.
    let signs = (0..8).map(|signs| [1, 2, 4].map(|bit| if signs & bit == 0 { 1 } else { -1 }));
    let octahedron: String =
        signs.map(|weights| format!("constraint int_lin_le({weights:?}, [x, y, z], 4);")).collect();
    for seed in seeds(100) {
        let mut random = Rng::with_seed(seed);
        let [plain, conditional] = ["x, y, z, d", "x, y, z"].map(|names| random_sum(&mut random, names));
        let relation = ["le", "eq"][random.usize(..2)];
        let declare = |domain| ["x", "y", "z"].map(|name| format!("var {domain}: {name} :: output_var;")).concat();
        let rest = format!(
            "var 0..2: d :: output_var; var bool: b :: output_var; {octahedron}
             constraint int_lin_{relation}({plain}); constraint int_lin_le_reif({conditional}, b);"
        );
        let truth = brute_force(&parse(&(declare("-4..4") + &rest)));
        let text = declare("int") + &rest;
        // Random tuning values could switch off the tableau, and the runs would then give up.
        let runs = configurations(seed).map(|options| (options, crate::context::Context::small()));
        super::random_models::check_runs(&text, &parse(&text), &truth, runs, false);
    }
}

#[test]
fn an_objective_without_end_is_reported() {
    for (constraints, goal) in [
        ("int_le(3, x)", "maximize x"),
        ("int_lin_le([2, -3], [x, y], 1); int_lin_le([-2, 3], [x, y], 0); int_plus(x, y, z)", "minimize z"),
        ("int_times(x, x, z)", "maximize z"),
        ("int_le(0, x); int_le(0, y); int_times(x, y, z)", "maximize z"),
        ("int_mod(x, 7, 3); int_div(x, 2, y); int_abs(y, z)", "maximize z"),
        ("lenlex_disjunctive([x, y], [2, 3], true); lenlex_all_different([x, y], {}); int_min(x, y, z)", "maximize z"),
    ] {
        for options in configurations(0) {
            let run = run(&parse(&model("x y z", constraints, goal)), options, 1000);
            assert!(run.is_unbounded && !run.is_complete, "{options:?} {constraints}");
        }
    }
}

#[test]
fn an_objective_that_only_outgrows_64_bits_is_not_called_unbounded() {
    let text = model("x y", "int_lin_le([1, -4], [x, y], 0); int_le(y, 4611686018427387904)", "maximize x");
    let run = run(&parse(&text), Options::default(), 1000);
    assert!(!run.is_unbounded && !run.is_complete);
}

/// With small coefficients, a finite optimum lies well within the smaller box.
#[test]
fn unbounded_objectives_are_those_that_grow_with_a_box() {
    let mut unbounded = 0;
    for seed in seeds(150) {
        let mut random = Rng::with_seed(seed);
        let constraint = |_| match random.usize(..8) {
            0 => "constraint int_abs(x, y);".into(),
            1 => "constraint int_max(x, y, z);".into(),
            2 => format!("constraint int_lin_ne({});", random_sum(&mut random, "x, y")),
            3 => format!("constraint int_lin_le_reif({}, b);", random_sum(&mut random, "y, z")),
            _ => format!("constraint int_lin_le({});", random_sum(&mut random, "x, y, z")),
        };
        let rest = format!("var bool: b; {} solve maximize z;", (0..4).map(constraint).collect::<String>());
        let solve = |domain: &str| {
            let declarations = ["x", "y", "z"].map(|name| format!("var {domain}: {name};")).concat();
            run(&parse(&(declarations + &rest)), Options::default(), 2000)
        };
        let best = |domain| solve(domain).solutions.last().map(|values| values.ints[2]);
        let (near, far) = (best("-1000..1000"), best("-3000..3000"));
        if near.is_some() {
            let run = solve("int");
            assert_eq!(run.is_unbounded, near != far, "{rest}");
            assert!(!run.is_complete || run.solutions.last().map(|values| values.ints[2]) == near, "{rest}");
            unbounded += usize::from(run.is_unbounded);
        }
    }
    assert!(unbounded >= 20, "too few objectives are unbounded");
}
