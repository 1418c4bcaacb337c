//! The fresh symbols of admission. Each is made once, so that clauses can be admitted again beside new ones.

use hashbrown::HashMap;
use qar_clause::{Context, Literal, Meaning};
use qar_term::{Symbol, Term};

#[derive(Clone, Debug, Default)]
pub(crate) struct Vocabulary {
    symbols: HashMap<Meaning, Symbol>,
}

impl Vocabulary {
    /// The symbol with this meaning.
    pub(crate) fn symbol(&mut self, context: &mut Context, meaning: Meaning) -> Symbol {
        *self.symbols.entry(meaning).or_insert_with_key(|meaning| {
            let bank = &mut *context.bank;
            let symbol = match *meaning {
                Meaning::Abbreviation(_) => bank.fresh_function("t", 0),
                Meaning::Complement(predicate) => bank.fresh_predicate("not", bank.arity(predicate)),
                Meaning::Alias(predicate) => bank.fresh_predicate("found", bank.arity(predicate)),
                Meaning::Nominal(_) => bank.fresh_predicate("is", 1),
                _ => bank.fresh_predicate("dom", 1),
            };
            context.derivation.define(symbol, meaning.clone());
            symbol
        })
    }

    /// A literal of the predicate with this meaning.
    pub(crate) fn literal(
        &mut self,
        context: &mut Context,
        positive: bool,
        meaning: Meaning,
        arguments: &[Term],
    ) -> Literal {
        let predicate = self.symbol(context, meaning);
        Literal::new(positive, context.bank.app(predicate, arguments))
    }

    /// The symbol with this meaning, if it has been made.
    pub(crate) fn find(&self, meaning: &Meaning) -> Option<Symbol> {
        self.symbols.get(meaning).copied()
    }
}
