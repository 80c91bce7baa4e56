//! Solutions in the engine's own terms, against which its reasons can be checked.

use rustc_hash::FxHashSet;

use crate::engine::{Atom, Domains, Engine, IntVar, Lit, SetVar, Span};
use crate::sets::{Side, ones};

/// The literals of the elements, by set, and those that say of a wide set's first range that it is all
/// in or all out.
pub fn set_literals(engine: &mut Engine) -> (Vec<Vec<Lit>>, Vec<Lit>) {
    let (domains, mut blocks) = (&mut engine.domains, Vec::new());
    let members = Vec::from_iter(domains.set_vars()).into_iter().map(|set| {
        if !domains.is_wide(set) {
            return domains.members(set).to_vec();
        }
        let universe = domains.ranges(set).universe.clone();
        for &range in universe.ranges().iter().take(1) {
            blocks.extend([true, false].map(|sign| domains.lasting_span_lit(set, Span::new(range, sign))));
        }
        universe.iter().map(|element| domains.lasting_span_lit(set, Span::new((element, element), true))).collect()
    });
    (members.collect(), blocks)
}

/// Visits every way to fix all engine variables that propagation accepts, until it has used up its `nodes`.
pub fn enumerate(engine: &mut Engine, members: &[Vec<Lit>], nodes: &mut u64, visit: &mut impl FnMut(&Domains)) {
    let Some(rest) = nodes.checked_sub(1) else { return };
    *nodes = rest;
    let domains = &engine.domains;
    let lit = members.iter().flatten().copied().chain(domains.plain_lits()).find(|&lit| !domains.is_assigned(lit));
    let lit = lit.map(Atom::from);
    let Some(atom) =
        lit.or_else(|| domains.int_vars().find(|&x| !domains.is_fixed(x)).map(|x| x.at_most(domains.lb(x))))
    else {
        return visit(domains);
    };
    let level = domains.level();
    for branch in [atom, !atom] {
        engine.decide(branch);
        if engine.propagate().is_ok() {
            enumerate(engine, members, nodes, visit);
        }
        engine.backtrack(level);
    }
}

/// A solution, over the engine's variables.
pub struct Snapshot {
    pub lits: FxHashSet<Lit>,
    ints: Vec<i64>,
    /// Empty for a wide set.
    pub sets: Vec<Vec<usize>>,
    /// The indices of a set's elements or, for a wide set, the elements themselves.
    elements: Vec<Vec<i64>>,
}

impl Snapshot {
    pub fn of(domains: &Domains) -> Self {
        let elements = |set| match domains.is_wide(set) {
            true => domains.ranges(set).required.iter().collect(),
            false => domains.elements(set, |word| word.required).map(|index| index as i64).collect(),
        };
        Self {
            elements: domains.set_vars().map(elements).collect(),
            lits: domains.true_lits().collect(),
            ints: domains.int_vars().map(|x| domains.lb(x)).collect(),
            sets: domains.set_vars().map(|set| domains.elements(set, |word| word.required).collect()).collect(),
        }
    }

    pub fn value(&self, x: IntVar) -> i64 {
        self.ints[x.variable()] * if x.is_positive() { 1 } else { -1 }
    }

    pub fn refutes(&self, premises: &[Atom], conclusion: Atom, domains: &Domains) -> bool {
        !self.satisfies(conclusion, domains) && premises.iter().all(|&atom| self.satisfies(atom, domains))
    }

    pub fn satisfies(&self, atom: Atom, domains: &Domains) -> bool {
        // A literal that stands for something may be younger than the solution.
        if let Atom::Lit(lit) = atom
            && let Some((x, value)) = domains.equality_of(lit)
        {
            return (self.value(x) == value) == lit.is_positive();
        }
        match domains.canonical(atom) {
            Atom::Lit(lit) => domains.span_of(lit).map_or(self.lits.contains(&lit), |(set, span)| {
                let fits = |element| self.elements[set.index()].contains(&element) == span.sign;
                (span.low..=span.high).all(fits) == lit.is_positive()
            }),
            Atom::AtLeast(x, value) => self.value(x) >= value,
            Atom::Refined(position) => domains.refinement_admits(position, |set| self.elements[set.index()].clone()),
            Atom::LengthLex(change) => {
                let (set, side, words) = domains.describe_interval_change(change);
                let bound = words.iter().enumerate().flat_map(|(at, &word)| ones(word).map(move |bit| 64 * at + bit));
                self.respects(set, side, &Vec::from_iter(bound))
            }
        }
    }

    pub fn respects(&self, set: SetVar, side: Side, bound: &[usize]) -> bool {
        let value = &self.sets[set.index()][..];
        let order = (value.len(), value).cmp(&(bound.len(), bound));
        if side == Side::Lower { order.is_ge() } else { order.is_le() }
    }
}
