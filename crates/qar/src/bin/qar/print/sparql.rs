//! The W3C's "SPARQL 1.1 Query Results" in JSON and TSV. Each holds one query, and keeps a literal's type.

use std::io::{self, Write};

use qar::{Answers, Constant, Results};
use qar_formats::datatype::STRING;

use super::json::string;
use super::{Rows, join};
use crate::failure::{Code, Failure};
use crate::terminal::is_control;

/// The query to print. Neither format can say that a Boolean one is unknown, so then there is none.
pub fn only_query(results: &Results) -> Result<Option<Answers<'_>>, Failure> {
    if results.queries().len() != 1 {
        let message = "the SPARQL result formats hold exactly one query: choose it with --query";
        return Err(Failure::new(Code::Usage, message));
    }
    let is_known = |answers: &Answers<'_>| answers.is_complete() || !answers.is_boolean() || answers.rows().len() > 0;
    Ok(results.queries().find(is_known))
}

pub fn write_json(answers: Answers<'_>, rows: &mut Rows<'_>, out: &mut dyn Write) -> io::Result<()> {
    if answers.is_boolean() {
        return writeln!(out, "{{\"head\": {{}}, \"boolean\": {}}}", answers.rows().len() > 0);
    }
    let mut head = Vec::from("{\"head\": {\"vars\": [");
    join(&mut head, answers.variables(), b", ", string);
    head.extend_from_slice(b"]}, \"results\": {\"bindings\": [");
    if answers.variables().is_empty() && answers.rows().len() > 0 {
        head.extend_from_slice(b"{}");
    }
    out.write_all(&head)?;
    each_cell(answers, rows, out, |buffer, [row, column], constant| {
        buffer.extend_from_slice(match (row, column) {
            (0, 0) => b"\n {",
            (_, 0) => b",\n {",
            _ => b", ",
        });
        string(buffer, &answers.variables()[column]);
        binding(buffer, constant);
        buffer.extend((column + 1 == answers.variables().len()).then_some(b'}'));
    })?;
    writeln!(out, "]}}}}")
}

fn binding(buffer: &mut Vec<u8>, constant: Constant<&str>) {
    let (kind, extra) = match constant {
        Constant::Name(_) => ("uri", None),
        Constant::Unknown(_) => ("bnode", None),
        Constant::Literal { datatype: STRING, .. } => ("literal", None),
        Constant::Literal { datatype, .. } => match datatype.strip_prefix('@') {
            Some(language) => ("literal", Some(("xml:lang", language))),
            None => ("literal", Some(("datatype", datatype))),
        },
    };
    buffer.extend([": {\"type\": \"", kind, "\", \"value\": "].into_iter().flat_map(str::bytes));
    string(buffer, constant.text());
    if let Some((key, value)) = extra {
        buffer.extend([", \"", key, "\": "].into_iter().flat_map(str::bytes));
        string(buffer, value);
    }
    buffer.push(b'}');
}

pub fn write_tsv(answers: Answers<'_>, rows: &mut Rows<'_>, out: &mut dyn Write) -> io::Result<()> {
    if answers.is_boolean() {
        return writeln!(out, "{}", answers.rows().len() > 0);
    }
    let mut head = Vec::new();
    join(&mut head, answers.variables(), b"\t", |buffer, name| escaped(buffer, ["?", name, ""], |_| false));
    head.push(b'\n');
    if answers.variables().is_empty() && answers.rows().len() > 0 {
        head.push(b'\n');
    }
    out.write_all(&head)?;
    each_cell(answers, rows, out, |buffer, [_, column], constant| {
        term(buffer, constant);
        buffer.push(if column + 1 == answers.variables().len() { b'\n' } else { b'\t' });
    })
}

/// A term as Turtle writes it. None starts like a formula.
fn term(buffer: &mut Vec<u8>, constant: Constant<&str>) {
    let in_iri = |character| " <>\"{}|^`\\".contains(character);
    let Constant::Literal { lexical, datatype } = constant else {
        return escaped(buffer, ["<", constant.text(), ">"], in_iri);
    };
    escaped(buffer, ["\"", lexical, "\""], |character| "\"\\".contains(character));
    match datatype {
        STRING => {}
        _ if datatype.starts_with('@') => escaped(buffer, ["", datatype, ""], in_iri),
        _ => escaped(buffer, ["^^<", datatype, ">"], in_iri),
    }
}

fn escaped(buffer: &mut Vec<u8>, [before, text, after]: [&str; 3], is_special: impl Fn(char) -> bool) {
    buffer.extend(before.bytes());
    for character in text.chars() {
        match character {
            '"' | '\\' | '\t' | '\n' | '\r' if before == "\"" => {
                buffer.extend(character.escape_default().map(|c| c as u8))
            }
            _ if character.is_control() || is_control(character) || is_special(character) => {
                buffer.extend(format!("\\u{:04X}", u32::from(character)).bytes());
            }
            _ => buffer.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
    buffer.extend(after.bytes());
}

/// Writes what `spell` makes of each cell and its row and column, for as long as there is time.
fn each_cell(
    answers: Answers<'_>,
    rows: &mut Rows<'_>,
    out: &mut dyn Write,
    mut spell: impl FnMut(&mut Vec<u8>, [usize; 2], Constant<&str>),
) -> io::Result<()> {
    let (mut buffer, mut ticker) = (Vec::new(), rows.budget.ticker());
    for (number, row) in answers.rows().enumerate() {
        if let Err(stop) = ticker.tick() {
            rows.stop = Some(stop);
            break;
        }
        buffer.clear();
        row.iter().enumerate().for_each(|(column, constant)| spell(&mut buffer, [number, column], constant));
        out.write_all(&buffer)?;
    }
    Ok(())
}
