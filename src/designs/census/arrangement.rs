//! Hands the lines of a design to a model's sets, so that they keep the model's own orders.
//!
//! Each set in turn takes the best line that it can still have: one from the round that its own round has begun with,
//! or else from any round that is left. Suppose that some renaming of lines and rounds takes one set to another, and
//! moves no earlier set. Then the first had the line of the second to choose from, and so the two are in order.
//!
//! If the elements may be renamed too, following every tie gives the least member of the class.

use crate::context::Context;
use crate::designs::Matrix;

/// A set that is to take a line.
#[derive(Clone, Copy)]
pub struct Slot {
    pub round: usize,
    /// Whether the greatest line is the best for it.
    pub descends: bool,
}

pub struct Arrangement {
    /// In the order in which they choose.
    pub slots: Vec<Slot>,
    /// By line. Without rounds, all lines and slots are in round 0.
    pub rounds: Vec<usize>,
    /// By entry of a line: the rank of its element among the model's values.
    pub ranks: Vec<usize>,
}

/// The first slots, filled.
struct Choice {
    lines: Vec<usize>,
    /// By entry: the least rank that it can still get. Entries that are alike so far share it.
    ranks: Vec<usize>,
}

/// A unit of measure: following a tie takes about as long as so many steps of exact cover, for each element.
const STEPS_PER_ELEMENT: u64 = 6;

impl Arrangement {
    /// By slot and rank. The lines must have one size. `None` after a stop.
    pub fn in_order(&self, lines: &Matrix, context: &Context) -> Option<Matrix> {
        self.fill(lines, self.ranks.clone(), 1, &mut u64::MAX.clone(), context)
    }

    /// The same under the best names for the elements. No slot may descend. `None` also if the `steps` run out,
    /// or there are too many ties.
    pub fn least(&self, lines: &Matrix, steps: &mut u64, context: &Context) -> Option<Matrix> {
        self.fill(lines, vec![0; self.ranks.len()], usize::MAX, steps, context)
    }

    fn fill(
        &self,
        lines: &Matrix,
        ranks: Vec<usize>,
        followed_ties: usize,
        steps: &mut u64,
        context: &Context,
    ) -> Option<Matrix> {
        let members: Vec<Vec<usize>> =
            lines.iter().map(|line| (0..line.len()).filter(|&at| line[at]).collect()).collect();
        let (mut choices, mut matrix, mut image) = (vec![Choice { lines: Vec::new(), ranks }], Vec::new(), Vec::new());
        for (place, slot) in self.slots.iter().enumerate() {
            let sibling = self.slots[..place].iter().position(|earlier| earlier.round == slot.round);
            let (mut best, mut ties) = (Vec::new(), Vec::new());
            for choice in &choices {
                for line in self.open_lines(choice, sibling) {
                    choice.least_ranks(&members[line], &mut image);
                    if ties.is_empty() || if slot.descends { image > best } else { image < best } {
                        best.clone_from(&image);
                        ties.clear();
                    }
                    if image == best && ties.len() < followed_ties {
                        *steps = steps.checked_sub(STEPS_PER_ELEMENT * self.ranks.len() as u64)?;
                        ties.push((choice, line));
                    }
                }
            }
            (ties.len() <= context.tuning.census.max_ties && !context.stop.is_stopped()).then_some(())?;
            choices =
                ties.into_iter().map(|(choice, line)| choice.taking(line, &lines[line], &members[line])).collect();
            matrix.push((0..self.ranks.len()).map(|rank| best.contains(&rank)).collect());
        }
        Some(matrix)
    }

    /// For a slot in one round with the slot `sibling`, or for the first of its round.
    fn open_lines(&self, choice: &Choice, sibling: Option<usize>) -> impl Iterator<Item = usize> {
        (0..self.rounds.len()).filter(move |line| match sibling {
            Some(sibling) => self.rounds[*line] == self.rounds[choice.lines[sibling]] && !choice.lines.contains(line),
            None => choice.lines.iter().all(|&taken| self.rounds[taken] != self.rounds[*line]),
        })
    }
}

impl Choice {
    /// The ranks that `members` get if they go first among their like, ascending.
    fn least_ranks(&self, members: &[usize], image: &mut Vec<usize>) {
        image.clear();
        image.extend(members.iter().map(|&entry| self.ranks[entry]));
        image.sort_unstable();
        (1..image.len()).for_each(|at| image[at] = image[at].max(image[at - 1] + 1));
    }

    fn taking(&self, line: usize, entries: &[bool], members: &[usize]) -> Self {
        let ahead = |rank: usize| members.iter().filter(|&&member| self.ranks[member] == rank).count();
        let ranks = self.ranks.iter().zip(entries).map(|(&rank, &is_in)| if is_in { rank } else { rank + ahead(rank) });
        Self { lines: [&self.lines[..], &[line]].concat(), ranks: ranks.collect() }
    }
}
