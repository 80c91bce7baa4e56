//! MiniZinc's global constraints on integers, on all small domains and in whole runs.

use fastrand::Rng;

use super::exhaustive::Consistency::{self, Bounds, Checking, Domain};
use super::exhaustive::check;
use super::random_models::{check_against, seeds};
use super::{brute_force, parse, run_to_end};
use crate::lower::lower;
use crate::model::SetDomain;
use crate::solver::Options;

/// Calls that hold, then calls that do not. Every other test trusts the evaluator, so this pins it.
const MEANINGS: &[(&str, &[&str], &[&str])] = &[
    ("all_different", &["[], {}", "[3, 1, 2], {}", "[0, 1, 0], {0}"], &["[1, 2, 1], {}", "[1, 0, 1], {0}"]),
    ("inverse", &["[], 1, [], 4", "[6, 5], 0, [1, 0], 5"], &["[5, 6], 0, [1, 0], 5", "[1], 1, [1, 1], 1"]),
    ("global_cardinality", &["[1, 3, 1], [1, 2], [2, 0]"], &["[1, 3, 1], [1, 3], [2, 2]"]),
    ("global_cardinality_low_up", &["[1, 1], [1], [0], [2]"], &["[1, 1], [1], [0], [1]", "[], [1], [1], [1]"]),
    ("count", &["[], 1, 0", "[2, 1, 2], 2, 2"], &["[2, 1, 2], 2, 1"]),
    ("among", &["[1, 2, 4], {1, 4}, 2"], &["[1, 2, 4], 1..4, 2"]),
    ("nvalue", &["[], 0", "[5, 1, 5], 2"], &["[5, 1, 5], 3"]),
    ("table", &["[3, 4], [1, 2, 3, 4]"], &["[2, 3], [1, 2, 3, 4]", "[1], []"]),
    (
        "regular",
        &["[5, 4], 4, 2, [0, 2, 1, 0], 1, {1}"],
        &["[5], 4, 2, [0, 2, 1, 0], 1, {1}", "[6], 4, 2, [1, 1], 1, {1}"],
    ),
    ("mdd", &["[1, 4], [1, 2], [1, 2], [1..2, {4}], [2, 0]"], &["[3, 4], [1, 2], [1, 2], [1..2, {4}], [2, 0]"]),
    ("circuit", &["[], 1", "[1, 2, 0], 0"], &["[1], 1", "[2, 1, 4, 3], 1", "[2, 1, 3], 1"]),
    ("subcircuit", &["[1], 1", "[2, 1, 3], 1", "[0, 1], 0"], &["[2, 1, 4, 3], 1", "[2, 2], 1"]),
    (
        "cumulative",
        &["[0, 2, 1], [2, 2, 0], [2, 2, 9], 2", "[0, 1], [2, 2], [1, 1], 2"],
        &["[0, 1], [2, 2], [1, 2], 2", "[0], [-1], [1], 1"],
    ),
    ("disjunctive", &["[0, 1], [2, 0], false", "[0, 2], [2, 0], true"], &["[0, 1], [2, 0], true", "[0], [-1], true"]),
    (
        "diffn",
        &["[0, 1], [2, 2], [0, 2], [2, 2], true", "[0, 1], [2, 0], [0, 0], [2, 2], false"],
        &["[0, 1], [2, 2], [0, 1], [2, 2], false", "[0, 1], [2, 0], [0, 0], [2, 2], true"],
    ),
    ("bin_packing_load", &["[5, 0, 1], 2, [2, 4, 2], [2, 1, 3]"], &["[0], 1, [2], [0]", "[2], 1, [1], [1]"]),
    ("bin_packing_capa", &["[3, 9], 0, [0, 0], [1, 2]"], &["[2, 9], 0, [0, 0], [1, 2]"]),
    ("arg_min", &["[4, 2, 2], 0, 1"], &["[4, 2, 2], 0, 2", "[], 1, 1"]),
    ("arg_max", &["[4, 2, 4], 3, 3"], &["[4, 2, 4], 3, 5"]),
];

