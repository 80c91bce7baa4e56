//! How the searches on several threads differ, so that they do not all do the same work.
//!
//! A search is made with its [`SearchThread`], and asks that for its strategies, its shares of dives and its restart
//! scale.

/// One of `count` threads that search the same problem. The default is a search on its own.
#[derive(Clone, Copy, Debug, Default)]
pub struct SearchThread {
    pub index: usize,
    /// 0 and 1 both mean that it is alone.
    pub count: usize,
}

#[derive(Clone, Copy)]
enum Branching {
    Activity,
    /// The best strategy that the model or presolve offers.
    Model,
    InTurns,
}

/// Factors on the shares of the work that dives get.
#[derive(Clone, Copy)]
pub struct Emphasis {
    pub neighbourhoods: f64,
    pub bounds: f64,
}

impl Default for Emphasis {
    fn default() -> Self {
        Self { neighbourhoods: 1.0, bounds: 1.0 }
    }
}

/// The searches of an optimisation problem: one to prove, one to improve, one to raise the bound, and so on.
const OPTIMISERS: [(Branching, Emphasis); 6] = [
    (Branching::Activity, Emphasis { neighbourhoods: 0.25, bounds: 1.0 }),
    (Branching::InTurns, Emphasis { neighbourhoods: 4.0, bounds: 1.0 }),
    (Branching::InTurns, Emphasis { neighbourhoods: 0.25, bounds: 16.0 }),
    (Branching::Model, Emphasis { neighbourhoods: 1.0, bounds: 0.25 }),
    (Branching::Activity, Emphasis { neighbourhoods: 16.0, bounds: 0.25 }),
    (Branching::InTurns, Emphasis { neighbourhoods: 1.0, bounds: 1.0 }),
];

impl SearchThread {
    pub fn is_parallel(self) -> bool {
        self.count > 1
    }

    /// Its place among the threads that search freely, and whether it is the one that follows the annotation instead.
    pub fn role(self, has_follower: bool) -> (Self, bool) {
        match self.count.checked_sub(1).filter(|&others| has_follower && others > 0) {
            None => (self, false),
            Some(others) if self.index == others => (Self::default(), true),
            Some(others) => (Self { count: others, ..self }, false),
        }
    }

    /// Which of so many `strategies` it takes turns with. Activity is the last of them.
    pub fn turns(self, strategies: usize, is_optimising: bool) -> Vec<usize> {
        match OPTIMISERS[self.index % OPTIMISERS.len()].0 {
            _ if !self.is_parallel() => (0..strategies).collect(),
            Branching::Activity if is_optimising => vec![strategies - 1],
            Branching::Model if is_optimising => vec![0],
            _ if is_optimising => (0..strategies).collect(),
            // The strategies are dealt out. Activity gains most from being run in several ways.
            _ if self.index < strategies => (self.index..strategies).step_by(self.count).collect(),
            _ => vec![strategies - 1],
        }
    }

    pub fn seed(self, of_run: u64) -> u64 {
        of_run.wrapping_add((self.index as u64) << 32)
    }

    pub fn emphasis(self) -> Emphasis {
        if self.is_parallel() { OPTIMISERS[self.index % OPTIMISERS.len()].1 } else { Emphasis::default() }
    }

    /// The failures of its shortest runs. Searches that are otherwise alike soon part ways over this.
    pub fn restart_scale(self, usual: u64) -> u64 {
        let percent = [100, 100, 50, 200, 25, 400, 75][self.index % 7];
        (usual * percent / 100).max(1) + (self.index / 7) as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_thread_follows_and_the_others_have_every_strategy_between_them() {
        for (count, is_optimising) in [2, 3, 4, 8, 16].into_iter().flat_map(|count| [(count, false), (count, true)]) {
            let roles: Vec<_> = (0..count).map(|index| SearchThread { index, count }.role(true)).collect();
            let free: Vec<SearchThread> = roles.iter().filter(|role| !role.1).map(|role| role.0).collect();
            assert_eq!(free.len(), count - 1);
            assert!((0..3).all(|own| free.iter().any(|thread| thread.turns(3, is_optimising).contains(&own))));
        }
        assert!(!SearchThread::default().role(true).1);
    }
}
