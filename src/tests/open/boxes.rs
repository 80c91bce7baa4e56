//! The partition of an interval into boxes, and the search for a bound within one.

use crate::propagators::set::SetBox;
use crate::sets::{Bits, Interval, Lattice, Side};

/// All subsets of `0..n`, in length-lex order.
pub fn subsets(n: usize) -> Vec<Bits<1>> {
    let mut sets: Vec<Bits<1>> = (0..1 << n).map(|word| Bits([word])).collect();
    sets.sort_by_key(|set| (set.len(), set.iter().collect::<Vec<_>>()));
    sets
}

fn lattices(n: usize) -> impl Iterator<Item = Lattice<1>> {
    let pairs = (0..1 << n).flat_map(move |a| (0..1 << n).map(move |b| (Bits([a]), Bits([b]))));
    pairs.filter(|pair| pair.0.is_subset(pair.1)).map(|(required, possible)| Lattice { required, possible })
}

fn boxes(lower: Bits<1>, upper: Bits<1>, lattice: Lattice<1>) -> Vec<SetBox<1>> {
    let (mut pieces, mut boxes) = (Vec::new(), Vec::new());
    Interval { lower, upper }.split(&lattice, &mut pieces);
    SetBox::partition(&pieces, &mut boxes);
    boxes
}

/// Each box of an interval over `1..=n` as its first and last member, with a digit for each element.
fn printed(lower: &str, upper: &str, n: usize) -> Vec<String> {
    let read = |digits: &str| digits.bytes().map(|digit| usize::from(digit - b'1')).collect();
    let write = |set: Bits<1>| set.iter().map(|element| (element + 1).to_string()).collect::<String>();
    let ends = |part: SetBox<1>| Side::BOTH.map(|side| write(part.extreme(side, |_| true))).join("-");
    boxes(read(lower), read(upper), Lattice::subsets_of(Bits::below(n))).into_iter().map(ends).collect()
}

#[test]
fn the_papers_intervals_split_as_printed() {
    assert_eq!(printed("2456", "2489", 9), ["2456-2489"]);
    assert_eq!(printed("2467", "2489", 9), ["2467-2489"]);
    assert_eq!(printed("1234", "56789", 9), ["1234-56789"]);
    assert_eq!(printed("235", "678", 8), ["235-238", "245-278", "345-678"]);
    assert_eq!(printed("123", "257", 8), ["123-178", "234-238", "245-248", "256-256", "257-257"]);
    // After this lower bound a carry changes more than the last two places (footnote 8).
    assert_eq!(printed("12456", "23456", 6), ["12456-12456", "13456-13456", "23456-23456"]);
}

#[test]
fn at_most_2n_boxes_partition_every_interval() {
    let whole = |n| (n, Lattice::subsets_of(Bits::below(n)));
    for (n, lattice) in (1..=6).map(whole).chain(lattices(5).map(|lattice| (5, lattice))) {
        let sets = subsets(n);
        for (i, j) in (0..sets.len()).flat_map(|j| (0..=j).map(move |i| (i, j))) {
            let parts = boxes(sets[i], sets[j], lattice);
            assert!(parts.len() <= 2 * n && parts.iter().all(|part| sets.iter().any(|&set| part.contains(set))));
            let covered = parts.iter().flat_map(|part| sets.iter().filter(|&&set| part.contains(set)));
            assert!(covered.eq(sets[i..=j].iter().filter(|&&set| lattice.contains(set))), "{i}..{j} in {lattice:?}");
        }
    }
}

#[test]
fn the_extremes_of_a_box_are_its_first_and_last_solutions() {
    let (sets, mut random) = (subsets(5), fastrand::Rng::with_seed(1));
    for lattice in lattices(5) {
        for (least, most) in (0..=5).flat_map(|most| (0..=most).map(move |least| (least, most))) {
            let whole = SetBox { lattice, least, most };
            let solutions: Vec<_> =
                sets.iter().copied().filter(|&set| whole.contains(set) && random.u8(..3) == 0).collect();
            let (Some(&first), Some(&last)) = (solutions.first(), solutions.last()) else { continue };
            let has_solution = |part: SetBox<1>| solutions.iter().any(|&set| part.contains(set));
            assert_eq!(Side::BOTH.map(|side| whole.extreme(side, has_solution)), [first, last]);

            let [lower, upper] = Side::BOTH.map(|side| whole.extreme(side, |part| has_solution(part) || random.bool()));
            assert!(lower.length_lex_cmp(first).is_le() && last.length_lex_cmp(upper).is_le());
        }
    }
}
