//! MiniZinc's global constraints on integers, with their meaning.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Assignment, Bool, Continuum, Count, Extreme, FlowCost, Int, Subgraph, indexed};
use crate::sets::RangeSet;

/// Each `start` is the index of the first item of the array before it. All indices fit in 64 bits.
#[derive(Clone, Debug)]
pub enum IntGlobal {
    /// No value outside `except` occurs twice.
    AllDifferent {
        items: Arc<[Int]>,
        except: Arc<RangeSet>,
    },
    /// `items[i] = j` exactly when `duals[j] = i`. Each side holds only indices of the other.
    Inverse {
        items: Arc<[Int]>,
        start: i64,
        duals: Arc<[Int]>,
        dual_start: i64,
    },
    /// How often each of some values occurs. Other values are free.
    Cardinality {
        items: Arc<[Int]>,
        counts: Vec<(i64, Count)>,
    },
    Count {
        items: Arc<[Int]>,
        value: Int,
        count: Int,
    },
    Among {
        items: Arc<[Int]>,
        values: Arc<RangeSet>,
        count: Int,
    },
    /// `count` is the number of distinct values.
    NValue {
        items: Arc<[Int]>,
        count: Int,
    },
    /// `items`, of which there is at least one, equal one of `rows`, which follow each other.
    Table {
        items: Arc<[Int]>,
        rows: Arc<[i64]>,
    },
    Regular {
        items: Arc<[Int]>,
        automaton: Automaton,
    },
    /// `items` spell a path from node 1 to node 0. The edges are sorted by level.
    Mdd {
        items: Arc<[Int]>,
        edges: Vec<MddEdge>,
    },
    /// The nodes that are not their own successors form one cycle. Unless `is_partial`, all do.
    Circuit {
        successors: Arc<[Int]>,
        start: i64,
        is_partial: bool,
    },
    /// At no time do the tasks use more than `capacity`. Durations and usages are not negative.
    Cumulative {
        tasks: Vec<(Extent, Int)>,
        capacity: Int,
    },
    /// No two tasks overlap. Durations are not negative. Unless `is_strict`, a task that takes no
    /// time may lie inside another.
    Disjunctive {
        tasks: Vec<Extent>,
        is_strict: bool,
    },
    /// Any two rectangles are apart on an axis, or, unless `is_strict`, one has a side of zero.
    Diffn {
        rectangles: Vec<[Extent; 2]>,
        is_strict: bool,
    },
    /// Each item has a bin and a weight that is not negative. `loads` are the bins' total weights.
    BinPacking {
        loads: Vec<Count>,
        start: i64,
        items: Vec<(Int, i64)>,
    },
    /// `index` is the first place of the least or greatest of `items`.
    ArgExtremum {
        extreme: Extreme,
        items: Arc<[Int]>,
        start: i64,
        index: Int,
    },
    /// `whole` lasts from the first start to the last end of the `parts` that are present. If none is, it is absent
    /// and takes no time. In an alternative, at most one is present.
    Span {
        whole: OptionalTask,
        parts: Vec<OptionalTask>,
        is_alternative: bool,
    },
    /// No two of the tasks that are present and take time overlap. Other constraints of the model imply it, so
    /// lowering need not check it.
    ImpliedMachine {
        tasks: Vec<OptionalTask>,
    },
    Subgraph(Subgraph),
    FlowCost(FlowCost),
    Continuum(Continuum),
}

#[derive(Clone, Copy, Debug)]
pub struct OptionalTask {
    pub extent: Extent,
    pub is_present: Bool,
}

/// The integers from `start` up to, but without, `start + length`.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub start: Int,
    pub length: Int,
}

/// A deterministic automaton. States count from 1, and 0 rejects.
#[derive(Clone, Debug)]
pub struct Automaton {
    pub first_symbol: i64,
    pub symbol_count: usize,
    /// A row for each state, with the next state for each symbol.
    pub transitions: Arc<[i64]>,
    pub initial: i64,
    pub accepting: Arc<RangeSet>,
}

#[derive(Clone, Debug)]
pub struct MddEdge {
    /// The index of the item that must be in `label`, counting from 0.
    pub level: usize,
    pub from: i64,
    pub label: Arc<RangeSet>,
    pub to: i64,
}

