//! Formulas, strengths and wide sets through MiniZinc.

#[allow(dead_code, reason = "each test file uses a part of it")]
mod common;

use common::MiniZinc;
use common::comparison::{compare, reified};

const SETS: &str = r#"include "lenlex.mzn";
    enum Colour = {Red, Green, Blue}; array [0..2] of var set of Colour: s;"#;

#[test]
fn formulas_agree_with_the_portable_ones() {
    for formula in [
        "forall(a & b <-> c)",
        "forall(a -> b -> c) & exists(!(a | b) ^ !!c & a)",
        "some h, d : forall(d ^ h <-> a) & exists(d & b) & exists((h) & c)",
    ] {
        compare(&format!("{SETS} constraint set_formula(\"{formula}\", Colour, s);"), &["set_formula"]);
    }
}

#[test]
fn formulas_can_be_reified() {
    let calls = [
        r#"set_formula("forall(a | b)", Red..Green, s)"#,
        r#"set_formula("exists(a & !c) & forall(b -> a)", Colour, s)"#,
        r#"set_formula("exists(a ^ b)", Colour, [s[1], {Red}])"#,
        r#"set_formula("exists(a)", {}, s)"#,
    ];
    compare(&reified(SETS, &calls), &[]);
}

#[test]
fn a_strength_reaches_the_solver_and_keeps_the_solutions() {
    let model = format!(
        r#"{SETS} constraint set_formula("forall(a -> b | c)", Colour, s) :: set_consistency("card");
        constraint (s[0] subset s[1]) :: set_consistency("lex");
        constraint exactly_k(1, [s[1], s[2]]) :: set_consistency("bounds");"#
    );
    compare(&model, &["set_formula"]);
    let flatzinc = MiniZinc::with_lenlex().compile(&model);
    for (name, strength) in [("lenlex_set_formula", "card"), ("set_subset", "lex"), ("lenlex_set_system", "bounds")] {
        let line = flatzinc.lines().find(|line| line.starts_with(&format!("constraint {name}("))).unwrap();
        assert!(line.contains(&format!("set_consistency(\"{strength}\")")), "{line}");
    }
}

#[test]
fn sets_over_a_billion_elements_pass_through_minizinc() {
    let model = r#"var set of 1..1000000000: s; var set of 1..1000000000: t; var set of 1..1000000000: rest;
        constraint card(s) = 2 /\ card(t) = 3 /\ s subset t /\ 777777777 in s /\ rest = 1..1000000000 diff t;
        solve :: set_search([s, t], input_order, indomain_max) satisfy;
        output ["\(min(s)) \(max(s)) \(card(rest))"];"#;
    assert_eq!(MiniZinc::with_lenlex().run(model, &[]), "777777777 1000000000 999999997\n----------\n");
}
