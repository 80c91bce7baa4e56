//! `condition -> first + length <= second + limit`, for the many such constraints of a schedule or a packing.
//!
//! Bounds consistent. One time takes part in hundreds of them, and a [`LinearLe`](super::LinearLe) for each would
//! update and later restore its slack whenever that time moves. Here a [`Precedence`] wakes only for its condition, in
//! O(1), and one [`Precedences`] for each bound looks through all that have it, and writes nothing unless it prunes.

use crate::engine::{
    Atom, Domains, Inequalities, Inequality, IntVar, Lazy, Lit, Outcome, Outline, Past, Propagator, Subscriptions,
    Trigger,
};

/// If `condition` holds, the `terms` add up to at most `limit`. No sum of them may come near overflow.
#[derive(Clone, Copy)]
pub struct Precedence {
    pub condition: Lit,
    /// A variable that is fixed to zero may fill a place.
    pub terms: [IntVar; 3],
    pub limit: i64,
}

/// The low bits of a hint are the place of the term that was cut, or this if the condition was made false.
const VIOLATED: usize = 3;

impl Precedence {
    /// `number` goes into the hints.
    #[inline(always)]
    fn filter(&self, domains: &mut Domains, number: usize) -> Outcome {
        let (hint, lbs) = (|place: usize| Lazy((number << 2 | place) as u32), self.terms.map(|x| domains.lb(x)));
        let slack = self.limit - lbs[0] - lbs[1] - lbs[2];
        if slack < 0 {
            domains.assign(!self.condition, hint(VIOLATED))
        } else if domains.is_true(self.condition) {
            (0..3).try_for_each(|place| domains.set_ub(self.terms[place], lbs[place] + slack, hint(place)))
        } else {
            Ok(())
        }
    }
}

impl Propagator for Precedence {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.truth(self.condition);
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        self.filter(domains, 0)
    }

    fn explain(&self, past: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        past.count_terms(8);
        let cut = hint as usize & 3;
        let mut lbs: [i64; 3] =
            std::array::from_fn(|place| if place == cut { 1 - bound } else { past.lb(self.terms[place]) });
        premises.extend((cut != VIOLATED).then_some(Atom::from(self.condition)));
        // What the bounds exceed the limit by is spent on dropping whole premises first, and then on weakening one.
        let mut surplus = lbs[0] + lbs[1] + lbs[2] - self.limit - 1;
        let mut needed = [None; 3];
        for place in (0..3).filter(|&place| place != cut) {
            let gain = lbs[place] - past.now.root_lb(self.terms[place]);
            if gain <= surplus { surplus -= gain } else { needed[place] = Some(place) }
        }
        for place in needed.into_iter().flatten() {
            lbs[place] -= std::mem::take(&mut surplus);
            premises.push(self.terms[place].at_least(lbs[place]));
        }
    }

    fn inequalities(&self, domains: &Domains, found: &mut Inequalities) {
        if domains.is_true(self.condition) {
            let terms = self.terms.into_iter().filter(|&x| !is_zero(x, domains)).map(|x| (1, x)).collect();
            found.push((Inequality::Sum { terms, limit: self.limit.into() }, vec![self.condition.into()]));
        }
    }

    fn relax(&self, domains: &Domains, outline: &mut Outline) {
        let terms: Vec<_> = self.terms.into_iter().filter(|&x| !is_zero(x, domains)).map(|x| (1, x.into())).collect();
        outline.at_most_if(self.condition, &terms, self.limit.into());
    }
}

fn is_zero(x: IntVar, domains: &Domains) -> bool {
    (domains.root_lb(x), domains.root_lb(-x)) == (0, 0)
}

/// All that have `term`. O(n) per run.
pub struct Precedences {
    pub term: IntVar,
    pub members: Box<[Precedence]>,
}

impl Propagator for Precedences {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.trigger(Trigger::Lower(self.term));
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        domains.count_terms(self.members.len());
        for (number, member) in self.members.iter().enumerate() {
            if !domains.is_false(member.condition) {
                member.filter(domains, number)?;
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        self.members[hint as usize >> 2].explain(past, hint, bound, premises);
    }

    fn inequalities(&self, domains: &Domains, found: &mut Inequalities) {
        self.members.iter().for_each(|member| member.inequalities(domains, found));
    }
}
