use fastrand::Rng;

use super::labelling::Renaming;
use super::*;
use crate::context::Tuning;
use crate::designs::Span;
use crate::sets::{Sorting, binomial};

fn steiner(strength: usize, block_size: usize, points: usize, times: i64) -> Family {
    let subsets = |of: usize| binomial(of as i64, strength as i64);
    let block_count = (times * subsets(points) / subsets(block_size)) as usize;
    Family { points, rounds: Vec::new(), block_count, block_size, strength, times: Span::new(times, times) }
}

fn schedule(groups: usize, block_size: usize, rounds: usize, times: Span) -> Family {
    let (block_count, points) = (groups * rounds, groups * block_size);
    let rounds = (0..rounds).map(|round| (round * groups..(round + 1) * groups).collect()).collect();
    Family { points, rounds, block_count, block_size, strength: 2, times }
}

fn class_count(family: &Family, wanted_seeds: usize) -> usize {
    let mut tuning = Tuning::default();
    tuning.census.wanted_seeds = wanted_seeds;
    let (census, mut count) = (Census::new(family.clone(), 1, &Context::with(tuning)).unwrap(), 0);
    for seed in 0..census.seed_count() {
        let flow = census.finish(seed, &mut Effort::up_to(u64::MAX), &|| false, &mut |_, _| {
            count += 1;
            Continue(())
        });
        assert!(flow.is_continue());
    }
    count
}

/// The numbers are those of the "Handbook of Combinatorial Designs" (2007).
#[test]
fn any_number_of_marks_gives_the_published_counts() {
    let cases = [
        (steiner(2, 3, 9, 1), 1),
        (steiner(2, 3, 13, 1), 2),
        (steiner(2, 4, 16, 1), 1),
        (steiner(3, 4, 10, 1), 1),
        (steiner(2, 3, 7, 3), 10),
        (steiner(2, 4, 9, 3), 11),
        (schedule(4, 2, 7, Span::new(1, 1)), 6),
        (schedule(3, 3, 8, Span::new(2, 2)), 9),
        // These are the main classes of Latin squares of order 4.
        (schedule(4, 4, 3, Span::new(0, 1)), 2),
        (schedule(4, 3, 5, Span::new(0, 1)), 0),
    ];
    for (family, count) in cases {
        for wanted_seeds in [1, 2, 5, 100] {
            assert_eq!(class_count(&family, wanted_seeds), count, "{family:?} from {wanted_seeds} seeds");
        }
    }
    assert_eq!(class_count(&steiner(2, 3, 15, 1), 64), 80);
}

#[test]
fn renamed_blocks_have_the_same_form_and_the_generators_give_every_automorphism() {
    let (family, mut random) = (schedule(2, 2, 3, Span::new(0, 1)), Rng::with_seed(0));
    let mut renamings: Vec<Renaming> = Vec::new();
    while renamings.len() < 24 * 6 {
        let mut names: Renaming = std::array::from_fn(|point| point as u8);
        random.shuffle(&mut names[..4]);
        random.shuffle(&mut names[4..7]);
        renamings.extend((!renamings.contains(&names)).then_some(names));
    }
    let mut labeller = Labeller::new(&family);
    for _ in 0..300 {
        let marks = random.u64(..128) & random.u64(..128) & random.u64(..128);
        let blocks: Vec<Block> = (0..random.usize(1..6)).map(|_| random.u64(1..128)).collect();
        let image = |names: &Renaming| {
            let mut blocks: Vec<Block> = blocks.iter().map(|&block| renamed(block, names)).collect();
            blocks.order();
            (blocks, renamed(marks, names))
        };
        let (other, other_marks) = image(random.choice(&renamings).unwrap());
        labeller.load(&other, other_marks);
        let (form, _) = labeller.label();
        labeller.load(&blocks, marks);
        let (own_form, names) = labeller.label();
        let (canonical, canonical_marks) = image(&names);
        assert_eq!((&own_form, &own_form[..]), (&form, &[canonical, vec![canonical_marks]].concat()[..]));

        let identity = image(&std::array::from_fn(|point| point as u8));
        assert!(labeller.generators.iter().all(|names| image(names) == identity));
        let generators = labeller.generators.iter().map(|names| names[..7].iter().map(|&own| own.into()).collect());
        let order = Group::generated_until(7, generators.collect(), &StopToken::new()).order();
        assert_eq!(order, renamings.iter().filter(|names| image(names) == identity).count().into());
    }
}
