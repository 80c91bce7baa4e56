//! Links the Booleans that say whether two integers are equal: if `a = b` and `b = c`, then `a = c`.
//!
//! Propagation sees that only once one of the three has a value. So where an objective rewards some pairs for being
//! together and others for being apart, cores and the relaxation need these clauses to give any bound. They are the
//! triangle inequalities of Grötschel and Wakabayashi, "A cutting plane algorithm for a clustering problem" (1989).

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Presolved;
use crate::model::{Bool, Comparison, Constraint, Control, Int, IntId, Predicate};

/// A Boolean and a value of it.
type Flag = (Bool, bool);

#[derive(Default)]
struct Equalities {
    /// By variable: the others, each with a flag which implies that the two are equal.
    causes: BTreeMap<IntId, Vec<(IntId, Flag)>>,
    /// By ascending pair: a flag that their equality implies.
    effects: FxHashMap<[IntId; 2], Flag>,
}

/// The two variables that `predicate` compares, and whether it says that they are equal or that they differ.
fn compared(predicate: &Predicate) -> Option<([IntId; 2], bool)> {
    let (pair, comparison) = match predicate {
        Predicate::Compare(a, comparison, b) => ([*a, *b], comparison),
        Predicate::Linear { weights, terms, comparison, total: Int::Const(0) }
            if matches!(weights[..], [1, -1] | [-1, 1]) =>
        {
            ([terms[0], terms[1]], comparison)
        }
        _ => return None,
    };
    let ([Int::Var(a), Int::Var(b)], Comparison::Eq | Comparison::Ne) = (pair, comparison) else { return None };
    (a != b).then_some(([a.min(b), a.max(b)], *comparison == Comparison::Eq))
}

impl Equalities {
    fn read(&mut self, constraint: &Constraint) -> Option<()> {
        let Constraint::Test(predicate, control) = constraint.unannotated() else { return None };
        let ([a, b], is_equality) = compared(predicate)?;
        // The Boolean, and whether it implies the predicate and follows from it.
        let (boolean, implies, follows) = match *control {
            Control::Holds => (Bool::Const(true), true, false),
            Control::Iff(boolean) => (boolean, true, true),
            Control::If(boolean) => (boolean, true, false),
            Control::OnlyIf(boolean) => (boolean, false, true),
        };
        let (is_cause, is_effect) = if is_equality { (implies, follows) } else { (follows, implies) };
        if is_cause {
            for (own, other) in [(a, b), (b, a)] {
                self.causes.entry(own).or_default().push((other, (boolean, is_equality)));
            }
        }
        if is_effect {
            self.effects.insert([a, b], (boolean, is_equality));
        }
        Some(())
    }

    /// A clause for each path of two causes whose ends have an effect.
    fn clauses(&self) -> impl Iterator<Item = Predicate> {
        let paths = self.causes.values().flat_map(|others| {
            others.iter().enumerate().flat_map(|(index, last)| others[..index].iter().map(move |first| (first, last)))
        });
        paths.filter_map(|(&(a, first), &(c, last))| {
            let literals = [(first.0, !first.1), (last.0, !last.1), *self.effects.get(&[a.min(c), a.max(c)])?];
            let with_sign = |sign: bool| literals.iter().filter(|own| own.1 == sign).map(|own| own.0).collect();
            Some(Predicate::Clause { positive: with_sign(true), negative: with_sign(false) })
        })
    }
}

pub fn add_what_follows(presolved: &mut Presolved) {
    if presolved.model.objective.is_none() {
        return;
    }
    let mut equalities = Equalities::default();
    presolved.model.constraints.iter().for_each(|constraint| _ = equalities.read(constraint));
    let paths: usize = equalities.causes.values().map(|others| others.len() * (others.len() - 1) / 2).sum();
    if paths > presolved.tuning().max_equality_paths {
        return;
    }
    let clauses: Vec<Predicate> = equalities.clauses().collect();
    if !clauses.is_empty() {
        log::info!("presolve: {} clauses make the equalities of pairs transitive", clauses.len());
        clauses.into_iter().for_each(|clause| presolved.model.to_mut().require(clause));
    }
}
