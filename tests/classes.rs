//! The labelled totals of `--classify` against published counts and against plain enumeration.

#[allow(dead_code, reason = "each test file uses a part of it")]
mod common;

use std::process::Command;

use common::MiniZinc;

const LATIN_SQUARES: &str = r#"include "globals.mzn"; int: n; array [1..n, 1..n] of var 1..n: L;
    constraint forall (i in 1..n) (all_different(L[i, ..]) /\ all_different(L[.., i]));"#;

fn assert_has_lines(output: &str, lines: &[&str]) {
    assert!(lines.iter().all(|line| output.lines().any(|own| own.ends_with(line))), "{lines:?} in\n{output}");
}

#[test]
fn latin_squares_of_order_six_have_their_known_numbers() {
    let output = MiniZinc::with_lenlex().run(LATIN_SQUARES, &["--classify", "--count", "-D", "n=6"]);
    let output = output.replace("the array of 36 entries", "L");
    let group = "order 746496000, and permutes the rows, columns and values of L; it transposes L";
    assert_has_lines(&output, &[group, "classes: 17", "labelled solutions: 812851200", "=========="]);
    assert!(!output.contains("L = "));
}

#[test]
fn a_symmetric_matrix_without_a_name_is_described_by_its_rows_and_size() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("graph.fzn");
    let model = "var 0..1: a; var 0..1: b; var 0..1: c; var 0..1: d; var 0..1: e; var 0..1: f;
        array [1..16] of var int: X_INTRODUCED_0_ :: output_array([1..16]) = [0,a,b,c, a,0,d,e, b,d,0,f, c,e,f,0];
        constraint int_lin_le([1,1,1], [a,b,c], 2); constraint int_lin_le([1,1,1], [a,d,e], 2);
        constraint int_lin_le([1,1,1], [b,d,f], 2); constraint int_lin_le([1,1,1], [c,e,f], 2); solve satisfy;";
    std::fs::write(&file, model).unwrap();
    let run = Command::new(env!("CARGO_BIN_EXE_fzn-lenlex")).args(["--classify", "--count"]).arg(file).output();
    let group = "order 24, and permutes the rows (with their columns) of the array of 16 entries";
    assert_has_lines(&String::from_utf8(run.unwrap().stdout).unwrap(), &[group, "classes: 7"]);
}

#[test]
fn the_triple_systems_on_thirteen_points_have_their_known_groups() {
    let model = "array [1..26] of var set of 1..13: block; constraint forall (b in block) (card(b) = 3);
        constraint forall (i, j in 1..26 where i < j) (card(block[i] intersect block[j]) <= 1);";
    let output = MiniZinc::with_lenlex().run(model, &["--classify", "-f", "-p", "2"]);
    assert_has_lines(&output, &["automorphisms: 6", "automorphisms: 39", "classes: 2", "families of sets: 1197504000"]);
}

#[test]
fn labelled_families_ignore_the_order_of_a_models_own_sets_or_else_of_a_designs_blocks() {
    let sets = "array [1..6] of var set of 1..10: point; constraint forall (p in point) (card(p) = 5);
        constraint forall (b in 1..10) (sum (p in point) (b in p) = 3);
        constraint forall (i, j in 1..6 where i < j) (card(point[i] intersect point[j]) = 2);";
    let matrix = "array [1..6, 1..10] of var 0..1: m; constraint forall (i in 1..6) (sum(m[i, ..]) = 5);
        constraint forall (b in 1..10) (sum(m[.., b]) = 3);
        constraint forall (i, j in 1..6 where i < j) (sum (b in 1..10) (m[i, b] * m[j, b]) = 2);";
    // The design has 60 automorphisms, so these are 10! / 60 and 6! / 60.
    for (model, total) in [(sets, 60_480), (matrix, 12)] {
        let output = MiniZinc::with_lenlex().run(model, &["--classify", "--count"]);
        assert_has_lines(&output, &["classes: 1", &format!("families of sets: {total}")]);
    }
}

