//! The search as a binary tree, for a profiler to draw.
//!
//! The tree is worked out from how the path of decisions changes. What follows a backjump is drawn as the second
//! branch of the decision that was jumped back to, and the branches that were jumped over as skipped.

use std::sync::Arc;

use super::Search;
use crate::engine::{Atom, Domains};

/// Is told of each node, after its parent.
pub trait Canvas: Send + Sync {
    fn add(&self, node: TreeNode);

    /// The next node is the root of a new tree.
    fn restart(&self);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Solution,
    Failure,
    /// It has two children.
    Branch,
    Skipped,
}

pub struct TreeNode {
    /// Counts from 0 in each tree.
    pub number: u32,
    /// The number of its parent, and which child it is.
    pub place: Option<(u32, u8)>,
    pub kind: NodeKind,
    pub label: String,
}

type Describe = Box<dyn Fn(&Domains, Atom) -> String>;

pub struct Drawing {
    canvas: Arc<dyn Canvas>,
    describe: Describe,
    /// By level: the decision and, while its second branch is still to come, the number of the node that made it.
    path: Vec<(Atom, Option<u32>)>,
    /// The place and label of the node that search is at. `None` once that has turned out to be a leaf.
    current: Option<(Option<(u32, u8)>, String)>,
    count: u32,
}

impl Search {
    pub fn draw_on(&mut self, canvas: Arc<dyn Canvas>, describe: Describe) {
        self.drawing = Some(Box::new(Drawing { canvas, describe, path: Vec::new(), current: None, count: 0 }));
    }

    /// `leaf` says how the current node ends, if it does.
    #[inline(always)]
    pub(super) fn draw(&mut self, leaf: Option<NodeKind>) {
        if let Some(drawing) = &mut self.drawing {
            drawing.follow(&self.engine.domains, &mut self.path.decisions().map(|decision| decision.atom), leaf);
        }
    }
}

impl Drawing {
    #[cold]
    fn follow(&mut self, domains: &Domains, decisions: &mut dyn Iterator<Item = Atom>, leaf: Option<NodeKind>) {
        let decisions: Vec<Atom> = decisions.collect();
        let mut shared = self.path.iter().zip(&decisions).take_while(|(old, new)| old.0 == **new).count();
        if shared < self.path.len() || self.current.is_none() {
            match self.path.get(shared).copied().filter(|_| self.current.is_none()) {
                Some((atom, Some(parent))) => {
                    self.path[shared].1 = None;
                    self.skip_below(shared);
                    self.current = Some((Some((parent, 1)), (self.describe)(domains, !atom)));
                    self.path.extend(decisions.get(shared).filter(|&&next| next == !atom).map(|&next| (next, None)));
                }
                _ => {
                    self.close();
                    self.canvas.restart();
                    (self.current, self.count) = (Some((None, String::new())), 0);
                }
            }
            shared = self.path.len();
        }
        for &atom in &decisions[shared..] {
            let parent = self.settle(NodeKind::Branch);
            self.path.push((atom, parent));
            self.current = Some((parent.map(|parent| (parent, 0)), (self.describe)(domains, atom)));
        }
        leaf.into_iter().for_each(|kind| _ = self.settle(kind));
    }

    /// Draws the current node, and returns its number.
    fn settle(&mut self, kind: NodeKind) -> Option<u32> {
        let (place, label) = self.current.take()?;
        self.canvas.add(TreeNode { number: self.count, place, kind, label });
        self.count = self.count.wrapping_add(1);
        Some(self.count.wrapping_sub(1))
    }

    fn skip_below(&mut self, level: usize) {
        for parent in self.path.split_off(level).into_iter().filter_map(|step| step.1) {
            self.current = Some((Some((parent, 1)), String::new()));
            self.settle(NodeKind::Skipped);
        }
    }

    /// Leaves no branch of the tree open.
    pub(super) fn close(&mut self) {
        self.settle(NodeKind::Skipped);
        self.skip_below(0);
    }
}
