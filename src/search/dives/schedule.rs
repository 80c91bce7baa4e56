//! Shares the work between the complete search and the dives.
//!
//! Work is counted, not timed, so a run can be repeated exactly. The complete search keeps a fixed
//! share, and so no dive can delay a proof by more than a constant factor.

use crate::search::diversification::Emphasis;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Tree,
    Neighbourhood,
    Cores,
    /// Asks for a cost just above its lower bound.
    LowerBound,
}

impl Method {
    const ALL: [Self; 4] = [Self::Tree, Self::Neighbourhood, Self::Cores, Self::LowerBound];

    /// Relative to the tree: when it has never helped, and when it has just done so.
    fn shares(self) -> (f64, f64) {
        match self {
            Self::Tree => (1.0, 1.0),
            Self::Neighbourhood => (0.2, 2.5),
            Self::Cores => (0.06, 1.0),
            Self::LowerBound => (0.02, 0.3),
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Account {
    spent: f64,
    spent_at_last_gain: f64,
    /// Advances by work over share. The method whose clock is furthest behind goes next.
    clock: f64,
}

#[derive(Default)]
pub struct Schedule {
    accounts: [Account; 4],
    emphasis: Emphasis,
}

impl Schedule {
    pub fn new(emphasis: Emphasis) -> Self {
        Self { emphasis, ..Self::default() }
    }

    pub fn next(&mut self, is_ready: impl Fn(Method) -> bool) -> Method {
        let ready = Method::ALL.into_iter().filter(|&method| is_ready(method));
        let next = ready.min_by(|&a, &b| self.accounts[a as usize].clock.total_cmp(&self.accounts[b as usize].clock));
        let next = next.unwrap_or(Method::Tree);
        // A method saves up nothing while it cannot run.
        let now = self.accounts[next as usize].clock;
        self.accounts.iter_mut().for_each(|account| account.clock = account.clock.max(now));
        next
    }

    pub fn charge(&mut self, method: Method, work: u64, has_gained: bool) {
        let (account, work) = (&mut self.accounts[method as usize], work as f64 + 1.0);
        account.spent += work;
        if has_gained {
            account.spent_at_last_gain = account.spent;
        }
        let (least, most) = method.shares();
        let share = least + (most - least) * (account.spent_at_last_gain / account.spent).powi(2);
        let emphasis = match method {
            Method::Tree => 1.0,
            Method::Neighbourhood => self.emphasis.neighbourhoods,
            Method::Cores | Method::LowerBound => self.emphasis.bounds,
        };
        account.clock += work / (share * emphasis);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn share_of_tree(has_gained: bool) -> f64 {
        let mut schedule = Schedule::default();
        let mut turn = || Some(schedule.next(|_| true)).inspect(|&method| schedule.charge(method, 99, has_gained));
        (0..10_000).filter(|_| turn() == Some(Method::Tree)).count() as f64 / 10_000.0
    }

    #[test]
    fn the_tree_is_never_starved() {
        assert!((0.2..0.3).contains(&share_of_tree(true)));
        assert!(share_of_tree(false) > 0.7);
    }
}
