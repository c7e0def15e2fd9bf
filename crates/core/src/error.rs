//! Errors, written for the person who reads them.

use std::fmt::Display;
use std::io;
use std::path::Path;

use crate::wording::plainly;

#[doc(hidden)]
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong. Its text names the file or option, and the cause. Several problems take a line each.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", self.problems.join("\n"))]
pub struct Error {
    kind: ErrorKind,
    /// Mostly one.
    problems: Vec<String>,
    /// Whether other problems may only follow from it.
    is_cause: bool,
    hint: Option<String>,
    detail: Option<String>,
    /// The field of a request that is at fault.
    field: Option<Box<str>>,
}

/// The sort of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "kebab-case")]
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
    /// The caller asked to stop.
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

    #[doc(hidden)]
    pub fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self {
            kind,
            problems: vec![message.to_string()],
            is_cause: false,
            hint: None,
            detail: None,
            field: None,
        }
    }

    /// An input file is at fault. `cause` carries on from its name.
    #[doc(hidden)]
    pub fn input(path: &Path, cause: impl Display) -> Self {
        Self::new(ErrorKind::Input, format!("{} {cause}", path.display()))
    }

    #[doc(hidden)]
    pub fn unreadable(path: &Path, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => {
                Self::input(path, "does not exist").with_hint("check its name and folder")
            }
            _ => Self::input(path, format!("cannot be read: {}", plainly(error))),
        }
    }

    #[doc(hidden)]
    pub fn unwritable(path: &Path, error: &io::Error) -> Self {
        let hint = match error.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
                "free some space, or write to another disk"
            }
            _ => "choose another place",
        };
        Self::new(ErrorKind::Output, format!("cannot write {}: {}", path.display(), plainly(error)))
            .with_hint(hint)
    }

    #[doc(hidden)]
    pub fn interrupted() -> Self {
        Self::new(ErrorKind::Cancelled, "interrupted")
    }

    /// The same error in other words.
    #[doc(hidden)]
    pub fn reworded(self, reword: impl Fn(&str) -> String) -> Self {
        Self { problems: self.problems.iter().map(|problem| reword(problem)).collect(), ..self }
    }

    #[doc(hidden)]
    pub fn with_hint(self, hint: impl Display) -> Self {
        Self { hint: Some(hint.to_string()), ..self }
    }

    /// Says where in a larger whole the fault lies, such as in which shot.
    #[doc(hidden)]
    pub fn within(self, place: impl Display) -> Self {
        self.reworded(|problem| format!("{place}: {problem}"))
    }

    #[doc(hidden)]
    pub fn with_others(mut self, problems: Vec<String>) -> Self {
        self.problems.extend(problems);
        self
    }

    #[doc(hidden)]
    pub fn problems(&self) -> &[String] {
        &self.problems
    }

    #[doc(hidden)]
    pub fn marked_as_cause(self) -> Self {
        Self { is_cause: true, ..self }
    }

    #[doc(hidden)]
    pub fn is_cause(&self) -> bool {
        self.is_cause
    }

    #[doc(hidden)]
    pub fn about(self, field: &str) -> Self {
        Self { field: Some(field.into()), ..self }
    }

    #[doc(hidden)]
    pub fn field(&self) -> Option<&str> {
        self.field.as_deref()
    }

    /// Adds what only a developer wants to see.
    #[doc(hidden)]
    pub fn with_detail(self, detail: impl Display) -> Self {
        Self { detail: Some(detail.to_string()), ..self }
    }

    #[doc(hidden)]
    pub fn detail(&self) -> Option<&str> {
        self.detail.as_deref()
    }
}
