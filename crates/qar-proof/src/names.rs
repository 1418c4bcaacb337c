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
            let mut word = identifier_stem(bank.name(symbol));
            while !self.taken.insert(word.clone()) {
                word = format!("{word}_{}", symbol.index());
            }
            word
        })
    }
}

/// An identifier that recalls the end of this name.
pub fn identifier_stem(name: &str) -> String {
    let last = name.rsplit(['/', '#']).next().unwrap_or_default();
    let mut word: String = last.chars().filter(|&c| is_word_character(c)).take(LONGEST).collect();
    word.get_mut(..1).into_iter().for_each(str::make_ascii_lowercase);
    if !word.starts_with(|c: char| c.is_ascii_lowercase()) {
        word.insert(0, 'c');
    }
    word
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

/// A TPTP name for each symbol, no two alike. A symbol of the input keeps its own name unless an earlier one has it.
pub(crate) fn tptp_names(bank: &TermBank) -> HashMap<Symbol, String> {
    let mut symbols: Vec<Symbol> = bank.symbols().collect();
    symbols.sort_by_key(|&symbol| bank.is_fresh(symbol));
    let mut taken = HashSet::new();
    let name = |symbol: Symbol| {
        let mut text = bank.name(symbol).to_owned();
        while !taken.insert(tptp_name(&text, false)) {
            text = format!("{text}_{}", symbol.index());
        }
        (symbol, tptp_name(&text, false))
    };
    symbols.into_iter().map(name).collect()
}

/// TPTP quotes printable ASCII only, and not the empty text.
pub(crate) fn tptp_name(text: &str, always_quoted: bool) -> String {
    let plain = text.starts_with(|c: char| c.is_ascii_lowercase()) && text.chars().all(is_word_character);
    let escape = |character: char| match character {
        '\'' | '\\' => format!("\\{character}"),
        ' '..='~' => character.to_string(),
        _ => format!("U+{:04X}", u32::from(character)),
    };
    match text {
        "" => "'_'".to_owned(),
        _ if plain && !always_quoted => text.to_owned(),
        _ => format!("'{}'", text.chars().map(escape).collect::<String>()),
    }
}

fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}
