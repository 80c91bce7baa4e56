//! The ways in which dominance breaking is known to go wrong, in print and in FlatZinc.

use super::{array, cost, items, nogoods, objective, survivors};
use crate::presolve::Dominance;
use crate::solver::Options;
use crate::tests::{parse, run, run_to_end};

fn at_length(length: usize) -> Options {
    Options { dominance: Dominance::UpTo(length), ..Default::default() }
}

/// A model of `count` variables and a linear objective.
fn linear(count: usize, domain: &str, constraints: &str, goal: &str, weights: &[i64]) -> String {
    items(count, domain) + constraints + &objective(goal, weights, &array(0..weights.len()))
}

/// Equations 4.11 and 4.12 are printed the wrong way round.
#[test]
fn counts_move_away_from_their_bounds() {
    let at_least = "var 1..3: n; constraint lenlex_count([x0,x1,x2], 1, n);";
    assert_eq!(survivors(&linear(3, "0..1", at_least, "minimize", &[1, 2, 3]), 2, 3), [[1, 0, 0]]);
    let at_most = "var 0..1: n; constraint lenlex_count([x0,x1,x2], 1, n);";
    assert_eq!(survivors(&linear(3, "0..1", at_most, "maximize", &[1, 2, 3]), 2, 3), [[0, 0, 0], [0, 0, 1]]);
}

/// Corollaries 1 and 2 compare sets of values, and so let (1, 1) replace (1, 2).
#[test]
fn all_different_compares_counts() {
    let text = linear(2, "1..2", "constraint lenlex_all_different([x0,x1], {});", "minimize", &[2, 1]);
    assert_eq!(survivors(&text, 2, 2), [[1, 2]]);
}

/// Example 10 swaps the two assignments, and its nogood removes the optimum.
#[test]
fn the_worse_assignment_is_the_nogood() {
    let text = linear(4, "0..1", "constraint int_lin_le([1,2,3,4], [x0,x1,x2,x3], 5);", "maximize", &[3, 1, 6, 4]);
    let left = survivors(&text, 2, 4);
    assert!(left.contains(&vec![1, 0, 1, 0]) && left.iter().all(|x| x[1] <= x[0]));
}

/// A part of a sum may pass its bound if the rest can be negative.
#[test]
fn negative_terms_keep_nogoods_useful() {
    let text = linear(3, "0..1", "constraint int_lin_le([3,2,-3], [x0,x1,x2], 1);", "maximize", &[4, 5, -1]);
    // `x0 = 1, x1 = 0` is a nogood, though its part of the sum is 3. So `[1, 0, 1]` goes.
    assert_eq!(survivors(&text, 2, 3), [[0, 0, 1], [0, 1, 1]]);
}

/// Theorem 7 holds for cuts only if no weight is negative.
#[test]
fn a_cut_may_have_negative_weights() {
    let text =
        "var bool: b; var bool: c; var 0..1: y; var 0..1: z; constraint bool2int(b, y); constraint bool2int(c, z);
        constraint int_ne_reif(x0, x1, b); constraint int_ne_reif(x1, x2, c);";
    let text = items(3, "0..1") + text + &objective("maximize", &[2, -3], "[y,z]");
    assert_eq!(survivors(&text, 3, 3), [[0, 1, 1]]);
}

#[test]
fn the_domain_of_a_defined_variable_is_a_constraint() {
    let sum =
        |domain: &str| format!("var {domain}: y; constraint int_lin_eq([1,2,-1], [x0,x1,y], 0) :: defines_var(y);");
    assert_eq!(survivors(&linear(2, "0..1", &sum("0..3"), "maximize", &[2, 1]), 2, 2), [[1, 1]]);
    assert_eq!(survivors(&linear(2, "0..1", &sum("0..2"), "maximize", &[2, 1]), 2, 2), [[1, 0]]);
    assert_eq!(survivors(&linear(2, "0..1", &sum("{0,3}"), "maximize", &[2, -3]), 1, 2), [[0, 0], [1, 1]]);
    // The objective's own domain, and a Boolean that is fixed.
    assert_eq!(survivors(&(items(2, "0..1") + &sum("1..3") + "solve minimize y;"), 2, 2), [[1, 0]]);
    let fixed = "var bool: b = true; constraint int_lt_reif(x0, x1, b) :: defines_var(b);";
    assert_eq!(survivors(&linear(2, "0..2", fixed, "minimize", &[1, 1]), 2, 2), [[0, 1]]);
}

