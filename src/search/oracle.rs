//! Enumeration that descends only where the model has a solution without its lexleader constraints
//! (Januschowski, Smith and van Dongen, "Symmetry breaking with polynomial delay", 2010, Algorithm 1).
//!
//! The oracle is a second search. It runs when all propagators are done, as the last of them.
//!
//! This does not bound the delay, though the paper's Theorem 7 says so. Take 0/1 rows `a` and `b` with `a[1] = b[1]`,
//! never a 1 in both rows, and `a` lexicographically at most `b`. Each `a` that starts with 0 passes the oracle, but
//! only `a = 0` has a completion. Search propagates the whole model too, so it is caught only where propagation cannot
//! see such a conflict.

use std::cell::Cell;
use std::rc::Rc;

use super::{Item, Learning, Plan, Search, SearchOptions};
use crate::engine::{Atom, Domains, Engine, IntView, Lazy, Outcome, Priority, Propagator, Span, Subscriptions};

pub struct Oracle {
    search: Search,
    /// The same variable in the main search and in the oracle's.
    items: Vec<[Item; 2]>,
    calls: Rc<Cell<u64>>,
    /// Whether the oracle has failed with no assumptions, after which it must not run again.
    is_refuted: bool,
    assumptions: Vec<Atom>,
}

impl Oracle {
    /// `engine` and `plan` are those of the relaxed model. `shown` is from the main plan.
    pub fn new(engine: Engine, plan: Plan, shown: &[Item], calls: Rc<Cell<u64>>) -> Self {
        let items = shown.iter().zip(&plan.shown).map(|(outer, inner)| [outer.clone(), inner.clone()]).collect();
        // An enumeration that always learns never restarts above its assumptions.
        let options =
            SearchOptions { learning: Learning::On, is_free: true, enumerates: true, ..SearchOptions::default() };
        let mut search = Search::new(engine, Plan { cost: None, warm_start: Vec::new(), ..plan }, options);
        search.brancher.boxes = None;
        Self { search, items, calls, is_refuted: false, assumptions: Vec::new() }
    }

    /// Whether the assumptions can all hold. What it learns serves later calls.
    fn ask(&mut self) -> bool {
        self.calls.set(self.calls.get() + 1);
        let search = &mut self.search;
        search.is_at_solution = false;
        let mut is_satisfiable = true;
        for &atom in &self.assumptions {
            is_satisfiable = search.engine.propagate().is_ok();
            if !is_satisfiable {
                break;
            } else if search.domains().holds(!atom) {
                return false;
            } else if !search.domains().holds(atom) {
                search.path.assume(&mut search.engine, atom);
            }
        }
        is_satisfiable = is_satisfiable && search.next_solution();
        self.is_refuted = !is_satisfiable && search.domains().level() == 0;
        is_satisfiable
    }
}

/// `view >= bound` or, unless `is_lower`, `view <= bound`, if that is news to `domains`.
fn bound_atom(domains: &Domains, view: IntView, is_lower: bool, bound: i64) -> Option<Atom> {
    let (low, high) = (view.lb(domains), view.ub(domains));
    let (is_known, is_false) = if is_lower { (bound <= low, bound > high) } else { (bound >= high, bound < low) };
    match view {
        _ if is_known => None,
        IntView::Bool { lit, .. } if !is_false => Some(lit.with_sign(is_lower).into()),
        IntView::Affine { var, scale, offset } if !is_false => {
            let (shifted, scale) = (i128::from(bound) - i128::from(offset), i128::from(scale));
            Some(if is_lower {
                var.at_least(-(-shifted).div_euclid(scale) as i64)
            } else {
                var.at_most(shifted.div_euclid(scale) as i64)
            })
        }
        _ => Some(!Atom::TRUE),
    }
}

impl Propagator for Oracle {
    fn subscribe(&self, on: &mut Subscriptions) {
        for [item, _] in &self.items {
            match *item {
                Item::Int(IntView::Const(_)) => {}
                Item::Int(IntView::Bool { lit, .. }) => on.assigned(lit),
                Item::Int(IntView::Affine { var, .. }) => on.bounds(var),
                Item::Set(set, _) => on.elements(set),
                // The oracle is told nothing of a wide set, which only weakens it.
                Item::Wide(_) => {}
            }
        }
    }

    fn priority(&self) -> Priority {
        Priority::Exponential
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        self.search.path.backtrack(&mut self.search.engine, 0);
        let inner = &mut self.search.engine.domains;
        self.assumptions.clear();
        for pair in &self.items {
            match pair {
                [Item::Int(outer), Item::Int(own)] => {
                    let bounds = [(true, outer.lb(domains)), (false, outer.ub(domains))];
                    self.assumptions
                        .extend(bounds.into_iter().filter_map(|(side, at)| bound_atom(inner, *own, side, at)));
                }
                [Item::Set(outer, values), Item::Set(own, own_values)] => {
                    for (&member, value) in domains.members(*outer).iter().zip(&**values) {
                        if let (true, Ok(index)) = (domains.is_assigned(member), own_values.binary_search(value)) {
                            self.assumptions.push(inner.members(*own)[index].with_sign(domains.is_true(member)).into());
                        }
                    }
                }
                // Only a lexleader constraint keeps this set from being wide.
                [Item::Set(outer, values), Item::Wide(own)] => {
                    for (&member, &value) in domains.members(*outer).iter().zip(&**values) {
                        if domains.is_assigned(member) {
                            let span = Span::new((value, value), domains.is_true(member));
                            self.assumptions.push(inner.lasting_span_lit(*own, span).into());
                        }
                    }
                }
                _ => {}
            }
        }
        if !self.is_refuted && self.ask() {
            return Ok(());
        }
        if self.search.domains().is_cut() {
            domains.mark_cut();
        }
        domains.fail(Lazy(0))
    }
}
