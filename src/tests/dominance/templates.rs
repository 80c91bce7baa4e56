//! Seeded random optimisation models, built from constraints with holes in them.
//!
//! | Hole | Filling |
//! |---|---|
//! | `$x`, `$p`, `$u` | An integer, Boolean or set decision that the constraint does not have yet |
//! | `$i`, `$b`, `$s` | Any integer, Boolean or set so far |
//! | `$I`, `$B`, `$S` | A new one, often with a domain that its definition does not imply |
//! | `$w`, `$n`, `$c` | A weight, a weight that is not negative, or a value |

use fastrand::Rng;

/// The numbers of integer, Boolean and set decisions, which come first among the variables.
pub type Counts = [usize; 3];

struct Builder {
    random: Rng,
    counts: Counts,
    names: [Vec<String>; 3],
    declarations: String,
}

impl Builder {
    fn declare(&mut self, kind: usize, domain: &str) -> String {
        let name = format!("{}{}", ["i", "b", "s"][kind], self.names[kind].len());
        let is_shown = self.names[kind].len() < self.counts[kind] || self.random.u8(..4) == 0;
        self.declarations += &format!("var {domain}: {name}{};\n", if is_shown { " :: output_var" } else { "" });
        self.names[kind].push(name.clone());
        name
    }

    fn defined_domain(&mut self, kind: usize) -> String {
        match (kind, self.random.u8(..8)) {
            (0, 0) => format!("-999..{}", self.random.i8(1..6)),
            (0, 1) => format!("{}..999", self.random.i8(-1..3)),
            (0, 2) => {
                let values: Vec<String> =
                    (-20..=20).filter(|_| self.random.u8(..5) > 0).map(|v| v.to_string()).collect();
                format!("{{{}}}", values.join(","))
            }
            (0, _) => "-999..999".into(),
            (1, _) => "bool".into(),
            (_, 0) => "set of {1,3}".into(),
            _ => "set of 1..4".into(),
        }
    }

    fn fill(&mut self, template: &str) -> String {
        let known = self.names.clone();
        let mut unused: [Vec<String>; 3] = std::array::from_fn(|kind| known[kind][..self.counts[kind]].to_vec());
        unused.iter_mut().for_each(|names| self.random.shuffle(names));
        let mut pieces = template.split('$');
        let mut text = pieces.next().unwrap().to_owned();
        for (hole, rest) in pieces.map(|piece| piece.split_at(1)) {
            text += &match ("xpuibsIBS".find(hole), hole) {
                (Some(kind @ ..3), _) => unused[kind].pop().unwrap(),
                (Some(kind @ ..6), _) => self.random.choice(&known[kind - 3]).unwrap().clone(),
                (Some(kind), _) => {
                    let domain = self.defined_domain(kind - 6);
                    self.declare(kind - 6, &domain)
                }
                (_, "w") => self.random.choice([-2, -1, 1, 1, 1, 2, 3]).unwrap().to_string(),
                (_, "n") => self.random.u8(..4).to_string(),
                _ => self.random.u8(1..4).to_string(),
            };
            text += rest;
        }
        text
    }

    /// A sum of the decisions and of what is defined, often with equal weights, to have ties.
    fn objective(&mut self) -> String {
        let mut text = String::new();
        for flag in self.names[1].clone() {
            text += &format!("constraint bool2int({flag}, {});\n", self.declare(0, "0..1"));
        }
        for set in self.names[2].clone() {
            text += &self.fill(&format!("constraint lenlex_sum_set([1,2,3,4], [$w,$w,$w,$w], {set}, $I);\n"));
        }
        let range = self.random.choice([1..=1, 0..=1, -1..=2, -3..=5]).unwrap();
        let weights: Vec<i8> = self.names[0].iter().map(|_| self.random.i8(range.clone())).chain([-1]).collect();
        let terms = self.names[0].join(",");
        self.declarations += "var -99999..99999: total;\n";
        text += &format!("constraint int_lin_eq({weights:?}, [{terms},total], 0);\n");
        let mut searched = self.names[0][..self.counts[0]].to_vec();
        self.random.shuffle(&mut searched);
        let value = self.random.choice(["indomain_min", "indomain_max"]).unwrap();
        let search = format!(":: int_search([{}], input_order, {value})", searched.join(","));
        let goal = self.random.choice(["minimize", "maximize"]).unwrap();
        format!("{text}solve {} {goal} total;", if self.random.bool() { &search } else { "" })
    }
}

/// A model with a few of `templates`. Each has constraints that end in a semicolon.
pub fn random_model(seed: u64, counts: Counts, domains: &[&str], templates: &[&str]) -> String {
    let (names, declarations) = Default::default();
    let mut builder = Builder { random: Rng::with_seed(seed), counts, names, declarations };
    let shared = builder.random.choice(domains).filter(|_| builder.random.bool());
    for _ in 0..counts[0] {
        let domain = shared.or(builder.random.choice(domains)).unwrap();
        builder.declare(0, domain);
    }
    (0..counts[1]).for_each(|_| _ = builder.declare(1, "bool"));
    (0..counts[2]).for_each(|_| _ = builder.declare(2, "set of 1..3"));
    let mut constraints = String::new();
    for _ in 0..builder.random.u8(1..=4) {
        for constraint in builder.random.choice(templates).unwrap().split_terminator(';') {
            constraints += &format!("constraint {};\n", builder.fill(constraint));
        }
    }
    let objective = builder.objective();
    builder.declarations + &constraints + &objective
}
