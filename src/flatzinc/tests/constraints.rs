//! Each FlatZinc name gives the constraint that it stands for.

use std::sync::Arc;

use super::read_items;
use crate::model::{Assignment, Constraint, Control, Predicate};

fn holds(call: &str) -> bool {
    read_items(&format!("constraint {call};")).check(&Assignment::default()).is_ok()
}

/// Each name with arguments that satisfy it and arguments that do not.
const PREDICATES: &[(&str, &[&str], &[&str])] = &[
    ("int_eq", &["1,1"], &["1,2", "2,1"]),
    ("int_ne", &["1,2", "2,1"], &["1,1"]),
    ("int_le", &["1,1", "1,2"], &["2,1"]),
    ("int_lt", &["1,2"], &["1,1", "2,1"]),
    ("int_ge", &["1,1", "2,1"], &["1,2"]),
    ("int_gt", &["2,1"], &["1,1", "1,2"]),
    ("int_lin_eq", &["[2,-1],[3,1],5", "[],[],0"], &["[2],[3],5", "[2],[3],7"]),
    ("int_lin_ne", &["[2],[3],5", "[2],[3],7"], &["[2],[3],6"]),
    ("int_lin_le", &["[2],[3],6", "[2],[3],7"], &["[2],[3],5"]),
    ("int_lin_lt", &["[2],[3],7"], &["[2],[3],5", "[2],[3],6"]),
    ("int_lin_ge", &["[2],[3],5", "[2],[3],6"], &["[2],[3],7"]),
    ("int_lin_gt", &["[2],[3],5"], &["[2],[3],6", "[2],[3],7"]),
    ("int_plus", &["1,2,3"], &["3,2,1"]),
    ("int_minus", &["3,2,1"], &["2,3,1"]),
    ("int_negate", &["3,-3"], &["3,3"]),
    ("bool_eq", &["true,true"], &["false,true"]),
    ("bool_ne", &["true,false", "false,true"], &["true,true"]),
    ("bool_not", &["true,false", "false,true"], &["false,false"]),
    ("bool_le", &["false,true", "true,true"], &["true,false"]),
    ("bool_lt", &["false,true"], &["true,true", "true,false"]),
    ("bool_ge", &["true,false", "true,true"], &["false,true"]),
    ("bool_gt", &["true,false"], &["true,true", "false,true"]),
    ("bool_clause", &["[true],[]", "[false],[false]"], &["[],[]", "[false],[true]"]),
    ("bool_lin_eq", &["[2,3],[true,false],2"], &["[2],[true],1", "[2],[true],3"]),
    ("bool_lin_ne", &["[2],[true],1", "[2],[true],3"], &["[2],[true],2"]),
    ("bool_lin_le", &["[2],[true],2", "[2],[true],3"], &["[2],[true],1"]),
    ("bool_lin_lt", &["[2],[true],3"], &["[2],[true],2", "[2],[true],1"]),
    ("bool_lin_ge", &["[2],[true],2", "[2],[true],1"], &["[2],[true],3"]),
    ("bool_lin_gt", &["[2],[true],1"], &["[2],[true],2", "[2],[true],3"]),
    ("set_in", &["2,1..3", "5,5..infinity", "5,-infinity..5"], &["2,{1,3}", "4,5..infinity", "6,-infinity..5"]),
    ("set_in", &["-9,-infinity..3 union 7..infinity"], &["5,-infinity..3 union {} union 7..infinity"]),
    ("set_eq", &["1..2,{2,1}", "1..0,{}"], &["{1},1..2"]),
    ("set_ne", &["{1},{2}", "{2},{1}"], &["1..0,{}"]),
    ("set_le", &["{1,3},{2}", "{2},{2}"], &["{2},{1,3}"]),
    ("set_lt", &["{1,3},{2}"], &["{2},{2}", "{2},{1,3}"]),
    ("set_ge", &["{2},{1,3}", "{2},{2}"], &["{1,3},{2}"]),
    ("set_gt", &["{2},{1,3}"], &["{2},{2}", "{1,3},{2}"]),
    ("set_subset", &["{2},1..2", "{2},{2}"], &["1..2,{2}"]),
    ("set_superset", &["1..2,{2}", "{2},{2}"], &["{2},1..2"]),
];

