//! The interface between the engine and a propagator.
//!
//! A constraint implements [`Propagator`], names the changes that should wake it in [`Subscriptions`], and is handed to
//! `Engine::post`. `docs/develop/adding-a-constraint.md` follows an example.

use super::{Atom, Cell, Domains, Inequalities, IntVar, IntView, Lit, Outcome, Outline, Past, SetVar, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PropagatorId(pub(super) u32);

impl PropagatorId {
    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A filtering algorithm for one constraint.
///
/// It runs once at the root, and again after each change that it subscribed to, its own included.
/// So it need not reach a fixpoint, but it must fail when its variables are fixed to a non-solution.
pub trait Propagator {
    fn subscribe(&self, on: &mut Subscriptions);

    fn priority(&self) -> Priority {
        Priority::Cheap
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome;

    /// Adds premises, all true in `past`, that imply the inference made with `Lazy(hint)`. If that
    /// raised a lower bound, they need only imply `bound`, which may be weaker.
    ///
    /// By default it blames all that the propagator subscribes to, which is right for any
    /// propagator that reads nothing else.
    fn explain(&self, past: &Past, _hint: u32, _bound: i64, premises: &mut Vec<Atom>) {
        let mut scope = Subscriptions::default();
        self.subscribe(&mut scope);
        scope.triggers().for_each(|trigger| past.blame(trigger, premises));
    }

    /// Adds what the constraint now implies about its integers. With that the engine refutes cycles
    /// such as `x < y < x` at once.
    fn inequalities(&self, _domains: &Domains, _found: &mut Inequalities) {}

    /// States linear consequences of the constraint, for the relaxation. It is called only at the root.
    fn relax(&self, _domains: &Domains, _outline: &mut Outline) {}
}

/// A propagator runs only when all cheaper ones are at their fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Priority {
    Cheap,
    Linear,
    Costly,
    Exponential,
}

/// A kind of change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trigger {
    True(Lit),
    Lower(IntVar),
    Fixed(IntVar),
    /// An equality literal became false, other than through a bound.
    Hole(IntVar),
    /// Search is about to branch on it, as [`Domains::chosen`] then says. A propagator may put off
    /// pruning a variable until then.
    Chosen(IntVar),
    /// An element was put in the set (true) or out of it (false).
    Element(SetVar, bool),
    /// A length-lex bound moved.
    Interval(SetVar),
    /// The family or the ranges of a set changed.
    Refined(SetVar),
}

impl Trigger {
    pub fn var(self) -> Var {
        match self {
            Self::True(lit) => Var::Bool(lit),
            Self::Lower(x) | Self::Fixed(x) | Self::Hole(x) | Self::Chosen(x) => Var::Int(x),
            Self::Element(set, _) | Self::Interval(set) | Self::Refined(set) => Var::Set(set),
        }
    }
}

/// What the engine does for a propagator when a trigger fires.
#[derive(Clone, Copy, Debug)]
pub(super) enum Reaction {
    Wake,
    Drain { margin: Cell, weight: i64 },
}

#[derive(Default)]
pub struct Subscriptions(pub(super) Vec<(Trigger, Reaction)>);

impl Subscriptions {
    pub fn trigger(&mut self, trigger: Trigger) {
        self.0.push((trigger, Reaction::Wake));
    }

    /// Subtracts `weight` from `margin` when a literal becomes true, or for each unit that a lower
    /// bound rises, and wakes the propagator only once the margin is negative.
    pub fn drain(&mut self, trigger: Trigger, margin: Cell, weight: i64) {
        self.0.push((trigger, Reaction::Drain { margin, weight }));
    }

    pub fn truth(&mut self, lit: Lit) {
        if lit != Lit::TRUE && lit != Lit::FALSE {
            self.trigger(Trigger::True(lit));
        }
    }

    pub fn assigned(&mut self, lit: Lit) {
        self.truth(lit);
        self.truth(!lit);
    }

    pub fn bounds(&mut self, x: IntVar) {
        self.trigger(Trigger::Lower(x));
        self.trigger(Trigger::Lower(-x));
    }

    pub fn domain(&mut self, x: IntVar) {
        self.bounds(x);
        self.trigger(Trigger::Hole(x));
    }

    pub fn lower_bound_of(&mut self, view: IntView) {
        match view {
            IntView::Const(_) => {}
            IntView::Bool { lit, .. } => self.truth(lit),
            IntView::Affine { var, .. } => self.trigger(Trigger::Lower(var)),
        }
    }

    pub fn domain_of(&mut self, view: IntView) {
        match view {
            IntView::Const(_) => {}
            IntView::Bool { lit, .. } => self.assigned(lit),
            IntView::Affine { var, .. } => self.domain(var),
        }
    }

    pub fn elements(&mut self, set: SetVar) {
        self.trigger(Trigger::Element(set, true));
        self.trigger(Trigger::Element(set, false));
    }

    pub fn triggers(&self) -> impl Iterator<Item = Trigger> {
        self.0.iter().map(|entry| entry.0)
    }
}
