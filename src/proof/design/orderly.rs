//! The search on a design alone, which visits only the greatest matrix of each class.
//!
//! Swaps of neighbouring lines are broken at the start. Other reorderings are sought whenever one more of the first
//! rows is known, and each that helps gives a clause (Kirchweger and Szeider, "SAT modulo symmetries for graph
//! generation", 2021).

use rustc_hash::FxHashMap;

use super::greatest::{Reordering, Test, Word, bit};
use super::{Incidence, Side, subsets};
use crate::context::ProofTuning;
use crate::designs::Axis;
use crate::proof::inequality::Lit;
use crate::proof::order::{Order, Symmetry};
use crate::proof::rules::{Logger, Row};
use crate::proof::search::{Nogood, Search, Theory, Values, Verdict};

pub struct Orderly {
    pub search: Search,
    leader: Leader,
}

/// The matrix, as rows in the order in which they are filled.
struct Layout {
    rows: Vec<Vec<Lit>>,
    /// By row. Without rounds, all are in one.
    rounds: Vec<usize>,
    /// The products that the rule counts, by their cells in ascending order.
    products: FxHashMap<Vec<Lit>, Lit>,
}

struct Leader {
    layout: Layout,
    order: Order,
    /// How many rows are tested.
    depth: usize,
    /// The first rows as they last passed the test.
    passed: Vec<Word>,
    nodes: u64,
    clause_count: u64,
}

impl Layout {
    fn symmetry(&self, Reordering { rows, columns }: &Reordering) -> Symmetry {
        let sources = rows.iter().flat_map(|&row| columns.iter().map(move |&column| self.rows[row][column]));
        let cells: FxHashMap<Lit, Lit> = self.rows.iter().flatten().copied().zip(sources).collect();
        let mut key = Vec::new();
        let products = self.products.iter().map(|(own, &lit)| {
            key.clear();
            key.extend(own.iter().map(|cell| cells[cell]));
            key.sort_unstable();
            (lit, self.products[&key])
        });
        let mut symmetry: Symmetry =
            products.chain(cells.iter().map(|(&a, &b)| (a, b))).filter(|pair| pair.0 != pair.1).collect();
        symmetry.sort_unstable();
        symmetry
    }

    /// Of neighbouring columns, of neighbouring rows in a round, and of neighbouring rounds.
    fn swaps(&self) -> Vec<Reordering> {
        let (height, width) = (self.rows.len(), self.rows[0].len());
        let swapped = |count: usize, pairs: &[(usize, usize)]| {
            let mut lines = Vec::from_iter(0..count);
            pairs.iter().for_each(|&(a, b)| lines.swap(a, b));
            lines
        };
        let of_rows = |pairs: &[_]| Reordering { rows: swapped(height, pairs), columns: swapped(width, &[]) };
        let round = |number| Vec::from_iter((0..height).filter(|&row| self.rounds[row] == number));
        let rounds: Vec<Vec<usize>> = (0..).map(round).take_while(|rows| !rows.is_empty()).collect();
        let columns =
            (1..width).map(|own| Reordering { rows: swapped(height, &[]), columns: swapped(width, &[(own - 1, own)]) });
        let rows = rounds.iter().flat_map(|rows| rows.windows(2)).map(|pair| of_rows(&[(pair[0], pair[1])]));
        let whole = rounds
            .windows(2)
            .map(|pair| of_rows(&Vec::from_iter(pair[0].iter().copied().zip(pair[1].iter().copied()))));
        columns.chain(rows).chain(whole).collect()
    }
}

impl Orderly {
    pub fn new(mut matrix: Incidence, natural_axis: Axis, tuning: ProofTuning, logger: &mut Logger) -> Self {
        let axis = matrix.rounds.as_ref().map_or(natural_axis, |rounds| rounds.axis);
        let rounds =
            matrix.rounds.as_ref().map_or_else(|| vec![Vec::from_iter(0..matrix.count(axis))], |own| own.lines.clone());
        let lines: Vec<(usize, usize)> =
            rounds.iter().enumerate().flat_map(|(round, lines)| lines.iter().map(move |&line| (round, line))).collect();
        let mut layout = Layout {
            rows: lines.iter().map(|line| matrix.line(axis, line.1)).collect(),
            rounds: lines.iter().map(|line| line.0).collect(),
            products: FxHashMap::default(),
        };
        let meetings = matrix.rounds.iter().flat_map(|rounds| rounds.meetings.rows());
        let mut core: Vec<Row> = matrix.size_rows().chain(meetings).chain(matrix.times.rows()).cloned().collect();
        let is_limited = Side::BOTH.map(|side| matrix.times.get(side).is_some());
        for (subset, block) in subsets(matrix.count(Axis::Points), matrix.strength)
            .iter()
            .flat_map(|own| (0..matrix.count(Axis::Blocks)).map(move |block| (own.clone(), block)))
            .collect::<Vec<_>>()
        {
            let mut cells = matrix.cells_at(Axis::Blocks, block, &subset);
            cells.sort_unstable();
            let product = matrix.product(cells.clone(), logger);
            layout.products.insert(cells, product.lit);
            core.extend(
                [&product.if_true, &product.if_false]
                    .into_iter()
                    .zip(is_limited)
                    .filter(|own| own.1)
                    .map(|own| own.0.clone()),
            );
        }
        let place = Order::reserve(&Vec::from_iter(core.iter().map(|row| row.id)), logger);
        let order = Order::new(layout.rows.concat(), place, logger);
        let mut search = Search::new(tuning);
        core.iter().for_each(|row| search.add(row, logger));
        for swap in layout.swaps() {
            order.break_symmetry(&layout.symmetry(&swap), logger).inspect(|row| search.add(row, logger));
        }
        let [ordered, tested] =
            [tuning.ordered_percent, tuning.tested_percent].map(|own| (layout.rows.len() * own).div_ceil(100));
        search.priorities = layout.rows[..ordered].concat();
        let depth = if layout.rows[0].len() <= Word::BITS as usize { tested } else { 0 };
        Self {
            search,
            leader: Leader {
                layout,
                order,
                depth,
                passed: Vec::new(),
                nodes: tuning.reordering_nodes,
                clause_count: 0,
            },
        }
    }

    pub fn run(&mut self, budget: u64, logger: &mut Logger) -> Verdict {
        self.search.prove(&[], budget, &mut self.leader, logger)
    }

    /// How many reorderings have given a clause.
    pub fn reordering_count(&self) -> u64 {
        self.leader.clause_count
    }
}

impl Theory for Leader {
    fn conflict(&mut self, values: &Values, logger: &mut Logger) -> Option<Nogood> {
        let word = |row: &Vec<Lit>| {
            row.iter()
                .enumerate()
                .rev()
                .try_fold(0, |word, (column, &lit)| Some(word | if values.of(lit)? { bit(column) } else { 0 }))
        };
        let first: Vec<Word> = self.layout.rows[..self.depth].iter().map_while(word).collect();
        if self.passed.starts_with(&first) {
            return None;
        }
        let words: Vec<Option<Word>> = self.layout.rows.iter().map(word).collect();
        let Some(reordering) =
            Test::run(&words, &self.layout.rounds, self.layout.rows[0].len(), first.len(), self.nodes)
        else {
            self.passed = first;
            return None;
        };
        self.clause_count += 1;
        Some(self.order.rule_out(&self.layout.symmetry(&reordering), |lit| values.of(lit), logger))
    }
}
