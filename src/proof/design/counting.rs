//! Counting arguments, as derivations in cutting planes.
//!
//! Each first works out on numbers alone what it would show, and writes its steps only if that is news.

use rustc_hash::FxHashMap;

use super::{Incidence, Limit, Side, subsets};
use crate::context::ProofTuning;
use crate::designs::Axis;
use crate::proof::inequality::{Inequality, Lit, Sum};
use crate::proof::journal::Id;
use crate::proof::rules::{Combination, Logger, Row};
use crate::sets::binomial;

/// The arguments tighten each other. A few turns are enough for all known cases.
const TURNS: usize = 4;

/// In the case that all its literals are true, the rows contradict the negation of a claim.
struct Case {
    lits: Vec<Lit>,
    rows: Combination,
}

/// Unit propagation, with the `hints`, must show that some case applies.
fn by_cases(claim: &Inequality, cases: Vec<Case>, hints: &[Id], logger: &mut Logger) -> Option<Row> {
    let definition = logger.define(claim)?;
    let refute = |Case { lits, rows }: Case| {
        let sum = logger.combination(&rows.plus(&definition.if_false, 1));
        let clause: Vec<Lit> = lits.iter().map(|&lit| !lit).chain([definition.lit]).collect();
        logger.clause(&clause, &[sum])
    };
    let clauses: Vec<Id> = hints.iter().copied().chain(cases.into_iter().map(refute)).collect();
    let unit = logger.clause(&[definition.lit], &clauses);
    logger.discharge(claim, &definition, unit)
}

/// That at most one of `lits` is true, by induction from the clause that `exclude` gives for each two of them.
fn at_most_one(
    count: usize,
    mut exclude: impl FnMut(usize, usize, &mut Logger) -> Row,
    logger: &mut Logger,
) -> Option<Row> {
    let first = exclude(0, 1, logger);
    (2..count).try_fold(first, |so_far, last| {
        let start = Combination::default().plus(&so_far, last as i128 - 1);
        let all = (0..last).fold(start, |all, earlier| all.plus(&exclude(earlier, last, logger), 1));
        logger.row(all.divided(last as i128))
    })
}

impl Incidence {
    /// Tightens the limits. Returns a contradiction if there is no such matrix.
    pub fn count_out(&mut self, tuning: ProofTuning, logger: &mut Logger) -> Option<Id> {
        for _ in 0..TURNS {
            self.count_rounds(logger);
            for (axis, side) in Axis::BOTH.into_iter().flat_map(|axis| Side::BOTH.map(|side| (axis, side))) {
                self.count_cells(axis, side, logger);
                if let Some(id) = self.contradiction(logger) {
                    return Some(id);
                } else if axis == Axis::Points {
                    self.bound_degrees(side, tuning, logger);
                }
            }
            if let Some(id) = self.contradiction(logger).or_else(|| self.count_pairs(logger)) {
                return Some(id);
            }
            self.bound_blocks(tuning, logger);
        }
        self.contradiction(logger)
    }

    fn contradiction(&self, logger: &mut Logger) -> Option<Id> {
        self.sizes.iter().find_map(|limits| {
            let sum = Combination::of(limits.0.iter().flatten().map(|limit| &limit.rows[0]));
            let is_impossible = sum.sum().not_negative()?.is_contradiction();
            let impossible = limits.rows().find(|row| row.inequality.is_contradiction()).map(|row| row.id);
            impossible.or_else(|| is_impossible.then(|| logger.combination(&sum)))
        })
    }

    fn tighten(
        &mut self,
        axis: Axis,
        side: Side,
        value: i64,
        derive: impl Fn(&Self, usize) -> Combination,
        logger: &mut Logger,
    ) {
        if self.size(axis).is_news(side, value, self.count(axis.other())) {
            let rows: Option<Vec<Row>> = (0..self.count(axis)).map(|line| logger.row(derive(self, line))).collect();
            rows.into_iter().for_each(|rows| self.sizes[axis as usize].0[side as usize] = Some(Limit { value, rows }));
        }
    }

