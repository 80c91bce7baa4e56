//! Reads linear constraints, counts and overlaps as sums over the entries of one matrix.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::functions::{Functions, tabulate};
use crate::context::PresolveTuning;
use crate::model::{
    Bool, Comparison, Constraint, Control, Count, EntryFunction, IndexedModel, Int, IntDomain, IntGlobal, Lexleader,
    Model, Predicate, RowSum, RowSums, Set, Variable,
};
use crate::sets::RangeSet;

/// Weights and values up to this cannot overflow a sum, here or in the propagator.
const MAX_MAGNITUDE: u64 = 1 << 16;

/// The matrix under a lexleader constraint.
pub struct Rows<'a> {
    pub height: usize,
    pub width: usize,
    values: Vec<i64>,
    /// Either the entries, or the sets and their elements.
    ints: &'a [Int],
    sets: &'a [Set],
    elements: Vec<i64>,
}

impl<'a> Rows<'a> {
    /// `None` unless the constraint is complete, reads its rows from left to right and may move all columns.
    pub fn of(leader: &'a Lexleader, model: &Model, tuning: &PresolveTuning) -> Option<Self> {
        match leader {
            Lexleader::Matrix(matrix) if !matrix.is_snake => {
                let mut ranges = Vec::new();
                for &entry in matrix.entries.iter() {
                    ranges.extend_from_slice(domain(model, entry)?.ranges());
                }
                let values = Some(RangeSet::from_ranges(ranges)).filter(|own| own.len() <= tuning.max_row_values)?;
                let (width, ints, values) = (matrix.width, &matrix.entries[..], values.iter().collect());
                Some(Self { height: ints.len() / width, width, values, ints, sets: &[], elements: Vec::new() })
            }
            Lexleader::Sets { sets, elements, is_exact: true, .. } => {
                let is_inside = |set: &Set| match set {
                    Set::Const(own) => own.is_subset(elements),
                    Set::Var(id) => model.sets[id.index()].universe.is_subset(elements),
                };
                let is_small = elements.len().saturating_mul(sets.len() as u128) <= tuning.max_row_terms as u128;
                (is_small && !sets.is_empty() && !elements.is_empty() && sets.iter().all(is_inside)).then(|| Self {
                    height: sets.len(),
                    width: elements.len() as usize,
                    values: vec![0, 1],
                    ints: &[],
                    sets,
                    elements: elements.iter().collect(),
                })
            }
            _ => None,
        }
    }
}

fn domain(model: &Model, term: Int) -> Option<Arc<RangeSet>> {
    match term {
        Int::Const(value) => Some(Arc::new(RangeSet::interval(value, value))),
        Int::Var(id) => match &model.ints[id.index()] {
            IntDomain::Finite(values) => Some(values.clone()),
            IntDomain::Unbounded => None,
        },
    }
}

fn is_modest(number: i64) -> bool {
    number.unsigned_abs() <= MAX_MAGNITUDE
}

/// What is known of one term of a sum.
enum Term {
    Function(EntryFunction),
    Within(i64, i64),
}

pub struct Reader<'a> {
    model: &'a Model,
    rows: Rows<'a>,
    row_of_set: FxHashMap<&'a Set, usize>,
    functions: Functions,
    by_row: Vec<Vec<RowSum>>,
    terms_left: usize,
}

impl<'a> Reader<'a> {
    pub fn new(indexed: &'a IndexedModel, rows: Rows<'a>, tuning: &PresolveTuning) -> Self {
        let model = indexed.model();
        let row_of_set: FxHashMap<&Set, usize> = rows.sets.iter().zip(0..).collect();
        let (own_value, presence): (Arc<[i64]>, Arc<[i64]>) = (rows.values[..].into(), [1, 0].into());
        let function =
            |entry: usize, table: &Arc<[i64]>| EntryFunction { entries: [entry].into(), table: table.clone() };
        let ints = rows.ints.iter().zip(0..).filter_map(|(int, at)| Some((int.variable()?, function(at, &own_value))));
        let memberships = model.constraints.iter().filter_map(|constraint| {
            let Constraint::Test(Predicate::Member(Int::Const(element), set), Control::Iff(flag)) = constraint else {
                return None;
            };
            let entry = row_of_set.get(set)? * rows.width + rows.elements.binary_search(element).ok()?;
            Some((flag.variable()?, function(entry, &presence)))
        });
        let functions = tabulate(indexed, ints.chain(memberships).collect(), rows.values.len(), tuning);
        let by_row = vec![Vec::new(); rows.height];
        Self { model, rows, row_of_set, functions, by_row, terms_left: tuning.max_row_terms }
    }

    pub fn read(mut self) -> RowSums {
        self.model.constraints.iter().for_each(|constraint| _ = self.read_constraint(constraint.unannotated()));
        RowSums { width: self.rows.width, values: self.rows.values, by_row: self.by_row }
    }

    fn read_constraint(&mut self, constraint: &Constraint) -> Option<()> {
        match constraint {
            Constraint::Test(Predicate::Linear { weights, terms, comparison, total }, Control::Holds) => {
                let terms = terms.iter().map(|&term| self.int(term)).collect::<Option<Vec<_>>>()?;
                self.add_comparison(weights.iter().copied().zip(terms).collect(), *comparison, *total)
            }
            Constraint::Test(Predicate::BoolLinear { weights, terms, comparison, total }, Control::Holds) => {
                let terms = weights.iter().zip(terms.iter()).map(|(&weight, &term)| (weight, self.bool(term)));
                self.add_comparison(terms.collect(), *comparison, *total)
            }
            Constraint::Cardinality { set, size } => self.add_overlap([set, set], Count::Equals(*size)),
            Constraint::Overlap { left, right, size } => self.add_overlap([left, right], *size),
            Constraint::SetSystem { sets, least, most, .. } => {
                let mut pairs = (0..sets.len()).flat_map(|b| (0..b).map(move |a| [&sets[a], &sets[b]]));
                pairs.try_for_each(|pair| self.add_overlap(pair, Count::Within(*least, *most)))
            }
            Constraint::IntGlobal(global) => self.read_global(global),
            _ => None,
        }
    }

