//! Writes a small incidence problem as FlatZinc, in a random spelling.
//!
//! The matrix may be transposed or complemented, and its entries may be Booleans, integers or memberships. Each
//! conjunction and count has its own operator, the constraints are shuffled, and there is noise.

use fastrand::Rng;

use crate::designs::for_each_subset;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objective {
    None,
    /// The fewest or the most blocks that are not empty.
    Blocks {
        is_maximised: bool,
    },
    /// How often subsets are held again.
    Repeats,
    /// The most blocks on one subset.
    Peak,
}

#[derive(Clone, Debug)]
pub struct Problem {
    pub points: usize,
    pub blocks: usize,
    pub strength: usize,
    pub size: (i64, i64),
    pub times: (i64, i64),
    /// Each so many blocks partition the points.
    pub round_length: Option<usize>,
    pub objective: Objective,
}

/// What a model may have that the problem does not.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extras {
    /// One in so many limits is changed or left out.
    pub faults: Option<u32>,
    pub has_orders: bool,
    pub has_side_constraints: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Storage {
    Booleans,
    ZeroOne,
    BlockSets,
    PointSets,
    /// For each round and point, the number of its block.
    Numbers,
}

struct Writer<'w> {
    random: &'w mut Rng,
    extras: Extras,
    declarations: Vec<String>,
    constraints: Vec<String>,
}

pub fn respell(problem: &Problem, extras: Extras, random: &mut Rng) -> String {
    let mut writer = Writer { random, extras, declarations: Vec::new(), constraints: Vec::new() };
    let matrix = writer.matrix(problem);
    let (mut used, mut counts) = (Vec::new(), Vec::new());
    for block in &matrix {
        if let Objective::Blocks { .. } = problem.objective {
            let (size, flag) = (writer.sum(block), writer.declare("bool"));
            writer.post(format!("set_in({size},{{0,{}}})", problem.size.0));
            writer.post(format!("int_lt_reif(0,{size},{flag})"));
            used.push(flag);
        } else {
            writer.limit(block, problem.size);
        }
    }
    for round in problem.round_length.iter().flat_map(|&length| matrix.chunks(length)) {
        (0..problem.points)
            .for_each(|point| writer.limit(&Vec::from_iter(round.iter().map(|block| block[point].clone())), (1, 1)));
    }
    for_each_subset(problem.points, problem.strength, &mut |subset| {
        let together: Vec<String> =
            matrix.iter().map(|block| writer.all(subset.iter().map(|&point| block[point].clone()).collect())).collect();
        writer.limit(&together, problem.times);
        counts.extend(matches!(problem.objective, Objective::Repeats | Objective::Peak).then(|| writer.sum(&together)));
        Some(())
    });
    writer.add_extras(problem, &matrix);
    let solve = writer.objective(problem.objective, &used, &counts);
    let Writer { random, mut declarations, mut constraints, .. } = writer;
    random.shuffle(&mut declarations);
    random.shuffle(&mut constraints);
    format!("{}{}solve {solve};", declarations.concat(), constraints.concat())
}