#[test]
fn the_evaluator_gives_each_its_meaning() {
    for (name, holding, failing) in MEANINGS {
        for (calls, count) in [(holding, 1), (failing, 0)] {
            for arguments in *calls {
                let text = format!("constraint lenlex_{name}({arguments});");
                assert_eq!(brute_force(&parse(&text)).len(), count, "{text}");
                check(&text, Checking);
            }
        }
    }
}

/// Variables `a`, `b`, `c` and so on.
fn model(domains: &[&str], call: &str) -> String {
    let declare = |(domain, name): (&&str, char)| format!("var {domain}: {name} :: output_var;");
    format!("{} constraint {call};", domains.iter().zip('a'..).map(declare).collect::<String>())
}

#[test]
fn each_reaches_the_consistency_that_it_claims() {
    let cases: [(&[&str], &str, Consistency); 14] = [
        (&["1..3", "1..3", "1..3", "2..4"], "lenlex_all_different([a, b, c, d], {}) :: domain", Domain),
        (&["0..2", "0..2", "1..3", "1..3"], "lenlex_all_different([a, b, c, d], {0}) :: domain", Domain),
        (&["1..4", "1..3", "2..4", "1..5"], "lenlex_all_different([a, b, c, d], {}) :: bounds", Bounds),
        (&["1..3"; 4], "lenlex_global_cardinality_low_up([a, b, c, d], [1, 2], [1, 2], [1, 3]) :: domain", Domain),
        (&["1..3"; 3], "lenlex_among([a, b, c], {1, 3}, 2)", Domain),
        (&["1..3", "1..3", "1..3", "0..3"], "lenlex_count([a, b, c], 2, d)", Domain),
        (&["1..3"; 2], "lenlex_table([a, b], [1, 2, 2, 2, 2, 3, 3, 1])", Domain),
        (&["1..3"; 3], "lenlex_table([a, b, c], [1, 2, 3, 2, 2, 1, 3, 1, 1, 1, 3, 2])", Domain),
        (&["1..3"; 3], "lenlex_table([a, b, c], [1, 2, 3, 2, 2, 1, 3, 1, 1, 1, 3, 2, 3, 3, 3, 2, 1, 2])", Domain),
        (&["1..3"; 4], "lenlex_regular([a, b, c, d], 1, 3, [2, 1, 0, 3, 0, 1, 0, 2, 3], 1, {1, 3})", Domain),
        (&["1..3"; 2], "lenlex_mdd([a, b], [1, 2, 2], [1, 1, 2, 3], [1..2, {2, 3}, {1}, {3}], [2, 3, 0, 0])", Domain),
        (&["0..3", "0..2", "0..6"], "int_lin_eq([2, 3, -1], [a, b, c], 1) :: domain", Domain),
        (&["-1..2", "0..2", "-2..3"], "int_times(a, b, c) :: domain", Domain),
        (&["1..2", "1..3", "2..4", "1..4"], "array_var_int_element(a, [b, c], d) :: domain", Domain),
    ];
    cases.into_iter().for_each(|(domains, call, consistency)| check(&model(domains, call), consistency));
}

#[test]
fn the_stronger_rules_refute_what_the_plain_ones_miss() {
    let cases: [(&[&str], &str); 5] = [
        (&["{1, 3, 5}", "{1, 3, 5}", "{1, 3, 5}", "{1, 3, 5}", "1..9"], "all_different([a, b, c, d, e], {})"),
        (&["1..3", "1..3", "1..3", "4..6", "4..6", "4..6"], "circuit([a, b, c, d, e, f], 1)"),
        (&["0..5"; 4], "disjunctive([a, b, c, d], [2, 2, 2, 2], true)"),
        (&["0..3"; 6], "cumulative([a, b, c, d, e, f], [2, 2, 2, 2, 2, 2], [1, 1, 1, 1, 1, 1], 2)"),
        (&["0..2"; 10], "diffn([a, b, c, d, e], [2, 2, 2, 2, 2], [f, g, h, i, j], [2, 2, 2, 2, 2], true)"),
    ];
    for (domains, call) in cases {
        let is_refuted =
            |suffix| lower(&parse(&model(domains, &format!("lenlex_{call}{suffix}"))), SetDomain::Auto).is_err();
        assert!(is_refuted("") && !is_refuted(" :: value_propagation"), "{call}");
    }
}

