//! Splits a problem into shards that need no communication.
//!
//! Every shard expands the top of the same tree into many small pieces, and keeps some (Fischetti,
//! Monaci and Salvagnin, "Self-splitting of workload in parallel computation", 2014). Pieces are dealt
//! to a few groups of shards, and each group splits its own again, so the work grows only with the
//! logarithm of the number of shards. All arithmetic is on integers, which every machine does alike.

use std::fmt;
use std::hash::BuildHasher;
use std::ops::Range;
use std::str::FromStr;

use rustc_hash::FxBuildHasher;

use super::brancher::{Brancher, Guide};
use super::{Cube, Item, Plan, SearchOptions, SearchThread};
use crate::context::SearchTuning;
use crate::engine::{Domains, Engine, PortableAtom, Vocabulary};
use crate::model::ValueChoice;

/// The `number`-th of `count` parts, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub number: u32,
    pub count: u32,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse =
            |(number, count): (&str, &str)| Some(Self { number: number.parse().ok()?, count: count.parse().ok()? });
        let shard = text.split_once('/').and_then(parse).filter(|shard| (1..=shard.count).contains(&shard.number));
        shard.ok_or("use K/N with K from 1 to N, as in 3/64")
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

/// One shard's part of a problem.
#[derive(Default)]
pub struct ShardPart {
    /// They rule out the rest.
    pub nogoods: Vec<Cube>,
    /// The same for all shards of one split.
    pub digest: u64,
    /// Whether a piece was dropped for lack of 64-bit range.
    pub is_cut: bool,
}

#[derive(Hash)]
struct Piece {
    path: Cube,
    /// Twice the logarithm of its number of assignments, or 0 if it cannot be split.
    size: u64,
}

struct Splitter {
    tuning: SearchTuning,
    engine: Engine,
    brancher: Brancher,
    vocabulary: Vocabulary,
    /// The variables whose domains measure a piece.
    items: Vec<Item>,
    is_enumerating: bool,
    /// The path to the current node, each decision with the level before it.
    steps: Vec<(PortableAtom, u32)>,
    nodes: usize,
}

/// Works out which part of the tree belongs to `shard`.
pub fn shard_part(mut engine: Engine, mut plan: Plan, options: SearchOptions, shard: Shard) -> ShardPart {
    let (vocabulary, engine_digest) = (Vocabulary::of(&engine.domains), engine.digest());
    engine.keep_reasons(false);
    plan.warm_start.clear();
    // Trying one value would leave nearly all the work in the other branch.
    for phase in &mut plan.phases {
        let is_downward = matches!(phase.value, ValueChoice::Max | ValueChoice::ExcludeMax | ValueChoice::ReverseSplit);
        phase.value = if is_downward { ValueChoice::ReverseSplit } else { ValueChoice::Split };
    }
    let (items, cost) = (plan.decision_variables(), plan.cost.take().map(|cost| cost.var));
    // Shards may differ in their seeds and in how they learn.
    let is_enumerating = options.enumerates && cost.is_none();
    let is_free = options.is_free || plan.phases.is_empty();
    let options = SearchOptions { is_free, enumerates: is_enumerating, ..SearchOptions::default() };
    let mut brancher = Brancher::new(&mut engine, plan, cost, options, SearchThread::default());
    brancher.bisect_always();
    let tuning = engine.domains.context.tuning.search;
    let mut splitter =
        Splitter { tuning, engine, brancher, vocabulary, items, is_enumerating, steps: Vec::new(), nodes: 0 };

    let mut pieces = vec![Piece { path: Vec::new(), size: splitter.size() }];
    let (own, mut group, mut first_deal) = (u64::from(shard.number - 1), 0..u64::from(shard.count), None);
    while group.end - group.start > 1 {
        pieces = splitter.refine(pieces);
        first_deal.get_or_insert_with(|| FxBuildHasher.hash_one(&pieces));
        (pieces, group) = deal(pieces, group, own, splitter.tuning.shard_groups);
    }
    let mut nogoods = Vec::new();
    exclude_others(&pieces, 0, &mut Vec::new(), &mut nogoods);
    log::info!("shard {shard} has {} pieces", pieces.len());
    let digest = FxBuildHasher.hash_one((engine_digest, first_deal));
    ShardPart { nogoods, digest, is_cut: splitter.engine.domains.is_cut() }
}

/// Divides `shards` into groups, and returns the one with `own` and its pieces.
fn deal(pieces: Vec<Piece>, shards: Range<u64>, own: u64, max_groups: u64) -> (Vec<Piece>, Range<u64>) {
    let count = shards.end - shards.start;
    let groups = count.min(max_groups);
    let place = (own - shards.start) * groups / count;
    let [start, end] = [place, place + 1].map(|place| (place * count).div_ceil(groups));
    // Multiples of the golden ratio spread neighbours evenly, and share no period with the tree.
    let holder = |index: u32| (u64::from(index.wrapping_mul(0x9e37_79b9)) * count) >> 32;
    let kept = pieces.into_iter().zip(0..).filter(|entry| (start..end).contains(&holder(entry.1)));
    (kept.map(|entry| entry.0).collect(), shards.start + start..shards.start + end)
}

