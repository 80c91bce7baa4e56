//! Seeded random FlatZinc models.

use fastrand::Rng;

use crate::model::SetDomain;

/// Names and argument types: `i`, `b` and `s` are terms, `c` a constant, and a
/// capital an array. Those marked `?` can be reified.
const BUILTINS: &str = "int_eq:ii? int_ne:ii? int_le:ii? int_lt:ii? int_lin_eq:CIc? int_lin_ne:CIc? int_lin_le:CIc? \
    int_plus:iii int_times:iii int_div:iii int_mod:iii int_pow:iii int_abs:ii int_min:iii int_max:iii \
    array_int_maximum:iI array_int_minimum:iI array_int_element:iCi array_var_int_element:iIi bool2int:bi \
    bool_eq:bb? bool_not:bb bool_le:bb? bool_lt:bb? bool_xor:bb? bool_clause:BB? array_bool_and:B? array_bool_xor:B? \
    bool_lin_eq:CBi? bool_lin_le:CBc? array_var_bool_element:iBb set_in:is? set_eq:ss? set_ne:ss? set_subset:ss? \
    set_le:ss? set_lt:ss? set_card:si set_min:si set_max:si set_union:sss set_intersect:sss set_diff:sss \
    set_symdiff:sss array_var_set_element:iSs";

const VARIABLE_CHOICES: [&str; 10] = [
    "input_order",
    "first_fail",
    "anti_first_fail",
    "smallest",
    "largest",
    "occurrence",
    "most_constrained",
    "max_regret",
    "dom_w_deg",
    "impact",
];

const VALUE_CHOICES: &str = "indomain indomain_min indomain_max indomain_middle indomain_median indomain_random \
    indomain_split indomain_split_random indomain_reverse_split indomain_interval outdomain_min outdomain_max \
    outdomain_median outdomain_random";

pub struct Generator {
    pub random: Rng,
    /// Integers lie within a few units of these.
    pub centres: &'static [i64],
    /// The names of the integer, Boolean and set variables.
    names: [Vec<String>; 3],
    pub text: String,
}