impl IntGlobal {
    pub(super) fn holds(&self, at: &Assignment) -> bool {
        let values = |items: &[Int]| items.iter().map(|&item| at.int(item)).collect::<Vec<_>>();
        let how_many = |items: &[Int], test: &dyn Fn(i64) -> bool| items.iter().filter(|&&x| test(at.int(x))).count();
        let is_before = |a: &Extent, b: &Extent| {
            i128::from(at.int(a.start)) + i128::from(at.int(a.length)) <= i128::from(at.int(b.start))
        };
        let are_apart = |a: &Extent, b: &Extent, is_strict: bool| {
            is_before(a, b) || is_before(b, a) || (!is_strict && (at.int(a.length) == 0 || at.int(b.length) == 0))
        };
        match self {
            Self::AllDifferent { items, except } => {
                let mut seen = FxHashSet::default();
                values(items).into_iter().all(|value| except.contains(value) || seen.insert(value))
            }
            Self::Inverse { items, start, duals, dual_start } => {
                let pairs: Vec<_> = indexed(items, *start).map(|(i, &x)| (i, at.int(x))).collect();
                let mut dual_pairs: Vec<_> = indexed(duals, *dual_start).map(|(j, &y)| (at.int(y), j)).collect();
                dual_pairs.sort_unstable();
                pairs == dual_pairs
            }
            Self::Cardinality { items, counts } => {
                counts.iter().all(|&(value, count)| at.is_count(how_many(items, &|x| x == value) as i128, count))
            }
            Self::Count { items, value, count } => how_many(items, &|x| x == at.int(*value)) as i64 == at.int(*count),
            Self::Among { items, values, count } => how_many(items, &|x| values.contains(x)) as i64 == at.int(*count),
            Self::NValue { items, count } => FxHashSet::from_iter(values(items)).len() as i64 == at.int(*count),
            Self::Table { items, rows } => {
                let tuple = values(items);
                rows.chunks(tuple.len()).any(|row| row == tuple)
            }
            Self::Regular { items, automaton } => automaton.accepts(&values(items)),
            Self::Mdd { items, edges } => {
                let mut reached = FxHashSet::from_iter([(0, 1)]);
                for edge in edges {
                    if reached.contains(&(edge.level, edge.from)) && edge.label.contains(at.int(items[edge.level])) {
                        reached.insert((edge.level + 1, edge.to));
                    }
                }
                reached.contains(&(items.len(), 0))
            }
            Self::Circuit { successors, start, is_partial } => {
                let arcs = indexed(successors, *start).map(|(i, &next)| (i, at.int(next)));
                let moves: FxHashMap<i64, i64> = arcs.filter(|(i, next)| i != next).collect();
                (*is_partial || moves.len() == successors.len()) && is_one_cycle(moves)
            }
            Self::Cumulative { tasks, capacity } => {
                let is_running = |task: &Extent, other: &Extent| {
                    at.int(task.start) <= at.int(other.start) && !is_before(task, other)
                };
                let load_at_start_of = |other| {
                    let running = tasks.iter().filter(|task| is_running(&task.0, other));
                    running.map(|task| i128::from(at.int(task.1))).sum::<i128>()
                };
                tasks.iter().all(|(task, usage)| {
                    at.int(task.length) >= 0
                        && at.int(*usage) >= 0
                        && load_at_start_of(task) <= i128::from(at.int(*capacity))
                })
            }
            Self::Disjunctive { tasks, is_strict } => {
                tasks.iter().all(|task| at.int(task.length) >= 0)
                    && all_pairs(tasks, |a, b| are_apart(a, b, *is_strict))
            }
            Self::Diffn { rectangles, is_strict } => {
                all_pairs(rectangles, |a, b| (0..2).any(|axis| are_apart(&a[axis], &b[axis], *is_strict)))
            }
            Self::BinPacking { loads, start, items } => {
                let mut totals: FxHashMap<i64, i128> = FxHashMap::default();
                items.iter().for_each(|&(bin, weight)| *totals.entry(at.int(bin)).or_default() += i128::from(weight));
                indexed(loads, *start).all(|(bin, &load)| at.is_count(totals.remove(&bin).unwrap_or(0), load))
                    && totals.is_empty()
            }
            Self::ArgExtremum { extreme, items, start, index } => {
                let sign = if *extreme == Extreme::Min { 1 } else { -1 };
                let best = indexed(items, *start).min_by_key(|&(_, &item)| sign * i128::from(at.int(item)));
                best.is_some_and(|best| best.0 == at.int(*index))
            }
            Self::Span { whole, parts, is_alternative } => {
                let present = || parts.iter().filter(|part| at.bool(part.is_present)).map(|part| part.extent);
                let start = |extent: Extent| i128::from(at.int(extent.start));
                let end = |extent: Extent| start(extent) + i128::from(at.int(extent.length));
                let own = at.bool(whole.is_present).then(|| (start(whole.extent), end(whole.extent)));
                own == present().map(start).min().zip(present().map(end).max())
                    && (own.is_some() || at.int(whole.extent.length) == 0)
                    && (!is_alternative || present().count() <= 1)
            }
            Self::ImpliedMachine { tasks } => {
                let is_idle = |task: &OptionalTask| !at.bool(task.is_present) || at.int(task.extent.length) <= 0;
                all_pairs(tasks, |a, b| is_idle(a) || is_idle(b) || are_apart(&a.extent, &b.extent, true))
            }
            Self::Subgraph(subgraph) => subgraph.holds(at),
            Self::FlowCost(flow) => flow.holds(at),
            Self::Continuum(continuum) => continuum.holds(at),
        }
    }
}

impl Automaton {
    fn accepts(&self, word: &[i64]) -> bool {
        let step = |state: i64, symbol: &i64| {
            let row = self.transitions.chunks(self.symbol_count).nth(usize::try_from(state - 1).ok()?)?;
            row.get(usize::try_from(symbol.checked_sub(self.first_symbol)?).ok()?).copied()
        };
        word.iter().try_fold(self.initial, step).is_some_and(|state| state > 0 && self.accepting.contains(state))
    }
}

fn all_pairs<T>(items: &[T], test: impl Fn(&T, &T) -> bool) -> bool {
    items.iter().enumerate().all(|(i, later)| items[..i].iter().all(|earlier| test(earlier, later)))
}

/// True too if there are no moves.
fn is_one_cycle(mut moves: FxHashMap<i64, i64>) -> bool {
    let Some(&first) = moves.keys().next() else { return true };
    let mut node = first;
    while let Some(next) = moves.remove(&node) {
        node = next;
    }
    node == first && moves.is_empty()
}
