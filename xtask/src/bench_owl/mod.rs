//! `cargo xtask bench owl`: qar, Konclude and HermiT on the cases in the `cases.jsonl` of some folders.
//!
//! Each system is timed as a whole process, from files to a written result. A time counts only if that result has the
//! expected size, so a peer that skips part of its input is not taken to be fast.

mod hierarchy;
mod input;
mod report;
mod system;
mod task;
mod tidy;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use regex::Regex;

use self::input::Input;
use self::report::Cell;
use self::system::System;
use self::task::{Kind, Task};
use crate::measure::{self, on_path};
use crate::owl::hermit;
use crate::{Outcome, workspace};

pub const USAGE: &str = "DIR... [--only REGEX] [--runs 3] [--seconds 60] [--without konclude,hermit] [--qar BINARY]";

struct Bench {
    /// qar is the first.
    systems: Vec<System>,
    runs: usize,
    limit: Duration,
    scratch: PathBuf,
}

pub fn run(arguments: &[String]) -> Outcome {
    let (bench, tasks) = parse(arguments)?;
    fs::create_dir_all(&bench.scratch)?;
    for system in &bench.systems {
        println!("- {} {}", system.name(), system.version(&bench.scratch)?);
    }
    let names = Vec::from_iter(bench.systems.iter().map(System::name));
    println!("\n| case | {} |\n|---|{}", names.join(" | "), "--:|".repeat(names.len()));
    let mut rows = Vec::new();
    for task in &tasks {
        let row = bench.row(task)?;
        println!("| {} | {} |", task.name, report::line(&row));
        rows.push((task, row));
    }
    report::totals(&names, &rows);
    match rows.iter().filter(|(_, row)| row[0].done().is_none()).count() {
        0 => Ok(()),
        count => Err(format!("qar did not give the expected result in {count} cases").into()),
    }
}

fn parse(arguments: &[String]) -> Outcome<(Bench, Vec<Task>)> {
    let (mut runs, mut limit, mut only) = (3, Duration::from_secs(60), Regex::new("")?);
    let (mut words, mut tasks, mut without, mut qar) = (arguments.iter(), Vec::new(), Vec::new(), None);
    while let Some(word) = words.next() {
        let mut value = || words.next().ok_or(format!("{word} needs a value"));
        match word.as_str() {
            "--only" => only = Regex::new(value()?)?,
            "--runs" => runs = value()?.parse::<std::num::NonZeroUsize>()?.get(),
            "--seconds" => limit = Duration::try_from_secs_f64(value()?.parse()?)?,
            "--without" => without.extend(value()?.split(',').map(str::to_lowercase)),
            "--qar" => qar = Some(fs::canonicalize(value()?)?),
            flag if flag.starts_with("--") => return Err(format!("usage: cargo xtask bench owl {USAGE}").into()),
            folder => tasks.extend(task::tasks(Path::new(folder))?),
        }
    }
    if let Some(name) = without.iter().find(|name| !["konclude", "hermit"].contains(&name.as_str())) {
        return Err(format!("{name} is neither konclude nor hermit").into());
    }
    tasks.retain(|task| only.is_match(&task.name));
    if tasks.is_empty() {
        return Err(format!("no case; usage: cargo xtask bench owl {USAGE}").into());
    }
    let mut systems = vec![System::Qar(qar.map_or_else(workspace::build_qar, Ok)?)];
    let uses = |peer: &str| !without.iter().any(|name| name == peer);
    if uses("konclude") {
        let binary = on_path("Konclude");
        binary.is_none().then(|| println!("- Konclude: not on PATH"));
        systems.extend(binary.map(System::Konclude));
    }
    if uses("hermit") {
        let jar = hermit::jar()?;
        jar.is_none().then(|| println!("- HermiT: not found; set HERMIT_JAR"));
        systems.extend(jar.map(System::Hermit));
    }
    let scratch = workspace::root().join(format!("target/bench-owl-{}", std::process::id()));
    Ok((Bench { systems, runs, limit, scratch }, tasks))
}

impl Bench {
    fn row(&self, task: &Task) -> Outcome<Vec<Cell>> {
        let input = match self.systems.len() {
            1 => None,
            _ if task.kind == Kind::Classify && !task.has_flag("--indirect") => {
                eprintln!("{}: a peer's hierarchy can only be checked against --indirect", task.name);
                None
            }
            _ => Input::read(task).inspect_err(|why| eprintln!("{} is not for the peers: {why}", task.name)).ok(),
        };
        fs::create_dir_all(&self.scratch)?;
        let row = self.systems.iter().map(|system| self.cell(system, task, input.as_ref())).collect();
        fs::remove_dir_all(&self.scratch)?;
        row
    }

    /// The median run. A system is not run again once that would take its runs together past the limit.
    fn cell(&self, system: &System, task: &Task, input: Option<&Input>) -> Outcome<Cell> {
        let (output, mut runs) = (self.scratch.join("output"), Vec::new());
        loop {
            let Some(command) = system.prepare(task, input, &self.scratch)? else { return Ok(Cell::NotRun) };
            let run = measure::measure(&command, self.limit, &output)?;
            if run.timed_out {
                return Ok(Cell::TimedOut(self.limit));
            }
            let summary = match run.code {
                Some(0) => system.summary(task, input, &output),
                code => {
                    let message = String::from_utf8_lossy(&fs::read(measure::errors(&output))?).into_owned();
                    let end = code.map_or("a signal".into(), |code| format!("exit {code}"));
                    Err(format!("{end}; {}", message.lines().next().unwrap_or_default()).into())
                }
            };
            match summary.map(|summary| summary.difference(&task.expected)) {
                Ok(None) => runs.push(run),
                Ok(Some(difference)) => return Ok(Cell::Differs(run, difference)),
                Err(why) => {
                    eprintln!("{} on {}: {why:.300}", system.name(), task.name, why = why.to_string());
                    return Ok(Cell::Failed);
                }
            }
            if runs.len() == self.runs || runs.iter().map(|run| run.wall).sum::<Duration>() + run.wall > self.limit {
                runs.sort_by_key(|run| run.wall);
                return Ok(Cell::Done(runs[(runs.len() - 1) / 2]));
            }
        }
    }
}
