//! From the outline of an engine to the rows of its relaxation.
//!
//! [`draft`] turns each statement into a row, ties the literals of integers to their variables, substitutes away the
//! columns that only restate others, and strengthens what is left. It runs at the root, and again when that has shrunk.

mod cliques;
mod links;
mod packing;
mod reduction;
mod strengthening;

use super::columns::Columns;
use super::cuts::{Circuit, Network, Quantity, Resource, Task};
use super::row::{Row, Sum, Unsatisfiable};
use crate::context::RelaxationTuning;
use crate::engine::{Conflict, Domains, Engine, IntVar, IntView, Lit, Outline, Statement, Term, Var};

/// No weight in the course of a substitution exceeds this, so no product of two overflows.
const MAX_WEIGHT: u128 = 1 << 62;

/// A relaxation as it is before any solve.
pub struct Formulation {
    pub columns: Columns,
    pub rows: Vec<Row>,
    pub cuts: Vec<Row>,
    pub objective: Option<Objective>,
    pub circuits: Vec<Circuit>,
    pub networks: Vec<Network>,
    pub resources: Vec<Resource>,
}

/// `total <= weight * cost`, for a positive weight.
pub struct Objective {
    pub total: Sum,
    pub weight: i64,
    /// The column of the cost's variable, and the sign that makes it the cost.
    pub column: u32,
    pub sign: i64,
}

/// A cut of an earlier relaxation: its terms add up to at most the limit.
pub type KeptCut = (Vec<Term>, i64);

struct DraftRow {
    row: Row,
    /// Whether it is an equation that gives an integer its value, and other rows keep that within its bounds.
    is_definition: bool,
}

struct Draft {
    tuning: RelaxationTuning,
    columns: Columns,
    rows: Vec<DraftRow>,
    /// By column, for those that are substituted away. None mentions a column that was defined before it.
    definitions: Vec<Option<Sum>>,
    objective: Option<Objective>,
    is_refuted: bool,
    steps: u64,
    /// Past this many steps, a row that needs a substitution is left out.
    max_steps: u64,
}

/// `hides_sums` if search will branch on columns only, so that a variable which just names a sum needs none.
pub fn draft(
    engine: &mut Engine,
    cost: Option<IntVar>,
    hides_sums: bool,
    cuts: &[KeptCut],
) -> Result<Formulation, Conflict> {
    let tuning = engine.domains.context.tuning.relaxation;
    let (outline, domains) = (engine.outline(tuning.max_terms), &engine.domains);
    let (columns, rows, definitions, objective, is_refuted, steps) = Default::default();
    let max_steps = tuning.substitution_steps * tuning.max_terms as u64;
    let mut draft = Draft { tuning, columns, rows, definitions, objective, is_refuted, steps, max_steps };
    if let Some(cost) = cost.filter(|&cost| domains.is_fixed(cost) && IntView::from(cost).is_overflow_safe(domains)) {
        // As a constant it would leave the relaxation without an objective to steer by.
        let column = draft.columns.number(domains, Var::Int(cost));
        let bounds = &mut draft.columns.root[column as usize];
        (bounds.low, bounds.high) = (bounds.low - 1, bounds.high + 1);
    }
    engine.lookups().iter().for_each(|lookup| draft.add_lookup(domains, lookup));
    for statement in outline.statements.iter().take_while(|_| !domains.is_stopped()) {
        draft.add_statement(domains, statement, &outline.terms[statement.terms.clone()]);
    }
    draft.link_literals(domains, cost);
    draft.reduce(domains, cost, hides_sums);
    draft.strengthen(engine)?;
    draft.count_bins();
    engine.count_work(draft.steps * tuning.draft_step_cost / tuning.steps_per_work);
    engine.domains.poll_stop()?;
    if draft.is_refuted {
        engine.domains.fail(Lit::TRUE)?;
    }
    Ok(draft.finish(&engine.domains, &outline, cuts))
}

