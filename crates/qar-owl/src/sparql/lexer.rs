//! SPARQL's tokens.

use qar_formats::{ReadError, datatype};

use crate::syntax::malformed;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// Without its brackets.
    Iri(String),
    /// A prefix and a local name. The prefix of a blank node is `_`.
    Prefixed(&'a str, String),
    Variable(&'a str),
    Text(String),
    Language(&'a str),
    /// With its datatype.
    Number(&'a str, &'static str),
    Keyword(&'a str),
    /// Any other character, or `^^`.
    Sign(&'a str),
    End,
}

fn is_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || !character.is_ascii() && !character.is_whitespace()
}

fn span(text: &str, test: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|character| !test(character)).unwrap_or(text.len()))
}

/// The token that the text starts with, and the rest.
pub(super) fn token(text: &str) -> Result<(Token<'_>, &str), ReadError> {
    let mut characters = text.chars();
    let Some(first) = characters.next() else { return Ok((Token::End, text)) };
    let after = characters.as_str();
    Ok(match first {
        '<' if let (iri, rest) = span(after, |c| c > ' ' && !"<>\"{}|^`".contains(c))
            && let Some(rest) = rest.strip_prefix('>') =>
        {
            (Token::Iri(unescape(iri)?), rest)
        }
        '?' | '$' if after.starts_with(is_name) => {
            let (name, rest) = span(after, is_name);
            (Token::Variable(name), rest)
        }
        '@' => {
            let (tag, rest) = span(after, |c| c.is_ascii_alphanumeric() || c == '-');
            (Token::Language(tag), rest)
        }
        '"' | '\'' => string(text, first)?,
        '^' if after.starts_with('^') => (Token::Sign("^^"), &after[1..]),
        _ if let Some(number) = number(text) => number,
        _ if is_name(first) || first == ':' => name(text),
        _ => (Token::Sign(&text[..first.len_utf8()]), after),
    })
}

fn name(text: &str) -> (Token<'_>, &str) {
    let (prefix, rest) = span(text, |c| is_name(c) || c == '-' || c == '.');
    let Some(rest) = rest.strip_prefix(':').filter(|_| !prefix.ends_with('.')) else {
        let (word, rest) = span(text, is_name);
        return (Token::Keyword(word), rest);
    };
    // A name does not end in a full stop, unless that is escaped.
    let (mut end, mut escaped) = (0, false);
    for (at, character) in rest.char_indices() {
        let was_escaped = std::mem::replace(&mut escaped, character == '\\');
        if was_escaped || is_name(character) || "-:%".contains(character) {
            end = at + character.len_utf8();
        } else if !escaped && (character != '.' || at == 0) {
            break;
        }
    }
    (Token::Prefixed(prefix, rest[..end].replace('\\', "")), &rest[end..])
}

fn digits(text: &str) -> Option<&str> {
    Some(text.trim_start_matches(|c: char| c.is_ascii_digit())).filter(|rest| rest.len() < text.len())
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

/// Each of the parts is the text that follows it.
fn number(text: &str) -> Option<(Token<'_>, &str)> {
    let whole = digits(unsigned(text));
    let point = whole.unwrap_or(unsigned(text)).strip_prefix('.');
    let fraction = point.and_then(digits);
    let mantissa = fraction.or(whole.and(point)).or(whole)?;
    let (rest, datatype) = match (mantissa.strip_prefix(['e', 'E']).map(unsigned).and_then(digits), fraction) {
        (Some(rest), _) => (rest, datatype::DOUBLE),
        (None, Some(rest)) => (rest, datatype::DECIMAL),
        (None, None) => (whole?, datatype::INTEGER),
    };
    Some((Token::Number(&text[..text.len() - rest.len()], datatype), rest))
}

fn string(text: &str, quote: char) -> Result<(Token<'_>, &str), ReadError> {
    let long = quote.to_string().repeat(3);
    let end = if text.starts_with(&long) { &long } else { &long[..1] };
    let inside = &text[end.len()..];
    let mut characters = inside.char_indices();
    while let Some((at, character)) = characters.next() {
        match character {
            '\\' => drop(characters.next()),
            '\n' if end.len() == 1 => break,
            _ if let Some(rest) = inside[at..].strip_prefix(end) => {
                return Ok((Token::Text(unescape(&inside[..at])?), rest));
            }
            _ => {}
        }
    }
    Err(malformed("this string is never closed"))
}

fn unescape(mut text: &str) -> Result<String, ReadError> {
    let mut result = String::new();
    while let Some((before, rest)) = text.split_once('\\') {
        let code = |length| {
            let (digits, rest) = rest[1..].split_at_checked(length)?;
            Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest))
        };
        let escape = match rest.chars().next() {
            Some('u') => code(4),
            Some('U') => code(8),
            Some(letter) => "tbnrf\"'\\".find(letter).map(|at| (char::from(b"\t\x08\n\r\x0C\"'\\"[at]), &rest[1..])),
            None => None,
        };
        let (character, rest) = escape.ok_or_else(|| malformed("this `\\` starts no escape"))?;
        result += before;
        result.push(character);
        text = rest;
    }
    Ok(result + text)
}
