//! Tabulates the variables that are functions of a few entries of a matrix.
//!
//! It knows no kind of constraint. If all but one of a constraint's variables are tabulated, it asks the evaluator which
//! values are left for that one. So `x != y`, `abs(x - y)` and `a xor b` all come out as tables.

use rustc_hash::FxHashMap;

use crate::context::PresolveTuning;
use crate::model::{Assignment, Constraint, EntryFunction, IndexedModel, IntDomain, Variable};
use crate::sets::Sorting;

pub type Functions = FxHashMap<Variable, EntryFunction>;

struct Tabulator<'a> {
    indexed: &'a IndexedModel<'a>,
    base: usize,
    max_table: usize,
    functions: Functions,
    trial: Assignment,
    steps_left: u64,
}

/// Extends `seeds`, which are functions of entries with `base` values each.
pub fn tabulate(
    indexed: &IndexedModel,
    seeds: Vec<(Variable, EntryFunction)>,
    base: usize,
    tuning: &PresolveTuning,
) -> Functions {
    let model = indexed.model();
    let (ints, bools) = (vec![0; model.ints.len()], vec![false; model.bool_count as usize]);
    let mut tabulator = Tabulator {
        indexed,
        base,
        max_table: tuning.max_entry_table,
        functions: Functions::default(),
        trial: Assignment { ints, bools, ..Assignment::default() },
        steps_left: tuning.row_sum_steps,
    };
    let mut unknown_counts: Vec<usize> = model.constraints.iter().map(|own| variables(own).len()).collect();
    let mut pending = std::collections::VecDeque::from(seeds);
    while let Some((variable, function)) = pending.pop_front() {
        if tabulator.functions.contains_key(&variable) {
            continue;
        }
        tabulator.functions.insert(variable, function);
        for number in indexed.occurrences(variable) {
            unknown_counts[number] -= 1;
            if unknown_counts[number] == 1 {
                pending.extend(tabulator.solve(&model.constraints[number]));
            }
        }
    }
    tabulator.functions
}

fn variables(constraint: &Constraint) -> Vec<Variable> {
    let mut variables = Vec::new();
    constraint.for_each_variable(|variable| variables.push(variable));
    variables.order();
    variables.dedup();
    variables
}

fn assign(trial: &mut Assignment, variable: Variable, value: i64) {
    match variable {
        Variable::Int(id) => trial.ints[id.index()] = value,
        Variable::Bool(id) => trial.bools[id.index()] = value != 0,
        Variable::Set(_) => unreachable!("no set is tabulated"),
    }
}

impl Tabulator<'_> {
    /// The one variable of `constraint` that has no table yet, if the constraint makes it a function of the others.
    fn solve(&mut self, constraint: &Constraint) -> Option<(Variable, EntryFunction)> {
        // A global constraint may be slow to evaluate, or rest on floats.
        if matches!(constraint.unannotated(), Constraint::IntGlobal(_) | Constraint::Lexleader(_)) {
            return None;
        }
        let mut variables = variables(constraint);
        let unknown = variables.swap_remove(variables.iter().position(|own| !self.functions.contains_key(own))?);
        let candidates = self.values_of(unknown)?;
        let inputs: Vec<&EntryFunction> = variables.iter().map(|own| &self.functions[own]).collect();
        let mut entries: Vec<usize> = inputs.iter().flat_map(|input| input.entries.iter().copied()).collect();
        entries.order();
        entries.dedup();
        let size = self.base.checked_pow(entries.len().try_into().ok()?).filter(|&size| size <= self.max_table)?;
        self.steps_left = self.steps_left.checked_sub((size * candidates.len() * inputs.len()) as u64)?;

        let (mut table, mut ranks) = (Vec::with_capacity(size), vec![0; entries.len()]);
        for _ in 0..size {
            let rank = |entry: usize| ranks[entries.partition_point(|&own| own < entry)];
            for (&variable, input) in variables.iter().zip(&inputs) {
                assign(&mut self.trial, variable, input.by_last_entry(self.base, rank)[rank(input.last_entry())]);
            }
            let mut fitting = candidates.iter().filter(|&&value| {
                assign(&mut self.trial, unknown, value);
                self.trial.satisfies(constraint)
            });
            // If none fits, no solution has these entries, and any value will do.
            table.push(*fitting.next().or(candidates.first())?);
            if fitting.next().is_some() {
                return None;
            }
            for rank in ranks.iter_mut().rev() {
                *rank = (*rank + 1) % self.base;
                if *rank > 0 {
                    break;
                }
            }
        }
        Some((unknown, EntryFunction { entries: entries.into(), table: table.into() }))
    }

    fn values_of(&self, variable: Variable) -> Option<Vec<i64>> {
        match variable {
            Variable::Bool(_) => Some(vec![0, 1]),
            Variable::Int(id) => match &self.indexed.model().ints[id.index()] {
                IntDomain::Finite(values) if values.len() <= self.max_table as u128 => Some(values.iter().collect()),
                _ => None,
            },
            Variable::Set(_) => None,
        }
    }
}
