//! Small programs against exact arithmetic, and larger ones against their own proofs of optimality.

use fastrand::Rng;

use super::{Column, Simplex, Solved};
use crate::context::StopToken;

type Range = (i64, i64);

#[derive(Clone, Debug, Default)]
struct Program {
    costs: Vec<i64>,
    bounds: Vec<Range>,
    rows: Vec<(Vec<i64>, Range)>,
}

impl Program {
    fn simplex(&self) -> Simplex {
        let column =
            |(&cost, &(low, high)): (&i64, &Range)| Column { low: low as f64, high: high as f64, cost: cost as f64 };
        let columns: Vec<Column> = self.costs.iter().zip(&self.bounds).map(column).collect();
        let mut simplex = Simplex::new(&columns, &StopToken::default());
        self.rows.iter().for_each(|row| add_row(&mut simplex, row));
        simplex
    }

    /// The least objective among all vertices, as a numerator and a denominator. Each is found by Cramer's rule.
    fn exact_optimum(&self) -> Option<(i128, i128)> {
        let size = self.costs.len();
        let unit = |column: usize| (0..size).map(|other| i64::from(other == column)).collect::<Vec<_>>();
        let limits: Vec<(Vec<i64>, Range)> =
            (0..size).map(unit).zip(self.bounds.clone()).chain(self.rows.clone()).collect();
        let planes: Vec<(&[i64], i64)> =
            limits.iter().flat_map(|(row, (low, high))| [(&row[..], *low), (row, *high)]).collect();
        let vertex = |mask: u32| {
            let chosen = || (0..planes.len()).filter(|plane| mask >> plane & 1 == 1).map(|plane| planes[plane]);
            let replacing = |column: usize| {
                let entry = |(row, limit): (&[i64], i64), other: usize| {
                    i128::from(if other == column { limit } else { row[other] })
                };
                determinant(
                    &chosen().map(|plane| (0..size).map(|other| entry(plane, other)).collect()).collect::<Vec<_>>(),
                )
            };
            let (sign, denominator) = (replacing(size).signum(), replacing(size).abs());
            let point: Vec<i128> = (0..size).map(|column| sign * replacing(column)).collect();
            let at = |row: &[i64]| row.iter().zip(&point).map(|(&weight, x)| i128::from(weight) * x).sum::<i128>();
            let fits = |(row, (low, high)): &(Vec<i64>, Range)| {
                (i128::from(*low) * denominator..=i128::from(*high) * denominator).contains(&at(row))
            };
            (denominator > 0 && limits.iter().all(fits)).then(|| (at(&self.costs), denominator))
        };
        let masks = (0..1u32 << planes.len()).filter(|mask| mask.count_ones() as usize == size);
        masks.filter_map(vertex).min_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1)))
    }

    /// The least of `cost_weight` times the objective that these multiples of the rows prove.
    fn bound(&self, multipliers: &[f64], cost_weight: f64) -> f64 {
        let least = |weight: f64, (low, high): Range| (weight * low as f64).min(weight * high as f64);
        let rows = || self.rows.iter().zip(multipliers);
        let weight = |column: usize| {
            cost_weight * self.costs[column] as f64 + rows().map(|(row, y)| y * row.0[column] as f64).sum::<f64>()
        };
        let columns: f64 = self.bounds.iter().enumerate().map(|(column, &range)| least(weight(column), range)).sum();
        columns + rows().map(|(row, y)| least(-y, row.1)).sum::<f64>()
    }

    /// Solves in short spells. The outcome must come with its proof: a ray, or a point and duals that agree.
    fn proved_optimum(&self, simplex: &mut Simplex) -> Option<f64> {
        let solved = (0..100_000).map(|_| simplex.solve(f64::INFINITY, 2000)).find(|&solved| solved != Solved::Paused);
        if solved.unwrap() == Solved::Infeasible {
            assert!(self.bound(&simplex.farkas_ray(), 0.0) > 0.0, "{self:?}");
            return None;
        }
        let values: Vec<f64> = simplex.values().collect();
        let at = |row: &[i64]| row.iter().zip(&values).map(|(&weight, value)| weight as f64 * value).sum::<f64>();
        let fits = |value: f64, (low, high): Range| low as f64 - 1e-4 < value && value < high as f64 + 1e-4;
        assert!(values.iter().zip(&self.bounds).all(|(&value, &range)| fits(value, range)), "{self:?}");
        assert!(self.rows.iter().all(|(row, range)| fits(at(row), *range)), "{self:?}");
        let objective = at(&self.costs);
        assert!(is_near(self.bound(&simplex.duals(), 1.0), objective), "{self:?}");
        Some(objective)
    }
}

fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() < 1e-3 + 1e-5 * a.abs()
}

fn determinant(matrix: &[Vec<i128>]) -> i128 {
    let Some((first, rest)) = matrix.split_first() else { return 1 };
    let minor =
        |column: usize| rest.iter().map(|row| [&row[..column], &row[column + 1..]].concat()).collect::<Vec<_>>();
    first.iter().enumerate().map(|(column, entry)| [1, -1][column % 2] * entry * determinant(&minor(column))).sum()
}

fn add_row(simplex: &mut Simplex, (weights, (low, high)): &(Vec<i64>, Range)) {
    let terms = (0..).zip(weights).filter(|term| *term.1 != 0).map(|(column, &weight)| (column, weight as f64));
    simplex.add_row(terms, *low as f64, *high as f64);
}

