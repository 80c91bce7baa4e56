//! Small random optimisation models of the kinds that give a linear relaxation work.

use fastrand::Rng;

use crate::tests::generator::Generator;

pub const KINDS: u64 = 10;

struct Writer {
    random: Rng,
    text: String,
    /// The integers that the objective weighs.
    names: Vec<String>,
}

impl Writer {
    fn ints(&mut self, prefix: &str, count: usize, low: i64, high: i64) -> Vec<String> {
        let names: Vec<String> = (0..count).map(|index| format!("{prefix}{index}")).collect();
        self.text.extend(names.iter().map(|name| format!("var {low}..{high}: {name} :: output_var;\n")));
        names
    }

    fn numbers(&mut self, count: usize, low: i64, high: i64) -> Vec<i64> {
        (0..count).map(|_| self.random.i64(low..=high)).collect()
    }

    fn some(&mut self, names: &[String], count: usize) -> Vec<String> {
        self.random.choose_multiple(names.iter().cloned(), count)
    }

    fn post(&mut self, constraint: String) {
        self.text += &format!("constraint {constraint};\n");
    }

    fn sum(&mut self, relation: &str, weights: &[i64], names: &[String], total: i64) {
        self.post(format!("int_lin_{relation}({weights:?}, [{}], {total})", names.join(",")));
    }

    /// A 0/1 integer that is 1 exactly when `predicate(arguments)` holds.
    fn flag(&mut self, predicate: &str, arguments: String) -> String {
        let name = format!("f{}", self.text.len());
        self.text += &format!("var bool: b{name}; var 0..1: {name};\n");
        self.post(format!("{predicate}_reif({arguments}, b{name}); constraint bool2int(b{name}, {name})"));
        name
    }

    fn knapsacks(&mut self, rows: usize, scale: i64) {
        self.names = self.ints("x", 9, 0, 1);
        for _ in 0..rows {
            let weights = self.numbers(9, scale, 30 * scale);
            self.sum("le", &weights, &self.names.clone(), weights.iter().map(|weight| weight / 2).sum());
        }
    }

    /// Rows of ones, that pack if `sign` is 1 and cover if it is -1.
    fn rows_of_ones(&mut self, sign: i64) {
        self.names = self.ints("x", 9, 0, 1);
        for _ in 0..14 {
            let count = self.random.usize(2..=3);
            let names = self.some(&self.names.clone(), count);
            self.sum("le", &vec![sign; count], &names, sign);
        }
    }

    fn general_rows(&mut self) {
        self.names = self.ints("x", 4, -2, 3);
        for relation in ["le", "le", "le", "eq"].into_iter().take(self.random.usize(3..=4)) {
            let (weights, total) = (self.numbers(4, -9, 9), self.random.i64(0..12));
            self.sum(relation, &weights, &self.names.clone(), total);
        }
    }

    fn fixed_charges(&mut self) {
        let flows = self.ints("x", 4, 0, 5);
        for _ in 0..2 {
            let (names, demand) = (self.some(&flows, 3), self.random.i64(3..9));
            self.sum("le", &[-1; 3], &names, -demand);
        }
        self.names = flows.iter().map(|flow| self.flag("int_le", format!("1, {flow}"))).collect();
        self.names.extend(self.names.clone().into_iter().chain(flows));
    }

    fn circuit(&mut self) {
        let (next, name) = (self.ints("x", 6, 1, 6), ["circuit", "subcircuit"][self.random.usize(..2)]);
        self.post(format!("lenlex_{name}([{}], 1)", next.join(",")));
        self.names = self.ints("way", 6, 0, 99);
        for (node, way) in self.names.clone().iter().enumerate() {
            // Two clusters far apart, and a high price for staying out.
            let far = |other: usize| if other == node { 60 } else { 40 * i64::from(other / 3 != node / 3) };
            let ways: Vec<i64> =
                self.numbers(6, 0, 9).into_iter().enumerate().map(|(other, way)| way + far(other)).collect();
            self.post(format!("array_int_element({}, {ways:?}, {way})", next[node]));
        }
    }

