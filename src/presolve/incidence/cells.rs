//! The variables of a model that spell its incidence matrix, and how a matrix is written into them.

use rustc_hash::FxHashMap;

use super::form::{Atom, Form, domain, is_binary};
use super::grid::{Entry, Grid};
use crate::designs::{Matrix, Place};
use crate::model::{Fact, IntId, Literal, Model, Variable};
use crate::presolve::partial::Partial;
use crate::sets::Sorting;

/// A variable or a tuple, whose value some entries decide together.
pub struct Holder {
    pub variables: Vec<Variable>,
    /// In the order of their atoms.
    pub entries: Vec<(Place, Atom)>,
}

pub struct Cells {
    pub holders: Vec<Holder>,
    /// By block and point: the number of the holder, if the entry is open.
    pub holder_at: Vec<Vec<Option<usize>>>,
    pub holder_of: FxHashMap<Variable, usize>,
    /// What is true of the holders whatever the matrix is.
    given: Vec<Atom>,
}

impl Cells {
    pub fn of(grid: &Grid, form: &Form) -> Self {
        let mut entries = Vec::new();
        for (block, own) in grid.entries.iter().enumerate() {
            for (point, entry) in own.iter().enumerate() {
                if let Entry::Open(atom) = *entry {
                    entries.push(((block, point), form.atoms()[atom]));
                }
            }
        }
        entries.order_by_key(|entry| entry.1);
        let holder_at = vec![vec![None; grid.point_count()]; grid.entries.len()];
        let mut cells = Self { holders: Vec::new(), holder_at, holder_of: FxHashMap::default(), given: Vec::new() };
        let owner = |atom: Atom| if let Atom::Holds(tuple, _) = atom { Err(tuple) } else { Ok(variable_of(atom)) };
        for same in entries.chunk_by(|a, b| owner(a.1) == owner(b.1)) {
            let variables: Vec<Variable> = match owner(same[0].1) {
                Ok(variable) => variable.into_iter().collect(),
                Err(tuple) => form.tuples()[tuple as usize].places.iter().copied().map(Variable::Int).collect(),
            };
            let number = cells.holders.len();
            same.iter().for_each(|&((block, point), _)| cells.holder_at[block][point] = Some(number));
            cells.holder_of.extend(variables.iter().map(|&variable| (variable, number)));
            cells.holders.push(Holder { variables, entries: same.to_vec() });
        }
        let has_holder = |&atom: &Atom| variable_of(atom).is_some_and(|own| cells.holder_of.contains_key(&own));
        Self { given: form.given_atoms().filter(has_holder).collect(), ..cells }
    }

    pub fn entry(&self, place: Place) -> Option<Vec<Literal>> {
        let holder = &self.holders[self.holder_at[place.0][place.1]?];
        match holder.entries.iter().find(|entry| entry.0 == place)?.1 {
            Atom::Flag(id, truth) => Some(vec![Literal::from(Fact::IsTrue(id)).with_sign(truth)]),
            Atom::Member(id, element, truth) => Some(vec![Literal::from(Fact::Contains(id, element)).with_sign(truth)]),
            Atom::Equals(_, value) | Atom::Holds(_, value) => {
                let equals = |own: &Variable| {
                    if let Variable::Int(id) = *own { Some(Fact::Equals(id, value).into()) } else { None }
                };
                holder.variables.iter().map(equals).collect()
            }
            Atom::AtLeast(..) | Atom::Value(_) => None,
        }
    }

    pub fn write(&self, matrix: &Matrix, model: &Model, partial: &mut Partial) {
        self.given.iter().for_each(|&atom| write_atom(atom, true, model, partial));
        self.holders.iter().for_each(|holder| holder.write(matrix, model, partial));
    }
}

fn variable_of(atom: Atom) -> Option<Variable> {
    match atom {
        Atom::Flag(id, _) => Some(Variable::Bool(id)),
        Atom::Equals(id, _) | Atom::Value(id) => Some(Variable::Int(id)),
        Atom::Member(id, ..) => Some(Variable::Set(id)),
        Atom::Holds(..) | Atom::AtLeast(..) => None,
    }
}

/// The other value of an integer that has two.
fn other_value(model: &Model, id: IntId, value: i64) -> Option<i64> {
    domain(model, id).filter(|values| is_binary(values))?.iter().find(|&own| own != value)
}

/// Gives the variable of `atom` a value under which the atom is `truth`, if there is only one.
pub fn write_atom(atom: Atom, truth: bool, model: &Model, partial: &mut Partial) {
    let values = &mut partial.values;
    match atom {
        Atom::Flag(id, own) => values.bools[id.index()] = own == truth,
        Atom::Equals(id, value) => match if truth { Some(value) } else { other_value(model, id, value) } {
            Some(value) => values.ints[id.index()] = value,
            None => return,
        },
        Atom::Member(id, element, own) if own == truth => values.sets[id.index()].insert((element, element)),
        Atom::Member(id, element, _) => values.sets[id.index()].remove((element, element)),
        Atom::Holds(..) | Atom::AtLeast(..) | Atom::Value(_) => {}
    }
    variable_of(atom).into_iter().for_each(|variable| partial.is_known[variable] = true);
}

impl Holder {
    pub fn write(&self, matrix: &Matrix, model: &Model, partial: &mut Partial) {
        let mut places = self.variables.iter();
        for &((block, point), atom) in &self.entries {
            if let (Atom::Holds(_, value), true) = (atom, matrix[block][point])
                && let Some(&Variable::Int(id)) = places.next()
            {
                write_atom(Atom::Equals(id, value), true, model, partial);
            }
            write_atom(atom, matrix[block][point], model, partial);
        }
    }

    /// Whether its values and the settings of its entries match one to one, given that an integer has one value.
    pub fn is_decided_by_entries(&self, model: &Model) -> bool {
        let count = self.entries.len() as u128;
        match self.entries[0].1 {
            Atom::Flag(..) => true,
            Atom::Equals(id, _) => {
                domain(model, id).is_some_and(|own| count == if is_binary(own) { 1 } else { own.len() })
            }
            Atom::Member(id, ..) => model.sets[id.index()].universe.len() == count,
            _ => false,
        }
    }
}
