//! Whole runs on random open constraints, against their decompositions into builtins.

use fastrand::Rng;

use super::listed;
use crate::model::{Model, OpenMethod, SetDomain};
use crate::presolve::Symmetry;
use crate::search::{Learning, SearchOptions};
use crate::solver::Options;
use crate::tests::random_models::{check_against, seeds};
use crate::tests::{parse, run, run_to_end};

const VALUES: i64 = 3;

struct Instance {
    random: Rng,
    indices: Vec<i64>,
    scopes: Vec<String>,
    items: Vec<String>,
    /// The declarations and side constraints, and then each of the two forms of the open constraint.
    common: String,
    native: String,
    decomposed: String,
    flag_count: usize,
}

impl Instance {
    /// Every third instance treats its items and scopes alike, so that presolve finds symmetry.
    fn new(seed: u64, item_count: i64) -> Self {
        let (mut random, (common, native, decomposed)) = (Rng::with_seed(seed), Default::default());
        let (start, is_even) = (random.i64(-1..=1), seed.is_multiple_of(3));
        let scopes = (0..random.usize(1..=3)).map(|scope| format!("s{scope}")).collect();
        let (indices, items) =
            ((start..start + item_count).collect(), (0..item_count).map(|i| format!("x{i}")).collect());
        let mut instance = Self { random, indices, scopes, items, common, native, decomposed, flag_count: 0 };
        instance.declare(is_even);
        instance.add_side_constraints(is_even);
        instance.add_open_constraint(is_even);
        instance
    }

    fn declare(&mut self, is_even: bool) {
        for item in &self.items {
            let values = (0..2).map(|place| if is_even { place + 1 } else { self.random.i64(1..=VALUES) });
            self.common += &format!("var {{{}}}: {item} :: output_var;\n", listed(values));
        }
        for scope in &self.scopes {
            let universe = self.indices.iter().chain(&[9]).filter(|_| is_even || self.random.u8(..8) > 0);
            self.common += &format!("var set of {{{}}}: {scope} :: output_var;\n", listed(universe));
        }
        self.common += &format!("var 0..9: size;\nconstraint set_card({}, size);\n", self.scopes[0]);
    }

    fn add_side_constraints(&mut self, is_even: bool) {
        for _ in 0..self.random.usize(..if is_even { 2 } else { 5 }) {
            let [s, t] = [(); 2].map(|()| &self.scopes[self.random.usize(..self.scopes.len())]);
            let [x, y] = [(); 2].map(|()| &self.items[self.random.usize(..self.items.len())]);
            let some = listed(self.indices.iter().filter(|_| self.random.u8(..5) < 2));
            let constraint = match self.random.u8(..7) {
                0 | 1 => format!("lenlex_length_lex_le({s}, {t})"),
                2 => format!("lenlex_length_lex_lt({{{some}}}, {s})"),
                3 => format!("lenlex_length_lex_le({s}, {{{some}}})"),
                4 => format!("set_card({s}, {})", self.indices.len() / self.scopes.len().max(2)),
                5 => format!("int_le({x}, {y})"),
                _ => format!("set_in({x}, {s})"),
            };
            self.common += &format!("constraint {constraint};\n");
        }
    }

