//! The two literals of each of very many pairs are equal.
//!
//! Domain consistent, as two clauses for each pair would be, in a fraction of their memory and loading time.
//! It reads the trail, in O(1) for each change.

use rustc_hash::FxHashSet;

use crate::engine::{Cell, Change, Domains, Lit, Outcome, Outline, Propagator, Subscriptions, Var};

pub struct Mirror {
    /// By Boolean variable: the literal that equals its positive one, or `Lit::TRUE` for none.
    partners: Vec<Lit>,
    /// One literal of each pair.
    firsts: Vec<Lit>,
    /// What the literals describe.
    owners: Vec<Var>,
    cursor: Cell,
    changed: Vec<Lit>,
}

impl Mirror {
    /// Takes from `pairs` those whose literals are unassigned, and in no earlier pair.
    pub fn new(domains: &mut Domains, pairs: &mut Vec<[Lit; 2]>) -> Self {
        let (mut partners, mut firsts) = (vec![Lit::TRUE; domains.boolean_count()], Vec::new());
        let (mut owners, mut seen) = (Vec::new(), FxHashSet::default());
        pairs.retain(|&[a, b]| {
            let is_free = |lit: Lit| !domains.is_assigned(lit) && partners[lit.variable()] == Lit::TRUE;
            if !is_free(a) || !is_free(b) || a.variable() == b.variable() {
                return true;
            }
            for (own, other) in [(a, b), (b, a)] {
                partners[own.variable()] = other.with_sign(own.is_positive());
                owners.extend(Some(domains.owner(own)).filter(|&owner| seen.insert(owner)));
            }
            firsts.push(a);
            false
        });
        Self { partners, firsts, owners, cursor: domains.new_cell(0), changed: Vec::new() }
    }

    fn partner(&self, lit: Lit) -> Option<Lit> {
        let partner = self.partners.get(lit.variable()).filter(|&&partner| partner != Lit::TRUE)?;
        Some(partner.with_sign(lit.is_positive()))
    }
}

impl Propagator for Mirror {
    fn subscribe(&self, on: &mut Subscriptions) {
        for &owner in &self.owners {
            match owner {
                Var::Bool(lit) => on.assigned(lit),
                Var::Int(x) => on.domain(x),
                Var::Set(set) => on.elements(set),
            }
        }
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let mut changed = std::mem::take(&mut self.changed);
        changed.clear();
        let changes = domains.unread_changes(self.cursor, 2 * self.firsts.len());
        if changes.map(|changes| changed.extend(changes.filter_map(Change::lit))).is_none() {
            let all = self.firsts.iter().flat_map(|&lit| [Some(lit), self.partner(lit)]).flatten();
            changed.extend(all.filter(|&lit| domains.is_assigned(lit)).map(|lit| lit.with_sign(domains.is_true(lit))));
        }
        let outcome = changed
            .iter()
            .try_for_each(|&lit| self.partner(lit).map_or(Ok(()), |partner| domains.assign(partner, lit)));
        self.changed = changed;
        outcome
    }

    fn relax(&self, domains: &Domains, outline: &mut Outline) {
        for &lit in self.firsts.iter().filter(|&&lit| !domains.is_assigned(lit)) {
            self.partner(lit).inspect(|&partner| outline.equation(&[(1, lit.into()), (-1, partner.into())], 0));
        }
    }
}
