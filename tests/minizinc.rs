//! The solver and its library, end to end through the MiniZinc driver.

#[allow(dead_code, reason = "each test file uses a part of it")]
mod common;

use std::fs;
use std::process::Command;

use common::{MiniZinc, SOLVER, example, solutions, stdout_of};

#[test]
fn the_committees_example_has_30_solutions_in_both_forms() {
    let model = fs::read_to_string(example("committees.mzn")).unwrap();
    assert_eq!(MiniZinc::with_lenlex().count(&model, &[]), 30);
    assert_eq!(solutions(&stdout_of(Command::new(SOLVER).arg("-a").arg(example("committees.fzn")))).len(), 30);
}

#[test]
fn steiner_triple_systems_are_counted() {
    let model = fs::read_to_string(example("steiner-system.mzn")).unwrap();
    let minizinc = MiniZinc::with_lenlex();
    assert_eq!(minizinc.count(&model, &["-D", "t=2;k=3;n=7;"]), 30);
    assert_eq!(minizinc.count(&model, &["-D", "t=2;k=3;n=9;"]), 840);
}

#[test]
fn sets_are_ordered_as_sorted_lists() {
    let model = r#"array [1..8] of var set of 1..3: s;
        constraint forall (i in 1..7) (s[i] < s[i + 1]);
        output [show([e | e in fix(s[i])]) | i in 1..8];"#;
    let output = MiniZinc::with_lenlex().run(model, &["-a"]);
    assert_eq!(solutions(&output), ["[][1][1, 2][1, 2, 3][1, 3][2][2, 3][3]"]);
}

#[test]
fn the_empty_set_has_no_least_or_greatest_element() {
    let minizinc = MiniZinc::with_lenlex();
    let cases = [
        ("min(s) = 2", 2),
        ("max(s) = 3", 4),
        ("min(s) <= 3", 7),
        ("max(s) >= 1", 7),
        ("not (min(s) = 3)", 7),
        ("not (max(s) >= 1)", 1),
        ("min(s) = 2 \\/ card(s) = 0", 3),
        ("(min(s) = max(s)) <-> (card(s) = 1)", 8),
        ("max(s intersect {1} intersect {3}) = 1 \\/ 2 in s", 4),
    ];
    for (constraint, count) in cases {
        assert_eq!(
            minizinc.count(&format!("var set of 1..3: s; constraint {constraint};"), &[]),
            count,
            "{constraint}"
        );
    }
}

#[test]
fn the_extremes_of_a_set_keep_its_enum() {
    let model = r#"enum Colour = {Red, Green, Blue};
        var set of Colour: s;
        var Colour: least = min(s);
        constraint card(s) = 2 /\ (max(s) = Green \/ card(s) = 3);
        output ["\(least) \(max(s))"];"#;
    assert_eq!(solutions(&MiniZinc::with_lenlex().run(model, &["-a"])), ["Red Green"]);
}

#[test]
fn builtins_reach_the_solver_whole() {
    let model = "array [1..3] of var 0..3: x; var set of 1..3: s; array [1..3] of var bool: b;
        constraint max(x) - min(x) = min(s) /\\ pow(x[1], 3) > max(s);
        constraint b[1] <-> (b[2] \\/ not b[3]);";
    let flatzinc = MiniZinc::with_lenlex().compile(model);
    for name in ["array_int_maximum", "array_int_minimum", "set_min", "set_max", "int_pow_fixed", "bool_clause_reif"] {
        assert!(flatzinc.contains(&format!("constraint {name}(")), "{name}\n{flatzinc}");
    }
    assert!(!flatzinc.contains("set_union"), "{flatzinc}");
}

#[test]
fn half_reification_keeps_the_solutions() {
    let model = "var 1..3: x; var 1..3: y; var set of 1..2: s; var set of 1..2: t;
        constraint x = 1 \\/ x + y <= 3 \\/ (y in s /\\ s subset t);";
    let halved = format!("include \"lenlex_half_reification.mzn\"; {model}");
    let minizinc = MiniZinc::with_lenlex();
    let flatzinc = minizinc.compile(&halved);
    for name in ["int_eq_imp", "int_lin_le_imp", "set_in_imp", "set_subset_imp"] {
        assert!(flatzinc.contains(&format!("constraint {name}(")), "{name}\n{flatzinc}");
    }
    // Four pairs of x and y allow any sets, and three more allow three pairs of sets each.
    assert_eq!([model, &halved].map(|model| minizinc.count(model, &[])), [4 * 16 + 3 * 3; 2]);
}

