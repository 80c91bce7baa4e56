//! Sizes beyond brute force, where Burnside's lemma counts the classes. The evaluator accepts only
//! the least of each, so a right count means that none is lost.

use std::sync::Arc;

use super::{declare, list, runs};
use crate::groups::{Group, Permutation};
use crate::model::Assignment;
use crate::solver::Options;
use crate::tests::{parse, run};

fn symmetric_group(degree: usize) -> Vec<Permutation> {
    let last = degree as u32 - 1;
    let generators = vec![(1..=last).chain([0]).collect(), [1, 0].into_iter().chain(2..=last).collect()];
    Group::generated_by(degree, generators).members(usize::MAX).unwrap()
}

/// The number of classes of multisets of `height` of the sorted `rows`, under a group of `maps` on those.
fn class_count(rows: &[Vec<u32>], height: usize, maps: impl Iterator<Item = impl Fn(&[u32]) -> Vec<u32>>) -> usize {
    let (mut total, mut order) = (0, 0);
    for map in maps {
        // A multiset that the map keeps is made of whole cycles.
        let mut ways = vec![0; height + 1];
        ways[0] = 1;
        let mut is_seen = vec![false; rows.len()];
        for start in 0..rows.len() {
            let (mut at, mut length) = (start, 0);
            while !std::mem::replace(&mut is_seen[at], true) {
                (at, length) = (rows.binary_search(&map(&rows[at])).unwrap(), length + 1);
            }
            (length..=height).filter(|_| length > 0).for_each(|size| ways[size] += ways[size - length]);
        }
        (total, order) = (total + ways[height], order + 1);
    }
    total / order
}

fn words(length: usize, base: u32) -> Vec<Vec<u32>> {
    let word = |number: u32| (0..length as u32).rev().map(|digit| number / base.pow(digit) % base).collect();
    (0..base.pow(length as u32)).map(word).collect()
}

fn moved(row: &[u32], sources: &[u32]) -> Vec<u32> {
    sources.iter().map(|&source| row[source as usize]).collect()
}

fn assert_count(text: &str, expected: usize) {
    for run in runs(&parse(text)).take(2) {
        assert_eq!(run.solutions.len(), expected, "{text}");
    }
}

#[test]
fn families_of_sets_are_counted() {
    for (count, width, sizes) in
        [(8, 7, 2..=2), (6, 8, 2..=2), (6, 7, 3..=3), (7, 6, 1..=2), (5, 7, 1..=3), (5, 5, 0..=5)]
    {
        let mut rows = words(width, 2);
        rows.retain(|row| sizes.contains(&row.iter().sum::<u32>()));
        let group = symmetric_group(width);
        let expected = class_count(&rows, count, group.iter().map(|sources| |row: &[u32]| moved(row, sources)));
        // Spreading the elements puts them in several words, with some between them that stay.
        for step in [1, 20] {
            let elements = list((0..width).map(|element| element * step)).replace('[', "{").replace(']', "}");
            let range = format!("{}..{}", sizes.start(), sizes.end());
            let variables: String = (0..count).map(|i| format!("var {range}: n{i};")).collect();
            let limits: String = (0..count).map(|i| format!("constraint set_card(x{i}, n{i});")).collect();
            let holes: String = (0..count).map(|i| format!("constraint set_subset(x{i}, {elements});")).collect();
            let text = format!(
                "{variables} {} {limits} {holes} constraint lenlex_lexleader_sets(x, {elements});
                solve :: set_search(x, input_order, indomain_min, complete) satisfy;",
                declare(count, &format!("set of 0..{}", (width - 1) * step))
            );
            assert_count(&text, expected);
        }
    }
}

#[test]
fn matrices_are_counted() {
    let solve = "solve :: int_search(x, input_order, indomain_min, complete) satisfy;";
    for ((height, width, base), order) in
        [(5, 5, 2), (8, 3, 2), (3, 7, 2), (4, 3, 3), (3, 4, 4)].into_iter().flat_map(|size| [(size, 0), (size, 1)])
    {
        let (rows, columns, renamings) = (words(width, base), symmetric_group(width), symmetric_group(base as usize));
        let text = |ending: &str, extra: &str| {
            let declarations = declare(height * width, &format!("0..{}", base - 1));
            format!(
                "{declarations} constraint lenlex_lexleader_matrix{ending}(x, {width}, {order}, 99{extra}); {solve}"
            )
        };
        if base < 4 {
            let maps = columns.iter().map(|sources| |row: &[u32]| moved(row, sources));
            assert_count(&text("", ""), class_count(&rows, height, maps));
        }

        let maps = columns
            .iter()
            .flat_map(|sources| renamings.iter().map(|names| |row: &[u32]| moved(names, &moved(row, sources))));
        assert_count(&text("_values", &format!(", 0..{}", base - 1)), class_count(&rows, height, maps));

        if width <= 5 {
            let maps = columns.iter().flat_map(|sources| {
                rows.iter().map(move |shifts| {
                    move |row: &[u32]| moved(row, sources).iter().zip(shifts).map(|(a, b)| (a + b) % base).collect()
                })
            });
            let rotation = format!(", {base}, 0, {}", list((1..base).chain([0])));
            assert_count(&text("_column_values", &rotation), class_count(&rows, height, maps));
        }
    }
}

#[test]
fn graphs_are_counted() {
    for (vertices, expected) in [(4, 11), (6, 156), (7, 1044)] {
        let edges: Vec<(usize, usize)> = (0..vertices).flat_map(|b| (0..b).map(move |a| (a, b))).collect();
        let mut images = Vec::new();
        for map in [&|v| (v + 1) % vertices, &|v| if v < 2 { 1 - v } else { v }] as [&dyn Fn(usize) -> usize; 2] {
            let image = |&(a, b): &(usize, usize)| (map(a).min(map(b)), map(a).max(map(b)));
            images.extend(edges.iter().filter_map(|edge| edges.iter().position(|&other| other == image(edge))));
        }
        let text =
            format!("{} constraint lenlex_lexleader_group(x, 0, {});", declare(edges.len(), "0..1"), list(images));
        assert_count(&text, expected);
    }
}

/// Without the pruning by automorphisms, each of these has some 10^25 orders of rows that tie.
#[test]
fn highly_symmetric_matrices_are_accepted_quickly() {
    let size = 25;
    let patterns: [fn(usize, usize) -> bool; 4] =
        [|_, _| false, |i, j| i != j, |i, j| i + j == 24, |i, j| i / 5 != j / 5];
    for (pattern, top) in patterns.into_iter().flat_map(|pattern| [(pattern, 1), (pattern, 2)]) {
        let entries = (0..size * size).map(|at| i64::from(pattern(at / size, at % size)));
        let mut model = parse(&format!(
            "{} constraint lenlex_lexleader_matrix(x, {size}, 0, {size});",
            declare(size * size, &format!("0..{top}"))
        ));
        let expected = Assignment { ints: entries.collect(), ..Default::default() };
        for (id, &value) in (0..).zip(&expected.ints) {
            let fixed = crate::model::Set::Const(Arc::new([value].into_iter().collect()));
            model.require(crate::model::Predicate::Member(crate::model::Int::Var(crate::model::IntId(id)), fixed));
        }
        assert!(run(&model, Options::default(), 1).solutions == [expected]);
    }
}
