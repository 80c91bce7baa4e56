//! Finds how a model's objective depends on its incidence matrix.
//!
//! Each test is an identity between polynomials, so a [`Goal`] holds for every solution.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::form::{Atom, Monomial, Polynomial, Sum, Tally, Term};
use super::matching::{Count, Matching};
use crate::designs::{Axis, Costs, Goal, Span, for_each_subset};
use crate::sets::{RangeSet, Sorting};

pub fn find(matching: &mut Matching) -> Option<Goal> {
    matching.form.cost.as_ref()?;
    (total(matching).or_else(|| peak(matching))).or_else(|| {
        Axis::BOTH.into_iter().find_map(|axis| by_size(matching, axis).or_else(|| by_flags(matching, axis)))
    })
}

fn share_count(matching: &Matching) -> usize {
    matching.form.tallies.by_terms.values().filter(|tally| tally.share.is_some()).count()
}

/// The costs that most subsets have.
fn usual(matching: &Matching, costs_of: fn(&Tally) -> &Option<Costs>) -> Option<Costs> {
    let open = matching.subsets.iter().filter(|count| count.constant == 0);
    let mut all: Vec<&Costs> = open.filter_map(|count| costs_of(matching.tally(count)?).as_ref()).collect();
    all.order_by_key(|costs| (costs.first, &costs.values));
    Some(all.chunk_by(|a, b| a == b).max_by_key(|same| same.len())?[0].clone())
}

/// The objective as a sum over the subsets of one function of their counts.
struct Total {
    costs: Costs,
    offset: i64,
    /// For each subset: what must be added to the count of its open blocks.
    shifts: Vec<i64>,
}

fn sum_over_subsets(matching: &Matching) -> Option<Total> {
    let (costs, rest) = (usual(matching, |tally| &tally.share)?, &matching.form.cost.as_ref()?.polynomial);
    let mut unused: FxHashMap<Monomial, i64> = rest.terms.iter().copied().collect();
    let (mut total, mut shares, mut terms) =
        (Total { costs, offset: rest.constant, shifts: Vec::new() }, 0, Vec::new());
    for_each_subset(matching.grid.point_count(), matching.grid.strength, &mut |subset| {
        let count = &matching.subsets[total.shifts.len()];
        let share = matching.tally(count).and_then(|tally| tally.share.as_ref());
        // Where a function is a straight line, the count has dissolved into the objective's other terms.
        let mut slope = 0;
        if !unused.is_empty() {
            matching.grid.together(subset, &mut terms);
            let weight = terms.first().and_then(|term| unused.get(&term.0)).copied();
            if weight.is_some() && terms.iter().all(|term| unused.get(&term.0) == weight.as_ref()) {
                slope = weight?;
                terms.iter().for_each(|term| _ = unused.remove(&term.0));
            }
        }
        let open = count.span.shifted(-count.constant);
        let gap = |shift: i64, n: i64| share.map_or(0, |share| share.at(n)) + slope * n - total.costs.at(n + shift);
        let fits = |&shift: &i64| (open.low..=open.high).all(|n| gap(shift, n) == gap(shift, open.low));
        let shift = [count.constant, count.constant + 1].into_iter().find(fits)?;
        total.offset += gap(shift, open.low);
        total.shifts.push(shift);
        shares += usize::from(share.is_some());
        Some(())
    })?;
    let mut tallies: Vec<usize> = matching.subsets.iter().filter_map(|count| count.tally).collect();
    tallies.order();
    // A tally that two subsets have in common would be paid for twice.
    let is_paid_twice = |pair: &[usize]| pair[0] == pair[1] && matching.form.tallies.by_terms[pair[0]].share.is_some();
    (unused.is_empty() && shares == share_count(matching) && !tallies.windows(2).any(is_paid_twice)).then_some(total)
}

/// For each subset: how many given blocks hold it, if the objective tells.
pub fn shifts(matching: &Matching) -> Option<Vec<i64>> {
    sum_over_subsets(matching).map(|total| total.shifts)
}

fn total(matching: &Matching) -> Option<Goal> {
    let Total { costs, offset, shifts } = sum_over_subsets(matching)?;
    shifts
        .iter()
        .zip(&matching.subsets)
        .all(|(&shift, count)| shift == count.constant)
        .then_some(Goal::Total { costs, offset })
}

fn peak(matching: &Matching) -> Option<Goal> {
    let (costs, least) = (usual(matching, |tally| &tally.floor)?, matching.form.cost.as_ref()?.low);
    let is_bounded = |count: &Count| match matching.tally(count).and_then(|tally| tally.floor.as_ref()) {
        Some(floor) => (0..2).all(|n| floor.at(n) == costs.at(n + count.constant)),
        None => costs.at(count.span.low).max(costs.at(count.span.high)) <= least,
    };
    matching.subsets.iter().all(is_bounded).then_some(Goal::Peak { costs })
}

