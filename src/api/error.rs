//! The one error type of the library.
//!
//! Reading, building and solving all return it. A program shows its message, or matches on its [`ErrorKind`].

/// Why there is no model, or no outcome. It displays as one line for a person to read.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// Where the cause of an [`Error`] lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The system could not read a file or start a thread.
    System,
    /// The model is malformed, or uses something that Lenlex does not support.
    Model,
    /// The stop token was set while a model was read. A stop while solving is no error.
    Stopped,
    /// A fault in Lenlex. The solutions that came before it are still valid.
    Internal,
}

impl Error {
    pub(super) fn new(kind: ErrorKind, message: impl ToString) -> Self {
        Self { kind, message: message.to_string() }
    }

    pub(super) fn panicked() -> Self {
        Self::new(ErrorKind::Internal, "internal fault: a panic; please report this model")
    }

    /// Where the cause lies.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}
