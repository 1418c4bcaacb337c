//! `cargo xtask fuzz`: the two engines and the search against each other, and against E if it is on `PATH`.

pub mod fol;
mod generate;
mod judges;
mod problem;
mod shrink;

use std::collections::BTreeMap;
use std::process::Command;

use qar_core::Rule;

pub use self::generate::generate;
use self::judges::Verdict;
use self::problem::{Argument, Problem};
use crate::Outcome;
use crate::random::Random;

pub const USAGE: &str = "[--seed N] [--count N] [--eprover-every N]";

/// How many problems had each property.
type Tally = BTreeMap<&'static str, u64>;

pub fn run(arguments: &[String]) -> Outcome {
    let (mut first, mut count, mut every) = (1, 1000, 1);
    for pair in arguments.chunks(2) {
        match pair {
            [flag, value] if flag == "--seed" => first = value.parse()?,
            [flag, value] if flag == "--count" => count = value.parse()?,
            [flag, value] if flag == "--eprover-every" => every = value.parse()?,
            _ => return Err(format!("usage: cargo xtask fuzz {USAGE}").into()),
        }
    }
    let has_eprover = Command::new("eprover").arg("--version").output().is_ok();
    println!("{count} problems from seed {first}{}", if has_eprover { "" } else { "; eprover is not on PATH" });
    let mut tally = Tally::new();
    for seed in first..first + count {
        let (problem, with_eprover) = (generate::generate(seed), has_eprover && u64::is_multiple_of(seed, every));
        if count == 1 {
            print!("{problem}");
        }
        if compare(&problem, seed, with_eprover, &mut tally)?.is_some() {
            let fault = |problem: &Problem| compare(problem, seed, with_eprover, &mut Tally::new());
            let small = shrink::shrink(problem, |problem| matches!(fault(problem), Ok(Some(_))));
            let why = fault(&small)?.unwrap_or_default();
            return Err(format!("{why}\n{small}replay: cargo xtask fuzz --seed {seed} --count 1").into());
        }
    }
    tally.iter().for_each(|(what, count)| println!("{count:>8} {what}"));
    if count >= 100 && tally.get("with T-Trans in both engines").is_none_or(|&reached| reached * 10 < count) {
        return Err("fewer than a tenth of the problems reach T-Trans".into());
    }
    Ok(())
}

/// What the judges disagree on, if anything.
fn compare(problem: &Problem, seed: u64, with_eprover: bool, tally: &mut Tally) -> Outcome<Option<String>> {
    let mut count = |what, holds| *tally.entry(what).or_default() += u64::from(holds);
    let Ok(((rewrite, ours), (saturation, papers))) =
        std::panic::catch_unwind(|| (judges::rewrite(problem), judges::saturation(problem)))
    else {
        return Ok(Some("an engine panicked".into()));
    };
    count("with TRes in both engines", ours.uses(Rule::TRes) > 0 && papers.uses(Rule::TRes) > 0);
    count("with T-Trans in both engines", ours.uses(Rule::TTrans) > 0 && papers.uses(Rule::TTrans) > 0);
    count("refused", rewrite == Verdict::Refused);
    count("inconsistent", rewrite == Verdict::Inconsistent);
    for (engine, verdict) in [("not finished by rewrite", &rewrite), ("not finished by saturation", &saturation)] {
        count(engine, *verdict == Verdict::Unknown);
        if *verdict == Verdict::Unknown {
            println!("seed {seed}: {engine}");
        }
    }
    if rewrite != saturation && rewrite != Verdict::Unknown && saturation != Verdict::Unknown {
        return Ok(Some(format!("rewrite says {rewrite:?}, saturation says {saturation:?}")));
    }

    let tuple = candidate(problem, &rewrite, seed);
    let names: Vec<String> = tuple.iter().map(|&index| Argument::Constant(index).to_string()).collect();
    // A query that holds of everything still lists only the constants that the problem has.
    let text = problem.to_string();
    if !names.iter().all(|name| text.contains(name)) {
        return Ok(None);
    }
    let Some(expected) = rewrite.entails(&names).or(saturation.entails(&names)) else { return Ok(None) };
    count("entailed", expected);
    let boolean = problem.asking(&tuple);
    let by_eprover = if with_eprover { judges::eprover(&boolean)? } else { None };
    count("decided by eprover too", by_eprover.is_some());
    let opinions = [("eprover", by_eprover), ("the stepwise prover", judges::stepwise(&boolean))];
    let dissent = opinions.iter().find(|(_, opinion)| *opinion == Some(!expected));
    Ok(dissent.map(|(judge, _)| format!("the engines say {expected} of {names:?}, and {judge} says {}", !expected)))
}

/// A tuple of constants: an answer half of the time, if there is one.
fn candidate(problem: &Problem, verdict: &Verdict, seed: u64) -> Vec<usize> {
    let mut random = Random::new(!seed);
    let mut tuples =
        (0..20).map(|_| problem.answer.iter().map(|_| random.below(generate::CONSTANTS)).collect::<Vec<_>>());
    let is_answer = |tuple: &Vec<usize>| {
        verdict.entails(&Vec::from_iter(tuple.iter().map(|&index| Argument::Constant(index).to_string()))) == Some(true)
    };
    let any = tuples.next().unwrap_or_default();
    tuples.find(is_answer).filter(|_| seed % 4 < 2).unwrap_or(any)
}
