//! Why there is no result.

use std::fmt;

use qar_budget::Stop;
use qar_class::Reason;

/// Why input was not taken.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// These statements or clauses are outside the class that can be decided. Each is named once, in order.
    #[error("{}", .0.iter().map(Refusal::to_string).collect::<Vec<_>>().join("\n"))]
    Outside(Vec<Refusal>),
    /// The budget ended first.
    #[error(transparent)]
    Stopped(#[from] Stop),
}

/// A statement or clause that is outside the class. Its text form names it and gives the reason.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    pub(crate) statement: usize,
    pub(crate) name: String,
    pub(crate) reason: Reason,
    pub(crate) variables: Vec<String>,
}

impl Refusal {
    /// Its index among all the statements and clauses that were given.
    pub fn statement(&self) -> usize {
        self.statement
    }

    /// The two variables that no atom joins, if that is the reason.
    pub fn unjoined(&self) -> Option<[&str; 2]> {
        match (self.reason, self.variables.as_slice()) {
            (Reason::Unguarded(..), [left, right]) => Some([left, right]),
            _ => None,
        }
    }

    /// Whether it is refused for its size, and not for its shape.
    pub fn is_past_limit(&self) -> bool {
        matches!(self.reason, Reason::TooLong(_))
    }

    /// The reason, as the end of a sentence.
    pub fn reason(&self) -> String {
        let variables = self.variables.join(" and ");
        match self.reason {
            Reason::Unguarded(..) => {
                format!("no atom of its body joins the variables {variables}, and invented values can reach its head")
            }
            Reason::NotCovering(_) => {
                format!("an atom has the variable {variables} beside a function term that lacks it")
            }
            Reason::DeepTerm => "a function is applied to a function term with variables".into(),
            Reason::IllFormed => "it has an ill-formed atom".into(),
            Reason::TooLong(limit) => format!("it has no guard, and more than the limit of {limit} atoms"),
            Reason::Equality => "it has an equality with a constant on neither side".into(),
            Reason::Congruence => "it applies a function to a constant, and the input has equalities".into(),
            reason => format!("{reason:?}"),
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is outside the class that can be decided: {}", self.name, self.reason())
    }
}
