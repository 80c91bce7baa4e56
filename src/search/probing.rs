//! Failed-literal probing: a literal or bound whose propagation fails is false.
//!
//! It goes once through the variables, a few at each restart, and takes a bounded share of the work.

use crate::engine::{Atom, Engine, Outcome};

#[derive(Default)]
pub struct Prober {
    /// Those still to try, last first. `None` before the first call.
    candidates: Option<Vec<Atom>>,
    spent: u64,
}

impl Prober {
    /// Only for use at the root. An error means that there is no solution.
    pub fn probe(&mut self, engine: &mut Engine) -> Outcome {
        engine.propagate()?;
        let candidates = self.candidates.get_or_insert_with(|| {
            let domains = &engine.domains;
            let bounded = || domains.int_vars().filter(|&x| !domains.is_unbounded(x) && !domains.is_fixed(x));
            let lits = domains.plain_lits().flat_map(|lit| [lit, !lit]);
            let values = bounded().flat_map(|x| domains.equalities(x)).map(|entry| entry.1);
            let ends = bounded().flat_map(|x| [x, -x]).map(|x| x.at_most(domains.lb(x)));
            let mut atoms: Vec<Atom> = lits.chain(values).map(Atom::from).chain(ends).collect();
            atoms.reverse();
            atoms
        });
        let divisor = engine.domains.context.tuning.search.probing_divisor;
        while divisor * self.spent < engine.work()
            && !engine.domains.context.stop.is_stopped()
            && let Some(atom) = candidates.pop()
        {
            if engine.domains.holds(atom) || engine.domains.holds(!atom) {
                continue;
            }
            let start = engine.work();
            engine.decide(atom);
            let has_failed = engine.propagate().is_err();
            engine.backtrack_keeping_phases(0);
            if has_failed {
                engine.add_fact(!atom);
                engine.propagate()?;
            }
            self.spent += engine.work() - start;
        }
        Ok(())
    }
}
