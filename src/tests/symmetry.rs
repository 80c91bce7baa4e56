//! Automatic symmetry breaking against brute-force orbits, and enumeration with an oracle.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::random_models::{check_against, configurations, seeds};
use super::{context_with_passes, parse, record_with, run, run_to_end, run_with, unpresolved_solutions};
use crate::model::{Assignment, Model};
use crate::presolve::Symmetry;
use crate::solver::{Enumeration, Options};

/// The sequences of `length` different numbers from 1 to `count`.
fn arrangements(count: usize, length: usize) -> Vec<Vec<usize>> {
    let extend = |start: Vec<usize>| {
        (1..=count).filter(|next| !start.contains(next)).map(|next| [&start[..], &[next]].concat()).collect::<Vec<_>>()
    };
    (0..length).fold(vec![Vec::new()], |starts, _| starts.into_iter().flat_map(extend).collect())
}

/// A model of `rows` variables over the values from 1 to `values`, as text.
pub struct Sketch {
    random: Rng,
    rows: usize,
    values: usize,
    has_sets: bool,
    pub text: String,
    is_symmetric: bool,
    helpers: usize,
}

/// `A` and `B` stand for variables, `E` and `F` for values, and `H` for a number that is new each time.
const SET_RULES: [&str; 7] = [
    "constraint set_ne(A, B);",
    "var set of 1..V: tH; var 0..1: nH; constraint set_intersect(A, B, tH); constraint set_card(tH, nH);",
    "var set of 1..V: tH; var 1..9: nH; constraint set_intersect(A, B, tH); constraint set_card(tH, nH);",
    "var set of 1..V: tH; var 3..9: nH; constraint set_union(A, B, tH); constraint set_card(tH, nH);",
    "var bool: pH; constraint set_subset_reif(A, B, pH); constraint bool_clause([], [pH]);",
    "var bool: pH; var bool: qH; constraint set_subset_reif({E, F}, A, pH); constraint set_subset_reif({E, F}, B, qH); constraint bool_clause([], [pH, qH]);",
    "var bool: pH; var bool: qH; var bool: rH; constraint set_in_reif(E, A, pH); constraint set_in_reif(E, B, qH); constraint set_in_reif(F, A, rH); constraint bool_clause([pH, qH, rH], []);",
];
const INT_RULES: [&str; 4] = [
    "constraint int_ne(A, B);",
    "constraint int_lin_ne([1, -1], [A, B], 0);",
    "var bool: pH; var bool: qH; var bool: rH; constraint int_eq_reif(A, E, pH); constraint int_eq_reif(B, E, qH); constraint int_eq_reif(B, F, rH); constraint bool_clause([qH, rH], [pH, qH]);",
    "var bool: pH; constraint int_eq_reif(A, B, pH);",
];

