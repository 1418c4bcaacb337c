//! For people and for `cut`: a title, rows with tabs between their values, and a count.

use std::io::{self, Write};

use qar::Results;

use super::{Rows, is_plain, join};
use crate::terminal::one_line;

pub fn write(results: &Results, rows: &mut Rows<'_>, out: &mut dyn Write) -> io::Result<()> {
    for (index, answers) in results.queries().enumerate() {
        write!(out, "{}{}", if index == 0 { "" } else { "\n" }, one_line(answers.name()))?;
        if answers.variables().is_empty() {
            let written = rows.write(answers, out, |_, _, _| {})?;
            writeln!(out, ": {}", written.truth())?;
            continue;
        }
        writeln!(out, "({})", one_line(&answers.variables().join(", ")))?;
        let written = rows.write(answers, out, |buffer, _, cells| {
            join(buffer, cells, b"\t", value);
            buffer.push(b'\n');
        })?;
        let plural = if written.count == 1 { "" } else { "s" };
        writeln!(out, "({} answer{plural}{})", written.count, if written.complete { "" } else { ", incomplete" })?;
    }
    Ok(())
}

fn value(buffer: &mut Vec<u8>, text: &str) {
    if is_plain(text) {
        buffer.extend_from_slice(text.as_bytes());
    } else {
        buffer.extend(one_line(&text.replace('\\', "\\\\")).to_string().bytes());
    }
}
