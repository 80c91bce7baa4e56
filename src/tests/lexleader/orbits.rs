//! The complete constraints against orbits that are listed in full, and their reasons.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{declare, list, runs, shuffled};
use crate::groups::Group;
use crate::model::{Assignment, Constraint, Lexleader, Model};
use crate::sets::RangeSet;
use crate::tests::exhaustive::Consistency::Checking;
use crate::tests::exhaustive::check;
use crate::tests::{brute_force, parse};

type Symmetry<'a, T> = Box<dyn Fn(&[T]) -> Vec<T> + 'a>;

/// The least member of each orbit of `all` under `symmetries`.
fn leaders<T: Clone + Eq + Hash, K: Ord>(
    all: impl IntoIterator<Item = Vec<T>>,
    symmetries: &[Symmetry<T>],
    key: impl Fn(&[T]) -> K,
) -> FxHashSet<Vec<T>> {
    let mut seen = FxHashSet::default();
    let leader = |start: Vec<T>| {
        let mut orbit: Vec<_> = seen.insert(start.clone()).then_some(start).into_iter().collect();
        let mut next = 0;
        while let Some(member) = orbit.get(next).cloned() {
            orbit.extend(symmetries.iter().map(|map| map(&member)).filter(|image| seen.insert(image.clone())));
            next += 1;
        }
        orbit.into_iter().min_by_key(|member| key(member))
    };
    all.into_iter().filter_map(leader).collect()
}

fn moving<'a, T: Clone>(source: impl Fn(usize) -> usize + 'a) -> Symmetry<'a, T> {
    Box::new(move |items| (0..items.len()).map(|position| items[source(position)].clone()).collect())
}

fn swapped<T: PartialEq>(item: T, a: T, b: T) -> T {
    if item == a {
        b
    } else if item == b {
        a
    } else {
        item
    }
}

/// Solves `text` in the order of its variables and backwards, and by its meaning. All must agree.
fn solutions(text: &str, count: usize, kind: &str) -> FxHashSet<Assignment> {
    let expected: FxHashSet<Assignment> = brute_force(&parse(text)).into_iter().collect();
    for order in ["x".to_owned(), list((0..count).rev().map(|i| format!("x{i}")))] {
        let model =
            parse(&format!("{text} solve :: {kind}_search({order}, input_order, indomain_max, complete) satisfy;"));
        for run in runs(&model) {
            assert_eq!(run.solutions.len(), expected.len(), "{text}");
            assert!(run.solutions.into_iter().collect::<FxHashSet<_>>() == expected, "{text}");
        }
    }
    expected
}

fn int_solutions(declarations: &str, constraint: &str, count: usize) -> FxHashSet<Vec<i64>> {
    let found = solutions(&format!("{declarations} constraint {constraint};"), count, "int");
    found.into_iter().map(|values| values.ints).collect()
}

fn all_ints(declarations: &str) -> impl Iterator<Item = Vec<i64>> + use<> {
    brute_force(&parse(declarations)).into_iter().map(|values| values.ints)
}

/// One to three permutations, which often generate less than all.
pub fn random_generators(count: usize, random: &mut fastrand::Rng) -> Vec<Vec<usize>> {
    let generator = |random: &mut fastrand::Rng| {
        let mut images: Vec<usize> = (0..count).collect();
        let (length, cycles) = (random.usize(2..5), random.usize(1..5));
        for cycle in shuffled(count, random).chunks_exact(length).take(cycles) {
            cycle.windows(2).for_each(|pair| images.swap(pair[0], pair[1]));
        }
        images
    };
    (0..random.usize(1..4)).map(|_| generator(random)).collect()
}

#[test]
fn a_stabiliser_chain_holds_each_member_once() {
    let mut random = fastrand::Rng::with_seed(5);
    for count in [4, 5, 6, 7, 8].repeat(40) {
        let generators = random_generators(count, &mut random);
        let narrow = generators.iter().map(|images| images.iter().map(|&image| image as u32).collect());
        let members = Group::generated_by(count, narrow.collect()).members(usize::MAX).unwrap();
        let (mut expected, mut pending) = (FxHashSet::default(), vec![(0..count as u32).collect::<Box<[u32]>>()]);
        while let Some(member) = pending.pop() {
            if expected.insert(member.clone()) {
                pending.extend(generators.iter().map(|images| images.iter().map(|&i| member[i]).collect()));
            }
        }
        assert_eq!(members.len(), expected.len(), "{generators:?}");
        assert!(members.into_iter().collect::<FxHashSet<_>>() == expected, "{generators:?}");
    }
}

#[test]
fn a_group_keeps_the_least_of_each_orbit() {
    let mut random = fastrand::Rng::with_seed(6);
    for (count, domain) in [(10, "0..1"), (8, "0..1"), (6, "1..3"), (7, "1..3")].repeat(25) {
        let (generators, declarations) = (random_generators(count, &mut random), declare(count, domain));
        let symmetries: Vec<_> = generators.iter().map(|images| moving(|position| images[position])).collect();
        let constraint = format!("lenlex_lexleader_group(x, 0, {})", list(generators.concat()));
        let expected = leaders(all_ints(&declarations), &symmetries, <[i64]>::to_vec);
        assert!(int_solutions(&declarations, &constraint, count) == expected, "{constraint}");
    }
}

