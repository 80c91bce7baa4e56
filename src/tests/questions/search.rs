//! `priority_search` and `on_restart` visit solutions in the order that they promise.

use super::ask;
use crate::questions::Question;
use crate::search::SearchOptions;
use crate::solver::{Ending, Options};
use crate::tests::parse_instance;

/// The integers of each solution, and the ending.
fn solutions(text: &str, enumerates: bool) -> (Vec<Vec<i64>>, Option<Ending>) {
    let options = Options { search: SearchOptions { enumerates, ..Default::default() }, ..Default::default() };
    let answer = ask(&parse_instance(text), Question::Solve, options, &Default::default());
    (answer.solutions.into_iter().map(|values| values.ints).collect(), answer.ending)
}

#[test]
fn the_part_with_the_preferred_delegate_goes_first_and_runs_to_its_end() {
    let least = |names: &str| format!("int_search([{names}], input_order, indomain_min, complete)");
    let first = |search: String| {
        let declarations: String = ('a'..='d').map(|name| format!("var 1..4: {name} :: output_var;")).collect();
        solutions(
            &format!("{declarations} constraint lenlex_all_different([a, b, c, d], {{}}); solve :: {search} satisfy;"),
            false,
        )
        .0
    };
    let priority = |delegates: &str, parts: [String; 2], choice: &str| {
        format!("priority_search([{delegates}], [{}], {choice}, complete)", parts.join(", "))
    };
    assert_eq!(first(priority("5, 3", [least("a, b"), least("c, d")], "smallest")), [[3, 4, 1, 2]]);
    // Once `a` is 1, the other part's delegate would win.
    assert_eq!(first(priority("a, 2", [least("a, b"), least("c, d")], "largest")), [[1, 2, 3, 4]]);
    let inner = priority("1, 2", [least("c"), least("d")], "largest");
    assert_eq!(first(priority("2, 1", [least("b, a"), inner], "smallest")), [[4, 3, 2, 1]]);
}

#[test]
fn each_restart_sees_the_status_and_the_values_of_the_last() {
    let text = "var 0..9: x :: output_var; var 1..5: status; var 0..9: old; var bool: starts; var bool: done;
        constraint fzn_on_restart_status(status); constraint fzn_on_restart_sol_int(x, old);
        constraint int_eq_reif(status, 1, starts); var bool: leaps; constraint bool_clause([starts, leaps], []);
        constraint int_lin_eq_reif([1, -1], [x, old], 3, leaps);
        constraint int_le_reif(6, x, done); constraint fzn_on_restart_complete(done);
        solve :: int_search([x], input_order, indomain_min, complete) maximize x;";
    let (found, ending) = solutions(text, false);
    assert_eq!(found.iter().map(|ints| (ints[0], ints[1])).collect::<Vec<_>>(), [(0, 1), (3, 4), (6, 4)]);
    assert_eq!(ending, Some(Ending::Exhausted));
}

#[test]
fn an_empty_neighbourhood_proves_nothing() {
    let text = "var 0..9: x :: output_var; var 0..9: old; constraint fzn_on_restart_sol_int(x, old); constraint int_le(x, old);
        solve :: int_search([x], input_order, indomain_min, complete) maximize x;";
    let (found, ending) = solutions(text, false);
    assert_eq!((found.len(), ending), (1, Some(Ending::Stopped)));
}

#[test]
fn random_neighbourhoods_reach_the_optimum() {
    let text = "var 0..20: x :: output_var; var 0..20: draw; constraint fzn_on_restart_uniform_int(0, 20, draw);
        constraint int_le(x, draw); solve maximize x;";
    let (found, ending) = solutions(text, false);
    assert_eq!((found.last().unwrap()[0], ending), (20, Some(Ending::Exhausted)));
}
