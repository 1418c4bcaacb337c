//! The tokens of Manchester syntax.

use qar_budget::Budget;
use qar_formats::ReadError;
use qar_formats::limits::LINE_BYTES;

use crate::limits;
use crate::syntax::{malformed, skip_space};

/// A sign comes before those that it starts with.
const SIGNS: [&str; 15] = ["^^", "->", "<=", ">=", "<", ">", "(", ")", "[", "]", "{", "}", ",", "^", "?"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A keyword, a name, a number or a language tag.
    Word,
    Sign,
    /// In angle brackets.
    Iri,
    /// In double quotes.
    String,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    /// As it is written.
    pub(super) text: &'a str,
    pub(super) offset: usize,
    pub(super) line: usize,
}

impl<'a> Token<'a> {
    /// The text of an IRI or a string, without its brackets or quotes.
    pub(super) fn inside(self) -> &'a str {
        &self.text[1..self.text.len() - 1]
    }
}

/// All tokens of the text. The last is the end.
pub(super) fn split<'a>(file: &str, text: &'a str, budget: &Budget) -> Result<Vec<Token<'a>>, ReadError> {
    let (mut tokens, mut ticker) = (Vec::<Token<'_>>::new(), budget.ticker());
    let (mut end, mut line, mut in_facets) = (0, 1, false);
    loop {
        ticker.tick()?;
        let rest = skip_space(&text[end..]);
        let (previous, offset) = (tokens.last().map_or(0, |token| token.offset), text.len() - rest.len());
        line += text[previous..offset].bytes().filter(|&byte| byte == b'\n').count();
        let (kind, length) = first(rest, in_facets).map_err(|error| error.at(file, line).in_line(text, offset))?;
        let token = Token { kind, text: &rest[..length], offset, line };
        tokens.push(token);
        in_facets = token.text == "[" || in_facets && token.text != "]";
        end = offset + length;
        if kind == Kind::End {
            return Ok(tokens);
        }
    }
}

/// The kind and the length of the first token. Among facets, `<` also compares.
fn first(text: &str, in_facets: bool) -> Result<(Kind, usize), ReadError> {
    let is_iri = |inside: &&str| !in_facets || inside.starts_with(char::is_alphabetic);
    let (kind, length) = if text.is_empty() {
        (Kind::End, 0)
    } else if let Some(inside) = text.strip_prefix('<').filter(is_iri) {
        let end = inside.find(['>', '<', '\n']).filter(|&end| inside[end..].starts_with('>'));
        (Kind::Iri, end.ok_or_else(|| malformed("this IRI is never closed"))? + 2)
    } else if let Some(inside) = text.strip_prefix('"') {
        let end = find_unescaped(inside, |character| character == '"');
        (Kind::String, end.ok_or_else(|| malformed("this string is never closed"))? + 2)
    } else if let Some(sign) = SIGNS.iter().find(|sign| text.starts_with(*sign)) {
        (Kind::Sign, sign.len())
    } else {
        let end = find_unescaped(text, |character| character.is_whitespace() || "()[]{},<>\"^#".contains(character));
        (Kind::Word, end.unwrap_or(text.len()))
    };
    limits::check(length, LINE_BYTES, "bytes in one name or string")?;
    Ok((kind, length))
}

fn find_unescaped(text: &str, is_end: impl Fn(char) -> bool) -> Option<usize> {
    let mut escaped = false;
    text.find(|character| {
        let ends = !escaped && is_end(character);
        escaped = !escaped && character == '\\';
        ends
    })
}