/// Forbids each subtree that has none of `pieces`. They are in the order of the tree, and share their
/// first `depth` decisions, which follow from `choices` and the nogoods so far.
fn exclude_others(pieces: &[Piece], mut depth: usize, choices: &mut Cube, nogoods: &mut Vec<Cube>) {
    let Some(first) = pieces.first() else { return nogoods.push(choices.clone()) };
    while let Some(&decision) = first.path.get(depth) {
        let (left, right) = pieces.split_at(pieces.partition_point(|piece| piece.path[depth] == decision));
        depth += 1;
        if !right.is_empty() {
            for (side, choice) in [(left, decision), (right, !decision)] {
                choices.push(choice);
                exclude_others(side, depth, choices, nogoods);
                choices.pop();
            }
            return;
        }
        nogoods.push([&choices[..], &[!decision]].concat());
    }
}

impl Splitter {
    /// Whether this round of splitting has had its nodes, or the run is stopped.
    fn is_spent(&self) -> bool {
        self.nodes >= self.tuning.shard_nodes_per_piece * self.tuning.shard_pieces
            || self.engine.domains.context.stop.is_stopped()
    }

    /// Splits the largest pieces until there are enough.
    fn refine(&mut self, mut pieces: Vec<Piece>) -> Vec<Piece> {
        self.nodes = 0;
        while pieces.len() < self.tuning.shard_pieces && !self.is_spent() {
            let mut sizes: Vec<u64> = pieces.iter().map(|piece| piece.size).filter(|&size| size > 0).collect();
            sizes.sort_unstable();
            let Some(&threshold) = sizes.get(sizes.len() / 2) else { break };
            let (mut left, mut refined) = (pieces.len(), Vec::new());
            for piece in pieces {
                left -= 1;
                if piece.size < threshold {
                    refined.push(piece);
                } else {
                    self.expand(
                        piece.path,
                        threshold,
                        (2 * self.tuning.shard_pieces).saturating_sub(left),
                        &mut refined,
                    );
                }
            }
            pieces = refined;
        }
        pieces
    }

    /// Adds the subtrees below `path` that are smaller than `threshold`, while `pieces` has `room`.
    fn expand(&mut self, path: Cube, threshold: u64, room: usize, pieces: &mut Vec<Piece>) {
        let (depth, mut open) = (path.len(), vec![path]);
        while let Some(path) = open.pop().filter(|_| !self.engine.domains.context.stop.is_stopped()) {
            if !self.go_to(&path) {
                continue;
            }
            let size = self.size();
            let is_spent = pieces.len() + open.len() >= room || self.is_spent();
            self.nodes += 1;
            if is_spent || (size < threshold && path.len() > depth) {
                pieces.push(Piece { path, size });
            } else if let Some(choice) = self.choose() {
                open.extend([!choice, choice].map(|decision| [&path[..], &[decision]].concat()));
            } else {
                pieces.push(Piece { path, size: 0 });
            }
        }
    }

    fn choose(&mut self) -> Option<PortableAtom> {
        let decision = self.brancher.choose(&mut self.engine, Guide::Model)?;
        // Two pieces that differed only in hidden variables would show the same solutions.
        let atom = (!(decision.is_hidden && self.is_enumerating)).then_some(decision.atom)?;
        self.vocabulary.portable(&self.engine.domains, atom)
    }

    /// Says whether propagation accepts the node.
    fn go_to(&mut self, path: &[PortableAtom]) -> bool {
        let shared = self.steps.iter().zip(path).take_while(|(step, decision)| step.0 == **decision).count();
        if let Some(&(_, level)) = self.steps.get(shared) {
            self.engine.backtrack(level);
            self.steps.truncate(shared);
        }
        for &decision in &path[shared..] {
            let (level, atom) = (self.engine.domains.level(), self.engine.domains.atom_of(decision));
            if self.engine.domains.holds(!atom) {
                return false;
            } else if !self.engine.domains.holds(atom) {
                self.engine.decide(atom);
                if self.engine.propagate().is_err() {
                    self.engine.backtrack(level);
                    return false;
                }
            }
            self.steps.push((decision, level));
        }
        true
    }

    fn size(&self) -> u64 {
        1 + self.items.iter().map(|item| double_bits(&self.engine.domains, item)).sum::<u64>()
    }
}

fn double_bits(domains: &Domains, item: &Item) -> u64 {
    match item {
        Item::Int(view) => u128::from(view.size(domains).max(1)).pow(2).ilog2().into(),
        Item::Set(set, _) => 2 * domains.undecided_count(*set) as u64,
        Item::Wide(set) => 2 * domains.ranges(*set).undecided_count(),
    }
}
