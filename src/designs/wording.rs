//! Says what a [`Design`] is in a modeller's words, for `-v` and the statistics.

use std::fmt;

use super::design::{Axis, Design, FAR, Goal, Span};

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self { low, high } if low == high => write!(f, "{low}"),
            Self { low: 0, high } => write!(f, "at most {high}"),
            Self { low, high: FAR.. } => write!(f, "at least {low}"),
            Self { low, high } => write!(f, "{low} to {high}"),
        }
    }
}

impl fmt::Display for Design {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let axis = self.natural_axis();
        let (count, universe, rounds) = (self.count(axis), self.count(axis.other()), &self[axis].rounds);
        let size = if let Some(Goal::Lines { size, .. }) = self.goal { size } else { self.size(axis) };
        match rounds.first().map(|round| round.lines.len()) {
            Some(parts) if parts * rounds.len() == count && rounds.iter().all(|round| round.lines.len() == parts) => {
                write!(f, "{} rounds, each ", rounds.len())?;
                if rounds.iter().all(|round| round.is_partition) {
                    write!(f, "a partition of {universe} into {parts} sets of {size}")?;
                } else {
                    write!(f, "{parts} disjoint sets of {size} among {universe}")?;
                }
            }
            Some(_) => write!(f, "{count} sets of {size} among {universe}, with {} disjoint families", rounds.len())?,
            None => write!(f, "{count} sets of {size} among {universe}")?,
        }
        let most = self.size(Axis::Points).high;
        let times = if self.times.high >= most { Span { high: FAR, ..self.times } } else { self.times };
        let subset = if self.strength == 2 { "pair".to_owned() } else { format!("subset of {}", self.strength) };
        if times == Span::ANY {
        } else if axis == Axis::Points {
            write!(f, "; two sets share {times}")?;
        } else if times == Span::new(0, 1) {
            write!(f, "; two sets share at most {}", self.strength - 1)?;
        } else {
            write!(f, "; each {subset} is in {times} of the sets")?;
        }
        let counted = if axis == Axis::Points { "two sets share".to_owned() } else { format!("sets hold a {subset}") };
        match self.goal {
            None => Ok(()),
            Some(Goal::Lines { weight, .. }) => {
                write!(f, "; as {} sets as possible are used", if weight > 0 { "few" } else { "many" })
            }
            Some(Goal::Total { .. }) => write!(f, "; the objective adds up a cost of how many {counted}"),
            Some(Goal::Peak { .. }) => write!(f, "; the objective is the worst of how many {counted}"),
        }
    }
}
