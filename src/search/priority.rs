//! `priority_search`: of several searches, the one goes next whose delegate a variable choice prefers (Feydy and
//! others, "Priority search with MiniZinc", 2017). Once it has been chosen, it runs to its end.

use super::phase::{History, Selector};
use crate::engine::{Domains, IntView};
use crate::model::{Delegate, VariableChoice};

/// The selector that is to branch. The first of `selectors` is unfinished.
#[cold]
pub fn next<'s>(domains: &mut Domains, mut selectors: &'s [Selector], history: &History) -> &'s Selector {
    for depth in 0.. {
        let delegate = |selector: &Selector| selector.phase.delegates.get(depth).copied();
        let Some(first) = delegate(&selectors[0]) else { break };
        let count =
            selectors.iter().take_while(|own| delegate(own).is_some_and(|own| own.search == first.search)).count();
        let parts =
            selectors[..count].chunk_by(|a, b| delegate(a).map(|own| own.part) == delegate(b).map(|own| own.part));
        let unfinished = parts.filter_map(|part| Some(&part[part.iter().position(|own| !own.is_finished(domains))?..]));
        let rank = |part: &&[Selector]| {
            (domains.cell(part[0].claims) <= depth as i64, delegate(&part[0]).map(|own| key(domains, own, history)))
        };
        selectors = unfinished.min_by_key(rank).unwrap_or(selectors);
        for selector in selectors {
            domains.set_cell(selector.claims, domains.cell(selector.claims).max(depth as i64 + 1));
        }
    }
    &selectors[0]
}

fn key(domains: &Domains, Delegate { part, choice, term, .. }: Delegate<IntView>, history: &History) -> i128 {
    let (low, high, size) =
        (i128::from(term.lb(domains)), i128::from(term.ub(domains)), i128::from(term.size(domains)));
    match choice {
        VariableChoice::FirstFail | VariableChoice::MostConstrained | VariableChoice::DomWDeg => size,
        VariableChoice::AntiFirstFail => -size,
        VariableChoice::Smallest => low,
        VariableChoice::Largest => -high,
        VariableChoice::SmallestLargest => high,
        VariableChoice::LargestSmallest => -low,
        VariableChoice::Random => history.lot(domains, part).into(),
        _ => 0,
    }
}
