//! Terms from text, in TPTP's syntax.

use hashbrown::HashMap;

use crate::print::is_word_character;
use crate::{Term, TermBank, Var};

/// Gives each variable name a number, in the order in which the names are met.
#[derive(Clone, Debug, Default)]
pub struct VariableNames(HashMap<String, Var>);

impl VariableNames {
    /// A table without names.
    pub fn new() -> Self {
        Self::default()
    }

    /// The variable of this name.
    pub fn var(&mut self, name: &str) -> Var {
        let next = Var::new(self.0.len());
        *self.0.entry_ref(name).or_insert(next)
    }
}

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
/// a symbol.
impl TermBank {
    /// Parses a term such as `f(X,'New York')`.
    pub fn parse_term(&mut self, text: &str, names: &mut VariableNames) -> Result<Term, ParseError> {
        self.parse(text, names, false)
    }

    /// Parses a term whose top symbol is a predicate.
    pub fn parse_atom(&mut self, text: &str, names: &mut VariableNames) -> Result<Term, ParseError> {
        self.parse(text, names, true)
    }

    fn parse(&mut self, text: &str, names: &mut VariableNames, atom: bool) -> Result<Term, ParseError> {
        let mut cursor = Cursor { text, rest: text.trim_start() };
        let mut open: Vec<(String, usize)> = Vec::new();
        let mut done = Vec::new();
        loop {
            if cursor.rest.starts_with(|c: char| c.is_ascii_uppercase() || c == '_') {
                if atom && open.is_empty() {
                    return Err(cursor.expected("a predicate"));
                }
                done.push(names.var(&cursor.name()?).into());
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

    fn name(&mut self) -> Result<String, ParseError> {
        let Some(quoted) = self.rest.strip_prefix('\'') else {
            let (word, rest) = self.rest.split_at(self.rest.find(|c| !is_word_character(c)).unwrap_or(self.rest.len()));
            if word.is_empty() {
                return Err(self.expected("a term"));
            }
            self.rest = rest.trim_start();
            return Ok(word.to_owned());
        };
        let mut name = String::new();
        let mut characters = quoted.chars();
        while let Some(character) = characters.next() {
            match character {
                '\'' => {
                    self.rest = characters.as_str().trim_start();
                    return Ok(name);
                }
                '\\' => name.extend(characters.next()),
                _ => name.push(character),
            }
        }
        Err(self.expected("a closing quote for the name"))
    }
}
