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
use crate::model::{Constraint, Model, Predicate, Set};

/// Larger systems are not counted. These keep the recursion shallow and the sums within 64 bits.
const MAX_ELEMENTS: i64 = 1024;
const MAX_MEMBERS: usize = 1 << 16;
/// How many pairs of a member and an element may be counted, in all systems together.
const MEMBERSHIP_BUDGET: usize = 1 << 20;
/// The most elements whose dual sets may form a system.
const MAX_DUAL_SYSTEM: usize = 512;
/// Each dual view costs a pass over the constraints.
const MAX_DUALS: usize = 64;

#[derive(Default)]
struct Consequences {
    order_bounds: Vec<Predicate>,
    duals: Vec<Dual>,
}

pub fn add_what_follows(presolved: &mut Presolved) {
    let systems = countable_systems(&presolved.model);
    if systems.is_empty() {
        return;
    }
    let consequences = count(&presolved.model, &systems);
    let model = presolved.model.to_mut();
    match consequences {
        Ok(Consequences { order_bounds, duals }) => {
            order_bounds.into_iter().for_each(|predicate| model.require(predicate));
            duals.into_iter().take(MAX_DUALS).for_each(|dual| dual.add_to(model));
        }
        Err(Refuted(argument)) => {
            log::info!("presolve: the sets of a system cannot exist: {argument}");
            model.constraints.clear();
            model.require(Predicate::Clause { positive: [].into(), negative: [].into() });
        }
    }
}

/// Largest first.
fn countable_systems(model: &Model) -> Vec<System> {
    let countable = |constraint: &Constraint| match constraint {
        Constraint::SetSystem { sets, least, most, is_ordered } if (3..=MAX_MEMBERS).contains(&sets.len()) => {
            let system = System { sets: sets.to_vec(), limits: Limits::new(*least, *most), is_ordered: *is_ordered };
            are_distinct(sets).then_some(system)
        }
        _ => None,
    };
    let mut systems: Vec<System> = model.constraints.iter().filter_map(countable).collect();
    systems.sort_by_key(|system| std::cmp::Reverse(system.sets.len()));
    systems
}

fn count(model: &Model, systems: &[System]) -> Result<Consequences, Refuted> {
    let facts = Facts::gather(model);
    let known_degrees = KnownDegrees::gather(model, systems, &facts);
    let (mut by_formula, mut by_search) = (Bounds::by_formula(), Bounds::by_search());
    let (mut consequences, mut budget) = (Consequences::default(), MEMBERSHIP_BUDGET);
    let mut hosts: FxHashMap<(&Set, Limits), usize> = FxHashMap::default();
    for (index, system) in systems.iter().enumerate() {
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
        if is_part || is_plain || !(2..=MAX_ELEMENTS).contains(&n) {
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
        let pair_degree = Some(pair_degree).filter(|limits| limits.least > 0 && elements.len() <= MAX_DUAL_SYSTEM);
        let is_dense = elements[elements.len() - 1].abs_diff(elements[0]) < 4 * MAX_ELEMENTS as u64;
        if is_dense && (pair_degree.is_some() || degrees != known) {
            log::info!("presolve: each element is in {} of {} sets", Limits::new(least, most), system.sets.len());
            pair_degree.inspect(|limits| log::info!("presolve: any two elements are together in {limits}"));
            self.duals.push(Dual { sets: system.sets.clone(), elements, degrees, pair_degree });
        }
        Ok(())
    }
}