    fn read_global(&mut self, global: &IntGlobal) -> Option<()> {
        match global {
            IntGlobal::AllDifferent { items, except } => {
                let mut values = self.rows.values.clone().into_iter().filter(|&value| !except.contains(value));
                values.try_for_each(|value| self.add_count(items, |own| own == value, Count::Within(0, 1)))
            }
            IntGlobal::Cardinality { items, counts } => {
                counts.iter().try_for_each(|&(value, count)| self.add_count(items, |own| own == value, count))
            }
            &IntGlobal::Count { ref items, value: Int::Const(value), count } => {
                self.add_count(items, |own| own == value, Count::Equals(count))
            }
            IntGlobal::Among { items, values, count } => {
                self.add_count(items, |own| values.contains(own), Count::Equals(*count))
            }
            _ => None,
        }
    }

    fn function(&self, variable: Option<Variable>) -> Option<Term> {
        self.functions.get(&variable?).cloned().map(Term::Function)
    }

    fn int(&self, term: Int) -> Option<Term> {
        let within = || domain(self.model, term).and_then(|values| Some(Term::Within(values.min()?, values.max()?)));
        self.function(term.variable()).or_else(within)
    }

    fn bool(&self, term: Bool) -> Term {
        let within =
            if let Bool::Const(value) = term { Term::Within(value.into(), value.into()) } else { Term::Within(0, 1) };
        self.function(term.variable()).unwrap_or(within)
    }

    fn add_comparison(&mut self, mut terms: Vec<(i64, Term)>, comparison: Comparison, total: Int) -> Option<()> {
        terms.push((-1, self.int(total)?));
        match comparison {
            Comparison::Eq => self.add(terms, 0, 0),
            Comparison::Le => self.add(terms, i64::MIN, 0),
            Comparison::Lt => self.add(terms, i64::MIN, -1),
            Comparison::Ne => None,
        }
    }

    fn add_total(&mut self, terms: Vec<(i64, Term)>, count: Count) -> Option<()> {
        match count {
            Count::Equals(total) => self.add_comparison(terms, Comparison::Eq, total),
            Count::Within(low, high) => self.add(terms, low, high),
        }
    }

    fn add_count(&mut self, items: &[Int], is_counted: impl Fn(i64) -> bool, count: Count) -> Option<()> {
        let term = |&item: &Int| match self.int(item) {
            Some(Term::Function(EntryFunction { entries, table })) => {
                let table = table.iter().map(|&value| is_counted(value).into()).collect();
                Term::Function(EntryFunction { entries, table })
            }
            Some(Term::Within(low, high)) if low == high => {
                Term::Within(is_counted(low).into(), is_counted(low).into())
            }
            _ => Term::Within(0, 1),
        };
        self.add_total(items.iter().map(|item| (1, term(item))).collect(), count)
    }

    fn add_overlap(&mut self, sets: [&Set; 2], count: Count) -> Option<()> {
        let (a, b, width) = (*self.row_of_set.get(sets[0])?, *self.row_of_set.get(sets[1])?, self.rows.width);
        let table: Arc<[i64]> = if a == b { [1, 0].into() } else { [1, 0, 0, 0].into() };
        let term = |column: usize| {
            let entries = [a.min(b), a.max(b)].map(|row| row * width + column)[usize::from(a == b)..].into();
            (1, Term::Function(EntryFunction { entries, table: table.clone() }))
        };
        self.add_total((0..width).map(term).collect(), count)
    }

    /// `None` if it cannot be read, or there is no more room.
    fn add(&mut self, terms: Vec<(i64, Term)>, low: i64, high: i64) -> Option<()> {
        self.terms_left = self.terms_left.checked_sub(terms.len())?;
        let width = self.rows.width;
        let last_entry = |term: &Term| if let Term::Function(own) = term { Some(own.last_entry()) } else { None };
        let row = terms.iter().filter_map(|term| last_entry(&term.1)).max()? / width;
        let in_row = |function: &EntryFunction| function.entries.iter().filter(|&&entry| entry / width == row).count();
        let mut sum = RowSum { terms: Vec::new(), low, high };
        for (weight, term) in terms {
            let (least, most) = match &term {
                Term::Function(function) => (*function.table.iter().min()?, *function.table.iter().max()?),
                Term::Within(least, most) => (*least, *most),
            };
            [weight, least, most].into_iter().all(is_modest).then_some(())?;
            match term {
                Term::Function(function) if in_row(&function) <= 1 => sum.terms.push((weight, function)),
                _ => {
                    sum.low = sum.low.saturating_sub((weight * least).max(weight * most));
                    sum.high = sum.high.saturating_sub((weight * least).min(weight * most));
                }
            }
        }
        // The engine has already applied a sum that is left with one entry.
        if sum.terms.iter().filter(|term| in_row(&term.1) == 1).count() > 1 {
            self.by_row[row].push(sum);
        }
        Some(())
    }
}
