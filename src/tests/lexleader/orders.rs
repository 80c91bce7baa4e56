//! The orders and precedences: their consistency, their reasons, and search without failure.

use super::{declare, list, runs, shuffled};
use crate::tests::exhaustive::Consistency::{Checking, Domain};
use crate::tests::exhaustive::check;
use crate::tests::{brute_force, parse};

/// Two lists of terms drawn from `x0..` and `constants`, of nearly equal length.
fn random_lists(variables: usize, constants: &[&str], random: &mut fastrand::Rng) -> String {
    let length = random.usize(0..6);
    let mut side = || {
        let length = length + usize::from(random.u8(..6) == 0);
        list((0..length).map(|_| match random.u8(..8) {
            0 => constants[random.usize(..constants.len())].to_owned(),
            _ => format!("x{}", random.usize(..variables)),
        }))
    };
    format!("{}, {}", side(), side())
}

#[test]
fn orders_are_domain_consistent() {
    for name in ["less", "lesseq"] {
        check(&format!("{} constraint lenlex_lex_{name}_int([x0,x1],[x2,x3]);", declare(4, "{-1,0,2}")), Domain);
        let lists = "[x0,x1,x2,x3],[x4,x5,x6,x7]";
        check(&format!("{} constraint lenlex_lex_{name}_bool({lists});", declare(8, "bool")), Domain);
    }
}

#[test]
fn orders_are_domain_consistent_with_repeated_variables() {
    let mut random = fastrand::Rng::with_seed(1);
    for name in ["less", "lesseq"].repeat(40) {
        let lists = random_lists(4, &["1", "2", "3"], &mut random);
        check(&format!("{} constraint lenlex_lex_{name}_int({lists});", declare(4, "1..3")), Domain);
        let lists = random_lists(5, &["true", "false"], &mut random);
        check(&format!("{} constraint lenlex_lex_{name}_bool({lists});", declare(5, "bool")), Domain);
        let negation = "constraint bool_not(x0, x1);";
        check(&format!("{} {negation} constraint lenlex_lex_{name}_bool({lists});", declare(5, "bool")), Domain);
    }
}

#[test]
fn orders_take_views() {
    let mut random = fastrand::Rng::with_seed(2);
    let ints = "var 0..3: x0; var -3..0: x1; var 1..7: x2; var {0,2}: x3; var 0..1: x4;
        constraint int_lin_eq([1,1],[x0,x1],0); constraint int_lin_eq([2,-1],[x0,x2],-1);";
    let bools = "var bool: x0; var bool: x1; var bool: x2; var 0..3: y; var 0..2: z;
        constraint int_le_reif(y,1,x0); constraint int_le_reif(3,y,x1); constraint int_eq_reif(z,1,x2);";
    for name in ["less", "lesseq"].repeat(20) {
        let lists = random_lists(5, &["0", "1", "2"], &mut random);
        check(&format!("{ints} constraint lenlex_lex_{name}_int({lists});"), Checking);
        let lists = random_lists(3, &["true", "false"], &mut random);
        check(&format!("{bools} constraint lenlex_lex_{name}_bool({lists});"), Checking);
    }
}

#[test]
fn an_order_on_unbounded_integers_is_solved() {
    let model = parse("var int: a; var int: b; constraint lenlex_lex_less_int([a,1],[b,0]); constraint int_eq(b,5);");
    let run = crate::tests::run(&model, Default::default(), 1);
    assert!(run.solutions[0].ints[0] < 5);
}

#[test]
fn a_lexleader_is_domain_consistent() {
    let mut random = fastrand::Rng::with_seed(3);
    for (count, domain) in [(4, "1..3"), (7, "0..1")].repeat(10) {
        let permutation = list(shuffled(count, &mut random));
        check(&format!("{} constraint lenlex_lexleader(x, 0, {permutation});", declare(count, domain)), Domain);
    }
}

#[test]
fn precedences_are_domain_consistent() {
    check(&format!("{} constraint lenlex_seq_precede_chain(x);", declare(4, "0..3")), Domain);
    check(&format!("{} constraint lenlex_seq_precede_chain(x);", declare(5, "1..4")), Domain);
    let gaps = "var {-1,1}: a; var {0,1,2}: b; var {1,2,3}: c; var {0,2,4}: d; var {1,3,4}: e;";
    check(&format!("{gaps} constraint lenlex_seq_precede_chain([a,b,c,d,e]);"), Domain);
    for chain in ["[]", "[2]", "[1,2]", "[1,2,3]", "[3,1]", "[2,3,1]", "[1,1]", "[3,1,2,1]", "[1,7,2]", "[1,2,3,4,5]"] {
        check(&format!("{} constraint lenlex_value_precede_chain({chain}, x);", declare(4, "1..3")), Domain);
    }
    check(&format!("{} constraint lenlex_value_precede_chain([4,3,2,1], x);", declare(3, "0..4")), Domain);
    check(&format!("{} constraint lenlex_seq_precede_chain([x0,x1,x0,2,x2,x1]);", declare(3, "0..3")), Checking);
}

/// Corollary 4 of "Symmetry breaking with polynomial delay".
#[test]
fn reduced_lexleaders_are_enumerated_without_failure() {
    let mut random = fastrand::Rng::with_seed(4);
    for (count, domain) in [(10, "0..1"), (7, "1..3")].repeat(60) {
        let mut images = Vec::new();
        for _ in 0..random.usize(1..6) {
            let mut swaps: Vec<usize> = (0..count).collect();
            let points = shuffled(count, &mut random);
            points.chunks_exact(2).take(random.usize(1..=count / 2)).for_each(|pair| swaps.swap(pair[0], pair[1]));
            images.extend(swaps);
        }
        let text = format!(
            "{} constraint lenlex_lexleader(x, 0, {});
            solve :: int_search(x, input_order, indomain_min, complete) satisfy;",
            declare(count, domain),
            list(images)
        );
        let model = parse(&text);
        let expected = brute_force(&model).len();
        for run in runs(&model).take(2) {
            assert_eq!((run.solutions.len(), run.counters.failures), (expected, 0), "{text}");
        }
    }
}
