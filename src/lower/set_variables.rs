//! Set variables: their universes, sizes and representations.
//!
//! [`SetVariables`] decides on these before any constraint is posted. A constraint then asks for a universe common to
//! its sets, and for each set in that numbering.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ranges::wide_sets;
use super::universe::{Universe, Universes};
use super::{Guard, Lowering};
use crate::context::LoweringTuning;
use crate::engine::{Conflict, IntVar, IntView, Lit, Outcome, SetVar, SetWord, Span};
use crate::model::{Int, Model, Set, SetDeclaration, SetDomain, SetId};
use crate::propagators::formula::ranges::WideSize;
use crate::propagators::set::{Cardinality, post_kernel};
use crate::sets::RangeSet;

pub struct SetVariables {
    universes: Universes,
    default_domain: SetDomain,
    pub has_wide: bool,
    /// The next two are by model variable.
    is_wide: Vec<bool>,
    declared: Vec<(Arc<Universe>, Option<SetVar>)>,
    /// Constants, and variables outside their own universe, by that other universe's address.
    copies: FxHashMap<(Set, usize), SetVar>,
    /// By engine variable.
    infos: Vec<SetInfo>,
}

struct SetInfo {
    /// `None` for a constant, which suits any partner.
    domain: Option<SetDomain>,
    size: Option<IntVar>,
}

impl SetVariables {
    pub fn new(model: &Model, default_domain: SetDomain, tuning: &LoweringTuning) -> Self {
        let mut universes = Universes::default();
        let is_wide = wide_sets(model, default_domain, tuning);
        let declared = universes.assign(model, &is_wide, tuning).into_iter().map(|universe| (universe, None)).collect();
        let (has_wide, copies) = (is_wide.contains(&true), FxHashMap::default());
        Self { universes, default_domain, has_wide, is_wide, declared, copies, infos: Vec::new() }
    }

    pub fn is_wide(&self, id: SetId) -> bool {
        self.is_wide[id.index()]
    }

    pub fn domain_of(&self, declaration: &SetDeclaration) -> SetDomain {
        declaration.domain.unwrap_or(self.default_domain)
    }

    /// Notes the representation of the engine's next set.
    pub fn register(&mut self, domain: Option<SetDomain>) {
        self.infos.push(SetInfo { domain, size: None });
    }

    pub fn universe_of(&self, id: SetId) -> &Arc<Universe> {
        &self.declared[id.index()].0
    }

    /// The representations of those of `sets` that are variables.
    pub fn domains_of<'a>(&'a self, sets: &'a [SetVar]) -> impl Iterator<Item = SetDomain> + 'a {
        sets.iter().filter_map(|set| self.infos[set.index()].domain)
    }

    pub fn known_size(&self, set: SetVar) -> Option<IntVar> {
        self.infos[set.index()].size
    }

    pub fn universe(&mut self, elements: &Arc<RangeSet>) -> Arc<Universe> {
        self.universes.intern(elements)
    }

    /// A universe with room for all variables among `terms`, and for `extra`.
    pub fn common_universe<'t>(
        &mut self,
        terms: impl IntoIterator<Item = &'t Set>,
        extra: Option<i64>,
    ) -> Arc<Universe> {
        let mut own: Vec<&Arc<Universe>> = Vec::new();
        own.extend(
            terms
                .into_iter()
                .filter_map(|term| if let Set::Var(id) = term { Some(&self.declared[id.index()].0) } else { None }),
        );
        own.dedup_by(|a, b| Arc::ptr_eq(a, b));
        if let ([only], None) = (&own[..], extra) {
            return Arc::clone(only);
        }
        let ranges = own.iter().flat_map(|universe| universe.elements.ranges()).copied();
        let union = RangeSet::from_ranges(ranges.chain(extra.map(|element| (element, element))));
        self.universes.intern(&Arc::new(union))
    }
}

/// The part of `term` that `universe` has no room for. Only constants have one.
pub fn elements_outside(term: &Set, universe: &Universe) -> RangeSet {
    if let Set::Const(elements) = term { elements.difference(&universe.elements) } else { RangeSet::default() }
}

