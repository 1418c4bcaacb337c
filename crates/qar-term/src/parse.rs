//! Terms from text, as [`TermBank::display_exact`] writes them.

use crate::print::{STRING, is_tag_character, is_word_character};
use crate::{Constant, Term, TermBank, VariableNames};

/// Text that is no term.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected {expected} at byte {offset}")]
pub struct ParseError {
    offset: usize,
    expected: &'static str,
}

impl ParseError {
    /// Where the fault is, in bytes from the start of the text.
    pub fn offset(&self) -> usize {
        self.offset
    }
}

/// Parsing. A word that starts with a capital or `_` is a variable; any other word, or text in single quotes, names
/// a symbol. [`TermBank::display_exact`] has the syntax of literals and unknown values.
impl TermBank {
    /// Parses a term such as `f(X,'New York')`.
    ///
    /// # Errors
    ///
    /// If the text is not exactly one term.
    pub fn parse_term(&mut self, text: &str, names: &mut VariableNames) -> Result<Term, ParseError> {
        self.parse(text, names, false)
    }

    /// Parses a term whose top symbol is a predicate.
    ///
    /// # Errors
    ///
    /// If the text is not exactly one term, or has a variable or a value at its top.
    pub fn parse_atom(&mut self, text: &str, names: &mut VariableNames) -> Result<Term, ParseError> {
        self.parse(text, names, true)
    }

    fn parse(&mut self, text: &str, names: &mut VariableNames, atom: bool) -> Result<Term, ParseError> {
        let mut cursor = Cursor { text, rest: text.trim_start() };
        let mut open: Vec<(String, usize)> = Vec::new();
        let mut done = Vec::new();
        loop {
            let is_variable = cursor.rest.starts_with(|c: char| c.is_ascii_uppercase() || c == '_');
            let is_value = cursor.rest.starts_with(['"', '?']);
            if (is_variable || is_value) && atom && open.is_empty() {
                return Err(cursor.expected("a predicate"));
            } else if is_variable {
                done.push(names.var(&cursor.name()?).into());
            } else if is_value {
                done.push(self.constant(cursor.value()?.as_deref()));
            } else {
                let name = cursor.name()?;
                if cursor.take('(') {
                    open.push((name, done.len()));
                    continue;
                }
                done.push(self.named(&name, &[], atom && open.is_empty()));
            }
            while let Some((name, first)) = open.pop_if(|_| cursor.take(')')) {
                let term = self.named(&name, &done[first..], atom && open.is_empty());
                done.truncate(first);
                done.push(term);
            }
            match (open.is_empty(), done.last()) {
                (true, Some(&term)) if cursor.rest.is_empty() => return Ok(term),
                (true, _) => return Err(cursor.expected("the end")),
                (false, _) if cursor.take(',') => {}
                (false, _) => return Err(cursor.expected("`,` or `)`")),
            }
        }
    }

    fn named(&mut self, name: &str, arguments: &[Term], predicate: bool) -> Term {
        let arity = arguments.len();
        let symbol = if predicate { self.predicate(name, arity) } else { self.function(name, arity) };
        self.app(symbol, arguments)
    }
}

/// `rest` never starts with white space.
struct Cursor<'a> {
    text: &'a str,
    rest: &'a str,
}

impl Cursor<'_> {
    fn expected(&self, expected: &'static str) -> ParseError {
        ParseError { offset: self.text.len() - self.rest.len(), expected }
    }

    fn take(&mut self, character: char) -> bool {
        self.rest.strip_prefix(character).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    /// A literal or an unknown value.
    fn value(&mut self) -> Result<Constant, ParseError> {
        if self.take('?') {
            return Ok(Constant::Unknown(self.name()?));
        }
        let lexical = self.quoted('"')?;
        let datatype = if self.take('@') {
            let is_letter = |c: char| is_tag_character(c.to_ascii_lowercase());
            format!("@{}", self.word(is_letter, "a language tag")?.to_ascii_lowercase())
        } else if let Some(rest) = self.rest.strip_prefix("^^") {
            self.rest = rest.trim_start();
            self.name()?
        } else {
            STRING.to_owned()
        };
        Ok(Constant::Literal { lexical, datatype })
    }

    fn name(&mut self) -> Result<String, ParseError> {
        if self.rest.starts_with('\'') { self.quoted('\'') } else { self.word(is_word_character, "a term") }
    }

    fn word(&mut self, is_letter: fn(char) -> bool, expected: &'static str) -> Result<String, ParseError> {
        let end = self.rest.find(|c| !is_letter(c)).unwrap_or(self.rest.len());
        let (word, rest) = self.rest.split_at(end);
        if word.is_empty() {
            return Err(self.expected(expected));
        }
        self.rest = rest.trim_start();
        Ok(word.to_owned())
    }

    /// The text between the `quote` at the cursor and the next.
    fn quoted(&mut self, quote: char) -> Result<String, ParseError> {
        let mut name = String::new();
        let mut characters = self.rest.chars();
        characters.next();
        while let Some(character) = characters.next() {
            match character {
                '\\' => name.extend(characters.next()),
                _ if character == quote => {
                    self.rest = characters.as_str().trim_start();
                    return Ok(name);
                }
                _ => name.push(character),
            }
        }
        Err(self.expected("a closing quote for the name"))
    }
}