#[test]
fn a_definition_must_be_a_total_function() {
    let best =
        |constraints: &str, weights: &[i64]| survivors(&linear(2, "0..3", constraints, "minimize", weights), 2, 2);
    let division = "var 0..9: y; constraint int_div(x1, x0, y) :: defines_var(y);";
    assert_eq!(best(division, &[1, 1]), [[1, 0]]);
    let element = "var 0..9: y; constraint array_int_element(x0, [5,6], y) :: defines_var(y);";
    assert_eq!(best(element, &[-1, 1]), [[2, 0]]);
    let halving = "var 0..9: y; constraint int_lin_eq([1,1,-2], [x0,x1,y], 1) :: defines_var(y);";
    assert!(best(halving, &[1, 2]).contains(&vec![1, 0]));
    let half_reified =
        "var bool: b; constraint int_le_imp(2, x0, b) :: defines_var(b); constraint bool_clause([b], []);";
    assert!(best(half_reified, &[1, 1]).contains(&vec![2, 0]));
    let cycle =
        "var 0..3: y; constraint int_max(x0, 2, y) :: defines_var(y); constraint int_abs(y, x0) :: defines_var(x0);";
    assert!(best(cycle, &[1, 1]).contains(&vec![2, 0]));
}

/// Example 14. Symmetry breaking must keep the same one of the equal items, whichever way search goes.
#[test]
fn one_order_breaks_all_ties() {
    for (order, value, left) in
        [([0, 1, 2], "min", [0, 0, 1]), ([0, 1, 2], "max", [1, 0, 0]), ([2, 0, 1], "min", [0, 1, 0])]
    {
        let goal = format!(":: int_search({}, input_order, indomain_{value}) minimize", array(order));
        let text = linear(3, "0..1", "constraint int_lin_eq([1,1,1], [x0,x1,x2], 1);", &goal, &[1, 1, 1]);
        assert_eq!(survivors(&text, 2, 3), [left]);
    }
}

#[test]
fn a_maximum_is_not_sensitive() {
    let text = "var 0..2: y; constraint int_lin_eq([1,1], [x0,x1], 2); constraint int_eq(x2, 2);
        constraint array_int_maximum(y, [x0,x1,x2]); solve minimize y;";
    assert_eq!(survivors(&(items(3, "0..2") + text), 3, 3), [[0, 2, 2]]);
}

#[test]
fn a_users_symmetry_breaking_is_a_constraint() {
    for order in ["int_le(x1, x0)", "lenlex_lex_lesseq_int([x1], [x0])"] {
        let text = format!("constraint int_lin_eq([1,1], [x0,x1], 1); constraint {order};");
        assert_eq!(survivors(&linear(2, "0..1", &text, "minimize", &[1, 1]), 2, 2), [[1, 0]]);
    }
}

#[test]
fn a_satisfaction_problem_keeps_every_solution() {
    let model = parse(&(items(4, "0..1") + "constraint int_lin_le([1,2,3,4], [x0,x1,x2,x3], 5);"));
    assert!(run_to_end(&model, at_length(3)).overview.dominance.is_none());
    assert_eq!(run_to_end(&model, at_length(3)).solutions.len(), 9);
    assert_eq!(run(&model, at_length(3), 5).solutions.len(), 5);
}

#[test]
fn neighbourhoods_and_warm_starts_do_not_cost_the_optimum() {
    let (all, profits) = (array(0..6), [3, 1, 6, 4, 2, 5]);
    let knapsack = |annotation: &str| {
        let capacity = format!("constraint int_lin_le([1,2,3,4,5,6], {all}, 11);");
        linear(6, "0..1", &capacity, &format!(":: {annotation} maximize"), &profits)
    };
    survivors(&knapsack(&format!("relax_and_reconstruct({all}, 80)")), 2, 6);
    let warm = knapsack(&format!("warm_start({all}, [0,1,0,0,1,0])"));
    assert!(!survivors(&warm, 2, 6).contains(&vec![0, 1, 0, 0, 1, 0]));
    assert_eq!(run_to_end(&parse(&warm), Options::default()).solutions[0].ints[..6], [0, 1, 0, 0, 1, 0]);
}

