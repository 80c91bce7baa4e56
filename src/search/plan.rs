//! What to search on and how, in terms of engine variables.
//!
//! Lowering makes the [`Plan`] from the model's annotations and the suggestions of presolve, and a search consumes it.

use std::rc::Rc;
use std::sync::Arc;

use super::{Covering, Hint, Layout};
use crate::engine::{Domains, IntVar, IntView, Lit, SetVar, Var};
use crate::model::{Delegate, Restart, ValueChoice, VariableChoice};
use crate::propagators::floats::{Bridge, Channel};

#[derive(Default)]
pub struct Plan {
    pub phases: Vec<Phase>,
    /// Other searches, best first, for free search to take turns with.
    pub strategies: Vec<Strategy>,
    /// The variables that tell solutions apart for the user.
    pub shown: Vec<Item>,
    pub warm_start: Vec<Hint>,
    pub restart: Option<Restart>,
    pub cost: Option<Cost>,
    pub relaxation: Option<Relaxation>,
    pub layout: Layout,
    pub floats: Option<Rc<Bridge>>,
    /// Whether the caller restarts the search, each time under new assumptions.
    pub is_restarted_by_caller: bool,
}

/// `var` is to be minimised. The model's objective is `scale * var + offset`.
pub struct Cost {
    pub var: IntVar,
    pub scale: i128,
    pub offset: i64,
    pub sum: Option<CostSum>,
}

/// `scale` times the cost equals `constant` plus the weighted terms, far from overflow. The weights
/// and the scale are positive, and a term is a plain variable or literal.
pub struct CostSum {
    pub scale: i64,
    pub constant: i64,
    pub terms: Vec<(i64, IntView)>,
}

/// The model's own neighbourhood: each item keeps its value with this chance.
pub struct Relaxation {
    pub items: Vec<Item>,
    pub kept_percent: u8,
}

impl Plan {
    /// Floats that are shown may differ wherever the discrete variables behind them do.
    pub fn follow_floats(&mut self, bridge: Rc<Bridge>) {
        for channel in bridge.channels.iter().flatten().filter(|_| bridge.floats.iter().any(|float| float.1)) {
            match *channel {
                Channel::Int(x) => self.shown.push(Item::Int(x.into())),
                Channel::Lit(lit) => self.shown.push(Item::Int(lit.into())),
                Channel::Bits(_) | Channel::Cost(_) => {}
            }
        }
        self.floats = Some(bridge);
    }

    /// The variables that the modeller branches on or else shows, each once, without the cost.
    pub fn decision_variables(&self) -> Vec<Item> {
        let mut is_taken = VarTable::default();
        self.cost.iter().for_each(|cost| *is_taken.get_mut(Var::Int(cost.var)) = true);
        let mut is_new = |item: &&Item| !std::mem::replace(is_taken.get_mut(item.var()), true);
        let items: Vec<Item> = self.phases.iter().flat_map(|phase| &phase.items).filter(&mut is_new).cloned().collect();
        if items.is_empty() { self.shown.iter().filter(is_new).cloned().collect() } else { items }
    }
}

pub enum Strategy<P = Phase> {
    Phases(Vec<P>),
    LeastCovered(Covering),
}

pub struct Phase {
    pub items: Vec<Item>,
    /// By item: the number of its constraints. Empty unless `variable` needs it.
    pub degrees: Vec<u32>,
    pub variable: VariableChoice,
    pub value: ValueChoice,
    pub delegates: Vec<Delegate<IntView>>,
}

/// Something to branch on. A Boolean is an integer from 0 to 1.
#[derive(Clone)]
pub enum Item {
    Int(IntView),
    /// With the value of each element.
    Set(SetVar, Arc<[i64]>),
    Wide(SetVar),
}

#[derive(Clone, Copy)]
pub enum Preference {
    Lit(Lit),
    Value(IntVar, i64),
}

impl Preference {
    /// `None` if the view is constant or skips `value`.
    pub fn of(view: IntView, value: i64) -> Option<Self> {
        match view {
            IntView::Const(_) => None,
            IntView::Bool { lit, low, high } => {
                [low, high].contains(&value).then(|| Self::Lit(lit.with_sign(value == high)))
            }
            IntView::Affine { var, scale, offset } => {
                let shifted = value.checked_sub(offset).filter(|&shifted| shifted != i64::MIN && shifted % scale == 0);
                shifted.map(|shifted| Self::Value(var, shifted / scale))
            }
        }
    }
}

impl Item {
    #[inline(always)]
    pub fn is_fixed(&self, domains: &Domains) -> bool {
        match self {
            Self::Int(view) => view.is_fixed(domains),
            Self::Set(set, _) => domains.is_set_fixed(*set),
            Self::Wide(set) => domains.ranges(*set).is_fixed(),
        }
    }

    pub fn var(&self) -> Var {
        match *self {
            Self::Int(IntView::Const(_)) => Var::Bool(Lit::TRUE),
            Self::Int(IntView::Bool { lit, .. }) => Var::Bool(lit),
            Self::Int(IntView::Affine { var, .. }) => Var::Int(var),
            Self::Set(set, _) | Self::Wide(set) => Var::Set(set),
        }
    }
}

/// A value for each engine variable, whatever its sign.
#[derive(Clone, Default)]
pub struct VarTable<T>([Vec<T>; 3]);

fn key(var: Var) -> (usize, usize) {
    match var {
        Var::Bool(lit) => (0, lit.variable()),
        Var::Int(x) => (1, x.variable()),
        Var::Set(set) => (2, set.index()),
    }
}

impl<T: Copy + Default> VarTable<T> {
    #[inline(always)]
    pub fn get(&self, var: Var) -> T {
        let (kind, index) = key(var);
        self.0[kind].get(index).copied().unwrap_or_default()
    }

    #[inline(always)]
    pub fn get_mut(&mut self, var: Var) -> &mut T {
        let (kind, index) = key(var);
        if self.0[kind].len() <= index {
            self.0[kind].resize(index + 1, T::default());
        }
        &mut self.0[kind][index]
    }
}
