//! The clauses that link the equalities of pairs, against brute force.

use std::fmt::Write;

use super::{brute_force, context_with_passes, parse};
use crate::model::{Constraint, Control, Predicate};
use crate::presolve::{Request, presolve};

/// Four variables, whose pairs are compared in each way that FlatZinc has.
fn random_pairs(random: &mut fastrand::Rng) -> String {
    let mut text: String = (0..4).map(|i| format!("var 1..3: x{i} :: output_var;")).collect();
    let mut constraints = String::new();
    for (a, b) in (0..4).flat_map(|b| (0..b).map(move |a| (a, b))) {
        _ = write!(text, "var bool: b{a}{b} :: output_var;");
        let (test, flag) = (["eq", "ne"][random.usize(..2)], format!("b{a}{b}"));
        _ = match random.u8(..8) {
            0 => write!(constraints, "constraint int_ne(x{a}, x{b});"),
            1 | 2 => write!(constraints, "constraint int_{test}_imp(x{b}, x{a}, {flag});"),
            3 | 4 => write!(constraints, "constraint int_lin_{test}_reif([1, -1], [x{a}, x{b}], 0, {flag});"),
            _ => write!(constraints, "constraint int_{test}_reif(x{a}, x{b}, {flag});"),
        };
    }
    text + &constraints + "solve minimize x0;"
}

#[test]
fn each_clause_holds_in_every_solution() {
    let (mut random, mut count) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..60 {
        let text = random_pairs(&mut random);
        let (model, context) = (parse(&text), context_with_passes(0));
        let (solutions, presolved) = (brute_force(&model), presolve(&model, Request::EVERY_SOLUTION, &context));
        for constraint in &presolved.model.constraints {
            if let Constraint::Test(Predicate::Clause { .. }, Control::Holds) = constraint {
                count += 1;
                assert!(solutions.iter().all(|values| values.satisfies(constraint)), "{constraint:?} in {text}");
            }
        }
    }
    assert!(count > 200, "only {count} clauses were added");
}