/// MiniZinc 2.10.0 gives this 7 solutions if the library declares half reification.
#[test]
fn parity_below_a_disjunction_is_exact() {
    let model = "var 1..2: x; var 1..2: y; var bool: b; constraint b \\/ xorall([x = 1, y = 1, x < y]);";
    assert_eq!(MiniZinc::with_lenlex().count(model, &[]), 5);
}

#[test]
fn the_set_domain_annotation_reaches_the_solver() {
    let model = r#"include "lenlex.mzn";
        var set of 1..2: s :: set_domain("hybrid");
        array [1..2] of var set of 1..2: t :: set_domain("length-lex");
        constraint s < t[1] /\ t[1] < t[2];"#;
    let minizinc = MiniZinc::with_lenlex();
    let flatzinc = minizinc.compile(model);
    let variables_with = |text| flatzinc.lines().filter(|line| line.starts_with("var") && line.contains(text)).count();
    assert_eq!([r#"set_domain("hybrid")"#, r#"set_domain("length-lex")"#].map(variables_with), [1, 2], "{flatzinc}");
    assert_eq!(minizinc.count(model, &[]), 4);
}

#[test]
fn flags_are_accepted_and_change_no_count() {
    let model = fs::read_to_string(example("committees.mzn")).unwrap();
    let minizinc = MiniZinc::with_lenlex();
    let learning = ["auto", "on", "off"].map(|value| ["--learning", value]);
    let domains =
        ["auto", "bounds", "card", "length-lex", "hybrid", "lex", "bdd", "ranges"].map(|value| ["--set-domain", value]);
    for flags in learning.iter().chain(&domains) {
        assert_eq!(minizinc.count(&model, flags), 30, "{flags:?}");
    }
    assert_eq!(minizinc.count(&model, &["-f", "-r", "7", "-p", "2", "-t", "600000"]), 30);
}

#[test]
fn an_optimum_is_proved_and_shown_with_its_index_sets() {
    let model = r#"array [0..1, 2..3] of var 1..3: x;
        constraint x[0, 2] < x[0, 3] /\ x[1, 3] < x[1, 2];
        solve maximize sum(x);
        output ["\(x[0, 2]) \(x[0, 3]) \(x[1, 2]) \(x[1, 3])"];"#;
    assert_eq!(solutions(&MiniZinc::with_lenlex().run(model, &["-a"])).last(), Some(&"2 3 3 2"));
}

#[test]
fn an_unbounded_objective_gets_its_status() {
    let output = MiniZinc::with_lenlex().run("var int: x; constraint x >= 3; solve maximize x;", &[]);
    assert_eq!(output, "=====UNBOUNDED=====\n");
}

#[test]
fn warm_starts_keep_their_place_and_hold_when_enumerating() {
    let minizinc = MiniZinc::with_lenlex();
    let sequence = "var 1..9: x; var 1..9: y; constraint x + y = 10;
        solve :: seq_search([int_search([x], input_order, indomain_max), warm_start([y], [5])]) satisfy;";
    assert!(minizinc.run(sequence, &[]).starts_with("x = 9;\ny = 1;\n"));
    let hinted = "array [1..2] of var 1..9: x; solve :: warm_start(x, [5, 6]) satisfy;";
    assert!(minizinc.run(hinted, &["-n", "2"]).starts_with("x = [5, 6];\n"));
    assert_eq!(minizinc.count(hinted, &[]), 81);
}

#[test]
fn a_sum_over_a_set_variable_is_recognised_as_an_overlap() {
    let model = "array [1..7] of var set of 1..7: line;
        constraint forall (l in line) (card(l) = 3);
        constraint forall (i, j in 1..7 where i < j) (sum (e in line[i]) (e in line[j]) <= 1);";
    assert_eq!(MiniZinc::with_lenlex().count(model, &["--symmetry", "unique"]), 1);
}
