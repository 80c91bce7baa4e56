//! Solutions, status lines and statistics are written exactly as the MiniZinc driver reads them.

use super::read_items;
use crate::flatzinc::{Statistics, Status, write_solution};
use crate::model::Assignment;
use crate::sets::RangeSet;

#[test]
fn solutions_show_exactly_the_output_variables() {
    let model = read_items(
        "var int: hidden; var int: x :: output_var; var bool: b :: output_var; var set of 1..5: s :: output_var;
         array [1..4] of var int: m :: output_array([0..1,-1..0]) = [x,2,3,x];
         array [1..0] of var bool: e :: output_array([1..0,1..3]) = [];
         array [1..3] of var set of int: l :: output_var = [{},{4},2..5];",
    );
    let values = Assignment {
        ints: vec![0, i64::MIN],
        bools: vec![true],
        sets: vec![RangeSet::from_iter([1, 2, 5])],
        ..Default::default()
    };
    let mut out = Vec::new();
    write_solution(&mut out, &model.outputs, &values);
    let expected = "x = -9223372036854775808;\nb = true;\ns = {1,2,5};\n\
        m = array2d(0..1, -1..0, [-9223372036854775808, 2, 3, -9223372036854775808]);\n\
        e = array2d(1..0, 1..3, []);\nl = [{}, {4}, 2..5];\n----------\n";
    assert_eq!(String::from_utf8(out).unwrap(), expected);
}

#[test]
fn status_lines_are_exact() {
    let lines = [Status::Complete, Status::Unsatisfiable, Status::Unknown].map(Status::line);
    assert_eq!(lines, ["==========", "=====UNSATISFIABLE=====", "=====UNKNOWN====="]);
}

#[test]
fn statistics_are_minizinc_literals() {
    let mut block = Statistics::default();
    block.int("nodes", u64::MAX).float("solveTime", 2.0).float("rate", f64::NAN);
    let expected = r#"%%%mzn-stat: nodes=18446744073709551615
%%%mzn-stat: solveTime=2.000000
%%%mzn-stat-end
"#;
    assert_eq!(block.to_string(), expected);
}