const CONNECTIVES: &[(&str, &[&str], &[&str])] = &[
    ("bool_and", &["true,true"], &["true,false", "false,false"]),
    ("bool_or", &["true,true", "false,true"], &["false,false"]),
    ("bool_xor", &["true,false", "false,true"], &["true,true"]),
    ("bool_right_imp", &["false,true", "true,true"], &["true,false"]),
    ("bool_left_imp", &["true,false", "true,true"], &["false,true"]),
    ("array_bool_and", &["[]", "[true,true]"], &["[true,false]"]),
    ("array_bool_or", &["[false,true]", "[true,true]"], &["[]", "[false]"]),
    ("array_bool_xor", &["[true,true,true]"], &["[]", "[true,true]"]),
];

#[test]
fn predicates_mean_what_their_names_and_suffixes_say() {
    for (table, takes_result) in [(PREDICATES, false), (CONNECTIVES, true)] {
        for (name, good, bad) in table {
            for (arguments, truth) in good.iter().map(|a| (a, true)).chain(bad.iter().map(|a| (a, false))) {
                assert_eq!(holds(&format!("{name}({arguments})")), truth, "{name}({arguments})");
                for flag in [false, true] {
                    assert_eq!(holds(&format!("{name}_reif({arguments},{flag})")), flag == truth, "{name}");
                    assert_eq!(holds(&format!("{name}_imp({arguments},{flag})")), !flag || truth, "{name}");
                    assert!(
                        !takes_result || holds(&format!("{name}({arguments},{flag})")) == (flag == truth),
                        "{name}"
                    );
                }
            }
        }
    }
}

#[test]
fn functions_take_their_arguments_in_order() {
    // `#` stands for the result: first the right one, then a wrong one.
    let cases = [
        ("int_times(2,3,#)", "6", "5"),
        ("int_div(-7,2,#)", "-3", "-4"),
        ("int_mod(-7,2,#)", "-1", "1"),
        ("int_pow(2,3,#)", "8", "9"),
        ("int_pow_fixed(2,3,#)", "8", "9"),
        ("int_abs(-2,#)", "2", "-2"),
        ("int_min(2,3,#)", "2", "3"),
        ("int_max(2,3,#)", "3", "2"),
        ("array_int_minimum(#,[4,2,3])", "2", "4"),
        ("array_int_maximum(#,[4,2,3])", "4", "2"),
        ("array_int_element(2,[4,5],#)", "5", "4"),
        ("array_var_int_element(1,[4,5],#)", "4", "5"),
        ("bool2int(true,#)", "1", "0"),
        ("array_bool_element(2,[true,false],#)", "false", "true"),
        ("array_var_bool_element(1,[true,false],#)", "true", "false"),
        ("set_union(1..2,2..3,#)", "1..3", "{2}"),
        ("set_intersect(1..2,2..3,#)", "{2}", "1..3"),
        ("set_diff(1..2,2..3,#)", "{1}", "{3}"),
        ("set_symdiff(1..2,2..3,#)", "{1,3}", "{1}"),
        ("set_card({1,5},#)", "2", "5"),
        ("set_min({1,5},#)", "1", "5"),
        ("set_max({1,5},#)", "5", "1"),
        ("array_set_element(2,[{1},{}],#)", "{}", "{1}"),
        ("array_var_set_element(1,[{1},{}],#)", "{1}", "{}"),
    ];
    for (call, right, wrong) in cases {
        assert!(holds(&call.replace('#', right)) && !holds(&call.replace('#', wrong)), "{call}");
    }
    assert!(!holds("array_int_maximum(0,[])"));
}

#[test]
fn a_true_control_is_dropped() {
    let model = read_items("var bool: b; constraint array_bool_or([b],true); constraint int_le_imp(1,2,true);");
    assert!(matches!(
        model.constraints[..],
        [Constraint::Test(_, Control::Holds), Constraint::Test(_, Control::Holds)]
    ));
}

#[test]
fn a_named_array_is_stored_once() {
    let sum = "constraint int_lin_le(w,w,3);";
    let model = read_items(&format!("array [1..2] of int: w = [1,2]; {sum} {sum}"));
    let [first, second] = [0, 1].map(|index| match &model.constraints[index] {
        Constraint::Test(Predicate::Linear { weights, terms, .. }, _) => (weights, terms),
        other => panic!("{other:?}"),
    });
    assert!(Arc::ptr_eq(first.0, second.0) && Arc::ptr_eq(first.1, second.1));
}
