//! Brings a solution of a design into the order that the modeller's own symmetry breaking asks for.
//!
//! An order constraint compares two blocks, two points or two rounds. While one is violated, those two are swapped.
//! Sound symmetry breaking follows one order on whole matrices, which each swap improves, so that comes to an end.

use rustc_hash::FxHashSet;

use super::cells::Cells;
use super::form::Atom;
use crate::context::StopToken;
use crate::designs::{Axis, Design, Matrix};
use crate::model::{
    Comparison, Constraint, Control, Definitions, Int, Lexleader, Model, Predicate, SetRelation, Variable,
};
use crate::presolve::partial::Partial;
use crate::sets::Sorting;

/// Whether a constraint has the shape of symmetry breaking.
pub fn is_order(constraint: &Constraint) -> bool {
    use Comparison::{Le, Lt};
    match constraint {
        Constraint::Lexleader(_) => true,
        Constraint::Test(predicate, Control::Holds) => match predicate {
            Predicate::Compare(Int::Var(_), Le | Lt, Int::Var(_)) | Predicate::BoolCompare(_, Le | Lt, _) => true,
            Predicate::Linear { weights, comparison: Le | Lt, .. } => matches!(**weights, [1, -1] | [-1, 1]),
            Predicate::SetCompare(_, relation, _) => {
                !matches!(relation, SetRelation::Eq | SetRelation::Ne | SetRelation::Subset)
            }
            _ => false,
        },
        _ => false,
    }
}

/// Pairs of lines that change places together.
type Swap = (Axis, Vec<(usize, usize)>);

struct Order<'m> {
    constraint: &'m Constraint,
    /// The defined variables that it depends on, each after its own inputs.
    steps: Vec<(Variable, &'m Constraint)>,
    swaps: Vec<Swap>,
}

pub struct Sorter<'m> {
    pub model: &'m Model,
    pub definitions: &'m Definitions,
    pub design: &'m Design,
    pub cells: &'m Cells,
    pub matrix: Matrix,
    /// It holds the matrix.
    pub partial: Partial,
}

impl<'m> Sorter<'m> {
    /// Leaves the orders violated that no swap repairs within the budget.
    pub fn sort(mut self, mut swap_budget: usize, stop: &StopToken) -> Partial {
        let orders: Vec<Order> =
            self.model.constraints.iter().filter(|own| is_order(own)).filter_map(|own| self.order(own)).collect();
        let mut is_backwards = false;
        while swap_budget > 0 && !stop.is_stopped() {
            let before = swap_budget;
            // Sweeping both ways carries a line that is far out of place in one go.
            for place in 0..orders.len() {
                let order = &orders[if is_backwards { orders.len() - 1 - place } else { place }];
                while swap_budget > 0 && !self.holds(order) && self.repair(order) {
                    swap_budget -= 1;
                }
            }
            swap_budget = if swap_budget == before { 0 } else { swap_budget };
            is_backwards = !is_backwards;
        }
        self.partial
    }

