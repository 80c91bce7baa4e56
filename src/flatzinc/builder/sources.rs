//! Groups the constraints of a file into the statements that the modeller wrote, so that a conflict can name those.
//!
//! MiniZinc passes on the name of a constraint and, with `--keep-paths`, its place. A constraint with neither is a
//! statement of its own.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::flatzinc::diagnostic::Place;
use crate::flatzinc::item::{Call, Expr, Kind};
use crate::flatzinc::value::Value;
use crate::model::{Float, FloatConstraint, Sources, Statement};

pub struct SourceList<'a> {
    /// The input from the start of line number `line` on.
    rest: &'a [u8],
    line: usize,
    statements: IndexMap<Key, Statement, FxBuildHasher>,
    sources: Sources,
    /// The floats that the compiler made, and that no constraint has defined yet.
    undefined_floats: FxHashSet<u32>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    name: Option<String>,
    /// The text that shows where it stands, and what tells it from others on that line.
    place: Option<(String, String)>,
}

impl<'a> SourceList<'a> {
    pub fn new(input: &'a [u8]) -> Self {
        let (statements, sources, undefined_floats) = Default::default();
        Self { rest: input, line: 1, statements, sources, undefined_floats }
    }

    pub fn introduce(&mut self, value: &Value) {
        match value {
            Value::Int(term) => self.sources.introduced.extend(term.variable()),
            Value::Bool(term) => self.sources.introduced.extend(term.variable()),
            Value::Set(term) => self.sources.introduced.extend(term.variable()),
            Value::Float(Float::Var(index)) => _ = self.undefined_floats.insert(*index),
            _ => {}
        }
    }

    /// `number` counts among the floats' constraints if it is a `float` one.
    pub fn add(&mut self, call: &Call<'_>, annotations: &[Expr<'_>], number: usize, float: Option<&FloatConstraint>) {
        let name = text_of(annotations, b"mzn_constraint_name").or_else(|| text_of(annotations, b"constraint_name"));
        let mut place = path_start(annotations);
        self.sources.has_paths |= place.is_some();
        if name.is_none() && place.is_none() {
            let shown = format!("{} on line {} of the FlatZinc", printable(call.name), self.line_of(call.place));
            place = Some((shown, self.statements.len().to_string()));
        }
        let result = float.and_then(|constraint| self.defined_float(constraint));
        let statement = self.statements.entry(Key { name, place }).or_default();
        match float {
            Some(_) => statement.float_constraints.push((number, result)),
            None => statement.constraints.push(number),
        }
    }

    fn defined_float(&mut self, constraint: &FloatConstraint) -> Option<u32> {
        use crate::model::{Comparison::Eq, Control::Holds};
        let result = match constraint {
            // The compiler puts the result of a sum last.
            FloatConstraint::Linear { terms, comparison: Eq, control: Holds, .. } => terms.last()?.1,
            FloatConstraint::Linear { .. } => return None,
            FloatConstraint::FromInt { result, .. }
            | FloatConstraint::FromBits { result, .. }
            | FloatConstraint::Apply { result, .. }
            | FloatConstraint::Element { result, .. } => *result,
        };
        if let Float::Var(index) = result { self.undefined_floats.take(&index) } else { None }
    }

    /// Places must come in ascending order.
    fn line_of(&mut self, place: Place) -> usize {
        let (passed, rest) = self.rest.split_at(place.offset_in(self.rest));
        (self.rest, self.line) = (rest, self.line + memchr::memchr_iter(b'\n', passed).count());
        self.line
    }

    /// The compiler leaves the name off some parts of a named constraint. They join it if it has their place to itself.
    pub fn finish(mut self) -> Sources {
        let mut names: FxHashMap<&(String, String), Vec<&String>> = FxHashMap::default();
        for (name, place) in self.statements.keys().filter_map(|key| key.name.as_ref().zip(key.place.as_ref())) {
            names.entry(place).or_default().push(name);
        }
        let mut joined: IndexMap<Key, Statement, FxBuildHasher> = IndexMap::default();
        for (key, part) in &self.statements {
            let only_name = key.place.as_ref().and_then(|place| names.get(place)).filter(|names| names.len() == 1);
            let name = key.name.clone().or_else(|| only_name.map(|names| names[0].clone()));
            let statement = joined.entry(Key { name, ..key.clone() }).or_default();
            statement.constraints.extend(&part.constraints);
            statement.float_constraints.extend(&part.float_constraints);
        }
        let labelled = joined.into_iter().map(|(key, statement)| {
            let parts = key.name.map(|name| format!("\"{name}\"")).into_iter().chain(key.place.map(|place| place.0));
            Statement { label: parts.collect::<Vec<_>>().join(" at "), ..statement }
        });
        self.sources.statements = labelled.collect();
        self.sources
    }
}

/// The file and line of the MiniZinc model that an item comes from, if its annotations say.
pub fn place_in_model(annotations: &[Expr<'_>]) -> Option<String> {
    path_start(annotations).map(|place| place.0)
}

/// A path lists the expressions around a constraint, outermost first, each as `file|line|column|...`.
fn path_start(annotations: &[Expr<'_>]) -> Option<(String, String)> {
    let path = text_of(annotations, b"mzn_path")?;
    path.split(';').find_map(|step| {
        let [file, line, column] = step.split('|').take(3).collect::<Vec<_>>()[..] else { return None };
        let name = file.rsplit(['/', '\\']).next().filter(|name| !name.is_empty())?;
        Some((format!("{name}:{line}"), format!("{file}|{column}")))
    })
}

fn text_of(annotations: &[Expr<'_>], name: &[u8]) -> Option<String> {
    annotations.iter().find_map(|annotation| match annotation.as_annotation()? {
        (own, [Expr { kind: Kind::String(text), .. }]) if own == name => Some(printable(text)),
        _ => None,
    })
}

fn printable(text: &[u8]) -> String {
    String::from_utf8_lossy(text).replace(|c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}'), " ")
}
