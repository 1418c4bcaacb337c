//! One JSON document, with one row on each line.

use std::io::{self, Write};

use qar::Results;

use super::{Rows, is_plain, join};
use crate::terminal::is_control;

pub const NOTHING: &str = "{\"status\": \"unknown\", \"queries\": []}\n";

/// `complete` follows the rows, since time may run out while they are written.
pub fn write(results: &Results, rows: &mut Rows<'_>, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\"status\": \"{}\", \"queries\": [", results.status())?;
    for (index, answers) in results.queries().enumerate() {
        let mut head = Vec::from(if index == 0 { "\n {\"name\": " } else { ",\n {\"name\": " });
        string(&mut head, answers.name());
        head.extend_from_slice(b", \"variables\": [");
        join(&mut head, answers.variables(), b", ", string);
        head.extend_from_slice(b"], \"answers\": [");
        out.write_all(&head)?;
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
