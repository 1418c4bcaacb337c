//! A task for gringo and clingo: Skolem terms over the frontier stand for invented values.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use qar_term::{Term, Var};

use super::answers::Answers;
use super::task::{Rule, Theory, for_each_row, string};
use crate::Outcome;

/// They have no CSV import, so the tables become facts, outside the measured time.
pub fn write(theory: &Theory, path: &Path) -> Outcome {
    let mut out = BufWriter::new(File::create(path)?);
    for (number, rule) in theory.rules.iter().enumerate() {
        write_rule(theory, number, rule, &mut out)?;
    }
    writeln!(out, "#show.")?;
    for (number, union) in theory.queries.values().enumerate() {
        for query in union {
            // Strings sort before compound terms, so this keeps invented values out of the answers.
            let named = query.answer.iter().filter_map(|term| term.as_var()).map(|var| format!(", {var} < sk(0)"));
            let (answer, body) = (theory.terms(&query.answer, |var| var.to_string()), body(theory, &query.body));
            writeln!(out, "answer{number}({answer}) :- {body}{}.", String::from_iter(named))?;
            writeln!(out, "#show answer{number}/{}.", query.answer.len().max(1))?;
        }
    }
    for table in &theory.tables {
        for_each_row(&table.path, |cells| {
            let cells = Vec::from_iter(cells.iter().map(|cell| string(cell)));
            Ok(writeln!(out, "p{}({}).", table.predicate.index(), cells.join(",")).map(|()| true)?)
        })?;
    }
    Ok(out.flush()?)
}

fn body(theory: &Theory, atoms: &[Term]) -> String {
    let atoms = Vec::from_iter(atoms.iter().map(|&atom| theory.atom(atom, |var| var.to_string())));
    if atoms.is_empty() { "#true".into() } else { atoms.join(", ") }
}

fn write_rule(theory: &Theory, number: usize, rule: &Rule, out: &mut impl Write) -> Outcome {
    let (body, mut choices) = (body(theory, &rule.body), Vec::new());
    for (case, (invented, atoms)) in rule.head.iter().enumerate() {
        let variables = atoms.iter().flat_map(|&atom| theory.bank.args(atom)).filter_map(|term| term.as_var());
        let frontier = BTreeSet::from_iter(variables.filter(|var| !invented.contains(var)));
        let frontier = String::from_iter(frontier.iter().map(|var| format!(",{var}")));
        let variable = |var: Var| match invented.contains(&var) {
            true => format!("sk{number}_{case}({}{frontier})", var.index()),
            false => var.to_string(),
        };
        let mut heads = atoms.iter().map(|&atom| theory.atom(atom, variable));
        if rule.head.len() == 1 {
            return Ok(heads.try_for_each(|head| writeln!(out, "{head} :- {body}."))?);
        } else if atoms.len() == 1 {
            choices.extend(heads);
        } else {
            let choice = format!("case{number}({case}{frontier})");
            heads.try_for_each(|head| writeln!(out, "{head} :- {choice}."))?;
            choices.push(choice);
        }
    }
    Ok(writeln!(out, "{} :- {body}.", choices.join(" ; "))?)
}

/// The answer atoms in what gringo or clingo printed.
pub fn answers(theory: &Theory, output: &str) -> Outcome<Answers> {
    let (mut answers, mut rest) = (Answers::new(theory), output);
    while let Some((_, atom)) = rest.split_once("answer") {
        let (number, arguments) = atom.split_once('(').ok_or("an answer has no arguments")?;
        let (mut characters, mut cells) = (arguments.chars(), Vec::new());
        while characters.next() == Some('"') {
            let mut cell = String::new();
            while let Some(character) = characters.next().filter(|&character| character != '"') {
                match character {
                    '\\' => cell.extend(characters.next().map(|next| if next == 'n' { '\n' } else { next })),
                    _ => cell.push(character),
                }
            }
            cells.push(cell);
            if characters.next() != Some(',') {
                break;
            }
        }
        answers.add(number.parse()?, cells.iter().map(String::as_str));
        rest = characters.as_str();
    }
    Ok(answers)
}
