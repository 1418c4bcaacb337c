//! A short identifier for each symbol, and terms written with them.

use std::fmt::{self, Write};

use hashbrown::{HashMap, HashSet};
use qar_term::{Symbol, Term, TermBank, View};

const LONGEST: usize = 40;

/// Identifiers start with a small letter, and no two symbols have the same.
#[derive(Default)]
pub(crate) struct Names {
    identifiers: HashMap<Symbol, String>,
    taken: HashSet<String>,
}

impl Names {
    /// The symbol's name if that will do, else its end with a number.
    pub fn identifier(&mut self, bank: &TermBank, symbol: Symbol) -> &str {
        self.identifiers.entry(symbol).or_insert_with(|| {
            let last = bank.name(symbol).rsplit(['/', '#']).next().unwrap_or_default();
            let mut word: String =
                last.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '_').take(LONGEST).collect();
            word.get_mut(..1).into_iter().for_each(str::make_ascii_lowercase);
            if !word.starts_with(|c: char| c.is_ascii_lowercase()) {
                word.insert(0, 'c');
            }
            while !self.taken.insert(word.clone()) {
                word = format!("{word}_{}", symbol.index());
            }
            word
        })
    }
}

/// Writes a term in prefix notation, with `symbol` to write each symbol.
pub(crate) fn write_term(
    out: &mut String,
    bank: &TermBank,
    term: Term,
    mut symbol: impl FnMut(&mut String, Symbol) -> fmt::Result,
) -> fmt::Result {
    let mut todo = vec![Ok(term)];
    while let Some(next) = todo.pop() {
        match next.map(|term| bank.view(term)) {
            Err(punctuation) => out.push(punctuation),
            Ok(View::Var(var)) => write!(out, "{var}")?,
            Ok(View::App(head, arguments)) => {
                symbol(out, head)?;
                todo.extend((!arguments.is_empty()).then_some(Err(')')));
                for (index, &argument) in arguments.iter().enumerate().rev() {
                    todo.extend([Ok(argument), Err(if index == 0 { '(' } else { ',' })]);
                }
            }
        }
    }
    Ok(())
}