impl Lowering<'_> {
    pub fn set_var(&mut self, id: SetId) -> SetVar {
        if let Some(known) = self.sets.declared[id.index()].1 {
            return known;
        }
        let (universe, declaration) = (self.sets.universe_of(id).clone(), &self.model.sets[id.index()]);
        let set = match self.sets.is_wide(id) {
            true => self.new_wide_set(&declaration.universe, self.sets.domain_of(declaration)),
            false => self.new_set(&Set::Var(id), &universe),
        };
        *self.sets.declared[id.index()].1.insert(set)
    }

    fn new_set(&mut self, term: &Set, universe: &Universe) -> SetVar {
        let (elements, domain) = match term {
            Set::Const(elements) => (elements, None),
            Set::Var(id) => {
                let declaration = &self.model.sets[id.index()];
                (&declaration.universe, Some(self.sets.domain_of(declaration)))
            }
        };
        self.sets.register(domain);
        self.domains().new_set(universe.list.len(), |index| match elements.contains(universe.list[index]) {
            true if domain.is_some() => None,
            is_inside => Some(is_inside),
        })
    }

    pub fn member_lit(&mut self, id: SetId, element: i64) -> Lit {
        let set = self.set_var(id);
        if self.sets.is_wide(id) {
            return self.domains().lasting_span_lit(set, Span::new((element, element), true));
        }
        let index = self.sets.universe_of(id).index_of(element);
        index.map_or(Lit::FALSE, |index| self.engine.domains.members(set)[index])
    }

    /// `term` with its elements numbered as in `universe`. A constant loses its other elements.
    pub fn set_in(&mut self, term: &Set, universe: &Arc<Universe>) -> Result<SetVar, Conflict> {
        if let Set::Var(id) = term
            && Arc::ptr_eq(self.sets.universe_of(*id), universe)
        {
            return Ok(self.set_var(*id));
        }
        let key = (term.clone(), Arc::as_ptr(universe).addr());
        if let Some(&copy) = self.sets.copies.get(&key) {
            return Ok(copy);
        }
        let copy = self.new_set(term, universe);
        self.sets.copies.insert(key, copy);
        if let Set::Var(id) = *term {
            for (index, &element) in universe.list.iter().enumerate() {
                let (own, original) = (self.domains().members(copy)[index], self.member_lit(id, element));
                self.tie(Guard { holds: own, fails: !own }, original)?;
            }
            let original = self.set_var(id);
            if let Some(size) = self.sets.known_size(original) {
                self.attach_size(copy, size)?;
            }
        }
        Ok(copy)
    }

    /// Brings `terms` into one universe.
    pub fn line_up<const N: usize>(
        &mut self,
        terms: [&Set; N],
        extra: Option<i64>,
    ) -> Result<([SetVar; N], Arc<Universe>), Conflict> {
        let universe = self.sets.common_universe(terms, extra);
        let sets = terms.iter().map(|term| self.set_in(term, &universe)).collect::<Result<Vec<_>, _>>()?;
        Ok((std::array::from_fn(|index| sets[index]), universe))
    }

    pub fn post_cardinality(&mut self, set: &Set, size: Int) -> Outcome {
        let size = self.view(size)?;
        let set = match set {
            Set::Var(id) => self.set_var(*id),
            Set::Const(elements) => {
                let is_right = size.equal_lit(self.domains(), elements.len() as i128);
                return self.clause([is_right]);
            }
        };
        match self.sets.known_size(set) {
            Some(known) => self.equate(Lit::TRUE, known.into(), size),
            None => {
                let most = self.capacity(set);
                self.restrict(size, &RangeSet::interval(0, most))?;
                self.materialise(size).and_then(|size| self.attach_size(set, size))
            }
        }
    }

    /// The size of `set`, which gets a variable for it if it has none.
    pub fn size_of(&mut self, set: SetVar) -> Result<IntVar, Conflict> {
        if let Some(size) = self.sets.known_size(set) {
            return Ok(size);
        }
        let domains = &self.engine.domains;
        let (least, most) = if domains.is_wide(set) {
            (0, self.capacity(set))
        } else {
            let count = |select: fn(SetWord) -> u64| domains.elements(set, select).count() as i64;
            (count(|word| word.required), count(SetWord::possible))
        };
        let size =
            if least == most { self.materialise(IntView::Const(least))? } else { self.domains().new_int(least, most) };
        self.attach_size(set, size).map(|()| size)
    }

    fn attach_size(&mut self, set: SetVar, size: IntVar) -> Outcome {
        let most = self.capacity(set);
        self.domains().set_ub(size, most, Lit::TRUE)?;
        self.sets.infos[set.index()].size = Some(size);
        if self.domains().is_wide(set) {
            self.domains().name_size(set, size);
            self.engine.post(WideSize { set, size });
        } else {
            let cardinality = Cardinality::new(&self.engine.domains, set, size);
            post_kernel(&mut self.engine, cardinality);
        }
        Ok(())
    }

    /// The number of elements in the universe of `set`.
    fn capacity(&self, set: SetVar) -> i64 {
        let domains = &self.engine.domains;
        if domains.is_wide(set) { domains.ranges(set).universe.len() as i64 } else { domains.members(set).len() as i64 }
    }

    /// The sizes of `sets`, if their constraints should reason on them. Under `auto` that takes
    /// sizes that the model mentions: others would only restate the subset bounds.
    pub fn sizes_for_reasoning(&mut self, sets: &[SetVar]) -> Result<Option<Vec<IntVar>>, Conflict> {
        let is_useful = sets.iter().all(|set| {
            let SetInfo { domain, size } = self.sets.infos[set.index()];
            domain != Some(SetDomain::Bounds) && (domain != Some(SetDomain::Auto) || size.is_some())
        });
        is_useful.then(|| sets.iter().map(|&set| self.size_of(set)).collect()).transpose()
    }
}
