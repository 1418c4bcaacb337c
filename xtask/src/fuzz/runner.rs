//! Runs a comparison on a range of seeds, and prints each failure shrunk.

use std::collections::BTreeSet;
use std::fmt;
use std::panic::{self, AssertUnwindSafe};
use std::time::Duration;

use super::judges::has_eprover;
use super::problem::Problem;
use super::shrink::shrink;
use super::tally::Tally;
use crate::Outcome;

pub const USAGE: &str = "[--seed N] [--count N] [--eprover-every N] [--proof-every N] [--milliseconds N] [--undecided]";

/// The run ends after so many failures.
const MOST_FAILURES: usize = 12;
/// A smaller batch says too little about how often a thing happens.
const LEAST_BATCH: u64 = 100;

/// What is wrong with the results for a problem.
#[derive(Debug)]
pub struct Fault {
    /// This stays the same while the problem is shrunk.
    kind: String,
    detail: String,
}

impl Fault {
    pub fn new(kind: impl Into<String>, detail: impl ToString) -> Self {
        Self { kind: kind.into(), detail: detail.to_string() }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.kind, self.detail)
    }
}

impl std::error::Error for Fault {}

pub struct Fuzzer {
    pub task: &'static str,
    pub generate: fn(u64) -> Problem,
    /// Fails with a [`Fault`] if the judges disagree. Any other error ends the run.
    pub compare: fn(&Problem, &Trial, &mut Tally) -> Outcome,
}

/// How one problem is to be judged.
pub struct Trial {
    pub seed: u64,
    pub has_eprover: bool,
    /// Whether it is in the share of the problems that E is asked about in any case.
    pub with_eprover: bool,
    pub with_proofs: bool,
    /// The time for one run of the chase. Without it, the chase ends at its own bound on work.
    pub deadline: Option<Duration>,
    /// Whether an undecided or slow problem is a failure, so that it is shrunk and printed.
    pub must_decide: bool,
}

pub struct Plan {
    first: u64,
    count: u64,
    eprover_every: u64,
    proof_every: u64,
    milliseconds: u64,
    must_decide: bool,
    has_eprover: bool,
}

impl Plan {
    pub fn parse(arguments: &[String]) -> Outcome<Self> {
        let has_eprover = has_eprover();
        let mut plan = Self {
            first: 1,
            count: 1000,
            eprover_every: 1,
            proof_every: 1,
            milliseconds: 50,
            must_decide: false,
            has_eprover,
        };
        let mut words = arguments.iter();
        while let Some(word) = words.next() {
            let mut number = || -> Outcome<u64> { Ok(words.next().ok_or(format!("{word} needs a value"))?.parse()?) };
            match word.as_str() {
                "--seed" => plan.first = number()?,
                "--count" => plan.count = number()?,
                "--eprover-every" => plan.eprover_every = number()?,
                "--proof-every" => plan.proof_every = number()?,
                "--milliseconds" => plan.milliseconds = number()?,
                "--undecided" => plan.must_decide = true,
                _ => return Err(format!("expected {USAGE}").into()),
            }
        }
        Ok(plan)
    }

    fn trial(&self, seed: u64) -> Trial {
        Trial {
            seed,
            has_eprover: self.has_eprover,
            with_eprover: self.has_eprover && seed.is_multiple_of(self.eprover_every),
            with_proofs: seed.is_multiple_of(self.proof_every),
            deadline: (self.milliseconds > 0).then(|| Duration::from_millis(self.milliseconds)),
            must_decide: self.must_decide,
        }
    }

    /// Fails unless the tally has `what` for this share of the problems: a judge that never knows agrees with all.
    pub fn require(&self, tally: &Tally, what: &str, percent: u64) -> Outcome {
        if self.count >= LEAST_BATCH && tally.get(what) * 100 < self.count * percent {
            return Err(format!("fewer than {percent}% of the problems are {what}").into());
        }
        Ok(())
    }
}

impl Fuzzer {
    /// Prints the tally, and gives it unless a problem failed.
    pub fn run(&self, plan: &Plan) -> Outcome<Tally> {
        let note = if plan.has_eprover { "" } else { "; eprover is not on PATH" };
        println!("{} problems from seed {}{note}", plan.count, plan.first);
        let (mut tally, mut failures) = (Tally::default(), BTreeSet::new());
        for seed in plan.first..plan.first.saturating_add(plan.count) {
            let (problem, trial) = ((self.generate)(seed), plan.trial(seed));
            if plan.count == 1 {
                print!("{problem}");
            }
            if let Some(fault) = self.fault(&problem, &trial, &mut tally)? {
                self.report(problem, fault, &trial);
                let flags = format!(
                    "--milliseconds {}{}",
                    plan.milliseconds,
                    if plan.must_decide { " --undecided" } else { "" }
                );
                println!("replay: cargo xtask {} --seed {seed} --count 1 {flags}\n", self.task);
                failures.insert(seed);
            }
            if failures.len() == MOST_FAILURES {
                break;
            }
        }
        print!("{tally}");
        if failures.is_empty() { Ok(tally) } else { Err(format!("the seeds {failures:?} failed").into()) }
    }

    fn fault(&self, problem: &Problem, trial: &Trial, tally: &mut Tally) -> Outcome<Option<Fault>> {
        match panic::catch_unwind(AssertUnwindSafe(|| (self.compare)(problem, trial, tally))) {
            Ok(Ok(())) => Ok(None),
            Ok(Err(error)) => Ok(Some(*error.downcast::<Fault>()?)),
            Err(_) => Ok(Some(Fault::new("a panic", "its message is above"))),
        }
    }

    fn report(&self, problem: Problem, mut fault: Fault, trial: &Trial) {
        let still_fails = |smaller: &Problem| match self.fault(smaller, trial, &mut Tally::default()) {
            Ok(Some(again)) if again.kind == fault.kind => {
                fault = again;
                true
            }
            _ => false,
        };
        // A panic has been printed once, and shrinking would repeat it many times.
        let print_panic = panic::take_hook();
        panic::set_hook(Box::new(|_| ()));
        let small = shrink(problem, still_fails);
        panic::set_hook(print_panic);
        print!("seed {}: {fault}\n{small}", trial.seed);
    }
}
