//! A constraint as a diagram over literals, and how an automaton that reads its sets becomes one.
//!
//! The automata call [`Relation::scan`] on the [`Operand`]s of a constraint. The logical operations then add a
//! reification, or join several relations.

use std::hash::Hash;
use std::sync::Arc;

use crate::engine::{Lit, SetVar};
use crate::sets::{Budget, Diagram, RangeSet, Sorting};

/// Where in a diagram a literal stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Zone {
    /// What chooses between cases: a reification, or an index.
    Head,
    Elements,
    /// What sums the elements up: a size.
    Tail,
}

/// All diagrams order their levels as this does. That interleaves the sets element by element, which
/// keeps the diagram of a set operation linear.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level {
    pub zone: Zone,
    pub element: i64,
    /// `None` for a Boolean or a value of an integer.
    pub set: Option<SetVar>,
    pub lit: Lit,
}

/// An argument of a constraint. An integer counts as the set that holds only its value.
#[derive(Clone)]
pub enum Operand {
    Const(Arc<RangeSet>),
    Var(Vec<Level>),
}

impl Operand {
    /// The most elements that it can hold.
    pub fn capacity(&self) -> u128 {
        match self {
            Self::Const(elements) => elements.len(),
            Self::Var(levels) => levels.len() as u128,
        }
    }
}

/// What an automaton reads at a time: `count` integers from `element` on, which are in the same operands.
#[derive(Clone, Copy)]
pub struct Letter {
    pub zone: Zone,
    pub element: i64,
    pub count: u128,
    /// A bit for each operand.
    pub row: u16,
}

#[derive(Clone)]
pub struct Relation {
    pub levels: Vec<Level>,
    pub diagram: Diagram,
}

impl Relation {
    /// That `lit` is true.
    pub fn literal(lit: Lit) -> Self {
        if lit.variable() == Lit::TRUE.variable() {
            return Self { levels: Vec::new(), diagram: Diagram::constant(0, lit == Lit::TRUE) };
        }
        Self::at(
            Level { zone: Zone::Head, element: 0, set: None, lit: lit.with_sign(lit.is_positive()) },
            lit.is_positive(),
        )
    }

    /// That the literal of `level` has this value.
    pub fn at(level: Level, value: bool) -> Self {
        Self { levels: vec![level], diagram: Diagram::cube([Some(value)].into_iter()) }
    }

    /// The values of `operands` that an automaton accepts. It reads, by zone and ascending, the integers
    /// that some operand may hold. `step` rejects with `None`.
    pub fn scan<S: Hash + Eq + Clone>(
        operands: &[Operand],
        start: S,
        step: impl Fn(S, Letter) -> Option<S>,
        accepts: impl Fn(&S) -> bool,
        budget: &Budget,
    ) -> Option<Self> {
        let (levels, masks) = lay_out(operands)?;
        let letters = letters(operands, &levels);
        // By level: the letters that are complete once it is read. Only the first depends on levels.
        let key = |level: &Level| (level.zone, level.element);
        let first_letter = |level: Option<&Level>| {
            level.map_or(letters.len(), |level| letters.partition_point(|l| (l.zone, l.element) < key(level)))
        };
        let starts: Vec<usize> = (0..=levels.len()).map(|index| first_letter(levels.get(index))).collect();
        let read = |state: S, letters: &[Letter], mut row: u16| {
            let with_row = |letter: &Letter| Letter { row: letter.row | std::mem::take(&mut row), ..*letter };
            letters.iter().map(with_row).try_fold(state, &step)
        };
        let Some(start) = read(start, &letters[..starts[0]], 0) else {
            return Some(Self { diagram: Diagram::constant(levels.len(), false), levels });
        };
        let read_level = |(state, row): &(S, u16), index: usize, bit: bool| {
            let row = if bit { row | masks[index] } else { *row };
            match &letters[starts[index]..starts[index + 1]] {
                // The elements that pad a universe would only add states.
                _ if bit && levels[index].lit == Lit::FALSE => None,
                [] => Some((state.clone(), row)),
                complete => Some((read(state.clone(), complete, row)?, 0)),
            }
        };
        let diagram = Diagram::unfold(levels.len(), (start, 0), read_level, |(state, _)| accepts(state), budget)?;
        Some(Self { levels, diagram })
    }

    pub fn negated(&self) -> Self {
        Self { levels: self.levels.clone(), diagram: self.diagram.complement() }
    }

    pub fn and(&self, other: &Self, budget: &Budget) -> Option<Self> {
        let mut levels = [&self.levels[..], &other.levels[..]].concat();
        levels.order();
        levels.dedup();
        (levels.len() <= Diagram::MAX_LEVELS).then_some(())?;
        budget.spend(levels.len())?;
        let [left, right] = [self, other].map(|relation| {
            let places: Vec<usize> =
                relation.levels.iter().map(|own| levels.partition_point(|level| level < own)).collect();
            relation.diagram.spread(&places, levels.len())
        });
        Some(Self { diagram: left.intersection(&right, budget)?, levels })
    }

    pub fn implies(&self, other: &Self, budget: &Budget) -> Option<Self> {
        self.and(&other.negated(), budget).map(|counterexamples| counterexamples.negated())
    }

    /// Ascending.
    pub fn sets(&self) -> Vec<SetVar> {
        let mut sets: Vec<SetVar> = self.levels.iter().filter_map(|level| level.set).collect();
        sets.order();
        sets.dedup();
        sets
    }
}

/// The levels of `operands`, each with a bit for every operand that has it. `None` if they are too many.
fn lay_out(operands: &[Operand]) -> Option<(Vec<Level>, Vec<u16>)> {
    let mut entries = Vec::new();
    for (index, operand) in operands.iter().enumerate() {
        if let Operand::Var(levels) = operand {
            entries.extend(levels.iter().map(|&level| (level, 1 << index)));
        }
    }
    entries.order();
    let merged =
        entries.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|entry| entry.1).sum::<u16>()));
    Some(merged.unzip()).filter(|(levels, _): &(Vec<_>, _)| levels.len() <= Diagram::MAX_LEVELS)
}

/// In the order of reading, with the bits of the constant operands: a letter for each element that has a
/// level, and one for each run of other elements.
fn letters(operands: &[Operand], levels: &[Level]) -> Vec<Letter> {
    let nothing = RangeSet::default();
    let constants: Vec<&RangeSet> = operands
        .iter()
        .map(|operand| if let Operand::Const(elements) = operand { &**elements } else { &nothing })
        .collect();
    let row =
        |element| constants.iter().enumerate().map(|(index, set)| u16::from(set.contains(element)) << index).sum();
    let letter = |&Level { zone, element, .. }: &Level| Letter {
        zone,
        element,
        count: 1,
        row: if zone == Zone::Elements { row(element) } else { 0 },
    };
    let mut letters: Vec<Letter> = levels.iter().map(letter).collect();
    letters.dedup_by_key(|letter| (letter.zone, letter.element));

    let variable: RangeSet = letters.iter().filter(|letter| letter.zone == Zone::Elements).map(|l| l.element).collect();
    let others = RangeSet::from_ranges(constants.iter().flat_map(|set| set.ranges()).copied()).difference(&variable);
    letters.extend(others.pieces(&constants).map(|((low, high), holders)| Letter {
        zone: Zone::Elements,
        element: low,
        count: u128::from(high.abs_diff(low)) + 1,
        row: holders,
    }));
    letters.order_by_key(|letter| (letter.zone, letter.element));
    letters
}
