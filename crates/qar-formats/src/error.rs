//! What a reader has to say about its input.

use std::{fmt, io};

use qar_budget::Stop;
use qar_formula::Place;

/// How many characters of a line are shown on each side of a fault.
const CONTEXT: usize = 60;

/// Why reading ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input breaks its format's grammar.
    Malformed,
    /// The input is well formed, but says something that we cannot honour.
    Unsupported,
    /// The input is past one of the [`limits`](crate::limits).
    Limit,
    /// The input, or a file that it includes, could not be read.
    Io,
    /// The budget ended.
    Stopped(Stop),
}

/// A fault in an input. It prints as `file:line:column: cause`, with the offending text below.
///
/// ```
/// use qar_formats::{ErrorKind, ReadError};
///
/// let error = ReadError::new(ErrorKind::Malformed, "expected `)`").at("in.p", 3).in_line("p(a b)", 4);
/// assert_eq!(error.to_string(), "in.p:3:5: expected `)`\n    p(a b)\n        ^");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    cause: String,
    place: Option<Place>,
    column: Option<usize>,
    /// The text, and how many of its characters come before the fault.
    excerpt: Option<(String, usize)>,
}

impl ReadError {
    /// An error without a place.
    pub fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, cause: cause.into(), place: None, column: None, excerpt: None }))
    }

    /// Says where it is, unless that is known already. Line 0 stands for the file as a whole.
    #[must_use]
    pub fn at(mut self, file: &str, line: usize) -> Self {
        self.0.place.get_or_insert_with(|| Place::new(file, line));
        self
    }

    /// Gives the column, counted from 1.
    #[must_use]
    pub fn in_column(mut self, column: usize) -> Self {
        self.0.column = Some(column);
        self
    }

    /// Takes the column and the offending text from the line of `text` that holds the byte `offset`.
    #[must_use]
    pub fn in_line(mut self, text: &str, offset: usize) -> Self {
        let (before, after) = text.split_at(text.floor_char_boundary(offset));
        let before = before.rsplit('\n').next().unwrap_or_default();
        let column = before.chars().count();
        let shown = before.chars().skip(column.saturating_sub(CONTEXT));
        let shown = shown.chain(after.chars().take_while(|&c| c != '\n').take(CONTEXT));
        self.0.excerpt = Some((shown.map(printable).collect(), column.min(CONTEXT)));
        self.in_column(column + 1)
    }

    /// Why reading ended.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What is wrong, without the place.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// The file and the line.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// The column, in characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.column
    }

    /// The offending text: the part of the line around the fault.
    pub fn text(&self) -> Option<&str> {
        self.0.excerpt.as_ref().map(|(text, _)| text.as_str())
    }
}

/// Keeps control characters from the terminal, one character for one so that columns stay.
fn printable(character: char) -> char {
    match character {
        '\t' | '\n' => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

fn plain(text: &str) -> String {
    text.chars().map(printable).collect()
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.place(), self.column()) {
            (Some(place), Some(column)) => write!(f, "{}:{column}: ", plain(&place.to_string()))?,
            (Some(place), None) => write!(f, "{}: ", plain(&place.to_string()))?,
            (None, _) => {}
        }
        f.write_str(&plain(self.cause()))?;
        match &self.0.excerpt {
            Some((text, before)) if !text.trim().is_empty() => write!(f, "\n    {text}\n    {:before$}^", ""),
            _ => Ok(()),
        }
    }
}

impl std::error::Error for ReadError {}

impl From<Stop> for ReadError {
    fn from(stop: Stop) -> Self {
        Self::new(ErrorKind::Stopped(stop), stop.to_string())
    }
}

/// Recovers the error of a [`Decoder`](crate::Decoder) that was used as a [`Read`](io::Read).
impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error| Self::new(ErrorKind::Io, error.to_string()))
    }
}

/// Something that was read in one way and may have been meant in another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    place: Place,
    message: String,
}

impl Warning {
    /// A warning about a place.
    pub fn new(place: Place, message: impl Into<String>) -> Self {
        Self { place, message: message.into() }
    }

    /// The file and the line.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// What it says, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&plain(&format!("{}: {}", self.place, self.message)))
    }
}
