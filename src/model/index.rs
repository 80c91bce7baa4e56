//! A model with an index of where each variable occurs and what defines it.
//!
//! A reader wraps a model with [`IndexedModel::of`]. A pass that edits takes it with [`IndexedModel::new`], changes it
//! only through the methods here, which keep the index current, and hands it back with [`IndexedModel::into_model`].
//! Until then, constraints keep their numbers. Each table is built when it is first asked for, and the model is copied
//! when it first changes, so nobody pays for what they do not use.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::sync::{Arc, LazyLock};

use super::{Constraint, Control, Definitions, IntDomain, IntId, Model, PerVariable, SetId, Variable};
use crate::sets::RangeSet;

pub struct IndexedModel<'a> {
    model: Cow<'a, Model>,
    /// By constraint: how often it has been replaced, or [`REMOVED`].
    versions: Vec<u32>,
    counts: OnceCell<PerVariable<usize>>,
    is_listed: OnceCell<PerVariable<bool>>,
    occurrences: OnceCell<Lists>,
    definers: OnceCell<Lists>,
    definitions: OnceCell<Definitions>,
}

const REMOVED: u32 = u32::MAX;
const END: u32 = u32::MAX;

static NO_ELEMENTS: LazyLock<Arc<RangeSet>> = LazyLock::new(Arc::default);

/// A linked list of constraints for each variable. An entry is void once its constraint has another version.
struct Lists {
    /// Visits the variables in whose lists a constraint belongs.
    members: fn(&Constraint, &mut dyn FnMut(Variable)),
    heads: PerVariable<u32>,
    entries: Vec<Entry>,
}

struct Entry {
    constraint: u32,
    version: u32,
    next: u32,
}

impl Lists {
    fn new(indexed: &IndexedModel, members: fn(&Constraint, &mut dyn FnMut(Variable))) -> Self {
        let mut lists = Self { members, heads: PerVariable::filled(&indexed.model, END), entries: Vec::new() };
        for (number, constraint) in indexed.constraints().rev() {
            lists.enter(number, indexed.versions[number], constraint);
        }
        lists
    }

    fn enter(&mut self, number: usize, version: u32, constraint: &Constraint) {
        let first = self.entries.len() as u32;
        (self.members)(constraint, &mut |variable| {
            let head = &mut self.heads[variable];
            // A later head is an entry for this very constraint.
            if *head == END || *head < first {
                let next = std::mem::replace(head, self.entries.len() as u32);
                self.entries.push(Entry { constraint: number as u32, version, next });
            }
        });
    }

    fn of<'s>(&'s self, variable: Variable, versions: &'s [u32]) -> impl Iterator<Item = usize> + Clone + 's {
        let entry = |place: u32| self.entries.get(place as usize);
        std::iter::successors(entry(self.heads[variable]), move |last| entry(last.next))
            .filter(|entry| versions[entry.constraint as usize] == entry.version)
            .map(|entry| entry.constraint as usize)
    }
}

impl<'a> IndexedModel<'a> {
    pub fn of(model: &'a Model) -> Self {
        Self::new(Cow::Borrowed(model))
    }

    pub fn new(model: Cow<'a, Model>) -> Self {
        let (counts, is_listed, occurrences, definers, definitions) = Default::default();
        let versions = vec![0; model.constraints.len()];
        Self { model, versions, counts, is_listed, occurrences, definers, definitions }
    }

