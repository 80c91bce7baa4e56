//! Making and retiring the literals that describe integer variables.
//!
//! Lowering and branching ask for the literal of `x = v` or `x >= v`, and learning turns the atoms of a nogood into
//! literals. Those that no clause uses any more are retired when the clauses are reduced.

use super::{Domains, LitMeaning, ROOT};
use crate::engine::{Atom, IntVar, Lit};

impl Domains {
    /// Gives every value of `x` an equality literal. Only for use at the root.
    pub fn encode(&mut self, x: IntVar) {
        let x = x.positive();
        if self.is_encoded(x) {
            return;
        }
        let mut values = Vec::new();
        for value in self.values(x).iter() {
            let known = if self.is_fixed(x) { Some(Lit::TRUE) } else { self.ints[x.variable()].equality(value) };
            values.push((value, known.unwrap_or_else(|| self.new_lit_as(LitMeaning::Equal { var: x, value }))));
        }
        let state = &mut self.ints[x.variable()];
        (state.values, state.is_encoded, state.removed, state.gapped) = (values, true, 0, None);
    }

    #[inline(always)]
    pub fn is_encoded(&self, x: IntVar) -> bool {
        self.ints[x.variable()].is_encoded
    }

    /// `[x = value]` if that literal exists. For an encoded variable, `None` means false.
    #[inline(always)]
    pub fn find_equal(&self, x: IntVar, value: i64) -> Option<Lit> {
        self.ints[x.variable()].equality(x.orient(value))
    }

    /// `[x = value]`, made on demand. Below the root it must still be undecided, or exist.
    pub fn equal_lit(&mut self, x: IntVar, value: i64) -> Lit {
        if self.level() == 0 && (self.is_fixed(x) || !self.contains(x, value)) {
            return Lit::constant(self.value(x) == Some(value));
        }
        self.find_equal(x, value).unwrap_or_else(|| {
            debug_assert!(self.contains(x, value) && !self.is_fixed(x));
            let (var, value) = (x.positive(), x.orient(value));
            let lit = self.new_lit_as(LitMeaning::Equal { var, value });
            let state = &mut self.ints[var.variable()];
            state.values.insert(state.seek(value), (value, lit));
            lit
        })
    }

    /// `[x >= value]`, made on demand. Only for use at the root.
    pub fn at_least_lit(&mut self, x: IntVar, value: i128) -> Lit {
        if value <= i128::from(self.lb(x)) {
            self.is_cut |= self.is_unbounded_above(-x);
            Lit::TRUE
        } else if value > i128::from(self.ub(x)) {
            self.is_cut |= self.is_unbounded_above(x);
            Lit::FALSE
        } else {
            self.threshold_lit(x, value as i64, false)
        }
    }

    /// The literal of an atom that is undecided or true. A bound gets one if it has none.
    pub(in crate::engine) fn lit_of(&mut self, atom: Atom, is_learned: bool) -> Lit {
        let (x, value) = match atom {
            Atom::Lit(lit) => {
                if let LitMeaning::Span { .. } = self.meanings[lit.variable()] {
                    self.mention_span(lit);
                }
                return lit;
            }
            Atom::AtLeast(x, value) => (x, value),
            Atom::LengthLex(_) | Atom::Refined(_) => unreachable!("{atom:?} is resolved away"),
        };
        let lit = self.threshold_lit(x, value, is_learned);
        if self.lb(x) >= value && !self.is_true(lit) {
            let position = self.position_of_bound(x, value);
            self.truth[lit.code()] = 1;
            self.truth[(!lit).code()] = -1;
            self.positions[lit.variable()] = position;
            if position != ROOT {
                self.late_lits.push((position, lit));
            }
        }
        lit
    }

    /// `[x >= value]` if that literal exists.
    #[inline]
    pub(in crate::engine) fn find_threshold(&self, x: IntVar, value: i64) -> Option<Lit> {
        let thresholds = &self.ints[x.variable()].thresholds;
        let index = thresholds.binary_search_by_key(&threshold_of(x, value), |entry| entry.0).ok()?;
        Some(thresholds[index].1.with_sign(x.is_positive()))
    }

    fn threshold_lit(&mut self, x: IntVar, value: i64, is_learned: bool) -> Lit {
        if let Some(lit) = self.find_threshold(x, value) {
            if let LitMeaning::AtLeast { is_learned: was_learned, .. } = &mut self.meanings[lit.variable()] {
                *was_learned &= is_learned;
            }
            return lit;
        }
        let value = threshold_of(x, value);
        let meaning = LitMeaning::AtLeast { var: x.positive(), value, is_learned };
        let lit = self.retired.pop().unwrap_or_else(|| self.new_lit());
        self.meanings[lit.variable()] = meaning;
        let thresholds = &mut self.ints[x.variable()].thresholds;
        thresholds.insert(thresholds.partition_point(|entry| entry.0 < value), (value, lit));
        lit.with_sign(x.is_positive())
    }

    /// Recycles the unassigned bound literals that were made for learned clauses and are in none.
    pub(in crate::engine) fn retire_unused_lits(&mut self, is_used: impl Fn(Lit) -> bool) {
        for state in &mut self.ints {
            state.thresholds.retain(|&(_, lit)| {
                let meaning = &mut self.meanings[lit.variable()];
                let is_idle = matches!(meaning, LitMeaning::AtLeast { is_learned: true, .. })
                    && self.truth[lit.code()] == 0
                    && !is_used(lit);
                if is_idle {
                    *meaning = LitMeaning::Retired;
                    self.retired.push(lit);
                }
                !is_idle
            });
        }
        self.retire_unused_spans(is_used);
    }

    pub(in crate::engine) fn is_retired(&self, lit: Lit) -> bool {
        self.meanings[lit.variable()] == LitMeaning::Retired
    }

    /// Whether `lit` will keep its meaning, even if no clause mentions it.
    pub fn is_lasting(&self, lit: Lit) -> bool {
        !matches!(
            self.meanings[lit.variable()],
            LitMeaning::AtLeast { is_learned: true, .. }
                | LitMeaning::Span { is_kept: false, .. }
                | LitMeaning::Retired
        )
    }

    /// The variable and value of which `lit` says that they are equal, or that they are not.
    pub fn equality_of(&self, lit: Lit) -> Option<(IntVar, i64)> {
        if let LitMeaning::Equal { var, value } = self.meanings[lit.variable()] { Some((var, value)) } else { None }
    }

    /// A bound literal as the bound that it stands for; any other atom as it is.
    #[inline(always)]
    pub fn canonical(&self, atom: Atom) -> Atom {
        match atom {
            Atom::Lit(lit) => match self.meanings[lit.variable()] {
                LitMeaning::AtLeast { var, value, .. } if lit.is_positive() => var.at_least(value),
                LitMeaning::AtLeast { var, value, .. } => var.at_most(value - 1),
                _ => atom,
            },
            _ => atom,
        }
    }
}

/// The `t` for which `[x >= value]` is the positive variable's `[>= t]` or its negation.
#[inline(always)]
fn threshold_of(x: IntVar, value: i64) -> i64 {
    if x.is_positive() { value } else { 1 - value }
}
