//! Gives a recognised matrix variables of its own, and derives its limits from the formula.

use super::readings::Readings;
use super::{Incidence, Limit, Limits, Rounds, Side, subsets};
use crate::designs::{Axis, Design, Goal, Place, Span};
use crate::presolve::incidence::Recognition;
use crate::proof::inequality::{Inequality, Lit};
use crate::proof::prover::Prover;
use crate::proof::rules::Row;
use crate::sets::binomial;

/// Probing tries every setting of the cells in a product.
const MAX_STRENGTH: usize = 6;

/// The literals that a limit counts, and the cells and products whose rows may show it.
struct Tally {
    lits: Vec<Lit>,
    scope: Vec<Lit>,
}

struct Claims<'p, 'a> {
    prover: &'p mut Prover<'a>,
    readings: Readings,
}

impl Claims<'_, '_> {
    fn derive(&mut self, tally: &Tally, side: Side, limit: i64) -> Option<Row> {
        let rows = self.readings.rows_within(&tally.scope, self.prover);
        self.prover.derive(&side.claim(tally.lits.iter().copied(), limit), &rows)
    }

    /// The sides of `span` that can be derived for all the `tallies`.
    fn limits(&mut self, tallies: &[Tally], span: Span) -> Limits {
        Limits([(Side::Low, span.low), (Side::High, span.high)].map(|(side, value)| {
            Limits::default().is_news(side, value, tallies.first()?.lits.len()).then_some(())?;
            Some(Limit {
                value,
                rows: tallies.iter().map(|tally| self.derive(tally, side, value)).collect::<Option<_>>()?,
            })
        }))
    }
}

fn plain(lits: Vec<Lit>) -> Tally {
    Tally { scope: lits.clone(), lits }
}

/// A new variable for an entry.
fn cell(recognition: &Recognition, place: Place, prover: &mut Prover) -> Option<Lit> {
    let mut ways = Vec::new();
    match recognition.stated.known[place.0][place.1] {
        Some(is_true) => ways.push(Lit::TRUE.with_sign(is_true)),
        None => {
            for literal in recognition.entry(place)? {
                let parts = prover.encoding.condition_for(literal.fact).into_iter();
                let parts = parts.map(|part| prover.name(&part.not_negative()?)).collect::<Option<Vec<Lit>>>()?;
                ways.push(
                    prover
                        .name(&Inequality::at_least(parts.iter().copied(), parts.len() as i64))?
                        .with_sign(literal.is_positive),
                );
            }
        }
    }
    prover.define(&Inequality::clause(ways))
}

/// How many blocks may hold a subset, in a solution that costs at most `most_cost`.
fn times(design: &Design, most_cost: Option<i64>) -> Span {
    let (Some(Goal::Peak { costs }), Some(most_cost)) = (&design.goal, most_cost) else { return design.times };
    let counts = (design.times.low..=design.times.high).filter(|&count| costs.at(count) <= most_cost);
    Span::hull(counts.map(|count| Span::new(count, count)))
}

