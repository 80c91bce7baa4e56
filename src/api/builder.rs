//! Makes a model in code. It writes FlatZinc, so it has every constraint of the reader and passes the same checks.
//!
//! A program adds variables to a [`ModelBuilder`], passes the [`Term`]s that it gets back to constraints, and calls
//! `build`.

use std::fmt::{self, Write};
use std::ops::RangeInclusive;

use super::{Error, ErrorKind, Model};
use crate::sets::RangeSet;

/// Collects variables and constraints. A mistake in any of them is reported by [`build`](Self::build).
///
/// Each variable has a name of its own, by which a [`Solution`](crate::Solution) gives its value. A name is made of
/// ASCII letters, digits and underscores, and starts with a letter.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use lenlex::{ModelBuilder, Options, Value};
///
/// // Of the pairs from 1..5 that avoid 5, the one whose least element is greatest.
/// let mut builder = ModelBuilder::new();
/// let pair = builder.set_var("pair", 1..=5);
/// let least = builder.int_var("least", 1..=5);
/// builder.constrain("set_card", [pair.clone(), 2.into()]);
/// builder.constrain("set_in_reif", [5.into(), pair.clone(), false.into()]);
/// builder.constrain("set_min", [pair, least.clone()]);
/// builder.maximize(least);
///
/// let outcome = builder.build()?.solve(&Options::new(), |_| ControlFlow::Continue(()))?;
/// assert_eq!(outcome.solution().and_then(|best| best.get("pair")), Some(Value::Set(vec![3..=4])));
/// # Ok::<(), lenlex::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ModelBuilder {
    /// Each has one item on a line.
    variables: String,
    constraints: String,
    goal: Option<String>,
    /// The first name that is no identifier, and so might read as something else.
    bad_name: Option<String>,
}

/// An argument of a constraint: a variable, a constant or an array.
///
/// Integers and Booleans convert into terms, and an iterator of terms collects into an array.
#[derive(Clone, Debug)]
pub struct Term(String);

impl ModelBuilder {
    /// A satisfaction problem with no variables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a Boolean variable.
    pub fn bool_var(&mut self, name: &str) -> Term {
        self.declare(format_args!("bool"), name)
    }

    /// Adds an integer variable. The constraint `set_in` can make holes in its domain.
    pub fn int_var(&mut self, name: &str, domain: RangeInclusive<i64>) -> Term {
        self.declare(format_args!("{}..{}", domain.start(), domain.end()), name)
    }

    /// Adds a variable whose values are the subsets of `universe`.
    pub fn set_var(&mut self, name: &str, universe: RangeInclusive<i64>) -> Term {
        self.declare(format_args!("set of {}..{}", universe.start(), universe.end()), name)
    }

    /// Adds the FlatZinc constraint with this `name`. The manual's page on FlatZinc lists them.
    pub fn constrain(&mut self, name: &str, arguments: impl IntoIterator<Item = Term>) {
        let name = self.checked(name);
        _ = writeln!(self.constraints, "constraint {name}({});", list(arguments.into_iter().map(|term| term.0)));
    }

    /// Asks for the solution with the least value of an integer, in place of any earlier objective.
    pub fn minimize(&mut self, objective: Term) {
        self.goal = Some(format!("minimize {}", objective.0));
    }

    /// Asks for the solution with the greatest value of an integer, in place of any earlier objective.
    pub fn maximize(&mut self, objective: Term) {
        self.goal = Some(format!("maximize {}", objective.0));
    }

    /// The model so far.
    ///
    /// # Errors
    ///
    /// If a name is malformed or repeated, a constraint is unknown, or its arguments do not fit it. The message
    /// quotes the item at fault.
    pub fn build(&self) -> Result<Model, Error> {
        if let Some(name) = &self.bad_name {
            let message = format!("the name {name:?} must start with a letter, and hold only letters, digits and `_`");
            return Err(Error::new(ErrorKind::Model, message));
        }
        let goal = self.goal.as_deref().unwrap_or("satisfy");
        let text = format!("{}{}solve {goal};", self.variables, self.constraints);
        Model::parse(&text).map_err(|error| quote_item(&error, &text).unwrap_or(error))
    }

    fn declare(&mut self, domain: fmt::Arguments, name: &str) -> Term {
        let name = self.checked(name);
        _ = writeln!(self.variables, "var {domain}: {name} :: output_var;");
        Term(name.into())
    }

    fn checked<'n>(&mut self, name: &'n str) -> &'n str {
        let is_word = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        if is_word && name.starts_with(|first: char| first.is_ascii_alphabetic()) && !matches!(name, "true" | "false") {
            return name;
        }
        self.bad_name.get_or_insert_with(|| name.into());
        "malformed"
    }
}

/// Replaces the line and column in a message, which point into a text that the user never sees.
fn quote_item(error: &Error, text: &str) -> Option<Error> {
    const LONGEST_QUOTE: usize = 80;
    let message = error.to_string();
    let [_name, line, _column, cause] = message.splitn(4, ':').collect::<Vec<_>>()[..] else { return None };
    let item = text.lines().nth(line.parse::<usize>().ok()?.checked_sub(1)?)?;
    let ellipsis = if item.len() > LONGEST_QUOTE { "..." } else { "" };
    Some(Error::new(error.kind(), format_args!("in `{item:.LONGEST_QUOTE$}{ellipsis}`:{cause}")))
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

impl Term {
    /// A constant set of integers.
    pub fn set(elements: impl IntoIterator<Item = i64>) -> Self {
        let set: RangeSet = elements.into_iter().collect();
        match set.ranges() {
            [(low, high)] => Self(format!("{low}..{high}")),
            _ => Self(format!("{{{}}}", list(set.iter().map(|element| element.to_string())))),
        }
    }
}

impl From<i64> for Term {
    fn from(value: i64) -> Self {
        Self(value.to_string())
    }
}

impl From<bool> for Term {
    fn from(value: bool) -> Self {
        Self(value.to_string())
    }
}

impl From<&Term> for Term {
    fn from(term: &Term) -> Self {
        term.clone()
    }
}

impl<T: Into<Term>> FromIterator<T> for Term {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(format!("[{}]", list(items.into_iter().map(|item| item.into().0))))
    }
}
