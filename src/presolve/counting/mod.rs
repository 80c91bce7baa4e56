//! Adds what follows from each set system by counting, or refutes it.

mod bounds;
mod census;
mod degrees;
mod dual;
mod ordered;
mod refutation;

use rustc_hash::FxHashMap;

use self::bounds::Bounds;
use self::census::{Census, Refuted};
use self::degrees::KnownDegrees;
use self::dual::Dual;
use super::Presolved;
use super::facts::{Facts, common_size, length, reach};
use super::limits::Limits;
use super::systems::{System, are_distinct};
use crate::context::Context;
use crate::model::{Constraint, Model, Predicate, Set};
use crate::sets::Sorting;

#[derive(Default)]
struct Consequences {
    order_bounds: Vec<Predicate>,
    duals: Vec<Dual>,
}

pub fn add_what_follows(presolved: &mut Presolved) {
    let (context, tuning) = (&presolved.context, &presolved.context.tuning.presolve);
    let systems = countable_systems(&presolved.model, tuning.max_counted_members);
    if systems.is_empty() {
        return;
    }
    let consequences = count(&presolved.model, &systems, context);
    let model = presolved.model.to_mut();
    match consequences {
        Ok(Consequences { order_bounds, duals }) => {
            order_bounds.into_iter().for_each(|predicate| model.require(predicate));
            let duals = duals.into_iter().take(tuning.max_duals).take_while(|_| !context.stop.is_stopped());
            duals.for_each(|dual| dual.add_to(model));
        }
        Err(Refuted(argument)) => {
            log::info!("presolve: the sets of a system cannot exist: {argument}");
            model.constraints.clear();
            model.require(Predicate::Clause { positive: [].into(), negative: [].into() });
        }
    }
}

/// Largest first.
fn countable_systems(model: &Model, max_members: usize) -> Vec<System> {
    let countable = |constraint: &Constraint| match constraint {
        Constraint::SetSystem { sets, least, most, is_ordered } if (3..=max_members).contains(&sets.len()) => {
            let system = System { sets: sets.to_vec(), limits: Limits::new(*least, *most), is_ordered: *is_ordered };
            are_distinct(sets).then_some(system)
        }
        _ => None,
    };
    let mut systems: Vec<System> = model.constraints.iter().filter_map(countable).collect();
    systems.order_by_key(|system| std::cmp::Reverse(system.sets.len()));
    systems
}

fn count(model: &Model, systems: &[System], context: &Context) -> Result<Consequences, Refuted> {
    let tuning = &context.tuning.presolve;
    let facts = Facts::gather(model);
    let known_degrees = KnownDegrees::gather(model, systems, &facts, context);
    let (mut by_formula, mut by_search) = (Bounds::by_formula(context), Bounds::by_search(context));
    let (mut consequences, mut budget) = (Consequences::default(), tuning.max_counted_memberships);
    let mut hosts: FxHashMap<(&Set, Limits), usize> = FxHashMap::default();
    for (index, system) in systems.iter().enumerate().take_while(|_| !context.stop.is_stopped()) {
        // A part of a larger system is too small to show anything new.
        let mut own_hosts = system.sets.iter().map(|set| *hosts.entry((set, system.limits)).or_insert(index));
        let first_host = own_hosts.next();
        let is_part = own_hosts.fold(first_host != Some(index), |is_part, host| is_part && Some(host) == first_host);

        let members = facts.of_all(&system.sets);
        let universe = reach(&members);
        let n = length(&universe);
        // Lowering finds the plain contradictions by itself.
        let is_plain =
            system.limits.meet(Limits::at_most(n)).is_empty() || members.iter().any(|own| own.size.is_empty());
        if is_part || is_plain || !(2..=tuning.max_counted_elements).contains(&n) {
            continue;
        }
        let Some(rest) = budget.checked_sub(members.len() * n as usize) else { continue };
        budget = rest;
        let (census, elements) = (Census::new(&members, system.limits, n), Vec::from_iter(universe.iter()));
        // A search lowers a bound by a little, which matters only to a system that comes close to it.
        let ceiling = by_formula.most_sets(census.shape);
        let bounds = if (2 * ceiling / 3..=ceiling).contains(&(members.len() as i64)) {
            &mut by_search
        } else {
            &mut by_formula
        };
        census.check_count(bounds)?;
        // The propagators of disjoint sets do all the counting that there is.
        if system.limits.most > 0 {
            let known = known_degrees.of(&system.sets, &elements);
            consequences.derive(system, &census, elements, &known, bounds)?;
        }
    }
    Ok(consequences)
}

impl Consequences {
    fn derive(
        &mut self,
        system: &System,
        census: &Census,
        elements: Vec<i64>,
        known: &[Limits],
        bounds: &mut Bounds,
    ) -> Result<(), Refuted> {
        let tuning = bounds.context.tuning.presolve;
        let degree = census.degree(bounds);
        let mut degrees: Vec<Limits> = known.iter().map(|known| known.meet(degree)).collect();
        census.balance(&mut degrees)?;

        if system.is_ordered && common_size(census.members).is_some_and(|size| size > census.limits.most) {
            let found = ordered::order_bounds(&system.sets, &elements, census.shape, degrees[0], bounds);
            log::info!("presolve: added {} bounds that follow from the order of a system", found.len());
            self.order_bounds.extend(found);
        }

        let least = degrees.iter().map(|degree| degree.least).min().unwrap_or(0);
        let most = degrees.iter().map(|degree| degree.most).max().unwrap_or(0);
        let pair_degree = census.pair_degree(least, bounds);
        // With an upper limit alone, the dual system mostly repeats what the system itself prunes.
        let pair_degree =
            Some(pair_degree).filter(|limits| limits.least > 0 && elements.len() <= tuning.max_dual_system);
        let is_dense = elements[elements.len() - 1].abs_diff(elements[0]) < 4 * tuning.max_counted_elements as u64;
        if is_dense && (pair_degree.is_some() || degrees != known) {
            log::info!("presolve: each element is in {} of {} sets", Limits::new(least, most), system.sets.len());
            pair_degree.inspect(|limits| log::info!("presolve: any two elements are together in {limits}"));
            self.duals.push(Dual { sets: system.sets.clone(), elements, degrees, pair_degree });
        }
        Ok(())
    }
}
