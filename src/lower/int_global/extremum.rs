//! `arg_min` and `arg_max`, by way of the extreme value itself.
//!
//! `post_int_global` sends both to `post_arg_extremum`.

use crate::engine::{IntView, Outcome};
use crate::lower::Lowering;
use crate::lower::literals::lit_of;
use crate::lower::sum::Sum;
use crate::model::{Extreme, Int, index_set, indexed};
use crate::propagators::integer::Maximum;

impl Lowering<'_> {
    pub(super) fn post_arg_extremum(&mut self, extreme: Extreme, items: &[Int], start: i64, index: Int) -> Outcome {
        let index = self.view(index)?;
        let selectors = self.encode_within(index, &index_set(items, start))?;
        let signed = items.iter().map(|&item| Ok(self.int_var(item)?.with_sign(extreme == Extreme::Max)));
        let items = signed.collect::<Result<Vec<_>, _>>()?;
        let domains = self.domains();
        let best = if items.iter().any(|&item| domains.is_unbounded(item)) {
            self.new_unbounded()
        } else {
            let greatest = |bound: &dyn Fn(_) -> i64| items.iter().copied().map(bound).max().unwrap_or(0);
            domains.new_int(greatest(&|item| domains.lb(item)), greatest(&|item| domains.ub(item)))
        };
        self.post_maximum(Maximum { items: items[..].into(), result: best });
        let choices = indexed(&items, start).map(|(place, &item)| (lit_of(&selectors, place), item)).collect();
        self.post_element(choices, best);
        for (place, &item) in indexed(&items, start) {
            let is_passed = index.at_least_lit(self.domains(), i128::from(place) + 1);
            self.post_at_most_zero(is_passed, Sum::difference(IntView::from(item), best.into()).plus(1))?;
        }
        Ok(())
    }
}
