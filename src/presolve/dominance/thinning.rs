//! Leaves out the nogoods that unit propagation gets from the others.
//!
//! If `a` implies `b`, a nogood with `b` makes the same one with `a` redundant. A knapsack's items
//! form long chains of such implications, and few of its nogoods remain.

use super::network::{Literal, Network};
use super::store::{Literals, Store};

/// What each literal of a two-valued decision implies by a nogood of length 2.
pub struct Implications(Vec<Vec<Literal>>);

fn opposite(network: &Network, literal: Literal) -> Option<Literal> {
    let decision = network.decision_of(literal);
    (decision.values.len() == 2).then(|| decision.first_literal + (1 - (literal - decision.first_literal)))
}

impl Implications {
    pub fn of(network: &Network, nogoods: impl Iterator<Item = Literals>) -> Self {
        let mut implied = vec![Vec::new(); network.owners.len()];
        for nogood in nogoods {
            for (literal, other) in nogood.iter().zip(nogood.iter().skip(1).chain(nogood.iter())) {
                implied[usize::from(literal)]
                    .extend(opposite(network, other).filter(|_| opposite(network, literal).is_some()));
            }
        }
        // In the order of finding, the few that make a nogood redundant tend to come last.
        let mut random = fastrand::Rng::with_seed(0);
        implied.iter_mut().for_each(|literals| random.shuffle(literals));
        Self(implied)
    }

    /// Also adds the lookups that it takes to `work`.
    pub fn make_redundant(&self, network: &Network, store: &Store, nogood: Literals, work: &mut u64) -> bool {
        nogood.iter().any(|literal| {
            let rest = nogood.without(literal);
            self.0[usize::from(literal)].iter().any(|&weaker| {
                *work += 4 << rest.len();
                let is_new =
                    rest.iter().all(|other| network.owners[usize::from(other)] != network.owners[usize::from(weaker)]);
                // Two literals that imply each other would each leave the nogood to the other.
                let is_equivalent = || {
                    opposite(network, literal)
                        .is_some_and(|denial| store.contains(Literals::default().with(denial).with(weaker)))
                };
                is_new && store.covers(rest, weaker, nogood.len()) && !is_equivalent()
            })
        })
    }
}
