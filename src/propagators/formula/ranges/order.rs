//! `condition -> x <= y`, or `x < y`, comparing ascending lists of elements.
//!
//! It prunes from the first range on which the sets may differ. Where `x` lacks an element of `y`
//! there, `x` must end; where `y` lacks one of `x`, `y` must go on. O(r).

use super::{ALL, Operand};
use crate::engine::{Atom, Domains, Lit, Outcome, Priority, Propagator, Span, Subscriptions};
use crate::sets::RangeSet;

pub struct RangeOrder {
    pub condition: Lit,
    pub x: Operand,
    pub y: Operand,
    pub is_strict: bool,
}

enum Inference {
    Refute,
    /// Of a range of `x`.
    AssignX((i64, i64), bool),
    ExcludeFromY((i64, i64)),
    /// `y` has an element from this one on.
    ContinueY(i64),
}

impl RangeOrder {
    fn infer(&self, domains: &Domains) -> Option<Inference> {
        let (x, y) = (self.x.bounds(domains), self.y.bounds(domains));
        let all = RangeSet::interval(ALL.0, ALL.1);
        let mut pieces = all.pieces(&[&x.required, &x.possible, &y.required, &y.possible]);
        let Some(((low, high), holders)) = pieces.find(|piece| piece.1 != 0 && piece.1 != 0b1111) else {
            return self.is_strict.then_some(Inference::Refute);
        };
        let status = |bits: u16| (bits & 3 != 0b10).then_some(bits & 1 == 1);
        let rest = (low, i64::MAX);
        // The list of `x` surely reaches this far, by its elements or by its size.
        let missing = self.least_size(domains).map_or(0, |size| {
            i128::from(size.0)
                - (x.required.len() - x.required.intersection(&RangeSet::interval(low, i64::MAX)).len()) as i128
        });
        let by_size = (missing > 0).then(|| (i128::from(low) + missing - 1).min(i64::MAX.into()) as i64);
        let reach = x.required.max().filter(|&last| last >= low).max(by_size);
        let y_goes_on = y.possible.meets(rest);
        Some(match (status(holders), status(holders >> 2), reach) {
            (Some(false), Some(true), Some(_)) => Inference::Refute,
            (_, _, Some(_)) if !y_goes_on => Inference::Refute,
            (_, _, None) if !y_goes_on && self.is_strict => Inference::Refute,
            (_, _, None) if !y_goes_on => Inference::AssignX(rest, false),
            (Some(false), Some(true), None) => Inference::AssignX(rest, false),
            (Some(false), None, Some(_)) => Inference::ExcludeFromY((low, high)),
            (None, Some(true), Some(reach)) => Inference::AssignX((low, high.min(reach)), true),
            (_, _, None) if !self.is_strict => return None,
            _ if y.required.meets(rest) => return None,
            _ => Inference::ContinueY(low),
        })
    }

    /// A lower bound on the size of `x`, and the premise for it.
    fn least_size(&self, domains: &Domains) -> Option<(i64, Atom)> {
        let Operand::Wide(set) = self.x else { return None };
        domains.ranges(set).size.map(|size| (domains.lb(size), domains.lb_atom(size)))
    }
}

impl Propagator for RangeOrder {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.truth(self.condition);
        self.x.subscribe(on);
        self.y.subscribe(on);
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let inference = match (!domains.is_false(self.condition)).then(|| self.infer(domains)).flatten() {
            Some(inference) if matches!(inference, Inference::Refute) || domains.is_true(self.condition) => inference,
            _ => return Ok(()),
        };
        let mut premises = Vec::from_iter(self.least_size(domains).map(|size| size.1));
        for (operand, sign) in [(&self.x, true), (&self.x, false), (&self.y, true), (&self.y, false)] {
            operand.cite(domains, Span::new(ALL, sign), &mut premises);
        }
        premises.extend((!matches!(inference, Inference::Refute)).then_some(Atom::from(self.condition)));
        let elements = |(low, high)| RangeSet::interval(low, high);
        match inference {
            Inference::Refute => domains.assign(!self.condition, &premises[..]),
            Inference::AssignX(range, sign) => self.x.assign(domains, &elements(range), sign, &premises),
            Inference::ExcludeFromY(range) => self.y.assign(domains, &elements(range), false, &premises),
            Inference::ContinueY(low) => self.y.demand(domains, (low, i64::MAX), true, &mut premises),
        }
    }
}