    /// The sizes along `axis` add up to those across it.
    fn count_cells(&mut self, axis: Axis, side: Side, logger: &mut Logger) {
        let (Some(across), Some(others)) =
            (self.size(axis.other()).get(side).cloned(), self.size(axis).get(side.other()).cloned())
        else {
            return;
        };
        let value = across.value * across.rows.len() as i64 - others.value * (others.rows.len() as i64 - 1);
        let derive = |_: &Self, line| Combination::of(across.rows.iter().chain(all_but(&others.rows, line)));
        self.tighten(axis, side, value, derive, logger);
    }

    /// Disjoint lines that are large enough leave nothing out, and a line across meets each round so often.
    fn count_rounds(&mut self, logger: &mut Logger) -> Option<()> {
        let mut rounds = self.rounds.take()?;
        let (axis, length) = (rounds.axis, self.count(rounds.axis.other()));
        if let (Some(size), [None, Some(disjoint)]) = (self.size(axis).get(Side::Low), &rounds.meetings.0)
            && size.value as usize * rounds.lines[0].len() == length
        {
            let covering = |index: usize| {
                let sizes = rounds.lines[index / length].iter().map(|&line| &size.rows[line]);
                let others = all_but(&disjoint.rows[index / length * length..][..length], index % length);
                logger.row(Combination::of(sizes.chain(others)))
            };
            let rows: Option<Vec<Row>> = (0..disjoint.rows.len()).map(covering).collect();
            rounds.meetings.0[Side::Low as usize] = rows.map(|rows| Limit { value: 1, rows });
        }
        for side in Side::BOTH {
            if let Some(Limit { rows, .. }) = rounds.meetings.get(side) {
                let derive = |_: &Self, line| Combination::of(rows.iter().skip(line).step_by(length));
                self.tighten(axis.other(), side, rounds.lines.len() as i64, derive, logger);
            }
        }
        self.rounds = Some(rounds);
        Some(())
    }

    /// What [`Self::descend`] would show for single lines across, and whether that is worth its steps and `more`.
    fn forecast(
        &self,
        axis: Axis,
        side: Side,
        (strength, times): (usize, i64),
        more: u64,
        tuning: ProofTuning,
    ) -> Option<i64> {
        let (size, length) = (self.size(axis).value(side.other())?, self.count(axis.other()) as i64);
        (size >= strength as i64 && length >= strength as i64).then_some(())?;
        let value = (1..strength as i64)
            .rev()
            .fold(times, |times, held| side.share((length - held).saturating_mul(times), size - held));
        let (across, total) = (self.size(axis.other()), size * self.count(axis) as i64);
        let is_beyond = |value: i64, limit: i64| if side == Side::Low { value > limit } else { value < limit };
        let refutes = is_beyond(value.saturating_mul(length), total)
            || across.value(side.other()).is_some_and(|own| is_beyond(value, own));
        let parts = (2..=strength as i64)
            .map(|held| (binomial(length, held) as u64).saturating_mul(3 * self.count(axis) as u64));
        let steps = parts.fold(more, u64::saturating_add);
        let is_affordable = steps <= if refutes { tuning.max_refuting_steps } else { tuning.max_narrowing_steps };
        (across.is_news(side, value, self.count(axis)) && is_affordable).then_some(value)
    }

    fn bound_degrees(&mut self, side: Side, tuning: ProofTuning, logger: &mut Logger) -> Option<()> {
        let value = self.forecast(Axis::Blocks, side, (self.strength, self.times.value(side)?), 0, tuning)?;
        let rows = self.descend(Axis::Blocks, side, self.strength, self.times.get(side)?.rows.clone(), logger)?;
        self.sizes[Axis::Points as usize].0[side as usize] = Some(Limit { value, rows });
        Some(())
    }

    /// If two points share at most some number of blocks, then any one more blocks share at most one point.
    fn bound_blocks(&mut self, tuning: ProofTuning, logger: &mut Logger) -> Option<()> {
        let most = self.times.value(Side::High).filter(|&most| self.strength == 2 && most > 0)?;
        let ([blocks, points], strength) = (Axis::BOTH.map(|axis| self.count(axis)), most as usize + 1);
        let clauses = (binomial(blocks as i64, most + 1) as u64).saturating_mul(binomial(points as i64, 2) as u64);
        let value = self.forecast(Axis::Points, Side::High, (strength, 1), clauses, tuning)?;
        let rows =
            subsets(blocks, strength).iter().map(|subset| self.held_once(subset, logger)).collect::<Option<_>>()?;
        let rows = self.descend(Axis::Points, Side::High, strength, rows, logger)?;
        self.sizes[Axis::Blocks as usize].0[Side::High as usize] = Some(Limit { value, rows });
        Some(())
    }

