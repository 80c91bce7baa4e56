//! Each row takes one of its edges, and the number of rows in each column lies in a fixed range.
//! That is `all_different`, `inverse` and `global_cardinality`.
//!
//! Domain consistent (Régin, "Generalized arc consistency for global cardinality constraint",
//! 1996). A reason is a cut: the false edges that leave a set of columns (Downing, Feydy and
//! Stuckey, "Explaining flow-based propagation", 2012). O(edges) per run, and again for each row
//! that has lost its edge. The rows' own variables see to it that each takes exactly one.

use super::components::Graph;
use crate::engine::{Atom, Because, Domains, IntView, Lit, Outcome, Priority, Propagator, Subscriptions};

const NONE: u32 = u32::MAX;

struct Row {
    view: IntView,
    /// Each with its column.
    edges: Box<[(u32, Lit)]>,
    /// The edge that it has in the current flow, which backtracking leaves valid.
    edge: Option<(u32, Lit)>,
    /// The next row in the same column.
    next: u32,
}

#[derive(Clone, Copy)]
struct Column {
    least: u32,
    most: u32,
    load: u32,
    first_row: u32,
    /// The row that a search for a path would move here, and by which literal.
    entry: (u32, Lit),
}

pub struct Flow {
    rows: Vec<Row>,
    columns: Vec<Column>,
    /// The residual graph on the columns, and a last node for spare capacity.
    graph: Graph,
    is_reached: Vec<bool>,
    queue: Vec<u32>,
    /// Edges that no flow uses, each with its column's component.
    useless: Vec<(u32, Lit)>,
    premises: Vec<Atom>,
}

impl Flow {
    /// Each row is a view with the column of each of its values. `ranges` is by column.
    pub fn new(rows: Vec<(IntView, Vec<(u32, Lit)>)>, ranges: &[(u32, u32)]) -> Self {
        let rows = rows.into_iter().map(|(view, edges)| Row { view, edges: edges.into(), edge: None, next: NONE });
        let column = |&(least, most)| Column { least, most, load: 0, first_row: NONE, entry: (NONE, Lit::TRUE) };
        let (graph, is_reached, queue, useless, premises) = Default::default();
        let columns = ranges.iter().map(column).collect();
        Self { rows: rows.collect(), columns, graph, is_reached, queue, useless, premises }
    }

    /// Rebuilds each column's list of rows and its load.
    fn link_rows(&mut self) {
        self.columns.iter_mut().for_each(|column| (column.load, column.first_row) = (0, NONE));
        for (index, row) in self.rows.iter_mut().enumerate() {
            if let Some((column, _)) = row.edge {
                let column = &mut self.columns[column as usize];
                column.load += 1;
                row.next = std::mem::replace(&mut column.first_row, index as u32);
            }
        }
    }

    fn repair(&mut self, domains: &mut Domains) -> Outcome {
        self.rows.iter_mut().for_each(|row| row.edge = row.edge.filter(|edge| !domains.is_false(edge.1)));
        self.link_rows();
        for row in 0..self.rows.len() {
            if self.rows[row].edge.is_none() {
                self.augment(domains, Some(row as u32), |column| column.load < column.most)?;
            }
        }
        while self.columns.iter().any(|column| column.load < column.least) {
            self.augment(domains, None, |column| column.load < column.least)?;
        }
        Ok(())
    }

    /// Shifts rows along a path to a column that `has_room`: from `free_row`, or else from a column
    /// with a row to spare.
    fn augment(&mut self, domains: &mut Domains, free_row: Option<u32>, has_room: fn(&Column) -> bool) -> Outcome {
        self.is_reached.clear();
        self.is_reached.extend(self.columns.iter().map(|column| free_row.is_none() && column.load > column.least));
        self.queue.clear();
        self.queue.extend((0..self.columns.len() as u32).filter(|&column| self.is_reached[column as usize]));
        self.queue.iter().for_each(|&column| self.columns[column as usize].entry.0 = NONE);
        let (mut row, mut scanned) = (free_row.unwrap_or(NONE), 0);
        loop {
            while row != NONE {
                for &(column, lit) in &self.rows[row as usize].edges {
                    if !domains.is_false(lit) && !std::mem::replace(&mut self.is_reached[column as usize], true) {
                        self.columns[column as usize].entry = (row, lit);
                        if has_room(&self.columns[column as usize]) {
                            self.shift_rows(column);
                            return Ok(());
                        }
                        self.queue.push(column);
                    }
                }
                row = if Some(row) == free_row { NONE } else { self.rows[row as usize].next };
            }
            let Some(&column) = self.queue.get(scanned) else { break };
            (row, scanned) = (self.columns[column as usize].first_row, scanned + 1);
        }
        self.blame_cut(free_row);
        domains.fail(&self.premises[..])
    }

    fn shift_rows(&mut self, mut column: u32) {
        loop {
            let (row, lit) = self.columns[column as usize].entry;
            let Some(row) = self.rows.get_mut(row as usize) else { break };
            let Some((left, _)) = row.edge.replace((column, lit)) else { break };
            column = left;
        }
        self.link_rows();
    }

    /// Sets the premises to why the rows in the reached columns, and `free_row`, cannot leave them.
    fn blame_cut(&mut self, free_row: Option<u32>) {
        self.premises.clear();
        for (index, row) in self.rows.iter().enumerate() {
            if row.edge.map_or(Some(index as u32) == free_row, |edge| self.is_reached[edge.0 as usize]) {
                let leaving = row.edges.iter().filter(|edge| !self.is_reached[edge.0 as usize]);
                self.premises.extend(leaving.map(|edge| Atom::from(!edge.1)));
            }
        }
    }

    fn build_residual_graph(&mut self, domains: &Domains) {
        let spare = self.columns.len() as u32;
        self.graph.clear();
        for column in &self.columns {
            let mut next = column.first_row;
            while let Some(row) = self.rows.get(next as usize) {
                if !row.view.is_fixed(domains) {
                    row.edges
                        .iter()
                        .filter(|edge| !domains.is_false(edge.1))
                        .for_each(|edge| self.graph.add_arc(edge.0));
                }
                next = row.next;
            }
            if column.load < column.most {
                self.graph.add_arc(spare);
            }
            self.graph.finish_node();
        }
        let has_surplus = |&index: &u32| self.columns[index as usize].load > self.columns[index as usize].least;
        (0..spare).filter(has_surplus).for_each(|column| self.graph.add_arc(column));
        self.graph.finish_node();
    }
}

impl Propagator for Flow {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.rows.iter().for_each(|row| on.domain_of(row.view));
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        self.repair(domains)?;
        self.build_residual_graph(domains);
        self.graph.find_components();
        let component = |edge: &(u32, Lit)| self.graph.component[edge.0 as usize];
        self.useless.clear();
        for row in self.rows.iter().filter(|row| !row.view.is_fixed(domains)) {
            let own = row.edge.as_ref().map(component);
            let useless = row.edges.iter().filter(|edge| Some(component(edge)) != own && !domains.is_false(edge.1));
            self.useless.extend(useless.map(|edge| (component(edge), edge.1)));
        }
        self.useless.sort_unstable();
        let useless = std::mem::take(&mut self.useless);
        for group in useless.chunk_by(|a, b| a.0 == b.0) {
            self.graph.reach(group[0].0, &mut self.is_reached);
            self.blame_cut(None);
            let reason = self.premises[..].record(domains);
            group.iter().try_for_each(|edge| domains.assign(!edge.1, reason))?;
        }
        self.useless = useless;
        Ok(())
    }
}
