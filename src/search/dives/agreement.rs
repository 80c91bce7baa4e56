//! Neighbourhoods that free the columns on which the relaxation and the best solution differ (RINS: Danna, Rothberg and
//! Le Pape, "Exploring relaxation induced neighborhoods to improve MIP solutions", 2005). Without a solution they free
//! the fractional ones (RENS: Berthold, 2014).

use fastrand::Rng;

use super::Ending;
use crate::engine::{Atom, Domains, IntView};
use crate::search::fraction;
use crate::search::target::Target;
use crate::sets::Sorting;

/// Values closer than this agree.
const TOLERANCE: f64 = 0.1;

#[derive(Default)]
pub struct Agreement {
    /// A solution of the relaxation, from the node at which the tree was last left.
    pub solution: Vec<(IntView, f64)>,
    /// The part of the agreeing columns that is freed too or, if negative, of the others that is kept.
    looseness: f64,
}

impl Agreement {
    /// The atoms that keep the rest. Those that take something come first, as they imply most of the others.
    pub fn draw(&self, domains: &Domains, best: &Target, random: &mut Rng) -> Vec<Atom> {
        let has_flags = self.solution.iter().any(|column| matches!(column.0, IntView::Bool { .. }));
        let mut kept = Vec::new();
        for &(view, value) in
            self.solution.iter().filter(|column| !has_flags || matches!(column.0, IntView::Bool { .. }))
        {
            let aim = best.implied_value(domains, view).unwrap_or(value.round() as i64);
            let chance = if (aim as f64 - value).abs() < TOLERANCE { 1.0 - self.looseness } else { -self.looseness };
            kept.extend((random.f64() < chance).then_some((view, aim)));
        }
        random.shuffle(&mut kept);
        kept.order_by_key(|&(view, aim)| aim <= view.lb(domains));
        let atoms = kept.into_iter().flat_map(|(view, aim)| [view.at_least(aim), view.at_most(aim)]);
        atoms.filter(|&atom| !domains.holds(atom)).collect()
    }

    pub fn record_outcome(&mut self, ending: Ending, step_percent: u32) {
        let direction = match ending {
            Ending::Refuted => 1.0,
            Ending::Abandoned => -1.0,
            Ending::Solution => 0.0,
        };
        self.looseness = (self.looseness + direction * fraction(step_percent)).clamp(-0.9, 0.9);
    }
}
