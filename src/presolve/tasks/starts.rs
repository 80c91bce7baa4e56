//! Gives an optional task the start that it has whenever it is present.
//!
//! MiniZinc sets the start of an absent task to 0. So the variable keeps 0 for a bound until the task is known to be
//! present, and a resource learns nothing from it. But it usually copies another variable: the start of an
//! `alternative`, or the `s` of `if c then s else <> endif`. A resource can read that one instead.

use rustc_hash::FxHashMap;

use super::literal;
use crate::model::{
    Arithmetic, Comparison, Constraint, Control, Fact, IndexedModel, Int, IntDomain, IntGlobal, Literal, Model,
    Predicate, Variable,
};

/// From a presence, the clauses of only this many literals are followed, and only as many of each.
const MAX_IMPLIED: usize = 64;

pub fn may_apply(model: &Model) -> bool {
    model.constraints.iter().any(|constraint| {
        let Constraint::IntGlobal(global) = constraint else { return false };
        matches!(&**global, IntGlobal::Cumulative { tasks, .. } if tasks.iter().any(|task| task.1.variable().is_some()))
    })
}

/// The constraints that change, by their numbers.
pub fn share_starts(indexed: &IndexedModel) -> Vec<(usize, IntGlobal)> {
    if !may_apply(indexed.model()) {
        return Vec::new();
    }
    let (mut copies, mut implications) = (FxHashMap::<Int, Vec<_>>::default(), FxHashMap::<Literal, Vec<_>>::default());
    for (_, constraint) in indexed.constraints() {
        let mut note = |copy, flag, original| {
            copies.entry(copy).or_default().extend(literal(indexed, flag, true).zip(Some(original)))
        };
        match constraint {
            &Constraint::Test(
                Predicate::Compare(a @ Int::Var(_), Comparison::Eq, b @ Int::Var(_)),
                Control::Iff(flag) | Control::If(flag),
            ) => {
                [(a, b), (b, a)]
                    .into_iter()
                    .filter(|pair| is_copy_of(indexed, *pair))
                    .for_each(|pair| note(pair.0, flag, pair.1));
            }
            Constraint::IntGlobal(global) => {
                if let IntGlobal::Span { whole, parts, is_alternative: true } = &**global {
                    parts.iter().for_each(|part| note(part.extent.start, part.is_present, whole.extent.start));
                }
            }
            Constraint::Test(Predicate::Clause { positive, negative }, Control::Holds)
                if positive.len() + negative.len() == 2 =>
            {
                let signed =
                    positive.iter().map(|&flag| (flag, true)).chain(negative.iter().map(|&flag| (flag, false)));
                if let [a, b] = signed.filter_map(|(flag, sign)| literal(indexed, flag, sign)).collect::<Vec<_>>()[..] {
                    [(a, b), (b, a)].into_iter().for_each(|(a, b)| implications.entry(!a).or_default().push(b));
                }
            }
            _ => {}
        }
    }
    let original = |start: Int, usage: Int| {
        let (copies, mut implied) = (copies.get(&start)?, vec![presence(indexed, usage)?]);
        for next in 0..MAX_IMPLIED {
            let Some(more) = implied.get(next).map(|own| implications.get(own).into_iter().flatten()) else { break };
            let fresh: Vec<Literal> = more.take(MAX_IMPLIED).filter(|own| !implied.contains(own)).copied().collect();
            implied.extend(fresh);
        }
        copies.iter().find(|copy| implied.contains(&copy.0)).map(|copy| copy.1)
    };
    let rewritten = indexed.constraints().filter_map(|(number, constraint)| {
        let Constraint::IntGlobal(global) = constraint else { return None };
        let IntGlobal::Cumulative { tasks, capacity } = &**global else { return None };
        let (mut tasks, mut has_changed) = (tasks.clone(), false);
        for (extent, usage) in &mut tasks {
            original(extent.start, *usage).into_iter().for_each(|start| (extent.start, has_changed) = (start, true));
        }
        has_changed.then_some((number, IntGlobal::Cumulative { tasks, capacity: *capacity }))
    });
    rewritten.collect()
}

/// Either would be right. The copy is the one that may be 0 and that the model makes less of.
fn is_copy_of(indexed: &IndexedModel, (copy, original): (Int, Int)) -> bool {
    let standing = |term: Int| term.variable().map(|own| (indexed.is_listed(own), indexed.occurrence_count(own)));
    matches!(copy, Int::Var(id) if indexed.model().ints[id.index()].contains(0)) && standing(copy) <= standing(original)
}

/// A literal that is true unless `usage` is 0.
fn presence(indexed: &IndexedModel, usage: Int) -> Option<Literal> {
    let Int::Var(id) = usage else { return None };
    let of_flag = |term: Int| indexed.literal(term.variable()?);
    let by_definition =
        indexed.occurrences(Variable::Int(id)).find_map(|number| match *indexed.constraint(number)? {
            Constraint::Arithmetic { operator: Arithmetic::Times, left, right, result } if result == usage => {
                of_flag(left).or_else(|| of_flag(right))
            }
            Constraint::Test(
                Predicate::Linear { ref weights, ref terms, comparison: Comparison::Eq, total: Int::Const(0) },
                Control::Holds,
            ) => {
                let [a, b] = terms[..] else { return None };
                of_flag(if a == usage { b } else { a }).filter(|_| a != b && !weights.contains(&0))
            }
            _ => None,
        });
    let is_bounded = indexed.model().ints[id.index()] != IntDomain::Unbounded;
    of_flag(usage).or(by_definition).or(is_bounded.then(|| indexed.resolve(!Literal::from(Fact::Equals(id, 0)))))
}