#[test]
fn wide_domains_are_not_stepped_through() {
    let count = |call: &str| {
        let all = run_to_end(&parse(&model(&["0..1000000000", "0..2"], call)), Options::default());
        assert!(all.is_complete && all.counters.failures < 100, "{call}");
        all.solutions.len()
    };
    assert_eq!(count("lenlex_all_different([a, b, a], {})"), 0);
    let diagram = "lenlex_mdd([a, b], [1, 2, 2], [1, 1, 2, 3], [0..6, 5..999999999, {0}, {1}], [2, 3, 0, 0])";
    assert_eq!(count(&format!("{diagram}; constraint int_lin_le([1, 2000000000], [a, b], 2000000008)")), 7 + 4);
}

/// Writes random calls, with constants, repeated variables, empty arrays, zero lengths and shifted indices.
struct Calls {
    random: Rng,
    declarations: Vec<String>,
    /// How many more combinations of values the model may get.
    room: usize,
    /// Added to values that are not sizes or counts.
    shift: i64,
}

impl Calls {
    fn number(&mut self, low: i64, high: i64) -> String {
        self.random.i64(low..=high.max(low)).to_string()
    }

    fn term(&mut self, low: i64, high: i64) -> String {
        let high = high.max(low);
        let (from, to) = (self.random.i64(low..=high), self.random.i64(low..=high));
        let (from, to) = if self.random.bool() { (low, high) } else { (from.min(to), from.max(to)) };
        let values: Vec<String> = (from..=to).filter(|_| self.random.u8(..10) > 0).map(|v| v.to_string()).collect();
        let count = self.declarations.len();
        if (2..=self.room).contains(&values.len()) && self.random.u8(..10) > 0 {
            self.room /= values.len();
            self.declarations.push(format!("var {{{}}}: x{count} :: output_var;\n", values.join(",")));
            format!("x{count}")
        } else if count > 0 && self.random.u8(..4) == 0 {
            format!("x{}", self.random.usize(..count))
        } else {
            self.number(low, high)
        }
    }

    fn list(&mut self, length: i64, item: impl Fn(&mut Self) -> String) -> String {
        format!("[{}]", (0..length).map(|_| item(self)).collect::<Vec<_>>().join(","))
    }

    fn terms(&mut self, length: i64, low: i64, high: i64) -> String {
        self.list(length, |calls| calls.term(low, high))
    }

    fn numbers(&mut self, length: i64, low: i64, high: i64) -> String {
        self.list(length, |calls| calls.number(low, high))
    }

    /// Mostly constants, as the sizes of tasks are.
    fn sizes(&mut self, length: i64, most: i64) -> String {
        self.list(length, |calls| if calls.random.u8(..5) == 0 { calls.term(0, most) } else { calls.number(1, most) })
    }

    fn set(&mut self, low: i64, high: i64) -> String {
        let values = (low..=high).filter(|_| self.random.bool()).map(|value| value.to_string());
        format!("{{{}}}", values.collect::<Vec<_>>().join(","))
    }