    /// That at most one point is in all these blocks, which are more than two points may share.
    fn held_once(&mut self, blocks: &[usize], logger: &mut Logger) -> Option<Row> {
        let count = self.count(Axis::Points);
        let holder = |point| {
            let product = self.product(self.cells_at(Axis::Points, point, blocks), logger);
            (product.lit, product.if_true.id)
        };
        let holders: Vec<(Lit, Id)> = (0..count).map(holder).collect();
        let exclude = |p: usize, q: usize, logger: &mut Logger| {
            let mut hints = vec![holders[p].1, holders[q].1];
            hints.extend(
                blocks
                    .iter()
                    .map(|&block| self.product(self.cells_at(Axis::Blocks, block, &[p, q]), logger).if_false.id),
            );
            hints.extend(self.times.get(Side::High).map(|limit| limit.rows[pair_rank(count, p, q)].id));
            logger.clause_row(&[!holders[p].0, !holders[q].0], &hints)
        };
        at_most_one(count, exclude, logger).filter(|_| !logger.journal.must_stop())
    }

    /// From `rows` that limit how many lines hold each subset of some `strength`, to the same for ever smaller subsets
    /// (Johnson, 1962, for an upper limit, and Schönheim, 1964, for a lower one).
    fn descend(
        &mut self,
        axis: Axis,
        side: Side,
        strength: usize,
        mut rows: Vec<Row>,
        logger: &mut Logger,
    ) -> Option<Vec<Row>> {
        let (length, size) = (self.count(axis.other()), self.size(axis).value(side.other())?);
        for held in (1..strength).rev() {
            let larger: FxHashMap<Vec<usize>, Row> = subsets(length, held + 1).into_iter().zip(rows).collect();
            let limit = |subset: &Vec<usize>| {
                let mut all = Combination::of(extensions(subset, length).map(|extension| &larger[&extension]));
                for line in 0..self.count(axis) {
                    all = all.plus(&self.spread(axis, line, subset, side.other(), logger)?, 1);
                }
                logger.row(all.divided((size - held as i64).into())).filter(|_| !logger.journal.must_stop())
            };
            rows = subsets(length, held).iter().map(limit).collect::<Option<_>>()?;
        }
        Some(rows)
    }

    /// Limits how many extensions of `subset` a line holds: none unless it holds that, and else the rest of its size.
    fn spread(&mut self, axis: Axis, line: usize, subset: &[usize], side: Side, logger: &mut Logger) -> Option<Row> {
        let cells = self.cells_at(axis, line, subset);
        let size = self.size(axis).get(side)?.rows[line].clone();
        self.multiply(&size, &cells, logger)
    }

    /// From a `row` that limits a number of cells, to one that limits their products with `factors`, and is tight
    /// where those are not all true. The row's cells may include the factors.
    fn multiply(&mut self, row: &Row, factors: &[Lit], logger: &mut Logger) -> Option<Row> {
        let is_low = row.inequality.lits().all(Lit::is_positive);
        let (own, others): (Vec<Lit>, Vec<Lit>) =
            row.inequality.lits().map(|lit| Lit::of(lit.variable())).partition(|lit| factors.contains(lit));
        let guard = (factors.len() > 1).then(|| self.product(factors.to_vec(), logger).clone());
        let holds = guard.as_ref().map_or(factors[0], |guard| guard.lit);
        let products: Vec<_> =
            others.iter().map(|&cell| self.product([factors, &[cell]].concat(), logger).clone()).collect();
        if is_low {
            let mut all = own.iter().fold(Combination::of([row]), |all, &cell| all.weakened(!cell));
            all = products.iter().fold(all, |all, product| all.plus(&product.if_false, 1));
            all = guard.iter().fold(all, |all, guard| all.plus(&guard.if_true, others.len() as i128));
            return logger.row(all.saturated());
        }
        let (mut within, mut without) = (Combination::of([row]), Combination::default());
        for (product, &cell) in products.iter().zip(&others) {
            within = within.plus(&logger.clause_row(&[!product.lit, cell], &[product.if_true.id]), 1);
            let hints: Vec<Id> =
                [product.if_true.id].into_iter().chain(guard.iter().map(|guard| guard.if_false.id)).collect();
            without = without.plus(&logger.clause_row(&[!product.lit, holds], &hints), 1);
        }
        for (guard, &cell) in guard.iter().flat_map(|guard| own.iter().map(move |cell| (guard, cell))) {
            within = within.plus(&logger.clause_row(&[!holds, cell], &[guard.if_true.id]), 1);
        }
        let most = row.inequality.total() - row.inequality.degree - own.len() as i64;
        let claim = (Sum::from(holds) * most.into() - Sum::count(products.iter().map(|own| own.lit))).not_negative()?;
        by_cases(
            &claim,
            vec![Case { lits: vec![holds], rows: within }, Case { lits: vec![!holds], rows: without }],
            &[],
            logger,
        )
    }

