//! Literals, and predicates that are defined as `d(x̄) ↔ ∀ȳ (L₁ ∨ … ∨ Lₙ)`.

use std::ops::Not;
use std::rc::Rc;

use hashbrown::HashMap;
use qar_budget::Ticker;
use qar_term::{Symbol, Term, TermBank};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Literal {
    pub positive: bool,
    pub atom: Term,
}

impl Literal {
    pub fn of(atom: Term) -> Self {
        Self { positive: true, atom }
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self { positive: !self.positive, ..self }
    }
}

/// The variables below `free` are x̄, and the next `bound` ones are ȳ.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Definition {
    pub free: usize,
    pub bound: usize,
    pub parts: Rc<[Literal]>,
}

pub(crate) struct Logic<'a> {
    pub bank: TermBank,
    pub ticker: Ticker<'a>,
    definitions: HashMap<Symbol, Definition>,
    names: HashMap<Definition, Symbol>,
}

impl<'a> Logic<'a> {
    pub fn new(bank: TermBank, ticker: Ticker<'a>) -> Self {
        Self { bank, ticker, definitions: HashMap::new(), names: HashMap::new() }
    }

    /// The predicate with this definition. It is made after its parts, so no definition can depend on itself.
    pub fn define(&mut self, free: usize, parts: Vec<Literal>) -> Symbol {
        let bound = self.variable_bound(parts.iter().map(|part| part.atom)).saturating_sub(free);
        *self.names.entry(Definition { free, bound, parts: parts.into() }).or_insert_with_key(|definition| {
            let symbol = self.bank.fresh_predicate("d", free);
            self.definitions.insert(symbol, definition.clone());
            symbol
        })
    }

    /// The definition of the atom's predicate.
    pub fn definition(&self, atom: Term) -> Option<Definition> {
        self.definitions.get(&self.bank.head(atom)?).cloned()
    }

    /// Puts the terms for the variables from 0 on. Further variables stay.
    pub fn instance(&mut self, literals: &[Literal], terms: &[Term]) -> Vec<Literal> {
        let image = |var: qar_term::Var| terms.get(var.index()).copied().unwrap_or(var.into());
        literals.iter().map(|literal| Literal { atom: self.bank.substitute(literal.atom, image), ..*literal }).collect()
    }

    /// The variables from left to right, with repeats.
    pub fn variables(&self, term: Term) -> Vec<Term> {
        let mut variables = Vec::new();
        self.bank.for_each_var(term, |var| variables.push(var.into()));
        variables
    }

    /// One more than the greatest number of a variable.
    pub fn variable_bound(&self, terms: impl IntoIterator<Item = Term>) -> usize {
        let mut bound = 0;
        terms.into_iter().for_each(|term| self.bank.for_each_var(term, |var| bound = bound.max(var.index() + 1)));
        bound
    }
}

/// The variables from 0 on.
pub(crate) fn first_variables(count: usize) -> Vec<Term> {
    (0..count).map(Term::var).collect()
}
