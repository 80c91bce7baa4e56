//! Says what a group of symmetries moves, in terms of the arrays that the model shows.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::detection::Symmetries;
use super::graph::Vertex;
use crate::model::{Model, Output, Shape, Terms};

/// What one generator does to an array: the place that each entry goes to.
type Moves = Vec<usize>;

/// It continues a sentence about the group.
pub fn describe(model: &Model, symmetries: &Symmetries) -> String {
    let (mut parts, mut scalars) = (Vec::new(), Vec::new());
    for output in model.outputs.iter().filter(|output| output.floats.is_none()) {
        let ranks: Vec<Option<usize>> =
            output.terms.variables().into_iter().map(|own| symmetries.ranking.rank(own?)).collect();
        let (mut things, is_transposed) = match moves(&ranks, symmetries) {
            None if output.shape == Shape::Scalar => {
                scalars.push(&*output.name);
                (Vec::new(), false)
            }
            None => (vec!["entries"], false),
            Some(moves) if renames_vertices(&ranks, &moves) => (vec!["rows (with their columns)"], false),
            Some(moves) => places(output, &moves),
        };
        if matches!(output.terms, Terms::Sets(_)) && things == ["entries"] {
            things = vec!["sets"];
        }
        let generators = || symmetries.generators.iter().flat_map(|generator| generator.permutation.moved());
        let mut stirred = generators().filter_map(|vertex| symmetries.drawing.values.get(&vertex));
        if stirred.any(|value| ranks.iter().flatten().any(|&rank| symmetries.drawing.sorts[rank] == Some(value.0))) {
            things.push(if matches!(output.terms, Terms::Sets(_)) { "elements" } else { "values" });
        }
        let name = name_for_reader(output, ranks.len());
        parts.extend((!things.is_empty()).then(|| format!("permutes the {} of {name}", listed(&things))));
        parts.extend(is_transposed.then(|| format!("transposes {name}")));
    }
    parts.extend((!scalars.is_empty()).then(|| format!("exchanges {}", listed(&scalars))));
    let text = if parts.is_empty() { "moves nothing that is shown".into() } else { parts.join("; it ") };
    text + if symmetries.orders.is_empty() { "" } else { "; the model's own orders count as breaking it" }
}

/// Later versions of MiniZinc keep the name of a matrix to themselves, and give the solver one that they made up.
fn name_for_reader(output: &Output, length: usize) -> String {
    match output.shape != Shape::Scalar && output.name.starts_with("X_INTRODUCED_") {
        true => format!("the array of {length} entries"),
        false => output.name.to_string(),
    }
}

fn listed(words: &[&str]) -> String {
    match words {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => words.concat(),
    }
}

/// Of the generators that move an entry. `None` if one takes an entry out of the array. A constant stays in its place.
fn moves(ranks: &[Option<usize>], symmetries: &Symmetries) -> Option<Vec<Moves>> {
    let places: FxHashMap<usize, usize> =
        ranks.iter().enumerate().filter_map(|(place, rank)| Some(((*rank)?, place))).collect();
    let mut all = Vec::new();
    for permutation in symmetries.generators.iter().map(|generator| &generator.permutation) {
        let image = |(place, rank): (usize, &Option<usize>)| match rank
            .map(|rank| (rank, permutation.image(rank as Vertex) as usize))
        {
            Some((rank, image)) if rank != image => places.get(&image).copied(),
            _ => Some(place),
        };
        let moves: Moves = ranks.iter().enumerate().map(image).collect::<Option<_>>()?;
        all.extend(moves.iter().copied().ne(0..ranks.len()).then_some(moves));
    }
    Some(all)
}

/// Whether the array is a symmetric matrix, as that of a graph, in which each generator takes rows to rows. Such a
/// matrix holds each variable twice, so `moves` does not say to which of the two places an entry goes.
fn renames_vertices(ranks: &[Option<usize>], all: &[Moves]) -> bool {
    let width = ranks.len().isqrt();
    let mirror = |place: usize| place % width * width + place / width;
    if all.is_empty() || width * width != ranks.len() || (0..ranks.len()).any(|at| ranks[at] != ranks[mirror(at)]) {
        return false;
    }
    let contents = |row: usize, to: &dyn Fn(usize) -> usize| -> BTreeSet<usize> {
        (row * width..(row + 1) * width).filter_map(|place| ranks[to(place)]).collect()
    };
    let rows: BTreeSet<_> = (0..width).map(|row| contents(row, &|place| place)).collect();
    all.iter().all(|moves| (0..width).all(|row| rows.contains(&contents(row, &|place| moves[place]))))
}

/// What is permuted, and whether the array is also transposed. From version 2.8 on, MiniZinc gives every array one
/// dimension, so for such an array any width is tried.
fn places(output: &Output, moves: &[Moves]) -> (Vec<&'static str>, bool) {
    let Some(length) = moves.first().map(Vec::len) else { return (Vec::new(), false) };
    let widths: Vec<usize> = match &output.shape {
        Shape::Array(ranges) if ranges.len() > 1 => vec![length / (ranges[0].1.abs_diff(ranges[0].0) as usize + 1)],
        _ => (2..length).filter(|&width| length.is_multiple_of(width)).collect(),
    };
    let is_declared = matches!(&output.shape, Shape::Array(ranges) if ranges.len() > 1);
    let as_matrix = widths.iter().find_map(|&width| as_matrix(moves, width));
    let as_lines = || widths.iter().find_map(|&width| as_lines(moves, width)).filter(|_| is_declared);
    as_matrix.or_else(as_lines).unwrap_or((vec!["entries"], false))
}

/// The row of a place if `axis` is 0, and else its column.
fn line(place: usize, axis: usize, width: usize) -> usize {
    if axis == 0 { place / width } else { place % width }
}

/// Whether each line of axis `from` goes to one line of axis `to`.
fn keeps_lines(moves: &Moves, [from, to]: [usize; 2], width: usize) -> bool {
    let first_in_line = |place: usize| line(place, from, width) * if from == 0 { width } else { 1 };
    (0..moves.len()).all(|place| line(moves[place], to, width) == line(moves[first_in_line(place)], to, width))
}

fn moves_lines(moves: &Moves, [from, to]: [usize; 2], width: usize) -> bool {
    moves.iter().enumerate().any(|(place, &image)| line(image, to, width) != line(place, from, width))
}

fn as_matrix(all: &[Moves], width: usize) -> Option<(Vec<&'static str>, bool)> {
    let (mut is_moved, mut is_transposed) = ([false; 2], false);
    for moves in all {
        let axes =
            [[0, 1], [1, 0]].into_iter().find(|to| (0..2).all(|from| keeps_lines(moves, [from, to[from]], width)))?;
        is_transposed |= axes[0] == 1;
        (0..2).for_each(|from| is_moved[from] |= moves_lines(moves, [from, axes[from]], width));
    }
    Some((["rows", "columns"].into_iter().zip(is_moved).filter(|own| own.1).map(|own| own.0).collect(), is_transposed))
}

fn as_lines(all: &[Moves], width: usize) -> Option<(Vec<&'static str>, bool)> {
    let axis = (0..2).find(|&axis| all.iter().all(|moves| keeps_lines(moves, [axis; 2], width)))?;
    let [lines, within] = [["rows", "entries within each row"], ["columns", "entries within each column"]][axis];
    let are_moved = all.iter().any(|moves| moves_lines(moves, [axis; 2], width));
    Some((are_moved.then_some(lines).into_iter().chain([within]).collect(), false))
}