    /// The blocks hold the fewest pairs if their sizes are even. That may still be too many (Corrádi, 1969).
    fn count_pairs(&mut self, logger: &mut Logger) -> Option<Id> {
        let (degrees, times) = (self.size(Axis::Points).get(Side::Low)?.clone(), self.times.get(Side::High)?.clone());
        let (blocks, total) = (self.count(Axis::Blocks) as i64, degrees.value * degrees.rows.len() as i64);
        let size = total / blocks;
        (self.strength == 2 && size * total - blocks * binomial(size + 1, 2) > times.value * times.rows.len() as i64)
            .then_some(())?;
        let mut all = Combination::of(&times.rows);
        all = degrees.rows.iter().fold(all, |all, row| all.plus(row, size.into()));
        for block in 0..blocks as usize {
            all = all.plus(&self.convexity(&self.line(Axis::Blocks, block), size, logger)?, 1);
        }
        Some(logger.combination(&all))
    }

    /// With `n` of the `cells` true, the number of true pairs is at least `slope * n - C(slope + 1, 2)`.
    fn convexity(&mut self, cells: &[Lit], slope: i64, logger: &mut Logger) -> Option<Row> {
        let pairs = subsets(cells.len(), 2)
            .into_iter()
            .map(|pair| self.product(vec![cells[pair[0]], cells[pair[1]]], logger).lit);
        let claim = (Sum::count(pairs) - Sum::count(cells.iter().copied()) * slope.into() + binomial(slope + 1, 2))
            .not_negative()?;
        let reaches = |count| logger.define(&Inequality::at_least(cells.iter().copied(), count));
        let thresholds = (0..=cells.len() as i64 + 1).map(reaches).collect::<Option<Vec<_>>>()?;
        let mut cases = Vec::new();
        for (count, pair) in (0..).zip(thresholds.windows(2)) {
            let (at_least, at_most) = (&pair[0].if_true, &pair[1].if_false);
            // Each true cell is in `count - 1` true pairs. The threshold's literal stays in each row as its guard.
            let mut rows = Combination::default();
            for &cell in cells.iter().filter(|_| count > 1) {
                let products = cells
                    .iter()
                    .filter(|&&own| own != cell)
                    .map(|&own| self.product(vec![cell, own], logger).if_false.clone());
                let partners = Combination::of([at_least]).weakened(!cell);
                let partners = products.fold(partners, |all, product| all.plus(&product, 1));
                rows = rows.plus(&logger.row(partners.saturated())?, 1);
            }
            if count > 1 {
                rows = rows.plus(at_least, count - 1).divided(2);
            }
            cases.push(Case { lits: vec![pair[0].lit, !pair[1].lit], rows: rows.plus(at_most, slope.into()) });
        }
        by_cases(&claim, cases, &[thresholds[0].if_false.id, thresholds.last()?.if_true.id], logger)
    }
}

fn all_but(rows: &[Row], index: usize) -> impl Iterator<Item = &Row> {
    rows[..index].iter().chain(&rows[index + 1..])
}

/// The place of a pair among the [`subsets`].
fn pair_rank(count: usize, p: usize, q: usize) -> usize {
    p * (2 * count - p - 1) / 2 + q - p - 1
}

/// The ascending lists with one more number below `count`.
fn extensions(subset: &[usize], count: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..count).filter(|own| !subset.contains(own)).map(|own| {
        let (before, after) = subset.split_at(subset.partition_point(|&other| other < own));
        [before, &[own], after].concat()
    })
}
