//! Integers near the ends of their range, and without bounds.

use super::random_models::{check_against, configurations, seeds, small_model};
use super::{brute_force, parse, run};

#[test]
fn values_near_word_boundaries_never_wrap() {
    const CENTRES: &[i64] =
        &[0, 0, 1 << 31, -(1 << 31), 1 << 62, i64::MAX - 2, i64::MAX - 2, -i64::MAX + 3, i64::MIN + 2];
    for seed in seeds(1500) {
        let text = small_model(seed, CENTRES);
        let model = parse(&text);
        check_against(&text, &model, &brute_force(&model), seed, text.contains(&i64::MIN.to_string()));
    }
}

#[derive(Debug, PartialEq)]
enum End {
    Proof,
    NoProof,
}

/// Checks the first variable of the last solution, and how the search ends.
fn check_end(text: &str, last: Option<i64>, end: End) {
    let model = parse(&format!("var int: x :: output_var; var int: y :: output_var; {text}"));
    for options in configurations(0) {
        let run = run(&model, options, 500);
        let found = if run.is_complete { End::Proof } else { End::NoProof };
        assert_eq!((run.solutions.last().map(|values| values.ints[0]), &found), (last, &end), "{options:?} {text}");
    }
}

#[test]
fn proofs_that_need_no_cut_are_reported() {
    check_end("constraint int_lt(x, y); constraint int_lt(y, x);", None, End::Proof);
    check_end("constraint int_le(3, x); constraint int_le(x, 2);", None, End::Proof);
    check_end("constraint int_lin_eq([2, -2], [x, y], 1);", None, End::Proof);
    check_end("constraint int_times(x, x, 2);", None, End::Proof);
    check_end("constraint int_times(x, y, 35); solve maximize x;", Some(35), End::Proof);
    check_end("constraint int_lt(5, y); constraint int_lt(y, x); solve minimize x;", Some(7), End::Proof);
    check_end("constraint int_le(0, x); constraint int_abs(x, y); constraint int_lt(x, y);", None, End::Proof);
    check_end("constraint array_var_int_element(2, [0, y], x); constraint int_lt(x, y);", None, End::Proof);
    check_end("constraint int_max(2, -9223372036854775808, x); constraint int_eq(y, 0);", Some(2), End::Proof);
    check_end(
        "var bool: b; var bool: c; constraint bool_not(b, c); constraint int_eq_imp(x, 7, b); constraint int_eq_imp(x, 5, c); constraint int_plus(x, x, y); solve minimize y;",
        Some(5),
        End::Proof,
    );
    check_end("constraint int_abs(y, x); solve minimize x;", Some(0), End::Proof);
    check_end("constraint int_pow(2, 62, x); constraint int_div(x, 3, y);", Some(1 << 62), End::Proof);
}

#[test]
fn a_cut_range_is_never_a_proof() {
    check_end("constraint int_lt(9223372036854775807, x);", None, End::NoProof);
    check_end("constraint int_lt(x, -9223372036854775807);", None, End::NoProof);
    check_end(
        "constraint int_le(9223372036854775807, x); constraint int_ne(x, 9223372036854775807);",
        None,
        End::NoProof,
    );
    check_end(
        "constraint int_ne(x, 9223372036854775807); constraint int_lt(9223372036854775806, x);",
        None,
        End::NoProof,
    );
    check_end(
        "constraint int_le(-9223372036854775807, y); constraint int_lt(y, 0); constraint int_plus(y, y, x); solve minimize x;",
        Some(1 - i64::MAX),
        End::NoProof,
    );
    check_end("constraint int_pow(2, 63, x);", None, End::NoProof);
    check_end("constraint int_times(4294967296, 4294967296, x);", None, End::NoProof);
    check_end("constraint int_le(4294967296, y); constraint int_times(y, y, x);", None, End::NoProof);
    check_end("constraint int_le(1, y); constraint int_plus(y, 9223372036854775807, x);", None, End::NoProof);
}

#[test]
fn cycles_of_differences_fail_without_slow_convergence() {
    let model = parse(
        "var 0..1000000000000000: x; var 0..1000000000000000: y; var 0..1000000000000000: z; var 1..5: d; var bool: b;
        constraint int_lin_le([1, 1, -1], [x, d, y], 0); constraint int_max(y, 7, z); constraint int_le_reif(z, x, b);
        solve :: bool_search([b], input_order, indomain_max, complete) satisfy;",
    );
    for options in configurations(0) {
        let run = run(&model, options, 1);
        assert!(!run.solutions[0].bools[0] && run.counters.propagations < 100_000, "{options:?}");
    }
}
