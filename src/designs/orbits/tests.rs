use std::collections::BTreeSet;

use super::*;
use crate::context::{StopToken, Tuning};
use crate::designs::{Lines, Round, Span, for_each_subset};

fn design(points: usize, blocks: usize, size: i64, strength: usize, times: Span, is_resolved: bool) -> Design {
    let lines: Vec<usize> = (0..blocks).filter(|_| is_resolved).collect();
    let rounds =
        lines.chunks(points / size as usize).map(|own| Round { lines: own.to_vec(), is_partition: true }).collect();
    let mut design = Design {
        known: vec![vec![None; points]; blocks],
        blocks: Lines { sizes: vec![Span::new(size, size); blocks], rounds },
        points: Lines { sizes: vec![Span::ANY; points], rounds: Vec::new() },
        strength,
        times,
        goal: None,
    };
    assert!(design.tighten());
    design
}

/// How often some blocks hold each subset, if none is held too often.
fn coverage(system: &System, blocks: &[Vec<usize>]) -> Option<Vec<i64>> {
    let mut counts = Vec::new();
    for_each_subset(system.points, system.strength, &mut |subset| {
        counts.push(blocks.iter().filter(|block| subset.iter().all(|point| block.contains(point))).count() as i64);
        Some(())
    });
    counts.iter().all(|&count| count <= system.times.high).then_some(counts)
}

#[test]
fn the_columns_are_the_orbits_of_blocks_that_brute_force_finds() {
    let (tuning, stop, mut random, mut compared) =
        (Tuning::default().groups, StopToken::default(), fastrand::Rng::with_seed(1), 0);
    for (points, blocks, size, strength) in [(9, 12, 3, 2), (13, 13, 4, 2), (8, 14, 4, 3), (10, 28, 4, 3)] {
        let system = System::of(&design(points, blocks, size, strength, Span::new(0, 1), false)).unwrap();
        let (ranks, mut proposer) = (Ranks::new(points, strength), Proposer::default());
        let mut budget = Budget { spent: 0, limit: u64::MAX, stop: &stop };
        for _ in 0..60 {
            let Some(proposal) = proposer.draw(&system, &tuning, &mut budget, &mut random) else { continue };
            let (orbits, mut columns) =
                (Orbits::new(&system, &ranks, &proposal, 1000, &mut budget).unwrap(), Vec::new());
            assert!(orbits.list(&mut columns, usize::MAX, &mut budget, &mut random).is_ok());
            let developed =
                |column| coverage(&system, &Vec::from_iter(orbits.develop(column).into_iter().map(|own| own.1)));
            let listed: BTreeSet<Vec<i64>> = columns.iter().map(|column| developed(column).unwrap()).collect();
            let mut expected = BTreeSet::new();
            for_each_subset(points, system.size, &mut |block| {
                let image =
                    |element| BTreeSet::from_iter(block.iter().map(|&point| orbits.action.image(element, point)));
                let orbit: BTreeSet<_> = proposal.lattice.group.elements().map(image).collect();
                expected.extend(coverage(&system, &Vec::from_iter(orbit.into_iter().map(Vec::from_iter))));
                Some(())
            });
            assert_eq!(listed, expected, "{proposal}");
            compared += usize::from(!listed.is_empty());
        }
    }
    assert!(compared > 30, "{compared}");
}

#[test]
fn it_finds_designs_packings_coverings_and_rounds() {
    let mut golfers = design(15, 35, 3, 2, Span::new(0, 1), true);
    golfers.fix_first_round();
    let designs = [
        design(21, 21, 5, 2, Span::new(1, 1), false),
        design(11, 11, 5, 2, Span::new(2, 2), false),
        design(10, 36, 5, 4, Span::new(0, 1), false),
        design(12, 15, 6, 3, Span::new(1, 15), false),
        design(16, 16, 4, 2, Span::new(0, 1), true),
        golfers,
    ];
    for design in designs {
        let mut search = OrbitSearch::new(design.clone(), 1, &Context::default()).unwrap();
        let (matrix, _) = (0..2000).find_map(|_| search.attempt().1).unwrap_or_else(|| panic!("{design}"));
        assert!(design.admits(&matrix));
    }
}

#[test]
fn it_runs_out_of_groups_where_there_is_no_design() {
    let mut tuning = Tuning::default();
    tuning.groups.idle_draws = 50;
    // Counting allows five rounds of four triples, but there are only four.
    let mut search = OrbitSearch::new(design(12, 20, 3, 2, Span::new(0, 1), true), 1, &Context::with(tuning)).unwrap();
    for _ in 0..20_000 {
        if search.has_no_groups_left() {
            return;
        }
        assert!(search.attempt().1.is_none());
    }
    panic!("there are still groups to try");
}
