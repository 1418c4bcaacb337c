//! One table with a row of titles. If there are several queries, the first column names the query.

use std::io::{self, Write};

use qar::Results;

use super::{Rows, join};

pub fn write(results: &Results, raw: bool, rows: &mut Rows<'_>, out: &mut dyn Write) -> io::Result<()> {
    let Some(first) = results.queries().next() else {
        return Ok(());
    };
    let several = results.queries().len() > 1;
    let width = results.queries().map(|answers| answers.variables().len()).fold(1, usize::max);
    let record = |buffer: &mut Vec<u8>, name: &str, cells: &[&str]| {
        if several {
            cell(buffer, name, raw);
            buffer.push(b',');
        }
        join(buffer, cells, b",", |buffer, text| cell(buffer, text, raw));
        buffer.extend(std::iter::repeat_n(b',', width - cells.len()));
        buffer.push(b'\n');
    };
    let titles = match first.variables() {
        _ if several => (1..=width).map(|column| format!("value{column}")).collect(),
        [] => vec![first.name().to_owned()],
        variables => variables.to_vec(),
    };
    let mut line = Vec::new();
    record(&mut line, "query", &Vec::from_iter(titles.iter().map(String::as_str)));
    out.write_all(&line)?;
    for answers in results.queries() {
        if answers.variables().is_empty() {
            line.clear();
            record(&mut line, answers.name(), &[rows.write(answers, out, |_, _, _| {})?.truth()]);
            out.write_all(&line)?;
        } else {
            rows.write(answers, out, |buffer, _, cells| record(buffer, answers.name(), cells))?;
        }
    }
    Ok(())
}

fn cell(buffer: &mut Vec<u8>, text: &str, raw: bool) {
    let guard = if !raw && is_formula(text) { "'" } else { "" };
    // Some spreadsheets split at `;` or a tab, and what follows it would be a cell of its own.
    let special = |byte| matches!(byte, b',' | b';' | b'"' | b'\t' | b'\r' | b'\n');
    if text.is_empty() || text.bytes().fold(false, |found, byte| found | special(byte)) {
        buffer.extend(format!("\"{guard}{}\"", text.replace('"', "\"\"")).bytes());
    } else {
        buffer.extend_from_slice(guard.as_bytes());
        buffer.extend_from_slice(text.as_bytes());
    }
}

/// Whether a spreadsheet may run the text. A signed number is only a number.
fn is_formula(text: &str) -> bool {
    let start = text.trim_start();
    let is_number = || start.parse::<f64>().is_ok() && start.ends_with(|last: char| last.is_ascii_digit());
    text.starts_with(['\t', '\r']) || start.starts_with(['=', '@']) || start.starts_with(['+', '-']) && !is_number()
}
