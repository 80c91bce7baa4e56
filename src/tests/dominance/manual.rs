//! Length 2 yields what experts have written by hand (the thesis's chapter 7).

use fastrand::Rng;

use super::{array, items, nogoods, objective, solutions, survives};
use crate::model::IntId;
use crate::presolve::Condition::{AtLeast, AtMost};
use crate::tests::parse;
use crate::tests::random_models::seeds;

const COUNT: usize = 7;

fn draws(random: &mut Rng, range: std::ops::RangeInclusive<i64>) -> [i64; COUNT] {
    [(); COUNT].map(|()| random.i64(range.clone()))
}

fn pairs() -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..COUNT).flat_map(|i| (0..COUNT).map(move |j| (i, j))).filter(|(i, j)| i != j)
}

/// What a random instance says: the model, and the pairs `(i, j)` for which `x[i] > 0` implies `x[j] > 0`.
type Instance = (String, Vec<(usize, usize)>);

/// No solution that breaks a manual constraint survives. If `is_exact`, all the others do.
fn check(is_exact: bool, instance: impl Fn(&mut Rng) -> Instance) {
    let mut broken = 0;
    for seed in seeds(40) {
        let (text, implications) = instance(&mut Rng::with_seed(seed));
        let model = parse(&text);
        let nogoods = nogoods(&model, 2);
        for values in solutions(&model) {
            let obeys = implications.iter().all(|&(i, j)| values.ints[i] == 0 || values.ints[j] > 0);
            let is_left = survives(&values, &nogoods);
            assert!(if obeys { is_left || !is_exact } else { !is_left }, "{values:?}, {nogoods:?}\n{text}");
            broken += usize::from(!obeys);
        }
    }
    assert!(broken > 200, "the manual constraints say too little");
}

/// Definition 12.
#[test]
fn knapsack() {
    check(true, |random| {
        let (profits, weights) = (draws(random, 1..=5), draws(random, 1..=5));
        let capacity = weights.iter().sum::<i64>() / 2;
        let all = array(0..COUNT);
        let text = format!("constraint int_lin_le({weights:?}, {all}, {capacity});");
        let is_worse = |&(i, j): &(usize, usize)| {
            profits[i] <= profits[j]
                && weights[i] >= weights[j]
                && (profits[i], -weights[i], i) < (profits[j], -weights[j], j)
        };
        (items(COUNT, "0..1") + &text + &objective("maximize", &profits, &all), pairs().filter(is_worse).collect())
    });
}

/// Definition 14. Between equal profits, the event that blocks fewer halls wins, not the later one.
#[test]
fn concert_hall() {
    check(false, |random| {
        let (starts, lengths, halls) = (draws(random, 1..=4), draws(random, 0..=3), draws(random, 1..=2));
        let (profits, end) = (draws(random, 1..=9), |i: usize| starts[i] + lengths[i]);
        let mut text: String = (0..COUNT).map(|i| format!("var 0..{}: x{i} :: output_var;", halls[i])).collect();
        for i in 0..COUNT {
            let running = array((0..COUNT).filter(|&j| (starts[j]..=end(j)).contains(&starts[i])));
            text += &format!(
                "var bool: b{i}; var 0..1: y{i}; constraint int_lt_reif(0, x{i}, b{i}); constraint bool2int(b{i}, y{i});
                constraint lenlex_all_different({running}, {{0}});"
            );
        }
        let is_worse = |&(i, j): &(usize, usize)| {
            starts[i] <= starts[j] && end(j) <= end(i) && halls[i] <= halls[j] && profits[i] < profits[j]
        };
        let gains = array(0..COUNT).replace('x', "y");
        (text + &objective("maximize", &profits, &gains), pairs().filter(is_worse).collect())
    });
}

/// Definition 15: two nodes are not both on side 1 if one of them alone cuts as much.
#[test]
fn max_cut() {
    let mut broken = 0;
    for seed in seeds(40) {
        let mut random = Rng::with_seed(seed);
        let edges: Vec<_> = pairs().filter(|(i, j)| i < j && random.u8(..5) < 2).collect();
        let weights: Vec<i64> = edges.iter().map(|_| random.i64(1..=9)).collect();
        let mut text = items(COUNT, "0..1");
        text.extend(edges.iter().enumerate().map(|(k, (i, j))| {
            format!("var bool: b{k}; var 0..1: y{k}; constraint int_ne_reif(x{i}, x{j}, b{k}); constraint bool2int(b{k}, y{k});")
        }));
        let model = parse(&(text + &objective("maximize", &weights, &array(0..edges.len()).replace('x', "y"))));
        let cut = |side: &[usize]| -> i64 {
            let crossing = edges.iter().zip(&weights).filter(|((i, j), _)| side.contains(i) != side.contains(j));
            crossing.map(|edge| edge.1).sum()
        };
        let nogoods = nogoods(&model, 2);
        for values in solutions(&model) {
            if pairs().any(|(i, j)| values.ints[i] + values.ints[j] == 2 && cut(&[i]) >= cut(&[i, j])) {
                assert!(!survives(&values, &nogoods), "seed {seed}: {values:?}, {nogoods:?}");
                broken += 1;
            }
        }
    }
    assert!(broken > 200, "the manual constraints say too little");
}

/// Each variable stands for a set of elements, and each element has a row: `sign * sum <= sign`.
fn rows(random: &mut Rng, sign: i64, goal: &str) -> Instance {
    let (sets, values) = (draws(random, 1..=15), draws(random, 1..=9));
    let mut text = items(COUNT, "0..1");
    for element in 0..4 {
        let holders: Vec<usize> = (0..COUNT).filter(|&i| sets[i] >> element & 1 == 1).collect();
        text += &format!("constraint int_lin_le({:?}, {}, {sign});", vec![sign; holders.len()], array(holders.clone()));
    }
    let is_worse = |&(i, j): &(usize, usize)| {
        let (inner, outer) = if sign > 0 { (sets[j], sets[i]) } else { (sets[i], sets[j]) };
        // Between equal values, the set that is better for the rows wins, and only then the later one.
        inner & !outer == 0 && (sign * values[i], inner - outer, i) < (sign * values[j], 0, j)
    };
    (text + &objective(goal, &values, &array(0..COUNT)), pairs().filter(is_worse).collect())
}

/// Definition 16. Where `x[i] <= x[j]` meets a shared item, it leaves `x[i] = 0`.
#[test]
fn auction() {
    check(false, |random| rows(random, 1, "maximize"));
}

/// Definition 17.
#[test]
fn set_cover() {
    check(false, |random| rows(random, -1, "minimize"));
}

#[test]
fn pairs_merge_into_a_comparison() {
    // Two orders of one size, and bins whose loads matter.
    let text = "var 0..9: a; var 0..9: b; var 0..9: c; var 0..9: d; var 0..9: e;
        constraint lenlex_bin_packing_load([a,b,c,d,e], 1, [x0,x1], [3,3]);
        constraint lenlex_lex_lesseq_int([a,b,c,d,e], [9,9,9,9,9]); solve minimize a;";
    let merged = nogoods(&parse(&(items(2, "1..5") + text)), 2);
    let comparison: Vec<_> = (1..5).map(|v| vec![AtLeast(IntId(0), v + 1), AtMost(IntId(1), v)]).collect();
    assert!(merged.len() == 4 && comparison.iter().all(|nogood| merged.contains(nogood)), "{merged:?}");
}