impl Draft {
    /// The terms over the columns that are left. `None` if that is too large.
    fn sum_of(&mut self, domains: &Domains, terms: &[Term]) -> Option<Sum> {
        let mut sum = Sum { terms: Vec::with_capacity(terms.len()), constant: 0 };
        for &(weight, view) in terms {
            let (var, scale, offset) = match view {
                IntView::Bool { lit, low, high } if !view.is_fixed(domains) => {
                    let (off, on) = if lit.is_positive() { (low, high) } else { (high, low) };
                    (Some(Var::Bool(lit)), i128::from(on) - i128::from(off), off)
                }
                IntView::Affine { var, scale, offset }
                    if !view.is_fixed(domains) || self.columns.find(Var::Int(var)).is_some() =>
                {
                    (Some(Var::Int(var)), if var.is_positive() { scale.into() } else { -i128::from(scale) }, offset)
                }
                _ => (None, 0, view.lb(domains)),
            };
            sum.constant = sum.constant.checked_add(i128::from(weight) * i128::from(offset))?;
            let weight = scale.checked_mul(weight.into())?;
            sum.terms.extend(var.map(|var| (self.columns.number(domains, var), weight)));
        }
        self.substituted(sum)
    }

    fn substituted(&mut self, Sum { terms: mut pending, constant }: Sum) -> Option<Sum> {
        let mut sum = Sum { terms: Vec::with_capacity(pending.len()), constant };
        pending.reverse();
        while let Some((column, weight)) = pending.pop() {
            self.steps += 1;
            match self.definitions.get(column as usize) {
                _ if weight.unsigned_abs() > MAX_WEIGHT => return None,
                Some(Some(_)) if self.steps > self.max_steps => return None,
                Some(Some(definition)) => {
                    pending.extend(definition.terms.iter().rev().map(|term| (term.0, weight * term.1)));
                    sum.constant = sum.constant.checked_add(weight.checked_mul(definition.constant)?)?;
                }
                _ => sum.terms.push((column, weight)),
            }
        }
        sum.tidied(&self.columns.root)
    }

    /// `zero` is zero, and has a weight of 1 or -1 for `column`. Returns what that column equals from now on.
    fn define(&mut self, column: u32, zero: &Sum) -> Sum {
        let mut value = Sum::default();
        value.add(-zero.terms.iter().find(|term| term.0 == column).map_or(0, |term| term.1), zero);
        value.terms.retain(|term| term.0 != column);
        self.definitions.resize(self.columns.len(), None);
        self.definitions[column as usize].insert(value).clone()
    }

    fn push(&mut self, sum: Sum, low: i128, high: i128, is_definition: bool) {
        match Row::new(sum, low, high, &self.columns.root) {
            Ok(row) => self.rows.extend(row.map(|row| DraftRow { row, is_definition })),
            Err(Unsatisfiable) => self.is_refuted = true,
        }
    }

    fn add_row(&mut self, domains: &Domains, terms: &[Term], low: i128, high: i128, is_definition: bool) {
        if let Some(sum) = self.sum_of(domains, terms) {
            self.push(sum, low, high, is_definition);
        }
    }

    fn add_statement(
        &mut self,
        domains: &Domains,
        &Statement { condition, limit, is_equation, .. }: &Statement,
        terms: &[Term],
    ) {
        if limit.saturating_abs() >= Row::FAR || domains.is_false(condition) {
            return;
        } else if domains.is_true(condition) {
            return self.add_row(domains, terms, if is_equation { limit } else { -Row::FAR }, limit, false);
        }
        // The condition takes just the weight by which the sum can exceed its limit.
        let Some(mut sum) = self.sum_of(domains, terms) else { return };
        let most = sum.most(&self.columns.root);
        if let Ok(excess @ 1..) = i64::try_from(most - limit)
            && let Some(guard) = self.sum_of(domains, &[(excess, condition.into())])
        {
            sum.add(1, &guard);
            self.push(sum, -Row::FAR, most, false);
        }
    }

