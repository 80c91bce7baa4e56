//! Counts and loads of single values, gathered into global constraints, against brute force.

use std::fmt::Write;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::exhaustive::Consistency::Checking;
use super::exhaustive::check;
use super::random_models::seeds;
use super::{context_with_passes, parse};
use crate::context::Context;
use crate::lower::lower_with;
use crate::model::{Constraint, IntGlobal, Model, SetDomain};
use crate::presolve::{Request, presolve};

/// Limits on the loads of three items, in each way that FlatZinc has. Some sums nearly fit the others, but do not.
fn load_model(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let domains = [(); 3].map(|()| [&[1, 2, 3][..], &[1, 2, 3], &[1, 3], &[2, 3], &[1, 2, 4]][random.usize(..5)]);
    let weights = if random.bool() { [1; 3] } else { [(); 3].map(|()| random.i64(1..4)) };
    let (mut text, mut constraints) = ("var 0..2: r :: output_var;".to_string(), String::new());
    for (item, values) in domains.iter().enumerate() {
        _ = write!(text, "var {}: x{item} :: output_var;", format!("{values:?}").replace('[', "{").replace(']', "}"));
    }
    for value in 1..=3 {
        let items: Vec<usize> = (0..3).filter(|&item| domains[item].contains(&value) && random.u8(..12) > 0).collect();
        let list = |name: &dyn Fn(usize) -> String| items.iter().map(|&item| name(item) + ", ").collect::<String>();
        let limit = random.i64(0..4);
        if weights == [1; 3] && random.bool() {
            let (extra, count) = (["", "2", "x0"][random.usize(..3)], ["r", "1", "x1"][random.usize(..3)]);
            _ = write!(
                constraints,
                "constraint lenlex_count([{}{extra}], {value}, {count});",
                list(&|i| format!("x{i}"))
            );
            continue;
        }
        for item in &items {
            _ = write!(text, "var bool: b{item}{value};");
            _ = write!(constraints, "constraint int_eq_reif(x{item}, {value}, b{item}{value});");
        }
        let (sign, flags) = ([1, -1, 1][random.usize(..3)], list(&|item| format!("b{item}{value}")));
        let weights = list(&|item| (sign * weights[item]).to_string());
        _ = match random.u8(..3) {
            0 => write!(constraints, "constraint bool_lin_eq([{weights}], [{flags}], r);"),
            _ => write!(constraints, "constraint bool_lin_le([{weights}], [{flags}], {});", sign * limit),
        };
    }
    text + &constraints + "solve satisfy;"
}

/// The kinds of the global constraints that presolve gathers: whether each is weighted.
fn gathered(model: &Model, context: &Context) -> Vec<bool> {
    let kind = |constraint: &Constraint| match constraint {
        Constraint::IntGlobal(global) if matches!(**global, IntGlobal::Cardinality { .. }) => Some(false),
        Constraint::IntGlobal(global) if matches!(**global, IntGlobal::BinPacking { .. }) => Some(true),
        _ => None,
    };
    presolve(model, Request::EVERY_SOLUTION, context).model.constraints.iter().filter_map(kind).collect()
}

#[test]
fn gathering_keeps_the_solutions() {
    let mut kinds = FxHashSet::default();
    for text in seeds(150).map(load_model) {
        check(&text, Checking);
        kinds.extend(gathered(&parse(&text), &context_with_passes(0)));
    }
    assert_eq!(kinds.len(), 2, "the models reach only {kinds:?}");
}

/// Each of four values has the same limit, stated by a sum of `bool2int`.
fn limited_loads(weights: &[i64], limit: i64) -> Model {
    let (mut text, mut constraints) = (String::new(), String::new());
    (0..weights.len()).for_each(|item| _ = write!(text, "var 1..4: x{item} :: output_var;"));
    for value in 1..=4 {
        let names: Vec<String> = (0..weights.len()).map(|item| format!("i{item}_{value}")).collect();
        for (item, name) in names.iter().enumerate() {
            _ = write!(text, "var bool: b{name}; var 0..1: {name};");
            _ = write!(constraints, "constraint int_eq_reif(x{item}, {value}, b{name});");
            _ = write!(constraints, "constraint bool2int(b{name}, {name});");
        }
        _ = write!(constraints, "constraint int_lin_le({weights:?}, [{}], {limit});", names.join(", "));
    }
    parse(&(text + &constraints + "solve satisfy;"))
}

#[test]
fn too_little_room_is_seen_without_search() {
    let weighted: Vec<i64> = (5..14).collect();
    for (weights, least_limit) in [(vec![1; 13], 4), (weighted, 21)] {
        for limit in [least_limit - 1, least_limit + 1] {
            let (model, context) = (limited_loads(&weights, limit), Context::default());
            assert_eq!(gathered(&model, &context), [weights[0] > 1]);
            let presolved = presolve(&model, Request::EVERY_SOLUTION, &context);
            let lowered = lower_with(&presolved.model, SetDomain::Auto, &context);
            let is_consistent = lowered.is_ok_and(|mut lowered| lowered.engine.propagate().is_ok());
            assert_eq!(is_consistent, limit > least_limit, "{weights:?} within {limit}");
        }
    }
}