/// Each kind of value symmetry, as its name's ending and its further arguments.
fn value_symmetries(top: i64) -> [(&'static str, String); 4] {
    [
        ("", String::new()),
        ("_values", format!(", 1..{top}")),
        ("_column_values", format!(", {top}, 1, {}", list((1..=top).map(|value| value % top + 1)))),
        ("_column_values", format!(", 2, {}, [{top}, {}]", top - 1, top - 1)),
    ]
}

#[test]
fn a_matrix_keeps_the_least_of_each_class() {
    for (height, width, top) in [(1, 4, 3), (4, 1, 3), (3, 4, 2), (4, 3, 2), (3, 3, 3), (2, 3, 4), (3, 2, 4), (2, 4, 3)]
    {
        let (count, declarations) = (height * width, declare(height * width, &format!("1..{top}")));
        for (kind, (ending, extra)) in value_symmetries(top).into_iter().enumerate() {
            let rows = (1..height).map(|i| moving(move |at| swapped(at / width, i - 1, i) * width + at % width));
            let columns = (1..width).map(|j| moving(move |at| at / width * width + swapped(at % width, j - 1, j)));
            let mut symmetries: Vec<Symmetry<i64>> = rows.chain(columns).collect();
            for value in 1..top {
                let map = move |(at, &entry): (usize, &i64)| match kind {
                    1 => swapped(entry, value, value + 1),
                    2 if at % width == 0 => entry % top + 1,
                    3 if at % width == 0 => swapped(entry, top - 1, top),
                    _ => entry,
                };
                symmetries.push(Box::new(move |entries| entries.iter().enumerate().map(map).collect()));
            }
            for order in 0..2 {
                let read = |entries: &[i64]| {
                    let mut read = entries.to_vec();
                    read.chunks_mut(width).skip(1).step_by(2).filter(|_| order == 1).for_each(<[i64]>::reverse);
                    read
                };
                let expected = leaders(all_ints(&declarations), &symmetries, read);
                for limit in [height, height - 1, 0] {
                    let constraint = format!("lenlex_lexleader_matrix{ending}(x, {width}, {order}, {limit}{extra})");
                    let found = int_solutions(&declarations, &constraint, count);
                    let is_right = if limit == height { found == expected } else { found.is_superset(&expected) };
                    assert!(is_right, "{constraint} on {height} rows of 1..{top}");
                }
            }
        }
    }
}

fn made_inexact(mut model: Model) -> Model {
    for constraint in &mut model.constraints {
        if let Constraint::Lexleader(lexleader) = constraint
            && let Lexleader::Sets { is_exact, .. } = Arc::make_mut(lexleader)
        {
            *is_exact = false;
        }
    }
    model
}

#[test]
fn sets_keep_the_least_of_each_class() {
    let cases = [(3, 4, "1..4"), (4, 3, "1..3"), (3, 4, "{1,3,4}"), (3, 5, "{1,2,4,5}"), (3, 4, "2..3"), (2, 3, "{}")];
    for ((count, top, elements), size) in cases.into_iter().flat_map(|case| [(case, None), (case, Some(2))]) {
        let sizes = size.iter().flat_map(|size| (0..count).map(move |i| format!("constraint set_card(x{i}, {size});")));
        let declarations = declare(count, &format!("set of 1..{top}")) + &sizes.collect::<String>();
        let text = format!("{declarations} constraint lenlex_lexleader_sets(x, {elements});");
        let movable: Vec<i64> = parse(&format!("var set of {elements}: s;")).sets[0].universe.iter().collect();
        let mut symmetries: Vec<Symmetry<RangeSet>> =
            (1..count).map(|i| moving(move |at| swapped(at, i - 1, i))).collect();
        for pair in movable.windows(2) {
            let rename = |set: &RangeSet| set.iter().map(|element| swapped(element, pair[0], pair[1])).collect();
            symmetries.push(Box::new(move |sets| sets.iter().map(rename).collect()));
        }
        let all = brute_force(&parse(&declarations)).into_iter().map(|values| values.sets);
        let key = |sets: &[RangeSet]| sets.iter().map(|set| (set.len(), set.iter().collect())).collect();
        let expected = leaders::<_, Vec<(u128, Vec<i64>)>>(all, &symmetries, key);
        let found: FxHashSet<_> = solutions(&text, count, "set").into_iter().map(|values| values.sets).collect();
        assert!(found == expected, "{text}");
        for run in runs(&made_inexact(parse(&text))) {
            let found: FxHashSet<_> = run.solutions.into_iter().map(|values| values.sets).collect();
            assert!(found.is_superset(&expected), "{text}");
        }
    }
}

#[test]
fn the_checkers_give_sound_reasons() {
    for ((width, count, top), order) in [(3, 9, 2), (2, 6, 3), (3, 6, 3)].into_iter().flat_map(|s| [(s, 0), (s, 1)]) {
        for (ending, extra) in value_symmetries(top) {
            let constraint = format!("lenlex_lexleader_matrix{ending}(x, {width}, {order}, 9{extra})");
            check(&format!("{} constraint {constraint};", declare(count, &format!("1..{top}"))), Checking);
        }
    }
    let mut random = fastrand::Rng::with_seed(7);
    for (count, domain) in [(9, "0..1"), (5, "1..3")].repeat(8) {
        let generators = list(random_generators(count, &mut random).concat());
        check(&format!("{} constraint lenlex_lexleader_group(x, 0, {generators});", declare(count, domain)), Checking);
    }
    let pairs: String = (0..3).map(|i| format!("constraint set_card(x{i}, 2);")).collect();
    for (sizes, elements) in [("", "1..4"), ("", "{1,3,4}"), ("", "0..9"), (&pairs, "1..4"), (&pairs, "2..4")] {
        let declarations = declare(3, "set of 1..4");
        check(&format!("{declarations} {sizes} constraint lenlex_lexleader_sets(x, {elements});"), Checking);
    }
    check(
        &format!("{} constraint lenlex_lexleader_sets([{{1}},x0,x1,x1], 1..4);", declare(2, "set of 1..4")),
        Checking,
    );
}
