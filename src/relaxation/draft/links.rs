//! Ties the literals for values and bounds to their integers. Only those that some row mentions get a link.

use super::Draft;
use crate::engine::{Atom, Domains, IntVar, IntView, Lit, Lookup, Term, Var, weighted};
use crate::relaxation::row::Row;
use crate::sets::{RangeSet, Sorting};

/// A literal that compares an integer with a value.
#[derive(Clone, Copy)]
struct Link {
    x: IntVar,
    is_bound: bool,
    value: i64,
    lit: Lit,
}

impl Draft {
    /// A value of the result is the sum of its selectors, and so mostly needs no column.
    pub(super) fn add_lookup(&mut self, domains: &Domains, Lookup { choices, result }: &Lookup) {
        let choices: Vec<(Lit, i64)> = choices.iter().copied().filter(|choice| !domains.is_false(choice.0)).collect();
        let is_safe = result.is_overflow_safe(domains) && self.steps < self.tuning.max_terms as u64;
        if !is_safe || result.is_fixed(domains) || domains.is_stopped() {
            return;
        }
        for group in choices.chunk_by(|a, b| a.1 == b.1) {
            let has_value = match *result {
                IntView::Bool { lit, high, .. } => Some(lit.with_sign(group[0].1 == high)),
                IntView::Affine { var, scale, offset } => domains.find_equal(var, (group[0].1 - offset) / scale),
                IntView::Const(_) => None,
            };
            let Some(has_value) = has_value else { continue };
            let terms: Vec<Term> =
                group.iter().map(|choice| (1, choice.0.into())).chain([(-1, has_value.into())]).collect();
            let Some(zero) = self.sum_of(domains, &terms) else { continue };
            let own = self.columns.find(Var::Bool(has_value));
            match zero.terms.iter().find(|term| Some(term.0) == own && term.1.abs() == 1) {
                Some(&(column, _)) if zero.terms.len() <= self.tuning.max_substituted_length => {
                    _ = self.define(column, &zero)
                }
                _ => self.push(zero, 0, 0, false),
            }
        }
        let selectors: Vec<Lit> = choices.iter().map(|choice| choice.0).collect();
        self.add_row(domains, &weighted(1, &selectors), 1, 1, false);
        if let IntView::Affine { .. } = result {
            let terms: Vec<Term> =
                choices.iter().map(|&(lit, value)| (value, lit.into())).chain([(-1, *result)]).collect();
            self.add_row(domains, &terms, 0, 0, true);
        }
    }

    pub(super) fn link_literals(&mut self, domains: &Domains, cost: Option<IntVar>) {
        // The rows of a lookup may mention a column that a later one has defined.
        self.apply_definitions();
        let counts = self.occurrences();
        let link = |column: u32| {
            let Var::Bool(lit) = self.columns.var(column) else { return None };
            match domains.canonical(lit.into()) {
                Atom::AtLeast(x, value) => Some(Link { x, is_bound: true, value, lit }),
                _ => domains.equality_of(lit).map(|(x, value)| Link { x, is_bound: false, value, lit }),
            }
        };
        let mut links: Vec<Link> =
            (0..counts.len() as u32).filter(|&column| counts[column as usize] > 0).filter_map(link).collect();
        links.order_by_key(|link| (link.x, link.is_bound, link.value));
        for links in links.chunk_by(|a, b| a.x == b.x).take_while(|_| !domains.is_stopped()) {
            let (x, (values, bounds)) = (links[0].x, links.split_at(links.partition_point(|link| !link.is_bound)));
            let is_in_rows =
                self.columns.find(Var::Int(x)).is_some_and(|column| counts.get(column as usize) > Some(&0));
            let is_wanted = is_in_rows || !bounds.is_empty() || cost.map(IntVar::positive) == Some(x);
            let is_safe = IntView::from(x).is_overflow_safe(domains);
            self.link_values(domains, values, is_wanted && is_safe);
            self.link_bounds(domains, bounds, is_safe);
        }
    }

    /// The convex hull, for which the values without a link matter only by the least and the greatest.
    fn link_values(&mut self, domains: &Domains, links: &[Link], includes_integer: bool) {
        let Some(&Link { x, .. }) = links.first() else { return };
        let others = domains.values(x).difference(&links.iter().map(|link| link.value).collect::<RangeSet>());
        let lits: Vec<Lit> = links.iter().map(|link| link.lit).collect();
        self.add_row(domains, &weighted(1, &lits), others.is_empty().into(), 1, false);
        if !includes_integer {
            return;
        }
        let beyond = |base: i64| {
            links.iter().map(|link| (base - link.value, link.lit.into())).chain([(1, x.into())]).collect::<Vec<Term>>()
        };
        if let Some((least, most)) = others.min().zip(others.max()) {
            self.add_row(domains, &beyond(least), least.into(), Row::FAR, false);
            self.add_row(domains, &beyond(most), -Row::FAR, most.into(), false);
        } else {
            self.add_row(domains, &beyond(0), 0, 0, true);
        }
    }

    fn link_bounds(&mut self, domains: &Domains, links: &[Link], includes_integer: bool) {
        for pair in links.windows(2) {
            self.add_row(domains, &[(1, pair[1].lit.into()), (-1, pair[0].lit.into())], -Row::FAR, 0, false);
        }
        let Some(&Link { x, .. }) = links.first().filter(|_| includes_integer) else { return };
        let rising: Vec<(i64, Lit)> = links.iter().map(|link| (link.value, link.lit)).collect();
        let falling: Vec<(i64, Lit)> = links.iter().rev().map(|link| (1 - link.value, !link.lit)).collect();
        for (x, steps) in [(x, rising), (-x, falling)] {
            let (mut terms, mut reached) = (vec![(1, x.into())], domains.lb(x));
            for (value, lit) in steps {
                let next = domains.next_value(x, value);
                terms.push((std::mem::replace(&mut reached, next) - next, lit.into()));
            }
            self.add_row(domains, &terms, domains.lb(x).into(), Row::FAR, false);
        }
    }
}
