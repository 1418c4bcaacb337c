//! The reasoners that are compared: how each is run, and what it gave.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use regex::Regex;
use serde_json::Value;

use super::hierarchy;
use super::input::{Input, Syntax};
use super::task::{Kind, Summary, Task};
use crate::Outcome;
use crate::measure::measure;

/// The file in the scratch folder that a peer writes its result to.
const RESULT: &str = "result";
/// Lets a variable that is not selected match an individual without a name, as it does in qar.
const UNNAMED_MATCHES: &str = "+Konclude.Answering.InterpretNonAnswerIndividualVariablesAsAnonymousVariables=true";

/// Each has its binary or its jar.
pub enum System {
    Qar(PathBuf),
    Konclude(PathBuf),
    Hermit(PathBuf),
}

impl System {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Qar(_) => "qar",
            Self::Konclude(_) => "Konclude",
            Self::Hermit(_) => "HermiT",
        }
    }

    pub fn version(&self, scratch: &Path) -> Outcome<String> {
        let (mut command, output) = (self.command(), scratch.join("version"));
        command.args(if matches!(self, Self::Konclude(_)) { &["-w", "2", "-h"][..] } else { &["--version"] });
        // Konclude can hang even here.
        measure(&command, Duration::from_secs(5), &output)?;
        let text = fs::read_to_string(output)?;
        Ok(Regex::new(r"\d+\.\d+\.\d[-.\d]*")?.find(&text).map_or("unknown version", |found| found.as_str()).into())
    }

    fn command(&self) -> Command {
        match self {
            Self::Qar(binary) | Self::Konclude(binary) => Command::new(binary),
            Self::Hermit(jar) => {
                let mut command = Command::new("java");
                command.arg("-jar").arg(jar);
                command
            }
        }
    }

    /// Writes its input into `scratch`, and says how to run it, unless it does not take the task.
    pub fn prepare(&self, task: &Task, input: Option<&Input>, scratch: &Path) -> Outcome<Option<Command>> {
        let mut command = self.command();
        if let Self::Qar(_) = self {
            command.current_dir(&task.folder).args(&task.arguments).args(["--threads", "2"]);
            command.args(["--format", "json"].iter().filter(|_| task.kind != Kind::Solve));
            return Ok(Some(command));
        }
        // Only SPARQL's `LOAD` takes several files.
        let Some(input) = input.filter(|input| task.kind == Kind::Answer || input.is_one_file()) else {
            return Ok(None);
        };
        command.current_dir(scratch);
        fs::write(scratch.join(RESULT), "")?;
        match (self, task.kind) {
            (Self::Hermit(_), Kind::Answer) => return Ok(None),
            (Self::Hermit(_), kind) => {
                let action = if kind == Kind::Classify { "--classify" } else { "--consistency" };
                command.args([action, "--ignoreUnsupportedDatatypes", "--output", RESULT]);
                command.args(input.write(Syntax::RdfXml, scratch)?)
            }
            (_, Kind::Answer) => {
                let files = input.write(Syntax::NTriples, scratch)?;
                let loads = files.iter().map(|file| format!("LOAD <{}>\n", file.display()));
                let queries = input.queries.iter().map(|(_, text)| format!("{text}\n"));
                fs::write(scratch.join("request.sparql"), String::from_iter(loads.chain(queries)))?;
                command.args(["sparqlfile", "-w", "2", "-s", "request.sparql", "-o", RESULT, UNNAMED_MATCHES])
            }
            (_, kind) => {
                let action = if kind == Kind::Classify { "classification" } else { "consistency" };
                command.args([action, "-w", "2", "-o", RESULT, "-i"]).args(input.write(Syntax::NTriples, scratch)?)
            }
        };
        Ok(Some(command))
    }

    /// What a run gave that printed to `output`.
    pub fn summary(&self, task: &Task, input: Option<&Input>, output: &Path) -> Outcome<Summary> {
        let printed = String::from_utf8_lossy(&fs::read(output)?).into_owned();
        if let Self::Qar(_) = self {
            return ours(task, &printed);
        }
        // Konclude goes on after an error, even with an ontology that it could not read, and exits with 0.
        // A single axiom that it skips is let pass: that is in its favour, and shows if it changes the result.
        let is_about_an_axiom = |line: &str| line.contains("Couldn't extract") || line.contains("Couldn't match");
        if let Some(line) = printed.lines().find(|line| line.starts_with("{error}") && !is_about_an_axiom(line)) {
            return Err(line.rsplit(">> ").next().unwrap_or(line).into());
        }
        let result = fs::read_to_string(output.with_file_name(RESULT))?;
        match task.kind {
            Kind::Classify => hierarchy::summary(&result),
            Kind::Solve => match result.trim_end() {
                text if text == "true" || text.ends_with("is satisfiable.") => Ok(Summary::consistent(true)),
                text if text == "false" || text.ends_with("is not satisfiable.") => Ok(Summary::consistent(false)),
                _ => Err("no verdict".into()),
            },
            Kind::Answer => {
                let (queries, tables) =
                    (input.map_or(&[][..], |input| &input.queries), result.split("<sparql ").skip(1));
                if tables.clone().count() != queries.len() {
                    return Err("some queries have no result".into());
                }
                Ok(Summary::Rows(queries.iter().map(|query| query.0.clone()).zip(tables.map(distinct_rows)).collect()))
            }
        }
    }
}

fn ours(task: &Task, printed: &str) -> Outcome<Summary> {
    if task.kind == Kind::Solve {
        return Ok(Summary::Status(printed.split_whitespace().nth(3).ok_or("no verdict")?.into()));
    }
    let result: Value = serde_json::from_str(printed)?;
    let count = |query: &Value| Some((query["name"].as_str()?.to_owned(), query["answers"].as_array()?.len()));
    Ok(Summary::Rows(result["queries"].as_array().ok_or("no queries")?.iter().filter_map(count).collect()))
}

/// The size of a result in SPARQL's XML format. An `ASK` that holds has one row, and a blank node is no answer.
fn distinct_rows(table: &str) -> usize {
    let rows = table.split("<result>").skip(1).filter_map(|row| row.split("</result>").next());
    BTreeSet::from_iter(rows.filter(|row| !row.contains("<uri>_:"))).len()
        + usize::from(table.contains("<boolean>true"))
}