    fn add_open_constraint(&mut self, is_even: bool) {
        let is_partition = self.scopes.len() > 1;
        let is_all_different = self.random.bool();
        let cover: Vec<i64> = (1..=VALUES).filter(|_| is_all_different || self.random.u8(..4) > 0).collect();
        let mut limits = Vec::new();
        for scope in self.scopes.clone() {
            self.decomposed += &format!("constraint set_subset({scope}, {{{}}});\n", listed(&self.indices));
            for &value in &cover {
                let low = i64::from(!is_all_different && !is_even && self.random.u8(..3) == 0);
                let high = if is_all_different { 1 } else { self.random.i64(1 + i64::from(is_even && value == 1)..=2) };
                let flags = self.indices.clone().into_iter().zip(self.items.clone()).map(|(index, item)| {
                    let both = [format!("set_in_reif({index}, {scope}"), format!("int_eq_reif({item}, {value}")];
                    let [is_member, is_value] = both.map(|call| self.flag(&call));
                    self.flag(&format!("bool_and({is_member}, {is_value}"))
                });
                let flags = flags.collect();
                self.count(flags, low, high);
                limits.push((low, high));
            }
        }
        for index in self.indices.clone().into_iter().filter(|_| is_partition) {
            let flags = self.scopes.clone().iter().map(|s| self.flag(&format!("set_in_reif({index}, {s}"))).collect();
            self.count(flags, 1, 1);
        }
        let (suffix, scopes) = if is_partition {
            ("_partition", format!("[{}]", listed(&self.scopes)))
        } else {
            ("", self.scopes[0].clone())
        };
        let arguments = format!("{scopes}, [{}], {}", listed(&self.items), self.indices[0]);
        self.native = if is_all_different {
            format!("lenlex_open_all_different{suffix}({arguments})")
        } else {
            let (lows, highs) =
                (listed(limits.iter().map(|limit| limit.0)), listed(limits.iter().map(|limit| limit.1)));
            format!("lenlex_open_global_cardinality{suffix}({arguments}, [{}], [{lows}], [{highs}])", listed(cover))
        };
    }

    /// A new Boolean, as the last argument of the unfinished `call`.
    fn flag(&mut self, call: &str) -> String {
        self.flag_count += 1;
        let flag = format!("b{}", self.flag_count);
        self.decomposed += &format!("var bool: {flag}; constraint {call}, {flag});\n");
        flag
    }

    fn count(&mut self, flags: Vec<String>, low: i64, high: i64) {
        for (sign, limit) in [(1, high), (-1, -low)] {
            let weights = listed(flags.iter().map(|_| sign));
            self.decomposed += &format!("constraint bool_lin_le([{weights}], [{}], {limit});\n", listed(&flags));
        }
    }
}

/// Returns the number of solutions.
fn compare(seed: u64, item_count: i64) -> usize {
    let Instance { common, native, decomposed, .. } = Instance::new(seed, item_count);
    let search = SearchOptions { learning: Learning::Off, ..Default::default() };
    let plain = Options { set_domain: SetDomain::Bounds, search, ..Default::default() };
    let truth = run(&parse(&format!("{common}{decomposed}")), plain, 1000);
    if !truth.is_complete {
        return 0;
    }
    let goal = ["satisfy", "satisfy", "maximize size", "minimize size"][seed as usize % 4];
    let (method, _) = OpenMethod::NAMES[seed as usize % OpenMethod::NAMES.len()];
    let text = format!("{common}constraint {native} :: open_method(\"{method}\");\nsolve {goal};");
    check_against(&text, &parse(&text), &truth.solutions, seed, false);
    truth.solutions.len()
}

#[test]
fn every_method_has_the_solutions_of_the_decomposition() {
    let counts: Vec<usize> = seeds(500).map(|seed| compare(seed, 3 + seed as i64 % 7 / 2)).collect();
    assert!(3 * counts.iter().filter(|&&count| count > 0).count() > counts.len(), "too few have solutions");
}

#[test]
fn scopes_indices_and_values_are_found_to_be_interchangeable() {
    let classes = |call: &str| {
        let model: Model = parse(&format!(
            "var 1..2: x :: output_var; var 1..2: y :: output_var; var 1..2: z :: output_var;
            var set of 1..3: s :: output_var; var set of 1..3: t :: output_var; constraint lenlex_open_{call};"
        ));
        run_to_end(&model, Options { symmetry: Symmetry::Unique, ..Default::default() }).solutions.len()
    };
    // Three of the four places in two scopes are taken, and all ways to do that are alike.
    assert_eq!(classes("all_different_partition([s, t], [x, y, z], 1)"), 1);
    // The first scope alone can take a value twice. The second takes no item, one, or both values.
    assert_eq!(classes("global_cardinality_partition([s, t], [x, y, z], 1, [1, 2], [0, 0, 0, 0], [2, 2, 1, 1])"), 5);
}
