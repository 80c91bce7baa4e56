//! The spelling with a Boolean for each possible block, and a sum over those for each subset.
//!
//! The sums are the vertices of a Johnson graph: two subsets that differ in one point share the most blocks. Labelling
//! that graph gives back the points. The labels are then checked against every sum.

use rustc_hash::{FxHashMap, FxHashSet};

use super::form::{Atom, AtomId, Form, MAX_DEGREE, Term};
use super::{Recognition, Spelling};
use crate::designs::{Axis, johnson, schoenheim};
use crate::designs::{Design, Goal, Lines, Span};
use crate::model::IndexedModel;
use crate::sets::{Sorting, binomial};

/// A set of points, as bits.
pub type Label = u64;

pub fn recognise(form: &Form, indexed: &IndexedModel, max_entries: usize) -> Option<Recognition> {
    let is_sum = |terms: &[Term]| terms.iter().all(|term| term.1 == 1 && term.0.single().is_some());
    let mut sums: Vec<_> = form.tallies.by_terms.iter().filter(|own| is_sum(own.0)).collect();
    sums.order_by_key(|(terms, tally)| (terms.len(), tally.allowed.ranges()));
    let alike = sums.chunk_by(|a, b| a.0.len() == b.0.len() && a.1.allowed == b.1.allowed);
    let family = alike.max_by_key(|family| family.len() * family[0].0.len())?;
    let rows: Vec<Vec<AtomId>> =
        family.iter().map(|own| own.0.iter().filter_map(|term| term.0.single()).collect()).collect();
    let mut rows_of: FxHashMap<AtomId, Vec<usize>> = FxHashMap::default();
    rows.iter()
        .enumerate()
        .for_each(|(row, atoms)| atoms.iter().for_each(|&atom| rows_of.entry(atom).or_default().push(row)));
    let (points, size, strength) = parameters(rows.len() as i64, rows[0].len() as i64, rows_of.len() as i64)?;
    let labels = label_rows(&rows, &rows_of, points, strength)?;

    // With these numbers, distinct labels of the right sizes mean that each sum is over all the blocks on its subset.
    let label_of = |own: &[usize]| own.iter().fold(0, |all, &row| all | labels[row]);
    let flags: FxHashMap<Label, Atom> =
        rows_of.iter().map(|(&atom, own)| (label_of(own), form.atoms()[atom])).collect();
    let are_subsets = labels.iter().all(|own| i64::from(own.count_ones()) == strength)
        && FxHashSet::from_iter(&labels).len() == rows.len();
    let are_blocks = flags.len() == rows_of.len() && flags.keys().all(|own| i64::from(own.count_ones()) == size);
    let are_choices = flags.values().all(|atom| matches!(atom, Atom::Flag(..) | Atom::Equals(..) | Atom::Member(..)));
    if !(are_subsets && are_blocks && are_choices) {
        return None;
    }

    let allowed = &family[0].1.allowed;
    let times = Span::new(allowed.min()?, allowed.max()?.min(rows[0].len() as i64));
    let is_over_all = |terms: &[Term]| {
        terms.len() == flags.len()
            && terms
                .iter()
                .all(|term| term.1 == terms[0].1 && term.0.single().is_some_and(|atom| rows_of.contains_key(&atom)))
    };
    let mut count = Span::new(
        schoenheim(points, size, strength, times.low),
        johnson(points, size, strength, times.high).min(flags.len() as i64),
    );
    for (_, tally) in sums.iter().filter(|own| is_over_all(own.0)) {
        count = count.meet(Span::new(tally.allowed.min()?, tally.allowed.max()?));
    }
    let has_shares = form.tallies.by_terms.values().any(|tally| tally.share.is_some());
    let cost = form.cost.as_ref().map(|cost| &cost.polynomial).filter(|cost| !has_shares && is_over_all(&cost.terms));
    let goal = cost.map(|cost| Goal::Lines {
        axis: Axis::Blocks,
        size: Span::new(size, size),
        offset: cost.constant,
        weight: cost.terms[0].1,
    });
    let (blocks, points) = (count.high.max(1) as usize, points as usize);
    let mut sizes = vec![Span::new(0, size); blocks];
    sizes.iter_mut().take(count.low as usize).for_each(|own| own.low = size);
    if blocks * points > max_entries || (goal.is_none() && count.low < count.high) {
        return None;
    }
    let mut design = Design {
        known: vec![vec![None; points]; blocks],
        blocks: Lines { sizes, rounds: Vec::new() },
        points: Lines { sizes: vec![Span::ANY; points], rounds: Vec::new() },
        strength: strength as usize,
        times,
        goal,
    };
    let is_possible = !count.is_empty() && design.tighten_if_possible();
    let others = form.tallies.by_terms.len() - family.len() + form.is_understood.iter().filter(|own| !**own).count();
    Some(Recognition {
        stated: design.clone(),
        design,
        is_possible,
        sides: Vec::new(),
        has_side_constraints: others > 1,
        spelling: Spelling::Candidates(flags),
        definitions: indexed.definitions().clone(),
        kept_constraints: Vec::new(),
        kept_variables: Vec::new(),
        is_rule_replaced: false,
    })
}

