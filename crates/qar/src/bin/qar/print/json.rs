//! One JSON document, with one row on each line.

use std::io::{self, Write};

use qar::{Query, Results};

use super::{Rows, is_plain, join};
use crate::terminal::is_control;

/// The document of a run that was stopped before it had any rows.
pub fn nothing(queries: &[Query]) -> String {
    let mut buffer = Vec::from("{\"status\": \"unknown\", \"queries\": [");
    for (index, query) in queries.iter().enumerate() {
        buffer.extend(opening(index, query.name(), query.variables()));
        buffer.extend_from_slice(b"], \"complete\": false}");
    }
    String::from_utf8_lossy(&buffer).into_owned() + "]}\n"
}

/// What comes before the rows of a query.
fn opening(index: usize, name: &str, variables: &[String]) -> Vec<u8> {
    let mut buffer = Vec::from(if index == 0 { "\n {\"name\": " } else { ",\n {\"name\": " });
    string(&mut buffer, name);
    buffer.extend_from_slice(b", \"variables\": [");
    join(&mut buffer, variables, b", ", string);
    buffer.extend_from_slice(b"], \"answers\": [");
    buffer
}

/// `complete` follows the rows, since time may run out while they are written.
pub fn write(results: &Results, rows: &mut Rows<'_>, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\"status\": \"{}\", \"queries\": [", results.status())?;
    for (index, answers) in results.queries().enumerate() {
        out.write_all(&opening(index, answers.name(), answers.variables()))?;
        let written = rows.write(answers, out, |buffer, number, cells| {
            buffer.extend_from_slice(if number == 0 { b"\n  [" } else { b",\n  [" });
            join(buffer, cells, b", ", string);
            buffer.push(b']');
        })?;
        write!(out, "], \"complete\": {}}}", written.complete)?;
    }
    writeln!(out, "]}}")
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