#[test]
fn an_unknown_constraint_freezes_what_defines_its_variables() {
    let text = "var 0..9: y; constraint int_plus(x0, x1, y); constraint lenlex_disjunctive([y,0], [1,1], true);";
    // `y` keeps its value, though the two may still trade theirs.
    assert_eq!(survivors(&linear(3, "0..1", text, "minimize", &[1, 2, 1]), 2, 3), [[1, 0, 0], [1, 1, 0]]);
}

#[test]
fn shared_terms_are_visited_once_and_large_ones_do_not_overflow() {
    // As a tree, the last maximum has 2^60 leaves.
    let mut text = items(2, "0..3");
    text.extend((2..90).map(|i| {
        let function = ["int_max", "int_min"][i % 2];
        format!("var 0..3: x{i}; constraint {function}(x{}, x{}, x{i});", i - 1, i - 2)
    }));
    assert_eq!(survivors(&(text + "solve maximize x89;"), 2, 2).len(), 1);

    let large = 1_i64 << 62;
    let text = format!("constraint int_lin_le([{large},{large},-{large}], [x0,x1,x2], {large});");
    assert!(survivors(&linear(4, "0..2", &text, "maximize", &[3, 2, -1, 1]), 2, 4).iter().all(|x| x[3] == 2));
}

#[test]
fn an_inequality_can_link_the_objective() {
    let text = items(3, "0..1")
        + "var 0..20: gain :: output_var; constraint int_lin_le([2,2,2], [x0,x1,x2], 3);
        constraint int_lin_le([1,-3,-5,-4], [gain,x0,x1,x2], 0); solve maximize gain;";
    assert_eq!(survivors(&text, 2, 3), [[0, 0, 0], [0, 1, 0]]);
    // An objective that something else needs is no mere bound.
    let needed = text.replace("solve", "constraint int_lin_ne([1,1], [gain,x1], 6); solve");
    assert!(survivors(&needed, 2, 3).contains(&vec![0, 0, 1]));
}

#[test]
fn a_conflict_gives_the_same_nogoods_as_a_sum_and_as_a_clause() {
    let left = |conflict: &str| {
        let text = format!("constraint int_lin_le([1,2,3,4], [x0,x1,x2,x3], 6); {conflict}");
        survivors(&linear(4, "0..1", &text, "maximize", &[4, 3, 2, 1]), 3, 4)
    };
    let clause = "var bool: a; var bool: b; constraint int_eq_reif(x0, 0, a); constraint int_eq_reif(x3, 0, b);
        constraint bool_clause([a,b], []);";
    assert_eq!(left("constraint int_lin_le([1,1], [x0,x3], 1);"), left(clause));
    assert!(left(clause).iter().all(|x| x[2] <= x[0] || x[3] == 1));
}

/// Ties go the way of the search, and `auto` lets it find its first solutions alone.
#[test]
fn nogoods_do_not_take_the_first_solution_from_the_search() {
    let goal = format!(":: int_search({}, input_order, indomain_max) maximize", array(0..4));
    let knapsack =
        |profits| parse(&linear(4, "0..1", "constraint int_lin_le([2,2,2,2], [x0,x1,x2,x3], 4);", &goal, profits));
    let (tied, opposed) = (knapsack(&[1, 1, 1, 1]), knapsack(&[1, 2, 3, 4]));
    assert!(!nogoods(&tied, 2).is_empty());
    assert_eq!(run_to_end(&tied, at_length(2)).solutions[0].ints[..4], [1, 1, 0, 0]);
    let found = run_to_end(&opposed, Options::default()).solutions;
    assert_eq!((cost(&opposed, &found[0]), cost(&opposed, found.last().unwrap())), (-3, -7));
}