impl Sketch {
    pub fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let (has_sets, rows, values) = (!seed.is_multiple_of(3), random.usize(3..=4), random.usize(3..=4));
        let mut sketch = Self { random, rows, values, has_sets, text: String::new(), is_symmetric: true, helpers: 0 };
        let kind = if has_sets { "set of " } else { "" };
        sketch.text = (1..=rows).map(|row| format!("var {kind}1..{values}: x{row} :: output_var;\n")).collect();
        if has_sets {
            let has_size = rows * values > 12 || sketch.random.u8(..4) > 0;
            sketch.post_on_all(if has_size { "constraint set_card(A, 2);" } else { "" });
            let rule = sketch.random.choice(SET_RULES).unwrap();
            sketch.post_on_all(rule);
            sketch.post_on_all("var bool: pH; constraint set_eq_reif(A, B, pH);");
            sketch.chain(has_size);
        } else {
            let rule = sketch.random.choice(INT_RULES).unwrap();
            sketch.post_on_all(rule);
            sketch.post_on_all(INT_RULES[3]);
            sketch.chain(true);
        }
        sketch.disturb();
        let (kind, variables) = (if has_sets { "set" } else { "int" }, sketch.variables());
        let choice = sketch.random.choice(["indomain_min", "indomain_max"]).unwrap();
        sketch.text += &format!("solve :: {kind}_search([{variables}], input_order, {choice}, complete) satisfy;");
        sketch
    }

    fn variables(&mut self) -> String {
        let mut names: Vec<String> = (1..=self.rows).map(|row| format!("x{row}")).collect();
        if self.random.u8(..8) == 0 {
            self.random.shuffle(&mut names);
            self.is_symmetric = false;
        }
        names.join(", ")
    }

    /// Posts `rule` on all variables and values, though now and then it misses some.
    fn post_on_all(&mut self, rule: &str) {
        let is_leaky = self.random.u8(..6) == 0 && !rule.contains("eq_reif(A, B");
        self.is_symmetric &= !is_leaky;
        for rows in arrangements(self.rows, 1 + usize::from(rule.contains('B'))) {
            for values in arrangements(self.values, if rule.contains('E') { 2 } else { 0 }) {
                self.helpers += 1;
                let mut line = rule.replace('H', &self.helpers.to_string()).replace('V', &self.values.to_string());
                line = ['A', 'B']
                    .iter()
                    .zip(&rows)
                    .fold(line, |line, (&name, row)| line.replace(name, &format!("x{row}")));
                line = ['E', 'F']
                    .iter()
                    .zip(&values)
                    .fold(line, |line, (&name, value)| line.replace(name, &value.to_string()));
                if !is_leaky || self.random.u8(..4) > 0 {
                    self.text += &(line + "\n");
                }
            }
        }
    }

    /// Orders the variables as a modeller might, or nearly so.
    fn chain(&mut self, is_lexicographic: bool) {
        let Some(relation) = self.random.choice(["lt", "le", "gt", "ge", "", ""]).filter(|name| !name.is_empty())
        else {
            return;
        };
        let is_mixed = self.random.u8(..5) == 0;
        self.is_symmetric &= is_lexicographic && !is_mixed;
        for row in 1..self.rows {
            let relation =
                if is_mixed { self.random.choice(["lt", "le", "gt", "ge", "ne"]).unwrap() } else { relation };
            let kind = if self.has_sets { "set" } else { "int" };
            self.text += &format!("constraint {kind}_{relation}(x{row}, x{});\n", row + 1);
        }
    }

    fn disturb(&mut self) {
        let (row, value) = (self.random.usize(1..=self.rows), self.random.usize(1..=self.values));
        let extra = match (self.random.u8(..12), self.has_sets) {
            (0, true) => format!("set_in({value}, x{row})"),
            (1, true) => format!("set_lt(1..2, x{row})"),
            (2, true) => format!("lenlex_set_system([1..2, x1, x{row}], 0, 1)"),
            (3, true) => format!("set_le({{1, 3}}, x{row})"),
            (0, false) => format!("int_ne(x{row}, {value})"),
            (1, false) => format!("int_lin_le([1, 1], [x1, x{row}], 5)"),
            _ => return,
        };
        self.is_symmetric = false;
        self.text += &format!("constraint {extra};\n");
    }

    /// The same for all solutions that differ only by a renaming of variables and values.
    fn class(&self, solution: &Assignment) -> Vec<u32> {
        let renamed = |names: Vec<usize>| {
            let bit = |value: i64| 1 << names[value as usize - 1];
            let row = |row: usize| {
                if self.has_sets { solution.sets[row].iter().map(bit).sum() } else { bit(solution.ints[row]) }
            };
            let mut rows: Vec<u32> = (0..self.rows).map(row).collect();
            rows.sort_unstable();
            rows
        };
        arrangements(self.values, self.values).into_iter().map(renamed).min().unwrap()
    }
}

pub fn unique(options: Options) -> Options {
    Options { symmetry: Symmetry::Unique, ..options }
}

#[test]
fn every_class_keeps_a_solution_and_no_more_where_that_is_claimed() {
    let (mut exact, mut thinned) = (0, 0);
    for seed in seeds(300) {
        let sketch = Sketch::new(seed);
        let model = parse(&sketch.text);
        let truth = unpresolved_solutions(&model);
        let classes: FxHashSet<_> = truth.iter().map(|solution| sketch.class(solution)).collect();
        for options in configurations(seed).skip(seed as usize % 3 * 2).take(2) {
            let context = format!("seed {seed}, {options:?}\n{}", sketch.text);
            // What `auto` leaves, found by stepping on though only one solution was asked for.
            let search = crate::search::SearchOptions { learning: crate::search::Learning::Off, ..options.search };
            let left =
                record_with(&model, Options { search, ..options }, &context_with_passes(0), usize::MAX).solutions;
            let left: FxHashSet<_> = left.iter().map(|solution| sketch.class(solution)).collect();
            assert_eq!(left, classes, "{context}");

            let kept = run_to_end(&model, unique(options)).solutions;
            assert_eq!(
                kept.iter().map(|solution| sketch.class(solution)).collect::<FxHashSet<_>>(),
                classes,
                "{context}"
            );
            if sketch.is_symmetric {
                assert_eq!(kept.len(), classes.len(), "{context}");
                exact += usize::from(classes.len() > 1);
            } else {
                thinned += usize::from(kept.len() < truth.len());
            }
        }
    }
    assert!(exact > 50 && thinned > 50, "{exact} and {thinned} cases tested anything");
}

