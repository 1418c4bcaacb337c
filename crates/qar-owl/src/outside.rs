//! Axioms that cannot be honoured in full.

use std::fmt;

use qar_formula::Place;

/// An axiom, a triple or a literal that the translation weakened or dropped.
///
/// What follows from the translation still follows from the input, but more may. It prints as
/// `file:line: axiom: reason`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outside {
    place: Place,
    text: String,
    reason: String,
}

impl Outside {
    pub(crate) fn new(place: Place, text: String, reason: impl Into<String>) -> Self {
        Self { place, text, reason: reason.into() }
    }

    /// Where it stands.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// The axiom in functional syntax, or the triple, with prefixes.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Why it is outside.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}

impl fmt::Display for Outside {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}: {}", self.place, self.text, self.reason)
    }
}
