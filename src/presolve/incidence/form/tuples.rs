//! Integers that together stand for a set, as they are known to differ: a sorted block, or the seats at a table.
//!
//! A statement about the set is spelt as a sum over the places where its elements could stand. [`Tuples::contract`]
//! turns such a sum back into one conjunction of [`Atom::Holds`].

use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::{Atom, Atoms};
use super::polynomial::{MAX_DEGREE, Monomial, Polynomial, Sum};
use crate::model::{Comparison, Constraint, Control, IndexedModel, Int, IntGlobal, IntId, Model, Predicate, Variable};
use crate::sets::Sorting;

#[derive(Clone)]
pub struct Tuple {
    pub places: Vec<IntId>,
    /// The number of the `all_different` that makes it a tuple. `None` if its values ascend.
    pub all_different: Option<usize>,
}

#[derive(Default)]
pub struct Tuples {
    pub all: Vec<Tuple>,
    /// The number of each variable's tuple, and its place there.
    places: FxHashMap<IntId, (u32, usize)>,
}

/// The two variables of `a < b`.
fn strict_order(constraint: &Constraint) -> Option<(IntId, IntId)> {
    match constraint {
        Constraint::Test(Predicate::Compare(Int::Var(a), Comparison::Lt, Int::Var(b)), Control::Holds) => {
            Some((*a, *b))
        }
        Constraint::Test(Predicate::Linear { weights, terms, comparison, total }, Control::Holds) => {
            match (&**weights, &**terms, comparison, total) {
                ([1, -1], &[Int::Var(a), Int::Var(b)], Comparison::Le, Int::Const(-1))
                | ([-1, 1], &[Int::Var(b), Int::Var(a)], Comparison::Le, Int::Const(-1)) => Some((a, b)),
                _ => None,
            }
        }
        _ => None,
    }
}

impl Tuples {
    pub fn find(indexed: &IndexedModel, longest: usize) -> Self {
        let is_free = |id: &IntId| indexed.definitions().of(Variable::Int(*id)).is_none();
        let orders = indexed.constraints().filter_map(|(_, constraint)| strict_order(constraint));
        let mut tuples = Self::default();
        for places in chains(orders.filter(|(a, b)| is_free(a) && is_free(b)).collect()) {
            tuples.add(Tuple { places, all_different: None }, longest);
        }
        for (number, constraint) in indexed.constraints() {
            if let Constraint::IntGlobal(global) = constraint.unannotated()
                && let IntGlobal::AllDifferent { items, except } = &**global
                && except.is_empty()
            {
                let places = items.iter().filter_map(|item| if let Int::Var(id) = item { Some(*id) } else { None });
                let places: Vec<IntId> = places.collect();
                // A permutation holds every value, so it is no choice of a set.
                let leaves_choice =
                    |id: &IntId| super::domain(indexed.model(), *id).is_some_and(|d| d.len() > items.len() as u128);
                if places.iter().all(is_free) && places.iter().any(leaves_choice) {
                    tuples.add(Tuple { places, all_different: Some(number) }, longest);
                }
            }
        }
        tuples
    }

    fn add(&mut self, tuple: Tuple, longest: usize) {
        let fresh: FxHashSet<_> = tuple.places.iter().filter(|id| !self.places.contains_key(id)).collect();
        if fresh.len() == tuple.places.len() && (2..=longest).contains(&fresh.len()) {
            let number = self.all.len() as u32;
            self.places.extend(tuple.places.iter().enumerate().map(|(place, &id)| (id, (number, place))));
            self.all.push(tuple);
        }
    }

    /// An equal polynomial, given that the tuples hold.
    pub fn contract(&self, polynomial: Polynomial, model: &Model, atoms: &mut Atoms) -> Polynomial {
        if self.all.is_empty() {
            return polynomial;
        }
        let mut images = Vec::with_capacity(polynomial.terms.len());
        for &(monomial, weight) in polynomial.terms.iter() {
            images.extend(self.image(&monomial, atoms).map(|image| (image, weight, monomial)));
        }
        images.order_by_key(|entry| entry.0);
        let mut sum = Sum::default();
        sum.add_term(Monomial::ONE, polynomial.constant);
        for group in images.chunk_by(|a, b| a.0 == b.0) {
            let (image, weight, _) = group[0];
            // A term that already speaks of a whole tuple is no single placement.
            let is_placement = |own: &Monomial| !own.atoms().iter().any(|&id| matches!(atoms[id], Atom::Holds(..)));
            if group.iter().all(|entry| entry.1 == weight && is_placement(&entry.2))
                && group.len() == self.placements(&image, group.len(), model, atoms)
            {
                sum.add_term(image, weight);
            } else {
                group.iter().for_each(|entry| sum.add_term(entry.2, entry.1));
            }
        }
        sum.finish().unwrap_or(polynomial)
    }