#[test]
fn an_objective_keeps_its_optimum() {
    for seed in seeds(100).map(|seed| 3 * seed) {
        let mut sketch = Sketch::new(seed);
        let weights: Vec<i32> = (0..sketch.rows).map(|_| sketch.random.i32(-1..=1)).collect();
        let total =
            format!("var -99..99: total; constraint int_lin_eq({weights:?}, [{}], total); solve", sketch.variables());
        let text = sketch.text.replace("solve", &total).replace("satisfy", "minimize total");
        let model = parse(&text);
        check_against(&text, &model, &unpresolved_solutions(&Model { objective: None, ..model.clone() }), seed, false);
    }
}

fn count_classes(text: &str) -> usize {
    let model = parse(text);
    let counts: FxHashSet<usize> =
        configurations(0).map(|options| run_to_end(&model, unique(options)).solutions.len()).collect();
    assert_eq!(counts.len(), 1);
    counts.into_iter().sum()
}

#[test]
fn there_are_38_graphs_without_triangles_on_6_vertices() {
    let ascending = |length| arrangements(6, length).into_iter().filter(|vertices| vertices.is_sorted());
    let edges = ascending(2).map(|v| format!("var bool: e{}{} :: output_var;", v[0], v[1]));
    let triangles =
        ascending(3).map(|v| format!("constraint bool_clause([], [e{0}{1}, e{0}{2}, e{1}{2}]);", v[0], v[1], v[2]));
    assert_eq!(count_classes(&edges.chain(triangles).collect::<String>()), 38);
}

/// Social golfers as a modeller would order them, with the first week fixed.
pub fn golfers(groups: usize, size: usize, weeks: usize) -> String {
    let name = |week, group| {
        if week == 0 { format!("{}..{}", group * size + 1, (group + 1) * size) } else { format!("g{week}_{group}") }
    };
    let week = |week| (0..groups).map(|group| name(week, group)).collect::<Vec<_>>().join(", ");
    let mut text = String::new();
    for (w, group) in (1..weeks).flat_map(|week| (0..groups).map(move |group| (week, group))) {
        let (own, before) = (name(w, group), if group == 0 { name(w - 1, 0) } else { name(w, group - 1) });
        text += &format!("var set of 1..{}: {own} :: output_var; constraint set_card({own}, {size});", groups * size);
        text += &format!("constraint set_lt({before}, {own});");
    }
    text.extend((1..weeks).map(|w| format!("constraint lenlex_set_system([{}], 0, 0);", week(w))));
    text + &format!("constraint lenlex_set_system([{}], 0, 1);", (0..weeks).map(week).collect::<Vec<_>>().join(", "))
}

#[test]
fn orders_and_a_fixed_first_week_hide_no_symmetry() {
    // The affine plane of order 3 and the one-factorisation of K6 are unique.
    assert_eq!(count_classes(&golfers(3, 3, 4)), 1);
    assert_eq!(count_classes(&golfers(3, 2, 5)), 1);
    // Two perfect matchings of 8 points form one cycle, or two of length 4.
    assert_eq!(count_classes(&golfers(4, 2, 2)), 2);
}

#[test]
fn a_first_week_that_equalities_fix_hides_no_symmetry() {
    let (mut text, mut declarations) = (golfers(3, 3, 4), String::new());
    for (name, group) in [("a", "1..3"), ("b", "4..6"), ("c", "7..9")] {
        text = text.replace(group, name);
        declarations += &format!("var set of 1..9: {name} :: output_var; constraint set_eq({name}, {group});");
    }
    assert_eq!(count_classes(&format!("{declarations} constraint set_lt(a, b); constraint set_lt(b, c); {text}")), 1);
}

#[test]
fn breaking_shortens_a_refutation_and_leaves_enumeration_alone() {
    let pigeons = (1..=8).map(|i| format!("var 1..7: x{i} :: output_var;"));
    let apart = arrangements(8, 2)
        .into_iter()
        .filter(|v| v[0] < v[1])
        .map(|v| format!("constraint int_eq_reif(x{}, x{}, false);", v[0], v[1]));
    let model = parse(&pigeons.chain(apart).collect::<String>());
    let context = context_with_passes(0);
    let failures =
        |symmetry| run_with(&model, Options { symmetry, ..Options::default() }, &context, 1).counters.failures;
    assert!(10 * failures(Symmetry::Auto) < failures(Symmetry::Off));
    assert_eq!(run_to_end(&parse(&golfers(3, 2, 2)), Options::default()).solutions.len(), 8);
}

