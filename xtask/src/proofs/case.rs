//! One command line of a suite, run with `--proof` and then verified.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;

use crate::Outcome;

pub struct Case {
    pub name: String,
    /// `solve` or `answer`, and what follows it.
    words: Vec<String>,
}

impl Case {
    pub fn new(name: String, words: Vec<String>) -> Self {
        Self { name, words }
    }

    /// The lines of a `cases.jsonl` that solve or answer, and are not known to be satisfiable.
    pub fn read_all(lines: &str) -> Outcome<Vec<Self>> {
        let mut cases = Vec::new();
        for line in lines.lines() {
            let case: Value = serde_json::from_str(line)?;
            let words = texts(&case["args"]);
            let has_model = case["status"].as_str().is_some_and(|status| status.ends_with("Satisfiable"));
            if words.first().is_some_and(|command| command == "solve" || command == "answer") && !has_model {
                cases.push(Self::new(case["name"].as_str().unwrap_or_default().to_owned(), words));
            }
        }
        Ok(cases)
    }
}

pub struct Checked {
    pub steps: usize,
    pub answers: usize,
}

pub struct Runner<'a> {
    pub qar: &'a Path,
    /// Where the cases' paths start.
    pub folder: &'a Path,
    pub scratch: &'a Path,
    pub engine: &'a str,
    pub timeout: &'a str,
}

impl Runner<'_> {
    fn prove(&self, case: &Case, file: &Path, format: &str) -> Outcome<Output> {
        fs::remove_file(file).ok();
        let mut command = Command::new(self.qar);
        command.current_dir(self.folder).args(&case.words).args(["--engine", self.engine, "--timeout", self.timeout]);
        command.args(if case.words[0] == "answer" { &["--format", "json"][..] } else { &[] });
        Ok(command.arg("--proof").arg(file).args(["--proof-format", format]).output()?)
    }

    /// Gives nothing if the run has no result that needs a proof.
    pub fn prove_and_verify(&self, case: &Case) -> Outcome<Option<Checked>> {
        let file = self.scratch.join("proof");
        let run = self.prove(case, &file, "qar")?;
        let printed = String::from_utf8(run.stdout)?;
        let reported = match run.status.code() {
            Some(0) if printed.starts_with("% SZS") && printed.contains("Satisfiable ") => return Ok(None),
            Some(0) if printed.starts_with("% SZS") => None,
            Some(0 | 6) => Some(conclusions(&serde_json::from_str(&printed)?)),
            Some(2..=5) => return Ok(None),
            _ => return Err(format!("{}: {}", run.status, String::from_utf8_lossy(&run.stderr).trim()).into()),
        };
        let check =
            Command::new(self.qar).current_dir(self.folder).arg("verify").arg(&file).args(&case.words[1..]).output()?;
        if !check.status.success() {
            return Err(String::from_utf8_lossy(&check.stderr).trim().into());
        }
        let shown = String::from_utf8(check.stdout)?;
        let steps = shown.split(' ').nth(1).unwrap_or_default().parse()?;
        let starting = |start: &'static str| shown.lines().filter(move |line| line.starts_with(start));
        let proved: BTreeSet<String> =
            starting("answer").chain(starting("inconsistent").map(|_| "")).map(Into::into).collect();
        match reported {
            Some(reported) if reported != proved => Err("the proof shows other answers than were printed".into()),
            None if starting("theorem").chain(starting("inconsistent")).count() != 1 => {
                Err("the proof refutes nothing".into())
            }
            _ => Ok(Some(Checked { steps, answers: starting("answer").count() })),
        }
    }

    pub fn tstp(&self, case: &Case) -> Outcome<String> {
        let file = self.scratch.join("proof.tstp");
        self.prove(case, &file, "tstp")?;
        Ok(fs::read_to_string(file)?)
    }
}

/// The lines that `verify` should print for the output of `answer`. An inconsistency is the empty text.
fn conclusions(output: &Value) -> BTreeSet<String> {
    let mut lines: BTreeSet<String> = (output["status"] == "inconsistent").then(String::new).into_iter().collect();
    for query in output["queries"].as_array().into_iter().flatten() {
        for row in query["answers"].as_array().into_iter().flatten() {
            let values: Vec<String> = texts(row).iter().map(|value| format!("{value:?}")).collect();
            lines.insert(format!("answer: {}({})", query["name"].as_str().unwrap_or_default(), values.join(", ")));
        }
    }
    lines
}

fn texts(list: &Value) -> Vec<String> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str).map(Into::into).collect()
}