    /// `None` if the constraint depends on more than the matrix.
    fn order(&self, constraint: &'m Constraint) -> Option<Order<'m>> {
        let (mut order, mut holders) =
            (Order { constraint, steps: Vec::new(), swaps: Vec::new() }, FxHashSet::default());
        self.trace(constraint, None, 3, &mut order.steps, &mut holders)?;
        for axis in Axis::BOTH {
            let entries = holders.iter().flat_map(|&number| &self.cells.holders[number].entries);
            let mut lines: Vec<usize> = entries.map(|&((block, point), _)| axis.place(block, point).0).collect();
            lines.order();
            lines.dedup();
            if let [a, b] = lines[..] {
                order.swaps.push((axis, vec![(a, b)]));
            }
            let rounds = self.design[axis].rounds.iter().map(|round| &round.lines);
            if let [a, b] =
                rounds.filter(|own| own.iter().any(|line| lines.binary_search(line).is_ok())).collect::<Vec<_>>()[..]
            {
                // Lines of two rounds can change places only along with those rounds.
                order.swaps.retain(|swap| swap.0 != axis);
                order
                    .swaps
                    .extend((a.len() == b.len()).then(|| (axis, a.iter().copied().zip(b.iter().copied()).collect())));
            }
        }
        Some(order)
    }

    fn trace(
        &self,
        constraint: &Constraint,
        result: Option<Variable>,
        depth: usize,
        steps: &mut Vec<(Variable, &'m Constraint)>,
        holders: &mut FxHashSet<usize>,
    ) -> Option<()> {
        let mut inputs = Vec::new();
        constraint.for_each_variable(|variable| inputs.extend(Some(variable).filter(|_| Some(variable) != result)));
        for variable in inputs {
            if let Some(&holder) = self.cells.holder_of.get(&variable) {
                holders.insert(holder);
            } else {
                let definition = &self.model.constraints[self.definitions.of(variable)?];
                self.trace(definition, Some(variable), depth.checked_sub(1)?, steps, holders)?;
                steps.push((variable, definition));
            }
        }
        Some(())
    }

    fn holds(&mut self, order: &Order) -> bool {
        order.steps.iter().for_each(|&(variable, definition)| _ = self.partial.compute(variable, definition));
        self.partial.values.satisfies(order.constraint)
    }

    /// Returns whether it changed the matrix.
    fn repair(&mut self, order: &Order) -> bool {
        if let Some(swap) = self.values_out_of_turn(order.constraint) {
            return self.swap(&swap);
        }
        order.swaps.iter().any(|swap| self.swap(swap) && (self.holds(order) || !self.swap(swap)))
    }

    /// For value precedence: the lines of the first value that comes too early, and of the one that was due.
    fn values_out_of_turn(&self, constraint: &Constraint) -> Option<Swap> {
        let Constraint::Lexleader(order) = constraint else { return None };
        let (items, chain): (_, Vec<i64>) = match &**order {
            Lexleader::Precedence { chain, items } => (items, chain.to_vec()),
            Lexleader::Sequence { items } => {
                (items, (1..=self.matrix.len().max(self.matrix[0].len()) as i64).collect())
            }
            _ => return None,
        };
        let mut due = 0;
        for &item in items.iter() {
            match (chain.iter().position(|&own| own == self.partial.values.int(item)), item) {
                (Some(place), _) if place == due => due += 1,
                (Some(place), Int::Var(id)) if place > due => {
                    let entries = &self.cells.holders[*self.cells.holder_of.get(&Variable::Int(id))?].entries;
                    let entry =
                        |place: usize| Some(entries.iter().find(|own| own.1 == Atom::Equals(id, chain[place]))?.0);
                    let (a, b) = (entry(due)?, entry(place)?);
                    return Some(if a.1 == b.1 {
                        (Axis::Blocks, vec![(a.0, b.0)])
                    } else {
                        (Axis::Points, vec![(a.1, b.1)])
                    });
                }
                _ => {}
            }
        }
        None
    }

    /// Returns false, and does nothing, if that would change an entry that is known.
    fn swap(&mut self, (axis, pairs): &Swap) -> bool {
        let length = axis.place(self.matrix.len(), self.matrix[0].len()).1;
        let mut changed = Vec::new();
        for &(a, b) in pairs {
            for across in 0..length {
                let (Some(one), Some(other)) = (self.entry(axis.place(a, across)), self.entry(axis.place(b, across)))
                else {
                    return false;
                };
                changed.extend([axis.place(a, across), axis.place(b, across)].into_iter().filter(|_| one != other));
            }
        }
        let Some(mut holders) =
            changed.iter().map(|&(block, point)| self.cells.holder_at[block][point]).collect::<Option<Vec<_>>>()
        else {
            return false;
        };
        changed.iter().for_each(|&(block, point)| self.matrix[block][point] ^= true);
        holders.order();
        holders.dedup();
        holders
            .iter()
            .for_each(|&number| self.cells.holders[number].write(&self.matrix, self.model, &mut self.partial));
        !changed.is_empty()
    }

    fn entry(&self, (block, point): (usize, usize)) -> Option<bool> {
        self.matrix.get(block)?.get(point).copied()
    }
}
