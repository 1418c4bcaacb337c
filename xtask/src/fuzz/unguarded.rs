//! `cargo xtask fuzz-chase`: outside the class, the chase against small models, E and the proof checker.

use qar::Engine;

use super::generate::generate_unguarded;
use super::library::{DECIDED, Run, hear_chase};
use super::panel::{Panel, Question, confirmed};
use super::problem::Problem;
use super::runner::{Fault, Fuzzer, Plan, Trial};
use super::tally::Tally;
use super::{judges, models};
use crate::Outcome;
use crate::random::Random;

const MODELS: &str = "a small model";

pub fn run(arguments: &[String]) -> Outcome {
    let plan = Plan::parse(arguments)?;
    let tally = Fuzzer { task: "fuzz-chase", generate: generate_unguarded, compare }.run(&plan)?;
    plan.require(&tally, DECIDED, 90)?;
    plan.require(&tally, &confirmed("no", MODELS), 50)?;
    plan.require(&tally, &confirmed("yes", "solve"), 15)
}

fn compare(problem: &Problem, trial: &Trial, tally: &mut Tally) -> Outcome {
    let (mut panel, finding) = hear_chase(problem, trial, tally)?;
    tally.count("inconsistent", finding.is_inconsistent());
    if finding.is_decided() {
        let auto = Run::new(problem, Engine::Auto, trial.deadline)?.answer()?;
        panel.hear("auto", tally, |question| auto.follows(question))?;
    }
    let [mut denied, mut open, certain] = [Some(false), None, Some(true)].map(|known| panel.questions_with(known));

    // Everything follows from a contradiction, so one model would refute it all.
    let asked = if finding.is_inconsistent() { vec![Question::Contradiction] } else { Question::all(problem) };
    let explicit = problem.with_inequalities();
    let search = models::refute(&explicit, asked);
    panel.hear(MODELS, tally, |question| search.refuted.contains(question).then_some(false))?;
    tally.count("with the search for small models cut short", search.is_cut_short);

    // A wrong no has no model, so E is asked about such a no in every problem, and not only in its share.
    denied.retain(|question| !search.refuted.contains(question));
    tally.count("with a no that no small model confirms", !denied.is_empty());
    let was_open = !open.is_empty();
    open.retain(|question| !search.refuted.contains(question));
    tally.count("undecided by the chase, though small models settle it", was_open && open.is_empty());
    if trial.must_decide && !finding.is_decided() {
        let kind = if open.is_empty() { "undecided, though small models settle it" } else { "undecided" };
        return Err(Fault::new(kind, "the chase leaves it open").into());
    }

    let mut random = Random::new(!trial.seed);
    for (questions, is_wanted) in [(denied, trial.has_eprover), (certain, trial.with_eprover)] {
        if is_wanted && !questions.is_empty() {
            hear_eprover(&explicit, random.pick(&questions), &mut panel, tally)?;
        }
    }
    Ok(())
}

fn hear_eprover(problem: &Problem, question: &Question, panel: &mut Panel, tally: &mut Tally) -> Outcome {
    let opinion = judges::eprover(&question.alone(problem).tptp())?;
    tally.count("questions that E leaves open", opinion.is_none());
    Ok(panel.hear("E", tally, |asked| opinion.filter(|_| asked == question))?)
}
