//! Element constraints on integers and Booleans. An index is a selector literal per position.
//!
//! `Lowering::post` sends them here. The elements of arrays of sets use the same `choices`, and tabulated arithmetic
//! uses `post_lookup`.

use super::Lowering;
use crate::engine::{Conflict, IntView, Lit, Lookup, Outcome};
use crate::model::{Bool, Int};
use crate::propagators::boolean::BoolElement;
use crate::sets::{RangeSet, Sorting};

impl Lowering<'_> {
    /// The items that `index` can pick, each with the literal that says so.
    pub fn choices<'t, T>(&mut self, index: Int, items: &'t [T]) -> Result<Vec<(Lit, &'t T)>, Conflict> {
        let index = self.view(index)?;
        self.restrict(index, &RangeSet::interval(1, items.len() as i64))?;
        if let IntView::Affine { var, .. } = index {
            self.domains().encode(var);
        }
        let positions = self.values(index);
        let choices = positions.iter().map(|i| (index.equal_lit(self.domains(), i.into()), &items[i as usize - 1]));
        Ok(choices.filter(|choice| choice.0 != Lit::FALSE).collect())
    }

    pub fn post_int_element(&mut self, index: Int, items: &[Int], result: Int) -> Outcome {
        let choices = self.choices(index, items)?;
        let choices = choices.into_iter().map(|(selector, &item)| Ok((selector, self.view(item)?)));
        let choices = choices.collect::<Result<Vec<_>, _>>()?;
        let result = self.view(result)?;
        if let [(_, item)] = choices[..] {
            return self.equate(Lit::TRUE, item, result);
        }
        let domains = &self.engine.domains;
        if choices.iter().all(|choice| choice.1.is_fixed(domains)) {
            let choices = choices.iter().map(|&(selector, item)| (selector, item.lb(domains))).collect();
            return self.post_lookup(choices, result);
        }
        if result.is_fixed(domains) {
            return choices.into_iter().try_for_each(|(selector, item)| self.equate(selector, item, result));
        }
        let choices = choices.into_iter().map(|(selector, item)| Ok((selector, self.materialise(item)?)));
        let choices = choices.collect::<Result<_, _>>()?;
        let result = self.materialise(result)?;
        self.post_element(choices, result);
        Ok(())
    }

    /// `result` is the value of the one true selector. The clauses are domain consistent.
    pub fn post_lookup(&mut self, mut choices: Vec<(Lit, i64)>, result: IntView) -> Outcome {
        self.restrict(result, &choices.iter().map(|choice| choice.1).collect())?;
        if let IntView::Affine { var, .. } = result {
            self.domains().encode(var);
        }
        choices.order_by_key(|choice| choice.1);
        for group in choices.chunk_by(|a, b| a.1 == b.1) {
            let has_value = result.equal_lit(self.domains(), group[0].1.into());
            self.engine.add_clause(group.iter().map(|choice| choice.0).chain([!has_value]))?;
            group.iter().try_for_each(|choice| self.clause([!choice.0, has_value]))?;
        }
        self.engine.note_lookup(Lookup { choices, result });
        Ok(())
    }

    pub fn post_bool_element(&mut self, index: Int, items: &[Bool], result: Bool) -> Outcome {
        let choices = self.choices(index, items)?;
        let choices = choices.into_iter().map(|(selector, &item)| Ok((selector, self.lit(item)?)));
        let choices = choices.collect::<Result<Vec<_>, _>>()?;
        let result = self.lit(result)?;
        let domains = &self.engine.domains;
        if choices.iter().all(|choice| domains.is_assigned(choice.1)) {
            let choices = choices.iter().map(|&(selector, item)| (selector, domains.is_true(item).into())).collect();
            return self.post_lookup(choices, result.into());
        }
        for &(selector, item) in &choices {
            self.clause([!selector, !item, result])?;
            self.clause([!selector, item, !result])?;
        }
        self.engine.post(BoolElement::new(choices, result));
        Ok(())
    }
}