    fn arguments(&mut self, name: &str) -> Vec<String> {
        let n = self.random.i64(0..=5).max(self.random.i64(0..=5));
        let s = self.shift + self.random.i64(-1..=1);
        let (first, flag) = (s.to_string(), self.random.bool().to_string());
        match name {
            "all_different" if self.random.bool() => vec![self.terms(n, s, s + n), "{}".into()],
            "all_different" => vec![self.terms(n, s, s + 3), self.set(s, s + 1)],
            "inverse" => vec![self.terms(n / 2 + 1, 0, n / 2), first, self.terms(n / 2 + 1, s, s + n / 2), "0".into()],
            "global_cardinality" => vec![self.terms(n, s, s + 2), self.numbers(2, s, s + 2), self.terms(2, 0, n)],
            "global_cardinality_low_up" => {
                vec![self.terms(n, s, s + 3), self.numbers(3, s, s + 2), self.numbers(3, -1, 1), self.numbers(3, 1, 3)]
            }
            "count" => vec![self.terms(n.min(3), s, s + 2), self.term(s, s + 2), self.term(-1, n)],
            "among" => vec![self.terms(n.min(3), s, s + 3), self.set(s, s + 3), self.term(-1, n)],
            "nvalue" => vec![self.terms(n.min(4), s, s + 2), self.term(0, n)],
            "table" => {
                let (arity, rows) = (n.clamp(1, 4), self.random.i64(0..14));
                vec![self.terms(arity, s, s + 3), self.numbers(arity * rows, s, s + 2)]
            }
            "regular" => {
                vec![
                    self.terms(n, s, s + 3),
                    first,
                    "3".into(),
                    self.numbers(9, 0, 3),
                    self.number(1, 3),
                    self.set(1, 3),
                ]
            }
            "mdd" => {
                let (levels, sources, targets) = ("[1,2,2,3,3]", "[1,1,2,2,3,3,4,5]", "[2,3,4,5,4,5,0,0]");
                let labels = self.list(8, |calls| calls.set(s, s + 2));
                vec![self.terms(3, s, s + 3), levels.into(), sources.into(), labels, targets.into()]
            }
            "circuit" | "subcircuit" => vec![self.terms(n, s, s + n - 1), first],
            "cumulative" => vec![self.terms(n, s, s + 4), self.sizes(n, 3), self.sizes(n, 2), self.term(2, 4)],
            "disjunctive" => vec![self.terms(n, s, s + n + 1), self.sizes(n, 2), flag],
            "diffn" => {
                let n = n.min(4);
                vec![self.terms(n, s, s + 2), self.sizes(n, 2), self.terms(n, 0, 2), self.sizes(n, 2), flag]
            }
            "bin_packing_load" => vec![self.terms(2, 0, 4), first, self.terms(n, s, s + 2), self.numbers(n, 0, 2)],
            "bin_packing_capa" => vec![self.numbers(3, 0, 4), first, self.terms(n, s, s + 2), self.numbers(n, 0, 3)],
            _ => vec![self.terms(n.min(4), s, s + 2), "-1".into(), self.term(-2, n - 1)],
        }
    }
}

/// A model of one call to each of `names`, with at most `room` assignments.
pub fn random_model(names: &[&str], seed: u64, room: usize, shift: i64) -> String {
    let mut calls = Calls { random: Rng::with_seed(seed), declarations: Vec::new(), room, shift };
    let constrain = |name: &&str| {
        let strength = ["", "", ":: domain", ":: bounds", ":: value_propagation"][calls.random.usize(..5)];
        format!("constraint lenlex_{name}({}) {strength};\n", calls.arguments(name).join(", "))
    };
    let constraints: String = names.iter().map(constrain).collect();
    calls.declarations.concat() + &constraints
}

/// Two calls, drawn from all of the globals.
pub fn model_of_any_globals(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    random_model(&[(); 2].map(|()| MEANINGS[random.usize(..MEANINGS.len())].0), seed, 8000, 0)
}

#[test]
fn every_inference_is_sound_on_all_small_domains() {
    for (name, ..) in MEANINGS {
        seeds(60).for_each(|seed| check(&random_model(&[name], seed, 150, 0), Checking));
    }
}

#[test]
fn whole_runs_agree_with_brute_force() {
    for (name, ..) in MEANINGS {
        let satisfiable = seeds(60).filter(|&seed| {
            // Large values take the forms that cannot overflow.
            let shift = [0, 0, 0, 1 << 40, i64::MAX - 20, 20 - i64::MAX][seed as usize % 6];
            let other = MEANINGS[seed as usize % MEANINGS.len()].0;
            let text = random_model(&[*name, other][..1 + usize::from(seed % 5 == 0)], seed, 8000, shift);
            let model = parse(&text);
            let truth = brute_force(&model);
            check_against(&text, &model, &truth, seed, false);
            !truth.is_empty()
        });
        assert!(satisfiable.count() >= 10, "too few instances of {name} have solutions");
    }
}
