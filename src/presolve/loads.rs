//! Gathers the counts of single values into `global_cardinality`, and their weighted forms into `bin_packing`.
//!
//! A model often says for each value how many items, or how much weight, may have it: by `count`, or by a sum of
//! `x[i] = v`. Propagated one by one, those never see that each item has just one value.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Presolved;
use crate::context::PresolveTuning;
use crate::model::{
    Comparison, Constraint, Control, Count, Fact, IndexedModel, Int, IntDomain, IntGlobal, IntId, Literal, Model,
    Predicate, Variable,
};
use crate::sets::RangeSet;

/// With weights up to this, no sum of them overflows.
const MAX_WEIGHT: i64 = 1 << 30;

/// Items with positive weights.
type Weights = BTreeMap<IntId, i64>;

/// A linear constraint on a *load*: the total weight of the items that have a certain value.
struct Mention {
    constraint: usize,
    value: i64,
    /// Each can take the value.
    items: Weights,
    /// The constraint compares `sign` times the load, plus the terms of `rest`, with zero.
    sign: i64,
    rest: Vec<(i64, Int)>,
    comparison: Comparison,
    control: Control,
}

/// Loads of the same items. Each takes in all of the items that can have its value.
#[derive(Default)]
struct Family {
    items: Weights,
    mentions: BTreeMap<i64, Vec<Mention>>,
}

pub fn gather_loads(presolved: &mut Presolved) {
    let tuning = *presolved.tuning();
    if presolved.model.constraints.iter().filter(|own| tests_a_value(own)).nth(tuning.min_loads - 1).is_none() {
        return;
    }
    let indexed = IndexedModel::of(&presolved.model);
    let running = indexed.constraints().take_while(|_| !presolved.context.stop.is_stopped());
    let mentions = running.filter_map(|(number, _)| Mention::read(&indexed, number, &tuning)).collect();
    drop(indexed);
    let mut families = group(mentions, &presolved.model, &tuning);
    families.retain(|family| family.is_worthwhile(&presolved.model, &tuning));
    if !families.is_empty() {
        log::info!(
            "presolve: gathered the counts or loads of single values into {} global constraints",
            families.len()
        );
    }
    families.into_iter().for_each(|family| family.restate(presolved.model.to_mut()));
}

fn tests_a_value(constraint: &Constraint) -> bool {
    match constraint {
        Constraint::Test(predicate, Control::Iff(_)) => {
            matches!(Literal::of(predicate), Some(Literal { fact: Fact::Equals(..), .. }))
        }
        Constraint::IntGlobal(global) => matches!(**global, IntGlobal::Count { value: Int::Const(_), .. }),
        _ => false,
    }
}

fn values_of(model: &Model, item: IntId) -> Option<&RangeSet> {
    if let IntDomain::Finite(values) = &model.ints[item.index()] { Some(values) } else { None }
}

/// The item and the value, if `term` is 1 when the one has the other, and else 0.
fn tested_value(indexed: &IndexedModel, term: Variable) -> Option<(IntId, i64)> {
    let Literal { fact: Fact::Equals(item, value), is_positive } = indexed.literal(term)? else { return None };
    if is_positive {
        return (Variable::Int(item) != term).then_some((item, value));
    }
    let values = values_of(indexed.model(), item).filter(|values| values.len() == 2 && values.contains(value))?;
    values.iter().find(|&other| other != value).map(|other| (item, other))
}

/// The same for a multiple of such a term, as in `if x = v then w else 0 endif`. The factor comes first.
fn scaled_test(indexed: &IndexedModel, term: Variable) -> Option<(i64, (IntId, i64))> {
    let mut readings = std::iter::once((1, term)).chain(indexed.multiples(term));
    readings.find_map(|(scale, own)| Some((scale, tested_value(indexed, own)?)))
}

impl Mention {
    fn read(indexed: &IndexedModel, constraint: usize, tuning: &PresolveTuning) -> Option<Self> {
        let (mut tests, mut rest) = (Vec::new(), Vec::new());
        let (comparison, control) = match indexed.constraint(constraint)? {
            Constraint::Test(Predicate::Linear { weights, terms, comparison, total }, control) => {
                for (&weight, &term) in weights.iter().zip(&**terms) {
                    match term.variable().and_then(|term| scaled_test(indexed, term)) {
                        Some((scale, test)) => tests.push((weight.checked_mul(scale)?, test)),
                        None if rest.len() == tuning.max_terms_beside_load => return None,
                        None => rest.push((weight, term)),
                    }
                }
                rest.push((-1, *total));
                (*comparison, *control)
            }
            Constraint::Test(Predicate::BoolLinear { weights, terms, comparison, total }, control) => {
                for (&weight, term) in weights.iter().zip(&**terms) {
                    tests.push((weight, tested_value(indexed, term.variable()?)?));
                }
                rest.push((-1, *total));
                (*comparison, *control)
            }
            Constraint::IntGlobal(global) => {
                let IntGlobal::Count { ref items, value: Int::Const(value), count } = **global else { return None };
                let open = items.iter().filter_map(|item| if let Int::Var(id) = *item { Some(id) } else { None });
                tests.extend(open.map(|item| (1, (item, value))));
                let settled = items.iter().filter(|&&item| item == Int::Const(value)).count();
                rest.extend([(1, Int::Const(settled as i64)), (-1, count)]);
                (Comparison::Eq, Control::Holds)
            }
            _ => return None,
        };
        let &(first_weight, (_, value)) = tests.first()?;
        let (sign, mut items) = (first_weight.signum(), Weights::new());
        for (weight, (item, own_value)) in tests {
            let weight = weight.checked_mul(sign).filter(|own| own_value == value && (1..=MAX_WEIGHT).contains(own))?;
            if values_of(indexed.model(), item)?.contains(value) {
                *items.entry(item).or_default() += weight;
            }
        }
        (items.len() > 1).then_some(Self { constraint, value, items, sign, rest, comparison, control })
    }

