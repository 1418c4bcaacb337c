//! One JSON document, with one row on each line.

use std::io::{self, Write};

use qar::{Classification, Query, Results, Status};

use super::{Rows, is_plain, join};
use crate::terminal::is_control;

/// The queries of a classification, with their variables.
const SUBCLASS_OF: (&str, &[&str]) = ("subclass_of", &["class", "superclass"]);
const UNSATISFIABLE: (&str, &[&str]) = ("unsatisfiable", &["class"]);

/// The document of a run that was stopped before it had any rows.
pub fn nothing(queries: &[Query]) -> String {
    without_rows(queries.iter().map(|query| (query.name(), query.variables())))
}

/// The same for a classification.
pub fn no_hierarchy() -> String {
    without_rows([SUBCLASS_OF, UNSATISFIABLE].into_iter())
}

fn without_rows<'a, S: AsRef<str> + 'a>(queries: impl Iterator<Item = (&'a str, &'a [S])>) -> String {
    let mut buffer = Vec::from("{\"status\": \"unknown\", \"queries\": [");
    for (index, (name, variables)) in queries.enumerate() {
        buffer.extend(opening(index, name, variables));
        buffer.extend_from_slice(b"], \"complete\": false}");
    }
    String::from_utf8_lossy(&buffer).into_owned() + "]}\n"
}

/// What comes before the rows of a query.
fn opening(index: usize, name: &str, variables: &[impl AsRef<str>]) -> Vec<u8> {
    let mut buffer = Vec::from(if index == 0 { "\n {\"name\": " } else { ",\n {\"name\": " });
    string(&mut buffer, name);
    buffer.extend_from_slice(b", \"variables\": [");
    join(&mut buffer, variables, b", ", string);
    buffer.extend_from_slice(b"], \"answers\": [");
    buffer
}

/// `complete` follows the rows, since time may run out while they are written.
pub(super) fn write(results: &Results, rows: &mut Rows<'_>, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\"status\": \"{}\", \"queries\": [", results.status())?;
    for (index, answers) in results.queries().enumerate() {
        out.write_all(&opening(index, answers.name(), answers.variables()))?;
        let written = rows.write(answers, out, row)?;
        write!(out, "], \"complete\": {}}}", written.complete)?;
    }
    writeln!(out, "]}}")
}

/// A classification, as the answers of two queries.
pub fn hierarchy(classification: &Classification, indirect: bool, out: &mut dyn Write) -> io::Result<()> {
    let complete = !matches!(classification.status(), Status::Unknown(_));
    write!(out, "{{\"status\": \"{}\", \"queries\": [", classification.status())?;
    let (mut buffer, mut count) = (opening(0, SUBCLASS_OF.0, SUBCLASS_OF.1), 0);
    for class in classification.classes() {
        let pair = |superclass| {
            row(&mut buffer, count, &[class, superclass]);
            count += 1;
        };
        match indirect {
            true => classification.superclasses(class).for_each(pair),
            false => classification.direct_superclasses(class).for_each(pair),
        }
        out.write_all(&buffer)?;
        buffer.clear();
    }
    write!(buffer, "], \"complete\": {complete}}}")?;
    buffer.extend(opening(1, UNSATISFIABLE.0, UNSATISFIABLE.1));
    classification.unsatisfiable().enumerate().for_each(|(number, class)| row(&mut buffer, number, &[class]));
    out.write_all(&buffer)?;
    writeln!(out, "], \"complete\": {complete}}}]}}")
}

fn row(buffer: &mut Vec<u8>, number: usize, cells: &[&str]) {
    buffer.extend_from_slice(if number == 0 { b"\n  [" } else { b",\n  [" });
    join(buffer, cells, b", ", string);
    buffer.push(b']');
}

pub fn string(buffer: &mut Vec<u8>, text: &str) {
    buffer.push(b'"');
    if is_plain(text) {
        buffer.extend_from_slice(text.as_bytes());
    } else {
        for character in text.chars() {
            match character {
                '"' | '\\' | '\n' | '\r' | '\t' => buffer.extend(character.escape_default().map(|c| c as u8)),
                _ if is_control(character) => buffer.extend(format!("\\u{:04x}", u32::from(character)).bytes()),
                _ => buffer.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
            }
        }
    }
    buffer.push(b'"');
}
