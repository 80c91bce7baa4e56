//! Families of sets with limits on every pairwise intersection.
//!
//! `post_set_system` notes a [`PendingSystem`]. `post_pending_systems` posts its propagators at the end, when the sizes
//! of the sets are known.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::sum::Sum;
use super::universe::Universe;
use super::{Guard, Lowering};
use crate::engine::{Conflict, Lit, Outcome, SetVar};
use crate::model::{Count, Set, SetDomain, SetRelation};
use crate::propagators::set::post_kernel;
use crate::propagators::system::{
    Disjoint, Exclusion, Filtering, LeadingElements, MAX_SYSTEM_SIZE, Member, NestedSearch, Pairwise, System,
};

/// A system that waits for propagation at the root, which may tell more about the sizes.
pub struct PendingSystem {
    sets: Vec<SetVar>,
    least: usize,
    most: usize,
    is_ordered: bool,
}

impl Lowering<'_> {
    pub fn post_set_system(&mut self, terms: &[Set], least: i64, most: i64, is_ordered: bool) -> Outcome {
        if is_ordered {
            terms.windows(2).try_for_each(|pair| {
                self.post_set_compare([&pair[0], &pair[1]], SetRelation::LengthLexLe, Guard::HOLDS)
            })?;
        }
        let universe = self.sets.common_universe(terms, None);
        let is_inside = |term: &Set| !matches!(term, Set::Const(elements) if !elements.is_subset(&universe.elements));
        let is_distinct = terms.iter().collect::<FxHashSet<_>>().len() == terms.len();
        let fits = terms.len().max(universe.list.len()) <= MAX_SYSTEM_SIZE && terms.iter().all(is_inside);
        if least <= 0 && most == 0 && terms.len() >= 2 && is_distinct && !fits && terms.iter().all(is_inside) {
            return self.post_exclusion(terms, &universe);
        } else if terms.len() < 3 || !is_distinct || !fits {
            let mut pairs =
                terms.iter().enumerate().flat_map(|(i, later)| terms[..i].iter().map(move |earlier| [earlier, later]));
            return pairs.try_for_each(|pair| self.post_overlap(pair, Count::Within(least, most)));
        }

        let (least, most) = (least.max(0), most.min(universe.list.len() as i64));
        self.require(least <= most)?;
        let sets = terms.iter().map(|term| self.set_in(term, &universe)).collect::<Result<Vec<_>, _>>()?;
        // The nested search does for fixed partners what binary propagators on all pairs would, at
        // far less cost. Only neighbours in the list, which an order may tie together, get one.
        let limits = [self.constant(least)?, self.constant(most)?];
        for pair in sets.windows(2) {
            if self.sets.domains_of(pair).any(|domain| matches!(domain, SetDomain::LengthLex | SetDomain::Hybrid)) {
                self.post_interval_overlap([pair[0], pair[1]], limits)?;
            }
        }
        self.systems.push(PendingSystem { sets, least: least as usize, most: most as usize, is_ordered });
        Ok(())
    }

    /// For disjoint sets that are too many, or too large, for a system.
    fn post_exclusion(&mut self, terms: &[Set], universe: &Arc<Universe>) -> Outcome {
        let sets = terms.iter().map(|term| self.set_in(term, universe)).collect::<Result<Vec<_>, _>>()?;
        let exclusion = Exclusion::new(self.domains(), &sets);
        self.engine.post(exclusion);
        let Some(sizes) = self.sizes_for_reasoning(&sets)? else { return Ok(()) };
        let total = Sum::of(sizes.into_iter().map(|size| (1, size.into())));
        self.post_at_most_zero(Lit::TRUE, total.plus(-(universe.list.len() as i128)))
    }

    pub fn post_pending_systems(&mut self) -> Outcome {
        let pending = std::mem::take(&mut self.systems);
        let disjoint: Vec<&[SetVar]> =
            pending.iter().filter(|system| system.most == 0).map(|system| &system.sets[..]).collect();
        for PendingSystem { sets, least, most, is_ordered } in &pending {
            let members = sets.iter().map(|&set| self.member(set)).collect::<Result<_, _>>()?;
            let system = System { members, least: *least, most: *most };
            match self.domains().members(sets[0]).len() {
                ..=64 => self.post_system::<1>(system, *is_ordered, &disjoint),
                65..=128 => self.post_system::<2>(system, *is_ordered, &disjoint),
                129..=256 => self.post_system::<4>(system, *is_ordered, &disjoint),
                _ => self.post_system::<8>(system, *is_ordered, &disjoint),
            }
        }
        self.engine.propagate()
    }

    fn member(&mut self, set: SetVar) -> Result<Member, Conflict> {
        let size = self.sizes_for_reasoning(&[set])?.map(|sizes| sizes[0]);
        let domains = &self.engine.domains;
        let sizes = size.map_or((0, domains.members(set).len() as i64), |size| (domains.lb(size), domains.ub(size)));
        Ok(Member { set, min_size: sizes.0 as usize, max_size: sizes.1 as usize })
    }

    fn post_system<const W: usize>(&mut self, system: System, is_ordered: bool, disjoint: &[&[SetVar]]) {
        if system.most == 0 {
            post_kernel(&mut self.engine, Disjoint::<W>::new(system.clone()));
        } else {
            let pairwise = Pairwise::<W>::new(self.domains(), system.clone());
            post_kernel(&mut self.engine, pairwise);
            self.post_nested_search::<W>(&system, disjoint);
        }
        let size = system.members[0].size().filter(|&size| size > system.most && is_ordered);
        if let Some(size) = size.filter(|_| system.members.iter().all(|member| member.size() == size)) {
            post_kernel(&mut self.engine, LeadingElements::<W>::new(system, size));
        }
    }

    fn post_nested_search<const W: usize>(&mut self, system: &System, disjoint: &[&[SetVar]]) {
        let sets: Vec<SetVar> = system.members.iter().map(|member| member.set).collect();
        let filtering = |&set: &SetVar| {
            let interval = self.engine.domains.has_interval(set) && set.word_count() == W;
            let domain = self.sets.domains_of(&[set]).next();
            Filtering {
                interval: interval && domain != Some(SetDomain::Auto),
                elements: !(interval && domain == Some(SetDomain::LengthLex)),
            }
        };
        let filterings: Vec<Filtering> = sets.iter().map(filtering).collect();
        let sized = system.members.iter().zip(0..).filter(|(member, _)| member.size().is_some());
        let indices: FxHashMap<SetVar, usize> = sized.map(|(member, index)| (member.set, index)).collect();
        let groups =
            disjoint.iter().map(|group| group.iter().filter_map(|set| indices.get(set).copied()).collect::<Vec<_>>());
        let groups = groups.filter(|group| group.len() > 2).take(MAX_SYSTEM_SIZE).collect();
        if sets.iter().any(|&set| indices.contains_key(&set) && !self.engine.domains.is_set_fixed(set)) {
            let is_thorough = self.sets.domains_of(&sets).any(|domain| domain != SetDomain::Auto);
            let search = NestedSearch::<W>::new(self.domains(), system.clone(), &filterings, groups, is_thorough);
            post_kernel(&mut self.engine, search);
        }
    }
}
