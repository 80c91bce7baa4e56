//! The least image of a column under a group of value symmetries, an entry at a time.
//!
//! An automaton that is built as it is used. A state is the members of the group that give the
//! entries so far their least image.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::groups::Permutation;

pub struct ColumnGroup {
    /// The value that point 0 stands for. Values that are no point are left alone.
    first: i64,
    members: Arc<[Permutation]>,
    degree: usize,
    states: IndexSet<Vec<u32>, FxBuildHasher>,
    /// By state and point: the image and the next state.
    moves: Vec<Option<(u32, u32)>>,
    /// The automaton is rebuilt once it has more moves than this, which bounds its memory.
    max_moves: usize,
}

impl ColumnGroup {
    /// The state of an empty column.
    pub const START: u32 = 0;

    pub fn new(first: i64, members: Arc<[Permutation]>, max_moves: usize) -> Self {
        let degree = members[0].len();
        let states = [(0..members.len() as u32).collect()].into_iter().collect();
        Self { first, members, degree, states, moves: vec![None; degree], max_moves }
    }

    /// Invalidates all states but the start.
    pub fn trim(&mut self) {
        if self.moves.len() > self.max_moves {
            *self = Self::new(self.first, self.members.clone(), self.max_moves);
        }
    }

    /// The least image of `value`, and the state after it.
    #[inline]
    pub fn step(&mut self, state: u32, value: i64) -> (i64, u32) {
        if value < self.first || value.abs_diff(self.first) >= self.degree as u64 {
            return (value, state);
        }
        let (state, point) = (state as usize, (value - self.first) as usize);
        let (image, next) = self.moves[state * self.degree + point].unwrap_or_else(|| self.add_move(state, point));
        (self.first + i64::from(image), next)
    }

    #[cold]
    fn add_move(&mut self, state: usize, point: usize) -> (u32, u32) {
        let image = |member: u32| self.members[member as usize][point];
        let least = self.states[state].iter().map(|&member| image(member)).fold(u32::MAX, u32::min);
        let survivors = self.states[state].iter().copied().filter(|&member| image(member) == least).collect();
        let next = self.states.insert_full(survivors).0 as u32;
        self.moves.resize(self.states.len() * self.degree, None);
        *self.moves[state * self.degree + point].insert((least, next))
    }
}
