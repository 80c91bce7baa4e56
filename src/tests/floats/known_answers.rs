//! Continuous problems whose answers follow by hand, with the simplex method in floats and in fractions.

use crate::context::{Context, Tuning};
use crate::questions::Question;
use crate::search::SearchOptions;
use crate::solver::{Ending, Options};
use crate::tests::parse_instance;
use crate::tests::questions::ask;

/// `calls` are constraints without the prefix `float_`, on `x`, `y` and `z`, which all have the `domain`.
fn solve(domain: &str, calls: &str, goal: &str, enumerates: bool) -> [(Option<f64>, Option<Ending>); 2] {
    let declarations = ["x", "y", "z"].map(|name| format!("var {domain}: {name} :: output_var;")).concat();
    let constraints: String = calls.split(';').map(|call| format!("constraint float_{};", call.trim())).collect();
    let instance = parse_instance(&format!("{declarations} {constraints} solve {goal};"));
    [0, 1000].map(|entries| {
        let mut tuning = Tuning::default();
        tuning.floats.max_exact_entries = entries;
        let options = Options { search: SearchOptions { enumerates, ..Default::default() }, ..Default::default() };
        let answer = ask(&instance, Question::Solve, options, &Context::with(tuning));
        (answer.solutions.last().map(|values| values.floats[2]), answer.ending)
    })
}

#[test]
fn optima_are_proved_to_the_tolerance() {
    let cases = [
        ("float", "lin_le([1.0, 2.0], [x, y], 4.0); lin_le([3.0, 1.0], [x, y], 6.0); plus(x, y, z)", "maximize", 2.8),
        ("float", "lt(3.0, z)", "minimize", 3.0),
        ("float", "lin_eq([1e-6, -1.0], [z, x], 0.0); le(x, 5000.0)", "maximize", 5e9),
        ("-9.0..9.0", "abs(x, y); le(x, -1.5); max(y, 1.0, z)", "minimize", 1.5),
        ("0.0..30.0", "lin_eq([1.0, 1.0], [x, y], 10.0); times(x, y, z)", "maximize", 25.0),
        ("float", "times(x, x, y); lin_eq([1.0, -2.0, -1.0], [y, x, z], 0.0)", "minimize", -1.0),
        (
            "-9.0..9.0",
            "sin(x, y); lin_eq([1.0, 0.1, -1.0], [y, x, z], 0.0)",
            "maximize",
            0.99f64.sqrt() + 0.1 * ((-0.1f64).acos() + std::f64::consts::TAU),
        ),
        ("-9.0..9.0", "exp(x, y); lin_eq([1.0, -2.0, -1.0], [y, x, z], 0.0)", "minimize", 2.0 - 2.0 * 2f64.ln()),
        ("0.1..9.0", "pow(x, x, z)", "minimize", (-1f64).exp().powf((-1f64).exp())),
        ("0.1..9.0", "div(2.0, x, y); plus(x, y, z)", "minimize", 8f64.sqrt()),
        ("-9.0..9.0", "times(z, z, 2.0)", "minimize", -(2f64.sqrt())),
    ];
    for (domain, calls, direction, optimum) in cases {
        for (found, ending) in solve(domain, calls, &format!("{direction} z"), false) {
            let is_close = found.is_some_and(|found| (found - optimum).abs() <= 1e-6 * optimum.abs().max(1.0));
            assert!(is_close && ending == Some(Ending::Exhausted), "{calls}: {found:?}, {ending:?}");
        }
    }
}

#[test]
fn only_true_contradictions_are_refuted() {
    let cases = [
        ("lt(x, y); le(y, x)", false),
        ("lt(x, y); lt(y, z); lt(z, x)", false),
        ("ne(x, y); le(x, y); le(y, x)", false),
        ("lin_le([1.0, 1.0], [x, y], 1.0); lin_le([-1.0, -1.0], [x, y], -1.00001)", false),
        ("times(x, x, y); lt(y, 0.0)", false),
        ("sin(x, y); lt(1.0, y)", false),
        ("le(x, 0.0); ln(x, y)", false),
        ("div(x, 0.0, y)", false),
        ("lt(0.0, x); lt(x, 1e-9)", true),
        ("lt(x, y); lin_lt([1.0, -1.0], [y, x], 1e-8)", true),
        ("le(x, 0.3); le(0.30000000000000004, x)", true),
        ("lin_eq([3.0, 3.0], [x, y], 1.0); lin_eq([1.0, 1.0], [x, y], 0.333333333333333)", true),
        ("le(1e20, x); plus(x, x, y)", true),
        ("times(x, x, y); le(y, 0.0)", true),
        ("cos(x, x)", true),
        // The factor is 0.001, but cancellation leaves it known to fewer digits than a constant is.
        ("eq(x, 100.001); lin_eq([1.0, -1.0], [x, y], 100.0); times(y, z, 1.0); le(1000.0, z)", true),
        ("eq(x, 10.003); lin_eq([1.0, -1.0], [x, y], 10.0); times(y, z, 3.0); le(z, 1000.0)", true),
    ];
    for (calls, has_solution) in cases {
        for (found, ending) in solve("float", calls, "satisfy", false) {
            assert_eq!(
                (found.is_some(), ending),
                (has_solution, (!has_solution).then_some(Ending::Exhausted)),
                "{calls}"
            );
        }
    }
}

#[test]
fn what_cannot_be_settled_is_not_claimed() {
    let endings = |calls, goal, enumerates| solve("float", calls, goal, enumerates).map(|own| own.1.unwrap());
    assert_eq!(endings("le(z, x); le(y, x)", "maximize z", false), [Ending::Unbounded, Ending::Unbounded]);
    assert_eq!(endings("eq(x, 1000.0); exp(x, y)", "satisfy", false), [Ending::OutOfRange, Ending::OutOfRange]);
    assert_eq!(endings("le(x, y)", "satisfy", true), [Ending::OutOfRange, Ending::OutOfRange]);
}

#[test]
fn float_search_finds_the_first_solution_to_its_precision() {
    for (choice, first) in [("indomain_split", 0.5), ("indomain_reverse_split", 4.0)] {
        let goal = format!(":: float_search([z], 0.001, input_order, {choice}, complete) satisfy");
        for (found, _) in solve("0.0..4.0", "times(x, z, 2.0)", &goal, false) {
            assert!((found.unwrap() - first).abs() <= 0.001, "{choice}: {found:?}");
        }
    }
}
