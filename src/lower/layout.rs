//! The axes of the shown arrays and the circuits of a model, restated over engine variables for its neighbourhoods.

use super::Lowering;
use crate::engine::{Conflict, IntView, Var};
use crate::model::{Constraint, IntGlobal, Set, Shape, Terms};
use crate::search::{Axis, Item, Layout, Successors};

impl Lowering<'_> {
    pub(super) fn layout(&mut self) -> Result<Layout, Conflict> {
        let (model, mut layout) = (self.model, Layout::default());
        let most = self.domains().context.tuning.search.max_layout_parts;
        // An axis is known by its range and, in a square array, by how many earlier dimensions have that too.
        let mut keys = Vec::new();
        for output in &model.outputs {
            let Shape::Array(ranges) = &output.shape else { continue };
            let vars = self.vars(&output.terms)?;
            let mut stride = vars.len();
            for (dimension, range) in ranges.iter().enumerate().filter(|_| !vars.is_empty()) {
                let length = range.1.abs_diff(range.0) as usize + 1;
                stride = (stride / length).max(1);
                let key = (*range, ranges[..dimension].iter().filter(|&earlier| earlier == range).count());
                if !keys.contains(&key) && keys.len() < most {
                    keys.push(key);
                    layout.axes.push(Axis::new(length));
                }
                let Some(axis) = keys.iter().position(|&own| own == key) else { continue };
                for (place, var) in vars.iter().enumerate() {
                    var.inspect(|&var| layout.axes[axis].add(var, place / stride % length));
                }
            }
        }
        for constraint in &model.constraints {
            if let Constraint::IntGlobal(global) = constraint.unannotated()
                && let IntGlobal::Circuit { successors, start, .. } = &**global
                && !successors.is_empty()
                && layout.circuits.len() < most
            {
                let views = successors.iter().map(|&next| self.view(next)).collect::<Result<_, _>>()?;
                layout.circuits.push(Successors { views, start: *start });
            }
        }
        Ok(layout)
    }

    /// `None` for a constant.
    fn vars(&mut self, terms: &Terms) -> Result<Vec<Option<Var>>, Conflict> {
        let var = |view| (!matches!(view, IntView::Const(_))).then(|| Item::Int(view).var());
        let mut vars = Vec::new();
        match terms {
            Terms::Ints(ints) => ints.iter().try_for_each(|&int| self.view(int).map(|view| vars.push(var(view))))?,
            Terms::Bools(flags) => {
                flags.iter().try_for_each(|&flag| self.lit(flag).map(|lit| vars.push(var(lit.into()))))?
            }
            Terms::Sets(sets) => {
                vars.extend(
                    sets.iter()
                        .map(|set| if let Set::Var(id) = set { Some(Var::Set(self.set_var(*id))) } else { None }),
                );
            }
        }
        Ok(vars)
    }
}
