//! An index of literals by predicate and by the top symbol of each argument.

use std::fmt;

use hashbrown::HashMap;
use qar_term::{Symbol, Term, TermBank};
use smallvec::SmallVec;

use crate::ClauseId;

/// One literal of one clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Occurrence {
    clause: ClauseId,
    index: u32,
    atom: Term,
}

impl Occurrence {
    /// The literal with this index and atom in this clause.
    pub fn new(clause: ClauseId, index: usize, atom: Term) -> Self {
        Self { clause, index: index as u32, atom }
    }

    /// The clause.
    pub fn clause(self) -> ClauseId {
        self.clause
    }

    /// The literal's index in it.
    pub fn index(self) -> usize {
        self.index as usize
    }

    /// The literal's atom.
    pub fn atom(self) -> Term {
        self.atom
    }
}

/// The clause and the literal's index, as `C3[0]`.
impl fmt::Display for Occurrence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}]", self.clause, self.index)
    }
}

/// Finds the literals that may unify with an atom. Each list is in the order of insertion.
///
/// It holds the literals that you choose, such as the eligible ones, and ignores their signs. A
/// [`ClauseSet`](crate::ClauseSet) indexes all its literals by itself.
///
/// ```
/// use qar_clause::term::TermBank;
/// use qar_clause::{Clause, Derivation, LiteralIndex, Occurrence, Rule, Step};
///
/// let (mut bank, mut derivation, mut index) = (TermBank::new(), Derivation::default(), LiteralIndex::new());
/// let id = derivation.push(Step::new(Clause::parse(&mut bank, "p(f(X)) | ~a(X)")?, Rule::Input, &[]));
/// let maximal = Occurrence::new(id, 0, derivation.clause(id).literals()[0].atom());
/// index.insert(&bank, maximal);
///
/// let (p, f, g) = (bank.predicate("p", 1), bank.function("f", 1), bank.function("g", 1));
/// assert_eq!(index.candidates(p, [Some(f)].into_iter()).concat(), [maximal]);
/// assert_eq!(index.candidates(p, [Some(g)].into_iter()).concat(), []);
/// # Ok::<(), qar_clause::term::ParseError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct LiteralIndex {
    by_predicate: Vec<Vec<Occurrence>>,
    by_argument: HashMap<(Symbol, u32, Option<Symbol>), SmallVec<[Occurrence; 1]>>,
}

impl LiteralIndex {
    /// An empty index.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a literal. One that is added twice is listed twice.
    pub fn insert(&mut self, bank: &TermBank, occurrence: Occurrence) {
        let Some(predicate) = bank.head(occurrence.atom) else { return };
        self.by_predicate.resize_with(self.by_predicate.len().max(predicate.index() + 1), Vec::new);
        self.by_predicate[predicate.index()].push(occurrence);
        for (position, &argument) in (0..).zip(bank.args(occurrence.atom)) {
            self.by_argument.entry((predicate, position, bank.head(argument))).or_default().push(occurrence);
        }
    }

    /// Takes a literal out, if it is there.
    pub fn remove(&mut self, bank: &TermBank, occurrence: Occurrence) {
        let Some(predicate) = bank.head(occurrence.atom) else { return };
        // Young clauses are the likeliest to go.
        let place = |list: &[Occurrence]| list.iter().rposition(|&other| other == occurrence);
        let Some(list) = self.by_predicate.get_mut(predicate.index()) else { return };
        place(list).map(|place| list.remove(place));
        for (position, &argument) in (0..).zip(bank.args(occurrence.atom)) {
            let list = self.by_argument.get_mut(&(predicate, position, bank.head(argument)));
            list.and_then(|list| Some(list.remove(place(list)?)));
        }
    }

    /// The literals of a predicate.
    #[inline]
    pub fn with_predicate(&self, predicate: Symbol) -> &[Occurrence] {
        self.by_predicate.get(predicate.index()).map_or(&[], Vec::as_slice)
    }

    /// The literals of a predicate whose argument at `position` has this top symbol, or for `None` is a variable.
    #[inline]
    pub fn with_argument(&self, predicate: Symbol, position: usize, head: Option<Symbol>) -> &[Occurrence] {
        self.by_argument.get(&(predicate, position as u32, head)).map_or(&[], SmallVec::as_slice)
    }

    /// Two lists that hold every literal that unifies with an atom whose arguments have these top symbols.
    /// `None` stands for a variable.
    pub fn candidates(&self, predicate: Symbol, heads: impl Iterator<Item = Option<Symbol>>) -> [&[Occurrence]; 2] {
        let narrowed = heads.enumerate().filter(|(_, head)| head.is_some()).map(|(position, head)| {
            [self.with_argument(predicate, position, head), self.with_argument(predicate, position, None)]
        });
        narrowed.min_by_key(|[same, open]| same.len() + open.len()).unwrap_or([self.with_predicate(predicate), &[]])
    }
}
