//! Open constraints through MiniZinc: each has the solutions of its portable decomposition.

#[allow(dead_code, reason = "each test file uses a part of it")]
mod common;

use std::fs;

use common::MiniZinc;
use common::comparison::{compare, reified, sorted_solutions};

const METHODS: [&str; 5] = ["auto", "flow", "partition", "relaxed", "cost"];

fn listed(items: impl Iterator<Item = i64>) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// The four predicates take turns.
fn random_model(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let (first, is_partition) = (random.i64(-2..=2), seed % 2 == 1);
    let (last, scope_count) = (first + 4, if is_partition { random.i64(2..=3) } else { 1 });
    let mut model = format!(
        "include \"lenlex.mzn\"; array [{first}..{last}] of var 1..4: x;
        array [1..{scope_count}] of var set of {first}..{last} + 1: s;
        constraint length_lex_chain(s) /\\ length_lex_less({{{}}}, s[1]);\n",
        random.i64(first..=last) - 1
    );
    for index in first..=last {
        model += &format!("constraint x[{index}] in {{{}}};\n", listed((0..2).map(|_| random.i64(1..=4))));
    }
    let lows = listed((0..3 * scope_count).map(|_| i64::from(random.u8(..5) == 0)));
    let highs = listed((0..3 * scope_count).map(|_| random.i64(1..=2)));
    let (suffix, scopes) = if is_partition { ("_partition", "s") } else { ("", "s[1]") };
    let call = match seed % 4 {
        0 | 1 => format!("open_all_different{suffix}({scopes}, x)"),
        _ => format!("open_global_cardinality{suffix}({scopes}, x, [3, 1, 2], [{lows}], [{highs}])"),
    };
    model + &format!("constraint {call} :: open_method(\"{}\");", METHODS[seed as usize % METHODS.len()])
}

#[test]
fn random_instances_agree_with_the_portable_library() {
    let (native, portable) = (MiniZinc::with_lenlex(), MiniZinc::decomposing());
    let count = 20 * std::env::var("LENLEX_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let solved = (0..count).map(random_model).filter(|model| {
        let expected = sorted_solutions(&portable, model, &[]);
        assert!(sorted_solutions(&native, model, &[]) == expected, "{model}");
        !expected.is_empty()
    });
    assert!(2 * solved.count() as u64 > count, "too few have solutions");
}

const ENUMS: &str = r#"include "lenlex.mzn";
    enum Task = {Wash, Dry, Fold}; enum Day = {Mon, Tue}; enum Hand = {Left, Right};
    array [Task] of var Day: day; array [Hand] of var set of Task: s;"#;

#[test]
fn indices_and_values_may_be_enums() {
    for (constraint, native) in [
        ("open_all_different(s[Left], day)", "open_all_different"),
        ("open_global_cardinality(s[Left], day, [Tue], [1], [2])", "open_global_cardinality"),
        ("open_all_different_partition(s, day)", "open_all_different_partition"),
        ("open_global_cardinality_partition(s, day, [Mon, Tue], [0, 1], [1, 2])", "open_global_cardinality_partition"),
        (
            "open_global_cardinality_partition(s, day, [Mon, Tue], [| 0, 1 | 0, 0 |], [| 1, 2 | 2, 0 |])",
            "open_global_cardinality_partition",
        ),
    ] {
        compare(&format!("{ENUMS} constraint {constraint};"), &[native]);
    }
}

#[test]
fn they_can_be_reified() {
    let declarations = r#"include "lenlex.mzn"; array [-1..1] of var 1..2: x; array [1..2] of var set of -1..2: s;"#;
    let calls = [
        "open_all_different(s[1], x)",
        "open_all_different(s[1], [x[i] | i in 0..1 where false])",
        "open_all_different(s[1], [x[0], 5 * x[1], 2])",
        "(open_global_cardinality(s[1], x, [2, 1], [1, 0], [2, 1]) :: open_method(\"cost\"))",
        "open_all_different_partition(s, x)",
        "open_global_cardinality_partition(s, x, [1], [0], [1])",
        "open_global_cardinality_partition(s, x, [1, 2], [| 1, 0 | 0, 0 |], [| 2, 1 | 0, 3 |])",
    ];
    compare(&reified(declarations, &calls), &[]);
}

#[test]
fn the_method_reaches_the_solver() {
    let model = format!("{ENUMS} constraint forall (t in s) (open_all_different(t, day) :: open_method(\"cost\"));");
    assert_eq!(MiniZinc::with_lenlex().compile(&model).matches("open_method(\"cost\")").count(), 2);
}

#[test]
fn the_example_ends_at_noon() {
    let model = fs::read_to_string(common::example("lab-bookings.mzn")).unwrap();
    for minizinc in [MiniZinc::with_lenlex(), MiniZinc::decomposing()] {
        let output = minizinc.run(&model, &[]);
        assert!(common::solutions(&output).last().unwrap().ends_with("done at 12"), "{output}");
    }
}
