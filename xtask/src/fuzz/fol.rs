//! `cargo xtask fuzz-fol`: E on the back-translated rules and some facts, against `answer` on the rules themselves.

use std::time::Duration;

use qar::{Budget, Engine, Error, Input, Loader, Options, Status};

use super::generate::{CONSTANTS, generate};
use super::judges;
use super::problem::{Argument, Atom, Problem};
use super::tally::Tally;
use crate::Outcome;
use crate::random::Random;

pub const USAGE: &str = "[--seed N] [--count N]";

pub fn run(arguments: &[String]) -> Outcome {
    let (mut first, mut count) = (1, 100);
    for pair in arguments.chunks(2) {
        match pair {
            [flag, value] if flag == "--seed" => first = value.parse()?,
            [flag, value] if flag == "--count" => count = value.parse()?,
            _ => return Err(format!("usage: cargo xtask fuzz-fol {USAGE}").into()),
        }
    }
    let mut tally = Tally::default();
    for seed in first..first + count {
        compare(seed, &mut tally)
            .map_err(|why| format!("{why}\nreplay: cargo xtask fuzz-fol --seed {seed} --count 1"))?;
    }
    print!("{tally}");
    let is_rare = |what| tally.get(what) * 4 < count;
    if count >= 50 && ["answers that E confirms", "non-answers that E confirms"].into_iter().any(is_rare) {
        return Err("E decides too few of the questions".into());
    }
    Ok(())
}

fn load(text: &str) -> Result<(qar::Problem, Options), Error> {
    let budget = Budget::unlimited().with_timeout(Duration::from_secs(10));
    let options = Options::new().with_engine(Engine::Rewrite).with_budget(budget);
    Ok((Loader::new().input(Input::memory("generated.p", text)).load(&options)?, options))
}

fn compare(seed: u64, tally: &mut Tally) -> Outcome {
    let mut count = |what| tally.count(what, true);
    let (problem, mut random) = (generate(seed), Random::new(!seed));
    let (rules, query) = (Problem { facts: Vec::new(), ..problem.clone() }.tptp(), &problem.queries[0]);
    let theory = match load(&rules).and_then(|(problem, options)| problem.back_translate(&options)) {
        Ok(theory) => theory.to_string(),
        Err(why @ Error::Outside(_)) if !why.to_string().contains("translated back") => {
            count("refused problems");
            return Ok(());
        }
        Err(Error::Stopped(_)) => {
            count("unfinished problems");
            return Ok(());
        }
        Err(error) => return Err(format!("{error}\n{rules}").into()),
    };
    count(if theory.matches("?[").count() > 1 { "theories with an ∃" } else { "other theories" });
    let (axioms, question) = theory.rsplit_once("fof(q0, question, ").ok_or("the theory has no question")?;
    let predicate = question.rsplit(' ').next().and_then(|atom| atom.split(['(', ')']).next()).unwrap_or_default();
    // The planted facts; and most of them, with others that may have a constant which the theory has not seen.
    let mut other = Vec::from_iter(problem.facts.iter().filter(|_| random.chance(80)).cloned());
    let patterns = [&problem.facts[..], &query.atoms].concat();
    other.extend((0..3).map(|_| renamed(random.pick(&patterns), &mut random)));
    for facts in [&problem.facts, &other] {
        let facts = String::from_iter(facts.iter().map(|fact| format!("fof(fact, axiom, {fact}).\n")));
        let (loaded, options) = load(&format!("{rules}{facts}"))?;
        let results = loaded.answer(&options)?;
        let rows = results.queries().flat_map(|answers| answers.rows());
        let rows = Vec::from_iter(rows.map(|row| Vec::from_iter(row.iter().map(|value| value.text().to_owned()))));
        let any = Vec::from_iter(query.answer.iter().map(|_| Argument::Constant(random.below(CONSTANTS)).to_string()));
        let tuple = rows.first().filter(|_| random.chance(60)).unwrap_or(&any);
        // `answer` lists only the constants of its input.
        if matches!(results.status(), Status::Unknown(_))
            || !tuple.iter().all(|name| rules.contains(name) || facts.contains(name))
        {
            continue;
        }
        let expected = results.status() == Status::Inconsistent || rows.contains(tuple);
        let goal = if tuple.is_empty() { predicate.to_owned() } else { format!("{predicate}({})", tuple.join(",")) };
        match judges::eprover(&format!("{axioms}{facts}fof(goal, conjecture, {goal}).\n"))? {
            Some(verdict) if verdict != expected => {
                return Err(format!(
                    "of {goal}, answer says {expected} and E says {verdict}\n{rules}{facts}\n{theory}"
                )
                .into());
            }
            Some(true) => count("answers that E confirms"),
            Some(false) => count("non-answers that E confirms"),
            None => count("questions that E leaves open"),
        }
    }
    Ok(())
}

fn renamed(fact: &Atom, random: &mut Random) -> Atom {
    Atom::new(&fact.predicate, fact.arguments.iter().map(|_| Argument::Constant(random.below(CONSTANTS + 1))))
}
