//! Looks for a reordering of rows and columns that makes the first rows of a 0/1 matrix read greater.
//!
//! It picks a row for each place in turn. The columns that the rows so far do not tell apart form a *cell*, and a row
//! reads greatest with its ones first in each cell. A tie all the way is an automorphism, which ends its branch
//! (McKay, "Practical graph isomorphism", 1981).

/// Column 0 is the highest bit, so that greater rows are greater numbers.
pub type Word = u128;

pub fn bit(column: usize) -> Word {
    1 << (Word::BITS as usize - 1 - column)
}

/// By place: the row and the column that move there.
pub struct Reordering {
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
}

pub struct Test<'t> {
    /// By row, if it is known. Any of them may move to the front.
    words: &'t [Option<Word>],
    /// By row. Rows of one round must stay together.
    rounds: &'t [usize],
    /// How many rows are compared.
    depth: usize,
    width: usize,
    nodes_left: u64,
    chosen: Vec<usize>,
    /// The cells of each level, end to end.
    cells: Vec<Word>,
    /// By round: the round that moves to it, and whether it moves itself.
    sources: Vec<Option<usize>>,
    is_round_taken: Vec<bool>,
    is_taken: Vec<bool>,
}

enum Found {
    Greater,
    Tie,
    Nothing,
}

impl<'t> Test<'t> {
    /// The first `depth` rows must be known. It gives up after `nodes` partial reorderings.
    pub fn run(
        words: &'t [Option<Word>],
        rounds: &'t [usize],
        width: usize,
        depth: usize,
        nodes: u64,
    ) -> Option<Reordering> {
        let (count, cells) = (words.len(), vec![(0..width).map(bit).sum()]);
        let (sources, is_round_taken, is_taken) = (vec![None; count], vec![false; count], vec![false; count]);
        let mut test = Self {
            words,
            rounds,
            depth,
            width,
            nodes_left: nodes,
            chosen: Vec::new(),
            cells,
            sources,
            is_round_taken,
            is_taken,
        };
        let start = test.extend(0, true).1?;
        Some(test.complete(start))
    }

    fn may_move(&self, row: usize, place: usize) -> bool {
        let own = self.rounds[row];
        !self.is_taken[row]
            && self.sources[self.rounds[place]].map_or(!self.is_round_taken[own], |source| source == own)
    }

    fn choose(&mut self, row: usize) {
        self.sources[self.rounds[self.chosen.len()]] = Some(self.rounds[row]);
        (self.is_taken[row], self.is_round_taken[self.rounds[row]]) = (true, true);
        self.chosen.push(row);
    }

    fn split(&mut self, start: usize, word: Word) -> usize {
        let end = self.cells.len();
        for index in start..end {
            let cell = self.cells[index];
            self.cells.extend([cell & word, cell & !word].into_iter().filter(|&part| part != 0));
        }
        end
    }

    fn compare(&self, start: usize, word: Word, mut target: Word) -> std::cmp::Ordering {
        for &cell in &self.cells[start..] {
            let (size, ones) = (cell.count_ones(), (cell & word).count_ones());
            let wanted = target.leading_ones().min(size);
            if ones != wanted {
                return ones.cmp(&wanted);
            } else if (target << wanted).leading_zeros() < size - wanted {
                return std::cmp::Ordering::Less;
            }
            target = target.unbounded_shl(size);
        }
        std::cmp::Ordering::Equal
    }

    /// The cells so far begin at `start`. If it finds something greater, it also returns where the last cells begin.
    fn extend(&mut self, start: usize, is_identity: bool) -> (Found, Option<usize>) {
        let place = self.chosen.len();
        let Some(target) = self.words.get(place).copied().flatten().filter(|_| place < self.depth) else {
            return (Found::Tie, None);
        };
        if self.nodes_left == 0 {
            return (Found::Nothing, None);
        }
        self.nodes_left -= 1;
        let mut ties = Vec::new();
        for row in (place..self.words.len()).chain(0..place) {
            let Some(word) = self.words[row].filter(|_| self.may_move(row, place)) else { continue };
            match self.compare(start, word, target) {
                std::cmp::Ordering::Greater => {
                    self.choose(row);
                    return (Found::Greater, Some(self.split(start, word)));
                }
                std::cmp::Ordering::Equal => ties.push((row, word)),
                std::cmp::Ordering::Less => {}
            }
        }
        let source = self.sources[self.rounds[place]];
        for (row, word) in ties {
            self.choose(row);
            let next = self.split(start, word);
            let found = self.extend(next, is_identity && row == place);
            if let (Found::Greater, _) = found {
                return found;
            }
            self.cells.truncate(next);
            self.chosen.pop();
            (self.is_taken[row], self.is_round_taken[self.rounds[row]], self.sources[self.rounds[place]]) =
                (false, source.is_some(), source);
            if matches!(found, (Found::Tie, _)) && !is_identity {
                return found;
            }
        }
        (Found::Nothing, None)
    }

    /// The other rows stay where they can, which keeps the proof short.
    fn complete(mut self, start: usize) -> Reordering {
        while self.chosen.len() < self.words.len() {
            let place = self.chosen.len();
            let row = [place].into_iter().chain(0..self.words.len()).find(|&row| self.may_move(row, place));
            self.choose(row.expect("all rounds are equally long"));
        }
        let columns =
            self.cells[start..].iter().flat_map(|&cell| (0..self.width).filter(move |&column| cell & bit(column) != 0));
        Reordering { columns: columns.collect(), rows: self.chosen }
    }
}
