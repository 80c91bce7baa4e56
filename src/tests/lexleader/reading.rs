//! Arguments that make no sense, and those that are merely empty.

use super::{declare, list, runs};
use crate::tests::parse;

#[test]
fn bad_arguments_are_explained() {
    let all_of_nine = list([2, 1].into_iter().chain(3..=9).chain(2..=9).chain([1]));
    let cases = [
        ("lexleader(x, 1, [1,2,3])", "needs permutations of 4 numbers each, but has 3 in all"),
        ("lexleader(x, 1, [1,2,3,4, 1,2,2,4])", "needs permutations of 1..4, but number 2 has 2 twice"),
        ("lexleader_group(x, 0, [1,2,3,4])", "needs permutations of 0..3, but number 1 has 4"),
        ("lexleader_group(x, 9223372036854775807, [-9,2,3,4])", "but number 1 has -9"),
        ("lexleader_group([], 1, [1])", "needs permutations of 0 numbers each"),
        ("lexleader_matrix(x, 3, 0, 1)", "cannot make rows of 3 from 4 entries"),
        ("lexleader_matrix(x, 0, 0, 1)", "cannot make rows of 0 from 4 entries"),
        ("lexleader_matrix(x, 2, 2, 1)", "as its order, not 2"),
        ("lexleader_matrix(x, 2, 0, -1)", "negative row limit -1"),
        ("lexleader_matrix_column_values(x, 2, 0, 2, -1, 1, [])", "cannot permute -1 values"),
        (&format!("lexleader_matrix_column_values(x, 2, 0, 2, 9, 1, {all_of_nine})"), "more than 50000 value"),
        ("lexleader_sets([1..9000000000], 1..3)", "has a set of more than"),
    ];
    for (call, complaint) in cases {
        let text = format!("{} constraint lenlex_{call}; solve satisfy;", declare(4, "1..2"));
        let error = crate::flatzinc::parse("test", text.as_bytes(), &Default::default()).unwrap_err().to_string();
        assert!(error.contains(complaint), "{error}");
    }
}

#[test]
fn empty_arguments_constrain_nothing() {
    let calls = [
        "lexleader(x, 1, [])",
        "lexleader([], 1, [])",
        "lexleader_group(x, 1, [])",
        "lexleader_group([], 1, [])",
        "lexleader_group(x, 1, [1,2])",
        "lexleader_matrix([], 0, 0, 0)",
        "lexleader_matrix_values([], 3, 1, 5, {})",
        "lexleader_matrix_column_values([x0], 1, 0, 1, 9000000000000, 1, [])",
        "lexleader_sets([], 1..9000000000)",
        "lexleader_sets([{}, {}], {})",
        "seq_precede_chain([])",
        "value_precede_chain([1,2], [])",
    ];
    for call in calls {
        let model = parse(&format!("{} constraint lenlex_{call};", declare(2, "1..2")));
        assert!(runs(&model).all(|run| run.solutions.len() == 4), "{call}");
    }
}
