//! Terms as text: TPTP's syntax, with Turtle's for datatypes.

use std::fmt::{self, Write};

use crate::{Constant, Symbol, Term, TermBank, Var, VariableNames, View};

/// The datatype of a literal that is written without one.
pub(crate) const STRING: &str = "http://www.w3.org/2001/XMLSchema#string";

#[derive(Clone, Copy)]
struct Style<'a> {
    names: Option<&'a VariableNames>,
    /// Whether to leave out what TPTP has no syntax for.
    tptp: bool,
}

impl TermBank {
    /// The term as TPTP text, such as `f(X0,'New York')`.
    ///
    /// TPTP shows neither a literal's datatype nor that a value is unknown. [`Self::display_exact`] does.
    pub fn display(&self, term: Term) -> impl fmt::Display {
        fmt::from_fn(move |f| self.write_term(f, term, Style { names: None, tptp: true }))
    }

    /// The term as text that [`Self::parse_term`] reads back, whatever constants it has.
    ///
    /// A literal is `"text"`, `"text"@en` or `"1"^^'datatype'`, and an unknown value is `?label`.
    /// A [fresh](Self::is_fresh) symbol has no syntax: its name is read back as an ordinary one.
    pub fn display_exact(&self, term: Term) -> impl fmt::Display {
        fmt::from_fn(move |f| self.write_term(f, term, Style { names: None, tptp: false }))
    }

    /// Like [`Self::display_exact`], with these names for the variables.
    pub fn display_with(&self, term: Term, names: &VariableNames) -> impl fmt::Display {
        fmt::from_fn(move |f| self.write_term(f, term, Style { names: Some(names), tptp: false }))
    }

    fn write_term(&self, f: &mut fmt::Formatter<'_>, term: Term, style: Style) -> fmt::Result {
        let mut open: Vec<&[Term]> = Vec::new();
        let mut next = term;
        loop {
            match self.view(next) {
                View::Var(var) => write_variable(f, var, style)?,
                View::App(symbol, arguments) => {
                    self.write_symbol(f, symbol, style)?;
                    if let Some((&first, rest)) = arguments.split_first() {
                        f.write_char('(')?;
                        open.push(rest);
                        next = first;
                        continue;
                    }
                }
            }
            while open.pop_if(|rest| rest.is_empty()).is_some() {
                f.write_char(')')?;
            }
            let Some(&sibling) = open.last_mut().and_then(|rest| rest.split_off_first()) else { return Ok(()) };
            f.write_char(',')?;
            next = sibling;
        }
    }

    fn write_symbol(&self, f: &mut fmt::Formatter<'_>, symbol: Symbol, style: Style) -> fmt::Result {
        match self.as_constant(symbol) {
            Some(Constant::Literal { lexical, datatype }) => {
                write_quoted(f, lexical, '"')?;
                if style.tptp { Ok(()) } else { write_datatype(f, datatype) }
            }
            Some(Constant::Unknown(label)) if !style.tptp && !self.is_fresh(symbol) => {
                f.write_char('?')?;
                write_name(f, label)
            }
            _ => write_name(f, self.name(symbol)),
        }
    }
}

fn write_variable(f: &mut fmt::Formatter<'_>, var: Var, style: Style) -> fmt::Result {
    let Some(names) = style.names else { return write!(f, "{var}") };
    match names.name(var) {
        Some(name) => f.write_str(name),
        None => f.write_str(&names.unused(&var.to_string())),
    }
}

fn write_datatype(f: &mut fmt::Formatter<'_>, datatype: &str) -> fmt::Result {
    let is_tag = |tag: &str| !tag.is_empty() && tag.chars().all(is_tag_character);
    if datatype == STRING {
        Ok(())
    } else if datatype.strip_prefix('@').is_some_and(is_tag) {
        f.write_str(datatype)
    } else {
        f.write_str("^^")?;
        write_name(f, datatype)
    }
}

fn write_name(f: &mut fmt::Formatter<'_>, name: &str) -> fmt::Result {
    let plain = name.starts_with(|c: char| c.is_ascii_lowercase()) && name.chars().all(is_word_character);
    if plain { f.write_str(name) } else { write_quoted(f, name, '\'') }
}

fn write_quoted(f: &mut fmt::Formatter<'_>, text: &str, quote: char) -> fmt::Result {
    f.write_char(quote)?;
    for character in text.chars() {
        if character == quote || character == '\\' {
            f.write_char('\\')?;
        }
        f.write_char(character)?;
    }
    f.write_char(quote)
}

/// Whether the character may stand in a language tag, once that is in lower case.
pub(crate) fn is_tag_character(character: char) -> bool {
    character.is_ascii_lowercase() || character.is_ascii_digit() || character == '-'
}

pub(crate) fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}
