//! Terms as text, in TPTP's syntax.

use std::fmt::{self, Write};

use crate::{Constant, Symbol, Term, TermBank, View};

impl TermBank {
    /// The term as text, such as `f(X0,'New York')`.
    pub fn display(&self, term: Term) -> impl fmt::Display {
        fmt::from_fn(move |f| self.write_term(f, term))
    }

    fn write_term(&self, f: &mut fmt::Formatter<'_>, term: Term) -> fmt::Result {
        let mut open: Vec<&[Term]> = Vec::new();
        let mut next = term;
        loop {
            match self.view(next) {
                View::Var(var) => write!(f, "{var}")?,
                View::App(symbol, arguments) => {
                    self.write_symbol(f, symbol)?;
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

    fn write_symbol(&self, f: &mut fmt::Formatter<'_>, symbol: Symbol) -> fmt::Result {
        let name = self.name(symbol);
        let plain = name.starts_with(|c: char| c.is_ascii_lowercase()) && name.chars().all(is_word_character);
        let quote = match self.as_constant(symbol) {
            Some(Constant::Literal { .. }) => '"',
            _ if plain => return f.write_str(name),
            _ => '\'',
        };
        f.write_char(quote)?;
        for character in name.chars() {
            if character == quote || character == '\\' {
                f.write_char('\\')?;
            }
            f.write_char(character)?;
        }
        f.write_char(quote)
    }
}

pub(crate) fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}
