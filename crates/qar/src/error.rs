//! What can go wrong.

use std::fmt;

use hashbrown::HashMap;
use qar_budget::Stop;
use qar_formats::{ErrorKind, ReadError};
use qar_formula::Place;
use qar_load::Fault;

use crate::{Query, Refusal};

/// Why there is no result. None of these means "no".
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input is missing or malformed.
    #[error(transparent)]
    Input(ReadError),
    /// Some statements are outside what can be decided.
    #[error("{}", list(.0))]
    Outside(Vec<Refusal>),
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
    /// A text stands for no class, or for several.
    #[error("`{name}` does not name exactly one class{}", suggest(.near))]
    #[non_exhaustive]
    NoSuchClass {
        /// The text.
        name: String,
        /// The classes that it may have been meant for.
        near: Vec<String>,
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

/// The refusals, with those of one reason together.
fn list(refusals: &[Refusal]) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        if let [only] = refusals {
            return write!(f, "{only}");
        }
        write!(f, "{} statements are outside what can be decided:", refusals.len())?;
        let (mut groups, mut numbers) = (Vec::<Vec<&Refusal>>::new(), HashMap::new());
        for refusal in refusals {
            let number =
                refusal.subject().map_or(groups.len(), |_| *numbers.entry(refusal.reason()).or_insert(groups.len()));
            groups.resize_with(groups.len().max(number + 1), Vec::new);
            groups[number].push(refusal);
        }
        for group in groups {
            if let [only] = group[..] {
                write!(f, "\n  {only}")?;
                continue;
            }
            write!(f, "\n  {} ({} times):", group[0].reason(), group.len())?;
            for refusal in group {
                let place = refusal.place().map(|place| format!("{place}: ")).unwrap_or_default();
                write!(f, "\n    {place}{}", refusal.subject().unwrap_or_default())?;
            }
        }
        Ok(())
    })
}

fn suggest(near: &[String]) -> String {
    if near.is_empty() { String::new() } else { format!("; did you mean {}?", near.join(" or ")) }
}

fn names(known: &[String]) -> String {
    if known.is_empty() { "none".to_owned() } else { known.join(", ") }
}

impl Error {
    pub(crate) fn outside(place: Option<&Place>, message: impl Into<String>) -> Self {
        Self::Outside(vec![Refusal::new(place.cloned(), message)])
    }

    /// Fails unless each of `names` is `known`.
    pub(crate) fn check_queries(names: &[impl AsRef<str>], known: Vec<Query>) -> Result<(), Self> {
        let known = Vec::from_iter(known.into_iter().map(|query| query.name().to_owned()));
        match names.iter().map(AsRef::as_ref).find(|name| !known.iter().any(|known| known == name)) {
            Some(name) => Err(Self::NoSuchQuery { name: name.to_owned(), known }),
            None => Ok(()),
        }
    }
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Self {
        match error.kind() {
            ErrorKind::Stopped(stop) => Self::Stopped(stop),
            ErrorKind::Unsupported => Self::outside(error.place(), error.to_string()),
            _ => Self::Input(error),
        }
    }
}

#[doc(hidden)]
impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Read(error) => error.into(),
            Fault::Refused(refusals) => Self::Outside(refusals),
        }
    }
}
