//! The provers, how each is called, and what its output means.

use std::path::{Path, PathBuf};
use std::process::Command;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Proof,
    Model,
    /// The problem is outside the prover's class.
    Refused,
    Unknown,
}

impl Answer {
    pub fn from_status(status: &str) -> Self {
        match status {
            "Theorem" | "Unsatisfiable" | "ContradictoryAxioms" => Self::Proof,
            "Satisfiable" | "CounterSatisfiable" => Self::Model,
            "Inappropriate" => Self::Refused,
            _ => Self::Unknown,
        }
    }

    pub fn status(self) -> &'static str {
        match self {
            Self::Proof => "Unsatisfiable",
            Self::Model => "Satisfiable",
            Self::Refused => "Inappropriate",
            Self::Unknown => "Unknown",
        }
    }

    /// A schedule may print a status for each of its strategies. The first that says something counts.
    pub fn from_output(output: &str) -> Self {
        let read = |line: &str| match line.trim() {
            "SPASS beiseite: Proof found." => Some(Self::Proof),
            "SPASS beiseite: Completion found." => Some(Self::Model),
            line => Some(Self::from_status(line.split_once("SZS status ")?.1.split(' ').next()?)),
        };
        output.lines().filter_map(read).find(|&answer| answer != Self::Unknown).unwrap_or(Self::Unknown)
    }

    pub fn is_verdict(self) -> bool {
        matches!(self, Self::Proof | Self::Model)
    }
}

/// A name, a program, and its arguments before the file. A schedule is planned for the limit that stands for `{}`.
const SYSTEMS: [(&str, &str, &str); 5] = [
    ("qar", "qar", "solve --threads 1"),
    ("Vampire-sat", "vampire", "--mode casc --intent sat --cores 1 --proof off -t {}"),
    ("Vampire", "vampire", "--mode casc --cores 1 --proof off -t {}"),
    ("E", "eprover", "--auto-schedule --silent --cpu-limit={}"),
    ("SPASS", "SPASS", "-TPTP -PGiven=0 -PProblem=0"),
];

#[derive(Clone, Debug)]
pub struct System {
    pub name: &'static str,
    pub program: PathBuf,
    arguments: &'static str,
}

impl System {
    /// Every system, qar first.
    pub fn all() -> impl Iterator<Item = Self> {
        SYSTEMS.into_iter().map(|(name, program, arguments)| Self { name, program: program.into(), arguments })
    }

    pub fn is_ours(&self) -> bool {
        self.name == SYSTEMS[0].0
    }

    pub fn is_on_path(&self) -> bool {
        self.program.to_str().and_then(crate::measure::on_path).is_some()
    }

    pub fn command(&self, file: &Path, seconds: f64) -> Command {
        let mut command = Command::new(&self.program);
        command.args(self.arguments.replace("{}", &seconds.ceil().to_string()).split(' ')).arg(file);
        command
    }
}

#[cfg(test)]
mod tests {
    use super::Answer;

    #[test]
    fn reads_each_prover() {
        assert_eq!(Answer::from_output("# SZS status GaveUp\n# SZS status Theorem\n"), Answer::Proof);
        assert_eq!(Answer::from_output("% SZS status CounterSatisfiable for a\n"), Answer::Model);
        assert_eq!(Answer::from_output("SPASS V 3.9\nSPASS beiseite: Completion found.\n"), Answer::Model);
        assert_eq!(Answer::from_output("SPASS beiseite: Ran out of time.\n"), Answer::Unknown);
    }
}
