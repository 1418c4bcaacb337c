//! A store that owns its clauses.

use std::fmt;
use std::ops::Index;

use qar_term::{TermBank, Unifier};

use crate::subsumption_index::SubsumptionIndex;
use crate::{Clause, ClauseId, Literal, LiteralIndex, Occurrence, Subsumer};

/// Owns clauses, and finds those that subsume one, that one subsumes, or that it can resolve with.
///
/// Each insertion gets an id that is never used again, so an old id cannot name the wrong clause.
/// Every call takes the same [`TermBank`]. Subsumption is [exact](Subsumer::subsumes).
///
/// ```
/// use qar_clause::term::TermBank;
/// use qar_clause::{Clause, ClauseSet};
///
/// let (mut bank, mut set) = (TermBank::new(), ClauseSet::new());
/// let specific = Clause::parse(&mut bank, "~r(a,b) | p(b) | q(a)")?;
/// let general = Clause::parse(&mut bank, "~r(X,Y) | p(Y)")?;
/// let old = set.insert(&bank, specific);
///
/// assert_eq!(set.subsumed_by(&bank, &general), [old]);
/// let specific = set.remove(&bank, old).unwrap();
/// let new = set.insert(&bank, general);
/// assert_eq!(set.find_subsuming(&bank, &specific), Some(new));
///
/// let goal = Clause::parse(&mut bank, "~p(f(X))")?.literals()[0];
/// let partners = set.unifiable(&bank, goal.complement());
/// assert_eq!((partners[0].clause(), partners[0].index()), (new, 1));
/// # Ok::<(), qar_clause::term::ParseError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ClauseSet {
    clauses: Vec<Option<Clause>>,
    len: usize,
    subsumption: SubsumptionIndex,
    /// The negative literals, and the positive ones.
    literals: [LiteralIndex; 2],
}

impl ClauseSet {
    /// An empty set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a clause, even if an equal one is there.
    pub fn insert(&mut self, bank: &TermBank, clause: Clause) -> ClauseId {
        let id = ClauseId::new(self.clauses.len());
        self.subsumption.insert(bank, id, clause.literals());
        for (sign, occurrence) in occurrences(id, &clause) {
            self.literals[sign].insert(bank, occurrence);
        }
        self.clauses.push(Some(clause));
        self.len += 1;
        id
    }

    /// Takes a clause out and gives it back, if it is there.
    pub fn remove(&mut self, bank: &TermBank, id: ClauseId) -> Option<Clause> {
        let clause = self.clauses.get_mut(id.index())?.take()?;
        self.subsumption.remove(bank, id, clause.literals());
        for (sign, occurrence) in occurrences(id, &clause) {
            self.literals[sign].remove(bank, occurrence);
        }
        self.len -= 1;
        Some(clause)
    }

    /// The clause with this id, unless it was removed.
    pub fn get(&self, id: ClauseId) -> Option<&Clause> {
        self.clauses.get(id.index())?.as_ref()
    }

    /// How many clauses there are.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no clause.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The clauses with their ids, oldest first.
    pub fn iter(&self) -> impl Iterator<Item = (ClauseId, &Clause)> {
        self.subsumption.ids().map(|id| (id, &self[id]))
    }

    /// Forward subsumption: a clause of the set that subsumes this one.
    pub fn find_subsuming(&self, bank: &TermBank, clause: &Clause) -> Option<ClauseId> {
        let mut subsumer = Subsumer::new();
        let subsumes = |id| subsumer.subsumes(bank, self[id].literals(), clause.literals());
        self.subsumption.find_general(bank, clause.literals(), subsumes)
    }

    /// Backward subsumption: the clauses of the set that this one subsumes, oldest first.
    pub fn subsumed_by(&self, bank: &TermBank, clause: &Clause) -> Vec<ClauseId> {
        if clause.is_empty() {
            return self.subsumption.ids().collect();
        }
        let mut subsumer = Subsumer::new();
        let is_subsumed = |&id: &ClauseId| subsumer.subsumes(bank, clause.literals(), self[id].literals());
        self.subsumption.specific(bank, clause.literals()).filter(is_subsumed).collect()
    }

    /// The literals of the set that have the sign of this one and unify with it, oldest first.
    ///
    /// Their variables are kept apart from its own. For the partners of a resolution step, ask
    /// for the [complement](Literal::complement).
    pub fn unifiable(&self, bank: &TermBank, literal: Literal) -> Vec<Occurrence> {
        let index = &self.literals[usize::from(literal.is_positive())];
        let heads = bank.args(literal.atom()).iter().map(|&argument| bank.head(argument));
        let mut found = index.candidates(literal.predicate(bank), heads).concat();
        let mut unifier = Unifier::new();
        found.retain(|other| {
            unifier.clear();
            unifier.unify(bank, literal.atom().in_scope(0), other.atom().in_scope(1))
        });
        found.sort_unstable_by_key(|other| (other.clause(), other.index()));
        found
    }

    /// The set as text, with a line such as `C1: ~p(X0) | q(X0)` for each clause.
    pub fn display<'a>(&'a self, bank: &'a TermBank) -> impl fmt::Display {
        fmt::from_fn(move |f| self.iter().try_for_each(|(id, clause)| writeln!(f, "{id}: {}", clause.display(bank))))
    }
}

impl Index<ClauseId> for ClauseSet {
    type Output = Clause;

    /// The clause with this id.
    ///
    /// # Panics
    ///
    /// If it is not in the set. [`ClauseSet::get`] does not panic.
    fn index(&self, id: ClauseId) -> &Clause {
        self.get(id).unwrap_or_else(|| panic!("{id} is not in the set"))
    }
}

/// Each literal of a clause, after 1 if it is positive and 0 if not.
fn occurrences(id: ClauseId, clause: &Clause) -> impl Iterator<Item = (usize, Occurrence)> {
    let literals = clause.literals().iter().enumerate();
    literals
        .map(move |(index, literal)| (usize::from(literal.is_positive()), Occurrence::new(id, index, literal.atom())))
}
