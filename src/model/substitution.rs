//! Replacing set variables throughout a model.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Constraint, Hint, Lexleader, Model, Predicate, Set, SetGlobal, SetId, Terms};

struct Substitution<F> {
    image: F,
    /// By address: each array that was met, kept alive, and its image. So shared arrays stay shared.
    arrays: FxHashMap<*const Set, [Arc<[Set]>; 2]>,
}

impl Model {
    /// Replaces each set variable that has an `image`, in constraints, annotations and output.
    pub fn replace_sets(&mut self, image: impl Fn(SetId) -> Option<Set>) {
        let mut substitution = Substitution { image, arrays: FxHashMap::default() };
        self.constraints.iter_mut().for_each(|constraint| _ = substitution.constraint(constraint));
        let searched = self.plan.branchings.iter_mut();
        let shown = self.outputs.iter_mut().map(|output| &mut output.terms);
        for terms in searched.map(|branching| &mut branching.terms).chain(shown) {
            if let Terms::Sets(sets) = terms {
                substitution.array(sets);
            }
        }
        for (hint, _) in &mut self.plan.warm_start {
            if let Hint::Set(set, _) = hint {
                substitution.terms([set]);
            }
        }
    }
}

impl<F: Fn(SetId) -> Option<Set>> Substitution<F> {
    fn terms<'a>(&mut self, terms: impl IntoIterator<Item = &'a mut Set>) -> &mut Self {
        for term in terms {
            if let Set::Var(id) = term
                && let Some(image) = (self.image)(*id)
            {
                *term = image;
            }
        }
        self
    }

    fn array(&mut self, sets: &mut Arc<[Set]>) -> &mut Self {
        let address = sets.as_ptr();
        if !self.arrays.contains_key(&address) {
            let mut image = sets.to_vec();
            self.terms(&mut image);
            self.arrays.insert(address, [sets.clone(), image.into()]);
        }
        *sets = self.arrays[&address][1].clone();
        self
    }

    fn constraint(&mut self, constraint: &mut Constraint) -> &mut Self {
        use Constraint::*;
        match constraint {
            Test(Predicate::SetCompare(left, _, right), _) | Overlap { left, right, .. } => self.terms([left, right]),
            Test(Predicate::Member(_, set), _) | Cardinality { set, .. } | SetExtremum { set, .. } => self.terms([set]),
            SetOperation { left, right, result, .. } => self.terms([left, right, result]),
            SetElement { items: sets, result: set, .. } | SubsetOfUnion { set, sets } => self.terms([set]).array(sets),
            SetSystem { sets, .. } | ElementOrder { sets, .. } => self.array(sets),
            SubsetOfOpenUnion { set, scope, sets, .. } => self.terms([set, scope]).array(sets),
            SetGlobal(global) => self.global(Arc::make_mut(global)),
            Lexleader(order) => self.lexleader(order),
            Formula(formula) => self.array(&mut Arc::make_mut(formula).sets),
            Diagram(_, constraint) => self.constraint(Arc::make_mut(constraint)),
            Test(..) | BoolToInt(..) | Arithmetic { .. } | Abs { .. } | Extremum { .. } => self,
            IntElement { .. } | BoolElement { .. } | IntGlobal(_) | Annotated(..) => self,
        }
    }

    fn global(&mut self, global: &mut SetGlobal) -> &mut Self {
        use SetGlobal::*;
        match global {
            AllDifferent { sets } | SequentialPrecedence { sets } | IntChannel { sets, .. } => self.array(sets),
            Inverse { sets, duals, .. } => self.array(sets).array(duals),
            Indicators { set, .. } | WeightedSum { set, .. } => self.terms([set]),
            Range { indices, values, .. } | Roots { indices, values, .. } => self.terms([indices, values]),
            Union { sets, result } | Intersection { sets, result } | Partition { sets, whole: result } => {
                self.array(sets).terms([result])
            }
            Open(open) => self.array(&mut open.scopes),
        }
    }

    fn lexleader(&mut self, order: &mut Arc<Lexleader>) -> &mut Self {
        if let Lexleader::Sets { sets, .. } = Arc::make_mut(order) { self.array(sets) } else { self }
    }
}
