//! How a command ends: exit codes and their messages.

use std::fmt::Display;
use std::io;
use std::path::Path;

use qar::{Doubt, Error, ErrorKind, ReadError, Refusal, Status, Stop};

const HINT: &str =
    "With --approximate, what is outside is weakened or dropped. Answers are then certain, but some may be missing.";

/// The exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    /// Decided, whether yes or no.
    Decided = 0,
    /// A proof is rejected, or the output cannot be written.
    Failed = 1,
    /// Wrong usage.
    Usage = 2,
    /// An input is missing or malformed.
    Input = 3,
    /// The input or the export is outside what can be decided.
    Outside = 4,
    /// A limit was reached, or the result is an approximation.
    Unknown = 5,
    /// The input is inconsistent.
    Inconsistent = 6,
}

/// Why a command does not end with exit code 0.
#[derive(Debug)]
pub enum Failure {
    /// A code with its message.
    Other(Code, String),
    /// An input breaks its format's grammar.
    Syntax(ReadError),
    /// Statements are refused, and `--approximate` would take them.
    Approximable(Error),
    /// A limit was reached.
    Stopped(Stop),
    /// A result could not be written.
    Output(io::Error),
}

/// What every command returns.
pub type Outcome = Result<(), Failure>;

impl Failure {
    pub fn new(code: Code, message: impl Display) -> Self {
        Self::Other(code, message.to_string())
    }

    /// The input is inconsistent, for this cause.
    pub fn inconsistent(cause: &str) -> Self {
        Self::new(Code::Inconsistent, format_args!("{cause}; `qar explain` on the same rules and data shows why"))
    }

    /// How a command with a result of this status ends.
    pub fn unless_consistent(status: Status) -> Outcome {
        match status {
            Status::Consistent => Ok(()),
            Status::Unknown(doubt) => Err(doubt.into()),
            Status::Inconsistent => Err(Self::inconsistent("the input has no model")),
        }
    }

    /// A failure to write comes before the outcome, but a closed pipe hides none.
    pub fn after_writing(outcome: Outcome, written: Outcome) -> Outcome {
        match written {
            Err(failure) if outcome.is_ok() || !failure.is_closed_pipe() => Err(failure),
            _ => outcome,
        }
    }

    /// Whether our reader has seen enough, which is no fault.
    pub fn is_closed_pipe(&self) -> bool {
        matches!(self, Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe)
    }

    /// Names the file that could not be written.
    pub fn writing(self, path: &Path) -> Self {
        match &self {
            Self::Output(error) if !self.is_closed_pipe() => {
                Self::new(Code::Failed, format_args!("cannot write {}: {error}", path.display()))
            }
            _ => self,
        }
    }

    /// The same for a command that `--approximate` does not help.
    pub fn without_hint(self) -> Self {
        if let Self::Approximable(error) = self { Self::new(Code::Outside, error) } else { self }
    }

    /// The exit code, and the message if there is one.
    pub fn report(self) -> (Code, Option<String>) {
        let (code, message) = match self {
            _ if self.is_closed_pipe() => return (Code::Decided, None),
            Self::Output(error) => (Code::Failed, format!("cannot write the output: {error}")),
            Self::Syntax(error) => (Code::Input, error.to_string()),
            Self::Approximable(error) => (Code::Outside, format!("{error}\n{HINT}")),
            Self::Stopped(stop) => (Code::Unknown, stop.to_string()),
            Self::Other(code, message) => (code, message),
        };
        let kind = match code {
            Code::Unknown => "incomplete",
            Code::Inconsistent => "inconsistent",
            _ => "error",
        };
        (code, Some(format!("{kind}: {message}")))
    }
}

/// The library reports what it cannot read as its own [`Error`], so an I/O error is one of writing.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl From<Doubt> for Failure {
    fn from(doubt: Doubt) -> Self {
        match doubt {
            Doubt::Stopped(stop) => Self::Stopped(stop),
            Doubt::Open => Self::new(Code::Unknown, format_args!("{doubt}; with --timeout it uses all that time")),
            _ => Self::new(Code::Unknown, doubt),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let code = match error {
            Error::Outside(ref refusals) if refusals.iter().all(Refusal::is_approximable) => {
                return Self::Approximable(error);
            }
            Error::Outside(_) => Code::Outside,
            Error::Stopped(stop) => return Self::Stopped(stop),
            Error::Input(error) if error.kind() == ErrorKind::Malformed => return Self::Syntax(error),
            Error::Proof(_) => Code::Failed,
            Error::NoSuchQuery { .. } | Error::NoSuchClass { .. } => Code::Usage,
            _ => Code::Input,
        };
        Self::new(code, error)
    }
}
