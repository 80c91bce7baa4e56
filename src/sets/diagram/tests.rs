//! Diagrams against lists of their sets, each given as a mask.

use fastrand::Rng;

use super::{Budget, Diagram, Layers, TotalOrder};
use crate::sets::{Side, ones};

const LEVELS: usize = 5;

impl Diagram {
    pub fn contains(&self, has: impl Fn(usize) -> bool) -> bool {
        let nodes = Vec::from_iter(self.nodes());
        let step = |&node: &usize| (node > 1).then(|| nodes[node].1[usize::from(has(nodes[node].0))]);
        std::iter::successors(Some(nodes.len() - 1), step).last() == Some(1)
    }

    /// Ascending.
    pub fn masks(&self) -> Vec<u64> {
        (0..1 << self.levels()).filter(|mask| self.contains(|level| mask >> level & 1 == 1)).collect()
    }

    pub fn of_masks(levels: usize, masks: &[u64]) -> Self {
        let step = |mask: &u64, level, bit| Some(mask | u64::from(bit) << level);
        Self::unfold(levels, 0, step, |mask| masks.contains(mask), &ample()).unwrap()
    }
}

fn ample() -> Budget {
    Budget::new(usize::MAX, &Default::default())
}

fn all_where(test: impl Fn(u64) -> bool) -> Vec<u64> {
    (0..1 << LEVELS).filter(|&mask| test(mask)).collect()
}

/// From nearly empty to nearly full, so that edges skip levels.
fn families() -> impl Iterator<Item = (Vec<u64>, Diagram, Rng)> {
    (0..400).map(|seed| {
        let mut random = Rng::with_seed(seed);
        let density = [0.05, 0.2, 0.6, 0.95][seed as usize % 4];
        let masks = Vec::from_iter((0..1 << LEVELS).filter(|_| random.f64() < density));
        let diagram = Diagram::of_masks(LEVELS, &masks);
        (masks, diagram, random)
    })
}

fn fits(mask: u64, values: &[Option<bool>]) -> bool {
    values.iter().zip(0..).all(|(value, level)| value.is_none_or(|value| value == (mask >> level & 1 == 1)))
}

#[test]
fn operations_agree_with_lists() {
    for ((left, x, _), (right, y, _)) in families().zip(families().skip(1)) {
        assert_eq!(x.masks(), left);
        assert_eq!(x.complement().masks(), all_where(|mask| !left.contains(&mask)));
        let both = x.intersection(&y, &ample()).unwrap();
        assert_eq!(both.masks(), all_where(|mask| left.contains(&mask) && right.contains(&mask)));
        assert_eq!(both.node_count(), Diagram::of_masks(LEVELS, &both.masks()).node_count(), "it is not reduced");
        assert_eq!(x.is_subset(&y), both.masks() == left);

        let (places, kept) = ([1, 2, 4], 0b10110);
        let shadow = x.project(&places, &ample()).unwrap().spread(&places, LEVELS);
        assert_eq!(shadow.masks(), all_where(|mask| left.iter().any(|own| own & kept == mask & kept)));
        assert_eq!(shadow.node_count(), Diagram::of_masks(LEVELS, &shadow.masks()).node_count(), "it is not reduced");
    }
}

#[test]
fn hulls_are_the_smallest_intervals() {
    for (masks, diagram, _) in families().filter(|family| !family.0.is_empty()) {
        let sizes = || masks.iter().map(|mask| mask.count_ones() as usize);
        let (least, most) = (sizes().min().unwrap(), sizes().max().unwrap());
        assert_eq!(diagram.size_range(), (least, most));
        let sized = Diagram::sized(LEVELS, least, most, &ample()).unwrap();
        assert_eq!(sized.masks(), all_where(|mask| (least..=most).contains(&(mask.count_ones() as usize))));

        for order in [TotalOrder::Lex, TotalOrder::LengthLex] {
            let key = |mask: &u64| match order {
                TotalOrder::Lex => (*mask, Vec::new()),
                TotalOrder::LengthLex => (mask.count_ones().into(), ones(*mask).collect()),
            };
            let ends = [masks.iter().min_by_key(|mask| key(mask)), masks.iter().max_by_key(|mask| key(mask))];
            let [first, last] = ends.map(|end| *end.unwrap());
            assert_eq!(Side::BOTH.map(|side| diagram.extreme(order, side)), [[first], [last]]);
            let between = all_where(|mask| (key(&first)..=key(&last)).contains(&key(&mask)));
            assert_eq!(diagram.hull(order, &ample()).unwrap().masks(), between);
        }
    }
}

#[test]
fn extremes_span_words() {
    let budget = ample();
    let pairs = Diagram::sized(130, 2, 2, &budget).unwrap();
    let without_ends = Diagram::cube((0..130).map(|level| (level == 0 || level == 129).then_some(false)));
    let family = pairs.intersection(&without_ends, &budget).unwrap();
    for order in [TotalOrder::Lex, TotalOrder::LengthLex] {
        assert_eq!(Side::BOTH.map(|side| family.extreme(order, side)), [[0b110, 0, 0], [0, 1 << 63, 1]]);
    }
}

#[test]
fn completion_is_exact_and_reasons_are_minimal() {
    for (masks, diagram, mut random) in families() {
        let (layers, is_possible) = (Layers::new(&diagram), |values: &[_]| masks.iter().any(|&m| fits(m, values)));
        for _ in 0..10 {
            let given: Vec<Option<bool>> = (0..LEVELS).map(|_| random.bool().then(|| random.bool())).collect();
            let changed =
                |values: &[_], level: usize, value| [&values[..level], &[value], &values[level + 1..]].concat();
            let mut values = given.clone();
            assert_eq!(layers.complete(&mut values, &mut Default::default()), is_possible(&given));
            if is_possible(&given) {
                let forced =
                    |level| [false, true].into_iter().find(|bit| !is_possible(&changed(&given, level, Some(!bit))));
                assert_eq!(values, Vec::from_iter((0..LEVELS).map(|level| given[level].or_else(|| forced(level)))));
                continue;
            }
            layers.minimise(&mut values);
            assert!(!is_possible(&values));
            for level in (0..LEVELS).filter(|&level| values[level].is_some()) {
                assert!(values[level] == given[level] && is_possible(&changed(&values, level, None)));
            }
        }
    }
}

#[test]
fn a_spent_budget_gives_no_result() {
    let [x, y] = [(10, 20), (15, 25)].map(|(least, most)| Diagram::sized(40, least, most, &ample()).unwrap());
    let evens = Vec::from_iter((0..40).step_by(2));
    assert!(Diagram::sized(40, 10, 20, &Budget::new(100, &Default::default())).is_none());
    assert!(x.intersection(&y, &Budget::new(100, &Default::default())).is_none());
    assert!(x.project(&evens, &Budget::new(100, &Default::default())).is_none());
    assert_eq!(
        x.intersection(&y, &Budget::new(10_000, &Default::default())).map(|both| both.size_range()),
        Some((15, 20))
    );
}

#[test]
fn the_deepest_diagrams_need_no_stack() {
    let levels = Diagram::MAX_LEVELS;
    let [x, y] = [(0, 1), (1, 2)].map(|(least, most)| Diagram::sized(levels, least, most, &ample()).unwrap());
    let singletons = x.intersection(&y, &ample()).unwrap();
    assert!(singletons.is_subset(&x) && !x.is_subset(&singletons));
    assert_eq!(singletons.project(&Vec::from_iter(1..levels), &ample()).unwrap().size_range(), (0, 1));
}
