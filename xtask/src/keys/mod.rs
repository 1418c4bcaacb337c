//! `cargo xtask bench keys`: what keys cost, and how that grows with the data.
//!
//! Each scenario's tables are copied under new names to two sizes, and its queries are answered without and with its keys.

mod scenario;
mod table;

use std::collections::HashSet;
use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use self::scenario::Scenario;
use self::table::{Cost, Figures};
use crate::measure::{Measurement, errors, measure};
use crate::{Outcome, workspace};

pub const USAGE: &str = "DIR [--only NAME,...] [--facts 100000] [--runs 3] [--seconds 120] [--keep] [--qar BINARY]";

/// The larger size is so many times the smaller.
const GROWTH: usize = 10;

/// qar's exit code for inconsistent input.
const INCONSISTENT: i32 = 6;

struct Bench {
    qar: PathBuf,
    /// The smaller size has at least so many facts.
    facts: usize,
    runs: usize,
    limit: Duration,
    scratch: PathBuf,
    /// Whether the copies stay on disk, for a profiler.
    keep: bool,
}

pub fn run(arguments: &[String]) -> Outcome {
    let (bench, folders) = parse(arguments)?;
    let (mut measured, mut failed) = (Vec::new(), 0);
    table::print_header();
    for folder in &folders {
        let mut scenario = Scenario::read(folder)?;
        match bench.both_sizes(&mut scenario) {
            Ok(Some(sizes)) => measured.push((scenario.name, sizes)),
            Ok(None) => eprintln!("{} is left out: it has no facts, or they break its keys", scenario.name),
            Err(error) => {
                println!("| {} | {error} |", scenario.name);
                failed += 1;
            }
        }
    }
    table::print_growth(&measured);
    if failed > 0 {
        return Err(format!("{failed} scenarios failed; see {}", bench.scratch.display()).into());
    }
    if measured.is_empty() { Err("no scenario could be measured".into()) } else { Ok(()) }
}

fn parse(arguments: &[String]) -> Outcome<(Bench, Vec<PathBuf>)> {
    let (mut facts, mut runs, mut limit, mut keep) = (100_000, 3, Duration::from_secs(120), false);
    let (mut words, mut folders, mut only, mut qar) = (arguments.iter(), Vec::new(), None, None);
    while let Some(word) = words.next() {
        let mut value = || words.next().ok_or(format!("{word} needs a value"));
        match word.as_str() {
            "--only" => only = Some(value()?),
            "--facts" => facts = value()?.parse::<NonZeroUsize>()?.get(),
            "--runs" => runs = value()?.parse::<NonZeroUsize>()?.get(),
            "--seconds" => limit = Duration::try_from_secs_f64(value()?.parse()?)?,
            "--keep" => keep = true,
            "--qar" => qar = Some(fs::canonicalize(value()?)?),
            flag if flag.starts_with('-') => return Err(format!("usage: cargo xtask bench keys {USAGE}").into()),
            parent => folders.extend(scenario::folders(Path::new(parent))?),
        }
    }
    if let Some(names) = only {
        let find = |name| folders.iter().find(|folder| folder.ends_with(name)).ok_or(format!("no scenario {name}"));
        folders = names.split(',').map(|name| find(name).cloned()).collect::<Result<_, _>>()?;
    }
    if folders.is_empty() {
        return Err(format!("no scenario with keys; usage: cargo xtask bench keys {USAGE}").into());
    }
    let qar = qar.map_or_else(workspace::build_qar, Ok)?;
    let scratch = workspace::root().join("target/bench-keys");
    Ok((Bench { qar, facts, runs, limit, scratch, keep }, folders))
}

impl Bench {
    /// Gives nothing for a scenario that has no answers to measure.
    fn both_sizes(&self, scenario: &mut Scenario) -> Outcome<Option<[Figures; 2]>> {
        let scratch = self.scratch.join(&scenario.name);
        if scratch.exists() {
            fs::remove_dir_all(&scratch)?;
        }
        if scenario.facts() == 0 || self.break_keys(scenario, 1, &scratch)? {
            return Ok(None);
        }
        // A shared cell that is a key would get other values in each copy.
        if self.break_keys(scenario, 2, &scratch)? {
            eprintln!("{}: only the first copy has the constants of the rules and queries", scenario.name);
            scenario.share_nothing();
        }
        let copies = self.facts.div_ceil(scenario.facts());
        let sizes = [self.figures(scenario, copies, &scratch)?, self.figures(scenario, GROWTH * copies, &scratch)?];
        if !self.keep {
            fs::remove_dir_all(&scratch)?;
        }
        Ok(Some(sizes))
    }

    /// Whether so many copies of the tables are inconsistent with the keys.
    fn break_keys(&self, scenario: &Scenario, copies: usize, scratch: &Path) -> Outcome<bool> {
        let data = scratch.join("trial");
        scenario.write_copies(copies, &data)?;
        let run = measure(&scenario.command(&self.qar, &data, true), self.limit, &scratch.join("trial.csv"))?;
        Ok(run.code == Some(INCONSISTENT))
    }

    fn figures(&self, scenario: &Scenario, copies: usize, scratch: &Path) -> Outcome<Figures> {
        let facts = copies * scenario.facts();
        let data = scratch.join(facts.to_string());
        scenario.write_copies(copies, &data)?;
        let (plain_output, keyed_output) = (scratch.join("without.csv"), scratch.join("with.csv"));
        let (mut plain, mut keyed) = (Vec::new(), Vec::new());
        // In turns, so that a slow spell of the machine hits both.
        for _ in 0..self.runs {
            plain.push(self.complete_run(scenario, &data, false, &plain_output)?);
            keyed.push(self.complete_run(scenario, &data, true, &keyed_output)?);
        }
        let answers = count_answers(&fs::read_to_string(plain_output)?, &fs::read_to_string(keyed_output)?)?;
        let figures = Figures { facts, answers, without: Cost::median(&plain), with: Cost::median(&keyed) };
        table::print_row(&scenario.name, &figures);
        Ok(figures)
    }

    fn complete_run(&self, scenario: &Scenario, data: &Path, with_keys: bool, output: &Path) -> Outcome<Measurement> {
        let run = measure(&scenario.command(&self.qar, data, with_keys), self.limit, output)?;
        let why = match run.code {
            Some(0) => return Ok(run),
            _ if run.timed_out => format!("not done in {} s", self.limit.as_secs_f64()),
            Some(code) => {
                let message = fs::read_to_string(errors(output))?;
                format!("exit {code}: {}", message.lines().next().unwrap_or_default())
            }
            None => "ended by a signal".to_owned(),
        };
        Err(format!("{} keys, {why}", if with_keys { "with" } else { "without" }).into())
    }
}

/// The number of rows in the two outputs. More axioms can only add answers, so it is an error if one is lost.
fn count_answers(without: &str, with: &str) -> Outcome<[usize; 2]> {
    let kept: HashSet<&str> = with.lines().collect();
    if let Some(lost) = without.lines().find(|row| !kept.contains(row)) {
        return Err(format!("the answer {lost} is missing with the keys").into());
    }
    Ok([without, with].map(|output| output.lines().skip(1).count()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_may_add_answers_but_not_lose_one() {
        assert_eq!(count_answers("X\na\n", "X\nb\na\n").ok(), Some([1, 2]));
        assert!(count_answers("X\na\nc\n", "X\nb\na\n").is_err());
    }
}
