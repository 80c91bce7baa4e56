//! Counts the steps of a nested search, and ends it when they are used up or the run is stopped.
//!
//! A propagator keeps one [`StepBudget`], calls `grant` before each search and `spend` at each node of it. The steps
//! are paid out in slices and the stop token is polled between them, so polling costs the inner loop nothing.

use crate::context::StopToken;

/// A step takes microseconds at most, so a slice ends well within the time that a stop may take.
const SLICE: i64 = 2048;

pub struct OutOfBudget;

pub struct StepBudget {
    /// What is left of the current slice, and what is left besides.
    slice: i64,
    reserve: i64,
    stop: StopToken,
}

impl StepBudget {
    pub fn new(stop: &StopToken, steps: i64) -> Self {
        Self { slice: 0, reserve: steps, stop: stop.clone() }
    }

    /// Replaces what is left by so many steps.
    #[inline(always)]
    pub fn grant(&mut self, steps: i64) {
        self.slice = if self.stop.is_stopped() { 0 } else { steps.min(SLICE) };
        self.reserve = steps - self.slice;
    }

    /// It is negative once the budget has been overdrawn.
    #[inline(always)]
    pub fn left(&self) -> i64 {
        self.slice + self.reserve
    }

    #[inline(always)]
    pub fn spend(&mut self, steps: usize) -> Result<(), OutOfBudget> {
        self.slice -= steps as i64;
        if self.slice < 0 { self.start_slice() } else { Ok(()) }
    }

    #[cold]
    fn start_slice(&mut self) -> Result<(), OutOfBudget> {
        if self.left() < 0 || self.stop.is_stopped() {
            return Err(OutOfBudget);
        }
        self.grant(self.left());
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn steps_until_refusal(budget: &mut StepBudget) -> i64 {
        (0..).find(|_| budget.spend(1).is_err()).unwrap()
    }

    #[test]
    fn exactly_the_granted_steps_can_be_spent() {
        let mut budget = StepBudget::new(&StopToken::default(), 0);
        for steps in [0, 1, SLICE - 1, SLICE, SLICE + 1, 5 * SLICE + 7] {
            budget.grant(steps);
            assert_eq!((steps_until_refusal(&mut budget), budget.left()), (steps, -1));
        }
    }

    #[test]
    fn a_stop_takes_effect_within_a_slice() {
        let stop = StopToken::default();
        let mut budget = StepBudget::new(&stop, i64::MAX);
        assert!(budget.spend(1).is_ok());
        stop.stop();
        assert!(steps_until_refusal(&mut budget) <= SLICE);
        budget.grant(i64::MAX);
        assert_eq!(steps_until_refusal(&mut budget), 0);
    }
}
