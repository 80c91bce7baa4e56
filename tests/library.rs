//! The library through MiniZinc: each native constraint has the solutions of its decomposition.

#[allow(dead_code, reason = "each test file uses a part of it")]
mod common;

use common::MiniZinc;
use common::comparison::{compare, compare_with, reified, sorted_solutions};

/// Three sets of an enum, in an array over another.
const ENUM_SETS: &str = r#"include "lenlex.mzn";
    enum Colour = {Red, Green, Blue}; enum Flag = {North, East, South};
    array [Flag] of var set of Colour: s;"#;

#[test]
fn predicates_agree_with_the_portable_ones() {
    for (constraint, native) in [
        ("atmost_k(1, s)", "set_system"),
        ("exactly_k(1, s)", "set_system"),
        ("atleast_k(2, s)", "set_system"),
        ("alldisjoint(s)", "set_system"),
        ("length_lex_less(s[North], s[East]) /\\ length_lex_lesseq(s[South], s[East])", "length_lex_lt"),
        ("length_lex_chain(s)", "length_lex_le"),
        ("subset_of_union(s[North], [s[East], s[South], {Red}])", "subset_of_union"),
        ("subset_of_open_union({Red, Blue}, {East, South}, s)", "subset_of_open_union"),
    ] {
        compare(&format!("{ENUM_SETS} constraint {constraint};"), &[native]);
    }
}

#[test]
fn an_open_union_counts_from_its_first_index() {
    let declarations = r#"include "lenlex.mzn";
        array [-1..0] of var set of 1..2: xs; var set of 1..3: s; var set of -1..1: y;"#;
    compare(&format!("{declarations} constraint subset_of_open_union(s, y, xs);"), &["subset_of_open_union"]);
    compare(&reified(declarations, &["subset_of_open_union(s, y, xs)", "subset_of_open_union(s, y, [])"]), &[]);
}

#[test]
fn predicates_can_be_reified() {
    let calls = [
        "atmost_k(1, s)",
        "atmost_k(-1, s)",
        "atmost_k(-1, [s[North]])",
        "atmost_k(1, [s[North], s[East], s[North]])",
        "exactly_k(1, s)",
        "exactly_k(1, [| s[North], s[East] | s[South], {Red, Green} |])",
        "atleast_k(2, s)",
        "atleast_k(4, s)",
        "alldisjoint(s)",
        "alldisjoint([s[f] | f in Flag where false])",
        "length_lex_less(s[North], s[East])",
        "length_lex_less(s[North], s[North])",
        "length_lex_lesseq({Green}, s[East])",
        "length_lex_lesseq({Red, Blue}, {Green})",
        "length_lex_chain(s)",
        "subset_of_union(s[North], [s[East], s[South]])",
        "subset_of_union(s[North], [])",
        "subset_of_open_union(s[North], {East}, s)",
        "subset_of_open_union(s[North], {}, s)",
    ];
    compare(&reified(ENUM_SETS, &calls), &[]);
}

#[test]
fn predicates_can_be_negated_and_implied() {
    let negated = "not atmost_k(1, s) /\\ not exactly_k(2, s) /\\ not atleast_k(3, s) /\\ not alldisjoint(s)
        /\\ not length_lex_less(s[North], s[East]) /\\ not length_lex_lesseq(s[South], s[East])
        /\\ not length_lex_chain(s) /\\ not subset_of_union(s[North], [s[East]])
        /\\ not subset_of_open_union(s[South], {North}, s)";
    let implied = "(atmost_k(1, s) -> length_lex_chain(s) \\/ alldisjoint(s)) /\\
        (exactly_k(1, s) \\/ length_lex_less(s[East], s[North]) \\/ subset_of_union(s[South], [s[East], s[North]]))";
    for constraint in [negated, implied] {
        compare(&format!("{ENUM_SETS} constraint {constraint};"), &[]);
    }
}

#[test]
fn the_length_lex_order_is_by_size_and_then_by_elements() {
    let model = r#"include "lenlex.mzn";
        array [1..8] of var set of 1..3: s;
        constraint forall (i in 1..7) (length_lex_less(s[i], s[i + 1]));
        output [show([e | e in fix(s[i])]) | i in 1..8];"#;
    for minizinc in [MiniZinc::with_lenlex(), MiniZinc::decomposing()] {
        assert_eq!(sorted_solutions(&minizinc, model, &[]), ["[][1][2][3][1, 2][1, 3][2, 3][1, 2, 3]"]);
    }
}

#[test]
fn fewest_required_fills_the_sets_in_turn() {
    let model = r#"include "lenlex.mzn";
        array [1..2] of var set of 1..4: s :: set_domain("card");
        constraint alldisjoint(s) /\ card(s[1]) = 2 /\ card(s[2]) = 2;
        solve :: set_search(s, fewest_required, indomain_min) satisfy;
        output [show([e | e in fix(s[i])]) | i in 1..2];"#;
    let minizinc = MiniZinc::with_lenlex();
    assert_eq!(minizinc.run(model, &[]), "[1, 3][2, 4]\n----------\n");
    assert_eq!(MiniZinc::decomposing().count(model, &[]), 6);
}