    /// Drops the removed constraints, which renumbers the others.
    pub fn into_model(mut self) -> Cow<'a, Model> {
        if self.versions.contains(&REMOVED) {
            let mut versions = self.versions.iter();
            self.model.to_mut().constraints.retain(|_| versions.next() != Some(&REMOVED));
        }
        self.model
    }

    /// Its list of constraints still holds the removed ones.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// `None` if it has been removed.
    pub fn constraint(&self, number: usize) -> Option<&Constraint> {
        (self.versions[number] != REMOVED).then(|| &self.model.constraints[number])
    }

    /// The constraints that have not been removed, with their numbers.
    pub fn constraints(&self) -> impl DoubleEndedIterator<Item = (usize, &Constraint)> {
        self.model.constraints.iter().enumerate().filter(|entry| self.versions[entry.0] != REMOVED)
    }

    /// How often the constraints mention `variable`. One that mentions it twice counts twice.
    pub fn occurrence_count(&self, variable: Variable) -> usize {
        self.counts()[variable]
    }

    /// The number of constraints, and of the mentions of variables in them.
    pub fn size(&self) -> usize {
        self.constraints().count() + self.counts().entries().iter().sum::<usize>()
    }

    #[inline]
    fn counts(&self) -> &PerVariable<usize> {
        let count = || {
            let mut counts = PerVariable::filled(&self.model, 0);
            self.constraints().for_each(|entry| entry.1.for_each_variable(|variable| counts[variable] += 1));
            counts
        };
        self.counts.get_or_init(count)
    }

    /// Whether the objective, the search plan or an output mentions `variable`.
    pub fn is_listed(&self, variable: Variable) -> bool {
        let mark = || {
            let mut is_listed = PerVariable::filled(&self.model, false);
            self.model.for_each_listed_variable(|variable| is_listed[variable] = true);
            is_listed
        };
        self.is_listed.get_or_init(mark)[variable]
    }

    /// Whether `variable` is not listed, and the constraints mention it exactly `count` times.
    pub fn is_hidden_with(&self, variable: Variable, count: usize) -> bool {
        self.occurrence_count(variable) == count && !self.is_listed(variable)
    }

    /// The numbers of the constraints that mention `variable`, each once. They ascend until the model is edited.
    pub fn occurrences(&self, variable: Variable) -> impl Iterator<Item = usize> + Clone {
        let build = || Lists::new(self, |constraint, visit| constraint.for_each_variable(visit));
        self.occurrences.get_or_init(build).of(variable, &self.versions)
    }

    /// Those of its occurrences that could define `variable`: see [`Constraint::for_each_definable`].
    pub fn definers(&self, variable: Variable) -> impl Iterator<Item = (usize, &Constraint)> + Clone {
        let lists = self.definers.get_or_init(|| Lists::new(self, Constraint::for_each_definable));
        lists.of(variable, &self.versions).map(|number| (number, &self.model.constraints[number]))
    }

    /// One of the definers for each variable, without cycles. The choice is made afresh after an edit.
    pub fn definitions(&self) -> &Definitions {
        self.definitions.get_or_init(|| Definitions::choose(self))
    }

    pub fn remove(&mut self, number: usize) {
        self.withdraw(number);
        self.versions[number] = REMOVED;
    }

    pub fn replace(&mut self, number: usize, constraint: Constraint) {
        self.withdraw(number);
        self.versions[number] += 1;
        self.model.to_mut().constraints[number] = constraint;
        self.enter(number);
    }

    /// Changes how a [`Constraint::Test`] is tied to its Boolean, which stays the same. That spares the occurrences.
    pub fn set_control(&mut self, number: usize, new: Control) {
        if let Constraint::Test(_, control) = &mut self.model.to_mut().constraints[number] {
            *control = new;
        }
        self.definers.take();
        self.definitions.take();
    }

    /// Returns the number of the new constraint.
    pub fn add(&mut self, constraint: Constraint) -> usize {
        self.model.to_mut().constraints.push(constraint);
        self.versions.push(0);
        self.enter(self.versions.len() - 1);
        self.versions.len() - 1
    }

    pub fn set_domain(&mut self, id: IntId, domain: IntDomain) {
        self.model.to_mut().ints[id.index()] = domain;
    }

    /// Leaves the empty set as the only value of a variable that has been taken out of the model.
    pub fn clear_universe(&mut self, id: SetId) {
        self.model.to_mut().sets[id.index()].universe = NO_ELEMENTS.clone();
    }

    fn withdraw(&mut self, number: usize) {
        assert_ne!(self.versions[number], REMOVED, "a constraint was edited after its removal");
        self.definitions.take();
        if let Some(counts) = self.counts.get_mut() {
            self.model.constraints[number].for_each_variable(|variable| counts[variable] -= 1);
        }
    }

    fn enter(&mut self, number: usize) {
        let constraint = &self.model.constraints[number];
        self.definitions.take();
        if let Some(counts) = self.counts.get_mut() {
            constraint.for_each_variable(|variable| counts[variable] += 1);
        }
        for lists in [&mut self.occurrences, &mut self.definers].into_iter().filter_map(OnceCell::get_mut) {
            lists.enter(number, self.versions[number], constraint);
        }
    }
}