impl Incidence {
    /// `None` if the matrix is too large, or is not spelt by variables of the model.
    pub fn derive(recognition: &Recognition, most_cost: Option<i64>, prover: &mut Prover) -> Option<Self> {
        let design = &recognition.stated;
        let ([blocks, points], strength) = (Axis::BOTH.map(|axis| design.count(axis)), design.strength);
        let products = binomial(points as i64, strength as i64).saturating_mul(blocks as i64);
        if products == 0 || products as usize > prover.context.tuning.proofs.max_products || strength > MAX_STRENGTH {
            return None;
        }
        let block = |block| (0..points).map(|point| cell(recognition, (block, point), prover)).collect();
        let (cells, (sizes, times_so_far, products)) =
            ((0..blocks).map(block).collect::<Option<_>>()?, Default::default());
        let mut own = Self { cells, strength, sizes, rounds: None, times: times_so_far, products };
        let mut claims = Claims { readings: Readings::new(prover.encoding), prover };
        own.cells.iter().flatten().for_each(|&cell| claims.readings.probe(&[cell], cell, claims.prover));
        for (rank, subset) in subsets(points, strength).iter().enumerate() {
            // A model that has no variables for the products of the first points has none for the others.
            let is_probed = rank < points || claims.readings.has_products;
            for block in 0..blocks {
                let cells = own.cells_at(Axis::Blocks, block, subset);
                let product = own.product(cells.clone(), &mut claims.prover.logger);
                claims.prover.adopt(product);
                is_probed.then(|| claims.readings.probe(&cells, product.lit, claims.prover));
            }
            (!claims.prover.logger.journal.must_stop()).then_some(())?;
        }
        claims.readings.index(claims.prover);

        let mut spans = Axis::BOTH.map(|axis| design.size(axis));
        if let Some(Goal::Lines { axis, size, weight, .. }) = design.goal {
            spans[axis as usize] = Span::new(if weight < 0 { size.low } else { 0 }, size.high);
            if weight < 0 {
                own.keep_used_lines(axis, size.low, &mut claims)?;
            }
        }
        for axis in Axis::BOTH {
            let lines: Vec<Tally> = (0..own.count(axis)).map(|line| plain(own.line(axis, line))).collect();
            own.sizes[axis as usize] = claims.limits(&lines, spans[axis as usize]);
        }
        own.rounds = Axis::BOTH.into_iter().find_map(|axis| own.derive_rounds(design, axis, &mut claims));
        let subsets = subsets(own.count(Axis::Points), strength);
        let tally = |subset: &Vec<usize>| {
            let lits = own.holders(Axis::Blocks, subset, &mut claims.prover.logger);
            let cells = subset.iter().flat_map(|&point| own.line(Axis::Points, point));
            Tally { scope: cells.chain(lits.iter().copied()).collect(), lits }
        };
        let tallies: Vec<Tally> = subsets.iter().map(tally).collect();
        own.times = claims.limits(&tallies, times(design, most_cost));
        Some(own)
    }

    /// Where as many lines as possible are wanted, drops those that may still be empty. `None` if too few are left.
    fn keep_used_lines(&mut self, axis: Axis, size: i64, claims: &mut Claims) -> Option<()> {
        let is_used = |line| {
            let cells = self.line(axis, line);
            let rows = claims.readings.rows_within(&cells, claims.prover);
            claims.prover.derive_by_sum(&Inequality::at_least(cells, size), &rows).is_some()
        };
        let is_used: Vec<bool> = (0..self.count(axis)).map(is_used).collect();
        (is_used.iter().filter(|&&is_used| is_used).count() > self.strength).then_some(())?;
        let is_kept = |own: Axis, line: usize| own != axis || is_used[line];
        let kept = |block: &Vec<Lit>| {
            (0..block.len()).filter(|&point| is_kept(Axis::Points, point)).map(|point| block[point]).collect()
        };
        self.cells =
            self.cells.iter().enumerate().filter(|own| is_kept(Axis::Blocks, own.0)).map(|own| kept(own.1)).collect();
        Some(())
    }

    fn derive_rounds(&self, design: &Design, axis: Axis, claims: &mut Claims) -> Option<Rounds> {
        let rounds = &design[axis].rounds;
        let length = rounds.first()?.lines.len();
        let is_whole = Axis::BOTH.into_iter().all(|axis| self.count(axis) == design.count(axis));
        (is_whole
            && rounds.iter().all(|round| round.lines.len() == length)
            && length * rounds.len() == self.count(axis))
        .then_some(())?;
        let lines: Vec<Vec<usize>> = rounds.iter().map(|round| round.lines.clone()).collect();
        let across =
            |round| (0..self.count(axis.other())).map(move |line| plain(self.cells_at(axis.other(), line, round)));
        let tallies: Vec<Tally> = lines.iter().flat_map(|round| across(round)).collect();
        // If the sizes fill a round, counting shows at less cost that it is a partition.
        let is_filled = self.size(axis).value(Side::Low).unwrap_or(0) as usize * length >= self.count(axis.other());
        let meetings =
            claims.limits(&tallies, Span::new((!is_filled && rounds.iter().all(|own| own.is_partition)).into(), 1));
        meetings.get(Side::High)?;
        Some(Rounds { axis, lines, meetings })
    }
}
