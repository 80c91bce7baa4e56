//! Lexicographic orders, and constraints that keep one member of each class.

mod burnside;
mod listing;
mod orbits;
mod orders;
mod reading;

use std::fmt::Display;

use super::{Run, run_to_end};
use crate::model::Model;
use crate::search::{Learning, SearchOptions};
use crate::solver::Options;

fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    format!("[{}]", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(","))
}

/// Declares the array `x` of variables `x0`, `x1` and so on.
fn declare(count: usize, kind: &str) -> String {
    let variables: String = (0..count).map(|i| format!("var {kind}: x{i} :: output_var;\n")).collect();
    let element = if kind.starts_with("set") {
        "set of int"
    } else if kind == "bool" {
        kind
    } else {
        "int"
    };
    format!("{variables}array [1..{count}] of var {element}: x = {};\n", list((0..count).map(|i| format!("x{i}"))))
}

fn shuffled(count: usize, random: &mut fastrand::Rng) -> Vec<usize> {
    let mut points: Vec<usize> = (0..count).collect();
    random.shuffle(&mut points);
    points
}

/// Enumerates with learning on and off, by the model's plan, and then freely.
fn runs(model: &Model) -> impl Iterator<Item = Run> {
    [(Learning::On, false), (Learning::Off, false), (Learning::On, true)].into_iter().map(|(learning, is_free)| {
        let search = SearchOptions { learning, is_free, ..Default::default() };
        run_to_end(model, Options { search, ..Default::default() })
    })
}
