//! Disjoint sets of numbers.
//!
//! This is union-find with path halving. Start with an empty [`Forest`], which grows as numbers are mentioned, unite
//! pairs, and compare roots.

#[derive(Default)]
pub struct Forest(Vec<u32>);

impl Forest {
    /// The least number that `item` has been united with.
    pub fn root(&mut self, mut item: u32) -> u32 {
        self.0.extend(self.0.len() as u32..=item);
        while self.0[item as usize] != item {
            self.0[item as usize] = self.0[self.0[item as usize] as usize];
            item = self.0[item as usize];
        }
        item
    }

    pub fn unite(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b) as usize] = a.min(b);
    }

    pub fn are_united(&mut self, a: u32, b: u32) -> bool {
        self.root(a) == self.root(b)
    }
}
