//! Backslash escapes, as Turtle has them.

use std::fmt::{self, Write};

use crate::syntax::{Cursor, Fault, Parsed};

/// The character that `\uXXXX` or `\UXXXXXXXX` at the start of `text` stands for, and the length of the escape.
pub(crate) fn unicode(text: &str) -> Option<(char, usize)> {
    let length = match text.as_bytes() {
        [b'\\', b'u', ..] => 6,
        [b'\\', b'U', ..] => 10,
        _ => return None,
    };
    let digits = text.get(2..length).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
    Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, length))
}

/// Reads the text between `open` and `close` into `out`. Only a `close` of several characters may be on a later line.
///
/// `escapes` pairs what may follow a backslash, besides a code point, with what that stands for.
pub(crate) fn read_quoted(cursor: &mut Cursor<'_>, close: &str, escapes: &[(u8, char)], out: &mut String) -> Parsed {
    let (text, end) = (cursor.rest(), close.as_bytes()[0]);
    let mut from = close.len();
    while let Some(length) = memchr::memchr3(end, b'\\', b'\n', &text.as_bytes()[from..]) {
        let at = from + length;
        out.push_str(&text[from..at]);
        let (character, length) = match text.as_bytes()[at..] {
            _ if text[at..].starts_with(close) => {
                cursor.advance(at + close.len());
                return Ok(());
            }
            [b'\n', ..] if close.len() == 1 => break,
            [b'\\', letter, ..] => {
                let short = escapes.iter().find(|escape| escape.0 == letter).map(|escape| (escape.1, 2));
                let Some(escape) = short.or_else(|| unicode(&text[at..])) else {
                    return Fault::malformed(cursor.offset() + at, "unknown escape; write `\\\\` for a backslash");
                };
                escape
            }
            _ => (char::from(text.as_bytes()[at]), 1),
        };
        out.push(character);
        from = at + length;
    }
    let cause = format!("the closing `{close}` is missing");
    if close.len() == 1 { Fault::malformed(cursor.offset(), cause) } else { cursor.unclosed(&cause) }
}

/// Writes `text`, with a code point for each control character and each that is `special`.
pub(crate) fn write_escaped(f: &mut impl Write, text: &str, special: impl Fn(char) -> bool) -> fmt::Result {
    text.chars().try_for_each(|character| match u32::from(character) {
        _ if !character.is_control() && !special(character) => f.write_char(character),
        point @ ..0x10000 => write!(f, "\\u{point:04X}"),
        point => write!(f, "\\U{point:08X}"),
    })
}

/// Writes `text` in quotes, with a backslash before each quote and backslash in it.
pub(crate) fn write_quoted(f: &mut impl Write, text: &str, quote: char) -> fmt::Result {
    f.write_char(quote)?;
    for piece in text.split_inclusive([quote, '\\']) {
        let plain = piece.strip_suffix([quote, '\\']).unwrap_or(piece);
        write_escaped(f, plain, |_| false)?;
        piece[plain.len()..].chars().try_for_each(|special| write!(f, "\\{special}"))?;
    }
    f.write_char(quote)
}

/// Whether `text` is ASCII letters, digits and underscores, and its first is one that `first` accepts.
pub(crate) fn is_word(text: &str, first: fn(&u8) -> bool) -> bool {
    text.as_bytes().first().is_some_and(first) && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}
