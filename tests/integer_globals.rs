//! The global constraints on integers, through MiniZinc, against its standard decompositions.

#[allow(dead_code, reason = "each test file uses a part of it")]
mod common;

use common::MiniZinc;
use common::comparison::{compare, reified, sorted_solutions};
use fastrand::Rng;

/// Each native constraint, the file that declares its global, and a call. `x` and `y` hold variables,
/// `d` and `r` small sizes, and `F` is the first index of all four.
const CALLS: &[(&str, &str, &str)] = &[
    ("all_different", "all_different", "all_different(x)"),
    ("all_different", "alldifferent_except_0", "alldifferent_except_0(x)"),
    ("all_different", "alldifferent_except", "alldifferent_except(x, {F, F + 2})"),
    ("inverse", "inverse", "inverse(x, y)"),
    ("global_cardinality", "global_cardinality", "global_cardinality(x, [F, F + 2], [n, 1])"),
    ("global_cardinality", "global_cardinality_closed", "global_cardinality_closed(x, [F, F + 1, F + 3], [n, 1, k])"),
    ("global_cardinality_low_up", "global_cardinality", "global_cardinality(x, [F + 1, F], [1, 0], [2, 1])"),
    ("count", "count", "count(x, F + k, n)"),
    ("among", "among", "among(n, x, {F, F + 2})"),
    ("nvalue", "nvalue", "nvalue(n, x)"),
    ("table", "table", "table([x[F], x[F + 1], n], [| F, F + 1, 2 | F + 1, F, 0 | F + 1, F + 2, 2 | F, F + 1, 1 |])"),
    ("table", "table", "table([x[F] = F, n > 1, k = 0], [| true, false, true | false, true, true |])"),
    ("regular", "regular", "regular([v - F + 1 | v in x], 2, 4, [| 1, 2, 0, 1 | 2, 1, 1, 2 |], 1, {2})"),
    (
        "regular",
        "regular_set",
        "regular([v - F + 2 | v in x], 2, 2..4, array2d(1..2, 2..4, [1, 2, 0, 2, 1, 1]), 1, {1})",
    ),
    ("mdd", "mdd", "mdd([n, k], 3, [1, 2, 2], 4, [1, 1, 2, 3], [0..1, {3}, {0}, 0..1], [2, 3, 0, 0])"),
    ("mdd", "mdd_nondet", "mdd_nondet([n, k], 3, [1, 2, 2], 4, [1, 1, 2, 3], [0..1, 1..2, {0}, {1}], [2, 3, 0, 0])"),
    ("circuit", "circuit", "circuit(x)"),
    ("subcircuit", "subcircuit", "subcircuit(x)"),
    ("cumulative", "cumulative", "cumulative(x, d, r, n)"),
    ("cumulative", "cumulative", "cumulative([x[F], x[F + 1], x[F + 2]], [k, 2, n], [1, k, 2], 2)"),
    ("disjunctive", "disjunctive", "disjunctive([2 * v | v in x], [n, k, d[F], 1])"),
    ("disjunctive", "disjunctive_strict", "disjunctive_strict([2 * v | v in x], [n, k, d[F], 1])"),
    ("diffn", "diffn", "diffn([x[F], x[F + 1], x[F + 2]], [n, 2, d[F]], [x[F + 3], F, F + 1], [1, k, 2])"),
    ("diffn", "diffn_nonstrict", "diffn_nonstrict([x[F], x[F + 1], F], [n, 2, d[F]], [x[F + 3], F, F + 1], [1, k, 2])"),
    ("bin_packing_capa", "bin_packing", "bin_packing(3, x, d)"),
    ("bin_packing_capa", "bin_packing_capa", "bin_packing_capa(array1d(F..F + 2, [3, 4, 2]), x, d)"),
    ("bin_packing_load", "bin_packing_load", "bin_packing_load(array1d(F..F + 3, [n, k, m, 0]), x, d)"),
    ("arg_min", "globals", "arg_min(x) = n + F"),
    ("arg_max", "arg_max", "arg_max(x) = n + F"),
    ("arg_min", "globals", "arg_min([v > F | v in x]) = n"),
    ("arg_max", "arg_max", "arg_max([v > F | v in x]) = n"),
];

/// Random sizes, and domains that each lack a random value, though never one that all the calls need.
fn declarations(call: &str, random: &mut Rng) -> String {
    let mut sizes = || format!("array1d(F..F + 3, {:?})", [(); 4].map(|()| random.u8(0..3)));
    let mut text = format!("array [int] of int: d = {}; array [int] of int: r = {};\n", sizes(), sizes());
    text += &format!("int: F = {};\n", random.i8(-1..3));
    let words: Vec<&str> = call.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    let variables = [
        ("x", format!("array [F..F + 3] of var F..F + 3: x; constraint x[F + {}] != F + 3;", random.u8(..4))),
        ("y", "array [F..F + 3] of var F - 1..F + 3: y;".into()),
        ("n", "var 0..3: n;".into()),
        ("m", "var 0..8: m;".into()),
        ("k", "var 0..1: k;".into()),
    ];
    text.extend(variables.into_iter().filter(|(name, _)| words.contains(name)).map(|variable| variable.1));
    text
}

#[test]
fn globals_agree_with_the_standard_decompositions() {
    let rounds = std::env::var("LENLEX_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap()) * 2;
    let mut random = Rng::with_seed(1);
    for (native, file, call) in CALLS.repeat(rounds) {
        compare(&format!("include \"{file}.mzn\"; {} constraint {call};", declarations(call, &mut random)), &[native]);
    }
}

#[test]
fn globals_stay_reifiable() {
    let calls = [
        "all_different(x)",
        "alldifferent_except_0(x)",
        "inverse(x, x)",
        "global_cardinality(x, [1, 2], [1, x[1]])",
        "count(x, 2, x[3])",
        "among(2, x, {1, 3})",
        "nvalue(2, x)",
        "table(x, [| 1, 2, 3 | 2, 2, 1 |])",
        "cumulative(x, [2, 1, 2], [1, 2, 1], 2)",
        "disjunctive(x, [1, 0, 2])",
        "diffn(x, [1, 2, 1], [1, 1, 2], [2, 1, 1])",
        "bin_packing(2, x, [1, 2, 1])",
    ];
    compare(&reified("include \"globals.mzn\"; array [1..3] of var 1..3: x;", &calls), &[]);
}

#[test]
fn globals_take_empty_arrays() {
    let model = r#"include "globals.mzn";
        array [1..0] of var 1..2: x; array [1..3] of var -1..1: n;
        constraint all_different(x) /\ alldifferent_except_0(x) /\ inverse(x, x) /\ circuit(x) /\ subcircuit(x);
        constraint count(x, 1, n[1]) /\ among(n[2], x, {1}) /\ global_cardinality(x, [1], [n[3]]);
        constraint disjunctive_strict(x, x) /\ diffn(x, x, x, x);"#;
    // Some of the standard decompositions cannot be compiled for these.
    assert_eq!(sorted_solutions(&MiniZinc::with_lenlex(), model, &[]), ["x = [];\nn = [0, 0, 0];"]);
}
