//! The annotation `set_consistency("name")` on a constraint.
//!
//! The builder passes a constraint through `annotate`, which wraps it so that lowering compiles it to a decision
//! diagram.

use std::sync::Arc;

use super::arguments::Arguments;
use super::diagnostic::Result;
use super::item::{Expr, Kind};
use super::scope::Scope;
use crate::model::{Constraint, SetConsistency};

/// MiniZinc copies an annotation to every constraint that an expression becomes, so it passes in
/// silence on those that it does not apply to.
pub fn annotate<'a>(scope: &Scope<'a>, constraint: Constraint, annotations: &[Expr<'a>]) -> Result<Constraint> {
    for annotation in annotations {
        let Some((subject @ b"set_consistency", arguments)) = annotation.as_annotation() else { continue };
        let argument = Arguments::new(scope, annotation.place, subject, arguments, 1..=1)?.expression()?;
        let is_named = |entry: &&(&str, _)| matches!(argument.kind, Kind::String(name) if name == entry.0.as_bytes());
        let Some(&(_, consistency)) = SetConsistency::NAMES.iter().find(is_named) else {
            let names = SetConsistency::NAMES.map(|(name, _)| format!("\"{name}\"")).join(", ");
            return Err(argument.place.says(format!("unknown set consistency; use one of {names}")));
        };
        if constraint.is_elementary_on_sets() {
            return Ok(Constraint::Diagram(consistency, Arc::new(constraint)));
        }
    }
    Ok(constraint)
}
