//! `cargo xtask fuzz`: inside the class, the engines and the search against each other, and against E.

use std::time::{Duration, Instant};

use qar::Engine;
use qar_core::Rule;

use super::generate::generate_with_queries;
use super::judges::{self, Verdict};
use super::library::{DECIDED, Run, hear_chase};
use super::panel::{Panel, Question, confirmed};
use super::problem::Problem;
use super::runner::{Fault, Fuzzer, Plan, Trial};
use super::tally::Tally;
use crate::Outcome;
use crate::random::Random;

/// The default engine should decide nearly every small problem of the class in this time.
const SLOW: Duration = Duration::from_secs(1);

const REACHES_T_TRANS: &str = "with T-Trans in both engines";

pub fn run(arguments: &[String]) -> Outcome {
    let plan = Plan::parse(arguments)?;
    let tally = Fuzzer { task: "fuzz", generate: generate_with_queries, compare }.run(&plan)?;
    plan.require(&tally, REACHES_T_TRANS, 10)?;
    plan.require(&tally, DECIDED, 90)?;
    ["yes", "no"].iter().try_for_each(|answer| plan.require(&tally, &confirmed(answer, "rewrite"), 25))
}

fn compare(problem: &Problem, trial: &Trial, tally: &mut Tally) -> Outcome {
    // Here each query runs alone, and below all run together: that must make no difference.
    let alone = Vec::from_iter(problem.queries.iter().map(|query| problem.with_query(query.clone())));
    let first = alone.first().unwrap_or(problem);
    let (rewrite, saturation) = both_engines(first, trial.seed, tally)?;
    if rewrite == Verdict::Refused {
        return Ok(());
    }
    let mut rewritten = vec![rewrite];
    rewritten.extend(alone.iter().skip(1).map(|other| judges::rewrite(other).0));

    let (mut panel, finding) = hear_chase(problem, trial, tally)?;
    if trial.must_decide && !finding.is_decided() {
        return Err(Fault::new("undecided", "the chase leaves it open").into());
    }
    panel.hear("rewrite", tally, |question| follows(&rewritten, question))?;
    panel.hear("saturation", tally, |question| follows(std::slice::from_ref(&saturation), question))?;
    hear_auto(problem, trial, &mut panel, tally)?;

    let Some(question) = one_row(&panel, trial.seed) else { return Ok(()) };
    let boolean = question.alone(problem);
    let by_eprover = if trial.with_eprover { judges::eprover(&boolean.tptp())? } else { None };
    for (judge, opinion) in [("E", by_eprover), ("the stepwise prover", judges::stepwise(&boolean))] {
        panel.hear(judge, tally, |asked| opinion.filter(|_| *asked == question))?;
    }
    Ok(())
}

/// The verdicts of `rewrite` and `saturation`, which must be the same.
fn both_engines(problem: &Problem, seed: u64, tally: &mut Tally) -> Result<(Verdict, Verdict), Fault> {
    let ((rewrite, ours), (saturation, papers)) = (judges::rewrite(problem), judges::saturation(problem));
    tally.count("with TRes in both engines", ours.uses(Rule::TRes) > 0 && papers.uses(Rule::TRes) > 0);
    tally.count(REACHES_T_TRANS, ours.uses(Rule::TTrans) > 0 && papers.uses(Rule::TTrans) > 0);
    tally.count("refused", rewrite == Verdict::Refused);
    tally.count("inconsistent", rewrite == Verdict::Inconsistent);
    for (what, verdict) in [("not finished by rewrite", &rewrite), ("not finished by saturation", &saturation)] {
        tally.count(what, *verdict == Verdict::Unknown);
        if *verdict == Verdict::Unknown {
            println!("seed {seed}: {what}");
        }
    }
    if rewrite != saturation && rewrite != Verdict::Unknown && saturation != Verdict::Unknown {
        return Err(Fault::new("rewrite and saturation differ", format!("{rewrite:?} and {saturation:?}")));
    }
    Ok((rewrite, saturation))
}

/// What the verdicts for the first few queries say of a question.
fn follows(verdicts: &[Verdict], question: &Question) -> Option<bool> {
    match (question, verdicts.first()?) {
        (Question::Row(query, row), _) => verdicts.get(*query)?.entails(row),
        (Question::Contradiction, Verdict::Inconsistent) => Some(true),
        (Question::Contradiction, Verdict::Answers(_)) => Some(false),
        (Question::Contradiction, Verdict::Refused | Verdict::Unknown) => None,
    }
}

fn hear_auto(problem: &Problem, trial: &Trial, panel: &mut Panel, tally: &mut Tally) -> Result<(), Fault> {
    let start = Instant::now();
    let finding = Run::new(problem, Engine::Auto, Some(SLOW))?.answer()?;
    let is_slow = start.elapsed() >= SLOW;
    if !is_slow && !finding.is_decided() {
        return Err(Fault::new("auto gives up", "inside the class it must end with a result"));
    }
    tally.count("over a second with auto", is_slow);
    if is_slow && trial.must_decide {
        return Err(Fault::new("slow", "auto takes over a second"));
    }
    if is_slow {
        println!("seed {}: over a second with auto", trial.seed);
    }
    panel.hear("auto", tally, |question| finding.follows(question))
}

/// A row of the first query: an answer half of the time, if there is one.
fn one_row(panel: &Panel, seed: u64) -> Option<Question> {
    let mut random = Random::new(!seed);
    let wanted = random.chance(50);
    for follows in [wanted, !wanted] {
        let mut rows = panel.questions_with(Some(follows));
        rows.retain(|question| matches!(question, Question::Row(0, _)));
        if !rows.is_empty() {
            return Some(random.pick(&rows).clone());
        }
    }
    None
}