fn range_around(centre: i64, reach: i64, random: &mut Rng) -> Range {
    (centre - random.i64(0..=reach), centre + random.i64(0..=reach))
}

/// A row near which `point` lies.
fn random_row(point: &[i64], length: usize, miss: i64, random: &mut Rng) -> (Vec<i64>, Range) {
    let mut weights = vec![0; point.len()];
    let largest = [1, 9][random.usize(..2)];
    (0..length).for_each(|_| weights[random.usize(..point.len())] = random.i64(-largest..=largest));
    let centre = weights.iter().zip(point).map(|(weight, x)| weight * x).sum::<i64>() + random.i64(-miss..=miss);
    (weights, range_around(centre, [0, 3, 40][random.usize(..3)], random))
}

/// Changes a program again and again, and hands `check` each version with the optimum of a warm start.
fn vary(seed: u64, [columns, rows, changes]: [usize; 3], miss: i64, mut check: impl FnMut(&Program, Option<f64>)) {
    let mut random = Rng::with_seed(seed);
    let point: Vec<i64> = (0..columns).map(|_| random.i64(-3..=3)).collect();
    let largest_cost = [0, 1, 50][seed as usize % 3];
    let mut program = Program {
        costs: (0..columns).map(|_| random.i64(-largest_cost..=largest_cost)).collect(),
        bounds: point.iter().map(|&x| range_around(x, 4, &mut random)).collect(),
        rows: (0..rows).map(|_| random_row(&point, 6, miss, &mut random)).collect(),
    };
    let mut simplex = program.simplex();
    for _ in 0..changes {
        check(&program, program.proved_optimum(&mut simplex));
        if random.bool() {
            let stays: Vec<bool> = (0..program.rows.len()).map(|row| !simplex.is_loose(row) || random.bool()).collect();
            simplex.retain_rows(&stays);
            program.rows = program.rows.into_iter().zip(stays).filter(|entry| entry.1).map(|entry| entry.0).collect();
            while program.rows.len() < rows {
                program.rows.push(random_row(&point, 6, miss, &mut random));
                add_row(&mut simplex, &program.rows[program.rows.len() - 1]);
            }
        }
        for _ in 0..1 + columns / 10 {
            let column = random.usize(..columns);
            program.bounds[column] = range_around(point[column], [0, 4][random.usize(..2)], &mut random);
            simplex.set_bounds(column, program.bounds[column].0 as f64, program.bounds[column].1 as f64);
        }
    }
}

#[test]
fn small_programs_have_the_exact_optimum() {
    let mut infeasible = 0;
    for seed in 0..150 {
        vary(seed, [3, 3, 5], 3, |program, found| {
            let exact = program.exact_optimum().map(|(numerator, denominator)| numerator as f64 / denominator as f64);
            assert!(found.zip(exact).map_or(found == exact, |(a, b)| is_near(a, b)), "{found:?} {exact:?} {program:?}");
            infeasible += usize::from(exact.is_none());
        });
    }
    assert!((100..650).contains(&infeasible), "{infeasible}");
}

#[test]
fn a_warm_start_agrees_with_a_cold_one_on_larger_programs() {
    for seed in 0..12 {
        vary(seed, [200, 150, 8], 0, |program, found| {
            assert!(is_near(found.unwrap(), program.proved_optimum(&mut program.simplex()).unwrap()));
        });
    }
}

#[test]
fn looking_ahead_gives_the_childs_optimum_and_changes_nothing() {
    vary(2, [40, 25, 20], 0, |program, _| {
        let mut simplex = program.simplex();
        let (optimum, pivots) = (program.proved_optimum(&mut simplex), simplex.pivots);
        let (_, column) = simplex.basic_columns().next().unwrap();
        let (mut child, low) = (program.clone(), program.bounds[column].0);
        child.bounds[column] = (low, low);
        let seen = simplex.look_ahead(column, (low as f64, low as f64), f64::INFINITY, 1000);
        assert!(child.proved_optimum(&mut child.simplex()).map_or(seen.is_infinite(), |own| (own - seen).abs() < 0.1));
        simplex.pivots = pivots;
        assert_eq!((program.proved_optimum(&mut simplex), simplex.pivots), (optimum, pivots));
    });
}

#[test]
fn a_cutoff_ends_the_solve_with_a_bound_above_it() {
    vary(5, [40, 25, 10], 0, |program, optimum| {
        let (mut simplex, cutoff) = (program.simplex(), optimum.unwrap() - 5.0);
        assert_eq!(simplex.solve(cutoff, u64::MAX), Solved::CutOff);
        assert!(program.bound(&simplex.duals(), 1.0) > cutoff - 0.1);
    });
}

#[test]
fn a_singular_basis_is_repaired() {
    let program =
        Program { costs: vec![1, 2], bounds: vec![(0, 5); 2], rows: vec![(vec![1, 1], (3, 9)), (vec![2, 2], (7, 9))] };
    let mut simplex = program.simplex();
    simplex.vertex.basis = vec![0, 1];
    for (index, variable) in simplex.vertex.variables.iter_mut().enumerate() {
        variable.status = if index < 2 { super::Status::Basic } else { super::Status::Low };
    }
    assert_eq!(program.proved_optimum(&mut simplex), Some(3.5));
}
