//! Malformed and degenerate calls.

use crate::solver::Options;
use crate::tests::{brute_force, parse, run_to_end};

const DECLARATIONS: &str = "var set of 1..2: s :: output_var; var 1..2: x :: output_var;\n";

#[test]
fn bad_calls_are_refused_with_their_line_and_cause() {
    for (call, cause) in [
        ("all_different(s, [x, x])", "takes 3 arguments"),
        ("all_different([s], [x], 1)", "set"),
        ("all_different(s, [x, x], 9223372036854775807)", "last index is out of range"),
        ("global_cardinality(s, [x], 1, [1, 2], [0], [1, 1])", "2 of each, but has 1 and 2"),
        ("global_cardinality_partition([s, s], [x], 1, [1], [0], [1])", "2 of each, but has 1 and 1"),
        ("all_different(s, [x], 1) :: open_method(\"best\")", "unknown open method; use one of \"auto\", \"flow\""),
        ("all_different(s, [x], 1) :: open_method(3)", "unknown open method"),
        ("all_different(s, [x], 1) :: open_method", "takes 1 argument"),
    ] {
        let text = format!("{DECLARATIONS}constraint lenlex_open_{call};\nsolve satisfy;");
        let message =
            crate::flatzinc::parse("m", text.as_bytes(), &Default::default()).map(drop).unwrap_err().to_string();
        assert!(message.starts_with("m:2:") && message.contains(cause), "{call}: {message}");
    }
}

#[test]
fn empty_and_extreme_arguments_have_their_plain_meaning() {
    for (call, count) in [
        ("all_different(s, [], 1)", 2),
        ("all_different(1..9223372036854775807, [x], 1)", 0),
        ("all_different({9223372036854775807}, [x], 9223372036854775807)", 8),
        ("all_different_partition([], [], 1)", 8),
        ("all_different_partition([], [x], 1)", 0),
        ("all_different_partition([s], [], 1)", 2),
        ("global_cardinality(s, [x, x], 1, [], [], [])", 8),
        ("global_cardinality(s, [], 1, [1], [1], [1])", 0),
        ("global_cardinality(s, [x, x], 1, [1], [1], [0])", 0),
        ("global_cardinality(s, [x, x], 1, [1], [-2], [-1])", 0),
        ("global_cardinality(s, [x, 2], 1, [-9223372036854775807], [-9223372036854775807], [9223372036854775807])", 8),
        ("global_cardinality_partition([], [], 1, [1], [], [])", 8),
    ] {
        for method in ["auto", "partition", "cost"] {
            let model = parse(&format!("{DECLARATIONS}constraint lenlex_open_{call} :: open_method(\"{method}\");"));
            assert_eq!(brute_force(&model).len(), count, "{call}");
            assert_eq!(run_to_end(&model, Options::default()).solutions.len(), count, "{call} by {method}");
        }
    }
}
