//! Makes a filter on boxes out of any propagators, by running them in an engine of their own.
//!
//! Lowering posts one constraint to a new engine, and hands that to [`Lifted`](super::Lifted) as a [`SubEngine`]. For
//! each combination of boxes it imposes them on its copies of the sets, and propagates.

use super::{BoxFilter, SetBox};
use crate::engine::{Domains, Engine, IntView, Lazy, Lit, Outcome, SetVar};
use crate::sets::{Bits, Lattice};

pub struct SubEngine<const W: usize> {
    engine: Engine,
    /// By set: the memberships and the size of its copy in `engine`.
    copies: Vec<(Vec<Lit>, IntView)>,
    /// The decision that opens a level for each question.
    switch: Lit,
    /// By set: the hull of its supports.
    hulls: Vec<Lattice<W>>,
}

impl<const W: usize> SubEngine<W> {
    const NO_SETS: Lattice<W> = Lattice { required: Bits([u64::MAX; W]), possible: Bits::EMPTY };

    /// `engine` holds the constraint, and is at its root and its fixpoint.
    pub fn new(mut engine: Engine, copies: Vec<(Vec<Lit>, IntView)>) -> Self {
        engine.keep_reasons(false);
        Self { switch: engine.domains.new_lit(), hulls: vec![Self::NO_SETS; copies.len()], engine, copies }
    }

    fn try_boxes(&mut self, boxes: &[SetBox<W>]) -> Outcome {
        self.engine.backtrack_keeping_phases(0);
        self.engine.decide(self.switch.into());
        let domains = &mut self.engine.domains;
        for ((members, size), &SetBox { lattice, least, most }) in self.copies.iter().zip(boxes) {
            for element in (Bits::below(members.len()) - lattice.undecided()).iter() {
                domains.assign(members[element].with_sign(lattice.required.contains(element)), self.switch)?;
            }
            domains.enforce(size.at_least(least as i64), self.switch)?;
            domains.enforce(size.at_most(most as i64), self.switch)?;
        }
        self.engine.propagate()
    }
}

impl<const W: usize> BoxFilter<W> for SubEngine<W> {
    fn is_feasible(&mut self, _: &Domains, boxes: &[SetBox<W>]) -> bool {
        self.try_boxes(boxes).is_ok()
    }

    fn forget_supports(&mut self) {
        self.hulls.fill(Self::NO_SETS);
    }

    fn note_supports(&mut self, _: &Domains) {
        let domains = &self.engine.domains;
        for ((members, _), hull) in self.copies.iter().zip(&mut self.hulls) {
            let known = |sign| (0..members.len()).filter(|&e| domains.is_true(members[e].with_sign(sign))).collect();
            hull.required = hull.required & known(true);
            hull.possible = hull.possible | (Bits::below(members.len()) - known(false));
        }
    }

    fn prune(&self, domains: &mut Domains, sets: &[SetVar], because: Lazy) -> Outcome {
        sets.iter().zip(&self.hulls).try_for_each(|(&set, hull)| {
            domains.assign_elements(set, hull.required, true, because)?;
            domains.assign_elements(set, !hull.possible, false, because)
        })
    }
}
