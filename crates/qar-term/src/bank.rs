//! The bank of shared terms.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap, HashSet, HashTable};
use smallvec::SmallVec;

use crate::symbol::SymbolTable;
use crate::{Symbol, Term, Var, View};

/// Terms up to this depth are walked as trees. Deeper ones may be exponentially larger than their graph.
pub(crate) const SHALLOW: usize = 2;

#[derive(Clone, Copy, Debug)]
struct Node {
    symbol: Symbol,
    start: u32,
    end: u32,
    depth: u32,
    ground: bool,
}

/// A symbol was given the wrong number of arguments.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{name} has arity {expected}, but was applied to {found}")]
#[non_exhaustive]
pub struct ArityError {
    symbol: Symbol,
    name: String,
    expected: usize,
    found: usize,
}

impl ArityError {
    /// The symbol.
    pub fn symbol(&self) -> Symbol {
        self.symbol
    }

    /// Its arity.
    pub fn expected(&self) -> usize {
        self.expected
    }

    /// How many arguments it was given.
    pub fn found(&self) -> usize {
        self.found
    }
}

/// Owns symbols and terms, and stores each term once.
///
/// A [`Term`] or [`Symbol`] means something only to the bank that made it, and to that bank's clones.
///
/// # Panics
///
/// A function that is given a term or a symbol of another bank may panic, here and in every crate
/// that takes a bank.
#[derive(Clone, Debug, Default)]
pub struct TermBank {
    pub(crate) symbols: SymbolTable,
    nodes: Vec<Node>,
    arguments: Vec<Term>,
    shared: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl TermBank {
    /// An empty bank.
    pub fn new() -> Self {
        Self::default()
    }

    /// The term or atom `symbol(arguments)`, if the symbol takes so many arguments.
    ///
    /// ```
    /// use qar_term::{Term, TermBank};
    ///
    /// let mut bank = TermBank::new();
    /// let f = bank.function("f", 2);
    /// let error = bank.try_app(f, &[Term::var(0)]).unwrap_err();
    /// assert_eq!(error.to_string(), "f has arity 2, but was applied to 1");
    /// ```
    ///
    /// # Errors
    ///
    /// If the number of arguments is not the symbol's arity. The bank is then unchanged.
    pub fn try_app(&mut self, symbol: Symbol, arguments: &[Term]) -> Result<Term, ArityError> {
        let (expected, found) = (self.arity(symbol), arguments.len());
        if expected != found {
            return Err(ArityError { symbol, name: self.name(symbol).to_owned(), expected, found });
        }
        Ok(self.app(symbol, arguments))
    }

    /// Whether the term has a predicate at its top and nowhere else, and each of its symbols has
    /// as many arguments as it takes.
    pub fn is_atom(&self, atom: Term) -> bool {
        let mut fits = self.head(atom).is_some();
        self.for_each_subterm(atom, |term| {
            if let View::App(symbol, arguments) = self.view(term) {
                fits &= self.is_predicate(symbol) == (term == atom);
                fits &= self.arity(symbol) == arguments.len();
            }
        });
        fits
    }

    /// The term or atom `symbol(arguments)`. Unlike [`Self::try_app`], it does not check the arity.
    pub fn app(&mut self, symbol: Symbol, arguments: &[Term]) -> Term {
        let hash = self.hasher.hash_one((symbol, arguments));
        let key = |index: &u32| Self::key(&self.nodes, &self.arguments, *index);
        if let Some(&index) = self.shared.find(hash, |index| key(index) == (symbol, arguments)) {
            return Term::from_node(index as usize);
        }
        let start = self.arguments.len() as u32;
        let depth = arguments.iter().map(|&argument| self.depth(argument) as u32 + 1).max().unwrap_or(0);
        let ground = arguments.iter().all(|&argument| self.is_ground(argument));
        self.arguments.extend_from_slice(arguments);
        self.nodes.push(Node { symbol, start, end: self.arguments.len() as u32, depth, ground });
        let rehash = |index: &u32| self.hasher.hash_one(Self::key(&self.nodes, &self.arguments, *index));
        self.shared.insert_unique(hash, self.nodes.len() as u32 - 1, rehash);
        Term::from_node(self.nodes.len() - 1)
    }

    #[inline]
    fn key<'a>(nodes: &[Node], arguments: &'a [Term], index: u32) -> (Symbol, &'a [Term]) {
        let node = &nodes[index as usize];
        (node.symbol, &arguments[node.start as usize..node.end as usize])
    }

