//! Clauses from text, as [`Clause::display`] writes them.

use qar_term::{ParseError, Symbol, TermBank, VariableNames};

use crate::{Clause, Literal};

impl Clause {
    /// Parses a clause such as `~p(X) | q(f(X)) | X = a`. Variables are numbered in the order in which they are met.
    ///
    /// # Errors
    ///
    /// If the text is no clause. The offset counts from the start of the faulty atom or term.
    pub fn parse(bank: &mut TermBank, text: &str) -> Result<Self, ParseError> {
        if text.trim() == "$false" {
            return Ok(Self::default());
        }
        let mut names = VariableNames::new();
        let literals = text.split(outside_quotes('|')).map(|text| parse_literal(bank, text.trim(), &mut names));
        Ok(Self::new(literals.collect::<Result<Vec<_>, _>>()?))
    }
}

fn parse_literal(bank: &mut TermBank, text: &str, names: &mut VariableNames) -> Result<Literal, ParseError> {
    let (positive, text) = text.strip_prefix('~').map_or((true, text), |rest| (false, rest));
    let Some((left, right)) = text.split_once(outside_quotes('=')) else {
        return Ok(Literal::new(positive, bank.parse_atom(text, names)?));
    };
    let (positive, left) = left.strip_suffix('!').map_or((positive, left), |rest| (!positive, rest));
    let sides = [bank.parse_term(left, names)?, bank.parse_term(right, names)?];
    Ok(Literal::new(positive, bank.app(Symbol::EQUALITY, &sides)))
}

/// A pattern for `wanted` where it is not part of a quoted name or literal.
fn outside_quotes(wanted: char) -> impl FnMut(char) -> bool {
    let (mut quote, mut escaped) = (None, false);
    move |character| {
        if matches!(character, '\'' | '"') && !escaped {
            quote = match quote {
                None => Some(character),
                open => open.filter(|&open| open != character),
            };
        }
        escaped = character == '\\' && !escaped;
        character == wanted && quote.is_none()
    }
}
