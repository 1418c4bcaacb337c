//! qar's model format, version 1.

use std::io::{self, Write};

use hashbrown::{HashMap, HashSet};
use qar_chase::Relation;
use qar_proof::{identifier_stem, quoted};
use qar_term::Constant;

use super::Model;

/// Short identifiers, no two alike.
#[derive(Default)]
struct Identifiers {
    taken: HashSet<String>,
    /// The last number that was put after each stem.
    counts: HashMap<String, usize>,
}

impl Identifiers {
    fn like(&mut self, text: &str) -> String {
        let stem = identifier_stem(text);
        let mut identifier = stem.clone();
        while !self.taken.insert(identifier.clone()) {
            let count = self.counts.entry_ref(&stem).or_insert(1);
            *count += 1;
            identifier = format!("{stem}_{count}");
        }
        identifier
    }
}

pub(super) fn write(model: &Model, mut out: impl Write) -> io::Result<()> {
    writeln!(out, "qar-model 1\nsize {}", model.found.size)?;
    let mut identifiers = Identifiers::default();
    let elements = write_elements(&model.found, &mut identifiers, &mut out)?;
    let arguments = |row: &[u32]| match row {
        [] => String::new(),
        _ => format!("({})", Vec::from_iter(row.iter().map(|&element| elements[element as usize].as_str())).join(",")),
    };
    for Relation { name, arity, is_fresh, rows, .. } in &model.found.predicates {
        let identifier = identifiers.like(name);
        writeln!(out, "predicate {identifier} {arity} {}{}", star(*is_fresh), quoted(name))?;
        rows.iter().try_for_each(|row| writeln!(out, "holds {identifier}{}", arguments(row)))?;
    }
    let entries: HashMap<_, _> =
        model.found.functions.iter().map(|it| ((it.name.as_str(), it.arity, it.is_fresh), &it.rows[..])).collect();
    for (name, arity, is_fresh) in &model.functions {
        let identifier = identifiers.like(name);
        writeln!(out, "function {identifier} {arity} {}{} else {}", star(*is_fresh), quoted(name), elements[0])?;
        for row in entries.get(&(name.as_str(), *arity, *is_fresh)).copied().unwrap_or_default() {
            writeln!(out, "value {identifier}{} = {}", arguments(&row[..*arity]), elements[row[*arity] as usize])?;
        }
    }
    writeln!(out, "end")
}

/// Writes each element with its constants, and returns their identifiers.
fn write_elements(
    model: &qar_chase::Model,
    identifiers: &mut Identifiers,
    out: &mut impl Write,
) -> io::Result<Vec<String>> {
    let mut constants = vec![Vec::new(); model.size];
    model.constants.iter().for_each(|(constant, element)| constants[*element as usize].push(constant));
    let mut elements = Vec::with_capacity(model.size);
    for (number, constants) in constants.iter().enumerate() {
        let identifier = match constants.iter().find(|constant| !matches!(constant, Constant::Unknown(_))) {
            Some(named) => identifiers.like(named.text()),
            None => identifiers.like(&format!("e{number}")),
        };
        write!(out, "element {identifier}{}", if constants.is_empty() { "" } else { " :" })?;
        for constant in constants {
            match constant {
                Constant::Name(name) => write!(out, " {}", quoted(name))?,
                Constant::Literal { lexical, datatype } => write!(out, " {}^^{}", quoted(lexical), quoted(datatype))?,
                Constant::Unknown(label) => write!(out, " _:{}", quoted(label))?,
            }
        }
        writeln!(out)?;
        elements.push(identifier);
    }
    Ok(elements)
}

/// The mark of a symbol that a reader made up.
fn star(is_fresh: bool) -> &'static str {
    if is_fresh { "*" } else { "" }
}
