//! The kept clauses of a derivation, indexed for subsumption.

use std::fmt;

use qar_term::TermBank;
use smallvec::SmallVec;

use crate::subsumption_index::SubsumptionIndex;
use crate::{ClauseId, Derivation, Literal, Subsumer};

/// How a stored clause makes another one redundant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Redundancy {
    /// This clause subsumes it.
    Subsumed(ClauseId),
    /// This clause cuts its literal with this index, by subsumption resolution.
    Cut(ClauseId, usize),
}

impl fmt::Display for Redundancy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Subsumed(id) => write!(f, "subsumed by {id}"),
            Self::Cut(id, index) => write!(f, "literal {index} is cut by {id}"),
        }
    }
}

/// A set of clauses of one [`Derivation`]. A [`ClauseSet`](crate::ClauseSet) owns its clauses instead.
///
/// ```
/// use qar_clause::term::TermBank;
/// use qar_clause::{Clause, Derivation, Redundancy, Rule, Step, Store};
///
/// let (mut bank, mut derivation, mut store) = (TermBank::new(), Derivation::default(), Store::new());
/// let unit = derivation.push(Step::new(Clause::parse(&mut bank, "p(X)")?, Rule::Input, &[]));
/// store.insert(&bank, &derivation, unit);
/// let new = Clause::parse(&mut bank, "q(a) | ~p(a)")?;
/// let found = store.find_redundancy(&bank, &derivation, new.literals(), None, |_| true);
/// assert_eq!(found, Some(Redundancy::Cut(unit, 1)));
/// # Ok::<(), qar_clause::term::ParseError>(())
/// ```
///
/// # Panics
///
/// Its functions may panic unless each call takes the same derivation, and ids of that one.
#[derive(Clone, Debug, Default)]
pub struct Store {
    index: SubsumptionIndex,
    subsumer: Subsumer,
    bounded: bool,
}

impl Store {
    /// An empty store whose subsumption tests are [exact](Subsumer::subsumes).
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty store whose subsumption tests may [give up](Subsumer::try_subsumes), so that a
    /// search may miss a clause. That suits a prover, which loses only time by keeping one too many.
    pub fn bounded() -> Self {
        Self { bounded: true, ..Self::default() }
    }

    /// Adds a clause, unless it is in the store. One that was taken out may be added again.
    pub fn insert(&mut self, bank: &TermBank, derivation: &Derivation, id: ClauseId) {
        self.index.insert(bank, id, derivation.clause(id).literals());
    }

    /// Takes a clause out, if it is in the store.
    pub fn remove(&mut self, bank: &TermBank, derivation: &Derivation, id: ClauseId) {
        if self.contains(id) {
            self.index.remove(bank, id, derivation.clause(id).literals());
        }
    }

    /// Whether the clause is in the store.
    #[inline]
    pub fn contains(&self, id: ClauseId) -> bool {
        self.index.contains(id)
    }

    /// The clauses, oldest first.
    pub fn ids(&self) -> impl Iterator<Item = ClauseId> {
        self.index.ids()
    }

    /// A stored clause, other than `itself`, that subsumes these literals, or else one that
    /// [cuts](Subsumer::cuts) a literal for whose index `may_cut` holds.
    ///
    /// [`Self::subsumer`] then has the instance of the stored clause.
    pub fn find_redundancy(
        &mut self,
        bank: &TermBank,
        derivation: &Derivation,
        literals: &[Literal],
        itself: Option<ClauseId>,
        may_cut: impl Fn(usize) -> bool,
    ) -> Option<Redundancy> {
        let stored = |id| derivation.clause(id).literals();
        let mut cutters = SmallVec::<[ClauseId; 16]>::new();
        let test = |id| Some(id) != itself && subsumes(&mut self.subsumer, self.bounded, bank, stored(id), literals);
        if let Some(id) = self.index.find_general_or_cutters(bank, literals, test, |id| cutters.push(id)) {
            return Some(Redundancy::Subsumed(id));
        }
        cutters.into_iter().filter(|&id| Some(id) != itself).find_map(|id| {
            let index = self.subsumer.cuts(bank, stored(id), literals)?;
            may_cut(index).then_some(Redundancy::Cut(id, index))
        })
    }

    /// The stored clauses that these literals subsume. The empty clause is not looked up.
    pub fn subsumed_by(&mut self, bank: &TermBank, derivation: &Derivation, literals: &[Literal]) -> Vec<ClauseId> {
        let stored = |id| derivation.clause(id).literals();
        let test = |&id: &ClauseId| subsumes(&mut self.subsumer, self.bounded, bank, literals, stored(id));
        self.index.specific(bank, literals).filter(test).collect()
    }

    /// The subsumer of the last search, for its [instance](Subsumer::instance).
    pub fn subsumer(&self) -> &Subsumer {
        &self.subsumer
    }
}

#[inline]
fn subsumes(
    subsumer: &mut Subsumer,
    bounded: bool,
    bank: &TermBank,
    general: &[Literal],
    specific: &[Literal],
) -> bool {
    if bounded {
        subsumer.try_subsumes(bank, general, specific) == Some(true)
    } else {
        subsumer.subsumes(bank, general, specific)
    }
}
