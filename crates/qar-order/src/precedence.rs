//! A total order on symbols.

use std::cmp::Ordering;
use std::fmt;

use hashbrown::HashMap;
use qar_term::{Symbol, TermBank};

/// A total order on the symbols of a bank, present and future.
///
/// By default, functions are above constants, and constants above predicates, as T-Refine needs.
/// Within each kind, the symbols that the caller lists come first, then the other named symbols,
/// then the fresh ones. Older symbols are greater, so a definer is below every symbol of the clause
/// that it was made for.
///
/// [`Self::exactly`] gives any other order.
#[derive(Clone, Debug, Default)]
pub struct Precedence {
    places: HashMap<Symbol, usize>,
    /// Whether a place counts for more than a kind.
    across_kinds: bool,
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
        Self { places, across_kinds: false }
    }

    /// The order in which these symbols, greatest first and of whatever kinds, are above all others.
    ///
    /// ```
    /// use std::cmp::Ordering;
    /// use qar_order::Precedence;
    /// use qar_order::term::TermBank;
    ///
    /// let mut bank = TermBank::new();
    /// let (a, f) = (bank.function("a", 0), bank.function("f", 1));
    /// assert_eq!(Precedence::exactly([a, f]).compare(&bank, a, f), Ordering::Greater);
    /// assert_eq!(Precedence::descending([a, f]).compare(&bank, a, f), Ordering::Less);
    /// ```
    pub fn exactly(symbols: impl IntoIterator<Item = Symbol>) -> Self {
        Self { across_kinds: true, ..Self::descending(symbols) }
    }

    /// The same order within each kind, with functions above constants above predicates.
    #[must_use]
    pub fn by_kind(self) -> Self {
        Self { across_kinds: false, ..self }
    }

    /// The symbols that the bank has now, greatest first, as text such as `f > a > p`.
    pub fn display<'a>(&'a self, bank: &'a TermBank) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            let mut symbols: Vec<Symbol> = bank.symbols().collect();
            symbols.sort_by(|&left, &right| self.compare(bank, right, left));
            let names: Vec<&str> = symbols.into_iter().map(|symbol| bank.name(symbol)).collect();
            f.write_str(&names.join(" > "))
        })
    }

    /// Compares two symbols.
    pub fn compare(&self, bank: &TermBank, left: Symbol, right: Symbol) -> Ordering {
        let distance_from_top = |symbol| {
            let place = self.places.get(&symbol).copied().unwrap_or(usize::MAX);
            let kind = if bank.is_predicate(symbol) { 2 } else { u8::from(bank.arity(symbol) == 0) };
            (if self.across_kinds { place } else { 0 }, kind, place, bank.is_fresh(symbol), symbol)
        };
        distance_from_top(right).cmp(&distance_from_top(left))
    }
}
