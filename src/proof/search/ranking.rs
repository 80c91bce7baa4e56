//! Variables in a heap, by their part in recent conflicts (Moskewicz et al., "Chaff", 2001).

const ABSENT: u32 = u32::MAX;

#[derive(Default)]
pub struct Ranking {
    /// This and the next are by variable.
    scores: Vec<f64>,
    slots: Vec<u32>,
    heap: Vec<u32>,
    increment: f64,
    growth: f64,
}

impl Ranking {
    /// `decay` is in thousandths.
    pub fn new(decay: u32) -> Self {
        Self { increment: 1.0, growth: 1000.0 / f64::from(decay), ..Self::default() }
    }

    pub fn insert(&mut self, variable: usize) {
        if variable >= self.slots.len() {
            self.scores.resize(variable + 1, 0.0);
            self.slots.resize(variable + 1, ABSENT);
        }
        if self.slots[variable] == ABSENT {
            self.heap.push(0);
            self.lift(variable as u32, self.heap.len() - 1);
        }
    }

    pub fn bump(&mut self, variable: usize) {
        self.scores[variable] += self.increment;
        if self.slots[variable] != ABSENT {
            self.lift(variable as u32, self.slots[variable] as usize);
        }
    }

    /// Makes later bumps count for more.
    pub fn decay(&mut self) {
        self.increment *= self.growth;
        if self.increment > 1e100 {
            self.increment *= 1e-100;
            self.scores.iter_mut().for_each(|score| *score *= 1e-100);
        }
    }

    pub fn pop(&mut self) -> Option<usize> {
        let (best, last) = (*self.heap.first()?, self.heap.pop()?);
        self.slots[best as usize] = ABSENT;
        if !self.heap.is_empty() {
            // The gap sinks to the bottom, and the last entry rises from there.
            let mut slot = 0;
            while let Some(&left) = self.heap.get(2 * slot + 1) {
                let is_right = self.heap.get(2 * slot + 2).is_some_and(|&right| self.beats(right, left));
                let child = 2 * slot + 1 + usize::from(is_right);
                self.place(self.heap[child], slot);
                slot = child;
            }
            self.lift(last, slot);
        }
        Some(best as usize)
    }

    fn beats(&self, a: u32, b: u32) -> bool {
        self.scores[a as usize] > self.scores[b as usize]
    }

    fn place(&mut self, variable: u32, slot: usize) {
        (self.heap[slot], self.slots[variable as usize]) = (variable, slot as u32);
    }

    fn lift(&mut self, variable: u32, mut slot: usize) {
        while slot > 0 && self.beats(variable, self.heap[(slot - 1) / 2]) {
            self.place(self.heap[(slot - 1) / 2], slot);
            slot = (slot - 1) / 2;
        }
        self.place(variable, slot);
    }
}
