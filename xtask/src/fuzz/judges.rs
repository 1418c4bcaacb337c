//! The engines of the calculus and E, each on a problem with at most one query.

use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

use qar_core::{Budget, Constant, Error, Goal, Outcome, Prover, Rewriter, Statistics, TermBank};
use qar_eval::{Evaluation, Facts, Options, Status};

use super::problem::{Argument, Problem};

/// A problem that takes longer is counted, and not compared.
const PATIENCE: Duration = Duration::from_secs(1);

/// E need not end on these problems. A count, unlike a time, stops it at the same point on every machine.
const E_CLAUSES: &str = "--processed-clauses-limit=400";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Answers(BTreeSet<Vec<String>>),
    Inconsistent,
    Refused,
    Unknown,
}

impl Verdict {
    /// Whether the tuple follows, if that is known.
    pub fn entails(&self, tuple: &[Argument]) -> Option<bool> {
        match self {
            Self::Answers(rows) => Some(rows.contains(&Vec::from_iter(tuple.iter().map(Argument::symbol)))),
            Self::Inconsistent => Some(true),
            Self::Refused | Self::Unknown => None,
        }
    }
}

impl From<Error> for Verdict {
    fn from(error: Error) -> Self {
        if matches!(error, Error::Outside(_)) { Self::Refused } else { Self::Unknown }
    }
}

fn budget() -> Budget {
    Budget::unlimited().with_timeout(PATIENCE)
}

/// The rewrite engine, which is not told what the facts are about.
pub fn rewrite(problem: &Problem) -> (Verdict, Statistics) {
    let (mut bank, budget) = (TermBank::new(), budget());
    let statements = problem.statements(&mut bank, false);
    let rewriting = match Rewriter::new().rewrite(&mut bank, &statements, &budget) {
        Ok(rewriting) if rewriting.stopped().is_none() => rewriting,
        other => return (other.err().map_or(Verdict::Unknown, Verdict::from), Statistics::default()),
    };
    let mut facts = Facts::new();
    for fact in &problem.facts {
        let names: Vec<String> = fact.arguments.iter().map(ToString::to_string).collect();
        if facts.insert(&fact.predicate, names.iter().map(|name| Constant::Name(name.as_str()))).is_err() {
            return (Verdict::Unknown, Statistics::default());
        }
    }
    let statistics = rewriting.statistics().clone();
    let evaluation = Evaluation::run(rewriting.into_program(), facts, Options::default(), &budget);
    let rows = evaluation.answers().flat_map(|answers| answers.rows());
    let verdict = match evaluation.status() {
        Status::Consistent => {
            Verdict::Answers(rows.map(|row| row.iter().map(|value| value.to_string()).collect()).collect())
        }
        Status::Inconsistent => Verdict::Inconsistent,
        _ => Verdict::Unknown,
    };
    (verdict, statistics)
}

/// The saturation engine.
pub fn saturation(problem: &Problem) -> (Verdict, Statistics) {
    let (mut bank, mut prover, budget) = (TermBank::new(), Prover::new().with_goal(Goal::Answer), budget());
    let statements = problem.statements(&mut bank, true);
    let verdict = match prover.add_statements(&mut bank, &statements, &budget).map(|()| prover.run(&mut bank, &budget))
    {
        Ok(Outcome::Saturated) => {
            let answers = prover.queries().iter().flat_map(|query| prover.answers(&bank, query));
            let names = |values: &[_]| values.iter().map(|&value| bank.display(value).to_string()).collect();
            Verdict::Answers(answers.map(|answer| names(answer.values())).collect())
        }
        Ok(Outcome::Refutation(_)) => Verdict::Inconsistent,
        other => other.err().map_or(Verdict::Unknown, Verdict::from),
    };
    (verdict, prover.statistics())
}

/// Whether a Boolean query follows, by the search where it applies. The statements are added one at a time, with a
/// saturation after each.
pub fn stepwise(problem: &Problem) -> Option<bool> {
    let (mut bank, mut prover, budget) = (TermBank::new(), Prover::new(), budget());
    for statement in problem.statements(&mut bank, true) {
        prover.run(&mut bank, &budget);
        prover.add_statements(&mut bank, &[statement], &budget).ok()?;
    }
    match prover.decide(&mut bank, &budget) {
        Outcome::Refutation(_) => Some(true),
        Outcome::Saturated | Outcome::Satisfiable => Some(false),
        _ => None,
    }
}

pub fn has_eprover() -> bool {
    Command::new("eprover").arg("--version").output().is_ok()
}

/// Whether the conjecture of a TPTP problem follows, by E. Numbers are plain constants to it.
pub fn eprover(problem: &str) -> crate::Outcome<Option<bool>> {
    let mut command = Command::new("eprover");
    command.args(["--satauto", "--silent", "--tstp-in", "--free-numbers", "--cpu-limit=5", E_CLAUSES]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    child.stdin.take().ok_or("no pipe to eprover")?.write_all(problem.as_bytes())?;
    let output = child.wait_with_output()?;
    let text = String::from_utf8_lossy(&output.stdout);
    match text.split("SZS status ").nth(1).and_then(|rest| rest.split_whitespace().next()) {
        Some("Theorem" | "ContradictoryAxioms" | "Unsatisfiable") => Ok(Some(true)),
        Some("CounterSatisfiable" | "Satisfiable") => Ok(Some(false)),
        Some(_) => Ok(None),
        None => Err(format!("eprover gave no status: {}\n{problem}", String::from_utf8_lossy(&output.stderr)).into()),
    }
}
