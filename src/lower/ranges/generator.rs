//! Generates range projectors from a formula.

use std::sync::Arc;

use crate::engine::{Lit, Outcome};
use crate::lower::{Guard, Lowering};
use crate::model::{Formula, SetDomain};
use crate::propagators::formula::ranges::{Operand, Quantified, Quantifier};
use crate::sets::{RangeSet, TruthTable};

impl Lowering<'_> {
    pub fn post_formula(&mut self, formula: &Formula) -> Outcome {
        let Formula { hidden, universe, everywhere, somewhere, .. } = formula;
        let mut operands: Vec<Operand> = formula.sets.iter().map(|set| self.operand(set)).collect();
        // Each element can choose its hidden memberships alone, unless two witnesses might want different ones.
        let needs_variables = somewhere.iter().filter(|&&table| table.exists(*hidden) != table).count() > 1;
        if needs_variables {
            for column in operands.len()..=hidden.ilog2() as usize {
                operands.push(match hidden >> column & 1 {
                    0 => Operand::Const(Arc::default()),
                    _ => Operand::Wide(self.new_wide_set(universe, SetDomain::Bounds)),
                });
            }
        }
        let witnesses = somewhere.iter().map(|&table| (Quantifier::Some, table & *everywhere));
        for (quantifier, table) in [(Quantifier::All, *everywhere)].into_iter().chain(witnesses) {
            let table = if needs_variables { table } else { table.exists(*hidden) };
            self.post_quantified(Lit::TRUE, quantifier, universe, table, &operands);
        }
        Ok(())
    }

    /// Posts the predicate that `table` holds of all integers. It must hold of those in none of `operands`.
    pub(super) fn post_for_all(&mut self, guard: Guard, table: TruthTable, operands: &[Operand]) {
        debug_assert!(table.holds(0));
        let universe = Arc::new(self.reach(operands));
        self.post_quantified(guard.holds, Quantifier::All, &universe, table, operands);
        self.post_quantified(guard.fails, Quantifier::Some, &universe, !table, operands);
    }

    fn post_quantified(
        &mut self,
        condition: Lit,
        quantifier: Quantifier,
        universe: &Arc<RangeSet>,
        table: TruthTable,
        columns: &[Operand],
    ) {
        if self.domains().is_false(condition) || (matches!(quantifier, Quantifier::All) && table == TruthTable::TRUE) {
            return;
        }
        // A set that occurs twice gets one column.
        let mut operands: Vec<Operand> = Vec::new();
        let mut place = |column: &Operand| {
            operands.iter().position(|known| known == column).unwrap_or_else(|| {
                operands.push(column.clone());
                operands.len() - 1
            })
        };
        let places: Vec<usize> = columns.iter().map(&mut place).collect();
        let original = |row: u8| places.iter().enumerate().map(|(column, place)| (row >> place & 1) << column).sum();
        let table = TruthTable::from_fn(|row| table.holds(original(row)));
        self.engine.post(Quantified { condition, quantifier, universe: universe.clone(), table, operands });
    }
}
