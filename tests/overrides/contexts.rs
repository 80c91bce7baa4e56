//! Compares the solutions of a case in each context with those that the standard library gives it at the root.
//!
//! The root alone is the reference, because the standard reified forms are more often wrong or missing. What a
//! context must admit follows from the root's solutions and the list of all assignments.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::{env, thread};

use crate::case::{Case, HELPERS, Instance};
use crate::common::{MiniZinc, solutions};

/// Where arrays start. A scale above 1 adds further ones.
const FIRST_INDICES: [i64; 6] = [-1, 1, 0, 2, -4, 7];

/// A place below the root for the call `@`, which has the number `#`.
struct Context {
    declaration: &'static str,
    template: &'static str,
    is_positive: bool,
    /// What a solution shows besides, if there is one, when the call holds and when it does not.
    if_true: Option<&'static str>,
    if_false: Option<&'static str>,
}

const CONTEXTS: [Context; 3] = [
    Context { declaration: "", template: "z = # -> (@)", is_positive: true, if_true: Some(""), if_false: None },
    Context { declaration: "", template: "(@) -> z != #", is_positive: false, if_true: None, if_false: Some("") },
    Context {
        declaration: "var bool: z_holds;",
        template: "z = # -> z_holds = (@)",
        is_positive: false,
        if_true: Some(" z_holds = true;"),
        if_false: Some(" z_holds = false;"),
    },
];

/// Reports all faults of `cases` at once. `has_sets` repeats them with `nosets.mzn`.
pub fn check(cases: &[Case], has_sets: bool) {
    let scale = env::var("LENLEX_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let jobs = FIRST_INDICES.iter().take(scale).flat_map(|&first| cases.iter().map(move |case| (case, first)));
    let (jobs, faults) = (Mutex::new(jobs), Mutex::new(Vec::new()));
    let next = || jobs.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                let (lenlex, standard) = (MiniZinc::with_lenlex(), MiniZinc::decomposing());
                while let Some((case, first)) = next() {
                    let Case { include, variables, .. } = case;
                    let head = format!("include \"{include}.mzn\"; int: F = {first}; {HELPERS}\n{variables}\n");
                    let mut trial = Trial { lenlex: &lenlex, standard: &standard, head, faults: Vec::new() };
                    trial.run(case, has_sets);
                    let place = format!("{include}.mzn, F = {first}, {variables}");
                    faults.lock().unwrap().extend(trial.faults.iter().map(|fault| format!("{place}\n{fault}")));
                }
            });
        }
    });
    let faults = faults.into_inner().unwrap();
    assert!(faults.is_empty(), "{} faults:\n\n{}", faults.len(), faults.join("\n\n"));
}

struct Trial<'m> {
    lenlex: &'m MiniZinc,
    standard: &'m MiniZinc,
    /// The model without its constraints.
    head: String,
    faults: Vec<String>,
}

/// A call, and the assignments that satisfy it.
type Truth = (Instance, BTreeSet<String>);

impl Trial<'_> {
    fn run(&mut self, case: &Case, has_sets: bool) {
        let all = solve(self.standard, &self.head).unwrap();
        let mut truths: Vec<Truth> = Vec::new();
        for call in case.instances() {
            match solve(self.standard, &format!("{}constraint {};", self.head, call.reference)) {
                // A decomposition may leave its own variables free, and so repeat a solution.
                Ok(accepted) => truths.push((call, accepted.into_iter().collect())),
                Err(error) => self.faults.push(format!("the standard library fails on {}: {error}", call.reference)),
            }
        }
        if !truths.iter().any(|(_, accepted)| (1..all.len()).contains(&accepted.len())) {
            return self.faults.push("no call tells two assignments apart".into());
        }
        self.is_native(&truths[0].0.text, case.native);
        for prefix in ["", "include \"nosets.mzn\"; "].into_iter().take(1 + usize::from(has_sets)) {
            for (call, accepted) in &truths {
                self.expect(&format!("{prefix}constraint {};", call.text), accepted.iter().cloned());
            }
            for context in &CONTEXTS {
                self.below_the_root(prefix, context, &truths, &all);
            }
        }
        for (call, accepted) in truths.iter().filter(|truth| truth.0.is_negatable) {
            let rejected = all.iter().filter(|&assignment| !accepted.contains(assignment));
            self.expect(&format!("constraint not ({});", call.text), rejected.cloned());
        }
    }

    /// One model serves all calls, and `z` picks among them. It is shown last, as the cases use earlier names.
    fn below_the_root(&mut self, prefix: &str, context: &Context, truths: &[Truth], all: &[String]) {
        let truths: Vec<_> = truths
            .iter()
            .filter(|truth| truth.0.is_negatable || (truth.0.is_reifiable && context.is_positive))
            .collect();
        if truths.is_empty() {
            return;
        }
        let mut items = format!("{prefix}var 1..{}: z; {}\n", truths.len(), context.declaration);
        let mut expected = Vec::new();
        for ((call, accepted), z) in truths.into_iter().zip(1..) {
            items +=
                &format!("constraint {};\n", context.template.replace('#', &z.to_string()).replace('@', &call.text));
            expected.extend(all.iter().filter_map(|assignment| {
                let shown = if accepted.contains(assignment) { context.if_true } else { context.if_false };
                Some(format!("{assignment} z = {z};{}", shown?))
            }));
        }
        self.expect(&items, expected.into_iter());
    }

    fn expect(&mut self, items: &str, expected: impl Iterator<Item = String>) {
        let mut expected: Vec<_> = expected.collect();
        expected.sort();
        match solve(self.lenlex, &format!("{}{items}", self.head)) {
            Ok(found) if found == expected => {}
            Ok(found) => {
                let stray = |these: &[String], those: &[String]| {
                    these.iter().find(|solution| those.binary_search(solution).is_err()).cloned()
                };
                let (lost, wrong) = (stray(&expected, &found), stray(&found, &expected));
                let counts = format!("{} solutions, not {}", found.len(), expected.len());
                self.faults.push(format!("{items}\n{counts}; lost {lost:?}; wrong {wrong:?}"));
            }
            Err(error) => self.faults.push(format!("{items}\n{error}")),
        }
    }

    fn is_native(&mut self, call: &str, native: &str) {
        let model = format!("{}constraint {call};", self.head);
        let flags = ["--compile", "--output-fzn-to-stdout", "--no-output-ozn"];
        let flatzinc = self.lenlex.command(&model, &flags).output().unwrap().stdout;
        if !String::from_utf8_lossy(&flatzinc).contains(&format!("constraint {native}(")) {
            self.faults.push(format!("{call} does not become {native}"));
        }
    }
}

/// All solutions in order, each on one line with its variables sorted by name. Warnings pass, since the compiler
/// gives them for models that are undefined or unsatisfiable.
fn solve(minizinc: &MiniZinc, model: &str) -> Result<Vec<String>, String> {
    let run = minizinc.command(model, &["-a", "--non-unique"]).output().unwrap();
    if !run.status.success() {
        return Err(String::from_utf8_lossy(&run.stderr).into_owned());
    }
    let one_line = |solution: &str| {
        let mut assignments: Vec<_> = solution.split_inclusive(';').map(str::trim).collect();
        assignments.sort_unstable();
        assignments.join(" ")
    };
    let mut found: Vec<_> =
        solutions(&String::from_utf8(run.stdout).unwrap().replace('\r', "")).into_iter().map(one_line).collect();
    found.sort();
    Ok(found)
}
