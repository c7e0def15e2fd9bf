//! Errors, written for the person who reads them.

use std::fmt::Display;
use std::io;
use std::path::Path;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong. Its text names the file or option, and the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    hint: Option<String>,
    detail: Option<String>,
}

/// The sort of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An option is out of its range.
    Usage,
    /// A photo, song, font or timeline cannot be used.
    Input,
    /// The result cannot be written.
    Output,
    /// Something that beatreel needs is not installed, or failed.
    System,
    /// The progress callback asked to stop.
    Cancelled,
}

impl Error {
    /// The sort of error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What the user can do about it.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: message.to_string(), hint: None, detail: None }
    }

    /// An input file is at fault. `cause` carries on from its name.
    pub(crate) fn input(path: &Path, cause: impl Display) -> Self {
        Self::new(ErrorKind::Input, format!("{} {cause}", path.display()))
    }

    pub(crate) fn unreadable(path: &Path, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => {
                Self::input(path, "does not exist").with_hint("check its name and folder")
            }
            _ => Self::input(path, format!("cannot be read: {}", plainly(error))),
        }
    }

    pub(crate) fn unwritable(path: &Path, error: &io::Error) -> Self {
        let hint = match error.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
                "free some space, or write to another disk"
            }
            _ => "choose another place",
        };
        Self::new(ErrorKind::Output, format!("cannot write {}: {}", path.display(), plainly(error)))
            .with_hint(hint)
    }

    pub(crate) fn interrupted() -> Self {
        Self::new(ErrorKind::Cancelled, "interrupted")
    }

    /// The same error in other words.
    pub(crate) fn reworded(self, reword: impl FnOnce(&str) -> String) -> Self {
        Self { message: reword(&self.message), ..self }
    }

    pub(crate) fn with_hint(self, hint: impl Display) -> Self {
        Self { hint: Some(hint.to_string()), ..self }
    }

    /// Says where in a larger whole the fault lies, such as in which shot.
    pub(crate) fn within(self, place: impl Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    /// Adds what only a developer wants to see.
    pub(crate) fn with_detail(self, detail: impl Display) -> Self {
        Self { detail: Some(detail.to_string()), ..self }
    }

    pub(crate) fn detail(&self) -> Option<&str> {
        self.detail.as_deref()
    }
}

/// The system's words for `error`, without its number.
pub(crate) fn plainly(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_lowercase()
}

/// "1 shot" or "2 shots".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
