//! The programs that are compared, and how each is run.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::answers::Answers;
use super::task::{Task, Theory};
use super::{asp, nemo};
use crate::Outcome;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    Qar,
    QarOnOneThread,
    Nemo,
    Gringo,
    Clingo,
    DuckDb,
}

impl System {
    pub const ALL: [Self; 6] = [Self::Qar, Self::QarOnOneThread, Self::Nemo, Self::Gringo, Self::Clingo, Self::DuckDb];

    pub fn name(self) -> &'static str {
        match self {
            Self::Qar => "qar",
            Self::QarOnOneThread => "qar-1",
            Self::Nemo => "nmo",
            Self::Gringo => "gringo",
            Self::Clingo => "clingo",
            Self::DuckDb => "duckdb",
        }
    }

    /// The first line that it prints about its version, unless it is not installed.
    pub fn version(self, qar: &Path) -> Option<String> {
        let output = match self {
            Self::Qar | Self::QarOnOneThread => Command::new(qar).arg("--version").output(),
            Self::DuckDb => {
                Command::new("python3").args(["-c", "import duckdb; print('duckdb', duckdb.__version__)"]).output()
            }
            _ => Command::new(self.name()).arg("--version").output(),
        };
        Some(String::from_utf8(output.ok()?.stdout).ok()?.lines().next()?.to_owned())
    }

    /// On Horn rules clingo only adds to gringo's work, so it runs there only in gringo's place.
    pub fn takes(self, theory: &Theory, systems: &[Self]) -> bool {
        match self {
            Self::Qar | Self::QarOnOneThread => true,
            Self::Nemo | Self::Gringo => theory.is_horn(),
            Self::Clingo => !theory.is_horn() || !systems.contains(&Self::Gringo),
            Self::DuckDb => theory.has_csv,
        }
    }

    /// Writes its input into `scratch`, and says how to run it.
    pub fn prepare(self, task: &Task, theory: &Theory, qar: &Path, scratch: &Path) -> Outcome<Command> {
        let mut command = Command::new(match self {
            Self::Qar | Self::QarOnOneThread => qar,
            Self::DuckDb => Path::new("python3"),
            _ => Path::new(self.name()),
        });
        command.current_dir(scratch);
        match self {
            Self::Qar | Self::QarOnOneThread => {
                let threads = if self == Self::Qar { "2" } else { "1" };
                command.current_dir(&task.folder).args(&task.arguments).args(["--format", "json", "--threads", threads])
            }
            Self::Nemo => {
                nemo::write(theory, &scratch.join("task.rls"))?;
                command.args(["task.rls", "--overwrite-results", "--no-warnings"])
            }
            Self::Gringo | Self::Clingo => {
                asp::write(theory, &scratch.join("task.lp"))?;
                let cautious =
                    ["--enum-mode=cautious", "--quiet=1", "--verbose=0"].iter().filter(|_| self == Self::Clingo);
                command.args(["task.lp", "--warn=none"]).args(cautious)
            }
            Self::DuckDb => {
                command.args(["-c", include_str!("load.py")]).args(theory.tables.iter().map(|table| &table.path))
            }
        };
        Ok(command)
    }

    /// The exit code of a run that got to its end.
    pub fn success(self) -> i32 {
        if self == Self::Clingo { 30 } else { 0 }
    }

    /// The answers of a run that printed to `output`. DuckDB only loads.
    pub fn answers(self, task: &Task, theory: &Theory, output: &Path) -> Outcome<Option<Answers>> {
        Ok(Some(match self {
            Self::Qar | Self::QarOnOneThread => Answers::from_json(task, theory, &fs::read_to_string(output)?)?,
            Self::Nemo => nemo::answers(theory, &output.with_file_name("results"))?,
            Self::Gringo | Self::Clingo => asp::answers(theory, &fs::read_to_string(output)?)?,
            Self::DuckDb => return Ok(None),
        }))
    }
}
