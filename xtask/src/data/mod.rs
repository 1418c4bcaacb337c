//! `cargo xtask bench data`: qar and the rule engines on `PATH`, on the cases in the `cases.jsonl` of some folders.
//!
//! Peers get the original rules in their own language. Each system is timed as a whole process, from files to written
//! answers, and its answers must be ours. DuckDB only loads the tables.

mod answers;
mod asp;
mod nemo;
mod system;
mod task;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use self::system::System;
pub use self::task::for_each_row;
use self::task::{Task, Theory};
use crate::measure::{self, Measurement};
use crate::{Outcome, workspace};

pub const USAGE: &str = "DIR... [--only NAME,...] [--runs 3] [--seconds 60] [--systems qar-1,nmo,...] [--qar BINARY]";

struct Bench {
    qar: PathBuf,
    /// qar is the first.
    systems: Vec<System>,
    runs: usize,
    limit: Duration,
    scratch: PathBuf,
}

/// For each system, its median run, unless it does not take the task.
type Row = Vec<Option<Measurement>>;

pub fn run(arguments: &[String]) -> Outcome {
    let (bench, tasks) = parse(arguments)?;
    let names = Vec::from_iter(bench.systems.iter().map(|system| system.name()));
    println!("\n| task | {} |\n|---|{}", names.join(" | "), "--:|".repeat(names.len()));
    let mut rows = Vec::new();
    for task in &tasks {
        let row = match bench.row(task) {
            Ok(row) => row,
            Err(error) => {
                println!("| {} | {error} |", task.name);
                continue;
            }
        };
        let cells = bench.systems.iter().zip(&row).map(|(&system, run)| bench.cell(system, *run, row[0]));
        println!("| {} | {} |", task.name, Vec::from_iter(cells).join(" | "));
        rows.push(row);
    }
    println!(
        "\nMedian wall time and peak memory; in brackets, both as multiples of qar's. qar has two threads, qar-1 one."
    );
    println!("In each row of figures, every run that finished gave the same answers.\n");
    for (column, system) in bench.systems.iter().enumerate().skip(1) {
        let pairs = rows.iter().filter_map(|row| row[0].zip(row[column]));
        let finished = Vec::from_iter(pairs.filter(|(_, theirs)| theirs.code == Some(system.success())));
        let ours: f64 = finished.iter().map(|pair| pair.0.wall.as_secs_f64()).sum();
        let theirs: f64 = finished.iter().map(|pair| pair.1.wall.as_secs_f64()).sum();
        if !finished.is_empty() {
            let (name, count, ratio) = (system.name(), finished.len(), theirs / ours);
            println!("- {name} finished {count} in {theirs:.2} s; qar took {ours:.2} s for those ({ratio:.1}×)");
        }
    }
    if rows.len() < tasks.len() {
        return Err(format!("{} tasks failed; see {}", tasks.len() - rows.len(), bench.scratch.display()).into());
    }
    Ok(fs::remove_dir_all(&bench.scratch)?)
}

fn parse(arguments: &[String]) -> Outcome<(Bench, Vec<Task>)> {
    let (mut runs, mut limit, mut systems) = (3, Duration::from_secs(60), Vec::from(System::ALL));
    let (mut words, mut tasks, mut only, mut qar) = (arguments.iter(), Vec::new(), None, None);
    while let Some(word) = words.next() {
        let mut value = || words.next().ok_or(format!("{word} needs a value"));
        match word.as_str() {
            "--only" => only = Some(value()?),
            "--runs" => runs = value()?.parse::<std::num::NonZeroUsize>()?.get(),
            "--seconds" => limit = Duration::try_from_secs_f64(value()?.parse()?)?,
            "--qar" => qar = Some(fs::canonicalize(value()?)?),
            "--systems" => {
                let names = Vec::from_iter(value()?.split(','));
                if let Some(name) = names.iter().find(|&&name| System::ALL.iter().all(|system| system.name() != name)) {
                    return Err(format!("{name} is none of {}", System::ALL.map(System::name).join(", ")).into());
                }
                systems.retain(|system| *system == System::Qar || names.contains(&system.name()));
            }
            folder => tasks.extend(task::tasks(Path::new(folder))?),
        }
    }
    tasks.retain(|task| only.is_none_or(|names| names.split(',').any(|name| name == task.name)));
    if tasks.is_empty() {
        return Err(format!("no task; usage: cargo xtask bench data {USAGE}").into());
    }
    let qar = qar.map_or_else(workspace::build_qar, Ok)?;
    systems.retain(|system| {
        let version = system.version(&qar);
        println!("- {}: {}", system.name(), version.as_deref().unwrap_or("not installed"));
        version.is_some() || *system == System::Qar
    });
    let scratch = workspace::root().join(format!("target/bench-data-{}", std::process::id()));
    Ok((Bench { qar, systems, runs, limit, scratch }, tasks))
}

