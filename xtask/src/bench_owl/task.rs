//! A case of `cases.jsonl`, and the size of its right result.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::Outcome;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Classify,
    Solve,
    Answer,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Classify, Self::Solve, Self::Answer];

    pub fn name(self) -> &'static str {
        match self {
            Self::Classify => "classify",
            Self::Solve => "solve",
            Self::Answer => "answer",
        }
    }
}

/// Enough of a result to tell whether a system did the work.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Summary {
    /// An SZS status.
    Status(String),
    /// The number of distinct rows of each query.
    Rows(BTreeMap<String, usize>),
}

impl Summary {
    pub fn consistent(is_consistent: bool) -> Self {
        Self::Status(if is_consistent { "Satisfiable" } else { "Unsatisfiable" }.into())
    }

    /// How it differs from the `expected` result, if it does.
    pub fn difference(&self, expected: &Self) -> Option<String> {
        match (self, expected) {
            (Self::Rows(found), Self::Rows(expected)) => {
                let rows = |name| found.get(name).copied().unwrap_or_default();
                let (name, count) = expected.iter().find(|&(name, &count)| rows(name) != count)?;
                Some(format!("{} rows of {name}, not {count}", rows(name)))
            }
            // A prover need not notice that the axioms alone are contradictory.
            (Self::Status(one), Self::Status(other)) if one == other || is_theorem(one) && is_theorem(other) => None,
            (Self::Status(status), _) => Some(format!("says {status}")),
            (Self::Rows(_), _) => Some("gives no status".into()),
        }
    }
}

fn is_theorem(status: &str) -> bool {
    matches!(status, "Theorem" | "ContradictoryAxioms")
}

pub struct Task {
    pub name: String,
    pub kind: Kind,
    pub folder: PathBuf,
    /// qar's arguments.
    pub arguments: Vec<String>,
    pub expected: Summary,
}

/// The cases of a folder that expect a result, and not an error.
pub fn tasks(folder: &Path) -> Outcome<Vec<Task>> {
    let path = folder.join("cases.jsonl");
    let mut tasks = Vec::new();
    for line in fs::read_to_string(&path).map_err(|error| format!("{}: {error}", path.display()))?.lines() {
        let case: Value = serde_json::from_str(line)?;
        let arguments: Vec<String> = serde_json::from_value(case["args"].clone())?;
        let kind = Kind::ALL.into_iter().find(|kind| arguments.first().is_some_and(|word| word == kind.name()));
        let count = |(name, rows): (&String, &Value)| Some((name.clone(), rows["count"].as_u64()? as usize));
        let rows = case["queries"].as_object().map(|queries| Summary::Rows(queries.iter().filter_map(count).collect()));
        let expected = rows.or(case["status"].as_str().map(|status| Summary::Status(status.into())));
        if let (Some(name), Some(kind), Some(expected)) = (case["name"].as_str(), kind, expected) {
            tasks.push(Task { name: name.into(), kind, folder: folder.canonicalize()?, arguments, expected });
        }
    }
    Ok(tasks)
}

impl Task {
    pub fn has_flag(&self, flag: &str) -> bool {
        self.arguments.iter().any(|word| word == flag)
    }

    /// Its input files, unless it has a flag that the peers have nothing for.
    pub fn files(&self) -> Outcome<Vec<PathBuf>> {
        let mut files = Vec::new();
        for word in &self.arguments[1..] {
            let path = self.folder.join(word);
            match word.as_str() {
                "--data" | "--ignore-imports" | "--indirect" => {}
                flag if flag.starts_with('-') => return Err(format!("the peers have no {flag}").into()),
                _ if path.is_dir() => {
                    let first = files.len();
                    fs::read_dir(path)?.try_for_each(|entry| entry.map(|entry| files.push(entry.path())))?;
                    files[first..].sort();
                }
                _ => files.push(path),
            }
        }
        Ok(files)
    }
}