impl Generator {
    pub fn new(seed: u64, centres: &'static [i64]) -> Self {
        Self { random: Rng::with_seed(seed), centres, names: Default::default(), text: String::new() }
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())].clone()
    }

    fn number(&mut self) -> i64 {
        self.pick(self.centres).saturating_add(self.random.i64(-3..=3))
    }

    fn numbers(&mut self, most: usize) -> String {
        let count = self.random.usize(0..=most);
        if self.random.bool() {
            let start = self.number();
            return format!("{start}..{}", start.saturating_add(count.max(1) as i64 - 1));
        }
        format!("{{{}}}", (0..count).map(|_| self.number().to_string()).collect::<Vec<_>>().join(","))
    }

    /// Declares variables, of which about a `shown` part are outputs.
    pub fn declare(&mut self, counts: [usize; 3], size: usize, shown: f64) {
        for (kind, count) in counts.into_iter().enumerate() {
            for _ in 0..count {
                let name = format!("{}{}", ["i", "b", "s"][kind], self.names[kind].len());
                let domain = loop {
                    match (kind, self.numbers(size + usize::from(kind == 0))) {
                        (0, values) if values == "{}" => {}
                        (0, values) => break values,
                        (1, _) => break "bool".into(),
                        (_, values) => break format!("set of {values}"),
                    }
                };
                let output = if self.random.f64() < shown { ":: output_var" } else { "" };
                let representation = self.pick(&SetDomain::NAMES).0;
                let is_annotated = kind == 2 && self.random.u8(..4) == 0;
                let annotation =
                    if is_annotated { format!(":: set_domain(\"{representation}\")") } else { String::new() };
                self.text += &format!("var {domain}: {name} {output} {annotation};\n");
                self.names[kind].push(name);
            }
        }
    }

    fn constant(&mut self, kind: usize) -> String {
        match kind {
            0 => self.number().to_string(),
            1 => self.random.bool().to_string(),
            _ => self.numbers(3),
        }
    }

    fn term(&mut self, code: char) -> String {
        match "ibs".find(code) {
            Some(kind) if !self.names[kind].is_empty() && self.random.u8(..8) > 0 => {
                self.pick(&self.names[kind].clone())
            }
            kind => self.constant(kind.unwrap_or(0)),
        }
    }

    /// With `is_loose`, a predicate is always reified, so that many constraints leave solutions.
    pub fn constrain(&mut self, is_loose: bool) {
        self.constrain_with(BUILTINS, is_loose);
    }

    /// `builtins` are written as `BUILTINS` is.
    pub fn constrain_with(&mut self, builtins: &str, is_loose: bool) {
        let entry = self.pick(&builtins.split_whitespace().collect::<Vec<_>>());
        let (name, codes) = entry.split_once(':').unwrap();
        if is_loose && !codes.ends_with('?') && self.random.u8(..8) > 0 {
            return self.constrain_with(builtins, is_loose);
        }
        let length = self.random.usize(1..=4);
        let suffix = if codes.ends_with('?') { self.pick(&["", "_reif", "_imp"][usize::from(is_loose)..]) } else { "" };
        let codes = codes.replace('?', if suffix.is_empty() { "" } else { "b" });
        let arguments = codes.chars().map(|code| match code {
            'A'..='Z' => {
                format!("[{}]", (0..length).map(|_| self.term(code.to_ascii_lowercase())).collect::<Vec<_>>().join(","))
            }
            _ => self.term(code),
        });
        let arguments = arguments.collect::<Vec<_>>().join(",");
        self.text += &format!("constraint {name}{suffix}({arguments});\n");
    }

    /// Sets of given sizes with limits on their overlaps, and some of them in order.
    pub fn declare_set_system(&mut self, count: usize, n: usize) {
        let (size, most) = (self.random.usize(2..=3), self.random.usize(1..=2));
        let least = self.random.usize(..4) / 3;
        for i in 0..count {
            self.text += &format!("var set of 1..{n}: s{i} :: output_var;\n");
            let own_size = size + usize::from(self.random.u8(..8) == 0);
            self.text += &format!("constraint set_card(s{i}, {own_size});\n");
            for j in 0..i {
                self.text += &format!("var set of 1..{n}: both{i}_{j}; var {least}..{most}: k{i}_{j};\n");
                self.text += &format!(
                    "constraint set_intersect(s{i}, s{j}, both{i}_{j}); constraint set_card(both{i}_{j}, k{i}_{j});\n"
                );
            }
            if i > 0 && self.random.u8(..8) > 0 {
                self.text += &format!("constraint set_lt(s{}, s{i});\n", i - 1);
            }
            self.names[2].push(format!("s{i}"));
        }
    }

    /// Ends the model. The search annotations cover output variables only.
    pub fn solve(&mut self, optimises: bool) {
        let mut annotations = Vec::new();
        for (kind, name) in ["int", "bool", "set"].into_iter().enumerate() {
            let mut names = self.names[kind].clone();
            names.retain(|name| self.text.contains(&format!(": {name} :: output_var")) && self.random.u8(..4) > 0);
            self.random.shuffle(&mut names);
            let (variable, value) =
                (self.pick(&VARIABLE_CHOICES), self.pick(&VALUE_CHOICES.split_whitespace().collect::<Vec<_>>()));
            annotations.push(format!("{name}_search([{}], {variable}, {value}, complete)", names.join(",")));
            let values: Vec<String> = names.iter().map(|_| self.constant(kind)).collect();
            if !names.is_empty() && self.random.u8(..4) == 0 {
                annotations.push(format!("warm_start([{}], [{}])", names.join(","), values.join(",")));
            }
        }
        self.random.shuffle(&mut annotations);
        annotations.truncate(self.random.usize(..5));
        let restart = self.pick(&["none", "none", "constant(2)", "luby(1)", "linear(1)", "geometric(1.5, 1)"]);
        let goal = if optimises {
            format!("{} {}", self.pick(&["minimize", "maximize"]), self.term('i'))
        } else {
            "satisfy".into()
        };
        self.text += &format!("solve :: seq_search([{}]) :: restart_{restart} {goal};\n", annotations.join(","));
    }
}
