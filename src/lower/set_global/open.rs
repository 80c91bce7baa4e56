//! Open constraints: a literal for each way to give an index a scope and a value, clauses and sums
//! that check them, and a flow over those literals.
//!
//! `post_set_global` sends the open forms of `all_different` and `global_cardinality` to `post_open`.

use std::collections::BTreeMap;

use crate::engine::{Conflict, IntView, Lit, Outcome};
use crate::lower::Lowering;
use crate::lower::set_intervals::{MAX_WORDS, for_width};
use crate::lower::sum::Sum;
use crate::model::{Comparison, Open, OpenMethod, Set, indexed};
use crate::propagators::Backoff;
use crate::propagators::assignment::{Capacity, Network, UNLIMITED};
use crate::propagators::open::{BoxedFlow, CostFlow, OpenFlow};
use crate::propagators::set::Lifted;
use crate::sets::RangeSet;

/// An index that some scope can hold.
struct Item {
    index: i64,
    view: IntView,
    /// By scope.
    memberships: Vec<Lit>,
}

/// What an integer can be: places in the list of counted values, each with its literal. The place
/// after the last stands for all other values.
type Options = Vec<(usize, Lit)>;

impl Lowering<'_> {
    pub(super) fn post_open(&mut self, open: &Open) -> Outcome {
        let items = self.post_scopes(open)?;
        if open.scopes.is_empty() {
            return Ok(());
        }
        let views: Vec<IntView> = items.iter().map(|item| item.view).collect();
        let (values, options) = match open.limits_of(0) {
            Some(limits) => self.options_in_cover(&views, &limits.iter().map(|limit| limit.0).collect())?,
            None => match self.all_options(&views, open.scopes.len()) {
                Some(listed) => listed,
                None => return self.post_open_disequalities(&items),
            },
        };
        let mut groups = Vec::new();
        for scope in 0..open.scopes.len() {
            groups.push(self.capacities(open.limits_of(scope), &values, items.len())?);
        }
        if !open.is_partition {
            groups.push(vec![UNLIMITED]);
        }
        let mut rows = Vec::new();
        for (item, options) in items.iter().zip(&options) {
            rows.push(self.post_edges(item, options, values.len() + 1, open.is_partition)?);
        }
        self.post_columns(&rows, &groups.concat())?;
        self.post_open_filters(open, &items, Network::new(&rows, &groups))
    }

    /// Posts what the scopes must satisfy whatever the integers are.
    fn post_scopes(&mut self, open: &Open) -> Result<Vec<Item>, Conflict> {
        let indices = open.indices();
        open.scopes.iter().try_for_each(|scope| self.confine_set(scope, &indices))?;
        let mut items = Vec::new();
        for (index, &term) in indexed(&open.ints, open.start) {
            let memberships: Vec<Lit> = open.scopes.iter().map(|scope| self.lit_of_element(scope, index)).collect();
            if open.is_partition {
                self.engine.add_clause(memberships.iter().copied())?;
                self.post_at_most_one(memberships.clone())?;
            }
            if memberships.iter().any(|&lit| !self.engine.domains.is_false(lit)) {
                items.push(Item { index, view: self.view(term)?, memberships });
            }
        }
        if open.is_partition {
            self.compare_total_sizes(&*open.scopes, Comparison::Eq, [&Set::Const(indices.into())])?;
        }
        Ok(items)
    }

    /// All values of `views`, ascending, and the options of each, unless they are too many.
    fn all_options(&mut self, views: &[IntView], scope_count: usize) -> Option<(Vec<i64>, Vec<Options>)> {
        let rows = self.try_value_lits(views)?;
        // A network that is no larger than the disequalities is always affordable.
        let excess = rows.iter().map(Vec::len).sum::<usize>().saturating_sub(views.len().saturating_pow(2));
        self.global_budget = self.global_budget.checked_sub(excess as u64 * scope_count as u64)?;
        let values: Vec<i64> = rows.iter().flatten().map(|entry| entry.0).collect::<RangeSet>().iter().collect();
        let option = |&(value, lit): &(i64, Lit)| (values.partition_point(|&other| other < value), lit);
        let options = rows.iter().map(|row| row.iter().map(option).collect()).collect();
        Some((values, options))
    }

    fn options_in_cover(&mut self, views: &[IntView], cover: &RangeSet) -> Result<(Vec<i64>, Vec<Options>), Conflict> {
        let mut all = Vec::new();
        for &view in views {
            let is_other = match self.try_value_lits(&[view]) {
                Some(rows) => {
                    let others = rows[0].iter().filter(|entry| !cover.contains(entry.0));
                    self.any(&others.map(|entry| entry.1).collect::<Vec<_>>())?
                }
                None => !self.membership(view, cover)?,
            };
            let domains = self.domains();
            let lits = cover.iter().map(|value| view.equal_lit(domains, value.into()));
            let mut options: Options = lits.chain([is_other]).enumerate().collect();
            options.retain(|option| !domains.is_false(option.1));
            all.push(options);
        }
        Ok((cover.iter().collect(), all))
    }

    /// `all_different` on integers with too many values to have a literal for each.
    fn post_open_disequalities(&mut self, items: &[Item]) -> Outcome {
        for (earlier, later) in (0..items.len()).flat_map(|j| items[..j].iter().map(move |item| (item, &items[j]))) {
            let differ = self.reify(Sum::difference(earlier.view, later.view), Comparison::Ne)?;
            let mut memberships = earlier.memberships.iter().zip(&later.memberships);
            memberships.try_for_each(|(&a, &b)| self.clause([!a, !b, differ]))?;
        }
        Ok(())
    }

    /// The columns of one scope: one for each of `values`, and one for all others.
    fn capacities(
        &mut self,
        limits: Option<&[(i64, i64, i64)]>,
        values: &[i64],
        item_count: usize,
    ) -> Result<Vec<Capacity>, Conflict> {
        let Some(limits) = limits else { return Ok(values.iter().map(|_| (0, 1)).chain([UNLIMITED]).collect()) };
        let mut ranges = BTreeMap::new();
        for &(value, low, high) in limits {
            let range = ranges.entry(value).or_insert((0, item_count as i64));
            *range = (range.0.max(low), range.1.min(high));
            self.require(range.0 <= range.1)?;
        }
        Ok(ranges.into_values().map(|(low, high)| (low as u32, high as u32)).chain([UNLIMITED]).collect())
    }

    /// The edges of an item, each a column and a literal. A scope has `width` columns. A single one
    /// is followed by a column for the items outside it.
    fn post_edges(
        &mut self,
        item: &Item,
        options: &Options,
        width: usize,
        is_partition: bool,
    ) -> Result<Vec<(u32, Lit)>, Conflict> {
        let outside = if is_partition { Lit::FALSE } else { !item.memberships[0] };
        let mut edges = Vec::new();
        let mut supports: Vec<Vec<Lit>> = options.iter().map(|option| vec![!option.1, outside]).collect();
        for (scope, &is_member) in item.memberships.iter().enumerate() {
            let start = edges.len();
            for (&(place, is_value), supports) in options.iter().zip(&mut supports) {
                let lit = !self.lit_of_either(!is_member, !is_value)?;
                edges.push(((scope * width + place) as u32, lit));
                supports.push(lit);
            }
            self.engine.add_clause(edges[start..].iter().map(|edge| edge.1).chain([!is_member]))?;
        }
        supports.into_iter().try_for_each(|clause| self.engine.add_clause(clause))?;
        edges.push((width as u32, outside));
        edges.retain(|edge| !self.engine.domains.is_false(edge.1));
        Ok(edges)
    }

    fn post_columns(&mut self, rows: &[Vec<(u32, Lit)>], capacities: &[Capacity]) -> Outcome {
        let mut columns = vec![Vec::new(); capacities.len()];
        rows.iter().flatten().for_each(|&(column, lit)| columns[column as usize].push(lit));
        let mut limited = columns.into_iter().zip(capacities).filter(|column| *column.1 != UNLIMITED);
        limited.try_for_each(|(lits, &(low, high))| self.post_number_true(lits, low.into(), high.into()))
    }

    fn post_open_filters(&mut self, open: &Open, items: &[Item], network: Network) -> Outcome {
        let mut sizes = Vec::new();
        if open.method.needs_intervals() {
            self.post_interval_filter(open, items, &network)?;
        }
        for (group, scope) in open.scopes.iter().enumerate() {
            if let Set::Var(id) = *scope {
                let set = self.set_var(id);
                sizes.extend(self.sizes_for_reasoning(&[set])?.map(|size| (group, size[0])));
            }
        }
        let flow = OpenFlow::new(network, sizes);
        if open.method == OpenMethod::Auto {
            self.engine.post(Backoff::new(&self.engine.domains, flow.narrowing_sizes_at_root_only()));
        } else {
            self.engine.post(flow);
        }
        Ok(())
    }

    fn post_interval_filter(&mut self, open: &Open, items: &[Item], network: &Network) -> Outcome {
        let universe = self.sets.common_universe(&*open.scopes, None);
        let (mut groups, mut scopes) = (Vec::new(), Vec::new());
        for (group, scope) in open.scopes.iter().enumerate().filter(|entry| entry.1.variable().is_some()) {
            groups.push(group);
            scopes.push(self.set_in(scope, &universe)?);
        }
        if scopes.first().is_none_or(|scope| scope.word_count() > MAX_WORDS) {
            return Ok(());
        }
        self.add_intervals(&scopes, false)?;
        let elements = items.iter().map(|item| universe.index_of(item.index)).collect();
        let flow = BoxedFlow::new(network.clone(), groups.into(), elements);
        for_width!(
            scopes[0],
            match open.method {
                OpenMethod::Cost => self.engine.post(CostFlow::<W>::new(&scopes, flow)),
                OpenMethod::Relaxed => self.engine.post(Lifted::<W, _>::new(&scopes, flow, 0)),
                _ => self.engine.post(Lifted::<W, _>::new(&scopes, flow, self.tuning.max_open_combinations)),
            }
        );
        Ok(())
    }
}
