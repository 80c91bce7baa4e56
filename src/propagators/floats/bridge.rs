//! Ties the given variables of a continuous system to engine variables, and holds what search reads of its results.

use std::cell::RefCell;

use super::bounding::Guidance;
use crate::continuous::{Interval, Side, System, ceiling};
use crate::engine::{Atom, Cell, Domains, IntVar, Lit, Outcome, Subscriptions, Trigger};
use crate::model::Level;

pub struct Bridge {
    pub system: System,
    /// By variable of the system.
    pub channels: Vec<Option<Channel>>,
    /// Bounds that hold at the root.
    pub root: Vec<Interval>,
    /// By float of the model: its variable, and whether solutions show it.
    pub floats: Vec<(usize, bool)>,
    /// It belongs to the current node if that has all given variables fixed.
    pub solution: RefCell<FloatSolution>,
    /// 1 while that is so.
    pub is_solved: Cell,
    pub guidance: RefCell<Guidance>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Channel {
    Int(IntVar),
    Lit(Lit),
    /// The variable is the float with these bits.
    Bits(IntVar),
    /// The variable is the objective, and lies on this [`Level`] or below.
    Cost(IntVar),
}

#[derive(Default)]
pub struct FloatSolution {
    /// By float of the model.
    pub values: Vec<f64>,
    pub level: i64,
    pub is_unbounded: bool,
    /// Whether the floats that are shown can have no other values beside the same discrete ones.
    pub is_unique: bool,
}

impl Channel {
    pub fn range(self, domains: &Domains) -> Interval {
        match self {
            Self::Int(x) => {
                // Beyond 53 bits the conversion rounds.
                let top = |x: IntVar| match domains.ub(x) {
                    _ if domains.is_unbounded_above(x) => f64::INFINITY,
                    high if high.unsigned_abs() < 1 << 53 => high as f64,
                    high => (high as f64).next_up(),
                };
                Interval::new(-top(-x), top(x))
            }
            Self::Lit(lit) => Interval::new(domains.is_true(lit).into(), (!domains.is_false(lit)).into()),
            Self::Bits(x) => {
                let value = domains.value(x).map(|bits| f64::from_bits(bits as u64)).filter(|value| value.is_finite());
                value.map_or(Interval::ALL, Interval::point)
            }
            Self::Cost(x) => Interval::new(f64::NEG_INFINITY, ceiling(domains.ub(x))),
        }
    }

    /// The cost need not be.
    pub fn is_fixed(self, domains: &Domains) -> bool {
        match self {
            Self::Int(x) | Self::Bits(x) => domains.is_fixed(x),
            Self::Lit(lit) => domains.is_assigned(lit),
            Self::Cost(_) => true,
        }
    }

    /// Adds the premises for one end of its range.
    pub fn blame(self, domains: &Domains, side: Side, premises: &mut Vec<Atom>) {
        match (self, side) {
            (Self::Int(x), Side::Low) => premises.push(domains.lb_atom(x)),
            (Self::Int(x) | Self::Cost(x), Side::High) => premises.push(domains.ub_atom(x)),
            (Self::Lit(lit), _) => {
                premises
                    .extend(Some(lit.with_sign(side == Side::Low)).filter(|&own| domains.is_true(own)).map(Atom::from));
            }
            (Self::Bits(x), _) => premises.extend([domains.lb_atom(x), domains.ub_atom(x)]),
            (Self::Cost(_), Side::Low) => {}
        }
    }

    /// What it means for the engine that the variable goes no further than `end`, if that is news.
    pub fn conclusion(self, domains: &Domains, side: Side, end: f64) -> Option<Atom> {
        let atom = match (self, side) {
            (Self::Int(x), Side::Low) if end.abs() < 1e15 => x.at_least(end.ceil() as i64),
            (Self::Int(x), Side::High) if end.abs() < 1e15 => x.at_most(end.floor() as i64),
            (Self::Lit(lit), Side::Low) if end > 0.0 => lit.into(),
            (Self::Lit(lit), Side::High) if end < 1.0 => (!lit).into(),
            (Self::Cost(x), Side::Low) => x.at_least(Level::below(end)),
            _ => return None,
        };
        (!domains.holds(atom)).then_some(atom)
    }

    pub fn subscribe(self, on: &mut Subscriptions) {
        match self {
            Self::Int(x) | Self::Bits(x) => on.bounds(x),
            Self::Lit(lit) => on.assigned(lit),
            Self::Cost(x) => on.trigger(Trigger::Lower(-x)),
        }
    }
}

/// Each variable that has a channel, with that.
pub fn tied(channels: &[Option<Channel>]) -> impl Iterator<Item = (usize, Channel)> {
    channels.iter().enumerate().filter_map(|(variable, channel)| Some((variable, (*channel)?)))
}

impl Bridge {
    pub fn cost(&self) -> Option<IntVar> {
        if let Channel::Cost(cost) = self.channels[self.system.objective?]? { Some(cost) } else { None }
    }

    pub fn premises(&self, domains: &Domains, bounds: &[(usize, Side)]) -> Vec<Atom> {
        let mut premises = Vec::new();
        for &(variable, side) in bounds {
            self.channels[variable].iter().for_each(|channel| channel.blame(domains, side, &mut premises));
        }
        premises
    }

    pub fn fail(&self, domains: &mut Domains, bounds: &[(usize, Side)]) -> Outcome {
        let premises = self.premises(domains, bounds);
        domains.fail(&premises[..])
    }

    /// Once the floats have values, the decision that takes the cost to their level. Search must make it before any
    /// other on the cost, or it would ask for the optimum at once and show no solution until it had that.
    pub fn cost_decision(&self, domains: &Domains) -> Option<Atom> {
        let cost = self.cost().filter(|&cost| domains.cell(self.is_solved) == 1 && !domains.is_fixed(cost))?;
        let level = self.solution.borrow().level.clamp(domains.lb(cost), domains.ub(cost));
        Some(if level < domains.ub(cost) { cost.at_most(level) } else { cost.at_least(level) })
    }
}
