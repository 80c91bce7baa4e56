//! Bad input gets one message that says where the fault is.

use std::path::Path;

use super::{error, read_file};
use crate::flatzinc::{Detail, read};

/// `§` marks where the message must point.
fn assert_refused(marked: &str, cause: &str) {
    let before = marked.split_once('§').unwrap().0;
    let (line, column) = (before.split('\n').count(), before.rsplit('\n').next().unwrap().chars().count() + 1);
    let message = error(&marked.replace('§', ""));
    assert!(message.starts_with(&format!("m:{line}:{column}: ")) && message.contains(cause), "{marked}\n{message}");
}

#[test]
fn bad_text_is_refused_at_its_place() {
    let cases = [
        ("§", "solve item is missing"),
        ("var bool: b;\n§", "solve item is missing"),
        ("solve satisfy;\r\n§solve satisfy;", "second solve item"),
        ("var bool: b\n§solve satisfy;", "expected `;`, found `solve`"),
        ("/* é */ §bar bool: b;", "expected a declaration"),
        ("var §boolean: b;", "expected a type"),
        ("var bool: §1b;", "expected a name"),
        ("solve §satisfied;", "expected `satisfy`"),
        ("constraint int_le(1 §2);", "expected `,` or `)`"),
        ("constraint int_le(1,§", "found the end of the file"),
        ("var bool: b; §/* open", "never ends"),
        ("var bool: b :: f(§\"open\n\");", "does not end"),
        ("§include \"globals.mzn\";", "this is MiniZinc"),
        ("constraint int_le(1,§y);", "unknown name `y`"),
        ("constraint §my_global([]);", "unknown constraint `my_global`"),
        ("constraint §int_times_reif(1,1,1,true);", "unknown constraint"),
        ("constraint §int_le(1);", "takes 2 arguments, not 1"),
        ("constraint §int_le_reif(1,2);", "takes 3 arguments, not 2"),
        ("constraint §bool_xor(true);", "takes 2 or 3 arguments, not 1"),
        ("var bool: b; constraint int_le(1,§b);", "expected an integer, found a Boolean variable"),
        ("constraint bool_clause([true,§3],[]);", "expected a Boolean, found an integer constant"),
        ("var int: x; constraint int_lin_le([§x],[x],1);", "expected an integer constant"),
        ("constraint §int_lin_le([1,2],[1],1);", "a weight for each term, but has 2 for 1"),
        ("constraint §int_lin_ge([-9223372036854775808],[1],1);", "out of range"),
        ("array [1..3] of int: a = §[1,2];", "declared with length 3, but given length 2"),
        ("array [§0..1] of int: a = [1,2];", "counts from 1"),
        ("array [1..1] of int: a = [1]; int: b = §a[2];", "index 2 is outside"),
        ("array [1..1] of bool: a = [§{}];", "expected a Boolean"),
        ("array [1..99999999] of var bool: §a;", "one by one"),
        ("var int: x; int: y = §x;", "expected a constant"),
        ("int: §n;", "has no value"),
        ("var bool: b; var int: §b;", "declared twice"),
        ("var set of 0.0..1.0: §f;", "set of floats"),
        ("constraint §float_le(1.0,infinity);", "finite numbers"),
        ("constraint §float_lin_eq([1.0],[],0.0);", "a weight for each term"),
        (
            "constraint §fzn_blackbox([],[],[],[]) :: mzn_path(\"/a/b.mzn|7|1|7|9|ca|f;\");",
            "from b.mzn:7 calls a black box",
        ),
        ("constraint §lenlex_dag([1],[3],[true,true],[true]);", "outside 1..2"),
        ("var 0..§9223372036854775808: x;", "out of range"),
        ("int: n = §-0xFFFFFFFFFFFFFFFFF;", "out of range"),
        ("float: f = §1e999;", "out of range"),
        ("solve minimize §true;", "expected an integer"),
        ("var set of int: §s; solve satisfy;", "more than 2147483648 elements"),
        (
            "var set of 0..16777216: §s; constraint lenlex_all_different_set([s]); solve satisfy;",
            "more than 16777216 elements, the limit in a global constraint",
        ),
        ("var set of 0..2147483648: §s; var bool: b; constraint set_eq_reif(s,{},b); solve satisfy;", "more than"),
        ("var set of 1..3: s :: set_domain(§\"fast\");", r#""auto", "bounds", "card", "length-lex", "hybrid""#),
        ("array [1..1] of int: a :: §output_array([1..2]) = [1];", "do not fit"),
        ("solve :: §int_search([]) satisfy;", "takes 3 or 4 arguments"),
        ("var bool: b; solve :: §warm_start([b],[1]) satisfy;", "same type"),
    ];
    for (marked, cause) in cases {
        assert_refused(marked, cause);
    }
}

#[test]
fn a_bad_formula_is_refused_at_its_character() {
    let deep = format!("forall{}§a", "(".repeat(201));
    let many = format!("{}§exists(a)", "exists(a) & ".repeat(6));
    let cases = [
        ("§", "expected `forall` or `exists`, found the end"),
        ("§a & b", "expected `forall` or `exists`, found `a`"),
        ("forall §a", "expected `(`, found `a`"),
        ("forall(a &§)", "expected a letter from `a` to `h`, `!` or `(`, found `)`"),
        ("forall(a §and b)", "expected an operator or `)`, found `and`"),
        ("forall(a §∧ b)", "found `∧`"),
        ("forall((a -> b)§", "expected an operator or `)`, found the end"),
        ("forall(a) §| exists(b)", "expected `&` or the end, found `|`"),
        ("exists(!§c)", "`c` names no set: the array has 2"),
        ("some §b: forall(b)", "`b` already names a set"),
        ("some c §forall(c)", "expected `,` or `:`, found `forall`"),
        ("some §x: forall(a)", "expected a letter from `a` to `h`, found `x`"),
        (&deep, "nest more than 200 deep"),
        (&many, "more than 6 `exists`"),
    ];
    for (marked, cause) in cases {
        let formula = marked.replace('§', "");
        let item = format!("var set of 1..2: s;\nconstraint lenlex_set_formula(§\"{formula}\", 1..2, [s, s]);");
        assert_refused(&item, cause);
        assert_refused(&item, &format!("at character {} of the formula", marked.find('§').unwrap() + 1));
    }
}

#[test]
fn bad_uses_of_formulas_and_strengths_are_refused() {
    let cases = [
        ("lenlex_set_formula(§1, 1..2, [s])", "expected a formula in quotes"),
        (r#"§lenlex_set_formula("forall(a)", 1..2, [s, s, s, s, s, s, s, s, s])"#, "at most 8 sets, not 9"),
        (r#"§lenlex_set_formula("forall(a)", 0..2147483648, [s])"#, "at most 2147483648 elements"),
        (r#"lenlex_set_formula_reif(§"some b: exists(b) & exists(!b)", 1..2, [s], r)"#, "cannot be reified"),
        (r#"set_card(s, 1) :: set_consistency(§"strong")"#, r#""bounds", "card", "lex", "domain""#),
        ("set_card(s, 1) :: §set_consistency", "takes 1 argument"),
    ];
    for (constraint, cause) in cases {
        assert_refused(&format!("var set of 1..2: s; var bool: r; constraint {constraint};"), cause);
    }
}

#[test]
fn bad_json_is_refused_at_its_place() {
    let cases = [
        ("{§}", "solve item is missing"),
        ("{\n\"solve\": {}\n§\"output\": []}", "expected `,` or `}`"),
        ("{\"variables\": {§", "EOF"),
        (r#"{"solve": {}, "solve§": {}}"#, "duplicate field `solve`"),
        ("{\n\"variables\": {\n\"x\": {§}}}", "missing field `type`"),
        (r#"{"variables": {"x": {"type": §"text"}}}"#, "unknown type `text`"),
        (r#"{"variables": {"x": {"type": "int"}, §"x": {"type": "int"}}}"#, "declared twice"),
        (r#"{"variables": {"x": {"type": "int", "rhs": §"x"}}}"#, "unknown name `x`"),
        (r#"{"variables": {"x": {"type": "int", "domain": [[0, §9223372036854775808]]}}}"#, "out of range"),
        (r#"{"arrays": {"a": {"a": [true, §1]}}}"#, "expected a Boolean"),
        (r#"{"constraints": [{"id": §"nope", "args": []}]}"#, "unknown constraint"),
        (r#"{"constraints": [{"args": [1], "id": §"int_le"}]}"#, "takes 2 arguments"),
        (r#"{"constraints": [{"id": "int_le", "args": [1, §2.5]}]}"#, "expected an integer, found a float"),
        (r#"{"constraints": [{"id": "int_le", "args": [1, §{}]}]}"#, "expected an object with the key"),
        (r#"{"output": [§"x"]}"#, "unknown name"),
        (r#"{"solve": {"method": §"minimize"}}"#, "needs an `objective`"),
    ];
    for (marked, cause) in cases {
        assert_refused(marked, cause);
    }
}

#[test]
fn nesting_is_limited() {
    let text = |depth| format!("solve :: {}1{} satisfy;", "mzn_f(".repeat(depth), ")".repeat(depth));
    let json = |depth| {
        let annotation = format!("{}1{}", r#"{"id":"mzn_f","args":["#.repeat(depth), "]}".repeat(depth));
        format!(r#"{{"solve": {{"method": "satisfy", "ann": [{annotation}]}}}}"#)
    };
    for nest in [text, json] {
        read_file(nest(200));
        assert!(error(&nest(20_000)).contains("at most 200 deep"));
    }
    assert!(error(&format!("int: n = {}", "[".repeat(100_000))).contains("at most 200 deep"));
}

#[test]
fn files_are_named_in_their_errors() {
    assert!(
        read(Path::new("no/such.fzn"), Detail::Model, &Default::default())
            .unwrap_err()
            .to_string()
            .starts_with("no/such.fzn: cannot be read")
    );
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("bad.fzn");
    std::fs::write(&path, "?").unwrap();
    assert!(
        read(&path, Detail::Model, &Default::default())
            .unwrap_err()
            .to_string()
            .starts_with(&format!("{}:1:1: ", path.display()))
    );
}
