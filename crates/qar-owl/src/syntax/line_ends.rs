//! Tells a carriage return that ends a line of the file from one that is part of a string.
//!
//! Turtle, SPARQL and the functional syntax keep every character of a string. Yet a file that was saved with CRLF must
//! say what it said with LF. So the line ends outside the strings decide.

use qar_formats::LineEnds;

/// How the lines end in a text that starts so.
pub(crate) fn outside_strings(start: &str) -> LineEnds {
    if !start.contains('\r') && start.contains('\n') {
        return LineEnds::Lf;
    }
    let (mut has_lf, mut has_crlf) = (false, false);
    let mut rest = start.as_bytes();
    while let [first, after @ ..] = rest {
        rest = match (first, after) {
            (b'\r', [b'\n', after @ ..]) => {
                has_crlf = true;
                after
            }
            // The LF may be just beyond the start that we have.
            (b'\r', []) if has_crlf => after,
            (b'\r', _) => return LineEnds::Any,
            (b'\n', _) => {
                has_lf = true;
                after
            }
            (b'#', _) => from_first_of(after, b"\r\n"),
            (b'<', _) => from_first_of(after, b"> \r\n"),
            (b'\\', [_, after @ ..]) => after,
            (b'"' | b'\'', _) => after_string(rest, *first),
            _ => after,
        };
    }
    if has_lf && !has_crlf { LineEnds::Lf } else { LineEnds::CrLf }
}

fn from_first_of<'a>(text: &'a [u8], ends: &[u8]) -> &'a [u8] {
    &text[text.iter().position(|byte| ends.contains(byte)).unwrap_or(text.len())..]
}

/// What follows the string that starts the text, in one quote or in three.
fn after_string(text: &[u8], quote: u8) -> &[u8] {
    let quotes = if text.starts_with(&[quote; 3]) { &text[..3] } else { &text[..1] };
    let mut rest = &text[quotes.len()..];
    while !rest.is_empty() && !rest.starts_with(quotes) {
        rest = rest.get(if rest[0] == b'\\' { 2 } else { 1 }..).unwrap_or_default();
    }
    rest.get(quotes.len()..).unwrap_or_default()
}