    /// Whether it could be violated by a load that is too small.
    fn may_need_items(&self) -> bool {
        self.sign < 0 || self.comparison == Comparison::Eq
    }
}

/// Puts each mention in the first family that it fits.
fn group(mentions: Vec<Mention>, model: &Model, tuning: &PresolveTuning) -> Vec<Family> {
    let mut steps = tuning.load_steps_per_term * mentions.iter().map(|mention| mention.items.len()).sum::<usize>();
    let (mut families, mut by_item) = (Vec::<Family>::new(), FxHashMap::<IntId, Vec<usize>>::default());
    for mention in mentions {
        // The item with the most values is the likeliest to be in the other loads too.
        let widest = mention.items.keys().max_by_key(|&&item| values_of(model, item).map(RangeSet::len));
        let candidates = widest.and_then(|item| by_item.get(item)).into_iter().flatten().rev();
        let mut affordable = candidates.copied().take_while(|&index| {
            steps = steps.saturating_sub(families[index].items.len());
            steps > 0
        });
        let index = affordable.find(|&index| families[index].admits(&mention, model)).unwrap_or_else(|| {
            families.push(Family::default());
            families.len() - 1
        });
        for (&item, &weight) in &mention.items {
            if families[index].items.insert(item, weight).is_none() {
                by_item.entry(item).or_default().push(index);
            }
        }
        families[index].mentions.entry(mention.value).or_default().push(mention);
    }
    families
}

impl Family {
    /// MiniZinc leaves an item out of the loads of the values that it lacks, so the lists of items may differ.
    fn admits(&self, mention: &Mention, model: &Model) -> bool {
        let can_take = |item: IntId, value: i64| model.ints[item.index()].contains(value);
        let agrees = |(&item, weight): (&IntId, &i64)| match mention.items.get(&item) {
            Some(own) => own == weight,
            None => !can_take(item, mention.value),
        };
        let mut newcomers = mention.items.keys().filter(|item| !self.items.contains_key(item));
        self.items.iter().all(agrees) && newcomers.all(|&item| self.mentions.keys().all(|&own| !can_take(item, own)))
    }

    fn is_weighted(&self) -> bool {
        self.items.values().any(|&weight| weight > 1)
    }

    /// The loads bear on each other only if the items have nowhere else to go, or the values compete for them.
    fn is_worthwhile(&self, model: &Model, tuning: &PresolveTuning) -> bool {
        let mentions = || self.mentions.values().flatten();
        let terms: usize = mentions().map(|mention| mention.items.len()).sum();
        if self.mentions.len() < tuning.min_loads || self.items.len() < tuning.min_load_items {
            return false;
        }
        let values: RangeSet = self.mentions.keys().copied().collect();
        let is_closed = self.items.keys().all(|&item| values_of(model, item).is_some_and(|own| own.is_subset(&values)));
        let is_dense = self.items.len() * self.mentions.len() <= tuning.max_load_pairs_per_term * terms;
        let is_linked = if self.is_weighted() {
            is_closed && values.ranges().len() == 1
        } else {
            is_closed || mentions().any(Mention::may_need_items)
        };
        is_dense && is_linked
    }

    /// Gives each load a variable, which a global constraint defines and the mentions use.
    fn restate(self, model: &mut Model) {
        let (is_weighted, mut loads) = (self.is_weighted(), Vec::new());
        for (value, mentions) in self.mentions {
            let load = model.new_int(IntDomain::interval(0, mentions[0].items.values().sum()));
            loads.push((value, Count::Equals(load)));
            for Mention { constraint, sign, rest, comparison, control, .. } in mentions {
                let (weights, terms): (Vec<i64>, Vec<Int>) = rest.into_iter().chain([(sign, load)]).unzip();
                let (weights, terms, total) = (weights.into(), terms.into(), Int::Const(0));
                model.constraints[constraint] =
                    Constraint::Test(Predicate::Linear { weights, terms, comparison, total }, control);
            }
        }
        let items = self.items.into_iter().map(|(item, weight)| (Int::Var(item), weight));
        let global = if is_weighted {
            let (start, loads) = (loads[0].0, loads.into_iter().map(|entry| entry.1).collect());
            IntGlobal::BinPacking { loads, start, items: items.collect() }
        } else {
            IntGlobal::Cardinality { items: items.map(|item| item.0).collect(), counts: loads }
        };
        model.constraints.push(Constraint::IntGlobal(Arc::new(global)));
    }
}
