//! Limits for each point in time, gathered into `cumulative`, against plain search on the model as it is written.

use std::fmt::Write;

use fastrand::Rng;

use super::random_models::{check_against, seeds};
use super::{parse, presolve, unpresolved_solutions};
use crate::model::{Constraint, IntGlobal};
use crate::presolve::Request;

const TASKS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Spelling {
    Bounds,
    Ends,
    NeitherBeforeNorAfter,
    Member,
    Steps,
    Values,
    Choices,
}

const SPELLINGS: [Spelling; 7] = {
    use Spelling::*;
    [Bounds, Ends, NeitherBeforeNorAfter, Member, Steps, Values, Choices]
};

struct Task {
    earliest: i64,
    latest: i64,
    length: i64,
}

struct Writer {
    spelling: Spelling,
    declarations: String,
    constraints: String,
    flags: usize,
}

fn linear(name: &str, terms: &[(i64, String)], total: i64) -> String {
    let (weights, terms): (Vec<i64>, Vec<&str>) = terms.iter().map(|term| (term.0, &*term.1)).unzip();
    format!("constraint int_lin_{name}({weights:?}, [{}], {total});", terms.join(", "))
}

impl Writer {
    /// `test` lacks its last argument.
    fn flag(&mut self, test: String) -> String {
        self.flags += 1;
        _ = write!(self.declarations, "var bool: b{};", self.flags);
        _ = write!(self.constraints, "constraint {test}, b{});", self.flags);
        format!("b{}", self.flags)
    }

    fn indicator(&mut self, test: String) -> String {
        let flag = self.flag(test);
        _ = write!(self.declarations, "var 0..1: i{flag};");
        _ = write!(self.constraints, "constraint bool2int({flag}, i{flag});");
        format!("i{flag}")
    }

    fn declare(&mut self, own: usize, &Task { earliest, latest, length }: &Task) {
        _ = write!(self.declarations, "var {earliest}..{latest}: s{own} :: output_var; var 0..7: e{own};");
        self.constraints += &linear("eq", &[(1, format!("e{own}")), (-1, format!("s{own}"))], length);
        self.constraints += &linear("le", &[(1, format!("e{own}")), (-1, "end".into())], 0);
        if self.spelling == Spelling::Choices {
            let options =
                |weight: fn(i64) -> i64| (earliest..=latest).map(move |time| (weight(time), format!("x{own}_{time}")));
            options(|_| 1).for_each(|option| _ = write!(self.declarations, "var 0..1: {};", option.1));
            self.constraints += &linear("eq", &Vec::from_iter(options(|_| 1)), 1);
            let start = options(|time| time).filter(|term| term.0 != 0).chain([(-1, format!("s{own}"))]);
            self.constraints += &linear("eq", &Vec::from_iter(start), 0);
        }
    }

    /// Terms that add up to 1 if the task runs at `time`, and else to 0.
    fn runs(&mut self, own: usize, task: &Task, time: i64) -> Vec<(i64, String)> {
        let first = time - task.length + 1;
        let values = first.max(task.earliest)..=time.min(task.latest);
        let tests = match self.spelling {
            Spelling::Bounds => [format!("int_le_reif(s{own}, {time}"), format!("int_le_reif({first}, s{own}")],
            Spelling::Ends => [format!("int_le_reif(s{own}, {time}"), format!("int_lt_reif({time}, e{own}")],
            Spelling::NeitherBeforeNorAfter => {
                let [before, after] = [format!("int_lt_reif({time}, s{own}"), format!("int_le_reif(e{own}, {time}")]
                    .map(|test| self.flag(test));
                let is_idle = self.flag(format!("array_bool_or([{before}, {after}]"));
                self.flags += 1;
                _ = write!(self.declarations, "var bool: b{0}; var 0..1: i{0};", self.flags);
                _ = write!(
                    self.constraints,
                    "constraint bool_not({is_idle}, b{0}); constraint bool2int(b{0}, i{0});",
                    self.flags
                );
                return vec![(1, format!("i{}", self.flags))];
            }
            Spelling::Member => return vec![(1, self.indicator(format!("set_in_reif(s{own}, {first}..{time}")))],
            Spelling::Steps => {
                let by = [(1, time), (-1, first - 1)];
                return by.map(|(sign, bound)| (sign, self.indicator(format!("int_le_reif(s{own}, {bound}")))).into();
            }
            Spelling::Values => {
                return values.map(|value| (1, self.indicator(format!("int_eq_reif(s{own}, {value}")))).collect();
            }
            Spelling::Choices => return values.map(|value| (1, format!("x{own}_{value}"))).collect(),
        };
        let flags = tests.map(|test| self.flag(test));
        vec![(1, self.indicator(format!("array_bool_and([{}]", flags.join(", "))))]
    }
}

/// Two resources. A few rows are missing, allow less, or weigh or time a task in another way than the others do.
fn schedule_model(seed: u64, spelling: Spelling) -> String {
    let mut random = Rng::with_seed(seed);
    let declarations = "var 0..7: end :: output_var; var 0..2: extra :: output_var;".into();
    let mut writer = Writer { spelling, declarations, constraints: String::new(), flags: 0 };
    let tasks =
        [(); TASKS].map(|()| Task { earliest: random.i64(0..2), latest: random.i64(2..6), length: random.i64(1..4) });
    tasks.iter().enumerate().for_each(|(own, task)| writer.declare(own, task));
    for _ in 0..2 {
        let needs = [(); TASKS].map(|()| random.i64(0..4));
        let (capacity, has_supply) = (random.i64(3..6), random.u8(..4) == 0);
        for time in 0..random.i64(5..9) {
            let mut terms = Vec::from_iter(has_supply.then(|| (-1, "extra".to_string())));
            for (own, task) in tasks.iter().enumerate().filter(|entry| needs[entry.0] > 0) {
                let [heavier, later] = [(); 2].map(|()| i64::from(random.u8(..80) == 0));
                let running = writer.runs(own, task, time + later).into_iter();
                terms.extend(running.map(|(sign, term)| (sign * (needs[own] + heavier), term)));
            }
            if random.u8(..25) > 0 {
                writer.constraints += &linear("le", &terms, capacity - i64::from(random.u8(..8) == 0));
            }
        }
    }
    writer.declarations + &writer.constraints + ["solve satisfy;", "solve minimize end;"][random.usize(..2)]
}

#[test]
fn a_resource_keeps_the_solutions_of_its_rows() {
    for (turn, spelling) in (0..).zip(SPELLINGS) {
        let mut gathered = 0;
        for seed in seeds(16).map(|seed| 8 * seed + turn) {
            let text = schedule_model(seed, spelling);
            let model = parse(&text);
            check_against(&text, &model, &unpresolved_solutions(&model), seed, false);
            let is_resource = |constraint: &Constraint| matches!(constraint, Constraint::IntGlobal(global) if matches!(**global, IntGlobal::Cumulative { .. }));
            gathered +=
                usize::from(presolve(&model, Request::EVERY_SOLUTION).model.constraints.iter().any(is_resource));
        }
        assert!(gathered >= 5, "only {gathered} resources were found in {spelling:?}");
    }
}