#[test]
fn the_classes_under_a_lexleader_constraint_add_up_to_all_assignments() {
    let cases = [
        ("array [1..3, 1..4] of var 1..3: m; constraint lexleader_matrix(m);", 531_441),
        ("array [1..3, 1..3] of var 1..4: m; constraint lexleader_matrix_values(m);", 262_144),
        ("array [1..3] of var set of 1..4: s; constraint lexleader_sets(s);", 4096),
        ("array [1..6] of var 1..3: x; constraint lexleader_group(x, [|2, 3, 4, 5, 6, 1 | 6, 5, 4, 3, 2, 1|]);", 729),
    ];
    for (model, total) in cases {
        let output =
            MiniZinc::with_lenlex().run(&format!("include \"lenlex.mzn\"; {model}"), &["--classify", "--count"]);
        assert_has_lines(&output, &[&format!("% labelled solutions: {total}")]);
        // There are as many families as multisets of three of the 16 sets.
        assert_eq!(output.contains("families of sets: 816"), model.contains("set of"), "{output}");
    }
}

#[test]
fn the_sizes_of_the_classes_add_up_to_the_number_of_solutions() {
    let models = [
        "array [1..4, 1..3] of var bool: m; constraint forall (i in 1..4) (sum(m[i, ..]) <= 2);",
        "array [1..5] of var 1..3: x; constraint forall (i in 1..5) (x[i] != x[i mod 5 + 1]);",
        "array [1..3] of var set of 1..4: s; constraint forall (i, j in 1..3 where i < j) (card(s[i] intersect s[j]) = 1);",
        "var 0..3: a; var 0..3: b; var 0..3: c; constraint a + b + 2 * c <= 4;",
        "var 0..3: a; var 0..3: b; constraint a + 2 * b <= 4;",
        "array [1..7, 1..7] of var 0..1: m; constraint forall (i in 1..7) (sum(m[i, ..]) = 1 /\\ sum(m[.., i]) = 1);",
    ];
    let minizinc = MiniZinc::with_lenlex();
    for model in models {
        let total = minizinc.count(model, &[]);
        assert_has_lines(&minizinc.run(model, &["--count"]), &[&format!("% solutions: {total}")]);
        assert_has_lines(
            &minizinc.run(model, &["--classify", "--count"]),
            &[&format!("% labelled solutions: {total}")],
        );
    }
}

#[test]
fn kirkman_systems_and_factorisations_have_their_known_groups_in_any_spelling() {
    let numbers = "int: g; int: s; int: w; array [1..g * s, 1..w] of var 1..g: group;
        constraint forall (k in 1..w, i in 1..g) (count(group[.., k], i) = s);
        constraint forall (p, q in 1..g * s where p < q) (sum (k in 1..w) (group[p, k] = group[q, k]) <= 1);";
    let sets = "int: g; int: s; int: w; array [1..w, 1..g] of var set of 1..g * s: group;
        constraint forall (own in group) (card(own) = s);
        constraint forall (k in 1..w) (partition_set(group[k, ..], 1..g * s));
        constraint forall (k, l in 1..w where k < l, i, j in 1..g) (card(group[k, i] intersect group[l, j]) <= 1);";
    let cases =
        [("g=5; s=3; w=7", &[12, 12, 21, 24, 24, 168, 168][..]), ("g=4; s=2; w=7", &[16, 24, 42, 64, 96, 1344])];
    for (model, (data, orders)) in [numbers, sets].into_iter().flat_map(|model| cases.map(|case| (model, case))) {
        let output =
            MiniZinc::with_lenlex().run(&format!("include \"globals.mzn\"; {model}"), &["--classify", "-D", data]);
        let order = |line: &str| line.strip_prefix("% automorphisms: ")?.parse::<u32>().ok();
        let mut found: Vec<u32> = output.lines().filter_map(order).collect();
        found.sort_unstable();
        assert_eq!(found, orders, "{output}");
    }
}
