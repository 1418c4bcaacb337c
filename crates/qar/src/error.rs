//! What can go wrong.

use qar_budget::Stop;
use qar_formats::{ErrorKind, ReadError};

/// Why there is no result. None of these means "no".
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input is missing or malformed.
    #[error(transparent)]
    Input(ReadError),
    /// Some statements are outside what can be decided. Each message names one, and the reason.
    #[error("{}", list(.0))]
    Outside(Vec<String>),
    /// The budget ended.
    #[error(transparent)]
    Stopped(#[from] Stop),
    /// A proof is rejected, or a result has none. The message names the step and the reason.
    #[error("{0}")]
    Proof(String),
    /// A query was asked for that the input does not have.
    #[error("there is no query named `{name}`; the queries are: {}", names(.known))]
    #[non_exhaustive]
    NoSuchQuery {
        /// The name that was asked for.
        name: String,
        /// The names of the queries that there are.
        known: Vec<String>,
    },
    /// A tuple does not fit a query.
    #[error("an answer to `{query}` has {columns} values, not {given}")]
    #[non_exhaustive]
    WrongWidth {
        /// The query's name.
        query: String,
        /// How many values its answers have.
        columns: usize,
        /// How many the tuple has.
        given: usize,
    },
}

fn list(messages: &[String]) -> String {
    match messages {
        [only] => only.clone(),
        _ => format!("{} statements are outside what can be decided:\n  {}", messages.len(), messages.join("\n  ")),
    }
}

fn names(known: &[String]) -> String {
    if known.is_empty() { "none".to_owned() } else { known.join(", ") }
}

impl Error {
    /// Fails unless each of `names` is `known`.
    pub(crate) fn check_queries(names: &[impl AsRef<str>], known: &[&str]) -> Result<(), Self> {
        let Some(name) = names.iter().map(AsRef::as_ref).find(|name| !known.contains(name)) else { return Ok(()) };
        Err(Self::NoSuchQuery { name: name.to_owned(), known: known.iter().map(|&name| name.to_owned()).collect() })
    }
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Self {
        match error.kind() {
            ErrorKind::Stopped(stop) => Self::Stopped(stop),
            ErrorKind::Unsupported => Self::Outside(vec![error.to_string()]),
            _ => Self::Input(error),
        }
    }
}
