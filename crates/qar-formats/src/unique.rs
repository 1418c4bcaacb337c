//! Unique names hold for free as long as no equation can be derived.

use qar_formula::{Place, Statement};
use qar_term::TermBank;

use crate::{ErrorKind, Origin, ReadError};

/// Refuses inputs that both declare constants distinct and can identify constants.
///
/// A [`Sink`](crate::Sink) keeps one for all the inputs of a run, and passes it what it is told.
///
/// ```
/// use qar_formats::{Origin, UniqueNames};
///
/// let mut names = UniqueNames::default();
/// assert!(names.distinct("@una", Origin::new("a.dlgp", 1, "")).is_ok());
/// assert!(names.same(Origin::new("b.dlgp", 7, "")).is_err());
/// ```
#[derive(Clone, Debug, Default)]
pub struct UniqueNames {
    declared: Option<(String, Place)>,
    equation: Option<String>,
}

impl UniqueNames {
    /// For [`Sink::distinct`](crate::Sink::distinct).
    pub fn distinct(&mut self, what: &str, origin: Origin<'_>) -> Result<(), ReadError> {
        self.declared.get_or_insert_with(|| (what.to_owned(), origin.place()));
        self.check()
    }

    /// For [`Sink::same`](crate::Sink::same).
    pub fn same(&mut self, origin: Origin<'_>) -> Result<(), ReadError> {
        self.equation.get_or_insert_with(|| match origin.label() {
            "" => format!("the statement at {}", origin.place()),
            label => format!("{label} ({})", origin.place()),
        });
        self.check()
    }

    /// For [`Sink::statement`](crate::Sink::statement).
    pub fn statement(&mut self, statement: &Statement, bank: &TermBank) -> Result<(), ReadError> {
        if self.equation.is_none() && statement.asserts_equation(bank) {
            self.equation = Some(statement.to_string());
        }
        self.check()
    }

    fn check(&self) -> Result<(), ReadError> {
        let (Some((what, place)), Some(equation)) = (&self.declared, &self.equation) else { return Ok(()) };
        let cause = format!("{what} makes constants distinct, which is not supported with the equality in {equation}");
        Err(ReadError::new(ErrorKind::Unsupported, cause).at(place.file(), place.line()))
    }
}
