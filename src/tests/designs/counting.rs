//! Counting, annealing and alignment on random designs, against all their matrices.

use fastrand::Rng;

use crate::context::DesignTuning;
use crate::designs::{Annealer, Axis, Costs, Design, Goal, Lines, Matrix, Round, Span, for_each_subset};
use crate::model::{Constraint, Predicate};
use crate::tests::random_models::seeds;
use crate::tests::unpresolved_solutions;

fn random_design(random: &mut Rng) -> Design {
    let (blocks, points) = [(3, 4), (4, 3), (2, 5), (3, 4), (4, 4)][random.usize(..5)];
    let mut span = |most: usize| {
        let low = random.i64(0..most as i64);
        Span::new(low, low + [0, 0, 1, 5][random.usize(..4)])
    };
    let (size, times) = (span(points), span(2));
    let rounds = (0..blocks / 2)
        .map(|round| Round { lines: vec![2 * round, 2 * round + 1], is_partition: random.bool() })
        .collect();
    Design {
        known: vec![vec![None; points]; blocks],
        blocks: Lines { sizes: vec![size; blocks], rounds: if random.u32(..3) == 0 { rounds } else { Vec::new() } },
        points: Lines { sizes: vec![Span::ANY; points], rounds: Vec::new() },
        strength: random.usize(2..points.min(4)),
        times,
        goal: None,
    }
}

fn matrices(design: &Design) -> Vec<Matrix> {
    let [blocks, points] = Axis::BOTH.map(|axis| design.count(axis));
    let row = |bits: u32| (0..points).map(|point| bits >> point & 1 == 1).collect();
    let has_size = |bits: u32, block: usize| {
        design.blocks.sizes[block].distance(((bits >> (block * points)) % (1 << points)).count_ones().into()) == 0
    };
    let all = (0..1 << (blocks * points)).filter(|&bits| (0..blocks).all(|block| has_size(bits, block)));
    let matrices = all.map(|bits| (0..blocks).map(|block| row(bits >> (block * points))).collect());
    let mut matrices: Vec<Matrix> = matrices.filter(|matrix| design.admits(matrix)).collect();
    matrices.sort_unstable();
    matrices
}

fn total_cost(design: &Design, costs: &Costs, matrix: &Matrix) -> i64 {
    let mut total = 0;
    for_each_subset(design.count(Axis::Points), design.strength, &mut |subset| {
        total += costs.at(matrix.iter().filter(|block| subset.iter().all(|&point| block[point])).count() as i64);
        Some(())
    });
    total
}

#[test]
fn tightening_and_the_set_model_keep_exactly_the_matrices() {
    let mut refuted = 0;
    for seed in seeds(150) {
        let mut design = random_design(&mut Rng::with_seed(seed));
        let expected = matrices(&design);
        if !design.tighten() {
            assert!(expected.is_empty(), "seed {seed}");
            refuted += 1;
            continue;
        }
        assert_eq!(matrices(&design), expected, "seed {seed}");
        let (model, sets) = design.set_model();
        let is_subset_test = |own: &&Constraint| matches!(own, Constraint::Test(Predicate::SetCompare(..), _));
        assert_eq!(model.constraints.iter().filter(is_subset_test).count() as i64, design.subset_test_count());
        let mut found: Vec<Matrix> = unpresolved_solutions(&model).iter().map(|values| sets.matrix(values)).collect();
        found.sort_unstable();
        assert_eq!(found, expected, "seed {seed}");
    }
    assert!(refuted > 10);
}

#[test]
fn no_matrix_beats_the_first_rung_and_annealing_reports_true_costs() {
    let mut annealed = 0;
    for seed in seeds(150) {
        let random = &mut Rng::with_seed(seed);
        let costs = Costs { first: 0, values: (0..5).map(|_| random.i64(-2..6)).collect() };
        let mut design =
            Design { goal: Some(Goal::Total { costs: costs.clone(), offset: 0 }), ..random_design(random) };
        let Some(least) = matrices(&design).iter().map(|matrix| total_cost(&design, &costs, matrix)).min() else {
            continue;
        };
        assert!(design.tighten());
        let rung = design.rung_from(i64::MIN).unwrap();
        assert!(rung.cost <= least, "seed {seed}");
        if let Some(hard) = rung.design.filter(|_| rung.cost == least) {
            assert!(!matrices(&hard).is_empty(), "seed {seed}");
        }
        let (mut annealer, mut ceiling) =
            (Annealer::new(design.clone(), &[], seed, DesignTuning::default()).unwrap(), i64::MAX);
        while let (_, Some(cost)) = annealer.run(1000, ceiling) {
            assert!(design.admits(&annealer.matrix), "seed {seed}");
            assert_eq!(total_cost(&design, &costs, &annealer.matrix), cost, "seed {seed}");
            ceiling = cost;
        }
        annealed += u32::from(ceiling == least);
    }
    assert!(annealed > 30, "{annealed}");
}

#[test]
fn any_matrix_can_be_aligned_with_a_fixed_first_round() {
    let mut fixed = 0;
    for seed in seeds(400) {
        let mut design = random_design(&mut Rng::with_seed(seed));
        if design.blocks.rounds.is_empty()
            || !design.tighten()
            || design.blocks.rounds.iter().any(|own| !own.is_partition)
        {
            continue;
        }
        let all = matrices(&design);
        design.fix_first_round();
        fixed += u32::from(design.known[0][0].is_some() && !all.is_empty());
        assert!(
            all.iter().all(|matrix| design.align(matrix, 10_000).is_some_and(|own| design.admits(&own))),
            "seed {seed}"
        );
    }
    assert!(fixed > 3, "{fixed}");
}
