//! Puts decisions in the names that the model shows, for a drawing of the search tree.

use rustc_hash::FxHashMap;

use crate::engine::{Atom, Domains, IntVar, IntView, Lit};
use crate::lower::VariableMap;
use crate::model::{Model, Shape, Variable};

pub struct Labels {
    /// With the scale and the offset that lead from the engine's variable to the model's.
    ints: FxHashMap<IntVar, (String, i64, i64)>,
    lits: FxHashMap<Lit, String>,
}

impl Labels {
    pub fn new(model: &Model, map: &VariableMap, domains: &Domains) -> Self {
        let mut labels = Self { ints: FxHashMap::default(), lits: FxHashMap::default() };
        for output in model.outputs.iter().filter(|output| output.floats.is_none()) {
            for (place, variable) in output.terms.variables().into_iter().enumerate() {
                let name = if output.shape == Shape::Scalar {
                    output.name.to_string()
                } else {
                    format!("{}[{}]", output.name, index(&output.shape, place))
                };
                variable.into_iter().for_each(|variable| labels.add(name.clone(), variable, map, domains));
            }
        }
        labels
    }

    fn add(&mut self, name: String, variable: Variable, map: &VariableMap, domains: &Domains) {
        let mut either = |lit: Lit, yes: String, no: String| self.lits.extend([(lit, yes), (!lit, no)]);
        match variable {
            Variable::Bool(id) => either(map.bools[id.index()], name.clone(), format!("not {name}")),
            Variable::Int(id) => match map.ints[id.index()] {
                IntView::Const(_) => {}
                IntView::Bool { lit, low, high } => either(lit, format!("{name} = {high}"), format!("{name} = {low}")),
                IntView::Affine { var, scale, offset } => _ = self.ints.insert(var, (name, scale, offset)),
            },
            Variable::Set(id) => {
                let (set, universe) = &map.sets[id.index()];
                for (element, place) in universe.list.iter().zip(0..) {
                    either(
                        domains.members(*set)[place],
                        format!("{element} in {name}"),
                        format!("{element} not in {name}"),
                    );
                }
            }
        }
    }

    /// A decision on a variable that is not shown gets the engine's own name for it.
    pub fn describe(&self, domains: &Domains, atom: Atom) -> String {
        let compare = |x: IntVar, value: i64, relations: [&str; 2]| {
            [(x, i128::from(value)), (-x, -i128::from(value))].into_iter().zip(relations).find_map(
                |((x, value), relation)| {
                    let (name, scale, offset) = self.ints.get(&x)?;
                    Some(format!("{name} {relation} {}", value * i128::from(*scale) + i128::from(*offset)))
                },
            )
        };
        let label = match domains.canonical(atom) {
            Atom::AtLeast(x, value) => compare(x, value, [">=", "<="]),
            Atom::Lit(lit) => self.lits.get(&lit).cloned().or_else(|| {
                let (x, value) = domains.equality_of(lit)?;
                compare(x, value, [if lit.is_positive() { "=" } else { "!=" }; 2])
            }),
            Atom::LengthLex(_) | Atom::Refined(_) => None,
        };
        label.unwrap_or_else(|| format!("{atom:?}"))
    }
}

fn index(shape: &Shape, mut place: usize) -> String {
    let Shape::Array(ranges) = shape else { return (place + 1).to_string() };
    let mut indices = Vec::new();
    for &(low, high) in ranges.iter().rev() {
        let length = high.abs_diff(low) as usize + 1;
        indices.insert(0, (low + (place % length) as i64).to_string());
        place /= length;
    }
    indices.join(",")
}
