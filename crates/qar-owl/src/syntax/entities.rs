//! XML's references to characters and entities, as sections 3.3.3, 4.4 and 4.5 of the XML specification have them.

use std::rc::Rc;

use hashbrown::HashMap;
use qar_formats::ReadError;
use qar_formats::limits::LINE_BYTES;
use quick_xml::escape::partial_escape;

use super::malformed;
use crate::limits;

#[derive(Debug, Default)]
pub(super) struct Entities {
    /// Each entity's replacement text. It is read again where it is used, so `&#38;#38;` comes to `&`.
    texts: HashMap<String, Rc<str>>,
    expanded: usize,
    /// The bytes of the document so far.
    pub(super) read: usize,
}

/// What the text between two tags stands for.
pub(super) enum Content {
    Text(String),
    /// XML that is yet to be read, since an entity brought markup into it.
    Markup(String),
}

/// A part of a text with references.
enum Piece<'a> {
    /// Characters that stand for themselves.
    Run(&'a str),
    /// A character that a reference gave.
    Character(char),
    /// A replacement text with a `<` in it, not expanded.
    Markup(&'a str),
}

impl Entities {
    /// Takes a value as it is written. References to characters are replaced now, and those to entities on use.
    pub(super) fn declare(&mut self, name: &str, mut value: &str) -> Result<(), ReadError> {
        let mut text = String::new();
        while let Some(start) = value.find("&#") {
            let (reference, rest) = split_reference(&value[start + 1..])?;
            text.push_str(&value[..start]);
            text.extend(character(reference)?);
            value = rest;
        }
        text.push_str(value);
        // The first declaration is the one that holds.
        self.texts.entry_ref(name).or_insert(text.into());
        Ok(())
    }

    /// An attribute's value. A tab or a line break is a space, unless it is written as a reference.
    pub(super) fn attribute(&mut self, written: &str) -> Result<String, ReadError> {
        const BREAKS: [char; 3] = ['\t', '\n', '\r'];
        if !written.bytes().fold(false, |found, byte| found | (byte == b'&') | (byte < b' ')) {
            return Ok(written.to_owned());
        }
        let mut value = String::new();
        self.expand(written, |piece| {
            match piece {
                Piece::Run(run) => value.push_str(&run.replace(BREAKS, " ")),
                Piece::Character(character) => value.push(character),
                Piece::Markup(_) => return Err(malformed("an entity with a `<` in it cannot stand in an attribute")),
            }
            check_length(&value)
        })?;
        Ok(value)
    }

    pub(super) fn content(&mut self, written: &str) -> Result<Content, ReadError> {
        if !written.contains('&') {
            return Ok(Content::Text(written.to_owned()));
        }
        let (mut markup, mut text) = (String::new(), String::new());
        self.expand(written, |piece| {
            match piece {
                Piece::Run(run) => text.push_str(run),
                Piece::Character(character) => text.push(character),
                Piece::Markup(source) => markup.extend([&partial_escape(std::mem::take(&mut text)), source]),
            }
            check_length(&markup).and_then(|()| check_length(&text))
        })?;
        Ok(if markup.is_empty() { Content::Text(text) } else { Content::Markup(markup + &partial_escape(text)) })
    }

    /// Counts bytes that the document has not written out.
    pub(super) fn spend(&mut self, bytes: usize) -> Result<(), ReadError> {
        self.expanded += bytes;
        limits::check_expansion(self.expanded, self.read, "entity expansion")
    }

    /// If more entities are open at once than there are, one of them is within itself.
    pub(super) fn check_depth(&self, depth: usize) -> Result<(), ReadError> {
        if depth > self.texts.len() {
            return Err(malformed("an entity refers to itself"));
        }
        limits::check_nesting(depth)
    }

    fn expand(
        &mut self,
        written: &str,
        mut take: impl FnMut(Piece<'_>) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        // The texts that are being read, the innermost last, each with the length that is done.
        let mut open: Vec<(Rc<str>, usize)> = vec![(written.into(), 0)];
        while let Some((text, done)) = open.pop() {
            let Some((run, reference)) = text[done..].split_once('&') else {
                take(Piece::Run(&text[done..]))?;
                continue;
            };
            take(Piece::Run(run))?;
            let (name, rest) = split_reference(reference)?;
            open.push((Rc::clone(&text), text.len() - rest.len()));
            if let Some(character) = character(name)? {
                take(Piece::Character(character))?;
                continue;
            }
            let undeclared = || malformed(format!("the entity `{name:.60}` is not declared"));
            let replacement = Rc::clone(self.texts.get(name).ok_or_else(undeclared)?);
            self.spend(replacement.len())?;
            self.check_depth(open.len())?;
            if replacement.contains('<') {
                take(Piece::Markup(&replacement))?;
            } else {
                open.push((replacement, 0));
            }
        }
        Ok(())
    }
}

pub(super) fn check_length(text: &str) -> Result<(), ReadError> {
    limits::check(text.len(), LINE_BYTES, "bytes in one XML tag or text")
}

/// Takes the text after a `&`, and gives the reference's name and what follows its `;`.
fn split_reference(text: &str) -> Result<(&str, &str), ReadError> {
    let parts = text.split_once(';').filter(|(name, _)| !name.contains([' ', '\n', '&']));
    parts.ok_or_else(|| malformed("a bare `&` must be written `&amp;`"))
}

/// The character that a reference such as `lt` or `#13` stands for. Any other is to a declared entity.
fn character(name: &str) -> Result<Option<char>, ReadError> {
    let Some(number) = name.strip_prefix('#') else {
        let predefined = [("lt", '<'), ("gt", '>'), ("amp", '&'), ("quot", '"'), ("apos", '\'')];
        return Ok(predefined.into_iter().find(|&(own, _)| own == name).map(|(_, character)| character));
    };
    let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |digits| (digits, 16));
    let code = u32::from_str_radix(digits, radix).ok().filter(|&code| code != 0 && !digits.starts_with('+'));
    code.and_then(char::from_u32).map(Some).ok_or_else(|| malformed(format!("`&{name:.60};` is no character")))
}