#[test]
fn globals_agree_with_the_standard_decompositions() {
    const SETS: &str = "array [0..2] of var set of 1..3: s;";
    const ENUMS: &str = "enum A = {A1, A2}; enum B = {B1, B2, B3};";
    const IMAGE: &str = "array [-1..1] of var 1..3: x; var set of -1..1: s; var set of 2..4: t;";
    let cases: [(&str, &str, &str, &[&str]); 15] = [
        ("all_disjoint", SETS, "all_disjoint(s)", &["set_system"]),
        ("disjoint", SETS, "disjoint(s[0], s[1]) /\\ disjoint(s[2], {1, 5})", &["set_system"]),
        ("at_most1", SETS, "at_most1(s)", &["set_system"]),
        ("partition_set", SETS, "partition_set(s, {1, 3})", &["set_system", "partition_set"]),
        ("all_different", SETS, "all_different(s)", &["all_different_set"]),
        ("value_precede", SETS, "value_precede(3, 1, s)", &["value_precede_chain_set"]),
        ("value_precede_chain", SETS, "value_precede_chain([2, 3, 1], s)", &["value_precede_chain_set"]),
        ("seq_precede_chain", SETS, "seq_precede_chain(s)", &["seq_precede_chain_set"]),
        (
            "seq_precede_chain",
            "array [2..4] of var set of 0..2: s;",
            "seq_precede_chain(s)",
            &["seq_precede_chain_set"],
        ),
        ("range", IMAGE, "range(x, s, t)", &["range"]),
        ("roots", IMAGE, "roots(x, s, t)", &["roots"]),
        (
            "inverse_set",
            "array [0..1] of var set of 3..6: f; array [4..6] of var set of 0..2: g;",
            "inverse_set(f, g)",
            &["inverse_set"],
        ),
        (
            "int_set_channel",
            "array [-2..0] of var 2..5: x; array [3..4] of var set of -2..1: s;",
            "int_set_channel(x, s)",
            &["int_set_channel"],
        ),
        (
            "link_set_to_booleans",
            "var set of {0, 2}: s; array [-1..2] of var bool: b;",
            "link_set_to_booleans(s, b)",
            &["link_set_to_booleans"],
        ),
        (
            "sum_set",
            "var set of 3..7: s; var 0..9: total;",
            "card(s) in 2..3 /\\ sum_set(array1d(0..4, [7, 3, 9, 5, 3]), array1d(0..4, [4, -2, 1, 6, 1]), s, total)",
            &["sum_set"],
        ),
    ];
    for (file, declarations, constraint, natives) in cases {
        compare(&format!("include \"{file}.mzn\"; {declarations} constraint {constraint};"), natives);
    }
    compare(
        &format!(
            r#"include "inverse_set.mzn"; include "range.mzn"; include "partition_set.mzn"; {ENUMS}
            array [A] of var set of B: f; array [B] of var set of A: g; array [A] of var B: x;
            constraint inverse_set(f, g) /\ partition_set(f, B) /\ range(x, g[B1], f[A2]);"#
        ),
        &["inverse_set", "partition_set", "range"],
    );
}

#[test]
fn array_functions_agree_with_the_standard_decompositions() {
    let model = "array [0..2] of var set of 1..3: s; array [2..3] of var 1..3: x;
        constraint card(array_union(s)) = 2 \\/ array_intersect(s) = array2set(x);";
    compare(model, &["array_union", "array_intersect", "range"]);
}

#[test]
fn globals_take_empty_arrays() {
    let model = r#"include "globals.mzn";
        array [1..0] of var set of 1..2: none; array [1..0] of var 1..2: x;
        array [3..4] of var set of 1..2: s; var set of 1..2: t; var -1..1: total;
        constraint all_disjoint(none) /\ at_most1(none) /\ all_different(none) /\ partition_set(none, {});
        constraint inverse_set(none, [s[3]]) /\ int_set_channel(x, [s[4]]);
        constraint roots(x, {}, t) /\ range(x, {}, s[3]) /\ sum_set([i | i in 1..0], [i | i in 1..0], t, total);"#;
    compare(model, &["inverse_set", "int_set_channel", "sum_set"]);
}

/// The standard library reifies these wrongly or not at all, so the reference spells them out.
#[test]
fn sums_and_precedences_can_be_reified() {
    let declarations = r#"include "sum_set.mzn"; include "value_precede.mzn"; include "value_precede_chain.mzn";
        include "seq_precede_chain.mzn"; array [0..2] of var set of 1..3: s;
        predicate leads(int: a, int: b) = sum (i in 0..2) (pow(2, 2 - i) * ((a in s[i]) - (b in s[i]))) >= 0;"#;
    let calls = [
        "sum_set([3, 1], [5, -2], s[0], 3)",
        "value_precede(2, 1, s)",
        "value_precede_chain([3, 1, 2], s)",
        "seq_precede_chain(s)",
    ];
    let meanings = [
        "{1, 3} subset s[0]",
        "leads(2, 1)",
        "(leads(3, 1) /\\ leads(1, 2))",
        "(s[0] = {1} /\\ s[1] != {} /\\ s[2] != {} /\\ s[1] subset 1..2 /\\ (3 in s[2] -> 2 in s[1]))",
    ];
    compare_with(&reified(declarations, &calls), &[], &reified(declarations, &meanings));
}

#[test]
fn other_globals_stay_reifiable() {
    let declarations = r#"include "globals.mzn"; array [1..3] of var set of 1..2: s; array [1..2] of var 1..2: x;"#;
    let calls = [
        "all_disjoint(s)",
        "disjoint(s[1], s[2])",
        "at_most1(s)",
        "partition_set(s, 1..2)",
        "all_different(s)",
        "inverse_set([s[1], s[2]], [s[2], s[3]])",
        "int_set_channel(x, s)",
        "range(x, s[1], s[2])",
        "roots(x, s[1], s[2])",
        "link_set_to_booleans(s[1], [x[1] = 1, x[2] = 1])",
    ];
    compare(&reified(declarations, &calls), &[]);
}