    fn schedule(&mut self) {
        self.names = self.ints("x", 4, 0, 4);
        let (length, capacity) = (&self.ints("length", 1, 1, 3)[0], &self.ints("capacity", 1, 2, 4)[0]);
        let (lengths, usages) = (self.numbers(3, 1, 3), self.numbers(4, 1, 2));
        let lengths = format!("[{length}, {}, {}, {}]", lengths[0], lengths[1], lengths[2]);
        self.post(format!("lenlex_cumulative([{}], {lengths}, {usages:?}, {capacity})", self.names.join(",")));
        self.names.push(capacity.clone());
    }

    fn bins(&mut self) {
        let (places, weights) = (self.ints("x", 5, 1, 4), self.numbers(5, 3, 7));
        self.post(format!("lenlex_bin_packing_capa([10, 10, 10, 9], 1, [{}], {weights:?})", places.join(",")));
        for (bin, count) in (1..).zip(self.ints("count", 4, 0, 5)) {
            self.post(format!("lenlex_count([{}], {bin}, {count})", places.join(",")));
            let is_used = self.flag("int_le", format!("1, {count}"));
            self.names.push(is_used);
        }
    }

    fn teams(&mut self) {
        for team in 0..3 {
            self.text += &format!(
                "var set of 1..5: s{team} :: output_var; var 1..3: size{team}; var 0..2: met{team}; var set of 1..5: both{team};\n"
            );
            let skilled =
                self.random.choose_multiple(1..=5, 3).iter().map(i32::to_string).collect::<Vec<_>>().join(",");
            self.post(format!(
                "set_card(s{team}, size{team}); constraint set_intersect(s{team}, {{{skilled}}}, both{team})"
            ));
            self.post(format!("set_card(both{team}, met{team}); constraint int_le(1, met{team})"));
            let members: Vec<String> =
                (1..=5).map(|element| self.flag("set_in", format!("{element}, s{team}"))).collect();
            self.names.extend(members);
        }
        self.post("lenlex_set_system([s0, s1, s2], 0, 0)".into());
    }

    /// Any builtins at all, with an objective over their integers.
    fn builtins(&mut self) {
        let mut generator = Generator::new(self.random.u64(..), &[0, 2]);
        generator.declare([4, 2, 1], 4, 1.0);
        (0..3).for_each(|turn| generator.constrain(turn > 1));
        (self.text, self.names) = (generator.text, (0..4).map(|index| format!("i{index}")).collect());
    }
}

/// The seed picks the kind. The weights of its knapsacks and objective are about `scale` times the usual ones.
pub fn linear_model(seed: u64, scale: i64) -> String {
    let mut writer = Writer { random: Rng::with_seed(seed), text: String::new(), names: Vec::new() };
    let (kind, is_variant) = (seed % KINDS, seed / KINDS % 2 == 1);
    match kind {
        0 => writer.knapsacks(if is_variant { 1 } else { 3 }, scale),
        1 => writer.rows_of_ones(if is_variant { 1 } else { -1 }),
        2 => writer.general_rows(),
        3 => writer.fixed_charges(),
        4 => writer.circuit(),
        5 => writer.schedule(),
        6 => writer.bins(),
        7 => writer.teams(),
        _ => writer.builtins(),
    }
    let least = if matches!(kind, 2 | 8 | 9) { -9 } else { 5 };
    let (mut weights, mut names) = (writer.numbers(writer.names.len(), least * scale, 9 * scale), writer.names.clone());
    writer.text += "var int: goal :: output_var;\n";
    weights.push(-1);
    names.push("goal".into());
    writer.sum("eq", &weights, &names, 0);
    let direction = if kind == 0 || (kind == 1 && is_variant) { "maximize" } else { "minimize" };
    writer.text
        + &format!("solve :: int_search([{}], input_order, indomain_min) {direction} goal;", writer.names.join(","))
}
