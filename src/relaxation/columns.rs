//! The engine's variables that a relaxation has numbered as its columns.

use rustc_hash::FxHashMap;

use super::row::Bounds;
use crate::engine::{Domains, IntView, Var};

#[derive(Default)]
pub struct Columns {
    /// Each is a positive literal or variable.
    pub views: Vec<IntView>,
    /// As they were at some time at the root.
    pub root: Vec<Bounds>,
    numbers: FxHashMap<Var, u32>,
}

impl Columns {
    pub fn len(&self) -> usize {
        self.views.len()
    }

    /// Whatever the sign of `var`.
    pub fn find(&self, var: Var) -> Option<u32> {
        self.numbers.get(&positive(var)).copied()
    }

    /// Numbers it if it is new.
    pub fn number(&mut self, domains: &Domains, var: Var) -> u32 {
        let var = positive(var);
        *self.numbers.entry(var).or_insert_with(|| {
            let view = match var {
                Var::Bool(lit) => lit.into(),
                Var::Int(x) => x.into(),
                Var::Set(_) => unreachable!("a set is relaxed through its literals"),
            };
            self.views.push(view);
            self.root.push(bounds_of(view, domains));
            self.views.len() as u32 - 1
        })
    }

    pub fn var(&self, column: u32) -> Var {
        match self.views[column as usize] {
            IntView::Bool { lit, .. } => Var::Bool(lit),
            IntView::Affine { var, .. } => Var::Int(var),
            IntView::Const(_) => unreachable!("a constant is no column"),
        }
    }
}

fn positive(var: Var) -> Var {
    match var {
        Var::Bool(lit) => Var::Bool(lit.with_sign(lit.is_positive())),
        Var::Int(x) => Var::Int(x.positive()),
        Var::Set(_) => var,
    }
}

#[inline(always)]
pub fn bounds_of(view: IntView, domains: &Domains) -> Bounds {
    Bounds { low: view.lb(domains), high: view.ub(domains) }
}