    /// The top of the term.
    #[inline]
    pub fn view(&self, term: Term) -> View<'_> {
        match term.as_var() {
            Some(var) => View::Var(var),
            None => {
                let (symbol, arguments) = Self::key(&self.nodes, &self.arguments, term.node().unwrap_or(0) as u32);
                View::App(symbol, arguments)
            }
        }
    }

    /// The top symbol, unless the term is a variable.
    #[inline]
    pub fn head(&self, term: Term) -> Option<Symbol> {
        term.node().map(|index| self.nodes[index].symbol)
    }

    /// Whether two terms have one top symbol and equally many arguments.
    #[inline]
    pub(crate) fn same_top(&self, left: Term, right: Term) -> bool {
        self.head(left) == self.head(right) && self.args(left).len() == self.args(right).len()
    }

    /// The arguments. A variable or a constant has none.
    #[inline]
    pub fn args(&self, term: Term) -> &[Term] {
        term.node().map_or(&[], |index| Self::key(&self.nodes, &self.arguments, index as u32).1)
    }

    /// The two sides of an atom, if it is an equation.
    #[inline]
    pub fn sides(&self, atom: Term) -> Option<[Term; 2]> {
        self.args(atom).try_into().ok().filter(|_| self.head(atom) == Some(Symbol::EQUALITY))
    }

    /// 0 for a variable or a constant, else one more than the deepest argument.
    #[inline]
    pub fn depth(&self, term: Term) -> usize {
        term.node().map_or(0, |index| self.nodes[index].depth as usize)
    }

    /// Whether no variable occurs in the term.
    #[inline]
    pub fn is_ground(&self, term: Term) -> bool {
        term.node().is_some_and(|index| self.nodes[index].ground)
    }

    /// Calls `visit` on the term and its subterms, from left to right. A subterm may be visited more than once.
    pub fn for_each_subterm(&self, term: Term, mut visit: impl FnMut(Term)) {
        let mut seen = None;
        let mut todo = SmallVec::<[Term; 16]>::from_slice(&[term]);
        let shallow = self.depth(term) <= SHALLOW;
        while let Some(term) = todo.pop() {
            if shallow || seen.get_or_insert_with(HashSet::new).insert(term) {
                visit(term);
                todo.extend(self.args(term).iter().rev().copied());
            }
        }
    }

    /// Calls `visit` on the term's variables, from left to right. A variable may be visited more than once.
    #[inline]
    pub fn for_each_var(&self, term: Term, mut visit: impl FnMut(Var)) {
        if self.depth(term) == 1 {
            self.args(term).iter().filter_map(|argument| argument.as_var()).for_each(visit);
        } else if !self.is_ground(term) {
            self.for_each_subterm(term, |subterm| subterm.as_var().into_iter().for_each(&mut visit));
        }
    }

    /// The term with every variable replaced by its `image`, all at once.
    pub fn substitute(&mut self, term: Term, mut image: impl FnMut(Var) -> Term) -> Term {
        self.replace(term, |bank, subterm| match subterm.as_var() {
            Some(var) => Some(image(var)),
            None => bank.is_ground(subterm).then_some(subterm),
        })
    }

    /// The term with its outermost subterms replaced for which `image` has a replacement, from left to right.
    pub fn replace(&mut self, term: Term, mut image: impl FnMut(&mut Self, Term) -> Option<Term>) -> Term {
        let mut memo: Option<HashMap<Term, Term>> = (self.depth(term) > SHALLOW).then(HashMap::new);
        let mut done = SmallVec::<[Term; 16]>::new();
        let mut todo = SmallVec::<[(Term, bool); 16]>::from_slice(&[(term, false)]);
        while let Some((term, opened)) = todo.pop() {
            let known = || memo.as_ref()?.get(&term).copied();
            if let (true, Some(symbol)) = (opened, self.head(term)) {
                let first = done.len() - self.args(term).len();
                let built = self.app(symbol, &done[first..]);
                done.truncate(first);
                done.push(built);
                memo.as_mut().map(|memo| memo.insert(term, built));
            } else if let Some(replacement) = known().or_else(|| image(self, term)) {
                done.push(replacement);
            } else if self.args(term).is_empty() {
                done.push(term);
            } else {
                todo.push((term, true));
                todo.extend(self.args(term).iter().rev().map(|&argument| (argument, false)));
            }
        }
        done.pop().unwrap_or(term)
    }
}
