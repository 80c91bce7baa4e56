//! Shares the work between the complete search and the dives.
//!
//! Work is counted, not timed, so a run can be repeated exactly. The complete search keeps a fixed
//! share, and so no dive can delay a proof by more than a constant factor.

use crate::context::{RelaxationTuning, SearchTuning};
use crate::search::diversification::Emphasis;
use crate::search::fraction;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Tree,
    Neighbourhood,
    Cores,
    /// Asks for a cost just above its lower bound.
    LowerBound,
    /// Rounds the solution of a relaxation, one column after another.
    Rounding,
    /// Keeps what that solution and the best one agree on.
    Agreement,
}

impl Method {
    const ALL: [Self; 6] =
        [Self::Tree, Self::Neighbourhood, Self::Cores, Self::LowerBound, Self::Rounding, Self::Agreement];
}

#[derive(Clone, Copy, Default)]
struct Account {
    spent: f64,
    spent_at_last_gain: f64,
    /// Advances by work over share. The method whose clock is furthest behind goes next.
    clock: f64,
}

pub struct Schedule {
    /// By method, and relative to the tree: its share when it has never helped, and when it has just done so.
    shares: [[f64; 2]; 6],
    accounts: [Account; 6],
    emphasis: Emphasis,
}

impl Schedule {
    pub fn new(emphasis: Emphasis, tuning: &SearchTuning) -> Self {
        let percentages = Method::ALL.map(|method| match method {
            Method::Tree | Method::Rounding | Method::Agreement => [100, 100],
            Method::Neighbourhood => [tuning.least_neighbourhood_percent, tuning.most_neighbourhood_percent],
            Method::Cores => [tuning.least_cores_percent, tuning.most_cores_percent],
            Method::LowerBound => [tuning.least_bound_percent, tuning.most_bound_percent],
        });
        Self { shares: percentages.map(|ends| ends.map(fraction)), accounts: Default::default(), emphasis }
    }

    /// Sets the shares for a search that a relaxation steers. It begins with a dive, as its tree needs a solution.
    pub fn follow_relaxation(&mut self, tuning: &RelaxationTuning) {
        let neighbourhood = [tuning.least_neighbourhood_percent, tuning.most_neighbourhood_percent].map(fraction);
        self.shares[Method::Neighbourhood as usize] = neighbourhood;
        self.shares[Method::Agreement as usize] = neighbourhood;
        self.shares[Method::Rounding as usize] =
            [tuning.least_rounding_percent, tuning.most_rounding_percent].map(fraction);
        self.shares[Method::LowerBound as usize][1] = fraction(tuning.most_bound_percent);
        self.accounts[Method::Tree as usize].clock = 1.0;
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
        let [least, most] = self.shares[method as usize];
        let share = least + (most - least) * (account.spent_at_last_gain / account.spent).powi(2);
        let emphasis = match method {
            Method::Tree | Method::Rounding | Method::Agreement => 1.0,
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
        let mut schedule = Schedule::new(Emphasis::default(), &SearchTuning::default());
        let mut turn = || {
            Some(schedule.next(|method| !matches!(method, Method::Rounding | Method::Agreement)))
                .inspect(|&method| schedule.charge(method, 99, has_gained))
        };
        (0..10_000).filter(|_| turn() == Some(Method::Tree)).count() as f64 / 10_000.0
    }

    #[test]
    fn the_tree_is_never_starved() {
        assert!((0.2..0.3).contains(&share_of_tree(true)));
        assert!(share_of_tree(false) > 0.7);
    }
}