impl Writer<'_> {
    fn declare(&mut self, kind: &str) -> String {
        self.declare_with(kind, "")
    }

    fn declare_with(&mut self, kind: &str, annotation: &str) -> String {
        let name = format!("v{}", self.declarations.len());
        self.declarations.push(format!("var {kind}: {name}{annotation};\n"));
        name
    }

    fn post(&mut self, constraint: String) {
        self.constraints.push(format!("constraint {constraint};\n"));
    }

    /// Declares the last argument of a call, whose others are in `start`.
    fn define(&mut self, kind: &str, start: String) -> String {
        let result = self.declare_with(kind, " :: var_is_introduced :: is_defined_var");
        self.post(format!("{start},{result}) :: defines_var({result})"));
        result
    }

    fn number(&mut self, flag: &str) -> String {
        self.define("0..1", format!("bool2int({flag}"))
    }

    /// A Boolean for each block and point.
    fn matrix(&mut self, problem: &Problem) -> Vec<Vec<String>> {
        use Storage::*;
        let (blocks, points, length) = (problem.blocks, problem.points, problem.round_length.unwrap_or(1));
        let storage =
            [Booleans, ZeroOne, BlockSets, PointSets, Numbers][self.random.usize(..if length > 1 { 5 } else { 4 })];
        let (count, kind) = match storage {
            Booleans => (blocks * points, "bool".to_owned()),
            ZeroOne => (blocks * points, "0..1".to_owned()),
            BlockSets => (blocks, format!("set of 1..{points}")),
            PointSets => (points, format!("set of 1..{blocks}")),
            Numbers => (blocks / length * points, format!("1..{length}")),
        };
        let names: Vec<String> = (0..count).map(|_| self.declare_with(&kind, " :: output_var")).collect();
        let is_complemented = storage != Numbers && self.random.u32(..4) == 0;
        let mut entry = |block: usize, point: usize| {
            let flag = match storage {
                Booleans => names[block * points + point].clone(),
                ZeroOne => self.define("bool", format!("int_eq_reif({},1", names[block * points + point])),
                BlockSets => self.define("bool", format!("set_in_reif({},{}", point + 1, names[block])),
                PointSets => self.define("bool", format!("set_in_reif({},{}", block + 1, names[point])),
                Numbers => self.define(
                    "bool",
                    format!("int_eq_reif({},{}", names[block / length * points + point], block % length + 1),
                ),
            };
            if is_complemented { self.define("bool", format!("bool_not({flag}")) } else { flag }
        };
        (0..blocks).map(|block| (0..points).map(|point| entry(block, point)).collect()).collect()
    }

    fn all(&mut self, mut flags: Vec<String>) -> String {
        self.random.shuffle(&mut flags);
        let operator = self.random.u32(..5);
        if operator < 2 {
            return self.define("bool", format!("array_bool_and([{}]", flags.join(",")));
        }
        let numbers: Vec<String> = flags.iter().map(|flag| self.number(flag)).collect();
        if operator == 2 {
            let ones = vec!["1"; numbers.len()].join(",");
            return self.define("bool", format!("int_lin_eq_reif([{ones}],[{}],{}", numbers.join(","), numbers.len()));
        }
        let name = if operator == 3 { "int_times" } else { "int_min" };
        let product = numbers.into_iter().reduce(|a, b| self.define("0..1", format!("{name}({a},{b}"))).unwrap();
        self.define("bool", format!("int_ne_reif({product},0"))
    }

    fn sum(&mut self, flags: &[String]) -> String {
        let numbers: Vec<String> = flags.iter().map(|flag| self.number(flag)).collect();
        self.total(&numbers, flags.len())
    }

    fn total(&mut self, numbers: &[String], most: usize) -> String {
        let total = self.declare_with(&format!("0..{most}"), " :: is_defined_var");
        self.post(format!(
            "int_lin_eq([{}-1],[{},{total}],0) :: defines_var({total})",
            "1,".repeat(numbers.len()),
            numbers.join(",")
        ));
        total
    }

    fn limit(&mut self, flags: &[String], (mut low, mut high): (i64, i64)) {
        match self.extras.faults.map(|rate| self.random.u32(..4 * rate)) {
            Some(0) => return,
            Some(1) => high += 1,
            Some(2) => low -= 1,
            Some(3) => high = low,
            _ => {}
        }
        let (list, count) = (flags.join(","), flags.len());
        let weights = |weight: i64| vec![weight.to_string(); count].join(",");
        match self.random.u32(..3) {
            0 if low == 1 && high >= count as i64 => self.post(format!("bool_clause([{list}],[])")),
            0 if low == high => self.post(format!("bool_lin_eq([{}],[{list}],{low})", weights(1))),
            1 => {
                let total = self.sum(flags);
                self.post(format!("set_in({total},{low}..{high})"));
            }
            _ => {
                let (numbers, scale) =
                    (Vec::from_iter(flags.iter().map(|flag| self.number(flag))).join(","), self.random.i64(1..=2));
                self.post(format!("int_lin_le([{}],[{numbers}],{})", weights(scale), scale * high + scale - 1));
                self.post(format!("int_lin_le([{}],[{numbers}],{})", weights(-1), -low));
            }
        }
    }

    fn add_extras(&mut self, problem: &Problem, matrix: &[Vec<String>]) {
        let entry = |random: &mut Rng| matrix[random.usize(..problem.blocks)][random.usize(..problem.points)].clone();
        for _ in 0..self.random.u32(..3) {
            let pair = vec![entry(self.random), entry(self.random)];
            let unused = self.all(pair);
            self.number(&unused);
        }
        for _ in (0..self.random.u32(1..=3)).filter(|_| self.extras.has_side_constraints).collect::<Vec<_>>() {
            let (a, b) = (entry(self.random), entry(self.random));
            let constraint = match self.random.u32(..5) {
                0 => format!("bool_eq({a},{})", self.random.bool()),
                1 => format!("bool_clause([],[{a},{b}])"),
                2 => format!("bool_clause([{a}],[{b}])"),
                3 => {
                    let [x, y] = [(); 2].map(|()| self.declare_with("1..3", " :: output_var"));
                    format!("lenlex_all_different([{x},{y}],1..0)")
                }
                _ => format!("bool_clause([{a},{}],[])", self.declare_with("bool", " :: output_var")),
            };
            self.post(constraint);
        }
        let value = |writer: &mut Self, block: &[String]| {
            let (numbers, total) =
                (Vec::from_iter(block.iter().map(|flag| writer.number(flag))).join(","), writer.declare("0..1023"));
            let weights: String = (0..block.len()).map(|place| format!("{},", 1 << place)).collect();
            writer.post(format!("int_lin_eq([{weights}-1],[{numbers},{total}],0)"));
            total
        };
        for round in matrix.chunks(problem.round_length.unwrap_or(problem.blocks)).take(if self.extras.has_orders {
            usize::MAX
        } else {
            0
        }) {
            let values: Vec<String> = round.iter().map(|block| value(self, block)).collect();
            values.windows(2).for_each(|pair| self.post(format!("int_le({},{})", pair[0], pair[1])));
        }
    }

    fn objective(&mut self, objective: Objective, used: &[String], counts: &[String]) -> String {
        match objective {
            Objective::None => "satisfy".to_owned(),
            Objective::Blocks { is_maximised } => {
                format!("{} {}", if is_maximised { "maximize" } else { "minimize" }, self.sum(used))
            }
            Objective::Peak => {
                let peak = self.declare("0..20");
                if self.random.bool() {
                    self.post(format!("array_int_maximum({peak},[{}])", counts.join(",")));
                } else {
                    counts.iter().for_each(|count| self.post(format!("int_le({count},{peak})")));
                }
                format!("minimize {peak}")
            }
            Objective::Repeats => {
                let mut repeats = |count: &String| {
                    let less = self.define("-1..20", format!("int_plus({count},-1"));
                    self.define("0..20", format!("int_max(0,{less}"))
                };
                let repeats: Vec<String> = counts.iter().map(&mut repeats).collect();
                format!("minimize {}", self.total(&repeats, 200))
            }
        }
    }
}
