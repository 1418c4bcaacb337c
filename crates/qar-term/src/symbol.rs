//! The symbol table.

use hashbrown::HashMap;
use string_interner::{DefaultStringInterner, DefaultSymbol as Text};

use crate::{Constant, Term, TermBank};

/// A function, constant or predicate symbol of one [`TermBank`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);

impl Symbol {
    /// The equality predicate, which every bank has. It is not the predicate that a user names `'='`.
    pub const EQUALITY: Self = Self(0);

    /// Symbols are numbered from 0 in the order of their creation.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Kind {
    Function,
    Predicate,
    Literal(Text),
    Unknown,
    Equality,
    FreshFunction,
    FreshPredicate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Entry {
    name: Text,
    arity: usize,
    kind: Kind,
}

#[derive(Clone, Debug)]
pub(crate) struct SymbolTable {
    texts: DefaultStringInterner,
    entries: Vec<Entry>,
    known: HashMap<Entry, Symbol>,
    fresh: usize,
}

impl Default for SymbolTable {
    fn default() -> Self {
        let mut table = Self { texts: Default::default(), entries: Vec::new(), known: HashMap::new(), fresh: 0 };
        table.intern("=", 2, Kind::Equality);
        table
    }
}

impl SymbolTable {
    fn intern(&mut self, name: &str, arity: usize, kind: Kind) -> Symbol {
        let entry = Entry { name: self.texts.get_or_intern(name), arity, kind };
        *self.known.entry(entry).or_insert_with(|| {
            self.entries.push(entry);
            Symbol(self.entries.len() as u32 - 1)
        })
    }

    fn fresh(&mut self, stem: &str, arity: usize, kind: Kind) -> Symbol {
        loop {
            self.fresh += 1;
            let name = format!("{stem}{}", self.fresh);
            if self.texts.get(&name).is_none() {
                self.entries.push(Entry { name: self.texts.get_or_intern(name), arity, kind });
                return Symbol(self.entries.len() as u32 - 1);
            }
        }
    }

    fn text(&self, text: Text) -> &str {
        self.texts.resolve(text).unwrap_or_default()
    }
}

/// Symbols. One name with two arities, or as a function and as a predicate, is two symbols.
impl TermBank {
    /// The function symbol of this name and arity. With arity 0 it is [`Constant::Name`].
    pub fn function(&mut self, name: &str, arity: usize) -> Symbol {
        self.symbols.intern(name, arity, Kind::Function)
    }

    /// The predicate symbol of this name and arity.
    pub fn predicate(&mut self, name: &str, arity: usize) -> Symbol {
        self.symbols.intern(name, arity, Kind::Predicate)
    }

    /// The term that is this constant.
    pub fn constant(&mut self, constant: Constant<&str>) -> Term {
        let kind = match constant {
            Constant::Name(_) => Kind::Function,
            Constant::Literal { datatype, .. } => Kind::Literal(self.symbols.texts.get_or_intern(datatype)),
            Constant::Unknown(_) => Kind::Unknown,
        };
        let symbol = self.symbols.intern(constant.text(), 0, kind);
        self.app(symbol, &[])
    }

    /// A function symbol that differs from all others, present and future. Its name is `stem` and a number.
    pub fn fresh_function(&mut self, stem: &str, arity: usize) -> Symbol {
        self.symbols.fresh(stem, arity, Kind::FreshFunction)
    }

    /// A predicate symbol that differs from all others, present and future. Its name is `stem` and a number.
    pub fn fresh_predicate(&mut self, stem: &str, arity: usize) -> Symbol {
        self.symbols.fresh(stem, arity, Kind::FreshPredicate)
    }

    /// Every symbol, in the order of creation.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = Symbol> + use<> {
        self.symbols_from(0)
    }

    /// The symbols from the one with this [index](Symbol::index) on, in the order of creation.
    pub fn symbols_from(&self, first: usize) -> impl ExactSizeIterator<Item = Symbol> + use<> {
        (first..self.symbols.entries.len()).map(|index| Symbol(index as u32))
    }

    /// The symbol's bare name.
    pub fn name(&self, symbol: Symbol) -> &str {
        self.symbols.text(self.entry(symbol).name)
    }

    /// How many arguments the symbol takes.
    pub fn arity(&self, symbol: Symbol) -> usize {
        self.entry(symbol).arity
    }

    /// Whether the symbol is a predicate.
    pub fn is_predicate(&self, symbol: Symbol) -> bool {
        matches!(self.entry(symbol).kind, Kind::Predicate | Kind::FreshPredicate | Kind::Equality)
    }

    /// Whether [`Self::fresh_function`] or [`Self::fresh_predicate`] made the symbol.
    pub fn is_fresh(&self, symbol: Symbol) -> bool {
        matches!(self.entry(symbol).kind, Kind::FreshFunction | Kind::FreshPredicate)
    }

    /// The constant that the symbol is, if it is one. A fresh constant is [`Constant::Unknown`].
    pub fn as_constant(&self, symbol: Symbol) -> Option<Constant<&str>> {
        let name = self.name(symbol);
        match *self.entry(symbol) {
            Entry { kind: Kind::Function, arity: 0, .. } => Some(Constant::Name(name)),
            Entry { kind: Kind::Unknown | Kind::FreshFunction, arity: 0, .. } => Some(Constant::Unknown(name)),
            Entry { kind: Kind::Literal(datatype), .. } => {
                Some(Constant::Literal { lexical: name, datatype: self.symbols.text(datatype) })
            }
            _ => None,
        }
    }

    fn entry(&self, symbol: Symbol) -> &Entry {
        &self.symbols.entries[symbol.index()]
    }
}
