//! The values that the modeller wants tried first, each at its place among the phases of the search.
//!
//! An enumeration must decide the shown variables before any other, or it would show a solution twice. If a
//! hint is about another variable, search looks ahead: it follows the hints to a solution, and starts again
//! with that solution's shown values as its hints.

use super::plan::VarTable;
use super::target::approach;
use super::{Item, Preference};
use crate::engine::{Atom, Cell, Domains, IntView, Lit, Var};
use crate::sets::Sorting;

#[derive(Clone, Copy)]
pub struct Hint {
    pub preference: Preference,
    /// How many of the model's phases come before it.
    pub place: usize,
}

pub struct WarmStart {
    /// Ascending by place.
    hints: Vec<Hint>,
    /// The hints before this one are settled.
    position: Cell,
    /// The shown variables, while it looks ahead.
    look_ahead_for: Option<Vec<Item>>,
}

impl WarmStart {
    /// `enumerated` has the shown variables of an enumeration, as a list and as a table.
    pub fn new(domains: &mut Domains, mut hints: Vec<Hint>, enumerated: Option<(&[Item], &VarTable<bool>)>) -> Self {
        hints.order_by_key(|hint| hint.place);
        let subject = |hint: &Hint| match hint.preference {
            Preference::Lit(lit) => domains.owner(lit),
            Preference::Value(x, _) => Var::Int(x),
        };
        let needs_look_ahead =
            |(_, is_shown): &(_, &VarTable<bool>)| hints.iter().any(|hint| !is_shown.get(subject(hint)));
        let look_ahead_for = enumerated.filter(needs_look_ahead).map(|(items, _)| items.to_vec());
        Self { hints, position: domains.new_cell(0), look_ahead_for }
    }

    pub fn is_active(&self) -> bool {
        !self.hints.is_empty()
    }

    pub fn is_looking_ahead(&self) -> bool {
        self.look_ahead_for.is_some()
    }

    pub fn abandon(&mut self) {
        self.hints.clear();
    }

    /// A step towards the first hint that is still possible, and its place.
    #[inline]
    pub fn next(&self, domains: &mut Domains) -> Option<(Atom, usize)> {
        let start = domains.cell(self.position) as usize;
        let (position, atom) = (start..self.hints.len()).find_map(|position| {
            let atom = match self.hints[position].preference {
                Preference::Lit(lit) => (!domains.is_assigned(lit)).then_some(lit.into()),
                Preference::Value(x, value) => approach(domains, x, value),
            };
            Some((position, atom?))
        })?;
        domains.set_cell(self.position, position as i64);
        Some((atom, self.hints[position].place))
    }

    /// Ends the look-ahead at a solution. Search must then return to the root.
    pub fn aim_at_solution(&mut self, domains: &mut Domains) {
        let mut preferences = Vec::new();
        for item in self.look_ahead_for.take().into_iter().flatten() {
            let as_it_is = |&lit: &Lit| Preference::Lit(lit.with_sign(domains.is_true(lit)));
            match item {
                Item::Int(IntView::Const(_)) | Item::Wide(_) => {}
                Item::Int(IntView::Bool { lit, .. }) => preferences.push(as_it_is(&lit)),
                Item::Int(IntView::Affine { var, .. }) => preferences.push(Preference::Value(var, domains.lb(var))),
                Item::Set(set, _) => preferences.extend(domains.members(set).iter().map(as_it_is)),
            }
        }
        self.hints = preferences.into_iter().map(|preference| Hint { preference, place: 0 }).collect();
        self.position = domains.new_cell(0);
    }
}
