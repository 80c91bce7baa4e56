//! The lexleader constraints through MiniZinc: known class counts, and the portable decompositions.

#[allow(dead_code, reason = "each test file uses a part of it")]
mod common;

use common::{MiniZinc, solutions};

const BITS: &str = r#"include "lenlex.mzn"; array [1..4, 1..4] of var bool: m;"#;
const TRITS: &str = r#"include "lenlex.mzn"; array [0..2, 2..3] of var 1..3: m;"#;
const COLOURS: &str = r#"include "lenlex.mzn"; enum E = {A, B, C}; enum F = {P, Q}; array [F, F] of var E: m;"#;
const BEADS: &str = r#"include "lenlex.mzn"; array [0..5] of var 1..3: x;"#;

#[test]
fn complete_constraints_keep_one_of_each_class_and_portable_ones_keep_those() {
    let minizinc = MiniZinc::with_lenlex();
    // Bipartite graphs, necklaces and bracelets are known sequences; the rest come from listing all orbits.
    for (declarations, constraint, classes) in [
        (BITS, "lexleader_matrix(m)", 317),
        (BITS, r#"lexleader_matrix(m, "snake", 4)"#, 317),
        (TRITS, "lexleader_matrix(m)", 92),
        (TRITS, "lexleader_matrix_values(m)", 22),
        (TRITS, "lexleader_matrix_column_values(m, array2d(1..1, 1..3, [2, 3, 1]))", 14),
        (BEADS, "lexleader_group(x, [| 1, 2, 3, 4, 5, 0 |])", 130),
        (BEADS, "lexleader_group(x, [| 1, 2, 3, 4, 5, 0 | 5, 4, 3, 2, 1, 0 |])", 92),
        (COLOURS, "lexleader_matrix_values(m)", 8),
        (COLOURS, "lexleader_matrix_column_values(m, array2d(1..1, E, [B, C, A]))", 4),
        (COLOURS, "lexleader_group(row(m, P), array2d(1..1, F, [Q, P]))", 54),
        (r#"include "lenlex.mzn"; enum E = {A, B, C, D}; array [E] of var set of E: s;"#, "lexleader_sets(s)", 317),
    ] {
        let model = format!("{declarations} constraint {constraint};");
        let native = minizinc.run(&model, &["-a", "--non-unique"]);
        let portable = MiniZinc::decomposing().run(&model, &["-a"]);
        let (native, portable) = (solutions(&native), solutions(&portable));
        assert_eq!(native.len(), classes, "{constraint}");
        assert!(native.iter().all(|solution| portable.contains(solution)), "{constraint}");
    }
}

#[test]
fn orders_add_no_variables_and_agree_with_their_decompositions() {
    let minizinc = MiniZinc::with_lenlex();
    for constraint in [
        "lexleader(array1d(m), [| 2, 3, 1, 5, 6, 4 | 6, 5, 4, 3, 2, 1 |])",
        "lex_less(row(m, 1), row(m, 2))",
        "lex_greatereq(row(m, 1), [m[2, 1], m[1, 1]])",
        "lex_chain_less(m)",
        "lex_chain_greatereq(m)",
        "lex2(m)",
        "lex2_strict(m)",
        "value_precede(3, 1, array1d(m))",
        "value_precede_chain([2, 3, 1], array1d(m))",
        "seq_precede_chain(array1d(m))",
    ] {
        let model = format!(
            r#"include "globals.mzn"; include "lenlex.mzn"; array [1..2, 1..3] of var 1..3: m; constraint {constraint};"#
        );
        let flatzinc = minizinc.compile(&model);
        let mut constraints = flatzinc.lines().filter(|line| line.starts_with("constraint "));
        assert!(constraints.all(|line| line.starts_with("constraint lenlex_")), "{flatzinc}");
        assert_eq!(minizinc.count(&model, &[]), MiniZinc::decomposing().count(&model, &[]), "{constraint}");
    }
}

#[test]
fn unique_enumeration_says_that_it_is_complete() {
    let model = std::fs::read_to_string(common::example("steiner-system.mzn")).unwrap();
    let output = MiniZinc::with_lenlex().run(&model, &["-a", "--symmetry", "unique", "-D", "t=2;k=3;n=9"]);
    assert!(output.contains("is complete: exactly one solution of each class"), "{output}");
    assert_eq!(solutions(&output).len(), 1);
}