impl Bench {
    fn row(&self, task: &Task) -> Outcome<Row> {
        let scratch = self.scratch.join(&task.name);
        fs::create_dir_all(&scratch)?;
        let theory = Theory::read(task, &scratch)?;
        let (mut row, mut ours) = (Row::new(), None);
        for &system in &self.systems {
            if !system.takes(&theory, &self.systems) {
                row.push(None);
                continue;
            }
            let output = scratch.join(system.name());
            let run = self.median(system, &system.prepare(task, &theory, &self.qar, &scratch)?, &output)?;
            row.push(Some(run));
            if run.code != Some(system.success()) {
                let message = fs::read_to_string(measure::errors(&output))?;
                message.lines().take(3).for_each(|line| eprintln!("{} on {}: {line}", system.name(), task.name));
                ours.as_ref().ok_or("qar did not answer")?;
                continue;
            }
            let agrees = match system {
                System::QarOnOneThread => fs::read(&output)? == fs::read(output.with_file_name(System::Qar.name()))?,
                _ => system.answers(task, &theory, &output)?.is_none_or(|theirs| match &ours {
                    Some(ours) => theirs == *ours,
                    None => ours.replace(theirs).is_none(),
                }),
            };
            if !agrees {
                return Err(format!("{} and qar disagree", system.name()).into());
            }
        }
        fs::remove_dir_all(&scratch)?;
        Ok(row)
    }

    /// A system is not run again once that would take its runs together past the limit.
    fn median(&self, system: System, command: &Command, output: &Path) -> Outcome<Measurement> {
        let mut runs = Vec::<Measurement>::new();
        while runs.len() < self.runs
            && runs.iter().chain(runs.last()).map(|run| run.wall).sum::<Duration>() < self.limit
        {
            let run = measure::measure(command, self.limit, output)?;
            if run.code != Some(system.success()) {
                return Ok(run);
            }
            runs.push(run);
        }
        runs.sort_by_key(|run| run.wall);
        runs.get(runs.len().saturating_sub(1) / 2).copied().ok_or_else(|| "the limit is zero".into())
    }

    fn cell(&self, system: System, run: Option<Measurement>, ours: Option<Measurement>) -> String {
        let Some((run, ours)) = run.zip(ours) else { return "–".into() };
        let (seconds, mebibytes) = (run.wall.as_secs_f64(), run.peak_bytes as f64 / f64::from(1 << 20));
        let ratios = (run.wall.div_duration_f64(ours.wall), run.peak_bytes as f64 / ours.peak_bytes as f64);
        let figures = format!("{seconds:.*} s, {mebibytes:.0} MiB", if seconds < 1.0 { 3 } else { 2 });
        match run.code {
            _ if run.timed_out => format!("not done in {} s", self.limit.as_secs_f64()),
            code if code != Some(system.success()) => "failed".into(),
            _ if system == System::Qar => figures,
            _ => format!("{figures} ({:.1}×, {:.1}×)", ratios.0, ratios.1),
        }
    }
}
