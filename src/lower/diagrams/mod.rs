//! Decision diagrams: which sets get a family, and which constraints a diagram.
//!
//! A constraint on a `bdd` or `lex` set gets one beside its usual propagators, which run first and give
//! shorter reasons. One with `set_consistency` gets it in their place, unless it is over the budget.

mod automata;
mod compile;
mod conjunction;
mod relation;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::conjunction::{Piece, conjoin};
use super::Lowering;
use super::set_intervals::for_width;
use crate::engine::{Conflict, Lit, Outcome, SetVar};
use crate::model::{Constraint, Count, Int, Predicate, SetConsistency, SetDeclaration, SetDomain, SetId, Variable};
use crate::propagators::formula::diagram::{
    DiagramBounds, FamilyView, IntervalView, Precision, ProjectedSet, Projection,
};
use crate::sets::{Budget, Diagram, Layers};

impl Lowering<'_> {
    /// Follows the other set constraints, since it needs to know which sets have sizes and intervals.
    pub fn post_diagrams(&mut self) -> Outcome {
        let model = self.model;
        let has_family = |set: &SetDeclaration| self.sets.domain_of(set).has_family();
        if !model.sets.iter().any(has_family) && !model.constraints.iter().any(|c| matches!(c, Constraint::Diagram(..)))
        {
            return Ok(());
        }
        for id in (0..model.sets.len() as u32).map(SetId) {
            let set = self.set_var(id);
            if self.sets.domain_of(&model.sets[id.index()]).has_family() {
                self.add_family(set);
            }
        }
        let budget = Budget::new(self.tuning.total_diagram_budget, &self.engine.domains.context.stop);
        let (mut pieces, mut refused) = (Vec::new(), 0);
        for constraint in &model.constraints {
            self.domains().poll_stop()?;
            match constraint {
                Constraint::Diagram(consistency, inner) => {
                    let is_affordable = self.add_pieces(inner, *consistency, &mut pieces, &budget)?;
                    if !is_affordable {
                        refused += 1;
                        self.post(inner)?;
                    }
                }
                _ if self.tells_families_more(constraint) => {
                    refused +=
                        usize::from(!self.add_pieces(constraint, SetConsistency::Domain, &mut pieces, &budget)?);
                }
                _ => {}
            }
        }
        let count = pieces.len();
        let pieces = conjoin(
            pieces,
            |piece| self.precision(piece.sets[0], piece.consistency) == Some(Precision::Exact),
            &budget,
            &self.tuning,
        );
        log::info!("diagrams: {count} constraints make {} diagrams, and {refused} are over the budget", pieces.len());
        let mut shared = FxHashMap::default();
        pieces.into_iter().try_for_each(|piece| self.post_piece(piece, &mut shared))?;
        self.post_views();
        self.propagate_root()
    }

    fn add_family(&mut self, set: SetVar) {
        let domains = &mut self.engine.domains;
        if domains.family(set).is_none() && (1..=self.tuning.max_family_levels).contains(&domains.members(set).len()) {
            domains.add_family(set);
        }
    }

    /// Whether `constraint` is on a set with a family, and says more than that set's view passes on anyway.
    fn tells_families_more(&self, constraint: &Constraint) -> bool {
        let mut has_family = false;
        constraint.for_each_variable(|variable| {
            has_family |= matches!(variable, Variable::Set(id) if self.sets.domain_of(&self.model.sets[id.index()]).has_family());
        });
        let is_in_view = matches!(
            constraint,
            Constraint::Test(Predicate::Member(Int::Const(_), _), _)
                | Constraint::Cardinality { size: Int::Const(_), .. }
        );
        has_family && !is_in_view && constraint.is_elementary_on_sets()
    }

    /// Says whether the pieces state all of `constraint`.
    fn add_pieces(
        &mut self,
        constraint: &Constraint,
        consistency: SetConsistency,
        pieces: &mut Vec<Piece>,
        budget: &Budget,
    ) -> Result<bool, Conflict> {
        if let Constraint::SetSystem { sets, least, most, .. } = constraint {
            for (later, earlier) in (0..sets.len()).flat_map(|later| (0..later).map(move |earlier| (later, earlier))) {
                let (left, right, size) = (sets[earlier].clone(), sets[later].clone(), Count::Within(*least, *most));
                if !self.add_pieces(&Constraint::Overlap { left, right, size }, consistency, pieces, budget)? {
                    return Ok(false);
                }
            }
            // Only presolve orders a system, and it keeps the constraints that the order came from.
            return Ok(true);
        }
        if self.level_count(constraint) > Diagram::MAX_LEVELS as u128
            || budget.spend(self.tuning.diagram_overhead).is_none()
        {
            return Ok(false);
        }
        let relation = budget.lend(self.tuning.diagram_budget, |budget| self.compile(constraint, budget))?;
        Ok(relation.map(|relation| pieces.push(Piece { sets: relation.sets(), relation, consistency })).is_some())
    }

    /// The elements of all sets of `constraint`.
    fn level_count(&self, constraint: &Constraint) -> u128 {
        let mut count = 0;
        constraint.for_each_variable(|variable| match variable {
            Variable::Set(id) if self.sets.is_wide(id) => count += self.model.sets[id.index()].universe.len(),
            Variable::Set(id) => count += self.sets.universe_of(id).list.len() as u128,
            Variable::Int(_) | Variable::Bool(_) => {}
        });
        count
    }

    /// How a diagram of this consistency treats the family of `set`.
    fn precision(&self, set: SetVar, consistency: SetConsistency) -> Option<Precision> {
        self.engine.domains.family(set)?;
        match (consistency, self.sets.domains_of(&[set]).next()?) {
            (SetConsistency::Domain, SetDomain::Bdd) => Some(Precision::Exact),
            (SetConsistency::Domain, SetDomain::Lex) => Some(Precision::LexOutput),
            (SetConsistency::Lex, _) => Some(Precision::Lex),
            _ => None,
        }
    }

    /// `shared` keeps one copy of each diagram.
    fn post_piece(&mut self, piece: Piece, shared: &mut FxHashMap<Rc<Diagram>, Rc<Layers>>) -> Outcome {
        self.domains().poll_stop()?;
        let Piece { relation, consistency, sets } = piece;
        let lits: Rc<[Lit]> = relation.levels.iter().map(|level| level.lit).collect();
        let entry = shared.entry(Rc::new(relation.diagram));
        let diagram = entry.key().clone();
        let layers = entry.or_insert_with(|| Rc::new(Layers::new(&diagram))).clone();
        self.engine.post(DiagramBounds::new(layers, lits.clone()));

        let mut participants = Vec::new();
        for set in sets {
            let size = match consistency {
                SetConsistency::Card => Some(self.size_of(set)?),
                SetConsistency::Domain => self.sets.known_size(set),
                SetConsistency::Bounds | SetConsistency::Lex => None,
            };
            if consistency == SetConsistency::Lex {
                self.add_family(set);
            }
            let places = (0..lits.len()).filter(|&index| relation.levels[index].set == Some(set)).collect();
            participants.push(ProjectedSet { set, places, size, family: self.precision(set, consistency) });
        }
        if participants.iter().any(|participant| participant.size.is_some() || participant.family.is_some()) {
            let projection = Projection::new(self.domains(), diagram, lits, participants);
            self.engine.post(projection);
        }
        Ok(())
    }

    fn post_views(&mut self) {
        let domains = &self.engine.domains;
        for set in Vec::from_iter(domains.set_vars().filter(|&set| domains.family(set).is_some())) {
            let view = FamilyView::new(&self.engine.domains, set, self.sets.known_size(set));
            self.engine.post(view);
            if self.domains().has_interval(set) {
                for_width!(set, self.engine.post(IntervalView::<W> { set }));
            }
        }
    }
}
