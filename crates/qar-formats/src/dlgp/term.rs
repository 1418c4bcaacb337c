//! DLGP's terms. Its IRIs, prefixed names and literals are Turtle's.

use hashbrown::HashMap;

use crate::datatype::{BOOLEAN, DECIMAL, DOUBLE, INTEGER, STRING};
use crate::escape::read_quoted;
use crate::syntax::{Cursor, Draft, Fault, Names, Parsed, Value};

const STRING_ESCAPES: [(u8, char); 8] = [
    (b't', '\t'),
    (b'b', '\x08'),
    (b'n', '\n'),
    (b'r', '\r'),
    (b'f', '\x0C'),
    (b'"', '"'),
    (b'\'', '\''),
    (b'\\', '\\'),
];
const LOCAL_ESCAPES: &str = "_~.-!$&'()*+,;=/?#@%";
/// How far past a word we look for the colon of a prefix with dots or hyphens. The bound keeps `a.b.c.…` linear.
const PREFIX_TAIL: usize = 128;

/// What `@base` and `@prefix` have said.
#[derive(Debug, Default)]
pub(super) struct Namespaces {
    pub(super) base: String,
    pub(super) prefixes: HashMap<String, String>,
}

impl Namespaces {
    pub(super) fn term(&self, cursor: &mut Cursor<'_>, draft: &mut Draft) -> Parsed<Value> {
        match cursor.peek() {
            b'"' | b'\'' => return self.string(cursor, &mut draft.names),
            b'0'..=b'9' | b'+' | b'-' | b'.' => return number(cursor, &mut draft.names),
            _ => {}
        }
        let word = cursor.word();
        let boolean = matches!(word, "true" | "false");
        if !(boolean || word.starts_with(char::is_uppercase)) || prefix(cursor, word).is_some() {
            return Ok(Value::Name(draft.names.read(cursor, |cursor, out| self.name_from(cursor, word, out))?));
        }
        cursor.advance(word.len());
        Ok(if boolean {
            Value::Literal { lexical: draft.names.add(word), datatype: draft.names.add(BOOLEAN) }
        } else {
            Value::Variable(draft.variables.number(word))
        })
    }

    /// An identifier, an IRI or a prefixed name, as its full IRI.
    pub(super) fn name(&self, cursor: &mut Cursor<'_>, out: &mut String) -> Parsed {
        self.name_from(cursor, cursor.word(), out)
    }

    #[inline]
    fn name_from(&self, cursor: &mut Cursor<'_>, word: &str, out: &mut String) -> Parsed {
        if cursor.peek() == b'<' {
            return self.iri(cursor, out);
        }
        if let Some(prefix) = prefix(cursor, word) {
            let Some(namespace) = self.prefixes.get(prefix) else {
                return Fault::malformed(cursor.offset(), format!("no `@prefix` declares `{prefix}:`"));
            };
            out.push_str(namespace);
            let length = local_name(&cursor.rest()[prefix.len() + 1..], out);
            cursor.advance(prefix.len() + 1 + length);
            return Ok(());
        }
        if !word.starts_with(char::is_alphabetic) {
            return cursor.expected("a name or a variable");
        }
        out.push_str(&self.base);
        out.push_str(word);
        cursor.advance(word.len());
        Ok(())
    }

    pub(super) fn iri(&self, cursor: &mut Cursor<'_>, out: &mut String) -> Parsed {
        if cursor.peek() != b'<' {
            return cursor.expected("an IRI in `<` and `>`");
        }
        let (offset, text, start) = (cursor.offset(), cursor.rest(), out.len());
        read_quoted(cursor, ">", &[(b'\\', '\\')], out)?;
        if text[1..cursor.token_end() - offset].contains('<') {
            return Fault::malformed(offset, "the closing `>` is missing");
        }
        if !self.base.is_empty() && !has_scheme(&out[start..]) {
            out.insert_str(start, &self.base);
        }
        Ok(())
    }

