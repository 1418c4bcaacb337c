//! Why a proof or a model was not accepted.

use std::io;

use qar_budget::Stop;

/// Why a proof or a model was not accepted.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    /// It is no proof for this input, or a model with a malformed line.
    #[error("line {line}{}: {reason}", step.map_or_else(String::new, |step| format!(", step {step}")))]
    #[non_exhaustive]
    Rejected {
        /// The line, counted from 1.
        line: usize,
        /// The number of the step on that line, if it has one.
        step: Option<usize>,
        /// What is wrong with it.
        reason: String,
    },
    /// It could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The budget ended first, so nothing is known about the proof or the model.
    #[error(transparent)]
    Stopped(#[from] Stop),
    /// It is a finite structure, but no model of this input. The text says what fails in it.
    #[error("{0}")]
    NoModel(String),
}

/// A [`CheckError`] that does not know its line yet.
#[derive(Debug)]
pub(crate) enum Fault {
    Wrong(String),
    Stopped(Stop),
}

impl Fault {
    pub fn at(self, line: usize, step: Option<usize>) -> CheckError {
        match self {
            Self::Wrong(reason) => CheckError::Rejected { line, step, reason },
            Self::Stopped(stop) => CheckError::Stopped(stop),
        }
    }
}

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl From<String> for Fault {
    fn from(reason: String) -> Self {
        Self::Wrong(reason)
    }
}

impl From<&str> for Fault {
    fn from(reason: &str) -> Self {
        Self::Wrong(reason.to_owned())
    }
}

pub(crate) fn require(condition: bool, reason: &str) -> Result<(), Fault> {
    if condition { Ok(()) } else { Err(reason.into()) }
}