#[test]
fn the_oracle_keeps_every_solution_and_fails_only_on_lexleader_constraints() {
    for seed in seeds(100) {
        let sketch = Sketch::new(seed);
        let order =
            if sketch.has_sets { "solve" } else { "constraint lenlex_lex_lesseq_int([x1, x2], [x2, x3]); solve" };
        let model = parse(&sketch.text.replace("solve", order));
        let with = |enumeration| run_to_end(&model, Options { enumeration, ..Options::default() });
        let (plain, guided) = (with(Enumeration::Search), with(Enumeration::Oracle));
        let shown = |solutions: &[Assignment]| {
            let show = |solution: &Assignment| {
                format!(
                    "{:?}{:?}",
                    solution.ints.iter().take(sketch.rows).collect::<Vec<_>>(),
                    solution.sets.get(..sketch.rows)
                )
            };
            solutions.iter().map(show).collect::<FxHashSet<_>>()
        };
        assert_eq!(shown(&guided.solutions), shown(&plain.solutions), "{}", sketch.text);
        assert_eq!(guided.solutions.len(), plain.solutions.len(), "{}", sketch.text);
    }
}

/// The counterexample to the delay that Theorem 7 of the polynomial-delay paper claims: every `a` that
/// starts with 0 passes the oracle, though only `a = 0` is at most its `b`.
#[test]
fn the_oracle_can_need_exponentially_many_calls_for_one_step() {
    let calls_after_the_last_solution = |k: usize| {
        let row = |name: char| (0..k).map(|i| format!("{name}{i}")).collect::<Vec<_>>();
        let (a, b) = (row('a'), row('b'));
        let mut text: String = a.iter().chain(&b).map(|name| format!("var 0..1: {name} :: output_var;")).collect();
        // Lenlex also propagates the model, which settles the plain form of "not both".
        for (a, b) in a.iter().flat_map(|a| b.iter().map(move |b| (a, b))) {
            text += &format!("var 0..1: {a}{b}; constraint int_lin_le([1, 1, 1], [{a}, {b}, {a}{b}], 2);");
            text += &format!("constraint int_lin_le([1, 1, -1], [{a}, {b}, {a}{b}], 1);");
        }
        text += &format!(
            "constraint int_eq(a0, b0); constraint lenlex_lex_lesseq_int([{}], [{}]);",
            a.join(","),
            b.join(",")
        );
        let (model, options) = (parse(&text), Options { enumeration: Enumeration::Oracle, ..Options::default() });
        let (all, count) = (run_to_end(&model, options), 1 << (k - 1));
        assert_eq!(all.solutions.len(), count);
        all.counters.oracle_calls - run(&model, options, count).counters.oracle_calls
    };
    for k in 4..=7 {
        assert!(calls_after_the_last_solution(k) >= 1 << (k - 2), "{k}");
    }
}

/// Interchangeable bins that are nearly full, searched in a random order, and then a bonus that is free to be 5.
fn tight_packing(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let (items, bins) = (random.usize(8..14), random.usize(3..5));
    let weights: Vec<usize> = (0..items).map(|_| random.usize(5..40)).collect();
    let capacity = weights.iter().sum::<usize>().div_ceil(bins) + random.usize(..3);
    let mut names: Vec<String> = (0..items * bins).map(|index| format!("x{index}")).collect();
    let mut text = String::from("var 0..5: bonus :: output_var;");
    text.extend(names.iter().map(|name| format!("var 0..1: {name} :: output_var;")));
    text.extend(
        names.chunks(bins).map(|row| format!("constraint int_lin_eq({:?}, [{}], 1);", vec![1; bins], row.join(","))),
    );
    for bin in 0..bins {
        let column: Vec<&str> = names.iter().skip(bin).step_by(bins).map(String::as_str).collect();
        text += &format!("constraint int_lin_le({weights:?}, [{}], {capacity});", column.join(","));
    }
    random.shuffle(&mut names);
    let packing = format!("int_search([{}], dom_w_deg, indomain_random)", names.join(","));
    text + &format!("solve :: seq_search([{packing}, int_search([bonus], input_order, indomain_min)]) maximize bonus;")
}

#[test]
fn solutions_of_the_unbroken_search_end_in_the_true_optimum() {
    for seed in seeds(200) {
        let text = tight_packing(seed);
        let run = run_to_end(&parse(&text), Options { threads: 1 + seed as usize % 4 / 3, ..Options::default() });
        let bonuses: Vec<i64> = run.solutions.iter().map(|values| values.ints[0]).collect();
        assert!(run.is_complete && bonuses.is_sorted_by(|a, b| a < b), "{text}");
        assert!(bonuses.last().is_none_or(|&best| best == 5), "{text}");
    }
}