    fn string(&self, cursor: &mut Cursor<'_>, names: &mut Names) -> Parsed<Value> {
        let close = ["\"\"\"", "'''", "\""].into_iter().find(|quote| cursor.sees(quote)).unwrap_or("'");
        let lexical = names.read(cursor, |cursor, out| read_quoted(cursor, close, &STRING_ESCAPES, out))?;
        let datatype = if cursor.eat("^^") {
            names.read(cursor, |cursor, out| self.name(cursor, out))?
        } else if let Some(rest) = cursor.rest().strip_prefix('@') {
            let tag = &rest[..rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '-').unwrap_or(rest.len())];
            if !tag.starts_with(|c: char| c.is_ascii_alphabetic()) || tag.split('-').any(str::is_empty) {
                return Fault::malformed(cursor.offset(), "expected a language tag, such as `@en-GB`");
            }
            cursor.advance(1 + tag.len());
            names.add(&format!("@{}", tag.to_ascii_lowercase()))
        } else {
            names.add(STRING)
        };
        Ok(Value::Literal { lexical, datatype })
    }
}

fn has_scheme(iri: &str) -> bool {
    let is_scheme = |scheme: &str| scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
    iri.starts_with(|c: char| c.is_ascii_alphabetic()) && iri.split_once(':').is_some_and(|(start, _)| is_scheme(start))
}

fn is_name_character(character: char) -> bool {
    character.is_alphanumeric()
        || matches!(character, '_' | '-' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}' | '\u{2040}')
}

/// The prefix without its colon, if the cursor is on one that starts with `word`.
#[inline]
pub(super) fn prefix<'a>(cursor: &Cursor<'a>, word: &str) -> Option<&'a str> {
    let text = cursor.rest();
    if !matches!(text.as_bytes().get(word.len()), Some(b':' | b'-' | b'.')) {
        return None;
    }
    let tail = text[word.len()..].chars().take(PREFIX_TAIL).take_while(|&c| c == '.' || is_name_character(c));
    let (prefix, rest) = text.split_at(word.len() + tail.map(char::len_utf8).sum::<usize>());
    let shaped = prefix.is_empty() || (prefix.starts_with(char::is_alphabetic) && !prefix.ends_with('.'));
    (shaped && rest.starts_with(':') && !rest.starts_with(":-")).then_some(prefix)
}

/// Appends the local name at the start of `text`, and gives its length. Dots at its end are not part of it.
fn local_name(text: &str, out: &mut String) -> usize {
    let (mut at, mut end, mut copied) = (0, 0, 0);
    while let Some(character) = text[at..].chars().next() {
        let after = &text[at + character.len_utf8()..];
        at += match character {
            '.' if at > 0 => 1,
            ':' if !after.starts_with('-') => 1,
            '%' if after.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2 => 3,
            '\\' if after.starts_with(|c| LOCAL_ESCAPES.contains(c)) => {
                out.push_str(&text[copied..at]);
                copied = at + 1;
                2
            }
            _ if is_name_character(character) => character.len_utf8(),
            _ => break,
        };
        if character != '.' {
            end = at;
        }
    }
    out.push_str(&text[copied..end]);
    end
}

fn number(cursor: &mut Cursor<'_>, names: &mut Names) -> Parsed<Value> {
    let bytes = cursor.rest().as_bytes();
    let sign = |at: usize| at + usize::from(matches!(bytes.get(at), Some(b'+' | b'-')));
    let digits = |at: usize| at + bytes.iter().skip(at).take_while(|byte| byte.is_ascii_digit()).count();
    let exponent = |at: usize| {
        (matches!(bytes.get(at), Some(b'e' | b'E')) && digits(sign(at + 1)) > sign(at + 1))
            .then(|| digits(sign(at + 1)))
    };
    let whole = digits(sign(0));
    let fraction = if bytes.get(whole) == Some(&b'.') { digits(whole + 1) } else { whole };
    let (length, datatype) = match exponent(fraction) {
        _ if whole == sign(0) && fraction <= whole + 1 => return cursor.expected("a name or a variable"),
        Some(end) => (end, DOUBLE),
        None if fraction > whole + 1 => (fraction, DECIMAL),
        None => (whole, INTEGER),
    };
    let lexical = names.add(&cursor.rest()[..length]);
    cursor.advance(length);
    Ok(Value::Literal { lexical, datatype: names.add(datatype) })
}
