//! What can go wrong, and whose fault it is.

use std::fmt::Display;
use std::path::Path;

/// A failure, with a message that is ready to show to a user.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The class of an [`Error`], which also decides the command's exit status.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file, key or argument is wrong (exit status 2).
    Input,
    /// Something outside the input failed, such as a full disk (exit status 1).
    Failure,
    /// The user stopped the run (exit status 130).
    Interrupted,
}

impl Error {
    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        let message = message.to_string();
        Self { kind, message }
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn failure(message: impl Display) -> Self {
        Self::new(ErrorKind::Failure, message)
    }

    /// A failed file operation; `action` is a verb such as "write".
    pub(crate) fn io(action: &str, path: &Path, cause: impl Display) -> Self {
        Self::failure(format!("cannot {action} {}: {cause}", path.display()))
    }
}

/// A value that is refused, before it is known which file and line it came from.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{key}: {problem}")]
pub(crate) struct Invalid {
    /// A dotted path such as `radio.cells.0.tdra`; empty for the whole document.
    pub key: String,
    /// What is wrong, and what would be right.
    pub problem: String,
}

impl Invalid {
    pub fn new(key: impl Display, problem: impl Display) -> Self {
        Self {
            key: key.to_string(),
            problem: problem.to_string(),
        }
    }

    /// The same problem, seen from the object that holds `parent`.
    pub fn under(self, parent: impl Display) -> Self {
        match self.key.as_str() {
            "" => Self::new(parent, self.problem),
            key => Self::new(format!("{parent}.{key}"), self.problem),
        }
    }
}

/// Returns an [`Invalid`] for `key` unless the condition holds.
macro_rules! require {
    ($condition:expr, $key:expr, $($problem:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::Invalid::new($key, format!($($problem)+)));
        }
    };
}
pub(crate) use require;