/// The objective counts the lines that are not empty.
fn by_size(matching: &mut Matching, axis: Axis) -> Option<Goal> {
    let counts = matching.sizes(axis);
    let mut offset = Some(&matching.form.cost.as_ref()?.polynomial).filter(|rest| rest.terms.is_empty())?.constant;
    let (mut weights, mut sizes) = (Vec::new(), Vec::new());
    for count in &counts {
        match matching.tally(count).and_then(|tally| Some((&tally.allowed, tally.share.as_ref()?))) {
            Some((allowed, share)) => {
                let size = Span::new(allowed.at_or_above(1).filter(|_| count.constant == 0)?, count.span.high);
                let is_flat = (size.low..=size.high).all(|n| !allowed.contains(n) || share.at(n) == share.at(size.low));
                weights.push(Some(share.at(size.low) - share.at(0)).filter(|_| is_flat)?);
                offset += share.at(0);
                sizes.push(size);
            }
            None => sizes.push(count.span),
        }
    }
    let weight = *weights.first().filter(|&&first| first != 0 && weights.iter().all(|&own| own == first))?;
    // A line without a share counts as always used.
    offset -= weight * (counts.len() - weights.len()) as i64;
    (weights.len() == share_count(matching)).then_some(Goal::Lines { axis, size: Span::hull(sizes), offset, weight })
}

/// The objective counts flags, and a line is empty unless its flag is true.
fn by_flags(matching: &mut Matching, axis: Axis) -> Option<Goal> {
    let conditions = conditions(matching);
    let (mut used, mut sizes) = (Sum::default(), Vec::new());
    for (line, count) in matching.sizes(axis).into_iter().enumerate() {
        let terms = matching.line_terms(axis, line).terms;
        let own = conditions.get(&terms).filter(|_| count.constant == 0).map_or(&[][..], Vec::as_slice);
        let empty = own.iter().find(|condition| condition.1.high <= 0);
        let flag = empty.map_or(Polynomial::constant(1), |condition| condition.0.negated());
        let stated = own.iter().filter(|condition| condition.0 == flag).map(|condition| condition.1);
        sizes.push(stated.fold(count.span, Span::meet));
        used.add(&flag, 1);
    }
    let cost = matching.form.cost.as_ref().filter(|_| share_count(matching) == 0)?.polynomial.clone();
    let (cost, used) = (matching.form.over_values(&cost)?, matching.form.over_values(&used.finish()?)?);
    let weight = cost.terms.first()?.1 / used.terms.first()?.1;
    let rest = Sum::of([(&cost, 1), (&used, -weight)]).filter(|rest| rest.terms.is_empty())?;
    Some(Goal::Lines { axis, size: Span::hull(sizes), offset: rest.constant, weight })
}

type Conditions = FxHashMap<Rc<[Term]>, Vec<(Polynomial, Span)>>;

/// By count: truth values, each with the bounds that it puts on the count.
fn conditions(matching: &Matching) -> Conditions {
    let (form, mut conditions) = (&matching.form, Conditions::default());
    let mut add = |guard: Polynomial, count: &Polynomial, allowed: &RangeSet| {
        let scaled = form.tallies.scale(count);
        let allowed = scaled.preimage(allowed);
        let span = allowed.min().zip(allowed.max()).map_or(Span::new(1, 0), |(low, high)| Span::new(low, high));
        conditions.entry(scaled.terms).or_default().push((guard, span));
    };
    form.conditionals.iter().for_each(|own| add(own.guard.clone(), &own.count, &own.allowed));
    let is_entry = |term: &Term| term.0.single().and_then(|atom| *matching.grid.places.get(atom as usize)?).is_some();
    for (terms, tally) in form.tallies.by_terms.iter().filter(|own| own.0.iter().any(|term| !is_entry(term))) {
        let (entries, others): (Vec<Term>, Vec<Term>) = terms.iter().partition(|term| is_entry(term));
        let integer =
            |term: &Term| if let Atom::Equals(id, _) = form.atoms()[term.0.single()?] { Some(id) } else { None };
        let is_alike =
            |term: &Term| term.1 == others[0].1 && integer(term).is_some() && integer(term) == integer(&others[0]);
        if !entries.is_empty() && (others.len() == 1 || others.iter().all(is_alike)) {
            let flag = Polynomial { constant: 0, terms: others.iter().map(|term| (term.0, 1)).collect() };
            let terms: Rc<[Term]> = entries.into();
            add(flag.negated(), &Polynomial { constant: 0, terms: terms.clone() }, &tally.allowed);
            add(flag, &Polynomial { constant: others[0].1, terms }, &tally.allowed);
        }
    }
    conditions
}
