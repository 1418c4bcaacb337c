//! The declarations in an XML document's `DOCTYPE`. An external DTD is never loaded.

use std::io::BufRead;

use hashbrown::HashMap;
use qar_formats::ReadError;

use super::entities::Entities;
use super::malformed;
use crate::limits::{self, ATTRIBUTES};

/// What an `ATTLIST` says of one attribute.
#[derive(Debug)]
struct Declared {
    name: String,
    /// Whether its type is other than `CDATA`, so that runs of spaces in it count as one.
    is_tokens: bool,
    /// As it is written.
    default: Option<String>,
}

#[derive(Debug, Default)]
pub(super) struct Doctype {
    pub(super) entities: Entities,
    /// By the qualified name of their element.
    attributes: HashMap<String, Vec<Declared>>,
}

/// Takes a whole `<!DOCTYPE …>` from the input. quick-xml would count the brackets in quotes and comments too.
pub(super) fn take(input: &mut impl BufRead) -> Result<String, ReadError> {
    let mut text = Vec::new();
    let mut in_subset = false;
    // What ends the quotes, the comment or the instruction that is open.
    let mut closer: &[u8] = b"";
    loop {
        let block = input.fill_buf()?;
        if block.is_empty() {
            return Err(malformed("the DOCTYPE is never closed"));
        }
        let (mut used, mut is_whole) = (0, false);
        while !is_whole && let Some(&byte) = block.get(used) {
            used += 1;
            text.push(byte);
            match byte {
                _ if !closer.is_empty() => closer = if text.ends_with(closer) { b"" } else { closer },
                b'"' => closer = b"\"",
                b'\'' => closer = b"'",
                b'-' if text.ends_with(b"<!--") => closer = b"-->",
                b'?' if text.ends_with(b"<?") => closer = b"?>",
                b'[' | b']' => in_subset = byte == b'[',
                b'>' => is_whole = !in_subset,
                _ => {}
            }
        }
        input.consume(used);
        if is_whole {
            return Ok(String::from_utf8_lossy(&text).into_owned());
        }
    }
}

impl Doctype {
    /// Takes the text of a `DOCTYPE`.
    pub(super) fn declare(&mut self, doctype: &str) -> Result<(), ReadError> {
        let mut words = Words { rest: doctype };
        while words.next().is_some_and(|word| word != "[") {}
        loop {
            words.skip_asides();
            match words.next() {
                None | Some("]") => return Ok(()),
                Some("<!ENTITY") => self.entity(&words.declaration())?,
                Some("<!ATTLIST") => self.attribute_list(&words.declaration())?,
                Some("<!ELEMENT" | "<!NOTATION") => drop(words.declaration()),
                Some(word) if word.starts_with('%') => return Err(never_loaded(word)),
                Some(word) => return Err(malformed(format!("`{word:.60}` starts no declaration of a DOCTYPE"))),
            }
        }
    }

    fn entity(&mut self, words: &[&str]) -> Result<(), ReadError> {
        match *words {
            ["%", name, ..] | [name, "SYSTEM" | "PUBLIC", ..] => Err(never_loaded(name)),
            [name, value] if let Some(value) = unquoted(value) => self.entities.declare(name, value),
            _ => Err(malformed("expected `<!ENTITY name \"value\">`")),
        }
    }

    fn attribute_list(&mut self, words: &[&str]) -> Result<(), ReadError> {
        let fault = || malformed("expected `<!ATTLIST element attribute TYPE default>`");
        let (&element, definitions) = words.split_first().ok_or_else(fault)?;
        let declared = self.attributes.entry_ref(element).or_default();
        let is_default = |word: &&str| matches!(*word, "#REQUIRED" | "#IMPLIED") || unquoted(word).is_some();
        for definition in definitions.split_inclusive(is_default) {
            let &[name, kind, .., default] = definition else { return Err(fault()) };
            if declared.iter().all(|earlier| earlier.name != name) {
                let default = unquoted(default).map(str::to_owned);
                declared.push(Declared { name: name.to_owned(), is_tokens: kind != "CDATA", default });
            }
            limits::check(declared.len(), ATTRIBUTES, "attributes of one element")?;
        }
        Ok(())
    }

    /// Gives an element the default values that it lacks, and tidies its lists of tokens.
    pub(super) fn complete(&mut self, element: &str, attributes: &mut Vec<(String, String)>) -> Result<(), ReadError> {
        for declared in self.attributes.get(element).into_iter().flatten() {
            self.entities.spend(declared.name.len() + declared.default.as_ref().map_or(0, String::len))?;
            let position = match (attributes.iter().position(|(name, _)| *name == declared.name), &declared.default) {
                (Some(position), _) => position,
                (None, Some(default)) => {
                    attributes.push((declared.name.clone(), self.entities.attribute(default)?));
                    attributes.len() - 1
                }
                (None, None) => continue,
            };
            if declared.is_tokens {
                let value = &mut attributes[position].1;
                *value = Vec::from_iter(value.split(' ').filter(|token| !token.is_empty())).join(" ");
            }
        }
        Ok(())
    }
}

fn never_loaded(name: &str) -> ReadError {
    malformed(format!("`{name:.60}` is an external or parameter entity, and those are never loaded"))
}

fn unquoted(word: &str) -> Option<&str> {
    ['"', '\''].into_iter().find_map(|quote| word.strip_prefix(quote)?.strip_suffix(quote))
}

/// Splits declarations into names, texts in quotes, and the signs `[`, `]` and `>`.
struct Words<'a> {
    rest: &'a str,
}

impl<'a> Words<'a> {
    fn next(&mut self) -> Option<&'a str> {
        let text = self.rest.trim_start();
        let length = match text.chars().next()? {
            quote @ ('"' | '\'') => text[1..].find(quote).map_or(text.len(), |end| end + 2),
            '[' | ']' | '>' => 1,
            _ => text.find(|c: char| c.is_whitespace() || "\"'[]>".contains(c)).unwrap_or(text.len()),
        };
        let word;
        (word, self.rest) = text.split_at(length);
        Some(word)
    }

    /// The words up to the next `>`.
    fn declaration(&mut self) -> Vec<&'a str> {
        std::iter::from_fn(|| self.next().filter(|&word| word != ">")).collect()
    }

    /// Skips comments and processing instructions.
    fn skip_asides(&mut self) {
        loop {
            self.rest = self.rest.trim_start();
            let end = match self.rest {
                rest if rest.starts_with("<!--") => "-->",
                rest if rest.starts_with("<?") => "?>",
                _ => return,
            };
            self.rest = self.rest.split_once(end).unwrap_or_default().1;
        }
    }
}
