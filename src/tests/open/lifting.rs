//! The generic lifting, with an exact filter and with the propagators of ordinary set constraints.

use super::Root;
use super::boxes::subsets;
use crate::engine::{Domains, Engine, Lazy, Outcome, SetVar};
use crate::model::SetDomain;
use crate::propagators::set::{BoxFilter, IntervalChannel, Lifted, SetBox};
use crate::sets::{Bits, Interval, Lattice, Side};
use crate::tests::exhaustive::{Consistency, Setting, check_with};
use crate::tests::random_models::seeds;

const N: usize = 4;

type Tuple = [Bits<1>; 3];

/// A relation on three sets, as a list.
#[derive(Default)]
struct Table {
    tuples: Vec<Tuple>,
    inside: Vec<Tuple>,
    noted: Vec<Tuple>,
}

fn hull(tuples: &[Tuple], set: usize) -> Lattice<1> {
    let values = || tuples.iter().map(|tuple| tuple[set]);
    Lattice { required: values().fold(!Bits::EMPTY, |a, b| a & b), possible: values().fold(Bits::EMPTY, |a, b| a | b) }
}

impl BoxFilter<1> for Table {
    fn is_feasible(&mut self, _: &Domains, boxes: &[SetBox<1>]) -> bool {
        let is_inside = |tuple: &Tuple| boxes.iter().zip(tuple).all(|(part, &set)| part.contains(set));
        self.inside = self.tuples.iter().copied().filter(is_inside).collect();
        !self.inside.is_empty()
    }

    fn forget_supports(&mut self) {
        self.noted.clear();
    }

    fn note_supports(&mut self, _: &Domains) {
        self.noted.extend(&self.inside);
    }

    fn prune(&self, domains: &mut Domains, sets: &[SetVar], because: Lazy) -> Outcome {
        sets.iter().enumerate().try_for_each(|(index, &set)| {
            let Lattice { required, possible } = hull(&self.noted, index);
            domains.assign_elements(set, required, true, because)?;
            domains.assign_elements(set, !possible, false, because)
        })
    }
}

/// The domains at the fixpoint, unless that is a failure.
fn propagated(tuples: &[Tuple], intervals: [Interval<1>; 3], most: usize) -> Option<[(Interval<1>, Lattice<1>); 3]> {
    let mut engine = Engine::new(&crate::context::Context::small());
    let sets = intervals.map(|interval| {
        let (set, size) = (engine.domains.new_set(N, |_| None), engine.domains.new_int(0, N as i64));
        engine.domains.add_interval(set);
        Side::BOTH
            .into_iter()
            .for_each(|side| engine.domains.narrow(set, side, interval.bound(side), Lazy(0)).unwrap());
        engine.post(IntervalChannel::<1>::new(set, size));
        set
    });
    engine.post(Lifted::new(&sets, Table { tuples: tuples.to_vec(), ..Table::default() }, most));
    engine.propagate().ok()?;
    Some(sets.map(|set| (engine.domains.interval(set), engine.domains.lattice(set))))
}

#[test]
fn the_full_form_is_exact_and_the_relaxed_one_lies_around_it() {
    let (sets, mut weaker) = (subsets(N), 0);
    for seed in seeds(1500) {
        let mut random = fastrand::Rng::with_seed(seed);
        let tuples: Vec<Tuple> =
            (0..random.usize(5..80)).map(|_| [(); 3].map(|()| sets[random.usize(..sets.len())])).collect();
        let intervals = [(); 3].map(|()| {
            let [a, b] = [(); 2].map(|()| random.usize(..sets.len()));
            Interval { lower: sets[a.min(b)], upper: sets[a.max(b)] }
        });
        let is_inside = |tuple: &Tuple| intervals.iter().zip(tuple).all(|(interval, &set)| interval.contains(set));
        let solutions: Vec<Tuple> = tuples.iter().copied().filter(is_inside).collect();
        let exact = (!solutions.is_empty()).then(|| {
            std::array::from_fn(|index| {
                let used: Vec<_> =
                    sets.iter().filter(|&&set| solutions.iter().any(|tuple| tuple[index] == set)).collect();
                (Interval { lower: *used[0], upper: *used[used.len() - 1] }, hull(&solutions, index))
            })
        });
        assert_eq!(propagated(&tuples, intervals, usize::MAX), exact, "seed {seed}");

        let relaxed = propagated(&tuples, intervals, 0);
        for solution in &solutions {
            let mut kept = relaxed.unwrap().into_iter().zip(solution);
            assert!(
                kept.all(|((interval, lattice), &set)| interval.contains(set) && lattice.contains(set)),
                "seed {seed}"
            );
        }
        weaker += usize::from(relaxed != exact);
    }
    assert!(weaker > 0, "the relaxed form was never put to the test");
}

#[test]
fn lifted_set_constraints_are_sound_and_explained() {
    let declarations = "var set of 1..3: s; var set of 1..3: t;
        constraint lenlex_length_lex_le({}, s); constraint lenlex_length_lex_le({}, t);";
    for constraint in [
        "set_subset(s, t)",
        "set_eq(t, s)",
        "set_union(s, t, 1..3)",
        "set_diff(t, {2}, s)",
        "set_symdiff(s, t, {1, 3})",
        "set_union(s, s, t)",
        "lenlex_subset_of_union({1, 3}, [s, t])",
        "lenlex_array_union([s, {3}], t)",
        "lenlex_array_intersect([s, t], {2})",
        "lenlex_partition_set([s, t], 1..3)",
    ] {
        let setting = Setting { set_domain: SetDomain::Hybrid, width: 0, ..Setting::default() };
        check_with(&format!("{declarations} constraint {constraint};"), Consistency::CheckingIntervals, setting);
    }
}

#[test]
fn a_partition_in_two_mirrors_the_bounds() {
    let root = Root::of(
        r#"var set of 1..6: s :: set_domain("hybrid"); var set of 1..6: t :: set_domain("hybrid");
        constraint lenlex_length_lex_le({1, 3, 5}, s); constraint lenlex_length_lex_le(s, {2, 4, 5});
        constraint lenlex_length_lex_le({}, t); constraint lenlex_partition_set([s, t], 1..6);"#,
    );
    assert_eq!(Side::BOTH.map(|side| root.bound::<1>(1, side)), [[1, 3, 6], [2, 4, 6]]);
}
