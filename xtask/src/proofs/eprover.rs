//! Asks E, for each inference of a TSTP proof, whether it follows from its parents.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::Outcome;

/// Of a longer proof, so many inferences are taken, evenly spread.
const MOST: usize = 200;

/// How many inferences E confirmed, and on how many it gave up. It is an error if it refutes one or cannot parse.
pub fn confirm(proof: &str, scratch: &Path) -> Outcome<(usize, usize)> {
    ask(proof, "--print-formulas", scratch)?;
    let (mut formulas, mut inferences) = (HashMap::new(), Vec::new());
    for line in proof.lines().filter(|line| !line.starts_with('%')) {
        let (name, formula, source) = split(line).ok_or(format!("unreadable: {line}"))?;
        formulas.insert(name, formula);
        if let Some((_, parents)) = source.split_once("[status(thm)],[").or(source.split_once("tautology,[],[")) {
            inferences.push((name, parents.trim_end_matches([']', ')'])));
        }
    }
    let (mut confirmed, mut open) = (0, 0);
    for (name, parents) in inferences.iter().step_by(inferences.len().div_ceil(MOST).max(1)) {
        let mut problem = format!("fof({name}, conjecture, {}).\n", formulas[name]);
        for parent in parents.split_terminator(',') {
            problem +=
                &format!("fof({parent}, axiom, {}).\n", formulas.get(parent).ok_or(format!("no step {parent}"))?);
        }
        match ask(&problem, "--auto", scratch)? {
            said if said.contains("status Theorem") || said.contains("status ContradictoryAxioms") => confirmed += 1,
            said if said.contains("status CounterSatisfiable") => {
                return Err(format!("E refutes {name}:\n{problem}").into());
            }
            _ => open += 1,
        }
    }
    Ok((confirmed, open))
}

fn ask(problem: &str, mode: &str, scratch: &Path) -> Outcome<String> {
    let file = scratch.join("step.p");
    fs::write(&file, problem)?;
    let run = Command::new("eprover").args([mode, "--silent", "--tstp-format", "--cpu-limit=2"]).arg(&file).output();
    let run = run.map_err(|error| format!("eprover: {error}"))?;
    // E's exit code for a syntax error.
    if run.status.code() == Some(3) {
        return Err(String::from_utf8_lossy(&run.stderr).trim().into());
    }
    Ok(String::from_utf8(run.stdout)?)
}

/// The name, the closed formula and the source of an annotated formula as we write it.
fn split(line: &str) -> Option<(&str, String, &str)> {
    let (name, rest) = line.get(4..)?.strip_suffix(").")?.split_once(", ")?;
    let (_, rest) = rest.split_once(", ")?;
    let end = [", inference(", ", introduced(", ", file("].iter().find_map(|source| rest.rfind(source));
    let (formula, source) = rest.split_at(end.unwrap_or(rest.len()));
    let is_variable = |word: &&str| word.strip_prefix('X').is_some_and(|number| number.parse::<u32>().is_ok());
    let variables: BTreeSet<&str> = formula.split(|c: char| !c.is_ascii_alphanumeric()).filter(is_variable).collect();
    if line.starts_with("fof") || variables.is_empty() {
        return Some((name, formula.to_owned(), source));
    }
    Some((name, format!("![{}]: ({formula})", Vec::from_iter(variables).join(",")), source))
}