    /// What `monomial` says of the tuples as sets. `None` if the tuples rule it out.
    fn image(&self, monomial: &Monomial, atoms: &mut Atoms) -> Option<Monomial> {
        let (mut image, mut seen, mut count) = (Monomial::ONE, [(0, 0, 0); MAX_DEGREE], 0);
        for &id in monomial.atoms() {
            let mut id = id;
            if let Atom::Equals(variable, value) = atoms[id]
                && let Some(&(tuple, place)) = self.places.get(&variable)
            {
                let clashes = |&(own, other_place, other): &(u32, usize, i64)| {
                    let is_inverted =
                        self.all[tuple as usize].all_different.is_none() && (place < other_place) != (value < other);
                    own == tuple && (value == other || place == other_place || is_inverted)
                };
                if seen[..count].iter().any(clashes) {
                    return None;
                }
                (seen[count], count) = ((tuple, place, value), count + 1);
                id = atoms.id(Atom::Holds(tuple, value));
            }
            image = image.with(id)?;
        }
        Some(image)
    }

    /// In how many ways the elements that `image` names can be given places. It stops counting beyond `most`.
    fn placements(&self, image: &Monomial, most: usize, model: &Model, atoms: &Atoms) -> usize {
        let (mut held, mut count) = ([(0, 0); MAX_DEGREE], 0);
        for &id in image.atoms() {
            if let Atom::Holds(tuple, value) = atoms[id] {
                (held[count], count) = ((tuple, value), count + 1);
            }
        }
        held[..count].order();
        let ways = |own: &[(u32, i64)]| self.all[own[0].0 as usize].placements(own, 0, most, model);
        held[..count].chunk_by(|a, b| a.0 == b.0).map(ways).fold(1, usize::saturating_mul)
    }
}

impl Tuple {
    /// For ascending `elements`, with the places in the bits of `taken` already used.
    fn placements(&self, elements: &[(u32, i64)], taken: u64, most: usize, model: &Model) -> usize {
        let Some((&(_, element), rest)) = elements.split_first() else { return 1 };
        let is_open =
            |place: usize| if self.all_different.is_none() { taken >> place == 0 } else { taken >> place & 1 == 0 };
        let fits = |&place: &usize| is_open(place) && model.ints[self.places[place].index()].contains(element);
        let mut count = 0;
        for place in (0..self.places.len()).filter(fits) {
            count += self.placements(rest, taken | 1 << place, most - count, model);
            if count > most {
                break;
            }
        }
        count
    }
}

/// Splits the graph of `a < b` into ascending chains. They all grow downwards at one pace, so an order between the
/// first places of two tuples does not join them.
fn chains(mut orders: Vec<(IntId, IntId)>) -> Vec<Vec<IntId>> {
    orders.order();
    let mut below: FxHashMap<IntId, Vec<IntId>> = FxHashMap::default();
    orders.iter().for_each(|&(a, b)| below.entry(b).or_default().push(a));
    let mut above: FxHashMap<IntId, usize> = FxHashMap::default();
    orders.iter().for_each(|&(a, _)| *above.entry(a).or_default() += 1);
    let mut taken = FxHashSet::default();
    let tops = orders.iter().map(|order| order.1).filter(|top| !above.contains_key(top) && taken.insert(*top));
    let mut chains: Vec<Vec<IntId>> = tops.map(|top| vec![top]).collect();
    let mut growing: Vec<usize> = (0..chains.len()).collect();
    while !growing.is_empty() {
        growing.retain(|&number| {
            let lower = chains[number].last().and_then(|last| below.get(last)).into_iter().flatten();
            // Where all pairs are ordered, the next one down is the one with the fewest above it.
            let next = lower.filter(|id| !taken.contains(id)).min_by_key(|id| above[id]).copied();
            chains[number].extend(next);
            taken.extend(next);
            next.is_some()
        });
    }
    chains.iter_mut().for_each(|chain| chain.reverse());
    chains
}
