//! Negated and affinely related variables.
//!
//! A *view* is a variable that one constraint, its *link*, makes `scale * source + offset`: the negation of a Boolean,
//! its `bool2int`, or an integer in an equation of two. Rows and disjunctions get the source in the place of the view.
//! Once nothing else mentions the view, its link is an unused definition.

use super::disjunction::Disjunction;
use super::domains::{Bounds, Term};
use super::literal::{Guard, Lit};
use super::reader::Form;
use super::{Pass, Simplifier};
use crate::model::{Bool, Comparison, Constraint, Control, Int, PerVariable, Predicate, Variable};

#[derive(Clone, Copy)]
struct View {
    source: Variable,
    scale: i64,
    offset: i64,
    link: usize,
}

struct Views {
    /// By variable: its place in `list`, if it is a view.
    places: PerVariable<Option<u32>>,
    list: Vec<(Variable, View)>,
    /// An integer that is the source of a view does not become a view in the same round, which rules out cycles.
    is_source: PerVariable<bool>,
}

impl Views {
    fn of(&self, variable: Variable) -> Option<View> {
        self.places[variable].map(|place| self.list[place as usize].1)
    }

    fn insert(&mut self, variable: Variable, view: View) {
        if self.places[variable].is_none() {
            self.places[variable] = Some(self.list.len() as u32);
            self.list.push((variable, view));
            self.is_source[view.source] = true;
        }
    }

    fn has_flag(&self, variable: Variable) -> bool {
        self.of(variable).is_some_and(|view| matches!(view.source, Variable::Bool(_)))
    }

    /// The source, scale and offset of `variable`. Only `to_flags` does an integer give way to a Boolean.
    fn image(&self, variable: Variable, to_flags: bool) -> (Variable, i64, i64) {
        match (variable, self.of(variable)) {
            (Variable::Int(_), Some(View { source: flag @ Variable::Bool(_), .. })) => {
                if to_flags {
                    self.image(flag, true)
                } else {
                    (variable, 1, 0)
                }
            }
            (_, Some(view)) => (view.source, view.scale, view.offset),
            (_, None) => (variable, 1, 0),
        }
    }

    fn lit(&self, lit: Lit) -> Lit {
        match lit.id().and_then(|id| self.of(Variable::Bool(id))) {
            Some(View { source: Variable::Bool(id), .. }) => Lit::new(id, !lit.is_positive()),
            _ => lit,
        }
    }
}

impl Simplifier<'_> {
    pub(super) fn substitute_views(&mut self) {
        let views = self.find_views();
        let mut is_affected = vec![false; self.model.model().constraints.len()];
        for &(variable, _) in views.list.iter().take_while(|_| !self.stop.is_stopped()) {
            self.model.occurrences(variable).for_each(|number| is_affected[number] = true);
        }
        views.list.iter().for_each(|(_, view)| is_affected[view.link] = false);
        for number in (0..is_affected.len()).filter(|&number| is_affected[number]) {
            if self.has_budget()
                && let Some(constraint) = self.without_views(number, &views)
            {
                self.replace(number, constraint, Pass::Views);
            }
        }
    }

    fn find_views(&mut self) -> Views {
        let model = self.model.model();
        let (places, is_source) = (PerVariable::filled(model, None), PerVariable::filled(model, false));
        let mut views = Views { places, list: Vec::new(), is_source };
        for link in 0..model.constraints.len() {
            self.steps += 1;
            match self.model.constraint(link).filter(|_| self.has_budget()) {
                Some(&Constraint::BoolToInt(Bool::Var(flag), Int::Var(id))) if !views.is_source[Variable::Int(id)] => {
                    views.insert(Variable::Int(id), View { source: Variable::Bool(flag), scale: 1, offset: 0, link });
                }
                Some(&Constraint::Test(
                    Predicate::BoolCompare(Bool::Var(a), Comparison::Ne, Bool::Var(b)),
                    Control::Holds,
                )) if a != b => {
                    let source = Variable::Bool(a.min(b));
                    views.insert(Variable::Bool(a.max(b)), View { source, scale: -1, offset: 1, link });
                }
                Some(Constraint::Test(Predicate::Linear { terms, comparison: Comparison::Eq, .. }, Control::Holds))
                    if terms.len() <= 2 =>
                {
                    self.find_affine_view(link, &mut views);
                }
                _ => {}
            }
        }
        views
    }

    fn find_affine_view(&mut self, link: usize, views: &mut Views) {
        let Some(row) = self.read_row(link) else { return };
        let ([earlier, later], bound) = match row.terms[..] {
            [earlier, later] => ([earlier, later], row.bound),
            _ => return,
        };
        for ((variable, sign), (source, weight)) in [(later, earlier), (earlier, later)] {
            let is_apart = views.of(variable).or(views.of(source)).is_none() && !views.is_source[variable];
            if sign.abs() == 1 && is_apart && self.is_hidden(variable) && self.is_only_in_rows(variable) {
                return views.insert(variable, View { source, scale: -weight * sign, offset: bound * sign, link });
            }
        }
    }

    /// Otherwise it stays, and lowering makes it a view at no cost. So does a variable in a `!=` of two, which may be
    /// an edge of a clique.
    fn is_only_in_rows(&mut self, variable: Variable) -> bool {
        self.model.occurrences(variable).all(|number| {
            self.steps += 1;
            match self.model.constraint(number) {
                Some(Constraint::Test(Predicate::Compare(_, Comparison::Ne, _), Control::Holds)) => false,
                Some(Constraint::Test(Predicate::Linear { terms, comparison: Comparison::Ne, .. }, Control::Holds)) => {
                    terms.len() > 2
                }
                other => matches!(other, Some(Constraint::Test(Predicate::Compare(..) | Predicate::Linear { .. }, _))),
            }
        })
    }

    /// `None` if that changes nothing or cannot be written.
    fn without_views(&mut self, number: usize, views: &Views) -> Option<Constraint> {
        let constraint = self.model.constraint(number)?;
        if let Constraint::BoolToInt(flag, result) = *constraint {
            // A second Boolean behind one integer equals the first.
            let View { source: Variable::Bool(first), .. } = views.of(result.variable()?)? else { return None };
            let is_zero_one = result.bounds(&self.domains) == Some(Bounds { low: 0, high: 1 });
            return is_zero_one.then(|| Lit::new(first, true).equals(self.domains.lit(flag)));
        }
        match self.reader.read(constraint, &self.domains, &mut self.steps) {
            Form::Row => {
                let row = &mut self.reader.row;
                let to_flags =
                    row.terms.iter().all(|term| matches!(term.0, Variable::Bool(_)) || views.has_flag(term.0));
                let (image, guard) = (|variable| views.image(variable, to_flags), row.guard.map(|lit| views.lit(lit)));
                let changes = guard != row.guard || row.terms.iter().any(|term| image(term.0).0 != term.0);
                row.guard = guard;
                (changes && row.substitute(image, &self.domains)).then_some(())?;
                row.normalise(&self.domains);
                row.as_disjunction(&self.domains).and_then(|disjunction| disjunction.write()).or_else(|| row.write())
            }
            Form::Disjunction => {
                let Disjunction { lits, guard, .. } = &self.reader.disjunction;
                let images: Vec<Lit> = lits.iter().map(|&lit| views.lit(lit)).collect();
                let image: Guard = guard.map(|lit| views.lit(lit));
                (images != *lits || image != *guard).then(|| Disjunction::new(images, image).write())?
            }
            Form::Other => None,
        }
    }
}
