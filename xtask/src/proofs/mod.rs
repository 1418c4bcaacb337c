//! `cargo xtask proofs`: proves each case of a suite, and checks that `qar verify` accepts just what was reported.
//!
//! Without a folder the cases are generated. With `--eprover`, E confirms the steps of some TSTP proofs.

mod case;
mod eprover;

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use self::case::{Case, Runner};
use crate::{Outcome, fuzz, workspace};

pub const USAGE: &str =
    "[DIR | --count N] [--only TEXT] [--engine NAME] [--timeout SECONDS] [--eprover EVERY] [--qar PATH]";

struct Plan {
    suite: Option<PathBuf>,
    count: u64,
    only: String,
    engines: Vec<String>,
    timeout: String,
    eprover: usize,
    qar: Option<PathBuf>,
}

impl Plan {
    fn parse(arguments: &[String]) -> Outcome<Self> {
        let engines = vec!["rewrite".to_owned(), "saturation".to_owned()];
        let mut plan =
            Self { suite: None, count: 100, only: String::new(), engines, timeout: "10".into(), eprover: 0, qar: None };
        let mut words = arguments.iter().cloned();
        while let Some(word) = words.next() {
            let mut value = || words.next().ok_or(format!("{word} needs a value"));
            match word.as_str() {
                "--count" => plan.count = value()?.parse()?,
                "--only" => plan.only = value()?,
                "--engine" => plan.engines = vec![value()?],
                "--timeout" => plan.timeout = value()?,
                "--eprover" => plan.eprover = value()?.parse()?,
                "--qar" => plan.qar = Some(std::path::absolute(value()?)?),
                _ if !word.starts_with('-') && plan.suite.is_none() => plan.suite = Some(word.into()),
                _ => return Err(format!("usage: cargo xtask proofs {USAGE}").into()),
            }
        }
        Ok(plan)
    }
}

pub fn run(arguments: &[String]) -> Outcome {
    let plan = Plan::parse(arguments)?;
    let scratch = workspace::root().join("target/proofs");
    fs::create_dir_all(&scratch)?;
    let qar = match plan.qar {
        Some(qar) => qar,
        None => workspace::output(&mut workspace::cargo("build --release -p qar"))
            .map(|_| workspace::root().join("target/release/qar"))?,
    };
    let mut cases = match &plan.suite {
        Some(suite) => Case::read_all(&fs::read_to_string(suite.join("cases.jsonl"))?)?,
        None => generated(plan.count, &scratch)?,
    };
    cases.retain(|case| case.name.contains(&plan.only));
    let folder = plan.suite.unwrap_or(scratch.clone());
    let mut faults = 0;
    for engine in plan.engines {
        let runner = Runner { qar: &qar, folder: &folder, scratch: &scratch, engine: &engine, timeout: &plan.timeout };
        faults += campaign(&runner, &cases, plan.eprover)?;
    }
    if faults > 0 { Err(format!("{faults} cases failed").into()) } else { Ok(()) }
}

/// Runs the cases with one engine, prints the counts, and returns how many failed.
fn campaign(runner: &Runner, cases: &[Case], eprover: usize) -> Outcome<usize> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for case in cases {
        let mut add = |what, count| *counts.entry(what).and_modify(|sum| *sum += count).or_insert(count);
        let mut attempt = || -> Outcome {
            let Some(checked) = runner.prove_and_verify(case)? else { return Ok(_ = add("cases without a proof", 1)) };
            add("steps verified", checked.steps);
            add("answers verified", checked.answers);
            if add("proofs verified", 1).is_multiple_of(eprover) {
                let (confirmed, open) = eprover::confirm(&runner.tstp(case)?, runner.scratch)?;
                add("TSTP inferences that E confirmed", confirmed);
                add("TSTP inferences that E gave up on", open);
            }
            Ok(())
        };
        if let Err(fault) = attempt() {
            eprintln!("{} ({}): {fault}", case.name, runner.engine);
            add("FAILED", 1);
        }
    }
    counts.iter().for_each(|(what, count)| println!("{:10} {count:>9} {what}", runner.engine));
    if !counts.contains_key("proofs verified") {
        return Err("no case had a proof".into());
    }
    Ok(counts.get("FAILED").copied().unwrap_or(0))
}

/// The fuzzer's problems, each to be solved and to be answered.
fn generated(count: u64, folder: &std::path::Path) -> Outcome<Vec<Case>> {
    let mut cases = Vec::new();
    for seed in 1..=count {
        let (file, mut problem) = (format!("seed-{seed}.p"), fuzz::generate(seed));
        problem.queries.iter_mut().for_each(|query| query.answer = fuzz::variables(&query.atoms));
        fs::write(folder.join(&file), problem.tptp())?;
        cases.extend(
            ["solve", "answer"]
                .map(|command| Case::new(format!("{command} {file}"), vec![command.into(), file.clone()])),
        );
    }
    Ok(cases)
}
