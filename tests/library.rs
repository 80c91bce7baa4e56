//! What `lenlex.mzn` adds, through MiniZinc, beside the portable library.
//!
//! `tests/overrides/` also has each predicate in each context.

#[allow(dead_code, reason = "each test file uses a part of it")]
mod common;

use common::comparison::{compare, sorted_solutions};
use common::declarations::{Declaration, Library};
use common::{LIBRARY, MiniZinc, PORTABLE, solutions};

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
fn a_relaxation_starts_from_its_third_argument() {
    let model = |include: &str, goal: &str| {
        format!("{include} array [1..3] of var 1..3: x; solve :: relax_and_reconstruct(x, 50, [1, 2, 3]) {goal};")
    };
    let minizinc = MiniZinc::with_lenlex();
    let include = r#"include "lenlex.mzn";"#;
    for include in ["", include] {
        let output = minizinc.run(&model(include, "maximize sum(x)"), &["-a"]);
        let found = solutions(&output);
        assert_eq!([found[0], found[found.len() - 1]], ["x = [1, 2, 3];", "x = [3, 3, 3];"]);
    }
    assert_eq!(MiniZinc::decomposing().count(&model(include, "satisfy"), &[]), 27);
}

#[test]
fn the_constraint_annotations_of_flatzinc_can_be_written() {
    let model = r#"include "lenlex.mzn"; var 1..3: x; var 1..3: y;
        constraint (x < y) :: boundsZ :: boundsR :: boundsD;"#;
    assert!(MiniZinc::with_lenlex().compile(model).contains("boundsD"));
    for minizinc in [MiniZinc::with_lenlex(), MiniZinc::decomposing()] {
        assert_eq!(minizinc.count(model, &[]), 3);
    }
}

#[test]
fn the_portable_library_declares_the_same_forms() {
    let public = |folder: &str| -> Vec<Declaration> {
        let library = Library::standard().with(folder);
        let standard = Library::standard();
        let standard = standard.declared(&["globals.mzn"]);
        let own = library.declared(&["lenlex.mzn"]).into_iter().filter(|declaration| !standard.contains(declaration));
        own.filter(|declaration| !declaration.is_internal()).cloned().collect()
    };
    let native = public(LIBRARY);
    assert!(native.iter().any(|declaration| declaration.name == "atmost_k"));
    assert_eq!(native, public(PORTABLE));
}
