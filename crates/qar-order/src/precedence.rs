//! A total order on symbols.

use std::cmp::Ordering;

use hashbrown::HashMap;
use qar_term::{Symbol, TermBank};

/// A total order on the symbols of a bank, present and future.
///
/// Functions are above constants, and constants above predicates, as T-Refine needs. Within each kind, the symbols
/// that the caller lists come first, then the other named symbols, then the fresh ones. Older symbols are greater, so
/// a definer is below every symbol of the clause that it was made for.
#[derive(Clone, Debug, Default)]
pub struct Precedence {
    places: HashMap<Symbol, usize>,
}

impl Precedence {
    /// The default order.
    pub fn new() -> Self {
        Self::default()
    }

    /// The order in which these symbols, greatest first, are above the others of their kind.
    pub fn descending(symbols: impl IntoIterator<Item = Symbol>) -> Self {
        let mut places = HashMap::new();
        for (place, symbol) in symbols.into_iter().enumerate() {
            places.entry(symbol).or_insert(place);
        }
        Self { places }
    }

    /// Compares two symbols.
    pub fn compare(&self, bank: &TermBank, left: Symbol, right: Symbol) -> Ordering {
        let distance_from_top = |symbol| {
            let place = self.places.get(&symbol).copied().unwrap_or(usize::MAX);
            let kind = if bank.is_predicate(symbol) { 2 } else { u8::from(bank.arity(symbol) == 0) };
            (kind, place, bank.is_fresh(symbol), symbol)
        };
        distance_from_top(right).cmp(&distance_from_top(left))
    }
}
