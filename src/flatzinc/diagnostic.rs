//! Errors and warnings, and where in the input they point.
//!
//! Code that finds a fault makes a [`Diagnostic`] at a [`Place`]. Only when it is reported does [`Source`] work out the
//! line and column, so good input pays nothing for them.

use std::{fmt, io};

use rustc_hash::FxHashSet;

use crate::context::StopToken;

pub type Result<T> = std::result::Result<T, Diagnostic>;

pub const STOPPED: &str = "the run was stopped while the model was being read";

/// Why an input gave no model, as one message for the user.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct ReadError(String);

impl ReadError {
    pub(super) fn unreadable(name: &str, error: &io::Error) -> Self {
        let remedy = if error.kind() == io::ErrorKind::NotFound { "; check the path" } else { "" };
        Self(format!("{name}: cannot be read: {error}{remedy}"))
    }
}

/// The address of a byte of the input. It costs nothing to take, and becomes a line and a column
/// only for a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place(usize);

impl Place {
    /// Where `part`, a slice of the input, starts.
    pub fn of(part: &[u8]) -> Self {
        Self(part.as_ptr().addr())
    }

    /// How many bytes of `text` come before it.
    pub fn offset_in(self, text: &[u8]) -> usize {
        self.0.saturating_sub(Self::of(text).0).min(text.len())
    }

    pub fn says(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic { place: self, message: message.into() }
    }

    /// Ends reading here if the run has been asked to stop.
    pub fn poll(self, stop: &StopToken) -> Result<()> {
        if stop.is_stopped() { Err(self.says(STOPPED)) } else { Ok(()) }
    }
}

#[derive(Debug)]
pub struct Diagnostic {
    place: Place,
    message: String,
}

/// Shows a piece of the input in backticks, cut short if it would drown the message.
pub struct Quoted<'a>(pub &'a [u8]);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONGEST: usize = 80;
        let shown = String::from_utf8_lossy(&self.0[..self.0.len().min(LONGEST)]);
        let ellipsis = if self.0.len() > LONGEST { "..." } else { "" };
        write!(f, "`{}{ellipsis}`", shown.replace(char::is_control, "\u{fffd}"))
    }
}

/// The warnings about one input, each subject once.
#[derive(Default)]
pub struct Warnings<'a> {
    subjects: FxHashSet<&'a [u8]>,
    pub list: Vec<Diagnostic>,
}

impl<'a> Warnings<'a> {
    /// Finding a warning's line scans the input, so their number must be bounded.
    const MOST: usize = 50;

    pub fn once(&mut self, subject: &'a [u8], place: Place, message: fmt::Arguments<'_>) {
        if self.list.len() <= Self::MOST && self.subjects.insert(subject) {
            let is_last = self.list.len() == Self::MOST;
            self.list.push(place.says(if is_last {
                "further warnings are left out".into()
            } else {
                message.to_string()
            }));
        }
    }
}

pub struct Source<'a> {
    pub name: &'a str,
    pub bytes: &'a [u8],
}

impl Source<'_> {
    pub fn error(&self, diagnostic: &Diagnostic) -> ReadError {
        ReadError(self.describe(diagnostic))
    }

    pub fn describe(&self, diagnostic: &Diagnostic) -> String {
        let before = &self.bytes[..diagnostic.place.offset_in(self.bytes)];
        let line = memchr::memchr_iter(b'\n', before).count() + 1;
        let line_start = memchr::memrchr(b'\n', before).map_or(0, |newline| newline + 1);
        let column = String::from_utf8_lossy(&before[line_start..]).chars().count() + 1;
        format!("{}:{line}:{column}: {}", self.name, diagnostic.message)
    }
}
