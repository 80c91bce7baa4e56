//! The values of some literals are a path of a diagram.
//!
//! Domain consistent on the literals, and so consistent on subset bounds (Pekczynski, equation 4.8).
//! O(nodes) per run and per reason, and it makes no nodes. Each reason is minimal.

use std::rc::Rc;

use super::value;
use crate::engine::{Atom, Domains, Lazy, Lit, Outcome, Past, Priority, Propagator, Subscriptions};
use crate::sets::Layers;

pub struct DiagramBounds {
    layers: Rc<Layers>,
    lits: Rc<[Lit]>,
    values: Vec<Option<bool>>,
    scratch: [Vec<bool>; 2],
}

/// Any other hint is a level, and in its lowest bit the value that was inferred there.
const FAILURE: u32 = u32::MAX;

impl DiagramBounds {
    pub fn new(layers: Rc<Layers>, lits: Rc<[Lit]>) -> Self {
        Self { layers, lits, values: Vec::new(), scratch: Default::default() }
    }
}

impl Propagator for DiagramBounds {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.lits.iter().for_each(|&lit| on.assigned(lit));
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        // The last run left a fixpoint, which is what its own inferences wake it to.
        if !self.values.is_empty()
            && self.lits.iter().zip(&self.values).all(|(&lit, &last)| value(domains, lit) == last)
        {
            return Ok(());
        }
        self.values.clear();
        self.values.extend(self.lits.iter().map(|&lit| value(domains, lit)));
        if !self.layers.complete(&mut self.values, &mut self.scratch) {
            self.values.clear();
            return domains.fail(Lazy(FAILURE));
        }
        for (level, (lit, &value)) in self.lits.iter().zip(&self.values).enumerate() {
            if let Some(value) = value {
                domains.assign(lit.with_sign(value), Lazy((level as u32) << 1 | u32::from(value)))?;
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let past_value = |&lit: &Lit| [false, true].into_iter().find(|&sign| past.is_true(lit.with_sign(sign)));
        let mut values: Vec<Option<bool>> = self.lits.iter().map(past_value).collect();
        let inferred = (hint != FAILURE).then_some(hint as usize >> 1);
        inferred.inspect(|&level| values[level] = Some(hint & 1 == 0));
        self.layers.minimise(&mut values);
        inferred.inspect(|&level| values[level] = None);
        premises
            .extend(self.lits.iter().zip(values).filter_map(|(lit, value)| Some(Atom::from(lit.with_sign(value?)))));
    }
}
