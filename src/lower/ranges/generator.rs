//! Generates range projectors from a formula.
//!
//! `post_formula` serves the modeller's `set_formula`, and `post_for_all` the builtins that say the same of every
//! element.

use std::sync::Arc;

use crate::engine::{Lit, Outcome};
use crate::lower::{Guard, Lowering};
use crate::model::{Formula, SetDomain};
use crate::propagators::formula::ranges::{Operand, Quantified, Quantifier};
use crate::sets::{RangeSet, TruthTable};

impl Lowering<'_> {
    pub fn post_formula(&mut self, formula: &Formula) -> Outcome {
        let Formula { hidden, universe, universal, existentials, .. } = formula;
        let mut operands: Vec<Operand> = formula.sets.iter().map(|set| self.operand(set)).collect();
        let needs_variables = formula.has_rival_witnesses();
        if needs_variables {
            for column in operands.len()..=hidden.ilog2() as usize {
                operands.push(match hidden >> column & 1 {
                    0 => Operand::Const(Arc::default()),
                    _ => Operand::Wide(self.new_wide_set(universe, SetDomain::Bounds)),
                });
            }
        }
        let visible = |table: TruthTable| if needs_variables { table } else { table.exists(*hidden) };
        let (flag, mut denials) = (self.lit(formula.flag)?, Vec::new());
        // A witness is a counterexample to the negation of its table.
        let witnesses = existentials.iter().map(|&table| (!visible(table & *universal), false));
        for (table, is_universal) in [(visible(*universal), true)].into_iter().chain(witnesses) {
            let holds = if self.domains().is_true(flag) { Lit::TRUE } else { self.domains().new_lit() };
            let guard = Guard { holds: holds.with_sign(is_universal), fails: holds.with_sign(!is_universal) };
            self.post_throughout(guard, universe, table, &operands);
            denials.push(!holds);
        }
        self.post_any(&denials, Guard { holds: !flag, fails: flag })
    }

    /// Posts the predicate that `table` holds of all integers. It must hold of those in none of `operands`.
    pub(super) fn post_for_all(&mut self, guard: Guard, table: TruthTable, operands: &[Operand]) {
        debug_assert!(table.holds(0));
        self.post_throughout(guard, &Arc::new(self.reach(operands)), table, operands);
    }

    /// Posts the predicate that `table` holds of each element of `universe`.
    fn post_throughout(&mut self, guard: Guard, universe: &Arc<RangeSet>, table: TruthTable, operands: &[Operand]) {
        self.post_quantified(guard.holds, Quantifier::All, universe, table, operands);
        self.post_quantified(guard.fails, Quantifier::Some, universe, !table, operands);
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
