//! Statements and facts that cannot be honoured.

use std::fmt;

use qar_budget::Stop;
use qar_formats::ReadError;
use qar_formula::{Place, Statement};

/// A statement that is outside what can be decided. Its text form names it, its place and the reason.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    place: Option<Place>,
    /// What is refused, if the reason does not name it.
    subject: Option<String>,
    reason: String,
    approximable: bool,
}

impl Refusal {
    /// A refusal that an approximation does not cure. The message names what is refused.
    #[doc(hidden)]
    pub fn new(place: Option<Place>, message: impl Into<String>) -> Self {
        Self { place, subject: None, reason: message.into(), approximable: false }
    }

    /// The refusal of something that an approximation can weaken or drop.
    #[doc(hidden)]
    pub fn of(place: Option<Place>, subject: impl Into<String>, reason: impl Into<String>) -> Self {
        Self { place, subject: Some(subject.into()), reason: reason.into(), approximable: true }
    }

    /// As [`Self::of`], with the statement's label, or else its text.
    #[doc(hidden)]
    pub fn of_statement(statement: &Statement, reason: impl Into<String>) -> Self {
        let names = [statement.label(), statement.text().unwrap_or_default()];
        let name = names.into_iter().find(|name| !name.is_empty()).unwrap_or("this statement");
        Self::of(statement.place().cloned(), name, reason)
    }

    /// The same where it is too late for an approximation.
    #[doc(hidden)]
    #[must_use]
    pub fn for_good(self) -> Self {
        Self { approximable: false, ..self }
    }

    /// Where the statement stands, if it stands in an input.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    /// What is refused, as the input has it, unless the [reason](Self::reason) names that itself.
    pub fn subject(&self) -> Option<&str> {
        self.subject.as_deref()
    }

    /// Why it is refused.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// Whether a loader that is told to approximate would weaken or drop the statement, and go on.
    pub fn is_approximable(&self) -> bool {
        self.approximable
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.place, &self.subject) {
            (Some(place), Some(subject)) => write!(f, "{place}: {subject}: {}", self.reason),
            (None, Some(subject)) => write!(f, "{subject}: {}", self.reason),
            (_, None) => f.write_str(&self.reason),
        }
    }
}

pub(crate) fn from_owl(outside: &qar_owl::Outside) -> Refusal {
    Refusal::of(Some(outside.place().clone()), outside.text(), outside.reason())
}

/// Why data was not taken.
#[derive(Clone, Debug)]
pub enum Fault {
    /// It could not be read, or the budget ended.
    Read(ReadError),
    /// It breaks a condition.
    Refused(Vec<Refusal>),
}

impl Fault {
    /// Fails if there is a message.
    pub(crate) fn check(messages: impl IntoIterator<Item = String>) -> Result<(), Self> {
        let refusals = Vec::from_iter(messages.into_iter().map(|message| Refusal::new(None, message)));
        if refusals.is_empty() { Ok(()) } else { Err(Self::Refused(refusals)) }
    }
}

impl From<ReadError> for Fault {
    fn from(error: ReadError) -> Self {
        Self::Read(error)
    }
}

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Self {
        Self::Read(stop.into())
    }
}
