//! How the model arranges its variables, for neighbourhoods that free whole rounds, blocks, periods or routes.
//!
//! Lowering puts a [`Layout`] into the plan of an optimisation. Each `kept` method picks what is to keep its value.

use fastrand::Rng;

use crate::engine::{IntView, Var};
use crate::search::Item;
use crate::search::plan::VarTable;
use crate::search::target::Target;

#[derive(Default)]
pub struct Layout {
    pub axes: Vec<Axis>,
    pub circuits: Vec<Successors>,
}

/// An index range that some of the shown arrays have, such as the rounds of a schedule.
pub struct Axis {
    length: usize,
    /// The place along it of each variable in those arrays.
    places: VarTable<Option<u32>>,
}

/// Those of a circuit, whose first node is `start`.
pub struct Successors {
    pub views: Vec<IntView>,
    pub start: i64,
}

impl Axis {
    pub fn new(length: usize) -> Self {
        Self { length, places: VarTable::default() }
    }

    pub fn add(&mut self, var: Var, place: usize) {
        self.places.get_mut(var).get_or_insert(place as u32);
    }

    /// Whether it has a place for most of `items`, and groups them.
    pub(super) fn divides(&self, items: &[Item]) -> bool {
        let placed = items.iter().filter(|item| self.places.get(item.var()).is_some()).count();
        self.length > 2 && 2 * placed > items.len() && placed >= 2 * self.length
    }

    /// Frees the `free` part of the places: any, or a window of them. An item without a place is free too.
    pub(super) fn keep_slices(&self, items: &mut Vec<&Item>, free: f64, is_window: bool, random: &mut Rng) {
        let count = ((self.length as f64 * free + random.f64()) as usize).clamp(1, self.length);
        let mut is_kept: Vec<bool> = (0..self.length).map(|place| place >= count).collect();
        if is_window {
            is_kept.rotate_right(random.usize(..self.length));
        } else {
            random.shuffle(&mut is_kept);
        }
        items.retain(|item| self.places.get(item.var()).is_some_and(|place| is_kept[place as usize]));
    }
}

impl Successors {
    /// All but the `free` part, which lies in so many stretches of the tour of `best`.
    pub(super) fn outside_stretches(&self, best: &Target, free: f64, stretches: usize, random: &mut Rng) -> Vec<Item> {
        let mut is_free = vec![false; self.views.len()];
        let next = |&node: &usize| {
            let place = usize::try_from(best.value_of(self.views[node])?.checked_sub(self.start)?).ok();
            place.filter(|&place| place < self.views.len())
        };
        let length = (self.views.len() as f64 * free / stretches as f64).ceil() as usize;
        for _ in 0..stretches {
            let first = random.usize(..self.views.len());
            std::iter::successors(Some(first), next).take(length).for_each(|node| is_free[node] = true);
        }
        self.views.iter().zip(is_free).filter(|entry| !entry.1).map(|entry| Item::Int(*entry.0)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stretch_follows_the_tour_and_not_the_array() {
        let tour = [3, 5, 6, 2, 1, 4];
        let circuit = Successors { views: tour.map(IntView::Const).to_vec(), start: 1 };
        for seed in 0..20 {
            let kept = circuit.outside_stretches(&Target::default(), 0.5, 1, &mut Rng::with_seed(seed));
            let is_kept =
                |next: i64| kept.iter().any(|item| matches!(item, Item::Int(IntView::Const(own)) if *own == next));
            let borders = tour.iter().filter(|&&next| is_kept(next) != is_kept(tour[next as usize - 1])).count();
            assert_eq!((kept.len(), borders), (3, 2));
        }
    }
}