/// The numbers of points, of points in a block and of points in a subset, given those of the sums, of the terms in a
/// sum and of the Booleans.
fn parameters(sums: i64, terms: i64, flags: i64) -> Option<(i64, i64, i64)> {
    let shapes =
        (4..=i64::from(Label::BITS)).flat_map(|points| (2..=MAX_DEGREE as i64).map(move |strength| (points, strength)));
    shapes.filter(|&(points, strength)| 2 * strength < points && binomial(points, strength) == sums).find_map(
        |(points, strength)| {
            let fits =
                |&size: &i64| binomial(points, size) == flags && binomial(points - strength, size - strength) == terms;
            Some((points, (strength + 1..points).find(fits)?, strength))
        },
    )
}

/// A subset for each row. The first gets the first points, and each of its neighbours swaps one of those for another.
/// A row further away then keeps what all its nearer neighbours keep, and adds what any of them adds.
fn label_rows(
    rows: &[Vec<AtomId>],
    rows_of: &FxHashMap<AtomId, Vec<usize>>,
    points: i64,
    strength: i64,
) -> Option<Vec<Label>> {
    let neighbours = |row: usize| {
        let mut shared: FxHashMap<usize, usize> = FxHashMap::default();
        rows[row]
            .iter()
            .flat_map(|atom| &rows_of[atom])
            .filter(|&&other| other != row)
            .for_each(|&other| *shared.entry(other).or_default() += 1);
        let most = shared.values().copied().max();
        let mut own: Vec<usize> =
            shared.into_iter().filter(|entry| Some(entry.1) == most).map(|entry| entry.0).collect();
        own.order();
        Some(own).filter(|own| own.len() as i64 == strength * (points - strength))
    };
    let graph: Vec<Vec<usize>> = (0..rows.len()).map(neighbours).collect::<Option<_>>()?;
    let is_edge = |a: usize, b: usize| graph[a].binary_search(&b).is_ok();
    let (first, mut labels): (Label, Vec<Label>) = ((1 << strength) - 1, vec![0; rows.len()]);
    labels[0] = first;
    graph[0].iter().for_each(|&row| labels[row] = first);

    // The neighbours form a rook's graph. Those on a long line drop the same point, and those on a short line add one.
    let (mut drops, mut adds) = (0..strength, strength..points);
    let mut seen = [FxHashSet::default(), FxHashSet::default()];
    for &a in &graph[0] {
        for &b in graph[0].iter().filter(|&&b| a < b && is_edge(a, b)) {
            let is_on_line = |&&c: &&usize| c == a || c == b || (is_edge(a, c) && is_edge(b, c));
            let line: Vec<usize> = graph[0].iter().filter(is_on_line).copied().collect();
            let is_long = line.len() as i64 > strength;
            if seen[usize::from(is_long)].insert(line[0]) {
                let point = if is_long { drops.next() } else { adds.next() }?;
                line.iter().for_each(|&row| labels[row] ^= 1 << point);
            }
        }
    }
    let mut level = graph[0].clone();
    while !level.is_empty() {
        let mut next: FxHashMap<usize, Label> = FxHashMap::default();
        for &row in &level {
            for &other in graph[row].iter().filter(|&&other| labels[other] == 0) {
                *next.entry(other).or_default() |= labels[row] ^ first;
            }
        }
        next.iter().for_each(|(&row, &changes)| labels[row] = first ^ changes);
        level = next.into_keys().filter(|&row| labels[row] != 0).collect();
    }
    Some(labels)
}
