//! A task for Nemo: existential rules as they are, on its own CSV import.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use qar_term::{Term, Var};

use super::answers::Answers;
use super::task::{Theory, for_each_row, string};
use crate::Outcome;

pub fn write(theory: &Theory, path: &Path) -> Outcome {
    let mut out = BufWriter::new(File::create(path)?);
    let csv = |file: &str, width: usize| {
        format!("csv{{resource = {}, format = ({})}}", string(file), vec!["string"; width.max(1)].join(", "))
    };
    let atoms = |atoms: &[Term], invented: &[Var]| {
        let variable = |var| format!("{}{var}", if invented.contains(&var) { '!' } else { '?' });
        Vec::from_iter(atoms.iter().map(|&atom| theory.atom(atom, variable))).join(", ")
    };
    for (number, table) in theory.tables.iter().enumerate() {
        let (predicate, width) = (table.predicate.index(), theory.bank.arity(table.predicate).max(1));
        let source = csv(&table.path.to_string_lossy(), width);
        if !theory.has_csv {
            // An ontology reads and derives its predicates in many ways. If they are imported as well, Nemo 0.10 panics
            // or loses answers. Tasks with source tables of their own are spared the copy.
            let row = Vec::from_iter((0..width).map(|column| format!("?X{column}"))).join(",");
            writeln!(out, "@import table{number} :- {source} .\np{predicate}({row}) :- table{number}({row}) .")?;
        } else {
            writeln!(out, "@import p{predicate} :- {source} .")?;
        }
    }
    for rule in &theory.rules {
        let head = rule.head.first().map_or("violated(1)".into(), |(invented, head)| atoms(head, invented));
        writeln!(out, "{head} :- {} .", atoms(&rule.body, &[]))?;
    }
    if theory.rules.iter().any(|rule| rule.head.is_empty()) {
        writeln!(out, "@export violated :- csv{{}} .")?;
    }
    for (number, union) in theory.queries.values().enumerate() {
        for query in union {
            let answer = theory.terms(&query.answer, |var| format!("?{var}"));
            writeln!(out, "answer{number}({answer}) :- {} .", atoms(&query.body, &[]))?;
        }
        // Exporting strings leaves out the rows with invented values.
        writeln!(out, "@export answer{number} :- {} .", csv(&format!("answer{number}.csv"), union[0].answer.len()))?;
    }
    Ok(out.flush()?)
}

/// The answers that Nemo exported to a folder.
pub fn answers(theory: &Theory, folder: &Path) -> Outcome<Answers> {
    let mut answers = Answers::new(theory);
    for number in 0..theory.queries.len() {
        for_each_row(&folder.join(format!("answer{number}.csv")), |cells| {
            answers.add(number, cells.iter().copied());
            Ok(true)
        })?;
    }
    Ok(answers)
}