    /// By column: in how many rows it is.
    fn occurrences(&self) -> Vec<u32> {
        let mut counts = vec![0; self.columns.len()];
        self.rows.iter().flat_map(|entry| &entry.row.terms).for_each(|term| counts[term.0 as usize] += 1);
        counts
    }

    /// Numbers the columns that are left anew, in their old order.
    fn finish(mut self, domains: &Domains, outline: &Outline, cuts: &[KeptCut]) -> Formulation {
        let mut is_used: Vec<bool> = self.occurrences().into_iter().map(|count| count > 0).collect();
        if let Some(objective) = &self.objective {
            objective
                .total
                .terms
                .iter()
                .map(|term| term.0)
                .chain([objective.column])
                .for_each(|column| is_used[column as usize] = true);
        }
        let mut columns = Columns::default();
        let number =
            |(column, is_used): (u32, bool)| is_used.then(|| columns.number(domains, self.columns.var(column)));
        let numbers: Vec<Option<u32>> = (0..).zip(is_used).map(number).collect();
        let renumbered = |Sum { terms, constant }| {
            let terms = terms.into_iter().map(|(column, weight)| Some(((*numbers.get(column as usize)?)?, weight)));
            Some(Sum { terms: terms.collect::<Option<_>>()?, constant })
        };
        let mut rows: Vec<Row> = self.rows.drain(..).map(|entry| entry.row).collect();
        rows.iter_mut().flat_map(|row| &mut row.terms).for_each(|term| term.0 = numbers[term.0 as usize].unwrap_or(0));
        let is_small = |objective: &Objective| objective.total.constant.unsigned_abs() <= MAX_WEIGHT;
        let objective = self.objective.take().filter(is_small).and_then(|objective| {
            Some(Objective {
                column: numbers[objective.column as usize]?,
                total: renumbered(objective.total)?,
                ..objective
            })
        });

        let mut express = |terms: &[Term]| renumbered(self.sum_of(domains, terms)?);
        let cuts = cuts
            .iter()
            .filter_map(|(terms, limit)| Row::new(express(terms)?, -Row::FAR, (*limit).into(), &columns.root).ok()?);
        let cuts = cuts.collect();
        let circuits = outline.circuits.iter().filter_map(|nodes| {
            let mut arc = |&(head, lit): &(u32, Lit)| Some((head as usize, express(&[(1, lit.into())])?));
            let arcs =
                nodes.iter().map(|arcs| arcs.iter().filter(|arc| !domains.is_false(arc.1)).map(&mut arc).collect());
            Some(Circuit { arcs: arcs.collect::<Option<_>>()? })
        });
        let circuits = circuits.collect();
        let networks = outline.networks.iter().filter_map(|network| {
            let open = network.arcs.iter().filter(|arc| !domains.is_false(arc.is_chosen));
            let arcs =
                open.map(|arc| Some((arc.ends, express(&[(1, arc.is_chosen.into())])?))).collect::<Option<_>>()?;
            let nodes = network.nodes.iter().map(|&node| express(&[(1, node.into())])).collect::<Option<_>>()?;
            Some(Network { source: network.source, nodes, arcs })
        });
        let networks = networks.collect();
        let resources = outline.resources.iter().filter_map(|resource| {
            let mut quantity = |view: IntView| Quantity::new(express(&[(1, view)]), view, domains);
            let capacity = quantity(resource.capacity)?;
            let task = |&[start, length, usage]: &[IntView; 3]| {
                Some(Task { start: quantity(start)?, length: quantity(length)?, usage: quantity(usage)? })
            };
            Some(Resource { tasks: resource.tasks.iter().filter_map(task).collect(), capacity })
        });
        Formulation { resources: resources.collect(), columns, rows, cuts, objective, circuits, networks }
    }
}
