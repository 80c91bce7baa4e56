//! Sparse vectors, stored one after another.

/// An index and the number there.
pub type Entry = (u32, f64);

pub struct Lists {
    /// By list, and one more for the end of the last.
    starts: Vec<usize>,
    entries: Vec<Entry>,
}

impl Default for Lists {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl Lists {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn entry_count(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    pub fn get(&self, list: usize) -> &[Entry] {
        &self.entries[self.starts[list]..self.starts[list + 1]]
    }

    pub fn push(&mut self, entries: impl IntoIterator<Item = Entry>) {
        self.entries.extend(entries);
        self.starts.push(self.entries.len());
    }

    pub fn truncate(&mut self, count: usize) {
        self.starts.truncate(count + 1);
        self.entries.truncate(self.starts[count]);
    }

    pub fn renumber(&mut self, new_indices: &[u32]) {
        self.entries.iter_mut().for_each(|entry| entry.0 = new_indices[entry.0 as usize]);
    }
}

#[inline(always)]
pub fn dot(entries: &[Entry], dense: &[f64]) -> f64 {
    entries.iter().map(|&(index, value)| value * dense[index as usize]).sum()
}

#[inline(always)]
pub fn add_multiple(entries: &[Entry], factor: f64, dense: &mut [f64]) {
    entries.iter().for_each(|&(index, value)| dense[index as usize] += factor * value);
}
